"""Where the table lies among a file's rows: titles, then a header, the data, and notes."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral
from statistics import mode
from typing import Any

from ..display import listing
from ..errors import DataError
from .cells import (
    DATE,
    Row,
    holds_data,
    is_missing,
    is_nearly_value,
    is_time_name,
    is_value,
    line_error,
    mentions_time,
    quoted,
    tidy,
)
from .counts import name_key

MAX_CELLS = 2_000_000
LETTERS_PER_CELL = 50  # a workbook can repeat long text at no cost, so it counts as several cells
HOW_TO_SKIP = "If the line is not data, put # at its start."
HOW_TO_LAY_OUT = "Give each time a row of its own, and each population a column."

_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]$)|//|% ")  # but not a spreadsheet's #REF!
_SUMMARY = re.compile(
    r"(grand )?(totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|sd|se|n)\b|\D+[:=]", re.I
)
_UNIT = re.compile(r"[(\[].*|(in )?(unit|count|number|individual|thousand)s?|\w{0,2}|.+/.+|%", re.I)
_TITLE_WORDS = {"and", "at", "by", "for", "from", "in", "of", "the", "to", "vs"}


@dataclass(eq=False)
class Column:
    position: int
    name: str  # empty where the file gives none
    lines: list[int]
    cells: list[str]
    is_index: bool = False  # of a DataFrame: times or labels, but never counts

    def only(self, rows: list[int]) -> "Column":
        lines, cells = [self.lines[row] for row in rows], [self.cells[row] for row in rows]
        return replace(self, lines=lines, cells=cells)

    @property
    def label(self) -> str:
        return self.name or f"column {self.position}"

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if not is_missing(cell)]

    @cached_property
    def holds_values(self) -> bool:
        """Half is enough, so that a typo is reported and does not turn a column into text."""
        if len(self.filled) == 1:
            return is_nearly_value(self.filled[0])
        values = sum(map(is_value, self.filled))
        return values > 0 and 2 * sum(map(is_nearly_value, self.filled)) >= len(self.filled)

    @cached_property
    def holds_dates(self) -> bool:
        return 2 * sum(bool(DATE.fullmatch(cell)) for cell in self.filled) > len(self.filled)


def pick(table: list[Column], choice: Any) -> Column:
    """The one column with this name or position."""
    found = matching(table, choice)
    if len(found) == 1:
        return found[0]
    known = listing(f"{column.position} ({quoted(column.label)})" for column in found or table)
    if found:
        raise DataError(f"Several columns are called {choice!r}. Choose by position: {known}.")
    raise DataError(f"There is no column {choice!r}. Choose by position or name from {known}.")


def matching(table: list[Column], choice: Any) -> list[Column]:
    if isinstance(choice, str):
        return [c for c in table if name_key(tidy(c.label)) == name_key(tidy(choice))]
    by_position = isinstance(choice, Integral) and not isinstance(choice, bool)
    return [column for column in table if by_position and column.position == choice]


def choice_of(column: Column, table: list[Column]) -> str | int:
    """What to type to pick this column."""
    unique = column.name and len(matching(table, column.name)) == 1
    return str(column.name) if unique else column.position


def check_cell_count(count: float) -> None:
    if count > MAX_CELLS:
        raise DataError(f"It is over the limit of {MAX_CELLS:,} cells. Keep only the counts.")


def find_table(
    rows: list[Row], separator: str | None, notes: list[str]
) -> tuple[Row | None, list[Row]]:
    """The header, if there is one, and the rows of data. A workbook has no separator."""
    rows = [row for row in rows if not all(map(is_missing, row.cells))]
    check_cell_count(len(rows) * max((len(row.cells) for row in rows), default=0))
    plain = [row for row in rows if not _is_comment(row)]
    full = [row for row in plain if holds_data(row.cells)]
    if not full:
        raise DataError(
            "No row holds both a time and a count, as plain numbers or dates in separate cells. "
            + HOW_TO_LAY_OUT
        )
    shape = _Shape(full, separator)

    first = next(filter(shape.is_clean, full), full[0])
    header = shape.choose_header([row for row in rows if row.line < first.line])
    body = [row for row in plain if not header or row.line > header.line]
    body = [row for row in body if not header or row.cells != header.cells]
    # Anything between the first and last rows that resemble data must be data, or be reported.
    inside = [i for i, row in enumerate(body) if row is first or shape.resembles_data(row)]
    body = body[inside[0] : inside[-1] + 1]

    hidden = [row.line for row in rows if _is_comment(row) and _hides_data(row, shape)]
    if hidden:
        notes.append(f"Left out, as comments: the numbers on line {listing(hidden)}.")
    return header, body


def _is_comment(row: Row) -> bool:
    return bool(_COMMENT.match(row.cells[0]))


def _hides_data(comment: Row, shape: "_Shape") -> bool:
    row = _uncommented(comment, shape.spaced)
    return holds_data(row.cells) and shape.is_clean(row)


class _Shape:
    """What the typical row of data looks like."""

    def __init__(self, rows: list[Row], separator: str | None) -> None:
        self.spaced = separator == " "
        self.width = mode(len(row.cells) for row in reversed(rows))
        values = Counter(i for row in rows for i, cell in enumerate(row.cells) if is_value(cell))
        gaps = Counter(i for row in rows for i, cell in enumerate(row.cells) if is_missing(cell))
        usual = [i for i in sorted(values) if 2 * values[i] + gaps[i] >= len(rows)]
        self.value_positions = [i for i in usual if i < self.width] or sorted(values)

    def _value_cells(self, row: Row) -> list[str]:
        return [_cell(row.cells, i) for i in self.value_positions]

    def is_clean(self, row: Row) -> bool:
        return all(is_value(cell) or is_missing(cell) for cell in self._value_cells(row))

    def resembles_data(self, row: Row) -> bool:
        filled = [cell for cell in self._value_cells(row) if not is_missing(cell)]
        label = next(filter(None, row.cells))
        if _SUMMARY.match(label) and not is_nearly_value(self._value_cells(row)[0]):
            return False
        if any(map(is_time_name, filled)):
            return False
        nearly = list(map(is_nearly_value, filled))
        if self.spaced and len(row.cells) > self.width + 1:  # most likely a sentence
            nearly = list(map(is_nearly_value, row.cells))
        elif nearly[:1] == [True]:
            return True
        return 2 * sum(nearly) >= max(len(nearly), 1) or is_nearly_value("".join(row.cells))

    def choose_header(self, above: list[Row]) -> Row | None:
        headers = [row for row in above if not _is_comment(row) and self._could_be_header(row)]
        if not headers:
            comments = [_uncommented(row, self.spaced) for row in above if _is_comment(row)]
            headers = [
                row
                for row in comments
                if len(row.cells) == self.width
                and self._could_be_header(row)
                and any(map(mentions_time, row.cells))
            ]
        if len(headers) > 1 and _holds_units(headers[-1]):
            headers.pop()
        timed = [row for row in headers[-2:] if any(map(mentions_time, row.cells))]
        complete = [row for row in timed if all(self._value_cells(row)[1:])]
        return (complete or headers)[-1] if headers else None

    def _could_be_header(self, row: Row) -> bool:
        names = list(filter(None, row.cells))
        if self.resembles_data(row) or (self.spaced and _TITLE_WORDS & set(names)):
            return False
        if len(names) > 1 and any(map(is_time_name, names)):
            return not self.spaced or is_time_name(names[0]) or len(names) <= self.width
        if self.spaced:
            return len(row.cells) in (self.width, self.width - 1) and len(names) > 1
        one_short = len(names) == self.width - 1 > 1
        return one_short or all(self._value_cells(row)[1:])


def _uncommented(row: Row, spaced: bool) -> Row:
    first = row.cells[0].lstrip("#/% ")
    return Row(row.line, [first, *row.cells[1:]] if first or not spaced else row.cells[1:])


def _holds_units(row: Row) -> bool:
    units = row.cells[1:] if is_time_name(row.cells[0]) else row.cells
    repeated = len(units) > 1 and len(set(units)) == 1
    return repeated or (all(map(_UNIT.fullmatch, units)) and max(map(len, units), default=0) > 2)


def split_columns(header: Row | None, body: list[Row], separator: str | None) -> list[Column]:
    """The columns of the table, once every row is known to line up with the rest."""
    names = header.cells if header else []
    if separator:
        width = len(names) or mode(len(row.cells) for row in body)
        regular = _columns(names, [row for row in body if len(row.cells) == width], width)
        for row in body:
            if len(row.cells) != width and not _lines_up(row, regular):
                raise _misaligned(row, header, width, separator)
    columns = _columns(names, body, max(len(names), *(len(row.cells) for row in body)))
    return [column for column in columns if column.name or column.filled]


def _columns(names: list[str], rows: list[Row], width: int) -> list[Column]:
    lines = [row.line for row in rows]
    return [
        Column(i, _cell(names, i), lines, [_cell(row.cells, i) for row in rows])
        for i in range(width)
    ]


def _cell(cells: list[str], position: int) -> str:
    return cells[position] if position < len(cells) else ""


def _lines_up(row: Row, regular: list[Column]) -> bool:
    """A row may lack a remark at its end, or add one, as long as no number has moved."""
    if len(row.cells) < len(regular):
        return bool(row.cells[-1]) and all(
            not column.holds_values
            and (column.filled or re.match("$|note|comment|remark", column.name, re.I))
            for column in regular[len(row.cells) :]
        )
    # When every row is too long, as with a separator at the end of each, the names must serve.
    remarks = [
        row.cells[column.position]
        for column in regular
        if (not column.holds_values if column.cells else not column.name)
    ]
    return not any(map(is_nearly_value, remarks + row.cells[len(regular) :]))


def _misaligned(row: Row, header: Row | None, width: int, separator: str) -> DataError:
    found = f"{len(row.cells)} cell{'s' * (len(row.cells) != 1)}"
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
