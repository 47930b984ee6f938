"""Read a bulk download, zipped or unpacked, into memory, and refuse one that is unsafe."""

import stat
import zipfile
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from predprey_helpers.errors import DataError

from .hand_ins import files_in, is_litter

# A download is held in memory whole, and a small zip can unpack to any size.
MOST_MEGABYTES = 1000
MOST_FILES = 10_000

# Two facts of the zip format.
NAME_IS_UTF8 = 0x800  # a bit of a member's `flag_bits`
UNIX_MODE_SHIFT = 16  # the Unix file mode is the upper half of `external_attr`


def read_download(download: Path) -> dict[str, bytes]:
    """Every file, by its path. Nothing is unpacked to disk under a path that the zip gives."""
    if not download.exists():
        raise DataError(f"There is no {download}.")
    files = _read_folder(download) if download.is_dir() else _read_zip(download)
    if not files:
        raise DataError(f"{download.name} holds no files.")
    return files


def _read_folder(download: Path) -> dict[str, bytes]:
    _check_size(download, [path.lstat().st_size for path in download.rglob("*")])
    return files_in(download)


def _read_zip(download: Path) -> dict[str, bytes]:
    files = {}
    try:
        with zipfile.ZipFile(download) as archive:
            _check_size(download, [member.file_size for member in archive.infolist()])
            for member in archive.infolist():
                _check_stays_inside(download, member)
                name = _name_of(member)
                if not member.is_dir() and not is_litter(name):
                    files[name] = _content_of(member, archive)
    except (zipfile.BadZipFile, UnicodeError):
        raise DataError(
            f"{download.name} is not a zip, or is cut short. Download it again."
        ) from None
    return files


def _name_of(member: zipfile.ZipInfo) -> str:
    name = PureWindowsPath(member.filename).as_posix()  # it knows both kinds of slash
    if not member.flag_bits & NAME_IS_UTF8:  # zipfile has read it as cp437, but it seldom is
        with suppress(UnicodeError):
            return name.encode("cp437").decode("utf-8")
    return name


def _content_of(member: zipfile.ZipInfo, archive: zipfile.ZipFile) -> bytes:
    try:
        return archive.read(member)
    except Exception:  # damage of any kind makes this one hand-in unreadable, and spares the rest
        return b""


def _check_stays_inside(download: Path, member: zipfile.ZipInfo) -> None:
    path = PureWindowsPath(member.filename)
    is_link = stat.S_ISLNK(member.external_attr >> UNIX_MODE_SHIFT)
    if is_link or path.anchor or ".." in path.parts:
        raise DataError(
            f"{download.name} was refused, and nothing was filed: {member.filename!r} is a "
            "link, or a path that leaves its folder. Download it again."
        )


def _check_size(download: Path, sizes: list[int]) -> None:
    megabytes = sum(sizes) / 10**6
    if megabytes > MOST_MEGABYTES or len(sizes) > MOST_FILES:
        raise DataError(
            f"{download.name} was refused, and nothing was filed: it holds {len(sizes):,} files "
            f"and {megabytes:,.0f} MB, and the limits are {MOST_FILES:,} files and "
            f"{MOST_MEGABYTES:,} MB. Take out what is not a hand-in, or grade it in batches."
        )
