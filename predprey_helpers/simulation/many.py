"""`simulate_many`: runs from many starts, or with many parameter values."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import ModelError, SimulationError, warn
from ..model.arithmetic import finite_list
from ..model.base import require_dict, require_known
from ..model.systems import System, require_system
from ..slow_work import progress
from .accurate import accurate_run
from .results import Ensemble
from .schedule import output_times, require_room, threshold, warn_of_calendar_years
from .stepping import is_stepped, iterate
from .together import together

_NUMBERS_AT_ONCE = 4_000_000


def simulate_many(
    model: System,
    starts: Mapping[str, Any],
    until: float | None = None,
    *,
    times: Any = None,
    params: Mapping[str, Any] | None = None,
    method: str | None = None,
    step: float | None = None,
    extinct_below: float | None = None,
) -> Ensemble:
    """Many runs of `model`. Any of the `starts`, and any parameter in `params`, may be a list.

    Run i takes item i of every list. A run that fails holds NaN and leaves the others alone.
    `until`, `times`, `method`, `step` and `extinct_below` are as in `simulate`.

    >>> runs = pp.simulate_many(pp.models.logistic(), {"x": 1}, 50, params={"a": [1, 2]})
    >>> runs.final["x"].round(3)
    array([10., 20.])
    """
    system = require_system(model)
    (states, sweep), limit = _members(system, starts, params), threshold(system, extinct_below)
    system.numbers(**sweep)  # a parameter with no value is an error, not a failed run
    warn_of_calendar_years(system, until, times)
    if is_stepped(system, method, step):
        runs = iterate(system, states, sweep, until, times, method, step, limit)
    else:
        runs = _solve(system, states, sweep, output_times(until, times), limit)
    notes, eventful = [], runs.eventful
    if negative := [i for i, run in eventful.items() if run.first_negative_step]:
        where = f"run {negative[0]} at step {eventful[negative[0]].first_negative_step}"
        notes.append(f"{len(negative)} of {len(runs)} runs go negative ({where}).")
    if doubtful := {i for i in eventful if eventful[i].trusted_until < np.inf} - {*runs.failures}:
        notes.append(
            f"{len(doubtful)} of {len(runs)} runs magnify errors so much that only the general "
            "shape of their later part holds."
        )
    if runs.failures:
        notes.append(f"{len(runs.failures)} of the runs could not be finished, and end in NaN.")
    if unexplained := sorted(runs.failures.keys() - negative):
        notes.append(f"See .failures. Run {unexplained[0]}: {runs.failures[unexplained[0]]}")
    if notes:
        warn(" ".join(notes))
    return runs


def _members(model: System, starts: Any, params: Any) -> tuple[np.ndarray, dict[str, Any]]:
    params = require_dict({} if params is None else params, "params", '{"a": [0.4, 0.5]}')
    require_known(params, model.params, "parameter")
    given = {**model.by_species(starts, "start"), **params}
    columns = {}
    for name, values in given.items():
        advice = f"Give {name} as one finite number, or a flat list of them."
        single = np.isscalar(values) or not np.iterable(values)
        columns[name] = finite_list([values] if single else values, advice)
    if len(lengths := {len(column) for column in columns.values()} - {1}) > 1:
        raise ModelError(
            f"The lists have different lengths, {sorted(lengths)}. Run i takes item i of each; "
            "for every combination, use np.meshgrid and ravel."
        )
    model.state({name: columns[name].min() for name in model.species})
    table = np.array(np.broadcast_arrays(*columns.values()))
    count = len(model.species)
    return table[:count], dict(zip(params, table[count:], strict=True))


def _solve(
    model: System, starts: np.ndarray, sweep: dict[str, Any], t: np.ndarray, extinct_below: float
) -> Ensemble:
    """Step together all that can be, then give each of the rest a run of its own."""
    require_room(starts.size, len(t))
    runs = Ensemble(model, t, np.empty((*starts.shape, len(t))), {}, sweep)
    count = max(_NUMBERS_AT_ONCE // (len(starts) * len(t)), 1)
    with progress("Solving") as report:

        def first_pass(done: float) -> None:
            report((first + done * min(count, len(runs)) / 3) / len(runs))

        for first in range(0, len(runs), count):
            batch = slice(first, first + count)
            swept = {name: values[batch] for name, values in sweep.items()}
            found = together(model, starts[:, batch], swept, t, extinct_below, first_pass)
            runs.values[:, batch] = found
            for i in (first + np.flatnonzero(np.isnan(found[0, :, -1]))).tolist():
                try:
                    run = accurate_run(runs.model_of(i), starts[:, i], t, extinct_below)
                except (SimulationError, ModelError) as error:
                    runs.failures[i] = str(error)
                else:
                    runs.values[:, i] = run.values
                    runs.eventful[i] = replace(run, values=runs.values[:, i])  # not a second copy
                report(i / len(runs))
    return runs
