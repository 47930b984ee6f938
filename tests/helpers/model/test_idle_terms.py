"""What cannot mean what was meant is refused, and the code in the message works."""

import re
import textwrap

import numpy as np
import pytest
import sympy as sp

import predprey_helpers as pp

pytestmark = pytest.mark.filterwarnings("error")
x, t = sp.symbols("x t")
PARAMS = {"T": 5, "mode": 1, "d": 0.5}


def culled(condition, kind=pp.Flow, **options):
    equations = {"x": f"x(1 - x) - (0.5x if {condition} else 0)", "y": "-y", "c": "0"}
    return kind(equations, PARAMS, **options)


def refusal(make, *arguments):
    with pytest.raises(pp.ModelError) as caught:
        make(*arguments)
    return str(caught.value)


def follow(message, **names):
    """Run the indented lines of a message, and give the names that they leave."""
    code = "\n".join(re.findall(r"^    .*", message, flags=re.M))
    names["pp"] = pp
    exec(textwrap.dedent(code), names)
    return names


def logistic(start, time):
    return 1 / (1 + (1 / start - 1) * np.exp(-time))


@pytest.mark.parametrize(
    "condition",
    [
        *("t == 5", "5 == t", "t == 0", "t != 5", "t == T", "2t == T + 1", "t^2 == 25"),
        *("5 <= t <= 5", "T <= t <= T", "t >= 5 and 2t <= 10", "t < 5 or t > 5"),
        *("mod(t, 1) == 0", "mod(t, T) <= 0", "mod(t, 1) > 0", "t == floor(t)", "sin(t) >= 1"),
        *("abs(t - 5) <= 0", "t == 5 or t > 9", "t == 5 and x > 1", "mode == 1 and t == 5"),
        *("x == 10", "x != 10", "x == T", "x == y", "x + y == 3", "x^2 == 4", "2 <= x <= 2"),
        *("x == 1", "x == c", "y == 0.5", "x + floor(t) == 3", "t x == 5", "x == t"),
    ],
)
def test_an_instant_in_a_flow_is_refused(condition):
    assert "only for an instant" in refusal(culled, condition)


@pytest.mark.parametrize("kind", [pp.Flow, pp.Map])
@pytest.mark.parametrize(
    "condition",
    [
        *("5 < t < 3", "5 < t < 5", "5 <= t < 5", "t < 3 and t > 5", "T + 1 < t < T", "2 < x < 1"),
        *("mod(t, 2) > 6", "sin(t) > 2", "floor(t) == 2.5", "t > 9 or 5 < t < 3"),
        *("t > 3 or t < 5", "mode == 1 and mode == 2"),
        *("abs(t - 5) < 0", "0 > abs(x - 1)", "abs(x) <= -1", "t == t + 1", "t > 9 or x < x"),
    ],
)
def test_a_condition_that_decides_nothing_is_refused(condition, kind):
    assert re.search("can never hold|always holds", refusal(culled, condition, kind))


@pytest.mark.parametrize(
    "condition", ["t == 2.5", "t != 2.5", "2 < t < 3", "mod(t, 1) < 0.5", "t == d", "2t == T"]
)
def test_a_time_between_the_steps_of_a_map_is_refused(condition):
    assert "whole number" in refusal(culled, condition, pp.Map)


def test_a_step_cannot_be_moved_between_two_others():
    model = culled("t == T", pp.Map)
    assert model.with_params(T=3).function()(3, [1, 0, 0])[0] == -0.5
    assert "whole number" in refusal(lambda: model.with_params(T=2.5))


@pytest.mark.parametrize(
    ("kind", "condition", "time", "state"),
    [
        *((pp.Map, text, 5, [1, 1, 1]) for text in ("t == 5", "t == T", "5 <= t <= 5", "x == 1")),
        (pp.Map, "mod(t, 2.5) == 0", 5, [1, 1, 1]),
        (pp.Flow, "floor(t) == 5", 5.5, [1, 1, 1]),
        (pp.Flow, "t - mod(t, 1) == 5", 5.5, [1, 1, 1]),
        *((pp.Flow, text, 0.5, [1, 1, 1]) for text in ("floor(t)*x == 0", "t floor(t) == 0")),
        (pp.Flow, "(floor(t) - 2)(x - 3) == 0", 2.5, [1, 1, 1]),
        (pp.Flow, "(mode - 1) t == 0", 2, [1, 1, 1]),
        *((pp.Flow, text, 2, [1, 0, 1]) for text in ("t y == 0", "y(x - 3) == 0")),
        (pp.Flow, "min(t, 5) == 5", 7, [1, 1, 1]),
        (pp.Flow, "0 <= mod(t, 1) < 0.5", 0.2, [1, 1, 1]),
        (pp.Flow, "0 < mod(t, 1) < 0.5", 0.2, [1, 1, 1]),
        (pp.Flow, "mod(t, 1) < 1", 0.2, [1, 1, 1]),
        *((pp.Flow, text, 0, [1, 0, 0]) for text in ("y == 0", "x y == 0", "y + c == 0")),
        *((pp.Flow, text, 0, [1, 1, 3]) for text in ("c == 3", "mode == 1", "y != 0", "t >= 0")),
    ],
)
def test_a_condition_with_a_meaning_is_kept(kind, condition, time, state):
    assert culled(condition, kind).function()(time, state)[0] == -0.5


