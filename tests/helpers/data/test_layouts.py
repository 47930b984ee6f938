import re
from io import StringIO

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from predprey_helpers import DataError, read_counts

HARE = {1900: 30, 1901: 47, 1902: 70}
LYNX = {1901: 4, 1902: 6, 1903: 9}
ROWS = [(t, name, n) for name, one in (("hare", HARE), ("lynx", LYNX)) for t, n in one.items()]


def rows(template):
    return "".join(template.format(*row) + "\n" for row in ROWS)


def contents(counts):
    return {
        name: {t: n for t, n in zip(counts.t, counts[name], strict=True) if not np.isnan(n)}
        for name in counts.names
    }


LONG = "year,species,count\n" + rows("{},{},{}")
SITES = "site,year,species,count\n" + rows("Heath,{},{},{}") + rows("Moor,{},{},{}0")
ACROSS = "species,1900,1901,1902,1903\nhare,30,47,70,\nlynx,NA,4,6,9\n"
BLOCKS = "1900,30,1901,4\n1901,47,1902,6\n1902,70,1903,9\n"
RENAMED = {"columns": {"hare": 1, "lynx": 3}}

LAYOUTS = {
    "long": (LONG, {"by": "Species"}),
    "long, spaced": (LONG.replace(",", " "), {"by": 1}),
    "long, no header": (rows("{},{},{}"), {"by": 1}),
    "long, some groups": (LONG + "1900,vole,1", {"by": "species", "columns": ["hare", "lynx"]}),
    "long, listed": (LONG + "1,vole,1", {"by": "species", "where": {"species": ["hare", "lynx"]}}),
    "long, with effort": ("year,species,n,traps\n" + rows("{},{},{},5"), {"by": 1, "columns": "n"}),
    "long, own mark": (LONG + "1903,hare,-999", {"by": "species", "missing": -999}),
    "one site": (SITES, {"by": "species", "where": {"site": "heath"}}),
    "one replicate": (
        "rep,year,hare,lynx\n1,1900,30,\n1,1901,47,4\n1,1902,70,6\n1,1903,,9\n2,1900,1,1",
        {"where": {"rep": 1.0}},
    ),
    "across": (ACROSS, {}),
    "across, under a title": ("Pelts\n,Year,,,\n" + ACROSS, {}),
    "across, called year": (ACROSS.replace("species", "year"), {}),
    "across, empty corner": (ACROSS.replace("species", ""), {}),
    "across, from R": (ACROSS.replace(",19", ",X19"), {}),
    "across, R's row names": (
        ACROSS.replace("species,", "").replace("70,", "70,NA").replace(",", " "),
        {},
    ),
    "across, prefixed": (ACROSS.replace(",19", ",count_19"), {}),
    "across, falling": ("name,1903,1902,1901,1900\nhare,,70,47,30\nlynx,9,6,4,", {}),
    "across, with totals": (
        "species,1900,1901,1902,1903,sum\nhare,30,47,70,,147\nlynx,,4,6,9,19",
        {},
    ),
    "across, one site": (
        "site,species,1900,1901,1902,1903\nA,hare,30,47,70,\nA,lynx,,4,6,9\nB,hare,1,2,3,4",
        {"where": {"site": "A"}},
    ),
    "two clocks": ("year,hare,year,lynx\n" + BLOCKS, {}),
    "two clocks, one chosen": ("year,hare,year,lynx\n" + BLOCKS, {"time": 0}),
    "two clocks, named": ("Hare Year,hare,Lynx Year,lynx\n" + BLOCKS, {"time": "Lynx Year"}),
    "two clocks, one named": ("year,hare,lynx year,lynx\n" + BLOCKS, {}),
    "two clocks, numbered": ("t1,hare,t2,lynx\n" + BLOCKS, {}),
    "two clocks, unfamiliar": ("vuosi,hare,vuosi,lynx\n" + BLOCKS, {}),
    "two clocks, listed": ("a,hare,b,lynx\n" + BLOCKS, {"time": ["a", "b"]}),
    "two clocks, no header": (BLOCKS, RENAMED),
    "two clocks, ragged": (
        "year,hare,year,lynx\n,,1901,4\n1900,30,1902,6\n1901,47,1903,9\n1902,70,,",
        {},
    ),
    "two clocks, after": (
        "hare,year,lynx,year\n30,1900,4,1901\n47,1901,6,1902\n70,1902,9,1903",
        {},
    ),
    "two clocks, together": (
        "year_lynx,year_hare,hare,lynx\n1901,1900,30,4\n1902,1901,47,6\n1903,1902,70,9",
        {},
    ),
}


