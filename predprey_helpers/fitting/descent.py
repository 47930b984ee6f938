"""Going downhill from one guess to the bottom of its valley, with SciPy's `least_squares`.

Each coordinate adds a residual of its own, `penalty * z`, as in ridge regression. It holds back
a value about which the counts say little, and which would otherwise wander far away.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from .coordinates import Coordinates
from .regression import Regression
from .trials import FAILED, FINE, ROUGH

EXACT = 1e-6  # residuals smaller than this are the solver's error, not the model's
FLAT_GRADIENT = 1e-14  # so small that the tests in `Effort` end a descent, unless it cannot move


class Effort(NamedTuple):
    """How hard a descent tries. It ends at the first of the last three limits."""

    tolerance: float  # of the solver, in each run
    least_gain: float  # the fraction by which a step must lower the sum of squares
    least_step: float  # in z, relative to the distance gone
    most_evaluations: int


# The result for the first few rows is only the guess for more rows, so it can be crude.
CRUDE = Effort(tolerance=ROUGH, least_gain=1e-3, least_step=1e-6, most_evaluations=20)
# Enough to tell one valley from another by its sum of squares.
NORMAL = Effort(tolerance=ROUGH, least_gain=1e-6, least_step=1e-6, most_evaluations=80)
# For the winner alone, so that the digits shown are the same on every computer.
POLISH = Effort(tolerance=FINE, least_gain=1e-13, least_step=1e-9, most_evaluations=80)


def descend(
    regression: Regression,
    values: np.ndarray,
    effort: Effort,
    penalty: float,
    rows: int | None = None,
) -> np.ndarray:
    """The best values near `values`, for the first `rows` of the counts or for all of them."""
    coordinates = Coordinates(regression, values, rows)
    objective = _Objective(coordinates, effort.tolerance, penalty)
    solution = least_squares(
        objective.residuals,
        coordinates.origin,
        objective.jacobian,
        bounds=(coordinates.low, coordinates.high),
        method="dogbox" if regression.problem.bounds else "trf",  # trf never reaches a bound
        ftol=effort.least_gain,
        xtol=effort.least_step,
        gtol=FLAT_GRADIENT,
        max_nfev=effort.most_evaluations,
    )
    return coordinates.values_at(solution.x)


class _Objective:
    """The residuals and their slopes, with the penalty's rows below those of the counts."""

    def __init__(self, coordinates: Coordinates, tolerance: float, penalty: float) -> None:
        self.coordinates = coordinates
        self.tolerance = tolerance
        self.penalty = penalty
        self.last_run_failed = False

    def residuals(self, z: np.ndarray) -> np.ndarray:
        coordinates = self.coordinates
        values = coordinates.values_at(z)
        residuals = coordinates.trials.misses(values, coordinates.rows, self.tolerance)
        self.last_run_failed = bool(np.all(residuals == FAILED))
        return np.append(residuals, self.penalty * z)

    def jacobian(self, z: np.ndarray) -> np.ndarray:
        """SciPy asks for this just after the residuals at the same point."""
        coordinates = self.coordinates
        if self.last_run_failed:  # such runs are the slowest kind, and have no slopes to find
            counts = np.count_nonzero(coordinates.problem.seen[:, : coordinates.rows])
            slopes = np.zeros((counts, len(z)))
        else:
            slopes = np.nan_to_num(coordinates.jacobian(z, self.tolerance))
        return np.vstack([slopes, self.penalty * np.eye(len(z))])
