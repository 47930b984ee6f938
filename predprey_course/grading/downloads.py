"""File a bulk download from Canvas or Moodle, or a plain folder of hand-ins, by student."""

import re
import shutil
import stat
import zipfile
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

from predprey_helpers.errors import DataError

from .course import Course, write_whole
from .grading import EXCHANGE_FILES, files_in, fingerprint
from .hand_ins import is_litter
from .roster import ID_HEADINGS, Roster
from .tables import read_table

MOST_MEGABYTES, MOST_FILES = 1000, 10_000
_CANVAS = re.compile(
    r"(?P<name>.*?)(?P<late>_LATE|_late)?_(?P<user>\d+)_(?:\d+_|(?=text|link))(.+)"
)
_MOODLE = re.compile(r"(?:.*/)?([^/]*)_(\d+)_assignsubmission_[a-z]+[_/]*(.+)")


@dataclass
class Match:
    """Whose a file is, what the student called it, and what its name says for the way back."""

    student: str
    filename: str
    details: dict[str, Any]


class Unmatched(Exception):
    """The message says why no one student can be named."""


def read_worksheet(course: Course, name: str, path: Path) -> None:
    """Moodle numbers students afresh for each assignment. Its worksheet says who is who."""
    roster, participants = Roster(course), {}
    for row in read_table(path, ["Identifier", *ID_HEADINGS])[1]:
        if number := re.search(r"\d+", row["Identifier"]):
            ids = (roster.with_id(row[heading]) for heading in ID_HEADINGS if row[heading])
            participants[number[0]] = {
                "student": roster.having("email", row["Email address"])
                or next(filter(None, ids), ""),
                "late": bool(re.search(r"\blate\b", row["Status"])),
                "modified": row["Last modified (grade)"],
            }
    if not participants:
        raise DataError(f"{path.name} is not a grading worksheet: it has no column Identifier.")
    course.remember(f"{name}/worksheet", participants)


def file_download(course: Course, name: str, download: Path) -> None:
    """Copy each student's files to `submitted`, unless the same ones were filed before.

    So a file that the instructor has repaired there stays, until the student hands in again.
    """
    roster, worksheet = Roster(course), course.recall(f"{name}/worksheet")
    record, found, unmatched = course.recall(f"{name}/download"), dict[str, Any](), {}
    for path, content in _read(download).items():
        try:
            match = _match(path, roster, worksheet)
            found.setdefault(match.student, []).append((path, match, content))
        except Unmatched as reason:
            unmatched[path] = str(reason)
    record["unmatched"] = unmatched
    students = record.setdefault("students", {})
    for student, entries in found.items():
        if len({match.details.get("account") for _, match, _ in entries}) > 1:
            doubt = f"is from one of several people who could be {student}"
            unmatched |= {path: doubt for path, _, _ in entries}
            continue
        files: dict[str, bytes] = {}
        for _, match, content in entries:
            files[_safe_name(match.filename, taken=[*files, *EXCHANGE_FILES])] = content
        folder, filed = course.folder("submitted", name, student), fingerprint(files)
        if not folder.exists() or students.get(student, {}).get("files") != filed:
            _replace(folder, files, course.root / "replaced" / student / name)
        _, main, _ = max(entries, key=lambda entry: entry[0].endswith(".ipynb"))
        students[student] = students.get(student, {}) | main.details | {"files": filed}
        course.remember(f"{name}/download", record)
    course.remember(f"{name}/download", record)


def _safe_name(filename: str, taken: list[str]) -> str:
    plain = re.sub(r"[^\w .()+-]", "_", filename).encode()[-120:].decode(errors="ignore")
    plain = plain.strip(". ") or "file"
    return f"{len(taken)} {plain}" if plain.lower() in map(str.lower, taken) else plain


def _replace(folder: Path, files: dict[str, bytes], attic: Path) -> None:
    if folder.exists() and files_in(folder) != files:
        attic.mkdir(parents=True, exist_ok=True)
        shutil.move(folder, next(attic / str(n) for n in count(1) if not (attic / str(n)).exists()))
    for filename, content in files.items():
        write_whole(folder / filename, content)


