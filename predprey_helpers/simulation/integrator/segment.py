"""One stretch of a run, from a restart to the next, set out as a smooth problem for a solver."""

from functools import partial

import numpy as np

from ...display import assignments, number
from ...errors import SimulationError
from ..switches import switches
from .coordinates import SMALLEST, Coordinates, as_logarithms, typical_sizes
from .evaluation import Function, Slopes, evaluate, forgiving
from .presence import Handover, find_presence
from .regime import Constants, Part, regime_for
from .task import Task

SMALLEST_RTOL = 3e-14  # SciPy accepts no relative tolerance under 100 times the round-off
MONITOR_TOLERANCE = 1e-9  # of the run's length, since the monitor is an integral over time

# A plain variable has a relative tolerance down to this share of its typical size, and an
# absolute one below. A signed one passes through zero, where relative errors mean nothing.
SIGNED_RESOLUTION = 1e-3
ARRIVING_RESOLUTION = 1e-8

# Round-off in t blurs the first numbers of a late arrival, so no solver can get them right. They
# need only have errors that are small compared with its numbers a moment later. Those are estimated
# by looking ahead by this share of t, and multiplied by a margin.
LOOK_AHEAD = 1e-7
LOOK_AHEAD_MARGIN = 100

# After a stall, an open species between these shares of its typical size goes plain for a share
# of the run. A commoner one is not troubled by round-off, and a rarer one needs its logarithm.
RARE_BETWEEN = (1e-200, 1e-6)
PLAIN_AFTER_STALL = 0.02


