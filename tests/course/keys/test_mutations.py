"""No slip in the solution of a function or model exercise passes, unless it changes nothing.

A mutant that passes is set beside the lesson's own solution, on fresh inputs and without the key.
"""

import copy
import warnings

import numpy as np
import pytest
import sympy as sp
from scipy.optimize import approx_fprime, fsolve
from scipy.stats import ks_2samp
from support.lesson_names import execute, found_in_lessons, namespace_for
from support.mutation import mutants

import predprey_helpers as pp
from predprey_course.checker import Function, Judged, SameModel, calling
from predprey_course.checker.time_limit import OutOfTime, time_limit
from predprey_course.keys.lookup import all_exercises

MOST_JUDGED = 25
QUICK = ["warm-up-function"]
KEYS = all_exercises()
NAMES = [name for name, key in KEYS.items() if isinstance(key, Function | SameModel | Judged)]


def varied(value, random, whole):
    """A value of the same kind. Small whole numbers and halves land on the boundaries."""
    if isinstance(value, np.ndarray):
        if whole:
            entries = random.integers(-2, 3, value.shape) / random.choice([1, 2])
            # A triangular matrix keeps round-off from deciding a case on a boundary.
            return np.triu(entries) if value.ndim == 2 else entries
        return value * random.uniform(0.8, 1.2, value.shape) + random.normal(0, 0.2, value.shape)
    if isinstance(value, list | tuple):
        return type(value)(varied(part, random, whole) for part in value)
    if isinstance(value, int):
        return int(random.integers(1, value + 2))
    return value * random.uniform(0.7, 1) if isinstance(value, float) else value


def result(function, case):
    try:
        return np.array(function(*copy.deepcopy(case)), dtype=complex).squeeze()
    except Exception:
        return None


def same_function(key, mutant, solution):
    random = np.random.default_rng(0)
    for trial in range(400):
        case = varied(key.cases[trial % len(key.cases)], random, whole=random.random() < 0.5)
        got, wanted = result(mutant, case), result(solution, case)
        if wanted is None or not np.isfinite(wanted).all():
            continue
        slack = max(4 * key.tolerance, 1e-6) * (abs(wanted).max(initial=0) or 1)
        if got is None or got.shape != wanted.shape or not (abs(got - wanted) <= slack).all():
            return False
    return True


def rules(model):
    if isinstance(model, pp.WordModel):
        by_name = sorted(range(len(model.species)), key=model.species.__getitem__)
        events = (tuple(model.changes[by_name, j]) for j in range(len(model.rates)))
        return dict(zip(events, map(model.substituted, model.rates), strict=True))
    return model.equations


def same_model(key, mutant, solution):
    if isinstance(mutant, list | dict):  # what the model is made of will do for the model
        mutant = type(solution)(mutant)
    mine, true = rules(mutant), rules(solution)
    return set(mine) == set(true) and all(sp.simplify(mine[k] - true[k]) == 0 for k in true)


def same_tubes(key, mutant, solution):
    def ends(tube, case):
        return np.array([tube(*case) for _ in range(1500)])

    pairs = [(ends(mutant, case), ends(solution, case)) for case in [(3, 3, 0.7), (1, 1, 1.0)]]
    return all(ks_2samp(a[:, i], b[:, i]).pvalue > 1e-5 for a, b in pairs for i in (0, 1))


def stable_pond(key, mutant, solution):
    """Any story will do, if SciPy finds a stable balance and the algae alone are as they were."""
    if isinstance(mutant, list):  # what the model is made of will do for the model
        mutant = pp.WordModel(mutant)
    flow = mutant.as_flow() if isinstance(mutant, pp.WordModel) else mutant
    f = sp.lambdify(sp.symbols("x y"), [flow.equations[name] for name in "xy"])

    def slopes(state):
        return np.array(f(*state))

    def is_stable(start):
        point, _, found, _ = fsolve(slopes, start, full_output=True)
        growth = np.linalg.eigvals(approx_fprime(point, slopes)).real
        return found == 1 and point.min() > 1e-6 and growth.max() < 0

    starts = [(x, y) for x in (0.3, 1, 3, 5) for y in (0.3, 1, 3)]
    return abs(slopes([3, 1e-12])[0] - 1.5) < 0.02 and any(map(is_stable, starts))


SECOND_OPINIONS = {"write-gillespie": same_tubes, "rescue-the-pond": stable_pond}


@pytest.mark.parametrize(
    "name",
    [name if name in QUICK else pytest.param(name, marks=pytest.mark.slow) for name in NAMES],
)
def test_a_mutant_passes_only_if_it_is_as_right_as_the_solution(name, monkeypatch):
    monkeypatch.setattr(calling, "SECONDS_PER_CALL", 0.3)  # many mutants loop forever
    key, (_, checked, source) = KEYS[name], found_in_lessons()[name]
    by_kind = {Function: same_function, SameModel: same_model}
    usual = next((same for kind, same in by_kind.items() if isinstance(key, kind)), None)
    equivalent = SECOND_OPINIONS.get(name, usual)
    assert equivalent, "A Judged exercise needs a second opinion here."
    names = namespace_for(name, source)
    solution = eval(checked, execute(source, dict(names)))
    survivors, refused = [], 0
    # Judging a random or open answer is slow, so those take an evenly spread sample.
    every = mutants(source)
    for mutant in every[:: 1 + len(every) // MOST_JUDGED] if isinstance(key, Judged) else every:
        try:
            with time_limit(1):
                answer = eval(checked, execute(mutant, dict(names)))
        except (Exception, OutOfTime):
            continue  # the cell itself fails
        verdict = pp.check(name, answer)
        assert "Reading it stopped" not in verdict.message, mutant
        refused += not verdict
        with warnings.catch_warnings(action="ignore"):
            if verdict and not equivalent(key, answer, solution):
                survivors.append(mutant)
    assert refused > 0
    assert not survivors, "\n\n".join(survivors)
