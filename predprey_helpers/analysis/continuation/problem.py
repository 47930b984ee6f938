"""The equations in scaled coordinates, in which a step of 1 is a long one in any direction.

Arc length adds up changes in populations and in a parameter, whose units have nothing in common.
So a position holds the logarithm of each population and, last, the parameter, rescaled to run from
0 to `SPAN`. What may be zero or negative takes arcsinh in place of the logarithm: that is linear
near zero, and like a logarithm far from it.

Zero has no logarithm, so a mask called `present` goes with each position. A species that is not
present has a population of exactly zero, and its coordinate is held still.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .equations import Equations

# The length of the parameter's range. With the longest step, crossing it takes 60 steps.
SPAN = 30.0
# A range that includes zero is scaled linearly up to its size divided by this.
LINEAR_PART_DIVISOR = 1000


class Seed(NamedTuple):
    """A point on or near a branch, from which to follow it."""

    position: np.ndarray
    present: np.ndarray


class ParameterScale:
    """Converts the parameter's values, from `low` to `high`, to coordinates from 0 to `SPAN`."""

    def __init__(self, low: float, high: float) -> None:
        # The scale is about linear below `unit`, and about logarithmic above it.
        self.unit = low if low > 0 else max(-low, abs(high)) / LINEAR_PART_DIVISOR
        self._start, end = np.arcsinh(np.array([low, high]) / self.unit)
        self._width = end - self._start

    def value_at(self, coordinate: np.ndarray | float) -> np.ndarray:
        return self.unit * np.sinh(self._start + coordinate / SPAN * self._width)

    def coordinate_of(self, value: float) -> float:
        share = (np.arcsinh(value / self.unit) - self._start) / self._width
        return SPAN * share

    def slope_at(self, value: np.ndarray) -> np.ndarray:
        """The derivative of the value by the coordinate."""
        return np.hypot(value, self.unit) * (self._width / SPAN)


def is_in_range(position: np.ndarray) -> bool:
    """Whether the parameter is strictly between the ends of its range."""
    return bool(0 < position[-1] < SPAN)


@dataclass(frozen=True, eq=False)
class Problem:
    """The equations, with their scales. `state_at` and `linearize` also take stacks of points."""

    equations: Equations
    scale: ParameterScale
    typical_sizes: np.ndarray  # of each population

    @property
    def signed(self) -> bool:
        return self.equations.model.signed

    def state_at(self, position: np.ndarray, present: np.ndarray) -> np.ndarray:
        coordinates = position[..., :-1]
        if self.signed:
            populations = self.typical_sizes * np.sinh(coordinates)
        else:
            populations = np.exp(coordinates) * present  # the mask sets the absent to zero
        value = self.scale.value_at(position[..., -1:])
        return np.concatenate([populations, value], axis=-1)

    def seed_at(self, state: np.ndarray) -> Seed:
        """The inverse of `state_at`."""
        populations = state[:-1]
        present = (populations > 0) | ~self.equations.may_be_absent
        if self.signed:
            coordinates = np.arcsinh(populations / self.typical_sizes)
        else:
            coordinates = np.log(np.where(present, populations, 1))
        position = np.append(coordinates, self.scale.coordinate_of(state[-1]))
        return Seed(position, present)

    def linearize(self, position: np.ndarray, present: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The residuals, which must be zero, and their derivatives by the position.

        Each equation is divided by the length of its row of derivatives. Its residual is then
        about the distance to where it holds, whatever its units.
        """
        state = self.state_at(position, present)
        residuals, matrix = self.equations.evaluate(state)

        # The chain rule. Where a population is zero, an infinite derivative must not give NaN.
        slopes = self._slopes_at(state)[..., None, :]
        matrix = np.where(slopes > 0, matrix * slopes, 0)

        identity = np.eye(*matrix.shape[-2:])
        if not self.signed:
            # Solve F / x = 0, since F itself shrinks with x, and would pass for zero. The quotient
            # rule gives this term, and a factor of 1 / x that cancels when the rows are scaled.
            matrix -= identity * residuals[..., None]

        # An absent species' equation becomes "this coordinate does not move".
        matrix = np.where(present[..., None], matrix, identity)
        residuals = np.where(present, residuals, 0)

        row_lengths = np.linalg.norm(matrix, axis=-1)
        return residuals / row_lengths, matrix / row_lengths[..., None]

    def _slopes_at(self, state: np.ndarray) -> np.ndarray:
        """The derivative of each entry of the state by its own coordinate."""
        populations = state[..., :-1]
        slopes = np.hypot(populations, self.typical_sizes) if self.signed else populations
        return np.concatenate([slopes, self.scale.slope_at(state[..., -1:])], axis=-1)
