"""Lay lessons and assignments out in a folder, without losing anyone's work."""

import json
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import Literal

from predprey_helpers import by_hand
from predprey_helpers.saving import write_atomically

from .editions import FIRST_EDITION, Edition, cells_fingerprint, unrun

PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the notebooks inside the package; a checkout keeps them beside it.
NOTEBOOKS = (PACKAGE if (PACKAGE / "notebooks").is_dir() else PACKAGE.parent) / "notebooks"
HANDED_OUT = (
    "[0-9]*.ipynb",
    "primers/*.ipynb",
    "glossary.ipynb",
    "practice.ipynb",
    "project.ipynb",
    "on_one_page.ipynb",
)
PLAIN_CORE = Path(by_hand.__file__)  # handed out too, to be read and copied

# The record gives, for each file that was laid in the folder, the edition that it began as.
RECORD = ".predprey.json"
RECORD_FORMAT = 2
PRIVATE = ".predprey"
BACKUPS = f"{PRIVATE}/replaced"
LINK = re.compile(r"\]\(([\w./-]+\.ipynb)[)#]")  # the target of a Markdown link to a notebook

# "kept" was edited. The last three have left the course: "retired" stays because it was edited,
# and "linked" because a notebook that stays has a link to it.
Outcome = Literal["added", "updated", "current", "kept", "removed", "retired", "linked"]
Record = dict[str, Edition]


class FolderError(Exception):
    """The files cannot be laid out. The message names the cause and the cure."""


def course_notebooks() -> dict[str, bytes]:
    """Each notebook as a learner is handed it, by its path. The lessons come first, in order."""
    if not any(NOTEBOOKS.glob(HANDED_OUT[0])):
        raise FolderError(f"There are no lessons in {NOTEBOOKS}. Install the course again.")
    notebooks = {}
    for path in (path for pattern in HANDED_OUT for path in sorted(NOTEBOOKS.glob(pattern))):
        try:
            notebooks[path.relative_to(NOTEBOOKS).as_posix()] = unrun(path.read_bytes())
        except (ValueError, KeyError, TypeError):
            raise FolderError(f"{path} is damaged. Install the course again.") from None
    return notebooks


def course_files() -> dict[str, bytes]:
    """All that goes into a learner's folder: the notebooks, and then the plain core."""
    return course_notebooks() | {PLAIN_CORE.name: PLAIN_CORE.read_bytes()}


def copy_lessons(folder: Path) -> dict[str, Outcome]:
    """Add missing files and update unedited ones. Return what became of each, in order."""
    course = course_files()
    _make_folder(folder)
    before = _read_record(folder)
    record = dict(before)
    outcomes: dict[str, Outcome] = {}
    try:
        for name, content in course.items():
            outcomes[name] = _update(folder, name, name, content, record)
        dropped = []
        for name in [name for name in record if name not in course]:
            notebook = record[name].notebook
            if not os.path.lexists(folder / name):
                continue
            if notebook in course:  # laid beside an edited copy
                outcomes[name] = _update(folder, name, notebook, course[notebook], record)
            else:
                dropped.append(name)
        outcomes |= _retire(folder, dropped, record)
    finally:
        if record != before:
            _write_record(folder, record)
    return outcomes


def outdated_lessons(folder: Path) -> list[str]:
    """After `copy_lessons`, the notebooks whose present wording was never laid in the folder."""
    return _lacking(_read_record(folder).values(), course_files())


def lay_newer_editions(folder: Path) -> list[str]:
    """Put the present edition beside each edited notebook that lacks it. Return the new names."""
    course = course_files()
    record = _read_record(folder)
    laid = []
    still_there = [edition for name, edition in record.items() if (folder / name).exists()]
    for notebook in _lacking(still_there, course):
        edition = Edition.of(notebook, course[notebook])
        name = next(name for name in _new_names(notebook) if _is_free_for(edition, folder / name))
        _update(folder, name, notebook, course[notebook], record)
        _write_record(folder, record)
        laid.append(name)
    return laid


def copy_assignments(folder: Path) -> dict[str, Outcome]:
    """Add the missing files of the nbgrader course. Return what became of each."""
    source = NOTEBOOKS / "assignments"
    names = [path.relative_to(source) for path in sorted(source.rglob("*")) if path.is_file()]
    if not names:
        raise FolderError(f"There are no assignments in {source}. Install the course again.")
    outcomes: dict[str, Outcome] = {}
    for name in names:
        if not any(part.startswith(".") or part == "__pycache__" for part in name.parts):
            outcomes[name.as_posix()] = _add((source / name).read_bytes(), folder / name)
    return outcomes


def _new_names(name: str) -> Iterator[str]:
    """For lesson.ipynb: lesson_new.ipynb, lesson_new2.ipynb, and so on."""
    stem, suffix = os.path.splitext(name)
    yield f"{stem}_new{suffix}"
    for number in count(2):
        yield f"{stem}_new{number}{suffix}"


