"""Equations as they stand in a book or another program, and the advice when they are refused."""

import re

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import predprey_helpers as pp
from predprey_helpers import Flow, Map
from predprey_helpers.model.notation import read_formula

x, y, a, b, t, H, P, N, n, e, E, m, p, r = sp.symbols("x y a b t H P N n e E m p r")
alpha, beta, tau, nu, rho, theta, u, K1 = sp.symbols("alpha beta tau nu rho theta u K1")
R = sp.Rational


def read(text, kind=Flow, species="x y", params="a b"):
    """The formula for the first species."""
    first, *others = species.split()
    equations = {first: text} | dict.fromkeys(others, 0)
    return kind(equations, dict.fromkeys(params.split())).formulas[0]


@pytest.mark.parametrize(
    "mark",
    [
        "_t",
        "_n",
        "_k",
        "_{t}",
        "_{ n }",
        "_(n)",
        "[n]",
        "[t]",
        "[i]",
        "(t)",
        "(n)",
        "t",
        "n",
        "ₙ",
        "ₜ",
    ],
)
def test_a_mark_for_the_present_step_is_read(mark):
    text = "bH# exp(-aP#) + H#P# - H#^2 + P#(1 - H#)".replace("#", mark)
    assert read(text, Map, "H P") == b * H * sp.exp(-a * P) + H * P - H**2 + P * (1 - H)


@pytest.mark.parametrize(
    ("text", "species", "params", "meaning"),
    [
        ("a[n] + r a[n] b[n]", "a b", "r", a + r * a * b),
        ("x_n^n + xₙ", "x", "n", x**n + x),
        ("xn", "x", "n", x * n),
        ("x^2_n + x^{3}_{n}", "x", "", x**2 + x**3),
        ("K_{1,t} + K_1(t) + K1_t", "K1", "", 3 * K1),
        ("N_t N", "N", "N_t", N * sp.Symbol("N_t")),
        ("x_{n}-1 + x_n - 1", "x", "", 2 * x - 2),
        ("x_t sin(at) + t", "x", "a", x * sp.sin(a * t) + t),
    ],
)
def test_marks_and_declared_names_are_kept_apart(text, species, params, meaning):
    assert read(text, Map, species, params) == meaning


RATES = ["dx/dt =", "dx(t)/dt =", "d/dt x =", "x' =", "x′(t) =", "x'[t] ==", "D[x[t], t] =="]
RATES += [r"\dot{x} =", r"\dot x =", "ẋ =", "xdot =", "dxdt =", "dx_dt =", "dx <-", "∂x/∂t ="]
RATES += [r"\frac{dx}{dt} &=", r"\dfrac{\mathrm{d}x}{\mathrm{d}t} =", "\frac{d}{dt} x(t) ="]
NEXT = ["x_{t+1} =", "x_{n + 1} =", "x[n+1] =", "x(t+1) =", "xₙ₊₁ =", "xt+1 =", "x[i+1] <-"]
NEXT += ["x_next =", "x ->", r"x \;\to\;", "x[1 + n] =="]
CHANGES = ["Δx =", r"\Delta x_n =", "∆x =", "x_{n+1} - x_n =", "x(t+1) - x(t) ="]


@pytest.mark.parametrize("left", RATES + NEXT + CHANGES)
def test_a_left_side_is_read_only_where_it_fits(left):
    kind, wrong = (Flow, Map) if left in RATES else (Map, Flow)
    assert read(f"{left} ax - y", kind) == a * x - y + (x if left in CHANGES else 0)
    with pytest.raises(pp.ModelError, match=f"does not fit a {wrong.__name__}"):
        read(f"{left} ax - y", wrong)
    with pytest.raises(pp.ModelError, match='under the key "x"'):
        read(f"{left} ax - y", kind, "y x")


@pytest.mark.parametrize("kind", [Flow, Map])
@pytest.mark.parametrize(
    "left", ["x", "x_t", "x''", "dy/dx", "dx/da", "(1/x) dx/dt", "a dx/dt", "x_{t+2}", "Δx/Δt", "0"]
)
def test_any_other_left_side_is_refused(left, kind):
    with pytest.raises(pp.ModelError, match="does not fit"):
        read(f"{left} = a - y", kind)


