"""A name, a number or a point is taken in any form that another helper returns."""

import numpy as np
import pytest
import sympy as sp

import predprey_helpers as pp
from predprey_helpers.model.arithmetic import finite_list

x, y, K = sp.symbols("x y K")
# The roots of x^3 - 3x + 1 are 2cos(2π/9), 2cos(4π/9) and 2cos(8π/9). SymPy writes them with i.
CARDANO = max(sp.solve(x**3 - 3 * x + 1), key=lambda root: complex(root).real)

NUMBERS = {
    "CRootOf": (sp.CRootOf(x**3 + x - 1, 0), 0.6823278038280193),
    "a sum with CRootOf": (1 + sp.CRootOf(x**3 + x - 1, 0) ** 2, 1.465571231876768),
    "nested radicals": (sp.sqrt(2 + sp.sqrt(3)), 2 * np.cos(np.pi / 12)),
    "complex radicals": (CARDANO, 2 * np.cos(2 * np.pi / 9)),
    "roots of -1": (sp.root(-1, 9) ** 2 - sp.root(-1, 9) ** 7, 2 * np.cos(2 * np.pi / 9)),
    "LambertW": (sp.LambertW(1), 0.5671432904097838),
    "tiny LambertW": (sp.LambertW(1) / 10**60, 0.5671432904097838e-60),
    "GoldenRatio": (sp.GoldenRatio, (1 + 5**0.5) / 2),
    "Float": (sp.Float("0.25", 40), 0.25),
    "float32": (np.float32(0.25), 0.25),
    "longdouble": (np.longdouble(0.25), 0.25),
    "uint8": (np.uint8(3), 3),
    "complex128": (np.complex128(0.25), 0.25),
    "array": (np.array(0.25), 0.25),
    "array of SymPy": (np.array(sp.LambertW(1)), 0.5671432904097838),
}
GROWTH = pp.Flow({"x": "a x"}, {"a": 1})
USES = {
    "parameter": lambda number: pp.Flow({"x": "a"}, {"a": number}).params["a"],
    "with_params": lambda number: GROWTH.with_params(a=number).params["a"],
    "function": lambda number: GROWTH.function(a=number)(0, [1])[0],
    "start": lambda number: GROWTH.state({"x": number})[0],
    "formula": lambda number: pp.Flow({"x": number}).function()(0, [1])[0],
    "factor": lambda number: pp.Flow({"x": x * number}).function()(0, [1])[0],
    "term": lambda number: pp.Flow({"x": x + number}).function()(0, [0])[0],
    "matrix": lambda number: pp.models.linear_map([[number]], ["p"]).function()(0, [1])[0],
    "list": lambda number: finite_list([number, 1], "")[0],
}


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("form", NUMBERS)
def test_any_real_number_goes_wherever_a_number_does(form, use):
    number, value = NUMBERS[form]
    assert USES[use](number) == pytest.approx(value, rel=1e-14, abs=0)


@pytest.mark.parametrize("use", ["parameter", "start", "factor", "list"])
@pytest.mark.parametrize(
    "number", [sp.CRootOf(x**3 + x - 1, 1), 1 + sp.I / 10**9, np.complex128(1j), sp.oo, sp.nan]
)
def test_a_number_that_is_not_real_is_refused(number, use):
    with pytest.raises(pp.ModelError):
        USES[use](number)


def test_a_zero_in_disguise_is_zero():
    assert GROWTH.state({"x": CARDANO**3 - 3 * CARDANO + 1})[0] == 0


def test_a_number_that_the_notation_can_write_stays_exact():
    formula = sp.sqrt(2 + sp.sqrt(3)) * x - sp.pi * x**2
    assert pp.Flow({"x": formula}).equations["x"] == formula


def test_an_exact_root_may_stand_in_a_switch():
    switch = sp.Piecewise((1, x > sp.LambertW(1)), (0, True))
    assert pp.Flow({"x": switch}).function()(0, [[0.567, 0.568]]).tolist() == [[0, 1]]


def test_the_jacobian_at_the_root_of_a_cubic():
    model = pp.Flow({"x": "1 - x - x^3"})
    (equilibrium,) = pp.equilibria(model)
    assert float(pp.jacobian(model, at=equilibrium)[0]) == pytest.approx(-2.3967, abs=1e-4)


@pytest.mark.parametrize("capacity", [K, sp.Symbol("K", positive=True)])
def test_a_symbol_goes_wherever_a_name_does(capacity):
    model = pp.Flow({x: "x(1 - x/K)"}, {capacity: 5}, {x: "hares"})
    assert model == pp.Flow({"x": "x(1 - x/K)"}, {"K": 5}, {"x": "hares"})
    assert (model.params[capacity], model.labels[x], model.symbols[capacity].name) == (
        5,
        "hares",
        "K",
    )
    assert model.equations[x] == x * (1 - x / 5)
    assert capacity in model.params
    assert model.params.get(capacity) == 5
    assert model.state({x: 2}).tolist() == [2]
    assert pp.WordModel([pp.Process("births", "x", {x: 1})]).species == ("x",)
    assert pp.models.linear_map([[1, 0], [0, 1]], (x, y)).species == ("x", "y")


def test_a_result_goes_wherever_a_start_does():
    model = pp.Flow({"x": "x(1 - x) - h"}, {"h": 0.16})
    (fold,) = pp.bifurcations(model, "h", (0.1, 0.3))
    upper = max(pp.equilibria(model), key=lambda equilibrium: equilibrium.point["x"])
    run = pp.simulate(model, upper, until=1)
    found = [model.state(point)[0] for point in (fold, upper, run.final)]
    assert found == pytest.approx([0.5, 0.8, 0.8])

    fit = pp.fit(pp.Map({"N": "k*N"}, {"k": 1}), pp.Counts([0, 1, 2], {"N": [3, 6, 12]}))
    assert fit.model.state(fit.start) == pytest.approx([3])
    for whole, advice in [(run, r"\.final"), (fit, r"\.start"), (pp.equilibria(model), r"\[0\]")]:
        with pytest.raises(pp.ModelError, match=advice):
            model.state(whole)
