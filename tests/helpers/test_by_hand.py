"""The plain core, against independently computed values and against the library."""

import ast
import inspect
import re

import numpy as np
import pytest
import sympy as sp
from scipy.stats import ks_2samp

import predprey_helpers as pp
from predprey_helpers import by_hand

FLOWS = [
    "lions_and_tuna",
    "deer_and_wolves",
    "limited_food",
    "omnivore",
    "rosenzweig_macarthur",
    "three_level_chain",
]
MAPS = ["lions_and_tuna_map", "ants_and_aardvarks", "logistic_map"]


def plain(model):
    """A model as the core takes it: formulas, and symbols with no assumptions."""
    species = sp.symbols(list(model.species))
    renamed = {model.symbols[symbol.name]: symbol for symbol in species}
    return [model.equations[name].subs(renamed) for name in model.species], species


def function_of(formulas, species):
    listed = sp.lambdify([species], formulas)
    return lambda state: np.array(listed(state))


def start_of(model):
    return dict(zip(model.species, [0.6, 0.5, 0.4], strict=False))


def table_of(run):
    return np.column_stack([run[name] for name in run.model.species])


def growth(t, state, a=0.5, b=0.01, c=0.5, d=0.01):
    return np.array([a - b * state[1], d * state[0] - c])


@pytest.mark.parametrize("name", MAPS)
def test_a_map_has_the_librarys_iterates(name):
    model = getattr(pp.models, name)()
    start = start_of(model)
    states = by_hand.iterate(function_of(*plain(model)), [*start.values()], steps=8)
    assert states == pytest.approx(table_of(pp.simulate(model, start, until=8)), rel=1e-10)


@pytest.mark.parametrize("method", ["euler", "heun", "rk4"])
def test_fixed_steps_are_the_librarys_even_with_time_in_the_equation(method):
    model = pp.Flow({"x": "x(1 + sin(t) - y)", "y": "y(x - 1)"})

    def slopes(t, state):
        return state * [1 + np.sin(t) - state[1], state[0] - 1]

    states = by_hand.take_steps(getattr(by_hand, method), slopes, [2, 1], h=0.1, steps=30)
    run = pp.simulate(model, {"x": 2, "y": 1}, until=3, method=method, step=0.1)
    assert states == pytest.approx(table_of(run), rel=1e-10)
    assert getattr(pp.steppers, method) is getattr(by_hand, method)


@pytest.mark.parametrize("name", FLOWS)
def test_an_accurate_run_is_the_librarys(name):
    model = getattr(pp.models, name)()
    start = start_of(model)
    rates, species = plain(model)
    per_capita = function_of(
        [sp.cancel(r / s) for r, s in zip(rates, species, strict=True)], species
    )
    times = np.linspace(0, 20, 11)
    states = by_hand.solve(lambda t, state: per_capita(state), [*start.values()], times)
    assert states == pytest.approx(table_of(pp.simulate(model, start, times=times)), rel=1e-5)


def test_an_accurate_run_meets_detest_problem_b1():
    end = by_hand.solve(lambda t, s: growth(t, s, 2, 2, 1, 1), [1, 3], [0, 20])[-1]
    assert end == pytest.approx([0.6761876008576667, 0.1860816099640036], rel=1e-7)


def test_a_tiny_population_keeps_its_digits():
    assert by_hand.solve(lambda t, x: [-1], [1], [0, 300])[-1, 0] / np.exp(-300) == pytest.approx(1)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_run_that_blows_up_is_an_error_and_not_a_short_table():
    with pytest.raises(RuntimeError):
        by_hand.solve(lambda t, x: x, [1], [0, 0.5, 2])


@pytest.mark.parametrize(("start", "expected"), [((100, 80), 13.497109), ((100, 2), 18.341958)])
def test_the_period(start, expected):
    times = np.linspace(0, 80, 8001)
    found = by_hand.period(times, by_hand.solve(growth, start, times)[:, 0])
    assert found == pytest.approx(expected, rel=1e-5)
    lions = pp.models.lions_and_tuna()
    assert found == pytest.approx(pp.period(lions, dict(zip("xy", start, strict=True))), rel=1e-5)


@pytest.mark.parametrize("name", FLOWS + MAPS)
def test_equilibria_jacobians_and_kinds_are_the_librarys(name):
    model = getattr(pp.models, name)()
    formulas, species = plain(model)
    discrete = name in MAPS
    points = (by_hand.fixed_points if discrete else by_hand.equilibria)(formulas, species)
    ours = {tuple(round(float(point[s]), 8) for s in species): point for point in points}
    theirs = {tuple(round(float(v), 8) for v in e.point.values()): e for e in pp.equilibria(model)}
    assert ours.keys() == theirs.keys()
    for place, point in ours.items():
        exact = np.array(by_hand.jacobian(formulas, species).subs(point), dtype=float)
        library = np.array(pp.jacobian(model, at=theirs[place].point), dtype=float)
        assert exact == pytest.approx(library)
        differences = by_hand.numerical_jacobian(function_of(formulas, species), place)
        assert differences == pytest.approx(exact, abs=1e-6)
        # Only the library can prove a center.
        kind = theirs[place].kind.replace("center", "non-hyperbolic")
        assert by_hand.classify(by_hand.eigenvalues(exact), discrete) == kind


