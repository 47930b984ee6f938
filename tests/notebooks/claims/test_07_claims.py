"""What lesson 7 says in words."""

import numpy as np
import pytest
from support.per_capita import follow, lotka_volterra, peak_times

import predprey_helpers as pp

COAST = lotka_volterra(0.5, 0.01, 0.5, 0.01)


@pytest.mark.parametrize("seed", range(4))
def test_larger_loops_take_longer_and_all_return_to_their_peak(seed):
    a, b, c, d = np.random.default_rng(seed).uniform(0.3, 2, 4)
    periods = [2 * np.pi / np.sqrt(a * c)]
    times = np.linspace(0, 4 * periods[0], 8001)
    for size in [1.3, 2, 3, 5]:
        prey, _ = follow(lotka_volterra(a, b, c, d), [size * c / d, a / b], times)
        periods.append(peak_times(times, prey)[0])
        assert prey[times == periods[-1]] == pytest.approx(prey[0], rel=1e-3)
    assert np.all(np.diff(periods) > 0)


def test_the_deer_take_25_years_and_fall_to_about_a_seventh():
    times = np.linspace(0, 60, 6001)
    deer, _ = follow(lotka_volterra(0.8, 0.01, 0.2, 0.002), [100, 8], times)
    assert round(1 / deer.min()) == 7
    assert pp.check("deer-period", np.diff(peak_times(times, deer))[0]).passed


def test_a_cull_helps_only_above_69_tuna_and_stops_the_cycle_at_their_peak():
    times = np.linspace(0, 20, 2001)
    lions, tuna = follow(COAST, [100, 50], times)
    for x, y in zip(lions[:1400:50], tuna[:1400:50], strict=True):
        assert (follow(COAST, [x, y / 2], times)[0].max() < 100) == (y > 69.3)
    top = tuna.argmax()
    assert np.ptp(follow(COAST, [lions[top], tuna[top] / 2], times)) < 0.5


def test_the_epidemic_burns_out_and_leaves_some_healthy():
    healthy, infected = follow(lambda t, x, y: [-y, x - 1], [3, 0.01], [0, 50])[:, -1]
    assert infected < 1e-9
    assert healthy > 0.1
