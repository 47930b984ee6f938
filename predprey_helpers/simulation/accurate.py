"""An accurate run of a flow: solved again, more tightly, until two answers agree.

A solver's tolerance limits the error of each step, not that of the run, in which errors may grow.
So a rough run is compared with a fine one. If they differ, the fine one is compared with the
finest. If those differ too, as they do in chaos, the result says how far it can be trusted.
"""

import numpy as np

from ..errors import SimulationError
from ..model.systems import System
from .integrator.budget import Report, no_report
from .integrator.main_loop import Integrator
from .integrator.quiet import quiet_solvers
from .integrator.task import Task, task_for
from .results import Trajectory

ROUGH = 1e-6
FINE = 3e-11
FINEST = 2e-13  # about the best that floats allow
# The gap between two runs is the rougher one's error. If it is within this share, the error of
# the finer one is within the 1e-5 that `simulate` promises.
AGREEMENT = {FINE: 3e-3, FINEST: 1e-4}
# The part of the progress bar that each run fills.
PROGRESS = {ROUGH: (0.0, 0.2), FINE: (0.2, 0.6), FINEST: (0.6, 1.0)}

COMPARED_TIMES = 200  # about this many are enough to see two runs part
SMALLEST_COMPARED = 1e-280  # near the smallest float, a population has too few digits to compare
NEAR_ZERO_TIME = 2e-5  # of the run's length: this close to a zero, no error is small as a ratio

# The usual output times make a smooth picture of a rough run with this many steps. A longer run
# gets more of them, by a power of this factor, so that the usual times are still among them.
STEPS_IN_A_PICTURE = 800
MORE_TIMES_FACTOR = 4


@quiet_solvers()
def accurate_run(
    model: System,
    start: np.ndarray,
    t: np.ndarray,
    extinct_below: float,
    report: Report = no_report,
    may_add_times: bool = False,
) -> Trajectory:
    """The run at the times `t`. With `may_add_times`, a long run gets more times between them."""
    task = task_for(model, start, t[-1], ROUGH, extinct_below)
    every = max(len(t) // COMPARED_TIMES, 1)
    compared = np.arange(len(t) - 1, -1, -every)[::-1]  # counted from the end, to include it
    compared_times = t[compared]
    rougher, steps = _rough_run(task, compared_times, report)
    factor = _more_times_factor(steps) if may_add_times else 1
    if factor > 1:
        t = np.linspace(0, t[-1], factor * (len(t) - 1) + 1)
        compared = compared * factor

    values = np.empty((len(start), len(t)))
    for tolerance in (FINE, FINEST):
        integrator = _integrator(task, tolerance, report)
        values[:] = np.nan
        try:
            integrator.values_at(t, out=values)
        except SimulationError as error:
            error.run = Trajectory(model, t, values, integrator.extinctions).before(error.time)
            raise
        finer = values[:, compared]
        apart = disagreement(model.signed, rougher, finer, AGREEMENT[tolerance])
        apart &= ~_near_a_zero(integrator, compared_times)
        if not apart.any():
            return Trajectory(model, t, values, integrator.extinctions)
        rougher = finer
    first_apart = apart.argmax()
    trusted_until = float(compared_times[first_apart - 1]) if first_apart else 0.0
    return Trajectory(model, t, values, integrator.extinctions, trusted_until=trusted_until)


def disagreement(signed: bool, rough: np.ndarray, fine: np.ndarray, share: float) -> np.ndarray:
    """Where two runs differ by more than `share`, in any species. A NaN agrees with nothing.

    The first axis is the species, and the last is time. A signed variable passes through zero,
    so its error is measured against its largest value.
    """
    least_scale = np.abs(fine).max(axis=-1, keepdims=True) if signed else SMALLEST_COMPARED
    agrees = np.abs(rough - fine) <= share * np.maximum(np.abs(fine), least_scale)
    return ~agrees.all(axis=0)


def _integrator(task: Task, tolerance: float, report: Report) -> Integrator:
    begin, end = PROGRESS[tolerance]
    task = task._replace(tolerance=tolerance)
    return Integrator(task, lambda done: report(begin + (end - begin) * done))


def _rough_run(task: Task, times: np.ndarray, report: Report) -> tuple[np.ndarray, int]:
    """The values, and the steps that they took. A run that fails ends in NaN, and counts none."""
    values = np.full((len(task.start), len(times)), np.nan)
    try:
        integrator = _integrator(task, ROUGH, report)
        integrator.values_at(times, out=values)
    except SimulationError:  # a finer run either gets through, or knows better where it fails
        return values, 0
    return values, integrator.budget.steps


def _more_times_factor(steps: int) -> int:
    pictures = max(steps / STEPS_IN_A_PICTURE, 1)
    return MORE_TIMES_FACTOR ** int(np.log(pictures) / np.log(MORE_TIMES_FACTOR))


def _near_a_zero(finished: Integrator, times: np.ndarray) -> np.ndarray:
    """Marks the times just beside an arrival or an extinction, even one just past the end."""
    margin = NEAR_ZERO_TIME * finished.task.length
    near = np.full(len(times), False)
    for moment in finished.zero_times:
        near |= np.abs(times - moment) <= margin
    near[-1] |= finished.is_vanishing(margin)
    return near
