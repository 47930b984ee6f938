"""A second look at an equilibrium in symbols whose eigenvalues did not show their signs.

`criteria` has the tests, and `feasibility` the signs that follow if the populations are positive.
"""

from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np
import sympy as sp

from ..model.functions import FUNCTIONS
from ..model.systems import Map, System
from .algebraic import Point
from .budget import Budget, TooMuchWork
from .criteria import Form, growth_by_signs
from .feasibility import FeasibleRegion, jacobian_in_populations, plain_sign
from .magnitudes import Evaluation
from .stability import UNKNOWN_MODE, Mode, blocks, classify

# Most verdicts depend on the parameters, and trying some values shows that sooner than algebra.
TRIALS = 3000
MOST_MATRICES = 500
POWERS_OF_TEN = (-1, 1)
CLEAR_GROWTH = 1e-6  # well beyond round-off


class Verdict(NamedTuple):
    """An equilibrium's kind and stability."""

    kind: str | None
    stability: str
    if_feasible: bool = False  # whether they were shown only for where it is feasible


def settle(
    model: System, point: Point, matrix: sp.Matrix, found: list[Mode], budget: Budget
) -> Verdict:
    """The most that can be said. `matrix` is the Jacobian at the point, and `found` its modes."""
    discrete = isinstance(model, Map)
    if _is_seen_to_vary(model, point, matrix):
        return Verdict(*classify(found))
    if len(found) != matrix.rows:
        found = [UNKNOWN_MODE] * matrix.rows
    sign = partial(plain_sign, budget=budget)
    always = _with_signs(found, matrix, [(matrix, sign)], discrete, budget)
    if model.signed or all(mode.growth is not None for mode in always):
        return Verdict(*classify(always))

    forms: list[Form] = [(matrix, FeasibleRegion(point, budget).sign)]
    in_populations = jacobian_in_populations(model, point)
    if in_populations is not None:  # the shorter form goes first
        forms.insert(0, (in_populations, sign))
    if_feasible = classify(_with_signs(always, matrix, forms, discrete, budget))
    return Verdict(*if_feasible, if_feasible=if_feasible != classify(always))


@np.errstate(all="ignore")
def _is_seen_to_vary(model: System, point: Point, matrix: sp.Matrix) -> bool:
    """Whether the point is stable at some feasible values, and unstable at others."""
    of_the_notation = {function.build for function in FUNCTIONS.values()}
    if any(part.func not in of_the_notation for part in sp.Tuple(*point).atoms(sp.Function)):
        return False  # such as Lambert's W, which cannot be worked out on arrays
    random = np.random.default_rng(0)
    letters = sp.ordered(matrix.free_symbols | sp.Tuple(*point).free_symbols)
    values = {letter: 10 ** random.uniform(*POWERS_OF_TEN, TRIALS) for letter in letters}
    evaluation = Evaluation(values, {})
    is_feasible = np.all([evaluation.signs(value) >= 0 for value in point], axis=0)
    matrices = np.transpose([evaluation.floats(entry) for entry in matrix])
    matrices = matrices[np.isfinite(matrices).all(axis=-1) & (is_feasible | model.signed)]
    eigenvalues = np.linalg.eigvals(matrices[:MOST_MATRICES].reshape(-1, *matrix.shape))
    growth = (np.abs(eigenvalues) - 1 if isinstance(model, Map) else eigenvalues.real).max(axis=1)
    return bool((growth > CLEAR_GROWTH).any() and (growth < -CLEAR_GROWTH).any())


def _with_signs(
    found: list[Mode], matrix: sp.Matrix, forms: list[Form], discrete: bool, budget: Budget
) -> list[Mode]:
    """The modes, which come block by block, with whatever the tests add about their growth."""
    settled: list[Mode] = []
    for members in blocks(matrix):
        block = found[len(settled) : len(settled) + len(members)]
        unknown = sum(mode.growth is None for mode in block)
        if unknown:
            with suppress(TooMuchWork):
                parts = [(form.extract(members, members), sign) for form, sign in forms]
                growth = growth_by_signs(parts, discrete, budget)
                if growth.count(None) < unknown:
                    block = [m._replace(growth=g) for m, g in zip(block, growth, strict=True)]
        settled += block
    return settled
