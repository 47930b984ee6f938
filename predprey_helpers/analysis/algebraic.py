"""Solutions in exact arithmetic: every real one, if the equations are ratios of polynomials.

It works as a person would: substitute what is linear, split what factors, and only then reach
for a Groebner basis.
"""

from collections.abc import Iterator
from contextlib import nullcontext, suppress
from itertools import combinations, islice, product
from typing import Any, NamedTuple

import sympy as sp
from sympy.polys.rings import PolyElement, ring

from ..display import factored
from ..model.compiled import Formulas, Symbols
from ..slow_work import OutOfTime, time_limit
from .linearization import substitute

_MOST_SOLUTIONS = 2048
_MOST_COMMUNITIES = 128

Point = tuple[sp.Expr, ...]
Values = dict[sp.Symbol, sp.Expr]


class Solution(NamedTuple):
    """A point. If it still holds variables it is a family, on which `conditions` are zero."""

    point: Point
    conditions: Formulas = ()


class NoClosedForm(Exception):
    """The solutions cannot be written down while the parameters are symbols."""


def solve_exactly(formulas: Formulas, variables: Symbols) -> list[Solution] | None:
    """Every solution, or None if the formulas are of another kind or the work is too long."""
    if not all(formula.is_rational_function(*variables) for formula in formulas):
        return None
    letters = sorted(sp.Tuple(*formulas).free_symbols - set(variables), key=str)
    polynomials, *unknowns = ring(variables, sp.QQ.frac_field(*letters) if letters else sp.QQ)
    bases = {p.base for p in sp.Tuple(*formulas).atoms(sp.Pow) if p.exp.is_negative}
    # A ValueError comes from a coefficient such as pi or sqrt(2).
    failures = OutOfTime, NoClosedForm, NotImplementedError, ValueError
    # Watching the clock doubles the work, and the smallest problems cannot take long.
    small = len(variables) <= 2 and not letters and sum(map(_degree_bound, formulas)) <= 14
    with suppress(*failures), nullcontext() if small else time_limit(min(3 + len(formulas), 13)):
        tops = [polynomials(formula.as_numer_denom()[0]) for formula in formulas]
        zero = [_factors(p, quickly=True) for p in tops if p]
        if sum(len(factors) > 1 for factors in zero) > 20:
            return None  # each of these species may be present or absent: a million cases
        bottoms = [polynomials(base.as_numer_denom()[0]) for base in bases]
        found = list(islice(_solve(zero, bottoms, unknowns), _MOST_SOLUTIONS + 1))
        return list(dict.fromkeys(found)) if len(found) <= _MOST_SOLUTIONS else None
    return None


def _degree_bound(formula: Any) -> int:
    if formula.is_Pow:
        return _degree_bound(formula.base) * abs(formula.exp) if formula.free_symbols else 0
    return sum(map(_degree_bound, formula.args), start=int(formula.is_Symbol))


def solve_by_community(formulas: Formulas, variables: Symbols) -> list[Solution]:
    """What can be solved with no species present, then with each one alone, then in pairs..."""
    communities = (set(c) for n in range(len(variables) + 1) for c in combinations(variables, n))
    found, too_hard = [], list[set[sp.Symbol]]()
    for present in islice(communities, _MOST_COMMUNITIES):
        absent = {x: sp.S.Zero for x in variables if x not in present}
        rest = sp.Tuple(*(substitute(formula, absent) for formula in formulas), *absent)
        if rest.has(sp.nan, sp.zoo) or any(smaller <= present for smaller in too_hard):
            continue
        try:
            with time_limit(3):
                rational = all(formula.is_rational_function(*variables) for formula in rest)
                solutions = (solve_exactly if rational else _by_sympy)(rest.args, variables)
        except (OutOfTime, NotImplementedError):
            too_hard.append(present)
            continue
        for solution in solutions or []:
            real = all(value.is_real is not False for value in solution.point)
            if real and solution.point.count(0) == len(absent):
                found.append(solution)
    return found


def _by_sympy(formulas: Formulas, variables: Symbols) -> list[Solution]:
    # With 0.99 hidden behind a letter, SymPy cannot set out to compute 0.99^1000000 exactly.
    hidden = sp.Tuple(*formulas).replace(
        lambda part: part.is_Pow and part.base.is_number, lambda power: power.rewrite(sp.exp)
    )
    letters = {part: sp.Dummy(real=True) for part in hidden.atoms(sp.log) if part.is_number}
    back = {letter: part for part, letter in letters.items()}
    roots = sp.solve(hidden.xreplace(letters).args, variables, dict=True)
    return [Solution(tuple(substitute(at.get(x, x), back) for x in variables)) for at in roots]


def undefined_places(formulas: Formulas, variables: Symbols) -> list[list[sp.Symbol]]:
    """The smallest groups of species whose absence leaves a formula as 0/0, or 0 ln 0."""
    places = []
    for x, formula in zip(variables, formulas, strict=True):
        for part in formula.atoms(sp.Pow, sp.log):
            absent = {x, *part.free_symbols} & set(variables)
            if substitute(formula, dict.fromkeys(absent, sp.S.Zero)).has(sp.nan):
                places.append(frozenset(absent))
    smallest = {place for place in places if not any(other < place for other in places)}
    return sorted(([x for x in variables if x in place] for place in smallest), key=str)


