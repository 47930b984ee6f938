"""The solutions handout: a set's tasks, worked solutions and model answer, but no test."""

import re
from html import unescape
from pathlib import Path
from typing import Any

import nbformat

from .pages import Page, element
from .template import SHEET_CELL, role_of

# The cells that every set has for typing an id and handing in, by name or by heading.
ROUTINE_CELLS = (SHEET_CELL, "student-id", "numbers", "last-look")
ROUTINE_HEADING = "## Before you"

NBGRADER_MARKER_LINE = re.compile(r"^.*(BEGIN|END) (SOLUTION|MARK SCHEME).*\n?", re.MULTILINE)
# The blank that a student fills in: a line `name = ...`, or `...` as the body of a function.
BLANK_TO_FILL_IN = re.compile(r"^(\w+ = | +)\.\.\.\n+", re.MULTILINE)
FORMULA = re.compile(r"\$\$(?P<block>.+?)\$\$|\$(?P<inline>[^$\n]+)\$", re.DOTALL)
# A formula's number between two of Unicode's private characters, which no text uses.
PLACEHOLDER = re.compile("\ue000(\\d+)\ue001")


def solutions(set_name: str, sources: list[Path]) -> Page:
    """The handout for the source notebooks of a set."""
    cells = [cell for path in sources for cell in nbformat.read(path, as_version=4).cells]
    blocks = [_as_html(cell) for cell in cells if _belongs_in_handout(cell)]
    note = element("p", "Worked solutions. Where they say my.a, put in your own number a.")
    blocks.insert(1, note)  # under the set's title
    return Page(f"Solutions to {set_name}", "\n".join(blocks))


def _belongs_in_handout(cell: Any) -> bool:
    role = role_of(cell)
    is_test = role.get("grade") and not role.get("solution")
    is_routine = role.get("grade_id") in ROUTINE_CELLS or cell.source.startswith(ROUTINE_HEADING)
    return not (is_test or is_routine)


def _as_html(cell: Any) -> str:
    text = NBGRADER_MARKER_LINE.sub("", cell.source)
    if cell.cell_type == "code":
        return element("pre", BLANK_TO_FILL_IN.sub("", text).strip())
    return _render_markdown(text)


def _render_markdown(text: str) -> str:
    """Formulas are set aside while the rest is rendered, or Markdown would read their * and _."""
    import mistune

    formulas = []

    def set_aside(found: re.Match[str]) -> str:
        formulas.append(_as_mathml(found))
        return f"\ue000{len(formulas) - 1}\ue001"

    html = str(mistune.html(FORMULA.sub(set_aside, text)))
    return PLACEHOLDER.sub(lambda found: formulas[int(found[1])], html)


def _as_mathml(formula: re.Match[str]) -> str:
    """A browser draws MathML with no script."""
    from latex2mathml.converter import convert

    display = "block" if formula["block"] else "inline"
    latex = formula[display].replace("{aligned}", "{align*}")  # the name that the converter knows
    return convert(unescape(latex), display=display)
