"""What lesson 15 says in words."""

import numpy as np
import pytest
from scipy.optimize import approx_fprime, fsolve
from support.per_capita import follow, peak_times


def chain(b1):
    def growth(t, x, y, z):
        lower, upper = 5 / (1 + b1 * x), 0.1 / (1 + 2 * y)
        return [1 - x - lower * y, lower * x - upper * z - 0.4, upper * y - 0.01]

    return growth


def test_with_three_species_a_pair_crosses_the_axis_while_the_trace_is_not_zero():
    growth = chain(2.113787)
    balance = fsolve(lambda state: growth(0, *state), [0.76, 0.125, 13])
    jacobian = approx_fprime(balance, lambda state: state * growth(0, *state))
    leading = max(np.linalg.eigvals(jacobian), key=np.real)
    assert leading.real == pytest.approx(0, abs=1e-5)
    assert abs(leading.imag) > 0.01
    assert np.trace(jacobian) == pytest.approx(-0.40, abs=0.005)


def test_the_forecast_in_the_second_panel_is_mostly_late():
    times = np.arange(1560)
    truth, forecast = (follow(chain(3), [x, 0.16, 9.9], times)[0] for x in (0.76, 0.761))
    misses = [np.std(truth[1100:1500] - forecast[1100 + lag : 1500 + lag]) for lag in range(60)]
    assert np.argmin(misses) == pytest.approx(30, abs=4)
    assert 0.01 < min(misses) < misses[0] / 2


def test_the_forecast_is_good_for_500_time_units_and_lost_after_1000():
    truth, forecast = (follow(chain(3), [x, 0.16, 9.9], np.arange(1500))[0] for x in (0.76, 0.761))
    assert np.abs(truth - forecast)[:500].max() < 0.05
    assert np.std((truth - forecast)[1000:]) > np.std(truth)


def count_distinct(values, apart):
    return 1 + np.sum(np.diff(np.sort(values)) > apart)


@pytest.mark.parametrize(("b1", "heights"), [(2.2, 1), (2.33, 2), (2.385, 4)])
def test_the_chain_doubles_its_period(b1, heights):
    times = np.r_[0, np.arange(8000, 9500, 0.1)]
    algae = follow(chain(b1), [0.76, 0.16, 9.9], times)[0]
    peaks = algae[np.isin(times, peak_times(times[1:], algae[1:]))]
    assert count_distinct(peaks, apart=1e-4) == heights


def late_years(r):
    years = [0.3]
    for _ in range(3000):
        years.append(r * years[-1] * (1 - years[-1]))
    return np.array(years[2000:])


@pytest.mark.parametrize(
    ("r", "length"), [(2.98, 1), (3.02, 2), (3.44, 2), (3.46, 4), (3.5, 4), (3.56, 8), (3.83, 3)]
)
def test_the_insects_cycles(r, length):
    assert count_distinct(late_years(r), apart=1e-6) == length


def test_the_exponent_turns_positive_near_3_57_and_dips_in_the_window():
    exponents = [np.log(abs(r * (1 - 2 * late_years(r)))).mean() for r in (3.565, 3.575, 3.83, 3.9)]
    assert np.sign(exponents).tolist() == [-1, 1, -1, 1]
