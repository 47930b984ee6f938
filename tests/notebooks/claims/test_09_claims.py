"""What lesson 9 says in words."""

import numpy as np
import pytest
from support.per_capita import follow, lotka_volterra, peak_times

YEARS = np.linspace(0, 400, 8001)


@pytest.mark.parametrize("size", [1.2, 3, 6])
def test_any_cycle_averages_its_equilibrium(size):
    times = np.linspace(0, 40, 40_001)
    run = follow(lotka_volterra(0.7, 0.03, 0.4, 0.005), [80 * size, 0.7 / 0.03], times)
    lap = run[:, times < peak_times(times, run[0])[0]]
    assert lap.mean(axis=1) == pytest.approx([80, 0.7 / 0.03], rel=1e-3)


@pytest.mark.parametrize("phase", [0, 2])
def test_the_timing_of_the_harvest_leaves_the_averages_alone(phase):
    def growth(t, x, y):
        h = 0.2 * (1 + np.sin(2 * np.pi * t + phase))
        return [0.6 - h - 0.02 * y, 0.005 * x - 0.4 - h]

    averages = follow(growth, [150, 15], YEARS).mean(axis=1)
    assert averages == pytest.approx([120, 20], rel=0.01)


def settled(h, predator_crowding=0):
    def growth(t, x, y):
        return [0.6 - h - 0.001 * x - 0.02 * y, 0.005 * x - 0.4 - h - predator_crowding * y]

    return follow(growth, [100, 10], [0, 1500])[:, -1]


def test_the_principle_survives_crowded_prey():
    assert settled(0) == pytest.approx([80, 26])
    assert settled(0.2) == pytest.approx([120, 14])


def test_it_can_fail_with_crowded_predators_and_ends_when_they_are_gone():
    assert settled(0.1, predator_crowding=0.05)[0] < settled(0, predator_crowding=0.05)[0]
    assert settled(0.5)[0] < settled(0.45)[0]


def test_both_species_dwindle_when_the_harvest_outruns_the_births():
    assert follow(lotka_volterra(-0.05, 0.02, 1.05, 0.005), [130, 15], [0, 300])[:, -1].max() < 1e-3
