import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.axes import Axes

import predprey_helpers as pp

pytestmark = pytest.mark.filterwarnings("error::predprey_helpers.SimulationWarning")
DECAY = pp.Map({"x": "a x", "y": "y/2"}, {"a": 0.9}, labels={"x": "voles", "y": "owls"})
RARE = pp.simulate(DECAY, {"x": 5000, "y": 4}, until=3)


def run(x=8, y=4, until=3, **params):
    return pp.simulate(DECAY.with_params(**params), {"x": x, "y": y}, until)


def entries(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def drawn(ax):
    return [line for line in ax.lines if len(line.get_xdata())]


@pytest.fixture(scope="module", params=["time_series", "fit_plot"])
def plot_rare(request):
    if request.param == "time_series":
        return lambda **options: pp.time_series(RARE, **options)
    result = pp.fit(DECAY, pp.Counts(RARE.t, {"x": RARE["x"], "y": RARE["y"]}))
    return lambda **options: pp.fit_plot(result, **options)


def test_a_rare_species_fills_its_own_panel(plot_rare):
    top, bottom = plot_rare(panels=True)
    assert (top.get_ylabel(), bottom.get_ylabel()) == ("voles", "owls")
    assert bottom.lines[0].get_ydata() == pytest.approx([4, 2, 1, 0.5])
    assert bottom.lines[0].get_color() == pp.PREDATOR["color"]
    low, high = bottom.get_ylim()
    assert low <= 0 and 4 < high < 5
    assert top.get_xlim() == bottom.get_xlim()
    assert bottom.get_xlabel() and not top.get_xlabel()


def test_a_flat_species_gets_advice_that_works(plot_rare):
    with pytest.warns(pp.SimulationWarning, match="owls can hardly .* panels=True .* log=True"):
        assert isinstance(plot_rare(), Axes)
    assert plot_rare(log=True).get_yscale() == "log"


def test_panels_may_be_given(plot_rare):
    _, given = plt.subplots(1, 2)
    assert list(plot_rare(panels=True, ax=given)) == list(given)
    assert all(ax.get_xlabel() for ax in given)
    with pytest.raises(pp.ModelError, match=r"plt.subplots\(2"):
        plot_rare(panels=True, ax=given[0])


def test_show_takes_panels_and_describes_each(monkeypatch):
    shown = []
    panels = pp.time_series(RARE, panels=True)
    monkeypatch.setattr("IPython.get_ipython", lambda: True)
    monkeypatch.setattr("IPython.display.display", lambda data, **_: shown.append(data))
    pp.show(panels)
    (picture,) = shown
    assert "voles against step" in picture["text/plain"]
    assert "owls against step" in picture["text/plain"]


@pytest.mark.parametrize(
    ("other", "labels"),
    [
        ({"a": 0.5}, ["a = 0.9", "a = 0.5"]),
        ({"x": 8.001}, ["x(0) = 8", "x(0) = 8.001"]),
        ({"a": 2, "y": 1}, ["a = 0.9, y(0) = 4", "a = 2, y(0) = 1"]),
        ({"until": 5}, ["run 1", "run 2"]),
    ],
)
def test_the_legend_says_how_overlaid_runs_differ(other, labels):
    first, second = run(), run(**other)
    ax = pp.time_series([first, second])
    assert entries(ax) == ["voles", "owls", *labels]
    for line, values in zip(drawn(ax), [*first.values, *second.values], strict=True):
        np.testing.assert_array_equal(line.get_ydata(), values)
    assert [line.get_linestyle() for line in drawn(ax)] == ["-", "-", "--", "--"]
    assert [key.get_linestyle() for key in ax.get_legend().legend_handles[2:]] == ["-", "--"]


def test_runs_of_different_models_share_panels_by_species():
    alone = pp.simulate(pp.Map({"x": "a x"}, {"a": 0.9}), {"x": 8}, until=3)
    top, bottom = pp.time_series([alone, run()], panels=True)
    assert (len(drawn(top)), len(drawn(bottom))) == (2, 1)
    assert entries(top) == ["run 1", "run 2: y(0) = 4"]


@pytest.mark.parametrize(
    ("given", "advice"),
    [
        ([], "pp.simulate"),
        ([RARE, DECAY], "pp.simulate"),
        ([RARE, pp.Counts([0, 1], {"x": [1, 2]})], "ax=ax"),
        ([RARE] * 13, "simulate_many"),
    ],
)
def test_a_list_that_cannot_be_overlaid_gets_advice(given, advice):
    with pytest.raises(pp.ModelError, match=advice):
        pp.time_series(given)
    assert not plt.get_fignums()
