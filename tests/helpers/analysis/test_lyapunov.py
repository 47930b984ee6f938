"""Exponents against closed forms and published values.

A chaotic run takes a different path on each machine. The margins for those are six or more times
the scatter between starts that differ in the ninth decimal place.
"""

import math
from contextlib import contextmanager

import numpy as np
import pytest

import predprey_helpers as pp
from predprey_helpers.analysis import lyapunov

pytestmark = pytest.mark.filterwarnings("error::predprey_helpers.SimulationWarning")
models = pp.models


def exponent(model, start, until, **options):
    start = dict(zip(model.species, start, strict=True))
    return pp.lyapunov_exponent(model, start, until=until, **options)


def slow(*case):
    return pytest.param(*case, marks=pytest.mark.slow)


def signed(**equations):
    return pp.Flow(equations, signed=True)


@pytest.mark.parametrize(
    ("model", "start", "expected"),
    [
        (models.logistic_map(), [0.3], math.log(2)),
        (models.logistic_map(r=2.5), [0.3], math.log(0.5)),
        # The two slopes on the 2-cycle multiply to 4 + 2r - r².
        (models.logistic_map(r=3.2), [0.3], math.log(0.16) / 2),
        (pp.Map({"x": "1.5x if x < 0.5 else 1.5(1 - x)"}), [0.3], math.log(1.5)),
        (models.ants_and_aardvarks(), [0.8, 0.3], math.log(0.971146)),
        (pp.Map({"x": "(0.5 if t < 100 else 0.9) x + 1"}), [0], math.log(0.9)),
    ],
)
def test_maps(model, start, expected):
    assert exponent(model, start, 10_000) == pytest.approx(expected, rel=3e-3)


def test_henon_map():
    henon = pp.Map({"x": "1 - 1.4x^2 + y", "y": "0.3x"}, signed=True)
    assert exponent(henon, [0, 0], 50_000) == pytest.approx(0.419, abs=0.015)


def test_a_map_that_wipes_out_every_nudge():
    assert exponent(models.logistic_map(r=2), [0.5], 100) == -math.inf


@pytest.mark.slow
def test_hastings_powell():
    # Over this length the estimate scatters by 0.00025 about 0.00683.
    found = exponent(models.hastings_powell(), [0.76, 0.16, 9.9], 50_000)
    assert isinstance(found, float)
    assert found > 5 * found.uncertainty
    assert found == pytest.approx(0.0070, abs=0.0017)


@pytest.mark.slow
def test_four_competitors():
    found = exponent(models.four_competitors(), [0.3, 0.4, 0.2, 0.3], 50_000)
    assert found == pytest.approx(0.0203, abs=0.004)


@pytest.mark.slow
def test_lorenz():
    lorenz = signed(x="10(y - x)", y="x(28 - z) - y", z="xy - 8z/3")
    assert exponent(lorenz, [1, 1, 1], 400) == pytest.approx(0.9056, abs=0.06)


@pytest.mark.parametrize(
    ("model", "start", "expected"),
    [
        (models.limited_food(), [2, 1], -0.05),
        (models.limited_food(r=0.9), [2, 1], -0.129844),
        slow(models.three_level_chain(), [1, 1, 1], -0.25),
        # The predators die out at the rate 1/2 - K/(1 + K), and never reach zero.
        (models.rosenzweig_macarthur(K=0.5), [1, 1], -1 / 6),
        (pp.Flow({"x": "0.01x(1 - x)", "y": "-y"}), [1, 1], -0.01),
        (pp.Flow({"x": "x(1 - x)", "y": "-0.2y"}), [2, 0], -0.2),
        (pp.Flow({"x": "1 - abs(x)", "y": "min(x, 2) - 3y"}), [0, 0], -1),
        (pp.Flow({"x": "1e6(y - x)", "y": "0.01(1 - y)"}), [5, 3], -0.01),
        slow(pp.Flow({"x": "x(1 - 1e-10x - 5e5y)", "y": "y(1e-9x - 1)"}), [1e9, 1e-6], -0.05),
    ],
)
def test_a_sink_gives_its_leading_eigenvalue(model, start, expected):
    assert exponent(model, start, 3000) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("model", "start", "expected"),
    [
        (pp.Flow({"x": "x(1 + 0.5 sin(t) - x)"}), [0.1], -1),
        (signed(x="v", v="-x - 0.2v + cos(t)"), [0, 0], -0.1),
        (
            pp.Flow({"x": "x(1 - 0.1x - 0.5y)", "y": "y(x - 1) + (1 if 250 < t < 251 else 0)"}),
            [1, 0],
            -0.05,
        ),
    ],
)
def test_forced_flows(model, start, expected):
    assert exponent(model, start, 1000) == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize(
    ("model", "start", "until"),
    [
        (models.rosenzweig_macarthur(), [1, 1], 1000),
        slow(models.rosenzweig_macarthur(K=500), [1, 1], 50_000),  # troughs far below 1e-308
        slow(signed(x="v", v="100(1 - x^2)v - x"), [1, 0], 4000),
    ],
)
def test_a_limit_cycle_gives_zero(model, start, until):
    assert abs(exponent(model, start, until)) < 1 / until


