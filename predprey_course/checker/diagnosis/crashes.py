"""Advice on an error that a learner's function raised.

Python raises one type, `TypeError`, for most of a beginner's slips, with no field to tell them
apart. So this file has to read Python's messages. If one is reworded, a hint is lost and no more.
"""

import re
from collections.abc import Callable
from itertools import chain, repeat
from typing import Any

from ..built_ins import hidden_built_ins, on_built_ins
from .cases import Case, Recorder, parameter_names, shown

LONGEST_MESSAGE = 200  # characters, since NumPy may quote whole arrays

_PRIVATE_FUNCTION = re.compile(r"\b_\w+\(\)")  # a key's own, whose name means nothing to a learner
_CURES = {
    r"'function'": "A function has no value until it is called, with its arguments in brackets.",
    r"not aligned": "np.dot and @ multiply rows by columns. Entry by entry, it is *.",
    r"be broadcast": "Print the shape of each array, to see which two do not match.",
    r"xor|for \^": "Python writes a power as **, not ^.",
    r"'(tuple|list)' and|multiply sequence|concatenate (tuple|list)": (
        "Tuples and lists cannot do arithmetic. Wrap them in np.array(...) first."
    ),
    r"truth value of an array": "That tests many values at once. Use np.all or np.any.",
    r"values to unpack": "The names left of an = must be as many as the values on its right.",
    r"is not defined": "Define that name inside the function, or run the cell that does.",
    r"'(float|int|numpy.float64)' object is not callable": "Is a * missing before a bracket?",
    r"not supported between instances of 'complex'": "Compare its modulus or its real part.",
}


def ran_into_a_blank(error: BaseException) -> bool:
    """Whether the function tried to calculate with a `...`, whose type is called ellipsis."""
    return type(...).__name__ in str(error)


def names_used_by(function: Callable[..., Any]) -> tuple[str, ...]:
    """The global names and the attributes in a function's code."""
    code = getattr(function, "__code__", None)
    return code.co_names if code else ()


def advice_on_crash(error: BaseException, function: Callable[..., Any], case: Case) -> str:
    """The end of the sentence "It stops with TypeError": the message, and the cure if known."""
    wrong_call = _wrong_call(function, case)
    if wrong_call:
        return wrong_call
    reason = _PRIVATE_FUNCTION.sub("f()", str(error)).rstrip(".")[:LONGEST_MESSAGE]
    reason = reason.replace(Recorder.__name__, "function")  # which is what the learner was passed
    hidden = hidden_built_ins(getattr(function, "__globals__", {}))
    hidden = [name for name in hidden if name in names_used_by(function)]
    if hidden and "not callable" in reason:
        return f": {reason}. {on_built_ins(hidden)}"
    cures = [cure for pattern, cure in _CURES.items() if re.search(pattern, reason)]
    return " ".join([f": {reason}.", *cures])


def _wrong_call(function: Callable[..., Any], case: Case) -> str:
    """If the error came from a function that was passed in, show how that one is called."""
    names = chain(parameter_names(function), repeat("f"))
    for name, argument in zip(names, case, strict=False):
        if isinstance(argument, Recorder) and argument.failed:
            used = ", ".join(map(shown, argument.calls[0]))
            wanted = ", ".join(parameter_names(argument.__wrapped__))
            return f" when it calls {name}({used}). That function is called as {name}({wanted})."
    return ""
