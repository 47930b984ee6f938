"""Tables with times across the page and many rows, of which a few are wanted."""

from io import StringIO

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from predprey_helpers import DataError, read_counts

YEARS = range(1970, 2015)
HEADER = "ID,Binomial,Class,Common_name,Location,Country,Latitude,Longitude"


def counts_of(number):
    return [number + year % 7 if (number + year) % 3 == 0 else np.nan for year in YEARS]


def populations(row_count):
    """Each species has four populations, and two of them differ only in their id."""
    lines = [",".join([HEADER, *map(str, YEARS)])]
    for number in range(row_count):
        labels = f'Aus sp{number // 4},Aves,bird,"Lake {"AB"[number % 2]}, north",Peru,-9.5,-75.25'
        cells = ["NULL" if np.isnan(count) else str(count) for count in counts_of(number)]
        lines.append(",".join([str(number + 100), labels, *cells]))
    return "\n".join(lines)


SMALL = populations(12)


@pytest.fixture
def low_limit(monkeypatch):
    """Room for four rows of the small table, once they are turned."""
    monkeypatch.setattr("predprey_helpers.data.selection.MAX_CELLS", 4 * len(YEARS) * 5)


@pytest.mark.parametrize(
    ("options", "numbers"),
    [
        ({"where": {"ID": 105}}, [5]),
        ({"where": {0: [105, 110]}}, [5, 10]),
        ({"where": {"Binomial": "aus sp1"}}, [4, 5, 6, 7]),
        ({"where": {"Binomial": "Aus sp1", "Location": "Lake B, north"}}, [5, 7]),
        ({"where": {"Latitude": -9.5, "ID": 105}}, [5]),
        ({"by": "ID", "columns": {"bird": "105"}}, [5]),
        ({"columns": ["110", "105"]}, [10, 5]),
    ],
)
def test_only_the_rows_asked_for_count_toward_the_limit(read, low_limit, options, numbers):
    counts = read(SMALL, **options)
    assert_array_equal(counts.t, YEARS)
    assert_array_equal([counts[name] for name in counts.names], list(map(counts_of, numbers)))


def test_rows_and_years_are_chosen_together(read):
    counts = read(SMALL, where={"ID": 101, "year": [1970, 1973]})
    assert counts.t.tolist() == [1970, 1973]
    assert counts[counts.names[0]].tolist() == [4, 7]


def test_a_data_frame_is_filtered_too(low_limit):
    frame = pd.read_csv(StringIO(SMALL))
    for one in frame, frame.set_index("ID"):
        counts = read_counts(one, where={"ID": 105})
        assert_array_equal(counts[counts.names[0]], counts_of(5))


@pytest.mark.parametrize("options", [{}, {"where": {"Class": "Aves"}}, {"by": "Binomial"}])
def test_too_many_rows_are_refused_with_a_filter_that_works(read, advice, low_limit, options):
    with pytest.raises(DataError, match="12 rows of 45 times.*limit") as refusal:
        read(SMALL, **options)
    counts = read(SMALL, **options | advice(refusal.value))
    assert_array_equal([counts[name] for name in counts.names], [counts_of(0)])


def test_the_filter_suggested_needs_no_ids(read, advice, monkeypatch):
    monkeypatch.setattr("predprey_helpers.data.selection.MAX_CELLS", 6)
    text = "species,site,1900,1901,1902\nhare,A,1,2,3\nhare,B,4,5,6\nlynx,A,7,8,9\nlynx,B,3,1,2"
    with pytest.raises(DataError, match="limit") as refusal:
        read(text)
    assert read(text, **advice(refusal.value))["hare"].tolist() == [1, 2, 3]


def test_a_label_in_columns_leads_to_where(read, advice):
    with pytest.raises(DataError, match="In place of columns=") as refusal:
        read(SMALL, columns="Aus sp2")
    assert read(SMALL, **advice(refusal.value)).names == ("108", "109", "110", "111")


def test_the_other_rows_settle_the_decimal_mark(read):
    text = "species;1900;1901;1902\nhare;1,234;2;3\nlynx;1,5;2,5;3"
    assert read(text, columns="hare")["hare"][0] == 1.234


def test_a_digit_in_a_heading_does_not_hide_the_years(read):
    text = "species,ISO3,1900,1901,1902\nhare,CAN,1,2,3\nlynx,CAN,4,5,6"
    assert read(text)["lynx"].tolist() == [4, 5, 6]


def test_a_year_that_describes_the_row_is_not_its_time(read):
    text = "species,First year,1900,1901,1902\nhare,1900,1,2,3\nlynx,1901,,5,6"
    assert read(text)["hare"].tolist() == [1, 2, 3]


def test_years_as_r_writes_them(read):
    counts = read(SMALL.replace(",19", ",X19").replace(",20", ",X20"), where={"ID": 105})
    assert_array_equal(counts["bird"], counts_of(5))


def test_a_total_is_no_id(read):
    with pytest.raises(DataError, match="same name"):
        read("total,species,1900,1901,1902\n6,hare,1,2,3\n15,hare,4,5,6")


@pytest.mark.slow
def test_a_table_the_size_of_the_living_planet_database(read, advice):
    text = populations(16_624)
    with pytest.raises(DataError, match="limit of 2,000,000 cells") as refusal:
        read(text)
    assert advice(refusal.value) == {"where": {"ID": "100"}}
    counts = read(text, where={"ID": 16_100})
    assert_array_equal([counts[name] for name in counts.names], [counts_of(16_000)])
