"""From a file or a DataFrame to one table of named columns."""

import csv
import re
import unicodedata
from dataclasses import dataclass
from datetime import timedelta
from io import StringIO
from pathlib import Path
from typing import Any

from ..errors import DataError
from ..saving import as_typed
from .across import heads_the_columns
from .cells import Row, as_cell, is_time_name, mentions_time
from .layout import Column, check_cell_count, find_table, split_columns
from .text_files import decode, split_rows
from .times import are_years, numbers_in, runs_like_time
from .workbooks import is_workbook, workbook_rows

MAX_MEGABYTES = 10
_SAVED_HEADER = re.compile(r'\ufeff("(?:[^"]|"")++"(?:,"(?:[^"]|"")++")++)\r\n')


@dataclass
class Table:
    columns: list[Column]
    separator: str | None = None  # only a text file has one
    saved: bool = False  # by `to_csv`: the times come first, and nothing need be guessed
    may_guess_time: bool = True


def file_table(
    path: Path,
    sheet: str | int | None,
    separator: str | None,
    encoding: str | None,
    notes: list[str],
) -> Table:
    raw = _read_bytes(path)
    if is_workbook(raw):
        return _table_among(workbook_rows(raw, sheet), None, notes)
    if sheet is not None:
        raise DataError("It is a text file, which has no sheets. Leave out sheet=.")
    if table := _saved_table(raw.decode("utf-8", "replace")):
        return table
    text = unicodedata.normalize("NFC", decode(raw, encoding, notes))
    if not text.strip():
        raise DataError("It is empty. Save your counts to it again.")
    return _table_among(*split_rows(text, separator), notes)


def frame_table(frame: Any) -> Table:
    """The index is listed first, but numbered after the columns. Lines count rows from 1."""
    height, width = frame.shape
    check_cell_count(height * width)
    if not height * width:
        raise DataError("It is empty. Check the step that made it.")
    lines = list(range(1, height + 1))

    def column(position: int, name: Any, values: Any, is_index: bool = False) -> Column:
        words = name if isinstance(name, tuple) else (name,)
        if values.dtype.kind == "m":
            words, values = (*words, "(days)"), values / timedelta(days=1)
        gaps = values.isna().tolist()
        cells = ["" if gap else as_cell(value) for value, gap in zip(values, gaps, strict=True)]
        return Column(position, " ".join(map(as_cell, words)).strip(), lines, cells, is_index)

    index = [
        column(width + level, name or "index", frame.index.get_level_values(level), is_index=True)
        for level, name in enumerate(frame.index.names)
    ]
    names = [None] * width if list(frame.columns) == list(range(width)) else frame.columns
    columns = [column(i, name, frame.iloc[:, i]) for i, name in enumerate(names)]
    # Any other index without a name could be times, or the row numbers that a filter left.
    clear = any(frame.index.names) or list(frame.index) == list(range(height))
    return Table([*index, *columns], may_guess_time=clear)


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
        if path.stat().st_size > MAX_MEGABYTES * 10**6:
            raise DataError(f"It is over the limit of {MAX_MEGABYTES} MB. Keep only the counts.")
        return path.read_bytes()
    except (OSError, RuntimeError) as error:
        raise DataError(
            f"It would not open ({error}). Close it in other programs, or try a copy of it."
        ) from None


def _saved_table(text: str) -> Table | None:
    """The exact form that `to_csv` writes. Its names may look like numbers, times or comments."""
    header = _SAVED_HEADER.match(text)
    if not header or not re.fullmatch(r"(?:[-+.,\deinf]++\r\n)++", body := text[header.end() :]):
        return None
    check_cell_count(body.count(",") + body.count("\n"))
    try:
        names = list(map(as_typed, next(csv.reader(StringIO(header[1])))))
    except csv.Error:
        return None
    rows = [Row(line, cells.split(",")) for line, cells in enumerate(body.split(), start=2)]
    if any(len(row.cells) != len(names) for row in rows):
        return None
    columns = split_columns(Row(1, names), rows, ",")
    times = numbers_in(columns[0].cells)
    if not mentions_time(names[0]) and (times != sorted(times) or any(map(is_time_name, names))):
        return None
    if names[0].casefold() != "date":  # so that the time 200001 is not taken for January 2000
        columns[0].cells = [f"{cell}.0" if cell.isdigit() else cell for cell in columns[0].cells]
    return Table(columns, ",", saved=True)


def _table_among(rows: list[Row], separator: str | None, notes: list[str]) -> Table:
    header, body = find_table(rows, separator, notes)
    if heads_the_columns(body, header):
        header, *body = body
        if not body:
            raise DataError("It has times across the top, but no counts beneath them.")
    names = f"names from line {header.line}" if header else "no names found"
    notes.insert(0, f"Data from lines {body[0].line} to {body[-1].line}; {names}.")
    if header:
        row_names = separator and _lacks_name_for_row_names(header, body, separator)
        header = Row(header.line, [""] * bool(row_names) + list(map(as_typed, header.cells)))
    return Table(split_columns(header, body, separator), separator)


def _lacks_name_for_row_names(header: Row, body: list[Row], separator: str) -> bool:
    """R writes such headers. A forgotten name looks the same, but leaves the times in front."""
    longer = [row for row in body if len(row.cells) == len(header.cells) + 1]
    if 2 * len(longer) <= len(body) or not any(row.cells[-1] for row in longer):
        return False
    for position, name in enumerate(header.cells):
        if is_time_name(name) or name == "t":
            shifted = Column(position, name, [], [row.cells[position + 1] for row in longer])
            unshifted = numbers_in([row.cells[position] for row in longer])
            return runs_like_time(shifted) and not are_years(unshifted)
    return separator != ","
