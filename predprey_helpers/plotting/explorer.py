"""`explore`: a model's time plot and phase plane, under sliders."""

from base64 import b64encode
from collections import deque
from collections.abc import Mapping, Sequence
from math import isclose
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ..analysis.equilibrium import Equilibrium
from ..display import listing, number
from ..errors import ModelError
from ..model.base import require_dict, require_known
from ..model.systems import Map, System, require_system
from ..simulation.results import Trajectory
from ..simulation.schedule import output_times
from .marks import DOT, FILLS, Limits, draw_orbit
from .meanings import meaning
from .plane import chosen_pair, draw_portrait, resting_points
from .series import draw_series
from .sliders import Live, captioned, checked_labels, slider
from .style import INK, PALE, short_label, species_label, species_style
from .thrifty import ThriftyAxes
from .window import given_limits, orbit_to_draw, window

_MOST_SLIDERS = 8
_MOST_EARLIER_RUNS = _MOST_LISTED = 6
_LEGEND_WIDTH = 54  # characters
_MOVING_DOT = "#C2278F"  # unlike any equilibrium, and any of the first species
_LEGEND: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (0, 1), "frameon": False}
_LEGEND |= {"fontsize": 9, "borderpad": 0, "labelspacing": 0.25, "handletextpad": 0.4}


