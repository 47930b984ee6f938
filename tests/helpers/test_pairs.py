"""What one helper returns, the next one takes.

Each table sets what is returned against what takes it. The right result is that of the same call
on plain floats and strings, which are worked out here without the helpers.
"""

import math
import re
from functools import cache
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pytest
import sympy as sp
from matplotlib.axes import Axes
from scipy.optimize import brentq

import predprey_helpers as pp
from predprey_helpers.exercises import Points

pytestmark = pytest.mark.filterwarnings("ignore::predprey_helpers.SimulationWarning")

x, y, K = sp.symbols("x y K")
FLOW = pp.Flow({"x": "x(1 - x/K - y)", "y": "y(x - 0.5)"}, {"K": 2})
CYCLE = pp.Flow({"x": "x(K - y)", "y": "y(x - 2)"}, {"K": 2})
MAP = pp.Map({"x": "x + 0.1x(1 - x/K - y)", "y": "y + 0.1y(x - 0.5)"}, {"K": 2})
LINE = pp.Map({"x": "K x/(1 + x)"}, {"K": 2})
CHAIN = pp.Map({"x": "0.9x", "y": "0.8y", "z": "0.7z"})
WORDS = pp.WordModel(
    [pp.Process("births", "K", {"x": 1}), pp.Process("meals", "x", {"x": -1, "y": 1})], {"K": 2}
)
START = {"x": 1, "y": 1}
WINDOW = {"xlim": (0, 4), "ylim": (0, 4)}
COUNTS = pp.Counts(range(5), {"x": [1, 1.1, 1.2, 1.2, 1.3], "y": [1, 1.1, 1.1, 1.2, 1.3]})
GROWTH = pp.Map({"x": "K x", "y": "K y"}, {"K": 1})
SLOW_TAKERS = {"explore", "live", "bounds", "predict", "period", "lyapunov_exponent", "level_sets"}


def table(returned, takers, quick_form, quick_taker):
    """Every pair. One row and one column are quick, so that each form and taker has a turn."""
    pairs = []
    for form, taker in product(returned, takers):
        is_quick = taker == quick_taker or (form == quick_form and taker not in SLOW_TAKERS)
        pairs.append(pytest.param(form, taker, marks=() if is_quick else pytest.mark.slow))
    return pairs


def contents(result):
    """The numbers and the words in a result."""
    if isinstance(result, Axes):
        words = [result.get_xlabel(), result.get_ylabel()]
        parts = [result.get_xlim(), result.get_ylim()]
        parts += [line.get_xydata() for line in result.lines]
        parts += [getattr(drawn, "levels", []) for drawn in result.collections]
        plt.close(result.figure)
    elif hasattr(result, "sliders"):
        assert not result.failed, result.message
        words = [control.description for control in result.sliders.values()]
        parts = [(control.min, control.value, control.max) for control in result.sliders.values()]
        parts += [result.run.values] if hasattr(result, "run") else []
    elif isinstance(result, pp.Trajectory | pp.Ensemble):
        words = []
        parts = [result.t, result.values]
    elif isinstance(result, pp.Fit):
        words = [*result.standard_errors, *result.observe.values()]
        parts = [*result.params.values(), *result.start.values()]
    elif hasattr(result, "parameter"):
        words = [result.parameter]
        parts = [bifurcation.value for bifurcation in result]
    else:
        words = []
        parts = [result]
    return words, np.concatenate([np.array(part, dtype=float).ravel() for part in parts])


def assert_same(result, expected):
    words, numbers = contents(result)
    expected_words, expected_numbers = contents(expected)
    assert words == expected_words
    assert all(type(word) is str for word in words)
    assert numbers == pytest.approx(expected_numbers, rel=1e-5, abs=1e-7, nan_ok=True)


def refusal(call, *arguments, **options):
    with pytest.raises(pp.ModelError) as caught:
        call(*arguments, **options)
    return str(caught.value)


@cache
def run():
    return pp.simulate(FLOW, START, until=2)


@cache
def fitted():
    return pp.fit(GROWTH, COUNTS)


