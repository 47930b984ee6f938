import itertools
import sys
import time

import pytest
import sympy as sp

import predprey_helpers as pp


def rate_of_change(quantity, flow, point):
    """By the chain rule, at a point where the populations are positive."""
    positive = {x: sp.Dummy(positive=True) for x in flow.variables}
    at = dict(zip(positive.values(), point, strict=False))
    return sum(
        float((quantity.xreplace(positive).diff(positive[x]) * rate.xreplace(positive)).subs(at))
        for x, rate in zip(flow.variables, flow.equations.values(), strict=True)
    )


@pytest.mark.parametrize(
    "rates",
    [
        ["x(1 - 2y/(1 + y))", "y(x^2/(2 + x^2) - 0.4)"],
        ["x^0.8 (1 - y)", "y(x - 1)"],
        ["x(1 - y^0.3141592653589793)", "y(x - 1)"],
        ["x(1 - ln(y))", "y(x sin(x) - 0.5)"],
        ["1 - exp(y)", "2exp(x)/(1 + exp(x)) - 1"],
        ["-x y/(1 + x)", "x y/(1 + x) - y z", "y z"],
    ],
    ids=str,
)
def test_easy_integrals_give_a_formula(rates):
    flow = pp.Flow(dict(zip("xyz", rates, strict=False)))
    quantity = pp.conserved_quantity(flow)
    assert quantity.has(*flow.variables) and not quantity.has(sp.Integral)
    assert rate_of_change(quantity, flow, (0.6, 1.7, 0.9)) == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(
    "rates",
    [
        ["(1 + x + x^3)(1 - y)", "y(x - 0.5)"],
        ["(2 + sin(x)^3)(1 - y)", "y(exp(sin(x)) - 2)"],
        ["x(0.5 - y^0.2718281828459045/(1 + y^1.4142135623730951))", "y(x - 1)"],
    ],
    ids=str,
)
def test_a_hard_integral_is_left_standing(rates):
    flow = pp.Flow(dict(zip("xy", rates, strict=True)))
    quantity = pp.conserved_quantity(flow)
    assert quantity.has(sp.Integral)
    assert rate_of_change(quantity, flow, (0.6, 1.7)) == pytest.approx(0, abs=1e-12)


def test_weights_can_be_symbols():
    flow = pp.Flow({"x": "-a x y", "y": "e a x y - m y", "z": "m y"}, dict.fromkeys("aem"))
    x, y, z, e = (flow.symbols[name] for name in "xyze")
    assert pp.conserved_quantity(flow) == e * x + y + z


@pytest.mark.slow
def test_a_problem_too_large_is_given_up():
    flow = pp.Flow({"x": "(1 + x + y + z)^200 - 2", "y": "x y - z", "z": "x - y^2"})
    assert pp.conserved_quantity(flow) is None


def test_the_answer_does_not_depend_on_the_machines_speed(monkeypatch):
    flow = pp.Flow({"u": "u(3 - v^2)", "v": "v(u - 7)"})
    u, v = flow.variables
    hours = itertools.count(step=3600.0)  # an hour passes at each look at a clock
    for clock in ("time", "monotonic", "perf_counter", "process_time", "thread_time"):
        monkeypatch.setattr(time, clock, lambda: next(hours))
    monkeypatch.setattr(sys, "settrace", lambda _: pytest.fail("A debugger would be disturbed."))
    quantity = pp.conserved_quantity(flow)
    monkeypatch.undo()
    by_hand = 3 * sp.log(v) - v**2 / 2 + 7 * sp.log(u) - u
    assert quantity in (by_hand, -by_hand)
