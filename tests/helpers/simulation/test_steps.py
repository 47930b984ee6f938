"""Maps and fixed-step methods."""

import numpy as np
import pytest

import predprey_helpers as pp

WARREN = pp.models.lotka_volterra(a=2, b=2, c=1, d=1)
START = {"x": 3, "y": 2}


@pytest.mark.parametrize(
    ("constants", "step"), [((1.5, 0.5, 0.01, 0.01), 45), ((1.1, 0.9, 0.002, 0.002), 710)]
)
def test_a_map_goes_negative_unclipped_with_one_warning(constants, step):
    K1, K2, K3, K4 = constants
    x, y = 60, 50
    for _ in range(step):
        x, y = K1 * x - K3 * x * y, K2 * y + K4 * x * y
    model = pp.models.lions_and_tuna_map(K1=K1, K2=K2, K3=K3, K4=K4)
    with pytest.warns(pp.SimulationWarning, match=f"lions.* at step {step}") as caught:
        run = pp.simulate(model, {"x": 60, "y": 50}, until=2000)
    assert (len(caught), run.first_negative_step, len(run.t)) == (1, step, 2001)
    assert run["x"][step] == pytest.approx(x)


@pytest.mark.filterwarnings("error")
def test_a_signed_map_is_a_matrix_power():
    A = [[0.8, -0.4], [0.4, 0.8]]
    run = pp.simulate(pp.models.linear_map(A), {"p": -1, "q": 2}, times=[0, 7, 600])
    expected = [np.linalg.matrix_power(A, n) @ [-1, 2] for n in (0, 7, 600)]
    np.testing.assert_allclose(run.values.T, expected)


def test_a_map_sees_its_step_number_as_t():
    assert pp.simulate(pp.Map({"x": "x + t"}), {"x": 0}, until=4)["x"].tolist() == [0, 0, 1, 3, 6]


def test_a_map_that_overflows_says_when():
    with pytest.raises(pp.SimulationError, match="step 1024"):
        pp.simulate(pp.Map({"x": "2x"}), {"x": 1}, until=2000)


@pytest.mark.parametrize("options", [{"until": 2.5}, {"until": 2, "method": "rk4", "step": 1}])
def test_a_map_takes_whole_steps_of_its_own(options):
    with pytest.raises(pp.ModelError, match="steps"):
        pp.simulate(pp.models.logistic_map(), {"x": 0.1}, **options)


@pytest.mark.parametrize(
    ("method", "expected"),
    [("euler", (2.4, 2.4)), ("heun", (2.364, 2.368)), ("rk4", (2.364523, 2.367341))],
)
def test_one_step_of_the_worked_example(method, expected):
    run = pp.simulate(WARREN, START, until=0.1, method=method, step=0.1)
    assert run.values[:, -1] == pytest.approx(expected, abs=1e-6)


def test_euler_goes_negative_at_step_162():
    with pytest.warns(pp.SimulationWarning, match=r"step 162 \(t = 16.2\)"):
        pp.simulate(WARREN, START, until=17, method="euler", step=0.1)


@pytest.mark.parametrize(
    ("method", "order"), [("euler", 1), ("heun", 2), ("rk4", 4), ("symplectic", 1)]
)
def test_measured_order_of_convergence(method, order):
    forced = pp.Flow({"x": "x(cos(t) - y)", "y": "-y"})
    exact = np.exp(np.sin(2) - 1 + np.exp(-2))
    steps = [0.04, 0.02, 0.01]
    ends = [pp.simulate(forced, {"x": 1, "y": 1}, 2, method=method, step=h).final for h in steps]
    errors = [abs(end["x"] - exact) for end in ends]
    assert np.polyfit(np.log(steps), np.log(errors), 1)[0] == pytest.approx(order, abs=0.1)


def test_the_symplectic_drift_stays_bounded():
    x, y = pp.simulate(WARREN, START, until=1000, method="symplectic", step=0.1).values
    E = 2 * np.log(y) + np.log(x) - 2 * y - x
    assert np.ptp(E) < 1.05 * np.ptp(E[:500])


def test_a_last_short_step_lands_on_the_end():
    run = pp.simulate(pp.Flow({"x": "1"}), {"x": 0}, until=1, method="euler", step=0.3)
    assert run.t == pytest.approx([0, 0.3, 0.6, 0.9, 1])
    assert run["x"] == pytest.approx(run.t)
