"""A notebook as it was released, with its hidden tests and the names of its parts."""

import ast
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager

SHEET_CELL = "sheet"  # the nbgrader id of the read-only cell that makes `sheet`
_HIDDEN = re.compile(r"^.*BEGIN HIDDEN TESTS.*\n((?s:.*?))^.*END HIDDEN TESTS.*\n?", re.M)


@dataclass(frozen=True)
class Part:
    """Something that earns marks.

    `answers` maps each answer's name to the cell that gives it. `comments` are the cells whose
    comments belong with this part.
    """

    name: str
    title: str
    automatic: bool
    answers: dict[str, str]
    comments: tuple[str, ...] = ()


class Template:
    """`notebook` is the released file. `sources` has each cell as the gradebook holds it."""

    def __init__(self, name: str, notebook: Any, sources: dict[str, str]) -> None:
        self.name, self.notebook, self.sources = name, notebook, sources
        self.cells = {name_of(cell) or f"cell-{i}": cell for i, cell in enumerate(notebook.cells)}

    def is_locked(self, name: str) -> bool:
        role = role_of(self.cells[name])
        return not role.get("solution") and bool(role.get("locked") or role.get("grade"))

    @cached_property
    def parts(self) -> list[Part]:
        parts, title, stubs, seen = [], "", dict[str, str](), list[str]()
        for name, cell in self.cells.items():
            role = role_of(cell)
            seen.append(name)
            if cell.cell_type == "markdown" and (
                found := re.findall("^#+ (.*)", cell.source, re.M)
            ):
                title = re.sub(r" *\([\d.]+ points?\)", "", found[-1])
            if role.get("solution") and cell.cell_type == "code":
                stubs |= dict.fromkeys(names_bound(cell.source, blanks=True), name)
            if role.get("grade") or role.get("task"):
                automatic = cell.cell_type == "code" and not role.get("solution")
                words = re.findall(r"\w+", self.sources.get(name, "")) if automatic else []
                answers = {answer: stubs[answer] for answer in stubs if answer in words}
                parts.append(Part(name, title or name, automatic, answers, tuple(seen)))
                stubs, seen = {}, []
        return parts

    def uses_key(self, name: str) -> bool:
        """Whether a test is one of this course's, as against plain `assert` lines."""
        hidden = "".join(_HIDDEN.findall(self.sources[name]))
        return bool(re.search(r"\.marking import .*\bgrade\b", hidden))

    def test_code(self, name: str) -> str:
        """A key needs no visible test, which a student could break by rebinding `np` or `my`."""
        source = self.sources[name]
        return "".join(_HIDDEN.findall(source)) if self.uses_key(name) else source


def role_of(cell: Any) -> dict[str, Any]:
    return cell.metadata.get("nbgrader", {})


def name_of(cell: Any) -> str:
    return role_of(cell).get("grade_id") or cell.get("id", "")


def without_hidden_tests(source: str) -> str:
    return _HIDDEN.sub("", source).rstrip()


def parsed(source: str) -> ast.Module | None:
    """The code of a cell, which may hold IPython's magics, or None if it is not Python."""
    try:
        return ast.parse(TransformerManager().transform_cell(source))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def names_bound(source: str, blanks: bool = False) -> set[str]:
    """The names that a cell gives a value to. `x = ...` counts only with `blanks`."""
    tree = None if source.lstrip().startswith("%%") else parsed(source)
    if tree is None:
        return set(re.findall(r"^(?:def +)?(\w+) *[=(]", source, re.M))
    names, waiting = set(), list[ast.AST](tree.body)
    while waiting:
        node = waiting.pop()
        if _is_blank(node) and not blanks:
            continue
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.add(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
        else:
            waiting.extend(ast.iter_child_nodes(node))
    return names


def _is_blank(node: ast.AST) -> bool:
    if isinstance(node, ast.FunctionDef):
        return all(map(_is_blank, node.body))
    if isinstance(node, ast.Assign | ast.Expr):
        return isinstance(node.value, ast.Constant) and node.value.value in (..., "")
    return False
