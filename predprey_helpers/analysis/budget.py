"""A budget of work for exact algebra, so that it ends soon, and alike on every machine.

Exact algebra can swell without warning: two short equations may lead to polynomials with a
million terms. So each operation is priced from the size of what goes into it, and paid for
before it starts. When the budget cannot pay, `TooMuchWork` is raised, and the caller turns to a
numerical method or says what it could not do.

Prices are in steps. A step is about the work of multiplying two small fractions, and a laptop
does some 200,000 in a second. The prices are rough, but they depend on the problem alone.
"""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import mpmath
import numpy as np
import sympy as sp
from sympy.polys.fields import FracElement
from sympy.polys.rings import PolyElement, PolyRing

# Fractions of up to this many bits take one step. Beyond it the work grows as the square.
BITS_PER_STEP = 3000
# SymPy is about this much slower on a term of a formula than on a term of a polynomial.
STEPS_PER_FORMULA_TERM = 20
# What it costs to begin canceling a fraction of symbols, and to begin factoring.
STEPS_TO_BEGIN_CANCELING = 8
STEPS_TO_BEGIN_FACTORING = 100
# No budget could pay to factor at this degree, and far beyond it the price would overflow.
HOPELESS_DEGREE = 1000
# Up to this degree, SymPy works out any root quickly.
HIGHEST_EASY_DEGREE = 6
# Each step of Newton's method doubles the digits, so these are plenty from a start in floats.
NEWTON_STEPS = 8


class TooMuchWork(Exception):
    """The next operation costs more steps than the budget has left."""


class Budget:
    """A number of steps to spend. Those spent `within` a larger budget count there too."""

    def __init__(self, steps: float, within: "Budget | None" = None) -> None:
        self._steps_left = steps
        self._within = within

    def spend(self, steps: float) -> None:
        """Pay for work that is about to be done. What is refused costs nothing."""
        if steps > self._steps_left:
            raise TooMuchWork
        if self._within is not None:
            self._within.spend(steps)
        self._steps_left -= steps


# Arithmetic on polynomials. Their coefficients are fractions, of numbers or of parameters.


def add(p: PolyElement, q: PolyElement, budget: Budget) -> PolyElement:
    """p + q."""
    budget.spend(1 + sum(_price(p[monomial], q[monomial]) for monomial in q if monomial in p))
    return p + q


def times_term(p: PolyElement, monomial: Any, coefficient: Any, budget: Budget) -> PolyElement:
    """p times one term. A monomial is a tuple of exponents: (2, 1) stands for x^2 y."""
    budget.spend(1 + sum(_price(coefficient, other) for other in p.values()))
    return p.mul_term((monomial, coefficient))


def times_constant(p: PolyElement, constant: Any, budget: Budget) -> PolyElement:
    """p times a coefficient."""
    return times_term(p, p.ring.zero_monom, constant, budget)


def multiply(p: PolyElement, q: PolyElement, budget: Budget) -> PolyElement:
    """p times q."""
    shorter, longer = sorted((p, q), key=len)
    product = p.ring.zero
    for monomial, coefficient in shorter.items():
        product = add(product, times_term(longer, monomial, coefficient, budget), budget)
    return product


def compose(p: PolyElement, x: PolyElement, value: PolyElement, budget: Budget) -> PolyElement:
    """p with `value` in place of the variable x, by Horner's rule."""
    index = p.ring.gens.index(x)
    degree = p.degree(index)
    if degree <= 0:
        return p
    result = p.coeff_wrt(index, degree)
    for power in reversed(range(degree)):
        result = add(multiply(result, value, budget), p.coeff_wrt(index, power), budget)
    return result


