"""From rows to columns, once it is certain that no number has slipped into the wrong column."""

import re
from statistics import mode

from ..errors import DataError
from .cells import Row, cell_at, is_nearly_value, line_error, quoted
from .columns import HOW_TO_SKIP, Column

_REMARKS_NAME = re.compile("note|comment|remark", re.IGNORECASE)


def split_columns(header: Row | None, body: list[Row], separator: str | None) -> list[Column]:
    """The columns of the table, except those with neither a name nor anything in them."""
    names = header.cells if header else []
    if separator:  # a workbook's cells cannot slip
        _check_rows_line_up(header, body, separator)
    width = max(len(names), *(len(row.cells) for row in body))
    return [column for column in _columns(names, body, width) if column.name or column.filled]


def _columns(names: list[str], rows: list[Row], width: int) -> list[Column]:
    lines = [row.line for row in rows]
    return [
        Column(i, cell_at(names, i), lines, [cell_at(row.cells, i) for row in rows])
        for i in range(width)
    ]


def _check_rows_line_up(header: Row | None, body: list[Row], separator: str) -> None:
    """A row may lack a remark at its end, or add one. Any other odd length is an error."""
    names = header.cells if header else []
    width = len(names) or mode(len(row.cells) for row in body)
    if all(len(row.cells) == width for row in body):
        return
    regular = _columns(names, [row for row in body if len(row.cells) == width], width)
    for row in body:
        too_short = len(row.cells) < width and not _lacks_only_remarks(row, regular)
        too_long = len(row.cells) > width and not _adds_only_remarks(row, regular)
        if too_short or too_long:
            raise _misaligned(row, header, width, separator)


def _lacks_only_remarks(row: Row, regular: list[Column]) -> bool:
    lacking = regular[len(row.cells) :]
    return bool(row.cells[-1]) and all(map(_is_for_remarks, lacking))


def _is_for_remarks(column: Column) -> bool:
    if column.filled:
        return not column.holds_values
    return not column.name or bool(_REMARKS_NAME.match(column.name))


def _adds_only_remarks(row: Row, regular: list[Column]) -> bool:
    """A stray separator would have pushed a number past the end, or into a column of words."""

    def holds_words(column: Column) -> bool:
        # When every row is too long, as with a separator at the end of each, the names must serve.
        return not column.holds_values if column.cells else not column.name

    among_words = [row.cells[column.position] for column in regular if holds_words(column)]
    past_the_end = row.cells[len(regular) :]
    return not any(map(is_nearly_value, among_words + past_the_end))


def _misaligned(row: Row, header: Row | None, width: int, separator: str) -> DataError:
    found = "1 cell" if len(row.cells) == 1 else f"{len(row.cells)} cells"
    others = f"the header on line {header.line} has" if header else "the other rows have"
    if len(row.cells) < width:
        cure = "Look for a lost separator, and write NA where a count is missing."
    elif separator == "\t" and "" in row.cells:
        cure = 'If extra tabs only line up the columns, add separator=" ".'
    else:
        cure = "Look for a stray separator, or a column without a name."
    return line_error(
        row.line,
        f"{quoted(separator.join(row.cells))} has {found}, but {others} {width}. {cure} "
        f"A name or number with {separator!r} in it needs double quotes around it. {HOW_TO_SKIP}",
    )
