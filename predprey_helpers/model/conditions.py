"""Find the conditions of an `if` that hold for no value, or only for single values.

Each comparison is put in the form "quantity, sign, number": 2t > 10 is t > 5, and t <= T is
t - T <= 0. The values that it allows are then a set of real numbers. `and` intersects the sets for
one quantity, and `or` joins them. Comparisons of any other quantity are taken to allow everything,
so a condition is reported only when that is certain.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.relational import Relational


class NarrowCondition(NamedTuple):
    """A `condition` in a `switch` that holds only where its `quantity` has one of a few `levels`.

    With no levels, it never holds. If `negated`, all this is true of its opposite instead.
    `not_whole` says that it would hold somewhere, if the quantity were not a whole number.
    """

    switch: sp.Piecewise
    condition: Any
    negated: bool
    quantity: sp.Expr
    levels: tuple[sp.Expr, ...]
    not_whole: bool


@lru_cache(maxsize=256)
def narrow_conditions(
    formula: sp.Expr, whole: tuple[sp.Symbol, ...] = ()
) -> tuple[NarrowCondition, ...]:
    """All those in the formula. The symbols in `whole` take only whole numbers as values."""
    found: list[NarrowCondition] = []
    for switch in sp.ordered(formula.atoms(sp.Piecewise)):
        for condition, negated in _conditions_to_try(switch):
            found += _narrow_readings(switch, condition, negated, whole)
    return tuple(found)


def _conditions_to_try(switch: sp.Piecewise) -> Iterator[tuple[Any, bool]]:
    """Each part of each condition, and the opposites that were written to have an effect."""
    conditions = sp.Tuple(*(condition for _, condition in switch.args))
    for part in sp.ordered(conditions.atoms(Relational, sp.And)):
        yield part, isinstance(part, sp.Ne)
    # After several cases, the last else is often there only because the notation needs one.
    if conditions[1:] == (sp.true,) and not isinstance(conditions[0], sp.Ne):
        yield conditions[0], True


def _narrow_readings(
    switch: sp.Piecewise, condition: Any, negated: bool, whole: tuple[sp.Symbol, ...]
) -> Iterator[NarrowCondition]:
    """One for each quantity that the condition confines to a few values, or to none."""
    tried = sp.to_nnf(~condition, simplify=False) if negated else condition
    quantities = {_standard_form(comparison)[0] for comparison in tried.atoms(Relational)}
    for quantity in sp.ordered(quantities):
        values = _allowed_values(tried, quantity) & _range_of(quantity)
        if values.is_empty:
            # A season that fills the year, as mod(t, 1) < 1 does, acts just as it is written.
            if not negated or isinstance(condition, sp.Or | sp.Ne):
                yield NarrowCondition(switch, condition, negated, quantity, (), not_whole=False)
        elif _is_whole(quantity, whole) and (values & sp.S.Integers).is_empty:
            yield NarrowCondition(switch, condition, negated, quantity, (), not_whole=True)
        elif isinstance(values, sp.FiniteSet):
            levels = tuple(values)
            yield NarrowCondition(switch, condition, negated, quantity, levels, not_whole=False)


def _standard_form(comparison: Relational) -> tuple[sp.Expr, str, sp.Expr]:
    """The same comparison as a quantity, a sign such as "<", and a number."""
    gap = comparison.lhs - comparison.rhs
    constant, varying = gap.as_independent(*gap.free_symbols, as_Add=True)
    scale, quantity = varying.primitive()
    if quantity.could_extract_minus_sign():
        return -quantity, comparison.reversed.rel_op, constant / scale
    return quantity, comparison.rel_op, -constant / scale


def _allowed_values(condition: Any, quantity: sp.Expr) -> sp.Set:
    """The values of the quantity at which the condition may hold."""
    if isinstance(condition, sp.And | sp.Or):
        combine = sp.Intersection if isinstance(condition, sp.And) else sp.Union
        return combine(*(_allowed_values(part, quantity) for part in condition.args))
    compared, sign, number = _standard_form(condition)
    if compared != quantity or not quantity.free_symbols or not number.is_real:
        return sp.S.Reals
    below = sp.Interval.open(-sp.oo, number)
    at = sp.FiniteSet(number)
    above = sp.Interval.open(number, sp.oo)
    parts = {
        "<": [below],
        "<=": [below, at],
        "==": [at],
        "!=": [below, above],
        ">=": [at, above],
        ">": [above],
    }
    return sp.Union(*parts[sign])


def _range_of(quantity: sp.Expr) -> sp.Set:
    """The values that the quantity can take, as far as its outermost function shows."""
    if isinstance(quantity, sp.sin | sp.cos):
        return sp.Interval(-1, 1)
    if isinstance(quantity, sp.Mod) and not quantity.args[1].is_negative:
        period = quantity.args[1]
        return sp.Interval.Ropen(0, period if period.is_number else sp.oo)
    if isinstance(quantity, sp.Abs) or (quantity.is_Pow and quantity.exp.is_even):
        return sp.Interval(0, sp.oo)
    return sp.S.Reals


def _is_whole(quantity: sp.Expr, whole: tuple[sp.Symbol, ...]) -> bool:
    integers = {part: sp.Dummy(integer=True) for part in (*whole, *quantity.atoms(sp.floor))}
    return bool(quantity.xreplace(integers).is_integer)