@cache
def rest(rate):
    """The last equilibrium of a flow in which x has this rate, and y follows x."""
    return pp.equilibria(pp.Flow({"x": rate, "y": "x - y"}))[-1]


@cache
def fold():
    """At h = 1/4, where x = y = 1/2."""
    harvested = pp.Flow({"x": "x(1 - x) - h", "y": "x - y"}, {"h": 0.1})
    return pp.bifurcations(harvested, "h", (0.1, 0.3))[0]


# Points

CUBIC = brentq(lambda v: 1 - v - v**3, 0, 1, xtol=1e-15)
OMEGA = brentq(lambda v: math.exp(-v) - v, 0, 1, xtol=1e-15)
NESTED = math.sqrt(2 + math.sqrt(3))
CARDANO = max(sp.solve(x**3 - 3 * x + 1), key=lambda root: complex(root).real)  # written with i

# Each is a way to get a point, and the value that both its species have.
POINTS = {
    "equilibrium with CRootOf": (lambda: rest("1 - x - x^3"), CUBIC),
    "its point": (lambda: rest("1 - x - x^3").point, CUBIC),
    "its exact point": (lambda: rest("1 - x - x^3").exact, CUBIC),
    "equilibrium with a fraction": (lambda: rest("2 - 3x"), 2 / 3),
    "exact fractions": (lambda: rest("2 - 3x").exact, 2 / 3),
    "equilibrium with radicals": (lambda: rest("4x^2 - x^4 - 1"), NESTED),
    "exact radicals": (lambda: rest("4x^2 - x^4 - 1").exact, NESTED),
    "equilibrium from a search": (lambda: rest("exp(-x) - x"), OMEGA),
    "its long floats": (lambda: rest("exp(-x) - x").exact, OMEGA),
    "bifurcation": (fold, 0.5),
    "bifurcation's point": (lambda: fold().point, 0.5),
    "final": (lambda: pp.simulate(GROWTH.with_params(K=1.1), START, 2).final, 1.21),
    "final of one of many": (
        lambda: pp.simulate_many(GROWTH, START, 2, params={K: 1.1}).final,
        1.21,
    ),
    "fit's start": (lambda: pp.fit(GROWTH, COUNTS, fit_start=False).start, 1),
    "sp.solve's LambertW": (lambda: {x: sp.LambertW(1), y: sp.LambertW(1)}, OMEGA),
    "complex radicals": (lambda: {x: CARDANO, y: CARDANO}, 2 * math.cos(2 * math.pi / 9)),
    "NumPy scalars": (lambda: {"x": np.float32(0.75), "y": np.array(0.75)}, 0.75),
}
TAKES_POINTS = {
    "simulate_many": lambda points: pp.simulate_many(FLOW, points, 1),
    "phase_portrait": lambda points: pp.phase_portrait(FLOW, points, 1, field=False),
    "level_sets": lambda points: pp.level_sets(CYCLE, points, quantity="x + y", **WINDOW),
    "bifurcation_diagram": lambda points: pp.bifurcation_diagram(
        MAP, "K", [1, 2], points, 20, branches=False
    ),
}
TAKES_A_POINT = TAKES_POINTS | {
    "simulate": lambda point: pp.simulate(FLOW, point, 1),
    "simulate a map": lambda point: pp.simulate(MAP, point, 3),
    "jacobian": lambda point: pp.jacobian(FLOW, at=point),
    "period": lambda point: pp.period(CYCLE, point),
    "lyapunov_exponent": lambda point: pp.lyapunov_exponent(MAP, point, 20),
    "explore": lambda point: pp.explore(MAP, point, 3),
    "fit's start": lambda point: pp.fit(GROWTH, COUNTS, start=point, fit_start=False),
    "fit's fixed": lambda point: pp.fit(GROWTH, COUNTS, fixed=point),
}


@pytest.mark.parametrize(
    ("form", "taker"), table(POINTS, TAKES_A_POINT, "equilibrium with CRootOf", "simulate")
)
def test_a_point(form, taker):
    get, value = POINTS[form]
    take = TAKES_A_POINT[taker]
    assert_same(take(get()), take({"x": value, "y": value}))


