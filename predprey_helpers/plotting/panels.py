"""The axes of a plot against time: one set for all the species, or a panel for each."""

from collections.abc import Mapping, Sequence
from textwrap import fill
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from ..display import listing
from ..errors import ModelError, warn
from .style import STYLE, axes, plain, styled_panels

_MOST_PANELS = 12  # more would not fit on a page
_PANEL_HEIGHT = 1.6  # inches
_HEIGHT_OF_LABELS = 0.9  # inches, for the legend and the time axis
_LONGEST_LINE = 20  # characters of a label that fit beside a panel
_FLAT_SHARE = 0.02  # of the axis: a curve that stays this low is about as tall as it is thick


def axes_by_species(ax: Any, species: Sequence[str], panels: bool) -> dict[str, Axes]:
    """The axes on which each species is drawn: those given, or those of a new figure."""
    if not panels:
        return dict.fromkeys(species, axes(ax))
    column = _new_column(len(species)) if ax is None else _given_panels(ax, len(species))
    return dict(zip(species, column, strict=True))


def _new_column(count: int) -> list[Axes]:
    if count > _MOST_PANELS:
        raise ModelError(
            f"{count} panels would not fit on a page. Choose up to {_MOST_PANELS} species."
        )
    width, usual_height = STYLE["figure.figsize"]
    height = max(usual_height, _HEIGHT_OF_LABELS + count * _PANEL_HEIGHT)
    figure = plt.figure(figsize=(width, height))
    column = styled_panels(figure, count, stacked=True)
    figure.align_ylabels(column)
    return column


def _given_panels(given: Any, count: int) -> list[Axes]:
    column = list(np.ravel(given))
    if len(column) != count or not all(isinstance(ax, Axes) for ax in column):
        raise ModelError(
            "With panels=True, ax= takes a panel for each species. Leave it out, or make them "
            f"with fig, ax = plt.subplots({count}, sharex=True)."
        )
    return column


def label_panels(places: Mapping[str, Axes], labels: Mapping[str, str], units: str | None) -> None:
    """Name each panel's species on its axis, and leave the time's label to the lowest."""
    for name, ax in places.items():
        parts = [labels[name], f"({units})"] if units else [labels[name]]
        ax.set_ylabel(plain("\n".join(fill(part, _LONGEST_LINE) for part in parts)))
        place = ax.get_subplotspec()
        if place and not place.is_last_row():
            ax.set_xlabel("")


def as_returned(places: Mapping[str, Axes], panels: bool) -> Any:
    """The one Axes, or with `panels` an array of them, as `plt.subplots` gives."""
    column = list(places.values())
    return np.array(column) if panels else column[0]


def warn_of_flat_species(peaks: Mapping[str, float]) -> None:
    """Name the remedy if some species are too rare to read. `peaks` has each one's largest size."""
    highest = max(peaks.values())
    flat = [name for name, peak in peaks.items() if 0 < peak < _FLAT_SHARE * highest]
    if flat:
        warn(
            f"On this scale, {listing(flat)} can hardly be told from zero. "
            "Add panels=True to give each species a scale of its own, or log=True."
        )