def polynomial(formula: sp.Expr, ring: PolyRing, budget: Budget) -> PolyElement:
    """A formula of sums, products and whole powers, multiplied out."""
    if formula.is_Add:
        total = ring.zero
        for term in formula.args:
            total = add(total, polynomial(term, ring, budget), budget)
        return total
    if formula.is_Mul or _is_whole_power(formula):
        product = ring.one
        for factor in sp.Mul.make_args(formula):
            base, exponent = factor.args if _is_whole_power(factor) else (factor, 1)
            multiplied_out = polynomial(base, ring, budget)
            for _ in range(exponent):
                product = multiply(product, multiplied_out, budget)
        return product
    if formula in ring.symbols:
        return ring.gens[ring.symbols.index(formula)]
    return ring.ground_new(ring.domain.from_sympy(formula))


def irreducible_factors(p: PolyElement, budget: Budget) -> list[PolyElement]:
    """The distinct factors of p, without its constant."""
    pay_to_factor(p.as_expr(), budget)
    return [factor for factor, _ in p.factor_list()[1]]


# SymPy's routines on formulas cannot be stopped halfway, so they are paid for in advance.


def pay_to_read(formula: sp.Basic, budget: Budget) -> None:
    """Pay for one pass of SymPy through every part of a formula."""
    for part in sp.preorder_traversal(formula):
        if not part.is_Atom:
            budget.spend(STEPS_PER_FORMULA_TERM)


def pay_to_expand(formula: sp.Expr, budget: Budget) -> PolyElement:
    """Pay for `sp.expand(formula)`, by first doing it as a polynomial, which can be counted.

    The result is that polynomial. Its variables are the formula's `building_blocks`.
    """
    blocks = building_blocks(formula)
    for block in blocks:
        for inside in block.args:  # SymPy also expands under a root, and in a denominator
            if isinstance(inside, sp.Expr) and not inside.is_Atom:
                pay_to_expand(inside, budget)
    rehearsal = polynomial(formula, PolyRing(blocks, sp.QQ), budget)
    budget.spend(STEPS_PER_FORMULA_TERM * len(rehearsal))
    return rehearsal


def pay_to_factor(formula: sp.Expr, budget: Budget) -> None:
    """Pay for `sp.factor(formula)`, which makes one fraction, and factors each part of it."""
    pay_to_read(formula, budget)
    for part in sp.Mul.make_args(sp.together(formula)):
        base = part.base if part.is_Pow else part
        if not base.is_Atom:
            budget.spend(_price_of_factoring(pay_to_expand(base, budget)))


def pay_for_real_roots(p: sp.Poly, digits: int, budget: Budget) -> None:
    """Pay for `p.real_roots()`, and for working each root out to so many digits.

    SymPy builds a root's continued fraction, and at a high degree it counts up to each term in
    short strides. A root such as 7.99999999999, which a steep switch gives, would take it minutes.
    """
    budget.spend(p.degree() ** 2 * (30 + _most_bits(p.coeffs()) / 4))
    if p.degree() <= HIGHEST_EASY_DEGREE:
        return
    budget.spend(_price_in_one_variable(p.degree(), _most_bits(p.coeffs())))
    for factor, _ in p.factor_list()[1]:
        degree = factor.degree()
        if degree <= HIGHEST_EASY_DEGREE:
            continue
        with mpmath.workdps(2 * digits):
            for root in _rough_real_roots(factor):
                for term in _continued_fraction(abs(root), digits):
                    budget.spend(_price_of_counting_to(term, degree))


def _rough_real_roots(p: sp.Poly) -> Iterator[Any]:
    """NumPy's real roots, refined by Newton's method. They serve for a price, and prove nothing."""
    coefficients = [mpmath.mpf(c.p) / c.q for c in p.monic().all_coeffs()]
    floats = np.array(coefficients, dtype=float)
    if not np.isfinite(floats).all():
        raise TooMuchWork
    for start in np.roots(floats):
        if start.imag == 0:
            root = mpmath.mpf(float(start.real))
            for _ in range(NEWTON_STEPS):
                value, slope = mpmath.polyval(coefficients, root, derivative=True)
                root -= value / (slope or 1)
            yield root


