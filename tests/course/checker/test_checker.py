import numpy as np
import pytest
import sympy as sp

import predprey_helpers as pp
from predprey_course.checker import Function, exercise

P, Q, u, v, x, y, n = sp.symbols("P Q u v x y n", positive=True)
K1, K2, K3, K4 = sp.symbols("K1:5")
ANTS = [1.3 * P * (1 - P) - 0.5 * P * Q, -0.7 * Q + 1.6 * P * Q]
FOXES = 0.02 * sp.log(y) + 0.05 * sp.log(x) - 0.0005 * y - 0.0004 * x


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("tuna-alone", "y = 200(4/5)^n"),
        ("tuna-alone", 200 * sp.exp(n * sp.log(0.8))),
        ("third-month", np.array([51.0, 64.7])),
        ("third-month", {"y": 64.735, "x": 51.015}),
        ("third-month", "(51.015, 64.735)"),
        ("aardvark-update", Q * (1 - u + v * P)),
        ("ants-fixed-points", {(0.4375, 1.4625), (1, 0), (0, 0)}),
        ("ants-fixed-points", [("7/16", "117/80"), (0, 0), (1, 0)]),
        ("ants-fixed-points", pp.equilibria(pp.models.ants_and_aardvarks())),
        ("ants-fixed-points", [{Q: 0, P: 0}, {P: 1, Q: 0}, {P: 0.4375, Q: 1.4625}]),
        ("herd-eigenvalues", sp.Matrix([[1.4, -0.3], [0.6, 0.5]]).eigenvals()),
        ("herd-eigenvalues", np.array([0.8 + 0j, 1.1])),
        ("growing-direction", sp.Matrix([-0.707, -0.707])),
        ("name-the-kind", "Saddle, sink and spiral-source"),
        ("lion-jacobian", pp.jacobian(pp.models.lions_and_tuna_map().symbolic())),
        ("fox-invariant", sp.exp(FOXES)),
        ("fox-invariant", 3 - 2 * FOXES**3),
        ("fox-invariant", "y^200 x^500 exp(-5y - 4x)"),
        ("fox-invariant", pp.conserved_quantity(pp.models.rabbits_and_foxes())),
        ("fox-invariant", "0.02 ln|y| + 0.05 ln|x| - 0.0005y - 0.0004x + C"),
        ("tuna-alone", "200*0.8ⁿ"),
        ("aardvark-update", "Q_{n+1} = (1-u)Q_n + v P_n Q_n"),
        ("least-skill", "v > u"),
        ("least-skill", v > u),
        ("which-way", "up down"),
        ("after-the-cull", ["limit-cycle", "neutral", "spiral sink"]),
        ("time-to-zero", "2*np.sqrt(x0)/B"),
        ("herd-eigenvalues", "1.1 or 0.8"),
        ("shark-share", ("9.68%", "23.4%")),
        ("forest-period", "157 months"),
        ("hidden-slip", "d - b"),
        ("spiral-to-sink", "2√2 − 2"),
        ("what-the-jacobian-proves", {"C", "b"}),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else None,
)
def test_a_right_answer_passes_in_any_form(name, answer):
    assert pp.check(name, answer).message.startswith("Correct.")


@pytest.mark.parametrize(
    ("name", "answer", "advice"),
    [
        ("third-month", (64.735, 51.015), "The order is (x, y)"),
        ("third-month", (51.015, 70), "number 2"),
        ("third-month", 51.015, "list of 2 numbers"),
        ("spiral-to-sink", 0.84, "a little too high"),
        ("least-skill", "v < u", "asks above"),
        ("spiral-to-sink", "0,83", "with a point"),
        ("too-many-tuna", "-K1/K3", "sign"),
        ("too-many-tuna", "K1/K4", "K1 and K3 alone"),
        ("ants-fixed-points", [(0, 0), (0, 1), (1.4625, 0.4375)], "The order is (P, Q)"),
        ("ants-fixed-points", [(0, 0), (1, 0), (1, 0), (0.4375, 1.4625)], "twice"),
        ("fox-invariant", "7", "does not depend"),
        ("fox-invariant", "x + y", "changes along an orbit"),
        ("warm-up-function", lambda hares, eaten: print(hares), "return"),
        ("warm-up-function", lambda hares: hares, "called with 2"),
        ("sum-of-squares", lambda a, b: np.sum((a - b) ^ 2), "a power as **"),
        ("warm-up-function", 130, "function itself"),
        ("who-gains", "wolves", "Choose from"),
        ("who-gain", "lynx", 'Did you mean "who-gains"'),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else None,
)
def test_a_wrong_answer_gets_a_useful_reply(name, answer, advice):
    verdict = pp.check(name, answer)
    assert not verdict.passed
    assert advice in verdict.message


def test_an_endless_loop_is_stopped(monkeypatch):
    def endless(n):
        while n:
            n += 1

    monkeypatch.setattr(exercise, "SECONDS_TO_CHECK", 0.1)
    assert "every loop end" in Function(abs, cases=[(1,)]).check(endless).message


def test_a_function_that_changes_its_input_is_told_so():
    def in_place(f, t, state, h):
        state += h * f(t, state)
        return state

    assert "changes the array" in pp.check("euler-step", in_place).message
    assert pp.check("euler-step", pp.steppers.euler).passed


def test_an_answer_is_escaped_in_the_reply():
    def fails(hares, eaten):
        raise ValueError("<img src=x>")

    html = pp.check("warm-up-function", fails)._repr_html_()
    assert "&lt;img src=x&gt;" in html
