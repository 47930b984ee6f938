"""Which cells must run, when a learner begins in the middle of a lesson.

After a NameError, the lab extension (catching-up.js) sends the cells above to `offer`, in the
learner's kernel. They are only read here. The extension runs those that `offer` picks, if the
learner asks it to.
"""

import ast
import json
import re
import sys
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from .advice.source import parsed
from .folders import course_notebooks

# Running these again would replace a learner's verdict, or the practice problem that they are on.
# It is a pattern and not a parse, because an answer may not be valid Python.
_ANSWER_CALL = re.compile(r"\.(check|practice)\(")


@dataclass(frozen=True)
class Cell:
    """A code cell: the names that it defines and uses, and whether it is a step still to be run."""

    defines: set[str]
    uses: set[str]
    is_lesson_step: bool

    @classmethod
    def read(cls, source: str, is_due: bool) -> "Cell":
        """`is_due` says that the cell came with the course, and this kernel has not run it."""
        tree = parsed(source)
        nodes = list(ast.walk(tree))
        names = [node for node in nodes if isinstance(node, ast.Name)]
        loaded = {name.id for name in names if isinstance(name.ctx, ast.Load)}
        arguments = {node.arg for node in nodes if isinstance(node, ast.arg)}
        is_lesson_step = is_due and not _ANSWER_CALL.search(source)
        return cls(_defined_by(tree), loaded - arguments, is_lesson_step)


def offer(cells_as_json: str) -> Any:
    """The missing name and the places of the cells to run, or {} if no cell above would help.

    `cells_as_json` lists the code cells down to the one that failed, each as its id and source.
    """
    from IPython import get_ipython
    from IPython.display import JSON

    error = getattr(sys, "last_value", None)
    if type(error) is not NameError or not error.name:
        return JSON({})
    namespace = get_ipython().user_ns
    already_run = {source.strip() for source in namespace.get("In", [])}
    *above, failed = json.loads(cells_as_json)
    cells = []
    for cell in above:
        is_due = cell["id"] in _given_ids() and cell["source"].strip() not in already_run
        cells.append(Cell.read(cell["source"], is_due))
    places = cells_to_run(cells, Cell.read(failed["source"], False), error.name, namespace.keys())
    return JSON({"name": error.name, "places": places} if places else {})


def cells_to_run(
    above: Sequence[Cell], failed: Cell, missing: str, known: Collection[str]
) -> list[int]:
    """The places in `above` of the lesson's own steps, and of any other cell that they need.

    `failed` is the cell that could not find the name `missing`. The kernel has the names `known`.
    """
    if not any(missing in cell.defines for cell in above):
        return []
    wanted = {missing} | (failed.uses - failed.defines)
    places = []
    for place in reversed(range(len(above))):
        cell = above[place]
        if cell.is_lesson_step or (cell.defines & wanted).difference(known):
            places.append(place)
            # A cell such as `total = total + 1` needs the very name that it defines.
            wanted = (wanted - cell.defines) | cell.uses
    return sorted(places)


def _defined_by(node: ast.AST) -> set[str]:
    """The names that running `node` gives to the notebook."""
    match node:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return {name}
        case ast.Lambda() | ast.comprehension():  # their names are their own
            return set()
        case ast.alias(name=module, asname=other_name):
            return {other_name or module.partition(".")[0]}
        case ast.Name(id=name, ctx=ast.Store()):
            return {name}
    return {name for child in ast.iter_child_nodes(node) for name in _defined_by(child)}


@cache
def _given_ids() -> set[str]:
    """The ids of the course's cells, which a learner's copy keeps however it is edited."""
    notebooks = [json.loads(content) for content in course_notebooks().values()]
    return {cell["id"] for notebook in notebooks for cell in notebook["cells"]}
