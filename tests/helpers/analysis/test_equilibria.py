import itertools
import math
import sys
import time

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import predprey_helpers as pp
from predprey_helpers.analysis.factoring import factor
from predprey_helpers.display import factored

models = pp.models


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def kinds(model):
    return {tuple(round(v, 6) for v in e.point.values()): e.kind for e in pp.equilibria(model)}


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (models.lions_and_tuna_map(), {(0, 0): "saddle", (50, 50): "spiral source"}),
        (
            models.ants_and_aardvarks(),
            {(0, 0): "saddle", (1, 0): "saddle", (0.4375, 1.4625): "spiral sink"},
        ),
        (models.rabbits_and_foxes(), {(0, 0): "saddle", (125, 40): "center"}),
        (models.rabbits_and_wolves(), {(0, 0): "saddle", (1000, 80): "center"}),
        (
            models.omnivore(),
            {(0, 0): "source", (0, 1): "saddle", (2, 0): "saddle"}
            | {(0.666667, 1.333333): "spiral sink"},
        ),
        (
            models.three_level_chain(),
            dict.fromkeys([(0, 0, 0), (4, 0, 0), (1, 3, 0), (0, 1, -1)], "saddle")
            | {(3, 1, 2): "spiral sink"},
        ),
        (pp.Flow({"x": "x^5 - x - 1"}), {(1.167304,): "source"}),
        (
            pp.Flow({"x": "x^2 + y^2 - 5", "y": "x y - 2"}, signed=True),
            {(1, 2): "saddle", (-1, -2): "saddle", (2, 1): "source", (-2, -1): "sink"},
        ),
        (
            pp.Flow({"x": "x^2 + y^2 - 4", "y": "x y - 1"}, signed=True),
            {(0.517638, 1.931852): "saddle", (-0.517638, -1.931852): "saddle"}
            | {(1.931852, 0.517638): "source", (-1.931852, -0.517638): "sink"},
        ),
        (pp.Map({"x": "-2x"}, signed=True), {(0,): "source"}),
        (
            pp.Flow({"x": "x - x^n - k x^m"}, {"n": 2, "k": 0, "m": 0.5}),
            {(0,): "source", (1,): "sink"},
        ),
        (pp.Flow({"x": "-2x"}), {(0,): "sink"}),
        (pp.Flow({"x": "1 + x^2"}), {}),
    ],
)
def test_exact_lists(model, expected):
    assert kinds(model) == expected
    assert pp.equilibria(model).complete


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (models.ants_and_aardvarks(), [0.715625 + 0.656510j, 0.715625 - 0.656510j]),
        (models.limited_food(r=0.1), [-0.05 + 0.947365j, -0.05 - 0.947365j]),
        (models.limited_food(r=0.9), [-0.129844, -0.770156]),
        (models.three_level_chain(), [-0.25 + 0.829156j, -0.25 - 0.829156j, -1]),
    ],
)
def test_eigenvalues_at_coexistence(model, expected):
    assert list(pp.equilibria(model)[-1].eigenvalues) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("model", "kind", "stability"),
    [
        (models.ants_and_aardvarks(v=0.941607), "sink", "stable"),
        (models.ants_and_aardvarks(v=0.941609), "spiral sink", "stable"),
        (models.ants_and_aardvarks(v=1.7), "non-hyperbolic", "undecided"),
        (models.ants_and_aardvarks(v=1.7 + 1e-13), "spiral source", "unstable"),
        (models.rosenzweig_macarthur(K=3), "non-hyperbolic", "undecided"),
        (models.limited_food(r=1e-40), "spiral sink", "stable"),
        (models.limited_food(r=0), "center", "neutral"),
        (models.linear_map([[0.6, -0.8], [0.8, 0.6]]), "center", "neutral"),
        (models.linear_map([[0.1, 1], [-0.09, 0.7]]), "sink", "stable"),  # 0.4, twice
        (pp.Flow({"p": "-q + p^3", "q": "p + q^3"}, signed=True), "non-hyperbolic", "undecided"),
        (pp.Flow({"x": "x^2", "y": "y"}), "non-hyperbolic", "unstable"),
        (pp.Flow({"x": "2abs(x) - x"}, signed=True), "non-hyperbolic", "undecided"),
    ],
)
def test_borderline_cases_are_not_left_to_round_off(model, kind, stability):
    last = pp.equilibria(model)[-1]
    assert (last.kind, last.stability) == (kind, stability)


