"""Gillespie's algorithm against closed forms, with runs stepped together and one at a time."""

from functools import partial

import numpy as np
import pytest
import tqdm
from scipy import stats

import predprey_helpers as pp
from predprey_helpers import slow_work

TUBE = {"x": 5, "y": 3}
UP, DOWN = {"x": +1}, {"x": -1}


def words(*processes, **params):
    return pp.WordModel([pp.Process(*process) for process in processes], params)


def birth_death(birth, death):
    return words(("births", "b x", UP), ("deaths", "d x", DOWN), b=birth, d=death)


def assert_moments(samples, mean, variance):
    """Within five standard errors, at each time."""
    for observed, expected in [(samples, mean), ((samples - mean) ** 2, variance)]:
        assert (abs(observed.mean(axis=0) - expected) <= 5 * stats.sem(observed)).all()


def assert_chance(happened, chance):
    assert stats.binomtest(int(happened.sum()), len(happened), chance).pvalue > 1e-6


@pytest.fixture(
    params=[
        pytest.param(10_000, id="together"),
        pytest.param(25, id="handed over", marks=pytest.mark.slow),
        pytest.param(10, id="alone", marks=pytest.mark.slow),
    ]
)
def gillespie(request):
    """`pp.gillespie`, with its runs pooled from calls of a size that takes each of its routes.

    Runs are stepped together while 20 or more are unfinished, and the rest are finished alone.
    """
    return partial(pooled, request.param)


def pooled(runs_per_call, *args, runs, seed, **settings):
    parts = []
    failures = {}
    for first in range(0, runs, runs_per_call):
        size = min(runs_per_call, runs - first)
        part = pp.gillespie(*args, runs=size, seed=seed * runs + first, **settings)
        parts.append(part.values)
        failures |= {first + run: reason for run, reason in part.failures.items()}
    return pp.Ensemble(part.model, part.t, np.concatenate(parts, axis=1), failures)


@pytest.mark.parametrize("runs_per_call", [10, 25], ids=["alone", "handed over"])
def test_small_calls_have_the_moments_of_a_birth_death_process(runs_per_call):
    t = np.array([0.1, 0.5, 2])
    runs = pooled(runs_per_call, birth_death(1, 0.6), {"x": 6}, times=t, runs=1000, seed=9)
    growth = np.exp(0.4 * t)
    assert_moments(runs["x"], 6 * growth, 6 * 1.6 / 0.4 * growth * (growth - 1))


def test_the_birth_death_case_of_the_sbml_stochastic_test_suite():
    runs = pp.gillespie(birth_death(0.1, 0.11), {"x": 100}, times=[50], runs=10_000, seed=1)
    assert_moments(runs["x"], 60.65307, 22.38677**2)


class TestClosedForms:
    def test_birth_death(self, gillespie):
        t = np.array([0, 0.1, 0.5, 1, 2])
        runs = gillespie(birth_death(1, 0.6), {"x": 6}, times=t, runs=3000, seed=2)
        growth = np.exp(0.4 * t)
        assert_moments(runs["x"], 6 * growth, 6 * 1.6 / 0.4 * growth * (growth - 1))

    def test_immigration_death(self, gillespie):
        model, t = words(("arrivals", 4, UP), ("deaths", "0.5x", DOWN)), np.array([0.2, 1, 6])
        runs = gillespie(model, {"x": 20}, times=t, runs=3000, seed=3)
        left = np.exp(-0.5 * t)  # binomial survivors, plus Poisson arrivals
        arrived = 8 * (1 - left)
        assert_moments(runs["x"], 20 * left + arrived, 20 * left * (1 - left) + arrived)

    def test_arrivals_in_groups(self, gillespie):
        runs = gillespie(words(("litters", 2, {"x": "n"}), n=3), {"x": 0}, 4, runs=1000, seed=4)
        assert not (runs["x"] % 3).any()
        assert_moments(runs["x"][:, 100::100], 6 * runs.t[100::100], 18 * runs.t[100::100])

    def test_the_chance_of_extinction(self, gillespie):
        runs = gillespie(birth_death(1, 0.8), {"x": 2}, times=[4], runs=3000, seed=5)
        one_line = 0.8 * (np.exp(0.8) - 1) / (np.exp(0.8) - 0.8)
        assert_chance(runs.final["x"] == 0, one_line**2)
        assert runs.failures == {}

    def test_each_wait_is_exponential_at_the_total_rate_of_its_moment(self, gillespie):
        model = words(("deaths", "0.5x", DOWN), ("departures", "1.5x", DOWN))
        t = np.linspace(0, 10, 5001)
        runs = gillespie(model, {"x": 3}, times=t, runs=1000, seed=6)
        for count in (3, 2, 1):
            waits = (runs["x"] == count).sum(axis=1) * t[1]
            assert stats.kstest(waits, stats.expon(scale=1 / (2 * count)).cdf).pvalue > 1e-4

    def test_events_are_chosen_in_proportion_to_their_rates(self, gillespie):
        rates = {"p": 0, "q": 1, "r": 0, "s": 3, "u": 6, "v": 0}
        model = words(*((name, f"{rate} x", DOWN | {name: 1}) for name, rate in rates.items()))
        start = {"x": 1} | dict.fromkeys(rates, 0)
        runs = gillespie(model, start, times=[100], runs=3000, seed=7)
        for name, rate in rates.items():
            assert_chance(runs.final[name] == 1, rate / 10)

    def test_meetings_go_as_the_product(self, gillespie):
        model = words(("meals", "0.1 x y", {"x": -1, "y": +1}))
        runs = gillespie(model, TUBE, times=[0.5], runs=3000, seed=8)
        assert_chance(runs.final["x"] == 5, np.exp(-0.1 * 5 * 3 * 0.5))
        assert (runs["x"] + runs["y"] == 8).all()


