"""The coordinates in which a descent moves, and the residuals' slopes in them.

One fit may hold a rate of 1e-9 and a population of 1e9, and an optimizer needs them to be alike.
Logarithms would do that, but a logarithm can never reach zero or change sign. So each free value
is written as scale * sinh(u). Well above its scale, a step in u multiplies the value, as with a
logarithm. Below its scale the value is too small to matter much, and a step adds to it, which lets
it pass through zero.

The coordinates are called z. They are u measured from where the descent begins.
"""

import numpy as np

from .regression import Regression
from .trials import FAILED, FINE, ROUGH

SCALE_DIVISOR = 10  # with nothing better to go on, a tenth of a typical size counts as small
TINY_SCALE = 1e-100  # as a fraction of a start, this makes every step multiply it
LONGEST_STEP = 30  # a factor of 1e13. Much more could overflow
ON_BOUND = 1e-10  # a z this near a bound is on it, but for round-off

# Steps for finite differences. A flow's must stand clear of the solver's error, and a map has none.
FLOW_DIFFERENCE_STEP = 1e-5
MAP_DIFFERENCE_STEP = 1e-7


class Coordinates:
    """Coordinates z for the free values: zero at `values`, and with 1 as a large step.

    Only the first `rows` of the counts are compared with the model, or all of them for None.
    `low` and `high` are the bounds on z.
    """

    def __init__(self, regression: Regression, values: np.ndarray, rows: int | None = None) -> None:
        problem = regression.problem
        self.trials = regression.trials
        self.problem = problem
        self.values = values
        self.rows = rows
        self._scales = _scales(regression, values, rows)[problem.free]
        self._origin = self._u(values)
        self.low = self._u(problem.lowest) - self._origin
        self.high = self._u(problem.highest) - self._origin

        self._lowest_values = problem.lowest.copy()
        if not problem.model.signed:  # a population cannot start below zero
            self._lowest_values[problem.is_start] = np.maximum(problem.lowest[problem.is_start], 0)

    def _u(self, values: np.ndarray) -> np.ndarray:
        return np.arcsinh(values[self.problem.free] / self._scales)

    @property
    def origin(self) -> np.ndarray:
        """The z of `values`."""
        return np.zeros(len(self._scales))

    @property
    def step_sizes(self) -> np.ndarray:
        """How fast each free value changes with its z, at the origin."""
        return np.hypot(self.values[self.problem.free], self._scales)

    def values_at(self, z: np.ndarray) -> np.ndarray:
        """All the values, free and held, at one point, or a row of them for each of several."""
        free = self.problem.free
        moved = self._scales * np.sinh(self._origin + z.clip(-LONGEST_STEP, LONGEST_STEP))
        moved = np.where(z > self.high - ON_BOUND, self.problem.highest[free], moved)
        moved = np.where(z < self.low + ON_BOUND, self._lowest_values[free], moved)
        values = np.tile(self.values, (*z.shape[:-1], 1))
        values[..., free] = moved
        return values.clip(self._lowest_values, self.problem.highest)

    def jacobian(self, z: np.ndarray, tolerance: float) -> np.ndarray:
        """The slope of each residual (row) along each coordinate (column), or NaN if a run fails.

        Fine runs get central differences. Rough ones get one-sided ones, for half the cost.
        """
        step = MAP_DIFFERENCE_STEP if self.trials.is_map else FLOW_DIFFERENCE_STEP
        steps = step * np.eye(len(z))
        # Row i of each is the point z, moved along coordinate i as far as its bound allows.
        ahead = np.minimum(z + steps, self.high)
        behind = np.maximum(z - steps, self.low)

        if tolerance == FINE:
            residuals = self._residuals_at(np.vstack([ahead, behind]), tolerance)
            residuals_ahead, residuals_behind = np.split(residuals, 2)
            return (residuals_ahead - residuals_behind).T / (ahead - behind).diagonal()

        more_room_behind = self.high - z < np.minimum(step, z - self.low)
        neighbors = np.where(more_room_behind[:, None], behind, ahead)
        residuals = self._residuals_at(np.vstack([z, neighbors]), tolerance)
        return (residuals[1:] - residuals[0]).T / (neighbors - z).diagonal()

    def _residuals_at(self, points: np.ndarray, tolerance: float) -> np.ndarray:
        """A row of residuals for each of some `points` that are close together."""
        value_sets = self.values_at(points)
        residuals = np.array(self.trials.nearby_misses(value_sets, self.rows, tolerance))
        return np.where(residuals == FAILED, np.nan, residuals)


def _scales(regression: Regression, values: np.ndarray, rows: int | None) -> np.ndarray:
    """For each value, the size below which it hardly matters."""
    states = _typical_states(regression, values, rows)
    scales = np.abs(values) / SCALE_DIVISOR
    # A linear parameter matters once its term, summed over the record, changes ln x by about 1.
    total_effects = np.abs(regression.design_matrix(values, states)).sum(axis=0)
    scales[regression.trials.linear] = 1 / total_effects
    scales[regression.problem.is_start] = _scales_of_starts(regression, values, states)
    return np.where(np.isfinite(scales) & (scales > 0), scales, 1)


def _scales_of_starts(regression: Regression, values: np.ndarray, states: np.ndarray) -> np.ndarray:
    problem = regression.problem
    scales = np.abs(values[problem.is_start])
    if not problem.model.signed:
        scales *= TINY_SCALE
    if problem.log:
        return scales
    # Raw counts may be zero, and a species that has immigrants may really start from nothing.
    small_populations = np.abs(states).mean(axis=1) / SCALE_DIVISOR
    return np.where(regression.trials.logged, scales, small_populations)


def _typical_states(regression: Regression, values: np.ndarray, rows: int | None) -> np.ndarray:
    """The counts, with each unobserved species at its mean in a run, or failing that its start."""
    problem = regression.problem
    states = regression.states.copy()
    if problem.unobserved.any():
        starts = values[problem.is_start]
        fallbacks = np.where(starts == 0, 1, starts)
        means = regression.trials.run(values, rows, ROUGH).mean(axis=1)
        levels = np.where(np.abs(means) > 0, means, fallbacks)  # a failed run's mean is NaN
        states[problem.unobserved] = levels[problem.unobserved, None]
    return states
