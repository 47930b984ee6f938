"""The functions that a formula may use. To add one, add a row to `FUNCTIONS`.

The parser, the reading of pasted LaTeX, the code printer and the messages all follow from the row:

    "sinh": Function(sp.sinh, latex="sinh"),
    "erf": Function(sp.erf, on_arrays=scipy.special.erf),

Generated code calls a function by its SymPy name, in lower case, from `math`, NumPy or mpmath. The
same goes for the functions in its derivative. The tests try every row by all three routes.

A smooth function needs nothing else. One with a corner, a jump or a period must also be made known
to the code in simulation/ and analysis/ that looks for `sp.Abs`, `sp.floor` or `sp.sin`.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import sympy as sp


class Function(NamedTuple):
    """One function of the notation.

    build: makes the SymPy formula from the arguments.
    latex: its LaTeX command without the backslash, if it has one.
    aliases: what other programs call it. Its name with a capital, as in Mathematica, is also read.
    takes_several: whether it has more than one argument.
    on_arrays: what works it out element by element, unless NumPy does so under the same name.
    time_only: whether it jumps, and so may be applied to the time but not to a population.
    """

    build: Callable[..., Any]
    latex: str = ""
    aliases: tuple[str, ...] = ()
    takes_several: bool = False
    on_arrays: Callable[..., Any] | None = None
    time_only: bool = False


FUNCTIONS = {
    "sqrt": Function(sp.sqrt, latex="sqrt"),
    "exp": Function(sp.exp, latex="exp"),
    "ln": Function(sp.log, latex="ln"),
    "log": Function(sp.log, latex="log"),
    "log10": Function(lambda value: sp.log(value, 10), aliases=("log_10",)),
    "pow": Function(sp.Pow, aliases=("power", "Power"), takes_several=True),
    "sin": Function(sp.sin, latex="sin"),
    "cos": Function(sp.cos, latex="cos"),
    "tan": Function(sp.tan, latex="tan"),
    "atan": Function(sp.atan, latex="arctan", aliases=("arctan", "ArcTan")),
    "tanh": Function(sp.tanh, latex="tanh"),
    "abs": Function(sp.Abs, aliases=("fabs",)),
    "min": Function(
        sp.Min, latex="min", aliases=("minimum", "pmin"), takes_several=True, on_arrays=np.minimum
    ),
    "max": Function(
        sp.Max, latex="max", aliases=("maximum", "pmax"), takes_several=True, on_arrays=np.maximum
    ),
    "floor": Function(sp.floor, time_only=True),
    "mod": Function(sp.Mod, takes_several=True, time_only=True),
}

# Each other name for a function, with the name that it has in the table.
ALIASES = {
    alias: name
    for name, function in FUNCTIONS.items()
    for alias in (name.title(), *function.aliases)
}