TWO_RESTS = pp.Flow({"x": "(x - 1)(3 - x)", "y": "x - y"})
TWO_FOLDS = pp.Flow({"x": "h - x^3/3 + 2x^2 - 3x", "y": "x - y"}, {"h": 1}, signed=True)
SEVERAL = {
    "equilibria": lambda: pp.equilibria(TWO_RESTS),
    "a list of them": lambda: list(pp.equilibria(TWO_RESTS)),
    "a mixed tuple": lambda: (pp.equilibria(TWO_RESTS)[0], {x: 3, y: sp.Integer(3)}),
    "bifurcations": lambda: pp.bifurcations(TWO_FOLDS, "h", (-0.5, 1.5))[::-1],
    "final of many": lambda: pp.simulate_many(GROWTH, {"x": [1, 3], "y": [1, 3]}, 1).final,
}


@pytest.mark.parametrize(
    ("form", "taker"), table(SEVERAL, TAKES_POINTS, "equilibria", "simulate_many")
)
def test_several_points(form, taker):
    take = TAKES_POINTS[taker]
    plain = [{"x": 1, "y": 1}, {"x": 3, "y": 3}]
    if taker == "simulate_many":
        plain = {"x": [1, 3], "y": [1, 3]}
    assert_same(take(SEVERAL[form]()), take(plain))


def test_an_equilibrium_starts_a_cobweb_and_chance_events():
    assert_same(pp.cobweb(LINE, pp.equilibria(LINE)[-1], 3), pp.cobweb(LINE, 1, 3))
    whole = pp.equilibria(TWO_RESTS)[-1]
    expected = pp.gillespie(WORDS, {"x": 3, "y": 3}, 2, seed=1)
    for start in (whole, whole.exact):
        assert_same(pp.gillespie(WORDS, start, 2, seed=1), expected)


@pytest.mark.parametrize("form", ["equilibrium with CRootOf", "its point", "its exact point"])
def test_a_point_answers_an_exercise(form):
    point = POINTS[form][0]()
    assert Points([(CUBIC, CUBIC)], names=("x", "y")).check([point]).passed
    assert not Points([(OMEGA, OMEGA)], names=("x", "y")).check([point]).passed


def test_equilibria_answer_an_exercise():
    found = pp.equilibria(pp.models.ants_and_aardvarks())
    assert pp.check("ants-fixed-points", found).passed
    assert not pp.check("ants-fixed-points", found[:2]).passed


# Names

