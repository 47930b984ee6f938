"""The solvers' own warnings never reach a learner, and nobody else's are lost."""

import math
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest
from scipy.integrate import ODEintWarning, odeint

import predprey_helpers as pp
from predprey_helpers.errors import collected_warnings
from predprey_helpers.simulation.integrator.quiet import quiet_solvers

pytestmark = pytest.mark.filterwarnings("error")
LIONS = pp.models.lions_and_tuna()
STIFF = pp.Flow({"x": "1e12(y - x)", "y": "-y"})  # so stiff that LSODA fails at first, and warns


@pytest.fixture
def start_other_run():
    """A function that leaves another thread in the middle of a run, and returns one to end it."""
    begun = threading.Event()
    may_end = threading.Event()

    def run():
        with quiet_solvers():
            begun.set()
            may_end.wait()

    def finish():
        may_end.set()
        thread.join()

    def start():
        thread.start()
        begun.wait()
        return finish

    thread = threading.Thread(target=run)
    yield start
    finish()


def test_a_solver_that_fails_on_the_way_says_nothing():
    end = pp.simulate(STIFF, {"x": 1, "y": 1}, 100).final["x"]
    assert end == pytest.approx(math.exp(-100), rel=1e-6, abs=0)


def test_threads_leave_the_warning_filters_alone():
    before = list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        runs = list(pool.map(lambda _: pp.simulate(LIONS, {"x": 100, "y": 2}, 200), range(16)))
    assert [run.final["x"] for run in runs] == pytest.approx([42.621131] * 16)
    assert warnings.filters == before


def test_a_run_may_outlast_one_that_began_before_it(start_other_run):
    before = list(warnings.filters)
    finish_other_run = start_other_run()
    with quiet_solvers():
        finish_other_run()
        assert pp.simulate(STIFF, {"x": 1, "y": 1}, 100).final["x"] > 0
    assert warnings.filters == before


def test_a_live_picture_keeps_its_warnings_while_a_cell_runs(start_other_run):
    with collected_warnings() as said:
        finish_other_run = start_other_run()
        pp.simulate(pp.Flow({"x": "x(x/3 - 1)(1 - x/10)"}), {"x": 3 + 3e-12}, 60)
        finish_other_run()
    assert len(said) == 1
    assert "edge between two outcomes" in said[0]


def test_a_learners_own_solver_still_warns_meanwhile(start_other_run):
    finish_other_run = start_other_run()
    with pytest.raises(ODEintWarning):
        odeint(lambda x, t: -x, 1.0, [0, 100], mxstep=2)
    finish_other_run()
