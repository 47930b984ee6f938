"""Grade what is in `submitted`, into nbgrader's gradebook and its `autograded` folder."""

import glob
import hashlib
import json
import os
import queue
import re
import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import dataclass, field
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

import nbformat
from nbgrader import utils
from nbgrader.api import MissingEntry
from nbgrader.preprocessors import AssignLatePenalties

from predprey_helpers.errors import DataError

from .course import Course, write_whole
from .hand_ins import MOST_MEGABYTES, Unreadable, choose_notebook, is_litter
from .rebuild import rebuild
from .roster import Roster
from .running import Runner
from .sheet import GRADING, OTHER_ID, Sheet
from .template import SHEET_CELL, Template, name_of, role_of

MOST_WORKERS = 8
EXCHANGE_FILES = ("timestamp.txt", "submission_secret.txt")
_TOUCHES_GRADER = re.compile(
    r"\b(?:PREDPREY_GRADING|NBGRADER_\w+|answer_key|nbgrader|gradebook|keys_passed|NoMarks"
    r"|(?:exercises|classroom)(?:\.| +import +)(?!expect\b|sheet\b)\w+"
    r"|import +(?:exercises|classroom)"
    r"|sys\.modules|builtins|__builtins__|_getframe|settrace|__subclasses__|input_transformers\w*"
    r"|ast_transformers|os\.environ|getenv|subprocess|os\.system|source/\w+|submitted/)"
)


@dataclass
class HandIn:
    """One student's files for a set, and what grading made of them."""

    student: str
    files: dict[str, bytes]
    fingerprint: str = ""
    notebooks: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    touches: list[str] = field(default_factory=list)
    unreadable: str = ""


def templates_of(course: Course, name: str) -> list[Template]:
    """The notebooks of set `name`, as released."""
    templates = []
    with suppress(MissingEntry, FileNotFoundError):
        for entry in course.gradebook.find_assignment(name).notebooks:
            notebook = nbformat.read(course.folder("release", name) / f"{entry.name}.ipynb", 4)
            sources = {cell.name: cell.source for cell in entry.source_cells}
            templates.append(Template(entry.name, notebook, sources))
    if not templates:
        made = sorted(assignment.name for assignment in course.gradebook.assignments)
        raise DataError(
            f"{name} has not been released. Run `nbgrader generate_assignment {name}` first."
            + f" The gradebook has {', '.join(made)}." * bool(made)
        )
    return templates


def submitted_folders(course: Course, name: str) -> dict[str, Path]:
    """Each folder of work on set `name`, by the id that it is filed under."""
    before, _, after = str(course.folder("submitted", name, "\0")).partition("\0")
    found = sorted(glob.glob(f"{glob.escape(before)}*{glob.escape(after)}"))
    return {path[len(before) :].removesuffix(after): Path(path) for path in found}


def files_in(folder: Path) -> dict[str, bytes]:
    """What a folder holds, without following links, and cut off just past the limit on size."""
    files = {}
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder).as_posix()
        if path.is_file() and not path.is_symlink() and not is_litter(name):
            files[name] = b""
            with suppress(OSError), open(path, "rb") as file:
                files[name] = file.read(MOST_MEGABYTES * 10**6 + 1)
    return files


def fingerprint(files: dict[str, bytes]) -> str:
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    return hashlib.sha256(json.dumps(hashes, sort_keys=True).encode()).hexdigest()


