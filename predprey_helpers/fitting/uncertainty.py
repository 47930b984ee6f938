"""How far the fitted values could move without making the fit much worse.

This is the usual linear estimate. The covariance of the values is s² (JᵀJ)⁻¹, where J holds the
slopes of the residuals and s² is their variance. The inverse is taken through the singular value
decomposition of J, because that also shows where there is none: a singular value near zero is a
direction in which the values can move together with no effect on the fit. Such values are
"confounded", and their standard errors are infinite.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse  # it loads csgraph on first use

from .coordinates import Coordinates
from .trials import FINE

# A value's effect is the change in a typical residual, for a step of 1 in its coordinate.
NO_EFFECT = 1e-5  # less is within the error of a finite difference
CHAOTIC_EFFECT = 1e5  # more means that even the step of a finite difference changes the whole run

FLAT_SINGULAR_VALUE = 2e-5  # zero but for that same error, when J's columns have length 1
LEAST_COUPLING = 1e-5  # two values with less than this in common move independently


class Uncertainty(NamedTuple):
    """What the slopes at the best fit say about it."""

    standard_errors: dict[str, float]
    confounded: tuple[tuple[str, ...], ...]  # a value with no effect at all is a group of one
    is_fragile: bool  # a tiny change breaks the run or alters it completely


def estimate_uncertainty(at_best: Coordinates, sum_of_squares: float) -> Uncertainty:
    """The uncertainty of a fit. `at_best` are coordinates whose origin is the best fit."""
    problem = at_best.problem
    names = [name for name, is_free in zip(problem.names, problem.free, strict=True) if is_free]
    jacobian = at_best.jacobian(at_best.origin, FINE)
    effects = np.sqrt(np.mean(jacobian**2, axis=0))
    if np.isnan(effects).any() or effects.max() >= CHAOTIC_EFFECT:
        return Uncertainty(dict.fromkeys(names, np.nan), confounded=(), is_fragile=True)

    # Each column is scaled to length 1, or to zero if it is only noise.
    lengths = np.where(effects > NO_EFFECT, np.linalg.norm(jacobian, axis=0), np.inf)
    _, singular_values, directions = np.linalg.svd(jacobian / lengths, full_matrices=False)
    is_flat = singular_values < FLAT_SINGULAR_VALUE
    confounded = _confounded_groups(names, directions[is_flat])

    degrees_of_freedom = problem.sample_size - np.count_nonzero(~is_flat)
    residual_deviation = np.sqrt(sum_of_squares / degrees_of_freedom) / at_best.trials.unit
    # The square roots of the diagonal of (JᵀJ)⁻¹, leaving out the flat directions.
    inverse_root = directions[~is_flat] / singular_values[~is_flat, None]
    sensitivities = np.linalg.norm(inverse_root, axis=0) / lengths
    errors = residual_deviation * sensitivities * at_best.step_sizes

    standard_errors = dict(zip(names, errors.tolist(), strict=True))
    for group in confounded:
        standard_errors |= dict.fromkeys(group, np.inf)
    return Uncertainty(standard_errors, confounded, is_fragile=False)


def _confounded_groups(
    names: list[str], flat_directions: np.ndarray
) -> tuple[tuple[str, ...], ...]:
    """The names that move in the flat directions, grouped by which of them move together."""
    projection = flat_directions.T @ flat_directions
    move_together = np.abs(projection) > LEAST_COUPLING
    _, group_numbers = scipy.sparse.csgraph.connected_components(move_together)
    groups: dict[int, list[str]] = {}
    for i in np.flatnonzero(move_together.diagonal()):
        groups.setdefault(group_numbers[i], []).append(names[i])
    return tuple(tuple(group) for group in groups.values())
