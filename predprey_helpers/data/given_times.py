"""Times that are given in the call, as in `time=range(1850, 1912)`, for a file of counts alone."""

import math
import sys
from datetime import date
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..errors import DataError
from .cells import Row, StoredNumber, as_cell, is_missing
from .columns import Column
from .groups import split_by
from .times import are_years

_RULE = "---"  # underlines a header, whereas a single dash marks a missing count


def gives_times(time: Any, column_count: int) -> bool:
    """Whether `time=` lists the times themselves, and not columns.

    Whole numbers are positions whenever they can be: each must be that of a column, and some
    column must be left for the counts.
    """
    if not isinstance(time, list) or not time or not all(map(_could_be_time, time)):
        return False
    are_positions = all(isinstance(one, Integral) and 0 <= int(one) < column_count for one in time)
    return not are_positions or len(set(time)) == column_count


def _could_be_time(value: Any) -> bool:
    return isinstance(value, Real | date | np.datetime64) and not isinstance(value, bool)


def with_missing_rows(
    rows: list[Row], header: Row | None, body: list[Row], time_count: int, notes: list[str]
) -> list[Row]:
    """Put back the rows with no count. Each must hold its place, or later times would slip."""
    # The table reaches from the text above it to the text below it.
    text_lines = [row.line for row in rows if not all(map(is_missing, row.cells))]
    top = max((line for line in text_lines if line < body[0].line), default=0)
    bottom = min((line for line in text_lines if line > body[-1].line), default=math.inf)
    top = header.line if header else top
    gaps = [row for row in rows if top < row.line < bottom and all(map(is_missing, row.cells))]
    marked = [row for row in gaps if any(row.cells) and _RULE not in "".join(row.cells)]
    width = len((header or body[0]).cells)
    kept = sorted(body + [Row(row.line, [""] * width) for row in marked])

    # A spreadsheet saves an empty cell as a blank line, but a person may type one as spacing.
    inside = [row for row in gaps if kept[0].line < row.line < kept[-1].line]
    blank = [Row(row.line, [""] * width) for row in inside if not any(row.cells)]
    if not blank:
        return kept
    if len(kept) == time_count:
        notes.append(f"Blank lines, such as line {blank[0].line}, were skipped.")
        return kept
    notes.append(f"Blank lines, such as line {blank[0].line}, were read as missing counts.")
    return sorted(kept + blank)


def column_of_times(times: list[Any], table: list[Column], by: list[Column]) -> Column:
    """There must be a time for each row, or else for each row of every group."""
    lines = table[0].lines
    rows = list(range(len(lines)))
    groups = split_by([] if len(times) == len(rows) else by, rows)
    written = list(map(_as_time_cell, times))
    cells = [""] * len(rows)
    for labels, its_rows in groups.items():
        if len(its_rows) != len(times):
            raise _unequal_lengths_error(times, [lines[row] for row in its_rows], labels)
        for row, cell in zip(its_rows, written, strict=True):
            cells[row] = cell
    if not by and len(set(cells)) < len(cells):
        raise DataError("A time appears twice in time=. Give each row a time of its own.")
    # Like the other columns, it has no name in a file that has no header.
    name = "time" if any(column.name for column in table) else ""
    return Column(max(column.position for column in table) + 1, name, lines, cells, is_index=True)


def _as_time_cell(time: Any) -> str:
    if isinstance(time, date | np.datetime64):
        return as_cell(time)
    if not abs(time) <= sys.float_info.max:
        raise DataError("A time in time= is missing or infinite. Give a plain number for each row.")
    return StoredNumber(float(time))  # with its point, 200001.0 is not taken for January 2000


def _unequal_lengths_error(
    times: list[Any], lines: list[int], labels: tuple[str, ...]
) -> DataError:
    whose = f" for {' '.join(labels)!r}" if labels else ""
    sentences = [
        f"The number of times in time= is {len(times)} ({as_cell(times[0])} to "
        f"{as_cell(times[-1])}), but the number of rows of counts{whose} is {len(lines)} "
        f"(lines {lines[0]} to {lines[-1]}).",
        "Give each time a row of its own, and write NA where a count is missing.",
    ]
    if isinstance(times[0], Integral) and len(lines) > 1:
        start = int(times[0])
        stop = start + len(lines)
        is_range = len(times) > 1 and times == list(range(start, start + len(times)))
        if is_range or are_years([start]):
            sentences.append(f"For {start} to {stop - 1}, use time=range({start}, {stop}).")
        else:
            sentences.append("If you meant columns, their positions count from 0.")
    if not labels and len(times) > 1 and len(lines) % len(times) == 0:
        sentences.append("If the rows hold several species or sites, name their column with by=.")
    return DataError(" ".join(sentences))
