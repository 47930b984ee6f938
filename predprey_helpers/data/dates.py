"""From a column of cells to dates, with one order of day, month and year for the whole column."""

import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise

from .cells import DATE, TIME_OF_DAY, line_error, quoted
from .columns import HOW_TO_SKIP, Column

DATE_ORDERS = {"dmy": "day/month/year", "mdy": "month/day/year", "ymd": "year/month/day"}
MIDNIGHT = " 00:00:00"  # how a date with no time of day ends, once Python has written it
FIRST_SHORT_YEAR = 69  # two-digit years stand for 1969 to 2068, as in `time.strptime`
MAX_SPAN_OF_SHORT_YEARS = 50  # a wider span suggests that the record straddles that cut

_SPREADSHEET_DAY_ZERO = datetime(1899, 12, 30)
_FIRST_OF_A_MONTH = datetime(2000, 1, 1)  # supplies the day that `Jan 2024` leaves out

_DATE_NAME = re.compile("date|datum|fecha", re.IGNORECASE)
_TIME_OF_DAY = re.compile(TIME_OF_DAY)
_NOT_A_DIGIT = re.compile(r"\D")
_FULL_YEAR = re.compile(r"\d{4}")
_YEAR_AND_MONTH = re.compile(r"\d{4}[-/]\d+|\d+[-/]\d{4}")  # 2024-01 or 01/2024
# Dates that look like numbers.
_COMPACT_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])(\d\d)?")  # 20240131 or 202401
_NEARLY_COMPACT_DATE = re.compile(r"\d{7,9}")  # the same, perhaps with a digit lost or added
_SPREADSHEET_DAYS = re.compile(r"[1-6]\d{4}(\.\d+)?")  # 45322, for the years 1927 to 2091
_PART_OF_A_DATE = re.compile(r"\d\d?\.(\d\d?\.|\d\d|\d{4})")  # 31.1., 31.01 or 1.2024


def time_of_day_beside(dates: Column, others: list[Column]) -> Column | None:
    """The column just after one of dates, if it holds times of day."""
    for column in others:
        is_beside = dates.holds_dates and column.position == dates.position + 1
        if is_beside and _all_match(_TIME_OF_DAY, column):
            return column
    return None


def with_time_of_day(dates: Column, hours: Column) -> Column:
    pairs = zip(dates.cells, hours.cells, strict=True)
    return replace(dates, cells=[f"{day.removesuffix(MIDNIGHT)} {hour}" for day, hour in pairs])


def dates_in(column: Column, order: str | None) -> list[datetime] | None:
    """The column's dates, or None if it holds plain numbers.

    The column is read in each order that it could have. The orders that fit best must agree.
    """
    cells = _spelled_out(column)
    if cells is None and not column.holds_dates:
        return None
    written = column if cells is None else replace(column, cells=cells)
    orders = [order] if order else _possible_orders(column)
    readings = {one: [_read_date(cell, one) for cell in written.cells] for one in orders}

    fewest_failures = min(dates.count(None) for dates in readings.values())
    best = {one: dates for one, dates in readings.items() if dates.count(None) == fewest_failures}
    dates = _without_failures(written, next(iter(best.values())))
    _check_readings_agree(written, best)
    _check_century_is_clear(written, dates)
    _check_not_seasons(written, dates)
    return dates


def _spelled_out(column: Column) -> list[str] | None:
    """Rewrite dates that look like numbers. As a number, 20240201 is 70 days after 20240131."""
    called_date = bool(_DATE_NAME.match(column.name))
    nearly_compact = called_date and _all_match(_NEARLY_COMPACT_DATE, column)
    if _all_match(_COMPACT_DATE, column) or nearly_compact:
        return [f"{cell[:4]}-{cell[4:6]}-{cell[6:] or '01'}" for cell in column.cells]
    if called_date and _all_match(_SPREADSHEET_DAYS, column):
        return [str(_SPREADSHEET_DAY_ZERO + timedelta(days=float(cell))) for cell in column.cells]
    if called_date and _all_match(_PART_OF_A_DATE, column):
        raise line_error(
            column.lines[0],
            f"{column.cells[0]!r} is only part of a date. Write the dates in full, such as "
            "2024-01-31, or call the column 'time' if it holds plain numbers.",
        )
    return None


def _all_match(pattern: re.Pattern[str], column: Column) -> bool:
    return all(map(pattern.fullmatch, column.cells))


def _three_numbers(cell: str) -> list[str]:
    """The parts of a date such as 31/01/24. Empty for one with a month's name, or with no day."""
    match = DATE.fullmatch(cell)
    if match and match["three_numbers"]:
        return _NOT_A_DIGIT.split(match["three_numbers"])
    return []


