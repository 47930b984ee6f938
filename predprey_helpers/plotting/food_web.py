"""Who eats whom, read from the signs of the Jacobian.

`effects[i, j]` is the sign of what species j does to species i. If j helps i while i harms j, then
i eats j. Each species gets a box, one level above the highest that it eats, and each pair that
interacts gets an arrow.
"""

from itertools import combinations
from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.text import Text

from ..analysis.linearization import jacobian
from ..errors import ModelError
from ..model.systems import System, require_system
from .style import INK, axes, legend, species_label, species_style

# The figure grows with the web. These are in inches.
_LEAST_WIDTH = 3.6
_WIDTH_PER_BOX = 1.7
_LEAST_HEIGHT = 1.5
_HEIGHT_PER_LEVEL = 0.8

_BEND = 0.4  # enough for an arrow to clear a box that lies between its ends
_LINE_STYLES = {"is eaten by": "-", "harms": ":", "helps": "--"}


class _Link(NamedTuple):
    """An arrow between two species, which are given by their places in the model."""

    source: int
    target: int
    meaning: str  # a key of _LINE_STYLES
    arrowstyle: str  # Matplotlib's code for which ends have heads


def food_web(model: System, *, ax: Axes | None = None) -> Axes:
    """Draw who eats whom, read from the Jacobian's signs where every population is 1.

    Args:
        model: A flow or a map. Eaters are drawn above what they eat.
        ax: Axes to draw on. By default, those of a new figure. Either way they are returned.

    By hand: `ax.text` for each species, and `ax.annotate` for each arrow. This adds the reading of
    the arrows from the equations, and a place for each box.

    >>> ax = pp.food_web(pp.models.lions_and_tuna())
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['is eaten by']
    """
    system = require_system(model)
    effects = _effects(system)
    eats = (effects > 0) & (effects.T < 0)
    levels = _trophic_levels(eats)
    widest_row = np.bincount(levels).max()

    if ax is None:
        width = max(_LEAST_WIDTH, _WIDTH_PER_BOX * widest_row)
        height = _LEAST_HEIGHT + _HEIGHT_PER_LEVEL * np.ptp(levels)
        _, ax = plt.subplots(figsize=(width, height), layout="constrained")
    ax = axes(ax)
    boxes = [_draw_box(ax, system, index, place) for index, place in enumerate(_places(levels))]
    for i, j in combinations(range(len(boxes)), 2):
        if effects[i, j] or effects[j, i]:
            _draw_link(ax, _link_between(i, j, effects, eats), boxes)
    ax.set_xlim(-widest_row / 2, widest_row / 2)
    ax.set_ylim(levels.min() - 0.5, levels.max() + 0.5)
    ax.set_axis_off()
    legend(ax)
    return ax


def _effects(model: System) -> np.ndarray:
    """The signs of the Jacobian, with 1 in place of every letter in it."""
    matrix = jacobian(model)
    at_one = matrix.xreplace(dict.fromkeys(matrix.free_symbols, sp.S.One))
    if at_one.has(sp.nan, sp.zoo, sp.I):
        raise ModelError("The equations have no derivative where every population is 1.")
    return np.sign(np.array(at_one.tolist(), dtype=float))


def _trophic_levels(eats: np.ndarray) -> np.ndarray:
    """0 for a species that eats no other, and otherwise one more than its highest prey."""
    levels = np.zeros(len(eats), dtype=int)
    longest_chain = len(eats) - 1  # which also ends the climb if species eat each other in a ring
    for _ in range(longest_chain):
        levels = np.where(eats, levels + 1, 0).max(axis=1)
    return levels


def _places(levels: np.ndarray) -> np.ndarray:
    """The (x, y) of each box. Those of one level stand in a centered row, one unit apart."""
    across = np.zeros(len(levels))
    for level in set(levels):
        row = np.flatnonzero(levels == level)
        across[row] = np.arange(len(row)) - (len(row) - 1) / 2
    return np.column_stack([across, levels])


def _link_between(i: int, j: int, effects: np.ndarray, eats: np.ndarray) -> _Link:
    if eats[i, j]:
        return _Link(j, i, "is eaten by", "-|>")
    if eats[j, i]:
        return _Link(i, j, "is eaten by", "-|>")
    meaning = "harms" if min(effects[i, j], effects[j, i]) < 0 else "helps"
    head_at_i = "<|" if effects[i, j] else ""
    head_at_j = "|>" if effects[j, i] else ""
    return _Link(i, j, meaning, f"{head_at_i}-{head_at_j}")


def _draw_box(ax: Axes, model: System, index: int, place: np.ndarray) -> Text:
    style = species_style(index)
    x, y = place
    return ax.text(
        x,
        y,
        species_label(model, model.species[index]),
        horizontalalignment="center",
        verticalalignment="center",
        bbox={
            "boxstyle": "round,pad=0.4",
            "facecolor": "white",
            "linewidth": 2,
            "edgecolor": style["color"],
            "linestyle": style["linestyle"],
        },
    )


def _draw_link(ax: Axes, link: _Link, boxes: list[Text]) -> None:
    source = boxes[link.source]
    target = boxes[link.target]
    gaps = np.abs(np.subtract(source.get_position(), target.get_position()))
    skips_a_box = gaps.min() == 0 and gaps.max() > 1  # in one row or column, but not neighbors
    linestyle = _LINE_STYLES[link.meaning]
    arrow = {
        "patchA": source.get_bbox_patch(),  # so that it stops at the boxes' edges
        "patchB": target.get_bbox_patch(),
        "arrowstyle": link.arrowstyle,
        "linestyle": linestyle,
        "color": INK,
        "mutation_scale": 16,
        "connectionstyle": f"arc3,rad={_BEND if skips_a_box else 0}",
    }
    ax.annotate("", target.get_position(), source.get_position(), arrowprops=arrow)
    # A legend cannot list an annotation, so an empty line stands in for it.
    ax.plot([], [], color=INK, linestyle=linestyle, linewidth=1, marker=">", label=link.meaning)
