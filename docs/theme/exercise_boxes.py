"""Each exercise as one numbered box: the task, any code that it needs, hints and solution."""

import ast
import re
from collections.abc import Iterator
from itertools import count

import numpy as np
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from predprey_course.checker import Number
from predprey_course.keys.lookup import all_exercises

CHECK = re.compile(r'^pp\.check\(\s*"([\w-]+)"', flags=re.M)
# The primers open with tests or questions, which are exercises too.
HEADING = re.compile(r"^### (?:Exercise: )?(.+)\n|^\*\*(Question \d)\.\*\* ", flags=re.M)
SOLUTION = "<summary>Solution</summary>"


def box(label: str, title: str, content: list[NotebookNode]) -> list[NotebookNode]:
    """Cells in a frame. A label such as "Exercise 6.3" gives it the anchor #exercise-6-3."""
    anchor = re.sub(r"\W", "-", label.lower())
    opening = (
        f'<div class="exercise" id="{anchor}" role="group" aria-label="{label}">\n\n'
        f"{{.exercise-title}}\n**{label}** {title[:1].upper()}{title[1:]}"
    )
    return [new_markdown_cell(opening), *content, new_markdown_cell("</div>")]


def with_boxes(cells: list[NotebookNode], chapter: str) -> list[NotebookNode]:
    page: list[NotebookNode] = []
    remaining, numbers = iter(cells), count(1)
    for cell in remaining:
        check = CHECK.search(cell.source) if cell.cell_type == "code" else None
        if not check:
            page.append(cell)
            continue
        *_, heading = HEADING.finditer(text := page.pop().source)
        content = [new_markdown_cell(text[heading.end() :]), *skeleton(cell)]
        for fold in remaining:
            content.append(fold)
            if SOLUTION in fold.source:
                fold.source = with_result(fold.source, check[1])
                break
        page.append(new_markdown_cell(text[: heading.start()]))
        page += box(f"Exercise {chapter}.{next(numbers)}", heading[1] or heading[2], content)
    return page


def skeleton(answer: NotebookNode) -> Iterator[NotebookNode]:
    """What an answer cell gives the reader: a function to finish, or data. A bare blank is not."""
    *statements, _check = ast.parse(answer.source).body
    parts = [ast.get_source_segment(answer.source, statement) or "" for statement in statements]
    if given := [part for part in parts if part.startswith("def ") or "..." not in part]:
        printed = [output for output in answer.outputs if output.output_type == "stream"]
        yield new_code_cell("\n".join(given), outputs=printed)


def with_result(solution: str, name: str) -> str:
    """Where a solution leaves the arithmetic to Python, add the numbers from the answer key."""
    key = all_exercises()[name]
    code = "\n".join(re.findall(r"```python\n(.*?)```", solution, flags=re.S))
    if not isinstance(key, Number) or not any(map(computes, ast.walk(ast.parse(code)))):
        return solution
    numbers = ", ".join(f"{value:.4g}" for value in np.ravel(key.answer)).replace("-", "−")
    return solution.replace("</details>", f"**Answer:** {numbers}\n\n</details>")


def computes(node: ast.AST) -> bool:
    return isinstance(node, ast.BinOp | ast.Call | ast.Subscript)
