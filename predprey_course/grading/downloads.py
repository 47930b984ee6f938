"""File a bulk download from Canvas or Moodle, or a plain folder of hand-ins, by student.

A file's origin is what its name says about where it came from. It is recorded, since grades and
feedback must go back the same way. It may have these entries:

    system    "canvas" or "moodle"
    account   Canvas's number for the user, or Moodle's for the participant
    file      from Canvas: the file's whole name
    late      from Canvas: whether it was late
    name      from Moodle: the student's full name
"""

import re
import shutil
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from predprey_helpers.errors import DataError
from predprey_helpers.saving import write_atomically

from .archives import read_download
from .class_folder import ClassFolder
from .class_list import ID_HEADINGS
from .hand_ins import EXCHANGE_FILES, files_in, fingerprint
from .roster import Roster
from .tables import Row, read_table

# As in "mullerzoe_LATE_41_907_set1.ipynb".
CANVAS_FILE = re.compile(
    r"""(?P<name>.*?)
    (?P<late>_LATE|_late)?
    _(?P<account>\d+)_
    (?:\d+_ | (?=text|link))  # the attachment's number, which typed text and links lack
    (?P<filename>.+)""",
    re.VERBOSE,
)
# As in "Zoë Müller_41_assignsubmission_file_/set1.ipynb", with or without the slash.
MOODLE_PATH = re.compile(
    r"""(?:.*/)?
    (?P<name>[^/]*)
    _(?P<account>\d+)
    _assignsubmission_[a-z]+[_/]*
    (?P<inner_path>.+)""",
    re.VERBOSE,
)
LATE_IN_STATUS = re.compile(r"\blate\b")  # as in "Submitted for grading - 2 hours late"
UNSAFE_IN_FILENAME = re.compile(r"[^\w .()+-]")
MOST_BYTES_IN_FILENAME = 120  # well inside what any file system allows


@dataclass
class Match:
    """Whose a file is, what the student called it, and its origin."""

    student: str
    filename: str
    origin: dict[str, Any]


class Unmatched(Exception):
    """The message says why no one student can be named."""


def read_worksheet(class_folder: ClassFolder, set_name: str, path: Path) -> None:
    """Moodle numbers students afresh for each assignment. Its worksheet says who is who."""
    roster = Roster(class_folder)
    _, rows = read_table(path, ["Identifier", *ID_HEADINGS])
    participants = {}
    for row in rows:
        number = re.search(r"\d+", row["Identifier"])  # as in "Participant 41"
        if number:
            participants[number[0]] = {
                "student": _student_in_worksheet(row, roster),
                "late": bool(LATE_IN_STATUS.search(row["Status"])),
                "modified": row["Last modified (grade)"],
            }
    if not participants:
        raise DataError(f"{path.name} is not a grading worksheet: it has no column Identifier.")
    class_folder.write_record(f"{set_name}/worksheet", participants)


def _student_in_worksheet(row: Row, roster: Roster) -> str:
    guesses = [roster.with_detail("email", row["Email address"])]
    guesses += [roster.with_id(row[heading]) for heading in ID_HEADINGS if row[heading]]
    return next((student for student in guesses if student), "")


def file_download(class_folder: ClassFolder, set_name: str, download: Path) -> None:
    """Copy each student's files to `submitted`, unless the same ones were filed before.

    So a file that the instructor has repaired there stays, until the student hands in again.
    """
    contents = read_download(download)
    worksheet = class_folder.read_record(f"{set_name}/worksheet")
    by_student, unmatched = _sort_by_student(list(contents), Roster(class_folder), worksheet)

    record_name = f"{set_name}/download"
    record = class_folder.read_record(record_name)
    record["unmatched"] = unmatched
    origins = record.setdefault("students", {})
    for student, matches in by_student.items():
        files = _with_safe_names(matches, contents)
        folder = class_folder.path("submitted", set_name, student)
        origin = origins.setdefault(student, {})
        new_fingerprint = fingerprint(files)
        if not folder.exists() or origin.get("files") != new_fingerprint:
            _replace_files(folder, files, class_folder.root / "replaced" / student / set_name)
        origin.update(_main_file(matches).origin, files=new_fingerprint)
        class_folder.write_record(record_name, record)  # each time, in case of an interruption
    class_folder.write_record(record_name, record)


