import doctest
import inspect
import pickle
import re

import numpy as np
import pytest
import sympy as sp

import predprey_helpers as pp
from predprey_helpers import display

x, y = sp.symbols("x y")


def test_a_model_is_an_immutable_value():
    params = {"a": 0.5}
    model = pp.Flow({"x": "a x"}, params)
    params["a"] = 9
    changed = model.with_params(a=0.7)
    assert (model.params["a"], changed.equations["x"]) == (0.5, 7 * x / 10)
    assert {model, pickle.loads(pickle.dumps(model)), changed.with_params(a=0.5)} == {model}
    assert model != pp.Map({"x": "a x"}, {"a": 0.5})
    with pytest.raises(AttributeError, match="with_params"):
        model.signed = True
    with pytest.raises(TypeError):
        model.params["a"] = 1


def test_none_leaves_a_positive_symbol_that_cannot_be_simulated():
    model = pp.Flow({"x": "a x"}, {"a": None})
    assert model.equations["x"] == sp.Symbol("a", positive=True) * x
    with pytest.raises(pp.ModelError, match="needs a number for a"):
        pp.simulate(model, {"x": 1}, until=1)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ((["a x"],), "dictionary"),
        (({},), "one species or more"),
        (({"red fox": "1"},), "cannot be a name"),
        (({"x": "x"}, {"x": 1}), "already in use"),
        (({"x": "a x"}, {"a": "0.5"}), "Leave out the quotes"),
        (({"x": "a x"}, {"a": np.nan}), "finite"),
        (({"x": "a x"}, {"a": 1j}), "must be a number"),
        (({"x": "x"}, {}, {"y": "foxes"}), "not a species"),
    ],
)
def test_a_malformed_model_is_refused(arguments, advice):
    with pytest.raises(pp.ModelError, match=advice):
        pp.Flow(*arguments)


def test_an_unknown_parameter_is_refused():
    with pytest.raises(pp.ModelError, match="which has a, b, c and d"):
        pp.models.lotka_volterra(alpha=1)


def test_words_become_a_flow_and_a_map():
    words = pp.models.lotka_volterra_events(a=2, b=3, c=5)
    assert words.as_flow().equations == {"x": 2 * x - 3 * x * y, "y": 3 * x * y - 5 * y}
    assert words.as_map().equations == {"x": 3 * x - 3 * x * y, "y": 3 * x * y - 4 * y}
    assert repr(words).startswith("change in prey = births [a*x] - meals [b*x*y]\n")
    with pytest.raises(pp.ModelError, match="as_map"):
        pp.simulate(words, {"x": 1, "y": 1}, until=1)


def test_equations_display_in_a_textbook_order():
    assert repr(pp.models.ants_and_aardvarks()).startswith("P -> P + r*P*(1 - P/K) - s*P*Q ")


def test_labels_are_escaped():
    label = r"<b>$}\input{x}"
    model = pp.WordModel([pp.Process(label, "x", {"x": -1})], labels={"x": label})
    for latex in (model._repr_latex_(), model.as_flow()._repr_latex_()):
        assert "<b>" not in latex
        assert r"\input" not in latex
        assert latex.replace(r"\$", "").count("$") == 2
    run = pp.simulate(model.as_flow(), {"x": 1}, until=1)
    assert "<b>" not in run._repr_html_()
    pp.time_series(run).figure.canvas.draw()


@pytest.mark.parametrize(
    ("name", "typeset"),
    [
        ("crabs", r"\operatorname{crabs}"),
        ("caracal", r"\operatorname{caracal}"),
        ("wombat_hat", r"\operatorname{wombat}_{\mathrm{hat}}"),
        ("Beta", r"\operatorname{Beta}"),
        ("beta_H", r"\beta_{H}"),
        ("K1", "K_{1}"),
        ("a1_12", "a_{1,12}"),
        ("a11_2", "a_{11,2}"),
        ("x__2", r"\text{x}\_\text{}\_\text{2}"),
        ("lambda_", r"\text{lambda}\_\text{}"),
    ],
)
def test_a_name_is_typeset_as_it_was_typed(name, typeset):
    assert display.latex(sp.Symbol(name)) == typeset
    assert pp.Flow({name: f"-{name}"})._repr_latex_().count(typeset) == 2
    assert pp.Map({"z": f"{name}*z"}, {name: 2})._repr_latex_().count(typeset) == 2


def test_symbols_are_the_ones_in_the_equations():
    model = pp.models.rosenzweig_macarthur().symbolic()
    used = set().union(*(equation.free_symbols for equation in model.equations.values()))
    assert used == set(model.symbols.values())
    trace = pp.jacobian(model.with_params(c=0.5), at={"x": 1, "y": "2(1 - 1/K)"}).trace()
    assert sp.solve(trace, model.symbols["K"]) == [3]


def test_a_changed_copy_is_the_model_made_afresh():
    A = np.random.default_rng(0).normal(size=(12, 12))
    before = pp.models.n_species(np.ones(12), A)
    equations = before.equations
    A[10, 0] = 7
    assert before.with_params(a11_1=7).equations == pp.models.n_species(np.ones(12), A).equations
    assert before.equations == equations
    with pytest.raises(pp.ModelError, match="divides by zero"):
        pp.models.rosenzweig_macarthur(K=0)


def test_n_species_and_the_chain_agree():
    A = [[-0.5, -0.5, 0], [0.5, -0.1, -0.5], [0, 0.5, -0.1]]
    assert pp.models.n_species([2, -0.5, -0.5], A).equations == pp.models.food_chain(3).equations
    with pytest.raises(pp.ModelError, match="2 rows of 2"):
        pp.models.n_species([1, 1], A)
    with pytest.raises(pp.ModelError, match="whole number"):
        pp.models.food_chain(0)


CATALOG = [
    make
    for name, make in inspect.getmembers(pp.models, inspect.isfunction)
    if make.__module__ == pp.models.__name__
    and not name.startswith("_")
    and name not in ("food_chain", "linear_map", "n_species")
]


@pytest.mark.parametrize("make", CATALOG, ids=lambda make: make.__name__)
def test_every_model_of_the_catalog_runs(make):
    model = make().as_flow() if isinstance(make(), pp.WordModel) else make()
    run = pp.simulate(model, dict.fromkeys(model.species, 0.4), until=2)
    assert (run.values >= 0).all()


@pytest.mark.parametrize(
    "make",
    [make for make in CATALOG if make.__name__ not in ("gause", "four_competitors")],
    ids=lambda make: make.__name__,
)
def test_the_help_and_the_source_of_each_model_show_its_equations(make):
    model = make()
    if isinstance(model, pp.WordModel):
        shown = re.findall(r"at the rate (.+?):", make.__doc__)
        assert tuple(map(model.read, shown)) == model.rates
    else:
        shown = re.findall(r"^ *\w(?:' =| ->) (.+)", make.__doc__, flags=re.M)
        assert tuple(map(model.read, shown)) == model.formulas
    assert all(f'"{formula}"' in inspect.getsource(make) for formula in shown)


@pytest.mark.parametrize("make", CATALOG, ids=lambda make: make.__name__)
def test_the_help_of_each_model_has_its_values_and_a_true_example(make):
    assert pickle.loads(pickle.dumps(make)) is make
    if inspect.signature(make).parameters:
        assert all(f"{name} = {value:g}" in make.__doc__ for name, value in make().params.items())
    example = doctest.DocTestParser().get_doctest(make.__doc__, {"pp": pp}, make.__name__, "", 0)
    assert doctest.DocTestRunner().run(example) == (0, 1)
