"""How a solver's state stands for the populations.

A population x is carried as u, where x = reference * exp(u). It then cannot go negative, and an
absolute error in u is a relative error in x. The reference is the value with which it began, so
that u = 0 gives that value back exactly. Such a species is called *logged*.

The others are *plain*: the state holds x itself. They are the species that are absent or just
arriving, and the signed variables that may cross zero.
"""

from typing import Any, NamedTuple

import numpy as np

LARGEST = 1e307  # a little under the largest float, so that passing it can still be seen
SMALLEST = 5e-324  # the smallest positive float

# Outside these limits the reference is 1 or -1. An extreme one would waste the range of exp(u).
SMALLEST_REFERENCE = 1e-8
LARGEST_REFERENCE = 1e20

# A variable that starts at less than this share of the largest is expected to grow.
SMALLEST_TYPICAL_SHARE = 1e-6


class Coordinates(NamedTuple):
    """Each array has an entry for each species. `sizes` are those of `typical_sizes`."""

    logged: np.ndarray
    references: np.ndarray
    signed: np.ndarray
    sizes: np.ndarray

    def populations(self, states: np.ndarray) -> np.ndarray:
        """The populations for one state, or for a row of them at each of several times."""
        states = states[..., : len(self.logged)]  # without the monitor
        values = np.where(self.logged, self.references * np.exp(states), states)
        return np.where(self.signed, values, np.maximum(values, 0))

    def levels(self, state: np.ndarray) -> np.ndarray:
        """ln x, or a signed x over its typical size. A difference in these is a relative change.

        A level is right even where the population is too small to store.
        """
        values = self.populations(state)
        logs_from_state = np.log(abs(self.references)) + state[: len(values)]
        logs = np.where(self.logged, logs_from_state, np.log(values + SMALLEST))
        return np.where(self.signed, values / self.sizes, logs)


def as_logarithms(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The reference and the u for each value. The u of a zero is NaN."""
    moderate = (abs(values) > SMALLEST_REFERENCE) & (abs(values) < LARGEST_REFERENCE)
    references = np.where(moderate, values, np.sign(values))
    return references, np.log(values / references)


def typical_sizes(start: np.ndarray, signed: Any) -> np.ndarray:
    """What "small" is measured against, for each variable. Further axes are other runs.

    It is the variable's own start. One that starts at zero borrows the largest start, or else 1.
    A signed variable borrows only from other signed ones.
    """
    largest_signed = np.where(signed, abs(start), 0).max(axis=0)
    largest = np.where(signed, largest_signed, abs(start).max(axis=0))
    borrowed = np.where(largest == 0, 1, largest)
    own = np.maximum(abs(start), SMALLEST_TYPICAL_SHARE * largest)
    return np.where(start == 0, borrowed, own)