class Grading:
    """The grading of set `name`. Unless `again`, it skips work that is graded and unchanged."""

    def __init__(self, course: Course, name: str, students: str = "*", again: bool = False) -> None:
        self.course, self.name, self.roster = course, name, Roster(course)
        self.templates = templates_of(course, name)
        self.sheets = {template.name: _sheet(template) for template in self.templates}
        self.tests = fingerprint({t.name: json.dumps(t.sources).encode() for t in self.templates})
        given = files_in(course.folder("source", name))
        self.given = {path: given[path] for path in given if not path.endswith(".ipynb")}

        self.folders: dict[str, list[Path]] = {}
        self.strangers, left_out = [], course.places.student_id_exclude.split(",")
        for filed, folder in submitted_folders(course, name).items():
            student = self.roster.with_id(filed)
            if filed in left_out or not any(
                fnmatch(i, students) for i in (filed, student or filed)
            ):
                continue
            if student:
                self.folders.setdefault(student, []).append(folder)
            else:
                self.strangers.append(filed)
        self.waiting = [student for student in self.folders if again or self._is_stale(student)]

    def _hand_in(self, student: str) -> HandIn:
        files: dict[str, bytes] = {}
        for folder in self.folders[student]:
            for path, content in files_in(folder).items():
                files[f"{folder.parent.name}/{path}" if path in files else path] = content
        return HandIn(student, files, fingerprint(files))

    def _is_stale(self, student: str) -> bool:
        record = self.course.recall(f"{self.name}/students/{student}")
        now = {"files": self._hand_in(student).fingerprint, "tests": self.tests}
        kept = any(self.course.folder("autograded", self.name, student).glob("*.ipynb"))
        return not (kept and now.items() <= record.items() and not record["unreadable"])

    def run(self) -> Iterator[HandIn]:
        """Grade those `waiting`, several at a time. Each is saved before it is yielded."""
        seconds = self.course.config.Execute.get("timeout", 30)
        seconds = None if seconds in (None, "None") or int(seconds) <= 0 else int(seconds)
        runners = [Runner(seconds) for _ in range(min(os.cpu_count() or 1, MOST_WORKERS))]
        idle: queue.LifoQueue[Runner] = queue.LifoQueue()
        for runner in runners:
            idle.put(runner)
        pool = ThreadPoolExecutor(len(runners))
        try:
            for job in as_completed([pool.submit(self._try, who, idle) for who in self.waiting]):
                self._save(job.result())
                yield job.result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            for runner in runners:
                runner.close()

    def _try(self, student: str, idle: "queue.Queue[Runner]") -> HandIn:
        hand_in, runner = self._hand_in(student), idle.get()
        try:
            self._grade(hand_in, runner)
        except DataError:  # the fault is not this hand-in's
            raise
        except Unreadable as fault:
            hand_in.unreadable = str(fault)
        except Exception as error:  # one bad file must never stop the rest
            hand_in.unreadable = f"grading it stopped with {type(error).__name__}: {error}"
        finally:
            idle.put(runner)
        return hand_in

    def _grade(self, hand_in: HandIn, runner: Runner) -> None:
        folder = self.course.folder("autograded", self.name, hand_in.student)
        work = {path: hand_in.files[path] for path in hand_in.files if path not in EXCHANGE_FILES}
        chosen, faults = {}, []
        for template in self.templates:
            own = {path: work[path] for path in work if Path(path).stem == template.name}
            try:
                chosen[template] = choose_notebook(self.templates[1:] and own or work, template)
            except Unreadable as fault:
                chosen[template] = [], [f"has no readable {template.name}"]
                faults.append(fault)
        if len(faults) == len(self.templates):
            raise faults[0]
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in (hand_in.files | self.given).items():
            if not path.endswith(".ipynb"):
                write_whole(folder / path, content)
        code = [work[path].decode(errors="replace") for path in work if path.endswith(".py")]
        for template, (cells, notes) in chosen.items():
            notebook, more_notes = rebuild(cells, template)
            numbers = self.sheets[template.name].draw(hand_in.student)
            grading = json.dumps({"student": hand_in.student, "numbers": numbers})
            runner.run(notebook, template, folder, {GRADING: grading})
            hand_in.notebooks[template.name] = notebook
            hand_in.notes += [*notes, *more_notes, *_notes_on_running(notebook)]
            released = {cell.source for cell in template.cells.values()}
            code += [c.source for c in cells if c.kind == "code" and c.source not in released]
        hand_in.touches = sorted({*_TOUCHES_GRADER.findall("\n".join(code))})

    def _save(self, hand_in: HandIn) -> None:
        where = f"{self.name}/students/{hand_in.student}"
        earlier = self.course.recall(where)
        record: dict[str, Any] = {"files": hand_in.fingerprint, "tests": self.tests}
        record |= {key: getattr(hand_in, key) for key in ("notes", "touches", "unreadable")}
        changed = earlier.get("files", hand_in.fingerprint) != hand_in.fingerprint
        if not hand_in.unreadable:
            by_hand = self._save_marks(hand_in)
            record["outdated_marks"] = by_hand if changed else earlier.get("outdated_marks")
        self.course.remember(where, record)  # last, so that an interrupted save is done again

    def _save_marks(self, hand_in: HandIn) -> dict[str, float]:
        """Change only the automatic marks. Return those given by hand."""
        book, details = self.course.gradebook, {}
        with suppress(KeyError, ValueError, OverflowError):
            details["timestamp"] = utils.parse_utc(hand_in.files["timestamp.txt"].decode().strip())
        with warnings.catch_warnings(action="ignore"):  # SQLAlchemy's, about nbgrader's own code
            submission = book.update_or_create_submission(self.name, hand_in.student, **details)
        folder = self.course.folder("autograded", self.name, hand_in.student)
        for entry in submission.notebooks:
            notebook = hand_in.notebooks[entry.name]
            cells = {name_of(cell): cell for cell in notebook.cells}
            self._adopt_marks_of_twins(entry, hand_in.student)
            for grade in entry.grades:
                if role_of(cells[grade.name]).get("grade"):
                    grade.auto_score, _ = utils.determine_grade(cells[grade.name])
                grade.needs_manual_grade = grade.auto_score is None and grade.manual_score is None
            for comment in entry.comments:
                cell = cells[comment.name]
                blank = role_of(cell).get("checksum") == utils.compute_checksum(cell)
                comment.auto_comment = "No response." if blank and utils.is_solution(cell) else None
            write_whole(folder / f"{entry.name}.ipynb", json.dumps(notebook, indent=1))
        book.db.commit()
        for entry in submission.notebooks if submission.timestamp else ():
            place = {"assignment": self.name, "student": hand_in.student, "notebook": entry.name}
            resources = {"nbgrader": place | {"db_url": self.course.places.db_url}}
            penalties = AssignLatePenalties(config=self.course.config)
            penalties.preprocess(hand_in.notebooks[entry.name], resources)
        return marks_by_hand(submission)

    def _adopt_marks_of_twins(self, entry: Any, student: str) -> None:
        """Marks and comments given under a misspelled id belong to the student."""
        for twin in (twin for twin, true in self.roster.twins.items() if true == student):
            with suppress(MissingEntry):
                other = self.course.gradebook.find_submission_notebook(entry.name, self.name, twin)
                _fill_in(entry.grades, other.grades, "manual_score")
                _fill_in(entry.grades, other.grades, "extra_credit")
                _fill_in(entry.comments, other.comments, "manual_comment")


def marks_by_hand(submission: Any) -> dict[str, float]:
    grades = (grade for entry in submission.notebooks for grade in entry.grades)
    return {grade.name: grade.manual_score for grade in grades if grade.manual_score is not None}


def _fill_in(entries: Any, others: Any, detail: str) -> None:
    given = {other.name: getattr(other, detail) for other in others}
    for entry in entries:
        if getattr(entry, detail) is None:
            setattr(entry, detail, given.get(entry.name))


def _sheet(template: Template) -> Sheet:
    names: dict[str, Any] = {"sheet": Sheet({})}
    exec(template.sources.get(SHEET_CELL, ""), names)  # the instructor's own cell, as released
    return names["sheet"]


def _notes_on_running(notebook: Any) -> Iterator[str]:
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    if OTHER_ID in str(outputs):
        yield "handed in a notebook with another id, or none, in it"
    kinds = {output.get("ename") for output in outputs}
    if "Timeout" in kinds:
        yield "has a cell that ran out of time"
    if "Crash" in kinds:
        yield "has a cell that ended Python or could not be stopped"
    if missing := [
        output.evalue for output in outputs if output.get("ename") == "ModuleNotFoundError"
    ]:
        yield f"imports something that you have not installed ({missing[0][:80]})"
