"""The arguments of `fit`, checked and turned into a `Problem`."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..data.counts import Counts, name_key
from ..display import listing, number
from ..errors import DataError, ModelError
from ..model.arithmetic import finite
from ..model.base import require_dict, require_known
from ..model.conversions import as_name, as_number, as_point
from ..model.points import refuse_whole_result
from ..model.systems import Map, System, require_system
from ..simulation.schedule import is_between_steps
from .problem import Problem

# A search makes thousands of runs, so these keep a fit from taking hours.
MAX_UNKNOWNS = 40  # each one adds a run to every step downhill
MAX_MAP_STEPS = 10_000


def pose_problem(
    model: Any,
    counts: Any,
    observe: Any,
    residuals: Any,
    fit_start: Any,
    fixed: Any,
    start: Any,
    bounds: Any,
) -> Problem:
    """The problem that these arguments of `fit` describe, or an error that names the cure."""
    model = require_system(model)
    _check_types(counts, residuals, fit_start)
    observe = _read_observe(model, counts, observe)
    data = _counts_by_species(model, counts, observe)

    names = (*model.params, *model.species)
    starts = _read_start(model, start)
    fixed = as_point(fixed)
    held = _read_fixed(names, fixed)
    if isinstance(fixed, Mapping):
        starts |= {name: fixed[name] for name in held if name in model.species}
        params = {name: fixed[name] for name in held if name in model.params}
        model = model.with_params(**params)
    if not fit_start:
        held += model.species

    given = _given_values(model, starts, first_row=data[:, 0])
    free = ~np.isin(names, held)
    _check_unknowns(model, names, given, free)

    # A start that is held at the first row is bound to match it, so that count tests nothing.
    copied_starts = [name for name in model.species if name in held and name not in starts]
    problem = Problem(
        model=model,
        counts=counts,
        observe=observe,
        log=residuals == "log",
        t=counts.t - counts.t[0],
        data=data,
        given=given,
        free=free,
        bounds=_read_bounds(names, bounds),
        sample_size=int(np.count_nonzero(~np.isnan(data))) - len(copied_starts),
    )
    _check_bounds(problem)
    _check_counts(problem)
    return _in_whole_steps(problem) if isinstance(model, Map) else problem


def _check_types(counts: Any, residuals: Any, fit_start: Any) -> None:
    if not isinstance(counts, Counts):
        raise DataError(
            f"The counts cannot be a {type(counts).__name__}. Read them with "
            'pp.read_counts("counts.csv"), or type pp.Counts(times, {"hare": [30, 47, 70]}).'
        )
    if not isinstance(residuals, str) or residuals not in ("log", "raw"):
        raise ModelError('Use residuals="log" to compare ratios, or "raw" for differences.')
    if not isinstance(fit_start, bool | np.bool_):
        raise ModelError("fit_start is True or False. Starting values go in start={...}.")


def _read_observe(model: System, counts: Counts, observe: Any) -> dict[str, str]:
    """The column that counts each observed species, in the model's order."""
    example = f'{{"{model.species[0]}": "{counts.names[0]}"}}'
    if observe is None:
        observe = _match_by_name(model, counts)
        # A species and a column both left over may well belong together.
        if len(observe) < min(len(model.species), len(counts.names)):
            raise DataError(
                f"Say which column counts which species, as in observe={example}. The model has "
                f"{listing(model.species)}, and the counts have {listing(map(repr, counts.names))}."
            )
    observe = require_dict(observe, "observe", example)
    require_known(observe, model.species, "species")
    for column in observe.values():
        counts[column]  # raises if there is no such column
    different_columns = {name_key(as_name(column)) for column in observe.values()}
    if not observe or len(different_columns) < len(observe):
        raise DataError(f"Give each observed species a column of its own, as in observe={example}.")
    return {name: as_name(observe[name]) for name in model.species if name in observe}


def _match_by_name(model: System, counts: Counts) -> dict[str, str]:
    """The columns that have a species' name or its label, with or without a final s."""
    matches = {}
    for name, label in model.labels.items():
        for spelling in (name, label, name_key(label).removesuffix("s"), label + "s"):
            if spelling in counts:
                matches[name] = spelling
                break
    return matches


def _counts_by_species(model: System, counts: Counts, observe: dict[str, str]) -> np.ndarray:
    data = np.full((len(model.species), len(counts)), np.nan)
    for name, column in observe.items():
        data[model.species.index(name)] = counts[column]
    return data


def _read_start(model: System, start: Any) -> dict[str, Any]:
    point = {} if start is None else as_point(start)
    refuse_whole_result(point, "start")
    starts = require_dict(point, "the start", '{"y": 4}')
    require_known(starts, model.species, "species")
    return dict(starts)


def _read_fixed(names: tuple[str, ...], fixed: Any) -> list[str]:
    """The names in `fixed`, which may be one name, a list of them or a dictionary."""
    if fixed is None:
        return []
    if isinstance(fixed, str) or not isinstance(fixed, Iterable):
        fixed = [fixed]
    held = [str(name) for name in fixed]
    require_known(held, names, "parameter or species")
    return held


