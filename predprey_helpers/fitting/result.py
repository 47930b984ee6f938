"""`Fit`: what `fit` gives back, and how it shows as a table."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..data.counts import Counts
from ..display import Tabular, number
from ..errors import ModelError
from ..model.arithmetic import finite_list
from ..model.conversions import ByName
from ..model.systems import System
from ..simulation.results import Table, Trajectory
from ..simulation.single import simulate

# Further digits are noise, and would differ between computers.
VALUE_DIGITS = 4  # for a number with no standard error to go by
ERROR_DIGITS = 2  # a value is shown down to the same decimal place as its error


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
        return ByName(self.model.numbers())

    def predict(self, times: Any) -> Trajectory:
        """The fitted model at other `times`, on the counts' own clock.

        >>> counts = pp.Counts([2000, 2001, 2002], {"N": [3, 6, 12]})
        >>> pp.fit(pp.Map({"N": "k*N"}, {"k": 1}), counts).predict([2003, 2004])["N"].round()
        array([24., 48.])
        """
        first = self.counts.t[0]
        listed = times if np.iterable(times) and not isinstance(times, str) else [times]
        elapsed = finite_list(listed, "Give the times as a list or array of numbers.") - first
        if (elapsed < 0).any():
            raise ModelError(
                f"The fit starts at {self.counts.time_name} = {number(first, 10)} and only goes "
                "forward. Give times from then on, in the same way as the counts do."
            )
        return shifted_in_time(simulate(self.model, self.start, times=elapsed), first)

    def _table(self) -> Table:
        rows = [[name, *self._cells(name, value)] for name, value in self.params.items()]
        for name, value in self.start.items():
            rows.append([f"start of {name}", *self._cells(name, value)])
        return ["", "value", "standard error"], rows, [self._caption(), *self.notes]

    def _cells(self, name: str, value: float) -> tuple[str, str]:
        """A value and its standard error, as the table shows them."""
        error = self.standard_errors.get(name)
        if error is None:
            return number(value), "held fixed"
        if name in self.on_bounds:
            return number(value), "on its bound"
        if math.isinf(error):
            return "not determined", ""
        if self.exact:
            return rounded(value, VALUE_DIGITS), "0"
        if math.isnan(error) or error == 0:
            return rounded(value, VALUE_DIGITS), "unknown"
        decimals = ERROR_DIGITS - 1 - math.floor(math.log10(error))
        return number(round(value, decimals)), rounded(error, ERROR_DIGITS)

    def _caption(self) -> str:
        total = "0" if self.exact else rounded(self.sum_of_squares, VALUE_DIGITS)
        count = sum(np.count_nonzero(np.isfinite(row)) for row in self.residuals.values())
        kind = "log" if self.log else "raw"
        return (
            f"Sum of squares {total}, from {count} {kind} residuals. "
            f"The start is at {self.counts.time_name} = {number(self.counts.t[0], 10)}."
        )


def rounded(value: float, digits: int) -> str:
    """The value to that many significant digits, as in 12300 for 12345."""
    return number(float(f"{value:.{digits}g}"))


def shifted_in_time(run: Trajectory, first: float) -> Trajectory:
    """A run that began at t = 0, on a clock by which it began at `first`."""
    extinctions = {name: t + first for name, t in run.extinctions.items()}
    return replace(
        run, t=run.t + first, extinctions=extinctions, trusted_until=run.trusted_until + first
    )
