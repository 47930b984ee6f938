"""From the bytes of a text file to its text, in whatever encoding it was saved."""

import codecs
import re

from ..errors import DataError

# The marks of UTF-32 come first, because one of them begins with a mark of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BYTE_ORDER_MARK = "\ufeff"
_DOS_END_OF_FILE = "\x1a"
_UNDECODABLE = "\ufffd"
_DOCUMENT_STARTS = ("{\\rtf", "%PDF")
_CONTROL_CHARACTER = re.compile("[\x01-\x08]")  # in any binary file, and in no text
_NON_LATIN_WORD = re.compile(rb"[\x80-\xff]{3}")  # three bytes in a row that are not ASCII
_WESTERN_ACCENT = re.compile("[à-ü\xa0]")  # or a no-break space


def decode(raw: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text. If `encoding` is None it is worked out, and a guess is added to `notes`."""
    encoding = encoding or _unicode_encoding(raw)
    if not encoding:
        encoding = _legacy_encoding(raw)
        notes.append(f"Read as {encoding} text. If a name looks garbled, set encoding=.")
    try:
        text = raw.decode(encoding).lstrip(_BYTE_ORDER_MARK).rstrip(_DOS_END_OF_FILE)
    except (LookupError, UnicodeError):
        raise DataError(
            f"It cannot be read as {encoding!r} text. Save it again as CSV UTF-8, "
            "and leave out encoding=."
        ) from None
    if text.startswith(_DOCUMENT_STARTS) or _CONTROL_CHARACTER.search(text):
        raise DataError("It is neither plain text nor a workbook. Save it as CSV or as .xlsx.")
    return text


def _unicode_encoding(raw: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if raw.startswith(mark):
            return encoding
    # In UTF-16, every digit has a zero byte after it or before it.
    if _is_mostly_zeros(raw[1::2]):
        return "utf-16-le"
    if _is_mostly_zeros(raw[::2]):
        return "utf-16-be"
    try:
        raw.decode("utf-8")
    except UnicodeError:
        return None
    return "utf-8"


def _is_mostly_zeros(raw: bytes) -> bool:
    return raw.count(0) > len(raw) / 2


def _legacy_encoding(raw: bytes) -> str:
    """A guess at the code page of a file that is not Unicode."""
    # A few scattered accents are too little for a detector, and nearly always Western.
    if _NON_LATIN_WORD.search(raw):
        from charset_normalizer import from_bytes

        guess = from_bytes(raw).best()
        if guess:
            return guess.encoding
    as_windows = raw.decode("cp1252", "replace")
    as_mac = raw.decode("mac_roman", "replace")
    if _UNDECODABLE in as_windows:
        return "mac_roman"
    has_mac_line_ends = b"\n" not in raw
    if has_mac_line_ends and _count_accents(as_mac) > _count_accents(as_windows):
        return "mac_roman"
    return "cp1252"


def _count_accents(text: str) -> int:
    return len(_WESTERN_ACCENT.findall(text))
