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
    return [line.get_xydata().tolist() for line in ax.lines if line.get_marker() == "P"]


@pytest.mark.parametrize("plot", PLOTS)
def test_a_new_row_is_drawn_and_listed(plot, monkeypatch):
    kind, draw = PLOTS[plot]
    monkeypatch.setitem(EQUILIBRIUM_MARKERS, kind, {"marker": "P", "linestyle": "none"})
    ax = draw()
    legend = ax.get_legend()
    samples = zip(legend.get_texts(), legend.legend_handles, strict=True)
    assert crosses(ax) == [[[0, 0]]]
    assert [text.get_text() for text, sample in samples if sample.get_marker() == "P"] == [kind]


@pytest.mark.parametrize("explore", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_a_saddle_and_a_source_are_both_open_and_differ(explore):
    rivals = pp.Flow({"x": "x(3 - x - 2y)", "y": "y(2 - x - y)"})
    ax = (
        pp.explore(rivals, {"x": 1, "y": 2}).canvas.axes[1]
        if explore
        else pp.phase_portrait(rivals)
    )
    dots = {tuple(dot.get_xydata()[0]): dot for dot in ax.lines if len(dot.get_xdata()) == 1}
    legend = ax.get_legend()
    samples = dict(
        zip((text.get_text() for text in legend.texts), legend.legend_handles, strict=True)
    )
    for source, saddle in [(dots[0, 0], dots[1, 1]), (samples["unstable"], samples["saddle"])]:
        assert source.get_marker() != saddle.get_marker()
        assert source.get_markerfacecolor() == saddle.get_markerfacecolor() == "white"


def test_a_changed_row_reaches_level_sets(monkeypatch):
    monkeypatch.setitem(EQUILIBRIUM_MARKERS, "neutral", {"marker": "P"})
    assert crosses(pp.level_sets(LIONS, START, xlim=(0, 200), ylim=(0, 200))) == [[[50, 50]]]
