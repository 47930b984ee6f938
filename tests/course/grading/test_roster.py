"""Class lists, as the two systems export them and as Excel saves them."""

import openpyxl
import pytest
from support.problem_sets import require

from predprey_course.cli import main
from predprey_helpers.errors import DataError

pytestmark = pytest.mark.slow
require("nbgrader", "instructor")

from predprey_course.grading.class_folder import ClassFolder  # noqa: E402
from predprey_course.grading.class_list import read_class_list  # noqa: E402
from predprey_course.grading.roster import Roster  # noqa: E402

CANVAS = [
    "Student|ID|SIS User ID|SIS Login ID|Section|Set 1 (7)",
    "|||||Manual Posting",
    "    Points Possible|||||50",
    '"Müller, Zoë"|41|0012345|zm1|A|',
    '"Ng, An"|42|0000077|ANg7|A|',
    '"Student, Test"|43||9f3a|A|',
]
MOODLE = [
    "First name|Surname|ID number|Email address|Groups",
    "Zoë|Müller|0012345|z@example.org|",
    "An|Ng|0000077|a@example.org|",
]
PLAIN = ["Ecology 201||", "||", "id|first_name|last_name", " 0012345 |Zoë|Müller", "0000077|An|Ng"]


@pytest.mark.parametrize("lines", [CANVAS, MOODLE, PLAIN], ids=["canvas", "moodle", "plain"])
@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_every_saving_gives_the_same_class(tmp_path, lines, separator, encoding):
    path = tmp_path / "class.csv"
    path.write_bytes("\r\n".join([*lines, ""]).replace("|", separator).encode(encoding))
    found = [(student.id, student.name) for student in read_class_list(path).students]
    assert found == [("0012345", "Zoë Müller"), ("0000077", "An Ng")]


def test_a_bare_list_and_a_workbook_keep_their_zeros(tmp_path):
    (tmp_path / "ids.txt").write_text("0012345\n\nANg7\n", encoding="utf-8")
    book = openpyxl.Workbook()
    for row in (["Student ID"], [12345], ["ANg7"]):
        book.active.append(row)
    book.active["A2"].number_format = "0000000"
    book.save(tmp_path / "ids.xlsx")
    for name in ("ids.txt", "ids.xlsx"):
        students = read_class_list(tmp_path / name).students
        assert [student.id for student in students] == ["0012345", "ANg7"]


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("", "no students"),
        ("id\n../up", "cannot be an id"),
        ("id\n1.23457E+11", "line 2: a spreadsheet"),
        ("id,name\nab1,Ann\nAB1,Abe", "line 3: two students"),
        ("id,name\nab1,Ann\n,Abe", "line 3 has no"),
        ("Name,Number\nAnn,1", "--id-column"),
        ("ab1,Ann\nab2,Abe", "no heading"),
    ],
)
def test_a_doubtful_list_is_refused(tmp_path, text, advice):
    (tmp_path / "class.csv").write_text(text, encoding="utf-8")
    with pytest.raises(DataError, match=advice):
        read_class_list(tmp_path / "class.csv")


def test_a_second_import_respells_and_removes_nobody(tmp_path, monkeypatch, capsys):
    main(["assignments", str(tmp_path)])
    monkeypatch.chdir(tmp_path)
    for text in ("0012345\nANg7\nleft9", "12345\nang7\nnew4"):
        (tmp_path / "ids.txt").write_text(text, encoding="utf-8")
        main(["roster", "ids.txt"])
    assert "3 students, 1 of them new" in capsys.readouterr().out
    with ClassFolder.at(tmp_path) as course:
        assert [*Roster(course).students] == ["0012345", "ANg7", "left9", "new4"]