@pytest.mark.parametrize("runs", [1, 40])
class TestOneRunOrMany:
    def test_a_seed_repeats_the_runs(self, runs):
        first, again, other = (
            pp.gillespie(pp.models.refuge(), TUBE, 2, runs=runs, seed=seed) for seed in (1, 1, 2)
        )
        assert first["x"].shape == (runs, len(first.t))
        assert (first["x"][:, 0] == 5).all()
        assert np.array_equal(first.values, again.values)
        assert not np.array_equal(first.values, other.values)

    def test_the_times_asked_for_do_not_change_a_run(self, runs):
        few, many = (
            pp.gillespie(pp.models.refuge(), TUBE, times=t, runs=runs, seed=1)
            for t in ([1, 2], np.linspace(0, 2, 401))
        )
        assert np.array_equal(few.values, many.values[:, :, [200, 400]])

    @pytest.mark.parametrize("rate", ["x", "-x (x - 1)", "sqrt(x)"])
    def test_nothing_happens_once_every_rate_is_zero(self, runs, rate):
        assert not pp.gillespie(words(("births", rate, UP)), {"x": 0}, 5, runs=runs).values.any()

    def test_a_run_of_no_length_is_its_start(self, runs):
        assert pp.gillespie(birth_death(1, 1), {"x": 7}, 0, runs=runs)["x"].tolist() == [[7]] * runs

    def test_round_off_is_not_taken_for_a_negative_rate(self, runs):
        model = words(("births", "a - b x", UP), a=0.3, b=0.1)  # 0.3 - 0.1*3 < 0 in floats
        assert (pp.gillespie(model, {"x": 0}, 1000, runs=runs, seed=1).final["x"] == 3).all()

    def test_a_rate_may_have_a_special_case(self, runs):
        model = words(("deaths", "x/(x + x^2) if x > 0 else 0", DOWN))
        assert not pp.gillespie(model, {"x": 2}, 1000, runs=runs, seed=1).final["x"].any()

    def test_an_event_after_the_end_does_no_harm(self, runs):
        model = words(("catches", 1e-9, DOWN))
        assert not pp.gillespie(model, {"x": 0}, 1, runs=runs, seed=1).values.any()

    def test_the_limit_allows_exactly_that_many_events(self, runs):
        deaths, settings = birth_death(0, 1), {"until": 100, "runs": runs, "seed": 1}
        assert pp.gillespie(deaths, {"x": 10}, max_events=10, **settings).failures == {}
        with pytest.warns(pp.SimulationWarning, match=f"{runs} of {runs} runs met the limit of 9 "):
            assert np.isnan(pp.gillespie(deaths, {"x": 10}, max_events=9, **settings).final["x"][0])

    @pytest.mark.parametrize(
        ("process", "message"),
        [
            (("growth", "x (1 - x/2)", UP), "rate of growth is -1.5 at x = 3.*Split"),
            (("deaths", "-x", DOWN), "minus sign belongs in the change"),
            (("deaths", "1/x", DOWN), "deaths has no finite value at x = 0"),
            (("deaths", "x/(x + x^2)", DOWN), "deaths has no finite value at x = 0"),
            (("deaths", "sqrt(x - 1.5)", DOWN), "deaths has no finite value at x = 1"),
            (("births", "exp(300 x)", UP), "births has no finite value at x = 3"),
            (("catches", 5, DOWN), "catches happened at x = 0, which takes x below zero"),
            (("fights", "x^2", {"x": -2}), "at x = 1.*if x >= 2 else 0"),
            (("births", "x (1 + sin(t))", UP), "births changes with the time t"),
            (("births", "x", {"x": 0.2}), "changes x by 0.2.*whole number"),
            (("floods", 1, {"x": "-x"}), "changes x by -x.*fixed whole number"),
        ],
    )
    def test_a_process_that_cannot_be_an_event(self, runs, process, message):
        with pytest.raises(pp.ModelError, match=message):
            pp.gillespie(words(process), {"x": 3}, 1000, runs=runs, seed=1)

    def test_progress_is_reported_and_can_be_interrupted(self, runs, monkeypatch):
        shown = [0]

        class Bar:
            """Stands in for tqdm's. It notes each fraction, and is interrupted past halfway."""

            def __init__(self, **style):
                self.n = 0

            def update(self, step):
                self.n += step
                shown.append(self.n)
                if self.n > 0.5:
                    raise KeyboardInterrupt

            def close(self):
                pass

        monkeypatch.setattr(tqdm, "tqdm", Bar)
        monkeypatch.setattr(slow_work, "SECONDS_BEFORE_BAR", 0)
        with pytest.raises(KeyboardInterrupt):
            pp.gillespie(words(("arrivals", 1, UP)), {"x": 0}, 20_000, runs=runs, seed=1)
        assert (np.diff(shown) > 0).all()
        assert shown[1] < 0.5 < shown[-1] < 0.7