NAMES = {
    "the model's own": lambda name: FLOW.symbols.get(name, sp.Symbol(name)),
    "a learner's": sp.Symbol,
    "a real one": lambda name: sp.Symbol(name, real=True),
}
# Each is given n, which turns a name into one of its forms.
TAKES_A_NAME = {
    "with_params": lambda n: FLOW.with_params({n("K"): 3}).params["K"],
    "simulate_many": lambda n: pp.simulate_many(MAP, START, 2, params={n("K"): [1, 2]}),
    "bifurcations": lambda n: pp.bifurcations(LINE, n("K"), (0.5, 2)),
    "bifurcation_diagram": lambda n: pp.bifurcation_diagram(
        MAP, n("K"), [1, 2], START, 20, species=n("y"), branches=False
    ),
    "phase_portrait": lambda n: pp.phase_portrait(FLOW, species=(n("y"), n("x")), field=False),
    "orbit": lambda n: pp.orbit(run(), species=[n("y"), n("x")]),
    "orbit_3d": lambda n: pp.orbit_3d(
        pp.simulate(CHAIN, START | {"z": 1}, 2), species=[n("z"), n("y"), n("x")]
    ),
    "time_series": lambda n: pp.time_series(run(), species=n("y")),
    "time_series of a list": lambda n: pp.time_series(COUNTS, species=[n("y")]),
    "explore": lambda n: (
        pp.explore(
            MAP, START, 3, {n("K"): (1, 3)}, labels={n("K"): "room"}, species=(n("y"), n("x"))
        )
        .sliders[n("K")]
        .max
    ),
    "live": lambda n: pp.live(
        lambda ax, K: None, {n("K"): (1, 3)}, initial={n("K"): 1.5}, labels={n("K"): "room"}
    ),
    "observe": lambda n: pp.fit(GROWTH, COUNTS, {n("x"): n("y"), n("y"): n("x")}),
    "bounds": lambda n: pp.fit(GROWTH, COUNTS, bounds={n("K"): (0.5, 1.01)}),
    "fixed": lambda n: pp.fit(GROWTH, COUNTS, fixed=n("K")),
    "fixed values": lambda n: pp.fit(GROWTH, COUNTS, fixed={n("K"): 1.1, n("x"): 1}),
    "Counts": lambda n: pp.Counts([0, 1], {n("x"): [1, 2]})["x"],
    "counts[]": lambda n: COUNTS[n("y")],
    "run[]": lambda n: run()[n("y")],
    "final[]": lambda n: run().final[n("y")],
    "extinctions[]": lambda n: pp.simulate(MAP, START, 2, extinct_below=5).extinctions[n("x")],
    "runs[]": lambda n: pp.simulate_many(MAP, START, 2)[n("y")],
    "runs.final[]": lambda n: pp.simulate_many(MAP, START, 2).final[n("y")],
    "runs.params[]": lambda n: pp.simulate_many(MAP, START, 2, params={"K": 3}).params[n("K")],
    "point[]": lambda n: rest("2 - 3x").point[n("y")],
    "exact[]": lambda n: rest("2 - 3x").exact[n("y")],
    "bifurcation's point[]": lambda n: fold().point[n("y")],
    "fit.params[]": lambda n: fitted().params[n("K")],
    "fit.start[]": lambda n: fitted().start[n("y")],
    "fit.residuals[]": lambda n: fitted().residuals[n("y")],
    "fit.standard_errors[]": lambda n: fitted().standard_errors[n("K")],
}


@pytest.mark.parametrize(("form", "taker"), table(NAMES, TAKES_A_NAME, "the model's own", "run[]"))
def test_a_name(form, taker):
    take = TAKES_A_NAME[taker]
    assert_same(take(NAMES[form]), take(str))


# Numbers

NUMBERS = {
    "complex radicals": (lambda: CARDANO, 2 * math.cos(2 * math.pi / 9)),
    "Rational": (lambda: sp.Rational(2, 3), 2 / 3),
    "nested radicals": (lambda: sp.sqrt(2 + sp.sqrt(3)), NESTED),
    "CRootOf": (lambda: rest("1 - x - x^3").exact["x"], CUBIC),
    "LambertW": (lambda: sp.LambertW(1), OMEGA),
    "Float": (lambda: sp.Float("0.75", 40), 0.75),
    "float32": (lambda: np.float32(0.75), 0.75),
    "an exact period": (lambda: 2 * sp.pi / sp.sqrt(11), 2 * math.pi / math.sqrt(11)),
    "a bifurcation's value": (lambda: fold().value, 0.25),
}
TAKES_A_NUMBER = {
    "with_params": lambda v: pp.simulate(MAP.with_params(K=v), START, 2),
    "function": lambda v: FLOW.function(K=v)(0, [1, 1]),
    "until": lambda v: pp.simulate(FLOW, START, v),
    "times": lambda v: pp.simulate(FLOW, START, times=[0, v]),
    "step": lambda v: pp.simulate(FLOW, START, 1, method="rk4", step=v / 7),
    "extinct_below": lambda v: pp.simulate(CHAIN, START | {"z": 1}, 9, extinct_below=v / 3),
    "before": lambda v: pp.simulate(MAP, START, 3).before(v),
    "simulate_many": lambda v: pp.simulate_many(FLOW, {"x": [v, 1], "y": v}, v, params={"K": v}),
    "gillespie": lambda v: pp.gillespie(WORDS, START, v, seed=1),
    "bifurcations": lambda v: pp.bifurcations(LINE, "K", (v / 2, 5 * v)),
    "lyapunov_exponent": lambda v: pp.lyapunov_exponent(FLOW, START, 3 * v, transient=v),
    "bifurcation_diagram": lambda v: pp.bifurcation_diagram(
        FLOW, "K", [v, 2 * v], START, 2 * v, transient=v, branches=False
    ),
    "phase_portrait": lambda v: pp.phase_portrait(FLOW, START, v, xlim=(0, v), field=False),
    "cobweb": lambda v: pp.cobweb(LINE, v, 3, xlim=(0, 2 * v)),
    "explore": lambda v: pp.explore(FLOW, START, v, {"K": (v, 3)}, ylim=(0, v)),
    "live": lambda v: pp.live(lambda ax, K: None, {"K": (0, 2 * v, v / 4)}, initial={"K": v}),
    "trace_determinant": lambda v: pp.trace_determinant("flow", sp.Matrix([[v, 1], [-1, 0]])),
    "bounds": lambda v: pp.fit(GROWTH, COUNTS, bounds={"K": (v / 9, v / 2)}),
    "fixed": lambda v: pp.fit(GROWTH, COUNTS, fixed={"K": v, "x": v}),
    "predict": lambda v: pp.fit(pp.Flow({"x": "K"}, {"K": 1}), COUNTS).predict([v, 3]),
    "between": lambda v: COUNTS.between(v, 5 * v).t,
}


