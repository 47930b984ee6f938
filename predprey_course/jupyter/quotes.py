"""Advice on forgotten quotes, which stop an answer cell before its check can run."""

import re
import sys
from typing import Any

from ..checker.choice import Choice
from ..checker.values import Formula
from ..checker.verdict import Outcome
from ..keys.lookup import all_exercises
from .shadows import advice_on_shadows
from .slips import advice_on_slips

_CHECK = re.compile(r"""^[^#\n]*\.check\(\s*(?:["']([\w-]+)["']\s*,)?""", re.M)
_IMPORTED = ("pp", "np", "sp", "plt")


def advice_on_quotes(error: BaseException, cell: str) -> str:
    """What to say of an `error` raised by the source `cell`, if quotes may be the cure."""
    check = _CHECK.search(cell)
    if not check:
        return ""
    exercise = all_exercises().get(check[1])
    formula = isinstance(exercise, Formula) and bool(exercise.ranges)
    if isinstance(error, NameError):
        name = getattr(error, "name", None)
        # Quotes are no cure for an answer's renamed variable, or a library not yet imported.
        handed_in = re.search(rf"\.check\(\s*[\"'][\w-]+[\"']\s*,\s*{name}\s*\)", cell)
        if not name or name in _IMPORTED or (handed_in and "=" in cell):
            return ""
        example = (
            f'"{name}"' if isinstance(exercise, Choice) else "the whole formula inside one pair"
        )
        return (
            f"Python does not know the name {name}. If it is part of your answer, it needs quotes: "
            f"{example}. If it comes from an earlier cell, run that cell first."
        )
    arithmetic = re.search("not callable|unsupported operand|xor|broadcast|by zero", str(error))
    wants_text = formula or isinstance(exercise, Choice)
    if wants_text and (isinstance(error, SyntaxError) or arithmetic):
        return "Python tried to run your answer as code. Is all of it inside a pair of quotes?"
    return ""


def advise_after_each_cell() -> None:
    """In IPython, add the advice below the error. The error itself is left as it is."""
    shell = "IPython" in sys.modules and sys.modules["IPython"].get_ipython()
    if shell:
        before: dict[str, Any] = {}

        def after_cell(result: Any) -> None:
            _after_cell(result)
            if advice := before and advice_on_shadows(before, shell.user_ns):
                print(advice)
            before.clear()  # or what the learner deletes would stay in memory

        shell.events.register("pre_run_cell", lambda _: before.update(shell.user_ns))
        shell.events.register("post_run_cell", after_cell)


def _after_cell(result: Any) -> None:
    error = result and (result.error_before_exec or result.error_in_exec)
    if error is not None and (advice := advice_on_quotes(error, result.info.raw_cell)):
        from IPython.display import display

        display(Outcome.UNREADABLE.verdict(advice))
    elif result and (advice := advice_on_slips(error, result.info.raw_cell)):
        print(advice)
