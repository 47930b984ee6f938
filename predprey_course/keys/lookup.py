"""`check`: find an exercise by name and judge an answer to it."""

import ast
import inspect
import linecache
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
    >>> pp.check("lion-deviation", "p - 0.5q")
    ✗ Not yet. Those are the linear terms. The question asks for every term.
    I read this as p - q/2.
    """
    exercises = all_exercises()
    if not isinstance(name, str) or name not in exercises:
        return _no_such_exercise(name)
    verdict = exercises[name].check(answer)
    if verdict.outcome is Outcome.WRONG and _has_a_caret(_calling_cell(inspect.currentframe())):
        return Outcome.WRONG.verdict(f"{_CARET} {verdict.reply}", verdict.reading)
    return verdict


def _no_such_exercise(name: Any) -> Verdict:
    close = get_close_matches(str(name), all_exercises(), n=1)
    advice = f'Did you mean "{close[0]}"?' if close else 'Write pp.check("its-name", answer).'
    return Outcome.UNREADABLE.verdict(f"There is no exercise called {name!r:.60}. {advice}")


def _calling_cell(frame: FrameType | None) -> str:
    """The source of the cell, or the file, that called the function which runs in `frame`."""
    caller = frame.f_back if frame else None
    return "".join(linecache.getlines(caller.f_code.co_filename)) if caller else ""


def _has_a_caret(cell: str) -> bool:
    """Between whole numbers ^ raises no error, so only the answer cell's source can show it."""
    if "^" not in cell or cell.count("check(") != 1:  # with several checks, it may be another's
        return False
    try:
        return any(isinstance(node, ast.BitXor) for node in ast.walk(ast.parse(cell)))
    except SyntaxError:  # the cell has one of IPython's own commands
        return False


@cache
def all_exercises() -> dict[str, Exercise]:
    """The keys in the `EXERCISES` of every lesson's and primer's file in this folder, by name."""
    exercises: dict[str, Exercise] = {}
    for file in iter_modules([str(Path(__file__).parent)]):
        if file.name.startswith(("lesson_", "primer_")):
            exercises |= import_module(f".{file.name}", __package__).EXERCISES
    for name, exercise in exercises.items():
        exercise.name = name
    return exercises
