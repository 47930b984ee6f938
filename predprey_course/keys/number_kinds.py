"""Kinds of `Number`, for keys in which one value and one tolerance cannot tell right from wrong."""

import re
from typing import Any

import numpy as np

from ..checker import Number
from ..checker.diagnosis.numbers import THREE_FIGURES
from ..checker.samples import Values, by_entry
from ..checker.verdict import Verdict

_DECIMAL_COMMA = re.compile(r"\s*\d+,\d+\s*%?\s*")  # as in "0,27", which is one number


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
        if self._is_a_near_miss(right):
            return False  # a rough answer is no sign of that mistake
        return super().same(given, right, rounding)

    def _is_a_near_miss(self, values: np.ndarray) -> bool:
        """Whether `values` are those of a listed mistake that lies inside the tolerance."""
        is_listed = any(values is wrong for wrong, _ in self.known_mistakes)
        return is_listed and self.close(values, self.right)


class Pair(Number):
    """Two numbers, of which the second shows up a wrong method that gets the first right.

    Learners' notebooks may ask for the first number only, so the key `alone` judges one number.

    >>> key = Pair((4, 9), "", [((4, 6), "That doubles.")], alone=Number(4))
    >>> key.check((4, 9)).passed, key.check((4, 6)).passed, key.check(4).passed
    (True, False, True)
    """

    def __init__(self, answer: Any, *details: Any, alone: Number, **more: Any) -> None:
        super().__init__(answer, *details, **more)
        self.alone = alone

    def read(self, answer: Any) -> Values:
        if isinstance(answer, str) and _DECIMAL_COMMA.fullmatch(answer):
            return self.alone.read(answer)
        return super().read(answer)

    def _judge(self, given: Values) -> Verdict:
        if len(given.entries) > 1:
            return super()._judge(given)
        return self.alone._judge(given)
