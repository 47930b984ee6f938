"""What one cell of a data file holds: a number, a date, a mark for "missing", or words.

A "value" is a number or a date.
"""

import re
from functools import lru_cache
from itertools import islice
from numbers import Number
from typing import Any, NamedTuple
from unicodedata import normalize

from ..errors import DataError

MAX_QUOTED_LENGTH = 60  # enough to find a cell by, without burying the message
CELLS_REMEMBERED = 1024  # a large table says NULL or 0 again and again, and need be judged but once


class Row(NamedTuple):
    line: int  # in the file, counted from 1
    cells: list[str]


class StoredNumber(str):
    """A workbook's own number, whose point is a decimal point in every country."""


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    """A number with this decimal mark. Its group `mark` is whatever separates the thousands."""
    in_thousands = rf"[1-9]\d{{0,2}}(?P<mark>[{thousands} '’])\d{{3}}(?:(?P=mark)\d{{3}})*"
    whole_part_first = rf"(?:{in_thousands}|\d+)(?:[{decimal}]\d*)?"  # 47, 47.2 or 1 070.5
    fraction_only = rf"[{decimal}]\d+"  # .5
    exponent = r"[eE][-+]?\d+"
    return re.compile(rf"[-+]?(?:{whole_part_first}|{fraction_only})(?:{exponent})?")


# By decimal mark.
_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
# A final point, or decimals that are only zeros. Three zeros after a comma may be a thousand.
_EMPTY_DECIMALS = re.compile(r"\.0*$|,00?$")
_MISSING = re.compile(
    r"""  [-–—_.…?]*            # a blank, dashes, dots or question marks
        | [#<]?n[/.]?a\b\D*     # NA, #N/A, <NA>, or n.a. with a reason after it
        | n[/.]?d\.?            # nd, for "no data"
        | nan | null | missing | unknown | no[ ]data | not[ ]counted
    """,
    re.IGNORECASE | re.VERBOSE,
)

MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DAY = r"\d\d?(?:st|nd|rd|th)?"
_YEAR = r"(?:\d\d){1,2}"
_SECONDS = r":\d\d(?:\.\d+)?"
_TIME_ZONE = r"(?:Z|UTC|[-+]\d\d:?\d\d)"
# 9:30, 09:30:15.5, 9:30 pm or 09:30+01:00
TIME_OF_DAY = rf"\d\d?:\d\d(?:{_SECONDS})?(?:[ ]?[apAP][mM])?(?:[ ]?{_TIME_ZONE})?"
DATE = re.compile(
    rf"""(?: (?P<three_numbers>
                 \d{{4}} [-/.] \d\d? [-/.] \d\d?            # 2024-01-31
               | \d\d? [-/.] \d\d? [-/.] {_YEAR} )          # 31/01/2024 or 1/31/24
           | \d{{4}} [-/] \d\d?                             # 2024-01
           | \d\d? [-/] \d{{4}}                             # 01/2024
           | {_DAY} [-/. ]+ {MONTH} [-/, ]+ {_YEAR}         # 31st Jan 2024
           | {MONTH} [-/ ] {_DAY} [-/, ]+ {_YEAR}           # January 31, 2024
           | {MONTH} [-/, ]+ \d{{4}}                        # Jan 2024
           | \d{{4}} [-/ ] {MONTH} (?: [-/ ] {_DAY} )?      # 2024-Jan or 2024-Jan-31
         )
         (?P<time_of_day> [T ] {TIME_OF_DAY} )?
    """,
    re.IGNORECASE | re.VERBOSE,
)


def tidy(cell: str) -> str:
    """Plain minus signs and points, and single spaces, with none at either end."""
    plain = cell.replace("−", "-").replace("．", ".").replace("\0", "")
    return " ".join(plain.split())


def as_cell(value: Any) -> str:
    """A value from a workbook or a DataFrame, as the text that a file would hold."""
    if isinstance(value, Number) and _NUMBER["."].fullmatch(str(value)):
        return StoredNumber(str(value).removesuffix(".0"))
    return "" if value is None else tidy(str(value))


def cell_at(cells: list[str], position: int) -> str:
    """A row is blank past its end."""
    return cells[position] if position < len(cells) else ""


def cell_key(cell: str) -> str:
    """What two spellings have in common, such as `Heath` and `heath.`, or `-999` and `-999.0`."""
    folded = normalize("NFKC", cell).casefold()
    return _EMPTY_DECIMALS.sub("", folded) or cell


def to_number(cell: str, decimal: str) -> float | None:
    """The cell's number when `decimal` is the decimal mark, or None if it then has none."""
    if isinstance(cell, StoredNumber):
        return float(cell)
    match = _NUMBER[decimal].fullmatch(cell)
    if not match:
        return None
    digits = cell.replace(match["mark"], "") if match["mark"] else cell
    return float(digits.replace(decimal, "."))


def numbers_in(cells: list[str]) -> list[float]:
    """A rough reading, for judging a column before the file's decimal mark is known."""
    readings = (to_number(cell, "," if "," in cell else ".") for cell in cells)
    return [reading for reading in readings if reading is not None]


def is_number(cell: str) -> bool:
    return bool(_NUMBER["."].fullmatch(cell) or _NUMBER[","].fullmatch(cell))


def is_date(cell: str) -> bool:
    return bool(DATE.fullmatch(cell))


@lru_cache(CELLS_REMEMBERED)
def is_value(cell: str) -> bool:
    return is_number(cell) or is_date(cell) or is_number(cell.rstrip("% "))


@lru_cache(CELLS_REMEMBERED)
def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def is_nearly_value(cell: str) -> bool:
    """A value, or what a typo makes of one: `4o`, `l920`, `~30`."""
    digits = sum(map(str.isdigit, cell))
    letters = sum(map(str.isalpha, cell))
    # The first character breaks a tie: `4o` is a mistyped number, but `t1` is a name.
    mostly_digits = digits > letters or (digits == letters and cell[:1].isdigit())
    return mostly_digits or is_value(cell)


def holds_data(cells: list[str], min_values: int = 2) -> bool:
    """Whether a row has enough values. Two is the least that a time and a count take."""
    first_few = list(islice(filter(is_value, cells), min_values))
    return len(first_few) == min_values


def quoted(text: str) -> str:
    if len(text) > MAX_QUOTED_LENGTH:
        text = text[: MAX_QUOTED_LENGTH - len("...")] + "..."
    return repr(text)


def line_error(line: int, message: str) -> DataError:
    return DataError(f"On line {line}, {message}")
