"""What is to be fitted to what, as arrays.

The fitting code passes around one array called `values`: the parameters, and then each species'
start. Some are free and the rest are held. The arrays here that describe them have that same order.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..data.counts import Counts
from ..display import number
from ..model.systems import System


@dataclass(frozen=True, eq=False)
class Problem:
    """A call to `fit`, checked. `arguments.pose_problem` makes it."""

    model: System
    counts: Counts
    observe: dict[str, str]  # the column that counts each observed species
    log: bool  # whether residuals compare logarithms
    t: np.ndarray  # each row's time since the first
    data: np.ndarray  # the counts by species and row, with NaN where there is none
    given: np.ndarray  # the values that the caller gave, with NaN where there is none
    free: np.ndarray  # marks the values to fit
    bounds: dict[str, tuple[float, float]]  # those that the caller set, by name
    sample_size: int  # how many counts the model could fail to match

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The name of each value. A species stands for its start."""
        return (*self.model.params, *self.model.species)

    @cached_property
    def is_start(self) -> np.ndarray:
        """Marks the values that are starts, not parameters."""
        return np.arange(len(self.names)) >= len(self.model.params)

    @cached_property
    def seen(self) -> np.ndarray:
        """Marks the places in `data` that hold a count."""
        return ~np.isnan(self.data)

    @cached_property
    def unobserved(self) -> np.ndarray:
        """Marks the species that were never counted."""
        return np.count_nonzero(self.seen, axis=1) == 0

    @cached_property
    def lowest(self) -> np.ndarray:
        """Each value's lower bound."""
        return np.array([self._range(name)[0] for name in self.names])

    @cached_property
    def highest(self) -> np.ndarray:
        """Each value's upper bound."""
        return np.array([self._range(name)[1] for name in self.names])

    def _range(self, name: str) -> tuple[float, float]:
        return self.bounds.get(name, (-np.inf, np.inf))

    @cached_property
    def expected_signs(self) -> np.ndarray:
        """The sign given to each free parameter, with None as positive. It is 0 for the rest."""
        signs = np.sign(np.nan_to_num(self.given, nan=1))
        return np.where(self.free & ~self.is_start, signs, 0)

    def reversed_signs(self, values: np.ndarray) -> np.ndarray:
        """Marks the parameters that have changed sign, unless their bounds allow for that."""
        has_bounds = np.isin(self.names, list(self.bounds))
        return (self.expected_signs * values < 0) & ~has_bounds

    def within_bounds(self, values: np.ndarray) -> np.ndarray:
        """A guess, with each value that is out of bounds reflected back in.

        A reflection goes no more than halfway to the other bound, or halfway to zero.
        """
        nearest = np.clip(values, self.lowest, self.highest)
        half_width = (self.highest - self.lowest) / 2
        halfway_to_zero = np.where(nearest == 0, np.inf, np.abs(nearest) / 2)
        farthest = np.minimum(half_width, halfway_to_zero)
        return nearest + np.clip(nearest - values, -farthest, farthest)

    def residuals(self, predicted: np.ndarray) -> np.ndarray:
        """Counted minus predicted, for as many rows of the counts as were predicted."""
        counted = self.data[:, : predicted.shape[1]]
        with np.errstate(all="ignore"):
            return np.log(counted) - np.log(predicted) if self.log else counted - predicted

    def is_poor(self, sum_of_squares: float) -> bool:
        """Whether a fit explains less than half of the variation in the counts."""
        data = self.data[~self.unobserved]
        if self.log:
            data = np.log(data)
        means = np.nanmean(data, axis=1, keepdims=True)
        variation = np.nansum((data - means) ** 2)
        return not sum_of_squares < variation / 2  # a sum that is NaN is poor too

    def title(self, name: str, article: str = "the ") -> str:
        """What a message calls a value: "a", or "the start of x"."""
        return f"{article}start of {name}" if name in self.model.species else name

    def when(self, row: Any) -> str:
        """What a message calls a row, as in "year = 1905"."""
        return f"{self.counts.time_name} = {number(self.counts.t[row], 10)}"
