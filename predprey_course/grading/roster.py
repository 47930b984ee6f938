"""Who is in the class: read Canvas's and Moodle's exports or a plain list, and recognize ids."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from predprey_helpers.errors import DataError

from .course import Course
from .sheet import plain_id
from .tables import Row, heading_key, read_table

# In order of preference. Canvas's own "ID" is a number that students never see.
ID_HEADINGS = ["SIS User ID", "ID number", "Student ID", "Student number", "SIS Login ID"]
ID_HEADINGS += ["Username", "Login", "ID", "Email address", "Email"]
NAME_HEADINGS = ["Student", "Full name", "Name", "First name", "Last name", "Surname"]
_IN_GRADEBOOK = ("first_name", "last_name", "email")
_USABLE_ID = re.compile(r"\w[\w.@+' -]{0,99}(?<![. ])")  # it must be able to name a folder


@dataclass
class Student:
    id: str
    first_name: str = ""
    last_name: str = ""
    email: str = ""
    canvas_id: str = ""

    @property
    def name(self) -> str:
        return f"{self.first_name} {self.last_name}".strip()


def loose_id(text: str) -> str:
    """An id without what people and spreadsheets lose: capitals, spaces and leading zeros."""
    return plain_id(text).lstrip("0") or plain_id(text)[:1]


def loose_name(text: str) -> str:
    """A name's letters, as they survive in a file name."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def _inert(text: str) -> str:
    """Formgrader puts a name into its page as it stands, so the gradebook must hold no tag."""
    return text.replace("<", "‹").replace(">", "›")


class Roster:
    """The class. `twins` maps ids that nbgrader made from misspelled folders to the true ones."""

    def __init__(self, course: Course) -> None:
        recorded = course.recall("roster").get("students", {})
        listed = set(recorded)
        with suppress(DataError):  # the list from which older class folders were made
            listed |= {student.id for student in read_roster(course.root / "roster.csv")[0]}
        self.students, self.twins = dict[str, Student](), dict[str, str]()
        enrolled = {entry.id: entry for entry in course.gradebook.students}
        for id_, entry in sorted(enrolled.items()):
            same = [other for other in listed & {*enrolled} if loose_id(other) == loose_id(id_)]
            if id_ not in listed and len(same) == 1:
                self.twins[id_] = same[0]
                continue
            self.students[id_] = student = Student(**recorded.get(id_, {"id": id_}))
            for detail in _IN_GRADEBOOK:  # where the instructor may have edited it
                if (value := getattr(entry, detail) or "") != _inert(getattr(student, detail)):
                    setattr(student, detail, value)

    def with_id(self, text: str) -> str | None:
        """The one student whose id this is, or nearly is."""
        for form in (str, plain_id, loose_id):
            if found := [id_ for id_ in self.students if form(id_) == form(text)]:
                return found[0] if len(found) == 1 else None
        return None

    def with_name(self, text: str) -> list[str]:
        """Everyone of this name, with the family name first or last."""
        return [
            id_
            for id_, s in self.students.items()
            if s.name and loose_name(text) in map(loose_name, (s.name, s.last_name + s.first_name))
        ]

    def having(self, detail: str, value: str) -> str | None:
        """The one student whose `detail`, such as "email", is `value`."""
        found = [i for i, s in self.students.items() if getattr(s, detail).lower() == value.lower()]
        return found[0] if value and len(found) == 1 else None


