import math
from contextlib import contextmanager

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import predprey_helpers as pp
from predprey_helpers.analysis import outcomes as module
from predprey_helpers.analysis.outcomes import outcomes

models = pp.models
ONE_EACH = {"x": 1, "y": 1}


def test_the_logistic_map_rests_then_alternates_then_wanders():
    rest, pair, chaos = outcomes(models.logistic_map(), "r", [2.5, 3.2, 4], {"x": 0.3}, 2000, "x")
    assert rest.heights == pytest.approx(1 - 1 / 2.5)
    assert np.unique(pair.heights.round(9)) == pytest.approx(
        np.sort(np.roots([3.2**2, -3.2 * 4.2, 4.2]))
    )
    assert len(set(chaos.heights)) == module.MAX_ITERATES
    assert rest.settled and pair.settled


def test_a_flow_with_no_cycle_gives_its_one_resting_value():
    found = outcomes(models.rosenzweig_macarthur(), "K", [0.5, 1.2, 2], ONE_EACH, 1000, "y")
    assert [outcome.heights.tolist() for outcome in found] == [
        [pytest.approx(y, abs=1e-6)] for y in (0, 2 - 2 / 1.2, 1)
    ]
    assert all(outcome.settled for outcome in found)


def test_stiff_flows_at_rest():
    stiff = pp.Flow({"x": "k(y - x)", "y": "0.01(1 - y)"}, {"k": 1})
    for outcome in outcomes(stiff, "k", np.logspace(1, 6, 8), {"x": 5, "y": 0.3}, 20_000, "x"):
        assert outcome.heights.tolist() == [pytest.approx(1)]


@pytest.mark.parametrize("K", [4, 30])
def test_peaks_agree_with_another_solver(K):
    def slopes(t, logs):
        x, y = np.exp(logs)
        return [1 - x / K - y / (1 + x), x / (1 + x) - 0.5]

    def predators_peak(t, logs):
        return logs[0]

    predators_peak.direction = -1
    options = {"rtol": 1e-11, "atol": 1e-11, "max_step": 1, "events": predators_peak}
    other = solve_ivp(slopes, (0, 600), [0, 0], "DOP853", **options)
    expected = np.exp(other.y_events[0][other.t_events[0] > 300, 1])
    (outcome,) = outcomes(models.rosenzweig_macarthur(), "K", [K], ONE_EACH, 600, "y")
    assert outcome.heights == pytest.approx(expected, rel=1e-6)


def test_signed_forced_flow_peaks_at_the_textbook_amplitude():
    spring = pp.Flow({"x": "v", "v": "-x - 0.5v + cos(w t)"}, {"w": None}, signed=True)
    for outcome in outcomes(spring, "w", [0.5, 1, 3], {"x": 0, "v": 0}, 200, "x"):
        amplitude = 1 / math.hypot(1 - outcome.value**2, 0.5 * outcome.value)
        assert outcome.heights == pytest.approx(amplitude, rel=1e-6)


def test_a_peak_at_a_corner():
    seasons = pp.Flow({"x": "(a if sin(t) > 0 else 0) - x"}, {"a": 1})
    (outcome,) = outcomes(seasons, "a", [2], {"x": 0}, 100, "x")
    assert outcome.heights == pytest.approx(2 / (1 + math.exp(-math.pi)), rel=1e-5)


@pytest.mark.slow
def test_hastings_powell_doubles_its_period_on_the_way_to_chaos():
    start = {"x": 0.76, "y": 0.16, "z": 9.9}
    found = outcomes(models.hastings_powell(), "b1", [2, 2.2, 2.32, 3], start, 8000, "z")
    *regular, chaotic = (1 + (np.diff(np.sort(outcome.heights)) > 2e-3).sum() for outcome in found)
    assert regular == [1, 1, 2]
    assert chaotic > 15


