"""Which column holds the times, and how its dates become numbers."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import numpy as np

from ..display import listing
from ..errors import DataError
from .cells import (
    CLOCK,
    DATE,
    is_group_name,
    is_time_name,
    line_error,
    mentions_time,
    quoted,
    to_number,
)
from .layout import HOW_TO_SKIP, Column, choice_of

DATE_ORDERS = {"dmy": "day/month/year", "mdy": "month/day/year", "ymd": "year/month/day"}
_SPREADSHEET_DAY_ZERO = datetime(1899, 12, 30)


def likely_times(columns: list[Column], may_guess: bool) -> list[Column]:
    """Try the surest sign first. A column of counts must never pass for the times."""
    usable = [column for column in columns if column.holds_values]
    named = any(column.name and not column.is_index for column in columns)
    first = [c for c in usable if not ((named or c.is_index) and _numbers_the_rows(c))][:1]
    signs: list[Callable[[Column], bool]] = [
        lambda column: column.holds_dates and is_time_name(column.name),
        lambda column: is_time_name(column.name),
        lambda column: column.holds_dates,
        lambda column: mentions_time(column.name) and (column in first or _in_order(column, 2)),
        lambda column: are_years(numbers_in(column.cells)) and _evenly_spaced(column),
        lambda column: column in first and (runs_like_time(column) if named else _rises(column)),
    ]
    readings = (list(filter(sign, usable)) for sign in (signs if may_guess else signs[:-1]))
    # Reading a column that has only the name will point at the first cell that is not a time.
    return next(filter(None, readings), [c for c in columns if is_time_name(c.name)][:1])


def ask_for_time(found: list[Column], table: list[Column]) -> DataError:
    candidates = found or [column for column in table if column.holds_values]
    choices = [repr(choice_of(column, table)) for column in candidates[:12]]
    labeled = any(is_group_name(column.name) or not column.holds_values for column in table)
    workable = [
        column
        for column in candidates
        if len(column.filled) == len(column.cells)
        and (labeled or len(set(column.cells)) == len(column.cells))
    ]
    best = max(workable, key=runs_like_time, default=None)
    example = f", as in time={choice_of(best, table)!r}" if best else ""
    return DataError(
        f"It is not clear which column holds the times. Choose from {listing(choices)}{example}. "
        "If each series has times of its own, give them all in a list. "
        "If there is no such column, or a date is spread over several, add one to the file."
    )


def numbers_in(cells: list[str]) -> list[float]:
    readings = (to_number(cell, "," if "," in cell else ".") for cell in cells)
    return [reading for reading in readings if reading is not None]


def are_years(numbers: list[float]) -> bool:
    return bool(numbers) and all(1500 <= year <= 2200 and year % 1 == 0 for year in numbers)


def runs_like_time(column: Column) -> bool:
    regular = are_years(numbers_in(column.cells)) or _evenly_spaced(column)
    return regular or column.holds_dates or _in_order(column, 5)


def _rises(column: Column) -> bool:
    numbers = numbers_in(column.cells)
    return numbers == sorted(numbers) or runs_like_time(column)


def _in_order(column: Column, at_least: int) -> bool:
    numbers = numbers_in(column.cells)
    in_order = numbers in (sorted(numbers), sorted(numbers, reverse=True))
    return _evenly_spaced(column) or (in_order and len(set(numbers)) >= at_least)


def _evenly_spaced(column: Column) -> bool:
    gaps = np.diff(sorted(set(numbers_in(column.cells))))
    return len(gaps) > 1 and 2 * len(gaps) >= len(column.filled) and np.allclose(gaps, gaps[0])


def _numbers_the_rows(column: Column) -> bool:
    index_name = re.fullmatch(
        r"|x|#|id|no\.?|row|index|rownames|unnamed: 0|\.\.\.1", column.name, re.I
    )
    return bool(index_name) and not are_years(numbers_in(column.cells))


def with_time_of_day(dates: Column, others: list[Column]) -> tuple[Column, list[Column]]:
    """Join a column of dates to the times of day beside it. Also returns the remaining columns."""
    for hours in others:
        beside = dates.holds_dates and hours.position == dates.position + 1
        if beside and all(re.fullmatch(CLOCK, cell) for cell in hours.cells):
            cells = [
                f"{day.removesuffix(' 00:00:00')} {hour}"
                for day, hour in zip(dates.cells, hours.cells, strict=True)
            ]
            return replace(dates, cells=cells), [other for other in others if other is not hours]
    return dates, others


def dates_in(column: Column, order: str | None) -> list[datetime] | None:
    """The column's dates, or None if it holds plain numbers."""
    cells = _spelled_out(column)
    if cells is column.cells and not column.holds_dates:
        return None
    readings = {
        candidate: [_date(cell, candidate) for cell in cells]
        for candidate in ([order] if order else _possible_orders(column))
    }
    fewest = min(dates.count(None) for dates in readings.values())
    readings = {key: dates for key, dates in readings.items() if dates.count(None) == fewest}
    dates = next(iter(readings.values()))
    if fewest:
        row = dates.index(None)
        raise line_error(
            column.lines[row],
            f"{quoted(cells[row])} is not a date like the others. "
            f"Write it as year-month-day, such as 2024-01-31. {HOW_TO_SKIP}",
        )
    for line, cell, *meanings in zip(column.lines, cells, *readings.values(), strict=True):
        if len(set(meanings)) > 1:
            cures = " or ".join(f'date_order="{key}" for {DATE_ORDERS[key]}' for key in readings)
            raise line_error(line, f"the date {cell!r} can be read in two ways. Add {cures}.")
    certain = [date for date in dates if date]
    _check_years(column, cells, certain)
    return certain


