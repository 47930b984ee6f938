"""From columns of cells to numbers, with one decimal mark for the whole file."""

import math

from .cells import is_missing, is_number, line_error, quoted, to_number
from .layout import HOW_TO_LAY_OUT, HOW_TO_SKIP, Column


def find_decimal_mark(columns: list[Column], separator: str | None, notes: list[str]) -> str:
    """Cells such as 47,2 have one reading, and settle cells such as 1,234 that have two."""
    votes: dict[str, list[str]] = {".": [], ",": []}
    doubtful = []
    for column in columns:
        for line, cell in zip(column.lines, _without_percent(column), strict=True):
            with_point, with_comma = to_number(cell, "."), to_number(cell, ",")
            if with_point is not None and with_comma is not None and with_point != with_comma:
                doubtful.append((line, cell))
            elif with_point != with_comma:
                votes["." if with_comma is None else ","].append(cell)
    mark = max(votes, key=lambda mark: len(votes[mark]))
    # A single vote could be a typo, which must not rescale many other cells.
    # Programs write 4.7e3 with a point whatever the country, so that settles nothing.
    if sum("e" not in cell.lower() for cell in votes[mark]) >= min(len(doubtful), 2):
        return mark
    with_commas = [(line, cell) for line, cell in doubtful if "," in cell]
    if not votes[","] and (separator == "," or (separator == " " and not with_commas)):
        for _, cell in with_commas[:1]:
            notes.append(f'{cell} was read as {cell.replace(",", "")}. If not, add decimal=",".')
        return "."
    line, cell = doubtful[0]
    raise line_error(
        line,
        f'{cell!r} can be read in two ways. Add decimal="." if it means {to_number(cell, "."):g}, '
        f'or decimal="," if it means {to_number(cell, ","):g}.',
    )


def read_times(column: Column, decimal: str) -> list[float]:
    times = []
    for line, cell in zip(column.lines, column.cells, strict=True):
        time = _number(line, cell, column, decimal)
        if time is None:
            problem = "the time is missing" if is_missing(cell) else f"{quoted(cell)} is not a time"
            cure = "Write a plain number, or a date such as 2024-01-31."
            raise line_error(
                line,
                f"{problem} (in {column.label!r}). {cure} "
                + (HOW_TO_SKIP if column.holds_values else HOW_TO_LAY_OUT),
            )
        times.append(time)
    return times


def read_column(column: Column, decimal: str) -> list[float]:
    counts = []
    for line, cell in zip(column.lines, _without_percent(column), strict=True):
        count = math.nan if is_missing(cell) else _number(line, cell, column, decimal)
        if count is None or count < 0:
            problem = "is not a number" if count is None else "is negative, which no count can be"
            raise line_error(
                line,
                f"{quoted(cell)} in {column.label!r} {problem}. Correct it, or add "
                f"missing={cell!r} if it stands for a missing count. "
                "If this column does not hold counts, choose those that do with columns=.",
            )
        counts.append(count)
    return counts


def _number(line: int, cell: str, column: Column, decimal: str) -> float | None:
    value = to_number(cell, decimal)
    if value is None and is_number(cell):
        raise line_error(
            line,
            f"{quoted(cell)} in {column.label!r} does not fit the decimal mark {decimal!r} in use "
            "for this file. Write all the numbers with one decimal mark, and let decimal= agree.",
        )
    return value if value is not None and math.isfinite(value) else None


def _without_percent(column: Column) -> list[str]:
    """A lone percent sign is a typo; one in every cell is a unit."""
    if all(cell.endswith("%") for cell in column.filled):
        return [cell[:-1].strip() if cell.endswith("%") else cell for cell in column.cells]
    return column.cells
