"""Where the nullclines of two or three species cross, found from signs alone.

Newton's method reaches the saddle of a steep switch only from very close by. But a nullcline shows
on a coarse grid however steep it is, as a change of sign between the corners of a cell. So the
cells that every nullcline passes through are divided again and again, and what is left of them
gives Newton's method its starts.

A position is counted in cells from the grid's first corner, so (2.5, 0.5) is the middle of a cell.
"""

from itertools import product

import numpy as np

from ..model.compiled import Formulas, Symbols
from .algebraic import Values
from .magnitudes import Evaluation

# For each number of species, how many lines of the grid each kind of spacing gets on an axis.
LINES = {2: 50, 3: 12}
POWERS_OF_TEN = (-12, 15)
# The grid is finest from this factor below the known equilibria to this factor above them.
REACH = 3
# A cell is divided into this many parts each way. So is a margin, for a nullcline that doubles back
# may leave no sign at the corners of the very cell that holds the crossing.
PARTS = {2: 6, 3: 3}
MARGIN = {2: 3, 3: 1}
DIVISIONS = {2: 8, 3: 12}  # enough to shrink a cell about a million times
# Nullclines that run side by side share a great many cells. Those are left undivided.
MOST_CORNERS = 200_000
MOST_STARTS = 1000


def near_crossings(
    formulas: Formulas, variables: Symbols, params: Values, known: np.ndarray, signed: bool
) -> np.ndarray:
    """A state in each row, close to where all the formulas vanish. So has `known`."""
    species = len(variables)
    if species not in LINES:
        return np.empty((0, species))
    parts = PARTS[species]
    # Cells are divided on a scale that is logarithmic, and yet passes through zero.
    unit = 10.0 ** POWERS_OF_TEN[0]
    axes = [np.arcsinh(_grid_lines(column, LINES[species], signed) / unit) for column in known.T]

    def states_at(positions: list[np.ndarray]) -> list[np.ndarray]:
        pairs = zip(positions, axes, strict=True)
        return [unit * np.sinh(np.interp(at, np.arange(len(axis)), axis)) for at, axis in pairs]

    cells = np.zeros((1, species), dtype=int)  # each one's first corner, in units of `width`
    offsets = [np.arange(len(axis)) for axis in axes]
    for division in range(DIVISIONS[species] + 1):
        width = 1 / parts**division
        corners = _corners(cells, offsets)
        states = states_at([width * corner for corner in corners])
        evaluation = Evaluation(dict(zip(variables, states, strict=True)), params)
        crossed = np.all([_changes_sign(evaluation.signs(f)) for f in formulas], axis=0)
        block, *within = np.nonzero(crossed)
        steps = np.transpose([offset[i] for offset, i in zip(offsets, within, strict=True)])
        cells = np.unique(cells[block] + steps, axis=0)
        middles = width * (cells + 0.5)

        cells = parts * cells
        offsets = [np.arange(-MARGIN[species], parts + MARGIN[species] + 1)] * species
        if not 0 < len(cells) * len(offsets[0]) ** species <= MOST_CORNERS:
            break
    stride = 1 + len(middles) // MOST_STARTS
    return np.transpose(states_at(list(middles[::stride].T)))


def _grid_lines(known: np.ndarray, count: int, signed: bool) -> np.ndarray:
    """Values for one species: over all sizes, and more closely around those that are `known`."""
    sizes = np.abs(known[known != 0])
    lines = [np.logspace(*POWERS_OF_TEN, count if sizes.size else 3 * count)]
    if sizes.size:
        lines.append(np.geomspace(sizes.min() / REACH, sizes.max() * REACH, count))
        lines.append(np.linspace(0, sizes.max() * REACH, count)[1:])
    positive = np.unique(np.concatenate(lines))
    return np.concatenate([-positive[::-1], positive]) if signed else positive


def _corners(cells: np.ndarray, offsets: list[np.ndarray]) -> list[np.ndarray]:
    """Each species' positions in a block of corners at each cell, shaped for broadcasting."""
    spread = (-1, *[1] * len(offsets))
    pairs = zip(cells.T, np.ix_(*offsets), strict=True)
    return [first.reshape(spread) + offset for first, offset in pairs]


def _changes_sign(signs: np.ndarray) -> np.ndarray:
    """For each cell in each block, whether its corners have both signs."""
    sides = (slice(None, -1), slice(1, None))
    at_corners = np.array([signs[:, *corner] for corner in product(sides, repeat=signs.ndim - 1)])
    return np.asarray((at_corners > 0).any(axis=0) & (at_corners < 0).any(axis=0))
