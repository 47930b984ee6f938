import numpy as np
import pytest
from numpy.testing import assert_array_equal

from predprey_helpers.data.counts import Counts
from predprey_helpers.errors import DataError


@pytest.fixture
def counts():
    return Counts([2, 0, 1], {"Hare": [70, 30, None], "lynx": [9, 4, 6]}, units="pelts")


def test_rows_are_put_in_order_of_time(counts):
    assert len(counts) == 3
    assert counts.names == ("Hare", "lynx")
    assert counts.t.dtype == float
    assert_array_equal(counts.t, [0, 1, 2])
    assert_array_equal(counts[" hARE "], [30, np.nan, 70])


def test_unknown_name_lists_the_known_ones(counts):
    with pytest.raises(DataError, match="'wolf'.*'Hare' and 'lynx'"):
        counts["wolf"]


def test_counts_cannot_be_changed():
    source = np.array([1.0, 2.0])
    counts = Counts([0, 1], {"hare": source})
    source[0] = 99
    assert counts["hare"][0] == 1
    for array in counts.t, counts["hare"]:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 5
    with pytest.raises(AttributeError):
        counts.units = "tons"


def test_between_includes_both_ends(counts):
    part = counts.between(1, 2)
    assert_array_equal(part["lynx"], [6, 9])
    assert part.units == "pelts"
    with pytest.raises(DataError, match="run from 0 to 2"):
        counts.between(5, 9)


@pytest.mark.parametrize(
    ("t", "columns", "message"),
    [
        ([], {"a": []}, "empty"),
        ([0, None], {"a": [1, 2]}, "time is missing"),
        ([3, 3], {"a": [1, 2]}, "time 3 appears more than once"),
        (np.array(["2020-01-01"], "datetime64[D]"), {"a": [1]}, "plain numbers"),
        ([0, 1], {"a": [1]}, "2 times but 1 counts"),
        ([0, 1], {"a": [1, -2]}, "at time 1 is -2"),
        ([0, 1], {"a": [1, np.inf]}, "infinite"),
        ([0, 1], {"a": [1, "many"]}, "plain numbers"),
        ([0, 1], {"a": [[1], [2]]}, "one list"),
        ([0, 1], [1, 2], "by name"),
        ([0, 1], {}, "by name"),
        ([0], {"a": [1], "A ": [2]}, "Rename"),
    ],
)
def test_bad_input_is_explained(t, columns, message):
    with pytest.raises(DataError, match=message):
        Counts(t, columns)


def test_a_long_record_shows_as_a_short_table():
    shown = repr(Counts(range(500), {"hare": [None, *range(1234567, 1235066)]}))
    assert len(shown.splitlines()) < 12
    assert all(part in shown for part in ("missing", "1234567", "499", "500 rows"))


def test_words_are_escaped_in_html():
    counts = Counts([0], {"<b>": [1]}, time_name="<b>", units="<b>", credit="<b>", notes=["<b>"])
    assert "<b>" not in counts._repr_html_()
