"""A fitted model against its counts."""

import numpy as np
from matplotlib.axes import Axes

from ..data.counts import Counts
from ..errors import DataError
from ..fitting import Fit
from ..model.systems import Map, System
from .series import label_axes_for_counts, set_population_scale
from .style import GRAY, axes, legend, plain, species_style

_CURVE_POINTS = 1500  # enough for a century of ten-year cycles to look smooth
_COUNT_MARKERS = "os^Dv"  # a shape for each species, taken in turn
_ROUND_TICK_STEPS = [1, 2, 5, 10]  # so that years are not ticked in threes or fours


def fit_plot(
    result: Fit,
    counts: Counts | None = None,
    *,
    log: bool = False,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw counts as marks, and the model fitted to them as lines.

    Args:
        result: What `fit` returned.
        counts: The counts to mark. By default, those that were fitted. If they go on later, the
            lines become a forecast, on a shaded background.
        log: Whether to use a logarithmic scale for the populations.
        title: Words above the figure. A formula goes between dollar signs, as in "$x^2$".
        ax: Axes to draw on. By default, those of a new figure. Either way they are returned.

    By hand: `ax.plot(counts.t, counts["hare"], "o")`, and `ax.plot(run.t, run["x"])` for a run of
    the fitted model. This adds that run, the pairing of species with columns, and the forecast.

    >>> cells = pp.Counts([0, 1, 2, 3, 4], {"x": [10, 21, 39, 82, 150]}, units="cells")
    >>> result = pp.fit(pp.Flow({"x": "r*x"}, {"r": 0.5}), cells.between(0, 3))
    >>> pp.fit_plot(result, cells, log=True).get_ylabel()
    'cells'
    """
    if not isinstance(result, Fit) or not isinstance(counts, Counts | None):
        raise DataError("fit_plot draws a fit. Make one first with pp.fit(model, counts).")
    counts = counts or result.counts
    model = result.model
    first = result.counts.t[0]
    last_fitted = result.counts.t[-1]
    end = max(last_fitted, counts.t[-1])
    run = result.predict(_times_to_draw(model, first, end))

    ax = axes(ax)
    for name, column in result.observe.items():
        index = model.species.index(name)
        style = species_style(index)
        marker = _COUNT_MARKERS[index % len(_COUNT_MARKERS)]
        ax.plot(run.t, run[name], **style, linewidth=1.4)
        ax.plot(counts.t, counts[column], marker, color=style["color"])
        # One entry in the legend shows both the line and the marker.
        ax.plot([], [], **style, marker=marker, label=plain(model.labels[name]))
    if end > last_fitted:
        ax.axvspan(
            last_fitted, end, color=GRAY, alpha=0.15, linewidth=0, label="not used in the fit"
        )
    label_axes_for_counts(ax, counts)
    if (counts.t == np.round(counts.t)).all():
        ax.locator_params(axis="x", integer=True, steps=_ROUND_TICK_STEPS)
    set_population_scale(ax, log, first)
    legend(ax, title)
    return ax


def _times_to_draw(model: System, first: float, end: float) -> np.ndarray:
    if isinstance(model, Map):
        return np.arange(first, end + 0.5)  # every step, with the last
    return np.linspace(first, end, _CURVE_POINTS)
