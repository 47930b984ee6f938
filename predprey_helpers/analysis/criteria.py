"""Stability in symbols, from the characteristic polynomial and without finding its roots.

A flow's eigenvalues all have negative real parts just when the polynomial's coefficients and its
Hurwitz determinants are all positive. If any of them is negative, some perturbation grows. For two
species these are the familiar tests: a negative trace, and a positive determinant.

A map's polynomial is first rewritten for (z - 1)/(z + 1) in place of each eigenvalue z. That takes
the unit circle to the imaginary axis, so the same tests apply. For two species they are Jury's.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations

import sympy as sp

from .budget import Budget
from .stability import determinant

# In a larger block only the trace is tried. The other tests have too many terms to show a sign.
MOST_SPECIES_FOR_ALL_TESTS = 4

Sign = Callable[[sp.Expr], int | None]  # 1 or -1 where it can be proved, and else None
Form = tuple[sp.Matrix, Sign]  # one way to write a Jacobian, and how to find signs in it
Growth = list[int | None]  # for each eigenvalue, 1 if a perturbation grows, and -1 if it shrinks


def growth_by_signs(forms: Sequence[Form], discrete: bool, budget: Budget) -> Growth:
    """What the tests show of one matrix. A sign that one of its `forms` hides, another may show."""
    size = forms[0][0].rows
    unstable: Growth = [1, *[None] * (size - 1)]

    def sign_of(formula_in: Callable[[sp.Matrix], sp.Expr]) -> int | None:
        signs = (sign(formula_in(matrix)) for matrix, sign in forms)
        return next((known for known in signs if known), None)

    def is_outside(formula_in: Callable[[sp.Matrix], sp.Expr], limit: int) -> bool:
        is_above = sign_of(lambda matrix: formula_in(matrix) - limit) == 1
        return is_above or sign_of(lambda matrix: formula_in(matrix) + limit) == -1

    if size > MOST_SPECIES_FOR_ALL_TESTS:
        grows = is_outside(sp.Matrix.trace, size) if discrete else sign_of(sp.Matrix.trace) == 1
        return unstable if grows else [None] * size

    @cache
    def coefficients(matrix: sp.ImmutableMatrix) -> list[sp.Expr]:
        characteristic = _characteristic(matrix, budget)
        return _as_for_a_flow(characteristic) if discrete else characteristic

    def coefficient(place: int) -> int | None:
        return sign_of(lambda matrix: coefficients(matrix.as_immutable())[place])

    def hurwitz(order: int) -> int | None:
        return sign_of(lambda matrix: _hurwitz(coefficients(matrix.as_immutable()), order, budget))

    signs = [coefficient(place) for place in range(size + 1)]
    if size == 2 and {signs[0], signs[2]} == {1, -1}:  # real roots, on opposite sides
        return [1, -1]
    if -1 in signs:
        return unstable
    if None in signs:
        # Eigenvalues in the unit circle have a sum below their number, and a product below 1.
        if discrete and size > 1 and is_outside(sp.Matrix.trace, size):
            return unstable
        if discrete and size > 1 and is_outside(lambda matrix: determinant(matrix, budget), 1):
            return unstable
        return [None] * size
    # With positive coefficients, up to four species need just this one Hurwitz determinant.
    last_test = hurwitz(size - 1) if size > 2 else 1
    if last_test == -1:
        return unstable
    return [-1 if last_test == 1 else None] * size


def _characteristic(matrix: sp.Matrix, budget: Budget) -> list[sp.Expr]:
    """The coefficients of det(z I - matrix), from the highest power of z down."""
    coefficients = [sp.S.One]
    for order in range(1, matrix.rows + 1):
        groups = map(list, combinations(range(matrix.rows), order))
        minors = (determinant(matrix.extract(group, group), budget) for group in groups)
        coefficients.append((-1) ** order * sp.Add(*minors))
    return coefficients


def _as_for_a_flow(coefficients: list[sp.Expr]) -> list[sp.Expr]:
    """The coefficients in w, after putting z = (1 + w)/(1 - w) and clearing the denominators."""
    w = sp.Dummy("w")
    degree = len(coefficients) - 1
    weights = [
        sp.Poly((1 + w) ** (degree - k) * (1 - w) ** k).all_coeffs() for k in range(degree + 1)
    ]
    return list(sp.Matrix([coefficients]) * sp.Matrix(weights))


def _hurwitz(coefficients: list[sp.Expr], order: int, budget: Budget) -> sp.Expr:
    """For the coefficients 1, a, b, c and the order 2, this is a b - c."""
    by_place = dict(enumerate(coefficients))
    matrix = sp.Matrix(order, order, lambda row, column: by_place.get(2 * column - row + 1, 0))
    return determinant(matrix, budget)