def _match(path: str, roster: Roster, worksheet: dict[str, Any]) -> Match:
    *folders, filename = path.split("/")
    if moodle := _MOODLE.fullmatch(path):
        full_name, number, rest = moodle.groups()
        student = worksheet.get(number, {}).get("student") or _named(
            full_name, roster, "--worksheet"
        )
        details = {"system": "moodle", "account": number, "name": full_name}
        return Match(student, PurePosixPath(rest).name, details)
    if canvas := _CANVAS.fullmatch(filename):
        details = {"system": "canvas", "account": canvas["user"], "file": filename}
        details["late"] = bool(canvas["late"])
        if student := roster.having("canvas_id", canvas["user"]):
            return Match(student, canvas[4], details)
        with suppress(Unmatched):
            student = _named(canvas["name"], roster, "")
            if not roster.students[student].canvas_id:
                return Match(student, canvas[4], details)
        if any(student.canvas_id for student in roster.students.values()):
            raise Unmatched("is from a Canvas user who is not on the roster")
    stem = PurePosixPath(filename).stem
    for word in [*reversed(folders), stem, stem.rpartition("_")[0], *re.split("[ _]", stem)[:1]]:
        if word and (student := roster.with_id(word)):
            return Match(student, filename, {})
    raise Unmatched("is not named for anyone on the roster")


def _named(name: str, roster: Roster, option: str) -> str:
    found = roster.with_name(name)
    if len(found) == 1:
        return found[0]
    reason = (
        f"could be from {' or '.join(found)}" if found else "has a name that is not on the roster"
    )
    raise Unmatched(f"{reason}: try {option}")


def _read(download: Path) -> dict[str, bytes]:
    """Every file, by its path. Nothing is unpacked to disk under a path that the zip gives."""
    if download.is_dir():
        sizes = [path.lstat().st_size for path in download.rglob("*")]
        _check_size(download, sizes)
        files = files_in(download)
    elif not download.exists():
        raise DataError(f"There is no {download}.")
    else:
        try:
            with zipfile.ZipFile(download) as archive:
                files = _unzipped(archive, download)
        except (zipfile.BadZipFile, UnicodeError):
            raise DataError(
                f"{download.name} is not a zip, or is cut short. Download it again."
            ) from None
    if not files:
        raise DataError(f"{download.name} holds no files.")
    return files


def _unzipped(archive: zipfile.ZipFile, download: Path) -> dict[str, bytes]:
    _check_size(download, [member.file_size for member in archive.infolist()])
    files = {}
    for member in archive.infolist():
        path = PureWindowsPath(member.filename)  # which knows both kinds of slash
        if path.anchor or ".." in path.parts or stat.S_ISLNK(member.external_attr >> 16):
            raise DataError(
                f"{download.name} was refused, and nothing was filed: {member.filename!r} is a "
                "link, or a path that leaves its folder. Download it again."
            )
        name = path.as_posix()
        if not member.flag_bits & 0x800:  # the name is not marked as UTF-8, but usually is
            with suppress(UnicodeError):
                name = name.encode("cp437").decode()
        if not member.is_dir() and not is_litter(name):
            files[name] = b""
            with suppress(Exception):  # damage of any kind makes this one hand-in unreadable
                files[name] = archive.read(member)
    return files


def _check_size(download: Path, sizes: list[int]) -> None:
    if sum(sizes) > MOST_MEGABYTES * 10**6 or len(sizes) > MOST_FILES:
        raise DataError(
            f"{download.name} was refused, and nothing was filed: it holds {len(sizes):,} files "
            f"and {sum(sizes) / 10**6:,.0f} MB, and the limits are {MOST_FILES:,} files and "
            f"{MOST_MEGABYTES:,} MB. Take out what is not a hand-in, or grade it in batches."
        )
