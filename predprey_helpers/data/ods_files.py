"""An .ods file, made safe to hand to calamine.

A few bytes can ask for one cell to be repeated billions of times. Calamine would try, and running
out of memory there ends Python itself. So the repeats are added up first.
"""

from io import BytesIO
from xml.parsers.expat import ParserCreate
from zipfile import ZipFile

from .layout import LETTERS_PER_CELL, check_cell_count

_CELLS = ("table:table-cell", "table:covered-table-cell")
_BLANKS_PER_CELL = 5  # formatting leaves long runs of blanks, which cost less


def surveyed(archive: ZipFile) -> tuple[BytesIO, list[dict[tuple[int, int], str]]]:
    """A copy of just what was checked, and each sheet's errors, which calamine reads as blanks."""
    survey = _Survey()
    parser = ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = survey.start, survey.end
    parser.CharacterDataHandler = survey.add_text
    parser.Parse(archive.read("content.xml"), True)
    copy = BytesIO()
    with ZipFile(copy, "w") as checked:
        for name in "mimetype", "META-INF/manifest.xml", "content.xml":
            checked.writestr(name, archive.read(name))
    copy.seek(0)
    return copy, survey.errors


class _Survey:
    def __init__(self) -> None:
        self.errors: list[dict[tuple[int, int], str]] = []
        self.cost = 0.0  # in cells, for all sheets together
        self.row = self.column = self.height = self.width = 0
        self.rows = self.columns = self.letters = self.blanks = 0
        self.text = ""
        self.cell: dict[str, str] = {}

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        def repeats(name: str) -> int:
            return max(int(attributes.get(name, 1)), 1)

        if tag == "table:table":
            self.errors.append({})
            self.row = self.height = self.width = 0
        elif tag == "table:table-row":
            self.rows, self.column, self.blanks = repeats("table:number-rows-repeated"), 0, 0
        elif tag in _CELLS:
            self.cell, self.columns = attributes, repeats("table:number-columns-repeated")
            self.text, self.letters = "", sum(map(len, attributes.values()))
            self._spend(self.blanks / _BLANKS_PER_CELL)  # only a row's last run is never built
        elif tag == "text:s":
            self.letters += repeats("text:c")

    def add_text(self, text: str) -> None:
        self.text, self.letters = text, self.letters + len(text)

    def end(self, tag: str) -> None:
        if tag == "table:table-row":
            self.row += self.rows
        elif tag in _CELLS:
            filled = any(name.startswith(("office:", "table:formula")) for name in self.cell)
            if filled:
                self._fill()
            self.blanks = 0 if filled else self.columns
            self.column += self.columns

    def _fill(self) -> None:
        before = self.height * self.width
        self.height = self.row + self.rows
        self.width = max(self.width, self.column + self.columns)
        long_text = self.rows * self.columns * (self.letters // LETTERS_PER_CELL)
        self._spend(self.height * self.width - before + long_text)
        if self.cell.get("calcext:value-type") == "error":
            for row in range(self.row, self.height):
                for column in range(self.column, self.column + self.columns):
                    self.errors[-1][row, column] = self.text

    def _spend(self, cells: float) -> None:
        self.cost += cells
        check_cell_count(self.cost)
