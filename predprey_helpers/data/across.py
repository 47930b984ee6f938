"""Times across the page, turned into a long table with one row for each count."""

import re

import numpy as np

from ..display import listing
from ..errors import DataError
from .cells import (
    DATE,
    MONTH,
    Row,
    is_group_name,
    is_time_name,
    is_value,
    mentions_time,
    quoted,
)
from .layout import Column, check_cell_count
from .times import are_years, numbers_in


def heads_the_columns(body: list[Row], header: Row | None) -> bool:
    """Whether the first row of numbers is really a header, such as `species, 1900, 1901`."""
    top = body[0].cells
    places = [i for i, cell in enumerate(top) if _heading(cell)]
    if len(places) < 2:
        return False
    start, times = places[0], [_heading(top[i]) for i in places]
    if header and all(header.cells[start : places[-1] + 1]):
        return False
    labels, below = top[:start], body[1].cells if len(body) > 1 else []
    if below and any(mentions_time(label) or is_group_name(label) for label in labels):
        return labels != below[:start] and not any(re.search(r"\d", label) for label in labels)
    if below and all(map(DATE.fullmatch, times)):
        return not _are_calendar_times(below[start : start + 1])
    gaps = np.diff(numbers_in(times))
    if _are_calendar_times(times):
        year_by_year = len(gaps) > 1 and set(gaps) in ({1}, {-1})
        return year_by_year or (start > 0 and not _are_calendar_times(below[start : start + 1]))
    empty_corner = not any(labels) and any(below[:start])
    regular = len(gaps) > 2 and len(set(gaps)) == 1
    return start > 0 and all(gaps > 0) and (empty_corner or regular)


def as_long_table(table: list[Column], notes: list[str]) -> list[Column] | None:
    """The columns of labels, then the times and the counts. None if times do not run across."""
    timed = [column for column in table if _heading(column.name)]
    others = [column for column in table if column not in timed]
    times = [_heading(column.name) for column in timed]
    numeric = [c for c in others if c.holds_values and not is_group_name(c.name)]
    if any(mentions_time(column.name) or column.holds_dates for column in numeric):
        return None
    if len(numeric) > 2 and all(re.fullmatch(MONTH, c.name, re.I) for c in numeric[:3]):
        raise DataError("Months run across the top. Give each its year, as in Jan 2024.")
    if len(timed) < 2:
        return None
    before = [column for column in numeric if column.position < timed[0].position]
    if before and not _are_calendar_times([column.name for column in timed]):
        return None
    if len(set(times)) < len(times):
        raise DataError("A time appears twice across the top. Keep one column for each time.")
    # Between two times, any other heading is a mistyped time.
    for column in numeric:
        if timed[0].position < column.position < timed[-1].position:
            raise DataError(f"The times run across the top, but {quoted(column.label)} is not one.")
    labels = [column for column in others if column not in numeric]
    lines = table[0].lines * len(timed)
    check_cell_count(len(lines) * max(len(labels), 1))
    notes.append(f"Times run across the top, from {times[0]} to {times[-1]}.")
    if unused := [quoted(column.label) for column in numeric if not column.is_index]:
        notes.append(f"Left out, as not headed by a time: {listing(unused)}.")
    words = [*(column.name for column in labels), re.sub(r"[\W\d_]", "", timed[0].name)]
    time_name = next(
        filter(is_time_name, words), "year" if are_years(numbers_in(times)) else "time"
    )
    end = max(column.position for column in table)
    return [
        *(
            Column(c.position, "" if c.name == time_name else c.name, lines, c.cells * len(timed))
            for c in labels
        ),
        Column(end + 1, time_name, lines, [time for time in times for _ in table[0].lines]),
        Column(end + 2, "count", lines, [cell for column in timed for cell in column.cells]),
    ]


def _heading(name: str) -> str:
    """The time in `1900`, `2024-01-31`, `day 3` or `count_1900`. Empty if there is none."""
    if is_value(name):
        return name
    match = re.fullmatch(r"([^\W\d_]+)[ _]?(\d+(?:\.\d+)?)", name)
    if match and (is_time_name(match[1]) or _are_calendar_times([match[2]])):
        return match[2]
    return ""


def _are_calendar_times(cells: list[str]) -> bool:
    return all(DATE.fullmatch(cell) or are_years(numbers_in([cell])) for cell in cells)
