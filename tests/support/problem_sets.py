"""The assignment sources as data, and what the tests of grading share."""

import contextlib
import csv
import io
import os
import shutil
from importlib.util import find_spec

import nbformat
import pytest

from predprey_course.cli import main
from support.lessons import ROOT

SOURCES = sorted((ROOT / "notebooks" / "assignments" / "source").glob("*/*.ipynb"))
FIXTURES = ROOT / "tests" / "course" / "fixtures"


def cells_by_id(notebook):
    return {cell.metadata.nbgrader.grade_id: cell for cell in notebook.cells}


def read(path):
    return nbformat.read(path, as_version=4)


def automatic_points(notebook):
    """The points for each test cell, by its nbgrader id."""
    marks = {name: cell.metadata.nbgrader for name, cell in cells_by_id(notebook).items()}
    return {name: mark.points for name, mark in marks.items() if mark.grade and not mark.solution}


def predprey(folder, *arguments):
    """Run the command in `folder`, and return what it printed."""
    with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()) as said:
        main([*map(str, arguments)])
    return said.getvalue()


def table(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return [*csv.DictReader(file)]


def scores(folder, name="set1"):
    """Each student's status and score so far, from the results of a class folder."""
    rows = table(folder / "results" / name / "grades.csv")
    return {row["id"]: (row["status"], row["so far"] and float(row["so far"])) for row in rows}


def unpack(fixture, folder):
    shutil.unpack_archive(FIXTURES / f"{fixture}.tar.xz", folder, filter="data")
    return folder


def require(module, extra):
    """Skip a file of tests without its extra, unless every extra is meant to be installed."""
    if not find_spec(module) and os.environ.get("PREDPREY_ALL_EXTRAS") != "1":
        pytest.skip(f"{module} comes with the `{extra}` extra", allow_module_level=True)
