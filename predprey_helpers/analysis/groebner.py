"""Elimination for polynomial equations, on a budget.

Gaussian elimination combines linear equations until one has a single unknown. A Groebner basis
does the same for polynomials. `groebner_basis` is Buchberger's algorithm, and `eliminate` is that
of Faugere, Gianni, Lazard and Mora. SymPy has both, but its versions cannot be stopped, and may
run for hours on three short equations. These pay a `Budget` for each step.

A monomial is a tuple of exponents: (2, 1) stands for x^2 y. The ring ranks the monomials, and a
polynomial's highest is its leading monomial, `LM`, with the coefficient `LC`.
"""

from collections.abc import Sequence
from itertools import combinations

from sympy.polys.monomials import monomial_div, monomial_divides, monomial_lcm, monomial_mul
from sympy.polys.rings import PolyElement

from .budget import Budget, add, times_constant, times_term

Monomial = tuple[int, ...]
Pair = tuple[int, int]  # two places in a basis, the lower first


def groebner_basis(equations: Sequence[PolyElement], budget: Budget) -> list[PolyElement]:
    """Polynomials with the same zeros, and by which division leaves a unique remainder."""
    basis = [_monic(p, budget) for p in equations]
    order = basis[0].ring.order
    leading = [p.LM for p in basis]
    waiting = {
        (i, j): monomial_lcm(leading[i], leading[j]) for i, j in combinations(range(len(basis)), 2)
    }
    while waiting:
        budget.spend(len(basis) + len(waiting) / 4)
        i, j = min(waiting, key=lambda pair: order(waiting[pair]))
        del waiting[i, j]
        if _adds_nothing(i, j, leading, waiting):
            continue
        new = remainder(_cancel_leading_terms(basis[i], basis[j], budget), basis, budget)
        if new:
            for place, monomial in enumerate(leading):
                waiting[place, len(basis)] = monomial_lcm(monomial, new.LM)
            basis.append(_monic(new, budget))
            leading.append(new.LM)
    return basis


def has_finitely_many_zeros(basis: Sequence[PolyElement]) -> bool:
    """It has if, for each variable, some leading monomial is a power of that variable alone."""
    leading = [p.LM for p in basis]
    variables = range(basis[0].ring.ngens)
    return all(any(monomial[i] == sum(monomial) for monomial in leading) for i in variables)


def eliminate(
    basis: Sequence[PolyElement], keep: Sequence[PolyElement], budget: Budget
) -> list[PolyElement]:
    """Equations in the variables `keep` alone. The last equation has only the last variable.

    `basis` is a Groebner basis with finitely many zeros, so only finitely many monomials have
    independent remainders. The monomials are tried in dictionary order, and each one whose
    remainder depends on the earlier ones gives an equation.
    """
    ring = basis[0].ring
    span = Span(budget)
    equations: dict[Monomial, PolyElement] = {}
    waiting = {ring.zero_monom: ring.one}  # each monomial, with something of the same remainder
    while waiting:
        monomial = min(waiting)
        equivalent = waiting.pop(monomial)
        if any(monomial_divides(known, monomial) for known in equations):
            continue
        rest = remainder(equivalent, basis, budget)
        relation = span.relation(rest, label=ring.term_new(monomial, ring.domain.one))
        if relation is None:
            for x in keep:
                waiting[monomial_mul(monomial, x.LM)] = rest.mul_monom(x.LM)
        else:
            equations[monomial] = relation
    return list(reversed(equations.values()))


def remainder(p: PolyElement, divisors: Sequence[PolyElement], budget: Budget) -> PolyElement:
    """What is left of p after long division by the `divisors`, whose leading coefficients are 1."""
    order = p.ring.order
    by_leading = {divisor.LM: divisor for divisor in divisors}
    leading = sorted(by_leading, key=order)  # low divisors keep the coefficients short
    rest = p.ring.zero
    while p:
        budget.spend((len(p) + len(leading)) / 4)
        monomial, coefficient = p.LT
        lowest = next((m for m in leading if monomial_divides(m, monomial)), None)
        if lowest is None:
            term = p.ring.term_new(monomial, coefficient)
            rest += term
            p -= term
        else:
            quotient = monomial_div(monomial, lowest)
            p = add(p, times_term(by_leading[lowest], quotient, -coefficient, budget), budget)
    return rest


class Span:
    """Gaussian elimination on polynomials, which arrive one at a time, each with a label."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        # Each row has a pivot, a polynomial, and the sum of labels that says how it was made.
        self._rows: list[tuple[Monomial, PolyElement, PolyElement]] = []

    def relation(self, p: PolyElement, label: PolyElement) -> PolyElement | None:
        """A weighted sum of labels whose polynomials add up to zero, or None if p is new."""
        budget = self._budget
        for pivot, row, recipe in self._rows:
            if pivot in p:
                weight = -p[pivot]
                p = add(p, times_constant(row, weight, budget), budget)
                label = add(label, times_constant(recipe, weight, budget), budget)
        if not p:
            return label
        self._rows.append((p.LM, _monic(p, budget), times_constant(label, 1 / p.LC, budget)))
        return None


def _monic(p: PolyElement, budget: Budget) -> PolyElement:
    return times_constant(p, 1 / p.LC, budget)


def _cancel_leading_terms(p: PolyElement, q: PolyElement, budget: Budget) -> PolyElement:
    """The S-polynomial: the lowest multiples of p and q that lead alike, one minus the other."""
    common = monomial_lcm(p.LM, q.LM)
    return add(
        p.mul_monom(monomial_div(common, p.LM)), -q.mul_monom(monomial_div(common, q.LM)), budget
    )


def _adds_nothing(i: int, j: int, leading: list[Monomial], waiting: dict[Pair, Monomial]) -> bool:
    """Buchberger's two criteria, which show without dividing that a remainder will be zero."""
    common = monomial_lcm(leading[i], leading[j])
    if common == monomial_mul(leading[i], leading[j]):
        return True

    def is_done(one: int, other: int) -> bool:
        return (min(one, other), max(one, other)) not in waiting

    return any(
        k not in (i, j) and is_done(i, k) and is_done(j, k) and monomial_divides(monomial, common)
        for k, monomial in enumerate(leading)
    )
