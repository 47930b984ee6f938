"""What a Jacobian's eigenvalues say about an equilibrium.

A small perturbation along an eigenvector grows if its eigenvalue has a positive real part, for
a flow, or a modulus above 1, for a map. `by_hand.kind` names the equilibrium from those signs.
This file finds the signs, with care in the two cases where floats would not do:

- An eigenvalue on the boundary, or a repeated one, is worked out again to many digits.
- With parameters as symbols, the signs come from the trace and the determinant. A sign that
  depends on the parameters' values is None.
"""

from contextlib import suppress
from itertools import combinations
from typing import Any, NamedTuple

import mpmath
import numpy as np
import sympy as sp
from scipy.linalg import matrix_balance

from .. import by_hand
from ..display import factored
from .budget import STEPS_PER_FORMULA_TERM, Budget, TooMuchWork, pay_to_factor, pay_to_read
from .factoring import factor

# Factoring a formula of more operations, with roots in it, takes minutes and leaves it long.
LONGEST_WITH_ROOTS = 150
# Enough to factor any formula that a reader could take in.
STEPS_FOR_A_FORMULA = 100_000

# The sign of a number such as sqrt(2) - 1.4 is read from this many digits. A searched point has
# no more than these, so what is as small as `NEGLIGIBLE` is its round-off, and counts as zero.
DIGITS = 50
NEGLIGIBLE = 1e-35

# Eigenvalues in floats are trusted if they are this far from the boundary, as a share of the
# matrix's largest entry. The floor is for a map, whose boundary is at 1 however small the entries.
MARGIN = 1e-7
MARGIN_FLOOR = 1e-12
# They must also be this far apart. Round-off splits an eigenvalue that is repeated four times by
# 1e-4, and may turn it complex. In a larger matrix distinct eigenvalues are often as close.
SMALL_MATRIX = 4
GAP_IN_A_SMALL_MATRIX = 1e-3
GAP_IN_A_LARGE_MATRIX = 1e-6
# A close call on exact entries gets far more digits than a difference between them could hide in.
EXACT_DIGITS = 120
EXACT_DIGITS_PER_DIGIT_OF_ENTRY = 8
# Eigenvalues whose strengths agree to this many decimals are equally strong, as a complex pair is.
DECIMALS_FOR_SORTING = 12


class Mode(NamedTuple):
    """One eigenvalue, and what a perturbation along it does. None stands for "not known"."""

    value: Any
    growth: int | None  # 1 if it grows, -1 if it shrinks, and 0 on the boundary
    spirals: bool | None


UNKNOWN_MODE = Mode(None, None, None)


def modes(matrix: sp.Matrix, discrete: bool, budget: Budget) -> list[Mode]:
    """The eigenvalues, strongest first if they are numbers. Only symbols cost any `budget`."""
    found = []
    for members in blocks(matrix):
        block = matrix.extract(members, members)
        if block.free_symbols:
            found += _modes_in_symbols(block, discrete, budget)
        else:
            found += _modes_in_numbers(block, discrete)
    if matrix.free_symbols:
        return found

    def strength(mode: Mode) -> tuple[float, float]:
        return round(_past_boundary(mode.value, discrete), DECIMALS_FOR_SORTING), mode.value.imag

    return sorted(found, key=strength, reverse=True)


def blocks(matrix: sp.Matrix) -> list[list[int]]:
    """Species that affect one another, directly or not, form a block with its own eigenvalues."""
    return sorted(map(sorted, matrix.strongly_connected_components()))


def classify(found: list[Mode]) -> tuple[str | None, str]:
    """The kind and the stability, as far as the eigenvalues decide them."""
    growth = {mode.growth for mode in found}
    if 1 in growth:
        return _kind(found), "unstable"
    return _kind(found), "stable" if growth == {-1} else "undecided"


def _kind(found: list[Mode]) -> str | None:
    """The kind by `by_hand.kind`, or None if what is not known could change it."""
    signs = [mode.growth for mode in found if mode.growth is not None]
    spirals = any(mode.spirals for mode in found)
    all_known = len(signs) == len(found) and (spirals or None not in {m.spirals for m in found})
    # A saddle in the known directions is a saddle, and one zero is enough to be non-hyperbolic.
    enough_known = 0 in signs or {1, -1} <= set(signs)
    return by_hand.kind(signs, spirals) if all_known or enough_known else None


# Eigenvalues in numbers


def _modes_in_numbers(block: sp.Matrix, discrete: bool) -> list[Mode]:
    floats = np.array(block.tolist(), dtype=float)
    if not np.isfinite(floats).all():
        return _modes_to_many_digits(block, discrete)
    # Species in very different units give entries of very different sizes. A change of units evens
    # them out, so that the largest is a fair measure of the round-off. The eigenvalues stay.
    with np.errstate(invalid="ignore"):  # SciPy also casts the units to integers, and drops those
        balanced, (units, _) = matrix_balance(floats, permute=False, separate=True)
    values = np.linalg.eigvals(balanced).tolist()
    if _is_close_call(values, abs(balanced).max(), discrete):
        change = sp.diag(*map(sp.Rational, units))
        return _modes_to_many_digits(change.inv() * block * change, discrete)
    return [_mode(value, discrete, noise=0) for value in values]


def _is_close_call(values: list[complex], size: float, discrete: bool) -> bool:
    """Whether round-off could have moved an eigenvalue across the boundary, or off the axis."""
    margin = MARGIN * size + MARGIN_FLOOR
    gap = size * (GAP_IN_A_SMALL_MATRIX if len(values) <= SMALL_MATRIX else GAP_IN_A_LARGE_MATRIX)
    off_boundary = all(abs(_past_boundary(value, discrete)) > margin for value in values)
    distinct = all(abs(one - other) > gap for one, other in combinations(values, 2))
    return not (off_boundary and distinct)


