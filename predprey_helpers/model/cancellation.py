"""Rewrite the sums that lose every digit in floating point, before they are printed as code.

For u = 1e-20, exp(-u) rounds to 1, and so 1 - exp(-u) comes out as 0 and not 1e-20. A population
that depends on that term would die out by round-off. Each such form has an equal one that keeps
its digits:

    ln(1 + u)           log1p(u)
    exp(u) - 1          expm1(u), and likewise q^u - 1 and (1 + u)^q - 1
    1 + tanh(u)         2 exp(2u) / (1 + exp(2u)), where u is negative
    tanh(u) + tanh(v)   (1 + tanh(u)) - (1 + tanh(-v)), with each bracket as above
"""

from typing import Any

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

# where(condition, a, b). Unlike Piecewise, it never sets SymPy solving its condition.
where = sp.Function("where")


def without_cancellation(formula: Any) -> Any | None:
    """An equal formula with one such form rewritten, or None if its outermost step has none."""
    if isinstance(formula, sp.log) and _is_one_plus_something(formula.args[0]):
        return log1p(formula.args[0] - 1, evaluate=False)
    if not formula.is_Add:
        return None
    for term in formula.args:
        for rewrite in (_with_tanh_paired, _with_power_paired):
            rewritten = rewrite(formula, term)
            if rewritten is not None:
                return rewritten
    return None


def _with_tanh_paired(total: Any, term: Any) -> Any | None:
    """The sum rewritten, if `term` is c tanh(u) and another of its terms is ±c or ±c tanh(v)."""
    curves = [factor for factor in sp.Mul.make_args(term) if factor.func is sp.tanh]
    for curve in curves:
        for partner in total.args:
            pair = None if partner == term else _tanh_pair(curve.args[0], term / curve, partner)
            if pair is not None:
                return total - term - partner + pair
    return None


def _tanh_pair(u: Any, scale: Any, partner: Any) -> Any | None:
    """A safe form of scale * tanh(u) + partner, or None if the two cannot cancel."""
    for sign in (1, -1):
        ratio = sign * partner / scale
        if ratio == 1:
            return partner * _one_plus_tanh(sign * u)
        if ratio.func is sp.tanh:
            return scale * _sum_of_tanhs(u, sign * ratio.args[0])
    return None


def _one_plus_tanh(u: Any) -> Any:
    small = sp.exp(-2 * sp.Abs(u, evaluate=False), evaluate=False)
    return 2 * where(u < 0, small, 1) / (1 + small)


def _sum_of_tanhs(u: Any, v: Any) -> Any:
    """tanh(u) + tanh(v), which is tiny where one is near -1 and the other near 1."""
    when_u_is_lower = _one_plus_tanh(u) - _one_plus_tanh(-v)
    when_v_is_lower = _one_plus_tanh(v) - _one_plus_tanh(-u)
    return where(u < v, when_u_is_lower, when_v_is_lower)


def _with_power_paired(total: Any, term: Any) -> Any | None:
    """The sum rewritten, if `term` is c times a power that can be near 1, and another is -c."""
    powers = [factor for factor in sp.Mul.make_args(term) if _can_be_near_one(factor)]
    if not powers:
        return None
    for power in (sp.Mul(*powers), *powers):  # all of them together, and then each alone
        partner = -term / power
        if partner in total.args:
            return total - term - partner - partner * _power_minus_one(power)
    return None


def _power_minus_one(power: Any) -> Any:
    """By way of its logarithm, where it has one."""
    pairs = [factor.as_base_exp() for factor in sp.Mul.make_args(power)]
    logarithm = sp.Add(*(exponent * sp.log(base) for base, exponent in pairs))
    has_logarithm = sp.And(*(base > 0 for base, _ in pairs))
    as_written = sp.Add(sp.UnevaluatedExpr(power), -1)  # wrapped, or it would be rewritten again
    return where(has_logarithm, expm1(logarithm, evaluate=False), as_written)


def _can_be_near_one(factor: Any) -> bool:
    """Whether it is like exp(u), q^u or (1 + u)^q, which are all 1 at u = 0."""
    base, exponent = factor.as_base_exp()
    if not exponent.is_number:
        return True
    return exponent != 1 and _is_one_plus_something(base)


def _is_one_plus_something(formula: Any) -> bool:
    constant, _ = formula.as_coeff_Add()
    return bool(constant == 1)
