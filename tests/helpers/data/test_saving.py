import csv
import os
import stat
from pathlib import Path

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from PIL import Image

import predprey_helpers as pp
from predprey_helpers.saving import write_atomically

COUNTS = pp.Counts([0, 1], {"hare": [30, None]}, time_name="year")
GROWTH = pp.Map({"x": "r*x"}, params={"r": 1.1})


@pytest.fixture
def path(tmp_path):
    return tmp_path / "saved.csv"


def test_a_run_comes_back_to_the_last_digit(path):
    run = pp.simulate(pp.Map({"T": "T/3", "year": "1.001year"}), {"T": 1, "year": 1e30}, until=40)
    run.to_csv(path)
    back = pp.read_counts(path)
    assert back.names == ("T", "year")
    assert_array_equal([back.t, back["T"], back["year"]], [run.t, *run.values])


def test_saved_times_never_become_dates(path):
    pp.Counts([200001, 200002], {"x": [1, 2]}).to_csv(path)
    assert pp.read_counts(path).t.tolist() == [200001, 200002]


def test_many_runs_come_back_apart_with_what_was_swept(path):
    pp.simulate_many(GROWTH, {"x": 1}, until=2, params={"r": [2, 3]}).to_csv(path)
    with pytest.raises(pp.DataError, match="by='run'"):
        pp.read_counts(path)
    second = pp.read_counts(path, where={"run": 1})
    assert (second["x"].tolist(), second["r"].tolist()) == ([1, 3, 9], [3, 3, 3])
    assert pp.read_counts(path, by="run")["x 0"].tolist() == [1, 2, 4]


@pytest.mark.parametrize("name", ["=1+1", "+a", "-a", "@SUM(A1)", "'=a", "＝a"])
def test_a_formula_stays_text(path, name):
    pp.Counts([0, 1], {name: [1, 2]}, time_name="=t").to_csv(path)
    header = next(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))
    assert header == ["'=t", f"'{name}"]
    path.write_text(",".join(header) + "\n0,1\n1,2\n2,5", encoding="utf-8")  # saved again
    assert pp.read_counts(path).names == (name,)


NAMES = st.sampled_from(["1", "1900", "NA", "day 2", "site", "#", "'a", "=a"]) | st.text(
    "at1=-'\",;\t\n é", min_size=1
).filter(str.strip).map(str.strip)


@settings(derandomize=True, max_examples=80, deadline=None, database=None, phases=[Phase.generate])
@given(
    names=st.lists(NAMES, min_size=1, max_size=3, unique=True),
    time_name=st.sampled_from(
        ["t", "days since 2020-01-01 06:00:00", "vuosi", "=a", "# of moults"]
    ),
    t=st.lists(st.floats(-1e9, 1e9), min_size=1, max_size=4, unique=True),
    data=st.data(),
)
def test_counts_come_back_unchanged(tmp_path_factory, names, time_name, t, data):
    column = st.lists(st.none() | st.floats(0, 1e300), min_size=len(t), max_size=len(t))
    counts = pp.Counts(t, {name: data.draw(column) for name in names}, time_name=time_name)
    path = tmp_path_factory.getbasetemp() / "counts_again.csv"
    counts.to_csv(path)
    back = pp.read_counts(path)
    assert (back.time_name, back.names) == (time_name, counts.names)
    assert_array_equal(
        [back.t, *map(back.__getitem__, names)], [counts.t, *(counts[n] for n in names)]
    )


def test_saving_again_replaces_only_what_was_saved(path):
    COUNTS.to_csv(path)
    pp.simulate(GROWTH, {"x": 1}, until=2).to_csv(path)
    assert pp.read_counts(path).names == ("x",)
    edited = path.read_bytes() + b"3,5\r\n"
    for own in edited, b"year,hare\n0,31\n":
        path.write_bytes(own)
        with pytest.raises(pp.DataError, match="overwrite=True"):
            COUNTS.to_csv(path)
        assert path.read_bytes() == own
    COUNTS.to_csv(path, overwrite=True)
    assert pp.read_counts(path).names == ("hare",)


def test_a_file_that_was_never_saved_here_is_kept(path):
    path.write_text("year,hare\n0,31\n", encoding="utf-8")
    with pytest.raises(pp.DataError, match="already exists"):
        pp.read_counts(path).to_csv(path)


@pytest.mark.parametrize(
    ("name", "message"), [("", "is a folder"), ("no/a.csv", "not exist"), ("a.xlsx", r"with \.csv")]
)
def test_places_that_will_not_do(tmp_path, name, message):
    with pytest.raises(pp.DataError, match=message):
        COUNTS.to_csv(tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_figure_can_be_saved_even_after_it_was_shown(tmp_path):
    ax = pp.time_series(pp.datasets.pelts_1900_1920())
    pp.show("Pelts.")
    ax.figure.savefig(tmp_path / "pelts.png")
    pixels = np.array(Image.open(tmp_path / "pelts.png").convert("RGB"))
    assert (pixels == (0x00, 0x72, 0xB2)).all(axis=-1).any()  # the prey's blue


def test_a_full_disk_leaves_the_old_file_and_no_draft(path, monkeypatch):
    def fill_the_disk(file, content):
        with file.open("wb") as opened:
            opened.write(content[:2])
        raise OSError(28, "No space left on device")

    path.write_bytes(b"old")
    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    with pytest.raises(OSError, match="No space"):
        write_atomically(path, b"newer")
    assert path.read_bytes() == b"old"
    assert list(path.parent.iterdir()) == [path]


def test_an_atomic_write_makes_folders_and_replaces_a_read_only_file(tmp_path):
    path = tmp_path / "feedback" / "ada" / "set1.html"
    write_atomically(path, b"old")
    path.chmod(0o400)
    write_atomically(path, b"new")
    assert path.read_bytes() == b"new"
    if os.name == "posix":
        assert stat.S_IMODE(path.stat().st_mode) == 0o600  # as private as it was


@pytest.mark.slow  # it skips for root, and the default run should end without skips
def test_a_read_only_table_is_kept(path):
    COUNTS.to_csv(path)
    path.chmod(0o444)
    if os.access(path, os.W_OK):
        pytest.skip("this account may write to any file")
    with pytest.raises(pp.DataError, match="Cannot save"):
        pp.simulate(GROWTH, {"x": 1}, until=2).to_csv(path, overwrite=True)
    assert pp.read_counts(path).names == ("hare",)
