"""One row in the table of markers reaches every plot of equilibria, and its legend."""

import pytest

import predprey_helpers as pp
from predprey_helpers.plotting.markers import EQUILIBRIUM_MARKERS

LIONS = pp.models.lions_and_tuna()  # a saddle at the origin, and a center
START = {"x": 100, "y": 80}
PLOTS = {
    "phase portrait": ("saddle", lambda: pp.phase_portrait(LIONS)),
    "explorer": ("saddle", lambda: pp.explore(LIONS, START, until=1).canvas.axes[1]),
    "phase line": ("source", lambda: pp.phase_portrait(pp.Flow({"x": "x(1 - x)"}))),
    "cobweb": ("source", lambda: pp.cobweb(pp.Map({"x": "2.5x(1 - x)"}), 0.1)),
}


def crosses(ax):
    return [line.get_xydata().tolist() for line in ax.lines if line.get_marker() == "X"]


@pytest.mark.parametrize("plot", PLOTS)
def test_a_new_row_is_drawn_and_listed(plot, monkeypatch):
    kind, draw = PLOTS[plot]
    monkeypatch.setitem(EQUILIBRIUM_MARKERS, kind, {"marker": "X", "linestyle": "none"})
    ax = draw()
    legend = ax.get_legend()
    samples = zip(legend.get_texts(), legend.legend_handles, strict=True)
    assert crosses(ax) == [[[0, 0]]]
    assert [text.get_text() for text, sample in samples if sample.get_marker() == "X"] == [kind]


def test_a_changed_row_reaches_level_sets(monkeypatch):
    monkeypatch.setitem(EQUILIBRIUM_MARKERS, "neutral", {"marker": "X"})
    assert crosses(pp.level_sets(LIONS, START, xlim=(0, 200), ylim=(0, 200))) == [[[50, 50]]]
