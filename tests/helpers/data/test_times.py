"""Dates in several columns, and times that are given in the call."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from predprey_helpers import DataError, read_counts

MONTHLY = {
    "numbers": "Year,Month,voles\n2019,12,5\n2020,01,7\n2020,3,4",
    "names": "Year,Month,voles\n2019,December,5\n2020,jan,7\n2020,Mar.,4",
    "month first": "voles;mo;yr\n5;12;2019\n7;1;2020\n4;3;2020",
    "from pandas": "survey_year,survey_month,voles\n2019.0,12.0,5\n2020.0,1.0,7\n2020.0,3.0,4",
    "unfamiliar": "vuosi,kk,voles\n2020,Mar,4\n2020,Jan,7\n2019,Dec,5",
    "with days": "Day,Month,Year,voles\n1,12,2019,5\n1,1,2020,7\n1,3,2020,4",
}


@pytest.mark.parametrize("kind", MONTHLY)
def test_the_advice_leads_to_a_date_in_parts(read, advice, kind):
    with pytest.raises(DataError, match="spread over several") as refusal:
        read(MONTHLY[kind])
    counts = read(MONTHLY[kind], **advice(refusal.value))
    assert (counts.time_name, *counts.names) == ("days since 2019-12-01", "voles")
    assert counts.t.tolist() == [0, 31, 31 + 31 + 29]
    assert counts["voles"].tolist() == [5, 7, 4]


@pytest.mark.parametrize("time", [("month", "year"), [0, 1]])
def test_parts_give_the_same_times_as_whole_dates(read, time):
    whole = read("date,voles\n2019-12,5\n2020-01,7\n2020-03,4")
    assert_array_equal(read(MONTHLY["numbers"], time=time).t, whole.t)


@pytest.mark.parametrize("time", ["Year", ["Year", "Month"]])
def test_too_few_parts_lead_to_the_rest(read, advice, time):
    text = "Year,Month,Day,voles\n2020,2,27,5\n2020,2,29,6\n2020,3,1,7"
    with pytest.raises(DataError) as refusal:
        read(text, time=time)
    assert read(text, **advice(refusal.value)).t.tolist() == [0, 2, 3]


def test_parts_with_groups_and_filters(read):
    text = "Year,Month,species,n\n1990,Dec,owl,9\n1991,Jan,vole,1\n1991,Jan,owl,2\n1991,Feb,owl,3"
    counts = read(text, time=["Year", "Month"], by="species", where={"Year": 1991})
    assert (counts.t.tolist(), counts["owl"].tolist()) == ([0, 31], [2, 3])


def test_one_census_a_year_keeps_its_years(read):
    assert read("Year,Month,voles\n1990,Feb,3\n1991,Mar,4").t.tolist() == [1990, 1991]


def test_the_months_of_a_study_are_no_date(read, advice):
    text = "Year,Month,voles\n1,6,3\n1,12,4\n2,18,2"
    with pytest.raises(DataError) as refusal:
        read(text)
    assert read(text, columns="voles", **advice(refusal.value)).t.tolist() == [6, 12, 18]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("1990,13,1", "'13' in 'Month' is not a month"),
        ("1990,Ju,1", "'Ju' in 'Month' is not a month"),
        ("90,2,1", "'90' in 'Year' is not a year"),
        (",2,1", "'Year' is missing"),
        ("1990,2,29", "'29' in 'Day' is not a day of February 1990"),
        ("1990,Jan,1", "repeats that of line 2"),
    ],
)
def test_a_faulty_part_is_named(read, row, message):
    with pytest.raises(DataError, match=f"line 3.*{message}"):
        read(f"Year,Month,Day,n\n1990,1,1,5\n{row},6\n1990,4,1,7", time=["Year", "Month", "Day"])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("269\n321\n585\n871", [269, 321, 585, 871]),
        ("Lynx 1850-1853\n\nlynx pelts\n269\n321\n585\n871\n\nSum 2046\n", [269, 321, 585, 871]),
        ("lynx\n----\n269\n\n321\n\n585\n\n871", [269, 321, 585, 871]),
        ('"","x"\n"1",269\n"2",321\n"3",585\n"4",871', [269, 321, 585, 871]),
        ("NA\n321\n-\nNA", [np.nan, 321, np.nan, np.nan]),
        ("lynx\n269\n\n585\n871\n\n", [269, np.nan, 585, 871]),
        ("26,9\n32\n58,5\n87", [26.9, 32, 58.5, 87]),
    ],
)
def test_one_count_a_line(read, text, expected):
    counts = read(text, time=range(1850, 1854))
    assert counts.t.tolist() == [1850, 1851, 1852, 1853]
    assert_array_equal([counts[name] for name in counts.names], [expected])


@pytest.mark.parametrize(
    ("time", "expected"),
    [
        (range(3), [0, 1, 2]),
        (np.linspace(0, 1, 3), [0, 0.5, 1]),
        ([200001, 200002, 200003], [200001, 200002, 200003]),
        (pd.date_range("2020-01-01", periods=3, freq="7D"), [0, 7, 14]),
    ],
)
def test_times_of_every_kind(read, time, expected):
    assert read("hare,lynx\n30,4\nNA,NA\n70,9", time=time).t.tolist() == expected
    assert read_counts(pd.DataFrame({"lynx": [4, None, 9]}), time=time).t.tolist() == expected


def test_each_group_takes_the_times(read):
    counts = read("species,n\nhare,30\nlynx,4\nhare,47\nlynx,6", time=[1900, 1901], by="species")
    assert (counts["hare"].tolist(), counts["lynx"].tolist()) == ([30, 47], [4, 6])


def test_numbers_that_can_be_positions_are_positions(read):
    counts = read("a,hare,b,lynx\n10,30,11,4\n11,47,12,6", time=range(0, 4, 2))
    assert (counts.t.tolist(), counts.names) == ([10, 11, 12], ("hare", "lynx"))


def test_unequal_lengths_are_both_named(read, advice):
    text = "lynx\n269\n\n585\n871"
    with pytest.raises(DataError, match="is 62 .1850 to 1911.*is 4 .lines 2 to 5") as refusal:
        read(text, time=range(1850, 1912))
    assert_array_equal(read(text, **advice(refusal.value))["lynx"], [269, np.nan, 585, 871])


def test_a_comma_on_every_line_has_two_readings(read):
    text = "26,9\n32,1"
    with pytest.raises(DataError, match='separator=",".*decimal=","'):
        read(text, time=[1850, 1851])
    assert read(text, time=[1850, 1851], separator=",")["column 1"].tolist() == [9, 1]
    assert read(text, time=[1850, 1851], decimal=",")["column 0"].tolist() == [26.9, 32.1]


@pytest.mark.parametrize(
    ("time", "message"),
    [
        (None, r"time=range\("),
        ([], "empty"),
        ([1, 2, 2], "twice"),
        ([1, np.nan, 3], "missing"),
        (range(10**12), "limit"),
    ],
)
def test_unusable_times(read, time, message):
    with pytest.raises(DataError, match=message):
        read("269\n321\n585", time=time)
