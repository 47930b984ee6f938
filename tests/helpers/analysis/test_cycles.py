"""Conserved quantities and periods."""

import math

import numpy as np
import pytest
import sympy as sp

import predprey_helpers as pp


def test_lotka_volterra_gives_the_textbook_form():
    x, y = sp.symbols("x y")
    a, b, c, d = sp.symbols("a b c d", positive=True)
    found = pp.conserved_quantity(pp.models.lotka_volterra().symbolic())
    assert found == a * sp.log(y) + c * sp.log(x) - b * y - d * x


@pytest.mark.parametrize(
    "equations",
    [
        {"wolf": "wolf(0.3hare - 1.1)", "hare": "hare(0.7 - 0.4wolf)"},
        {"S": "-0.3S I", "I": "0.3S I - 0.1I"},
        {"x": "x(1 - y^2)/(1 + x)", "y": "y(x^2 - 1)"},
        {"x": "x(1 - x)(1 - y)", "y": "y(x - 0.5)"},
        {"x": "x(1 - y)(1 + x + y)", "y": "y(x - 1)(1 + x + y)"},
        pytest.param({"x": "sqrt(x)(1 - y)", "y": "y(exp(x) - 2)"}, marks=pytest.mark.slow),
        {"x": "x(y - z)", "y": "y(z - x)", "z": "z(x - y)"},
    ],
    ids=str,
)
def test_what_is_found_stays_constant_along_an_orbit(equations):
    flow = pp.Flow(equations)
    height = np.vectorize(sp.lambdify(flow.variables, pp.conserved_quantity(flow)))
    run = pp.simulate(flow, dict(zip(equations, [0.6, 0.8, 1.5], strict=False)), until=3)
    assert np.ptp(height(*run.values)) < 1e-7
    assert abs(height(*run.values[:, 0] * 1.1) - height(*run.values[:, 0])) > 1e-4


@pytest.mark.parametrize("name", ["limited_food", "rosenzweig_macarthur", "seasonal_harvest"])
def test_none_where_there_is_none(name):
    assert pp.conserved_quantity(getattr(pp.models, name)()) is None


@pytest.mark.parametrize(
    ("start", "months"),
    [
        ((100, 80), 13.497109),
        ((100, 100), 13.882212),
        ((100, 2), 18.341958),
        ((10, 200), 18.007944),
        ((100, 200), 16.837424),
        ((50.001, 50), 4 * math.pi),
    ],
)
def test_the_periods_of_the_lions(start, months):
    found = pp.period(pp.models.lions_and_tuna(), dict(zip("xy", start, strict=True)))
    assert found == pytest.approx(months)


def test_the_period_of_a_limit_cycle_approached_from_afar():
    spiral = {"p": "p(1 - p^2 - q^2) - 2q", "q": "q(1 - p^2 - q^2) + 2p"}
    assert pp.period(pp.Flow(spiral, signed=True), {"p": 3, "q": 0}) == pytest.approx(math.pi)


@pytest.mark.parametrize(
    ("r", "x", "y"),
    [pytest.param(0.1, 2, 1, marks=pytest.mark.slow), (0, 1, 2), (0, 1, 0), (0, 0, 0)],
)
def test_an_orbit_that_does_not_repeat_has_no_period(r, x, y):
    with pytest.raises(pp.ModelError, match="does not repeat"):
        pp.period(pp.models.limited_food(r=r), {"x": x, "y": y})


def test_a_small_slow_cycle_is_not_hidden_by_a_large_fast_one():
    flow = pp.Flow({"a": "b", "b": "-a", "c": "d/2", "d": "-c/2"}, signed=True)
    assert pp.period(flow, {"a": 1000, "b": 0, "c": 0.1, "d": 0}) == pytest.approx(4 * math.pi)


def test_a_species_that_dies_out_leaves_the_others_their_period():
    spiral = {"x": "(x - 2)(1 - R) - 2(y - 2)", "y": "(y - 2)(1 - R) + 2(x - 2) - 0.1y z"}
    equations = {name: f.replace("R", "(x - 2)^2 - (y - 2)^2") for name, f in spiral.items()}
    flow = pp.Flow(equations | {"z": "z(0.1y - 0.4)"})
    assert pp.period(flow, {"x": 2.5, "y": 2, "z": 1}) == pytest.approx(math.pi)


@pytest.mark.slow
def test_competitors_whose_laps_lengthen_have_no_period():
    flow = pp.models.n_species([1, 1, 1], -np.array([[1, 0.8, 1.3], [1.3, 1, 0.8], [0.8, 1.3, 1]]))
    with pytest.raises(pp.ModelError, match="does not repeat"):
        pp.period(flow, {"x1": 0.6, "x2": 0.6, "x3": 0.1})


@pytest.mark.parametrize(
    ("rate", "expected"),
    [
        ("x(1 + 0.5sin(2pi t/3) - x)", 3),
        ("x(1 + sin(t)^2 - x)", math.pi),
        ("x(1 + sin(t) + sin(1.5t) - x)", 4 * math.pi),
        ("x(1 + mod(floor(t), 2) - x)", 2),
        ("50x(1 - x) - (9x if mod(t, 4) < 1 else 0)", 4),
        ("50x(1 - x) - (9x if mod(t, 4) < 0.5 else 9x if 1.5 < mod(t, 4) < 2 else 0)", 4),
    ],
)
def test_the_period_under_seasons(rate, expected):
    assert pp.period(pp.Flow({"x": rate}), {"x": 0.3}) == pytest.approx(expected)


@pytest.mark.parametrize("rate", ["x(1 + sin(t) + sin(pi t) - x)", "x(1 - x) if t < 9 else -x"])
def test_changes_in_time_that_do_not_repeat(rate):
    with pytest.raises(pp.ModelError, match="in a way that does not repeat"):
        pp.period(pp.Flow({"x": rate}), {"x": 0.3})


def test_rest_on_a_line_of_equilibria_is_noticed_without_using_up_the_steps(monkeypatch):
    """With no other limit, only noticing the rest can end the search."""
    monkeypatch.setattr("predprey_helpers.analysis.cycles.MOST_STEPS", 10**12)
    monkeypatch.setattr("predprey_helpers.analysis.cycles.FOREVER", 1e300)
    uptake = "1.9N P/(0.9 + N)"
    grazing = "0.84Z(1 - exp(-P))"
    plankton = {
        "N": f"0.17P + 0.36Z - {uptake}",
        "P": f"{uptake} - 0.17P - {grazing}",
        "Z": f"{grazing} - 0.36Z",
    }
    with pytest.raises(pp.ModelError, match="does not repeat"):
        pp.period(pp.Flow(plankton), {"N": 0.9, "P": 0.4, "Z": 0.7})
