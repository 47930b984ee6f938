"""An assignment's visible tests. They check the form of an answer, and do not know the answer."""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from IPython.display import display

from predprey_helpers.model.systems import System

from ..checker import Choice, Exercise, Formula, Function, Judged, Points, SameModel
from ..checker.exercise import Unreadable
from ..checker.verdict import UNANSWERED
from .marking import NoMarks
from .sheet import GRADING, Latest, Notice

READABLE = "This has the right form. Whether it is correct is decided after you hand it in."


def number(answer: Any) -> None:
    _shaped(answer, (), "", "Give one number.")


def numbers(answer: Any, count: int, names: Sequence[str] = ()) -> None:
    _shaped(answer, (count,), "", f"Give a list of {count} numbers.", names)


def formula(answer: Any, letters: str) -> None:
    _shaped(answer, (), letters, "Give one formula.")


def formulas(answer: Any, letters: str, names: Sequence[str]) -> None:
    _shaped(answer, (len(names),), letters, f"Give a list of {len(names)} formulas.", names)


def matrix(answer: Any, size: int, letters: str = "") -> None:
    _shaped(answer, (size, size), letters, f"Give a list of {size} rows, each of {size} entries.")


def points(answer: Any, letters: str, names: Sequence[str]) -> None:
    _readable(answer, Points(None, letters=letters, names=names))


def choice(answer: Any, options: Sequence[str]) -> None:
    reader = Choice(None, options=options)
    _judged(answer, lambda given: None if len(reader.read(given)) == 1 else "Choose just one.")


def model(answer: Any, kind: type[System], species: Sequence[str]) -> None:
    _readable(answer, SameModel(kind(dict.fromkeys(species, "0"))))


def function(answer: Any, example: tuple[Any, ...], gives: Any) -> None:
    """Try the function on one example, whose result is known to four figures."""
    exercise = _Example(lambda *_: gives, cases=[example], tolerance=1e-3)
    _report(answer, exercise, "This works on the example. Other cases are tried after hand-in.")


class _Example(Function):
    """Its solution knows one result only, so no other case may be tried."""

    may_change_arguments = True

    def simpler_cases(self, case: tuple[Any, ...]) -> Iterator[tuple[Any, ...]]:
        return iter(())


def _shaped(
    answer: Any, shape: tuple[int, ...], letters: str, wanted: str, names: Sequence[str] = ()
) -> None:
    # With no letters to hold, an answer may be complex and in any order, as eigenvalues are.
    reader = Formula("" if letters else "i", letters=letters, names=names, ordered=bool(letters))
    reader.reader.count = math.prod(shape)
    _judged(answer, lambda given: None if reader.read(given).shape[:-1] == shape else wanted)


def _readable(answer: Any, reader: Exercise) -> None:
    def judge(given: Any) -> None:
        reader.read(given)

    _judged(answer, judge)


def _judged(answer: Any, judge: Callable[[Any], str | None]) -> None:
    def of_form(given: Any) -> None:
        if complaint := judge(given):
            raise Unreadable(complaint)

    _report(answer, Judged(None, judge=of_form), READABLE)


def _report(answer: Any, exercise: Exercise, success: str) -> None:
    if GRADING in os.environ:  # the hidden test that follows says all this and more
        return
    verdict = exercise.check(answer)
    if not verdict and os.environ.get("NBGRADER_EXECUTION") == "validate":
        raise NoMarks(verdict.message)
    display(Notice(True, success) if verdict else verdict)
    if verdict.message != UNANSWERED and not Latest.notice:
        display(Latest.notice)
