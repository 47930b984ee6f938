"""What one helper returns, the next one takes: a name, a number or a point, in any of its forms.

Each `as_` function gives the plain form of what it recognizes. It hands anything else back
unchanged, so that the caller can refuse it in its own words.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp

WORKING_DIGITS = 30  # twice what a float holds, so that every digit of the float is right
IMAGINARY_ROUND_OFF = 1e-25  # with those digits, an imaginary part this much smaller is a zero


def as_name(name: Any) -> Any:
    """A SymPy symbol as its name, whether it is the model's own or a learner's."""
    return name.name if isinstance(name, sp.Symbol) else name


def as_number(value: Any) -> Any:
    """A real number from NumPy or SymPy as an int or a float. A fraction stays exact."""
    if getattr(value, "shape", None) == ():  # a NumPy scalar, or an array with no axes
        value = value.item()
    if isinstance(value, complex) and value.imag == 0:  # as np.roots may give
        return value.real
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
