"""Bifurcations against hand algebra, published values, and a count made with plain NumPy."""

import math

import numpy as np
import pytest
from numpy.polynomial import Polynomial

import predprey_helpers as pp

pytestmark = pytest.mark.filterwarnings("error")
models = pp.models
T = "transcritical"


def slow(*case):
    return pytest.param(*case, marks=pytest.mark.slow)


def flow(signed=False, **equations):
    return pp.Flow(equations, {"p": None}, signed=signed)


def found(model, between, name="p"):
    return [
        (pytest.approx(b.value, rel=1e-6, abs=1e-9), b.kind)
        for b in pp.bifurcations(model, name, between)
    ]


@pytest.mark.parametrize(
    ("model", "name", "between", "expected"),
    [
        (models.rosenzweig_macarthur(), "K", (0.2, 6), [(1, T), (3, "Hopf")]),
        (models.rosenzweig_macarthur(), "K", (0, 1e6), [(1, T), (3, "Hopf")]),
        slow(models.rosenzweig_macarthur(), "c", (0.01, 2), [(0.6, "Hopf"), (0.8, T)]),
        slow(models.hastings_powell(), "b1", (2, 3.2), [(2.113787, "Hopf")]),
        (models.ants_and_aardvarks(), "v", (0.3, 2.2), [(0.7, T), (1.7, "Neimark-Sacker")]),
        (models.logistic_map(), "r", (0.5, 4), [(1, T), (3, "flip")]),
        slow(pp.Map({"x": "x exp(r(1 - x))"}, {"r": 1}), "r", (0.5, 3), [(2, "flip")]),
        slow(models.food_chain(6), "a", (0.1, 1.4), [(0.5, T), (1.1, T)]),
    ],
)
def test_the_courses_models(model, name, between, expected):
    assert found(model, between, name) == expected


def test_the_budworms_folds_and_the_unstable_branch_between_them():
    result = pp.bifurcations(flow(x="p x(1 - x/10) - x^2/(1 + x^2)"), "p", (0.1, 0.8))
    assert [b.kind for b in result] == ["fold", "fold"]
    expected = [[0.3839707, 4.781284], [0.5595250, 1.137805]]
    np.testing.assert_allclose([[b.value, b.point["x"]] for b in result], expected, rtol=1e-6)
    assert result.complete
    (curve,) = (curve for curve in result.curves if curve.populations.any())
    middles = (curve.populations[0, 1:] + curve.populations[0, :-1]) / 2
    assert ((curve.signs > 0) == ((middles > 1.137805) & (middles < 4.781284))).all()


@pytest.mark.slow
def test_the_auto_demo():
    model = flow(x="3x(1 - x) - x y - p(1 - exp(-5x))", y="-y + 3x y")
    expected = [(0.6, T), (0.6715938, "Hopf"), (0.8219043, T), (0.8329293, "fold")]
    assert found(model, (0, 1)) == expected
    assert "may be incomplete" in repr(pp.bifurcations(model, "p", (0, 1)))


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ({"x": "p x - x^3"}, [(0, "pitchfork")]),
        ({"x": "p x - x^2"}, [(0, T)]),
        ({"x": "(x - p)(x + 2p - 1)"}, [(1 / 3, T)]),
        slow({"x": "p x + x^3 - x^5"}, [(-0.25, "fold"), (-0.25, "fold"), (0, "pitchfork")]),
        ({"x": "1 - x^2 - p^2"}, [(-1, "fold"), (1, "fold")]),
        ({"x": "x(1e-4 - (x - 5)^2 - (p - 0.3)^2)"}, [(0.29, "fold"), (0.31, "fold")]),
        ({"x": "y", "y": "x + p y"}, []),  # a neutral saddle
        ({"x": "y", "y": "(1e-6 - (p - 0.3)^2)y - x"}, [(0.299, "Hopf"), (0.301, "Hopf")]),
        slow(
            {"x": "10(y - x)", "y": "x(20p - z) - y", "z": "x y - 8z/3"},
            [(1 / 20, "pitchfork"), (47 / 38, "Hopf"), (47 / 38, "Hopf")],
        ),
    ],
    ids=str,
)
def test_normal_forms_islands_and_close_pairs(equations, expected):
    assert found(flow(signed=True, **equations), (-2, 2)) == expected


