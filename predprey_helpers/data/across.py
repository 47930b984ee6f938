"""Times across the page, turned into a long table with one row for each count.

Before:                      After:
    species  1900  1901          species  year  count
    hare       30    47          hare     1900     30
    lynx        4     6          lynx     1900      4
                                 hare     1901     47
                                 lynx     1901      6
"""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..errors import DataError
from .cells import MONTH, Row, is_date, is_value, numbers_in, quoted
from .columns import Column
from .groups import are_clear_labels
from .headings import WORD, is_group_name, is_id_name, is_time_name, mentions_time
from .times import are_years

# How many it takes to rule out chance.
MIN_CONSECUTIVE_YEARS = 3
MIN_EVENLY_SPACED_TIMES = 4
MIN_MONTH_NAMES = 3

_DIGIT = re.compile(r"\d")
_MONTH_NAME = re.compile(MONTH, re.IGNORECASE)
# `first year` or `Reference_year` describes a row, and is not the time of its counts.
_ABOUT_THE_RECORD = re.compile(
    r"(?:first|last|start|end|reference|publication)[ _.]?year", re.IGNORECASE
)
# `day 3`, `week2.5` or `count_1900`
_WORD_AND_NUMBER = re.compile(rf"(?P<word>{WORD.pattern})[ _]?(?P<number>\d+(?:\.\d+)?)")


@dataclass(frozen=True)
class Across:
    """A table whose times run across the page, before it is turned."""

    labels: list[Column]  # words, such as the species
    numbers: list[Column]  # numbers that are not headed by a time, such as an id or a total
    timed: list[Column]  # the counts
    time_name: str

    @property
    def untimed(self) -> list[Column]:
        return sorted(self.labels + self.numbers, key=lambda column: column.position)

    @property
    def row_count(self) -> int:
        return len(self.timed[0].lines)

    @cached_property
    def ids(self) -> Column | None:
        """The column that gives each row a number of its own, if there is one."""
        for column in self.numbers:
            if is_id_name(column.name) and are_clear_labels(column) and _all_differ(column):
                return column
        return None

    def only(self, rows: list[int]) -> "Across":
        if len(rows) == self.row_count:
            return self
        return Across(
            [column.only(rows) for column in self.labels],
            [column.only(rows) for column in self.numbers],
            [column.only(rows) for column in self.timed],
            self.time_name,
        )

    def headings(self) -> list[Column]:
        """The columns that a caller may name. The last two, the times and counts, are empty."""
        end = max(column.position for column in self.untimed + self.timed)
        times = Column(end + 1, self.time_name, [], [])
        counts = Column(end + 2, "count", [], [])
        return [*self.untimed, times, counts]

    def turned(self, labels: list[Column]) -> list[Column]:
        """The timed columns one under another, with their times and these labels beside them."""
        *_, times, counts = self.headings()
        lines = self.timed[0].lines * len(self.timed)
        time_cells = []
        count_cells = []
        for column in self.timed:
            time_cells += [_time_in(column.name)] * self.row_count
            count_cells += column.cells
        return [
            *(replace(one, lines=lines, cells=one.cells * len(self.timed)) for one in labels),
            replace(times, lines=lines, cells=time_cells),
            replace(counts, lines=lines, cells=count_cells),
        ]


def starts_with_times_across(body: list[Row], header: Row | None) -> bool:
    """Whether the first row of numbers is really a header, such as `species, 1900, 1901`."""
    top = body[0].cells
    places = [i for i, cell in enumerate(top) if _time_in(cell)]
    if len(places) < 2:
        return False
    start = places[0]
    if header and all(header.cells[start : places[-1] + 1]):
        return False  # these columns have names already

    # Split the top row, and the one below it, into the labels at the left and the rest.
    times = [_time_in(top[i]) for i in places]
    labels = top[:start]
    below = body[1].cells if len(body) > 1 else []
    labels_below = below[:start]
    times_run_down = _are_calendar_times(below[start : start + 1])

    gaps = np.diff(numbers_in(times))
    year_by_year = len(gaps) + 1 >= MIN_CONSECUTIVE_YEARS and set(gaps) in ({1}, {-1})
    if year_by_year and _are_calendar_times(times):
        return True
    if below and any(mentions_time(label) or is_group_name(label) for label in labels):
        # `species` or `year` heads a column, unless it is a label such as `site 1` or is repeated.
        return labels != labels_below and not any(map(_DIGIT.search, labels))
    if below and all(map(is_date, times)):
        return not times_run_down
    if _are_calendar_times(times):
        return bool(labels) and not times_run_down
    # Other numbers could be counts, so they must rise, and show one more sign of being a header.
    has_empty_corner = not any(labels) and any(labels_below)
    evenly_spaced = len(gaps) + 1 >= MIN_EVENLY_SPACED_TIMES and len(set(gaps)) == 1
    return bool(labels) and all(gaps > 0) and (has_empty_corner or evenly_spaced)


