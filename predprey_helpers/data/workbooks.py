"""From the bytes of an .xlsx, .xls or .ods workbook to rows of cells.

Each format has a library of its own, which is imported only when such a file is read.
"""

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
from .limits import BYTES_PER_MEGABYTE, LETTERS_PER_CELL, MAX_UNPACKED_MEGABYTES, check_cell_count
from .ods_files import checked_copy

_ZIP_SIGNATURE = b"PK\x03\x04"  # .xlsx and .ods files are zip files
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_NOT_COMPUTED = "#NOT-COMPUTED!"  # stands in for a formula whose result was never saved


class Sheet(NamedTuple):
    title: str
    visible: bool
    read_values: Callable[[], Iterable[list[Any]]]  # a function, so that no sheet is read in vain


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((_ZIP_SIGNATURE, _XLS_SIGNATURE))


def workbook_rows(raw: bytes, sheet: str | int | None) -> list[Row]:
    try:
        # The libraries warn about styles and charts, which are not read.
        with warnings.catch_warnings(action="ignore"):
            sheets = _sheets(raw)
            chosen = _sheet_with_data(sheets) if sheet is None else _sheet_asked_for(sheets, sheet)
            rows = list(_rows(chosen))
    except DataError:
        raise
    except Exception as error:  # the libraries report damage through errors of every kind
        raise DataError(
            "It is damaged, has a password, or is not an .xlsx, .xls or .ods workbook. "
            "Open it in your spreadsheet program, and save it as plain .xlsx or as CSV."
        ) from error
    _check_formulas_have_results(rows)
    return rows


def _sheets(raw: bytes) -> list[Sheet]:
    if raw.startswith(_XLS_SIGNATURE):
        return _xls_sheets(raw)
    archive = ZipFile(BytesIO(raw))
    unpacked_size = sum(part.file_size for part in archive.infolist())
    if unpacked_size > MAX_UNPACKED_MEGABYTES * BYTES_PER_MEGABYTE:
        raise DataError(
            f"It unpacks to more than the limit of {MAX_UNPACKED_MEGABYTES} MB. "
            "Copy the counts alone into a new workbook."
        )
    return _ods_sheets(archive) if "content.xml" in archive.namelist() else _xlsx_sheets(raw)


def _sheet_with_data(sheets: list[Sheet]) -> Sheet:
    """If none has data, the first, so that a later step says what it lacks."""
    with_data = [
        sheet
        for sheet in sheets
        if sheet.visible and any(holds_data(row.cells) for row in _rows(sheet))
    ]
    return _only_one(with_data) if with_data else sheets[0]


def _sheet_asked_for(sheets: list[Sheet], choice: str | int) -> Sheet:
    if isinstance(choice, str):
        found = [sheet for sheet in sheets if name_key(sheet.title) == name_key(choice)]
    else:
        found = [sheet for position, sheet in enumerate(sheets) if position == choice]
    if not found:
        titles = listing(repr(sheet.title) for sheet in sheets)
        raise DataError(f"There is no sheet {choice!r}. Choose from {titles}.")
    return _only_one(found)


def _only_one(sheets: list[Sheet]) -> Sheet:
    if len(sheets) > 1:
        titles = [repr(sheet.title) for sheet in sheets]
        raise DataError(
            f"Several sheets hold numbers. Choose from {listing(titles)}, as in sheet={titles[0]}."
        )
    return sheets[0]


