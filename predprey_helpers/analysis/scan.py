"""Every place at which a formula in one variable changes sign.

Newton's method can step over a root on a steep slope. A change of sign cannot be stepped over, if
there is a sample on each side of it, so the care goes into where to sample.

1. Start with a grid that is even in the logarithm, and so suits any unit.
2. Divide, again and again, each cell in which some part of the formula or of its slope changes
   sign, or another term of a sum becomes the largest. That closes in on each root, turning point,
   switch, pole and narrow peak. Two roots, however close, have a turning point between them.
3. Work the formula out to many digits beside each root and turning point. Between two opposite
   signs lies a root, or else a jump or a pole.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import mpmath
import numpy as np
import sympy as sp

from .algebraic import Values
from .linearization import derivatives
from .magnitudes import Evaluation, in_many_digits

# The first grid is fine over the sizes that populations have, and coarse far beyond them.
FINE_SIZES = np.logspace(-12, 15, 27 * 100 + 1)
COARSE_SIZES = np.logspace(-100, 100, 200 * 2 + 1)
# These divisions take a cell of the fine grid down to the round-off.
PARTS_OF_A_CELL = 32
DIVISIONS = 8
# A periodic formula has no end of cells to divide, or of turning points. The smallest come first.
MOST_CELLS = 1000
MOST_CHECKPOINTS = 1000

# Closing in on a root. Halving alone would reach `ROOT_RELATIVE` in 200 steps.
WORKING_DIGITS = 120
ROOT_RELATIVE = 1e-55
MOST_STEPS = 400
# This close to a root, a formula has shrunk by this much even if it is as steep as a fifth root.
BESIDE_RELATIVE = 1e-50
SHRINKS_TO = 1e-6

Precise = Callable[[Any], Any]  # a formula's value to many digits, or nan if it has no real one


class Scan(NamedTuple):
    """What a scan found. Roots and breaks are in order of size, with the positive ones first."""

    roots: list[Any]  # mpmath's numbers
    breaks: list[float]  # changes of sign by a jump or a pole
    touches: list[float]  # where the formula may reach zero without changing sign


@mpmath.workdps(WORKING_DIGITS)
def scan(formula: sp.Expr, x: sp.Symbol, params: Values, most_roots: int) -> Scan:
    """Scan the whole line, until `most_roots` have been found. `params` are all fractions."""
    slope = derivatives((formula,), (x,))[0]
    places, signs, slope_signs = _samples(formula, slope, x, params)
    turns = _beside_a_change(slope_signs)
    checkpoints = _checkpoints(places, signs, turns)

    value_at = _precise(formula, x, params)
    slope_at = _precise(slope, x, params)
    values = {place: value_at(place) for place in checkpoints}
    found = Scan([], [], _touches(values, set(places[signs == 0])))
    # An infinite value is a pole that was hit exactly. The signs on its two sides still count.
    finite = [place for place in checkpoints if not mpmath.isinf(values[place])]
    brackets = [(a, b) for a, b in pairwise(finite) if values[a] * values[b] < 0]
    for low, high in sorted(brackets, key=lambda ends: (ends[0] < 0, abs(ends[0]))):
        place = _close_in(value_at, slope_at, low, high)
        if _is_a_root(value_at, place, max(abs(values[low]), abs(values[high]))):
            found.roots.append(place)
        else:
            found.breaks.append(float(place))
        if most_roots in (len(found.roots), len(found.breaks)):
            break
    return found


# Where to look


def _samples(formula: sp.Expr, slope: sp.Expr, x: sp.Symbol, params: Values) -> np.ndarray:
    """Three rows: places in order, the sign of the formula at each, and the sign of its slope."""
    sizes = np.union1d(FINE_SIZES, COARSE_SIZES)
    places = np.concatenate([-sizes[::-1], [0], sizes])
    samples = []
    for _ in range(DIVISIONS + 1):
        evaluation = Evaluation({x: places}, params)
        samples.append([places, evaluation.signs(formula), evaluation.signs(slope)])
        places = _divided(places, _is_eventful(evaluation, formula, places))
        if not places.size:
            break
    everything = np.hstack(samples)
    _, in_order = np.unique(everything[0], return_index=True)
    return everything[:, in_order]


def _is_eventful(evaluation: Evaluation, formula: sp.Expr, places: np.ndarray) -> np.ndarray:
    """For each cell, whether any part changes its character there. Far out, the whole must."""
    characters = [part.sign for part in evaluation.parts.values()]
    for total in formula.atoms(sp.Add):
        sizes = np.broadcast_arrays(*(evaluation.parts[term].log for term in total.args))
        characters.append(1 + np.argmax(sizes, axis=0))
    eventful = np.zeros(len(places) - 1, dtype=bool)
    for character in characters:
        if np.ndim(character):
            eventful |= _changes(character)
    is_near = (FINE_SIZES[0] <= np.abs(places[1:])) & (np.abs(places[1:]) <= FINE_SIZES[-1])
    return np.where(is_near, eventful, _changes(evaluation.signs(formula)))


def _divided(places: np.ndarray, eventful: np.ndarray) -> np.ndarray:
    """Places that divide the eventful cells, and their neighbors, into which a peak may spread."""
    # Toward zero, the logarithmic grid is already as fine as there is any use for.
    eventful = eventful & (places[:-1] * places[1:] > 0)
    chosen = np.flatnonzero(np.convolve(eventful, [1, 1, 1], "same"))
    chosen = chosen[np.argsort(np.abs(places[chosen]), kind="stable")[:MOST_CELLS]]
    return np.unique(np.linspace(places[chosen], places[chosen + 1], PARTS_OF_A_CELL + 1))


def _checkpoints(places: np.ndarray, signs: np.ndarray, turns: np.ndarray) -> list[float]:
    """The places at which to work the formula out to many digits, in order."""
    is_landmark = np.isin(np.abs(places), [0, FINE_SIZES[0], FINE_SIZES[-1]])
    chosen = np.flatnonzero(_beside_a_change(signs) | turns | is_landmark)
    # Round-off may hide the sign at such a place, so the nearest clear sign on each side joins it.
    clear = np.union1d(np.flatnonzero(signs), [0, len(places) - 1])
    before = clear[np.searchsorted(clear, chosen, "right") - 1]
    after = clear[np.searchsorted(clear, chosen, "left")]
    everywhere = places[np.unique([before, chosen, after])]
    return sorted(_smallest(everywhere, MOST_CHECKPOINTS).tolist())


def _changes(values: np.ndarray) -> np.ndarray:
    """Whether each value differs from the next. A zero may be round-off, and is passed over."""
    last_clear = np.maximum.accumulate(np.where(values != 0, np.arange(len(values)), 0))
    values = values[last_clear]
    is_missing = np.isnan(values)
    return np.asarray((values[:-1] != values[1:]) & ~(is_missing[:-1] & is_missing[1:]))


def _beside_a_change(signs: np.ndarray) -> np.ndarray:
    return np.convolve(_changes(signs), [1, 1]) > 0


def _smallest(places: np.ndarray, most: int) -> np.ndarray:
    """Up to `most` of them: the positive ones from zero outward, and then the negative ones."""
    return places[np.lexsort([np.abs(places), places < 0])[:most]]


# Closing in


def _precise(formula: sp.Expr, x: sp.Symbol, params: Values) -> Precise:
    function = in_many_digits((formula,), (x,), params)

    def value_at(place: Any) -> Any:
        try:
            return mpmath.mpf(function([place])[0])
        except ZeroDivisionError:
            return mpmath.inf
        except (ArithmeticError, TypeError, ValueError):  # a complex value
            return mpmath.nan

    return value_at


def _touches(values: dict[float, Any], lost_in_round_off: set[float]) -> list[float]:
    """The checkpoints at which the formula is all but zero, and is no larger than beside them."""
    sizes = [abs(value) for value in values.values()]
    return [
        place
        for i, place in enumerate(values)
        if (sizes[i] == 0 or place in lost_in_round_off)
        and not any(size < sizes[i] for size in sizes[max(i - 1, 0) : i + 2])
    ]


def _close_in(value_at: Precise, slope_at: Precise, low: Any, high: Any) -> Any:
    """Where the sign changes: by Newton's method while it makes headway, and else by halving."""
    is_rising = value_at(low) < 0
    place = (mpmath.mpf(low) + high) / 2
    last_step = high - low
    for _ in range(MOST_STEPS):
        value = value_at(place)
        if value == 0 or not mpmath.isfinite(value):
            break
        if (value < 0) == is_rising:
            low = place
        else:
            high = place
        step = value / (slope_at(place) or mpmath.nan)
        makes_headway = low <= place - step <= high and 0 < abs(step) < abs(last_step) / 2
        last_step = step if makes_headway else place - (low + high) / 2
        place -= last_step
        if abs(last_step) <= ROOT_RELATIVE * abs(place):
            break
    return place


def _is_a_root(value_at: Precise, place: Any, size_nearby: Any) -> bool:
    """Whether the formula shrinks to nothing on both sides, as it does not at a jump or a pole."""
    beside = (place + side * BESIDE_RELATIVE * place for side in (-1, 1))
    return value_at(place) == 0 or all(abs(value_at(b)) < SHRINKS_TO * size_nearby for b in beside)
