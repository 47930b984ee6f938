"""From the bytes of a text file to rows of cells."""

import codecs
import csv
import re
from collections.abc import Iterator
from statistics import mode

from ..errors import DataError
from .cells import CLOCK, Row, holds_data, is_value, line_error, tidy

SEPARATORS = ("\t", ";", "|", ",", " ")
_SAMPLE_LINES = 300
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# A unit in brackets stays with its name, and a time of day with its date.
_SPACED_CELL = re.compile(rf'"([^"]*)"|((?i:date time)\b|\S+(?: \([^()]*\)| \[[^][]*\]| {CLOCK})?)')


def decode(raw: bytes, encoding: str | None, notes: list[str]) -> str:
    encoding = encoding or _unicode_encoding(raw)
    if not encoding:
        encoding = _older_encoding(raw)
        notes.append(f"Read as {encoding} text. If a name looks garbled, set encoding=.")
    try:
        text = raw.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
    except (LookupError, UnicodeError):
        raise DataError(
            f"It cannot be read as {encoding!r} text. Save it again as CSV UTF-8, "
            "and leave out encoding=."
        ) from None
    if text.startswith(("{\\rtf", "%PDF")) or re.search("[\x01-\x08]", text):
        raise DataError("It is neither plain text nor a workbook. Save it as CSV or as .xlsx.")
    return text


def _unicode_encoding(raw: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if raw.startswith(mark):
            return encoding
    # In UTF-16, every digit comes with a zero byte.
    for encoding, half in ("utf-16-le", raw[1::2]), ("utf-16-be", raw[::2]):
        if half.count(0) > len(half) / 2:
            return encoding
    try:
        raw.decode("utf-8")
    except UnicodeError:
        return None
    return "utf-8"


def _older_encoding(raw: bytes) -> str:
    # A few scattered accents are too little for a detector, and nearly always Western.
    if re.search(rb"[\x80-\xff]{3}", raw):
        from charset_normalizer import from_bytes

        if guess := from_bytes(raw).best():
            return guess.encoding
    windows, mac = (raw.decode(encoding, "replace") for encoding in ("cp1252", "mac_roman"))
    accents = re.compile("[à-ü\xa0]")
    from_old_mac = b"\n" not in raw and len(accents.findall(mac)) > len(accents.findall(windows))
    return "mac_roman" if from_old_mac or "\ufffd" in windows else "cp1252"


def split_rows(text: str, separator: str | None) -> tuple[list[Row], str]:
    """The rows, and the separator that divides them into cells."""
    lines = re.split(r"\r\n|\r|\n", text)
    separator = separator or _find_separator(lines)
    rows = _split_at_spaces(lines) if separator == " " else _split_at(separator, lines)
    return list(rows), separator


def _find_separator(lines: list[str]) -> str:
    """Judge by the numbers that come out. `csv.Sniffer` is misled by titles and decimal commas."""
    lines = [line[:2000] for line in lines if re.search(r"\d", line)]
    sample = lines[:: len(lines) // _SAMPLE_LINES + 1]
    found = {
        separator: [cells for line in sample if holds_data(cells := _cells(line, separator))]
        for separator in SEPARATORS
    }
    # These three are never part of a number, so a fair showing is proof enough.
    for separator in "\t;|":
        if 2 * len(found[separator]) >= max(1, *map(len, found.values())):
            return separator

    def digits_explained(separator: str) -> int:
        values = "".join(cell for cells in found[separator] for cell in cells if is_value(cell))
        return sum(map(str.isdigit, values))

    return max(", ", key=digits_explained)


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [tidy(in_quotes or bare) for in_quotes, bare in _SPACED_CELL.findall(line)]
    return list(map(tidy, next(csv.reader([line], delimiter=separator, skipinitialspace=True))))


def _split_at_spaces(lines: list[str]) -> Iterator[Row]:
    # A no-break space groups thousands; it does not end a cell.
    lines = [re.sub(r"(?<=\d)[\xa0\u202f\u2009](?=\d{3}\b)", "'", line) for line in lines]
    rows = [_cells(line, " ") for line in lines]
    width = mode([len(cells) for cells in rows if holds_data(cells)] or [0])
    for number, (line, cells) in enumerate(zip(lines, rows, strict=True), start=1):
        # Where columns are lined up with wide gaps, a name may hold single spaces.
        aligned = list(map(tidy, re.split(r"\s{2,}|\t", line.strip())))
        yield Row(number, aligned if len(cells) > len(aligned) == width else cells)


def _split_at(separator: str, lines: list[str]) -> Iterator[Row]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    number = 1
    unclosed = 'a quotation mark (") opens and runs on over the rows below. Close it or remove it.'
    try:
        for cells in reader:
            swallowed = (line for cell in cells for line in cell.split("\n")[1:])
            if any(_resembles_row(line.split(separator)) for line in swallowed):
                raise line_error(number, unclosed)
            yield Row(number, list(map(tidy, cells)))
            number = reader.line_num + 1
    except csv.Error:
        limit = f"a cell is longer than the limit of {csv.field_size_limit():,} characters."
        raise line_error(number, f'{limit} Look for an unclosed quotation mark (").') from None


def _resembles_row(parts: list[str]) -> bool:
    return len(parts) > 1 and any(is_value(tidy(part)) for part in parts)
