import re

import pytest
import sympy as sp

import predprey_helpers as pp

PLANKTON = {
    "N": "-u N P/(k + N) + m P + d Z",
    "P": "u N P/(k + N) - m P - g Z(1 - exp(-P))",
    "Z": "g Z(1 - exp(-P)) - d Z",
}
RATES = {"u": 2, "k": 1, "m": 0.1, "g": 0.5, "d": 0.2}
ADVICE = (
    r"write (\(.*?\)) for (\w+) in the others, and add (\w+) to params, with the value of (.*?) at"
)

# Each model, with the weights of its total.
CLOSED = {
    "plankton": (pp.Flow(PLANKTON, RATES), [1, 1, 1]),
    "SIRS": (pp.Flow({"S": "0.5R - 2S I", "I": "2S I - I", "R": "I - 0.5R"}), [1, 1, 1]),
    "a root": (pp.Flow({"x": "y - x y^1.5", "y": "x y^1.5 - y"}), [1, 1]),
    "a map": (pp.Map({"x": "x exp(-2y) + 0.5y", "y": "x(1 - exp(-2y)) + 0.5y"}), [1, 1]),
    "a yield": (
        pp.Flow({"x": "(y - 2y tanh(x))/e", "y": "4y tanh(x) - 2y"}, {"e": 0.1 + 0.2}),
        [2 * (0.1 + 0.2), 1],
    ),
    "by chance": (pp.Flow({"x": "a y - sqrt(x)", "y": "sqrt(x) - y"}, {"a": 1}), [1, 1]),
    "a switch": (
        pp.Flow({"x": "total y - 3min(x, 2)", "y": "min(x, 2) - total y/3"}, {"total": 1}),
        [1 / 3, 1],
    ),
}


@pytest.mark.parametrize("name", [name for name in CLOSED if name != "a map"])
def test_the_total_is_the_conserved_quantity(name):
    flow, weights = CLOSED[name]
    quantity = pp.conserved_quantity(flow)
    assert [float(quantity.diff(x)) for x in flow.variables] == pytest.approx(weights)


@pytest.mark.parametrize(
    "name", [n if n == "SIRS" else pytest.param(n, marks=pytest.mark.slow) for n in CLOSED]
)
def test_the_advice_leads_to_where_a_run_settles(name):
    model, _ = CLOSED[name]
    table = pp.equilibria(model)
    assert len(table) == 0 and not table.complete
    replacement, last, total, whole = re.search(ADVICE, repr(table)).groups()

    start = dict.fromkeys(model.species, 0.6)
    value = model.substituted(model.read(whole)).subs(dict.fromkeys(model.variables, 0.6))
    equations = {
        x: re.sub(rf"\b{last}\b", replacement, str(formula))
        for x, formula in zip(model.species, model.formulas, strict=True)
        if x != last
    }
    smaller = type(model)(equations, {**model.params, total: float(value)})
    stable = [
        e.point for e in pp.equilibria(smaller, feasible_only=True) if e.stability == "stable"
    ]
    end = pp.simulate(model, start, until=1000).final
    assert pytest.approx({x: end[x] for x in equations}, abs=1e-5) in stable


@pytest.mark.slow
def test_a_closed_system_in_symbols():
    model = pp.Flow(PLANKTON, RATES).symbolic()
    assert "The total N + P + Z is conserved" in repr(pp.equilibria(model))
    assert pp.conserved_quantity(model) == sum(model.variables)


def test_an_epidemic_names_its_total_and_its_line_of_equilibria():
    notes = repr(pp.equilibria(pp.Flow({"S": "-S I", "I": "S I - I", "R": "I"})))
    assert "S + I + R is conserved" in notes or "I + R + S is conserved" in notes
    assert "Every point with I = 0" in notes


def test_two_totals_eliminate_two_variables():
    binding = "(S E - sqrt(C))"
    model = pp.Flow({"C": binding, "S": f"-{binding}", "E": f"-{binding}"})
    advice = re.findall(ADVICE, repr(pp.equilibria(model)))
    assert [row[:3] for row in advice] == [
        ("(total1 - C)", "S", "total1"),
        ("(total2 - C)", "E", "total2"),
    ]


def test_the_smallest_leak_opens_the_system():
    leaky = pp.Flow({"x": "y - sqrt(x)", "y": "sqrt(x) - y - 1e-12y"})
    assert "conserved" not in repr(pp.equilibria(leaky))
    assert pp.conserved_quantity(leaky) != sp.Add(*leaky.variables)


def test_a_line_of_equilibria_states_each_condition_once():
    uptake = "N P/(1 + N)"
    model = pp.Flow(
        {
            "N": f"-{uptake} + 0.1P + 0.2Z + 0.3P Z",
            "P": f"{uptake} - 0.1P - P Z",
            "Z": "0.7P Z - 0.2Z",
        }
    )
    (with_grazers,) = [note for note in pp.equilibria(model).notes if "P = 0.2857" in note]
    assert len(re.findall(r"= 0\b(?!\.)", with_grazers)) == 1