def test_a_left_side_may_spell_its_species_in_any_way():
    for left in ("dK₁/dt", r"\dot{K}_1", "𝑑𝐾1/𝑑𝑡", r"\frac{dK_{1}}{dt}"):
        assert read(f"{left} = -K_1", species="K1") == -K1


def test_a_comparison_is_not_a_left_side():
    assert read("a if x<-1 else b") == sp.Piecewise((a, x < -1), (b, True))
    assert read("x' = a if x >= 1 else b") == sp.Piecewise((a, x >= 1), (b, True))


LATEX = [
    (r"$\alpha x - \beta xy$", alpha * x - beta * x * y),
    (r"\frac{a x}{1 + \frac{b}{y}}", a * x / (1 + b / y)),
    (r"\frac{1}{2}x + \tfrac12 y", x / 2 + y / 2),
    (r"a x\left(1 - \frac{x}{K_{1}}\right)", a * x * (1 - x / K1)),
    (r"a \cdot x \times y", a * x * y),
    (r"x e^{-ax} + \mathrm{e}^{-b t}y", x * sp.exp(-a * x) + sp.exp(-b * t) * y),
    (r"\sqrt{xy} + \sqrt[3]{x + 1}\,y", sp.sqrt(x * y) + (x + 1) ** R(1, 3) * y),
    (r"\[ \tau\theta - \rho\nu \]", tau * theta - rho * nu),
    (r"x\frac{t}{\tau} \tan(y)", x * t / tau * sp.tan(y)),
    (r"\sin\left(\frac{2\pi t}{b}\right)", sp.sin(2 * sp.pi * t / b)),
    (r"\max\{x - 1, 0\} \left| y \right|,", sp.Max(x - 1, 0) * abs(y)),
    (r"r_{\text{max}} \bigl[ x + \vartheta \bigr].", sp.Symbol("rmax") * (x + theta)),
    (r"\alpha_{12} x^{\frac{2}{3}}", sp.Symbol("alpha12") * x ** R(2, 3)),
    (r"2 \times 10^{-3} x", x / 500),
]
ESCAPES = dict(zip("abtnvfr", "\a\b\t\n\v\f\r", strict=True))


@pytest.mark.parametrize(("text", "meaning"), LATEX)
def test_latex_is_read_whether_or_not_its_string_was_raw(text, meaning):
    params = "a b K1 alpha beta tau theta rho nu rmax alpha12"
    damaged = re.sub(r"\\([abtnvfr])", lambda found: ESCAPES[found[1]], text)
    assert read(text, params=params) == read(damaged, params=params) == meaning


def test_a_new_line_is_still_white_space():
    assert read("a*x -\nu*y +\n\tb", params="a b u") == a * x - u * y + b


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("a.*x.^2 ...\n - x./y;", a * x**2 - x / y),
        ("np.exp(-a*x) + math.sqrt(y)*np.pi", sp.exp(-a * x) + sp.sqrt(y) * sp.pi),
        ("np.maximum(x, 1) + np.power(y, 2) + np.e", sp.Max(x, 1) + y**2 + sp.E),
        ("pmin(x, 1) * log10(y)", sp.Min(x, 1) * sp.log(y) / sp.log(10)),
        (
            "x[t] Exp[-a y[t]] + E^(-b t) Sin[2 Pi t]",
            x * sp.exp(-a * y) + sp.exp(-b * t) * sp.sin(2 * sp.pi * t),
        ),
        ("2*^-3 Max[x, 0]", sp.Max(x, 0) / 500),
    ],
)
def test_other_programs_forms_are_read(text, meaning):
    assert read(text) == meaning