@pytest.mark.parametrize(
    ("form", "taker"), table(NUMBERS, TAKES_A_NUMBER, "complex radicals", "until")
)
def test_a_number(form, taker):
    get, value = NUMBERS[form]
    take = TAKES_A_NUMBER[taker]
    assert_same(take(get()), take(value))


TAKES_A_WHOLE_NUMBER = {
    "steps": lambda n: pp.simulate(MAP, START, n),
    "gillespie": lambda n: pp.gillespie(WORDS, {"x": n, "y": n}, n, runs=n, seed=n),
    "slider": lambda n: range(pp.live(lambda ax, K: None, {"K": (0, 4 * n, n)}).sliders["K"].value),
}


@pytest.mark.parametrize("taker", TAKES_A_WHOLE_NUMBER)
@pytest.mark.parametrize("kind", [sp.Integer, np.int64])
def test_a_whole_number(kind, taker):
    take = TAKES_A_WHOLE_NUMBER[taker]
    assert_same(take(kind(3)), take(3))


def test_sympys_infinity_is_no_bound():
    assert_same(pp.fit(GROWTH, COUNTS, bounds={"K": (-sp.oo, sp.oo)}), fitted())


# Parameters, quantities and matrices


def test_a_fit_gives_its_parameters_to_a_model():
    params = fitted().params
    assert GROWTH.with_params(**params) == GROWTH.with_params(params) == fitted().model
    assert GROWTH.with_params(params, K=3).params["K"] == 3


def test_a_conserved_quantity_has_level_sets():
    expected = pp.level_sets(CYCLE, START, quantity="2ln(x) + 2ln(y) - x - y", **WINDOW)
    (level,) = expected.collections[0].levels
    for model in (CYCLE, CYCLE.symbolic()):
        ax = pp.level_sets(CYCLE, START, quantity=pp.conserved_quantity(model), **WINDOW)
        assert abs(ax.collections[0].levels) == pytest.approx([abs(level)])


@pytest.mark.parametrize("form", ["equilibrium with CRootOf", "exact radicals", "bifurcation"])
def test_a_jacobian_is_a_matrix_of_numbers(form):
    get, v = POINTS[form]
    matrix = pp.jacobian(CYCLE, at=get())
    marked = pp.trace_determinant("flow", matrix).lines[-1].get_xydata()
    assert marked[0] == pytest.approx([0, 4 * v - 4], abs=1e-7)
    step = pp.simulate(pp.models.linear_map(matrix), {"p": 1, "q": 0}, 1)
    assert step.final == pytest.approx({"p": 2 - v, "q": v})


