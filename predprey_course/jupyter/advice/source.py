"""A cell's source as a syntax tree. Nothing in it is run."""

import ast


def parsed(cell: str) -> ast.Module:
    """The cell's statements. If it is not Python, it has none."""
    # IPython's own commands, such as %time and !pip, are not Python.
    lines = [line for line in cell.splitlines() if not line.startswith(("%", "!"))]
    for source in (cell, "\n".join(lines)):
        try:
            return ast.parse(source)
        except (SyntaxError, ValueError):
            continue
    return ast.Module(body=[], type_ignores=[])