@pytest.mark.parametrize("kind", LAYOUTS)
def test_every_layout_gives_the_same_series(read, kind):
    text, options = LAYOUTS[kind]
    assert contents(read(text, **options)) == {"hare": HARE, "lynx": LYNX}


@pytest.mark.parametrize(
    "top",
    [
        "day,0,7,21",
        "species,day 0,day 7,day 21",
        ",0,7,21",
        "taxon,2020-01-01,2020-01-08,2020-01-22",
    ],
)
def test_other_times_across_the_page(read, top):
    assert contents(read(top + "\nhare,3,4,5")) == {"hare": {0: 3, 7: 4, 21: 5}}


def test_numbered_columns_beside_the_times_are_not_times(read):
    assert contents(read("day,1,2\n0,5,6\n3,7,8")) == {"1": {0: 5, 3: 7}, "2": {0: 6, 3: 8}}


def test_two_columns_of_dates_share_their_first_day(read):
    counts = read("date,hare,date,lynx\n2020-01-03,1,2020-01-01,3\n2020-01-04,2,2020-01-09,4")
    assert contents(counts) == {"hare": {2: 1, 3: 2}, "lynx": {0: 3, 8: 4}}


@pytest.mark.filterwarnings("ignore:'month' does not look like counts")
@pytest.mark.parametrize("name", ["snow days", "generation time", "T", "month", "voles"])
def test_a_column_that_only_resembles_times_is_no_clock(read, name):
    counts = read(f"t,hare,{name},lynx\n0,5,1,8\n1,6,2,7\n2,4,3,9", time=0)
    assert contents(counts)["lynx"] == {0: 8, 1: 7, 2: 9}


def test_other_rows_settle_the_decimal_mark(read):
    text = "site;t;n\nA;0;1,234\nA;1;2\nB;0;1,5\nB;1;2,5"
    assert read(text, where={"site": "A"})["n"][0] == 1.234


STACKED = "site,year,hare\nA,1900,1\nA,1901,2\nB,1902,3\nB,1903,4"


def test_a_change_of_treatment_is_still_one_series(read):
    assert read(STACKED.replace("site", "treatment"))["hare"].tolist() == [1, 2, 3, 4]


def test_sites_are_pooled_only_on_request(read):
    assert read(STACKED, where={"site": ["A", "B"]})["hare"].tolist() == [1, 2, 3, 4]


@pytest.mark.filterwarnings("ignore:'time' does not look like counts")
@pytest.mark.parametrize(
    ("text", "options"),
    [
        (LONG, {}),
        (rows("{},{},{}"), {}),
        (SITES, {}),
        (SITES, {"by": "species"}),
        (SITES, {"where": {"site": "Moor"}}),
        (SITES.replace("Heath", "O'Neil's"), {"by": "species"}),
        (STACKED, {}),
        ("year,species,n\n1900,hare,1\n1901,lynx,2", {}),
        (STACKED.replace("A", "1").replace("B", "2"), {}),
        ("who,t,n\na,0,1\na,2,2\na,4,3\nb,1,4\nb,3,5\nb,5,6", {}),
        ("day,n,batch\n0,5,1\n1,6,1\n0,7,2\n1,8,2", {}),
        ("year,count,year,count\n" + BLOCKS, {}),
        ("t,a,b,A\n0,1,2,3\n1,4,5,6", {}),
        ("time,time,n\n0,1,5\n2,3,6", {}),
        ("day,month,year,hare\n5,3,2020,1\n5,3,2021,2", {}),
        ("site,species,1900,1901\nA,hare,1,2\nB,hare,3,4\nA,lynx,5,6", {"by": "species"}),
    ],
)
def test_every_suggestion_works_when_pasted(read, text, options):
    with pytest.raises(DataError) as refusal:
        read(text, **options)
    argument = r"\w+=(?:\{.*?\}|\[.*?\]|'.*?'|\d+)"
    suggestions = re.findall(rf"{argument}(?:, {argument})*", str(refusal.value))
    assert suggestions
    for suggestion in suggestions:
        assert len(read(text, **options | eval(f"dict({suggestion})")))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (LONG + "1901,hare,5", {"by": "species"}, "line 8.*repeats that of line 3"),
        (LONG.replace("1901,hare", "1901,"), {"by": "species"}, "line 3.*blank"),
        (SITES.replace("Heath,1901", ",1901"), {"where": {"site": "Heath"}}, "line 3.*blank"),
        (LONG.replace("1901,hare", "1901,Hare"), {"by": "species"}, "line 3.*nearly 'hare'"),
        (SITES, {"where": {"site": "Fen"}}, "'Heath' and 'Moor'"),
        (SITES, {"where": {"site": []}}, "empty list"),
        (SITES, {"where": "site == 1"}, "takes a dict"),
        (LONG + "1901,hare,5", {}, "line 8.*repeats that of line 3"),
        (LONG, {"by": "year"}, "not that of the times"),
        ("species,Jan,Feb,Mar\nhare,1,2,3\nlynx,2,5,6", {}, "its year"),
        (LONG.replace("1901,hare", "1901,hare."), {"where": {1: "hare"}}, "nearly 'hare'"),
        (ACROSS.split()[0], {}, "no counts beneath"),
        (LONG, {"by": "kind"}, "no column 'kind'"),
        (LONG, {"by": "species", "columns": "wolf"}, "'hare' and 'lynx'"),
        (ACROSS.replace("lynx", "hare"), {}, "same name"),
        (ACROSS.replace("1901", "1900"), {}, "twice"),
        (ACROSS.replace("1901", "19o1"), {}, "'19o1'"),
        (ACROSS.replace("47", "4o"), {}, "line 2, '4o'"),
        ("year,hare,year,lynx\n" + BLOCKS.replace("1903", ""), {}, "line 4.*time is missing"),
        ("hare day,hare,lynx hour,lynx\n0,5,0,6\n1,7,24,8\n2,3,48,9", {}, "different units"),
    ],
)
def test_doubtful_layouts_are_refused(read, text, options, message):
    with pytest.raises(DataError, match=message):
        read(text, **options)


