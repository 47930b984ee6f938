"""From the best values to a `Fit`.

The search's runs are quick ones. Every number reported comes from an ordinary, accurate run of the
fitted model, so that `simulate` gives the learner the same.
"""

import math

import numpy as np

from ..errors import collected_warnings, warn
from ..model.conversions import ByName
from ..simulation.single import simulate
from . import cautions
from .coordinates import Coordinates
from .descent import EXACT
from .problem import Problem
from .result import Fit, shifted_in_time
from .trials import FINE, Trials
from .uncertainty import estimate_uncertainty

# Unless errors grow as in chaos, a trial's residuals are far nearer than this to the true ones.
TRIAL_AGREEMENT = 1e-3


def summarize(trials: Trials, best: Coordinates, searches: list[float]) -> Fit:
    """The fit at the center of `best`. Reasons to distrust it are also given as warnings."""
    problem = trials.problem
    values = dict(zip(problem.names, best.values.tolist(), strict=True))
    start = {name: values[name] for name in problem.model.species}
    model = problem.model.with_params(**{name: values[name] for name in problem.model.params})
    with collected_warnings() as warnings_of_run:
        run = simulate(model, start, times=problem.t)

    residuals = problem.residuals(run.values)
    sum_of_squares = float(np.sum(residuals[problem.seen] ** 2))
    is_exact = sum_of_squares / trials.unit**2 < EXACT**2 * problem.sample_size

    uncertainty = estimate_uncertainty(best, sum_of_squares)
    is_fragile = uncertainty.is_fragile or not _trial_agrees(trials, best.values, residuals)
    on_bounds = _names_on_bounds(problem, values)
    standard_errors = uncertainty.standard_errors | dict.fromkeys(on_bounds, math.nan)

    warnings = [*warnings_of_run, *cautions.about_the_clock(problem)]
    warnings += cautions.about_confounding(problem, uncertainty.confounded)
    if is_fragile:
        warnings.append(cautions.FRAGILE_RUN)
    if not is_exact and problem.is_poor(sum_of_squares):
        warnings.append(cautions.POOR_FIT)
    warnings += cautions.about_signs(trials, best.values)
    for message in warnings:
        warn(message)

    remarks = list(cautions.about_bounds(problem, on_bounds))
    if not (is_exact or is_fragile):
        remarks += cautions.about_standard_errors(problem, values, standard_errors, residuals)

    return Fit(
        model=model,
        start=ByName(start),
        counts=problem.counts,
        observe=ByName(problem.observe),
        log=problem.log,
        run=shifted_in_time(run, problem.counts.t[0]),
        residuals=ByName({name: residuals[model.species.index(name)] for name in problem.observe}),
        sum_of_squares=sum_of_squares,
        exact=is_exact,
        standard_errors=ByName(standard_errors),
        confounded=uncertainty.confounded,
        searches=tuple(searches),
        notes=(*warnings, *remarks),
        on_bounds=on_bounds,
    )


def _trial_agrees(trials: Trials, values: np.ndarray, residuals: np.ndarray) -> bool:
    """Whether the search was following runs that match the accurate one."""
    of_trial = trials.misses(values, tolerance=FINE)
    of_accurate_run = residuals[trials.problem.seen] / trials.unit
    return np.allclose(of_trial, of_accurate_run, atol=TRIAL_AGREEMENT)


def _names_on_bounds(problem: Problem, values: dict[str, float]) -> tuple[str, ...]:
    return tuple(
        name
        for name, is_free in zip(problem.names, problem.free, strict=True)
        if is_free and values[name] in problem.bounds.get(name, ())
    )
