"""What lesson 04 says in words, tried on the map itself with plain NumPy."""

import numpy as np
import pytest
from scipy.signal import find_peaks


def coast(start, months, K1=1.5, K2=0.5, K3=0.01, K4=0.01, crowding=0):
    rows = [start]
    for _ in range(months):
        x, y = rows[-1]
        rows.append((K1 * x - K3 * x * y - crowding * x**2, K2 * y + K4 * x * y))
    return np.array(rows)


def test_every_allowed_choice_of_constants_gives_a_spiral_source():
    choices = np.random.default_rng(4).uniform([1.01, 0.01, 1e-3, 1e-3], [4, 0.99, 1, 1], (200, 4))
    for K1, K2, K3, K4 in choices:
        balance = np.array([(1 - K2) / K4, (K1 - 1) / K3])
        nudged = [coast(balance + 1e-6 * way, 1, K1, K2, K3, K4)[1] for way in np.eye(2)]
        eigenvalues = np.linalg.eigvals((nudged - balance) / 1e-6)
        assert eigenvalues.real == pytest.approx([1, 1], abs=1e-5)
        assert abs(eigenvalues.imag) == pytest.approx(np.sqrt((K1 - 1) * (1 - K2)), rel=1e-4)


@pytest.mark.parametrize(("r", "settles"), [(1.98, True), (2.02, False)])
def test_the_ants_stop_settling_where_the_slope_passes_minus_one(r, settles):
    ants = 0.99
    for _ in range(2000):
        ants += r * ants * (1 - ants)
    assert (abs(ants - 1) < 1e-6) == settles


def test_the_prediction_holds_over_a_hundredfold_growth_and_then_fails():
    predicted = 0.1 * np.sqrt(1.25) ** np.arange(67)
    error = abs(np.hypot(*(coast((50.1, 50), 66) - 50).T) / predicted - 1)
    assert error[predicted <= 10].max() < 0.1
    assert error.max() > 0.5


def test_the_meeting_constants_only_set_the_units():
    def in_balances(K3, K4):
        balance = np.array([0.5 / K4, 0.5 / K3])
        return coast(balance * [1.02, 1], 30, K3=K3, K4=K4) / balance

    assert np.allclose(in_balances(0.002, 0.03), in_balances(0.03, 0.007))


def test_the_gentle_coast_has_early_peaks_about_63_months_apart():
    peaks, _ = find_peaks(coast((60, 50), 200, 1.1, 0.9, 0.002, 0.002)[:, 0])
    assert np.diff(peaks) == pytest.approx(63, abs=1.5)


@pytest.mark.parametrize(("crowding", "tuna", "settles"), [(0.006, 20, True), (0.002, 40, False)])
def test_only_the_stronger_crowding_calms_the_swings(crowding, tuna, settles):
    assert np.allclose(coast((50, tuna), 1, crowding=crowding), (50, tuna))
    gaps = coast((50.01, tuna), 100, crowding=crowding)[:, 0] - 50
    assert np.count_nonzero(np.diff(np.sign(gaps))) > 5
    assert (abs(gaps[-20:]).max() < 0.01) == settles
