"""Solutions that algebra cannot reach: Newton's method from many starts, then many digits.

1. Each start holds some species at zero and leaves the rest free. A free species' equation is
   divided by that species where it can be, so that the start is not drawn to its extinction.
2. Newton's method moves all the starts at once, in floats.
3. Each distinct end is recognized as simple fractions, or refined to 50 digits. That rejects a
   place where the formulas are only very small, as x exp(-x) is far out.

Nothing proves that every solution has been found.
"""

from contextlib import suppress
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from ..model.compiled import Formulas, Symbols, array_function, scalar_function
from ..simulation.logarithms import divides, per_head
from .algebraic import Point, Values
from .linearization import derivatives, substitute
from .stability import DIGITS

# A periodic formula, or a line of equilibria, has no end of solutions.
MOST_SOLUTIONS = 60
# Refining is slow, and some ends are rejected, so only this many are tried.
MOST_ENDS_TRIED = 4 * MOST_SOLUTIONS

# The number of starts. The last limit keeps all their Jacobians within 16 MB.
STARTS_PER_SPECIES = 500
MOST_STARTS = 3000
MOST_JACOBIAN_ENTRIES = 2_000_000
# Half the starts are near 1, as in a scaled model. The rest cover counts in any unit.
NEAR_POWERS_OF_TEN = (-1.5, 1.5)
FAR_POWERS_OF_TEN = (-6, 14)
# The chances that a species starts positive, negative or absent.
CHANCE_OF_SIGN = {1: 0.65, -1: 0.2, 0: 0.15}

# Newton's method in floats. A double root gains only one bit a step, so it needs many.
MOST_STEPS = 80
SETTLED_RELATIVE = 1e-9
SETTLED_ABSOLUTE = 1e-18  # for a root at zero, which no relative test can pass
# Where the Jacobian is singular a step can be zero far from any root, so the residual counts too.
SETTLED_RESIDUAL = 1e-9
# A nearly flat formula would throw the state far away. A step is at most this times the state, + 1.
LONGEST_STEP = 5
# A step past the edge of a root or a logarithm is replaced by dividing the state by this.
RETREAT = 10
ZERO_BELOW = 1e-16  # round-off, beside populations of order 1

# Two ends are the same if they are this close, which is far looser than their errors.
SAME_END_RELATIVE = 1e-6
SAME_END_ABSOLUTE = 1e-14
SAME_SOLUTION_RELATIVE = 1e-9  # after refining

# An end this close to a simple fraction is tried as that fraction, in exact arithmetic.
LARGEST_DENOMINATOR = 1000
NEAR_FRACTION_RELATIVE = 1e-7
NEAR_FRACTION_ABSOLUTE = 1e-15

# Refining. A double root keeps only half the working digits, and again gains one bit a step.
REFINING_DIGITS = 120
MOST_REFINING_STEPS = 200
REFINED_RELATIVE = 1e-45
REFINED_RESIDUAL = 1e-30
FARTHEST_DRIFT = 1e-4  # an end that moves more, relative to its size, was not near a root

NO_TIME = sp.Symbol("_t")  # compiled formulas take a time, which these do not use


def search(formulas: Formulas, variables: Symbols, params: Values) -> list[Point]:
    """Up to `MOST_SOLUTIONS` points at which the formulas vanish, feasible and small ones first."""
    equations = Equations(formulas, variables, params)
    ends = _feasible_and_small_first(_newton(equations, _starts(len(variables))))
    found: list[Point] = []
    for _ in range(MOST_ENDS_TRIED):
        if not ends.size or len(found) == MOST_SOLUTIONS:
            break
        end = ends[0]
        is_same = np.isclose(ends, end, SAME_END_RELATIVE, SAME_END_ABSOLUTE).all(axis=1)
        ends = ends[~is_same]
        point = _as_fractions(equations, end) or _refined(equations, end)
        if point and _is_new(point, found) and sp.nan not in equations.residuals(point):
            found.append(point)
    return found


