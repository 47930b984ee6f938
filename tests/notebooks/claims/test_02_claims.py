"""What lesson 2 says in words, tried without the helpers."""

import numpy as np
import pytest


def island(years, P, Q, r=1.3, v=1.6):
    rows = [(P, Q)]
    for _ in range(years):
        P, Q = P + r * P * (1 - P) - 0.5 * P * Q, 0.3 * Q + v * P * Q
        rows.append((P, Q))
    return np.transpose(rows)


@pytest.mark.parametrize("r", [0.2, 0.95, 1.05, 1.95, 2.05, 2.4, 2.8])
def test_the_ants_overshoot_past_one_and_keep_wobbling_past_two(r):
    ants, _ = island(2000, 0.1, 0, r)
    assert (ants.max() > 1 + 1e-12) == (r > 1)
    assert (np.ptp(ants[-20:]) > 1e-3) == (r > 2)


@pytest.mark.parametrize("r", [0.5, 1.3, 2.3, 2.8])
def test_aardvarks_that_a_full_island_cannot_feed_die_out_even_when_the_ants_overshoot(r):
    ants, aardvarks = island(3000, 0.5, 0.1, r, v=0.69)
    assert ants.min() > 0
    assert aardvarks[-1] < 1e-10


def test_the_wet_island_moves_to_a_balance_with_no_more_ants():
    assert island(500, 0.4375, 1.4625, r=1.8)[:, -1] == pytest.approx([0.4375, 2.025])


def test_each_region_of_the_sketch_has_one_direction():
    x, y = np.random.default_rng(0).uniform(0, 7, (2, 2000))
    east, north = np.sign([0.1 * x * (6 - x - y), 0.1 * y * (x - 2 - y)])
    across, up = x - 4, y - 2
    for region, direction in [
        (up > abs(across), (-1, -1)),
        (-up > abs(across), (1, 1)),
        (-across > abs(up), (1, -1)),
        (across > abs(up), (-1, 1)),
    ]:
        assert set(zip(east[region], north[region], strict=True)) == {direction}
