"""Columns that are plainly not counts get a caution, and honest counts get none."""

from itertools import zip_longest

import pytest

import predprey_helpers as pp

pytestmark = pytest.mark.filterwarnings("error")

HARES = [30, 47, 70, 77, 36, 20, 18, 21, 22, 25]


def table(heading, cells, row_count=10):
    """Years and hares, with more columns to their right."""
    rows = [f"{1900 + i},{count}" for i, count in enumerate(HARES[:row_count])]
    pairs = zip_longest(rows, cells, fillvalue="," * heading.count(","))
    return "\n".join([f"year,hare,{heading}", *(f"{row},{more}" for row, more in pairs)])


NOT_COUNTS = {
    "box with a header": table("parameter,value", ["birth,0.5", "death,0.02"]),
    "box set apart": table(",Model,Estimate", [",birth,0.5", ",death,3", ",meals,3"], 4),
    "box lower down": table(",,", [",,", ",birth,0.5", ",death,0.02"]),
    "box with no header": table("alpha,0.5", ["beta,0.02"]),
    "box across": table("r,K,growth rate", ["0.5,100,2"]),
    "figure": table("Figure", [3, 3], 2),
    "constant": table("volume", [5] * 10),
    "plot": table("plot", [2] * 3, 3),
    "id": table("sampleID", [907, 12, 55], 3),
    "row numbers": table("n", range(1, 11)),
    "named row numbers": table("No.", [1, 2, 3], 3),
    "latitude": table("Latitude (N)", [55.1, 55.3, 55.2], 3),
}

HONEST = {
    "never seen": table("lynx", [0] * 10),
    "seldom seen": table("lynx", [0, 0, 1, 0, 0, 0, 0, 1, 0, 0]),
    "always alone": table("lynx", [1, "", 1, 1, 1, "NA", 1, 1, 1, 1]),
    "seen once": table("P", [2]),
    "seen with remarks": table("weather,lynx", ["wet,1", "dry,2"]),
    "short and set apart": table(",lynx", [",4", ",6", ",9"]),
    "short and level": table("eagles", [2] * 5, 5),
    "short and rising": table("wolves", [1, 2, 3, 4, 5], 5),
    "names like others": table("aphid,fig,index,No.", ["5,1,3,9", "2,7,8,1", "4,4,1,6"], 3),
    "the only counts": "year,eagles\n" + "".join(f"{1900 + i},2\n" for i in range(10)),
}


@pytest.mark.parametrize("kind", NOT_COUNTS)
def test_a_caution_whose_advice_leaves_the_counts(read, advice, kind):
    with pytest.warns(pp.SimulationWarning, match="does not look like counts") as caught:
        counts = read(NOT_COUNTS[kind])
    assert len(counts.names) > 1
    assert [str(warning.message) for warning in caught] == [counts.notes[-1]]
    assert read(NOT_COUNTS[kind], **advice(counts.notes[-1])).names == ("hare",)


@pytest.mark.parametrize("kind", HONEST)
def test_no_caution_for_honest_counts(read, kind):
    assert "does not look like" not in repr(read(HONEST[kind]))


def test_a_column_that_is_level_at_each_site(read):
    rows = [f"{site},{t},{n},{ord(site)}" for site in "AB" for t, n in enumerate(HARES)]
    with pytest.warns(pp.SimulationWarning, match="'hectares'.*never changes"):
        read("\n".join(["site,t,hare,hectares", *rows]), by="site")


def test_a_column_that_was_asked_for_or_saved_is_meant(read, tmp_path):
    counts = read(NOT_COUNTS["constant"], columns=["hare", "volume"])
    counts.to_csv(tmp_path / "saved.csv")
    assert pp.read_counts(tmp_path / "saved.csv").names == ("hare", "volume")
