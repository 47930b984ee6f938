import re
from functools import cache

import pytest
from support.lessons import TAUGHT, cells

import predprey_helpers as pp
from predprey_course.checker import Choice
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
    assert exercise.praise, "a lesson's key needs praise"
    assert exercise.mistakes, "a lesson's key needs at least one known mistake"
    for wrong, message in exercise.mistakes:
        verdict = pp.check(name, wrong)
        assert not verdict.passed
        assert message in verdict.message


@pytest.mark.parametrize("name", NAMES)
def test_nonsense_neither_passes_nor_raises(name):
    assert not any(pp.check(name, answer).passed for answer in [..., *NONSENSE])


LETTERED = [
    name
    for name, key in all_exercises().items()
    if isinstance(key, Choice) and all(len(option) == 1 for option in key.options)
]
LETTER_AND_TEXT = re.compile(r"^(?:- )?\*\*\(?(\w)[.)]\*\* *(.+)", re.M)


@cache
def all_lessons():
    return "\n".join(cell.source for lesson in TAUGHT for cell in cells(lesson))


@pytest.mark.parametrize("name", LETTERED)
def test_a_key_holds_the_words_that_its_lesson_puts_beside_each_letter(name):
    key = all_exercises()[name]
    task = all_lessons().partition(f'"{name}"')[0].rpartition("Exercise")[2]
    assert key.texts == dict(LETTER_AND_TEXT.findall(task))
    assert list(key.texts) == key.options
    for letter, text in key.texts.items():
        assert key.read(text) == [letter]
