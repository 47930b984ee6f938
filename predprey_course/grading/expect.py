"""An assignment's visible tests. They check the form of an answer, and do not know the answer."""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from IPython.display import display

from predprey_helpers.model.systems import System

from ..checker import Choice, Exercise, Formula, Function, Judged, Points, SameModel
from ..checker.exercise import Unreadable
from ..checker.verdict import Outcome
from .marking import FOUR_FIGURES, NoMarks
from .sheet import GRADING, Latest, Notice

READABLE = "This has the right form. Whether it is correct is decided after you hand it in."


def number(answer: Any) -> None:
    _expect_shape(answer, (), "", "Give one number.")


def numbers(answer: Any, count: int, names: Sequence[str] = ()) -> None:
    _expect_shape(answer, (count,), "", f"Give a list of {count} numbers.", names)


def formula(answer: Any, letters: str) -> None:
    _expect_shape(answer, (), letters, "Give one formula.")


def formulas(answer: Any, letters: str, names: Sequence[str]) -> None:
    _expect_shape(answer, (len(names),), letters, f"Give a list of {len(names)} formulas.", names)


def matrix(answer: Any, size: int, letters: str = "") -> None:
    _expect_shape(
        answer, (size, size), letters, f"Give a list of {size} rows, each of {size} entries."
    )


def points(answer: Any, letters: str, names: Sequence[str]) -> None:
    _expect_readable(answer, Points(None, letters=letters, names=names))


def choice(answer: Any, options: Sequence[str]) -> None:
    reader = Choice(None, options=options)
    _expect_form(answer, lambda given: None if len(reader.read(given)) == 1 else "Choose just one.")


def model(answer: Any, kind: type[System], species: Sequence[str]) -> None:
    _expect_readable(answer, SameModel(kind(dict.fromkeys(species, "0"))))


def function(answer: Any, example: tuple[Any, ...], gives: Any) -> None:
    """Try the function on one example, whose result is known to four figures."""
    exercise = _Example(lambda *_: gives, cases=[example], tolerance=FOUR_FIGURES)
    _report(answer, exercise, "This works on the example. Other cases are tried after hand-in.")


class _Example(Function):
    """Its solution knows one result only, so no other case may be tried."""

    may_change_arguments = True

    def simpler_cases(self, case: tuple[Any, ...]) -> Iterator[tuple[Any, ...]]:
        return iter(())


def _expect_shape(
    answer: Any, shape: tuple[int, ...], letters: str, wanted: str, names: Sequence[str] = ()
) -> None:
    """Read the answer as formulas in `letters`, and say what is `wanted` if its shape differs."""
    # With no letters to hold, an answer may be complex and in any order, as eigenvalues are.
    reader = Formula("" if letters else "i", letters=letters, names=names, ordered=bool(letters))
    reader.reader.count = math.prod(shape)

    def judge(given: Any) -> str | None:
        # The last axis holds each formula's values at the points where the checker tries it.
        return None if reader.read(given).shape[:-1] == shape else wanted

    _expect_form(answer, judge)


def _expect_readable(answer: Any, reader: Exercise) -> None:
    def judge(given: Any) -> None:
        reader.read(given)

    _expect_form(answer, judge)


def _expect_form(answer: Any, judge: Callable[[Any], str | None]) -> None:
    """`judge` gives its complaint about the form of an answer, or None."""

    def refuse_wrong_form(given: Any) -> None:
        complaint = judge(given)
        if complaint:
            raise Unreadable(complaint)

    _report(answer, Judged(None, judge=refuse_wrong_form), READABLE)


def _report(answer: Any, exercise: Exercise, success: str) -> None:
    """Show the verdict. Only `nbgrader validate` needs an error, to see that a test failed."""
    if GRADING in os.environ:  # the hidden test that follows says all this and more
        return
    verdict = exercise.check(answer)
    if not verdict and os.environ.get("NBGRADER_EXECUTION") == "validate":
        raise NoMarks(verdict.message)
    display(Notice(True, success) if verdict else verdict)
    if verdict.outcome is not Outcome.UNANSWERED and not Latest.notice.passed:
        display(Latest.notice)  # the warning about the id is far above, and easily missed
