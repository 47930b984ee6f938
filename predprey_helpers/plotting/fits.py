"""A fitted model against its counts."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..data.counts import Counts
from ..errors import DataError
from ..fitting import Fit
from ..fitting.result import shifted_in_time
from ..model.systems import Map
from ..simulation.results import Trajectory
from ..simulation.single import simulate
from .panels import as_returned, axes_by_species, label_panels, warn_of_flat_species
from .series import label_axes_for_counts, set_population_scale
from .smoothing import smoothed
from .style import GRAY, legend, plain, species_style

_COUNT_MARKERS = "os^Dv"  # a shape for each species, taken in turn
_ROUND_TICK_STEPS = [1, 2, 5, 10]  # so that years are not ticked in threes or fours


def fit_plot(
    result: Fit,
    counts: Counts | None = None,
    *,
    panels: bool = False,
    log: bool = False,
    title: str | None = None,
    ax: Any = None,
) -> Any:
    """Draw counts as marks, and the model fitted to them as lines.

    Args:
        result: What `fit` returned.
        counts: The counts to mark. By default, those that were fitted. If they go on later, the
            lines become a forecast, on a shaded background.
        panels: Whether each species gets a panel and a scale of its own, as a rare one needs.
        log: Whether to use a logarithmic scale for the populations.
        title: Words above the figure. A formula goes between dollar signs, as in "$x^2$".
        ax: Axes to draw on. By default, those of a new figure. Either way they are returned.
            With `panels`, they are an array that has one for each species.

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
    run = _run_to_draw(result, first, end)

    places = axes_by_species(ax, list(result.observe), panels)
    for name, column in result.observe.items():
        _draw_species(places[name], run, name, counts.t, counts[column], is_named=not panels)
    for panel in dict.fromkeys(places.values()):
        _finish_panel(panel, counts, last_fitted)
        set_population_scale(panel, log, first)
    if panels:
        label_panels(places, model.labels, counts.units)
    elif ax is None and not log:
        peaks = {model.labels[name]: float(abs(run[name]).max()) for name in places}
        warn_of_flat_species(peaks)
    top, *_ = places.values()
    legend(top, title)
    return as_returned(places, panels)


def _run_to_draw(result: Fit, first: float, end: float) -> Trajectory:
    """The fitted model on the counts' own clock."""
    if isinstance(result.model, Map):
        return result.predict(np.arange(first, end + 0.5))  # every step, with the last
    run = simulate(result.model, result.start, until=end - first)
    return shifted_in_time(smoothed(run), first)


def _draw_species(
    ax: Axes, run: Trajectory, name: str, times: np.ndarray, counted: np.ndarray, is_named: bool
) -> None:
    """The model's line and the counts' marks. The legend names the species, or else these two."""
    index = run.model.species.index(name)
    style = species_style(index)
    marker = _COUNT_MARKERS[index % len(_COUNT_MARKERS)]
    (line,) = ax.plot(run.t, run[name], **style, linewidth=1.4)
    (marks,) = ax.plot(times, counted, marker, color=style["color"])
    if is_named:
        # One entry in the legend shows both the line and the marker.
        ax.plot([], [], **style, marker=marker, label=plain(run.model.labels[name]))
    else:
        line.set_label("model")
        marks.set_label("counts")


def _finish_panel(ax: Axes, counts: Counts, last_fitted: float) -> None:
    """Shade the forecast, and label the axes."""
    end = counts.t[-1]
    if end > last_fitted:
        ax.axvspan(
            last_fitted, end, color=GRAY, alpha=0.15, linewidth=0, label="not used in the fit"
        )
    label_axes_for_counts(ax, counts)
    if (counts.t == np.round(counts.t)).all():
        ax.locator_params(axis="x", integer=True, steps=_ROUND_TICK_STEPS)