def test_the_joined_table_has_the_same_limit(read):
    with pytest.raises(DataError, match="limit of 2,000,000 cells"):
        read("t,species,n\n" + "".join(f"{i},s{i},1\n" for i in range(1500)), by="species")


def test_data_frames():
    long = pd.read_csv(StringIO(LONG))
    wide = long.pivot(index="year", columns="species", values="count")
    blocks = pd.read_csv(StringIO("year,hare,year,lynx\n" + BLOCKS))
    for frame in (
        wide,
        wide.T,
        wide.reset_index(),
        wide.rename_axis(None),
        wide.astype("Int64"),
        blocks,
    ):
        assert contents(read_counts(frame)) == {"hare": HARE, "lynx": LYNX}
    for frame in long, long.iloc[::-1], long.set_index(["year", "species"]):
        assert contents(read_counts(frame, by="species")) == {"hare": HARE, "lynx": LYNX}
    bare = pd.DataFrame([[0, 5], [2, 6], [4, 3]])
    assert contents(read_counts(bare)) == {"column 1": {0: 5, 2: 6, 4: 3}}
    dated = pd.DataFrame({"n": [1.234, 2]}, index=pd.to_datetime(["2020-01-01", "2020-01-05"]))
    assert contents(read_counts(dated)) == {"n": {0: 1.234, 4: 2}}


def test_an_unnamed_index_could_be_times_or_row_numbers():
    frame = pd.DataFrame({"yeast": [1, 2, 4, 8, 16]}, index=[0, 5, 10, 15, 20])
    with pytest.raises(DataError, match="time='index'"):
        read_counts(frame)
    assert read_counts(frame, time="index").t.tolist() == [0, 5, 10, 15, 20]


@settings(derandomize=True, max_examples=30, deadline=None, database=None)
@given(
    st.dictionaries(
        st.sampled_from(["hare", "lynx", "total", "Canis lupus", "7"]),
        st.dictionaries(st.integers(1900, 1910), st.integers(0, 3000), min_size=1),
        min_size=1,
    ),
    st.randoms(),
    st.permutations(range(3)),
)
def test_the_order_of_rows_and_columns_never_matters(tmp_path_factory, series, random, order):
    table = [(t, name, n) for name, one in series.items() for t, n in one.items()]
    random.shuffle(table)
    lines = (",".join(str(row[i]) for i in order) for row in [("year", "species", "n"), *table])
    path = tmp_path_factory.getbasetemp() / "long.csv"
    path.write_text("\n".join(lines))
    assert contents(read_counts(path, by="species")) == series