def test_feasibility():
    poor = models.ants_and_aardvarks(v=0.6)
    assert [e.feasible for e in pp.equilibria(poor)] == [True, True, False]
    assert len(pp.equilibria(poor, feasible_only=True)) == 2


def test_symbols():
    a, b, c, d, K1, K2, K3, K4 = sp.symbols("a b c d K1:5", positive=True)
    origin, balance = pp.equilibria(models.lotka_volterra().symbolic())
    assert (origin.kind, origin.eigenvalues) == ("saddle", (a, -c))
    assert (balance.point, balance.kind) == ({"x": c / d, "y": a / b}, "center")
    lions = pp.equilibria(models.lions_and_tuna_map().symbolic())
    assert lions[1].point == {"x": (1 - K2) / K4, "y": (K1 - 1) / K3}
    assert (lions[1].kind, lions[1].feasible) == (None, None)
    assert "depends" in repr(lions)


@pytest.mark.parametrize(
    "model",
    [
        pp.Flow({"x": "x - x^2 y", "y": "x^2 y - m y"}, {"m": 0.2}),
        pp.Flow(
            {"N": "N(1 - N/K) - a N^2 P/(1 + a h N^2)", "P": "e a N^2 P/(1 + a h N^2) - m P"},
            {"K": 100, "a": 0.01, "h": 0.5, "e": 0.3, "m": 0.2},
        ),
        pp.Flow(
            {"N": "N(1 - N/K) - N P/(1 + b N + c P)", "P": "N P/(1 + b N + c P) - m P"},
            {"K": 100, "b": 0.05, "c": 0.1, "m": 0.2},
        ),
        slow(models.hastings_powell()),
    ],
    ids=["squares", "Holling III", "Beddington-DeAngelis", "Hastings-Powell"],
)
def test_formulas_with_roots_give_the_same_points_as_numbers_do(model):
    values = {sp.Symbol(name, positive=True): value for name, value in model.params.items()}
    formulas = [e.point.values() for e in pp.equilibria(model.symbolic())]
    points = {tuple(round(float(v.subs(values)), 6) for v in point) for point in formulas}
    assert points == set(kinds(model))


def test_the_trace_in_symbols_shows_the_paradox_of_enrichment():
    c, K = sp.symbols("c K", positive=True)
    table = pp.equilibria(models.rosenzweig_macarthur().symbolic())
    assert "trace" in str(table) and "not found" not in str(table)
    # By hand: the cycle is born at K = (1 + c)/(1 - c), where the determinant is c(1 - c)/(1 + c).
    at_the_birth = [v.subs(K, (1 + c) / (1 - c)).subs(c, 0.5) for v in table[2].eigenvalues]
    assert list(map(complex, at_the_birth)) == pytest.approx([1j / 6**0.5, -1j / 6**0.5])


@pytest.mark.parametrize("crowding", ["c P", slow("c N^2")])
def test_eigenvalues_in_symbols_agree_with_finite_differences(crowding):
    meals, values = f"N P/(1 + b N + {crowding})", {"K": 100, "b": 0.05, "c": 0.1, "m": 0.2}
    model = pp.Flow({"N": f"N(1 - N/K) - {meals}", "P": f"{meals} - m P"}, values)
    put = {sp.Symbol(name, positive=True): value for name, value in values.items()}

    def rates(N, P):
        eaten = N * P / (1 + 0.05 * N + 0.1 * (P if crowding == "c P" else N**2))
        return np.array([N * (1 - N / 100) - eaten, eaten - 0.2 * P])

    found = pp.equilibria(model.symbolic())
    assert len(found) == 4
    for e in found:
        point = np.array([float(v.subs(put)) for v in e.point.values()])
        slopes = [(rates(*point + h) - rates(*point - h)) / 2e-6 for h in 1e-6 * np.eye(2)]
        ours = [complex(sp.sympify(v).xreplace(put)) for v in e.eigenvalues]
        np.testing.assert_allclose(np.poly(ours), np.poly(slopes), rtol=1e-4, atol=1e-6)


@pytest.mark.parametrize(
    ("equations", "isolated"),
    [
        (["-x(y + 1)", "y(x + 2y - 1)", "z(2x + y/2)"], {(0, 0.5, 0), (3, -1, 0)}),  # the z axis
        (["2x - y + 2z", "y z(z - 2)", "z(x + 1)"], {(-1, 0, 1), (-1, 2, 2)}),  # y = 2x, z = 0
    ],
)
def test_a_point_on_a_line_of_equilibria_is_not_listed_as_isolated(equations, isolated):
    found = pp.equilibria(pp.Flow(dict(zip("xyz", equations, strict=True))))
    assert {tuple(e.point.values()) for e in found} == isolated
    assert "whole line" in found.notes[0]


