"""Derivatives of powers, rewritten so that they have a value where a species is absent.

SymPy differentiates x^n to n x^n / x, and by the exponent to x^n ln x. At x = 0 floats make both
NaN, though with n = 2 both are plainly zero.
"""

from functools import lru_cache

import sympy as sp

from ..simulation.logarithms import divides, per_head

SMALLEST_BASE = 1e-300  # stands in for zero inside a logarithm, which a power of zero multiplies


@lru_cache(maxsize=64)
def with_powers_joined(derivatives: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    """The same matrix, with x^(n - 1) for each x^n / x."""
    return derivatives.replace(lambda part: part.is_Mul, _joined)


def with_finite_logarithms(derivatives: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    """The same matrix, except that x^n ln x is zero at x = 0."""
    bases = {power.base for power in derivatives.atoms(sp.Pow) if not power.exp.is_number}
    floored = {sp.log(base): sp.log(sp.Max(base, SMALLEST_BASE)) for base in bases}
    return derivatives.xreplace(floored)


def _joined(product: sp.Expr) -> sp.Expr:
    """A base such as x/K is kept whole, since x^n and K^n apart might overflow."""
    powers = [factor for factor in product.args if factor.is_Pow]
    divisors = [power.base for power in powers if power.exp == -1 and power.base.is_Symbol]
    for x in divisors:
        for power in powers:
            if not power.exp.is_Integer and divides(x, power.base):
                others = [factor for factor in product.args if factor not in (power, 1 / x)]
                return sp.Mul(*others, per_head(power.base, x), power.base ** (power.exp - 1))
    return product
