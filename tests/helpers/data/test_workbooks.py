from datetime import date
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pytest
import xlwt
from numpy.testing import assert_array_equal
from openpyxl import Workbook

from predprey_helpers.data.reader import read_counts
from predprey_helpers.errors import DataError

TABLE = [["year", "hare", "lynx"], [1900, 1.234, 4], [1901, 47], [1902, "70", "#N/A"]]


@pytest.fixture
def saved(tmp_path):
    def save(**sheets):
        book = Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            page = book.create_sheet(title)
            for row in rows:
                page.append(row)
        book.save(tmp_path / "counts.xlsx")
        return tmp_path / "counts.xlsx"

    return save


def test_the_one_sheet_with_numbers_is_found(saved):
    pelts = [["Pelts"], [], *([None, *row] for row in TABLE), [], ["From the ledgers"]]
    counts = read_counts(saved(About=[["Read me"]], Pelts=pelts))
    assert_array_equal(counts.t, [1900, 1901, 1902])
    assert_array_equal(counts["hare"], [1.234, 47, 70])
    assert_array_equal(counts["lynx"], [4, np.nan, np.nan])


def test_several_sheets_need_a_choice(saved):
    path = saved(North=TABLE, South=[["t", "vole"], [0, 5], [1, 6]])
    with pytest.raises(DataError, match="'North' and 'South', as in sheet="):
        read_counts(path)
    with pytest.raises(DataError, match="no sheet 'East'"):
        read_counts(path, sheet="East")
    assert read_counts(path, sheet="south").names == read_counts(path, sheet=1).names == ("vole",)


def test_the_decimal_mark_applies_only_to_text(saved):
    path = saved(Data=[["t", "hare"], [0, 1.234], [1, "2,5"]])
    assert_array_equal(read_counts(path)["hare"], [1.234, 2.5])


def test_dates(saved):
    path = saved(Data=[["when", "hare"], [date(2021, 1, 2), 5], [date(2021, 2, 1), 6]])
    assert_array_equal(read_counts(path).t, [0, 30])


@pytest.mark.parametrize(
    ("cell", "message"),
    [("=B2*2", "B5 has no saved result"), (True, "'True'"), (date(2021, 5, 4), "2021-05-04")],
)
def test_cells_that_are_not_counts(saved, cell, message):
    with pytest.raises(DataError, match=f"line 5.*{message}"):
        read_counts(saved(Data=[*TABLE, [1903, cell, 2]]))


def test_limit_on_the_unpacked_size(saved):
    path = saved(Data=TABLE)
    with ZipFile(path, "a", ZIP_DEFLATED) as archive:
        archive.writestr("padding.xml", bytes(50_000_000))
    with pytest.raises(DataError, match="limit of 50 MB"):
        read_counts(path)


def xls(rows):
    book = xlwt.Workbook()
    page = book.add_sheet("Pelts")
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            if value == "#REF!":
                page.row(i).set_cell_error(j, value)
            else:
                style = "yyyy-mm-dd" if isinstance(value, date) else "General"
                page.write(i, j, value, xlwt.easyxf(num_format_str=style))
    book.save(file := BytesIO())
    return file.getvalue()


def ods_cell(value, repeats=1):
    if value is None:
        kind = ""
    elif isinstance(value, date):
        kind = f'office:value-type="date" office:date-value="{value}"'
    elif value == "#REF!":
        kind = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    elif isinstance(value, str):
        kind = 'office:value-type="string"'
    else:
        kind = f'office:value-type="float" office:value="{value}"'
    text = "" if value is None else f"<text:p>{value}</text:p>"
    repeated = f'table:number-columns-repeated="{repeats}"'
    return f"<table:table-cell {repeated} {kind}>{text}</table:table-cell>"


def ods_row(cells, repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'


def ods(rows, more=""):
    table = "".join(ods_row("".join(map(ods_cell, row))) for row in rows) + more
    with ZipFile(file := BytesIO(), "w", ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            "<office:document-content><office:body><office:spreadsheet>"
            f'<table:table table:name="Pelts">{table}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


@pytest.mark.parametrize("written", [xls, ods])
def test_other_formats_read_like_xlsx(read, written):
    counts = read(written([["Pelts"], [], *TABLE]), sheet="pelts")
    assert_array_equal(counts.t, [1900, 1901, 1902])
    assert_array_equal(counts["hare"], [1.234, 47, 70])
    assert_array_equal(counts["lynx"], [4, np.nan, np.nan])
    dated = [["when", "site", "n"], [date(2021, 1, 2), 1, 5], [date(2021, 2, 1), 1, 6]]
    counts = read(written(dated), by="site")
    assert (counts.names, counts.t.tolist()) == (("1",), [0, 30])
    with pytest.raises(DataError, match="line 5, '#REF!'"):
        read(written([*TABLE, [1903, "#REF!", 2]]))
    with pytest.raises(DataError, match="damaged"):
        read(written(TABLE)[:400])


def test_an_xls_file_whose_sectors_loop_is_damaged(read):
    raw = bytearray(xls(TABLE))
    directory, chains = (int.from_bytes(raw[at : at + 4], "little") for at in (48, 76))
    link = 512 * (chains + 1) + 4 * directory
    raw[link : link + 4] = raw[48:52]
    with pytest.raises(DataError, match="damaged") as refusal:
        read(bytes(raw))
    assert "never ends" in str(refusal.value.__cause__)


def test_the_blank_rest_of_an_ods_sheet_is_free(read):
    assert len(read(ods(TABLE, ods_row(ods_cell(None, 16384), 1048570)))) == 3


BOMBS = {
    "numbers": ods_row(ods_cell(1, 9000), 9000),
    "far corner": ods_row(ods_cell(None), 9000) + ods_row(ods_cell(None, 9000) + ods_cell(1)),
    "blanks": ods_row(ods_cell(None, 16000) + ods_cell(None)) * 5000,
    "long text": ods_row(ods_cell("a" * 100_000, 1000), 1000),
    "spaces": ods_row(ods_cell('<text:s text:c="2000000000"/>')),
}


@pytest.mark.parametrize("kind", BOMBS)
def test_repeats_in_an_ods_file_count_toward_the_limit(read, kind):
    with pytest.raises(DataError, match="limit of 2,000,000 cells"):
        read(ods(TABLE, BOMBS[kind]))


def test_long_text_counts_toward_the_limit_each_time_it_is_used(read):
    with pytest.raises(DataError, match="limit of 2,000,000 cells"):
        read(xls([["a" * 30_000] * 200] * 17))


def test_limits_of_other_formats(read):
    with pytest.raises(DataError, match="limit of 50 MB"):
        read(ods(TABLE, " " * 50_000_000))
    book = xlwt.Workbook()
    page = book.add_sheet("Wide")
    for row in range(8000):
        page.write(row, 255, 1)
    book.save(file := BytesIO())
    with pytest.raises(DataError, match="limit of 2,000,000 cells"):
        read(file.getvalue())
