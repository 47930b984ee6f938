"""Several runs in one plot against time: how each is drawn, and what the legend calls it.

A species keeps its color in every run. Each run has its own dashes, and later runs are paler.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.colors import to_hex, to_rgb

from ..display import number
from ..simulation.results import Trajectory
from .style import plain

_DASHES = ["-", "--", ":", "-.", (0, (8, 2)), (0, (5, 1.5, 1, 1.5, 1, 1.5))]
MOST_OVERLAID = 2 * len(_DASHES)  # two runs with the same dashes are still far apart in shade
_PALEST = 0.45  # the share of white in the last run's color, which must still show on white
_MOST_DIFFERENCES = 3  # that fit in a legend's entry


def run_style(color: str, index: int, count: int) -> dict[str, Any]:
    """How a species of this color is drawn in one of `count` runs, counted from 0."""
    white = _PALEST * index / (count - 1)
    red, green, blue = white + (1 - white) * np.array(to_rgb(color))
    return {"color": to_hex((red, green, blue)), "linestyle": _DASHES[index % len(_DASHES)]}


def run_labels(runs: Sequence[Trajectory]) -> list[str]:
    """Such as "K = 2" or "x(0) = 10". Runs are numbered where that would not tell them apart."""
    settings = [_settings(run) for run in runs]
    names = dict.fromkeys(name for setting in settings for name in setting)
    differing = [name for name in names if len({setting.get(name) for setting in settings}) > 1]
    labels = [_in_words(setting, differing[:_MOST_DIFFERENCES]) for setting in settings]
    are_distinct = len(set(labels)) == len(labels)
    if are_distinct and all(labels) and len(differing) <= _MOST_DIFFERENCES:
        return labels
    return [f"run {n}: {label}" if label else f"run {n}" for n, label in enumerate(labels, start=1)]


def _settings(run: Trajectory) -> dict[str, str]:
    """The run's parameters and first populations, as they are written in a legend."""
    values = {name: value for name, value in run.model.params.items() if value is not None}
    for name in run.model.species:
        values[f"{name}({number(run.t[0])})"] = run[name][0]
    return {name: number(value) for name, value in values.items()}


def _in_words(setting: Mapping[str, str], names: Sequence[str]) -> str:
    return plain(", ".join(f"{name} = {setting[name]}" for name in names if name in setting))
