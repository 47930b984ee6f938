"""Formulas worked out in the quickest arithmetic that gives the right answer.

Plain floats, with the `math` module, are the quickest. NumPy is several times slower, but can tell
when a number underflows. mpmath is twenty times slower still, and never underflows or overflows.
"""

import math
from collections.abc import Callable
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from ...model.compiled import Formulas, generate
from .coordinates import Coordinates
from .task import Task

Function = Callable[[float, np.ndarray], Any]  # of a time or a clock, and a state
InLibrary = Callable[[str], Function]  # gives a function in "math", "numpy" or "mpmath"

# How a formula with no value fails: an overflow or a division by zero, a root or logarithm of a
# negative number, or a complex number where a real one is needed.
NO_VALUE = (ArithmeticError, ValueError, TypeError)

LOWEST_LOG = -150  # below this, a product of a few populations may be too small to store
HIGHEST_LOG = 1e4  # a wild trial step can go far past this, where mpmath would take very long


def forgiving(in_library: InLibrary) -> Function:
    """A function in which a formula with no value gives zero, and does not spoil the others."""
    in_floats = in_library("math")

    def function(clock: float, state: np.ndarray) -> list[Any]:
        try:
            return in_floats(clock, state)
        except NO_VALUE:
            return np.nan_to_num(in_library("numpy")(clock, state), posinf=np.inf).tolist()

    return function


def evaluate(task: Task, formulas: Formulas, t: float, populations: np.ndarray) -> list[Any]:
    """The values of some formulas in the task's own variables."""
    if not formulas:
        return []
    equations = task.equations

    def in_library(library: str) -> Function:
        return generate(formulas, equations.variables, equations.time, equations.params, library)(
            *task.params
        )

    return forgiving(in_library)(t, populations)


class Slopes:
    """The slopes of a solver's state.

    A trial step may overshoot the end of a root, as in sqrt(max(x - R, 0)). It is given the real
    part, so that it can go on and the event be found. `left_domain` records that this happened.
    """

    def __init__(
        self, in_library: InLibrary, coordinates: Coordinates, may_underflow: bool
    ) -> None:
        self.left_domain = False
        self._in_library = in_library
        self._logged = coordinates.logged
        self._may_underflow = may_underflow
        self._watched = (coordinates.logged & ~coordinates.signed).tolist()
        self._in_floats = self.quickest("math")

    def quickest(self, library: str) -> Function:
        """The slopes in floats alone. It raises one of NO_VALUE wherever floats will not do."""
        slopes = self._in_library(library)
        return _refusing_underflow(slopes, self._watched) if self._may_underflow else slopes

    def at(self, clock: float, state: np.ndarray) -> list[float]:
        """The slopes, in whatever arithmetic it takes. They are NaN if they have no value."""
        try:  # contextlib.suppress would take as long as the formulas do
            slopes = self._in_floats(clock, state)
            if math.isfinite(sum(slopes)):
                return slopes
        except NO_VALUE:
            pass
        try:
            with np.errstate(all="raise"):
                return self._in_numpy(clock, state).tolist()
        except NO_VALUE:
            return self._in_long_numbers(clock, state)

    def are_defined(self, clock: float, state: np.ndarray) -> bool:
        """Whether the slopes are real and finite here. It forgets any earlier overshoot."""
        self.left_domain = False
        finite = np.isfinite(self.at(clock, state)).all()
        return bool(finite) and not self.left_domain

    @cached_property
    def _in_numpy(self) -> Function:
        return self._in_library("numpy")

    def _in_long_numbers(self, clock: float, state: np.ndarray) -> list[float]:
        count = len(self._logged)
        is_capped = np.append(self._logged, np.full(len(state) - count, True))
        capped = np.where(is_capped, np.minimum(state, HIGHEST_LOG), state)
        try:
            slopes = [complex(slope) for slope in self._in_library("mpmath")(clock, capped)]
        except NO_VALUE:
            return [math.nan] * len(state)
        if any(slope.imag for slope in slopes[:count]):
            self.left_domain = True
        # The monitor is no part of the model, so a run must not fail for want of its value.
        monitor = np.nan_to_num(np.real(slopes[count:]), neginf=0)
        return [*np.real(slopes[:count]), *monitor]


def _refusing_underflow(slopes: Function, watched: list[bool]) -> Function:
    """Floats underflow to zero without a word, so raise before the `watched` logarithms can."""

    def checked(clock: float, state: np.ndarray) -> list[float]:
        if min(compress(state.tolist(), watched), default=0) < LOWEST_LOG:
            raise FloatingPointError
        return slopes(clock, state)

    return checked