def test_a_hopeless_symbolic_solve_says_what_to_do():
    with pytest.raises(pp.ModelError, match="with_params"):
        pp.equilibria(pp.Flow({"x": "x^5 + a x^2 + b x - 1"}, {"a": None, "b": None}))


@pytest.mark.parametrize(
    ("model", "points"),
    [
        (pp.Map({"x": "x exp(1.5(1 - x))"}), [(0,), (1,)]),
        (
            pp.Map({"H": "2H exp(-0.1P)", "P": "H(1 - exp(-0.1P))"}),
            [(0, 0), (20 * math.log(2), 10 * math.log(2))],
        ),
        (
            pp.Flow({"x": "x(1 - x^0.7) - x y", "y": "y(x - 0.3)"}),
            [(0, 0), (1, 0), (0.3, 1 - 0.3**0.7)],
        ),
        (pp.Flow({"x": "x ln(3e7/x)"}), [(3e7,)]),
        (pp.Flow({"x": "cos(x) - x"}), [(0.7390851332,)]),
        slow(pp.Flow({"x": "x exp(-x)"}), [(0,)]),
    ],
)
def test_without_a_closed_form_they_are_searched_for(model, points):
    found = pp.equilibria(model)
    np.testing.assert_allclose([list(e.point.values()) for e in found], points)
    assert not found.complete
    assert "may be incomplete" in repr(found)


def test_a_line_of_equilibria_is_reported():
    found = pp.equilibria(pp.Flow({"x": "-x y", "y": "x y - y"}))
    assert not found.complete
    assert "Every point with y = 0" in repr(found)


@pytest.mark.parametrize(
    ("equations", "points", "place"),
    [
        (
            {"x": "x(1 - x) - x y/(x + y)", "y": "y(x/(x + y) - 0.4)"},
            {(1, 0): "saddle", (0.4, 0.6): "spiral sink"},
            "x = 0 and y = 0",
        ),
        (
            {"x": "x(1 - x) - x y", "y": "y(1 - y/x)"},
            {(1, 0): "saddle", (0.5, 0.5): "spiral sink"},
            "x = 0 and y = 0",
        ),
        ({"x": "x ln(5/x)"}, {(5,): "sink"}, "x = 0"),
    ],
    ids=["ratio-dependent", "Leslie-Gower", "Gompertz"],
)
def test_a_singular_point_is_noted(equations, points, place):
    found = pp.equilibria(pp.Flow(equations))
    assert kinds(pp.Flow(equations)) == points
    assert not found.complete
    assert repr(found).count(f"no value where {place},") == 1


@pytest.mark.parametrize(
    ("births", "prey", "invasion"),
    [
        ("1 - 0.99^x", math.log(0.5, 0.99), 0.5),
        ("1 - exp(x ln(0.99))", math.log(0.5, 0.99), 0.5),
        ("1.01^x - 1", math.log(1.5, 1.01), math.inf),
        ("x^1.71237/100", 50 ** (1 / 1.71237), 1e6**1.71237 / 100 - 0.5),
    ],
)
def test_a_huge_power_is_not_worked_out_exactly(births, prey, invasion):
    model = pp.Flow({"x": "x(1 - x/1e6) - 0.1xy", "y": f"y({births}) - y/2"})
    _, alone, together = pp.equilibria(model, feasible_only=True)
    assert alone.eigenvalues == pytest.approx((invasion, -1))
    assert together.point == pytest.approx({"x": prey, "y": 10 - prey / 1e5})
    assert float(pp.jacobian(model, at={"x": 1e6, "y": 0})[1, 1]) == pytest.approx(invasion)


def test_long_eigenvalues_give_way_to_the_trace_and_determinant():
    host = pp.Map({"H": "R H exp(-P)", "P": "H(1 - exp(-P))"}, {"R": None})
    assert "trace" not in repr(pp.equilibria(models.lotka_volterra().symbolic()))
    assert "trace" in repr(pp.equilibria(models.crowded().symbolic()))
    # Nicholson and Bailey's determinant, which is above 1 whenever R is.
    assert "R*log(R)/(R - 1)" in repr(pp.equilibria(host)[-1]).split("  depends")[0][-20:]


