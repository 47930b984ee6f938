"""Populations against time: one run, a few runs overlaid, many runs, or real counts."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import AutoLocator

from ..data.counts import Counts
from ..errors import ModelError
from ..model.base import require_known
from ..model.conversions import as_names
from ..model.systems import Map
from ..simulation.results import Ensemble, Trajectory
from .curves import Curve
from .overlays import MOST_OVERLAID, run_labels, run_style
from .panels import as_returned, axes_by_species, label_panels, warn_of_flat_species
from .smoothing import smoothed
from .style import GRAY, INK, legend, plain, species_style, time_label, with_formulas

Series = Trajectory | Ensemble | Counts

_MOST_RUNS = 200  # more would only blacken the picture
_MOST_DOTTED_STEPS = 120  # the dots of a longer run would merge
_DOTS: dict[str, Any] = {"marker": "o", "markersize": 3, "linewidth": 1.3}
_SWATCH: dict[str, Any] = {"linewidth": 6, "solid_capstyle": "butt"}  # a color, and no line style
# Each of n runs has the opacity n ** -_FADING, so that a crowd shows where it is thickest.
_FADING = 0.3
_LEAST_OPACITY = 0.15  # at which a stray run can still be seen


def time_series(
    run: Series | Sequence[Trajectory],
    *,
    species: Sequence[str] | None = None,
    panels: bool = False,
    log: bool = False,
    title: str | None = None,
    ax: Any = None,
) -> Any:
    """Draw each species against time.

    Args:
        run: One run, many runs (of which the first 200 are drawn), or real counts. A list of up
            to 12 runs is overlaid, and the legend says how their parameters or starts differ.
        species: The names of those to draw. By default, all.
        panels: Whether each species gets a panel and a scale of its own, as a rare one needs.
        log: Whether to use a logarithmic scale for the populations.
        title: Words above the figure. A formula goes between dollar signs, as in "$x^2$".
        ax: Axes to draw on. By default, those of a new figure. Either way they are returned.
            With `panels`, they are an array that has one for each species.

    By hand: `ax.plot(run.t, run["x"])` for each species. This adds a style for each species, labels
    taken from the model, a legend, and a scale that includes zero.

    >>> run = pp.simulate(pp.models.lions_and_tuna(), {"x": 100, "y": 80}, until=30)
    >>> ax = pp.time_series(run, title="Two cycles")
    >>> ax.get_xlabel()
    'time (months)'
    >>> top, bottom = pp.time_series(run, panels=True)
    >>> top.get_ylabel()
    'lions'
    """
    runs = [smoothed(each) if isinstance(each, Trajectory) else each for each in _listed_runs(run)]
    labels = _species_labels(runs)
    chosen = _chosen_species(labels, as_names(species))

    places = axes_by_species(ax, chosen, panels)
    for panel in dict.fromkeys(places.values()):
        names = [name for name in chosen if places[name] is panel]
        for curve in _curves(runs, names, labels):
            curve.draw(panel)
        for each in runs:
            finish_time_plot(panel, each, _among(names, each))
        set_population_scale(panel, log, runs[0].t[0])
    if panels:
        units = runs[0].units if isinstance(runs[0], Counts) else None
        label_panels(places, labels, units)
    elif ax is None and not log:
        warn_of_flat_species({labels[name]: _peak(runs, name) for name in chosen})

    top = places[chosen[0]]
    if panels and len(runs) == 1:  # its axis names each species
        top.set_title("" if title is None else with_formulas(title))
    else:
        legend(top, title)
    return as_returned(places, panels)


def _listed_runs(given: Any) -> list[Any]:
    """What to draw, as a list: one thing of any kind, or several single runs."""
    runs = list(given) if isinstance(given, list | tuple) else [given]
    if not runs or not all(isinstance(run, Series) for run in runs):
        raise ModelError("time_series draws a run. Make one first with pp.simulate(model, ...).")
    if len(runs) > 1 and not all(isinstance(run, Trajectory) for run in runs):
        raise ModelError(
            "A list holds single runs, made by pp.simulate. To add counts or many runs to a "
            "figure, draw on its axes: ax = pp.time_series(run), then pp.time_series(more, ax=ax)."
        )
    if len(runs) > MOST_OVERLAID:
        raise ModelError(
            f"A legend can tell up to {MOST_OVERLAID} runs apart, not {len(runs)}. "
            "Make more with pp.simulate_many, and draw what it returns."
        )
    return runs


def _species_labels(runs: Sequence[Series]) -> dict[str, str]:
    """The label of every species in the runs, by name, in the order that gives each its style."""
    labels: dict[str, str] = {}
    for run in runs:
        own = {name: name for name in run.names} if isinstance(run, Counts) else run.model.labels
        for name, label in own.items():
            labels.setdefault(name, label)
    return labels


def _chosen_species(labels: Mapping[str, str], species: Sequence[str] | None) -> list[str]:
    chosen = [species] if isinstance(species, str) else list(species or labels)
    require_known(chosen, list(labels), "species")
    return list(dict.fromkeys(chosen))


def _among(names: Sequence[str], run: Series) -> list[str]:
    """Those that the run has. Overlaid runs may be of different models."""
    own = _species_labels([run])
    return [name for name in names if name in own]


def _peak(runs: Sequence[Series], name: str) -> float:
    """The farthest that a species goes from zero in any run."""
    sizes = np.concatenate([abs(run[name]).ravel() for run in runs if _among([name], run)])
    return float(sizes[np.isfinite(sizes)].max(initial=0))


def _curves(runs: Sequence[Any], species: Sequence[str], labels: Mapping[str, str]) -> list[Curve]:
    if len(runs) == 1:
        return series_curves(runs[0], species)
    return _overlaid_curves(runs, species, labels)


def _overlaid_curves(
    runs: Sequence[Trajectory], species: Sequence[str], labels: Mapping[str, str]
) -> list[Curve]:
    """The runs' curves, and empty ones that give the legend each species and then each run."""
    colors = {name: species_style(list(labels).index(name))["color"] for name in species}
    curves = []
    if len(species) > 1:
        for name in species:
            curves.append(
                Curve([], [], _SWATCH | {"color": colors[name], "label": plain(labels[name])})
            )
    key_color = INK if len(species) > 1 else colors[species[0]]
    for index, (run, label) in enumerate(zip(runs, run_labels(runs), strict=True)):
        dots = _DOTS if _is_dotted(run) else {}
        for name in _among(species, run):
            curves.append(Curve(run.t, run[name], run_style(colors[name], index, len(runs)) | dots))
        curves.append(Curve([], [], run_style(key_color, index, len(runs)) | {"label": label}))
    return curves


def set_population_scale(ax: Axes, log: bool, first_time: float) -> None:
    """Make the scale logarithmic, or else stretch it to include zero."""
    if log:
        ax.set_yscale("log", nonpositive="mask")
    else:
        ax.update_datalim([(first_time, 0)])


def series_curves(run: Series, species: Sequence[str]) -> list[Curve]:
    """The named species against time, each in its own style."""
    labels = _species_labels([run])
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


def finish_time_plot(ax: Axes, run: Series, species: Sequence[str]) -> None:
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


def _is_dotted(run: Series) -> bool:
    """Dots show that there are values only at those times, as with counts and maps."""
    if isinstance(run, Counts):
        return True
    return isinstance(run.model, Map) and len(run.t) <= _MOST_DOTTED_STEPS


def _keep_whole_times_whole(ax: Axes, times: np.ndarray) -> None:
    """Yearly counts get no tick at 2001.25. Ticks that the caller chose are left alone."""
    locator = ax.xaxis.get_major_locator()
    if isinstance(locator, AutoLocator) and (times == np.round(times)).all():
        locator.set_params(integer=True)