@pytest.mark.parametrize(
    ("equations", "between", "expected"),
    [
        ({"x": "x(1 - x) - p"}, (-0.1, 1), [(0, "boundary"), (0.25, "fold")]),
        ({"x": "x(1 - y/(1 + x))", "y": "y(p x/(1 + x) - 1)"}, (0.5, 3), [(1, "infinity")]),
        ({"x": "x(1 - x) - min(p, 0.7x)"}, (0.01, 1), [(0.21, "corner"), (0.25, "fold")]),
        ({"x": "x(1e-6 - (x - 5)^2 - (p - 0.3)^2)"}, (-2, 2), [(0.299, "fold"), (0.301, "fold")]),
        ({"x": "x(1 - x^1.7) - p x"}, (0.5, 2), [(1, T)]),
        slow({"x": "x(1 - x^3) - p x"}, (0.5, 2), [(1, T)]),
        ({"J": "p A - J", "A": "0.5J - A - A^2"}, (0.5, 4), [(2, T)]),
        ({"S": "0.1 - p S I - 0.1S", "E": "p S I - E", "I": "0.9E - 0.6I"}, (0.1, 3), [(2 / 3, T)]),
        ({"x": "x(p - x) - max(x - 0.3, 0)"}, (0.01, 5), []),
        (
            {"x": "x(1 - x - p y) + 0.01", "y": "y(1 - y - p x) + 0.01"},
            (0.1, 3),
            [(1.04, "pitchfork")],
        ),
        slow(
            {"x": "x(1 - x/p) - 1e5x y/(1e9 + x)", "y": "y(x/(1e9 + x) - 0.5)"},
            (1e8, 1e10),
            [(1e9, T), (3e9, "Hopf")],
        ),
    ],
    ids=str,
)
def test_other_ways_to_come_and_go(equations, between, expected):
    assert found(flow(**equations), between) == expected


def test_an_exponent_can_be_the_parameter():
    assert found(flow(x="x(1 - (x/3000)^p)"), (0.1, 3)) == []


def test_a_long_exponent_is_not_worked_out_exactly():
    model = flow(x="x(1 - (x/3000)^p)").with_params(p=0.23712345678901234)
    assert float(pp.jacobian(model, at={"x": 3000})[0]) == pytest.approx(-0.23712345678901234)


@pytest.mark.parametrize(
    ("equations", "name", "between", "invasion"),
    [
        ({"x": "x(p - x) - (x/K)^n/(1 + (x/K)^n)"}, "p", (-1, 0.1), 0),
        slow({"x": "x(1 - x - y^0.5)", "y": "y(p - x - y)"}, "p", (0.9, 1.1), 1),
        ({"x": "x(n - x - y^n)", "y": "y(x - 1.25)"}, "n", (1.1, 3), 1.25),
    ],
    ids=str,
)
def test_an_invasion_beside_a_power_of_the_absent_species(equations, name, between, invasion):
    model = pp.Flow(equations, {"p": 1, "n": 2.5, "K": 1.2345678901234567})
    result = pp.bifurcations(model, name, between)
    assert (pytest.approx(invasion, abs=1e-6), T) in [(b.value, b.kind) for b in result]
    assert all(curve.signs.any() for curve in result.curves)


@pytest.mark.slow
def test_seasons_of_no_size_do_not_count():
    model = pp.Flow({"x": "x(1 - x) - p x(1 + a sin(t))"}, {"p": None, "a": 0})
    assert found(model, (0.1, 2)) == [(1, T)]


@pytest.mark.slow
def test_a_steep_switch_in_raw_units():
    """x = p x^n/(K^n + x^n) has its fold at x^n = (n - 1)K^n, where p = n x/(n - 1)."""
    model = pp.Flow({"x": "p x^n/(K^n + x^n) - x"}, {"p": None, "n": 20, "K": 1e9})
    assert found(model, (1e8, 1e10)) == [(20 / 19 * 19 ** (1 / 20) * 1e9, "fold")]


@pytest.mark.slow
def test_a_species_can_be_absent_while_its_exponent_varies():
    result = pp.bifurcations(flow(x="x(1 - x) - 0.3x^p"), "p", (1.5, 3))
    assert sorted(curve.populations.any() for curve in result.curves) == [False, True]


@pytest.mark.slow
def test_a_line_of_equilibria_is_not_taken_for_branches():
    result = pp.bifurcations(flow(x="(1 - p x y^0.7)y", y="(p x y^0.7 - 1)x"), "p", (0.5, 4))
    assert (len(result), result.complete) == (0, False)
    assert not any(curve.populations.any() for curve in result.curves)


