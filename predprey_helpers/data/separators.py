"""From text to rows of cells: find what separates the cells, and divide each line at it."""

import csv
import re
from collections.abc import Iterator
from statistics import mode

from .cells import TIME_OF_DAY, Row, holds_data, is_number, is_value, line_error, tidy, to_number

_NEVER_IN_NUMBERS = ("\t", ";", "|")
_ALSO_IN_NUMBERS = (",", " ")  # as in 47,2 and 1 070. A space stands for any run of white space
SEPARATORS = _NEVER_IN_NUMBERS + _ALSO_IN_NUMBERS

# Every separator is tried on a sample, so that a large file is not divided five times over.
SAMPLE_LINES = 300
SAMPLE_LINE_LENGTH = 2000
MIN_LONE_COUNTS = 2  # a single line with one number could have lost its separator

_LINE_END = re.compile(r"\r\n|\r|\n")
_DIGIT = re.compile(r"\d")
_WIDE_GAP = re.compile(r"\s{2,}|\t")
_SPACE_IN_THOUSANDS = re.compile(r"(?<=\d)[\xa0\u202f\u2009](?=\d{3}\b)")  # no-break or thin
# One cell of a line that is divided by spaces.
_SPACED_CELL = re.compile(
    rf"""  "(?P<in_quotes> [^"]* )"
         | (?P<bare>
               (?i: date[ ]time )\b             # one name, though it has a space
             | \S+ (?: [ ] \( [^()]* \)         # a unit in brackets stays with its name,
                     | [ ] \[ [^][]* \]
                     | [ ] {TIME_OF_DAY} )?     # and a time of day with its date
           )
    """,
    re.VERBOSE,
)


def split_rows(text: str, separator: str | None) -> tuple[list[Row], str]:
    """The rows, and the separator that divides them into cells."""
    lines = _LINE_END.split(text)
    separator = separator or _find_separator(lines)
    rows = _split_at_spaces(lines) if separator == " " else _split_at(separator, lines)
    return list(rows), separator


def split_untimed_rows(
    text: str, separator: str | None, decimal: str | None
) -> tuple[list[Row], str]:
    """The same for a file with no times, in which a line such as `47,2` may be a single count."""
    rows, found = split_rows(text, separator)
    if separator or found not in _ALSO_IN_NUMBERS:
        return rows, found
    numeric = [row for row in rows if row.cells and all(map(is_value, row.cells))]
    divided = [row for row in numeric if len(row.cells) > 1]
    rejoined = [found.join(row.cells) for row in divided]
    if not numeric or not all(map(is_number, rejoined)):
        return rows, found

    has_lone_counts = not divided or len(numeric) - len(divided) >= MIN_LONE_COUNTS
    fits_decimal = decimal and all(to_number(line, decimal) is not None for line in rejoined)
    if has_lone_counts or fits_decimal:
        return split_rows(text, _NEVER_IN_NUMBERS[0])
    has_other_divided_rows = sum(len(row.cells) > 1 for row in rows) > len(divided)
    if found == "," and not has_other_divided_rows:
        mark = "," if to_number(rejoined[0], ".") is None else "."
        raise line_error(
            divided[0].line,
            f'{rejoined[0]!r} can be read in two ways. Add separator="," if it is several counts, '
            f'or decimal="{mark}" if it means {to_number(rejoined[0], mark):g}.',
        )
    return rows, found


def _find_separator(lines: list[str]) -> str:
    """Judge by the numbers that come out. `csv.Sniffer` is misled by titles and decimal commas."""
    with_digits = [line[:SAMPLE_LINE_LENGTH] for line in lines if _DIGIT.search(line)]
    stride = len(with_digits) // SAMPLE_LINES + 1
    sample = with_digits[::stride]
    data_rows = {separator: _data_rows(sample, separator) for separator in SEPARATORS}

    # These cannot turn up by chance, so it is enough that one does half as well as the best.
    best = max(map(len, data_rows.values()))
    for separator in _NEVER_IN_NUMBERS:
        if data_rows[separator] and len(data_rows[separator]) >= best / 2:
            return separator
    return max(_ALSO_IN_NUMBERS, key=lambda separator: _digits_in_values(data_rows[separator]))


def _data_rows(lines: list[str], separator: str) -> list[list[str]]:
    rows = (_cells(line, separator) for line in lines)
    return list(filter(holds_data, rows))


def _digits_in_values(rows: list[list[str]]) -> int:
    values = "".join(cell for cells in rows for cell in cells if is_value(cell))
    return sum(map(str.isdigit, values))


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [tidy(in_quotes or bare) for in_quotes, bare in _SPACED_CELL.findall(line)]
    reader = csv.reader([line], delimiter=separator, skipinitialspace=True)
    return list(map(tidy, next(reader)))


def _split_at_spaces(lines: list[str]) -> Iterator[Row]:
    # An apostrophe groups thousands just as well, and does not end the cell.
    lines = [_SPACE_IN_THOUSANDS.sub("'", line) for line in lines]
    rows = [_cells(line, " ") for line in lines]
    width = mode([len(cells) for cells in rows if holds_data(cells)] or [0])
    for number, (line, cells) in enumerate(zip(lines, rows, strict=True), start=1):
        # Where columns are lined up with wide gaps, a name may hold single spaces.
        at_wide_gaps = list(map(tidy, _WIDE_GAP.split(line.strip())))
        if len(cells) > width and len(at_wide_gaps) == width:
            yield Row(number, at_wide_gaps)
        else:
            yield Row(number, cells)


def _split_at(separator: str, lines: list[str]) -> Iterator[Row]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            takes_several_lines = reader.line_num > number
            if takes_several_lines and _has_swallowed_rows(cells, separator):
                raise line_error(
                    number,
                    'a quotation mark (") opens and runs on over the rows below. '
                    "Close it or remove it.",
                )
            yield Row(number, list(map(tidy, cells)))
            number = reader.line_num + 1  # a cell in quotes may take several lines
    except csv.Error:
        raise line_error(
            number,
            f"a cell is longer than the limit of {csv.field_size_limit():,} characters. "
            'Look for an unclosed quotation mark (").',
        ) from None


def _has_swallowed_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell in quotes runs on over lines that look like rows of data."""
    later_lines = (line for cell in cells for line in cell.split("\n")[1:])
    for line in later_lines:
        parts = line.split(separator)
        if len(parts) > 1 and any(is_value(tidy(part)) for part in parts):
            return True
    return False
