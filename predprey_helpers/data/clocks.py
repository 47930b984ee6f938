"""Which times go with which counts, where series stand side by side with a clock for each."""

import re
from itertools import pairwise

import numpy as np

from ..display import listing
from ..errors import DataError
from .cells import is_time_name, mentions_time
from .layout import Column
from .times import are_years, numbers_in, runs_like_time


def clocks_like(clock: Column, table: list[Column]) -> list[Column]:
    """This column of times and every other of its kind, from left to right."""
    return [c for c in table if c is clock or (c.holds_values and _is_twin(c, clock, table))]


def unused_clocks(clock: Column, table: list[Column]) -> list[Column]:
    """Other columns that could be the times of some counts, though nothing says of which."""
    alike = clocks_like(clock, table)
    named = [c for c in table[1:-1] if is_time_name(c.name) and runs_like_time(c)]
    return [c for c in table if c in alike + named and c.cells != clock.cells]


def _is_twin(column: Column, clock: Column, table: list[Column]) -> bool:
    if column.is_index or clock.is_index:
        return False
    if not mentions_time(column.name):
        steps = [_yearly_steps(column), _yearly_steps(clock)]
        both_dates = column.holds_dates and clock.holds_dates
        alike = _words(column) == _words(clock)
        repeated = column.name and column.name == clock.name and _mostly_rises(column)
        return (
            bool(repeated)
            or alike
            and (both_dates or (len(steps[0]) == 1 and steps[0] == steps[1]))
        )
    own, other = _qualifiers(column), _qualifiers(clock)
    names_a_series = any(own & _words(c) for c in table if not mentions_time(c.name))
    same_unit = _words(column) - own == _words(clock) - other
    if {column.name, clock.name} == {"t", "T"}:  # a temperature, or tuna
        return False
    if same_unit and own == other:
        return column.name == clock.name or _mostly_rises(column)
    return (names_a_series or (same_unit and bool(other))) and _mostly_rises(column)


def _mostly_rises(column: Column) -> bool:
    """A typo, or a new start for each site, must not hide a column of times."""
    rises = np.diff(numbers_in(column.cells)) >= 0
    return runs_like_time(column) or 3 * int(rises.sum()) >= 2 * len(rises)


def _yearly_steps(column: Column) -> set[float]:
    years = numbers_in(column.cells)
    return set(np.diff(years)) if len(years) > 2 and are_years(years) else set()


def _words(column: Column) -> set[str]:
    return set(re.findall(r"[^\W\d_]+", column.name.casefold()))


def _qualifiers(clock: Column) -> set[str]:
    """The `lynx` of `Lynx Year`."""
    words = re.findall(r"[^\W\d_]+", clock.name.casefold())
    return {word for word in words if word != "t" and not is_time_name(word)}


def shared_name(clocks: list[Column]) -> str:
    """`year`, for `Lynx Year` and `Hare Year`. Days and hours cannot share one list of times."""
    if len({clock.name for clock in clocks}) == 1:
        return clocks[0].name or "time"
    units = {word.rstrip("s") for clock in clocks for word in _words(clock) if is_time_name(word)}
    units.discard("time")
    brackets = {unit for clock in clocks for unit in re.findall(r"[(\[](\w{1,3})[)\]]", clock.name)}
    if len(units) > 1 or len(brackets) > 1:
        raise DataError(
            f"The times in {listing(repr(clock.name) for clock in clocks)} seem to be in different "
            "units. Convert them to one unit, or read one series at a time with columns=."
        )
    return units.pop() if units else "time"


def pair_up(clocks: list[Column], counts: list[Column]) -> dict[Column, Column] | None:
    """The clock of each column of counts: by name, or else by place. None if it is not clear."""
    if len(clocks) == 1:
        return dict.fromkeys(counts, clocks[0])
    named = {c: [clock for clock in clocks if _qualifiers(clock) & _words(c)] for c in counts}
    by_name = {column: found[0] for column, found in named.items() if len(found) == 1}
    if len(by_name) == len(counts):
        return by_name
    in_order = sorted(clocks + counts, key=lambda column: column.position)
    for row in in_order, in_order[::-1]:  # each clock before its counts, or each after them
        bare = any(a in clocks and b in clocks for a, b in pairwise(row))
        if row[0] in clocks and row[-1] in counts and not bare:
            by_place = {}
            for column in row:
                if column in clocks:
                    clock = column
                else:
                    by_place[column] = clock
            return by_place | by_name
    return None
