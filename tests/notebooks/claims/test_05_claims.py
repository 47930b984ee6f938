"""What lesson 05 says in words, tried on the maps themselves with plain NumPy."""

import numpy as np
import pytest
from scipy.signal import find_peaks
from scipy.spatial import KDTree

import predprey_helpers as pp

BALANCE = np.array([0.4375, 1.4625])


def history(rule, start, steps):
    rows = [start]
    with np.errstate(all="ignore"):
        for _ in range(steps):
            rows.append(rule(*rows[-1]))
    return np.array(rows)


def island(v=1.6):
    return lambda P, Q: (2.3 * P - 1.3 * P**2 - 0.5 * P * Q, 0.3 * Q + v * P * Q)


def greenhouse(crowding):
    def week(mealybugs, lacewings):
        eaten = 0.02 * mealybugs * lacewings
        return 1.8 * mealybugs - crowding * mealybugs**2 - eaten, 0.7 * lacewings + eaten / 10

    return week


def test_about_a_tenth_of_the_flood_is_left_after_nine_swings():
    extra = history(island(), BALANCE - [0, 0.05], 200)[:, 1] - BALANCE[1]
    peaks, _ = find_peaks(extra)
    assert extra[peaks[9]] / extra[peaks[0]] == pytest.approx(0.1, abs=0.015)


def test_the_disturbance_does_not_shrink_in_every_year():
    distances = np.hypot(*(history(island(), BALANCE - [0, 1e-4], 10) - BALANCE).T)
    assert (np.diff(distances) > 0).any()


def test_each_start_on_the_grid_recovers_or_takes_the_ants_below_zero():
    starts = np.reshape(np.meshgrid(np.linspace(0.01, 2, 40), np.linspace(0.01, 5, 40)), (2, -1))
    runs = history(island(), starts, 400)
    recovered = np.hypot(*(runs[-1].T - BALANCE).T) < 1e-3
    assert 0 < recovered.mean() < 1
    assert np.array_equal(recovered, ~(runs[:, 0] < 0).any(axis=0))
    assert np.array_equal(recovered, 2.3 - 1.3 * starts[0] - 0.5 * starts[1] > 0)


def test_aardvarks_can_invade_only_after_the_ants():
    assert history(island(), (1e-6, 0), 5)[-1, 0] > 1e-6
    assert history(island(), (0, 1e-6), 5)[-1, 1] < 1e-6
    assert history(island(), (1, 1e-6), 5)[-1, 1] > 1e-6


@pytest.mark.parametrize("v", [0.72, 0.9, 1.2, 1.68])
def test_the_island_settles_with_both_species_between_the_two_thresholds(v):
    final = history(island(v), (0.6, 0.8), 4000)[-1]
    assert final == pytest.approx([0.7 / v, 2.6 * (1 - 0.7 / v)], abs=1e-5)


@pytest.mark.parametrize("v", [1.72, 1.8, 2.0])
def test_past_the_threshold_the_swings_neither_fade_nor_crash(v):
    ants = history(island(v), (0.6, 0.8), 4000)[:, 0]
    assert ants.min() > 0
    assert np.ptp(ants[-500:]) == pytest.approx(np.ptp(ants[1500:2000]), rel=0.01)
    assert np.ptp(ants[-500:]) > 0.1


def test_both_orbits_end_on_the_same_curve():
    inner, outer = (history(island(1.8), s, 5000)[1000:] for s in [(0.39, 1.55), (0.9, 0.3)])
    assert KDTree(inner).query(outer)[0].max() < 0.005


def test_the_greenhouse_forecast_is_what_a_run_measures():
    extra = history(greenhouse(0.002), (150.01, 25), 200)[:, 0] - 150
    peaks, _ = find_peaks(extra)
    factor = np.exp(np.polyfit(peaks, np.log(extra[peaks]), 1)[0])
    assert pp.check("greenhouse-forecast", (factor, np.diff(peaks).mean())).passed


def test_fertilizer_keeps_the_mealybugs_balance_but_brings_repeated_outbreaks():
    assert greenhouse(0.001)(150, 32.5) == pytest.approx((150, 32.5))
    run = history(greenhouse(0.001), (151, 32.5), 2000)
    assert run.min() > 0
    assert len(find_peaks(run[1000:, 0], height=450)[0]) > 20
