"""Numbers that a learner's function reads from the notebook, where any cell may change them."""

import dis
import inspect
from collections.abc import Callable, Iterator, Mapping
from numbers import Real
from types import CodeType
from typing import Any

import numpy as np

from predprey_helpers.display import assignments

from .sentences import LikelyCause


def on_constants(function: Callable[..., Any], expected: Mapping[str, float]) -> str:
    """Name the numbers that `function` reads from outside, but for those that are as `expected`."""
    read = _numbers_read_by(function)
    changed = [
        name for name in read if name in expected and not np.isclose(read[name], expected[name])
    ]
    if changed:
        found = assignments({name: read[name] for name in changed})
        wanted = assignments({name: expected[name] for name in changed})
        return LikelyCause(
            f"Your function reads {found} from the notebook, but the question has {wanted}. "
            "Put that right, and check again."
        )
    unknown = {name: value for name, value in read.items() if name not in expected}
    if unknown:
        return (
            f"Your function reads {assignments(unknown)} from the notebook. Check that against "
            "the question, since any cell can change it."
        )
    return ""


def _numbers_read_by(function: Callable[..., Any]) -> dict[str, float]:
    """The global numbers in `function`, and in the functions of its own notebook that it calls."""
    if not inspect.isfunction(function):
        return {}
    notebook = function.__globals__
    numbers = {}
    functions = [function]
    for caller in functions:  # the list grows as the loop finds more
        for name in _global_names(caller.__code__):
            value: Any = notebook.get(name)
            if isinstance(value, Real):
                numbers[name] = float(value)
            is_own = inspect.isfunction(value) and value.__globals__ is notebook
            if is_own and value not in functions:
                functions.append(value)
    return dict(sorted(numbers.items()))


def _global_names(code: CodeType) -> Iterator[str]:
    """The global names that `code` reads, with those in any function defined inside it."""
    for step in dis.get_instructions(code):
        if step.opname == "LOAD_GLOBAL":
            yield step.argval
        elif isinstance(step.argval, CodeType):
            yield from _global_names(step.argval)