def _lacking(editions: Iterable[Edition], course: dict[str, bytes]) -> list[str]:
    """The course's files whose present wording is in none of the `editions`."""
    held = {(edition.notebook, edition.cells) for edition in editions}
    return [name for name in course if (name, cells_fingerprint(course[name])) not in held]


def _add(content: bytes, target: Path) -> Outcome:
    """Write `target` if it is missing."""
    if target.is_symlink():
        return "kept"
    if target.is_dir():
        raise FolderError(f"The folder {target} is in the way of a file of that name. Rename it.")
    if target.exists():
        return "current" if target.read_bytes() == content else "kept"
    _write(content, target)
    return "added"


def _update(folder: Path, name: str, notebook: str, content: bytes, record: Record) -> Outcome:
    """Make the file `name` hold `content`, unless it was edited, and note that in `record`."""
    target = folder / name
    old = record.get(name)
    new = Edition.of(notebook, content)
    outcome = _add(content, target)
    if outcome == "kept" and not target.is_symlink():
        present = target.read_bytes()
        if old and old != new and old.matches(present):
            _write(present, folder / BACKUPS / name)
            _write(content, target)
            outcome = "updated"
        elif new.matches(present):  # it was only run, and keeps its outputs
            outcome = "current"
    if outcome != "kept":
        record[name] = new
    return outcome


def _retire(folder: Path, dropped: list[str], record: Record) -> dict[str, Outcome]:
    """Remove notebooks that have left the course, unless the learner's work needs them."""
    outcomes: dict[str, Outcome] = dict.fromkeys(dropped, "retired")
    leaving = {name for name in dropped if _is_unedited(folder / name, record[name])}
    while leaving:  # a notebook that stays may itself link to another that was leaving
        linked = leaving & _link_targets(folder, ignoring=leaving)
        if not linked:
            break
        outcomes.update(dict.fromkeys(linked, "linked"))
        leaving -= linked
    for name in sorted(leaving):
        _write((folder / name).read_bytes(), folder / BACKUPS / name)
        (folder / name).unlink()
        del record[name]
        outcomes[name] = "removed"
    return outcomes


def _is_unedited(path: Path, edition: Edition) -> bool:
    return not path.is_symlink() and path.is_file() and edition.matches(path.read_bytes())


def _link_targets(folder: Path, ignoring: set[str]) -> set[str]:
    """What the folder's notebooks link to. A lesson that the learner renamed counts too."""
    targets = set()
    for path in [*folder.glob("[!.]*.ipynb"), *folder.glob("[!.]*/[!.]*.ipynb")]:
        name = path.relative_to(folder)
        if name.as_posix() not in ignoring and path.is_file() and os.access(path, os.R_OK):
            links = LINK.findall(path.read_text(encoding="utf-8", errors="replace"))
            targets |= {Path(os.path.normpath(name.parent / link)).as_posix() for link in links}
    return targets


def _is_free_for(edition: Edition, path: Path) -> bool:
    """Nothing is there, or only what an interrupted call left."""
    if path.is_symlink():
        return False
    return not path.exists() or (path.is_file() and edition.matches(path.read_bytes()))


def _make_folder(folder: Path) -> None:
    for path in (folder, *folder.parents):
        if path.is_file():
            raise FolderError(
                f"The file {path} is in the way of a folder of that name. "
                "Rename it, or choose another folder."
            )
    folder.mkdir(parents=True, exist_ok=True)


def _write(content: bytes, target: Path) -> None:
    """Write all or nothing: half a lesson would later pass for the learner's own work."""
    _make_folder(target.parent)
    write_atomically(target, content)


def _read_record(folder: Path) -> Record:
    """A missing or damaged record vouches for nothing, so nothing is replaced."""
    try:
        stored = json.loads((folder / RECORD).read_bytes())
        if stored["format"] > RECORD_FORMAT:
            raise FolderError(
                f"{folder} was laid out by a newer version of the course. "
                "Open it with that version, or choose another folder."
            )
        if stored["format"] == 1:
            lessons = stored["lessons"].items()
            record = {n: Edition(n, file, FIRST_EDITION.get(n, "")) for n, file in lessons}
        else:
            record = {name: Edition(**fields) for name, fields in stored["files"].items()}
        return {name: edition for name, edition in record.items() if _stays_inside(name)}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}


def _stays_inside(name: str) -> bool:
    return not Path(name).anchor and ".." not in Path(name).parts


def _write_record(folder: Path, record: Record) -> None:
    files = {name: asdict(edition) for name, edition in record.items()}
    stored = json.dumps({"format": RECORD_FORMAT, "files": files}, indent=1)
    _write(stored.encode(), folder / RECORD)
