"""Undetermined coefficients: the weights that make a sum of given terms stand still.

The sum's rate of change is the weighted sum of the terms' rates of change. It is zero if each shape
in it, such as x y or exp(x), cancels by itself, and that gives linear equations for the weights.
"""

from collections.abc import Iterator

import sympy as sp
from sympy.polys.rings import PolyElement, PolyRing

from ..model.compiled import Formulas, Symbols
from ..model.notation import TIME
from .budget import Budget, pay_to_expand
from .groebner import Span


def constant_sums(
    terms: list[sp.Expr], rates: Formulas, xs: Symbols, budget: Budget
) -> Iterator[sp.Expr]:
    """Sums that never change. Each one's last term has the weight 1, and is in no other sum."""
    changes = _as_vectors(_changes_by_shape(terms, rates, xs, budget))
    labels = PolyRing(terms, changes[0].ring.domain).gens
    span = Span(budget)
    for change, label in zip(changes, labels, strict=True):
        relation = span.relation(change, label)
        if relation is not None:
            yield relation.as_expr()


def _changes_by_shape(
    terms: list[sp.Expr], rates: Formulas, xs: Symbols, budget: Budget
) -> list[dict[sp.Expr, sp.Expr]]:
    """Each term's rate of change, over a common denominator, as the coefficient of each shape.

    In 3 a x y^2, the coefficient is 3 a and the shape is x y^2.
    """
    weights = [sp.Dummy("w") for _ in terms]
    trial = sp.Add(*(weight * term for weight, term in zip(weights, terms, strict=True)))
    total = sp.Add(*(trial.diff(x) * rate for x, rate in zip(xs, rates, strict=True)))
    if not all(rate.is_polynomial(*xs) for rate in rates):
        total = sp.together(total).as_numer_denom()[0]
    pay_to_expand(total, budget)
    changes: dict[sp.Expr, dict[sp.Expr, sp.Expr]] = {weight: {} for weight in weights}
    for part in sp.Add.make_args(sp.expand(total)):
        if part != 0:
            constant, shape = part.as_independent(*xs, TIME, as_Add=False)
            coefficient, weight = constant.as_independent(*weights, as_Add=False)
            changes[weight][shape] = changes[weight].get(shape, 0) + coefficient
    return list(changes.values())


def _as_vectors(changes: list[dict[sp.Expr, sp.Expr]]) -> list[PolyElement]:
    """Vectors in the form that `Span` takes: polynomials, in which z^k stands for the kth shape."""
    shapes = dict.fromkeys(shape for change in changes for shape in change)
    monomials = {shape: (k,) for k, shape in enumerate(shapes)}
    coefficients = [coefficient for change in changes for coefficient in change.values()]
    field, _ = sp.construct_domain(coefficients, field=True, composite=True)
    ring = PolyRing("z", field.get_field())
    return [
        ring.from_dict({monomials[shape]: coefficient for shape, coefficient in change.items()})
        for change in changes
    ]
