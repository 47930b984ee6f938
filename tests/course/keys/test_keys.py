import pytest

import predprey_helpers as pp
from predprey_course.keys.lookup import all_exercises

NAMES = sorted(all_exercises())
NONSENSE = [
    None,
    "",
    "import os",
    "x +",
    [],
    {},
    [[1, 2], [3]],
    float("nan"),
    object(),
    print,
    1e300,
]


@pytest.mark.parametrize("name", NAMES)
def test_the_answer_passes_and_each_listed_mistake_gets_its_own_message(name):
    exercise = all_exercises()[name]
    assert pp.check(name, exercise.answer).passed
    assert exercise.praise
    assert exercise.mistakes
    for wrong, message in exercise.mistakes:
        verdict = pp.check(name, wrong)
        assert not verdict.passed
        assert message in verdict.message


@pytest.mark.parametrize("name", NAMES)
def test_nonsense_neither_passes_nor_raises(name):
    assert not any(pp.check(name, answer).passed for answer in [..., *NONSENSE])