@pytest.mark.parametrize(
    ("equations", "start", "end"),
    [
        ({"x": "sin(t)/t if t != 0 else 1"}, {"x": 0}, 0.946083070367),  # the sine integral
        ({"x": "1 if y == 10 else 0", "y": "y(1 - y/10)"}, {"x": 0, "y": 10}, 1),
        ({"x": "1 if y == 0 else 0", "y": "-y"}, {"x": 0, "y": 0}, 1),
        ({"x": "1 if floor(2t)*y == 0 else 0", "y": "-y"}, {"x": 0, "y": 1}, 0.5),
        ({"x": "x/abs(x) if x != 0 else 0"}, {"x": 1}, 2),
        ({"x": "1 if t < 0.5 else 3 if t > 0.5 else 2"}, {"x": 0}, 2),
    ],
)
def test_a_single_value_may_fill_a_hole_or_be_a_resting_place(equations, start, end):
    run = pp.simulate(pp.Flow(equations, signed=True), start, until=1)
    assert run.final["x"] == pytest.approx(end, rel=1e-5)


def test_a_signed_variable_passes_zero_in_an_instant():
    with pytest.raises(pp.ModelError, match="only for an instant"):
        pp.Flow({"x": "1 if y == 0 else 0", "y": "-1"}, signed=True)


@pytest.mark.parametrize("end", [3, 5])
def test_a_window_that_its_parameters_close_gets_a_warning(end):
    with pytest.warns(pp.SimulationWarning, match="no effect"):
        model = pp.Flow({"x": "1 if a <= t <= b else 0"}, {"a": 5, "b": end})
    assert pp.simulate(model.with_params(b=7), {"x": 0}, until=9).final["x"] == pytest.approx(2)


def words_with(condition):
    return pp.WordModel([pp.Process("cull", f"x if {condition} else 0", {"x": -1})])


@pytest.mark.parametrize(
    "make",
    [
        lambda: culled("t == 5"),
        lambda: words_with("t == 5").as_flow(),
        lambda: pp.Flow({"x": sp.Piecewise((-x, sp.Eq(t, 5)), (0, True))}),
        lambda: pp.Flow({"x": x - x * sp.DiracDelta(t - 5)}),
        lambda: pp.Flow({"x": r"x - x\delta(t - 5)"}),
    ],
)
def test_the_recipe_for_a_cull_gives_the_closed_form(make):
    after = follow(refusal(make), model=pp.Flow({"x": "x(1 - x)"}), start={"x": 0.1})["after"]
    assert after.t[-1] == 15
    assert after["x"] == pytest.approx(logistic(logistic(0.1, 5) / 2, after.t), rel=1e-5)


def test_the_recipe_for_a_level_gives_the_closed_form():
    names = follow(refusal(culled, "x == 10"), model=pp.Flow({"x": "0.2x"}), start={"x": 1})
    assert names["moment"] == pytest.approx(5 * np.log(10), abs=0.02)
    assert names["after"].final["x"] == pytest.approx(np.exp(4) / 2, rel=1e-5)


def test_chance_events_refuse_an_instant_with_their_own_recipe():
    message = refusal(pp.gillespie, words_with("t == 5"), {"x": 9}, 20)
    names = follow(message, model=words_with("x > 41"), start={"x": 41})
    assert names["after"].final["x"].tolist() == [20]


def test_whole_animals_and_whole_steps_can_be_compared_exactly():
    assert pp.gillespie(words_with("x == 10"), {"x": 10}, 20, seed=1).final["x"].tolist() == [9]
    assert "whole number" in refusal(pp.gillespie, words_with("x == 2.5"), {"x": 9}, 20)
    run = pp.simulate(words_with("t == 1").as_map(), {"x": 4}, until=2)
    assert run["x"].tolist() == [4, 4, 0]


def test_an_impulse_in_a_map_can_be_written_as_advised():
    message = refusal(pp.Map, {"x": x + sp.KroneckerDelta(t, 5)})
    (term,) = re.findall(r"such as (\(.*\))", message)
    assert pp.simulate(pp.Map({"x": f"x + {term}"}), {"x": 1}, until=9).final == {"x": 11}


@pytest.mark.parametrize("kind", [pp.Flow, pp.Map])
@pytest.mark.parametrize(
    "term",
    [
        *("s*dW", "sxdW", "s dW/dt", "s dB_t", r"s\,\mathrm{d}W_t", "x dt + s dW", "s*noise"),
        *("s*randn()", "randn(1)", "rand", "2rand()", "np.random.normal()", "rng.normal(0, s)"),
        *("rnorm(1)", "random.gauss(0, 1)", "s*xi(t)", r"s\xi(t)", "sξ(t)", "eta(t)", "ε_t"),
        *("N(0, 1)", r"\mathcal{N}(0, s^2)", sp.Symbol("dW"), sp.Function("xi")(t)),
    ],
    ids=str,
)
def test_noise_is_named_as_noise(term, kind):
    message = refusal(kind, {"x": term}, {"s": 0.1, "d": 1})
    assert "noise is not read" in message
    assert "pp.gillespie" in message


def test_a_name_of_the_model_is_not_noise():
    model = pp.Flow({"x": "noise + xi + dW", "W": 0}, {"noise": 1, "xi": 2, "d": 3})
    assert model.function()(0, [0, 4])[0] == 15
    for text in ("k + noise", "-dW", "k + xi", "zeta", "beta(t)", "W(t) + k", "delta*x"):
        message = refusal(pp.Flow, {"x": text, "W": 0}, {"noise": 1, "xi": 2})
        assert "new parameter" in message


@pytest.mark.parametrize(("kind", "spread"), [(pp.Flow, 0.1 / 2**0.5), (pp.Map, 0.1)])
def test_the_recipe_for_noise_has_the_spread_that_theory_gives(kind, spread):
    # Near x = 1 the flow is an Ornstein-Uhlenbeck process, and the map forgets each draw at once.
    message = refusal(kind, {"x": "x*randn()"}).replace("range(1000)", "range(100_000)")
    path = follow(message)["path"][1000:]
    assert (np.mean(path), np.std(path)) == pytest.approx((1, spread), rel=0.1)