@pytest.mark.parametrize(
    ("text", "params", "meaning"),
    [
        ("max(x, 1) + amax(y, 1)", "m a", sp.Max(x, 1) + a * sp.Max(y, 1)),
        ("exp(-x) + 2pexp(y)", "e p", sp.exp(-x) + 2 * p * sp.exp(y)),
        ("atan(x) + tanh(y)", "a h", sp.atan(x) + sp.tanh(y)),
        ("1e-3*x + 2e-05*y + e", "e", x / 1000 + y / 50000 + e),
        ("x(1 - 0.1t) + x(a - t) + a(t - 1)", "a", x * (1 - t / 10) + x * (a - t) + a * (t - 1)),
        ("2e-3*x + e*2e-3", "e", x / 500 + e / 500),
        ("np.e*e + np.pi*pi", "e pi", sp.E * e + sp.pi * sp.Symbol("pi")),
        ("x(2 + t - floor(t) - x)", "", x * (2 + t - sp.floor(t) - x)),
        ("x(1 + t - ay) + x(1 + 0.5t)", "a", x * (1 + t - a * y) + x * (1 + t / 2)),
        ("abs(-y exp(x)) + abs(2^x)", "", abs(y) * sp.exp(x) + 2**x),
        ("abs(x^a) + abs(exp(x) - 1)", "a", abs(x**a) + abs(sp.exp(x) - 1)),
        ("x(n - x)", "n", x * (n - x)),
    ],
)
def test_a_form_with_one_sensible_reading_is_read(text, params, meaning):
    assert read(text, params=params) == meaning


# What was typed, then each thing that the message offers, with the formula that it leads to.
@pytest.mark.parametrize(
    ("kind", "params", "text", "spot", "offers"),
    [
        (Flow, "E", "2E-3x", "2E-3", {"(2*10^-3)": x / 500, "2*E-3": 2 * E - 3 * x}),
        (Flow, "e", "0.5e+1x", "0.5e+1", {"(0.5*10^+1)": 5 * x, "0.5*e+1": e / 2 + x}),
        (Flow, "e1", "2e1x", "2e1", {"(2*10^1)": 20 * x, "2*e1": 2 * sp.Symbol("e1") * x}),
        (Flow, "a", "axt", "axt", {"ax": a * x, "ax*t": a * x * t}),
        (Map, "a", "x exp(-ayt)", "yt", {"y": x * sp.exp(-a * y), "y*t": x * sp.exp(-a * y * t)}),
        (Map, "r", "r_t x_t", "r_t", {"r": r * x, "r*t": r * t * x}),
        (Map, "n", "2x(n)", "x(n)", {"x": 2 * x, "x*n": 2 * x * n}),
        (Map, "a", "2x(g)", "x(g)", {"x": 2 * x}),
        (Map, "a", "2x_g", "x_g", {"x": 2 * x}),
        (Flow, "a", "ax^2(t)", "x^2(t)", {"x(t)^2": a * x**2}),
        (Flow, "", "log(x, 2)", "log(x, 2)", {"log(x)/log(2)": sp.log(x, 2)}),
        (Map, "n", "xn+1 = 2xn", "xn+1 = 2xn", {"x_{n+1} = 2x_n": 2 * x}),
        (Map, "a", "x + n", "n", {"t": x + t}),
        (Flow, "a", "a(t)x", "a(t)", {"a": a * x, "a*(t)": a * t * x}),
        (Flow, "a", "a x2", "x2", {"x^2": a * x**2, "x*2": 2 * a * x}),
        (Flow, "a", "a*X", "X", {"x": a * x}),
        (Flow, "p", "pmax(x, 1)", "pmax", {"p*max": p * sp.Max(x, 1), "max": sp.Max(x, 1)}),
        (Flow, "a b", "a/bx", "a/bx", {"a/(b*x)": a / (b * x), "(a/b)*x": a * x / b}),
        (Flow, "a", "e^ax", "e^ax", {"e^(a*x)": sp.exp(a * x), "e^a * x": sp.exp(a) * x}),
        (Flow, "", "√xy", "√xy", {"sqrt(x*y)": sp.sqrt(x * y), "sqrt(x)*y": sp.sqrt(x) * y}),
        (Flow, "", "sin^2(x)", "sin^2(x)", {"sin(x)^2": sp.sin(x) ** 2}),
        (Flow, "h", "sinh(x)", "sinh(x)", {"(exp(x) - exp(-x))/2": sp.sinh(x).rewrite(sp.exp)}),
        (Flow, "", "0,08x", "0,08", {"0.08": R(2, 25) * x}),
        (Flow, "", "t %% 1", "t %% 1", {"mod(t, 1)": sp.Mod(t, 1)}),
        (Flow, "nu u", "x*\nu", "\nu", {r"\nu": x * nu}),
        (Map, "a", "x' = ax", "x' =", {"x_{t+1} =": a * x, "Δx =": x + a * x}),
        (Flow, "a", "x = ax", "x =", {"dx/dt =": a * x}),
    ],
)
def test_advice_that_is_followed_gives_the_model_that_was_meant(kind, params, text, spot, offers):
    with pytest.raises(pp.ModelError) as caught:
        read(text, kind, params=params)
    advice = str(caught.value).splitlines()[0]
    for offer, meaning in offers.items():
        assert re.search(rf'[ "]{re.escape(offer)}[ ,.?"]', advice)
        assert sp.expand(read(text.replace(spot, offer), kind, params=params) - meaning) == 0


