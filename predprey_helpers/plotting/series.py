"""Populations against time: one run, many runs, or real counts."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import AutoLocator

from ..data.counts import Counts
from ..errors import ModelError
from ..model.base import require_known
from ..model.systems import Map
from ..simulation.results import Ensemble, Trajectory
from .curves import Curve
from .style import GRAY, axes, legend, plain, species_style, time_label

_MOST_RUNS = 200  # more would only blacken the picture
_MOST_DOTTED_STEPS = 120  # the dots of a longer run would merge
_DOTS: dict[str, Any] = {"marker": "o", "markersize": 3, "linewidth": 1.3}
# Each of n runs has the opacity n ** -_FADING, so that a crowd shows where it is thickest.
_FADING = 0.3
_LEAST_OPACITY = 0.15  # at which a stray run can still be seen


def time_series(
    run: Trajectory | Ensemble | Counts,
    *,
    species: Sequence[str] | None = None,
    log: bool = False,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw each species against time.

    Args:
        run: One run, many runs (of which the first 200 are drawn), or real counts.
        species: The names of those to draw. By default, all.
        log: Whether to use a logarithmic scale for the populations.
        title: Words above the figure. A formula goes between dollar signs, as in "$x^2$".
        ax: Axes to draw on. By default, those of a new figure. Either way they are returned.

    By hand: `ax.plot(run.t, run["x"])` for each species. This adds a style for each species, labels
    taken from the model, a legend, and a scale that includes zero.

    >>> run = pp.simulate(pp.models.lions_and_tuna(), {"x": 100, "y": 80}, until=30)
    >>> ax = pp.time_series(run, title="Two cycles")
    >>> ax.get_xlabel()
    'time (months)'
    """
    if not isinstance(run, Trajectory | Ensemble | Counts):
        raise ModelError("time_series draws a run. Make one first with pp.simulate(model, ...).")
    chosen = _chosen_species(run, species)

    ax = axes(ax)
    for curve in series_curves(run, chosen):
        curve.draw(ax)
    finish_time_plot(ax, run, chosen)
    set_population_scale(ax, log, run.t[0])
    legend(ax, title)
    return ax


def _chosen_species(
    run: Trajectory | Ensemble | Counts, species: Sequence[str] | None
) -> list[str]:
    known = run.names if isinstance(run, Counts) else run.model.species
    chosen = [species] if isinstance(species, str) else list(species or known)
    require_known(chosen, known, "species")
    return chosen


def set_population_scale(ax: Axes, log: bool, first_time: float) -> None:
    """Make the scale logarithmic, or else stretch it to include zero."""
    if log:
        ax.set_yscale("log", nonpositive="mask")
    else:
        ax.update_datalim([(first_time, 0)])


def series_curves(run: Trajectory | Ensemble | Counts, species: Sequence[str]) -> list[Curve]:
    """The named species against time, each in its own style."""
    labels = {name: name for name in run.names} if isinstance(run, Counts) else run.model.labels
    dots = _DOTS if _is_dotted(run) else {}
    curves = []
    for name in species:
        style = species_style(list(labels).index(name))
        label = {"label": plain(labels[name])}
        if isinstance(run, Ensemble):
            curves.append(_faint_runs(run.t, run[name][:_MOST_RUNS], style))
            curves.append(Curve([], [], style | label))  # for the legend, at full strength
        else:
            curves.append(Curve(run.t, run[name], style | dots | label))
    return curves


def _faint_runs(times: np.ndarray, runs: np.ndarray, style: dict[str, Any]) -> Curve:
    opacity = max(_LEAST_OPACITY, len(runs) ** -_FADING)
    return Curve(times, runs.T, style | {"linewidth": 0.8, "alpha": opacity})


def finish_time_plot(ax: Axes, run: Trajectory | Ensemble | Counts, species: Sequence[str]) -> None:
    """Label the axes, and rule a line at zero if one of the species goes below it."""
    if isinstance(run, Counts):
        label_axes_for_counts(ax, run)
    else:
        ax.set_xlabel(time_label(run.model))
        ax.set_ylabel("deviation" if run.model.signed else "population")
    _keep_whole_times_whole(ax, run.t)
    if any((run[name] < 0).any() for name in species):
        ax.axhline(0, color=GRAY, linewidth=0.8)


def label_axes_for_counts(ax: Axes, counts: Counts) -> None:
    """Name the axes as the table of counts names its time and its units."""
    ax.set_xlabel(plain(counts.time_name))
    ax.set_ylabel(plain(counts.units or "count"))


def _is_dotted(run: Trajectory | Ensemble | Counts) -> bool:
    """Dots show that there are values only at those times, as with counts and maps."""
    if isinstance(run, Counts):
        return True
    return isinstance(run.model, Map) and len(run.t) <= _MOST_DOTTED_STEPS


def _keep_whole_times_whole(ax: Axes, times: np.ndarray) -> None:
    """Yearly counts get no tick at 2001.25. Ticks that the caller chose are left alone."""
    locator = ax.xaxis.get_major_locator()
    if isinstance(locator, AutoLocator) and (times == np.round(times)).all():
        locator.set_params(integer=True)