def _solve(
    zero: list[list[PolyElement]], nonzero: list[PolyElement], point: list[PolyElement]
) -> Iterator[Solution]:
    """Each equation in `zero` is kept as a list of factors, which are slow to find again."""
    zero = [[p for p in equation if not p.is_ground] for equation in zero if all(equation)]
    zero, polynomials = sorted(zero, key=lambda equation: sum(map(len, equation))), point[0].ring
    if not all(zero) or not all(nonzero):
        return
    whole = [equation[0] for equation in zero if len(equation) == 1]
    for p, (i, x) in product(whole, enumerate(polynomials.gens)):
        if p.degree(i) == 1 and (slope := p.diff(x)).is_ground:
            value, groups = x - p.quo_ground(slope.LC), (*zero, nonzero, point)
            put = [[q.compose(x, value) if q.degree(i) > 0 else q for q in qs] for qs in groups]
            yield from _solve(put[:-2], *put[-2:])
            return
    for quickly, equation in product((True, False), zero):
        factors = list(dict.fromkeys(f for p in equation for f in _factors(p, quickly)))
        if len(equation) > 1 or len(factors) > 1 or factors[0].degrees() != equation[0].degrees():
            others = [other for other in zero if other is not equation]
            for done, factor in enumerate(factors):
                yield from _solve([[factor], *others], nonzero + factors[:done], point)
            return
    left, guards, formulas = ([p.as_expr() for p in group] for group in (whole, nonzero, point))
    yield from _solve_core(left, guards, formulas, polynomials.symbols)


def _factors(p: PolyElement, quickly: bool) -> list[PolyElement]:
    """The distinct factors. `quickly` splits off only the variables that all terms share."""
    if not quickly:
        return [factor for factor, _ in p.factor_list()[1]]
    powers = p.tail_degrees() if p else p.ring.zero_monom
    rest = p.quo_term((powers, p.ring.domain.one))
    shared = [x for x, power in zip(p.ring.gens, powers, strict=True) if power]
    return shared if rest.is_ground else [*shared, rest]


def _solve_core(
    zero: list[sp.Expr], nonzero: list[sp.Expr], point: list[sp.Expr], variables: Symbols
) -> Iterator[Solution]:
    """What is left when nothing is linear and nothing factors."""
    unknowns = [x for x in variables if any(p.has(x) for p in zero)]
    symbolic = bool(sp.Tuple(*zero).free_symbols - set(variables))
    found: Any = _one_by_one(zero, unknowns, {}) if symbolic or len(unknowns) < 2 else None
    if found is None:
        # w * (the product of what must not vanish) = 1 rules out the places where it does.
        w = sp.Dummy()
        guard = sp.Mul(
            *(p for p in set(nonzero) if p.free_symbols & set(variables) <= set(unknowns))
        )
        basis = sp.groebner([*zero, w * guard - 1], w, *unknowns, order="grevlex", field=True)
        if basis.exprs == [1]:
            return
        if not basis.is_zero_dimensional:
            yield Solution(tuple(point), tuple(zero))
            return
        if symbolic:
            found = _one_by_one([p for p in basis.fglm("lex") if not p.has(w)], unknowns, {})
        else:
            roots = []
            for x in unknowns:  # eliminate all the others, to leave a polynomial in x alone
                order = [w, *(other for other in unknowns if other != x), x]
                reordered = sp.groebner(basis.exprs, *order, order="grevlex", field=True)
                roots.append(_roots(reordered.fglm("lex").exprs[-1], x))
            trials = (dict(zip(unknowns, trial, strict=True)) for trial in product(*roots))
            found = [at for at in trials if all(_vanishes(p, at) for p in zero)]
    if found is None:
        raise NoClosedForm
    for at in found:
        if not (at and any(_vanishes(p, at) for p in nonzero)):
            yield Solution(tuple(_tidy(p, at) for p in point))


def _one_by_one(zero: list[sp.Expr], unknowns: list[sp.Symbol], at: Values) -> list[Values] | None:
    """Solve an equation in one unknown, then one that adds another, and so on. None if stuck."""
    if len(zero) != len(unknowns):
        return None
    for p, x in product(zero, unknowns):
        if p.free_symbols & set(unknowns) == {x}:
            if at and (sp.degree(p, x) > 1 or _vanishes(sp.LC(p, x), at)):
                return None
            rest = [q for q in zero if q is not p], [u for u in unknowns if u != x]
            branches = [_one_by_one(*rest, at | {x: r.xreplace(at)}) for r in _roots(p, x)]
            return None if None in branches else [at for b in branches for at in b or []]
    return None if zero else [at]


def _roots(polynomial: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """The real roots. With symbols, those that are real for some of their values."""
    if polynomial.free_symbols == {x}:
        return list(dict.fromkeys(sp.Poly(polynomial, x).real_roots()))
    factors = [sp.Poly(f, x) for f, _ in sp.factor_list(sp.numer(sp.together(polynomial)))[1]]
    if any(factor.degree() > 2 for factor in factors):
        raise NoClosedForm
    return [root for factor in factors for root in sp.roots(factor) if root.is_real is not False]


def _vanishes(polynomial: sp.Expr, at: Values) -> bool:
    """Whether it is zero to 45 digits, with any remaining letters at values of no significance."""
    letters = sorted(sp.Tuple(polynomial, *at.values()).free_symbols - set(at), key=str)
    generic = {letter: sp.log(sp.prime(i + 2)).n(70) for i, letter in enumerate(letters)}
    close = generic | {
        x: (root.xreplace(generic) if root.free_symbols else root).n(60) for x, root in at.items()
    }
    terms = [term.xreplace(close).n(60) for term in sp.Add.make_args(sp.expand(polynomial))]
    return bool(abs(sum(terms)) <= sum(map(abs, terms)) / 10**45)


def _tidy(polynomial: sp.Expr, at: Values) -> sp.Expr:
    if at and _vanishes(polynomial, at):
        return sp.S.Zero
    value = polynomial.xreplace(at)
    if value.free_symbols:
        return factored(value) if value.is_rational_function() else value
    return sp.expand(value)
