"""A date that is spread over columns of years, months and perhaps days, joined into one column."""

import re
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from ..errors import DataError
from .cells import cell_key, is_missing, line_error, numbers_in, quoted
from .columns import HOW_TO_SKIP, Column, choice_of
from .headings import calendar_unit, is_group_name, is_id_name
from .times import are_years

HOW_TO_GIVE_PARTS = "A date in several columns needs a year and a month, and may have a day."

_MONTH_NAMES = [
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
]
_MONTHS = range(1, len(_MONTH_NAMES) + 1)
_DAYS = range(1, 32)
_FULL_YEARS = range(1000, 10_000)  # 85 could be 1985, or the 85th year of a study
_STUDY_YEAR = re.compile(r"\d")
_SHORTEST_MONTH_NAME = len("Jan")


class DateParts(NamedTuple):
    years: Column
    months: Column
    days: Column | None = None

    @property
    def columns(self) -> list[Column]:
        return [column for column in self if column is not None]

    def key(self, row: int) -> tuple[str | int, ...]:
        """What two spellings of a date have in common, even if a part cannot be read."""
        cells = [column.cells[row] for column in self.columns]
        return tuple(_month_number(cell) or _whole_number(cell) or cell for cell in cells)


def parts_listed(columns: list[Column]) -> DateParts | None:
    """The parts of one date, if that is what `time=` lists, and not the times of several series."""
    if len(columns) not in (2, 3):
        return None
    by_unit = {calendar_unit(column.name): column for column in columns}
    if len(by_unit) == len(columns) and set(by_unit) - {"day"} == {"year", "month"}:
        return DateParts(by_unit["year"], by_unit["month"], by_unit.get("day"))
    # Under other headings the cells must tell, and the month is listed next to the year.
    for years, months, *days in (columns, columns[::-1]):
        has_days = all(_whole_number(cell) in _DAYS for column in days for cell in column.cells)
        if _holds_years(years) and _holds_months(months) and has_days:
            return DateParts(years, months, *days)
    return None


def likely_parts(table: list[Column]) -> DateParts | None:
    """Columns that look like the parts of a date, though `time=` did not list them."""

    def called(unit: str) -> list[Column]:
        return [column for column in table if calendar_unit(column.name) == unit]

    years = called("year") or list(filter(_holds_years, table))
    months = called("month") or list(filter(_is_plainly_months, table))
    if len(years) != 1 or len(months) != 1:
        return None
    # Year 2 or month 14 of a study is no part of a date.
    if any(map(_STUDY_YEAR.fullmatch, years[0].cells)):
        return None
    if any(number not in _MONTHS for number in numbers_in(months[0].cells)):
        return None
    # A column called `day` may also count the days of the year, or of the study.
    days = [
        column
        for column in called("day")
        if all(_whole_number(cell) in _DAYS for cell in column.cells)
    ]
    return DateParts(years[0], months[0], *days[:1])


def parts_not_listed_error(parts: DateParts, table: list[Column]) -> DataError:
    joined_dates(parts)  # the suggestion must work, so a faulty cell is reported first
    choices = [choice_of(column, table) for column in parts.columns]
    return DataError(
        "It is not clear which column holds the times, since the date is spread over several. "
        f"Use time={choices!r} to join them."
    )


def joined_dates(parts: DateParts) -> Column:
    """Dates such as 2024-01-31, in the place of the last part. A month is its first day."""
    last = max(parts.columns, key=lambda column: column.position)
    cells = [_date_in(parts, row).isoformat() for row in range(len(last.cells))]
    return replace(last, name="date", cells=cells)


def _date_in(parts: DateParts, row: int) -> date:
    year = _whole_number(parts.years.cells[row])
    if year is None or year not in _FULL_YEARS:
        raise _faulty_part(parts.years, row, "a year", "Write all four digits, as in 1985.")
    month = _month_number(parts.months.cells[row])
    if month is None:
        cure = "Write a number from 1 to 12, or an English name such as Jan."
        raise _faulty_part(parts.months, row, "a month", cure)
    if parts.days is None:
        return date(year, month, 1)
    try:
        return date(year, month, _whole_number(parts.days.cells[row]) or 0)
    except (ValueError, OverflowError):
        its_month = f"{_MONTH_NAMES[month - 1].title()} {year}"
        raise _faulty_part(parts.days, row, f"a day of {its_month}", "Correct it.") from None


def _faulty_part(column: Column, row: int, expected: str, cure: str) -> DataError:
    cell = column.cells[row]
    if is_missing(cell):
        problem = f"{column.label!r} is missing. Fill it in on every row."
    else:
        problem = f"{quoted(cell)} in {column.label!r} is not {expected}. {cure}"
    return line_error(column.lines[row], f"{problem} {HOW_TO_SKIP}")


def _whole_number(cell: str) -> int | None:
    digits = cell_key(cell)  # without the .0 that pandas may add
    is_short = len(digits) <= len("2024")
    return int(digits) if is_short and digits.isdecimal() else None


def _month_number(cell: str) -> int | None:
    """9 for `9`, `09`, `Sep`, `Sept.` or `September`."""
    start = cell_key(cell)
    if len(start) >= _SHORTEST_MONTH_NAME:
        for month, name in zip(_MONTHS, _MONTH_NAMES, strict=True):
            if name.startswith(start):
                return month
    number = _whole_number(cell)
    return number if number in _MONTHS else None


def _holds_years(column: Column) -> bool:
    return column.holds_values and are_years(numbers_in(column.cells))


def _holds_months(column: Column) -> bool:
    names_groups = is_group_name(column.name) or is_id_name(column.name)
    return not names_groups and all(map(_month_number, column.cells))


def _is_plainly_months(column: Column) -> bool:
    """Counts and plots can be small numbers too, so numbers must go round a year in order."""
    if not _holds_months(column):
        return False
    if not column.holds_values:
        return True
    months = list(map(_month_number, column.cells))
    return any(months[i : i + len(_MONTHS)] == list(_MONTHS) for i in range(len(months)))
