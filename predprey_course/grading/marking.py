"""`grade`: an assignment's hidden test."""

import builtins
import json
import os
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from types import FunctionType
from typing import Any

from ..checker import Exercise, Formula, Function
from ..checker.verdict import UNANSWERED
from .partial_credit import right_results
from .sheet import GRADING, OTHER_ID, Latest, Numbers

AnswerKey = Callable[[Numbers], Exercise]
FOUR_FIGURES = 1e-3  # every set promises that these are enough


class NoMarks(AssertionError):
    """nbgrader gives nothing for a cell that raises, and shows the error in the feedback.

    The course's own autograder gives the `share` of the points that was earned all the same.
    """

    share = 0.0

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of a traceback, which would quote the hidden test."""
        return [str(self)]


def grade(answer: Any, answer_key: AnswerKey, separately: bool = False) -> None:
    """Judge `answer` by the exercise that `answer_key` builds from the roster id's numbers.

    It earns all of its cell's points or none. `separately` gives each result in a list its share.
    """
    # nbgrader also gives nothing for a cell that writes to stderr, as a progress bar does.
    with redirect_stdout(StringIO()), redirect_stderr(StringIO()):
        exercise = build(answer_key, _numbers())
        verdict = exercise.check(answer)
    if verdict:
        print(verdict.message)
        return
    right, out_of = 0, 1
    if separately and isinstance(exercise, Formula):
        right, out_of = right_results(exercise, answer)
    blank = verdict.message == UNANSWERED
    if 0 < right < out_of:
        reason = f"Partly right: {right} of {out_of}. "
        reason += "The rest was not answered." if blank else verdict.reply
    else:
        right, reason = 0, f"No marks. {'This was not answered.' if blank else verdict.reply}"
    if OTHER_ID in Latest.notice.message and not blank:
        reason += f"\n{Latest.notice.message}"
    refusal = NoMarks(reason)
    refusal.share = right / out_of
    raise refusal


def build(answer_key: AnswerKey, numbers: Numbers) -> Exercise:
    """Run a key apart from the notebook, where a student may have rebound any name, even `max`."""
    exercise = FunctionType(answer_key.__code__, {"__builtins__": builtins})(numbers)
    exercise.graded = True
    if isinstance(exercise, Function):
        exercise.may_change_arguments = True  # no task forbids it
    if isinstance(exercise, Function) or (isinstance(exercise, Formula) and not exercise.whole):
        exercise.tolerance = max(exercise.tolerance, FOUR_FIGURES)
    return exercise


def _numbers() -> Numbers:
    if grading := os.environ.get(GRADING):
        return Numbers(json.loads(grading)["numbers"])
    if os.environ.get("NBGRADER_EXECUTION") == "autograde":
        raise RuntimeError("The roster id is unknown. Grade with the course's nbgrader_config.py.")
    if Latest.numbers is None:
        raise RuntimeError("No numbers have been drawn. Run the notebook from the top.")
    return Latest.numbers  # an instructor is running the source notebook
