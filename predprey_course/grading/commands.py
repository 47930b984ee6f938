"""`predprey roster`, `predprey grade` and `predprey solutions`."""

import sys
from collections import Counter
from pathlib import Path

from tqdm import tqdm

from predprey_helpers.errors import DataError

from . import pages, returns
from .course import Course, write_whole
from .downloads import file_download, read_worksheet
from .grading import Grading, templates_of
from .instructor import SEED_CHANGED, seed_changed
from .results import Result, Status, results_of
from .roster import enroll


def roster(course: Course, file: Path, id_column: str | None) -> None:
    _say(*enroll(course, file, id_column))


def grade(
    course: Course,
    name: str,
    download: Path | None,
    worksheet: Path | None,
    column: str | None,
    again: bool,
) -> None:
    templates_of(course, name)  # refuse a set that is not released, before filing anything
    if not course.gradebook.students:
        raise DataError("The class is empty. Run `predprey roster FILE` first.")
    if seed_changed(course.config.PersonalNumbers):
        _say(SEED_CHANGED)
    if worksheet:
        read_worksheet(course, name, worksheet)
    if download:
        file_download(course, name, download)
    if column:
        course.remember(f"{name}/download", course.recall(f"{name}/download") | {"column": column})

    grading = Grading(course, name, again=again)
    if grading.waiting:
        for _ in tqdm(grading.run(), f"Grading {name}", len(grading.waiting), unit="hand-in"):
            pass
    results = results_of(course, name)
    unmatched = [*course.recall(f"{name}/download").get("unmatched", {}).items()]
    unmatched += [(f"submitted/{id_}", "is not on the roster") for id_ in grading.strangers]
    summary = _summary(name, results, [f"{file} {reason}" for file, reason in unmatched])
    written = returns.write_all(course, name, results, summary)
    _say(*summary, "", f"In {returns.folder(course, name)}:", *(f"  {line}" for line in written))


def solutions(course: Course, name: str) -> None:
    sources = sorted(course.folder("source", name).glob("*.ipynb"))
    if not sources:
        raise DataError(f"There is no notebook in {course.folder('source', name)}.")
    handout = returns.folder(course, name) / f"{name}-solutions.html"
    write_whole(handout, pages.page(*pages.solutions(name, sources)))
    _say(f"Wrote {handout}")


def _summary(name: str, results: list[Result], unmatched: list[str]) -> list[str]:
    tally = Counter(result.status for result in results)
    counts = ", ".join(f"{tally[status]} {status}" for status in Status if tally[status])
    lines = [f"{name}, {len(results)} students: {counts}."]
    groups = {
        "Missing": [r for r in results if r.status == Status.MISSING],
        "Late": [r for r in results if r.late],
    }
    lines += [f"{word}: {', '.join(r.student.id for r in rs)}" for word, rs in groups.items() if rs]
    if attention := [result for result in results if result.notes]:
        lines += ["", "Needs your attention:"]
        lines += [f"  {result.student.id}: {'; '.join(result.notes)}" for result in attention]
    if unmatched:
        lines += ["", "Not graded, because the student is not known:"]
        lines += [f"  {line}" for line in unmatched]
        lines.append(f"Add the student with `predprey roster`, or file it in submitted/ID/{name}.")
    if tally[Status.UNMARKED]:
        lines += ["", f"Mark the written answers in Formgrader, then run `predprey grade {name}`."]
    return lines


def _say(*lines: str) -> None:
    """A file's name may hold control characters, or letters that an old console lacks."""
    encoding = sys.stdout.encoding or "utf-8"
    for line in lines:
        shown = "".join(letter if letter.isprintable() else "?" for letter in line)
        print(shown.encode(encoding, "replace").decode(encoding))