def _spelled_out(column: Column) -> list[str]:
    """Dates that look like numbers, such as 20240131, would give false gaps between times."""

    def all_match(pattern: str) -> bool:
        return all(re.fullmatch(pattern, cell) for cell in column.cells)

    called_date = re.match("date|datum|fecha", column.name, re.I)
    if all_match(r"(19|20)\d\d(0[1-9]|1[0-2])(\d\d)?") or (called_date and all_match(r"\d{7,9}")):
        return [f"{cell[:4]}-{cell[4:6]}-{cell[6:] or '01'}" for cell in column.cells]
    if called_date and all_match(r"[1-6]\d{4}(\.\d+)?"):
        return [str(_SPREADSHEET_DAY_ZERO + timedelta(float(cell))) for cell in column.cells]
    if called_date and all_match(r"\d\d?\.(\d\d?\.|\d\d|\d{4})"):
        raise line_error(
            column.lines[0],
            f"{column.cells[0]!r} is only part of a date. Write the dates in full, such as "
            "2024-01-31, or call the column 'time' if it holds plain numbers.",
        )
    return column.cells


def _fields(cell: str) -> list[str]:
    """The three numbers of a date that is written without the name of a month."""
    match = DATE.fullmatch(cell)
    return re.split(r"\D", match["fields"]) if match and match["fields"] else []


def _possible_orders(column: Column) -> list[str]:
    dates = [(line, _fields(cell)) for line, cell in zip(column.lines, column.cells, strict=True)]
    dates = [(line, fields) for line, fields in dates if fields]
    for (_, before), (line, fields) in pairwise(dates):
        # The trace of a spreadsheet that swapped day and month wherever it could.
        if (len(before[0]) == 4) != (len(fields[0]) == 4):
            raise line_error(
                line,
                "the dates change from one style to another. Check that no day and month were "
                'swapped, then add date_order="dmy" (day first) or date_order="mdy".',
            )
    short = [fields for _, fields in dates if max(map(len, fields)) <= 2]
    if not short:
        return ["dmy", "mdy"] if dates and len(dates[0][1][0]) < 4 else ["ymd"]
    starts_steady = len({fields[0] for fields in short}) < len({fields[2] for fields in short})
    return ["dmy", "mdy", "ymd"] if starts_steady else ["dmy", "mdy"]


def _date(cell: str, order: str) -> datetime | None:
    from dateutil import parser

    if not (match := DATE.fullmatch(cell)):
        return None
    # dateutil would guess an order for each date alone, and a century from today's date.
    if fields := _fields(cell):
        part = dict(zip("ymd" if len(fields[0]) == 4 else order, fields, strict=True))
        cell = f"{_full_year(part['y'])}-{part['m']}-{part['d']}{match['clock'] or ''}"
    elif not re.search(r"\d{4}", day := cell.removesuffix(match["clock"] or "")):
        cell = day[:-2] + _full_year(day[-2:]) + (match["clock"] or "")
    elif re.fullmatch(r"\d{4}[-/]\d+|\d+[-/]\d{4}", day):
        month, year = sorted(re.split(r"\D", day), key=len)
        cell = f"{year}-{month}-01"
    try:
        date = parser.parse(cell, default=datetime(2000, 1, 1))
        return date.astimezone(UTC).replace(tzinfo=None) if date.tzinfo else date
    except (ValueError, OverflowError):
        return None


def _full_year(year: str) -> str:
    return year if len(year) == 4 else str(int(year) + (2000 if int(year) < 69 else 1900))


def _check_years(column: Column, cells: list[str], dates: list[datetime]) -> None:
    if not re.search(r"\d{4}", cells[0]) and max(dates).year - min(dates).year > 50:
        raise line_error(
            column.lines[0], f"the century of {cells[0]!r} is not clear. Use four-digit years."
        )
    seasons = (f"{date.year}-{(date.year + 1) % 100:02}" for date in dates)
    if [cell.replace("/", "-") for cell in cells] == list(seasons):
        raise line_error(
            column.lines[0],
            f"{cells[0]!r} could be a month or a season. Write a single year, or a full date.",
        )


def check_times(column: Column, times: list[float]) -> None:
    first_seen: dict[float, int] = {}
    for line, cell, time in zip(column.lines, column.cells, times, strict=True):
        if first_seen.setdefault(time, line) != line:
            raise line_error(
                line,
                f"the time {quoted(cell)} repeats that of line {first_seen[time]}. Correct it, "
                "or add a column that says which species, site or replicate each row is from. "
                "If the times are in another column, name it with time=.",
            )
    ordered = sorted(times)
    for stray, rest in (ordered[0], ordered[1:]), (ordered[-1], ordered[:-1]):
        far = len(rest) > 2 and abs(stray - rest[0]) > 10 * (rest[-1] - rest[0])
        if far and are_years(rest) and not are_years([stray]):
            raise line_error(
                first_seen[stray],
                f"the year {stray:g} is far from all the others. Correct it. {HOW_TO_SKIP}",
            )