class Explorer(Live):
    """`run` is the orbit on show, and `model` has the sliders' values."""

    _axes_kind = ThriftyAxes

    def __init__(
        self,
        model: System,
        equilibria: Sequence[Equilibrium],
        until: float,
        pair: Sequence[str],
        given: Mapping[str, Limits],
        sliders: dict[str, Any],
        alt: str,
    ) -> None:
        self.model, self._until, self._pair, self._given = model, until, pair, given
        self.run: Trajectory | None = None
        self._equilibria: Sequence[Equilibrium] | None = equilibria
        self._earlier_runs: deque[Trajectory] = deque(maxlen=_MOST_EARLIER_RUNS)
        self._limits: dict[str, Limits] = {}
        self._kinds_in_legend = {"stable", "unstable", "neutral"}
        super().__init__(self._draw_panels, sliders, 2, alt)
        self.screen.clickable = True

    def reset(self) -> None:
        """Put the sliders and the axes back as they began, and clear the old orbits."""
        self._earlier_runs.clear()
        self._limits.clear()
        super().reset()

    def clear(self) -> None:
        """Remove the orbits that earlier clicks left behind."""
        self._earlier_runs.clear()
        self.refresh()

    def _asked(self, message: Any) -> None:
        if message == "clear":
            self.clear()
        elif isinstance(message, list):
            self._clicked(*message)
        else:
            super()._asked(message)

    def _frame(self) -> dict[str, Any]:
        track = _track(self.run, self._pair) if self.run and not self.failed else None
        return super()._frame() | {"track": track, "old_orbits": len(self._earlier_runs)}

    def _clicked(self, across: float, down: float) -> None:
        panel, *place = self.canvas.locate(across, down) or (0,)
        if panel == 1:
            if self.run:
                self._earlier_runs.append(self.run)
            floor = -np.inf if self.model.signed else 0
            start = {}
            for name, value in zip(self._pair, place, strict=False):
                low, step = self.sliders[name].min, self.sliders[name].step
                start[name] = max(low + step * round((value - low) / step), floor)
            self.set(**start)

    def _draw_panels(self, in_time: Axes, plane: Axes, /, **values: float) -> str:
        start = {name: values.pop(name) for name in self.model.species}
        before = self.model.numbers()
        if not all(isclose(value, before[name]) for name, value in values.items()):
            self.model, self._equilibria = self.model.with_params(**values), None
            self._earlier_runs.clear()
        model, pair, given = self.model, self._pair, self._given
        if self._equilibria is None:
            self._equilibria = resting_points(model)
        run = self.run = orbit_to_draw(model, start, self._until, given)
        in_view = [run] if len(pair) == 2 else [*self._earlier_runs, run]
        heights = np.array([given.get(n) or window(model, n, in_view, []) for n in model.species])
        in_time.set_xlim(0, self._until or 1)
        in_time.set_ylim(self._stable_limits("", (heights.min(), heights.max())))
        draw_series(in_time, run)
        limits = [
            given.get(name)
            or self._stable_limits(
                name, window(model, name, [*self._earlier_runs, run], self._equilibria)
            )
            for name in pair
        ]
        draw_portrait(plane, model, [run], self._equilibria, pair, limits)
        for earlier in self._earlier_runs:
            if len(pair) == 2:
                draw_orbit(plane, earlier, pair, limits, color=PALE, zorder=2)
            else:
                in_time.plot(earlier.t, earlier.values[0], color=PALE, linewidth=1.3, zorder=1)
        newly_seen = {e.stability for e in self._equilibria} - self._kinds_in_legend
        if newly_seen or not in_time.get_legend():
            self._kinds_in_legend |= newly_seen
            self._add_legends(in_time, plane)
        lines = _described(self._equilibria)
        if run.t[-1] < self._until * (1 - 1e-9) and (model.signed or (run.values >= 0).all()):
            lines.append("The orbit leaves the picture, and cannot be followed to the end.")
        return "\n".join(lines)

    def _stable_limits(self, key: str, needed: Limits) -> Limits:
        """Keep the old limits while they serve, so that the curves move and the axes do not."""
        low, high = self._limits.get(key, (0, 0))
        if not (low <= needed[0] and needed[1] <= high and np.ptp(needed) > (high - low) / 4):
            room = 1.4 if key in self._limits else 1.15
            self._limits[key] = (needed[0] * room, needed[1] * room)
        return self._limits[key]

    def _add_legends(self, in_time: Axes, plane: Axes) -> None:
        """One above each panel, since a species and its nullcline share a color."""
        named = zip(*plane.get_legend_handles_labels(), strict=True)
        keys: dict[str, Any] = {label: line for line, label in named if label not in FILLS}
        if len(self._pair) == 2:
            keys = {f"{label} (nullcline)": line for label, line in keys.items()}
            keys = {"orbit": Line2D([], [], color=INK, linewidth=1.3)} | keys
        if not self.model.depends_on_time:
            kinds = [kind for kind in FILLS if kind in self._kinds_in_legend]
            keys |= {kind: Line2D([], [], **DOT, **FILLS[kind]) for kind in kinds}
        plane.legend(keys.values(), keys, ncols=2, **_LEGEND)
        model = self.model
        lines, words = in_time.get_legend_handles_labels()
        if any(short_label(model, name) != model.labels[name] for name in model.species):
            words = [species_label(model, name) for name in model.species]
        columns = _LEGEND_WIDTH // (max(map(len, words)) + 6)
        in_time.legend(lines, words, ncols=min(max(columns, 1), 3), **_LEGEND)
        for ax in (in_time, plane):
            ax.yaxis.get_offset_text().set_horizontalalignment("right")  # clear of the legend


def _described(points: Sequence[Equilibrium]) -> list[str]:
    found = [
        f"{e.kind} at ({', '.join(number(value, 4) for value in e.point.values())})"
        for e in points[-_MOST_LISTED:]
    ]
    if len(points) > len(found):
        found.append(f"and {len(points) - len(found)} more, which pp.equilibria lists")
    lines = ["Equilibria: " + "; ".join(found) + "."] if found else []
    return [*lines, *getattr(points, "notes", ())]


