"""A formula that is shown, typeset or in plain text, reads back as the same value."""

import random

import pytest
import sympy as sp
from support.formula_reader import Doubtful, read_latex
from sympy.printing.latex import LatexPrinter

import predprey_helpers as pp
from predprey_helpers import display

NAMES = ["x", "n", "K1", "a1_2", "alpha", "hare", "x2y", "e"]
NUMBERS = ["2", "6", "10", "0.9", "0.25", "(1/3)", "(7/2)", "(-2)", "(-0.6)", "(-2/3)"]
NUMBERS += ["(2.5*10^-7)", "1e-9", "3e20", "pi", "mod(t, 0.7)", "mod(-t, 2)", "floor(3*t)"]
SHAPES = [
    *("({} + {})", "({} - {})", "(-{})", "({}*{})", "({}*{}*{})", "({}/{})", "(1/{}/{})"),
    *("({})^({})", "({})^n", "({})^(-n)", "({}*({})^n)", "({})^2", "({})^-1", "({})^-3"),
    *("({})^0.3", "({})^(1/3)", "({})^(-3/2)", "sqrt({})", "exp({})", "ln({})", "log10({})"),
    *("sin({})", "atan({})", "tanh({})", "abs({})", "max({}, {})", "({} if x < n else {})"),
]


def random_text(dice, depth):
    if depth == 0 or dice.random() < 0.2:
        return dice.choice(dice.choice([NAMES, NUMBERS]))
    shape = dice.choice(SHAPES)
    return shape.format(*(random_text(dice, depth - 1) for _ in range(shape.count("{}"))))


def value_at(formula, point):
    """SymPy's own value, or None where rounding or a branch cut would decide it."""
    exact = {symbol: sp.Float(point[symbol.name], 30) for symbol in formula.free_symbols}
    for part in sp.postorder_traversal(formula):
        if isinstance(part, sp.Expr):
            value = part.xreplace(exact).evalf(30)
            if not (value.is_real and 1e-40 < abs(value) < 1e40):
                return None
            steep = isinstance(part, sp.sin | sp.exp | sp.Pow | sp.tanh)
            if steep and abs(part.args[-1].xreplace(exact)) > 100:
                return None
    return float(value)


def read_text(text, point):
    """Plain text is Python, with SymPy's names for the functions."""
    return complex(sp.sympify(text, {name: sp.Float(value) for name, value in point.items()}))


SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 12))]


@pytest.mark.parametrize("seed", SEEDS)
def test_random_formulas_read_back_as_the_same_value(seed):
    dice = random.Random(seed)
    model = pp.Map({"x": "x"}, dict.fromkeys(NAMES[1:]))
    compared = 0
    for _ in range(120):
        point = {name: dice.uniform(0.5, 2) for name in [*NAMES, "t"]}
        point["n"] = dice.choice([2, 3, 1.5])  # a whole number, often, for the negative bases
        typed = random_text(dice, dice.choice([2, 3]))
        try:
            formula = model.read(typed)
        except pp.ModelError:
            continue  # it divides by zero, or holds a number past the limits
        expected = value_at(formula, point)
        if expected is None:
            continue
        names = {symbol.name for symbol in formula.free_symbols}
        as_seen = {name.replace("_", ""): point[name] for name in names}
        typeset = display.latex(formula, ["x"])
        plain = display.text(formula, ["x"])
        assert read_latex(typeset, as_seen) == pytest.approx(expected, 1e-5, 0), (typed, typeset)
        assert read_text(plain, point) == pytest.approx(expected, 1e-5, 0), (typed, plain)
        compared += 1
    assert compared > 60


@pytest.mark.parametrize(
    ("typed", "typeset"),
    [
        ("6 * 0.9^n + 0.6^n", r"{0.6}^{n} + 6 \cdot {0.9}^{n}"),
        ("2 * 3^n", r"2 \cdot 3^{n}"),
        ("K1 * 0.9^n", r"K_{1} \cdot {0.9}^{n}"),
        ("n * 2^x", r"n \cdot 2^{x}"),
        ("(2.5*10^-7)^n", r"\left(2.5 \cdot 10^{-7}\right)^{n}"),
        ("(-0.6)^n", r"{\left(-0.6\right)}^{n}"),
        ("(2/3)^n", r"\left(\frac{2}{3}\right)^{n}"),
        ("-mod(t, 2)", r"- \left(t \bmod 2\right)"),
        ("e * exp(n)", r"e \exp\left(n\right)"),
        ("2 x (1 - x)", r"2 x \left(1 - x\right)"),
    ],
)
def test_a_model_is_typeset_with_the_dots_and_brackets_that_it_needs(typed, typeset):
    model = pp.Map({"x": typed}, dict.fromkeys(["n", "K1", "e"]))
    assert rf"\to\; {typeset} \end" in model._repr_latex_()


def test_the_reader_is_misled_where_a_person_would_be():
    assert read_latex(r"6 {0.9}^{n}", {"n": 2}) == pytest.approx(60.9**2)
    assert read_latex(r"- t \bmod 2", {"t": 0.5}) == 1.5
    for typeset in (r"2 \frac{1}{2}", "x 2^{n}", "{2 \\cdot 10^{-7}}^{n}", "0.5 {0.9}", "2^0.5"):
        with pytest.raises(Doubtful):
            read_latex(typeset, {"x": 1, "n": 2})


def test_a_jacobian_shows_names_as_typed_and_holds_plain_symbols():
    model = pp.Flow({"crabs": "caracal*crabs^2"}, {"caracal": None})
    crabs = sp.Symbol("crabs")
    entry = r"2 \operatorname{caracal} \operatorname{crabs}"
    jacobian = pp.jacobian(model)
    assert entry in jacobian._repr_latex_()
    assert entry in sp.latex(jacobian)
    assert r"6 \operatorname{caracal}" in sp.latex(pp.jacobian(model, at={"crabs": 3}))
    assert r"6 \operatorname{caracal}" in sp.latex(jacobian.subs(crabs, 3))
    assert model.symbols["crabs"] == crabs
    assert jacobian == sp.Matrix([2 * model.symbols["caracal"] * crabs])
    assert repr(jacobian) == "Matrix([[2*caracal*crabs]])"


def test_a_model_leaves_sympys_own_printer_alone():
    pp.jacobian(pp.Flow({"xhat": "xhat^2"}))._repr_latex_()
    assert LatexPrinter().doprint(sp.Symbol("xhat")) == r"\hat{x}"
