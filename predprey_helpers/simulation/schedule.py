"""The settings of a run, checked: when it is reported, and how much room it may take."""

from typing import Any

import numpy as np

from ..errors import ModelError, warn
from ..model.arithmetic import finite, finite_list
from ..model.base import Model

MAX_STEPS = 2_000_000
MAX_VALUES = 100_000_000
MAX_TIMES = 10_000_000
MAX_SERIES = 2_000_000  # runs times species
DEFAULT_POINTS = 1001


def output_times(until: Any, times: Any, points: int = DEFAULT_POINTS) -> np.ndarray:
    """The times asked for, or evenly spaced ones. Every run starts at t = 0."""
    if until is None and times is None:
        raise ModelError("Say how long to run, as in until=50.")
    end = np.inf if until is None else finite(until, "until")
    if end < 0:
        raise ModelError("until cannot be negative: every run starts at t = 0 and goes forward.")
    if times is None:
        return np.linspace(0, end, points if end else 1)
    advice = "Give times as a list or array of numbers, such as np.linspace(0, 50)."
    asked = finite_list(times, advice)
    if asked[0] < 0 or (asked[1:] <= asked[:-1]).any():
        raise ModelError("The times must increase, and none can come before the start at t = 0.")
    if asked[-1] > end * (1 + 1e-12):
        raise ModelError(
            f"The times go on to {asked[-1]:g}, past until={end:g}. Every run starts at t = 0, "
            "so subtract the first year from calendar years."
        )
    return asked


def warn_of_calendar_years(model: Model, until: Any, times: Any) -> None:
    if times is None or until is not None or model.time_unit not in ("", None, "year", "years"):
        return
    t = output_times(None, times)
    if len(t) > 1 and t[0] >= 1700 and t[-1] <= 2100 and not (t % 1).any():
        warn(
            f"Every run starts at t = 0, so these times come {t[0]:g} later. If they are calendar "
            f"years, subtract {t[0]:g} from them. If not, add until={t[-1]:g} to say so."
        )


def step_times(until: Any, times: Any, step: float | None) -> tuple[np.ndarray, np.ndarray]:
    """The time after each step, and which of them to report. A map has no `step`."""
    asked = output_times(until, times, points=2)
    length = 1.0 if step is None else step
    if asked[-1] / length > MAX_STEPS:
        raise ModelError(f"That is past the limit of {MAX_STEPS:,} steps. Ask for a shorter run.")
    counts = asked / length
    between = np.abs(counts - np.round(counts)) > 1e-7
    if between.any() and (step is None or times is not None):
        raise ModelError(
            f"t = {asked[between][0]:g} falls between two steps of length {length:g}. "
            "Ask for a whole number of steps."
        )
    grid = np.arange(int(np.ceil(counts[-1] - 1e-7)) + 1)
    kept = grid if times is None else np.round(counts).astype(int)
    return (grid if step is None else np.append(grid[:-1] * step, asked[-1])), kept


def threshold(model: Model, extinct_below: Any) -> float:
    limit = 0.0 if extinct_below is None else finite(extinct_below, "extinct_below")
    if limit < 0 or (limit and model.signed):
        raise ModelError("extinct_below is a positive number, for a model that is not signed.")
    return limit


def require_room(rows: int, times: int) -> None:
    if rows * times > MAX_VALUES or times > MAX_TIMES or rows > MAX_SERIES:
        raise ModelError(
            f"The result would be past the limit of {MAX_VALUES:,} numbers, {MAX_TIMES:,} times "
            f"or {MAX_SERIES:,} series. "
            "Ask for fewer runs, or fewer times with times=."
        )
