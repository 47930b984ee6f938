"""A new kind of exercise is one subclass, which works in a lesson and in an assignment."""

import doctest

import pytest

from predprey_course import checker
from predprey_course.checker.exercise import Exercise, Unreadable
from predprey_course.checker.verdict import Outcome
from predprey_course.grading.marking import NoMarks, grade
from predprey_course.grading.sheet import grading_environment


class Interval(Exercise):
    def read(self, answer):
        if not isinstance(answer, list | tuple) or len(answer) != 2:
            raise Unreadable("Give the two ends.")
        return sorted(answer)

    def diagnose(self, given, right):
        return f"It should start at {right[0]}." if given[0] != right[0] else ""


@pytest.mark.parametrize(
    ("answer", "outcome", "reply"),
    [
        ([5, 1], Outcome.CORRECT, "Well done."),
        ((0, 5), Outcome.WRONG, "Zero is outside."),
        ((2, 5), Outcome.WRONG, "It should start at 1. Draw it."),
        ((1, 6), Outcome.WRONG, "That is not the answer. Draw it."),
        (3, Outcome.UNREADABLE, "Give the two ends."),
        ((1, ...), Outcome.UNANSWERED, "Replace each ... with your answer"),
    ],
)
def test_a_new_kind_gives_every_sort_of_verdict(answer, outcome, reply):
    verdict = Interval((1, 5), "Well done.", [((0, 5), "Zero is outside.")], "Draw it.").check(
        answer
    )
    assert verdict.outcome is outcome
    assert verdict.reply.startswith(reply)


def test_a_new_kind_is_graded_without_giving_its_answer_away(monkeypatch, capsys):
    def key(my):
        from predprey_course.checker import Interval

        return Interval((my.low, 2000))

    monkeypatch.setattr(checker, "Interval", Interval, raising=False)
    for name, value in grading_environment("ab123", {"low": 731}).items():
        monkeypatch.setenv(name, value)
    grade((731, 2000), key)
    assert capsys.readouterr().out.endswith("Correct.\n")
    with pytest.raises(NoMarks, match=r"^No marks. That is not the answer.$"):
        grade((0, 2000), key)


def test_the_example_in_the_checkers_docstring_works():
    results = doctest.testmod(checker)
    assert results.attempted and not results.failed


def test_the_outcome_does_not_depend_on_the_words_of_a_reply():
    blank = Interval((1, 5)).check(...)
    assert Outcome.UNREADABLE.verdict(blank.message).outcome is Outcome.UNREADABLE
    assert checker.Verdict(False, "Could not read. It is a quotation.").outcome is Outcome.WRONG