class Segment:
    """The problem that begins at the time `origin`. Nothing in it changes as the solver moves.

    `presence` says who is there, `regime` which formulas hold, and `coordinates` what the state
    means. A solver needs `first_state`, `slopes`, `rtol` and `atol`. `flipped` lists the
    comparisons that have changed since the segment `before`.

    Its functions take a clock that counts from `origin`, and so can resolve steps far shorter
    than the time itself can.
    """

    def __init__(
        self, task: Task, origin: float, populations: np.ndarray, before: Handover | None = None
    ) -> None:
        self.task = task
        self.origin = origin
        signed = np.array(task.equations.signed)
        sizes = before.coordinates.sizes if before else typical_sizes(populations, signed)
        self.presence = find_presence(task, origin, populations, sizes, before)
        populations = self.presence.populations

        floors, comparisons = switches(task.equations.formulas)
        floor_values = [float(value) for value in evaluate(task, floors, origin, populations)]
        self._truths = tuple(map(bool, evaluate(task, comparisons, origin, populations)))
        earlier_truths = before.truths if before else self._truths
        self.flipped = [
            comparison
            for comparison, was, now in zip(comparisons, earlier_truths, self._truths, strict=True)
            if was != now
        ]

        self._held_plain = self.presence.plain_until > origin
        present = (populations != 0) & ~self._held_plain
        absent = (populations == 0) & ~self._held_plain & ~signed
        self.regime = regime_for(
            task.equations,
            self._truths,
            tuple(present.tolist()),
            tuple(absent.tolist()),
            has_threshold=task.extinct_below > 0,
        )

        references, self.first_state = self._references_and_state(before)
        self.coordinates = Coordinates(self.regime.logged, references, signed, sizes)
        self._constants = Constants(
            task.params, floor_values, origin, task.extinct_below, references.tolist()
        )
        in_library = partial(self.regime.function, "slopes", self._constants)
        self.slopes = Slopes(in_library, self.coordinates, self.regime.may_underflow)
        self.rtol, self.atol = self._tolerances()

    def function(self, part: Part) -> Function:
        """A part of the regime, as a function of the clock and the state."""
        return forgiving(partial(self.regime.function, part, self._constants))

    def has_arrivals_after(self, t: float) -> bool:
        """Whether some species is still waiting for its logarithm at the time `t`."""
        return bool(self.presence.plain_until.max() > t)

    def next_stop(self, t: float, end: float) -> float:
        """The first time after `t` at which a species is due its logarithm, or else `end`."""
        due = self.presence.plain_until
        return min([end, *due[due > t]])

    def rare_with_gains(self, state: np.ndarray) -> np.ndarray:
        """Which species are open, logged and rare. Such a one can stall a solver.

        Its slope is its gains divided by its own small number. If the gains are mostly round-off,
        as in 1 - cos(x) for a small x, that slope is noise, which no step is short enough for.
        """
        coordinates = self.coordinates
        shares = coordinates.populations(state) / coordinates.sizes
        rare = (shares > RARE_BETWEEN[0]) & (shares < RARE_BETWEEN[1])
        return rare & ~self.presence.closed & coordinates.logged & ~coordinates.signed

    def handover(self, state: np.ndarray) -> Handover:
        """What the next segment needs to know, if this one ends in `state`."""
        return Handover(self.presence, self.coordinates, self._truths, state)

    def handover_after_stall(self, state: np.ndarray, t: float) -> Handover:
        """The same, but the species that may have caused the stall go plain for a while."""
        until = t + PLAIN_AFTER_STALL * self.task.length
        plain_until = np.where(self.rare_with_gains(state), until, self.presence.plain_until)
        presence = self.presence._replace(plain_until=plain_until)
        return Handover(presence, self.coordinates, self._truths, state)

    def failure(self, what: str, clock: float, state: np.ndarray) -> SimulationError:
        """The error for a point at which the equations break down."""
        t = self.origin + clock
        populations = self.coordinates.populations(state)
        where = assignments(dict(zip(self.task.equations.names, populations, strict=True)))
        return SimulationError(
            f"{what} at t = {number(t)}, where {where}. Look for a division by zero, or the root "
            "or logarithm of a negative number.",
            t,
        )

    def _references_and_state(self, before: Handover | None) -> tuple[np.ndarray, np.ndarray]:
        populations = self.presence.populations
        logged = self.regime.logged
        references, logs = as_logarithms(populations)
        state = np.where(logged, logs, populations)
        if before:
            state[logged & (populations == SMALLEST)] = self.presence.unstorable_log
            # A logarithm is handed on as it is, for it may hold a number too small to store.
            kept = logged & before.coordinates.logged
            references[kept] = before.coordinates.references[kept]
            state[kept] = before.state[: len(kept)][kept]
        return references, np.append(state, np.zeros(self.regime.monitors))

    def _tolerances(self) -> tuple[np.ndarray, np.ndarray]:
        """SciPy's `rtol` and `atol`. A logarithm and the monitor need only an absolute one."""
        task = self.task
        logged, _, signed, sizes = self.coordinates
        monitors = self.regime.monitors
        is_absolute = np.append(logged, np.full(monitors, True))
        rtol = np.where(is_absolute, SMALLEST_RTOL, task.tolerance)

        resolutions = sizes * np.where(signed, SIGNED_RESOLUTION, ARRIVING_RESOLUTION)
        atol = np.where(logged, 1, resolutions) * task.tolerance
        atol = np.append(atol, np.full(monitors, MONITOR_TOLERANCE * task.length))
        if self._held_plain.any():
            rows = np.flatnonzero(self._held_plain)
            atol[rows] += self._early_numbers(moving=is_absolute)[rows] * task.tolerance
        return rtol, atol

    def _early_numbers(self, moving: np.ndarray) -> np.ndarray:
        """A scale for each arrival's first numbers, from how fast its gains are changing."""
        soon = LOOK_AHEAD * self.origin
        slopes_now = np.array(self.slopes.at(0, self.first_state))
        state_soon = self.first_state + soon * np.where(moving, slopes_now, 0)
        change = np.nan_to_num(abs(self.slopes.at(soon, state_soon) - slopes_now))
        return change * LOOK_AHEAD_MARGIN * soon