def times_across(table: list[Column], notes: list[str]) -> Across | None:
    """The table's columns, sorted by kind. None if its times do not run across."""
    timed = [column for column in table if _time_in(column.name)]
    others = [column for column in table if column not in timed]
    numeric = [
        column for column in others if column.holds_values and not is_group_name(column.name)
    ]
    labels = [column for column in others if column not in numeric]

    if any(map(_could_be_times_down, numeric)):
        return None
    _refuse_months_without_years(numeric)
    if len(timed) < 2:
        return None
    if _has_times_at_left(timed, labels, numeric):
        return None

    times = [_time_in(column.name) for column in timed]
    _check_headings(times, timed, numeric)
    notes.append(f"Times run across the top, from {times[0]} to {times[-1]}.")
    time_name = _name_for_times(labels, timed[0], times)
    # In `year, 1900, 1901`, the corner names the times, and not the labels beneath it.
    labels = [replace(label, name="") if label.name == time_name else label for label in labels]
    return Across(labels, numeric, timed, time_name)


def _could_be_times_down(column: Column) -> bool:
    if _ABOUT_THE_RECORD.match(column.name):
        return False
    return mentions_time(column.name) or column.holds_dates


def _has_times_at_left(timed: list[Column], labels: list[Column], numeric: list[Column]) -> bool:
    """Numbers at the left are likely the times, and headings such as 1 and 2 are replicates."""
    at_left = [column for column in numeric if column.position < timed[0].position]
    headings = [column.name for column in timed]
    # Above rows that have names or ids, R's `X1970` is as surely a year as `1970` is.
    if labels or any(is_id_name(column.name) for column in at_left):
        headings = list(map(_time_in, headings))
    return bool(at_left) and not _are_calendar_times(headings)


def _refuse_months_without_years(numeric: list[Column]) -> None:
    first_few = numeric[:MIN_MONTH_NAMES]
    months = [column for column in first_few if _MONTH_NAME.fullmatch(column.name)]
    if len(months) == MIN_MONTH_NAMES:
        raise DataError("Months run across the top. Give each its year, as in Jan 2024.")


def _check_headings(times: list[str], timed: list[Column], numeric: list[Column]) -> None:
    if len(set(times)) < len(times):
        raise DataError("A time appears twice across the top. Keep one column for each time.")
    # Between two times, any other heading is a mistyped time.
    for column in numeric:
        if timed[0].position < column.position < timed[-1].position:
            raise DataError(f"The times run across the top, but {quoted(column.label)} is not one.")


def _all_differ(column: Column) -> bool:
    return len(set(column.cells)) == len(column.cells)


def _name_for_times(labels: list[Column], first_timed: Column, times: list[str]) -> str:
    """The word in the corner, or that of `day 3`, if it is a word for time."""
    candidates = [label.name for label in labels]
    candidates.append("".join(WORD.findall(first_timed.name)))
    default = "year" if are_years(numbers_in(times)) else "time"
    return next(filter(is_time_name, candidates), default)


def _time_in(heading: str) -> str:
    """The time in `1900`, `2024-01-31`, `day 3` or `count_1900`. Empty if there is none."""
    if is_value(heading):
        return heading
    match = _WORD_AND_NUMBER.fullmatch(heading)
    if match and (is_time_name(match["word"]) or _are_calendar_times([match["number"]])):
        return match["number"]
    return ""


def _are_calendar_times(cells: list[str]) -> bool:
    return all(is_date(cell) or are_years(numbers_in([cell])) for cell in cells)