class Equations:
    """The formulas to be made zero, in the forms that the search needs."""

    def __init__(self, formulas: Formulas, variables: Symbols, params: Values) -> None:
        self.formulas = formulas
        self.variables = variables
        self.params = {letter: value for letter, value in params.items() if value.is_number}
        pairs = list(zip(variables, formulas, strict=True))
        self.holds_if_absent = np.array([divides(x, f) for x, f in pairs])
        self.per_capita = tuple(per_head(f, x) if divides(x, f) else f for x, f in pairs)
        self.jacobian = tuple(derivatives(self.per_capita, variables).flat())  # row by row

    def residuals(self, point: Point) -> list[sp.Expr]:
        """The exact value of each formula at a point."""
        at = dict(zip(self.variables, point, strict=True)) | self.params
        return [substitute(formula, at) for formula in self.formulas]

    def in_floats(self, formulas: Formulas) -> Any:
        """A function from an array with a state in each row to one with the formulas' values."""
        numbers = {letter.name: float(value) for letter, value in self.params.items()}
        function = array_function(formulas, self.variables, NO_TIME, numbers)
        return lambda states: function(0, states.T).T

    def in_many_digits(self, formulas: Any) -> Any:
        """A function from one state to the formulas' values, at mpmath's present precision."""
        numbers = {letter.name: mpmath.mpf(v.p) / v.q for letter, v in self.params.items()}
        function = scalar_function(tuple(formulas), self.variables, NO_TIME, numbers, "mpmath")
        return lambda state: function(0, state)


