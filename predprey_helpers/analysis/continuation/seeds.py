"""The first seeds. Continuation finds only the branches that it is started on, or that cross them.

So there are two sources: all the equilibria at two values of the parameter, and a random search
for the closed branches that lie between those values.
"""

import math
from typing import NamedTuple

import numpy as np

from ...model.systems import require_autonomous
from ..equilibrium import equilibria
from .equations import Equations
from .problem import SPAN, ParameterScale, Problem, Seed, is_in_range

# Shares of the range. They are not round, so that no bifurcation is likely to lie just there.
PROBE_SHARES = (0.2371, 0.7913)
PROBE_DIGITS = 4  # exact algebra is far slower with all 17 of a float

# The random starts
MAX_STARTS = 3000
MAX_MATRIX_ENTRIES = 300_000  # over all starts, so that a large model costs little more time
NARROW_SPREAD = 2  # half of the starts are within about e^2 of the typical populations
WIDE_SPREAD = 9  # and half within about e^9, which is 8,000 times
CHANCE_PRESENT = 0.75  # so that both full and partial communities are tried

# Newton's method from those starts
MAX_ITERATIONS = 60  # enough to come in from the widest start at the longest move
MAX_MOVE = 2  # far from a solution, Newton's full move is not to be trusted
DAMPING = 1e-14  # keeps a singular matrix solvable, and is round-off to any other
RESIDUAL_TOLERANCE = 1e-11  # well within the reach of the corrector
MIN_SINGULAR_VALUE = 1e-7  # below this, the equations do not fix the populations
RANK_ROUND_OFF = 1e-12  # a known equilibrium is set aside only if it is singular beyond doubt


class KnownEquilibria(NamedTuple):
    states: list[np.ndarray]
    complete: bool  # whether `equilibria` vouched for its lists


def known_equilibria(equations: Equations, scale: ParameterScale) -> KnownEquilibria:
    """The feasible equilibria at two values of the parameter."""
    states = []
    complete = True
    for share in PROBE_SHARES:
        value = _short_value_at(scale, share * SPAN)
        model = equations.model.with_params(**{equations.parameter: value})
        found = equilibria(require_autonomous(model, "equilibria"), feasible_only=True)
        states += [np.array([*equilibrium.point.values(), value]) for equilibrium in found]
        complete = complete and found.complete
    return KnownEquilibria(states, complete)


def _short_value_at(scale: ParameterScale, coordinate: float) -> float:
    """The parameter there, with no more digits than it takes to keep its place in the range."""
    value = scale.value_at(coordinate)
    decimals = PROBE_DIGITS - 1 - math.floor(math.log10(scale.slope_at(value) * SPAN))
    return round(float(value), decimals)


def is_isolated(problem: Problem, seed: Seed) -> bool:
    """False on a whole line of equilibria, where round-off alone would steer the branch."""
    _, matrix = problem.linearize(seed.position, seed.present)
    return bool(np.linalg.matrix_rank(np.nan_to_num(matrix), RANK_ROUND_OFF) == len(matrix))


def typical_sizes(states: list[np.ndarray], species_count: int) -> np.ndarray:
    """Each species' largest size. One that is always zero takes the largest of all, or else 1."""
    if not states:
        return np.ones(species_count)
    largest = np.abs(states)[:, :-1].max(axis=0)
    return np.where(largest > 0, largest, largest.max() or 1)


def random_seeds(problem: Problem) -> list[Seed]:
    """Points on branches, by Newton's method from many random starts at once, one in each row."""
    positions, present = _random_starts(problem)
    # Every other start may move the parameter too, and so reach a branch that spans few values.
    movable = np.ones_like(positions)
    movable[::2, -1] = 0

    seeds: list[Seed] = []
    for _ in range(MAX_ITERATIONS):
        residuals, matrices = map(np.nan_to_num, problem.linearize(positions, present))
        converged = abs(residuals).max(axis=1) < RESIDUAL_TOLERANCE
        regular = _are_regular(matrices[converged])
        seeds += map(Seed, positions[converged][regular], present[converged][regular])

        positions = positions - _newton_moves(matrices * movable[:, None, :], residuals)
        near_range = abs(positions[:, -1] - SPAN / 2) < SPAN
        going = near_range & ~converged
        positions = positions[going]
        present = present[going]
        movable = movable[going]
    return [seed for seed in seeds if is_in_range(seed.position)]


def _random_starts(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """Positions, and the species present at each. They are the same on every call."""
    random = np.random.default_rng(0)
    species_count = problem.equations.species_count
    count = min(MAX_STARTS, MAX_MATRIX_ENTRIES // species_count**2)
    shape = (count, species_count)

    middle = 0 if problem.signed else np.log(problem.typical_sizes)
    spread = np.where(random.random((count, 1)) < 0.5, NARROW_SPREAD, WIDE_SPREAD)
    coordinates = random.normal(middle, spread, shape)
    present = (random.random(shape) < CHANCE_PRESENT) | ~problem.equations.may_be_absent
    parameters = random.uniform(0, SPAN, count)
    return np.column_stack([np.where(present, coordinates, 0), parameters]), present


def _newton_moves(matrices: np.ndarray, residuals: np.ndarray) -> np.ndarray:
    """With one unknown more than there are equations, many moves would do. Take the shortest."""
    gram = matrices @ matrices.mT + DAMPING * np.eye(residuals.shape[1])
    moves = (matrices.mT @ np.linalg.solve(gram, residuals[..., None]))[..., 0]
    excess = abs(moves).max(axis=1, keepdims=True) / MAX_MOVE
    return moves / np.maximum(excess, 1)


def _are_regular(matrices: np.ndarray) -> np.ndarray:
    """False far along an asymptote, or on a whole line of equilibria. Neither can be followed."""
    singular_values = np.linalg.svd(matrices[:, :, :-1], compute_uv=False)
    return singular_values[:, -1] > MIN_SINGULAR_VALUE
