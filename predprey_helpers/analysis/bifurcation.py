"""`bifurcations`: the values of a parameter at which the equilibria change.

This file checks the arguments and presents the result. `continuation/` does the work, and its
`__init__.py` explains the method.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..display import Tabular, number
from ..errors import ModelError
from ..model.arithmetic import finite
from ..model.base import require_known
from ..model.conversions import ByName, as_name
from ..model.systems import System, require_autonomous, require_system
from ..slow_work import progress
from .continuation.survey import Curve, Survey
from .totals import note_on_totals

SHOWN_DIGITS = 7  # of a parameter's value: about as many as are right
SORTED_DIGITS = 8  # values that agree this far are a tie, which round-off must not decide
TYPICAL_SHARE = 0.375  # of the range: neither an end nor the middle, which are often special values


class Bifurcation(NamedTuple):
    """The parameter's `value`, the `kind` of change, and the equilibrium's `point` there."""

    value: float
    kind: str
    point: Mapping[str, float]


@dataclass(frozen=True, repr=False)
class Bifurcations(Tabular, Sequence[Bifurcation]):
    """A list, in order of value. Unless it is `complete`, `notes` says what it may leave out."""

    parameter: str
    points: tuple[Bifurcation, ...]
    notes: tuple[str, ...]
    curves: tuple[Curve, ...]

    @property
    def complete(self) -> bool:
        return not self.notes

    def __getitem__(self, index: Any) -> Any:
        return self.points[index]

    def __len__(self) -> int:
        return len(self.points)

    def _table(self) -> tuple[Sequence[str], Sequence[Sequence[Any]], Sequence[str]]:
        if self.notes and not self.curves:
            return ["No branch of equilibria could be followed."], [], self.notes
        if not self.points:
            return ["No bifurcation was found in this range."], [], self.notes
        rows = [[number(value, SHOWN_DIGITS), kind, *point.values()] for value, kind, point in self]
        return [self.parameter, "kind", *self[0].point], rows, self.notes


def bifurcations(model: System, parameter: str, between: tuple[float, float]) -> Bifurcations:
    """Where a feasible equilibrium of `model` appears, vanishes or changes its stability.

    `parameter` runs `between` two values. Each kind is "transcritical", "pitchfork", "fold" or
    "Hopf", or for a map "flip" or "Neimark-Sacker". An equilibrium can also leave through the
    "boundary" of zero, go off to "infinity", or change at the "corner" of a switch. A closed
    system gets a note on how to eliminate a variable, which must be done first.

    By hand: loop over values of the parameter, call `by_hand.equilibria` and `by_hand.classify` at
    each, and see where the answer changes. This adds continuation, which follows each equilibrium
    around folds and onto the branches that cross it, and so locates and names each change.

    >>> pp.bifurcations(pp.models.rosenzweig_macarthur(), "K", (0.2, 6))
    K  kind           x  y
    1  transcritical  1  0
    3  Hopf           1  1.33333
    """
    parameter = as_name(parameter)
    require_known([parameter], require_system(model).params, "parameter")
    low, high = _checked_range(between, parameter)
    closed = _note_if_closed(model, parameter, low + TYPICAL_SHARE * (high - low))
    if closed:  # its equilibria fill lines, and not branches
        return Bifurcations(parameter, (), (closed,), ())
    # Trial steps may overflow or leave the model's domain. They give NaN, and are rejected.
    with np.errstate(all="ignore"), progress("Following equilibria") as report:
        survey = Survey(model, parameter, low, high)
        survey.run(report)
    points = [_bifurcation(model, event.kind, event.state) for event in survey.events]
    points.sort(key=_by_value_then_populations)
    return Bifurcations(parameter, tuple(points), tuple(survey.notes), tuple(survey.curves))


def _checked_range(between: Any, parameter: str) -> tuple[float, float]:
    if np.shape(np.array(between, dtype=object)) != (2,):
        raise ModelError(f"Give the range of {parameter} as a pair, such as (0.5, 4).")
    low, high = (finite(end, f"Each end of the range of {parameter}") for end in between)
    if low >= high:
        raise ModelError(f"The range must go from low to high, not from {low:g} to {high:g}.")
    return low, high


def _note_if_closed(model: System, parameter: str, value: float) -> str | None:
    """The model's own value will not do: it may be the one at which nothing leaks."""
    typical = require_autonomous(model.with_params(**{parameter: value}), "equilibria")
    typical.numbers()  # another parameter with no value is an error of its own
    return note_on_totals(typical)


def _bifurcation(model: System, kind: str, state: np.ndarray) -> Bifurcation:
    *populations, value = state.tolist()
    return Bifurcation(value, kind, ByName(zip(model.species, populations, strict=True)))


def _by_value_then_populations(bifurcation: Bifurcation) -> tuple[float, ...]:
    rounded = float(f"{bifurcation.value:.{SORTED_DIGITS}g}")
    return rounded, *bifurcation.point.values()
