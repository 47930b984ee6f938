"""The lessons as data, for the tests that read or run them."""

import ast
import re
from pathlib import Path

import nbformat

ROOT = Path(__file__).resolve().parents[2]
LESSONS = sorted((ROOT / "notebooks").glob("[0-9]*.ipynb"))
PRIMERS = sorted((ROOT / "notebooks" / "primers").glob("*.ipynb"))
TAUGHT = [*LESSONS, *PRIMERS]
CHECK = re.compile(r"pp\.check\(\s*\"([a-z0-9-]+)\"")


def cells(lesson):
    return nbformat.read(lesson, as_version=4).cells


def exercises(lesson):
    """The name, the answer cell and the cell with the solution, for each exercise."""
    listed = cells(lesson)
    return [
        (found[1], cell, next(c for c in listed[i:] if summaries(c) == ["Solution"]))
        for i, cell in enumerate(listed)
        if cell.cell_type == "code" and (found := CHECK.search(cell.source))
    ]


def summaries(cell):
    return re.findall("<summary>(.*?)</summary>", cell.source)


def solution_code(folded):
    solution = folded.source.partition("<summary>Solution</summary>")[2]
    return "\n".join(re.findall(r"```python\n(.*?)```", solution, flags=re.S))


def run(source, namespace, only_last=False):
    """Run a cell, and give the value of its last line as Jupyter would."""
    *body, last = ast.parse(source).body
    if not isinstance(last, ast.Expr):
        body, last = [*body, last], ast.Expr(ast.Constant(None, lineno=1, col_offset=0))
    if not only_last:
        exec(compile(ast.Module(body, []), "cell", "exec"), namespace)
    return eval(compile(ast.Expression(last.value), "cell", "eval"), namespace)
