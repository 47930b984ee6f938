import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import predprey_helpers as pp

x, y, a, b, t, K1, alpha = sp.symbols("x y a b t K1 alpha")
R = sp.Rational
PARAMS = {"a": 2, "b": 3, "K1": 5, "alpha": 7}


def read(text, **more):
    return pp.Flow({"x": text, "y": 0}, PARAMS | more).formulas[0]


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("2x", 2 * x),
        ("x(a - b y)", x * (a - b * y)),
        ("0.01xy", x * y / 100),
        ("xy^2", x * y**2),
        ("x^2y", x**2 * y),
        ("x² − a·x × y", x**2 - a * x * y),
        ("x⁻¹", 1 / x),
        ("2xᵃy + e⁻ᵇᵗ", 2 * x**a * y + sp.exp(-b * t)),
        ("a ln|y| - 2|x - 1|", a * sp.log(abs(y)) - 2 * abs(x - 1)),
        (
            "x if mod(t, 1) < 0.5 else floor(t)",
            sp.Piecewise((x, t % 1 < R(1, 2)), (sp.floor(t), True)),
        ),
        ("max(x-1,0)", sp.Max(x - 1, 0)),
        ("αx", alpha * x),
        ("K1x + K_1 + K₁", K1 * x + 2 * K1),
        ("-x^2", -(x**2)),
        ("2^3^2", 512),
        ("x/2/y", x / (2 * y)),
        ("a ln y + ln(x) - log(x)", a * sp.log(y)),
        ("sqrt(xy) + √x·y", sp.sqrt(x * y) + sp.sqrt(x) * y),
        ("x e^(-ay)", x * sp.exp(-a * y)),
        ("1e-3x + .5", x / 1000 + R(1, 2)),
        ("x(1 + sin(2πt))", x * (1 + sp.sin(2 * sp.pi * t))),
        ("a x(t)", a * x),
        ("x[a - y]", x * (a - y)),
        ("min(x, 2y)", sp.Min(x, 2 * y)),
        ("x if 1 < t <= 2 else -y", sp.Piecewise((x, (t > 1) & (t <= 2)), (-y, True))),
    ],
)
def test_equations_are_read_as_people_type_them(text, meaning):
    assert read(text) == meaning


@pytest.mark.parametrize(
    "name", ["beta", "gamma", "lambda", "N", "S", "E", "I", "Q", "e", "pi", "t"]
)
def test_reserved_looking_names_are_ordinary(name):
    as_rate = pp.Flow({"x": f"-{name}*x"}, {name: 2})
    as_species = pp.Flow({name: f"-2{name}"})
    for model, species in [(as_rate, "x"), (as_species, name)]:
        final = pp.simulate(model, {species: 1}, until=1).final[species]
        assert final == pytest.approx(0.1353352832)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("0,08x", "with a point"),
        ("a*x - k*y", "k is not made of the names"),
        ("X", "Did you mean x"),
        ("t % 1", "mod"),
        ("floor(x)", "for the time"),
        ("min(0,5x, y)", "with a point"),
        ("x2", r"x\^2"),
        ("beta*x", "beta is not"),
        ("bat", r"ba\*t"),
        ("a/bx", "under the fraction line"),
        ("1/2x", "under the fraction line"),
        ("e^ax", "in the exponent"),
        ("√xy", "inside the function"),
        ("2 3", "sign is missing"),
        ("x(t - 1)", "only present values"),
        ("x(a - y", "never closed"),
        ("x)", "never opened"),
        ("x +", "stops where"),
        ("", "stops where"),
        ("x = 2", "does not fit a Flow"),
        ("x/0", "divides by zero"),
        ("x/(a - 2)", "divides by zero"),
        ("x sqrt(a - b)", "negative number"),
        ("x if x else y", "A if x > 0 else B"),
        ("9**9**9", "limit"),
        ("(a + 7)^(b + 6)^(K1 + 4)", "limit"),
        ("((x^99)^99)^99", "limit"),
        ("exp(exp(exp(9)))", "limit"),
        ("1e999999999", "limit"),
        ("(" * 200 + "x" + ")" * 200, "limit of 30 levels"),
        ("-" * 500 + "x", "limit of 30 levels"),
        ("x+" * 2000 + "x", "limit of 2000 characters"),
    ],
    ids=lambda value: value[:20],
)
def test_doubtful_text_gets_advice(text, advice):
    with pytest.raises(pp.ModelError, match=advice):
        read(text)


