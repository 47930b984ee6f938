"""Conserved quantities: functions of the populations that stay constant along every orbit.

A closed system has its total: see `totals`. Otherwise there are two methods, and the second is
tried if the first finds nothing.

1. Separation of variables, for two species. If dy/dx = X(x) Y(y), then dy/Y = X dx, and the
   integrals of the two sides differ by a constant.
2. Undetermined coefficients, for any number. A weighted sum of x, ln x and x y is conserved if
   the terms' rates of change cancel, which is a linear equation for the weights.

Whatever is found is checked, by working out its rate of change at a few points.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import combinations_with_replacement
from typing import Any

import sympy as sp

from ..errors import ModelError
from ..model.compiled import Formulas, Symbols
from ..model.notation import TIME
from ..model.systems import Flow, System, require_system
from .algebraic import WORKING_DIGITS, cancel_out, generic_values
from .antiderivatives import antiderivative
from .budget import HIGHEST_EASY_DEGREE, Budget, TooMuchWork, pay_to_factor
from .linearization import has_long_fraction, put_in
from .stability import determinant, sign
from .totals import conserved_totals
from .weights import constant_sums

# The budget for each method, and for the test of an extremum: a few seconds at most.
STEPS_FOR_A_METHOD = 1_000_000
STEPS_FOR_AN_EXTREMUM = 200_000
# The products x y grow in number as the square of the species, so they are tried only for a few.
MOST_SPECIES_FOR_PRODUCTS = 5
# A quantity is checked with the populations at these multiples of some arbitrary values.
SCALES_TO_CHECK = (sp.Rational(1, 7), 1, 3)


def conserved_quantity(flow: Flow) -> sp.Expr | None:
    """A function of the populations that never changes along an orbit of `flow`, or None.

    It looks for a fixed total, then tries separating the variables of two species, then sums of x,
    ln x and x y for any number. None means that it found none, not that none exists.

    By hand: `by_hand.conserved_quantity`, which separates variables. This adds the sums, a check
    of the result, and a limit on the work: a hard integral is left as an `Integral`.

    >>> pp.conserved_quantity(pp.Flow({"x": "x*(1 - y)", "y": "y*(x - 1)"}))
    -x - y + log(x) + log(y)
    """
    if not isinstance(require_system(flow), Flow):
        raise ModelError("Conserved quantities are found for a pp.Flow only, not for a map.")
    return next(iter(conserved_totals(flow) or _quantities(flow).values()), None)


def has_extremum(flow: System, point: Mapping[sp.Symbol, sp.Expr]) -> bool:
    """Whether some conserved quantity has a strict peak or pit here, so that orbits stay near."""
    quantities = list(_quantities(flow))
    budget = Budget(STEPS_FOR_AN_EXTREMUM)
    # The sum may have an extremum though none of its parts does, as with two separate cycles.
    for quantity in dict.fromkeys([*quantities, sp.Add(*quantities)]):
        in_letters = _gradient_and_hessian(quantity, flow.variables)
        gradient, hessian = (put_in(put_in(m, flow.exact_params), point) for m in in_letters)
        if all(sign(slope, budget) == 0 for slope in gradient) and _is_definite(hessian, budget):
            return True
    return False


@lru_cache(maxsize=64)
def _gradient_and_hessian(quantity: sp.Expr, variables: Symbols) -> tuple[sp.Matrix, sp.Matrix]:
    inside = sp.Wild("inside")
    smooth = quantity.replace(sp.log(sp.Abs(inside)), sp.log(inside))  # the same derivatives
    return sp.Matrix([smooth]).jacobian(variables), sp.hessian(smooth, variables)


def _is_definite(hessian: sp.Matrix, budget: Budget) -> bool:
    """Sylvester's test: the top left determinants are all positive, or alternate from negative."""
    sizes = range(1, hessian.rows + 1)
    try:
        signs = [sign(determinant(hessian[:size, :size], budget), budget) for size in sizes]
    except TooMuchWork:
        return False
    is_pit = signs == [1 for _ in sizes]
    is_peak = signs == [(-1) ** size for size in sizes]
    return is_pit or is_peak


def _quantities(flow: System) -> dict[sp.Expr, sp.Expr]:
    """Each conserved quantity as it was derived, and as it is with the parameters' values."""
    general = _for_all_parameters(flow)
    if general:
        return general
    special = _derive(tuple(flow.equations.values()), flow.variables, flow.signed)
    return {quantity: quantity for quantity in special}


def _for_all_parameters(flow: System) -> dict[sp.Expr, sp.Expr]:
    """A derivation with letters for the parameters is remembered, and serves every slider move."""
    powers = sp.Tuple(*flow.formulas).atoms(sp.Pow)
    if len(flow.species) != 2 or not all(power.exp.is_number for power in powers):
        return {}  # the integral of x^p has another form at p = -1
    try:
        in_letters = _derive(flow.formulas, flow.variables, flow.signed)
        with_values = {quantity: flow.substituted(quantity) for quantity in in_letters}
    except ModelError:  # the formula fails at these values, as by a division by zero
        return {}
    return {letters: value for letters, value in with_values.items() if value.has(*flow.variables)}


