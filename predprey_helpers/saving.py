"""Write files without destroying anyone's work: whole or not at all, and tables as CSV."""

import csv
import math
import re
import stat
from collections.abc import Iterable, Sequence
from contextlib import suppress
from hashlib import sha256
from io import StringIO
from os import PathLike
from pathlib import Path
from uuid import uuid4

from .errors import DataError

# The start of a cell that a spreadsheet would run as a formula: a sign, or its full-width form.
# Apostrophes are part of the pattern, so that a name which starts with one also comes back whole.
FORMULA_START = re.compile(r"['\s]*[-=+@＝＋－＠]")
# A CSV file under one of these endings would not open, and might replace a workbook or a lesson.
NOT_CSV_SUFFIXES = (".xlsx", ".xls", ".ods", ".ipynb", ".py")


def write_atomically(path: Path, content: bytes) -> None:
    """Write all of `content` to `path`, or leave `path` as it was.

    The bytes go into a draft beside the file, which then takes its place in one step. So a full
    disk or an interruption never leaves half a file. Missing folders are made. A file that is
    replaced keeps its permissions, except that its owner may write to it: even a read-only file
    is replaced, and a caller that must respect one checks first.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid4().hex}.part")
    try:
        draft.write_bytes(content)
        if path.is_file() and not path.is_symlink():
            permissions = stat.S_IMODE(path.stat().st_mode)
            draft.chmod(permissions | stat.S_IWUSR)
            if not permissions & stat.S_IWUSR:  # Windows refuses to replace a read-only file
                path.chmod(permissions | stat.S_IWUSR)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def as_text(name: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running a name as a formula."""
    return f"'{name}" if FORMULA_START.match(name) else name


def as_typed(name: str) -> str:
    """Undo `as_text`."""
    return name.removeprefix("'") if FORMULA_START.match(name) else name


def write_csv(
    path: str | PathLike[str],
    names: Sequence[str],
    columns: Sequence[Iterable[float]],
    overwrite: bool,
) -> None:
    """Write quoted names above bare numbers, with every digit kept and NaN left blank."""
    if not isinstance(path, str | PathLike):
        raise DataError('Give the name of a file, in quotes: to_csv("results.csv").')
    content = _csv_content(names, columns)
    try:
        _save(Path(path).expanduser().resolve(), content, overwrite)
    except DataError as error:
        raise DataError(f"Cannot save {str(path)!r}. {error}") from None
    except (OSError, RuntimeError, ValueError) as error:
        raise DataError(
            f"Cannot save {str(path)!r} ({getattr(error, 'strerror', error)}). "
            "Close the file in other programs, or choose another name or folder."
        ) from None


def _csv_content(names: Sequence[str], columns: Sequence[Iterable[float]]) -> bytes:
    text = StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerow(map(as_text, names))
    csv.writer(text).writerows(map(_digits, row) for row in zip(*columns, strict=True))
    return text.getvalue().encode("utf-8-sig")  # without a byte order mark, Excel garbles accents


def _digits(value: float) -> str:
    return "" if math.isnan(value) else repr(float(value)).removesuffix(".0")


def _save(path: Path, content: bytes, overwrite: bool) -> None:
    """Write the file, and beside it a hidden receipt that holds the file's fingerprint.

    The receipt tells a file that `to_csv` wrote, and nobody has changed, from someone's own.
    """
    _check_destination(path)
    receipt = path.with_name(f".{path.name}.saved")
    if path.exists() and not overwrite:
        old_content = path.read_bytes()
        if old_content == content:
            return
        if old_content and not _vouches_for(receipt, old_content):
            raise DataError(
                "That file already exists, and to_csv did not write it, or it has been changed "
                "since. Choose another name, or add overwrite=True to replace it for good."
            )
    if path.exists():
        path.open("ab").close()  # raises if the file is read-only, which is the owner's choice
    write_atomically(path, content)
    with suppress(OSError):  # without a receipt, the next save merely asks
        write_atomically(receipt, _fingerprint(content))


def _check_destination(path: Path) -> None:
    if path.exists() and not path.is_file():
        raise DataError("It is a folder. Add a name for the file.")
    if not path.parent.is_dir():
        raise DataError("Its folder does not exist. Make the folder, or give a file name alone.")
    if path.suffix.lower() in NOT_CSV_SUFFIXES:
        raise DataError("This writes plain text. End the name with .csv.")


def _vouches_for(receipt: Path, content: bytes) -> bool:
    return receipt.is_file() and receipt.read_bytes() == _fingerprint(content)


def _fingerprint(content: bytes) -> bytes:
    return sha256(content.replace(b"\r\n", b"\n")).hexdigest().encode()  # git changes line ends
