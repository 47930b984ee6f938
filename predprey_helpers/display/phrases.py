"""Numbers and lists, as they stand in a sentence."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp

from .formulas import text

_POWER_OF_TEN = r"e(?P<exponent>[-+]\d+)"  # as Python prints it


def number(value: Any, digits: int = 6) -> str:
    """A real or complex number, rounded so that it reads the same on every machine."""
    if isinstance(value, sp.Basic) and value.free_symbols:
        return text(value)
    z = complex(value)
    if z.imag == 0:
        return f"{z.real + 0.0:.{digits}g}"  # adding 0.0 turns -0.0 into 0.0
    if z.real == 0:
        return f"{z.imag:.{digits}g}i"
    sign = "+" if z.imag > 0 else "-"
    return f"{z.real:.{digits}g} {sign} {abs(z.imag):.{digits}g}i"


def latex_number(value: Any) -> str:
    """The same in LaTeX, where 2e-05 would read as twice e, less 5."""
    return re.sub(_POWER_OF_TEN, _typeset_power_of_ten, number(value))


def _typeset_power_of_ten(match: re.Match[str]) -> str:
    return rf" \cdot 10^{{{int(match['exponent'])}}}"


def assignments(values: Mapping[str, Any]) -> str:
    """`a = 1, b = 0.5`."""
    return ", ".join(f"{name} = {number(value)}" for name, value in values.items())


def listing(names: Iterable[object]) -> str:
    """`a, b and c`."""
    words = [str(name) for name in names]
    if not words:
        return "nothing"
    if len(words) == 1:
        return words[0]
    return f"{', '.join(words[:-1])} and {words[-1]}"
