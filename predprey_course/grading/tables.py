"""Tables of people, in and out. Every cell is text, so that an id keeps its leading zeros."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from predprey_helpers.data.text_files import decode
from predprey_helpers.errors import DataError

MOST_MEGABYTES = 20


def heading_key(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.casefold())


class Row:
    """`row["First name"]` ignores capitals and spaces, and is empty if there is no such column."""

    def __init__(self, line: int, headings: list[str], cells: list[str]) -> None:
        pairs = zip(map(heading_key, headings), cells, strict=False)
        self.line, self.cells = line, dict(reversed([*pairs]))

    def __getitem__(self, heading: str) -> str:
        return self.cells.get(heading_key(heading), "")


def read_table(path: Path, expected: Sequence[str]) -> tuple[list[str], list[Row]]:
    """The headings, on the first line that has an `expected` one, and the rows below them.

    A single column with no heading is given the heading "id".
    """
    try:
        if path.stat().st_size > MOST_MEGABYTES * 10**6:
            raise DataError(f"It is larger than {MOST_MEGABYTES} MB.")
        raw = path.read_bytes()
        readings = [_workbook(raw)] if raw.startswith(b"PK\x03\x04") else _delimited(raw)
    except OSError as error:
        raise DataError(f"{path} cannot be read: {error.strerror}.") from None
    except (DataError, csv.Error) as error:
        raise DataError(f"{path.name} cannot be read. {error}") from None

    keys = {*map(heading_key, expected)}

    def known(cells: list[str]) -> int:
        return sum(heading_key(cell) in keys for cell in cells)

    def merit(table: list[list[str]]) -> tuple[int, int]:
        return max(((known(cells), len(cells)) for cells in table[:20]), default=(0, 0))

    tidied = ([" ".join(cell.split()) for cell in cells] for cells in max(readings, key=merit))
    lines = [(line, cells) for line, cells in enumerate(tidied, start=1) if any(cells)]
    lines = [(line, cells) for line, cells in lines if known(cells) or cells[0][:1] != "#"]
    top = next((i for i, (_, cells) in enumerate(lines[:20]) if known(cells)), None)
    if top is None and any(any(cells[1:]) or " " in cells[0] for _, cells in lines):
        raise DataError(f'{path.name} has no heading that is known. Head the column of ids "id".')
    headings, body = (["id"], lines) if top is None else (lines[top][1], lines[top + 1 :])
    for line, cells in body:
        if any(cells[len(headings) :]):
            raise DataError(f"{path.name}, line {line} has more cells than there are headings.")
    return headings, [Row(line, headings, cells) for line, cells in body if cells != headings]


def _delimited(raw: bytes) -> list[list[list[str]]]:
    text = re.sub(r"\Asep=.", "", decode(raw, None, []))
    return [
        [*csv.reader(io.StringIO(text, newline=None), delimiter=mark, skipinitialspace=True)]
        for mark in ",;\t|"
    ]


def _workbook(raw: bytes) -> list[list[str]]:
    from openpyxl import load_workbook

    def text(cell: Any) -> str:
        if isinstance(cell.value, int | float) and cell.value == int(cell.value):
            zeros = re.fullmatch("0+", cell.number_format)  # as Excel shows 12345 as 0012345
            return str(int(cell.value)).zfill(len(zeros[0]) if zeros else 0)
        return "" if cell.value is None else str(cell.value)

    try:
        page = load_workbook(io.BytesIO(raw), read_only=True, data_only=True).worksheets[0]
        page.reset_dimensions()
        return [[*map(text, row)] for row in page.iter_rows()]
    except Exception:  # openpyxl reports damage through errors of every kind
        raise DataError("It is damaged, or is not an Excel workbook. Save it as CSV.") from None


def as_csv(rows: Iterable[Sequence[Any]]) -> str:
    """Text that a spreadsheet would run as a formula is marked as text, with an apostrophe."""

    def inert(cell: Any) -> Any:
        return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+@-].", cell, re.S) else cell

    text = io.StringIO()
    csv.writer(text).writerows([*map(inert, row)] for row in rows)
    return text.getvalue()