def test_boundary_equilibria_survive_a_failed_symbolic_solve():
    meals = "x^2 y/(1 + x^2)"
    model = pp.Flow(
        {"x": f"x(1 - x/K) - {meals}", "y": f"{meals} - m y - c y^2"}, dict.fromkeys("Kmc")
    )
    K, m, c = (model.symbols[name] for name in "Kmc")
    found = pp.equilibria(model)
    assert [tuple(e.point.values()) for e in found] == [(0, 0), (K, 0), (0, -m / c)]
    assert not found.complete
    assert "with_params" in repr(found)


def test_a_symbolic_trace_can_be_solved_for_a_parameter():
    pond = models.rosenzweig_macarthur(K=None)
    trace = pp.jacobian(pond, at=pp.equilibria(pond)[-1]).trace()
    assert sp.solve(trace, pond.symbols["K"]) == [3]


@pytest.mark.slow
def test_a_chain_too_long_for_algebra_keeps_its_feasible_points():
    found = pp.equilibria(models.food_chain(24), feasible_only=True)
    A = 0.5 * np.eye(24, k=-1) - 0.1 * np.eye(24) - 0.5 * np.eye(24, k=1)
    A[0, 0], rates = -0.5, np.array([2] + [-0.5] * 23)
    chains = [np.linalg.solve(A[:n, :n], -rates[:n]) for n in range(1, 25)]
    expected = [np.pad(chain, (0, 24 - len(chain))) for chain in chains if chain.min() > 0]
    np.testing.assert_allclose([list(e.point.values()) for e in found[1:]], expected)


def test_time_in_the_equations_is_refused():
    with pytest.raises(pp.ModelError, match="change with the time"):
        pp.equilibria(models.seasonal_harvest())


@pytest.mark.parametrize("levels", [5, slow(10), slow(16)])
def test_a_long_chain(levels):
    A = 0.5 * np.eye(levels, k=-1) - 0.1 * np.eye(levels) - 0.5 * np.eye(levels, k=1)
    A[0, 0] = -0.5
    found = pp.equilibria(models.food_chain(levels, a=50), feasible_only=True)
    assert [e.stability for e in found] == ["unstable"] * levels + ["stable"]
    expected = np.linalg.solve(A, [-50] + [0.5] * (levels - 1))
    np.testing.assert_allclose(list(found[-1].point.values()), expected)


def test_the_jacobian_in_symbols_and_at_a_point():
    x, y = sp.symbols("x y")
    K1, K2, K3, K4 = sp.symbols("K1:5", positive=True)
    lions = models.lions_and_tuna_map().symbolic()
    assert pp.jacobian(lions) == sp.Matrix([[K1 - K3 * y, -K3 * x], [K4 * y, K2 + K4 * x]])
    there = pp.jacobian(lions, at={"x": "(1 - K2)/K4", "y": "(K1 - 1)/K3"})
    assert sp.expand(there.det()) == K1 + K2 - K1 * K2
    assert pp.jacobian(lions, at=pp.equilibria(lions)[1].point) == there
    with pytest.raises(pp.ModelError, match="no derivative"):
        pp.jacobian(models.gause(), at={"x": 0, "y": 1})


@given(st.lists(st.floats(0.1, 3), min_size=3, max_size=3))
def test_the_jacobian_matches_finite_differences(point):
    def f(x, y, z):
        lower, upper = 5 * x * y / (1 + 3 * x), 0.1 * y * z / (1 + 2 * y)
        return np.array([x * (1 - x) - lower, lower - upper - 0.4 * y, upper - 0.01 * z])

    columns = [(f(*(point + h)) - f(*(point - h))) / 2e-6 for h in 1e-6 * np.eye(3)]
    J = pp.jacobian(models.hastings_powell(), at=dict(zip("xyz", point, strict=True)))
    np.testing.assert_allclose(np.array(J, dtype=float), np.transpose(columns), atol=1e-7)


def in_symbols(*equations, letters, model=pp.Flow):
    return model(dict(zip("xyz", equations, strict=False)), dict.fromkeys(letters))


def saturating_chain(levels, crowding):
    """A food chain in which every predator's appetite saturates."""
    n = [f"N{level}" for level in range(levels)]
    meals = [f"1.3*{prey}*{predator}/(1 + 0.7*{prey})" for prey, predator in itertools.pairwise(n)]
    gains = ["N0*(1 - N0/5)"]
    gains += [f"{m} - 0.2*{x} - {crowding}*{x}^2" for m, x in zip(meals, n[1:], strict=True)]
    losses = [*meals, "0"]
    return pp.Flow({x: f"{gain} - {loss}" for x, gain, loss in zip(n, gains, losses, strict=True)})