def _starts(species: int) -> np.ndarray:
    """A start in each row. They are the same at every call."""
    random = np.random.default_rng(0)
    count = min(STARTS_PER_SPECIES * species, MOST_STARTS, MOST_JACOBIAN_ENTRIES // species**2)
    shape = (species, count)
    near = random.uniform(*NEAR_POWERS_OF_TEN, shape)
    far = random.uniform(*FAR_POWERS_OF_TEN, shape)
    signs = random.choice(list(CHANCE_OF_SIGN), shape, p=list(CHANCE_OF_SIGN.values()))
    is_near = np.arange(count) % 2 == 1
    starts = (signs * 10 ** np.where(is_near, near, far)).T
    # Chance would miss the feasible points of a long food chain, which hold its first k species.
    starts[: species + 1] = np.tri(species + 1, species, k=-1)
    return starts


@np.errstate(all="ignore")
def _newton(equations: Equations, states: np.ndarray) -> np.ndarray:
    """Where the rows of `states` settle. Those that do not are left out."""
    values_at = equations.in_floats(equations.per_capita)
    jacobians_at = equations.in_floats(equations.jacobian)
    free = states != 0
    settled = []
    for _ in range(MOST_STEPS):
        residuals = np.where(free, values_at(states), 0)
        steps, singular = _newton_steps(jacobians_at(states), residuals, free)
        done = _has_settled(states, steps, residuals, singular)
        states = _moved(states, steps, free, values_at)
        settled.append(states[done])
        going = ~done & np.isfinite(states).all(axis=1)
        states = states[going]
        free = free[going]
        if not states.size:
            break
    ends = np.vstack(settled)
    return np.where(np.abs(ends) < ZERO_BELOW, 0, ends)


def _newton_steps(
    jacobians: Any, residuals: Any, free: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each row, the step to subtract from its `free` species, and whether it was singular."""
    species = free.shape[1]
    columns = residuals.astype(float)[..., None]
    matrices = jacobians.astype(float).reshape(-1, species, species)
    # A species that is held at zero gets the row and column of the identity, and so no step.
    both_free = free[:, :, None] & free[:, None, :]
    matrices = np.where(both_free, matrices, np.eye(species))
    finite = np.isfinite(matrices).all(axis=(1, 2))
    singular = finite & (np.linalg.slogdet(matrices).sign == 0)
    regular = finite & ~singular
    steps = np.full_like(columns, np.nan)
    steps[regular] = np.linalg.solve(matrices[regular], columns[regular])
    steps[singular] = np.linalg.pinv(matrices[singular]) @ columns[singular]
    return np.where(free, steps[..., 0], 0), singular


def _has_settled(
    states: np.ndarray, steps: np.ndarray, residuals: np.ndarray, singular: np.ndarray
) -> np.ndarray:
    tolerance = SETTLED_RELATIVE * np.abs(states) + SETTLED_ABSOLUTE
    small_step = (np.abs(steps) <= tolerance).all(axis=1)
    small_residual = (np.abs(residuals) < SETTLED_RESIDUAL).all(axis=1)
    return small_step & (small_residual | ~singular)


def _moved(states: np.ndarray, steps: np.ndarray, free: np.ndarray, values_at: Any) -> np.ndarray:
    """The states after a step, kept from going too far, or to where the formulas have no value."""
    longest = LONGEST_STEP * np.abs(states) + 1
    moved = states - np.clip(steps, -longest, longest)
    has_no_value = (free & ~np.isfinite(values_at(moved))).any(axis=1, keepdims=True)
    crossed_zero = moved * states < 0
    return np.where(has_no_value & crossed_zero, states / RETREAT, moved)


def _feasible_and_small_first(ends: np.ndarray) -> np.ndarray:
    sizes = np.abs(ends).sum(axis=1)
    infeasible = (ends < 0).any(axis=1)
    return ends[np.lexsort([sizes, infeasible])]


def _is_new(point: Point, found: list[Point]) -> bool:
    floats = np.array(point, dtype=float)
    known = np.array(found, dtype=float).reshape(-1, len(point))
    return not np.isclose(known, floats, SAME_SOLUTION_RELATIVE, atol=0).all(axis=1).any()


def _as_fractions(equations: Equations, end: np.ndarray) -> Point | None:
    """The simple fractions that `end` is close to, if they solve the equations exactly."""
    point = tuple(sp.Rational(value).limit_denominator(LARGEST_DENOMINATOR) for value in end)
    floats = np.array(point, dtype=float)
    if not np.allclose(floats, end, NEAR_FRACTION_RELATIVE, NEAR_FRACTION_ABSOLUTE):
        return None
    return point if all(residual.is_zero for residual in equations.residuals(point)) else None


@mpmath.workdps(REFINING_DIGITS)
def _refined(equations: Equations, end: np.ndarray) -> Point | None:
    """The solution to `DIGITS`, by more of Newton's method, or None if there is none here."""
    free = end != 0
    both_free = np.outer(free, free)
    # The other formulas are left out, for they may have no value where a species is absent.
    must_vanish = free | ~equations.holds_if_absent
    values_at = equations.in_many_digits(np.where(must_vanish, equations.per_capita, sp.S.Zero))
    entries_at = equations.in_many_digits(np.array(equations.jacobian)[both_free.ravel()])
    state = np.array([mpmath.mpf(value) for value in end])
    matrix = np.zeros(both_free.shape, dtype=object)
    with suppress(ArithmeticError, TypeError, ValueError):  # a division by zero, or a complex value
        for _ in range(MOST_REFINING_STEPS):
            matrix[both_free] = entries_at(state)
            residuals = np.array(values_at(state))
            step = _scaled_step(matrix, residuals, free)
            state -= step
            if not np.allclose(state.astype(float), end, FARTHEST_DRIFT, atol=0):
                return None
            small_step = (np.abs(step) <= REFINED_RELATIVE * np.abs(end)).all()
            if small_step and np.abs(residuals).max() < REFINED_RESIDUAL:
                return tuple(sp.Float(value, DIGITS) if value else sp.S.Zero for value in state)
            if not step.any():  # the free species can do nothing about what is left
                return None
    return None


def _scaled_step(matrix: np.ndarray, residuals: np.ndarray, free: np.ndarray) -> np.ndarray:
    """One Newton step. Only residuals need many digits: with each row scaled, floats will do."""
    scales = np.array([max((abs(entry) for entry in row if entry), default=1) for row in matrix])
    scaled_residuals = np.where(free, residuals / scales, 0)
    steps, _ = _newton_steps(matrix / scales[:, None], scaled_residuals[None], free[None])
    return steps[0]
