"""The Jacobian: how each right-hand side responds to a small change in each species.

The equations are differentiated once, with the parameters as letters. Values and a point are put
in afterward, so moving a slider does not differentiate again.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from ..display import with_names_as_typed
from ..errors import ModelError
from ..model.arithmetic import MAX_EXACT_ROOT, exact, finite, high_root
from ..model.compiled import Formulas, Symbols
from ..model.points import refuse_many_runs, refuse_whole_result
from ..model.systems import Flow, System, require_system
from .magnitudes import LARGEST_ARGUMENT
from .stability import DIGITS, sign, tidied_if_quick

# An exponent with a larger top or bottom is rounded. Exactly, 0.99^1000000 has millions of digits.
LARGEST_IN_AN_EXACT_EXPONENT = 100
# A fraction with a larger top or bottom comes from a computed decimal, and cannot be read.
LARGEST_IN_A_SHOWN_FRACTION = 10**12


def jacobian(model: System, at: Mapping[str, Any] | None = None) -> sp.Matrix:
    """The matrix whose row i holds the derivatives of equation i of `model`, a flow or a map.

    `at` is a point to put in: an equilibrium, or a dictionary of numbers, text or SymPy.
    An entry there is exact, unless that would take a very long fraction.

    By hand: `by_hand.jacobian`, or `by_hand.numerical_jacobian` for a Python function. This adds
    exact values at a point, formulas in factors, and an error where there is no derivative.

    >>> pp.jacobian(pp.Flow({"x": "x*(1 - y)", "y": "x*y - y"}), at={"x": 2, "y": 1}).tolist()
    [[0, -2], [1, 1]]
    """
    system = require_system(model)
    matrix = put_in(derivatives(system.formulas, system.variables), system.exact_params)
    if at is None:
        return with_names_as_typed(matrix)
    result = evaluated(matrix, tuple(system.equations.values()), _read_point(system, at))
    if result is None:
        raise ModelError(
            "The equations have no derivative at that point: a root, a switch or a division "
            "gives them a corner or an infinite slope there. Try a point just beside it."
        )
    if result.free_symbols:
        result = result.applyfunc(tidied_if_quick)
    return with_names_as_typed(result.applyfunc(_in_decimals_if_long))


def _in_decimals_if_long(entry: sp.Expr) -> sp.Expr:
    fractions = [number for number in entry.atoms(sp.Rational) if not number.is_Integer]
    is_long = any(max(abs(r.p), r.q) > LARGEST_IN_A_SHOWN_FRACTION for r in fractions)
    return entry.n() if is_long else entry


def _read_point(system: System, at: Any) -> dict[sp.Symbol, sp.Expr]:
    """The exact value of each variable, from an equilibrium or a dictionary."""
    refuse_whole_result(at, "point")  # first, since a fit's `exact` is not a point
    values = system.by_species(getattr(at, "exact", at), "point")
    refuse_many_runs(values, "point")
    point = {}
    for name, given in values.items():
        if isinstance(given, str | sp.Expr):
            value = system.substituted(system.read(given, f"the value of {name}"))
        else:
            value = exact(finite(given, f"The value of {name}"))
        point[sp.Symbol(name)] = value
    return point


def changes(model: System, formulas: Any) -> tuple[sp.Expr, ...]:
    """What is zero at an equilibrium: the rates of a flow, or the change in one step of a map."""
    if isinstance(model, Flow):
        return tuple(formulas)
    return tuple(f - x for f, x in zip(formulas, model.variables, strict=True))


@lru_cache(maxsize=64)
def derivatives(formulas: Formulas, variables: Symbols) -> sp.ImmutableMatrix:
    """The derivative of each formula, by row, with respect to each variable, by column."""
    # SymPy takes a plain symbol to be complex, and then cannot differentiate abs(x).
    symbols = sp.Tuple(*formulas).free_symbols
    real = {symbol: sp.Dummy(real=True) for symbol in symbols if not symbol.is_real}
    original = {dummy: symbol for symbol, dummy in real.items()}
    entries = {}
    for row, formula in enumerate(formulas):
        in_reals = formula.xreplace(real)
        for x in formula.free_symbols & set(variables):  # in a long food chain, most are zero
            entries[row, variables.index(x)] = in_reals.diff(real[x]).xreplace(original)
    return sp.ImmutableMatrix(sp.SparseMatrix(len(formulas), len(variables), entries))


def evaluated(matrix: sp.Matrix, equations: Formulas, point: Mapping[Any, Any]) -> sp.Matrix | None:
    """The Jacobian at a point, or None where the equations are not smooth."""
    if _is_at_a_corner(equations, point):
        return None
    result = put_in(matrix, point)
    undefined = sp.Tuple(*result.values()).has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I)
    return None if undefined else result


def _is_at_a_corner(equations: Formulas, point: Mapping[Any, Any]) -> bool:
    """Whether an abs, min, max or `if` changes from one formula to another just here."""
    for corner in sp.Tuple(*equations).atoms(sp.Abs, sp.Min, sp.Max, Relational):
        gap = corner.args[0] if isinstance(corner, sp.Abs) else corner.args[0] - corner.args[1]
        if sign(substitute(gap, point)) == 0:
            return True
    return False


def substitute(formula: Any, point: Mapping[Any, Any]) -> Any:
    """The exact value, except that a power such as 0.99^1000000 is worked to 50 digits."""
    if not formula.args:
        return point.get(formula, formula)
    parts = [substitute(part, point) for part in formula.args]
    if isinstance(formula, sp.Pow):
        return _power(*parts)
    if isinstance(formula, sp.exp):
        return _power(sp.E, *parts)
    try:
        return formula.func(*parts)
    except (TypeError, ValueError):  # a comparison with 0/0
        return sp.nan


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """base^exponent, in which a high power or root of a number is rounded."""
    is_high_root = exponent.is_Rational and exponent.q > MAX_EXACT_ROOT
    is_rounded = is_high_root or has_long_fraction(exponent) or exponent.has(sp.Float)
    if not (exponent.is_number and is_rounded):
        return base**exponent
    if base.is_number:
        rounded = exponent.n(DIGITS)
        if rounded.is_real and abs(rounded) > LARGEST_ARGUMENT:
            rounded = sp.sign(rounded) * LARGEST_ARGUMENT.n(DIGITS)
        return base**rounded
    # SymPy would take (x/3000)^0.2371 apart, and work out the power of 3000 at once.
    number, rest = base.as_independent(*base.free_symbols, as_Add=False)
    rest *= sp.sign(number)
    power_of_rest = high_root(rest, exponent) if is_high_root else rest**exponent
    return abs(number) ** exponent.n(DIGITS) * power_of_rest


def has_long_fraction(formula: sp.Expr) -> bool:
    """Whether it holds a number that is too long to be used exactly as an exponent."""
    fractions = formula.atoms(sp.Rational)
    return any(max(abs(r.p), r.q) > LARGEST_IN_AN_EXACT_EXPONENT for r in fractions)


def put_in(matrix: sp.Matrix, point: Mapping[Any, Any]) -> sp.Matrix:
    """`substitute` in each entry."""
    entries = {place: substitute(entry, point) for place, entry in matrix.todok().items()}
    return sp.Matrix.from_dok(*matrix.shape, entries)