def assert_stands_still(model, found, values=None):
    put = {model.symbols[name]: value for name, value in (values or {}).items()}
    for e in found:
        point = {model.symbols[name]: sp.S(value).subs(put) for name, value in e.point.items()}
        for name, formula in model.equations.items():
            rest = point[model.symbols[name]] if isinstance(model, pp.Map) else 0
            assert abs(complex(formula.subs(put).subs(point) - rest)) < 1e-6


def test_the_answer_does_not_depend_on_the_machines_speed(monkeypatch):
    exact = in_symbols("x(a - x - y/(1 + x))", "y(x/(1 + x) - b)", letters="ab")
    partial = in_symbols("a x exp(-y)", "x(1 - exp(-y))", letters="a", model=pp.Map)
    too_large = pp.Flow({"x": "1 - x - x^500"})
    usual = [repr(pp.equilibria(model)) for model in (exact, partial, too_large)]

    hours = itertools.count(step=3600.0)  # an hour passes at each look at a clock
    for clock in ("time", "monotonic", "perf_counter", "process_time", "thread_time"):
        monkeypatch.setattr(time, clock, lambda: next(hours))
    monkeypatch.setattr(sys, "settrace", lambda _: pytest.fail("A debugger would be disturbed."))
    found = [pp.equilibria(model) for model in (exact, partial, too_large)]
    monkeypatch.undo()

    assert [repr(table) for table in found] == usual
    assert [table.complete for table in found] == [True, False, False]
    assert len(found[1]) == 2


@pytest.mark.parametrize(
    "model",
    [
        pp.Flow({"x": "1 - x + 0.1x^1000/(1 + x^1000)"}),
        pp.Flow({"x": "1 - x + 7x^20/(2^20 + x^20)"}),
        slow(pp.Flow({"x": "3/(1 + y^19) - x", "y": "2.5/(1 + x^18) - y"})),
        slow(pp.Flow({"x": "(1 + x + y + z)^40 - 2", "y": "x y - z", "z": "x - y^2"})),
        slow(saturating_chain(8, crowding=0.05123456789012345)),
    ],
    ids=["steep switch", "root near 8", "two steep switches", "a high power", "eight levels"],
)
def test_what_is_too_large_for_algebra_is_searched_for(model):
    found = pp.equilibria(model, feasible_only=True)
    assert len(found) > 0
    assert "numerical search" in found.notes[0]
    assert_stands_still(model, found)


@pytest.mark.parametrize(
    "equations",
    [
        ["1 - x + a x^1000/(1 + x^1000)"],
        ["exp(-0.3141592653589793x) + exp(-0.2718281828459045x) - a"],
        ["exp(a x) + exp(y) - x y - 5", "exp(x y) - x - y"],
        ["sqrt(x + a) + sqrt(y + 2) - x y", "x^(1/3) - sqrt(x + y) + 1"],
    ],
    ids=str,
)
def test_what_would_take_minutes_in_symbols_gets_advice(equations):
    with pytest.raises(pp.ModelError, match="with_params"):
        pp.equilibria(in_symbols(*equations, letters="a"))


@pytest.mark.parametrize(
    ("model", "count"),
    [
        (in_symbols("x exp(a(1 - x/b))", letters="ab", model=pp.Map), 2),
        (in_symbols("a x/(1 + x)^b", letters="ab", model=pp.Map), 2),
        (in_symbols("x(1 - (x/a)^0.123456789)", letters="ab"), 2),
        (in_symbols("x ln(a/x) - x y", "y(x - b)", letters="ab"), 2),
        (in_symbols("x(1 - x/a) - y(1 - exp(-x))", "y(1 - exp(-x) - b)", letters="ab"), 3),
        (in_symbols("x(1 - x/a) - x sqrt(y)", "x sqrt(y) - b y", letters="ab"), 3),
        (in_symbols("a x - x^0.8 y", "x^0.8 y - b y", letters="ab"), 2),
        (in_symbols("b - tanh(x)", letters="ab"), 1),
        (in_symbols("b - sin(x)", letters="ab"), 2),
        (in_symbols("a - x exp(x)", letters="ab"), 1),
        (in_symbols("x(a + sqrt(x))", letters="ab"), 1),  # no root is negative
    ],
    ids=lambda value: str(getattr(value, "formulas", value)),
)
def test_exponentials_and_roots_are_undone_in_symbols(model, count):
    found = pp.equilibria(model)
    assert len(found) == count
    assert_stands_still(model, found, {"a": 3, "b": 0.4})


