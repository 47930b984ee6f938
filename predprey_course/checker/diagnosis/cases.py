"""Show the case on which a function was tried, in a form that can be worked by hand."""

import copy
import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, repeat
from typing import Any

import numpy as np
import sympy as sp

from predprey_helpers.display import listing, number

from ..verdict import written

Case = tuple[Any, ...]  # the arguments of one call

MOST_SHOWN = 8  # items of a list, so that a reply stays a line or two long
MOST_CALLS_SHOWN = 4  # as many as one step of RK4 makes
FEW_STEPS = (1, 2, 3)  # as many as anyone will work by hand


def shown(value: Any, depth: int = 3) -> str:
    """A value as a learner would write it, with long lists and those past `depth` cut short."""
    if depth < 0:
        return "..."
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        items = [f"{key}: {shown(part, depth - 1)}" for key, part in value.items()]
        return "{" + ", ".join(items) + "}"
    if isinstance(value, list | tuple):
        items = [shown(part, depth - 1) for part in value[:MOST_SHOWN]]
        if len(value) > MOST_SHOWN:
            items.append(f"and {len(value) - MOST_SHOWN} more")
        return "[" + ", ".join(items) + "]"
    if isinstance(value, bool | str):
        return repr(value)
    if isinstance(value, int | float | complex):
        return number(value)
    if isinstance(value, sp.Expr):
        return written(value)
    if hasattr(value, "equations"):
        return "the model " + "; ".join(repr(value).splitlines())
    return "f" if callable(value) else f"a {type(value).__name__}"


def parameter_names(function: Callable[..., Any]) -> list[str]:
    """The names of a function's positional parameters, if it has a signature."""
    with suppress(TypeError, ValueError):
        parameters = inspect.signature(function).parameters.values()
        return [p.name for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]
    return []


class Recorder:
    """A function that is passed as an argument, and the first calls that were made to it.

    If a call `failed`, only that one is kept.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.__wrapped__ = function
        self.calls: list[Case] = []
        self.failed = False

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if len(self.calls) < MOST_SHOWN:
            self.calls.append(copy.deepcopy(arguments))
        try:
            return self.__wrapped__(*arguments, **named)
        except Exception:
            self.failed = True
            self.calls = [arguments]
            raise


def recorded(case: Case) -> Case:
    """A copy of `case` in which each plain function records its calls."""
    return tuple(Recorder(a) if inspect.isroutine(a) else copy.deepcopy(a) for a in case)


def described(case: Case, names: Sequence[str], solution: Callable[..., Any] | None = None) -> str:
    """The arguments by name. A function among them is spelled out, as `solution` uses it."""
    case = recorded(case)
    if solution and any(isinstance(part, Recorder) for part in case):
        solution(*(part if isinstance(part, Recorder) else copy.deepcopy(part) for part in case))
    parts = list(map(_argument, chain(names, repeat("")), case))
    return listing(parts) if parts else "no arguments"


def _argument(name: str, value: Any) -> str:
    if isinstance(value, Recorder):
        return _spelled_out(name or "f", value)
    return f"{name} = {shown(value)}" if name else shown(value)


def _spelled_out(name: str, recorder: Recorder) -> str:
    """A function's formula, found by calling it on symbols, or else its values where needed."""
    function = recorder.__wrapped__

    def equation(arguments: Sequence[Any]) -> str:
        return f"{name}({', '.join(map(shown, arguments))}) = {shown(function(*arguments))}"

    if not recorder.calls:
        return f"a function {name}"
    with suppress(Exception):  # it may work on numbers only
        return equation(list(map(_symbol_for, parameter_names(function), recorder.calls[0])))
    values = [equation(call) for call in recorder.calls[:MOST_CALLS_SHOWN]]
    return f"a function {name} (for which {listing(values)})"


def _symbol_for(name: str, value: Any) -> Any:
    """A number stands for itself by `name`, and a state by x, y and z."""
    if np.ndim(value) == 0:
        return sp.Symbol(name)
    return np.array([sp.Symbol(letter) for letter in "xyz"[: len(value)]])


def simpler_cases(case: Case, solution: Callable[..., Any]) -> Iterator[Case]:
    """Versions of `case` with fewer steps and rounder numbers, the simplest first."""
    counts = [at for at in range(len(case)) if _counts_steps(case, at, solution)]
    for steps in FEW_STEPS if counts else FEW_STEPS[:1]:
        shorter = tuple(
            min(value, steps) if at in counts else value for at, value in enumerate(case)
        )
        yield tuple(map(_rounder, shorter))
        yield shorter


def _counts_steps(case: Case, at: int, solution: Callable[..., Any]) -> bool:
    """A whole number counts steps, not animals, if a float will not do in its place."""
    value = case[at]
    if type(value) is not int or value < 2:
        return False
    try:
        solution(*copy.deepcopy((*case[:at], float(value), *case[at + 1 :])))
    except Exception:
        return True
    return False


def _rounder(value: Any) -> Any:
    """A number to two figures, or the entries of an array to three."""
    if isinstance(value, float):
        return float(f"{value:.2g}")
    if isinstance(value, np.ndarray) and value.dtype == float:
        return np.reshape([float(f"{x:.3g}") for x in value.ravel()], value.shape)
    return value
