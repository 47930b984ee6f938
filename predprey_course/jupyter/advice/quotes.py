"""Advice on forgotten quotes, which stop an answer cell before its check can run."""

import ast
import re

from predprey_helpers.errors import CourseError

from ...checker import Choice, Formula
from ...keys.lookup import all_exercises
from .source import parsed

# A call to `.check(` outside a comment, and the exercise's name if it has one. This is a pattern
# and not a parse, because a formula without quotes is often not valid Python.
_CHECK = re.compile(r"""^[^#\n]*\.check\(\s*(?:["'](?P<name>[\w-]+)["']\s*,)?""", re.M)
_LIBRARIES = ("pp", "np", "sp", "plt")
# What Python raises for 2(x + 1), 0.8^3, arrays of two lengths, and a division by zero.
_ARITHMETIC_ERRORS = (TypeError, ValueError, ZeroDivisionError)


def advice_on_quotes(error: BaseException, cell: str) -> str:
    """What to say of an `error` raised by the source `cell`, if quotes may be the cure."""
    check = _CHECK.search(cell)
    if not check:
        return ""
    exercise = all_exercises().get(check["name"])
    is_choice = isinstance(exercise, Choice)
    if isinstance(error, NameError):
        return _on_an_unknown_name(error.name, cell, is_choice)
    has_letters = isinstance(exercise, Formula) and bool(exercise.ranges)
    if (is_choice or has_letters) and _comes_from_an_unquoted_answer(error, cell):
        return "Python tried to run your answer as code. Is all of it inside a pair of quotes?"
    return ""


def _on_an_unknown_name(name: str | None, cell: str, is_choice: bool) -> str:
    if not name or name in _LIBRARIES:  # the imports have not been run
        return ""
    is_checked = re.search(rf"\.check\(\s*[\"'][\w-]+[\"']\s*,\s*{name}\s*\)", cell)
    if is_checked and "=" in cell:  # the learner has renamed the answer's variable
        return ""
    example = f'"{name}"' if is_choice else "the whole formula inside one pair"
    return (
        f"Python does not know the name {name}. If it is part of your answer, it needs quotes: "
        f"{example}. If it comes from an earlier cell, run that cell first."
    )


def _comes_from_an_unquoted_answer(error: BaseException, cell: str) -> bool:
    if isinstance(error, SyntaxError):
        return True
    if isinstance(error, CourseError) or not isinstance(error, _ARITHMETIC_ERRORS):
        return False
    return any(_is_arithmetic(node) for node in ast.walk(parsed(cell)))


def _is_arithmetic(node: ast.AST) -> bool:
    """An operator, or a product such as x(1 - y), which Python takes for a call."""
    if isinstance(node, ast.Call):
        return not isinstance(node.func, ast.Attribute)
    return isinstance(node, ast.BinOp)
