"""Where the table lies among a file's rows: titles, then a header, the data, and notes.

The rows that plainly hold data show what a typical row looks like. Every other row is judged
against that, so that a row with a typo stays in the table, and is reported by a later step.
"""

import re
from collections import Counter
from statistics import mode

from ..display import listing
from ..errors import DataError
from .cells import Row, cell_at, holds_data, is_missing, is_nearly_value, is_value
from .columns import HOW_TO_GIVE_TIMES, HOW_TO_LAY_OUT
from .headings import is_time_name, mentions_time
from .limits import check_cell_count

MAX_SYMBOL_LENGTH = 2  # `kg` could be a unit, but `N` or `x1` could as well be a name

# The start of a comment: #, // or %. A spreadsheet's #N/A, #REF! or #NAME? is not one.
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]$)|//|% ")
# The start of a row that sums up the data.
_SUMMARY = re.compile(
    r"""  (grand[ ])? (totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|sd|se|n) \b
        | \D+ [:=]      # a setting, such as "Temperature: 20"
    """,
    re.IGNORECASE | re.VERBOSE,
)
_LEADING_WORD = re.compile(r"[^\W\d_]{3}")  # too many letters for a typo
# A cell in a row of units.
_UNIT = re.compile(
    rf"""  [(\[] .*                                              # (days)
         | (in[ ])? (unit|count|number|individual|thousand) s?
         | \w{{0,{MAX_SYMBOL_LENGTH}}}                           # kg, or a blank
         | .+ / .+                                               # cells/ml
         | %
    """,
    re.IGNORECASE | re.VERBOSE,
)
# Divided at its spaces, a title looks like a header, except for words such as these.
_TITLE_WORDS = {"and", "at", "by", "for", "from", "in", "of", "the", "to", "vs"}


def find_table(
    rows: list[Row], separator: str | None, notes: list[str], times_are_given: bool
) -> tuple[Row | None, list[Row]]:
    """The header, if there is one, and the rows of data. A workbook has no separator."""
    rows = [row for row in rows if not all(map(is_missing, row.cells))]
    check_cell_count(len(rows) * max((len(row.cells) for row in rows), default=0))
    comments = [row for row in rows if _is_comment(row)]
    plain = [row for row in rows if not _is_comment(row)]
    min_values = 1 if times_are_given else 2
    with_data = [row for row in plain if holds_data(row.cells, min_values)]
    if not with_data and times_are_given:
        raise DataError("No row holds a count as a plain number. Write one count on each line.")
    if not with_data:
        raise DataError(
            "No row holds both a time and a count, as plain numbers or dates in separate cells. "
            f"{HOW_TO_LAY_OUT} {HOW_TO_GIVE_TIMES}"
        )
    typical = _TypicalRow(with_data, spaced=separator == " ")

    first_data = next(filter(typical.fits_exactly, with_data), with_data[0])
    header = _choose_header([row for row in rows if row.line < first_data.line], typical)
    if header:
        # Files that were pasted together repeat their header.
        plain = [row for row in plain if row.line > header.line and row.cells != header.cells]

    def resembles_data(i: int) -> bool:
        return plain[i] is first_data or typical.fits_roughly(plain[i])

    # Anything between the first and last rows that resemble data must be data, or be reported.
    first = next(filter(resembles_data, range(len(plain))))
    last = next(filter(resembles_data, reversed(range(len(plain)))))
    body = plain[first : last + 1]

    hidden = [comment.line for comment in comments if _hides_data(comment, typical, min_values)]
    if hidden:
        notes.append(f"Left out, as comments: the numbers on line {listing(hidden)}.")
    return header, body