def test_a_neutral_orbit_gives_zero_as_the_run_lengthens():
    # The nudge grows in proportion to t, so the slope of its logarithm is near 2/until.
    assert 0 < exponent(models.lotka_volterra(), [100, 2], 2000) < 3 / 2000


def test_the_transient_is_left_out():
    flow = pp.Flow({"x": "x(0.1 if t < 600 else -0.3)"})
    assert exponent(flow, [1], 1000, transient=600) == pytest.approx(-0.3)
    with pytest.warns(pp.SimulationWarning, match="has not settled"):
        exponent(flow, [1], 1000)


@pytest.mark.parametrize(
    ("model", "start", "expected", "reason"),
    [
        (models.rosenzweig_macarthur(), [1, 0], 4 / 5 - 1 / 2, "has no y"),
        (models.logistic_map(), [0.75], math.log(2), "unstable equilibrium"),
        (pp.Flow({"x": "0.3x"}), [1], 0.3, "keeps growing"),
    ],
)
def test_growth_that_is_not_chaos_is_pointed_out(model, start, expected, reason):
    with pytest.warns(pp.SimulationWarning, match=reason):
        assert exponent(model, start, 200) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("model", "start", "until", "words"),
    [
        (models.lions_and_tuna_map(), [60, 50], 100, "negative at step 45"),
        (pp.Flow({"x": "x^2"}), [1], 10, "blows up"),
        (pp.Flow({"x": "-sqrt(x)"}), [4], 10, "no derivative"),
        (pp.Flow({"x": "sqrt(x) - x"}), [0], 10, "no derivative"),
        (pp.Map({"x": "sqrt(x)"}), [0], 100, "no derivative"),
        slow(models.hastings_powell(), [0.76, 0.16, 9.9], 1e9, "limit"),
    ],
)
def test_runs_that_cannot_be_followed(model, start, until, words):
    with pytest.raises(pp.SimulationError, match=words):
        exponent(model, start, until)


@pytest.mark.parametrize(
    ("model", "options", "words"),
    [
        (models.logistic(), {}, "how long"),
        (models.logistic(), {"until": 0}, "above zero"),
        (models.logistic(), {"until": 10, "transient": 10}, "between zero and until"),
        (models.logistic(a=None), {"until": 10}, "needs a number for a"),
        (models.logistic_map(), {"until": 3}, "steps or more"),
        (models.logistic_map(), {"until": 100.5}, "whole number"),
        (models.logistic_map(), {"until": 1e8}, "limit"),
        (pp.Flow({"x": "1 if x < 2 else -x"}), {"until": 10}, "min or max"),
        (models.lotka_volterra_events(), {"until": 10}, "as_flow"),
    ],
)
def test_bad_input(model, options, words):
    with pytest.raises(pp.ModelError, match=words):
        pp.lyapunov_exponent(model, {"x": 0.3}, **options)


def test_progress_is_reported_and_an_interrupt_gets_out(monkeypatch):
    def report(fraction):
        if fraction > 0.5:
            raise KeyboardInterrupt

    monkeypatch.setattr(lyapunov, "progress", contextmanager(lambda label: (yield report)))
    with pytest.raises(KeyboardInterrupt):
        exponent(models.rosenzweig_macarthur(), [1, 1], 2000)


@pytest.mark.parametrize("seed", [0, *map(slow, range(1, 12))])
def test_a_closed_orbit_lies_within_twice_the_uncertainty_of_zero(seed):
    dice = np.random.default_rng(seed)
    model = models.lotka_volterra(a=dice.uniform(0.2, 2), c=dice.uniform(0.2, 2))
    for until in (30, 300, 1500):
        found = exponent(model, dice.uniform(2, 250, 2), until, transient=[None, 0][seed % 2])
        assert abs(found) < 2 * found.uncertainty


@pytest.mark.slow
def test_the_uncertainty_covers_a_known_chaotic_value():
    lorenz = signed(x="10(y - x)", y="x(28 - z) - y", z="xy - 8z/3")
    found = exponent(lorenz, [1, 1, 1], 300)
    assert abs(found - 0.9056) < 4 * found.uncertainty < 0.3


@pytest.mark.parametrize(
    ("kind", "formula", "expected"),
    [(pp.Map, "0.1x + x^n/(1 + x^n)", math.log(0.1)), (pp.Flow, "x^n/(1 + x^n) - 2x", -2)],
)
def test_a_power_has_a_slope_where_its_species_has_died_out(kind, formula, expected):
    found = pp.lyapunov_exponent(kind({"x": formula}, {"n": 2.5}), {"x": 0.2}, until=1000)
    assert found == pytest.approx(expected, rel=1e-4)


def test_a_steep_map_in_raw_units():
    """At the fixed point x^n = K^n/100, so the slope is 1 - n/101."""
    steep = pp.Map({"x": "1.01x K^n/(K^n + x^n)"}, {"n": 20, "K": 1e9})
    found = pp.lyapunov_exponent(steep, {"x": 7e8}, until=500)
    assert found == pytest.approx(math.log(1 - 20 / 101), rel=1e-6)