def _rows(sheet: Sheet) -> Iterator[Row]:
    cell_count = 0
    for line, values in enumerate(sheet.read_values(), start=1):
        letters = sum(len(value) for value in values if isinstance(value, str))
        cell_count += max(len(values), letters // LETTERS_PER_CELL, 1)
        check_cell_count(cell_count)
        yield Row(line, list(map(as_cell, values)))


def _check_formulas_have_results(rows: list[Row]) -> None:
    for line, cells in rows:
        if _NOT_COMPUTED in cells:
            from openpyxl.utils import get_column_letter

            letter = get_column_letter(cells.index(_NOT_COMPUTED) + 1)
            raise line_error(
                line,
                f"the formula in cell {letter}{line} has no saved result. "
                "Open the workbook in your spreadsheet program, and save it again.",
            )


def _xlsx_sheets(raw: bytes) -> list[Sheet]:
    """openpyxl gives either results or formulas. It takes both to tell a blank from no result."""
    from openpyxl import load_workbook

    all_results = load_workbook(BytesIO(raw), read_only=True, data_only=True).worksheets
    all_formulas = load_workbook(BytesIO(raw), read_only=True, data_only=False).worksheets
    sheets = []
    for results, formulas in zip(all_results, all_formulas, strict=True):
        visible = results.sheet_state == "visible"
        sheets.append(Sheet(results.title, visible, partial(_xlsx_values, results, formulas)))
    return sheets


def _xlsx_values(results: Any, formulas: Any) -> Iterator[list[Any]]:
    from openpyxl.cell.cell import TYPE_FORMULA, TYPE_NULL

    def value(result: Any, formula: Any) -> Any:
        has_no_result = result.value is None and result.data_type == TYPE_NULL
        if formula.data_type == TYPE_FORMULA and has_no_result:
            return _NOT_COMPUTED
        return result.value

    # Some programs record a size that would cut rows off.
    results.reset_dimensions()
    formulas.reset_dimensions()
    for result_row, formula_row in zip(results.iter_rows(), formulas.iter_rows(), strict=True):
        yield list(map(value, result_row, formula_row))


def _xls_sheets(raw: bytes) -> list[Sheet]:
    # Calamine would read #REF! as a blank, and fill in the whole grid before it could be counted.
    import xlrd

    book = xlrd.open_workbook(
        file_contents=_xls_stream(raw), on_demand=True, ragged_rows=True, logfile=StringIO()
    )

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            is_time_of_day = cell.value < 1  # it is stored in days
            return moment.time() if is_time_of_day else moment
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return cell.value

    def values(sheet: Any) -> Iterator[list[Any]]:
        return (list(map(value, row)) for row in sheet.get_rows())

    # xlrd loads a sheet whole, so the cells are counted as each is loaded.
    sheets = []
    cell_count = 0
    for sheet in map(book.sheet_by_index, range(book.nsheets)):
        cell_count += sum(max(sheet.row_len(row), 1) for row in range(sheet.nrows))
        check_cell_count(cell_count)
        visible = sheet.visibility == 0  # 1 is hidden, and 2 is "very hidden"
        sheets.append(Sheet(sheet.name, visible, partial(values, sheet)))
    return sheets


def _xls_stream(raw: bytes) -> bytes:
    """The workbook inside an .xls file, which is stored as chains of sectors.

    In a damaged file a chain can loop, and xlrd would follow it until memory ran out. It has no
    option against that, so a subclass checks each chain first. xlrd itself is left unchanged.
    """
    from xlrd.compdoc import CompDoc

    class LoopCheckingCompDoc(CompDoc):
        def _get_stream(
            self, mem: Any, base: int, chains: Any, size: int, start: int, *rest: Any, **named: Any
        ) -> Any:
            _check_chain_ends(chains, start, sector_count=len(raw) // size)
            return super()._get_stream(mem, base, chains, size, start, *rest, **named)

    container = LoopCheckingCompDoc(raw, logfile=StringIO())
    stream = container.get_named_stream("Workbook") or container.get_named_stream("Book")
    # xlrd would open a container inside this one by itself, without the check.
    if not stream or stream.startswith(_XLS_SIGNATURE):
        raise ValueError("There is no workbook inside.")
    return bytes(stream)


def _check_chain_ends(next_sector: Any, start: int, sector_count: int) -> None:
    """A chain ends at a negative number. One with more links than there are sectors is a loop."""
    sector = start
    for _ in range(sector_count + 1):
        if sector < 0:
            return
        sector = next_sector[sector]
    raise ValueError("A chain of sectors never ends.")


def _ods_sheets(archive: ZipFile) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    file, errors = checked_copy(archive)
    book = CalamineWorkbook.from_filelike(file)

    def values(index: int) -> Iterator[list[Any]]:
        rows = book.get_sheet_by_index(index).to_python(skip_empty_area=False)
        for i, row in enumerate(rows):
            yield [errors[index].get((i, j), value) for j, value in enumerate(row)]

    return [
        Sheet(sheet.name, sheet.visible == SheetVisibleEnum.Visible, partial(values, index))
        for index, sheet in enumerate(book.sheets_metadata)
    ]
