"""What a fit gives back, with the doubts that should go with it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from types import FrameType
from typing import Any

import numpy as np

from ..data.counts import Counts
from ..display import Tabular, listing, number
from ..errors import ModelError, collected_warnings, warn
from ..model.systems import System
from ..simulation.results import Trajectory
from ..simulation.single import simulate
from .bounds import advice_to_use
from .search import EXACT, Neighborhood
from .trials import FINE, Trials
from .uncertainty import Uncertainty, uncertainty


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Tabular):
    """`model` holds the fitted parameters, and `run` is its prediction at the counts' own times.

    `residuals` are counted minus predicted (their logarithms, if `log`), by species, with NaN
    in gaps. `standard_errors` covers what was fitted, and a species stands for its start. It is
    infinite for a member of `confounded`, and NaN for a value in `on_bounds`. `searches` has the
    sum of squares that each one reached.

    >>> result = pp.fit(pp.Map({"N": "k*N"}, {"k": 1}), pp.Counts([0, 1, 2], {"N": [3, 6, 12]}))
    >>> round(result.params["k"], 3), result.exact
    (2.0, True)
    """

    model: System
    start: dict[str, float]
    counts: Counts
    observe: dict[str, str]
    log: bool
    run: Trajectory
    residuals: dict[str, np.ndarray]
    sum_of_squares: float
    exact: bool
    standard_errors: dict[str, float]
    confounded: tuple[tuple[str, ...], ...]
    searches: tuple[float, ...]
    notes: tuple[str, ...]
    on_bounds: tuple[str, ...] = ()

    @property
    def params(self) -> dict[str, float]:
        """The fitted parameters, and those that were held."""
        return self.model.numbers()

    def predict(self, times: Any) -> Trajectory:
        """The fitted model at other `times`, on the counts' own clock.

        >>> counts = pp.Counts([2000, 2001, 2002], {"N": [3, 6, 12]})
        >>> pp.fit(pp.Map({"N": "k*N"}, {"k": 1}), counts).predict([2003, 2004])["N"].round()
        array([24., 48.])
        """
        first = self.counts.t[0]
        try:
            elapsed = np.atleast_1d(np.asarray(times, dtype=float)) - first
        except (TypeError, ValueError):
            raise ModelError("Give the times as a list or array of numbers.") from None
        if (elapsed < 0).any():
            raise ModelError(
                f"The fit starts at {self.counts.time_name} = {number(first, 10)} and only goes "
                "forward. Give times from then on, in the same way as the counts do."
            )
        return _shifted(simulate(self.model, self.start, times=elapsed), first)

    def _table(self) -> tuple[Sequence[str], Sequence[Sequence[Any]], Sequence[str]]:
        rows = []
        for name, value in (self.params | self.start).items():
            error = self.standard_errors.get(name)
            if error is None:
                cells = [number(value), "held fixed"]
            elif name in self.on_bounds:
                cells = [number(value), "on its bound"]
            elif np.isinf(error):
                cells = ["not determined", ""]
            elif self.exact or not error > 0:
                cells = [_rounded(value, 4), "0" if self.exact else "unknown"]
            else:
                # Digits beyond the error's second are noise, and would differ between machines.
                cells = [
                    number(round(value, 1 - math.floor(math.log10(error)))),
                    _rounded(error, 2),
                ]
            rows.append([f"start of {name}" if name in self.start else name, *cells])
        total = "0" if self.exact else _rounded(self.sum_of_squares, 4)
        size = sum(int(np.isfinite(row).sum()) for row in self.residuals.values())
        summary = (
            f"Sum of squares {total}, from {size} {'log' if self.log else 'raw'} residuals. "
            f"The start is at {self.counts.time_name} = {number(self.counts.t[0], 10)}."
        )
        return ["", "value", "standard error"], rows, [summary, *self.notes]


def summarize(trials: Trials, best: Neighborhood, searches: list[float], caller: FrameType) -> Fit:
    """Every number reported comes from an ordinary, accurate run of the fitted model."""
    problem = trials.problem
    values = dict(zip(problem.names, best.values.tolist(), strict=True))
    start = {name: values.pop(name) for name in problem.model.species}
    model = problem.model.with_params(**values)
    with collected_warnings() as trouble:
        run = simulate(model, start, times=problem.t)
    residuals = problem.residuals(run.values)
    total = float(np.sum(residuals[problem.seen] ** 2))
    exact = total / trials.unit**2 < EXACT**2 * problem.tests
    doubt = uncertainty(best, total)
    searched = trials.misses(best.values, tolerance=FINE)
    if not np.allclose(searched, residuals[problem.seen] / trials.unit, atol=1e-3):
        doubt = doubt._replace(wild=True)  # the search was following runs that cannot be trusted
    alarms = [*trouble, *_alarms(trials, total, doubt, exact)]
    on_bounds = tuple(
        name
        for name, value, free in zip(problem.names, best.values, problem.free, strict=True)
        if free and value in problem.bounds.get(name, ())
    )
    errors = doubt.standard_errors | dict.fromkeys(on_bounds, math.nan)
    doubt = doubt._replace(standard_errors=errors)
    alarms += _sign_alarms(trials, best.values, caller)
    for alarm in alarms:
        warn(alarm)
    remarks = [] if exact or doubt.wild else [*_remarks(trials, best.values, residuals, doubt)]
    if on_bounds:
        remarks.insert(
            0,
            f"Ended on a bound: {listing(map(problem.title, on_bounds))}. The bound set this, not "
            "the counts, so it has no standard error. The other errors allow for it to vary.",
        )
    return Fit(
        model=model,
        start=start,
        counts=problem.counts,
        observe=problem.observe,
        log=problem.log,
        run=_shifted(run, problem.counts.t[0]),
        residuals={name: residuals[model.species.index(name)] for name in problem.observe},
        sum_of_squares=total,
        exact=exact,
        standard_errors=doubt.standard_errors,
        confounded=doubt.confounded,
        searches=tuple(searches),
        notes=(*alarms, *remarks),
        on_bounds=on_bounds,
    )


def _alarms(trials: Trials, total: float, doubt: Uncertainty, exact: bool) -> Iterator[str]:
    """Reasons not to use the numbers as they stand."""
    problem = trials.problem
    if problem.model.depends_on_time and (first := problem.counts.t[0]):
        t, shift = problem.model.time, f"{'+' if first > 0 else '-'} {abs(first):.10g}"
        yield (
            f"In these equations {t} counts from the first row, at {problem.counts.time_name} = "
            f"{first:.10g}. If you meant the table's own times, and have not yet allowed for "
            f"that, write ({t} {shift}) in place of {t} and fit again."
        )
    for group in doubt.confounded:
        titles = listing(map(problem.title, group))
        yield (
            f"These counts cannot tell {titles} apart: a change in one can be made up by the rest. "
            "Hold one at a known value with fixed=, or count something more."
            if len(group) > 1
            else f"These counts do not determine {titles}: changing it makes no difference here."
        )
    if doubt.wild:
        yield (
            "A tiny change breaks this run, or alters it completely as in chaos, so a better fit "
            "may have been missed. Fit a shorter stretch, with counts.between(first, last)."
        )
    if not exact and problem.is_poor(total):
        yield (
            "This is a poor fit: it explains less than half of the variation in the counts. The "
            "model may not suit them, or a better fit may have been missed. Look at pp.fit_plot."
        )


def _sign_alarms(trials: Trials, values: np.ndarray, caller: FrameType) -> Iterator[str]:
    """Name the parameters that changed sign, other than by round-off, and show the cure."""
    problem, misses = trials.problem, trials.misses(values)
    changed = [
        f"{problem.names[i]} (to {_rounded(values[i], 3)})"
        for i in np.flatnonzero(problem.reversed_signs(values))
        if np.abs(trials.misses(values * (np.arange(len(values)) != i)) - misses).max() > 10 * EXACT
    ]
    if changed:
        # With only these held back, the next fit could reverse another one instead.
        bounds = {
            name: (0.0, math.inf) if sign > 0 else (-math.inf, 0.0)
            for name, sign in zip(problem.names, problem.signs, strict=True)
            if sign
        }
        yield (
            f"The fit has reversed the sign of {listing(changed)}. If that makes no sense in your "
            f"model, keep each parameter's sign: {advice_to_use(bounds | problem.bounds, caller)}"
        )


def _remarks(
    trials: Trials, values: np.ndarray, residuals: np.ndarray, doubt: Uncertainty
) -> Iterator[str]:
    problem = trials.problem
    loose = [
        problem.title(name)
        for name, value in zip(problem.names, values, strict=True)
        if abs(value) / 2 < doubt.standard_errors.get(name, 0) < np.inf
    ]
    if loose:
        yield f"Poorly determined, being within two standard errors of zero: {listing(loose)}."
    yield "Standard errors assume a correct model, and independent residuals of one typical size."
    rows = [row[~np.isnan(row)] for row in residuals]
    alike = sum(row[1:] @ row[:-1] for row in rows) / sum(row @ row for row in rows)
    if alike > 2 / np.sqrt(problem.tests):
        yield "Neighboring residuals are alike here, so the true uncertainty is probably larger."


def _rounded(value: float, digits: int) -> str:
    return number(float(f"{value:.{digits}g}"))


def _shifted(run: Trajectory, first: float) -> Trajectory:
    extinctions = {name: t + first for name, t in run.extinctions.items()}
    return replace(
        run, t=run.t + first, extinctions=extinctions, trusted_until=run.trusted_until + first
    )
