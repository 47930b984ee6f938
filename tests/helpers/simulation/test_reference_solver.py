"""The reference that judges the integrator is itself judged by closed forms."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import quad
from support.random_models import Case, Term, draw
from support.reference_solver import solve


def one_species(rate, start, until, extinct_below=None, **features):
    term = Term("", 0, "", lambda t, x, piece: rate(t, x[0], piece), **features)
    return solve(Case(["x"], [1.0], {"x": start}, until, [term], extinct_below=extinct_below))


def test_logistic_growth():
    found = one_species(lambda t, x, piece: x * (1 - x), 0.01, 10)
    assert found.verdict == "solved"
    assert found.values["x"] == pytest.approx(1 / (1 + 99 * np.exp(-np.array(found.t))), rel=1e-10)


def test_a_deep_trough_keeps_its_digits():
    found = one_species(lambda t, x, piece: 2 * (t - 12) * x, 1, 24)
    assert np.log(found.values["x"]) == pytest.approx((np.array(found.t) - 12) ** 2 - 144, abs=1e-8)


def test_a_harvest_band():
    def rate(t, x, piece):
        return x * (0.1 - 0.09 * (piece.above[0, 100] and not piece.above[0, 200]))

    found = one_species(rate, 1, 100, switches=((0, 100), (0, 200)))
    assert found.values["x"][-1] == pytest.approx(100 * math.exp(1 - math.log(100) / 10), rel=1e-10)


def test_a_narrow_bump_delays_growth():
    def rate(t, x, piece):
        return x * (1 - 0.9 * math.exp(-(((x - 100) / 0.5) ** 2)))

    delay, _ = quad(lambda x: 1 / rate(0, x, None) - 1 / x, 95, 105, points=[100], epsabs=1e-13)
    found = one_species(rate, 1, 10, bumps=((0, 100, 0.5),))
    assert found.values["x"][-1] == pytest.approx(math.exp(10 - delay), rel=1e-9)


@pytest.mark.parametrize(
    ("rate", "level", "time"),
    [
        (lambda t, x, piece: x - 2, None, math.log(2)),
        (lambda t, x, piece: -math.sqrt(x), None, 2),
        (lambda t, x, piece: -x, 0.1, math.log(10)),
        (lambda t, x, piece: (1 - t) * x, 5, 0),  # starts below the level
    ],
)
def test_extinction_times(rate, level, time):
    found = one_species(rate, 1, 5, extinct_below=level)
    assert found.extinctions["x"] == pytest.approx([time], abs=1e-8)
    assert (found.verdict, found.values["x"][-1]) == ("solved", 0)


def test_arriving_dying_out_and_arriving_again():
    def rate(t, x, piece):
        return 3 * (1 < piece.time % 5 < 2) - 1

    found = one_species(rate, 0, 11.5, breakpoints=(1, 2, 6, 7, 11))
    assert found.extinctions["x"] == pytest.approx([4, 9], abs=1e-8)
    assert found.values["x"][-1] == pytest.approx(1, rel=1e-10)


def test_a_release_that_ends_below_the_level_is_lost():
    found = one_species(lambda t, x, piece: float(piece.time < 2), 0, 5, 3, breakpoints=(2,))
    assert found.extinctions["x"] == [2]


def test_immigrants_restock_a_population_that_fell_through_the_level():
    found = one_species(lambda t, x, piece: 1 - x, 5, 5, extinct_below=2)
    assert found.extinctions["x"] == pytest.approx([math.log(4)])
    assert found.values["x"][-1] == pytest.approx(1 - 4 * math.exp(-5))


def test_waking_when_a_smooth_rate_turns_positive():
    found = one_species(lambda t, x, piece: t - 1, 0.375, 3)
    assert found.extinctions["x"] == pytest.approx([0.5], abs=1e-8)
    assert found.values["x"][-1] == pytest.approx(2, rel=1e-10)


def test_sliding_and_blowing_up():
    slides = one_species(lambda t, x, p: x * (1 - 2 * p.above[0, 3]), 1, 5, switches=((0, 3),))
    assert (slides.verdict, slides.time) == ("slides", pytest.approx(math.log(3)))
    bursts = one_species(lambda t, x, piece: x * x, 0.5, 5)
    assert (bursts.verdict, bursts.time) == ("blows up", pytest.approx(2))


def test_a_start_on_a_knife_edge_is_not_judged():
    found = one_species(lambda t, x, piece: x - 1 - math.sin(t) + math.cos(t), 1, 40)
    assert found.verdict == "unjudged"
    assert found.values["x"] == pytest.approx(1 + np.sin(found.t), rel=1e-6)


def test_text_and_closures_say_the_same():
    functions = {**vars(math), "ln": math.log, "mod": math.fmod}
    rng = np.random.default_rng(0)
    for seed in range(300):
        case = draw(seed)
        for term in case.terms:
            code = compile(term.text.replace("^", "**"), "term", "eval")
            for t in [*rng.uniform(0, case.until, 3), *np.add(term.breakpoints[:9], 5e-4)]:
                x = case.scales * rng.uniform(0.1, 3, len(case.species))
                above = {(i, level): x[i] > level for i, level in term.switches}
                names = {**case.params, **dict(zip(case.species, x, strict=True)), "t": t}
                closure = term.rate(t, x, SimpleNamespace(time=t, above=above))
                assert eval(code, functions, names) == pytest.approx(closure, rel=1e-9), term.text
