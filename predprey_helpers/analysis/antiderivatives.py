"""Integrals in one variable, without waiting for ever.

SymPy's `integrate` may search for minutes, and find nothing. So it is asked only for the shapes
that it is known to do quickly. Any other integral is left standing: that is just as exact, and
can be worked out numerically.
"""

from contextlib import suppress

import sympy as sp

from .budget import Budget, TooMuchWork, building_blocks, pay_to_expand, pay_to_factor

# SymPy integrates a power of x at a glance, and takes up to a second on the other shapes.
STEPS_FOR_A_POWER = 500
STEPS_FOR_ANOTHER_SHAPE = 100_000
# Each power of x beside a function is one more integration by parts.
HIGHEST_POWER = 3
# Partial fractions are quick up to these limits on the denominator.
HIGHEST_DEGREE = 4
MOST_PARAMETERS = 3
HIGHEST_DEGREE_ON_TOP = 12


def antiderivative(integrand: sp.Expr, x: sp.Symbol, budget: Budget) -> sp.Expr:
    """A real function whose derivative is `integrand`. It may hold an `Integral`."""
    with suppress(TooMuchWork, NotImplementedError):
        pay_to_expand(integrand, budget)
        terms = sp.Add.make_args(sp.expand(integrand))
        shapes = [term.as_independent(x, as_Add=False)[1] for term in terms]
        if all(_is_quick(shape, x, budget) for shape in shapes):
            budget.spend(sum(_price(shape, x) for shape in shapes))
            result = sp.expand_mul(sp.Add(*(sp.integrate(term, x, conds="none") for term in terms)))
            if not result.has(sp.I, sp.exp_polar, sp.RootSum):
                return result
    s = sp.Dummy("s")
    return sp.Integral(integrand.subs(x, s), (s, 1, x))


def _price(shape: sp.Expr, x: sp.Symbol) -> int:
    _, rest = split_off_power(shape, x)
    return STEPS_FOR_A_POWER if rest == 1 else STEPS_FOR_ANOTHER_SHAPE


def _is_quick(shape: sp.Expr, x: sp.Symbol, budget: Budget) -> bool:
    """Whether `shape`, a term without its constant, is of a kind that SymPy integrates quickly."""
    power, rest = split_off_power(shape, x)
    if rest == 1:
        return True
    # A ratio of polynomials in x, or in its square root.
    root = sp.Dummy(positive=True)
    if shape.is_rational_function(x):
        return _has_easy_partial_fractions(shape, x, HIGHEST_DEGREE, budget)
    in_root = shape.xreplace({x: root**2})
    if x.is_positive and in_root.is_rational_function(root):
        return _has_easy_partial_fractions(root * in_root, root, 2, budget)
    # A ratio of polynomials in one exponential, such as 1/(1 - exp(-x)), perhaps times x.
    exponentials = [part for part in rest.atoms(sp.exp) if part.has(x)]
    if len(exponentials) == 1 and _is_linear(exponentials[0].exp, x) and power in (0, 1):
        in_letter = rest.xreplace({exponentials[0]: root})
        if not in_letter.has(x) and in_letter.is_rational_function(root):
            return _has_easy_partial_fractions(in_letter, root, 1, budget)
    return _is_power_times_function(power, sp.powsimp(rest), x)


def split_off_power(shape: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """p and the rest, for a shape that is x^p times the rest."""
    power = sp.S.Zero
    rest = sp.S.One
    for factor in sp.Mul.make_args(shape):
        base, exponent = factor.as_base_exp()
        if base == x and not exponent.has(x):
            power += exponent
        else:
            rest *= factor
    return power, rest


def _has_easy_partial_fractions(
    ratio: sp.Expr, x: sp.Symbol, highest_degree: int, budget: Budget
) -> bool:
    """Whether the denominator is short, and its roots have simple formulas."""
    pay_to_factor(ratio, budget)
    top, bottom = sp.fraction(sp.factor(ratio))
    constants = [block for block in building_blocks(bottom) if block != x]
    if len(constants) > MOST_PARAMETERS or sp.degree(top, x) > HIGHEST_DEGREE_ON_TOP:
        return False
    factors = [
        sp.Poly(part.as_base_exp()[0], x) for part in sp.Mul.make_args(bottom) if part.has(x)
    ]
    has_simple_roots = all(f.degree() <= 2 or len(f.terms()) == 2 for f in factors)
    return has_simple_roots and sum(f.degree() for f in factors) <= highest_degree


def _is_power_times_function(power: sp.Expr, rest: sp.Expr, x: sp.Symbol) -> bool:
    """Whether x^power times `rest` is like x sin(a x), exp(x)/x, ln(x)^2/x or sqrt(a + x)."""
    base, exponent = (rest, sp.S.One) if isinstance(rest, sp.exp) else rest.as_base_exp()
    if exponent.has(x):  # as in 2^x
        base = sp.exp(exponent * sp.log(base), evaluate=False)
        exponent = sp.S.One
    if _is_linear(base, x):
        return power == 0 or (abs(power) == 1 and abs(exponent) == sp.S.Half)
    if not isinstance(base, sp.Function):
        return False
    is_small = exponent in range(1, HIGHEST_POWER + 1)
    if isinstance(base, sp.log) and not (x * base.diff(x)).has(x):  # the log of a power of x
        return power == -1 or is_small
    if not all(_is_linear(inside, x) for inside in base.args):
        return False
    if power == 0:
        return is_small
    if isinstance(base, sp.tan | sp.tanh | sp.atan | sp.log):
        return exponent == 1 and abs(power) == 1 and not base.args[0].is_Add
    return exponent == 1 and power in range(-1, HIGHEST_POWER + 1)


def _is_linear(formula: sp.Expr, x: sp.Symbol) -> bool:
    return not formula.diff(x).has(x)
