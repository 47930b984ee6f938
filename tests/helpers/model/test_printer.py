"""Every route from a formula to a number agrees with SymPy's own value."""

import random

import mpmath
import numpy as np
import pytest
import sympy as sp

import predprey_helpers as pp
from predprey_helpers.analysis.linearization import derivatives
from predprey_helpers.model.compiled import array_function, scalar_function
from predprey_helpers.model.functions import FUNCTIONS

x, y, a, t = sp.symbols("x y a t")
SHAPES = [
    *("({} + {})", "({} - {})", "({}*{})", "({}/{})", "(-{})", "(-{}*{})", "({})^2", "({})^-3"),
    *("(1 + ({})^2)^({})", "(abs({}))^0.3", "0.9^({})", "(1 - exp({}))", "ln(1 + ({})^2)"),
    *("(tanh({}) - tanh({}))", "(3 - 3tanh({}))", "(a tanh({}) + a tanh({}))"),
    *("min({}, {})", "max({}, {}, {})", "({} if {} < {} else {})", "(1 - (1 + x/3)^({}))"),
    *("({} if {} <= {} < {} else {})", "({} if {} != {} else {})", "({} if {} == {} else {})"),
    *(f"{name}({{}})" for name in FUNCTIONS if name not in ("min", "max", "mod", "floor")),
]
LEAVES = ["x", "y", "a", "t", "2", "0.37", "1e20", "1e-9", "pi", "(2/3)"]
LEAVES += ["mod(t, 0.7)", "mod(-t, a)", "floor(3*t)", "mod(floor(t), 2)"]


def random_text(dice, depth):
    if depth == 0 or dice.random() < 0.15:
        return dice.choice(LEAVES)
    shape = dice.choice(SHAPES)
    return shape.format(*(random_text(dice, depth - 1) for _ in range(shape.count("{}"))))


def by_every_route(formula, point):
    state, params = np.array([point[x], point[y]]), {"a": point[a]}
    parts = (formula,), (x, y), t
    with np.errstate(all="ignore"), mpmath.workdps(30):
        columns = np.repeat(state[:, None], 3, axis=1)
        return [
            scalar_function(*parts, params)(point[t], state)[0],
            scalar_function(*parts, params, "odeint")(point[t], state)[0],
            array_function(*parts, params)(point[t], state)[0],
            *array_function(*parts, params)(np.full(3, point[t]), columns)[0],
            *array_function(*parts, {"a": [point[a]] * 3})(point[t], columns)[0],
            float(scalar_function(*parts, params, "mpmath")(point[t], state)[0]),
        ]


def sympy_value(formula, point, shift=0):
    """None unless every part that is needed is real and of a size that floats can hold."""
    exact = {symbol: sp.Float(value, 60) * (1 + shift) for symbol, value in point.items()}

    def value(part):
        if isinstance(part, sp.Piecewise):
            return value(next(v for v, test in part.args if value(test)))
        found = part.func(*map(value, part.args)) if part.args else exact.get(part, part)
        if isinstance(found, sp.Expr):
            found = found.evalf(60)
            large = 1e3 if part in arguments else 1e100
            if not (found.is_real and (found == 0 or 1e-100 < abs(found) < large)):
                raise ArithmeticError
        return found

    steep = formula.atoms(sp.exp, sp.sin, sp.cos, sp.tan, sp.cot)
    arguments = {f.args[0] for f in steep} | {p.exp for p in formula.atoms(sp.Pow)}
    try:
        return float(value(formula))
    except (ArithmeticError, TypeError, ValueError):
        return None


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_of_the_notation_and_its_derivative(name):
    function = FUNCTIONS[name]
    argument = "t" if function.time_only else "x"
    arguments = f"({argument}, a)" if function.takes_several else f"({argument})"
    spellings = [name, *function.aliases]
    if function.latex:
        spellings.append(f"\\{function.latex}")
    models = [pp.Flow({"x": spelling + arguments, "y": 0}, {"a": None}) for spelling in spellings]
    (formula,) = {model.formulas[0] for model in models}
    point = {x: 0.7, y: 1.0, a: 0.4, t: 1.3}
    for tried in (formula, derivatives((formula,), (x,))[0]):
        found = by_every_route(tried, point)
        assert found == pytest.approx([float(tried.subs(point))] * len(found))


@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 8))]
)
def test_random_formulas_and_their_derivatives(seed):
    dice, compared = random.Random(seed), 0
    for _ in range(25):
        text = random_text(dice, 3)
        try:
            (formula,) = pp.Flow({"x": text, "y": "0"}, {"a": None}, signed=True).formulas[:1]
        except pp.ModelError:
            continue  # it divides by zero, or holds a number past the limits
        point = {symbol: dice.uniform(0.1, 3) for symbol in (x, y, a, t)}
        for tried in (formula, derivatives((formula,), (x,))[0]):
            expected, beside = sympy_value(tried, point), sympy_value(tried, point, 1e-13)
            if None not in (expected, beside) and beside == pytest.approx(expected, rel=1e-9):
                found = by_every_route(tried, point)
                assert found == pytest.approx([expected] * len(found), rel=1e-6, abs=1e-13), text
                compared += 1
    assert compared > 25