def _track(run: Trajectory, pair: Sequence[str]) -> dict[str, Any]:
    """The run for the Play button: rows of numbers, and the two rows that place each dot."""
    model, stepped = run.model, isinstance(run.model, Map)
    rows = [run.t, *run.values]
    dots = [
        {"panel": 0, "x": 0, "y": i + 1, "color": species_style(i)["color"]}
        for i in range(len(model.species))
    ]
    across, up = (model.species.index(name) + 1 for name in (pair[0], pair[-1]))
    if len(pair) == 1 and not stepped:  # the dot keeps to a phase line, or to a cobweb's diagonal
        up, rows = len(rows), [*rows, 0 * run.t]
    dots.append({"panel": 1, "x": across, "y": up, "color": _MOVING_DOT})
    return {
        "rows": [b64encode(row.astype("<f4").tobytes()).decode() for row in rows],
        "names": [model.time_unit or ("step" if stepped else "time"), *model.labels.values()],
        "dots": dots,
        "stepped": stepped,
    }


def explore(
    model: System,
    start: Mapping[str, float],
    until: float = 50,
    sliders: Mapping[str, tuple[float, ...]] | None = None,
    *,
    labels: Mapping[str, str] | None = None,
    species: Sequence[str] | None = None,
    xlim: Limits | None = None,
    ylim: Limits | None = None,
    alt: str | None = None,
) -> Explorer:
    """Show a model in time and in the phase plane, with sliders for its parameters and start.

    Put it on a cell's last line. A click on the phase plane starts an orbit there, and Play runs
    a dot along both panels.

    Args:
        model: A flow or a map.
        start: The first populations, such as {"x": 100, "y": 80}.
        until: How long each orbit runs, or for a map how many steps.
        sliders: For each parameter to vary, (low, high) or (low, high, step). A species' name sets
            the range of its start. By default the first eight parameters get sliders.
        labels: What sliders mean, such as {"a": "hare births"}. By default, words read from the
            equations.
        species: The names for the two axes, across and up. By default, the first two.
        xlim: The phase plane's range across, as (low, high). By default it follows the orbit.
        ylim: Its range up.
        alt: What the picture shows, for a reader who cannot see it.

    >>> lions = pp.models.lions_and_tuna()
    >>> explorer = pp.explore(lions, {"x": 100, "y": 80}, until=30, sliders={"a": (0.1, 1.0)})
    >>> explorer.set(a=0.8)  # as if the slider were dragged
    >>> explorer.message
    'Equilibria: saddle at (0, 0); center at (50, 80).'
    """
    system = require_system(model)
    state = dict(zip(system.species, system.state(start).tolist(), strict=True))
    output_times(until, None)
    if sliders is None:
        first = list(system.numbers().items())[:_MOST_SLIDERS]
        sliders = {name: tuple(sorted((0, 2 * value or 1))) for name, value in first}
    spans = require_dict(sliders, "the sliders", '{"a": (0.1, 1.0)}')
    require_known(spans, [*system.params, *system.species], "parameter")
    varied = [name for name in spans if name not in state]
    words = {name: meaning(system, name) for name in varied}
    for name in state:
        label = short_label(system, name)
        words[name] = "at the start" if label == name else f"{label} at the start"
    words |= checked_labels(labels, words)
    made = {k: slider(k, spans[k], system.params[k], captioned(k, words[k])) for k in varied}
    system = system.with_params(**{name: control.value for name, control in made.items()})
    system.numbers()
    points = resting_points(system)
    for name, value in state.items():
        reach = 2.5 * (abs(value) or max(map(abs, state.values())) or 1)
        if points and abs(points[-1].point[name]) > reach:  # so that one can start beyond it
            reach = float(f"{1.5 * abs(points[-1].point[name]):.2g}")
        span = spans.get(name, (-reach * system.signed, reach))
        made[name] = slider(name, span, value, captioned(name, words[name]))
    if isinstance(system, Map) and until != int(until):
        raise ModelError("A map takes whole steps, so until must be a whole number.")
    alt = alt or f"How {listing(system.labels.values())} change in time and against each other."
    pair = chosen_pair(system, species)
    return Explorer(system, points, until, pair, given_limits(pair, xlim, ylim), made, alt)
