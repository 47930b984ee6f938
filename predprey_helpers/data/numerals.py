"""From columns of cells to numbers, with one decimal mark for the whole file."""

import math

from .cells import is_missing, is_number, line_error, quoted, to_number
from .columns import HOW_TO_LAY_OUT, HOW_TO_SKIP, Column

MIN_VOTES = 2  # a single vote could be a typo, which must not rescale many other cells


def find_decimal_mark(columns: list[Column], separator: str | None, notes: list[str]) -> str:
    """Cells such as 47,2 have one reading, and settle cells such as 1,234 that have two."""
    votes, ambiguous = _gather_votes(columns)
    favorite = max(votes, key=lambda mark: len(votes[mark]))
    # Programs write 4.7e3 with a point whatever the country, so that settles nothing.
    firm_votes = [cell for cell in votes[favorite] if "e" not in cell.lower()]
    if len(firm_votes) >= min(len(ambiguous), MIN_VOTES):
        return favorite

    # The separator is the last clue: files with decimal commas are seldom divided by commas.
    with_commas = [cell for _, cell in ambiguous if "," in cell]
    suggests_point = separator == "," or (separator == " " and not with_commas)
    if suggests_point and not votes[","]:
        if with_commas:
            cell = with_commas[0]
            notes.append(f'{cell} was read as {cell.replace(",", "")}. If not, add decimal=",".')
        return "."
    line, cell = ambiguous[0]
    raise line_error(
        line,
        f'{cell!r} can be read in two ways. Add decimal="." if it means {to_number(cell, "."):g}, '
        f'or decimal="," if it means {to_number(cell, ","):g}.',
    )


def _gather_votes(columns: list[Column]) -> tuple[dict[str, list[str]], list[tuple[int, str]]]:
    """The cells that only one mark can read, and the lines and cells that the two read unalike."""
    votes: dict[str, list[str]] = {".": [], ",": []}
    ambiguous = []
    for column in columns:
        for line, cell in zip(column.lines, _without_percent(column), strict=True):
            if "." not in cell and "," not in cell:
                continue
            with_point = to_number(cell, ".")
            with_comma = to_number(cell, ",")
            if with_point == with_comma:
                continue
            if with_comma is None:
                votes["."].append(cell)
            elif with_point is None:
                votes[","].append(cell)
            else:
                ambiguous.append((line, cell))
    return votes, ambiguous


def parse_times(column: Column, decimal: str) -> list[float]:
    times = []
    for line, cell in zip(column.lines, column.cells, strict=True):
        time = _finite_number(line, cell, column, decimal)
        if time is None:
            problem = "the time is missing" if is_missing(cell) else f"{quoted(cell)} is not a time"
            advice = HOW_TO_SKIP if column.holds_values else HOW_TO_LAY_OUT
            raise line_error(
                line,
                f"{problem} (in {column.label!r}). "
                f"Write a plain number, or a date such as 2024-01-31. {advice}",
            )
        times.append(time)
    return times


def parse_counts(column: Column, decimal: str) -> list[float]:
    """A missing count is NaN."""
    counts = []
    for line, cell in zip(column.lines, _without_percent(column), strict=True):
        count = math.nan if is_missing(cell) else _finite_number(line, cell, column, decimal)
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


def _finite_number(line: int, cell: str, column: Column, decimal: str) -> float | None:
    """The cell's number, or None. A number with the other decimal mark has an error of its own."""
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
    if all(cell.endswith("%") or is_missing(cell) for cell in column.cells):
        return [cell[:-1].strip() if cell.endswith("%") else cell for cell in column.cells]
    return column.cells
