"""What lesson 14 says in words."""

import numpy as np
import pytest
from support.per_capita import follow, peak_times

LATE = np.r_[0, np.linspace(600, 700, 2001)]


def pond(K, c=0.5):
    return lambda t, x, y: [1 - x / K - y / (1 + x), x / (1 + x) - c]


def late_algae(K, c=0.5, start=(1.2, 1.5)):
    return follow(pond(K, c), start, LATE)[0, 1:]


@pytest.mark.parametrize("c", [0.3, 0.5, 2 / 3])
def test_the_fleas_get_in_at_one_threshold_and_cycle_past_the_other(c):
    needed = c / (1 - c)
    hopf = 1 + 2 * needed
    assert late_algae(0.8 * needed, c) == pytest.approx(0.8 * needed, rel=1e-3)
    assert late_algae(0.8 * hopf, c) == pytest.approx(needed, rel=1e-3)
    assert np.ptp(late_algae(1.1 * hopf, c)) > needed


@pytest.mark.parametrize("start", [(1.01, 1.5), (9, 9), (0.01, 0.01)])
def test_the_cycle_forgets_its_start(start):
    algae = late_algae(4, start=start)
    assert algae.max() == pytest.approx(3.16, abs=0.01)
    assert np.diff(peak_times(LATE[1:], algae)) == pytest.approx(18.44, abs=0.06)


@pytest.mark.parametrize(("K", "total"), [(4, 4.5), (8, 9)])
def test_the_total_falls_above_the_trap_and_not_everywhere_below_it(K, total):
    def fastest_rise(W):
        x = np.linspace(0, W, 500)
        algae, fleas = pond(K)(0, x, W - x)
        return (x * algae + (W - x) * fleas).max()

    assert fastest_rise(1.01 * total) < 0 < fastest_rise(0.99 * total)


def test_every_further_dose_widens_the_swings():
    runs = np.array([late_algae(K) for K in (3.2, 3.5, 4, 5, 7, 10)])
    assert (np.diff(runs.max(axis=1)) > 0).all() and (np.diff(runs.min(axis=1)) < 0).all()
    assert 1 / runs[-1].min() == pytest.approx(40_000, rel=0.05)


def test_netting_the_fleas_rescues_the_rich_pond():
    assert late_algae(6, c=0.75) == pytest.approx(3, rel=1e-3)
