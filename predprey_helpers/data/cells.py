"""What one cell of a data file holds: a number, a date, a mark for "missing", or words."""

import re
from numbers import Number
from typing import Any, NamedTuple
from unicodedata import normalize

from ..errors import DataError


class Row(NamedTuple):
    line: int
    cells: list[str]


class StoredNumber(str):
    """A workbook's own number, whose point is a decimal point in every country."""


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{thousands} '’])\d{{3}}(?:(?P=mark)\d{{3}})*"
    digits = rf"(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[-+]?(?:{digits})(?:[eE][-+]?\d+)?")


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_MISSING = re.compile(
    r"[-–—_.…?]*|[#<]?n[/.]?a\b\D*|nan|null|n[/.]?d\.?|missing|unknown|no data|not counted", re.I
)
MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DAY = r"\d\d?(?:st|nd|rd|th)?"
CLOCK = r"\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[apAP][mM])?(?: ?(?:Z|UTC|[-+]\d\d:?\d\d))?"
DATE = re.compile(
    rf"""(?: (?P<fields> \d{{4}}[-/.]\d\d?[-/.]\d\d? | \d\d?[-/.]\d\d?[-/.](?:\d\d){{1,2}} )
           | \d{{4}}[-/]\d\d? | \d\d?[-/]\d{{4}}
           | (?: {_DAY}[-/.\ ]+{MONTH} | {MONTH}[-/\ ]{_DAY} ) [-/,\ ]+ (?:\d\d){{1,2}}
           | {MONTH}[-/,\ ]+\d{{4}} | \d{{4}}[-/\ ]{MONTH} (?:[-/\ ]{_DAY})?
        ) (?P<clock> [T\ ]{CLOCK.replace(" ", "[ ]")} )?""",
    re.I | re.X,
)
_TIME_WORD = (
    r"(?:time|timestamp|date|datetime|year|yr|month|week|day|hour|minute|generation|step"
    r"|jahr|datum|zeit|tag|ann[ée]e|jour|temps|año|ano|anno|fecha|d[ií]a|tiempo|tempo|jaar|år)s?"
)
_SPECIES_WORD = (
    r"species|spp?\.?|taxon|taxa|organism|animal|variable|art|esp[èe]ce|especie"
    r"|(?:common|latin|scientific)[ _.]?name"
)
_GROUP_WORD = (
    r"site|plot|rep|replicate|set|run|trial|experiment|treatment|series|region|location|station"
    r"|transect|quadrat|area|lake|pond|island|tank|flask|jar|culture|strain|sex|group"
)


def tidy(cell: str) -> str:
    """Plain minus signs and points, and single spaces, with none at either end."""
    return " ".join(cell.replace("−", "-").replace("．", ".").replace("\0", "").split())


def as_cell(value: Any) -> str:
    """A value from a workbook or a DataFrame, as the text that a file would hold."""
    if isinstance(value, Number) and _NUMBER["."].fullmatch(str(value)):
        return StoredNumber(str(value).removesuffix(".0"))
    return "" if value is None else tidy(str(value))


def spelling(cell: str) -> str:
    """What `Heath` and `heath.`, or `-999` and `-999.0`, have in common."""
    return re.sub(r"\.0*$|,00?$", "", normalize("NFKC", cell).casefold()) or cell


def to_number(cell: str, decimal: str) -> float | None:
    """The cell's value when `decimal` is the decimal mark, or None if it then has none."""
    if isinstance(cell, StoredNumber):
        return float(cell)
    if not (match := _NUMBER[decimal].fullmatch(cell)):
        return None
    return float(cell.replace(match["mark"] or " ", "").replace(decimal, "."))


def is_number(cell: str) -> bool:
    return bool(_NUMBER["."].fullmatch(cell) or _NUMBER[","].fullmatch(cell))


def is_value(cell: str) -> bool:
    return is_number(cell) or bool(DATE.fullmatch(cell)) or is_number(cell.rstrip("% "))


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def is_nearly_value(cell: str) -> bool:
    """A value, or what a slip of the finger makes of one: `4o`, `l920`, `~30`."""
    digits, letters = sum(map(str.isdigit, cell)), sum(map(str.isalpha, cell))
    return digits + cell[:1].isdigit() > letters or is_value(cell)


def holds_data(cells: list[str]) -> bool:
    """A time and a count take two values."""
    return sum(map(is_value, cells)) >= 2


def is_time_name(name: str) -> bool:
    """`Year` or `time (days)`."""
    return bool(re.fullmatch(rf"{_TIME_WORD}(?: ?[(\[].*)?", name, re.I))


def mentions_time(name: str) -> bool:
    """`t`, `census year` or `time_h`, but not `kills per day`."""
    words = re.findall(r"[^\W\d_]+|/", re.sub(r"[(\[].*", "", name).lower())
    return words[:1] == ["t"] or (any(map(is_time_name, words)) and not {"per", "/"} & set(words))


def is_species_name(name: str) -> bool:
    return bool(re.fullmatch(rf"(?:{_SPECIES_WORD})(?:[ _.]?(?:name|code|id))?", name, re.I))


def is_group_name(name: str) -> bool:
    """`species`, `Site` or `plot_id`."""
    suffix = r"(?:[ _.]?(?:name|code|id|no\.?|number))?"
    return bool(re.fullmatch(rf"(?:{_SPECIES_WORD}|{_GROUP_WORD}){suffix}", name, re.I))


def quoted(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:57] + "...")


def line_error(line: int, message: str) -> DataError:
    return DataError(f"On line {line}, {message}")
