"""Advice for a result that is given as a point, but cannot be used as one."""

from typing import Any

from ..errors import ModelError
from .conversions import holds_many_runs, is_list

_ONE_OF_MANY = (
    "For the end of the first run, use list(runs)[0].final. To go on from the end of each, give "
    "runs.final to pp.simulate_many."
)


def refuse_whole_result(result: Any, what: str) -> None:
    """A run, a fit or a list of equilibria holds several points. Say how to pick one."""
    problem = f"The {what} must be one point, not a whole {type(result).__name__}."
    if holds_many_runs(getattr(result, "final", None)):
        raise ModelError(f"{problem} {_ONE_OF_MANY}")
    for part in ("final", "start"):
        if hasattr(result, part):
            raise ModelError(f"{problem} Use its .{part}.")
    if is_list(result) and any(hasattr(entry, "point") for entry in result):
        raise ModelError(
            f"The {what} must be one point, not a list of them. "
            "Put [0] after the list for its first, or [-1] for its last."
        )


def refuse_many_runs(point: Any, what: str) -> None:
    """The `final` of many runs looks like one point, but has an array for each species."""
    if holds_many_runs(point):
        raise ModelError(f"The {what} has several values for each species. {_ONE_OF_MANY}")


def advice_on_negative(point: Any) -> str:
    """What to do about a point that has a negative population."""
    if getattr(point, "feasible", None) is False:
        return (
            "This equilibrium is not feasible. To leave out such ones, use "
            "pp.equilibria(model, feasible_only=True)."
        )
    return "If this is a deviation or another signed quantity, make the model with signed=True."
