"""More points for a run that would be drawn as a polygon.

Where a run bends sharply, the gap between two of its points is crossed again in small Runge-Kutta
steps, for all such gaps at once. That is far quicker than solving again, and the curve still goes
through every point of the run, even in chaos. Steps that miss the point at the far side are tried
again shorter. If they still miss, as they do at an extinction, the gap stays a straight line.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..by_hand import rk4
from ..model.systems import require_system
from ..simulation.results import Trajectory
from .window import Limits

# As shares of a species' axis, which is some 500 pixels long.
_UNSEEN_SAG = 5e-4  # how far a straight line may stray from the curve
_UNSEEN_MISS = 1e-3  # how far the steps may land from the run's next point

_SOLVER_NOISE = 1e-8  # of a species' size: one that changes less is at rest
_STEPS_IN_A_GAP = (4, 16, 64)  # tried in turn. More would hold up a slider.
_MOST_NEW_POINTS = 200_000  # a run that needs more has so many laps that they merge on the page


@np.errstate(all="ignore")
def smoothed(run: Trajectory, limits: Mapping[str, Limits] | None = None) -> Trajectory:
    """The run with enough points to look smooth, even within `limits` that magnify it.

    A run is left as it is if it has fixed steps, or times that the user chose.
    """
    if not run._has_default_times:
        return run
    scales = _axis_lengths(run, limits or {})
    needed = _steps_needed(run.values / scales)
    is_rough = needed > 1
    if not is_rough.any():
        return run
    times = [run.t]
    values = [run.values]
    for steps in _STEPS_IN_A_GAP:
        gaps = np.flatnonzero(is_rough & (needed <= steps))
        if not 0 < steps * len(gaps) <= _MOST_NEW_POINTS:
            continue
        t, states = _step_across(run, gaps, steps)
        miss = abs(states[:, :, -1] - run.values[:, gaps + 1]) / scales
        landed = (miss < _UNSEEN_MISS).all(axis=0)
        if not run.model.signed:
            landed &= (states >= 0).all(axis=(0, 2))
        times.append(t[landed, :-1].ravel())
        values.append(states[:, landed, :-1].reshape(len(states), -1))
        is_rough[gaps[landed]] = False
    all_times = np.concatenate(times)
    order = all_times.argsort()
    all_values = np.hstack(values)
    return replace(run, t=all_times[order], values=all_values[:, order], _has_default_times=False)


def _axis_lengths(run: Trajectory, limits: Mapping[str, Limits]) -> np.ndarray:
    """For each species, as a column: its range, or that of its limits if they are narrower."""
    lengths = np.ptp(run.values, axis=1)
    for name, (low, high) in limits.items():
        row = run.model.species.index(name)
        lengths[row] = min(lengths[row], high - low)
    is_constant = lengths <= _SOLVER_NOISE * abs(run.values).max(axis=1)
    lengths[is_constant] = np.inf  # so that it has no bends
    return lengths[:, None]


def _steps_needed(path: np.ndarray) -> np.ndarray:
    """For each gap. One line sags by 1/8 of the second difference, and n lines n² times less."""
    bends = abs(np.diff(path, n=2)).max(axis=0)
    at_points = np.pad(bends, 1)
    sags = np.maximum(at_points[:-1], at_points[1:]) / 8
    return np.minimum(np.sqrt(sags / _UNSEEN_SAG), max(_STEPS_IN_A_GAP))


def _step_across(run: Trajectory, gaps: np.ndarray, steps: int) -> tuple[np.ndarray, np.ndarray]:
    """The times by gap and step, and the states by species, gap and step, after each step."""
    slopes = require_system(run.model).function()
    t = np.linspace(run.t[gaps], run.t[gaps + 1], steps + 1)
    states = [run.values[:, gaps]]
    for now, length in zip(t, np.diff(t, axis=0), strict=False):
        states.append(rk4(slopes, now, states[-1], length))
    return t[1:].T, np.stack(states[1:], axis=-1)
