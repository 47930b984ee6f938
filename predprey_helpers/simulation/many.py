"""`simulate_many`: runs from many starts, or with many parameter values.

A loop over `simulate` would spend its time in Python. Here the state has a column for each run,
so that one NumPy operation moves them all. Fixed steps need nothing more (`stepping.py`). An
accurate flow is solved in two passes: first all the runs together (`together.py`), and then one
by one for those that proved hard, such as a run that is stiff or blows up (`accurate.py`).
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp

from ..errors import ModelError, SimulationError
from ..model.arithmetic import finite, finite_list
from ..model.base import require_dict, require_known
from ..model.conversions import ByName, as_point, is_list
from ..model.systems import System, require_system
from ..slow_work import progress
from .accurate import accurate_run
from .cautions import report_on_many_runs
from .results import Ensemble
from .schedule import output_times, require_room
from .settings import Settings, check_settings
from .stepping import Sweep, take_steps
from .together import together

BATCH_NUMBERS = 4_000_000  # 32 MB of results at a time, since the solver keeps several copies
FIRST_PASS_SHARE = 1 / 3  # of a batch's part of the progress bar; the rest is for its hard runs


def simulate_many(
    model: System,
    starts: Mapping[str, Any] | Sequence[Any],
    until: float | None = None,
    *,
    times: Any = None,
    params: Mapping[str, Any] | None = None,
    method: str | None = None,
    step: float | None = None,
    extinct_below: float | None = None,
) -> Ensemble:
    """Many runs of `model`. Any of the `starts`, and any parameter in `params`, may be a list.

    Run i takes item i of every list. `starts` may also be a list of points, such as equilibria.
    A run that fails holds NaN and leaves the others alone.
    `until`, `times`, `method`, `step` and `extinct_below` are as in `simulate`.

    By hand: `by_hand.solve`, in a loop. This adds speed, by moving all the runs as one array, and
    it keeps each run as accurate as `simulate` would.

    >>> runs = pp.simulate_many(pp.models.logistic(), {"x": 1}, 50, params={"a": [1, 2]})
    >>> runs.final["x"].round(3)
    array([10., 20.])
    """
    model = require_system(model)
    states, sweep = _one_column_per_run(model, starts, params)
    settings = check_settings(model, until, times, method, step, extinct_below)

    if settings.has_fixed_steps(model):
        runs = take_steps(model, states, settings, sweep)
    else:
        runs = _solve(model, states, settings, sweep)

    report_on_many_runs(runs)
    return runs


def _one_column_per_run(model: System, starts: Any, params: Any) -> tuple[np.ndarray, Sweep]:
    """The starts by species and run, and each swept parameter by run. A lone number is repeated."""
    params = require_dict({} if params is None else params, "params", '{"a": [0.4, 0.5]}')
    require_known(params, model.params, "parameter")
    given = {**_starts_by_species(model, starts), **params}
    lists = {name: _as_list(name, values) for name, values in given.items()}

    lengths = {len(values) for values in lists.values()} - {1}
    if len(lengths) > 1:
        raise ModelError(
            f"The lists have different lengths, {sorted(lengths)}. Run i takes item i of each; "
            "for every combination, use np.meshgrid and ravel."
        )
    # These two raise for a negative start and for a parameter with no value. Either is a mistake
    # in the call, and should not pass for a failed run.
    model.state({name: lists[name].min() for name in model.species})
    model.numbers(**params)

    table = np.array(np.broadcast_arrays(*lists.values()))
    states, swept = np.split(table, [len(model.species)])
    return states, ByName(zip(params, swept, strict=True))


def _starts_by_species(model: System, starts: Any) -> dict[str, Any]:
    """Each species' value or values, from one point or from a list of points."""
    if not is_list(as_point(starts)):
        return model.by_species(starts, "start")
    if len(starts) == 0:
        raise ModelError("The list is empty, so there is no start to run from.")
    states = [model.state(start) for start in starts]
    return dict(zip(model.species, np.transpose(states), strict=True))


def _as_list(name: str, values: Any) -> np.ndarray:
    if isinstance(values, sp.Expr):
        values = finite(values, f"The value of {name}")
    if np.isscalar(values) or not np.iterable(values):
        values = [values]
    return finite_list(values, f"Give {name} as one finite number, or a flat list of them.")


def _solve(model: System, starts: np.ndarray, settings: Settings, sweep: Sweep) -> Ensemble:
    """Solve a flow accurately from every start, a batch of runs at a time."""
    t = output_times(settings.until, settings.times)
    require_room(starts.size, len(t))
    values = np.empty((*starts.shape, len(t)))
    runs = Ensemble(model, t, values, params=sweep, _has_default_times=settings.times is None)
    batch_size = max(BATCH_NUMBERS // (len(starts) * len(t)), 1)
    with progress("Solving") as report:
        for first in range(0, len(runs), batch_size):
            batch = slice(first, min(first + batch_size, len(runs)))
            hard_runs = _solve_together(runs, batch, starts, settings.extinct_below, report)
            for run in hard_runs:
                _solve_alone(runs, run, starts[:, run], settings.extinct_below)
                report(run / len(runs))
    return runs


def _solve_together(
    runs: Ensemble,
    batch: slice,
    starts: np.ndarray,
    extinct_below: float,
    report: Callable[[float], None],
) -> list[int]:
    """Fill in a batch of the runs, and return the numbers of those left unsolved."""

    def report_first_pass(fraction: float) -> None:
        runs_done = batch.start + FIRST_PASS_SHARE * fraction * (batch.stop - batch.start)
        report(runs_done / len(runs))

    model: Any = runs.model
    sweep = {name: values[batch] for name, values in runs.params.items()}
    values = together(model, starts[:, batch], sweep, runs.t, extinct_below, report_first_pass)
    runs.values[:, batch] = values
    is_unsolved = np.isnan(values[0, :, -1])
    return (batch.start + np.flatnonzero(is_unsolved)).tolist()


def _solve_alone(runs: Ensemble, run: int, start: np.ndarray, extinct_below: float) -> None:
    """Fill in one of the runs, or else the reason why it failed."""
    try:
        trajectory = accurate_run(runs.model_of(run), start, runs.t, extinct_below)
    except (SimulationError, ModelError) as error:
        runs.failures[run] = str(error)
        return
    runs.values[:, run] = trajectory.values
    # A view of the ensemble's numbers saves keeping them twice.
    runs.eventful[run] = replace(trajectory, values=runs.values[:, run])