def read_roster(
    path: Path, id_column: str | None = None, known: Iterable[str] = ()
) -> tuple[list[Student], str, list[str]]:
    """The students, the heading of their ids, and every heading.

    Without an `id_column`, one that holds ids already `known` is preferred.
    """
    headings, rows = read_table(path, [*filter(None, [id_column]), *ID_HEADINGS, *NAME_HEADINGS])
    keys = {*map(heading_key, headings)}
    is_canvas = {"student", "id", "section"} <= keys or {"id", "section", "sisloginid"} <= keys
    if is_canvas:  # it has rows about the assignments, and a dummy student
        rows = [row for row in rows if row["ID"] and row["Student"] != "Student, Test"]
    if not rows:
        raise DataError(f"{path.name} lists no students.")
    column = id_column or _id_heading(rows, {*map(loose_id, known)})
    if heading_key(column) not in map(heading_key, headings):
        raise DataError(
            f"{path.name} has no column {repr(id_column) if id_column else 'of ids'}. "
            f"Its columns are {', '.join(headings[:12])}. Choose one with --id-column."
        )
    students: dict[str, Student] = {}
    for row in rows:
        student = _student(row, column, is_canvas)
        where = f"{path.name}, line {row.line}"
        if not student.id:
            raise DataError(f"{where} has no {column}. Fill it in, or use --id-column.")
        if re.fullmatch(r"\d[.,]\d+E\+\d+|\d+[.,]0+", student.id, re.I):
            raise DataError(
                f"{where}: a spreadsheet has turned an id into the number {student.id}. "
                "Use the file as it was downloaded, or format that column as text."
            )
        if not _USABLE_ID.fullmatch(student.id):
            raise DataError(f"{where}: {student.id!r} cannot be an id. Use letters and digits.")
        if students.setdefault(plain_id(student.id), student) != student:
            raise DataError(f"{where}: two students have the id {student.id}.")
    return [*students.values()], column, headings


def _id_heading(rows: list[Row], known: set[str]) -> str:
    def merit(heading: str) -> tuple[bool, bool]:
        ids = [row[heading] for row in rows]
        return bool(known & {*map(loose_id, ids)}), all(ids)

    return max((h for h in ID_HEADINGS if any(row[h] for row in rows)), key=merit, default="id")


def _student(row: Row, column: str, is_canvas: bool) -> Student:
    first, last = row["First name"], row["Last name"] or row["Surname"]
    if not (first or last):
        whole = row["Student"] or row["Full name"] or row["Name"]
        last, first = whole.split(",", 1) if "," in whole else whole.rpartition(" ")[::-2]
    email = row["Email address"] or row["Email"]
    canvas_id = re.sub(r"[.,]0+$", "", row["ID"]) if is_canvas else ""
    return Student(row[column], first.strip(), last.strip(), email, canvas_id)


def enroll(course: Course, path: Path, id_column: str | None = None) -> list[str]:
    """Add the students in `path`, and remove nobody. Return what to tell the instructor."""
    roster, record = Roster(course), course.recall("roster")
    students, column, headings = read_roster(path, id_column, roster.students)
    alike, added = Counter(loose_id(student.id) for student in students), []
    for student in students:
        # Their numbers come from the id as first enrolled, so it must never change.
        known = roster.with_id(student.id) if alike[loose_id(student.id)] == 1 else None
        student.id = known or student.id
        if student.id not in roster.students:
            added.append(student.id)
        details = {key: _inert(getattr(student, key)) for key in _IN_GRADEBOOK}
        course.gradebook.update_or_create_student(
            student.id, **{key: value for key, value in details.items() if value}
        )
        entry = record.setdefault("students", {}).setdefault(student.id, {})
        entry |= {key: value for key, value in asdict(student).items() if value}
    if any(student.canvas_id for student in students):
        record["canvas_headings"] = headings
    course.remember("roster", record)

    ids = [student.id for student in students]
    lines = [f"{len(ids)} students, {len(added)} of them new."]
    lines.append(f'The id that each must type is their "{column}", such as {ids[0]}.')
    if accented := [student.name for student in students if not student.name.isascii()]:
        lines.append(f'If "{accented[0]}" is garbled, save the file as CSV UTF-8 and repeat this.')
    if absent := [id_ for id_ in roster.students if id_ not in ids]:
        lines.append(f"Not in this file, but kept: {', '.join(absent)}.")
    if added and all(id_.isdigit() for id_ in ids) and len({*map(len, ids)}) > 1:
        lines.append("The ids differ in length. Has a spreadsheet dropped their leading zeros?")
    return lines