@pytest.mark.parametrize(
    ("values", "as_flow", "as_map"),
    [
        ([-0.5, -0.1], "sink", "sink"),
        ([-2, -3], "sink", "source"),
        ([0.5, 2], "source", "saddle"),
        ([0.5 + 0.5j, 0.5 - 0.5j], "spiral source", "spiral sink"),
        ([-1 + 1j, -1 - 1j, 0.5], "saddle", "saddle"),
        ([1j, -1j], "non-hyperbolic", "non-hyperbolic"),
        ([-1, -0.5], "sink", "non-hyperbolic"),
    ],
)
def test_flows_go_by_real_part_and_maps_by_modulus(values, as_flow, as_map):
    assert (by_hand.classify(values), by_hand.classify(values, discrete=True)) == (as_flow, as_map)


def test_the_conserved_quantity_is_a_multiple_of_the_librarys():
    model = pp.models.rabbits_and_foxes()
    rates, (x, y) = plain(model)
    ours = by_hand.conserved_quantity(rates, [x, y])
    theirs = pp.conserved_quantity(model).subs({model.symbols["x"]: x, model.symbols["y"]: y})
    (ratio,) = {sp.cancel(ours.diff(s) / theirs.diff(s)) for s in (x, y)}
    assert ratio.is_number and ratio != 0
    assert by_hand.rate_of_change(ours, rates, [x, y]) == 0
    assert by_hand.rate_of_change(x + y, rates, [x, y]) != 0


def test_crowded_prey_have_no_conserved_quantity():
    assert by_hand.conserved_quantity(*plain(pp.models.limited_food())) is None


def test_chance_runs_are_spread_like_the_librarys_and_have_the_true_mean():
    rng = np.random.default_rng(0)
    ends = [
        by_hand.gillespie(lambda n: [0.5 * n[0], n[0]], [[1], [-1]], [10], 1, rng)[1][-1, 0]
        for _ in range(500)
    ]
    events = [pp.Process("births", "0.5x", {"x": 1}), pp.Process("deaths", "x", {"x": -1})]
    library = pp.gillespie(pp.WordModel(events), {"x": 10}, times=[1], runs=500, seed=0)
    assert ks_2samp(ends, library["x"][:, -1], method="asymp").pvalue > 0.01
    assert np.mean(ends) == pytest.approx(10 * np.exp(-0.5), abs=4 * np.std(ends) / 500**0.5)


def test_the_fit_to_the_pelts_is_the_librarys():
    pelts = pp.datasets.pelts_1900_1920()
    counts = np.column_stack([pelts["hare"], pelts["lynx"]])
    found, start, squares = by_hand.fit(growth, pelts.t, counts, [0.5, 0.02, 1, 0.02])
    assert found == pytest.approx([0.540159, 0.027165, 0.796386, 0.023695], rel=1e-4)
    assert start == pytest.approx([34.6024, 5.84451], rel=1e-4)
    library = pp.fit(pp.models.lynx_and_hare(), pelts, observe={"x": "hare", "y": "lynx"})
    assert squares == pytest.approx(library.sum_of_squares, rel=1e-5)


def test_the_phase_plane_puts_nullclines_arrows_and_orbits_where_they_belong():
    orbit = np.array([[60.0, 70.0], [55.0, 75.0]])
    ax = by_hand.phase_plane(lambda t, s: s * growth(t, s, c=0.3), (1, 100), (1, 100), [orbit])
    prey, predators, arrows = ax.collections
    assert prey.get_paths()[0].vertices[:, 1] == pytest.approx(50)
    assert predators.get_paths()[0].vertices[:, 0] == pytest.approx(30)
    assert np.array_equal(arrows.U > 0, arrows.Y < 50)
    assert np.array_equal(arrows.V > 0, arrows.X > 30)
    assert np.array_equal(ax.lines[0].get_xydata(), orbit)


def test_a_map_may_change_its_state_in_place():
    def double(state):
        state[0] *= 2
        return state

    assert by_hand.iterate(double, [3], steps=2)[:, 0].tolist() == [3, 6, 12]


def test_the_phase_plane_takes_a_flow_that_knows_only_one_state_at_a_time():
    turn = np.array([[0, -1], [1, 0]])
    *_, arrows = by_hand.phase_plane(lambda t, s: turn @ s, (-1, 1), (-1, 1)).collections
    assert np.allclose(arrows.U * arrows.X + arrows.V * arrows.Y, 0)


def test_the_core_imports_only_the_four_libraries():
    nodes = list(ast.walk(ast.parse(inspect.getsource(by_hand))))
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += ["." * n.level + (n.module or "") for n in nodes if isinstance(n, ast.ImportFrom)]
    libraries = {"collections", "matplotlib", "numpy", "scipy", "sympy"}
    assert {name.split(".")[0] for name in names} == libraries


MATHEMATICS = [
    name
    for name in pp.__all__
    if inspect.isfunction(getattr(pp, name))
    and getattr(pp, name).__module__.startswith("predprey_helpers")
]


@pytest.mark.parametrize("name", MATHEMATICS)
def test_each_function_names_its_plain_counterpart_and_what_it_adds(name):
    paragraph = " ".join(getattr(pp, name).__doc__.partition("By hand:")[2].split())
    assert " adds " in paragraph
    assert all(hasattr(by_hand, plain) for plain in re.findall(r"by_hand\.(\w+)", paragraph))