def test_a_jacobian_shows_decimals_in_place_of_long_fractions():
    model = pp.Flow({"x": "1 - x - x^3"})
    (equilibrium,) = pp.equilibria(model)
    for at in (equilibrium, equilibrium.point, equilibrium.exact):
        assert re.fullmatch(r"-2\.3967\d+", str(pp.jacobian(model, at=at)[0]))
    assert pp.jacobian(pp.Flow({"x": "x^2/2 - x"}), at={"x": 0.9999999999999997})[0].is_Float
    assert pp.jacobian(model, at={"x": 0.7})[0] == sp.Rational(-247, 100)
    assert pp.jacobian(model, at={"x": sp.sqrt(2) + 1})[0].equals(-10 - 6 * sp.sqrt(2))


# Pairs that make no sense


@pytest.mark.parametrize("part", ["whole", "point"])
@pytest.mark.parametrize(
    "taker", [name for name in TAKES_A_POINT if name != "jacobian"] + ["gillespie"]
)
def test_an_equilibrium_in_symbols_needs_numbers(taker, part):
    take = TAKES_A_POINT.get(taker, lambda point: pp.gillespie(WORDS, point, 1))
    in_symbols = pp.equilibria(pp.Flow({"x": "K - x", "y": "x - y"}, {"K": None}))[0]
    point = in_symbols if part == "whole" else in_symbols.point
    assert "model.with_params(K=...)" in refusal(take, point)


@pytest.mark.parametrize("take", [pp.models.linear_map, lambda J: pp.trace_determinant("map", J)])
def test_a_jacobian_in_symbols_needs_numbers(take):
    assert "at=" in refusal(take, pp.jacobian(CYCLE))
    assert "with_params(K=...)" in refusal(take, pp.jacobian(CYCLE.symbolic(), at=START))


@pytest.mark.parametrize("taker", TAKES_POINTS)
def test_an_equilibrium_that_is_not_feasible_can_be_left_out(taker):
    model = pp.Flow({"x": "1 - x^2", "y": "1 - y"})
    take = TAKES_POINTS[taker]
    assert "feasible_only=True" in refusal(take, pp.equilibria(model))
    assert_same(take(pp.equilibria(model, feasible_only=True)), take(START))


def test_a_whole_result_says_which_part_to_use():
    runs = pp.simulate_many(MAP, {"x": [1, 2], "y": 1}, 2)
    for several in (runs, runs.final):
        assert "list(runs)[0].final" in refusal(pp.simulate, MAP, several, 1)
        assert "list(runs)[0].final" in refusal(pp.jacobian, MAP, at=several)
    assert_same(
        pp.simulate(MAP, list(runs)[0].final, 1).values[:, 1],
        pp.simulate(MAP, START, 3).values[:, 3],
    )
    assert ".final" in refusal(pp.simulate_many, MAP, runs, 1)
    assert ".final" in refusal(pp.fit, GROWTH, COUNTS, start=run())
    assert ".final" in refusal(pp.cobweb, LINE, pp.simulate(LINE, {"x": 1}, 1))
    assert "[0]" in refusal(pp.cobweb, LINE, pp.equilibria(LINE))
    assert ".value" in refusal(FLOW.with_params, K=fold())
    assert '.point["x"]' in refusal(FLOW.with_params, K=rest("2 - 3x"))
    assert ".start" in refusal(pp.jacobian, GROWTH, at=fitted())
    assert ".params" in refusal(GROWTH.with_params, fitted())
    assert "no start" in refusal(pp.simulate_many, MAP, [], 1)


@pytest.mark.parametrize("times", [np.linspace(0, 4, 5), [0, 2, 4], range(5), (0, 4)], ids=repr)
def test_times_given_as_until_are_sent_to_times(times):
    for call, model in [(pp.simulate, FLOW), (pp.simulate_many, MAP), (pp.gillespie, WORDS)]:
        assert "times=" in refusal(call, model, START, times)
        assert call(model, START, times=times).t.tolist() == list(times)
    for call in (pp.explore, pp.phase_portrait, pp.lyapunov_exponent):
        message = refusal(call, FLOW, START, times)
        assert "until=50" in message
        assert "pp.simulate" in message
