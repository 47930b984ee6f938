"""The values that a parameter takes in a bifurcation diagram.

A list or an array holds the values themselves. A tuple may be a range, written as for a slider:
(low, high) or (low, high, step).
"""

import math
from typing import Any

import numpy as np

from ..analysis.outcomes import MAX_PARAMETER_VALUES, checked_values
from ..errors import ModelError
from ..model.systems import Map, System

# How many values (low, high) stands for. A flow is run for each in turn, and a map for all at once.
_VALUES_FOR_FLOW = 60
_VALUES_FOR_MAP = 800  # about one for each column of pixels

_FEWEST_STEPS = 4  # with fewer, three numbers are as likely to be three values as a range
_STEP_ROUND_OFF = 1e-7  # a count of steps this near a whole number is whole, as 0.3 / 0.1 is


def sweep_values(model: System, parameter: str, given: Any) -> np.ndarray:
    """The values that `given` stands for."""
    numbers = checked_values(given, parameter)
    if not isinstance(given, tuple):
        return numbers
    if len(numbers) == 2:
        count = _VALUES_FOR_MAP if isinstance(model, Map) else _VALUES_FOR_FLOW
        return np.linspace(numbers[0], numbers[1], count)
    if len(numbers) == 3:
        low, high, step = numbers.tolist()
        if low < high and step <= high:  # the three neither rise nor fall all the way
            return _stepped_range(parameter, low, high, step)
    return numbers


def _stepped_range(parameter: str, low: float, high: float, step: float) -> np.ndarray:
    """From low to high. The last step is cut short, if need be, to land on high."""
    steps = (high - low) / step if step > 0 else 0
    written = f"{low:g}, {high:g}, {step:g}"
    if steps < _FEWEST_STEPS - _STEP_ROUND_OFF:
        raise ModelError(
            f"({written}) could be three values of {parameter}, or a range and its step. "
            f"Write [{written}] for the values, or ({low:g}, {high:g}) for the range."
        )
    if steps >= MAX_PARAMETER_VALUES:
        raise ModelError(
            f"({written}) is past the limit of {MAX_PARAMETER_VALUES:,} values of {parameter}. "
            f"Take a longer step, or leave it out, as in ({low:g}, {high:g})."
        )
    below_high = low + step * np.arange(math.ceil(steps - _STEP_ROUND_OFF))
    return np.append(below_high, high)