def _sort_by_student(
    paths: list[str], roster: Roster, worksheet: dict[str, Any]
) -> tuple[dict[str, dict[str, Match]], dict[str, str]]:
    """Each student's matches, by path, and for each other path the reason that it fits nobody."""
    by_student: dict[str, dict[str, Match]] = {}
    unmatched = {}
    for path in paths:
        try:
            match = _match(path, roster, worksheet)
            by_student.setdefault(match.student, {})[path] = match
        except Unmatched as reason:
            unmatched[path] = str(reason)
    for student, matches in list(by_student.items()):
        accounts = {match.origin.get("account") for match in matches.values()}
        if len(accounts) > 1:
            del by_student[student]
            for path in matches:
                unmatched[path] = f"is from one of several people who could be {student}"
    return by_student, unmatched


def _main_file(matches: dict[str, Match]) -> Match:
    """The first notebook, or else the first file. Canvas returns feedback under its name."""
    notebooks = [path for path in matches if path.endswith(".ipynb")]
    return matches[(notebooks or list(matches))[0]]


def _with_safe_names(matches: dict[str, Match], contents: dict[str, bytes]) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for path, match in matches.items():
        # A student's own timestamp.txt must not pass for the exchange's.
        name = _safe_name(match.filename, taken=[*files, *EXCHANGE_FILES])
        files[name] = contents[path]
    return files


def _safe_name(filename: str, taken: list[str]) -> str:
    """A name that every system allows, and that differs from those `taken` by more than case."""
    name = UNSAFE_IN_FILENAME.sub("_", filename)
    ending = name.encode("utf-8")[-MOST_BYTES_IN_FILENAME:]  # the end holds the file's type
    name = ending.decode("utf-8", errors="ignore").strip(". ") or "file"
    if name.lower() in map(str.lower, taken):
        return f"{len(taken)} {name}"
    return name


def _replace_files(folder: Path, files: dict[str, bytes], backups: Path) -> None:
    """Put `files` in `folder`. If it held others, they move to a numbered folder in `backups`."""
    if folder.exists() and files_in(folder) != files:
        backups.mkdir(parents=True, exist_ok=True)
        number = 1
        while (backups / str(number)).exists():
            number += 1
        shutil.move(folder, backups / str(number))
    for filename, content in files.items():
        write_atomically(folder / filename, content)


def _match(path: str, roster: Roster, worksheet: dict[str, Any]) -> Match:
    *folders, filename = path.split("/")
    return (
        _match_moodle(path, roster, worksheet)
        or _match_canvas(filename, roster)
        or _match_by_id(folders, filename, roster)
    )


def _match_moodle(path: str, roster: Roster, worksheet: dict[str, Any]) -> Match | None:
    found = MOODLE_PATH.fullmatch(path)
    if not found:
        return None
    student = worksheet.get(found["account"], {}).get("student")
    if not student:
        namesakes = roster.with_name(found["name"])
        if not namesakes:
            raise Unmatched("has a name that is not on the roster: try --worksheet")
        if len(namesakes) > 1:
            raise Unmatched(f"could be from {' or '.join(namesakes)}: try --worksheet")
        student = namesakes[0]
    origin = {"system": "moodle", "account": found["account"], "name": found["name"]}
    return Match(student, PurePosixPath(found["inner_path"]).name, origin)


def _match_canvas(filename: str, roster: Roster) -> Match | None:
    found = CANVAS_FILE.fullmatch(filename)
    if not found:
        return None
    student = roster.with_detail("canvas_id", found["account"])
    if not student:
        namesakes = roster.with_name(found["name"])
        # Someone who is known by another Canvas number is a different person of the same name.
        if len(namesakes) == 1 and not roster.students[namesakes[0]].canvas_id:
            student = namesakes[0]
    if student:
        is_late = bool(found["late"])
        origin = {"system": "canvas", "account": found["account"], "file": filename}
        return Match(student, found["filename"], origin | {"late": is_late})
    if any(known.canvas_id for known in roster.students.values()):
        raise Unmatched("is from a Canvas user who is not on the roster")
    return None  # the class does not use Canvas, so the name only resembles one of its own


def _match_by_id(folders: list[str], filename: str, roster: Roster) -> Match:
    """Look for an id in the folders' names, innermost first, and then in the file's."""
    stem = PurePosixPath(filename).stem
    without_last_word = stem.rpartition("_")[0]
    first_word = re.split("[ _]", stem)[0]
    for candidate in [*reversed(folders), stem, without_last_word, first_word]:
        student = roster.with_id(candidate) if candidate else None
        if student:
            return Match(student, filename, origin={})
    raise Unmatched("is not named for anyone on the roster")
