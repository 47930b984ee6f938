"""Gause's square-root model in both readings, through the ordinary Flow and simulate."""

import numpy as np
import pytest

import predprey_helpers as pp

START = {"x": 5, "y": 3}
READINGS = [(True, 4.27429, 13.78931), (False, 1.17004, 6.96901)]


@pytest.mark.parametrize(("root_over_both", "when", "predators"), READINGS)
@pytest.mark.parametrize("C", [1, 0.3])
def test_the_prey_run_out_and_then_the_predators_starve(root_over_both, when, predators, C):
    run = pp.simulate(pp.models.gause(root_over_both, C=C), START, until=10)
    assert run.extinctions == {"x": pytest.approx(when, abs=5e-6)}
    after = run.t > when
    assert (run["x"][~after] > 0).all()
    assert (run["x"][after] == 0).all()
    assert (np.diff(run["y"][~after]) > 0).all()
    starving = predators * np.exp(-C * (run.t[after] - when))
    assert run["y"][after] == pytest.approx(starving, rel=1e-5)


def test_the_model_can_be_typed_as_it_is_printed():
    flow = pp.Flow({"x": "x - sqrt(x y)", "y": "0.5 sqrt(x y) if x > 0 else -y"})
    assert pp.simulate(flow, START, until=6).extinctions == {"x": pytest.approx(4.27429, abs=5e-6)}


def test_weak_predators_never_catch_up():
    """The roots u and v of x and y obey u' = (u - 0.1 v)/2 and v' = 0.05 u/2, which is linear."""
    run = pp.simulate(pp.models.gause(B=0.1, D=0.05), START, until=30)
    rates, directions = np.linalg.eig([[0.5, -0.05], [0.025, 0]])
    weights = np.linalg.solve(directions, np.sqrt([5, 3]))
    roots = (directions * weights) @ np.exp(np.outer(rates, run.t))
    assert run.extinctions == {}
    assert run.values == pytest.approx(roots**2, rel=1e-5)


@pytest.mark.parametrize("root_over_both", [True, False])
def test_with_no_prey_the_predators_starve_from_the_start(root_over_both):
    run = pp.simulate(pp.models.gause(root_over_both), {"x": 0, "y": 3}, until=5)
    assert not run["x"].any()
    assert run["y"] == pytest.approx(3 * np.exp(-run.t), rel=1e-5)


@pytest.mark.filterwarnings("error")
def test_a_run_may_end_on_its_own_extinction_time():
    when = pp.simulate(pp.models.gause(), START, until=8).extinctions["x"]
    assert pp.simulate(pp.models.gause(), START, until=when).final["x"] < 1e-12
