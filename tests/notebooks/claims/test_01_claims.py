"""What lesson 1 says in words, tried without the helpers."""

from itertools import product

import numpy as np
from scipy.signal import find_peaks


def coast(months, K1=1.5, K2=0.5, K3=0.01, K4=0.01, start=(60, 50)):
    rows = [start]
    for _ in range(months):
        x, y = rows[-1]
        rows.append((K1 * x - K3 * x * y, K2 * y + K4 * x * y))
    return np.transpose(rows)


def test_the_tuna_peak_a_few_months_after_the_lions_who_then_fall_below_one():
    lions, tuna = coast(30)
    assert 1 <= tuna.argmax() - lions.argmax() <= 4
    assert 0 < lions.min() < 1 < lions[-1] < 10


def test_month_44_is_the_first_with_over_150_tuna_and_the_lions_go_negative_next():
    lions, tuna = coast(45)
    assert (np.argmax(tuna > 150), np.argmax(lions < 0)) == (44, 45)


def test_the_hasty_loop_keeps_these_swings_from_growing():
    x, y = 60, 50
    for _ in range(20_000):
        x = 1.5 * x - 0.01 * x * y
        y = 0.5 * y + 0.01 * x * y
        assert 39 < x < 62


def test_the_gentle_coast_crashes_after_nine_cycles():
    lions, _ = coast(710, 1.1, 0.9, 0.002, 0.002)
    assert len(find_peaks(lions)[0]) == 9
    assert np.argmax(lions < 0) == 710


def test_no_setting_of_the_sliders_makes_the_swings_shrink():
    for K1, K2 in product(np.linspace(1.05, 1.5, 10), np.linspace(0.5, 0.95, 10)):
        four_turns = round(8 * np.pi / np.sqrt((K1 - 1) * (1 - K2)))
        lions, _ = coast(four_turns, K1, K2, (K1 - 1) / 50, (1 - K2) / 50, start=(50.01, 50))
        peaks = lions[find_peaks(lions)[0]]
        assert len(peaks) >= 3
        assert (np.diff(peaks) > 0).all()
