"""The settings that `simulate` and `simulate_many` share, and the checks that they make sense."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import ModelError, warn
from ..model.arithmetic import finite
from ..model.systems import Map, System
from .schedule import output_times
from .steppers import euler, heun, rk4, symplectic

METHODS = {"euler": euler, "heun": heun, "rk4": rk4, "symplectic": symplectic}

# Whole numbers in this range are more likely to be dates than times since the start.
EARLIEST_YEAR = 1700
LATEST_YEAR = 2100


@dataclass(frozen=True)
class Settings:
    """How a run is to be made. Each field is the argument of `simulate` with that name.

    `schedule.py` checks `until` and `times` as it turns them into an array.
    """

    until: Any
    times: Any = None
    method: str | None = None
    step: float | None = None
    extinct_below: float = 0.0  # zero for no threshold

    def has_fixed_steps(self, model: System) -> bool:
        return isinstance(model, Map) or self.method is not None


def check_settings(
    model: System, until: Any, times: Any, method: Any, step: Any, extinct_below: Any
) -> Settings:
    """The settings, or a `ModelError` if they do not suit the model or one another."""
    threshold = _extinction_threshold(model, extinct_below)
    _warn_of_calendar_years(model, until, times)
    _check_method(model, method, step)
    length = None if step is None else finite(step, "step")
    return Settings(until, times, method, length, threshold)


def _extinction_threshold(model: System, extinct_below: Any) -> float:
    if extinct_below is None:
        return 0.0
    threshold = finite(extinct_below, "extinct_below")
    if threshold < 0 or (threshold > 0 and model.signed):
        raise ModelError("extinct_below is a positive number, for a model that is not signed.")
    return threshold


def _warn_of_calendar_years(model: System, until: Any, times: Any) -> None:
    """With `times=range(1900, 1921)`, a run spends 1,900 years getting to its first time."""
    may_count_years = model.time_unit in ("", None, "year", "years")
    if times is None or until is not None or not may_count_years:
        return
    t = output_times(None, times)
    are_whole = np.all(t % 1 == 0)
    if len(t) > 1 and are_whole and t[0] >= EARLIEST_YEAR and t[-1] <= LATEST_YEAR:
        warn(
            f"Every run starts at t = 0, so these times come {t[0]:g} later. If they are calendar "
            f"years, subtract {t[0]:g} from them. If not, add until={t[-1]:g} to say so."
        )


def _check_method(model: System, method: Any, step: Any) -> None:
    """A flow takes both a method and a step, or neither. A map takes neither."""
    if method is None and step is None:
        return
    if isinstance(model, Map):
        raise ModelError("A map takes its own steps. Leave out method= and step=.")
    if not isinstance(method, str) or method not in METHODS:
        raise ModelError(
            f"With step=, choose a method from {', '.join(METHODS)}. "
            "For an accurate run, leave out both."
        )
    if step is None or finite(step, "step") <= 0:
        raise ModelError(f"The method {method} needs a step length above zero, as in step=0.1.")
