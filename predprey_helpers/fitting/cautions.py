"""The sentences that go with a fit. Each function yields those that apply, which may be none."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ..display import listing
from .arguments import range_as_typed
from .descent import EXACT
from .problem import Problem
from .result import rounded
from .trials import Trials

NOTICEABLE_CHANGE = 10 * EXACT  # in a residual: well clear of the solver's error
SIGNIFICANT = 2  # standard errors from zero, which chance gives about one time in twenty

FRAGILE_RUN = (
    "A tiny change breaks this run, or alters it completely as in chaos, so a better fit "
    "may have been missed. Fit a shorter stretch, with counts.between(first, last)."
)
POOR_FIT = (
    "This is a poor fit: it explains less than half of the variation in the counts. The "
    "model may not suit them, or a better fit may have been missed. Look at pp.fit_plot."
)


def about_the_clock(problem: Problem) -> Iterator[str]:
    """A t in the equations is zero at the first row, which the table may call something else."""
    first = problem.counts.t[0]
    if problem.model.depends_on_time and first != 0:
        t = problem.model.time
        sign = "+" if first > 0 else "-"
        yield (
            f"In these equations {t} counts from the first row, at {problem.counts.time_name} = "
            f"{first:.10g}. If you meant the table's own times, and have not yet allowed for "
            f"that, write ({t} {sign} {abs(first):.10g}) in place of {t} and fit again."
        )


def about_confounding(problem: Problem, groups: Sequence[Sequence[str]]) -> Iterator[str]:
    for group in groups:
        titles = listing(map(problem.title, group))
        if len(group) == 1:
            yield f"These counts do not determine {titles}: changing it makes no difference here."
        else:
            yield (
                f"These counts cannot tell {titles} apart: a change in one can be made up by the "
                "rest. Hold one at a known value with fixed=, or count something more."
            )


def about_signs(trials: Trials, values: np.ndarray) -> Iterator[str]:
    """Name the parameters that changed sign, and give the argument that would prevent it."""
    problem = trials.problem
    changed = [
        f"{problem.names[i]} (to {rounded(values[i], 3)})"
        for i in np.flatnonzero(problem.reversed_signs(values)).tolist()
        if _differs_from_zero(trials, values, i)
    ]
    if changed:
        action = "replace your bounds= with" if problem.bounds else "give pp.fit"
        yield (
            f"The fit has reversed the sign of {listing(changed)}. If that makes no sense in your "
            f"model, keep each parameter's sign: {action}\n    {_bounds_that_keep_signs(problem)}"
        )


def _differs_from_zero(trials: Trials, values: np.ndarray, i: int) -> bool:
    """Whether zero in place of value i would change the fit. If not, its sign is only round-off."""
    zeroed = values.copy()
    zeroed[i] = 0
    change = trials.misses(zeroed) - trials.misses(values)
    return np.abs(change).max() > NOTICEABLE_CHANGE


def _bounds_that_keep_signs(problem: Problem) -> str:
    """The argument to paste, with the caller's own bounds kept in it.

    It covers every parameter. With only the reversed ones held, a fit could reverse another.
    """
    bounds = {}
    for name, sign in zip(problem.names, problem.expected_signs, strict=True):
        if sign > 0:
            bounds[name] = (0.0, math.inf)
        elif sign < 0:
            bounds[name] = (-math.inf, 0.0)
    bounds |= problem.bounds
    entries = [f'"{name}": {range_as_typed(low, high)}' for name, (low, high) in bounds.items()]
    return "bounds={" + ", ".join(entries) + "}"


def about_bounds(problem: Problem, on_bounds: Sequence[str]) -> Iterator[str]:
    if on_bounds:
        yield (
            f"Ended on a bound: {listing(map(problem.title, on_bounds))}. The bound set this, not "
            "the counts, so it has no standard error. The other errors allow for it to vary."
        )


def about_standard_errors(
    problem: Problem,
    values: Mapping[str, float],
    standard_errors: Mapping[str, float],
    residuals: np.ndarray,
) -> Iterator[str]:
    near_zero = [
        problem.title(name)
        for name, error in standard_errors.items()
        if math.isfinite(error) and abs(values[name]) < SIGNIFICANT * error
    ]
    if near_zero:
        yield f"Poorly determined, being within two standard errors of zero: {listing(near_zero)}."
    yield "Standard errors assume a correct model, and independent residuals of one typical size."
    # The autocorrelation of n independent residuals has a standard error of 1 / sqrt(n).
    if _autocorrelation(residuals) > SIGNIFICANT / np.sqrt(problem.sample_size):
        yield "Neighboring residuals are alike here, so the true uncertainty is probably larger."


def _autocorrelation(residuals: np.ndarray) -> float:
    """The correlation of each residual with the next one of its species, over all the species."""
    series = [row[~np.isnan(row)] for row in residuals]
    lagged_products = sum(row[1:] @ row[:-1] for row in series)
    squares = sum(row @ row for row in series)
    return lagged_products / squares
