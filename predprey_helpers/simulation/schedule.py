"""The times of a run: when it steps, when it is reported, and how many numbers that may come to.

Every run starts at t = 0. Its caller gives the end, `until`, or the `times` to report, or both.
"""

from typing import Any

import numpy as np

from ..errors import ModelError
from ..model.arithmetic import finite, finite_list
from ..model.conversions import as_point, is_list

DEFAULT_POINTS = 1001  # enough for a smooth curve, and they fall on round times

# These limits turn a slip of the finger into a message, not a frozen computer.
MAX_STEPS = 2_000_000  # up to a minute or so of stepping
MAX_VALUES = 100_000_000  # 800 MB of floats
MAX_TIMES = 10_000_000
MAX_SERIES = 2_000_000  # runs times species

END_ROUND_OFF = 1e-12  # the fraction by which a computed last time may overshoot `until`
STEP_ROUND_OFF = 1e-7  # a count of steps this near a whole number is whole, as 0.3 / 0.1 is


def output_times(until: Any, times: Any, points: int = DEFAULT_POINTS) -> np.ndarray:
    """The `times` asked for, or else that many `points`, evenly spaced from 0 to `until`."""
    if until is None and times is None:
        raise ModelError("Say how long to run, as in until=50.")
    end = np.inf if until is None else _checked_end(until)
    if times is not None:
        return _checked_times(times, end)
    return np.linspace(0, end, points if end > 0 else 1)


def _checked_end(until: Any) -> float:
    if is_list(as_point(until)) or getattr(until, "ndim", 0) > 0:
        raise ModelError(
            "until is the one time at which a run ends, as in until=50. For a list of times, "
            "write times= before it. pp.simulate, pp.simulate_many and pp.gillespie take that."
        )
    end = finite(until, "until")
    if end < 0:
        raise ModelError("until cannot be negative: every run starts at t = 0 and goes forward.")
    return end


def _checked_times(times: Any, end: float) -> np.ndarray:
    t = finite_list(times, "Give times as a list or array of numbers, such as np.linspace(0, 50).")
    if t[0] < 0 or np.any(t[1:] <= t[:-1]):
        raise ModelError("The times must increase, and none can come before the start at t = 0.")
    if t[-1] > end * (1 + END_ROUND_OFF):
        raise ModelError(
            f"The times go on to {t[-1]:g}, past until={end:g}. Every run starts at t = 0, "
            "so subtract the first year from calendar years."
        )
    return t


def step_times(until: Any, times: Any, step: float | None) -> tuple[np.ndarray, np.ndarray]:
    """The time after 0, 1, 2, ... steps, and the numbers of the steps to report.

    A map has no `step`: its times are the step numbers. A flow's last step is cut short, if need
    be, to land on `until`.
    """
    asked = output_times(until, times, points=2)
    length = 1.0 if step is None else step
    if asked[-1] / length > MAX_STEPS:
        raise ModelError(f"That is past the limit of {MAX_STEPS:,} steps. Ask for a shorter run.")

    steps_to_each = asked / length
    between_steps = is_between_steps(steps_to_each)
    may_cut_last_step = step is not None and times is None
    if between_steps.any() and not may_cut_last_step:
        raise ModelError(
            f"t = {asked[between_steps][0]:g} falls between two steps of length {length:g}. "
            "Ask for a whole number of steps."
        )

    last_step = int(np.ceil(steps_to_each[-1] - STEP_ROUND_OFF))
    steps = np.arange(last_step + 1)
    reported = steps if times is None else np.round(steps_to_each).astype(int)
    if step is None:
        return steps, reported
    return np.append(steps[:-1] * step, asked[-1]), reported


def is_between_steps(steps: np.ndarray) -> np.ndarray:
    """Marks the counts of steps that are not whole numbers."""
    return np.abs(steps - np.round(steps)) > STEP_ROUND_OFF


def require_room(series: int, times: int) -> None:
    """Refuse a result that is too large. There is one series for each species in each run."""
    if series * times > MAX_VALUES or times > MAX_TIMES or series > MAX_SERIES:
        raise ModelError(
            f"The result would be past the limit of {MAX_VALUES:,} numbers, {MAX_TIMES:,} times "
            f"or {MAX_SERIES:,} series. "
            "Ask for fewer runs, or fewer times with times=."
        )