@pytest.mark.parametrize(
    ("model", "name", "value", "start"),
    [
        (models.rosenzweig_macarthur(), "K", 2.95, ONE_EACH),
        (models.logistic(), "a", 0.01, {"x": 1}),
        (models.logistic_map(), "r", 3, {"x": 0.3}),
    ],
)
def test_a_run_that_is_still_on_its_way_says_so(model, name, value, start):
    (outcome,) = outcomes(model, name, [value], start, 200, "x")
    assert not outcome.settled


@pytest.mark.parametrize(
    ("model", "bad", "words"),
    [
        (pp.Flow({"x": "1 - x + (a - 1) x^2"}, {"a": 1}), 2, "blows up"),
        (pp.Flow({"x": "1 - x + (a - 1) x^2"}, {"a": 1}), 1.2525, "blows up"),
        (pp.Flow({"x": "1/a - x"}, {"a": 1}), 0, "a = 0"),
        (pp.Flow({"x": "1 - x - (a - 1)(1 if x > 0.5 else 0)"}, {"a": 1}), 5, "slide"),
        (pp.Map({"x": "a + 2x(1 - x)(a - 1)"}, {"a": 1}), 3, "negative at step 2"),
        (pp.Map({"x": "1/a"}, {"a": 1}), 0, "no value"),
        (pp.Map({"x": "x exp(a (1 - x))"}, {"a": 1}), 20, "too near it to store"),
    ],
)
def test_one_failure_leaves_the_rest_alone(model, bad, words):
    before, failed, after = outcomes(model, "a", [1, bad, 1], {"x": 0.3}, 100, "x")
    assert words in failed.failure
    assert failed.heights.size == 0
    assert before.heights == pytest.approx(1)
    assert after.heights == pytest.approx(1)


def test_a_species_that_dies_out_after_the_transient_has_not_settled():
    flow = pp.Flow({"x": "1 - x - a (1 if t > 70 else 0)"}, {"a": 4})
    (outcome,) = outcomes(flow, "a", [4], {"x": 0.3}, 100, "x")
    assert (outcome.heights.tolist(), outcome.settled) == ([0], False)


@pytest.mark.slow
def test_the_limit_on_steps():
    rest, cycle = outcomes(models.rosenzweig_macarthur(), "K", [0.5, 4], ONE_EACH, 1e9, "x")
    assert rest.heights == pytest.approx(0.5)
    assert "limit of 5,000,000 steps" in cycle.failure


def test_an_interrupt_is_not_taken_for_a_failure(monkeypatch):
    def report(fraction):
        if fraction > 0.5:
            raise KeyboardInterrupt

    monkeypatch.setattr(module, "progress", contextmanager(lambda label: (yield report)))
    with pytest.raises(KeyboardInterrupt):
        outcomes(models.rosenzweig_macarthur(), "K", [4, 5, 6], ONE_EACH, 100, "x")


@pytest.mark.parametrize(
    "until", [150, 600, *(pytest.param(n, marks=pytest.mark.slow) for n in (2000, 3000, 10_000))]
)
def test_competitors_that_take_ever_longer_turns_never_count_as_settled(until):
    """May and Leonard's three settle down if a + b < 2, and otherwise never do."""
    rates = {"x": "x(1 - x - a y - b z)", "y": "y(1 - b x - y - a z)", "z": "z(1 - a x - b y - z)"}
    flow, start = pp.Flow(rates, {"a": 0.8, "b": 1.3}), {"x": 0.6, "y": 0.6, "z": 0.1}
    found = outcomes(flow, "b", [0.9, 1.22, 1.3, 1.4, 1.6, 2, 3], start, until, "x")
    assert [outcome.value for outcome in found if outcome.settled] in ([0.9], [])
    assert found[0].settled or until < 600


def test_troughs_come_with_the_peaks():
    spring = pp.Flow({"x": "v", "v": "2 - x - 0.5v + cos(w t)"}, {"w": None}, signed=True)
    (outcome,) = outcomes(spring, "w", [1], {"x": 0, "v": 0}, 200, "x")
    assert (outcome.heights, outcome.troughs) == (pytest.approx(4), pytest.approx(0, abs=1e-5))
    assert outcome.settled