class _TypicalRow:
    """How wide a row of data is, and which of its cells hold values."""

    def __init__(self, rows: list[Row], spaced: bool) -> None:
        self.spaced = spaced  # whether spaces divide the cells, as they also do a sentence
        # In a tie the last rows win, since titles come first.
        self.width = mode(len(row.cells) for row in reversed(rows))
        values = Counter(i for row in rows for i, cell in enumerate(row.cells) if is_value(cell))
        gaps = Counter(i for row in rows for i, cell in enumerate(row.cells) if is_missing(cell))
        # Half of the rows must have a value there. A missing one counts as half a value.
        usual = [i for i in sorted(values) if values[i] + gaps[i] / 2 >= len(rows) / 2]
        self._value_positions = [i for i in usual if i < self.width] or sorted(values)

    def value_cells(self, row: Row) -> list[str]:
        """What this row has where the typical row has values."""
        return [cell_at(row.cells, i) for i in self._value_positions]

    def names_all_counts(self, header: Row) -> bool:
        """The first column of values may go without a name, as the times often do."""
        return all(self.value_cells(header)[1:])

    def fits_exactly(self, row: Row) -> bool:
        return all(is_value(cell) or is_missing(cell) for cell in self.value_cells(row))

    def fits_roughly(self, row: Row) -> bool:
        """Whether a row is meant as data, though it may have a typo or the wrong separators."""
        cells = self.value_cells(row)
        label = next(filter(None, row.cells))
        if _SUMMARY.match(label) and not is_nearly_value(cells[0]):
            return False
        if self.width == 1 and _LEADING_WORD.match(label):
            return False  # a title such as `Lynx 1821-1934`, though it is mostly digits
        filled = [cell for cell in cells if not is_missing(cell)]
        if any(map(is_time_name, filled)):
            return False

        is_sentence = self.spaced and len(row.cells) > self.width + 1
        if is_sentence:
            filled = row.cells  # judge it by all its words, since it may well start with a year
        elif filled and is_nearly_value(filled[0]):
            return True
        half_are_values = bool(filled) and sum(map(is_nearly_value, filled)) >= len(filled) / 2
        return half_are_values or is_nearly_value("".join(row.cells))


def _choose_header(above: list[Row], typical: _TypicalRow) -> Row | None:
    """The header among the rows above the data. As a rule it is the last that could be one."""
    candidates = [row for row in above if not _is_comment(row) and _could_be_header(row, typical)]
    candidates = candidates or _headers_in_comments(above, typical)
    if not candidates:
        return None
    if len(candidates) > 1 and _holds_units(candidates[-1]):
        candidates.pop()
    # A header may take two rows. Prefer the one that names both the times and the counts.
    for row in reversed(candidates[-2:]):
        if any(map(mentions_time, row.cells)) and typical.names_all_counts(row):
            return row
    return candidates[-1]


def _headers_in_comments(above: list[Row], typical: _TypicalRow) -> list[Row]:
    """NumPy writes its header as a comment. Most comments are not headers, so more is asked."""
    rows = [_uncommented(row, typical.spaced) for row in above if _is_comment(row)]
    return [
        row
        for row in rows
        if len(row.cells) == typical.width
        and _could_be_header(row, typical)
        and any(map(mentions_time, row.cells))
    ]


def _could_be_header(row: Row, typical: _TypicalRow) -> bool:
    if typical.fits_roughly(row):
        return False
    names = list(filter(None, row.cells))
    has_several = len(names) > 1
    names_the_times = has_several and any(map(is_time_name, names))
    # Each test allows a header to be one name short, as it is above R's row names.
    if not typical.spaced:
        one_short = has_several and len(names) == typical.width - 1
        return names_the_times or one_short or typical.names_all_counts(row)
    if _TITLE_WORDS & set(names):
        return False
    if names_the_times:
        return is_time_name(names[0]) or len(names) <= typical.width
    return has_several and len(row.cells) in (typical.width, typical.width - 1)


def _holds_units(row: Row) -> bool:
    """Whether a row such as `days, cells/ml, cells/ml` gives units, and not names."""
    units = row.cells[1:] if is_time_name(row.cells[0]) else row.cells
    if len(units) > 1 and len(set(units)) == 1:
        return True  # names would differ
    only_symbols = all(len(unit) <= MAX_SYMBOL_LENGTH for unit in units)
    return all(map(_UNIT.fullmatch, units)) and not only_symbols


def _is_comment(row: Row) -> bool:
    return bool(_COMMENT.match(row.cells[0]))


def _uncommented(comment: Row, spaced: bool) -> Row:
    first, *rest = comment.cells
    first = first.lstrip("#/% ")
    if spaced and not first:
        return Row(comment.line, rest)  # the mark was a cell of its own
    return Row(comment.line, [first, *rest])


def _hides_data(comment: Row, typical: _TypicalRow, min_values: int) -> bool:
    row = _uncommented(comment, typical.spaced)
    return holds_data(row.cells, min_values) and typical.fits_exactly(row)
