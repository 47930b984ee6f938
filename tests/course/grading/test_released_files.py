"""The imports that the releases taught, and what a learner stored with them. No extra is needed."""

import ast
import json
import os
import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest
from numpy.testing import assert_array_equal
from support.problem_sets import FIXTURES, SOURCES, cells_by_id, predprey, read, unpack
from traitlets.config import Config

import predprey_helpers as pp
from predprey_course import checker
from predprey_course.jupyter import folders

KINDS = "Choice Exercise Formula Function Invariant Judged Matrix Number Points SameModel Verdict"
VISIBLE_TESTS = "choice formula formulas function matrix model number numbers points"


def names_after(code):
    names = {}
    exec(code, names)
    return names


@pytest.mark.parametrize("kind", KINDS.split())
def test_each_kind_of_exercise_has_its_released_import(kind):
    names = names_after(f"from predprey_helpers.exercises import {kind}")
    assert names[kind] is getattr(checker, kind)


@pytest.mark.parametrize(
    ("old", "new", "names"),
    [
        ("exercises", "grading", "expect marking sheet"),
        ("exercises.expect", "grading.expect", VISIBLE_TESTS),
        ("exercises.marking", "grading.marking", "NoMarks build grade"),
        ("exercises.sheet", "grading.sheet", "Numbers Sheet"),
        ("classroom.hub", "grading.hub", "configure"),
        ("classroom.hub", "grading.hub.server", "start_server"),
        ("cli", "cli", "main"),
    ],
)
def test_a_released_import_gives_the_very_same_object(old, new, names):
    for name in names.split():
        by_old_path = names_after(f"from predprey_helpers.{old} import {name}")
        by_new_path = names_after(f"from predprey_course.{new} import {name}")
        assert by_old_path[name] is by_new_path[name]


def test_the_command_runs_under_its_released_module_name(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["predprey", "assignments", str(tmp_path)])
    monkeypatch.delitem(sys.modules, "predprey_helpers.cli", raising=False)
    runpy.run_module("predprey_helpers.cli", run_name="__main__")  # as `python -m` does
    assert (tmp_path / "source/set1/set1.ipynb").is_file()


@pytest.mark.slow
def test_a_fresh_python_runs_the_command_under_its_released_module_name(tmp_path):
    command = [sys.executable, "-m", "predprey_helpers.cli", "assignments", tmp_path]
    subprocess.run(command, check=True, capture_output=True)
    assert (tmp_path / "nbgrader_config.py").is_file()


def test_the_shipped_sets_import_only_what_an_older_install_has():
    for source in SOURCES:
        assert "predprey_course" not in source.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("commit", "name", "drawn"),
    [
        ("2e29175", "set2", [1.5, 0.12, 0.47, 0.39, 108, 3.66, 0.0179, 0.0235, 0.0109, 0.64]),
        (
            "b1a91c9",
            "set1",
            [0.324, 0.000432, 0.23, 2.45e-05, 92, 2700, 230, 0.075, 11330, 844, 33600, 2350],
        ),
    ],
)
def test_a_released_set_keeps_its_imports_numbers_and_class_list(tmp_path, commit, name, drawn):
    unpack(f"class_from_{commit}", tmp_path)
    for cell in read(tmp_path / "source" / name / f"{name}.ipynb").cells:
        if cell.cell_type == "code":
            for node in ast.walk(ast.parse(cell.source)):
                if isinstance(node, ast.Import | ast.ImportFrom):
                    names_after(ast.unparse(node))
    released = read(tmp_path / "release" / name / f"{name}.ipynb")
    sheet = names_after(cells_by_id(released)["sheet"].source)["sheet"]
    assert list(sheet.draw("ANg7").values()) == drawn
    assert sheet.notice("ang7").passed
    assert not sheet.notice("ang8").passed


def test_the_released_hub_file_configures_a_hub():
    config = Config()
    path = FIXTURES / "jupyterhub_config_from_b1a91c9.txt"
    exec(path.read_text(encoding="utf-8"), {"get_config": lambda: config})
    assert config.JupyterHub.bind_url == "http://127.0.0.1:8000"
    assert config.PAMAuthenticator.allowed_groups == {"predprey"}
    environment = config.Spawner.environment
    assert environment["PREDPREY_EXCHANGE"] == "/srv/nbgrader/exchange"
    for login, class_folder in [("teacher", "~/my-class"), ("student", "")]:
        spawner = SimpleNamespace(user=SimpleNamespace(name=login))
        assert environment["PREDPREY_CLASS_FOLDER"](spawner) == class_folder


@pytest.mark.parametrize(
    "module", ["predprey_helpers.classroom.hub", "predprey_course.grading.hub.server"]
)
def test_a_hub_starts_a_students_server_under_either_module_name(module, tmp_path, monkeypatch):
    """A hub that keeps running through an upgrade still starts servers by the released name."""
    started = []
    environment = {"HOME": str(tmp_path), "USERPROFILE": str(tmp_path)}
    monkeypatch.setattr("os.environ", environment)
    monkeypatch.setattr("os.execv", lambda _, command: started.append(command))
    monkeypatch.chdir(tmp_path)
    monkeypatch.delitem(sys.modules, module, raising=False)
    runpy.run_module(module, run_name="__main__")
    assert "jupyterhub.singleuser" in started[0]
    assert (tmp_path / "predprey-course/00_start_here.ipynb").is_file()
    for folder in environment["JUPYTER_CONFIG_PATH"].split(os.pathsep):
        assert Path(folder, "jupyter_server_config.json").is_file()


def test_a_saved_table_reads_back_and_is_still_known_as_ours(tmp_path):
    path = unpack("table_from_b1a91c9", tmp_path) / "counts.csv"
    as_released = path.read_bytes()
    counts = pp.read_counts(path)
    assert (counts.time_name, counts.names) == ("year", ("lièvre", "=lynx"))
    assert_array_equal(
        [counts.t, counts["lièvre"], counts["=lynx"]],
        [[1900, 1901, 1902.5], [30, float("nan"), 1 / 3], [4, 6.1, 1e-20]],
    )
    counts.to_csv(tmp_path / "again.csv")
    assert (tmp_path / "again.csv").read_bytes() == as_released
    pp.Counts([0, 1], {"hare": [1, 2]}).to_csv(path)  # its receipt allows this
    assert pp.read_counts(path).names == ("hare",)


def test_a_learners_folder_keeps_the_edited_lesson_and_updates_the_others(tmp_path, monkeypatch):
    folder = unpack("folder_from_b1a91c9", tmp_path / "mine")
    before = {path.name: path.read_bytes() for path in sorted(folder.glob("*.ipynb"))}
    first, edited, third = before
    assert json.loads((folder / ".predprey.json").read_bytes())["format"] == 2
    assert b"# My first try" in before[edited]

    # A course in which each of the three lessons has a newer edition.
    newer = unpack("folder_from_b1a91c9", tmp_path / "course")
    for name in before:
        notebook = read(newer / name)
        notebook.cells.append(nbformat.v4.new_markdown_cell("A newer edition."))
        nbformat.write(notebook, newer / name)
    monkeypatch.setattr(folders, "NOTEBOOKS", newer)

    assert "2 updated" in predprey(tmp_path, "copy", folder)
    assert (folder / edited).read_bytes() == before[edited]
    for name in (first, third):
        assert read(folder / name).cells[-1].source == "A newer edition."
        assert (folder / ".predprey/replaced" / name).read_bytes() == before[name]
