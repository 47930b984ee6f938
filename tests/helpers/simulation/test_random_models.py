"""Random models from ecologists' terms, against a slow reference that shares no code with ours.

PREDPREY_RANDOM_MODELS=1000 runs a thousand of them.
"""

import os
from functools import cache

import numpy as np
import pytest
from support import random_models, reference_solver

import predprey_helpers as pp
from predprey_helpers.errors import collected_warnings

COUNT = int(os.environ.get("PREDPREY_RANDOM_MODELS", 48))
QUICK_SEEDS = {0, 1, 2, 5, 6, 7}  # the rest run with --all
CAUSES = {"slides": "flips back and forth", "blows up": "blows up|too large"}


def marked(seeds):
    slow = pytest.mark.slow
    return [seed if seed in QUICK_SEEDS else pytest.param(seed, marks=slow) for seed in seeds]


@cache
def solved(seed):
    case = random_models.draw(seed)
    return case, reference_solver.solve(case)


def attempt(case):
    """The run as far as it got, the error that stopped it, and any warnings."""
    flow = pp.Flow(case.equations, case.params)
    with collected_warnings() as warned:
        try:
            run = pp.simulate(flow, case.start, times=case.times, extinct_below=case.extinct_below)
        except pp.SimulationError as error:
            return error.run, error, warned
    return run, None, warned


def compare(case, truth):
    run, error, warned = attempt(case)
    if truth.verdict in CAUSES:
        assert error and error.time == pytest.approx(truth.time, rel=1e-3, abs=1e-4)
        assert any(words in str(error) for words in CAUSES[truth.verdict].split("|"))
    elif truth.verdict == "solved":
        assert error is None
    assert bool(warned) == (run.trusted_until < np.inf)
    judged = min(len(truth.t), int((run.t <= run.trusted_until).sum()))
    for name, expected in truth.values.items():
        allowed = 1e-5 * np.abs(expected) + truth.floors[name] + 1e-280
        assert (np.abs(run[name][:judged] - expected[:judged]) <= allowed[:judged]).all(), name
        if truth.verdict == "solved" and truth.extinctions.get(name) and not warned:
            assert run.extinctions[name] <= truth.extinctions[name][0] * (1 + 1e-5) + 1e-6
    return "error" if error else "warning" if warned else "right"


@pytest.mark.parametrize("seed", marked(range(COUNT)))
def test_a_random_model_is_right_or_gets_a_true_message(seed):
    case, truth = solved(seed)
    outcome = compare(case, truth)
    assert outcome == "right" or truth.verdict != "solved"


@pytest.mark.parametrize(
    "seed", marked(s for s in range(COUNT) if "if" not in str(random_models.draw(s).equations))
)
def test_many_runs_follow_the_same_rules(seed):
    case, truth = solved(seed)
    starts = {k: [v] * 16 for k, v in case.start.items()}
    flow, settings = pp.Flow(case.equations, case.params), {"extinct_below": case.extinct_below}
    with collected_warnings():
        runs = pp.simulate_many(flow, starts, times=case.times, **settings)
    assert bool(runs.failures) == (truth.verdict in CAUSES) or truth.verdict == "unjudged"
    for name, expected in truth.values.items() if truth.verdict == "solved" else ():
        assert (abs(runs[name] - expected) <= 1e-5 * expected + truth.floors[name] + 1e-280).all()
