"""Accurate runs, against closed forms and the published or independently computed values."""

import math
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import predprey_helpers as pp

pytestmark = pytest.mark.filterwarnings("error")


def final(equations, start, until, **options):
    model = pp.Flow(equations, **options)
    return list(pp.simulate(model, dict(zip(equations, start, strict=True)), until).final.values())


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ((100, 0), (100 * math.exp(25), 0)),
        ((0, 100), (0, 100 * math.exp(-25))),
        ((100, 80), (51.569391, 16.556687)),
        ((100, 100), (32.399484, 14.419421)),
        ((100, 2), (8.964246, 3.740294)),
        ((10, 200), (138.272257, 3.711167)),
        ((100, 200), (180.795241, 125.523146)),
    ],
)
def test_lions_and_tuna_at_month_50(start, end):
    run = pp.simulate(pp.models.lions_and_tuna(), dict(zip("xy", start, strict=True)), until=50)
    assert list(run.final.values()) == pytest.approx(end, rel=1e-6, abs=0)


def test_the_deer_and_the_long_run_of_lions():
    deer = pp.simulate(pp.models.deer_and_wolves(), {"x": 100, "y": 8}, until=30)
    assert deer.final == pytest.approx({"x": 267.786356, "y": 277.996462})
    lions = pp.simulate(pp.models.lions_and_tuna(), {"x": 100, "y": 2}, until=200)
    assert lions["lions"][-1] == pytest.approx(42.621131)


def test_detest_b1():
    end = final({"x": "2x - 2xy", "y": "xy - y"}, (1, 3), 20)
    assert end == pytest.approx([0.6761876008576667, 0.1860816099640036], rel=1e-7)


@pytest.mark.parametrize(
    ("equations", "start", "until", "expected"),
    [
        ({"x": "x(1 - x)"}, [1e-250], 250 * math.log(10), [0.5]),
        ({"x": "-x ln x"}, [1e-200], 10, [10 ** (-200 * math.exp(-10))]),
        ({"x": "x"}, [1], 500, [math.exp(500)]),
        ({"x": "-x", "y": "x - 2y"}, [1, 0], 500, [math.exp(-500)] * 2),
        ({"x": "1 - x", "y": "x - y"}, [0, 0], 1, [1 - 1 / math.e, 1 - 2 / math.e]),
        ({"x": "x if mod(t, 1) < 0.1 else 0"}, [1], 30, [math.exp(3)]),
        ({"x": "x cos t"}, [2], 100, [2 * math.exp(math.sin(100))]),
        ({"x": "1e7 x(1 - x)", "y": "-x y"}, [1, 1], 30, [1, math.exp(-30)]),
        ({"x": "-(1 - exp(-x))"}, [1e-30], 100, [1e-30 * math.exp(-100)]),
        ({"x": "-x y/(x + y)", "y": "-x y/(x + y)"}, [1, 1], 1200, [math.exp(-600)] * 2),
        ({"x": "-5x if 50 < t < 50.01 else 0"}, [1], 900, [math.exp(-0.05)]),
        ({"x": "-x exp(-((t - 77)/0.01)^2)"}, [1], 100, [math.exp(-0.01 * math.pi**0.5)]),
    ],
    ids=str,
)
def test_closed_forms(equations, start, until, expected):
    assert final(equations, start, until) == pytest.approx(expected, rel=1e-6, abs=0)


def test_a_signed_model_may_cross_zero():
    end = final({"p": "-q", "q": "p"}, (-1, 0), 10, signed=True)
    assert end == pytest.approx([-math.cos(10), -math.sin(10)])


def test_a_trough_of_1e_minus_250_is_left_on_the_same_orbit():
    run = pp.simulate(pp.models.lotka_volterra(a=16, b=0.1, c=0.1, d=0.1), {"x": 1, "y": 2}, 200)
    E = 16 * np.log(run["y"]) + 0.1 * np.log(run["x"]) - 0.1 * run.values.sum(axis=0)
    assert 0 < run["x"].min() < 1e-230
    assert run["x"][run.t > 30].max() > 1e-10
    assert np.ptp(E) < 1e-6


@pytest.mark.parametrize(("rate", "start", "time"), [("-1", 2, 2), ("-sqrt(x)", 4, 4)])
def test_reaching_zero_is_for_good_and_the_run_goes_on(rate, start, time):
    run = pp.simulate(pp.Flow({"x": rate, "y": "-y"}), {"x": start, "y": 1}, until=9)
    assert run.extinctions == pytest.approx({"x": time})
    assert (run["x"][run.t > time] == 0).all()
    assert run.final["y"] == pytest.approx(math.exp(-9))


