import re
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from predprey_helpers.data.reader import read_counts
from predprey_helpers.errors import DataError

HEADER = "year,hare,lynx\n"
BODY = "1900,30,4\n1901,47.2,6.1\n1902,1070.5,9\n"
CLEAN = HEADER + BODY


def each_row(template, header):
    rows = [line.split(",") for line in BODY.splitlines()]
    return "\n".join([header, *(template.format(*row, n=n) for n, row in enumerate(rows, 1))])


def dated(*dates):
    return "date;hare\n" + "".join(f"{day};{n}\n" for n, day in enumerate(dates))


SAME_AS_CLEAN = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "comma and space": CLEAN.replace(",", ", "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas and spaces": CLEAN.replace(",", " ").replace(".", ","),
    "quoted decimal commas": each_row('{},"{}","{}"', HEADER).replace(".", ","),
    "thousands commas": CLEAN.replace("1070.5", '"1,070.5"'),
    "thousands points": CLEAN.replace(",", ";").replace(".", ",").replace("1070", "1.070"),
    "thousands spaces": CLEAN.replace(",", "\t").replace("1070", "1 070"),
    "no-break spaces": CLEAN.replace(",", " ").replace("1070", "1\xa0070"),
    "separator at each row's end": HEADER + BODY.replace("\n", ",\n"),
    "full-width digits": CLEAN.replace("47.2", "４７．２"),
    "exponents": CLEAN.replace("47.2", "4.72E+01"),
    "markdown": each_row("| {} | {} | {} |", "| year | hare | lynx |\n|---|---|---|"),
    "mac line ends": CLEAN.replace("\n", "\r"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "titles": "sep=,\nPelts, 1900 to 1902\nLatitude,58.8,Longitude,-94.2\n\n" + CLEAN,
    "comments": "# 2 species, 3 years\n" + CLEAN.replace("1901", "# a wet year\n1901"),
    "header in a comment": ("# pelts by year\n# " + CLEAN).replace(",", " "),
    "group names": "Time,Prey,Predator\n" + CLEAN,
    "units": HEADER + "years,thousands,thousands\n" + BODY,
    "units in brackets": HEADER + ",(pelts),(skins)\n" + BODY,
    "notes": CLEAN + "\nTotal,1147.7,19.1\nSource: Odum, 1953\nn = 3\n",
    "notes among spaces": CLEAN.replace(",", " ") + "1 Estimated from the ledgers of 1903\n",
    "empty cells all around": each_row(",{},{},{},,", ",,,,,\n,year,hare,lynx,,") + "\n,,,,,",
    "repeated header": CLEAN.replace("1901", HEADER + "1901"),
    "write.csv": each_row('"{n}",{},{},{}', '"","year","hare","lynx"'),
    "write.table": each_row('"{n}" {} {} {}', '"year" "hare" "lynx"'),
    "years as row names": each_row('"{}" {} {}', '"hare" "lynx"'),
    "text columns": each_row('"Lac, Noé",{},{},{},plot {n}', "site,year,hare,lynx,notes"),
    "one remark": CLEAN.replace("lynx", "lynx,notes").replace("6.1", '6.1,"2 traps\nlost"'),
    "remark without a name": CLEAN.replace("6.1", "6.1,a wet year"),
    "time last": each_row("{1},{2},{0}", "hare,lynx,Census year"),
    "unfamiliar time name": CLEAN.replace("year", "vuosi"),
    "out of order": HEADER + "1901,47.2,6.1\n1902,1070.5,9\n1900,30,4",
}


@pytest.mark.parametrize("kind", SAME_AS_CLEAN)
def test_same_result_as_a_clean_file(read, kind):
    counts = read(SAME_AS_CLEAN[kind])
    assert counts.names == ("hare", "lynx")
    assert_array_equal(counts.t, [1900, 1901, 1902])
    assert_array_equal(counts["hare"], [30, 47.2, 1070.5])
    assert_array_equal(counts["lynx"], [4, 6.1, 9])


@pytest.mark.parametrize("title", ["", "Lynx and hare\n", "# Hudson Bay pelts\n"])
def test_no_header(read, title):
    text = title + BODY.replace(",", " ")
    assert read(text).names == ("column 1", "column 2")
    assert_array_equal(read(text, columns={"lynx": 2})["lynx"], [4, 6.1, 9])


def test_names_with_spaces_between_spaces(read):
    counts = read("time (days)  Snowshoe hare  lynx\n0  30  4\n1  47  6\n")
    assert (counts.time_name, *counts.names) == ("time (days)", "Snowshoe hare", "lynx")


@pytest.mark.parametrize(("encoding", "end"), [("cp1252", "\r\n"), ("mac_roman", "\r")])
def test_western_code_pages(read, encoding, end):
    text = CLEAN.replace("year,hare", "année,lièvre").replace("\n", end)
    assert read(text.encode(encoding)).names == ("lièvre", "lynx")


def test_other_code_pages_keep_their_numbers_and_can_be_named(read):
    raw = ("год,заяц,рысь\n" + BODY).encode("cp1251")
    assert_array_equal(read(raw, columns={"lynx": 2})["lynx"], [4, 6.1, 9])
    assert read(raw, encoding="cp1251").names == ("заяц", "рысь")


@pytest.mark.parametrize("mark", ["", "NA", "n/a", "NaN", "-", "—", "?", ".", "#N/A", "NA yet"])
def test_missing_cells(read, mark):
    counts = read(f"{HEADER}1900,{mark},{mark}\n1901,47,6\n1902,70,{mark}\n1903,{mark},{mark}")
    assert_array_equal(counts["hare"], [np.nan, 47, 70, np.nan])
    assert_array_equal(counts["lynx"], [np.nan, 6, np.nan, np.nan])


def test_columns_by_name_and_position(read):
    counts = read("a,b,c\n5,1,7\n3,2,8\n", time=" B", columns=[2, "A"])
    assert (counts.time_name, *counts.names) == ("b", "c", "a")


def test_a_row_turned_into_a_comment_is_named(read):
    assert "numbers on line 3" in repr(read(CLEAN.replace("1901", "#1901")))


@pytest.mark.parametrize("separator", [",", " "])
def test_time_of_day_beside_the_date(read, separator):
    text = "date,time,hare\n2021-01-01,06:00,3\n2021-01-02,18:00,4"
    assert_array_equal(read(text.replace(",", separator)).t, [0, 1.5])


def test_columns_left_out_are_named(read):
    counts = read(each_row("{},{},{},-{n},wet", "year,hare,lynx,frost,sky"))
    assert "often negative: 'frost'" in repr(counts)
    with pytest.raises(DataError, match="not plain numbers: 'sky'"):
        counts["sky"]


@pytest.mark.parametrize(
    "style",
    ["%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%m/%d/%y", "%Y%m%d"]
    + ["%d %b %Y", "%B %d, %Y", "%d-%b-%y", "%Y-%m-%d 00:00:00", "%Y-%m-%dT01:00+01:00"],
)
def test_dates_become_days_since_the_earliest(read, style):
    days = [date(2020, 2, 3) + timedelta(n) for n in (27, 0, 20)]
    counts = read(dated(*(day.strftime(style) for day in days)))
    assert counts.time_name == "days since 2020-02-03"
    assert_array_equal(counts.t, [0, 20, 27])
    assert_array_equal(counts["hare"], [1, 2, 0])


@pytest.mark.parametrize(
    ("dates", "days"),
    [
        (["2021-01", "2021-02", "2021-03"], [0, 31, 59]),
        (["Jan 2021", "Mar 2021"], [0, 59]),
        (["2021-01-01 06:00", "2021-01-02 18:00"], [0, 1.5]),
        (["44197", "44200"], [0, 3]),
    ],
)
def test_months_hours_and_spreadsheet_dates(read, dates, days):
    assert_array_equal(read(dated(*dates)).t, days)


@pytest.mark.parametrize(
    ("text", "message", "cure", "t", "hare"),
    [
        ("t;hare\n0;1,234\n1;2", 'line 2.*decimal=","', {"decimal": ","}, [0, 1], [1.234, 2]),
        ("t\thare\n0\t1.234\n1\t2", 'line 2.*decimal=","', {"decimal": ","}, [0, 1], [1234, 2]),
        ("t,hare\n0,-999\n1,2", "line 2.*missing='-999'", {"missing": -999}, [0, 1], [np.nan, 2]),
        ("t,hare\n0,1\n1,none", "line 3.*missing='none'", {"missing": "none"}, [0, 1], [1, np.nan]),
        ("t,hare,x\n0,1,4o\n1,2,5", "line 2.*columns=", {"columns": "hare"}, [0, 1], [1, 2]),
        ("t\thare\n0\t\t5\n1\t6", "line 2.*separator=", {"separator": " "}, [0, 1], [5, 6]),
        ("hare,when\n5,0\n3,2", "time=", {"time": "when"}, [0, 2], [5, 3]),
        ("t,hare,Hare\n0,1,2", "columns=", {"columns": {"hare": 2}}, [0], [2]),
        (dated("1/2/2021", "1/3/2021"), 'line 2.*"dmy"', {"date_order": "dmy"}, [0, 28], [0, 1]),
        (dated("1/2/2021", "1/3/2021"), 'line 2.*"mdy"', {"date_order": "mdy"}, [0, 1], [0, 1]),
        (dated("21-01-05", "21-01-09"), 'line 2.*"ymd"', {"date_order": "ymd"}, [0, 4], [0, 1]),
        (dated("2021-01-05", "13/1/2021"), "line 3.*dmy", {"date_order": "dmy"}, [0, 8], [0, 1]),
    ],
)
def test_the_cure_in_the_message_works(read, text, message, cure, t, hare):
    with pytest.raises(DataError, match=message):
        read(text)
    counts = read(text, **cure)
    assert_array_equal(counts.t, t)
    assert_array_equal(counts["hare"], hare)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *(
            (CLEAN.replace("47.2", cell), f"line 3, '{re.escape(cell)}'")
            for cell in ("4o", "about 47", "4.7.2", "inf", "1e999", "-47", "#REF!", "47%", "10²")
        ),
        (CLEAN.replace("47.2", "47,2"), "line 3.*4 cells"),
        (CLEAN.replace("47.2,", "47.2"), "line 3.*2 cells"),
        (each_row("{},{},{},", "year,hare,lynx,notes").replace("47.2", "47,2"), "line 3.*5 cells"),
        ("year,hare\n1900,30,5\n1901,47,2\n1902,70,2", "line 2.*3 cells"),
        ("year snowshoe hare lynx\n" + BODY.replace(",", " "), "line 2.*3 cells"),
        (CLEAN.replace("1900", "19OO"), "line 2, '19OO' is not a time"),
        (CLEAN.replace("1902", "l9o2"), "line 4, 'l9o2' is not a time"),
        (BODY.replace("1900,30,4", "1900,3o,A"), "line 1, '3o'"),
        (CLEAN.replace("1902,1070.5,9", "1902 1070.5 9"), "line 4.*1 cell,"),
        (CLEAN.replace("1901", ""), "line 3, the time is missing"),
        (CLEAN.replace("1902", "1900"), "line 4.*repeats that of line 2"),
        (CLEAN + "19003,5,5", "line 5.*far from"),
        (CLEAN + "\nyear,wolf,moose\n1959,20,538", "line 6"),
        (each_row("{},{},{},x", "year,hare,lynx,n").replace("4,x", '4,"x'), "line 2.*quotation"),
        ("t;hare\n0;1,234\n1;2,345\n2;3,45", "line 2.*two ways"),
        ("t;hare\n0;4.7e3\n1;48.300", "line 3.*two ways"),
        ("t;hare\n0;1,5\n1;2,5\n2;3.5", "line 4.*decimal mark"),
        ("hare,lynx\n30,4\n47,6\n70,9\n36,59", "which column holds the times"),
        ("day,month,year,hare\n5,3,2020,1\n9,1,2021,2", "which column holds the times"),
        (dated("2021-01-05", "2021-02-30"), "line 3.*not a date"),
        (dated("13/01/2021", "14/01/2021", "01/15/2021"), "line 4.*not a date"),
        (dated("25/12/59", "26/12/75"), "century"),
        (dated("2001-02", "2002-03"), "season"),
        (dated("28.01", "04.02"), "part of a date"),
        ("", "empty"),
        (HEADER, "No row holds"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "damaged"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x00\x01", "neither plain text"),
    ],
)
def test_doubtful_files_are_refused(read, text, message):
    with pytest.raises(DataError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": ["wolf"]}, r"no column 'wolf'.*1 \('hare'\)"),
        ({"time": 7}, "no column 7"),
        ({"columns": [0, 1]}, "holds the times"),
        ({"decimal": ";"}, "not known"),
        ({"encoding": "klingon"}, "klingon"),
        ({"sheet": 0}, "no sheets"),
    ],
)
def test_bad_arguments(read, options, message):
    with pytest.raises(DataError, match=message):
        read(CLEAN, **options)