@pytest.mark.parametrize("seed", [0, 1, 2, *map(slow, range(3, 30))])
def test_two_conics_meet_where_their_resultant_says(seed):
    x, y = sp.symbols("x y")
    weights = np.random.default_rng(seed).integers(1, 9, (2, 6)) * [1, 1, -1, 1, -1, -1]
    f, g = (sp.Matrix(row).dot([x**2, y**2, x * y, x, y, 1]) for row in weights.tolist())
    roots = np.roots(np.array(sp.Poly(sp.resultant(f, g, y)).all_coeffs(), dtype=float))
    model = pp.Flow({"x": f, "y": g}, signed=True)
    found = pp.equilibria(model)
    assert found.complete
    assert sorted(e.point["x"] for e in found) == pytest.approx(sorted(roots[roots.imag == 0].real))
    assert_stands_still(model, found)


@pytest.mark.parametrize("steepness", [3, slow(4)])
def test_a_toggle_switch_has_two_sinks_and_a_saddle_between(steepness):
    model = pp.Flow({"x": f"3/(1 + y^{steepness}) - x", "y": f"2.5/(1 + x^{steepness}) - y"})
    found = pp.equilibria(model, feasible_only=True)
    assert found.complete
    assert [e.kind for e in found] == ["sink", "saddle", "sink"]
    assert_stands_still(model, found)


@pytest.mark.parametrize("seed", [0, 1, *map(slow, range(2, 60))])
def test_quick_factoring_gives_what_sympy_does(seed):
    random = np.random.default_rng(seed)
    letters = sp.symbols("a:f", positive=True)

    def some_sum():
        terms = (sp.Mul(*random.choice(letters, 2, replace=False)) for _ in range(3))
        return sum(int(random.integers(-4, 5)) * term for term in terms) + letters[seed % 6]

    a, b, c, d, *_ = letters
    for formula in (
        some_sum() / some_sum(),
        sp.expand((2 * a - 4 * b) * (c - d)) / some_sum() ** 2,
    ):
        assert factored(formula, factor) == factored(formula)


@pytest.mark.slow
@pytest.mark.parametrize("size", [4, 5])
def test_competition_in_symbols_lists_what_it_can_and_says_so(size):
    everyone = range(size)
    losses = [" + ".join(f"a{i}{j}*x{j}" for j in everyone) for i in everyone]
    names = [f"r{i}" for i in everyone] + [f"a{i}{j}" for i in everyone for j in everyone]
    values = dict(zip(names, np.random.default_rng(0).uniform(1, 2, len(names)), strict=True))
    model = pp.Flow({f"x{i}": f"x{i}*(r{i} - ({losses[i]}))" for i in everyone}, values).symbolic()
    found = pp.equilibria(model)
    assert len(found) >= 1 + size + math.comb(size, 2)
    assert found.complete == (len(found) == 2**size)
    assert found.complete or "There may be others" in repr(found)
    assert_stands_still(model, found, values)


@pytest.mark.parametrize("power", [0.1 + 0.2, slow(1 / 3), slow(0.97), slow(7.5), slow(50)])
def test_long_numbers_in_and_under_a_power(power):
    K = 17.123456789012345
    flow = pp.Flow({"x": "x(1 - (y/3000)^n)", "y": "y((x/K)^n - 1)"}, {"n": power, "K": K})
    together = pp.equilibria(flow, feasible_only=True)[-1]
    assert together.point == pytest.approx({"x": K, "y": 3000})
    assert together.eigenvalues == pytest.approx((power * 1j, -power * 1j))
    x = 12.345678901234567
    slope = pp.jacobian(flow, at={"x": x, "y": 0.1 + 0.7})[1, 1]
    assert float(slope) == pytest.approx((x / K) ** power - 1)
    # By hand, it is a multiple of (x/K)^n/n - ln x, and the same in y.
    slope = pp.conserved_quantity(flow).diff(flow.variables[0])
    ratio = slope.subs("x", 20.0) / slope.subs("x", x)
    by_hand = ((20 / K) ** power - 1) / 20 / (((x / K) ** power - 1) / x)
    assert float(ratio) == pytest.approx(by_hand)
