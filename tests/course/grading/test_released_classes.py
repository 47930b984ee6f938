"""Class folders that the two releases made, graded by the present code."""

import pytest
from support.problem_sets import predprey, require, scores, table, unpack

pytestmark = pytest.mark.slow
require("nbgrader", "instructor")


def test_a_class_folder_from_the_first_release_keeps_its_marks(tmp_path):
    """That release graded it: 45 for ANg7, and 18 for a second student made from folder 12345."""
    unpack("class_from_2e29175", tmp_path)
    predprey(tmp_path, "grade", "set2")
    assert scores(tmp_path, "set2") == {
        "ANg7": ("graded", 40 - 2 + 7),
        "0012345": ("graded", 40 - 6 + 4),
        "absent3": ("missing", ""),
    }
    page = (tmp_path / "feedback/ANg7/set2/set2.html").read_text(encoding="utf-8")
    assert "Say how far g may rise." in page


def contents(folder, *patterns):
    paths = [path for pattern in patterns for path in folder.glob(pattern)]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def test_results_from_the_second_release_are_read_whole_without_regrading(tmp_path):
    unpack("class_from_b1a91c9", tmp_path)
    written = ("results/set1/*.csv", "results/set1/report.html", "feedback/*/set1/set1.html")
    as_released = contents(tmp_path, *written)
    graded = contents(tmp_path, "autograded/*/set1/set1.ipynb")
    assert (len(as_released), len(graded)) == (6, 3)
    for name in as_released:
        (tmp_path / name).unlink()

    predprey(tmp_path, "grade", "set1")
    assert contents(tmp_path, *written) == as_released
    assert contents(tmp_path, "autograded/*/set1/set1.ipynb") == graded


def test_regrading_a_class_from_the_second_release_gives_the_same_marks(tmp_path):
    unpack("class_from_b1a91c9", tmp_path)
    files = [tmp_path / "results/set1" / name for name in ("grades.csv", "canvas-grades.csv")]
    as_released = [table(path) for path in files]
    graded = contents(tmp_path, "autograded/*/set1/set1.ipynb")

    predprey(tmp_path, "grade", "set1", "--again")
    assert all((tmp_path / name).read_bytes() != old for name, old in graded.items())
    assert [table(path) for path in files] == as_released
    assert scores(tmp_path) == {
        "0012345": ("graded", 40 + 8.5),
        "ANg7": ("graded", 10.5 + 1 + 4),  # the instructor overruled one part, and gave it 1
        "absent5": ("missing", ""),
        "copy3": ("not yet marked", 17),
        "cut4": ("unreadable", ""),
    }
    page = (tmp_path / "feedback/0012345/set1/set1.html").read_text(encoding="utf-8")
    assert "Say what the spray costs." in page