class TestExplosions:
    @pytest.mark.slow
    def test_the_default_limit_ends_them(self):
        with pytest.warns(pp.SimulationWarning, match="limit of 100,000 events.*max_events="):
            runs = pp.gillespie(birth_death(1, 0), {"x": 1}, 1000, runs=20, seed=1)
        assert list(runs.failures) == list(range(20))

    @pytest.mark.parametrize(
        ("total", "runs_per_call"),
        [(5000, 5000), (1000, 50), (1000, 10)],
        ids=["in two batches", "handed over", "alone"],
    )
    def test_other_runs_are_kept_and_no_average_is_quietly_biased(self, total, runs_per_call):
        settings = {"until": 50, "runs": total, "seed": 1, "max_events": 300}
        with pytest.warns(pp.SimulationWarning, match="would bias the average") as caught:
            runs = pooled(runs_per_call, birth_death(2, 1), {"x": 1}, **settings)
        calls_with_a_stop = {run // runs_per_call for run in runs.failures}
        assert len(caught) == len(calls_with_a_stop)
        assert list(runs.failures) == np.flatnonzero(np.isnan(runs.final["x"])).tolist()
        assert_chance(runs.final["x"] == 0, 1 / 2)
        assert_moments(runs["x"][:, 10], np.exp(0.5), 3 * np.exp(0.5) * (np.exp(0.5) - 1))
        assert np.isnan(runs.final["x"].mean())
        for run, reason in runs.failures.items():
            stop = float(reason.rpartition("t = ")[2].rstrip("."))
            assert np.isfinite(runs["x"][run, runs.t < stop - 1e-4]).all()
            assert np.isnan(runs["x"][run, runs.t > stop + 1e-4]).all()

    def test_predators_that_died_out_still_count_as_extinct(self):
        with pytest.warns(pp.SimulationWarning):
            runs = pp.gillespie(pp.models.refuge(b=0), TUBE, 50, runs=30, seed=1, max_events=10_000)
        assert np.isnan(runs.final["x"]).all()
        assert (runs.final["y"] == 0).sum() > 20

    def test_a_species_that_could_come_back_is_unknown(self):
        model = words(
            ("births", "x", UP), ("eggs", "1e-12 x", {"e": 1}), ("hatching", "e", {"e": -1, "y": 1})
        )
        with pytest.warns(pp.SimulationWarning):
            runs = pp.gillespie(model, {"x": 5, "e": 0, "y": 0}, 50, seed=1, max_events=100)
        assert np.isnan(runs.values[:, 0, -1]).all()


def test_the_refuge_keeps_its_prey():
    runs = pp.gillespie(pp.models.refuge(b=5), TUBE, 2, runs=200, seed=1)
    assert runs["x"].min() == 2


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        ({"words": pp.models.lotka_volterra()}, "A Flow gives only the net change.*WordModel"),
        ({"words": pp.models.logistic_map()}, "A Map gives only the net change"),
        ({"words": pp.models.refuge}, "Call it, with brackets"),
        ({"words": pp.models.refuge(a=None)}, "needs a number for a"),
        ({"start": {"x": 2.5, "y": 3}}, "x is 2.5, but events happen to whole animals"),
        ({"start": {"x": -1, "y": 3}}, "whole number, from 0"),
        ({"start": {"x": 1e16, "y": 3}}, "limit of 1e15"),
        ({"start": {"x": np.nan, "y": 3}}, "finite number"),
        ({"start": {"x": 5}}, "no value for y"),
        ({"until": None}, "how long"),
        ({"runs": 0}, "runs must be a whole number"),
        ({"runs": 2.5}, "runs must be a whole number"),
        ({"runs": 10**9}, "fewer runs"),
        ({"max_events": 0}, "max_events must be a whole number"),
        ({"seed": -1}, "seed must be a whole number"),
        ({"seed": "lucky"}, "seed must be a whole number"),
    ],
)
def test_bad_input_names_the_cause(changed, message):
    with pytest.raises(pp.ModelError, match=message):
        pp.gillespie(**{"words": pp.models.refuge(), "start": TUBE, "until": 2} | changed)
