"""`check`: find an exercise by name and judge an answer to it."""

import ast
import inspect
import linecache
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from types import FrameType
from typing import Any

from ..checker.exercise import Exercise
from ..checker.verdict import Outcome, Verdict

_CARET = "Outside quotes, Python does not take ^ as a power: 10^4 is 14. Write 10**4."


def check(name: str, answer: Any = ...) -> Verdict:
    """Say whether `answer` solves the exercise and, if it does not, what went wrong.

    `name` is the exercise's name, as its cell gives it. `answer` is a number, a word or formula in
    quotes, a list or dictionary of them, a function or a model. The verdict has `.passed` and
    `.message`. No answer makes this raise an error, and nothing is recorded or sent.

    >>> pp.check("third-month", "about 51 lions and 64.7 tuna").passed
    True
    >>> pp.check("lion-deviation", "p - 0.5q + 0.01pq")
    ✗ Not yet. 2 terms are right, but the term in p*q has the wrong sign.
    I read this as p + 0.01*p*q - 0.5*q.
    """
    exercises = all_exercises()
    if isinstance(name, str) and name in exercises:
        verdict = exercises[name].check(answer)
        if verdict.outcome is Outcome.WRONG and _caller_has_a_caret(inspect.currentframe()):
            return replace(verdict, message=f"{Outcome.WRONG.word} {_CARET} {verdict.reply}")
        return verdict
    close = get_close_matches(str(name), exercises, n=1)
    advice = f'Did you mean "{close[0]}"?' if close else 'Write pp.check("its-name", answer).'
    return Outcome.UNREADABLE.verdict(f"There is no exercise called {name!r:.60}. {advice}")


def _caller_has_a_caret(frame: FrameType | None) -> bool:
    """Between whole numbers ^ raises no error, so only the answer cell's source can show it."""
    caller = frame and frame.f_back
    cell = "".join(linecache.getlines(caller.f_code.co_filename)) if caller else ""
    with suppress(SyntaxError):
        if "^" in cell and cell.count("check(") == 1:
            return any(isinstance(node, ast.BitXor) for node in ast.walk(ast.parse(cell)))
    return False


@cache
def all_exercises() -> dict[str, Exercise]:
    """Every lesson's keys, by name."""
    files = [file.name for file in iter_modules([str(Path(__file__).parent)])]
    keyed = [name for name in files if name.startswith(("lesson_", "primer_"))]
    lessons = [import_module(f".{name}", __package__) for name in keyed]
    exercises = {name: key for lesson in lessons for name, key in lesson.EXERCISES.items()}
    for name, exercise in exercises.items():
        exercise.name = name
    return exercises
