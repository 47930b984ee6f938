"""Switches, narrow features, arrivals and extinctions, against closed forms and quadrature."""

import cProfile
import math
import pstats
import subprocess
import sys

import mpmath
import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

import predprey_helpers as pp
from predprey_helpers.errors import collected_warnings

pytestmark = pytest.mark.filterwarnings("error")
E = math.e


def alone(rate, start, until, **options):
    return pp.simulate(pp.Flow({"x": rate}), {"x": start}, until, **options)


@pytest.mark.parametrize(
    ("rate", "until", "growth"),
    [
        ("x*(0.5 - 0.4*mod(t,1))", 3, 0.9),
        ("x*(t - floor(t))", 10, 5),
        ("x if mod(floor(t), 2) == 1 else -x", 11, -1),
        ("x if sin(t) > 0.999999 else 0", 100, 32 * math.acos(0.999999)),
        ("x if (t - 10)(t - 10.01)(t - 20)(t - 20.01) < 0 else 0", 1000, 0.02),
        ("1e6x if 500 < t < 500.000001 else 0", 1000, 1),
        ("x if t < 1 or t > 4 and t < 4.001 else 0", 10, 1.001),
        ("x abs(sin(t))", 5 * math.pi, 10),
        ("1e4x exp(-((mod(t, 7) - 3)/1e-5)^2)", 70, math.pi**0.5),
        ("x sin(t)^1000", 20 * math.pi, 40 * quad(lambda t: math.cos(t) ** 1000, 0, 1)[0]),
    ],
)
def test_seasons_and_pulses(rate, until, growth):
    assert alone(rate, 1, until).final["x"] == pytest.approx(math.exp(growth), rel=1e-6)


@pytest.mark.parametrize(
    ("rate", "start", "until", "end"),
    [
        ("x*(0.1 - (0.09 if 100 < x < 200 else 0))", 1, 100, 100 * E / 100**0.1),
        ("x*(1 - 2*exp(-((x-100)/10)^2))", 1, 50, 100 - 10 * math.log(2) ** 0.5),
        ("x*(1 - 2*exp(-((x-100)/0.001)^2))", 1, 50, 100 - 0.001 * math.log(2) ** 0.5),
        ("x*(1 - 2/(1 + ((x - 1e9)/1e5)^4))", 1, 50, 1e9 - 1e5),
        ("x*(1 - tanh(50(x - 100)) + tanh(50(x - 101)))", 1, 50, 100),
        ("x*(1 - 3max(0, 1 - |x - 100|))", 1, 50, 100 - 2 / 3),
        ("x*(1 - 3e-9x/(1e-18 + x^2))", 1e-100, 500, (3 - 5**0.5) / 2e9),
        ("-sqrt(max(x - 1, 0))", 5, 10, 1),
        ("0.3x if x < 7 else 0", 1, 50, 7),
        ("x if x > 100 else 0", 100, 5, 100),
        ("x(x/3 - 1)(1 - x/10)", 3, 100, 3),
    ],
)
def test_no_band_or_sink_is_stepped_over(rate, start, until, end):
    assert alone(rate, start, until).final["x"] == pytest.approx(end, rel=1e-6)
    many = pp.simulate_many(pp.Flow({"x": rate}), {"x": [start] * 16}, times=[until])
    assert many.final["x"] == pytest.approx(end, rel=1e-6)


@pytest.mark.parametrize(
    ("rate", "start", "until", "end"),
    [
        ("(1 if 2 < t < 3 else 0) - 0.1x", 0, 5, 10 * (1 - E**-0.1) * E**-0.2),
        pytest.param(
            "(1000 if mod(t,5) < 0.001 else 0) - 0.1x", 1, 1002, 2.0809034, marks=pytest.mark.slow
        ),
        ("(1 if t > 900 else 0) - x", 1, 901, 1 - 1 / E),
        ("1e12max(t - 500, 0)^3", 0, 1000, 1e12 * 500**4 / 4),
        ("exp(-((t - 50)/0.01)^2)", 0, 100, 0.01 * math.pi**0.5),
        ("x(1/x - 1)", 0, 1, 1 - 1 / E),
        ("x ln(5/x) + (1 if t < 1 else 0)", 0, 50, 5),
    ],
)
def test_releases_where_there_are_few_or_none(rate, start, until, end):
    assert alone(rate, start, until).final["x"] == pytest.approx(end, rel=1e-6)


def uses_long_numbers(*arguments):
    """Whether a run takes an exponential in mpmath, once SymPy has done its algebra."""
    alone(*arguments)
    with cProfile.Profile() as profile:
        alone(*arguments)
    return "mpf_exp" in pstats.Stats(profile).get_stats_profile().func_profiles