def _continued_fraction(number: Any, digits: int) -> Iterator[int]:
    """The terms that give a positive number to so many digits: 3, 7, 15, 1... for pi."""
    digits_reached = 0.0
    while digits_reached < digits:
        term = int(number)
        yield term
        if number == term:
            return
        number = 1 / (number - term)
        digits_reached += 2 * math.log10(term + 1)


def building_blocks(formula: sp.Expr) -> list[sp.Expr]:
    """The symbols, roots, reciprocals and functions in which a formula is a polynomial."""
    if formula.is_Add or formula.is_Mul:
        blocks = (block for part in formula.args for block in building_blocks(part))
        return list(dict.fromkeys(blocks))
    if _is_whole_power(formula):
        return building_blocks(formula.base)
    return [] if formula.is_Rational else [formula]


def _is_whole_power(formula: sp.Expr) -> bool:
    return bool(formula.is_Pow and formula.exp.is_Integer and formula.exp > 0)


# The prices. Their forms follow SymPy's algorithms, and their constants are measured.


def _price(a: Any, b: Any) -> float:
    """The steps to add or multiply two coefficients. Most go to canceling the result."""
    if not isinstance(a, FracElement):
        return 1 + ((_bits(a) + _bits(b)) / BITS_PER_STEP) ** 2
    terms = max(len(a.numer), len(a.denom)) * max(len(b.numer), len(b.denom))
    if len(a.denom) == len(b.denom) == 1:  # a single term cancels at a glance
        return STEPS_TO_BEGIN_CANCELING + terms
    degrees = [i + j for i, j in zip(_degrees(a), _degrees(b), strict=True) if i + j]
    longest = _most_bits(a.numer.values()) + _most_bits(b.numer.values())
    return STEPS_TO_BEGIN_CANCELING + terms * len(degrees) + _price_of_gcd(degrees, longest)


def _price_of_gcd(degrees: list[int], longest: int) -> float:
    """SymPy finds a common factor by packing each polynomial into one long integer."""
    packed_bits = longest * math.prod(1 + degree / 2 for degree in degrees)
    length = packed_bits / BITS_PER_STEP
    return length * length


def _price_of_factoring(p: PolyElement) -> float:
    """SymPy factors in one variable, and then adds the others."""
    if p.is_ground:
        return 0
    stretches = map(_degree_of_block, p.ring.symbols)
    degrees = [degree * stretch for degree, stretch in zip(p.degrees(), stretches, strict=True)]
    if sum(degrees) > HOPELESS_DEGREE:
        return math.inf
    longest = _most_bits(p.values())
    in_one_variable = _price_in_one_variable(max(degrees), longest)
    in_the_others = 3 * len(p) * len(degrees) * sum(degrees)
    common_factors = _price_of_gcd(degrees, longest)
    return STEPS_TO_BEGIN_FACTORING + in_one_variable + in_the_others + common_factors


def _price_in_one_variable(degree: int, longest: int) -> float:
    """Factoring costs the cube of the degree, and beyond a degree of about 20 the fourth power."""
    return degree**3 * max(1, degree / 20) * (1 + longest / 100) / 4


def _price_of_counting_to(term: int, degree: int) -> float:
    """SymPy counts in short strides, which lengthen only for a term beyond about 2^degree."""
    strides = min(term / 16, 2 ** (degree - 2) * math.log(term + 1))
    return strides * degree**2 / 10


def _degree_of_block(block: sp.Expr) -> int:
    """SymPy reads x^(7/10) as the 7th power of x^(1/10), and exp(7x) as that of exp(x)."""
    if not isinstance(block, sp.Pow | sp.exp):
        return 1
    return max((abs(fraction.p) for fraction in block.exp.atoms(sp.Rational)), default=1)


def _bits(fraction: Any) -> int:
    """The length of a fraction, top and bottom together."""
    return int(fraction.numerator).bit_length() + int(fraction.denominator).bit_length()


def _most_bits(fractions: Iterable[Any]) -> int:
    return max(map(_bits, fractions), default=0)


def _degrees(fraction: FracElement) -> Iterator[int]:
    return map(max, fraction.numer.degrees(), fraction.denom.degrees())
