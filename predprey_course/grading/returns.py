"""The files that go back: grades and feedback, in the forms that Canvas and Moodle take."""

import io
import json
import re
import shutil
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from . import pages
from .course import Course, write_whole
from .grading import EXCHANGE_FILES
from .results import Result
from .tables import as_csv

Origins = list[tuple[Result, dict[str, Any]]]  # each result, with what its download said


def folder(course: Course, name: str) -> Path:
    return course.root / "results" / name


def write_all(course: Course, name: str, results: list[Result], summary: list[str]) -> list[str]:
    """Write each student's feedback and the files for the class. Return a line about each."""
    graded = [result for result in results if result.marks]
    for result in graded:
        _write_feedback(course, result)
    download = course.recall(f"{name}/download")
    origins = [
        (result, download.get("students", {}).get(result.student.id, {})) for result in graded
    ]
    canvas, moodle = (
        [(result, origin) for result, origin in origins if origin.get("system") == system]
        for system in ("canvas", "moodle")
    )
    if not moodle:  # work filed by hand needs its grade too
        canvas = [(r, origin) for r, origin in origins if r.student.canvas_id or origin.get("file")]
    files: list[tuple[str, str | bytes, str]] = [
        ("report.html", pages.page(*pages.report(name, results, summary)), "the class report"),
        ("grades.csv", "\ufeff" + _own_table(results), "everyone's status and marks, for you"),
        ("feedback.zip", _zipped(_feedback_files(origins)), f"feedback for {len(graded)}"),
    ]
    if canvas:
        title = download.get("column") or _canvas_title(course, name)
        rows = _canvas_rows(canvas, title)
        files.append(("canvas-grades.csv", as_csv(rows), f'{len(rows) - 2} finished, as "{title}"'))
    if moodle:
        rows = _moodle_rows(moodle, course.recall(f"{name}/worksheet"))
        files.append(("moodle-grades.csv", as_csv(rows), f"{len(rows) - 1} finished"))
    for filename, content, _ in files:
        write_whole(folder(course, name) / filename, content)
    lines = [f"{filename:18} {purpose}" for filename, _, purpose in files]
    by_hand = [result.student.id for result, origin in origins if not origin.get("system")]
    if 0 < len(by_hand) < len(origins):
        lines.append(f"Not from the download, so return by hand: {', '.join(by_hand)}")
    return lines


def _write_feedback(course: Course, result: Result) -> None:
    """In nbgrader's own place, with the files that `nbgrader release_feedback` needs."""
    graded, place = (
        course.folder(step, result.name, result.student.id) for step in ("autograded", "feedback")
    )
    for notebook in graded.glob("*.ipynb"):
        write_whole(place / f"{notebook.stem}.html", pages.page(*pages.feedback(result)))
    for filename in EXCHANGE_FILES:
        if (graded / filename).exists():
            shutil.copyfile(graded / filename, place / filename)


def _feedback_files(origins: Origins) -> Iterator[tuple[str, str]]:
    for result, origin in origins:
        title, body = pages.feedback(result)
        filename, page = f"{result.name}-feedback.html", pages.page(title, body)
        if origin.get("system") == "moodle":
            yield f"{origin['name']}_{origin['account']}_assignsubmission_file_/{filename}", page
        elif origin.get("system") != "canvas":
            yield f"{result.student.id}/{filename}", page
        elif origin["file"].endswith(".ipynb"):
            # Canvas returns it under the name of the student's own file, so it must be a notebook.
            yield origin["file"], json.dumps(pages.as_notebook(body))
        else:
            yield f"{origin['file']}.html", page


def _zipped(files: Iterator[tuple[str, str]]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files:
            archive.writestr(name, text.encode(errors="replace"))
    return content.getvalue()


def _number(value: float | None) -> float | int | None:
    return None if value is None else int(value) if value == int(value) else round(value, 2)


def _canvas_title(course: Course, name: str) -> str:
    """The one column of Canvas's export that is named for this set, or else the set's name."""
    pattern = r"[\W_]*".join(re.findall(r"[^\W\d_]+|\d+", name)) + r"(?!\d).* \(\d+\)$"
    headings = course.recall("roster").get("canvas_headings", [])
    found = [heading for heading in headings if re.search(pattern, heading, re.I)]
    return found[0] if len(found) == 1 else name


def _canvas_rows(origins: Origins, title: str) -> list[list[Any]]:
    """Unfinished work has no row, because a blank would erase a grade typed into Canvas."""
    rows: list[list[Any]] = [["Student", "ID", "Section", title]]
    rows.append(["Points Possible", "", "", _number(origins[0][0].points)])
    for result, origin in origins:
        if result.score is not None:
            account = result.student.canvas_id or origin["account"]
            rows.append(
                [result.student.name or result.student.id, account, "", _number(result.score)]
            )
    return rows


def _moodle_rows(origins: Origins, worksheet: dict[str, Any]) -> list[list[Any]]:
    rows: list[list[Any]] = [["Identifier", "Full name", "Grade", "Last modified (grade)"]]
    for result, origin in origins:
        if result.score is not None:
            modified = worksheet.get(origin["account"], {}).get("modified") or "-"
            identifier = f"Participant {origin['account']}"
            rows.append([identifier, origin["name"], _number(result.score), modified])
    return rows


def _own_table(results: list[Result]) -> str:
    titles = next(([mark.part.title for mark in r.marks] for r in results if r.marks), [])
    rows: list[list[Any]] = [["id", "name", "status", "late", "score", "so far", *titles, "notes"]]
    for result in results:
        row = [result.student.id, result.student.name, result.status, "late" * bool(result.late)]
        scores = [mark.score for mark in result.marks] or [None] * len(titles)
        numbers = map(_number, [result.score, result.so_far, *scores])
        rows.append([*row, *numbers, "; ".join(result.notes)])
    return as_csv(rows)


def nbgrader_table(results: list[Result]) -> str:
    """The columns of `nbgrader export`, and then the status."""
    columns = "assignment duedate timestamp student_id last_name first_name email raw_score"
    rows: list[list[Any]] = [f"{columns} late_submission_penalty score max_score status".split()]
    for result in results:
        who = result.student
        row = [result.name, result.due, result.timestamp, who.id, who.last_name, who.first_name]
        raw = None if result.so_far is None else float(result.earned)
        scores = [raw, float(result.penalty), result.so_far, result.points]
        rows.append([*row, who.email, *scores, result.status + ", late" * bool(result.late)])
    return as_csv(rows)
