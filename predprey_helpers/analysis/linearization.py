"""The Jacobian: how each right-hand side responds to a nudge in each species."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from ..display import factored, with_names_as_typed
from ..errors import ModelError
from ..model.arithmetic import exact, finite
from ..model.compiled import Formulas, Symbols
from ..model.systems import System, require_system
from .stability import sign


def jacobian(model: System, at: Mapping[str, Any] | None = None) -> sp.Matrix:
    """The matrix whose row i holds the derivatives of equation i of `model`, a flow or a map.

    `at` is a point to put in: an equilibrium, or a dictionary of numbers, text or SymPy.

    >>> pp.jacobian(pp.Flow({"x": "x*(1 - y)", "y": "x*y - y"}), at={"x": 2, "y": 1}).tolist()
    [[0, -2], [1, 1]]
    """
    system = require_system(model)
    # Differentiated once with the parameters as letters, and so not again at each slider move.
    matrix = put_in(derivatives(system.formulas, system.variables), system.exact_params)
    if at is None:
        return with_names_as_typed(matrix)
    point = {
        sp.Symbol(name): system.substituted(system.read(value, f"the value of {name}"))
        if isinstance(value, str | sp.Expr)
        else exact(finite(value, f"The value of {name}"))
        for name, value in system.by_species(getattr(at, "exact", at), "point").items()
    }
    result = evaluated(matrix, tuple(system.equations.values()), point)
    if result is None:
        raise ModelError(
            "The equations have no derivative at that point: a root, a switch or a division "
            "gives them a corner or an infinite slope there. Try a point just beside it."
        )
    return with_names_as_typed(result.applyfunc(factored) if result.free_symbols else result)


@lru_cache(maxsize=64)
def derivatives(formulas: Formulas, variables: Symbols) -> sp.ImmutableMatrix:
    real = {s: sp.Dummy(real=True) for f in formulas for s in f.free_symbols if not s.is_real}
    back = {dummy: symbol for symbol, dummy in real.items()}
    rows = [formula.xreplace(real) for formula in formulas]
    slopes = {
        (i, variables.index(back[x])): row.diff(x).xreplace(back)
        for i, row in enumerate(rows)
        for x in row.free_symbols & {real.get(x) for x in variables}
    }
    return sp.ImmutableMatrix(sp.SparseMatrix(len(rows), len(variables), slopes))


def evaluated(matrix: sp.Matrix, equations: Formulas, point: Mapping[Any, Any]) -> sp.Matrix | None:
    """The Jacobian at a point, or None where the equations are not smooth."""
    for corner in sp.Tuple(*equations).atoms(sp.Abs, sp.Min, sp.Max, Relational):
        one, other = [*corner.args, 0][:2]
        if sign(substitute(one - other, point)) == 0:
            return None
    result = put_in(matrix, point)
    undefined = sp.Tuple(*result.values()).has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I)
    return None if undefined else result


def substitute(formula: Any, point: Mapping[Any, Any]) -> Any:
    """The exact value, except that a power such as 0.99^1000000 is worked to 50 digits."""
    if not formula.args:
        return point.get(formula, formula)
    parts = [substitute(part, point) for part in formula.args]
    power = isinstance(formula, sp.Pow | sp.exp) and all(part.is_number for part in parts)
    if power and any(max(abs(r.p), r.q) > 100 for r in parts[-1].atoms(sp.Rational)):
        parts[-1] = parts[-1].n(50)
    try:
        return formula.func(*parts)
    except (TypeError, ValueError):  # a comparison with 0/0
        return sp.nan


def put_in(matrix: sp.Matrix, point: Mapping[Any, Any]) -> sp.Matrix:
    entries = {place: substitute(entry, point) for place, entry in matrix.todok().items()}
    return sp.Matrix.from_dok(*matrix.shape, entries)
