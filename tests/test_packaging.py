"""The lists of dependencies agree, and the package carries the course out of the checkout."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
import urllib.error
import urllib.request
from pathlib import Path

import pytest
import yaml
from nbformat import v4, write
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from support.lab import fetch, jupyterlab

from predprey_course.jupyter import folders

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]
CONSTRAINTS = (ROOT / "constraints.txt").read_text()
EXTENSION = "predprey-lessons/package.json"
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]


def test_environment_yml_agrees_with_pyproject():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    python = f"python{PROJECT['requires-python']}"
    assert listed == [python, *PROJECT["dependencies"], "pip", {"pip": ["--editable ."]}]


@pytest.mark.parametrize("platform", ["linux", "darwin", "win32"])
@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13", "3.14"])
def test_each_dependency_has_one_pin_that_satisfies_pyproject(python, platform):
    machine = {"python_full_version": f"{python}.0", "sys_platform": platform}
    pins = [Requirement(line) for line in CONSTRAINTS.splitlines() if not line.startswith("#")]
    pins = [pin for pin in pins if not pin.marker or pin.marker.evaluate(machine)]
    for wanted in map(Requirement, sum(EXTRAS.values(), PROJECT["dependencies"])):
        found = [str(pin.specifier) for pin in pins if pin.name == canonicalize_name(wanted.name)]
        assert len(found) == 1, f"{wanted}: regenerate constraints.txt"
        assert wanted.specifier.contains(found[0].removeprefix("==")), wanted


def test_the_pins_name_no_address():
    assert "://" not in CONSTRAINTS


def test_students_do_not_get_nbgrader():
    assert "nbgrader" not in {Requirement(r).name for r in PROJECT["dependencies"] + EXTRAS["test"]}


def test_an_editable_install_uses_the_notebooks_of_the_checkout():
    assert folders.NOTEBOOKS == ROOT / "notebooks"


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def built_wheel(scratch):
    """Build it from the sdist, which proves both. Return it, and the files it should carry."""
    run(sys.executable, "-m", "hatchling", "build", "-t", "sdist", "-d", scratch, cwd=ROOT)
    (sdist,) = scratch.glob("*.tar.gz")
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", scratch, sdist)
    (wheel,) = scratch.glob("*.whl")
    return wheel, [path.relative_to(ROOT) for path in ROOT.glob("notebooks/**/*.ipynb")]


def git_url(scratch):
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        pytest.skip("this copy of the course is not a git clone, or git is not installed")
    committed = run("git", "ls-tree", "-r", "--name-only", "HEAD", "notebooks", cwd=ROOT)
    return f"git+{ROOT.as_uri()}", [Path(name) for name in committed.splitlines()]


@pytest.fixture
def stale_kernel(tmp_path):
    """Settings for a user whose own `python3` kernel points at a Python that is gone."""
    spec = tmp_path / "jupyter" / "kernels" / "python3" / "kernel.json"
    spec.parent.mkdir(parents=True)
    spec.write_text(json.dumps({"argv": ["gone"], "display_name": "Stale", "language": "python"}))
    return {
        **{name: value for name, value in os.environ.items() if not name.startswith("JUPYTER")},
        "JUPYTER_DATA_DIR": str(tmp_path / "jupyter"),
        "JUPYTER_CONFIG_DIR": str(tmp_path / "jupyter"),
        "JUPYTER_PREFER_ENV_PATH": "0",
    }


@pytest.mark.slow
@pytest.mark.parametrize("route", [built_wheel, git_url])
def test_installed_elsewhere_it_opens_the_whole_course(route, tmp_path, stale_kernel):
    pytest.importorskip("hatchling")
    source, files = route(tmp_path)
    lessons = sorted(path.name for path in files if path.match("notebooks/[0-9]*.ipynb"))
    site = tmp_path / "site packages"  # only the package goes here; its dependencies are borrowed
    run(sys.executable, "-m", "pip", "install", "--no-compile", *OFFLINE, "-t", site, source)
    away = {"cwd": tmp_path, "env": stale_kernel | {"PYTHONPATH": str(site)}}
    predprey = shutil.which("predprey", path=site / "bin")

    probe = "import predprey_helpers as pp; pp.datasets.pelts_1845_1935(); print(pp.__file__)"
    assert Path(run(sys.executable, "-c", probe, **away).strip()).is_relative_to(site)
    assert (site / "share" / "jupyter" / "labextensions" / EXTENSION).exists()
    for path in files:
        assert (site / "predprey_course" / path).exists() != (".ipynb_checkpoints" in path.parts)

    with jupyterlab([predprey], **away) as (address, page, token):
        assert page == "/lab/tree/00_start_here.ipynb"
        listing = fetch(f"{address}/api/contents?token={token}")["content"]
        assert sorted(entry["name"] for entry in listing if entry["name"][0].isdigit()) == lessons
        assert fetch(f"{address}/lab/extensions/{EXTENSION}?token={token}")["jupyterlab"]
        kernel = fetch(f"{address}/api/kernelspecs/python3?token={token}")
        assert "ipykernel_launcher" in kernel["spec"]["argv"]
        with pytest.raises(urllib.error.HTTPError, match="403"):
            fetch(f"{address}/api/contents")
    assert (tmp_path / "predprey-course" / "by_hand.py").exists()


@pytest.mark.slow
def test_nbval_ignores_a_stale_kernel_and_catches_a_wrong_number(tmp_path, stale_kernel):
    outputs = [v4.new_output("stream", text=text) for text in ("4\n", "5\n")]
    notebook = v4.new_notebook(
        cells=[v4.new_code_cell("print(2 + 2)", outputs=[o], execution_count=1) for o in outputs],
        metadata={"kernelspec": {"name": "python3", "display_name": "Python 3"}},
    )
    write(notebook, tmp_path / "sums.ipynb")
    command = [sys.executable, "-m", "pytest", "-c", "pyproject.toml", "-p", "no:cacheprovider"]
    done = subprocess.run(
        [*command, tmp_path], cwd=ROOT, env=stale_kernel, capture_output=True, text=True
    )
    assert "1 failed, 1 passed" in done.stdout
