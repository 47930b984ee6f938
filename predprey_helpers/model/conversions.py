"""What one helper returns, the next one takes: a name, a number or a point, in any of its forms.

Each `as_` function gives the plain form of what it recognizes. It hands anything else back
unchanged, so that the caller can refuse it in its own words.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp

WORKING_DIGITS = 30  # twice what a float holds, so that every digit of the float is right
IMAGINARY_ROUND_OFF = 1e-25  # with those digits, an imaginary part this much smaller is a zero


def as_name(name: Any) -> Any:
    """A SymPy symbol as its name, whether it is the model's own or a learner's."""
    return name.name if isinstance(name, sp.Symbol) else name


def as_names(names: Any) -> Any:
    """The same for one name, or for each in a list."""
    if isinstance(names, Iterable) and not isinstance(names, str):
        return [as_name(name) for name in names]
    return as_name(names)


def as_number(value: Any) -> Any:
    """A real number from NumPy or SymPy as an int or a float. A fraction stays exact."""
    if getattr(value, "shape", None) == ():  # a NumPy scalar, or an array with no axes
        value = value.item()
    if isinstance(value, complex) and value.imag == 0:  # as np.roots may give
        return value.real
    if isinstance(value, sp.Integer):
        return int(value)
    if isinstance(value, sp.Expr) and value.is_number and not value.is_Rational:
        return _evaluated(value)
    return value


def as_point(point: Any) -> Any:
    """A start, an equilibrium or a bifurcation as a dictionary of values by species' name."""
    values = getattr(point, "point", point)
    if not isinstance(values, Mapping):
        return point
    named = {as_name(name): value for name, value in values.items()}
    # The `final` of a single run of `gillespie` has each value in an array of its own.
    if all(isinstance(value, np.ndarray) and value.shape == (1,) for value in named.values()):
        return {name: value.item() for name, value in named.items()}
    return named


def as_points(points: Any) -> list[Any]:
    """One point or several, as a list. The `final` of many runs has a point for each run."""
    given = as_point(points)  # first, because a bifurcation is itself a tuple
    if is_list(given):
        return list(given)
    if holds_many_runs(given):
        return [dict(zip(given, run, strict=True)) for run in np.transpose(list(given.values()))]
    return [points]


def is_list(given: Any) -> bool:
    """Whether it is a list, a tuple, or a result that acts as one. Text is not."""
    return isinstance(given, Sequence) and not isinstance(given, str)


def holds_many_runs(point: Any) -> bool:
    """Whether it is like the `final` of many runs: for each species, an array of one length."""
    if not isinstance(point, Mapping):
        return False
    shapes = [getattr(values, "shape", ()) for values in point.values()]
    return len(set(shapes)) == 1 and len(shapes[0]) == 1


class ByName(dict[str, Any]):
    """A dictionary in which a SymPy symbol finds the same entry as its name."""

    def __getitem__(self, name: Any) -> Any:
        return super().__getitem__(as_name(name))

    def __setitem__(self, name: Any, value: Any) -> None:
        super().__setitem__(as_name(name), value)

    def __contains__(self, name: Any) -> bool:
        return super().__contains__(as_name(name))

    def get(self, name: Any, default: Any = None) -> Any:
        return super().get(as_name(name), default)


def _evaluated(number: sp.Expr) -> Any:
    """Its float, if it is real. Digits decide, as SymPy cannot tell for the roots of a cubic."""
    parts = number.evalf(WORKING_DIGITS).as_real_imag()
    if not all(part.is_Number for part in parts) or sp.nan in parts:
        return number
    # Where terms cancel exactly, SymPy gives a float with no sure digit, which is not comparable.
    real, imaginary = (part if part.is_comparable else 0 for part in parts)
    return float(real) if abs(imaginary) <= IMAGINARY_ROUND_OFF * abs(real) else number