def test_the_tail_of_a_bell_curve_needs_no_long_numbers():
    bell = "exp(-((t - 50)/0.1)^2) - 0.1x"
    end = alone(bell, 0, 100).final["x"]
    assert end == pytest.approx(0.1 * math.pi**0.5 * E ** (0.005**2 - 5), rel=1e-6)
    assert not uses_long_numbers(bell, 0, 100)  # which are twenty times slower
    assert uses_long_numbers("-sin(x)", 1e-300, 100)  # sin(x)/x, where x is too small to store


def test_a_species_arrives_dies_out_and_arrives_again():
    t = np.arange(0, 20.1, 0.25)
    run = alone("(3 if 2 < mod(t, 10) < 3 else 0) - 1", 0, None, times=t)
    assert run["x"] == pytest.approx(np.interp(t % 10, [2, 3, 5], [0, 2, 0]), abs=1e-8)
    assert not run["x"][(t % 10 > 5) | (t % 10 <= 2)].any()
    assert run.extinctions == {"x": pytest.approx(5)}


@pytest.mark.parametrize("stages", [3, 8, pytest.param(25, marks=pytest.mark.slow)])
def test_a_chain_of_empty_stages_fills(stages):
    rates = {"x0": "-x0"} | {f"x{i + 1}": f"x{i} - x{i + 1}" for i in range(stages)}
    run = pp.simulate(pp.Flow(rates), dict.fromkeys(rates, 0) | {"x0": 1}, 5)
    expected = [5**i * E**-5 / math.factorial(i) for i in range(stages + 1)]
    assert run.values[:, -1] == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize("other", ["1", "-tanh(10(t - 20))"])
def test_a_steep_curve_may_feed_an_empty_population(other):
    expected = quad(lambda t: (1 + math.tanh(10 * (t - 5))) / 2 * E ** (t - 10), 0, 10)[0]
    run = alone(f"({other} + tanh(10(t - 5)))/2 - x", 0, 10)
    assert run.final["x"] == pytest.approx(expected, rel=1e-6)


def test_gains_that_are_all_round_off_do_not_stall_the_run():
    expected = quad(lambda t: (1 - 1 / math.hypot(1, E ** (5 * t - 25))) * E ** (t - 10), 0, 10)[0]
    with collected_warnings():  # the early numbers are indeed doubtful
        run = alone("1 - cos(atan(exp(5t - 25))) - x", 0, 10)
    assert run.final["x"] == pytest.approx(expected, rel=1e-6)


def test_stages_too_few_to_store_come_back():
    flow = pp.Flow({"J": "(40A if t > 100 else 0) - 20J", "A": "20J - 10A"})
    exact = mpmath.expm(73 * mpmath.matrix([[-20, 40], [20, -10]])) * mpmath.exp(-1000)
    end = pp.simulate(flow, {"J": 0, "A": 1}, times=[173]).values[:, 0]
    assert end == pytest.approx([float(exact[0, 1]), float(exact[1, 1])], rel=1e-5)


def test_a_map_that_falls_too_low_to_store_says_so():
    with pytest.warns(pp.SimulationWarning, match="too near it to store"):
        pp.simulate(pp.Map({"x": "x exp(-10 if t < 100 else 10)"}), {"x": 1}, 200)


class TestExtinctBelow:
    def test_a_trough_becomes_an_extinction_and_the_predators_starve(self):
        flow = pp.Flow({"R": "2R - 0.5RC", "C": "0.2RC - 0.6C"})
        run = pp.simulate(flow, {"R": 50, "C": 20}, times=[2, 3], extinct_below=1e-5)
        assert run.extinctions == {"R": pytest.approx(1.1789389)}
        assert not run["R"].any()
        assert run["C"][1] / run["C"][0] == pytest.approx(E**-0.6)

    @pytest.mark.parametrize(("limit", "dies"), [(1.45559, True), (1.45557, False)])
    def test_a_trough_that_only_grazes_it(self, limit, dies):
        lions = pp.models.lions_and_tuna()  # from (100, 2), each falls to 1.455582
        run = pp.simulate(lions, {"x": 100, "y": 2}, times=[20], extinct_below=limit)
        assert bool(run.extinctions) == dies

    def test_a_start_or_a_release_that_is_too_small(self):
        assert alone("x", 0.5, 3, extinct_below=1).extinctions == {"x": 0}
        for size, end in ((0.5, 0), (2, 2)):
            run = alone(f"{size} if 1 < t < 2 else 0", 0, 3, extinct_below=1)
            assert run.final["x"] == pytest.approx(end)

    def test_maps_and_fixed_steps(self):
        run = pp.simulate(pp.Map({"x": "x/2 + (6 if t == 4 else 0)"}), {"x": 4}, 6, extinct_below=1)
        assert (run["x"].tolist(), run.extinctions) == ([4, 2, 1, 0, 0, 6, 3], {"x": 3})
        run = alone("-x", 4, 2, method="euler", step=0.5, extinct_below=1)
        assert (run["x"].tolist(), run.extinctions) == ([4, 2, 1, 0, 0], {"x": 1.5})

    def test_each_of_many_runs_has_its_own_parameters_and_extinctions(self):
        rates, flow = np.linspace(0.01, 1, 40), pp.Flow({"x": "-a x"}, {"a": 7})
        runs = pp.simulate_many(flow, {"x": 100}, 10, params={"a": rates}, extinct_below=1)
        for rate, run in zip(rates, runs, strict=True):
            when = math.log(100) / rate
            assert run.model.params["a"] == rate
            assert run.extinctions == ({"x": pytest.approx(when)} if when < 10 else {})

    @pytest.mark.parametrize(("limit", "signed"), [(-1, False), ("1", False), (1, True)])
    def test_bad_limits(self, limit, signed):
        with pytest.raises(pp.ModelError, match="extinct_below"):
            pp.simulate(pp.Flow({"x": "-x"}, signed=signed), {"x": 1}, 1, extinct_below=limit)


