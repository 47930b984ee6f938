"""What questions about the long run share: a transient to leave out, and the peaks after it."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..errors import ModelError
from ..model.arithmetic import finite
from ..model.systems import Map, System
from ..simulation.integrator.main_loop import Integrator
from ..simulation.schedule import output_times, step_times

TOLERANCE = 1e-8  # averages and peak heights do not need an orbit that is right digit by digit
FEWEST_STEPS = 8  # fewer iterates of a map cannot be split into parts and compared
PLATEAU_PARTS = 100  # two levels count as equally high within a ripple divided by this


def late_window(model: System, until: Any, transient: Any, share: float) -> tuple[float, float]:
    """When to start and stop watching. By default the transient is `share` of the run."""
    end = float(output_times(until, None)[-1])
    begin = share * end if transient is None else finite(transient, "transient")
    if not 0 <= begin < end:
        raise ModelError(
            "until must be above zero. transient, the time left out at the start, must lie "
            "between zero and until."
        )
    if isinstance(model, Map):
        step_times(until, [end], None)  # refuses an `until` that is not whole, or too large
        begin = int(begin)
        if end - begin < FEWEST_STEPS:
            raise ModelError(
                f"A map needs {FEWEST_STEPS} steps or more after the transient. Try until=1000."
            )
    return begin, end


class Turn(NamedTuple):
    """A moment at which the species in `rows` may turn from rising to falling, or back.

    `levels` are ln x, or a signed x over its typical size, for every species.
    """

    t: float
    rows: Sequence[int]
    populations: np.ndarray
    levels: np.ndarray


class Peak(NamedTuple):
    """A moment at which the species in `row` peaks, after its level has risen by `rise`."""

    t: float
    row: int
    populations: np.ndarray
    levels: np.ndarray
    rise: float


def turns(run: Integrator, end: float) -> Iterator[Turn]:
    """Carry the run on to `end`, within `quiet_solvers`, and yield every turn on the way.

    A species turns where its slope changes sign. Any may also turn at a restart, where a slope can
    jump, or have its extreme at either end of the run.
    """
    everyone = range(len(run.names))

    def turn(clock: float, rows: Sequence[int], state: np.ndarray) -> Turn:
        coordinates = run.segment.coordinates
        t = run.segment.origin + clock
        return Turn(t, rows, coordinates.populations(state), coordinates.levels(state))

    yield turn(run.clock, everyone, run.state)
    while run.t < end:
        slopes = run.segment.slopes.at
        before = slopes(run.clock, run.state)
        for step in run.steps_to_restart(end):
            after = slopes(step.end, step.state)
            for row in everyone:
                if (before[row] > 0) != (after[row] > 0):
                    clock = step.root(slopes, row)
                    yield turn(clock, [row], step.path(clock))
            before = after
        yield turn(run.clock, everyone, run.state)


def peaks(moments: Iterable[Turn], ripple: float, sign: int = 1) -> Iterator[Peak]:
    """The true peaks among the turns, or the troughs if `sign` is -1.

    A solver's errors make ripples on a level that is really flat. So a peak counts only if the
    level rises to it, and then falls from it, by more than `ripple`.
    """
    lowest: dict[int, float] = {}  # each species' lowest level since its last peak
    candidates: dict[int, Peak] = {}  # its highest point since then, until it has fallen enough
    for moment in moments:
        for row in moment.rows:
            level = sign * moment.levels[row]
            lowest[row] = min(lowest.get(row, level), level)
            if row in candidates:
                top = sign * candidates[row].levels[row]
                if level < top - ripple:
                    yield candidates.pop(row)
                    lowest[row] = level
                    continue
                # On a plateau the latest point is taken, since only that one has a definite time.
                to_beat = top - ripple / PLATEAU_PARTS
            else:
                to_beat = lowest[row] + ripple
            if level > to_beat:
                rise = level - lowest[row]
                candidates[row] = Peak(moment.t, row, moment.populations, moment.levels, rise)
