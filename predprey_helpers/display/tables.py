"""Results that show as a table, with the same content in plain text and in HTML."""

from collections.abc import Sequence
from html import escape
from typing import Any

import sympy as sp

from .formulas import latex
from .phrases import number
from .printing import for_printing

MOST_ROWS = 12  # a longer table would push the lesson's next paragraph off the screen


class Tabular:
    """A result that shows as a table. A subclass says what is in it, with `_table`."""

    def _table(self) -> tuple[Sequence[str], Sequence[Sequence[Any]], Sequence[str]]:
        """The header, the rows (numbers, text or SymPy) and the notes beneath."""
        raise NotImplementedError

    def __str__(self) -> str:
        return for_printing(repr(self))

    def __repr__(self) -> str:
        header, rows, notes = self._table()
        cells = [list(header)]
        for row in rows:
            cells.append([_plain_cell(cell) for cell in row])
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
        return "\n".join([*lines, *notes])

    def _repr_html_(self) -> str:
        header, rows, notes = self._table()
        head = "".join(f"<th>{html_text(cell)}</th>" for cell in header)
        body = "".join(_html_row(row) for row in rows)
        below = "".join(f"<p>{html_text(note)}</p>" for note in notes)
        return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{below}"


def abridged(count: int, most: int = MOST_ROWS) -> list[int | None]:
    """Which of `count` rows to show: all, or the first four and last two. None marks the gap."""
    if count <= most:
        return list(range(count))
    return [0, 1, 2, 3, None, count - 2, count - 1]


def html_text(text: object) -> str:
    """Someone's words, safe inside HTML, where MathJax would otherwise act on dollar signs."""
    return f'<span class="tex2jax_ignore mathjax_ignore">{escape(str(text))}</span>'


def _plain_cell(cell: Any) -> str:
    if isinstance(cell, tuple):
        return ", ".join(map(_plain_cell, cell))
    return cell if isinstance(cell, str) else number(cell)


def _html_row(row: Sequence[Any]) -> str:
    cells = "".join(f"<td>{_html_cell(cell)}</td>" for cell in row)
    return f"<tr>{cells}</tr>"


def _html_cell(cell: Any) -> str:
    """A cell with letters in it is typeset. Numbers and words are left as text."""
    parts = cell if isinstance(cell, tuple) else (cell,)
    if any(isinstance(part, sp.Basic) and part.free_symbols for part in parts):
        formulas = r",\ ".join(latex(sp.sympify(part, strict=True)) for part in parts)
        return rf"\(\displaystyle {escape(formulas)}\)"
    return html_text(cell) if isinstance(cell, str) else _plain_cell(cell)
