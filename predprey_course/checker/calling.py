"""Call a learner's function, and turn whatever goes wrong into advice."""

import dis
import inspect
from collections.abc import Callable, Sequence
from functools import partial
from types import CodeType
from typing import Any

import numpy as np

from .diagnosis.cases import Case, described, parameter_names, recorded
from .diagnosis.crashes import advice_on_crash, names_used_by, ran_into_a_blank
from .exercise import ENDLESS, is_blank
from .refusals import Unanswered, Unreadable, Wrong
from .time_limit import OutOfTime, time_limit

SECONDS_PER_CALL = 2  # a lesson's case needs milliseconds, but a first call may import a library
MOST_OBJECTS = 3_000_000  # about 100 MB of floats, and more than importing a library makes


def require_function(answer: Any) -> None:
    """Refuse an `answer` that is not a function, or is one that still has a `...` to fill in."""
    if not callable(answer):
        raise Unreadable("Hand in the function itself: its name, with no quotes or brackets.")
    code = getattr(answer, "__code__", None)
    if code and _is_unfinished(code):
        raise Unanswered


def _is_unfinished(code: CodeType) -> bool:
    """Whether a function is empty or uses `...` as a value. Its source may not be at hand."""
    steps = [step for step in dis.get_instructions(code) if step.opname not in ("RESUME", "NOP")]
    if all(step.argval is None for step in steps):  # it only returns None
        return True
    for at, step in enumerate(steps):
        loads_dots = "CONST" in step.opname and "Ellipsis" in repr(step.argval)
        if loads_dots and not _is_an_index(steps[at:]):
            return True
    return False


def _is_an_index(steps: Sequence[dis.Instruction]) -> bool:
    """Whether what the first of `steps` loads goes into square brackets, as in array[..., 0]."""
    for step in steps:
        if not step.opname.startswith(("LOAD", "BUILD")):
            return "SUBSCR" in step.opname or step.argrepr == "[]"  # the second is Python 3.14's
    return False


def call(
    function: Callable[..., Any],
    *case: Any,
    seconds: float | None = None,
    describe: Callable[[], str] | None = None,
    may_change: bool = False,
) -> Any:
    """What a learner's `function` gives for copies of the arguments in `case`.

    It raises `Wrong` if the function crashes, gives nothing back, or takes more than `seconds`
    (`SECONDS_PER_CALL` by default). So it does if the function changes an array that it was given,
    unless it `may_change` them. `describe()` puts the case into words for the reply.
    """
    describe = describe or partial(described, case, parameter_names(function))
    copies = recorded(case)
    result = _run(function, copies, seconds or SECONDS_PER_CALL, describe)
    if result is None:
        raise _nothing_returned(function, describe())
    if not isinstance(result, str) and is_blank(result):
        raise Unanswered
    if not may_change and any(map(_was_changed, case, copies)):
        raise Wrong(
            "Your function changes the array that it is given, as += does, so the caller "
            "loses the old values. Make a new array, as in state = state + ..."
        )
    return result


def _run(
    function: Callable[..., Any], case: Case, seconds: float, describe: Callable[[], str]
) -> Any:
    limit = time_limit(seconds, MOST_OBJECTS)
    try:
        with limit:
            result = function(*case)
            return list(result) if inspect.isgenerator(result) else result
    except OutOfTime:
        if not limit.expired:
            raise  # it is the whole check that has run out of time
        spent = "storing millions of values" if limit.overgrown else f"{seconds:g} seconds"
        late = f"it is still running after {spent}. {ENDLESS}"
        raise Wrong(f"With {describe()}, {late}", f"On one of the cases, {late}") from None
    except (Exception, SystemExit) as error:
        if ran_into_a_blank(error):
            raise Unanswered from None
        stops = f"it stops with {type(error).__name__}"
        advice = advice_on_crash(error, function, case)
        raise Wrong(
            f"With {describe()}, {stops}{advice}", discreet=f"On one of the cases, {stops}."
        ) from None


def _nothing_returned(function: Callable[..., Any], case: str) -> Wrong:
    found = f"With {case}, it gives back nothing"
    discreet = "Your function gives back nothing. Is its return line missing?"
    if "print" in names_used_by(function):
        return Wrong(f"{found}: print only shows a value. Use return.", discreet)
    return Wrong(f"{found}. Does it reach a return line?", discreet)


def _was_changed(before: Any, after: Any) -> bool:
    return isinstance(before, np.ndarray) and not np.array_equal(before, after)
