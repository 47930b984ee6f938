"""From the bytes of an .xlsx, .xls or .ods workbook to rows of cells."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from io import BytesIO, StringIO
from typing import Any, NamedTuple
from zipfile import ZipFile

from ..display import listing
from ..errors import DataError
from .cells import Row, as_cell, holds_data, line_error
from .counts import name_key
from .layout import LETTERS_PER_CELL, check_cell_count
from .ods_files import surveyed

MAX_UNPACKED_MEGABYTES = 50
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NOT_COMPUTED = "#NOT-COMPUTED!"


class Sheet(NamedTuple):
    title: str
    visible: bool
    values: Callable[[], Iterable[list[Any]]]


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((_ZIP, _OLD_EXCEL))


def workbook_rows(raw: bytes, sheet: str | int | None) -> list[Row]:
    try:
        # The libraries warn about styles and charts, which are not read.
        with warnings.catch_warnings(action="ignore"):
            rows = list(_rows(_chosen(_sheets(raw), sheet)))
    except DataError:
        raise
    except Exception as error:  # the libraries report damage through errors of every kind
        raise DataError(
            "It is damaged, has a password, or is not an .xlsx, .xls or .ods workbook. "
            "Open it in your spreadsheet program, and save it as plain .xlsx or as CSV."
        ) from error
    for line, cells in rows:
        if _NOT_COMPUTED in cells:
            from openpyxl.utils import get_column_letter

            letter = get_column_letter(cells.index(_NOT_COMPUTED) + 1)
            raise line_error(
                line,
                f"the formula in cell {letter}{line} has no saved result. "
                "Open the workbook in your spreadsheet program, and save it again.",
            )
    return rows


def _sheets(raw: bytes) -> list[Sheet]:
    if raw.startswith(_OLD_EXCEL):
        return _xls_sheets(raw)
    archive = ZipFile(BytesIO(raw))
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_MEGABYTES * 10**6:
        raise DataError(
            f"It unpacks to more than the limit of {MAX_UNPACKED_MEGABYTES} MB. "
            "Copy the counts alone into a new workbook."
        )
    return _ods_sheets(archive) if "content.xml" in archive.namelist() else _xlsx_sheets(raw)


def _chosen(sheets: list[Sheet], sheet: str | int | None) -> Sheet:
    if sheet is None:
        chosen = [
            page
            for page in sheets
            if page.visible and any(holds_data(row.cells) for row in _rows(page))
        ] or sheets[:1]
    else:
        wanted = name_key(sheet) if isinstance(sheet, str) else sheet
        chosen = [page for i, page in enumerate(sheets) if wanted in (i, name_key(page.title))]
    if len(chosen) != 1:
        titles = [repr(page.title) for page in chosen or sheets]
        problem = "Several sheets hold numbers" if chosen else f"There is no sheet {sheet!r}"
        example = f", as in sheet={titles[0]}" if chosen else ""
        raise DataError(f"{problem}. Choose from {listing(titles)}{example}.")
    return chosen[0]


def _rows(sheet: Sheet) -> Iterator[Row]:
    seen = 0
    for line, values in enumerate(sheet.values(), start=1):
        letters = sum(len(value) for value in values if isinstance(value, str))
        seen += max(len(values), letters // LETTERS_PER_CELL, 1)
        check_cell_count(seen)
        yield Row(line, list(map(as_cell, values)))


def _xlsx_sheets(raw: bytes) -> list[Sheet]:
    from openpyxl import load_workbook

    def value(result: Any, source: Any) -> Any:
        unsaved = source.data_type == "f" and result.value is None and result.data_type == "n"
        return _NOT_COMPUTED if unsaved else result.value

    def values(*pages: Any) -> Iterator[list[Any]]:
        for page in pages:
            page.reset_dimensions()  # some programs record a size that would cut rows off
        for results, sources in zip(*(page.iter_rows() for page in pages), strict=True):
            yield list(map(value, results, sources))

    computed, typed = (
        load_workbook(BytesIO(raw), read_only=True, data_only=only).worksheets
        for only in (True, False)
    )
    return [
        Sheet(page.title, page.sheet_state == "visible", partial(values, page, formulas))
        for page, formulas in zip(computed, typed, strict=True)
    ]


def _xls_sheets(raw: bytes) -> list[Sheet]:
    # Calamine would read #REF! as a blank, and fill in the whole grid before it could be counted.
    import xlrd

    book = xlrd.open_workbook(
        file_contents=_xls_stream(raw), on_demand=True, ragged_rows=True, logfile=StringIO()
    )

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def values(page: Any) -> Iterator[list[Any]]:
        return (list(map(value, row)) for row in page.get_rows())

    sheets, seen = [], 0
    for page in map(book.sheet_by_index, range(book.nsheets)):
        seen += sum(page.row_len(row) or 1 for row in range(page.nrows))
        check_cell_count(seen)
        sheets.append(Sheet(page.name, not page.visibility, partial(values, page)))
    return sheets


def _xls_stream(raw: bytes) -> bytes:
    """The workbook inside an .xls file, which is stored as chains of sectors."""
    from xlrd.compdoc import CompDoc

    class Container(CompDoc):
        def _get_stream(
            self, mem: Any, base: int, chains: Any, step: int, start: int, *rest: Any, **named: Any
        ) -> Any:
            # In a damaged file a chain can loop, and xlrd would follow it until memory ran out.
            sector = start
            for _ in range(len(raw) // step + 1):
                if sector < 0:
                    return super()._get_stream(mem, base, chains, step, start, *rest, **named)
                sector = chains[sector]
            raise ValueError("A chain of sectors never ends.")

    container = Container(raw, logfile=StringIO())
    stream = container.get_named_stream("Workbook") or container.get_named_stream("Book")
    if not stream or stream.startswith(_OLD_EXCEL):
        raise ValueError("There is no workbook inside.")
    return bytes(stream)


def _ods_sheets(archive: ZipFile) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    file, errors = surveyed(archive)
    book = CalamineWorkbook.from_filelike(file)

    def values(index: int) -> Iterator[list[Any]]:
        for i, row in enumerate(book.get_sheet_by_index(index).to_python(skip_empty_area=False)):
            yield [errors[index].get((i, j), value) for j, value in enumerate(row)]

    return [
        Sheet(page.name, page.visible == SheetVisibleEnum.Visible, partial(values, index))
        for index, page in enumerate(book.sheets_metadata)
    ]
