"""The assignment sources as data."""

import os
from importlib.util import find_spec

import nbformat
import pytest

from support.lessons import ROOT

SOURCES = sorted((ROOT / "notebooks" / "assignments" / "source").glob("*/*.ipynb"))


def cells_by_id(notebook):
    return {cell.metadata.nbgrader.grade_id: cell for cell in notebook.cells}


def read(path):
    return nbformat.read(path, as_version=4)


def automatic_points(notebook):
    """The points for each test cell, by its nbgrader id."""
    marks = {name: cell.metadata.nbgrader for name, cell in cells_by_id(notebook).items()}
    return {name: mark.points for name, mark in marks.items() if mark.grade and not mark.solution}


def require(module, extra):
    """Skip a file of tests without its extra, unless every extra is meant to be installed."""
    if not find_spec(module) and os.environ.get("PREDPREY_ALL_EXTRAS") != "1":
        pytest.skip(f"{module} comes with the `{extra}` extra", allow_module_level=True)
