"""Where each student stands on a set, from the gradebook and the graded notebooks."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import nbformat
from nbgrader.api import MissingEntry

from predprey_helpers.errors import DataError

from .course import Course
from .grading import marks_by_hand, submitted_folders, templates_of
from .roster import Roster, Student
from .template import Part, Template, name_of


class Status(StrEnum):
    GRADED = "graded"
    UNMARKED = "not yet marked"
    UNGRADED = "not yet graded"
    UNREADABLE = "unreadable"
    MISSING = "missing"


@dataclass
class Mark:
    """One student's result on one part. `score` is None until it has been marked by hand."""

    part: Part
    score: float | None
    points: float
    answer: str = ""
    reply: str = ""
    errors: str = ""
    comment: str = ""


@dataclass
class Result:
    name: str  # of the set
    student: Student
    points: float
    status: Status = Status.MISSING
    late: bool = False
    penalty: float = 0
    due: Any = None
    timestamp: Any = None
    marks: list[Mark] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    touches: list[str] = field(default_factory=list)

    @property
    def earned(self) -> float:
        return round(sum(mark.score or 0 for mark in self.marks), 2)

    @property
    def so_far(self) -> float | None:
        """None for work that has not been graded, which is not the same as zero."""
        graded = self.status in (Status.GRADED, Status.UNMARKED)
        return max(self.earned - self.penalty, 0.0) if graded else None

    @property
    def score(self) -> float | None:
        """None until every part has its mark."""
        return self.so_far if self.status == Status.GRADED else None


def results_of(course: Course, name: str, only: str = "") -> list[Result]:
    """A result for everyone on the roster, or for `only` one id."""
    roster, assignment = Roster(course), course.gradebook.find_assignment(name)
    templates = []
    with suppress(DataError):  # without the release, parts have no titles but keep their marks
        templates = templates_of(course, name)
    handed_in = {roster.with_id(filed) for filed in submitted_folders(course, name)}
    downloaded = course.recall(f"{name}/download").get("students", {})
    worksheet = course.recall(f"{name}/worksheet")
    results = []
    for student in [roster.students.get(only, Student(only))] if only else roster.students.values():
        result = Result(name, student, assignment.max_score, due=assignment.duedate)
        result.status = Status.UNGRADED if student.id in handed_in else Status.MISSING
        origin = downloaded.get(student.id, {})
        result.late = origin.get("late") or worksheet.get(origin.get("account"), {}).get("late")
        record = course.recall(f"{name}/students/{student.id}")
        result.notes, result.touches = record.get("notes", []), record.get("touches", [])
        if record.get("unreadable"):
            result.status, result.notes = Status.UNREADABLE, [f"unreadable: {record['unreadable']}"]
        else:
            with suppress(MissingEntry):
                _add_marks(result, course, templates, record)
        if result.touches:
            result.notes.append(f"has code that touches the grader ({', '.join(result.touches)})")
        results.append(result)
    return results


def _add_marks(result: Result, course: Course, templates: list[Template], record: Any) -> None:
    submission = course.gradebook.find_submission(result.name, result.student.id)
    folder = course.folder("autograded", result.name, result.student.id)
    for entry in submission.notebooks:
        cells = {}
        with suppress(FileNotFoundError):
            notebook = json.loads((folder / f"{entry.name}.ipynb").read_text(encoding="utf-8"))
            cells = {name_of(cell): cell for cell in nbformat.from_dict(notebook["cells"])}
        grades = {grade.name: grade for grade in entry.grades}
        comments = {comment.name: comment.manual_comment for comment in entry.comments}
        parts = [part for t in templates if t.name == entry.name for part in t.parts]
        for part in parts or [Part(name, name, False, {}) for name in grades]:
            result.marks.append(_mark(part, grades[part.name], cells, comments))
    if all(mark.score is None for mark in result.marks) and not record:
        result.marks = []  # nbgrader made the entry, and then crashed
        return
    unmarked = any(mark.score is None for mark in result.marks)
    result.status = Status.UNMARKED if unmarked else Status.GRADED
    result.timestamp, result.penalty = submission.timestamp, submission.late_submission_penalty or 0
    result.late = result.late or submission.total_seconds_late > 0
    if record.get("outdated_marks") and record["outdated_marks"] == marks_by_hand(submission):
        result.notes.append("handed in again after you marked it, and your marks are kept")


def _mark(part: Part, grade: Any, cells: dict[str, Any], comments: dict[str, str]) -> Mark:
    is_marked = grade.auto_score is not None or grade.manual_score is not None
    mark = Mark(part, grade.score if is_marked else None, grade.max_score)
    names = [*dict.fromkeys(part.answers.values())] if part.automatic else [part.name]
    answers = [cells[name] for name in names if name in cells]
    mark.answer = "\n".join("".join(cell.source) for cell in answers)
    mark.comment = "\n".join(filter(None, (comments.get(name) for name in part.comments)))
    mark.errors = "\n".join(
        f"{output.ename}: {output.evalue[:200]}"
        for cell in answers
        for output in cell.get("outputs", ())
        if output.output_type == "error"
    )
    if part.automatic and part.name in cells:
        mark.reply = "\n".join(filter(None, map(_reply, cells[part.name].outputs)))
    return mark


def _reply(output: Any) -> str:
    """Only what a key says is passed on. Any other message might quote the hidden test."""
    if output.output_type == "error":
        is_ours = output.ename == "NoMarks"
        return output.evalue if is_ours else f"No marks. The test stopped with {output.ename}."
    text = "".join(output.get("text", "")).strip()
    return text if re.match(r"Correct\.|Partly right:", text) else ""
