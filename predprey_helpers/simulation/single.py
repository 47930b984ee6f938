"""`simulate`: one run of a map or a flow."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..display import number
from ..errors import SimulationError, warn
from ..model.systems import System, require_system
from ..slow_work import progress
from .accurate import accurate_run
from .results import Trajectory
from .schedule import output_times, require_room, threshold, warn_of_calendar_years
from .stepping import NO_VALUE, is_stepped, iterate, lost_species

SENSITIVE = (
    "Errors grow so much in this run, as they do in chaos or on the edge between two outcomes, "
    "that its later numbers cannot be trusted one by one. run.trusted_until says how far they hold."
)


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

    >>> run = pp.simulate(pp.Flow({"x": "-x"}), {"x": 100}, until=9, extinct_below=1)
    >>> round(run.extinctions["x"], 3), run.final
    (4.605, {'x': 0.0})
    """
    system = require_system(model)
    state, limit = system.state(start), threshold(system, extinct_below)
    warn_of_calendar_years(system, until, times)
    if not is_stepped(system, method, step):
        require_room(len(state), len(t := output_times(until, times)))
        with progress("Solving") as report:
            run = accurate_run(system, state, t, limit, report, may_add_times=times is None)
        if run.trusted_until < np.inf:
            warn(SENSITIVE)
        return run
    runs = iterate(system, state, {}, until, times, method, step, limit)
    (run,) = runs
    if (name := run.negative_species) and (n := run.first_negative_step):
        label = name if system.labels[name] == name else f"{name} ({system.labels[name]})"
        warn(
            f"{label} goes negative at step {n}"
            + (f" (t = {number(min(n * step, run.t[-1]))})" if step else "")
            + ". From there on the numbers are not populations."
            + (" A shorter step puts this off." if step else "")
            + (f" Later {NO_VALUE}, and the run holds NaN." if runs.failures else "")
        )
    elif runs.failures:
        raise SimulationError(
            f"{runs.failures[0]} Stop before then, or look for a wrong sign, a missing limit on "
            "growth or a division by zero.",
            run.trusted_until,
            run.before(run.trusted_until),
        )
    elif not (step or limit) and (lost := lost_species(runs, state)):
        warn(lost[0])
    return run