def test_a_sweep_can_move_a_switch():
    flow = pp.Flow({"x": "x/2 if 1 < t < a else x"}, {"a": 2})
    runs = pp.simulate_many(flow, {"x": 1}, 4, params={"a": [2, 3]})
    assert runs.final["x"] == pytest.approx(np.exp([3.5, 3]))


def test_a_sliding_switch_is_named_and_the_advice_works():
    with pytest.raises(pp.SimulationError, match=r"x > 0\.7 .* slide .* tanh") as caught:
        alone("x(1 - x) - (0.5x if x > 0.7 else 0)", 0.1, 50)
    assert caught.value.time == pytest.approx(math.log(21))
    path = caught.value.run
    assert path["x"] == pytest.approx(1 / (1 + 9 * np.exp(-path.t)))
    steep = alone("x(1 - x) - 0.5x (1 + tanh(1000*(x - 0.7)))/2", 0.1, 50)
    assert steep.final["x"] == pytest.approx(0.7, abs=1e-3)


@pytest.mark.parametrize(("rate", "time"), [("sqrt(1 - t)", 1), ("ln(2 - t)", 2)])
def test_equations_that_lose_their_value(rate, time):
    with pytest.raises(pp.SimulationError, match="no value") as caught:
        alone(rate, 1, 3)
    assert caught.value.time == pytest.approx(time, rel=1e-4)


def test_a_signed_quantity_that_cannot_cross_zero_keeps_its_digits():
    run = pp.simulate(pp.Flow({"x": "-x"}, signed=True), {"x": -1}, 40)
    assert run.final["x"] == pytest.approx(-math.exp(-40), rel=1e-6, abs=0)


@pytest.mark.parametrize("gap", [1e-10, 1e-12, 1e-14])
def test_a_start_on_the_edge_between_two_outcomes_gets_a_warning(gap):
    with pytest.warns(pp.SimulationWarning, match="edge between two outcomes"):
        alone("x(x/3 - 1)(1 - x/10)", 3 * (1 + gap), 60)


def test_robertsons_stiff_reactions():
    def slopes(t, state):
        a, b, c = state
        return [-0.04 * a + 1e4 * b * c, 0.04 * a - 1e4 * b * c - 3e7 * b**2, 3e7 * b**2]

    other = solve_ivp(slopes, (0, 1e9), [1, 0, 0], "LSODA", rtol=1e-10, atol=1e-22)
    flow = pp.Flow({"a": "-0.04a + 1e4b c", "b": "0.04a - 1e4b c - 3e7b^2", "c": "3e7b^2"})
    end = pp.simulate(flow, {"a": 1, "b": 0, "c": 0}, times=[1e9]).values[:, 0]
    assert end == pytest.approx(other.y[:, -1], rel=1e-5, abs=0)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
@pytest.mark.parametrize(
    "call",
    [
        "pp.simulate_many(pp.Flow({'x': '-x'}), {'x': np.ones(99_900)}, until=1)",
        "pp.gillespie(decay, {'x': 2}, times=np.arange(25_000), runs=4000)",
    ],
)
def test_the_limit_on_numbers_holds_in_four_gigabytes(call):
    program = f"""
import resource
resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2)
import mpmath
import numpy as np, predprey_helpers as pp
decay = pp.WordModel([pp.Process("deaths", "x", {{"x": -1}})])
print({call}.values.size)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert 99e6 < int(done.stdout or 0) <= 100e6, done.stderr
