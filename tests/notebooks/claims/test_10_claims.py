"""What lesson 10 says in words."""

import numpy as np
import pytest
from support.per_capita import follow, peak_times

TIMES = np.linspace(0, 400, 8001)


def limited(r):
    return lambda t, x, y: [1 - r * x - 0.5 * y, x - 1]


@pytest.mark.parametrize("a", [0.5, 3, 40])
def test_logistic_prey_never_overshoot(a):
    (prey,) = follow(lambda t, x: [a - 0.1 * x], [0.1], TIMES)
    assert prey.max() == pytest.approx(10 * a)


@pytest.mark.parametrize("r", [0.1, 0.5, 0.9])
@pytest.mark.parametrize("start", [(0.01, 5), (30, 0.01), (2, 1)])
def test_the_textbook_lyapunov_function_only_falls_and_every_orbit_ends_at_the_balance(r, start):
    def hill(x, y):
        return np.log(x) - x + 0.5 * (2 * (1 - r) * np.log(y) - y)

    x, y = follow(limited(r), start, TIMES)
    bowl = hill(1, 2 * (1 - r)) - hill(x, y)
    assert np.diff(bowl).max() < 1e-8
    assert (x[-1], y[-1]) == pytest.approx((1, 2 * (1 - r)), rel=1e-4)


def test_strong_crowding_gives_one_dip_and_stronger_starves_the_predators():
    prey, _ = follow(limited(0.9), [2, 1], TIMES[:1000])
    assert len(peak_times(TIMES[:1000], -prey)) == 1
    assert follow(limited(1.1), [2, 1], TIMES)[1, -1] < 1e-9


@pytest.mark.parametrize(("g", "survive"), [(0.9, True), (1.1, False)])
def test_berries_wipe_out_the_prey_above_one(g, survive):
    prey, _ = follow(lambda t, x, y: [1 - x / 2 - y / 2, g - y / 2 + x / 4], [1, 1], TIMES)
    assert (prey[-1] > 1e-9) == survive