def test_a_closed_system_gets_advice_that_works():
    result = pp.bifurcations(flow(S="0.5I - p S I", I="p S I - 0.5I"), "p", (0.1, 2))
    assert (len(result), result.curves, result.complete) == (0, (), False)
    assert "No bifurcation" not in repr(result)
    assert "write (total - S) for I" in repr(result)
    reduced = pp.Flow({"S": "0.5(total - S) - p S (total - S)"}, {"p": None, "total": 2})
    assert found(reduced, (0.1, 2)) == [(0.25, T)]


@pytest.mark.slow
def test_a_system_that_is_closed_at_one_value_only_is_followed():
    leaky = pp.Flow({"S": "p(1 - S) + I/2 - S I", "I": "S I - I/2 - p I"}, {"p": 0})
    assert found(leaky, (0, 1)) == [(0.5, T)]


def unstable_directions(K, a, c, f):
    """How many unstable directions each feasible equilibrium of Bazykin's model has."""
    x = Polynomial([0, 1])
    roots = (x - (c + f * (1 - x / K) * (1 + a * x)) * (1 + a * x)).roots()
    points = [(r.real, (1 - r.real / K) * (1 + a * r.real)) for r in roots if not r.imag]
    counts = []
    for x, y in [(K, 0), *((x, y) for x, y in points if x > 0 and y > 0)]:
        meals = x / (1 + a * x)
        more = y / (1 + a * x) ** 2
        slopes = [[1 - 2 * x / K - more, -meals], [more, meals - c - 2 * f * y]]
        counts.append((np.linalg.eigvals(slopes).real > 0).sum())
    return sorted(counts)


@pytest.mark.parametrize("seed", [0, *map(slow, range(1, 10))])
def test_stability_changes_at_each_point_and_nowhere_else(seed):
    dice = np.random.default_rng(seed)
    a, c, f = (round(dice.uniform(*limits), 3) for limits in ((0.4, 1), (0.2, 0.8), (0.005, 0.3)))
    model = flow(x=f"x(1 - x/p) - x y/(1 + {a}x)", y=f"y(x/(1 + {a}x) - {c} - {f}y)")
    values = np.array([b.value for b in pp.bifurcations(model, "p", (0.1, 60))])
    for value in values:
        below = unstable_directions(value * (1 - 1e-6), a, c, f)
        above = unstable_directions(value * (1 + 1e-6), a, c, f)
        assert below != above
    stretches = {}
    for K in np.geomspace(0.1, 60, 300):
        counted = unstable_directions(K, a, c, f)
        assert stretches.setdefault(values.searchsorted(K), counted) == counted
    assert len(values)


def test_a_closed_branch_is_followed_once_around():
    (circle,) = pp.bifurcations(flow(signed=True, x="1 - x^2 - p^2"), "p", (-2, 2)).curves
    points = circle.values + 1j * circle.populations[0]
    assert abs(points) == pytest.approx(1)
    angles = np.unwrap(np.angle(points))
    assert abs(angles[-1] - angles[0]) == pytest.approx(2 * math.pi)


def test_a_branch_that_cannot_be_followed_gets_a_note():
    result = pp.bifurcations(flow(x="1 + sqrt(p - 1) - x"), "p", (0.5, 9))
    assert "could not be followed past p = 1." in result.notes[-1]


def test_centers_get_a_note():
    result = pp.bifurcations(models.lotka_volterra(), "a", (0.1, 2))
    assert (len(result), result.complete) == (0, False)
    assert "do not decide" in result.notes[0]


@pytest.mark.parametrize(
    ("model", "name", "between", "words"),
    [
        (models.logistic(), "K", (1, 2), "not a parameter"),
        (models.logistic(), "a", [1, 2, 3], "as a pair"),
        (models.logistic(), "a", (2, 1), "low to high"),
        (models.logistic(), "a", (1, math.inf), "finite"),
        (models.logistic(r=None), "a", (1, 2), "needs a number for r"),
        (models.seasonal_harvest(), "h", (0.1, 0.4), "change with the time"),
        (models.refuge(), "a", (1, 2), "as_flow"),
    ],
)
def test_bad_input(model, name, between, words):
    with pytest.raises(pp.ModelError, match=words):
        pp.bifurcations(model, name, between)
