import pytest
from numpy.testing import assert_array_equal

from predprey_helpers.data.datasets import fiume_sharks, pelts_1845_1935, pelts_1900_1920


@pytest.mark.parametrize(
    ("load", "first", "last", "totals", "credited"),
    [
        (pelts_1845_1935, 1845, 1935, {"hare": 4131.99, "lynx": 2578.63}, "Odum"),
        (pelts_1900_1920, 1900, 1920, {"hare": 715.7, "lynx": 423.5}, "Howard"),
        (fiume_sharks, 1914, 1923, {"percent": 197.7}, "second-hand"),
    ],
)
def test_years_totals_and_credit(load, first, last, totals, credited):
    counts = load()
    assert_array_equal(counts.t, range(first, last + 1))
    assert {name: counts[name].sum() for name in counts.names} == pytest.approx(totals)
    assert credited in repr(counts)
    assert counts.units


def test_the_two_pelt_records_differ():
    assert pelts_1900_1920().between(1903, 1903)["hare"] == [77.4]
    assert pelts_1845_1935().between(1903, 1903)["hare"] == [37.22]
