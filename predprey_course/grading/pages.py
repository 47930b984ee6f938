"""The feedback, the class report and the solutions: single files that need no internet."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from html import escape, unescape
from pathlib import Path
from statistics import mean, median
from typing import Any

import nbformat

from .results import Mark, Result
from .reteach import section_for
from .template import role_of

COMMONEST = 3
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 52em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; margin: 1em 0 }
th, td { border-bottom: 1px solid #ccc; padding: 0.2em 0.8em; text-align: left }
pre { font-size: 0.8em }
pre { background: #f4f4f4; padding: 0.6em; white-space: pre-wrap; overflow-wrap: anywhere }
math[display="block"] { margin: 1em 0 }
"""


def page(title: str, body: str) -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width">\n'
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head>\n"
        f"<body>\n{body}\n</body></html>\n"
    )


def as_notebook(body: str) -> Any:
    """A page as one Markdown cell. On a single line and with no $, Markdown leaves it alone."""
    unbroken = re.sub(r"[\n\r$\\`]", lambda found: f"&#{ord(found[0])};", body)
    return nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(f"<div>{unbroken}</div>")])


def _tag(name: str, text: Any) -> str:
    """The one way in which text enters a page. Nothing is made of no text."""
    return f"<{name}>{escape(str(text))}</{name}>" if text != "" or name in ("td", "th") else ""


def _table(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines = ["".join(_tag("th", heading) for heading in headings)]
    lines += ["".join(_tag("td", cell) for cell in row) for row in rows]
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"


def _out_of(mark: Mark) -> str:
    if mark.score is None:
        return f"not yet marked ({mark.points:g} points)"
    return f"{mark.score:g} of {mark.points:g}"


def feedback(result: Result) -> tuple[str, str]:
    """A title and a body. It quotes the student's answers, but no test and nothing printed."""
    title = f"Feedback on {result.name} for {result.student.name or result.student.id}"
    total = f"Score: {float(result.so_far or 0)} / {float(result.points)}"
    if result.score is None:
        total += ", with some parts not yet marked"
    if result.penalty:
        total += f", after losing {result.penalty:g} for lateness"
    blocks = [_tag("h1", title), _tag("p", f"Id {result.student.id}. {total}.")]
    blocks.append(_table(["Part", "Marks"], ((m.part.title, _out_of(m)) for m in result.marks)))
    for mark in result.marks:
        blocks += [_tag("h2", f"{mark.part.title}: {_out_of(mark)}"), _tag("pre", mark.answer)]
        if mark.errors:
            blocks.append(_tag("p", f"Your cell stopped with {mark.errors}"))
        blocks += [_tag("p", line) for line in mark.reply.splitlines()]
        if mark.comment:
            blocks.append(_tag("p", f"From your instructor: {mark.comment}"))
        section = section_for(result.name, mark.part.name)
        if section and mark.score is not None and mark.score < mark.points:
            blocks.append(_tag("p", f"To go over this, see {section}."))
    return title, "".join(blocks)


def report(name: str, results: list[Result], summary: list[str]) -> tuple[str, str]:
    title = f"Class report on {name}"
    blocks = [_tag("h1", title), _tag("pre", "\n".join(summary))]
    if scores := [result.score for result in results if result.score is not None]:
        spread = f"mean {mean(scores):.1f}, median {median(scores):g}"
        spread += f", from {min(scores):g} to {max(scores):g}"
        blocks.append(_tag("p", f"{len(scores)} finished scores: {spread}."))
    parts = [*zip(*(result.marks for result in results if result.marks), strict=True)]
    headings = ["Part", "Points", "Mean", "Full", "Some", "None", "Not yet marked"]
    blocks += [_tag("h2", "Scores"), _table(headings, map(_scores, parts))]

    blocks.append(_tag("h2", "Commonest mistakes, weakest part first"))
    for marks in sorted(parts, key=_share_lost, reverse=True):
        lost = [m for m in marks if m.reply and m.score is not None and m.score < m.points]
        if mistakes := Counter(map(_mistake, lost)).most_common(COMMONEST):
            section = section_for(name, marks[0].part.name)
            blocks += [
                _tag("h3", marks[0].part.title),
                _tag("p", section and f"Reteach {section}."),
            ]
            blocks.append(_table(["Students", "What they were told"], (m[::-1] for m in mistakes)))

    blocks.append(_tag("h2", "Code that touches the grader"))
    rows = [(r.student.id, r.student.name, ", ".join(r.touches)) for r in results if r.touches]
    if rows:
        blocks.append(_tag("p", "Read these before you trust their marks. They may be innocent."))
    blocks.append(
        _table(["Id", "Name", "Mentions"], rows) if rows else _tag("p", "None was found.")
    )
    return title, "\n".join(blocks)


def _scores(marks: Sequence[Mark]) -> list[Any]:
    points, scores = marks[0].points, [mark.score for mark in marks if mark.score is not None]
    full, none = sum(score >= points for score in scores), sum(score <= 0 for score in scores)
    counts = [full, len(scores) - full - none, none, len(marks) - len(scores)]
    return [marks[0].part.title, f"{points:g}", f"{mean(scores):.1f}" if scores else "", *counts]


def _share_lost(marks: Sequence[Mark]) -> float:
    return mean([1 - m.score / m.points for m in marks if m.score is not None and m.points] or [0])


def _mistake(mark: Mark) -> str:
    return mark.reply.splitlines()[0].removeprefix("No marks. ")


def solutions(name: str, sources: list[Path]) -> tuple[str, str]:
    """The tasks with their worked solutions and the rubric's model answer, but no test."""
    render, blocks = _markdown_renderer(), []
    for cell in (cell for path in sources for cell in nbformat.read(path, 4).cells):
        role = role_of(cell)
        is_test = role.get("grade") and not role.get("solution")
        is_routine = role.get("grade_id") in ("sheet", "student-id", "numbers", "last-look")
        if is_test or is_routine or cell.source.startswith("## Before you"):
            continue
        text = re.sub(r"^.*(BEGIN|END) (SOLUTION|MARK SCHEME).*\n?", "", cell.source, flags=re.M)
        if cell.cell_type == "code":
            blocks.append(_tag("pre", re.sub(r"(?m)^(\w+ = | +)\.\.\.\n+", "", text).strip()))
        else:
            blocks.append(render(text))
    note = _tag("p", "Worked solutions. Where they say my.a, put in your own number a.")
    return f"Solutions to {name}", "\n".join([*blocks[:1], note, *blocks[1:]])


def _markdown_renderer() -> Any:
    """Formulas become MathML, which a browser draws with no script."""
    import mistune
    from latex2mathml.converter import convert

    def render(text: str) -> str:
        formulas = []

        def set_aside(found: re.Match[str]) -> str:
            source = (found[1] or found[2]).replace("{aligned}", "{align*}")
            formulas.append(convert(unescape(source), display="block" if found[1] else "inline"))
            return f"\ue000{len(formulas) - 1}\ue001"

        plain = re.sub(r"\$\$(.+?)\$\$|\$([^$\n]+)\$", set_aside, text, flags=re.S)
        return re.sub("\ue000(\\d+)\ue001", lambda n: formulas[int(n[1])], str(mistune.html(plain)))

    return render
