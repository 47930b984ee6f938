"""The window: the part of the plane that a picture shows.

Limits that the user gives are checked and kept. Otherwise a species' axis runs from zero to a
little past its orbits and equilibria, and in a signed model equally far each side of zero.
`holding_humps`, in nullclines.py, may then raise it.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..analysis.equilibrium import Equilibrium
from ..errors import ModelError
from ..model.arithmetic import finite
from ..model.systems import System
from ..simulation.results import Trajectory

Limits = tuple[float, float]

_FARTHEST_EQUILIBRIUM = 4  # times the orbits' reach: a farther one would squash them into a corner
_ROOM_PAST_EQUILIBRIUM = 1.05  # so that its marker is clear of the edge
_ROOM_WITHOUT_ORBITS = 1.8  # puts it near the middle of the plane, with arrows on every side
_ROOM_PAST_EVERYTHING = 1.08


def window(
    model: System,
    name: str,
    runs: Sequence[Trajectory],
    points: Sequence[Equilibrium],
    farthest: float = _FARTHEST_EQUILIBRIUM,
) -> Limits:
    """Limits for one species that hold the runs, and equilibria up to `farthest` times as high."""
    reach = max((_reach(model, run, name) for run in runs), default=0.0)
    heights = [abs(equilibrium.point[name]) for equilibrium in points]
    if reach > 0:
        heights = [height for height in heights if height < farthest * reach]
    plane_without_orbits = reach == 0 and len(model.species) > 1
    room = _ROOM_WITHOUT_ORBITS if plane_without_orbits else _ROOM_PAST_EQUILIBRIUM
    highest = max(reach, room * max(heights, default=0.0))
    high = _ROOM_PAST_EVERYTHING * float(highest) if highest > 0 else 1.0
    low = -high if model.signed else 0.0
    return low, high


def _reach(model: System, run: Trajectory, name: str) -> float:
    """How far from zero a species goes, leaving out states that no population could be in."""
    values = run[name]
    possible = np.isfinite(values)
    if not model.signed:
        possible &= (run.values >= 0).all(axis=0)
    return float(np.abs(values[possible]).max(initial=0.0))


def inside(run: Trajectory, limits: Mapping[str, Limits], margin: float = 0) -> np.ndarray:
    """At which times a run is within the limits, widened by `margin` times their width."""
    within = np.ones(len(run.t), dtype=bool)
    for name, (low, high) in limits.items():
        extra = margin * (high - low)
        within &= (low - extra <= run[name]) & (run[name] <= high + extra)
    return within


def has_length(given: Any, length: int) -> bool:
    """Whether `given` is a flat list, tuple or array of that many things."""
    return np.array(given, dtype=object).shape == (length,)


def checked_range(given: Any, what: str) -> Limits:
    """`given` as (low, high). `what` names it in an error."""
    if not has_length(given, 2):
        raise ModelError(f"{what} must be a pair, such as (0, 100).")
    low, high = (finite(end, what) for end in given)
    if low >= high:
        raise ModelError(f"{what} must go from low to high, not from {low:g} to {high:g}.")
    return low, high


def given_limits(names: Sequence[str], *given: Any) -> dict[str, Limits]:
    """The limits that were given, such as xlim and ylim, by the species that each is for."""
    return {
        name: checked_range(limits, f"The limits for {name}")
        for name, limits in zip(names, given, strict=False)
        if limits is not None
    }
