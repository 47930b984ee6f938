"""Every real solution of equations that are ratios of polynomials, in exact arithmetic.

It works as a person would. A ratio is zero where its numerator is, and its denominator is not.

1. If an equation is linear in some variable, solve for that variable and substitute.
2. If an equation factors, as x (a - b y) does, follow each factor as a case of its own.
3. When neither helps, eliminate variables with a Groebner basis, and find the roots of what is
   left.

All of it is paid for from a `Budget`, so a problem that is too large is given up early.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice, product
from typing import NamedTuple

import sympy as sp
from sympy.polys.rings import PolyElement, PolyRing

from ..model.compiled import Formulas, Symbols
from .budget import (
    STEPS_PER_FORMULA_TERM,
    Budget,
    TooMuchWork,
    add,
    compose,
    irreducible_factors,
    multiply,
    pay_for_real_roots,
    pay_to_factor,
    pay_to_read,
    polynomial,
    times_constant,
)
from .groebner import eliminate, groebner_basis, has_finitely_many_zeros
from .stability import tidied

# Eleven species, each present or absent, have this many equilibria. A longer table is no use.
MOST_SOLUTIONS = 2048
# With more equations than this that factor, there are over a million cases: do not even begin.
MOST_EQUATIONS_THAT_FACTOR = 20
# The formulas for the roots of a cubic or a quartic are too long to tell a reader anything.
HIGHEST_DEGREE_IN_SYMBOLS = 2
# A sum is zero if its terms cancel to `ZERO_DIGITS`. The further digits absorb the round-off.
ZERO_DIGITS = 45
WORKING_DIGITS = 60

Point = tuple[sp.Expr, ...]
Values = dict[sp.Symbol, sp.Expr]
Factors = list[PolyElement]  # an equation, which says that the product of these is zero


class Solution(NamedTuple):
    """A point. If it still holds variables it is a family, on which `conditions` are zero."""

    point: Point
    conditions: Formulas = ()


class NoClosedForm(Exception):
    """The solutions cannot be written down as formulas."""


@dataclass(frozen=True)
class Case:
    """One branch of the work: what is still to be solved, and what is known so far."""

    equations: list[Factors]
    nonzero: list[PolyElement]  # denominators, and factors that an earlier case has covered
    point: list[PolyElement]  # each variable, in terms of those not yet solved for


def solve_exactly(formulas: Formulas, variables: Symbols, budget: Budget) -> list[Solution] | None:
    """Every solution, or None if the formulas are of another kind or the work is too much."""
    if not is_rational(formulas):
        return None
    try:
        whole = _first_case(formulas, variables, budget)
        if sum(len(factors) > 1 for factors in whole.equations) > MOST_EQUATIONS_THAT_FACTOR:
            return None
        found = list(islice(_solve(whole, budget), MOST_SOLUTIONS + 1))
    except (TooMuchWork, NoClosedForm):
        return None
    return list(dict.fromkeys(found)) if len(found) <= MOST_SOLUTIONS else None


def is_rational(formulas: Sequence[sp.Basic]) -> bool:
    """Whether they are made of symbols and fractions by + - * / alone. pi is not a fraction."""
    return all(
        part.is_Symbol
        or part.is_Rational
        or part.is_Add
        or part.is_Mul
        or (part.is_Pow and part.exp.is_Integer)
        for formula in formulas
        for part in sp.preorder_traversal(formula)
    )


def _first_case(formulas: Formulas, variables: Symbols, budget: Budget) -> Case:
    everything = sp.Tuple(*formulas)
    parameters = sorted(everything.free_symbols - set(variables), key=str)
    ring = PolyRing(variables, sp.ZZ.frac_field(*parameters) if parameters else sp.QQ)

    def numerator(formula: sp.Expr) -> PolyElement:
        return polynomial(formula.as_numer_denom()[0], ring, budget)

    divisors = {power.base for power in everything.atoms(sp.Pow) if power.exp.is_negative}
    return Case(
        equations=[_split_off_variables(p) for p in map(numerator, formulas) if p],
        nonzero=[numerator(divisor) for divisor in sp.ordered(divisors)],
        point=list(ring.gens),
    )


def _solve(case: Case, budget: Budget) -> Iterator[Solution]:
    budget.spend(len(case.point) ** 2 / 4)  # to look through the equations
    case = _without_constants(case)
    is_impossible = not all(case.equations) or not all(case.nonzero)
    if is_impossible:
        return
    simpler = _substitute_linear(case, budget) or _split_into_factors(case, budget)
    if simpler:
        for each in simpler:
            yield from _solve(each, budget)
    else:
        yield from _solve_irreducible(case, budget)


def _without_constants(case: Case) -> Case:
    """Drop equations with a factor of 0, which hold, and other constant factors. Shortest first."""
    unsettled = [factors for factors in case.equations if all(factors)]
    equations = [[p for p in factors if not p.is_ground] for factors in unsettled]
    equations.sort(key=lambda factors: sum(map(len, factors)))
    return replace(case, equations=equations)


# 1. Substitution


def _substitute_linear(case: Case, budget: Budget) -> list[Case]:
    """The one case left after solving an equation for a variable, if any is linear in one."""
    single = [factors[0] for factors in case.equations if len(factors) == 1]
    for p in single:
        for index, x in enumerate(p.ring.gens):
            if p.degree(index) != 1:
                continue
            slope = p.coeff_wrt(index, 1)
            if slope.is_ground:  # a slope with a variable in it might be zero
                value = add(x, times_constant(p, -1 / slope.LC, budget), budget)
                return [_with_value(case, x, value, budget)]
    return []


def _with_value(case: Case, x: PolyElement, value: PolyElement, budget: Budget) -> Case:
    def put_in(polynomials: list[PolyElement]) -> list[PolyElement]:
        return [compose(p, x, value, budget) for p in polynomials]

    equations = [put_in(factors) for factors in case.equations]
    return Case(equations, put_in(case.nonzero), put_in(case.point))


# 2. Factoring


def _split_into_factors(case: Case, budget: Budget) -> list[Case]:
    """A case for each factor of the first equation that factors. Cheap factoring comes first."""
    for factorize in (_split_off_variables, lambda p: irreducible_factors(p, budget)):
        for equation in case.equations:
            factors = list(dict.fromkeys(factor for p in equation for factor in factorize(p)))
            has_lost_a_power = factors[0].degrees() != equation[0].degrees()  # as x^2 becomes x
            if len(equation) > 1 or len(factors) > 1 or has_lost_a_power:
                others = [other for other in case.equations if other is not equation]
                return [
                    Case([[factor], *others], case.nonzero + factors[:covered], case.point)
                    for covered, factor in enumerate(factors)
                ]
    return []


def _split_off_variables(p: PolyElement) -> Factors:
    """The variables that all terms share, and the rest: x^2 y + x^2 gives x and y + 1."""
    powers = p.tail_degrees()
    shared = [x for x, power in zip(p.ring.gens, powers, strict=True) if power]
    rest = p.quo_term((powers, p.ring.domain.one))
    return shared if rest.is_ground else [*shared, rest]


# 3. Elimination


def _solve_irreducible(case: Case, budget: Budget) -> Iterator[Solution]:
    """Finish a case in which nothing is linear and nothing factors. It may have no equations."""
    equations = [factors[0].as_expr() for factors in case.equations]
    point = tuple(p.as_expr() for p in case.point)
    budget.spend(STEPS_PER_FORMULA_TERM * sum(map(len, case.point)))
    roots = _common_roots(case, equations, budget)
    if roots is None:
        yield Solution(point, _without_multiples(case, budget))
        return
    for root in roots:
        if not (root and any(vanishes(p.as_expr(), root, budget) for p in case.nonzero)):
            yield Solution(tuple(_coordinate(formula, root, budget) for formula in point))


def _without_multiples(case: Case, budget: Budget) -> Formulas:
    """The equations, leaving out any that is a constant times an earlier one."""
    distinct: dict[PolyElement, sp.Expr] = {}
    for p, *_ in case.equations:
        distinct.setdefault(times_constant(p, 1 / p.LC, budget), p.as_expr())
    return tuple(distinct.values())


def _common_roots(case: Case, equations: list[sp.Expr], budget: Budget) -> list[Values] | None:
    """Where all the equations hold, or None if that is a whole curve or surface."""
    variables = case.point[0].ring.symbols
    symbols = sp.Tuple(*equations).free_symbols
    unknowns = [x for x in variables if x in symbols]
    has_parameters = len(symbols) > len(unknowns)
    if has_parameters or len(unknowns) < 2:
        roots = _back_substitute(equations, unknowns, {}, budget)
        if roots is not None:
            return roots

    basis = groebner_basis(_guarded_equations(case, unknowns, budget), budget)
    if any(p.is_ground for p in basis):  # the equations imply that 1 = 0
        return []
    if not has_finitely_many_zeros(basis):
        return None
    if not has_parameters:
        return _matching_roots(basis, equations, unknowns, budget)
    triangular = [p.as_expr() for p in eliminate(basis, basis[0].ring.gens[1:], budget)]
    roots = _back_substitute(triangular, unknowns, {}, budget)
    if roots is None:
        raise NoClosedForm
    return roots


def _guarded_equations(case: Case, unknowns: list[sp.Symbol], budget: Budget) -> list[PolyElement]:
    """The equations, and w g = 1 in a new first variable w, which rules out that g is zero."""
    old_ring = case.point[0].ring
    ring = PolyRing([sp.Dummy("w"), *unknowns], old_ring.domain, "grevlex")  # the quickest order
    guard = ring.gens[0]
    for p in dict.fromkeys(case.nonzero):
        held = {x for x, degree in zip(old_ring.symbols, p.degrees(), strict=True) if degree}
        if held and held <= set(unknowns):
            guard = multiply(guard, p.set_ring(ring), budget)
    return [*(factors[0].set_ring(ring) for factors in case.equations), guard - 1]


def _matching_roots(
    basis: list[PolyElement], equations: list[sp.Expr], unknowns: list[sp.Symbol], budget: Budget
) -> list[Values]:
    """Find the values that each unknown can take, and try every combination of them."""
    candidates = []
    for x, generator in zip(unknowns, basis[0].ring.gens[1:], strict=True):
        (in_x_alone,) = eliminate(basis, [generator], budget)
        candidates.append(real_roots(in_x_alone.as_expr(), x, budget))
    trials = (dict(zip(unknowns, values, strict=True)) for values in product(*candidates))
    return [trial for trial in trials if all(vanishes(p, trial, budget) for p in equations)]


def _back_substitute(
    equations: list[sp.Expr], unknowns: list[sp.Symbol], known: Values, budget: Budget
) -> list[Values] | None:
    """Solve an equation in one unknown, then one that adds another, and so on. None if stuck."""
    if len(equations) != len(unknowns):
        return None
    if not equations:
        return [known]
    for p, x in product(equations, unknowns):
        if p.free_symbols & set(unknowns) == {x}:
            break
    else:
        return None
    # After the first root, only linear equations: a root of a root is no use to a reader.
    if known and (sp.degree(p, x) > 1 or vanishes(sp.LC(p, x), known, budget)):
        return None
    other_equations = [other for other in equations if other is not p]
    other_unknowns = [other for other in unknowns if other != x]
    found = []
    for root in real_roots(p, x, budget):
        more_known = known | {x: root.xreplace(known)}
        branch = _back_substitute(other_equations, other_unknowns, more_known, budget)
        if branch is None:
            return None
        found += branch
    return found


def real_roots(formula: sp.Expr, x: sp.Symbol, budget: Budget) -> list[sp.Expr]:
    """The real roots of a polynomial in x. With symbols, those that are real for some values."""
    pay_to_factor(formula, budget)
    if formula.free_symbols == {x}:
        in_numbers = sp.Poly(formula, x)
        pay_for_real_roots(in_numbers, WORKING_DIGITS, budget)
        return list(dict.fromkeys(in_numbers.real_roots()))
    _, factors = sp.factor_list(sp.numer(sp.together(formula)))
    in_symbols = [sp.Poly(factor, x) for factor, _ in factors]
    if any(factor.degree() > HIGHEST_DEGREE_IN_SYMBOLS for factor in in_symbols):
        raise NoClosedForm
    for factor in in_symbols:
        if factor.degree() == 2:  # SymPy factors what goes under the square root
            a, b, c = factor.all_coeffs()
            pay_to_factor(b**2 - 4 * a * c, budget)
    roots = [root for factor in in_symbols for root in sp.roots(factor)]
    return [root for root in roots if root.is_real is not False]


def vanishes(formula: sp.Expr, root: Values, budget: Budget) -> bool:
    """Whether a polynomial is zero at a root, with any parameters at values of no significance."""
    parameters = sp.Tuple(formula, *root.values()).free_symbols - set(root)
    generic = generic_values(parameters)
    numbers = generic | {x: _to_many_digits(_put_in(value, generic)) for x, value in root.items()}
    pay_to_read(formula, budget)
    terms = [_to_many_digits(t.xreplace(numbers)) for t in sp.Add.make_args(sp.expand(formula))]
    return cancel_out(terms)


def generic_values(symbols: set[sp.Symbol]) -> Values:
    """ln 3, ln 5, ln 7...: positive numbers that satisfy no polynomial equation by accident."""
    ranked = enumerate(sorted(symbols, key=str))
    return {symbol: _to_many_digits(sp.log(sp.prime(rank + 2))) for rank, symbol in ranked}


def cancel_out(terms: Sequence[sp.Expr]) -> bool:
    """Whether numbers of `WORKING_DIGITS` add up to zero, but for round-off."""
    return bool(abs(sum(terms)) <= sum(map(abs, terms)) / 10**ZERO_DIGITS)


def _put_in(value: sp.Expr, numbers: Values) -> sp.Expr:
    """A numbered root of a polynomial has a symbol inside that is not free, and must stay."""
    return value.xreplace(numbers) if value.free_symbols else value


@lru_cache(maxsize=256)
def _to_many_digits(value: sp.Expr) -> sp.Expr:
    return value.n(WORKING_DIGITS)


def _coordinate(formula: sp.Expr, root: Values, budget: Budget) -> sp.Expr:
    """One coordinate of a solution, in its neatest form."""
    if root and vanishes(formula, root, budget):
        return sp.S.Zero
    value = formula.xreplace(root)
    if not value.free_symbols:
        return sp.expand(value)
    return tidied(value, budget) if value.is_rational_function() else value
