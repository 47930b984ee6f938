"""Long runs are drawn as curves, and runs with times or steps of their own as they are."""

import numpy as np
import pytest

import predprey_helpers as pp

CYCLE = pp.Flow({"x": "x(1 - y)", "y": "y(x - 1)"})
CIRCLE = pp.Flow({"x": "-y", "y": "x", "z": "0"}, signed=True)
ON_CIRCLE = {"x": 1, "y": 0, "z": 0}


def longest_line(ax):
    return max((line.get_xydata() for line in ax.lines), key=len).T


def middles(path):
    """Where a polygon strays farthest from its curve."""
    return (path[:, 1:] + path[:, :-1]) / 2


def circle():
    return pp.simulate(CIRCLE, ON_CIRCLE, until=300)


ORBITS = {
    "orbit": lambda: longest_line(pp.orbit(circle())),
    "portrait": lambda: longest_line(pp.phase_portrait(CIRCLE, ON_CIRCLE, 300)),
    "space": lambda: np.array(pp.orbit_3d(circle()).lines[0].get_data_3d())[:2],
    "explorer": lambda: longest_line(pp.explore(CIRCLE, ON_CIRCLE, 300).canvas.axes[1]),
    "one of many": lambda: longest_line(pp.orbit(*pp.simulate_many(CIRCLE, ON_CIRCLE, 300))),
}


@pytest.mark.parametrize(
    "plot", ["orbit", *(pytest.param(name, marks=pytest.mark.slow) for name in list(ORBITS)[1:])]
)
def test_many_laps_of_a_circle_are_round(plot):
    assert np.hypot(*middles(ORBITS[plot]())) == pytest.approx(1, abs=2e-3)


def test_a_long_cycle_keeps_to_its_level_set_and_the_run_is_untouched():
    run = pp.simulate(CYCLE, {"x": 3, "y": 1}, until=600)
    times = run.t.copy()
    x, y = middles(longest_line(pp.orbit(run)))
    assert x + y - np.log(x * y) == pytest.approx(4 - np.log(3), abs=5e-3)
    np.testing.assert_array_equal(run.t, times)


def test_a_seasonal_series_follows_its_formula():
    run = pp.simulate(pp.Flow({"x": "cos(t)"}), {"x": 2}, until=400)
    t, x = middles(longest_line(pp.time_series(run)))
    assert x == pytest.approx(2 + np.sin(t), abs=2e-3)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:In these equations t counts")
def test_a_long_forecast_follows_its_formula():
    years = np.arange(1900, 1910)
    counts = pp.Counts(years, {"x": 2 + np.sin(years - 1900)})
    result = pp.fit(pp.Flow({"x": "a cos(t)"}, {"a": 0.9}), counts)
    t, x = middles(longest_line(pp.fit_plot(result, pp.Counts([1900, 2500], {"x": [2, 2]}))))
    assert x == pytest.approx(2 + np.sin(t - 1900), abs=2e-3)


def test_an_extinct_species_stays_at_zero():
    run = pp.simulate(CYCLE, {"x": 5, "y": 1}, until=300, extinct_below=0.1)
    t, x = longest_line(pp.time_series(run, species="x"))
    assert (x[t > run.extinctions["x"]] == 0).all()
    assert (x[t < run.extinctions["x"]] >= 0.1).all()


@pytest.mark.parametrize(
    "make",
    [
        lambda: pp.simulate(CYCLE, {"x": 3, "y": 1}, times=np.linspace(0, 600, 1001)),
        lambda: pp.simulate(CYCLE, {"x": 3, "y": 1}, until=20, method="rk4", step=0.5),
        lambda: pp.simulate(CYCLE, {"x": 3, "y": 1}, until=0),
        lambda: pp.simulate(pp.Map({"x": "4x(1 - x)", "y": "x"}), {"x": 0.3, "y": 0}, until=50),
    ],
    ids=["chosen times", "fixed steps", "no time", "map"],
)
def test_other_runs_are_drawn_as_they_are(make):
    run = make()
    np.testing.assert_array_equal(longest_line(pp.orbit(run)), run.values)
    np.testing.assert_array_equal(longest_line(pp.time_series(run)), [run.t, run["x"]])