@lru_cache(maxsize=64)
def _derive(rates: Formulas, variables: Symbols, signed: bool) -> list[sp.Expr]:
    """The quantities found by the first method that finds any."""
    # SymPy can do more with populations that it knows to be positive.
    assumption = {"real": True} if signed else {"positive": True}
    xs = tuple(sp.Dummy(x.name, **assumption) for x in variables)
    rates = tuple(rate.xreplace(dict(zip(variables, xs, strict=True))) for rate in rates)
    found: list[sp.Expr] = []
    for method in (_by_separation, _by_undetermined_coefficients):
        with suppress(TooMuchWork):
            for quantity in method(rates, xs, Budget(STEPS_FOR_A_METHOD)):
                if _is_conserved(quantity, rates, xs):
                    found.append(quantity.replace(sp.log, _real_log))
        if found:
            break
    return [quantity.xreplace(dict(zip(xs, variables, strict=True))) for quantity in found]


def _real_log(inside: sp.Expr) -> sp.Expr:
    return sp.log(inside if inside.is_positive else sp.Abs(inside))


def _is_conserved(quantity: sp.Expr, rates: Formulas, xs: Symbols) -> bool:
    """Whether it varies with the populations, yet its rate of change is zero to many digits."""
    if not quantity.has(*xs) or quantity.has(TIME):
        return False
    terms = [
        part.diff(x) * term
        for x, rate in zip(xs, rates, strict=True)
        for part in sp.Add.make_args(quantity)
        if part.has(x)
        for term in sp.Add.make_args(rate)
    ]
    generic = generic_values(sp.Tuple(*terms, *xs).free_symbols)
    scales = [*SCALES_TO_CHECK] if xs[0].is_positive else [*SCALES_TO_CHECK, -1]
    for scale in scales:
        numbers = generic | {x: scale * generic[x] for x in xs}
        values = [term.xreplace(numbers).n(WORKING_DIGITS) for term in terms]
        if not all(value.is_finite for value in values) or not cancel_out(values):
            return False
    return True


def _by_separation(rates: Formulas, xs: Symbols, budget: Budget) -> Iterator[sp.Expr]:
    """If dy/dx is a function of x times a function of y, integrate each side."""
    if len(xs) != 2 or 0 in rates or any(rate.has(sp.Piecewise) for rate in rates):
        return
    x, y = xs
    f = _separated(rates[0], xs, budget)
    g = _separated(rates[1], xs, budget)
    if not (f and g):  # a factor that does not separate may cancel in dy/dx
        f = {"coeff": 1, x: 1, y: 1}
        g = _separated(rates[1] / rates[0], xs, budget)
    if g:
        y_side = antiderivative(f["coeff"] * f[y] / g[y], y, budget)
        x_side = antiderivative(g["coeff"] * g[x] / f[x], x, budget)
        yield y_side - x_side


def _separated(formula: sp.Expr, xs: Symbols, budget: Budget) -> dict[Any, sp.Expr] | None:
    """The formula as a constant, under "coeff", times a factor for each variable. Or None."""
    exponents = sp.Tuple(*(power.exp for power in formula.atoms(sp.Pow, sp.exp)))
    numbers = list(sp.ordered(exponents.atoms(sp.Rational)))
    try:
        return _separated_with_letters(formula, filter(has_long_fraction, numbers), xs, budget)
    except TooMuchWork:  # more letters make it easier, but may hide a common factor
        high = (number for number in numbers if max(abs(number.p), number.q) > HIGHEST_EASY_DEGREE)
        return _separated_with_letters(formula, high, xs, budget)


def _separated_with_letters(
    formula: sp.Expr, exponents: Iterator[sp.Expr], xs: Symbols, budget: Budget
) -> dict[Any, sp.Expr] | None:
    """With a letter for its exponent, x^0.123 is not taken for a polynomial of degree 123."""
    letters = {number: sp.Dummy(real=True) for number in exponents}
    in_letters = formula.xreplace(letters)
    pay_to_factor(in_letters, budget)
    factors = sp.separatevars(sp.factor(in_letters), xs, dict=True)
    if factors is None:
        return None
    numbers = {letter: number for number, letter in letters.items()}
    return {key: sp.S(factor).xreplace(numbers) for key, factor in factors.items()}


def _by_undetermined_coefficients(
    rates: Formulas, xs: Symbols, budget: Budget
) -> Iterator[sp.Expr]:
    """Find the weights that make a sum of simple terms stand still."""
    yield from (x for x, rate in zip(xs, rates, strict=True) if rate == 0)
    terms = [*xs, *(sp.log(x) for x in xs if x.is_positive)]
    if len(xs) <= MOST_SPECIES_FOR_PRODUCTS:
        terms += [x * y for x, y in combinations_with_replacement(xs, 2)]
    yield from constant_sums(terms, rates, xs, budget)
