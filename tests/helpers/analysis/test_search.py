"""Equilibria that must be searched for. The references use only SciPy, on plain functions."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import expit, lambertw

import predprey_helpers as pp


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def feasible(model):
    return pp.equilibria(model, feasible_only=True)


def places(model):
    return [e.point["x"] for e in feasible(model)]


def roots_on(grid, function):
    signs = np.sign(function(grid))
    cells = np.flatnonzero(signs[:-1] * signs[1:] < 0)
    return [brentq(function, grid[i], grid[i + 1], xtol=1e-300) for i in cells]


def hill(x, half, power):
    return expit(power * np.log(x / half))


@pytest.mark.parametrize(
    ("rate", "source"),
    [
        ("1 - x + 700x^7.5/(x^7.5 + 100^7.5)", 75.2635),
        ("20 - x + 300(1 + tanh((x - 250)/20))", 244.883),
    ],
)
def test_two_sinks_have_a_source_between_them(rate, source):
    found = feasible(pp.Flow({"x": rate}))
    assert [e.kind for e in found] == ["sink", "source", "sink"]
    assert found[1].point["x"] == pytest.approx(source, rel=2e-6)
    assert not found.complete
    assert places(pp.Map({"x": f"x + {rate}"})) == places(pp.Flow({"x": rate}))


@pytest.mark.parametrize("seed", [0, *map(slow, range(1, 60))])
def test_steep_switches_in_any_unit(seed):
    random = np.random.default_rng(seed)
    unit = 10 ** random.uniform(-9, 12)
    first, second = unit * random.uniform(1, 2), unit * random.uniform(5, 9)
    n = random.choice([2.5, 7.5, 20.5, random.uniform(2, 22)])
    width = unit * 10 ** random.uniform(-6, 0)
    rate = "u(0.1 + 3x^n/(A^n + x^n) + 4(1 + tanh((x - B)/w))) - x"
    model = pp.Flow({"x": rate}, {"u": unit, "A": first, "B": second, "n": n, "w": width})

    def by_hand(x):
        return unit * (0.1 + 3 * hill(x, first, n) + 8 * expit(2 * (x - second) / width)) - x

    expected = roots_on(unit * np.linspace(0.01, 12, 100_000), by_hand)
    assert places(model) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("gap", [slow(1e-4), 1e-15, slow(1e-9), slow(1e-22)])
@pytest.mark.parametrize("unit", [1e-9, slow(1), slow(1e12)])
def test_a_close_pair_near_a_fold(gap, unit):
    # z exp(1 - z) is 1 - (z - 1)^2/2 near its peak.
    rate = "(x/u) exp(1 - x/u) - 1 + g"
    below, above = places(pp.Flow({"x": rate}, {"u": unit, "g": gap}))
    assert (above - below) / unit == pytest.approx(2 * math.sqrt(2 * gap), rel=1e-3, abs=0)
    assert places(pp.Flow({"x": rate}, {"u": unit, "g": -gap})) == []


PEAK = 0.01 * math.sqrt(math.log(2))


@pytest.mark.parametrize(
    ("rate", "expected"),
    [
        ("2exp(-((x - 1234.5)/0.01)^2) - 1", [1234.5 - PEAK, 1234.5 + PEAK]),
        slow("tanh(x - 1000001) - tanh(x - 1000041) - 1", [1000001, 1000041]),
        slow("tanh(x - 77) - (x - 77)(1 - 1e-8)", 77 + math.sqrt(3e-8) * np.array([-1, 0, 1])),
        slow("x exp(-x) - 1e-20", [1e-20, -lambertw(-1e-20, -1).real]),
        slow("150(1 + tanh((x - 150)/3)) - x", [300 * expit(-100), 150, 300]),
        ("x sqrt(7 - x)", [0, 7]),
        slow("(sqrt(x - 2) if x > 2 else -sqrt(2 - x))", [2]),
        slow("min(x, 2, abs(x - 10)) - 0.001", [0.001, 9.999, 10.001]),
        ("1e9 - x + 4e9 (x/3e9)^60.5/(1 + (x/3e9)^60.5)", [1e9, 3e9, 5e9]),
        slow("ln(x) + 100", [math.exp(-100)]),
        slow("1 - x/1e9 + exp(-exp(x))", [1e9]),
    ],
)
def test_roots_that_are_easy_to_step_over(rate, expected):
    assert places(pp.Flow({"x": rate})) == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.slow
def test_many_roots_of_a_wave():
    expected = roots_on(np.linspace(0, 200, 100_001), lambda x: 2 + np.sin(x) - x / 60)
    assert places(pp.Flow({"x": "2 + sin(x) - x/60"})) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("rate", "expected", "place"),
    [
        ("(1 - x if x < 5 else 9 - x)", [1, 9], "5"),
        slow("(1 - x if x < 1 else -1 if x < 3 else 1)", [], "3"),
        ("1/(sqrt(x) - 2) - 1", [9], "4"),
        slow("exp(x)/(x - 1)", [], "1"),
    ],
)
def test_a_jump_or_a_pole_is_no_equilibrium(rate, expected, place):
    found = feasible(pp.Flow({"x": rate}))
    assert [e.point["x"] for e in found] == expected
    assert f"{place} the direction of change reverses" in repr(found)


def test_the_axis_of_a_larger_model_is_scanned():
    prey = "x(20 - x + 300(1 + tanh((x - 250)/0.01))) - x y"
    found = feasible(pp.Flow({"x": prey, "y": "y(x/1000 - 1)"}))
    alone = roots_on(np.arange(0.5, 700), lambda x: 20 - x + 600 * expit(200 * (x - 250)))
    assert [e.point["x"] for e in found] == pytest.approx([0, *alone])


@pytest.mark.parametrize("seed", [0, *map(slow, range(1, 50))])
def test_a_steep_toggle_switch_keeps_its_saddle(seed):
    random = np.random.default_rng(seed)
    A, B = 10 ** random.uniform(-9, 12, 2)
    a, b = random.uniform(2, 30, 2)
    n, m = random.choice([2.5, 7.5, 20.5, 50.5], 2)
    rates = {"x": "A(0.01 + a/(1 + (y/B)^n)) - x", "y": "B(0.01 + b/(1 + (x/A)^m)) - y"}
    found = feasible(pp.Flow(rates, {"A": A, "B": B, "a": a, "b": b, "n": n, "m": m}))

    def along_a_nullcline(x):
        y = 0.01 + b * hill(x, 1, -m)
        return 0.01 + a * hill(y, 1, -n) - x

    expected = roots_on(np.geomspace(0.001, 40, 100_000), along_a_nullcline)
    assert [e.point["x"] / A for e in found] == pytest.approx(expected)
    assert [e.stability for e in found] == ["stable", "unstable", "stable"][: len(expected)]


@pytest.mark.parametrize("species", ["xy", slow("xyz")])
@pytest.mark.parametrize("width", [slow(20), 0.01])
def test_weakly_coupled_switches_have_every_combination_of_states(species, width):
    rates = {
        x: f"20 - {x} + 300(1 + tanh(({x} - 250)/{width})) + {species[i - 1]}/100"
        for i, x in enumerate(species)
    }
    found = feasible(pp.Flow(rates))
    assert len(found) == 3 ** len(species)
    assert sum(e.stability == "stable" for e in found) == 2 ** len(species)


def test_a_sink_keeps_a_population_that_is_all_but_zero():
    found = feasible(pp.Flow({"x": "9/(1 + y^20.5) - x", "y": "8/(1 + x^20.5) - y"}))
    assert [e.stability for e in found] == ["stable", "unstable", "stable"]
    assert found[0].point == pytest.approx({"x": 9 / 8**20.5, "y": 8}, rel=1e-9, abs=0)


@pytest.mark.slow
def test_a_pendulum_rests_at_each_multiple_of_pi():
    found = pp.equilibria(pp.Flow({"x": "y", "y": "-sin(x)"}, signed=True))
    kinds = {round(e.point["x"] / math.pi, 9): e.kind for e in found if e.point["y"] == 0}
    assert [kinds[k] for k in (-2, -1, 0, 1, 2)] == ["center", "saddle"] * 2 + ["center"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_a_ring_of_three_repressors_in_any_units(seed):
    units = dict(zip("ABC", 10 ** np.random.default_rng(seed).uniform(-9, 12, 3), strict=True))
    rates = {
        "x": "8A/(1 + (z/C)^6.5) - x",
        "y": "8B/(1 + (x/A)^6.5) - y",
        "z": "3C/(1 + (y/B)^6.5) - z",
    }
    (only,) = feasible(pp.Flow(rates, units))
    x = brentq(lambda x: 8 * hill(3 * hill(8 * hill(x, 1, -6.5), 1, -6.5), 1, -6.5) - x, 1e-9, 9)
    assert only.point["x"] / units["A"] == pytest.approx(x)
