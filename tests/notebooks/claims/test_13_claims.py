"""What lesson 13 says in words."""

import numpy as np
import pytest
from scipy.optimize import least_squares
from support.per_capita import follow, lotka_volterra
from support.whole_animals import final_counts

import predprey_helpers as pp

PESTS = [19.2, 34.9, 58.5, 59.3, 34.7, 20.2, 12.2, 11, 11.1, 16.4, 23.6, 35.7, 40.7, 40.6, 28.2]
HUNTERS = [3.4, 2.8, 4.9, 8.6, 13.3, 14.4, 12, 9.7, 7.2, 6.3, 4.6, 5.5, 6.6, 9.9, 10.3]


def test_hares_cannot_tell_few_hungry_lynx_from_many():
    years = np.arange(200)
    few = follow(lotka_volterra(0.5, 0.03, 0.8, 0.02), [30, 4], years)
    many = follow(lotka_volterra(0.5, 0.003, 0.8, 0.02), [30, 40], years)
    assert many == pytest.approx(few * [[1], [10]], rel=1e-5)


def test_lynx_that_eat_no_hares_can_still_trail_them():
    """So a lag shows no cause: here the hares' cycle is imposed."""
    years = np.linspace(0, 20, 2001)
    hares, lynx = follow(lambda t, x, y: [0.6 * np.cos(0.63 * t), 0.02 * x - 0.8], [30, 4], years)
    first_cycle = years < 10
    assert 1 < years[lynx[first_cycle].argmax()] - years[hares[first_cycle].argmax()] < 3


@pytest.fixture(scope="module")
def mite_fit():
    def residuals(unknowns):
        a, b, c, d, *start = unknowns
        run = follow(lambda t, x, y: [a * (1 - x / 200) - b * y, d * x - c], start, np.arange(15))
        return np.log(run / [PESTS, HUNTERS]).ravel()

    found = least_squares(residuals, [1, 0.1, 0.5, 0.02, 20, 3], diff_step=1e-5)
    covariance = np.linalg.inv(found.jac.T @ found.jac) * 2 * found.cost / (30 - 6)
    return found.x[:4], np.sqrt(np.diag(covariance))[:4]


def chance_of_loss(a, b, c, d):
    def rates(x, y):
        return [a * x, a * x**2 / 200 + b * x * y, d * x * y, c * y]

    _, hunters = final_counts(rates, [[1, 0], [-1, 0], [0, 1], [0, -1]], [20, 3], 12)
    return np.mean(hunters == 0)


def test_the_mites_rates_and_their_chance_on_one_plant(mite_fit):
    rates, _ = mite_fit
    assert pp.check("mite-rates", rates).passed
    assert pp.check("mite-risk", chance_of_loss(*rates)).passed


def test_no_rates_within_two_standard_errors_save_the_promise(mite_fit):
    rates, errors = mite_fit
    assert chance_of_loss(*(rates + 2 * errors * [1, -1, -1, 1])) > 0.11