def _is_full_year(number: str) -> bool:
    return len(number) == len("2024")


def _possible_orders(column: Column) -> list[str]:
    numbered = zip(column.lines, map(_three_numbers, column.cells), strict=True)
    dates = [(line, numbers) for line, numbers in numbered if numbers]
    _check_one_style(dates)
    if not dates:
        return ["ymd"]  # any order reads the rest alike

    short = [numbers for _, numbers in dates if all(len(number) <= 2 for number in numbers)]
    if not short:
        _, first = dates[0]
        return ["ymd"] if _is_full_year(first[0]) else ["dmy", "mdy"]
    # In 24/01/31 the year could be at either end. It changes less often than the day does.
    starts = {numbers[0] for numbers in short}
    ends = {numbers[-1] for numbers in short}
    return ["dmy", "mdy", "ymd"] if len(starts) < len(ends) else ["dmy", "mdy"]


def _check_one_style(dates: list[tuple[int, list[str]]]) -> None:
    """Mixed styles are the trace of a spreadsheet that swapped day and month wherever it could."""
    for (_, before), (line, numbers) in pairwise(dates):
        if _is_full_year(before[0]) != _is_full_year(numbers[0]):
            raise line_error(
                line,
                "the dates change from one style to another. Check that no day and month were "
                'swapped, then add date_order="dmy" (day first) or date_order="mdy".',
            )


def _read_date(cell: str, order: str) -> datetime | None:
    from dateutil import parser

    match = DATE.fullmatch(cell)
    if not match:
        return None
    text = _unambiguous(match, order)
    try:
        date = parser.parse(text, default=_FIRST_OF_A_MONTH)
        return date.astimezone(UTC).replace(tzinfo=None) if date.tzinfo else date
    except (ValueError, OverflowError):
        return None


def _unambiguous(date: re.Match[str], order: str) -> str:
    """Rewrite a date, or dateutil would guess its order alone, and its century from today."""
    time_of_day = date["time_of_day"] or ""
    day = date[0].removesuffix(time_of_day)
    if date["three_numbers"]:
        numbers = _NOT_A_DIGIT.split(day)
        letters = "ymd" if _is_full_year(numbers[0]) else order
        part = dict(zip(letters, numbers, strict=True))
        return f"{_with_century(part['y'])}-{part['m']}-{part['d']}{time_of_day}"
    if not _FULL_YEAR.search(day):  # 31 Jan 24
        return day[:-2] + _with_century(day[-2:]) + time_of_day
    if _YEAR_AND_MONTH.fullmatch(day):
        month, year = sorted(_NOT_A_DIGIT.split(day), key=len)
        return f"{year}-{month}-01"
    return date[0]


def _with_century(year: str) -> str:
    if _is_full_year(year):
        return year
    century = 2000 if int(year) < FIRST_SHORT_YEAR else 1900
    return str(century + int(year))


def _without_failures(column: Column, reading: list[datetime | None]) -> list[datetime]:
    dates = []
    for line, cell, date in zip(column.lines, column.cells, reading, strict=True):
        if date is None:
            raise line_error(
                line,
                f"{quoted(cell)} is not a date like the others. "
                f"Write it as year-month-day, such as 2024-01-31. {HOW_TO_SKIP}",
            )
        dates.append(date)
    return dates


def _check_readings_agree(column: Column, readings: dict[str, list[datetime | None]]) -> None:
    for line, cell, *meanings in zip(column.lines, column.cells, *readings.values(), strict=True):
        if len(set(meanings)) > 1:
            cures = " or ".join(f'date_order="{one}" for {DATE_ORDERS[one]}' for one in readings)
            raise line_error(line, f"the date {cell!r} can be read in two ways. Add {cures}.")


def _check_century_is_clear(column: Column, dates: list[datetime]) -> None:
    first = column.cells[0]
    span = max(dates).year - min(dates).year
    if not _FULL_YEAR.search(first) and span > MAX_SPAN_OF_SHORT_YEARS:
        raise line_error(
            column.lines[0], f"the century of {first!r} is not clear. Use four-digit years."
        )


def _check_not_seasons(column: Column, dates: list[datetime]) -> None:
    """2001-02, 2002-03 and 2003-04 read as months, but more likely stand for winters."""
    seasons = [f"{date.year}-{(date.year + 1) % 100:02}" for date in dates]
    if [cell.replace("/", "-") for cell in column.cells] == seasons:
        raise line_error(
            column.lines[0],
            f"{column.cells[0]!r} could be a month or a season. "
            "Write a single year, or a full date.",
        )
