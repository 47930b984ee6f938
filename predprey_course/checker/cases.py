"""Show the case on which a function was tried, in a form that can be worked by hand."""

import copy
import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import sympy as sp

from predprey_helpers.display import listing, number

from .verdict import written

Case = tuple[Any, ...]
_MOST_SHOWN = 8


def shown(value: Any, depth: int = 3) -> str:
    """A value as a learner would write it, with long lists and those past `depth` cut short."""
    if depth < 0:
        return "..."
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return (
            "{" + ", ".join(f"{key}: {shown(part, depth - 1)}" for key, part in value.items()) + "}"
        )
    if isinstance(value, list | tuple):
        more = f", and {len(value) - _MOST_SHOWN} more" * (len(value) > _MOST_SHOWN)
        return f"[{', '.join(shown(part, depth - 1) for part in value[:_MOST_SHOWN])}{more}]"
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
    """A function that is passed as an argument, and the calls that have been made to it."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.__wrapped__ = function
        self.calls: list[Case] = []
        self.failed = False

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if len(self.calls) < _MOST_SHOWN:
            self.calls.append(copy.deepcopy(arguments))
        try:
            return self.__wrapped__(*arguments, **named)
        except Exception:
            self.failed, self.calls = True, [arguments]
            raise


def recorded(case: Case) -> Case:
    """A copy of `case` in which each plain function records its calls."""
    return tuple(Recorder(a) if inspect.isroutine(a) else copy.deepcopy(a) for a in case)


def described(case: Case, names: Sequence[str], solution: Callable[..., Any] | None = None) -> str:
    """The arguments by name. A function among them is spelled out, as `solution` uses it."""
    names = [*names, *[""] * len(case)]
    case = recorded(case)
    if solution and any(isinstance(part, Recorder) for part in case):
        solution(*(part if isinstance(part, Recorder) else copy.deepcopy(part) for part in case))
    parts = [
        _spelled_out(name or "f", part)
        if isinstance(part, Recorder)
        else f"{name} = {shown(part)}".removeprefix(" = ")
        for name, part in zip(names, case, strict=False)
    ]
    return listing(parts) if parts else "no arguments"


def _spelled_out(name: str, recorder: Recorder) -> str:
    """A function's formula, found by calling it on symbols, or else its values where needed."""
    function, calls = recorder.__wrapped__, recorder.calls
    if not calls:
        return f"a function {name}"
    with suppress(Exception):
        symbols = [
            np.array(sp.symbols("x y z"[: 2 * len(value)], seq=True))
            if np.ndim(value)
            else sp.Symbol(own)
            for own, value in zip(parameter_names(function), calls[0], strict=False)
        ]
        return f"{name}({', '.join(map(shown, symbols))}) = {shown(function(*symbols))}"
    values = [f"{name}({', '.join(map(shown, call))}) = {shown(function(*call))}" for call in calls]
    return f"a function {name} (for which {listing(values[:4])})"


def simpler_cases(case: Case, solution: Callable[..., Any]) -> Iterator[Case]:
    """Versions of `case` with fewer steps and rounder numbers, the simplest first."""
    counts = [at for at, value in enumerate(case) if _is_count(value, at, case, solution)]
    for steps in (1, 2, 3) if counts else (0,):
        for digits in (2, None):
            yield tuple(
                min(value, steps) if at in counts else _rounder(value, digits)
                for at, value in enumerate(case)
            )


def _is_count(value: Any, at: int, case: Case, solution: Callable[..., Any]) -> bool:
    """A whole number counts steps, not animals, if a float will not do in its place."""
    if type(value) is not int or value < 2:
        return False
    try:
        solution(*copy.deepcopy((*case[:at], float(value), *case[at + 1 :])))
    except Exception:
        return True
    return False


def _rounder(value: Any, digits: int | None) -> Any:
    if digits and isinstance(value, float):
        return float(f"{value:.{digits}g}")
    if digits and isinstance(value, np.ndarray) and value.dtype == float:
        return np.reshape([_rounder(x, digits + 1) for x in value.ravel()], value.shape)
    return value
