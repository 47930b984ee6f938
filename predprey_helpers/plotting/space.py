"""An orbit of three species, as a curve in space."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from ..errors import ModelError
from ..model.base import require_known
from ..model.conversions import as_names
from ..simulation.results import Trajectory
from .markers import START_MARKER
from .orbits import extent_of
from .smoothing import smoothed
from .style import INK, species_label

_FIGURE_SIZE = (5.8, 4.8)  # inches
_ZOOM = 0.88  # or the label of the third axis would be cut off

# Lengths are in units of the orbit's extent, so that they look alike whatever the three scales.
_FARTHEST_ARROWHEAD = 0.5  # from the start, so that it comes before the orbit tangles
_ARROWHEAD_LENGTH = 0.07
_BARB_SPREAD = 0.5  # of that length, to each side
_TOWARD_VIEWER = (0.3, -0.8, 0.5)  # roughly, in Matplotlib's usual view


def orbit_3d(
    run: Trajectory, *, species: Sequence[str] | None = None, ax: Any = None, **style: Any
) -> Axes:
    """Draw three species of a run as a curve in space, with a square at the start and an arrow.

    Args:
        run: A run of three or more species, made by `simulate`.
        species: The names for the three axes. By default, the first three.
        ax: Axes made with projection="3d". By default, new ones. Either way they are returned.
        **style: Passed to Matplotlib's `plot`, such as color="gray".

    By hand: `ax.plot(run["x"], run["y"], run["z"])` on axes made with projection="3d". This adds
    the square, the arrowhead, and labels taken from the model.

    >>> run = pp.simulate(pp.models.three_level_chain(), {"x": 1, "y": 1, "z": 1}, until=9)
    >>> ax = pp.orbit_3d(run)
    >>> ax.view_init(elev=20, azim=30)  # look from another side
    """
    names = _three_species(run, as_names(species))
    smooth = smoothed(run)
    path = np.array([smooth[name] for name in names])

    if ax is None:
        figure = plt.figure(figsize=_FIGURE_SIZE, layout="constrained")
        ax = figure.add_subplot(projection="3d")
    (line,) = ax.plot(*path, **({"color": INK, "linewidth": 1} | style))
    ax.plot(*path[:, 0], **START_MARKER, color=line.get_color())
    _draw_arrowhead(ax, path, line.get_color())
    xlabel, ylabel, zlabel = (species_label(run.model, name) for name in names)
    ax.set(xlabel=xlabel, ylabel=ylabel, zlabel=zlabel)
    ax.locator_params(nbins=4)
    ax.set_box_aspect(None, zoom=_ZOOM)
    return ax


def _three_species(run: Any, species: Sequence[str] | None) -> list[str]:
    names = list(species or run.model.species[:3]) if isinstance(run, Trajectory) else []
    if len(names) != 3:
        raise ModelError("orbit_3d draws three species of a run made by pp.simulate.")
    require_known(names, run.model.species, "species")
    return names


def _draw_arrowhead(ax: Any, path: np.ndarray, color: Any) -> None:
    """Two barbs that face the viewer. Matplotlib's own head is skewed when the scales differ."""
    extent = extent_of(path)
    distances = np.cumsum(np.linalg.norm(np.diff(path) / extent[:, None], axis=0))
    if distances.size == 0 or not distances[-1] > 0:  # the orbit goes nowhere
        return
    step = np.searchsorted(distances, min(distances[-1] / 3, _FARTHEST_ARROWHEAD))
    tip = path[:, step]
    forward = path[:, step + 1] - tip
    forward *= _ARROWHEAD_LENGTH / np.linalg.norm(forward / extent)
    sideways = _BARB_SPREAD * extent * np.cross(forward / extent, _TOWARD_VIEWER)
    for barb in (tip - forward + sideways, tip - forward - sideways):
        ax.plot(*np.column_stack([tip, barb]), color=color, linewidth=1.5)
