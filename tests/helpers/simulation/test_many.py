import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import predprey_helpers as pp


def logistic(start, rate, t):
    return 1 / (1 + (1 / start - 1) * np.exp(-rate * t))


@pytest.mark.parametrize("count", [3, 60])
def test_starts_and_parameters_are_swept_together(count):
    starts, rates, t = np.geomspace(1e-30, 3, count), np.linspace(30, 0.1, count), np.arange(6.0)
    model = pp.Flow({"x": "r x(1 - x)"}, {"r": None})
    runs = pp.simulate_many(model, {"x": starts}, times=t, params={"r": rates})
    np.testing.assert_allclose(runs["x"], logistic(starts[:, None], rates[:, None], t), rtol=1e-6)
    assert [run.final["x"] for run in runs] == runs.final["x"].tolist()


def test_one_hard_member_is_not_hidden_among_easy_ones():
    lions, tuna = np.full(2000, 50.1), np.full(2000, 50.0)
    lions[7], tuna[7] = 100, 2
    runs = pp.simulate_many(pp.models.lions_and_tuna(), {"x": lions, "y": tuna}, times=[50, 200])
    assert runs["x"][7] == pytest.approx([8.964246, 42.621131], rel=1e-6)


def test_members_that_blow_up_leave_the_rest_alone():
    starts = np.linspace(0, 1.2, 50)
    with pytest.warns(pp.SimulationWarning, match="blows up") as caught:
        runs = pp.simulate_many(pp.Flow({"x": "x(x - 1)"}), {"x": starts}, until=5)
    doomed = starts > 1 / (1 - np.exp(-5))
    assert (len(caught), sorted(runs.failures)) == (1, np.flatnonzero(doomed).tolist())
    assert np.isnan(runs.final["x"][doomed]).all()
    expected = starts / (starts + (1 - starts) * np.exp(5))
    np.testing.assert_allclose(runs.final["x"][~doomed], expected[~doomed], rtol=1e-6)


def test_members_may_die_out_or_be_stiff():
    starts = np.linspace(0.1, 9, 30)
    runs = pp.simulate_many(pp.Flow({"x": "-sqrt(x)"}), {"x": starts}, times=[3])
    np.testing.assert_allclose(runs.final["x"], np.maximum(starts**0.5 - 1.5, 0) ** 2, rtol=1e-5)
    rates = np.geomspace(0.1, 1e8, 30)
    model = pp.Flow({"x": "r x(1 - x)"}, {"r": 1})
    runs = pp.simulate_many(model, {"x": 0.1}, times=[9], params={"r": rates})
    np.testing.assert_allclose(runs.final["x"], logistic(0.1, rates, 9), rtol=1e-6)


def test_a_parameter_value_that_makes_no_sense_fails_alone():
    model, rates = pp.Flow({"x": "sqrt(r) x"}, {"r": 1}), np.arange(-1.0, 29)
    with pytest.warns(pp.SimulationWarning, match="negative number"):
        runs = pp.simulate_many(model, {"x": 1}, times=[1], params={"r": rates})
    assert list(runs.failures) == [0]
    np.testing.assert_allclose(runs.final["x"][1:], np.exp(rates[1:] ** 0.5), rtol=1e-6)


def test_signed_members():
    model, starts = pp.Flow({"p": "-q", "q": "p"}, signed=True), np.linspace(-2, 2, 41)
    runs = pp.simulate_many(model, {"p": starts, "q": 0}, times=[10])
    np.testing.assert_allclose(runs.final["p"], starts * np.cos(10), rtol=1e-6, atol=1e-12)


def test_maps_name_the_run_that_goes_negative():
    with pytest.warns(pp.SimulationWarning, match=r"1 of 2 runs go negative \(run 1 at step 45\)"):
        runs = pp.simulate_many(pp.models.lions_and_tuna_map(), {"x": [50, 60], "y": 50}, until=99)
    assert runs["x"][0].tolist() == [50] * 100


@pytest.mark.parametrize(
    ("starts", "advice"),
    [
        ({"x": [1, 2], "y": [1, 2, 3]}, "different lengths"),
        ({"x": [1, -2], "y": 1}, "cannot be negative"),
        ({"x": [[1, 2]], "y": 1}, "flat list"),
        ({"x": [], "y": 1}, "flat list"),
        ({"x": np.ones(100_000), "y": 1}, "limit"),
    ],
)
def test_bad_lists_are_refused(starts, advice):
    with pytest.raises(pp.ModelError, match=advice):
        pp.simulate_many(pp.models.lotka_volterra(), starts, until=1)


@given(st.floats(1, 40), st.floats(0.05, 3), st.floats(0.003, 0.5))
@settings(max_examples=15)
def test_a_deep_orbit_among_shallow_ones_is_as_accurate_as_alone(a, c, depth):
    model, t = pp.models.lotka_volterra(a=a, b=1, c=c, d=1), np.linspace(0, 30 / (a * c) ** 0.5, 50)
    runs = pp.simulate_many(model, {"x": c, "y": [a * depth] + [a * 1.001] * 15}, times=t)
    alone = pp.simulate(model, {"x": c, "y": a * depth}, times=t)
    np.testing.assert_allclose(runs.values[:, 0], alone.values, rtol=1e-5, atol=1e-290)