@pytest.mark.parametrize(
    ("rate", "signed", "time", "words"),
    [
        ("x^2", False, 1, "blows up"),
        ("x^2", True, 1, "blows up"),
        ("-x + 2x^2", False, math.log(2), "blows up"),
        ("x", False, 307 * math.log(10), "too large"),
        ("1/(2 - x)", False, 0.5, "division by zero"),
        ("-1 if x > 0.5 else 1", False, 0.5, "flips back and forth"),
    ],
)
def test_a_run_that_cannot_finish_says_when(rate, signed, time, words):
    with pytest.raises(pp.SimulationError, match=words) as caught:
        final({"x": rate}, [1], 1000, signed=signed)
    assert caught.value.time == pytest.approx(time, rel=1e-3)
    assert not caught.value.out_of_steps


def test_an_endless_run_meets_the_limit_on_steps():
    with pytest.raises(pp.SimulationError, match="limit of 5,000,000 steps") as caught:
        final({"x": "x(1 - y)", "y": "y(x - 1)"}, [2, 1], 1e9)
    assert caught.value.out_of_steps


@pytest.mark.parametrize("points", [4001, 12_001])
def test_a_stiff_model_at_rest_is_not_given_up(points):
    model = pp.Flow({"x": "1000(y - x)", "y": "0.01(1 - y)"})
    run = pp.simulate(model, {"x": 5, "y": 3}, times=np.linspace(1000, 5000, points))
    np.testing.assert_allclose(run["y"], 1 + 2 * np.exp(-0.01 * run.t), rtol=1e-7)


def test_chaos_is_trusted_only_as_far_as_it_holds():
    lorenz = pp.Flow({"x": "10(y - x)", "y": "x(28 - z) - y", "z": "x y - 8z/3"}, signed=True)
    with pytest.warns(pp.SimulationWarning, match="trusted_until"):
        run = pp.simulate(lorenz, dict.fromkeys("xyz", 1), until=60)
    assert 10 < run.trusted_until < 40


@pytest.mark.parametrize(
    ("start", "options", "advice"),
    [
        ({"x": 1}, {"until": 1}, "no value for y"),
        ({"x": 1, "y": -1}, {"until": 1}, "cannot be negative"),
        ({"x": 1, "y": math.inf}, {"until": 1}, "finite"),
        ({"x": 1, "y": 1, "z": 1}, {"until": 1}, "not a species"),
        ([1, 1], {"until": 1}, "dictionary"),
        ({"x": 1, "y": 1}, {}, "how long"),
        ({"x": 1, "y": 1}, {"until": -1}, "negative"),
        ({"x": 1, "y": 1}, {"times": [2, 1]}, "increase"),
        ({"x": 1, "y": 1}, {"until": 20, "times": [1900, 1920]}, "calendar years"),
        ({"x": 1, "y": 1}, {"until": 1, "method": "euler"}, "step length"),
        ({"x": 1, "y": 1}, {"until": 1, "step": 0.1}, "choose a method"),
        ({"x": 1, "y": 1}, {"until": 1, "method": "rk4", "step": 1e-12}, "limit"),
        ({"x": 1, "y": 1}, {"times": [0.25], "method": "rk4", "step": 0.1}, "between two steps"),
    ],
)
def test_bad_settings_are_refused(start, options, advice):
    with pytest.raises(pp.ModelError, match=advice):
        pp.simulate(pp.models.lotka_volterra(), start, **options)


def test_times_need_not_start_at_zero_and_a_run_may_have_no_length():
    decay = pp.Flow({"x": "-x"})
    assert pp.simulate(decay, {"x": 1}, times=[1, 3])["x"] == pytest.approx(np.exp([-1, -3]))
    assert pp.simulate(decay, {"x": 1}, until=0).final == {"x": 1}


rates = st.floats(0.1, 3)


@given(rates, rates, rates, st.floats(1e-6, 20), st.floats(1e-6, 20))
def test_populations_stay_positive_and_match_another_solver(a, b, c, x0, y0):
    def in_logs(t, u):
        return [a - 0.01 * math.exp(u[0]) - b * math.exp(u[1]), math.exp(u[0]) - c]

    model = pp.models.limited_food(a=a, b=b, c=c, d=1, r=0.01)
    run = pp.simulate(model, {"x": x0, "y": y0}, until=4)
    tight = {"method": "DOP853", "rtol": 1e-12, "atol": 1e-12, "max_step": 0.01}
    other = solve_ivp(in_logs, (0, 4), np.log([x0, y0]), **tight)
    assert (run.values >= 0).all()
    assert run.values[:, -1] == pytest.approx(np.exp(other.y[:, -1]), rel=1e-5, abs=1e-300)


@pytest.mark.parametrize("solve", [pp.simulate, pp.simulate_many])
def test_calendar_years_get_a_warning_and_both_its_cures_work(solve):
    decay, years = pp.Flow({"x": "-0.001x"}), np.arange(1900, 1921)
    with pytest.warns(pp.SimulationWarning, match="subtract 1900 .* add until=1920"):
        solve(decay, {"x": 1}, times=years)
    with warnings.catch_warnings(action="error"):
        assert solve(decay, {"x": 1}, times=years - 1900).final["x"] == pytest.approx(np.exp(-0.02))
        assert solve(decay, {"x": 1}, 1920, times=years).final["x"] == pytest.approx(np.exp(-1.92))