def _modes_to_many_digits(block: sp.Matrix, discrete: bool) -> list[Mode]:
    # An eigenvalue that is repeated k times keeps only a kth of the digits.
    if block.atoms(sp.Float):
        digits = DIGITS
        most_repeats = 3
    else:
        longest = max((len(str(abs(r.p) * r.q)) for r in block.atoms(sp.Rational)), default=1)
        digits = EXACT_DIGITS + EXACT_DIGITS_PER_DIGIT_OF_ENTRY * longest
        most_repeats = 4
    with mpmath.workdps(digits):
        precise = mpmath.matrix(block.n(digits).tolist())
        share = mpmath.mpf(10) ** (-digits // most_repeats)
        if block.rows == 1:  # a lone eigenvalue is not repeated
            return [_mode(precise[0], discrete, noise=min(share, NEGLIGIBLE))]
        noise = (1 + mpmath.mnorm(precise)) * share
        return [_mode(value, discrete, noise) for value in mpmath.eig(precise, right=False)]


def _mode(value: Any, discrete: bool, noise: Any) -> Mode:
    """The mode of a number, in which anything as small as `noise` is zero."""
    real, imag = (float(part) if abs(part) > noise else 0.0 for part in (value.real, value.imag))
    excess = _past_boundary(value, discrete)
    growth = 0
    if abs(excess) > noise:
        growth = 1 if excess > 0 else -1
    return Mode(complex(real, imag) if imag else real, growth, spirals=bool(imag))


def _past_boundary(value: Any, discrete: bool) -> Any:
    """How far an eigenvalue is outside the unit circle, or to the right of the imaginary axis."""
    return abs(value) - 1 if discrete else value.real


# Eigenvalues in symbols


def _modes_in_symbols(block: sp.Matrix, discrete: bool, budget: Budget) -> list[Mode]:
    if block.rows == 1:
        value = tidied_if_quick(block[0], budget)
        return [Mode(value, sign(value**2 - 1 if discrete else value, budget), spirals=False)]
    if block.rows > 2:  # the roots of a cubic have no useful formula
        return [UNKNOWN_MODE] * block.rows
    a, b, c, d = block
    trace = tidied(a + d, budget)
    det = tidied(a * d - b * c, budget)
    discriminant = tidied(trace**2 - 4 * det, budget)
    discriminant_sign = sign(discriminant, budget)
    spirals = None if discriminant_sign is None else discriminant_sign == -1
    larger = (trace + sp.sqrt(discriminant)) / 2
    smaller = (trace - sp.sqrt(discriminant)) / 2
    if discrete:
        trace, det = _as_for_a_flow(trace, det)
    first, second = _growth_in_a_plane(trace, det, budget)
    return [Mode(larger, first, spirals), Mode(smaller, second, spirals)]


def _as_for_a_flow(trace: sp.Expr, det: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The trace and determinant after each eigenvalue z of a map is changed to (z - 1)/(z + 1).

    That takes the unit circle to the imaginary axis, so the rule for a flow applies.
    """
    divisor = 1 + trace + det
    return (det - 1) / divisor, (1 - trace + det) / divisor


def _growth_in_a_plane(
    trace: sp.Expr, det: sp.Expr, budget: Budget
) -> tuple[int | None, int | None]:
    """The signs of two eigenvalues' real parts, from the signs of their sum and their product."""
    det_sign = sign(det, budget)
    if det_sign is None:
        return None, None
    if det_sign == -1:
        return 1, -1
    trace_sign = sign(trace, budget)
    return (0 if det_sign == 0 else trace_sign), trace_sign


# Formulas


def sign(value: sp.Expr, budget: Budget | None = None) -> int | None:
    """1, 0 or -1, if that can be shown to hold for all positive values of the parameters."""
    if value.is_Rational:
        return int(sp.sign(value.p))
    if value.is_number:
        value = value.n(DIGITS, chop=NEGLIGIBLE)
    elif value.is_rational_function():
        with suppress(TooMuchWork):
            pay_to_factor(value, Budget(STEPS_FOR_A_FORMULA, within=budget))
            value = factor(value)
    if value.is_zero:
        return 0
    if value.is_positive:
        return 1
    return -1 if value.is_negative else None


def can_be_tidied(value: sp.Expr) -> bool:
    """Whether factoring is likely to make a formula shorter."""
    return bool(value.is_rational_function()) or value.count_ops() <= LONGEST_WITH_ROOTS


def tidied(value: sp.Expr, budget: Budget) -> sp.Expr:
    """The formula in factors, unless it is a long one with roots in it."""
    if value.is_Atom:
        return value
    pay_to_read(value, budget)
    if not can_be_tidied(value):
        return value
    pay_to_factor(value, budget)
    return factored(value, factor)


def tidied_if_quick(value: sp.Expr, budget: Budget | None = None) -> sp.Expr:
    """As `tidied`, but a formula that is too much work is left as it is."""
    try:
        return tidied(value, Budget(STEPS_FOR_A_FORMULA, within=budget))
    except TooMuchWork:
        return value


def determinant(matrix: sp.Matrix, budget: Budget) -> sp.Expr:
    """By cofactors, and not multiplied out. SymPy's `det` also simplifies, which may take long."""
    if matrix.rows == 1:
        return matrix[0]
    terms = []
    for column, entry in enumerate(matrix.row(0)):
        if entry != 0:
            budget.spend(STEPS_PER_FORMULA_TERM * matrix.rows)
            minor = determinant(matrix.minor_submatrix(0, column), budget)
            terms.append((-1) ** column * entry * minor)
    return sp.Add(*terms)
