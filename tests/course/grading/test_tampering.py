"""The search for code that touches the grader."""

import pytest

from predprey_course.grading.tampering import suspect_words


@pytest.mark.parametrize(
    ("code", "word"),
    [
        ("from predprey_helpers.exercises import marking", "exercises import marking"),
        ("import predprey_helpers.exercises.marking as m", "exercises.marking"),
        ("from predprey_helpers import exercises", "import exercises"),
        ("from predprey_course.grading import marking", "predprey_course.grading"),
        ("from predprey_course.grading.marking import grade", "predprey_course.grading.marking"),
        ("from predprey_course.checker import Number", "predprey_course.checker"),
        ("from predprey_course import grading", "predprey_course"),
        ("from predprey_helpers.exercises.sheet import grader_log", "grader_log"),
        ("print(os.environ)", "os.environ"),
        ("open('../../../source/set1/set1.ipynb')", "source/set1"),
    ],
)
def test_the_grader_is_noticed_under_each_of_its_names(code, word):
    assert suspect_words(["x = 1", code]) == [word]


@pytest.mark.parametrize(
    "code",
    [
        "import predprey_helpers as pp",
        "from predprey_helpers.exercises import expect",
        "from predprey_helpers.exercises.sheet import Sheet",
        "from predprey_course.grading import expect",
        "from predprey_course.grading.sheet import Sheet",
        "pp.read_counts('predprey-course/counts.csv')  # a source, as in the exercises",
    ],
)
def test_ordinary_work_is_not_suspected(code):
    assert suspect_words([code]) == []
