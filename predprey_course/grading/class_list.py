"""Read a class list: Canvas's or Moodle's export, or a plain list of ids."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from predprey_helpers.errors import DataError

from .sheet import plain_id
from .tables import Row, heading_key, read_table

# In order of preference. Canvas's own "ID" is a number that students never see.
ID_HEADINGS = (
    "SIS User ID",
    "ID number",
    "Student ID",
    "Student number",
    "SIS Login ID",
    "Username",
    "Login",
    "ID",
    "Email address",
    "Email",
)
NAME_HEADINGS = ("Student", "Full name", "Name", "First name", "Last name", "Surname")
CANVAS_TEST_STUDENT = "Student, Test"
MOST_HEADINGS_NAMED = 12  # in a message: a gradebook's export has a column for each assignment

# An id names a folder. So it has up to 100 safe characters, and for Windows' sake does not end
# with a period or a space.
USABLE_ID = re.compile(r"\w[\w.@+' -]{0,99}(?<![. ])")
# What a spreadsheet makes of an id that it takes for a number: 1.23457E+11, or 12345.0.
MANGLED_ID = re.compile(r"\d[.,]\d+E\+\d+|\d+[.,]0+", re.IGNORECASE)
ZERO_DECIMALS = re.compile(r"[.,]0+$")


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


class ClassList(NamedTuple):
    students: list[Student]
    id_heading: str  # of the column that the ids came from
    headings: list[str]


def loose_id(text: str) -> str:
    """An id without what people and spreadsheets lose: capitals, spaces and leading zeros."""
    plain = plain_id(text)
    return plain.lstrip("0") or plain[:1]  # an id of zeros alone keeps one


def read_class_list(
    path: Path, id_column: str | None = None, known_ids: Iterable[str] = ()
) -> ClassList:
    """Read the file. Without an `id_column`, one that holds `known_ids` is preferred."""
    expected = [*ID_HEADINGS, *NAME_HEADINGS]
    if id_column:
        expected.append(id_column)
    headings, rows = read_table(path, expected)
    keys = {heading_key(heading) for heading in headings}
    is_canvas = {"student", "id", "section"} <= keys or {"id", "section", "sisloginid"} <= keys
    if is_canvas:  # it also has rows about the assignments, which have no ID
        rows = [row for row in rows if row["ID"] and row["Student"] != CANVAS_TEST_STUDENT]
    if not rows:
        raise DataError(f"{path.name} lists no students.")
    id_heading = id_column or _choose_id_heading(rows, known_ids)
    if heading_key(id_heading) not in keys:
        raise DataError(
            f"{path.name} has no column {repr(id_column) if id_column else 'of ids'}. "
            f"Its columns are {', '.join(headings[:MOST_HEADINGS_NAMED])}. "
            "Choose one with --id-column."
        )
    students: dict[str, Student] = {}
    for row in rows:
        student = _student_in(row, id_heading, is_canvas)
        where = f"{path.name}, line {row.line_number}"
        _check_id(student.id, id_heading, where)
        first_with_this_id = students.setdefault(plain_id(student.id), student)
        if first_with_this_id != student:
            raise DataError(f"{where}: two students have the id {student.id}.")
    return ClassList(list(students.values()), id_heading, headings)


def _choose_id_heading(rows: list[Row], known_ids: Iterable[str]) -> str:
    known = {loose_id(known_id) for known_id in known_ids}

    def merit(heading: str) -> tuple[bool, bool]:
        ids = [row[heading] for row in rows]
        has_a_known_id = any(loose_id(one) in known for one in ids)
        has_no_gap = all(ids)
        return has_a_known_id, has_no_gap

    in_use = [heading for heading in ID_HEADINGS if any(row[heading] for row in rows)]
    return max(in_use, key=merit, default="id")


def _check_id(student_id: str, id_heading: str, where: str) -> None:
    if not student_id:
        raise DataError(f"{where} has no {id_heading}. Fill it in, or use --id-column.")
    if MANGLED_ID.fullmatch(student_id):
        raise DataError(
            f"{where}: a spreadsheet has turned an id into the number {student_id}. "
            "Use the file as it was downloaded, or format that column as text."
        )
    if not USABLE_ID.fullmatch(student_id):
        raise DataError(f"{where}: {student_id!r} cannot be an id. Use letters and digits.")


def _student_in(row: Row, id_heading: str, is_canvas: bool) -> Student:
    first, last = _first_and_last_name(row)
    email = row["Email address"] or row["Email"]
    canvas_id = ZERO_DECIMALS.sub("", row["ID"]) if is_canvas else ""
    return Student(row[id_heading], first.strip(), last.strip(), email, canvas_id)


def _first_and_last_name(row: Row) -> tuple[str, str]:
    first = row["First name"]
    last = row["Last name"] or row["Surname"]
    if first or last:
        return first, last
    whole = row["Student"] or row["Full name"] or row["Name"]
    if "," in whole:
        last, _, first = whole.partition(",")
    else:
        first, _, last = whole.rpartition(" ")
    return first, last
