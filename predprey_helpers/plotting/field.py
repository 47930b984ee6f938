"""The direction field: a grid of arrows that show which way the populations move.

All the arrows have one length on the page. Each points the way that an orbit through its middle
is drawn, however different the scales of the two axes are.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform

from ..analysis.linearization import changes
from ..model.systems import System
from .style import PALE
from .window import Limits

_COLUMNS = 16  # with _ROWS, this gives nearly square cells in a panel of the usual shape
_ROWS = 13
_ARROWS_PER_INCH = 6.5  # laid end to end
_SHAFT_WIDTH = 0.011  # inches
# The head is measured in widths of the shaft. Its two lengths are those of Matplotlib's `quiver`.
_HEAD_WIDTH = 4.5
_TIP_TO_NECK = 4.5
_TIP_TO_BARB = 5
_PIXEL_DECIMALS = 1  # more would only lengthen the SVG


def has_field(model: System) -> bool:
    """Whether each point of the plane has one arrow. A third species, or t, would give it many."""
    return len(model.species) == 2 and not model.depends_on_time


@np.errstate(all="ignore")
def directions(
    model: System, pair: Sequence[str], xlim: Limits, ylim: Limits
) -> tuple[np.ndarray, np.ndarray]:
    """The middles of a grid's cells, and the unit vector of the motion at each.

    Both have the shape (2, rows, columns). Where nothing moves, the vector is NaN.
    """
    places = np.array(np.meshgrid(_cell_middles(xlim, _COLUMNS), _cell_middles(ylim, _ROWS)))
    order = [model.species.index(name) for name in pair]  # swaps the two, or leaves them
    motion = model.function(changes(model, model.formulas))
    moves = motion(0, places[order])[order]
    return places, moves / np.hypot(*moves)


def _cell_middles(limits: Limits, cells: int) -> np.ndarray:
    edges_and_middles = np.linspace(*limits, 2 * cells + 1)
    return edges_and_middles[1::2]


def draw_field(ax: Axes, places: np.ndarray, vectors: np.ndarray) -> None:
    """Draw the arrows with Matplotlib's `quiver`, whose result the caller can restyle."""
    ax.quiver(
        *places,
        *np.ma.masked_invalid(vectors),
        angles="xy",
        pivot="mid",
        units="inches",
        scale_units="inches",
        scale=_ARROWS_PER_INCH,
        width=_SHAFT_WIDTH,
        headwidth=_HEAD_WIDTH,
        color=PALE,
    )


class FieldAsOnePath(Artist):
    """The arrows of `draw_field` as a single shape, for a picture under sliders.

    `quiver` makes a shape for each of the 208 arrows, and writing those as SVG takes nearly as
    long as all the rest of a slider's move.
    """

    zorder = 1  # beneath the curves, as `quiver` is

    def __init__(self, places: np.ndarray, vectors: np.ndarray) -> None:
        super().__init__()
        self._places = places.reshape(2, -1).T
        self._vectors = vectors.reshape(2, -1).T

    def draw(self, renderer: Any) -> None:
        """Matplotlib calls this once the layout is done, when the arrows' angles are known."""
        if not self.get_visible():
            return
        pen = renderer.new_gc()
        pen.set_linewidth(0)
        pen.set_snap(False)
        path = Path.make_compound_path_from_polys(self._corners())
        renderer.draw_path(pen, path, IdentityTransform(), to_rgba(PALE))
        pen.restore()

    @np.errstate(all="ignore")
    def _corners(self) -> np.ndarray:
        """Each arrow's corners in pixels, with the shape (arrows, corners, 2).

        Points are complex numbers here, so that multiplying by a heading turns the outline.
        """
        assert self.axes is not None
        to_pixels = self.axes.transData.get_affine()
        pixels_per_unit = to_pixels.get_matrix().diagonal()[:2]
        middles = _as_complex(to_pixels.transform(self._places))
        headings = _as_complex(self._vectors * pixels_per_unit)
        pixels_per_inch = self.axes.figure.dpi
        turned = np.outer(pixels_per_inch * headings / abs(headings), _arrow_outline())
        corners = middles[:, None] + turned
        corners = corners[np.isfinite(corners).all(axis=1)].round(_PIXEL_DECIMALS)
        return np.stack([corners.real, corners.imag], axis=-1)


def _as_complex(points: np.ndarray) -> np.ndarray:
    return points[:, 0] + 1j * points[:, 1]


def _arrow_outline() -> np.ndarray:
    """The corners, in inches, of an arrow that is centered on zero and points right."""
    tip = 0.5 / _ARROWS_PER_INCH
    tail = complex(-tip, _SHAFT_WIDTH / 2)
    neck = complex(tip - _TIP_TO_NECK * _SHAFT_WIDTH, _SHAFT_WIDTH / 2)
    barb = complex(tip - _TIP_TO_BARB * _SHAFT_WIDTH, _HEAD_WIDTH * _SHAFT_WIDTH / 2)
    upper_side = np.array([tail, neck, barb])
    lower_side = upper_side[::-1].conj()
    return np.array([*upper_side, tip, *lower_side])
