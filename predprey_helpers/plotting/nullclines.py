"""Nullclines: the curves on which one species is, for the moment, neither rising nor falling.

A nullcline is the zero contour of a species' change, found on a grid. Where the change has the
form x g(x, y), only g is contoured, and the axis x = 0 is added as an exact line. A contour would
miss that axis, since it lies on the grid's edge.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from contourpy import contour_generator

from ..analysis.equilibrium import changes
from ..model.systems import System
from ..simulation.logarithms import divides, per_head
from .curves import Curve
from .style import plain, short_label, species_style
from .window import Limits

_GRID_POINTS = 140  # along each axis: a cell is a few pixels wide, so the curves look smooth
_PEN_UP = [[np.nan, np.nan]]  # Matplotlib leaves a gap in a line at NaN
# It is not clipped, or a piece along an axis would lose half its width.
_NULLCLINE = {"linewidth": 1.5, "clip_on": False, "in_layout": False}


@np.errstate(all="ignore")
def nullcline_curves(model: System, pair: Sequence[str], xlim: Limits, ylim: Limits) -> list[Curve]:
    """Each species' nullcline as one curve, in that species' style."""
    xs = np.linspace(*xlim, _GRID_POINTS)
    ys = np.linspace(*ylim, _GRID_POINTS)
    order = [model.species.index(name) for name in pair]  # swaps the two, or leaves them
    grid = np.array(np.meshgrid(xs, ys))[order]
    formulas = changes(model, model.formulas)
    heights = model.function(_formulas_to_contour(formulas, model.variables))(0, grid)
    curves = []
    for i, name in enumerate(model.species):
        contours = contour_generator(xs, ys, heights[i], line_type="Separate")
        pieces: list[Any] = list(contours.lines(0))
        if divides(model.variables[i], formulas[i]):
            pieces += _axis_where_absent(name, pair, xlim, ylim)
        x, y = _joined(pieces).T
        label = f"{plain(short_label(model, name))} steady"
        curves.append(Curve(x, y, species_style(i) | _NULLCLINE | {"label": label}))
    return curves


@lru_cache(maxsize=64)
def _formulas_to_contour(
    formulas: tuple[sp.Expr, ...], variables: tuple[sp.Symbol, ...]
) -> tuple[sp.Expr, ...]:
    """Numerators only, since a sign that changes through infinity marks no nullcline."""
    numerators = []
    for formula, variable in zip(formulas, variables, strict=True):
        if divides(variable, formula):
            formula = per_head(formula, variable)
        numerator, _ = formula.as_numer_denom()
        numerators.append(numerator)
    return tuple(numerators)


def _axis_where_absent(name: str, pair: Sequence[str], xlim: Limits, ylim: Limits) -> list[Any]:
    """The line on which a species is zero, as one piece, or none if the window begins above it."""
    left, right = xlim
    bottom, top = ylim
    if name == pair[0]:
        return [[(0, bottom), (0, top)]] if left <= 0 else []
    return [[(left, 0), (right, 0)]] if bottom <= 0 else []


def _joined(pieces: Sequence[Any]) -> np.ndarray:
    """The points of several curves as one line with gaps, which has one entry in a legend."""
    parts = [_PEN_UP]
    for piece in pieces:
        parts += [piece, _PEN_UP]
    return np.concatenate(parts)