def _given_values(model: System, starts: dict[str, Any], first_row: np.ndarray) -> np.ndarray:
    """The model's parameters, and then the `starts` or else the first counts. NaN if unknown."""
    checked_starts = model.state(dict.fromkeys(model.species, 0) | starts)
    has_start = np.isin(model.species, list(starts))
    state = np.where(has_start, checked_starts, first_row)
    return np.array([*model.params.values(), *state], dtype=float)


def _check_unknowns(
    model: System, names: tuple[str, ...], given: np.ndarray, free: np.ndarray
) -> None:
    for i in np.flatnonzero(~free & np.isnan(given)):
        name = names[i]
        if name in model.species:
            raise ModelError(
                f"The start of {name} is to be held fixed, but the first row has no count of it. "
                f'Give one with start={{"{name}": ...}}, or let it be fitted.'
            )
        raise ModelError(
            f'{name} is to be held fixed, but has no value. Use fixed={{"{name}": ...}}.'
        )
    unknowns = np.count_nonzero(free)
    if not 1 <= unknowns <= MAX_UNKNOWNS:
        raise ModelError(
            f"That leaves {unknowns} numbers to fit. There must be at least 1, up to a "
            f"limit of {MAX_UNKNOWNS}. Name constants in params=, and hold some with fixed=."
        )


def _read_bounds(names: tuple[str, ...], bounds: Any) -> dict[str, tuple[float, float]]:
    bounds = require_dict({} if bounds is None else bounds, "bounds", '{"K": (0, None)}')
    require_known(bounds, names, "parameter or species")
    return {name: _read_range(name, pair) for name, pair in bounds.items()}


def _read_range(name: str, pair: Any) -> tuple[float, float]:
    """The lowest and the highest value allowed, with an infinity for None."""
    has_order = isinstance(pair, tuple | list) or getattr(pair, "ndim", None) == 1
    if not has_order or len(pair) != 2:
        raise ModelError(
            f"Give the bounds of {name} as (lowest, highest), with None for no limit. "
            f'To keep it from going negative, use bounds={{"{name}": (0, None)}}.'
        )
    first, second = pair
    low = _read_bound(name, first, no_limit=-math.inf)
    high = _read_bound(name, second, no_limit=math.inf)
    if low == high:
        raise ModelError(f'To hold {name} at one value, use fixed={{"{name}": {low}}}, not bounds.')
    if low > high:
        raise ModelError(f"The lower bound of {name} comes first: {range_as_typed(high, low)}.")
    return low, high


def _read_bound(name: str, bound: Any, no_limit: float) -> float:
    bound = as_number(bound)
    if bound is None or (isinstance(bound, float) and bound == no_limit):
        return no_limit
    return finite(bound, f"Each bound of {name}")


def range_as_typed(low: float, high: float) -> str:
    """A pair of bounds as one would type it in `bounds=`, such as "(0, None)"."""
    ends = ["None" if math.isinf(end) else repr(end).removesuffix(".0") for end in (low, high)]
    return f"({', '.join(ends)})"


def _check_bounds(problem: Problem) -> None:
    for i, name in enumerate(problem.names):
        is_inside = problem.lowest[i] <= problem.given[i] <= problem.highest[i]
        if not problem.free[i] and not is_inside:
            raise ModelError(
                f"{problem.title(name, 'The ')} is held at {number(problem.given[i])}, which is "
                "outside its bounds. Let it be fitted, or leave it out of bounds=."
            )
        if problem.is_start[i] and problem.highest[i] <= 0 and not problem.model.signed:
            raise ModelError(
                f"A population cannot be negative, so the upper bound of {name} must be above "
                f'0. To start with none, use fixed={{"{name}": 0}} and no bounds for it.'
            )


def _check_counts(problem: Problem) -> None:
    for column in problem.observe.values():
        counted = problem.counts[column]
        if not np.any(counted > 0):
            raise DataError(
                f"Every count of {column!r} is zero or missing. Leave it out of observe=."
            )
        zeros = np.flatnonzero(counted == 0)
        if problem.log and len(zeros) > 0:
            raise DataError(
                f"The count of {column!r} is 0 at {problem.when(zeros[0])}. Log "
                "residuals compare ratios, and zero has no logarithm. If none were there, use "
                'residuals="raw". If nobody looked, mark that count as missing.'
            )
    unknowns = np.count_nonzero(problem.free)
    if problem.sample_size <= unknowns or len(problem.t) < 2:
        raise DataError(
            f"There are too few counts: {problem.sample_size} to fit {unknowns} unknown numbers. "
            "With no counts to spare, even a wrong model can match them all. Add more counts, or "
            "hold some parameters with fixed=."
        )


def _in_whole_steps(problem: Problem) -> Problem:
    """The problem with its times rounded to a map's steps, from which they must not stray."""
    between_steps = is_between_steps(problem.t)
    if between_steps.any() or problem.t[-1] > MAX_MAP_STEPS:
        row = between_steps.argmax() if between_steps.any() else -1
        raise DataError(
            f"A map moves in whole steps, up to a limit of {MAX_MAP_STEPS:,} in a fit, but "
            f"{problem.when(row)} is {number(problem.t[row])} steps after the first row. Give the "
            "times in steps, or fit a pp.Flow."
        )
    return replace(problem, t=np.round(problem.t))
