"""Parameters estimated from the counts' growth rates, a method known as gradient matching.

In dx/dt = x (a - b y), the growth rate per capita is a - b y. The counts give both that rate and
y, so a and b are the coefficients of a linear regression. No run is needed, and so the estimate
cannot fall out of step with the cycles as a simulation does. It is rough, because taking
differences magnifies noise, but it makes a good first guess.

Only parameters that enter the equations linearly can be found like this. The nonlinear ones, such
as h in x / (h + x), are taken as given here, and `guesses.py` tries many values of them.
"""

import numpy as np
from scipy.optimize import lsq_linear

from .problem import Problem
from .trials import Trials

# Under raw residuals, a count below a third of its species' mean says little about a ratio.
SMALL_COUNT_RATIO = 3


class Regression:
    """The regression for one problem. An interval is the stretch between two of the times `t`.

    `states` are the counts by species and time, made fit for logarithms. `weights` has a weight
    for each interval. `nonlinear` marks the free parameters that the regression cannot find.
    """

    def __init__(self, trials: Trials) -> None:
        problem = trials.problem
        self.trials = trials
        self.problem = problem
        self.t = np.arange(problem.t[-1] + 1) if trials.is_map else problem.t
        self.states = _interpolated_counts(problem, self.t)
        self.weights = _interval_weights(problem, self.t)
        self.nonlinear = problem.free & ~problem.is_start & ~trials.linear

    def solve(
        self, values: np.ndarray, states: np.ndarray, weights: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """`values` with the best linear parameters put in, and the regression's residuals."""
        linear = self.trials.linear
        weights = self._weights_by_species(states, weights).ravel()
        values = np.where(linear, 0, values)

        unexplained = self._observed_growth(states) - self._predicted_growth(values, states)
        target = unexplained * weights
        design = self.design_matrix(values, states) * weights[:, None]
        column_norms = np.linalg.norm(design, axis=0)
        if not (np.isfinite(column_norms).all() and np.isfinite(target).all()):
            return values, np.full_like(target, np.inf)

        values[linear] = self._coefficients(design, column_norms, target)
        return values, target - design @ values[linear]

    def design_matrix(self, values: np.ndarray, states: np.ndarray) -> np.ndarray:
        """A column for each linear parameter: the growth that one unit of it brings."""
        without = np.where(self.trials.linear, 0, values)
        baseline = self._predicted_growth(without, states)
        units = np.eye(len(values))[self.trials.linear]
        columns = [self._predicted_growth(without + unit, states) - baseline for unit in units]
        return np.reshape(columns, (len(units), len(baseline))).T

    def _weights_by_species(self, states: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """A weight for each species in each interval."""
        if self.problem.log:
            return np.broadcast_to(weights, states[:, 1:].shape)
        means = states.mean(axis=1, keepdims=True)
        reliability = np.minimum(1, SMALL_COUNT_RATIO * states / means)
        return weights * reliability[:, 1:]

    def _observed_growth(self, states: np.ndarray) -> np.ndarray:
        """By species and interval, in one flat array. For a flow it is the change in ln x.

        A map's next value is measured as a fraction of the one counted, which makes it 1 here.
        """
        if self.trials.is_map:
            return np.ones(states[:, 1:].size)
        return np.diff(np.log(states)).ravel()

    def _predicted_growth(self, values: np.ndarray, states: np.ndarray) -> np.ndarray:
        """What the equations give for the same, by the trapezoid rule for a flow."""
        right_sides = self.trials.right_sides(values, self.t, states)
        if self.trials.is_map:
            return (right_sides[:, :-1] / states[:, 1:]).ravel()
        per_capita = right_sides / states
        return (np.diff(self.t) * (per_capita[:, :-1] + per_capita[:, 1:]) / 2).ravel()

    def _coefficients(
        self, design: np.ndarray, column_norms: np.ndarray, target: np.ndarray
    ) -> np.ndarray:
        """Linear least squares within the bounds. Scaled columns keep units from mattering."""
        scales = np.where(column_norms == 0, 1, column_norms)
        scaled = design / scales
        coefficients = np.linalg.lstsq(scaled, target)[0] / scales
        low = self.problem.lowest[self.trials.linear]
        high = self.problem.highest[self.trials.linear]
        if np.any((coefficients < low) | (coefficients > high)):
            bounded = lsq_linear(scaled, target, (low * scales, high * scales), method="bvls")
            return bounded.x / scales
        return coefficients


def _interpolated_counts(problem: Problem, t: np.ndarray) -> np.ndarray:
    """The counts at every time in `t`, all above zero. An unobserved species is 1 throughout."""
    states = np.ones((len(problem.data), len(t)))
    for species in np.flatnonzero(~problem.unobserved):
        seen = problem.seen[species]
        counts = problem.data[species, seen]
        stand_in_for_zero = counts[counts > 0].min() / 2
        logs = np.log(np.maximum(counts, stand_in_for_zero))
        states[species] = np.exp(np.interp(t, problem.t[seen], logs))
    return states


def _interval_weights(problem: Problem, t: np.ndarray) -> np.ndarray:
    """Less weight for an interval in an unusually long gap, where anything may have happened."""
    longest_gap = np.zeros(len(t) - 1)
    for species in np.flatnonzero(~problem.unobserved):
        counted_at = problem.t[problem.seen[species]]
        # Before a species' first count and after its last, the gap is taken as the whole record.
        gaps = np.concatenate([[t[-1]], np.diff(counted_at), [t[-1]]])
        longest_gap = np.maximum(longest_gap, gaps[np.searchsorted(counted_at, t[1:])])
    return np.minimum(1, np.median(longest_gap) / longest_gap) ** 2