def test_the_error_points_at_the_spot():
    with pytest.raises(pp.ModelError) as caught:
        read("a*x - 0,08*y")
    *_, line, pointer = str(caught.value).splitlines()
    assert line[pointer.index("^")] == ","


def test_a_run_of_letters_with_two_readings_is_refused():
    with pytest.raises(pp.ModelError, match=r"could mean a\*b\*x or ab\*x"):
        read("abx", ab=1)


def test_a_parameter_called_e_is_not_mistaken_for_the_exponential():
    with pytest.raises(pp.ModelError, match="write exp"):
        read("1 - e^(-a x)", e=0.5)
    assert read("(e)^x + e^2", e=0.5) == sp.Symbol("e") ** x + sp.Symbol("e") ** 2


def test_text_is_never_run(tmp_path):
    mark = tmp_path / "mark"
    for text in [f"open({str(mark)!r}, 'w')", "__import__('os')", "x.real", "lambda: 1", "[x][0]"]:
        with pytest.raises(pp.ModelError):
            read(text + " @")
    with pytest.raises(pp.ModelError):
        read(f"open({str(mark)!r}, 'w')")
    assert not mark.exists()


def test_sympy_is_matched_by_name_and_its_decimals_made_exact():
    theirs = sp.Symbol("x", positive=True)
    assert read(0.7 * theirs * sp.Symbol("α")) == R(7, 10) * alpha * x
    with pytest.raises(pp.ModelError, match="cannot be used"):
        read(sp.Function("f")(x))
    with pytest.raises(pp.ModelError, match="not as a function"):
        read(lambda x: x)


def test_an_awkward_exponent_is_read_without_a_search_for_roots():
    assert float(read("(12x)^0.123456789").subs(x, 1)) == pytest.approx(12**0.123456789)


formulas = st.recursive(
    st.sampled_from([x, y, a, K1, sp.Integer(2), R(3, 4)]),
    lambda parts: (
        st.builds(sp.Add, parts, parts)
        | st.builds(sp.Mul, parts, parts)
        | st.builds(lambda p, q: p - q / (1 + x**2), parts, parts)
        | st.builds(lambda p: sp.sin(p) ** 2, parts)
    ),
    max_leaves=8,
)


@given(formulas)
def test_what_sympy_prints_is_read_back(formula):
    point = {x: 0.3, y: 1.7, a: 2, K1: 5}
    assert float(read(str(formula)).subs(point)) == pytest.approx(float(formula.subs(point)))


@given(st.text("xyab12.e+-*/^() ,²√t<if", max_size=14) | st.text(max_size=8))
def test_any_text_gives_a_formula_or_a_model_error(text):
    try:
        formula = read(text)
    except pp.ModelError as error:
        assert str(error)
    else:
        assert formula.free_symbols <= {x, y, a, b, t, K1, alpha}


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("x > 1 and y > 1", lambda x, y: x > 1 and y > 1),
        ("x < 1 or x > 2", lambda x, y: x < 1 or x > 2),
        ("x < 1 or 1 < y < 2 and x > 2", lambda x, y: x < 1 or (1 < y < 2 and x > 2)),
        ("x < 1 and y < 1 or x > 2", lambda x, y: (x < 1 and y < 1) or x > 2),
    ],
)
def test_comparisons_can_be_joined(condition, holds):
    # Outside a condition, the same letters are still a product.
    model = pp.Flow({"x": f"and if {condition} else 0", "y": "0"}, {"a": 2, "n": 3, "d": 5})
    for point in [(x, y) for x in (0.5, 1.5, 2.5) for y in (0.5, 1.5, 2.5)]:
        assert model.function()(0, point)[0] == 30 * holds(*point)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("1 if (x > 1) and (x < 2) else 0", "no brackets"),
        ("1 if x > 1 and x else 0", "A if x > 0 else B"),
        ("1 if (x if x > 1 else 0) > 2 else 0", "cannot hold an if"),
    ],
)
def test_other_conditions_get_advice(text, advice):
    with pytest.raises(pp.ModelError, match=advice):
        pp.Flow({"x": text})
