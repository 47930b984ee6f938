"""`predprey roster`, `predprey grade` and `predprey solutions`."""

import sys
from collections import Counter
from pathlib import Path

from tqdm import tqdm

from predprey_helpers.errors import DataError

from . import handout, returns
from .autograder import Autograder
from .class_folder import ClassFolder, write_text
from .downloads import file_download, read_worksheet
from .instructor import SEED_CHANGED, seed_changed
from .results import Result, Status, results_of
from .roster import enroll
from .template import released_templates


def roster(class_folder: ClassFolder, file: Path, id_column: str | None) -> None:
    """Enroll the students in `file`."""
    _say(*enroll(class_folder, file, id_column))


def grade(
    class_folder: ClassFolder,
    name: str,
    download: Path | None,
    worksheet: Path | None,
    column: str | None,
    again: bool,
) -> None:
    """File a download of the set `name`, grade what is new, and write the files to return."""
    _check_ready_to_grade(class_folder, name)
    if worksheet:
        read_worksheet(class_folder, name, worksheet)
    if download:
        file_download(class_folder, name, download)
    record = class_folder.read_record(f"{name}/download")
    if column:
        class_folder.write_record(f"{name}/download", record | {"column": column})

    autograder = Autograder(class_folder, name, again=again)
    if autograder.waiting:
        total = len(autograder.waiting)
        for _ in tqdm(autograder.run(), desc=f"Grading {name}", total=total, unit="hand-in"):
            pass  # each hand-in is saved as it is graded

    results = results_of(class_folder, name)
    unmatched = [f"{path} {reason}" for path, reason in record.get("unmatched", {}).items()]
    unmatched += [f"submitted/{stranger} is not on the roster" for stranger in autograder.strangers]
    summary = _summary(name, results, unmatched)
    written = returns.write_all(class_folder, name, results, summary)
    _say(*summary, "", f"In {class_folder.results_path(name)}:", *_indented(written))


def solutions(class_folder: ClassFolder, name: str) -> None:
    """Write the handout of worked solutions to the set `name`."""
    source_folder = class_folder.path("source", name)
    sources = sorted(source_folder.glob("*.ipynb"))
    if not sources:
        raise DataError(f"There is no notebook in {source_folder}.")
    path = class_folder.results_path(name) / f"{name}-solutions.html"
    write_text(path, handout.solutions(name, sources).html())
    _say(f"Wrote {path}")


def _check_ready_to_grade(class_folder: ClassFolder, name: str) -> None:
    """Refuse before anything is filed."""
    released_templates(class_folder, name)  # raises if the set has not been released
    if not class_folder.gradebook.students:
        raise DataError("The class is empty. Run `predprey roster FILE` first.")
    if seed_changed(class_folder.config.PersonalNumbers):
        _say(SEED_CHANGED)


def _summary(name: str, results: list[Result], unmatched: list[str]) -> list[str]:
    tally = Counter(result.status for result in results)
    counts = ", ".join(f"{tally[status]} {status}" for status in Status if tally[status])
    missing = [result.student.id for result in results if result.status == Status.MISSING]
    late = [result.student.id for result in results if result.late]
    notes = [
        f"{result.student.id}: {'; '.join(result.notes)}" for result in results if result.notes
    ]

    lines = [f"{name}, {len(results)} students: {counts}."]
    if missing:
        lines.append(f"Missing: {', '.join(missing)}")
    if late:
        lines.append(f"Late: {', '.join(late)}")
    if notes:
        lines += ["", "Needs your attention:", *_indented(notes)]
    if unmatched:
        lines += ["", "Not graded, because the student is not known:", *_indented(unmatched)]
        lines.append(f"Add the student with `predprey roster`, or file it in submitted/ID/{name}.")
    if tally[Status.UNMARKED]:
        lines += ["", f"Mark the written answers in Formgrader, then run `predprey grade {name}`."]
    return lines


def _indented(lines: list[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def _say(*lines: str) -> None:
    """A file's name may hold control characters, or letters that an old console lacks."""
    encoding = sys.stdout.encoding or "utf-8"
    for line in lines:
        shown = "".join(letter if letter.isprintable() else "?" for letter in line)
        print(shown.encode(encoding, "replace").decode(encoding))
