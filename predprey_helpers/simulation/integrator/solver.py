"""SciPy's solvers, set to work on one segment: a step at a time, or all in one call."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import LSODA, Radau, odeint
from scipy.optimize import brentq

from .coordinates import LARGEST
from .evaluation import NO_VALUE, Function
from .segment import Segment

# Left to itself, a solver that starts where nothing moves would stride past all that happens
# later. So the first step is at most this share of the run, and changes the state by at most this.
FIRST_STEP_SHARE = 1e-7
FIRST_STEP_CHANGE = 1e-6
SLOWEST_SLOPE = 1e-300  # stands in for a slope of zero, which cannot be divided by
RETRY_FACTOR = 1e-5  # a very stiff model can defeat a first step, which is then cut by this much

SHORTEST_STEP = 1e-6  # of the clock: adding such a step to it keeps only ten of the step's digits
ROOT_TOLERANCE = 1e-10  # of the step in which the root lies

# A solver has stalled if its step is under both of these shares. The second spares a solver that
# has just begun, whose steps are short but growing.
STALL_CHECK_STEPS = 1000  # often enough to notice a stall, seldom enough to cost nothing
STALLED_SHARE_OF_RUN = 1e-6
STALLED_SHARE_OF_CLOCK = 0.002

# Near rest, LSODA can miss that a model is stiff, and creep on with short steps. The sign is that
# in this many steps no population has changed by more than this share.
CREEP_CHECK_STEPS = 5000
CREEP_CHANGE = 1e-3
RADAU_STEPS = 100  # enough to cross a stiff stretch, and few, since Radau's steps are slow

# One call of odeint may use this fraction of the step budget, so that little time is lost if it
# fails. Its limit is on the steps between two output times, and its own default is added.
ODEINT_BUDGET_DIVISOR = 5
ODEINT_DEFAULT_STEPS = 500


class Step:
    """One step, from the clock `begin` to the clock `end`, at which the solver has `state`."""

    __slots__ = ("_curve", "_solver", "begin", "end", "ends_at_event", "state")

    def __init__(
        self, solver: Any, end: float, state: np.ndarray, ends_at_event: bool = False
    ) -> None:
        self.begin = solver.t_old
        self.end = end
        self.state = state
        self.ends_at_event = ends_at_event
        self._solver = solver
        self._curve: Any = None

    def path(self, clock: Any) -> np.ndarray:
        """The state at any clock within the step, or a column for each of several clocks."""
        if self._curve is None:  # most steps are never looked into
            self._curve = self._solver.dense_output()
        return self._curve(clock)

    def root(self, function: Function, row: int) -> float:
        """The clock within the step at which one row of `function(clock, state)` changes sign."""

        def along_path(clock: float) -> float:
            return function(clock, self.path(clock))[row]

        tolerance = ROOT_TOLERANCE * (self.end - self.begin)
        try:
            return brentq(along_path, self.begin, self.end, xtol=tolerance)
        except ValueError:  # the sign changed by round-off alone
            return self.begin

    def until_event(self, clock: float, state: np.ndarray) -> "Step":
        """The first part of this step, up to an event."""
        return Step(self._solver, clock, state, ends_at_event=True)

    def is_too_short_for_clock(self) -> bool:
        return self.end - self.begin < SHORTEST_STEP * self.end


class Solver:
    """LSODA, or Radau, stepping from `clock` toward `last_clock`, and the signs that it is stuck.

    `failed_starts` is how many solvers have already failed to get away from this same time.
    """

    def __init__(
        self,
        segment: Segment,
        clock: float,
        state: np.ndarray,
        *,
        last_clock: float,
        use_radau: bool,
        failed_starts: int,
    ) -> None:
        self.last_clock = last_clock
        self._segment = segment
        self._is_radau = use_radau
        self._steps = 0
        self._checked_levels: Any = np.inf

        fastest = np.abs(segment.slopes.at(clock, state)).max(initial=SLOWEST_SLOPE)
        first_step = min(
            last_clock - clock, FIRST_STEP_SHARE * segment.task.length, FIRST_STEP_CHANGE / fastest
        )
        first_step *= RETRY_FACTOR**failed_starts
        method = Radau if use_radau else LSODA
        self._scipy = method(
            segment.slopes.at,
            clock,
            state,
            last_clock,
            rtol=segment.rtol.max() if use_radau else segment.rtol,  # Radau takes only one
            atol=segment.atol,
            first_step=first_step or None,  # SciPy chooses, if ours has underflowed to zero
        )

    def take_step(self) -> Step | None:
        """The next step, or None if the solver has failed."""
        solver = self._scipy
        try:
            solver.step()
        except ValueError:  # Radau has met a slope with no value
            return None
        if solver.status == "failed" or not math.isfinite(sum(solver.y.tolist())):
            return None
        self._steps += 1
        return Step(solver, solver.t, solver.y)

    def has_finished_turn(self) -> bool:
        """Whether this is Radau, and it has had its share of steps."""
        return self._is_radau and self._steps >= RADAU_STEPS

    def has_stalled(self) -> bool:
        """Whether the steps are far too short for the run ever to end."""
        if self._steps % STALL_CHECK_STEPS != 0:
            return False
        return self._scipy.step_size < min(
            STALLED_SHARE_OF_RUN * self._segment.task.length, STALLED_SHARE_OF_CLOCK * self._scipy.t
        )

    def is_creeping(self) -> bool:
        """Whether thousands of steps have changed next to nothing. Ask once after each step."""
        if self._steps % CREEP_CHECK_STEPS != 0:
            return False
        earlier = self._checked_levels
        self._checked_levels = self._segment.coordinates.levels(self._scipy.y)
        return np.allclose(earlier, self._checked_levels, rtol=0, atol=CREEP_CHANGE)


class Solution(NamedTuple):
    """`populations` has a row for each time asked for. `steps` is how many the solver took."""

    populations: np.ndarray
    last_state: np.ndarray
    steps: int


def solve_in_one_call(
    segment: Segment, state: np.ndarray, clocks: np.ndarray, max_steps: int
) -> Solution | None:
    """Go from `state` at the first of the `clocks` through the rest. None if anything goes wrong.

    `odeint` is LSODA too, but runs no Python between its steps. It cannot stop for an event.
    """
    try:
        longest_share = np.diff(clocks).max() / np.ptp(clocks)
        states, info = odeint(
            segment.slopes.quickest("odeint"),
            state,
            clocks,
            tfirst=True,
            full_output=True,
            rtol=segment.rtol,
            atol=segment.atol,
            mxstep=int(longest_share * max_steps / ODEINT_BUDGET_DIVISOR) + ODEINT_DEFAULT_STEPS,
        )
    except NO_VALUE:
        return None
    if not _reached_every_clock(info, clocks):
        return None
    populations = segment.coordinates.populations(states[1:])
    if not (abs(populations) < LARGEST).all():
        return None
    return Solution(populations, states[-1], int(info["nst"][-1]))


def _reached_every_clock(info: dict[str, Any], clocks: np.ndarray) -> bool:
    """For each clock after the first, odeint reports how far it had got. A failure falls short."""
    needs_steps = clocks[1:] > clocks[0]
    reached = (info["tcur"] >= clocks[1:]) & (info["nst"] > 0)
    return bool(reached[needs_steps].all())
