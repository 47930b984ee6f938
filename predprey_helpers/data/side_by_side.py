"""Series that stand side by side, each with a column of times: `year, hare, year, lynx`."""

import re
from itertools import pairwise

import numpy as np

from ..display import listing
from ..errors import DataError
from .cells import numbers_in
from .columns import Column
from .date_parts import HOW_TO_GIVE_PARTS
from .headings import WORD, is_time_name, mentions_time
from .times import are_years, runs_like_time

MIN_RISING_SHARE = 2 / 3  # a typo, or a new start for each site, must not hide a column of times
MIN_YEARS_FOR_A_STEP = 3  # any two years are evenly spaced

_SHORT_UNIT = re.compile(r"[(\[](\w{1,3})[)\]]")  # the h of `time (h)`


def time_columns_like(times: Column, table: list[Column]) -> list[Column]:
    """This column of times and every other of its kind, from left to right."""
    return [column for column in table if column is times or _is_like(column, times, table)]


def unused_time_columns(times: Column, table: list[Column]) -> list[Column]:
    """Other columns that could be the times of some counts, though nothing says of which."""
    alike = time_columns_like(times, table)
    inner = table[1:-1]
    named = [column for column in inner if is_time_name(column.name) and runs_like_time(column)]
    return [column for column in table if column in alike + named and column.cells != times.cells]


def _is_like(column: Column, times: Column, table: list[Column]) -> bool:
    if not column.holds_values or column.is_index or times.is_index:
        return False
    if mentions_time(column.name):
        return _has_like_name(column, times, table)
    return _has_like_cells(column, times)


def _has_like_name(column: Column, times: Column, table: list[Column]) -> bool:
    """`year` twice, `t1` and `t2`, or `Lynx Year` and `Hare Year`. But not `year` and `month`."""
    if {column.name, times.name} == {"t", "T"}:  # a temperature, or tuna
        return False
    if column.name == times.name:
        return True
    own = _qualifiers(column)
    other = _qualifiers(times)
    same_unit = _words(column) - own == _words(times) - other
    # `Hare Year` is like `Lynx Year`, but `birth year` is not like plain `year`.
    same_form = same_unit and (own == other or bool(other))
    names_a_series = any(own & _words(one) for one in table if not mentions_time(one.name))
    return (same_form or names_a_series) and _mostly_rises(column)


def _has_like_cells(column: Column, times: Column) -> bool:
    """With no word for time in its name, a column must have the same words, and like contents."""
    if column.name and column.name == times.name and _mostly_rises(column):
        return True
    if _words(column) != _words(times):
        return False
    if column.holds_dates and times.holds_dates:
        return True
    steps = _steps_between_years(column)
    return len(steps) == 1 and steps == _steps_between_years(times)


def _mostly_rises(column: Column) -> bool:
    rises = np.diff(numbers_in(column.cells)) >= 0
    return runs_like_time(column) or int(rises.sum()) >= MIN_RISING_SHARE * len(rises)


def _steps_between_years(column: Column) -> set[float]:
    years = numbers_in(column.cells)
    if len(years) >= MIN_YEARS_FOR_A_STEP and are_years(years):
        return set(np.diff(years))
    return set()


def _words(column: Column) -> set[str]:
    return set(WORD.findall(column.name.casefold()))


def _qualifiers(times: Column) -> set[str]:
    """The words that say whose times they are: the `lynx` of `Lynx Year`."""
    return {word for word in _words(times) if word != "t" and not is_time_name(word)}


def shared_name(time_columns: list[Column]) -> str:
    """`year`, for `Lynx Year` and `Hare Year`. Days and hours cannot share one list of times."""
    names = [column.name for column in time_columns]
    if len(set(names)) == 1:
        return names[0] or "time"
    words = {word for column in time_columns for word in _words(column)}
    units = {word.rstrip("s") for word in words if is_time_name(word)} - {"time"}
    short_units = {unit for name in names for unit in _SHORT_UNIT.findall(name)}
    if len(units) > 1 or len(short_units) > 1:
        raise DataError(
            f"The times in {listing(map(repr, names))} seem to be in different "
            "units. Convert them to one unit, or read one series at a time with columns=. "
            + HOW_TO_GIVE_PARTS
        )
    return units.pop() if units else "time"


def pair_up(time_columns: list[Column], counts: list[Column]) -> dict[Column, Column] | None:
    """The times of each column of counts: by name, or else by place. None if it is not clear."""
    if len(time_columns) == 1:
        return dict.fromkeys(counts, time_columns[0])
    by_name = _pair_by_name(time_columns, counts)
    if len(by_name) == len(counts):
        return by_name
    # The times may stand before their counts, or after them.
    left_to_right = sorted(time_columns + counts, key=lambda column: column.position)
    for in_order in (left_to_right, left_to_right[::-1]):
        by_place = _pair_with_preceding(in_order, time_columns)
        if by_place is not None:
            return by_place | by_name
    return None


def _pair_by_name(time_columns: list[Column], counts: list[Column]) -> dict[Column, Column]:
    pairs = {}
    for column in counts:
        namesakes = [times for times in time_columns if _qualifiers(times) & _words(column)]
        if len(namesakes) == 1:
            pairs[column] = namesakes[0]
    return pairs


def _pair_with_preceding(
    in_order: list[Column], time_columns: list[Column]
) -> dict[Column, Column] | None:
    """Give counts the times before them. None unless that leaves no column of either kind over."""
    is_times = [column in time_columns for column in in_order]
    times_adjoin = any(one and following for one, following in pairwise(is_times))
    if not is_times[0] or is_times[-1] or times_adjoin:
        return None
    pairs = {}
    times = in_order[0]
    for column in in_order:
        if column in time_columns:
            times = column
        else:
            pairs[column] = times
    return pairs
