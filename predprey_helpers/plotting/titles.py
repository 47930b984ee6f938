"""Keeping a title clear of the legend, which stands above the axes in the title's usual place.

A title may be set after the legend is made, and each `ax.set_title` puts the titles back at their
usual height. So we ask Matplotlib to tell us when a title changes, and lift it again.
"""

import math
from typing import Any, Literal
from weakref import WeakKeyDictionary

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.text import Text
from matplotlib.transforms import offset_copy

from .vector import POINTS_PER_INCH

TITLE_SIDES: tuple[Literal["left", "center", "right"], ...] = ("left", "center", "right")

_GAP = 6  # points between the legend and the title
_ROW_HEIGHT = 1.5  # of a legend, in font sizes
_SAME_HEIGHT = 1e-6  # points: heights that differ by less differ by round-off

# How many points above its axes each lifted title belongs.
_heights: WeakKeyDictionary[Text, float] = WeakKeyDictionary()


def keep_titles_above(ax: Axes, legend_rows: int) -> None:
    """Lift the titles over a legend of that many rows, including any that are set later."""
    for title in _titles(ax):
        if title not in _heights:
            title.add_callback(_lift_if_at_usual_height)
        _heights[title] = _GAP + _ROW_HEIGHT * legend_rows * mpl.rcParams["font.size"]
        _lift(title)


def _titles(ax: Axes) -> list[Text]:
    """The left, center and right titles, which are the only texts that are not in `ax.texts`."""
    return [part for part in ax.get_children() if isinstance(part, Text) and part not in ax.texts]


def _lift(title: Any) -> None:
    ax = title.axes
    figure = ax.get_figure(root=True)
    title.set_transform(offset_copy(ax.transAxes, figure, y=_heights[title], units="points"))


def _lift_if_at_usual_height(title: Any) -> None:
    """A title at any other height is lifted already, or was placed by its owner with `pad=`."""
    if title.axes is None:
        return
    height = _height(title)
    is_usual = math.isclose(height, mpl.rcParams["axes.titlepad"], abs_tol=_SAME_HEIGHT)
    if is_usual and height < _heights[title] - _SAME_HEIGHT:
        _lift(title)


def _height(title: Any) -> float:
    """How many points a title is shifted above its axes."""
    _, shifted = title.get_transform().transform((0, 1))
    _, top = title.axes.transAxes.transform((0, 1))
    return (shifted - top) * POINTS_PER_INCH / title.figure.dpi
