"""Files in the exact form that `to_csv` writes, which are read without guessing.

Guessing could misread them, because a name may look like a number, a time or a comment.
"""

import csv
import re
from dataclasses import replace
from io import StringIO

from ..saving import as_typed
from .alignment import split_columns
from .cells import Row, numbers_in
from .columns import Column, Table
from .headings import is_time_name, mentions_time
from .limits import check_cell_count

# `++` is a `+` that never backtracks, so a large file of another form is rejected at once.
_QUOTED_NAME = r'"(?:[^"]|"")++"'
# A byte-order mark, and two or more names in quotes.
_HEADER = re.compile(rf"\ufeff(?P<names>{_QUOTED_NAME}(?:,{_QUOTED_NAME})++)\r\n")
# Lines of nothing but commas and numbers, such as -1.5e+20 or inf.
_BODY = re.compile(r"(?:[-+.,\deinf]++\r\n)++")


def saved_table(raw: bytes) -> Table | None:
    """The table in a file that `to_csv` wrote. None for any other file."""
    text = raw.decode("utf-8", "replace")
    header = _HEADER.match(text)
    if not header:
        return None
    body = text[header.end() :]
    if not _BODY.fullmatch(body):
        return None
    check_cell_count(body.count(",") + body.count("\n"))
    try:
        names = list(map(as_typed, next(csv.reader(StringIO(header["names"])))))
    except csv.Error:
        return None
    rows = [Row(line, cells.split(",")) for line, cells in enumerate(body.split(), start=2)]
    if any(len(row.cells) != len(names) for row in rows):
        return None
    times, *others = split_columns(Row(1, names), rows, ",")
    if not _starts_with_times(names, times):
        return None
    return Table([_as_plain_numbers(times), *others], ",", saved=True)


def _starts_with_times(names: list[str], first: Column) -> bool:
    """Another program may write the same form, with the times in any column."""
    if mentions_time(names[0]):
        return True
    numbers = numbers_in(first.cells)
    return numbers == sorted(numbers) and not any(map(is_time_name, names))


def _as_plain_numbers(times: Column) -> Column:
    """Add decimal points, so that the time 200001 is not taken for January 2000."""
    if times.name.casefold() == "date":
        return times
    return replace(times, cells=[f"{cell}.0" if cell.isdigit() else cell for cell in times.cells])