CAUSES = {
    "entry of a list": [
        "x(1)*(a - b*x(2))",
        "x[0]*x[1]",
        "u(1)*x",
        "a[2]*x",
        "x[[1]]",
        "x(1,:)",
        "ax (3)",
    ],
    "only present values": [
        *(
            "x(t - tau)",
            "x(-tau + t)",
            "x((t - 1))",
            "x(-a - b + t)",
            "x[-1 + t]",
            "x(t/2)",
            r"x_{t-\tau}",
        ),
        *("x_{t-1}", "xₜ₋₁", "a y_{t+1}", "x_t-1", r"x\left(t - a\right)"),
    ],
    "rate of change": ["a dy/dt", r"\frac{dy}{dt}", "a y'", r"\dot{y}"],
    "A if x > 0 else B": [
        "ifelse(x > 1, a, b)",
        "np.where(x > 1, a, b)",
        "a*(x > 1)",
        "If[x > 1, a, b]",
    ],
    "LaTeX is not read": [r"\bar{x}", "\bar{x}", r"\sum_i x", r"a \pm x", r"\sqrt[a+1]{x}"],
    "If it is a function": ["f(x)*y", "erf(x)"],
    "sum or a product": [r"2\frac{1}{2}x"],
    "inside the function": [r"\sin\frac{2\pi}{a}t"],
    "equation's number": [r"x(a - y) \qquad (2)", "x(a - y)   (2.1)"],
    "one equation": ["x' = a = b"],
}


@pytest.mark.parametrize("kind", [Flow, Map])
@pytest.mark.parametrize(
    ("cause", "text"), [(cause, text) for cause, texts in CAUSES.items() for text in texts]
)
def test_a_refusal_names_the_real_cause(cause, text, kind):
    with pytest.raises(pp.ModelError, match=cause) as caught:
        read(text.replace("x' =", "x' =" if kind is Flow else "x ->"), kind, params="a b d")
    assert ("new parameter" in str(caught.value)) == (cause == "If it is a function")


def test_a_delay_and_a_formula_in_params_can_be_mended_as_advised():
    delayed = Map({"N": "2N_t(1 - M_t)", "M": "N_t"})
    assert delayed.equations == {"N": 2 * N * (1 - sp.Symbol("M")), "M": N}
    for value in ("x + y", x + y, lambda t: t):
        with pytest.raises(pp.ModelError, match="in brackets wherever N appears") as caught:
            Flow({"x": "x/N", "y": 0}, {"N": value})
        assert "quotes" not in str(caught.value)
    assert read("x/(x + y)") == x / (x + y)


formulas = st.recursive(
    st.sampled_from([x, y, a, K1, alpha, tau, sp.Integer(2), R(3, 4)]),
    lambda parts: (
        st.builds(sp.Add, parts, parts)
        | st.builds(sp.Mul, parts, parts)
        | st.builds(lambda p, q: p - q / (1 + p**2), parts, parts)
        | st.builds(lambda p: sp.exp(-sp.sin(p)), parts)
        | st.builds(lambda p: sp.sqrt(1 + p**2), parts)
    ),
    max_leaves=6,
)


@pytest.mark.parametrize("write", [sp.latex, sp.octave_code, sp.mathematica_code, sp.pycode])
@given(formula=formulas)
def test_what_sympy_writes_for_other_programs_is_read_back(write, formula):
    point = {x: 0.3, y: 1.7, a: 2, K1: 5, alpha: 0.7, tau: 1.1}
    try:
        found = read_formula(write(formula), {s.name: s for s in point}, ("x", "y"))
    except pp.ModelError as error:
        assert "power after the function" in str(error)
    else:
        assert float(found.subs(point)) == pytest.approx(float(formula.subs(point)))
