"""`simulate`: one run of a map or a flow.

There are two ways to make a run. A map, or a flow with a `method` and a `step`, moves in fixed
steps (`stepping.py`). Any other flow goes to a solver that chooses its own steps, and is solved
again more tightly until two answers agree (`accurate.py`).

The arguments are checked in `settings.py`, and the warnings are worded in `cautions.py`.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.systems import System, require_system
from ..slow_work import progress
from .accurate import accurate_run
from .cautions import report_on_accurate_run, report_on_stepped_run
from .results import Trajectory
from .schedule import output_times, require_room
from .settings import Settings, check_settings
from .stepping import take_steps


def simulate(
    model: System,
    start: Mapping[str, float],
    until: float | None = None,
    *,
    times: Any = None,
    method: str | None = None,
    step: float | None = None,
    extinct_below: float | None = None,
) -> Trajectory:
    """Run `model` from `start` at t = 0 to `until`, or through the given `times`.

    A map takes `until` steps. A flow is solved to a relative 1e-5, or else warns, unless `method`
    ("euler", "heun", "rk4" or "symplectic") and `step` ask for fixed steps. A species that falls
    under `extinct_below` is set to zero, and returns only if the equations bring newcomers.

    By hand: `by_hand.iterate` for a map, `by_hand.solve` for an accurate flow, and
    `by_hand.take_steps` for fixed steps. This adds species by name, a check of a flow's accuracy,
    care at extinctions and where an equation switches, and a message when a run blows up or goes
    negative.

    >>> run = pp.simulate(pp.Flow({"x": "-x"}), {"x": 100}, until=9, extinct_below=1)
    >>> round(run.extinctions["x"], 3), run.final
    (4.605, {'x': 0.0})
    """
    model = require_system(model)
    state = model.state(start)
    settings = check_settings(model, until, times, method, step, extinct_below)

    if settings.has_fixed_steps(model):
        runs = take_steps(model, state, settings)
        (run,) = runs
        report_on_stepped_run(runs, state, settings)
    else:
        run = _solve(model, state, settings)
        report_on_accurate_run(run)
    return run


def _solve(model: System, start: np.ndarray, settings: Settings) -> Trajectory:
    """Solve a flow accurately, with a progress bar if that takes long."""
    t = output_times(settings.until, settings.times)
    require_room(len(start), len(t))
    may_add_times = settings.times is None
    with progress("Solving") as report:
        run = accurate_run(model, start, t, settings.extinct_below, report, may_add_times)
    return replace(run, _has_default_times=may_add_times)
