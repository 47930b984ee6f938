"""Two kinds of `Number`, for keys in which one tolerance cannot tell right from wrong."""

from typing import Any

import numpy as np

from ..checker import Number
from ..checker.diagnosis.numbers import THREE_FIGURES
from ..checker.samples import by_entry


class Printed(Number):
    """Numbers that may also be rounded to `decimals` places, as their lesson prints them.

    >>> Printed((0.0357, 4.478), decimals=2).check((0.04, 4.48))
    ✓ Correct.
    """

    def __init__(self, answer: Any, *details: Any, decimals: int, **more: Any) -> None:
        super().__init__(answer, *details, **more)
        self.decimals = decimals

    def close(self, given: np.ndarray, right: np.ndarray, rounding: bool = False) -> bool:
        if given.shape != right.shape:
            return False
        for mine, true in zip(by_entry(given), by_entry(right), strict=True):
            as_printed = np.allclose(mine, true.round(self.decimals))
            if not (as_printed or super().close(mine, true, rounding)):
                return False
        return True


class Estimate(Number):
    """Numbers with a wide tolerance. A listed mistake inside it is known by its three figures.

    >>> key = Estimate(1.0, "", [(1.02, "That leaves out the crowding.")], tolerance=0.05)
    >>> key.check(1.04).passed, key.check(1.02).passed
    (True, False)
    """

    def same(self, given: np.ndarray, right: np.ndarray, rounding: bool = False) -> bool:
        for wrong, _ in self.known_mistakes:
            if given.shape == wrong.shape and np.allclose(given, wrong, THREE_FIGURES, atol=0):
                return right is wrong
        return super().same(given, right, rounding)
