"""Which column holds the times, and whether they can be right."""

import re
from collections.abc import Callable

import numpy as np

from ..display import listing
from ..errors import DataError
from .cells import line_error, numbers_in, quoted
from .columns import HOW_TO_GIVE_TIMES, HOW_TO_SKIP, Column, choice_of
from .headings import is_group_name, is_time_name, mentions_time

# Whole numbers in this range may be years: it spans every record, and any forecast.
EARLIEST_YEAR = 1500
LATEST_YEAR = 2200
# How many different numbers must be in order, for a column to pass for times.
MIN_ORDERED = 5  # counts are often in order for a while by chance
MIN_ORDERED_IF_NAMED = 2  # a name such as `census day` is most of the evidence
# A year is mistyped if it is this many times as far from the rest as they are from each other.
STRAY_YEAR_DISTANCE = 10
MIN_YEARS_TO_COMPARE = 3
MAX_CHOICES_LISTED = 12

# What people, R and pandas call a column of row numbers. It may have no name at all.
_ROW_NUMBERS_NAME = re.compile(
    r"|x|#|id|no\.?|row|index|rownames|unnamed: 0|\.\.\.1", re.IGNORECASE
)


def likely_times(columns: list[Column], may_guess: bool) -> list[Column]:
    """The columns that show the surest sign of being times. Counts must never pass for times."""
    usable = [column for column in columns if column.holds_values]
    has_header = any(column.name and not column.is_index for column in columns)
    first = next((column for column in usable if not _numbers_the_rows(column, has_header)), None)

    def has_name_and_dates(column: Column) -> bool:
        return is_time_name(column.name) and column.holds_dates

    def has_name(column: Column) -> bool:
        return is_time_name(column.name)

    def has_dates(column: Column) -> bool:
        return column.holds_dates

    def has_hint_in_name(column: Column) -> bool:
        if not mentions_time(column.name):
            return False
        return column is first or _is_in_order(column, MIN_ORDERED_IF_NAMED)

    def has_regular_years(column: Column) -> bool:
        return are_years(numbers_in(column.cells)) and _is_evenly_spaced(column)

    def comes_first(column: Column) -> bool:
        if not may_guess or column is not first:
            return False
        # With no header there is only position to go by, so rising is enough.
        return runs_like_time(column) or (not has_header and _never_falls(column))

    surest_first: list[Callable[[Column], bool]] = [
        has_name_and_dates,
        has_name,
        has_dates,
        has_hint_in_name,
        has_regular_years,
        comes_first,
    ]
    for shows_sign in surest_first:
        found = list(filter(shows_sign, usable))
        if found:
            return found
    # Reading a column that has only the name will point at the first cell that is not a time.
    return list(filter(has_name, columns))[:1]


def unclear_times_error(found: list[Column], table: list[Column]) -> DataError:
    """Ask for `time=`, when no column was found or several were. Its example must work."""
    candidates = found or [column for column in table if column.holds_values]
    choices = [repr(choice_of(column, table)) for column in candidates[:MAX_CHOICES_LISTED]]
    has_groups = any(is_group_name(column.name) or not column.holds_values for column in table)

    def would_work(column: Column) -> bool:
        is_complete = len(column.filled) == len(column.cells)
        has_repeats = len(set(column.cells)) < len(column.cells)
        return is_complete and (has_groups or not has_repeats)

    best = max(filter(would_work, candidates), key=runs_like_time, default=None)
    example = f", as in time={choice_of(best, table)!r}" if best else ""
    return DataError(
        f"It is not clear which column holds the times. Choose from {listing(choices)}{example}. "
        "If each series has times of its own, give them all in a list. " + HOW_TO_GIVE_TIMES
    )


def are_years(numbers: list[float]) -> bool:
    return bool(numbers) and all(
        EARLIEST_YEAR <= number <= LATEST_YEAR and number % 1 == 0 for number in numbers
    )


def runs_like_time(column: Column) -> bool:
    """Whether the cells alone suggest times, whatever the column is called."""
    is_calendar = are_years(numbers_in(column.cells)) or column.holds_dates
    return is_calendar or _is_in_order(column, MIN_ORDERED)


def _never_falls(column: Column) -> bool:
    numbers = numbers_in(column.cells)
    return numbers == sorted(numbers)


def _is_in_order(column: Column, min_distinct: int) -> bool:
    """Whether it rises or falls throughout, or else would be evenly spaced once sorted."""
    numbers = numbers_in(column.cells)
    is_monotonic = numbers in (sorted(numbers), sorted(numbers, reverse=True))
    return _is_evenly_spaced(column) or (is_monotonic and len(set(numbers)) >= min_distinct)


def _is_evenly_spaced(column: Column) -> bool:
    gaps = np.diff(sorted(set(numbers_in(column.cells))))
    # Small counts are evenly spaced too, such as 0, 1 and 2, but they repeat far more.
    seldom_repeats = len(gaps) >= len(column.filled) / 2
    return len(gaps) > 1 and seldom_repeats and np.allclose(gaps, gaps[0])


def _numbers_the_rows(column: Column, has_header: bool) -> bool:
    if not (has_header or column.is_index):
        return False  # no column has a name, so the lack of one says nothing
    has_such_a_name = bool(_ROW_NUMBERS_NAME.fullmatch(column.name))
    return has_such_a_name and not are_years(numbers_in(column.cells))


def check_times(column: Column, times: list[float]) -> None:
    """Refuse a repeated time, and a year such as 19003 or 193 among others that are right."""
    line_of: dict[float, int] = {}
    for line, cell, time in zip(column.lines, column.cells, times, strict=True):
        first_line = line_of.setdefault(time, line)
        if first_line != line:
            raise line_error(
                line,
                f"the time {quoted(cell)} repeats that of line {first_line}. Correct it, "
                "or add a column that says which species, site or replicate each row is from. "
                "If the times are in another column, name it with time=.",
            )
    ordered = sorted(times)
    for extreme, rest in [(ordered[0], ordered[1:]), (ordered[-1], ordered[:-1])]:
        if _is_stray_year(extreme, rest):
            raise line_error(
                line_of[extreme],
                f"the year {extreme:g} is far from all the others. Correct it. {HOW_TO_SKIP}",
            )


def _is_stray_year(time: float, rest: list[float]) -> bool:
    if len(rest) < MIN_YEARS_TO_COMPARE or are_years([time]) or not are_years(rest):
        return False
    return abs(time - rest[0]) > STRAY_YEAR_DISTANCE * (rest[-1] - rest[0])
