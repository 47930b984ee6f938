"""Formulas are compared by their values at a few fixed points. This finds and compares those."""

from collections.abc import Mapping

import numpy as np
import sympy as sp

from predprey_helpers.model.compiled import scalar_function

from .diagnosis.numbers import ROUND_OFF, figures, is_rounded
from .reading.entries import Entry

SAMPLES = 12  # formulas that differ do not agree at this many random points
USUAL_RANGE = (0.3, 2.0)  # positive for logarithms and roots, and near 1 so that no term swamps
WHOLE_NUMBER_GAP = 0.02  # the share that rounding to a whole number may lose: 157.1 may be 160

Ranges = Mapping[str, tuple[float, float]]


class Values(np.ndarray):
    """An answer's values, with a last axis of sample points. `entries` are what gave them.

    So one formula has one axis, a list of formulas has two, and a matrix has three.
    """

    entries: list[Entry]

    @classmethod
    def of(cls, array: np.ndarray, entries: list[Entry]) -> "Values":
        values = array.view(cls)
        values.entries = entries
        return values


def is_single(values: np.ndarray) -> bool:
    return values.ndim == 1


def is_list(values: np.ndarray) -> bool:
    return values.ndim == 2


def is_matrix(values: np.ndarray) -> bool:
    return values.ndim == 3


def by_entry(values: np.ndarray) -> np.ndarray:
    """One row of samples for each entry, however the entries are nested."""
    return values.reshape(-1, SAMPLES)


def sample_points(ranges: Ranges) -> np.ndarray:
    """One row for each letter, drawn from its range. They are the same every time."""
    random = np.random.default_rng(1)
    rows = [random.uniform(low, high, SAMPLES) for low, high in ranges.values()]
    return np.reshape(rows, (-1, SAMPLES))


def evaluate(formula: sp.Expr, letters: Ranges, samples: np.ndarray) -> np.ndarray:
    """The values of `formula` at the `samples`, which have one row for each of the `letters`."""
    if formula.is_number:
        return np.full(SAMPLES, complex(formula))
    symbols = tuple(map(sp.Symbol, letters))
    f = scalar_function((formula,), symbols, sp.Symbol("_t"), {}, "mpmath")
    return np.array([complex(f(0, point)[0]) for point in samples.T])


def scaled_to(given: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The multiple of `given` that is nearest to `right`, by least squares.

    A vector may have a different factor at each sample point. A single formula has one factor.
    """
    axes = None if is_single(right) else tuple(range(right.ndim - 1))
    factor = (given.conj() * right).sum(axes) / (np.abs(given) ** 2).sum(axes)
    return given * factor


def entries_agree(given: np.ndarray, right: np.ndarray, tolerance: float, rounding: bool) -> bool:
    """Whether each entry is within `tolerance`, or else is fairly rounded if that is allowed."""
    noise = ROUND_OFF * np.abs(right).max() or ROUND_OFF
    for mine, true in zip(by_entry(given), by_entry(right), strict=True):
        near = np.allclose(mine, true, rtol=tolerance, atol=noise)
        if not (near or (rounding and _is_fairly_rounded(mine, true))):
            return False
    return True


def _is_fairly_rounded(given: np.ndarray, right: np.ndarray) -> bool:
    if np.ptp(given.real) or np.ptp(right.real):  # it varies, so it is a formula and no number
        return False
    noise = ROUND_OFF * abs(right[0])
    parts = [(given[0].real, right[0].real), (given[0].imag, right[0].imag)]
    return all(abs(mine - true) <= noise or _keeps_two_figures(mine, true) for mine, true in parts)


def _keeps_two_figures(given: float, right: float) -> bool:
    """Two correct figures will do for a long number. One of three or fewer is meant to be exact."""
    if not (is_rounded(given, right) and figures(given) >= 2 and figures(right) > 3):
        return False
    return given % 1 != 0 or abs(given - right) < WHOLE_NUMBER_GAP * abs(right)