def test_paths_that_are_not_files(tmp_path):
    for path, message in (tmp_path, "folder"), (tmp_path / "x.csv", "no such file"), (3, "name"):
        with pytest.raises(DataError, match=message):
            read_counts(path)


def test_limits(read):
    with pytest.raises(DataError, match="limit of 10 MB"):
        read(b"1" * 10_000_001)
    with pytest.raises(DataError, match="limit of 2,000,000 cells"):
        read("t" + "," * 2000 + "\n" + "1,2\n" * 1000)


@pytest.mark.parametrize("separator", [",", ";", " "])
@pytest.mark.parametrize("header", [HEADER, ""])
def test_one_stray_letter_never_costs_a_row_or_column(read, separator, header):
    text = (header + BODY).replace(",", separator)
    for spot in range(len(header), len(text) - 1):
        for typo in text[:spot] + "x" + text[spot:], text[:spot] + "x" + text[spot + 1 :]:
            with pytest.raises(DataError):
                read(typo)


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(
    table=st.dictionaries(
        st.integers(0, 5000), st.tuples(*[st.integers(0, 10**9)] * 2), min_size=1, max_size=8
    ),
    style=st.sampled_from([",.", ";,", ";.", "\t.", "\t,", " .", " ,"]),
    grouped=st.booleans(),
    title=st.sampled_from(["", "Counts from plot 7\n\n", "# by hand, 2024\n"]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_round_trip(tmp_path_factory, table, style, grouped, title, end, encoding):
    separator, decimal = style

    def written(hundredths):
        cell = format(hundredths / 100, ",.2f" if grouped else ".2f")
        cell = cell.translate(str.maketrans(".,", ",.")) if decimal == "," else cell
        return f'"{cell}"' if separator in cell else cell

    rows = [["day", "hare", "lynx"], *([str(t), *map(written, row)] for t, row in table.items())]
    text = title + "\n".join(map(separator.join, rows))
    path = tmp_path_factory.getbasetemp() / "round_trip.txt"
    path.write_bytes(text.replace("\n", end).encode(encoding))
    counts = read_counts(path)
    assert_array_equal(counts.t, sorted(table))
    for position, name in enumerate(["hare", "lynx"]):
        assert_array_equal(counts[name], [table[t][position] / 100 for t in sorted(table)])
