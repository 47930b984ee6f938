"""From a file of any kind to one table of named columns."""

import unicodedata
from dataclasses import replace
from pathlib import Path

from ..errors import DataError
from ..saving import as_typed
from .across import starts_with_times_across
from .alignment import split_columns
from .cells import Row, holds_data, numbers_in
from .choices import is_several
from .columns import Column, Table
from .given_times import gives_times, with_missing_rows
from .headings import is_time_name
from .layout import find_table
from .limits import BYTES_PER_MEGABYTE, MAX_MEGABYTES
from .request import Request
from .saved_files import saved_table
from .separators import split_rows, split_untimed_rows
from .text_files import decode
from .times import are_years, runs_like_time
from .workbooks import is_workbook, workbook_rows


def file_table(
    path: Path,
    sheet: str | int | None,
    separator: str | None,
    encoding: str | None,
    request: Request,
    notes: list[str],
) -> Table:
    """The kind of file is told from its content, since its ending is often wrong."""
    raw = _read_bytes(path)
    if is_workbook(raw):
        rows = workbook_rows(raw, sheet)
        if _are_untimed(rows, request):
            return _untimed_table_among(rows, None, request, notes)
        return _table_among(rows, None, notes)
    if sheet is not None:
        raise DataError("It is a text file, which has no sheets. Leave out sheet=.")
    saved = saved_table(raw)
    if saved is not None:
        return replace(saved, times_are_given=gives_times(request.time, len(saved.columns)))
    text = unicodedata.normalize("NFC", decode(raw, encoding, notes))
    if not text.strip():
        raise DataError("It is empty. Save your counts to it again.")
    rows, found = split_rows(text, separator)
    if _are_untimed(rows, request):
        rows, found = split_untimed_rows(text, separator, request.decimal)
        return _untimed_table_among(rows, found, request, notes)
    return _table_among(rows, found, notes)


def _read_bytes(path: Path) -> bytes:
    try:
        path = path.expanduser()
        if path.is_dir():
            raise DataError("It is a folder. Add the name of the file inside it.")
        if not path.is_file():
            raise DataError(
                "There is no such file. Check the spelling and the ending, and put the file "
                "in the same folder as your notebook, or give its full path."
            )
        if path.stat().st_size > MAX_MEGABYTES * BYTES_PER_MEGABYTE:
            raise DataError(f"It is over the limit of {MAX_MEGABYTES} MB. Keep only the counts.")
        return path.read_bytes()
    except (OSError, RuntimeError) as error:  # RuntimeError is for a ~ that names no home
        raise DataError(
            f"It would not open ({error}). Close it in other programs, or try a copy of it."
        ) from None


def _are_untimed(rows: list[Row], request: Request) -> bool:
    if not is_several(request.time):
        return False
    widths = (len(row.cells) for row in rows if holds_data(row.cells))
    return gives_times(request.time, column_count=max(widths, default=1))


def _untimed_table_among(
    rows: list[Row], separator: str | None, request: Request, notes: list[str]
) -> Table:
    header, body = find_table(rows, separator, notes, times_are_given=True)
    body = with_missing_rows(rows, header, body, len(request.time), notes)
    return replace(_table_of(header, body, separator, notes), times_are_given=True)


def _table_among(rows: list[Row], separator: str | None, notes: list[str]) -> Table:
    header, body = find_table(rows, separator, notes, times_are_given=False)
    if starts_with_times_across(body, header):
        header, *body = body
        if not body:
            raise DataError("It has times across the top, but no counts beneath them.")
    return _table_of(header, body, separator, notes)


def _table_of(
    header: Row | None, body: list[Row], separator: str | None, notes: list[str]
) -> Table:
    # This note goes first, as it is the one that a user most needs to check.
    names = f"names from line {header.line}" if header else "no names found"
    notes.insert(0, f"Data from lines {body[0].line} to {body[-1].line}; {names}.")
    if header:
        header = Row(header.line, _column_names(header, body, separator))
    return Table(split_columns(header, body, separator), separator)


def _column_names(header: Row, body: list[Row], separator: str | None) -> list[str]:
    names = list(map(as_typed, header.cells))
    if separator and _has_unnamed_row_names(header, body, separator):
        return ["", *names]
    return names


def _has_unnamed_row_names(header: Row, body: list[Row], separator: str) -> bool:
    """Whether each row starts with a name that has no heading, as in the files that R writes.

    A header that has lost its last name is also one cell short. The place of the times tells which.
    """
    longer = [row for row in body if len(row.cells) == len(header.cells) + 1]
    if len(longer) <= len(body) / 2:
        return False
    if not any(row.cells[-1] for row in longer):
        return False  # the rows only end in a separator
    for position, name in enumerate(header.cells):
        if is_time_name(name) or name == "t":
            beneath = [row.cells[position] for row in longer]
            to_the_right = Column(position, name, [], [row.cells[position + 1] for row in longer])
            return runs_like_time(to_the_right) and not are_years(numbers_in(beneath))
    return separator != ","  # R's write.csv does give the row names a heading, an empty one
