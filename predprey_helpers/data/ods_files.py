"""An .ods file, made safe to hand to calamine.

A few bytes can ask for one cell to be repeated billions of times. Calamine would try, and running
out of memory there ends Python itself. So the repeats are added up first. The same pass collects
the cells that hold an error, such as #REF!, which calamine would read as blanks.
"""

from dataclasses import dataclass, field
from io import BytesIO
from itertools import product
from xml.parsers.expat import ParserCreate
from zipfile import ZipFile

from .limits import LETTERS_PER_CELL, check_cell_count

BLANKS_PER_CELL = 5  # formatting leaves long runs of blanks, which take less memory than values

_NEEDED_PARTS = ("mimetype", "META-INF/manifest.xml", "content.xml")
_SHEET_TAG = "table:table"
_ROW_TAG = "table:table-row"
_CELL_TAGS = ("table:table-cell", "table:covered-table-cell")
_SPACES_TAG = "text:s"

Errors = dict[tuple[int, int], str]  # by row and column


def checked_copy(archive: ZipFile) -> tuple[BytesIO, list[Errors]]:
    """A copy of just what was checked, and each sheet's errors."""
    counter = _CellCounter()
    parser = ParserCreate()
    parser.StartElementHandler = counter.start_tag
    parser.EndElementHandler = counter.end_tag
    parser.CharacterDataHandler = counter.add_text
    parser.Parse(archive.read("content.xml"), True)

    copy = BytesIO()
    with ZipFile(copy, "w") as checked:
        for name in _NEEDED_PARTS:
            checked.writestr(name, archive.read(name))
    copy.seek(0)
    return copy, [sheet.errors for sheet in counter.sheets]


@dataclass
class _Sheet:
    """The grid that calamine will build, which reaches to the last cell that is not blank."""

    height: int = 0
    width: int = 0
    errors: Errors = field(default_factory=dict)


@dataclass
class _Cell:
    attributes: dict[str, str]
    repeats: int  # across the row
    letters: int
    text: str = ""

    @property
    def is_blank(self) -> bool:
        return not any(name.startswith(("office:", "table:formula")) for name in self.attributes)

    @property
    def is_error(self) -> bool:
        return self.attributes.get("calcext:value-type") == "error"


class _CellCounter:
    """Follows the XML tag by tag, and raises `DataError` once all the sheets pass the limit."""

    def __init__(self) -> None:
        self.sheets: list[_Sheet] = []
        self._total = 0.0
        # Where the parser is.
        self._row = 0
        self._row_repeats = 0
        self._column = 0
        self._cell = _Cell({}, repeats=0, letters=0)

        # A run of blanks is built only if another cell follows it in its row.
        self._pending_blanks = 0

    def start_tag(self, tag: str, attributes: dict[str, str]) -> None:
        def repeats(name: str) -> int:
            return max(int(attributes.get(name, 1)), 1)

        if tag == _SHEET_TAG:
            self.sheets.append(_Sheet())
            self._row = 0
        elif tag == _ROW_TAG:
            self._row_repeats = repeats("table:number-rows-repeated")
            self._column = 0
            self._pending_blanks = 0
        elif tag in _CELL_TAGS:
            letters = sum(map(len, attributes.values()))
            self._cell = _Cell(attributes, repeats("table:number-columns-repeated"), letters)
            self._count(self._pending_blanks / BLANKS_PER_CELL)
        elif tag == _SPACES_TAG:
            self._cell.letters += repeats("text:c")

    def add_text(self, text: str) -> None:
        self._cell.text = text
        self._cell.letters += len(text)

    def end_tag(self, tag: str) -> None:
        if tag == _ROW_TAG:
            self._row += self._row_repeats
        elif tag in _CELL_TAGS:
            if self._cell.is_blank:
                self._pending_blanks = self._cell.repeats
            else:
                self._pending_blanks = 0
                self._place(self._cell, self.sheets[-1])
            self._column += self._cell.repeats

    def _place(self, cell: _Cell, sheet: _Sheet) -> None:
        """Grow the sheet to hold every copy of a cell, and count what that adds."""
        area_before = sheet.height * sheet.width
        end_column = self._column + cell.repeats
        sheet.height = self._row + self._row_repeats
        sheet.width = max(sheet.width, end_column)
        long_text = self._row_repeats * cell.repeats * (cell.letters // LETTERS_PER_CELL)
        self._count(sheet.height * sheet.width - area_before + long_text)
        if cell.is_error:
            for place in product(range(self._row, sheet.height), range(self._column, end_column)):
                sheet.errors[place] = cell.text

    def _count(self, cells: float) -> None:
        self._total += cells
        check_cell_count(self._total)