@pytest.mark.parametrize(
    ("text", "slope"),
    [
        ("1 - exp(-x)", 1),
        ("y(1 - e^(-a x))", 6),
        ("y - y exp(-a x)", 6),
        ("2 - 2exp(-a x) exp(-y x)", 10),
        ("exp(x) - 1", 1),
        ("1 - 0.5^x", np.log(2)),
        ("1 - (1 + x/a)^(-a)", 1),
        ("1 - 1/(1 + x)", 1),
        ("sqrt(1 + x) - 1", 0.5),
        ("ln(1 + a x)", 3),
    ],
)
def test_nothing_cancels_near_zero(text, slope):
    formula = pp.Flow({"x": text, "y": "0"}, {"a": 3}).formulas[0]
    found = by_every_route(formula, {x: 1e-40, y: 2.0, a: 3.0, t: 0.0})
    assert found == pytest.approx([slope * 1e-40] * len(found), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    "text",
    [
        "1 + tanh(x - 50)",
        "1 - tanh(50 - x)",
        "tanh(x + 90) - tanh(x + 50)",
        "tanh(x - 50) - tanh(x - 90)",
        "y/2 + y tanh(x - 50)/2",
    ],
)
def test_a_steep_switch_keeps_its_tail(text):
    found = by_every_route(
        pp.Flow({"x": text, "y": "0"}).formulas[0], {x: 0.0, y: 2.0, a: 1.0, t: 0.0}
    )
    assert found == pytest.approx([2 * np.exp(-100)] * len(found), rel=1e-12, abs=0)


def test_parasitoids_survive_a_crash_of_thirty_orders():
    model = pp.Map({"H": "2H exp(-0.068P)", "P": "H(1 - exp(-0.068P))"})
    found = pp.simulate(model, {"H": 25, "P": 10}, times=[26, 96])["P"]
    assert found == pytest.approx([1.296849e-33, 73087.3], rel=1e-6, abs=0)


def test_large_whole_numbers_and_chained_comparisons_work_on_arrays():
    assert pp.simulate(pp.Map({"x": "log(1e20)"}), {"x": 1}, 1)["x"][1] == pytest.approx(46.0517)
    arrivals = pp.Process("arrivals", "1 if -1 < x < a else 0", {"x": 1})
    runs = pp.gillespie(pp.WordModel([arrivals], {"a": 3}), {"x": 0}, times=[99], runs=40, seed=1)
    assert (runs["x"] == 3).all()


@pytest.mark.parametrize(
    ("power", "value"),
    [
        ("0.9^(1e20 t)", 0.0),
        ("0.9^(t + 1e20)", 0.0),
        ("(1 + t/3)^(t - 1e20)", 0.0),
        ("exp(t + 1e20 ln(0.9))", 0.0),
        ("(0.9^(t + 9999))^999", 0.0),
        ("0.9^(t + 1e-9)", 0.81),
    ],
)
@pytest.mark.parametrize(
    "setting", ["max({}, x, a)", "{} if x < 1 else 0", "tanh({} if t > 1 else x) + 1"]
)
def test_a_long_exponent_is_never_worked_out_exactly(power, value, setting):
    flow, plain = (pp.Flow({"x": setting.format(p)}, {"a": 0.1}) for p in (power, value))
    assert flow.function()(2, [0.5]) == pytest.approx(plain.function()(2, [0.5]))
    with pytest.raises(pp.ModelError, match="must be short"):
        pp.Flow({"x": f"mod({power}, 2)"})


@pytest.mark.parametrize(
    "text", ["ln((3 - 3tanh(1e20))^-3)", "ln(1 + ln(sin(1e20))^2)", "tanh(log10(1 - exp(1e-9)))"]
)
def test_a_number_that_sympy_cannot_size_up_is_refused(text):
    with pytest.raises(pp.ModelError):
        pp.Flow({"x": text})


def test_an_exponent_of_ordinary_size_stays_exact():
    flow = pp.Flow({"x": "2^(-x/K)"}, {"K": 123456})
    assert flow.equations["x"] == 2 ** (-x / 123456)


def test_the_remainder_of_a_root_is_a_number():
    assert pp.Flow({"x": "mod(sqrt(7), 2)"}).equations["x"] == sp.sqrt(7) - 2


@pytest.mark.parametrize(("unit", "power"), [(1e9, 40), (1e-9, 40.5)])
def test_a_steep_power_in_raw_units_is_not_lost_to_overflow(unit, power):
    model = pp.Map({"x": f"2x/(1 + (x/{unit})^{power})"})
    (later,) = model.function()(0, [0.99 * unit])
    assert later / unit == pytest.approx(1.98 / (1 + 0.99**power), rel=1e-12)
