"""start.py, run in a small copy of the project where pip, pytest and the CLI only take notes."""

import ast
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

START = Path(__file__).parents[1] / "start.py"
NOTE_TAKER = """
import json, os, sys

if __name__ == "__main__":
    call = dict(module=__spec__.name, args=sys.argv[1:], prefix=sys.prefix, env=dict(os.environ))
    with open("calls.jsonl", "a") as notes:
        print(json.dumps(call), file=notes)
    exec(os.environ.get("THEN_" + __spec__.name.upper(), ""))
"""
# The virtual environment is real, but goes without pip, which takes seconds to put in.
RUNNER = """
import runpy, sys, venv
create = venv.create
venv.create = lambda path, **options: create(path, **options | dict(with_pip=False))
{prelude}
del sys.argv[0]
runpy.run_path(sys.argv[0], run_name="__main__")
"""
CLI = "predprey_course.cli"


class Project:
    def __init__(self, root):
        self.root = root

    def command(self, *arguments, prelude=""):
        runner = RUNNER.format(prelude=prelude)
        return [sys.executable, "-c", runner, self.root / "start.py", *arguments]

    def run(self, *arguments, prelude="", **env):
        notes = self.root / "calls.jsonl"
        notes.write_text("")
        done = subprocess.run(
            self.command(*arguments, prelude=prelude),
            cwd=self.root.parent,
            env={"PATH": os.defpath, "SYSTEMROOT": os.environ.get("SYSTEMROOT", ""), **env},
            capture_output=True,
            text=True,
        )
        assert "Traceback" not in done.stderr
        self.calls = {c["module"]: c for c in map(json.loads, notes.read_text().splitlines())}
        return done

    def leave_a_file(self):
        (self.root / ".venv" / "left behind").touch()

    def was_rebuilt(self):
        return not (self.root / ".venv" / "left behind").exists()


@pytest.fixture
def project(tmp_path):
    root = tmp_path / "my course"
    (root / "predprey_course").mkdir(parents=True)
    shutil.copy(START, root)
    for name in ("pip.py", "pytest.py", "predprey_course/cli.py"):
        (root / name).write_text(NOTE_TAKER)
    for name in ("pyproject.toml", "constraints.txt", "predprey_course/__init__.py"):
        (root / name).touch()
    return Project(root)


@pytest.fixture
def installed(project):
    assert project.run().returncode == 0
    project.leave_a_file()
    return project


def test_first_run_installs_the_pins_without_test_tools_and_opens_the_course(project):
    project.run("--port", "8890")
    assert project.calls["pip"]["args"][-4:] == [
        "--constraint",
        "constraints.txt",
        "--editable",
        ".",
    ]
    assert project.calls[CLI]["args"] == ["start", "--port", "8890"]
    assert {Path(call["prefix"]) for call in project.calls.values()} == {project.root / ".venv"}


def test_the_test_tools_are_added_once_when_first_needed(installed):
    installed.run("test")
    assert installed.calls["pip"]["args"][-1] == ".[test]"
    assert not installed.was_rebuilt()
    installed.run("test")
    assert list(installed.calls) == ["pytest"]
    installed.run()
    assert list(installed.calls) == [CLI]


def test_a_folder_name_that_windows_cannot_print_does_no_harm(project):
    project.root = project.root.rename(project.root.with_name("Łukasz kurs"))
    done = project.run(PYTHONIOENCODING="cp1252", PYTHONUTF8="1")
    assert done.returncode == 0
    assert "ukasz kurs" in done.stdout


def test_the_install_shows_a_few_lines_of_progress(project):
    chatter = "Collecting numpy\\n  Downloading numpy\\n"
    done = project.run(THEN_PIP=f"print('{chatter}' * 120 + 'Installing collected packages: a')")
    assert len(done.stdout.splitlines()) < 10
    assert "package 100" in done.stdout and "Unpacking" in done.stdout


@pytest.mark.parametrize("command", ["newer", "progress"])
def test_a_learners_commands_are_passed_on(installed, command):
    installed.run(command)
    call = installed.calls[CLI]
    assert call["args"] == [command]
    assert call["env"]["PREDPREY_COMMAND"].endswith(f' "{installed.root / "start.py"}"')


def test_a_finished_install_is_skipped(installed):
    installed.run()
    assert list(installed.calls) == [CLI]


def test_pytest_gets_the_arguments_and_decides_the_exit_status(project):
    done = project.run("test", "-k", "lynx or hare", THEN_PYTEST="sys.exit(3)")
    arguments = project.calls["pytest"]["args"]
    assert (arguments[:2], arguments[-2:]) == (["-n", "auto"], ["-k", "lynx or hare"])
    assert done.returncode == 3


def test_the_venv_comes_before_other_pythons_and_kernels(project):
    project.run("test", JUPYTER_PATH="elsewhere", PYTHONPATH="elsewhere")
    env = project.calls["pytest"]["env"]
    venv = project.root / ".venv"
    assert Path(env["PATH"].split(os.pathsep)[0]).parent == venv
    assert env["JUPYTER_PATH"].split(os.pathsep) == [str(venv / "share" / "jupyter"), "elsewhere"]
    assert "PYTHONPATH" not in env


@pytest.mark.parametrize("name", ["constraints.txt", "pyproject.toml"])
def test_new_pins_are_installed_in_place(installed, name):
    (installed.root / name).write_text("# changed")
    installed.run()
    assert list(installed.calls) == ["pip", CLI]
    assert not installed.was_rebuilt()


def test_a_hand_made_venv_is_kept(installed):
    (installed.root / ".venv" / "predprey-install.txt").unlink()
    installed.run()
    assert list(installed.calls) == ["pip", CLI]
    assert not installed.was_rebuilt()


def test_a_moved_folder_is_set_up_afresh(installed):
    installed.root = installed.root.rename(installed.root.with_name("my course 2"))
    installed.run()
    assert list(installed.calls) == ["pip", CLI]
    assert installed.was_rebuilt()


def test_a_venv_that_lost_its_python_is_set_up_afresh(installed):
    for python in list(installed.root.glob(".venv/*/python*")):
        if not python.is_dir():
            python.unlink()
    installed.run()
    assert list(installed.calls) == ["pip", CLI]
    assert installed.was_rebuilt()


def test_a_failed_download_is_explained_and_then_repaired(project):
    done = project.run(THEN_PIP="print(*range(400), sep='\\n', flush=True); sys.exit('No route')")
    assert done.returncode == 1
    log = project.root / ".venv" / "install.log"
    assert log.read_text().split()[:400] == [str(n) for n in range(400)]
    assert "399\nNo route" in done.stderr and str(log) in done.stderr
    assert len(done.stderr.splitlines()) < 20
    assert "internet connection" in done.stderr
    assert list(project.calls) == ["pip"]
    project.leave_a_file()
    project.run()
    assert list(project.calls) == ["pip", CLI]
    assert project.was_rebuilt()


@pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGINT to send to one process")
def test_ctrl_c_during_the_install_is_clean_and_then_repaired(project):
    env = {"THEN_PIP": "print('Collecting numpy', flush=True); sys.stdin.read()"}
    prelude = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(project.command(prelude=prelude), env=env, text=True, **pipes) as start:
        assert "  Fetching package 1...\n" in start.stdout
        start.send_signal(signal.SIGINT)
        _, errors = start.communicate(timeout=120)
    assert start.returncode == 130
    assert errors.strip() == "Stopped. Run the same command again to finish setting up."
    project.run()
    assert list(project.calls) == ["pip", CLI]


@pytest.mark.parametrize(
    ("arguments", "prelude", "explanation"),
    [
        ([], "sys.version_info = (3, 9, 1)", "3.11 or newer, and this is Python 3.9"),
        ([], "sys.modules['ensurepip'] = None", "apt install python3-venv"),
        ([], "sys.modules['venv'] = None", "apt install python3-venv"),
        (["tests"], "", "does not know 'tests'"),
    ],
)
def test_obstacles_are_explained_before_anything_is_made(project, arguments, prelude, explanation):
    done = project.run(*arguments, prelude=prelude)
    assert done.returncode == 1
    assert explanation in done.stderr
    assert not (project.root / ".venv").exists()


def test_start_py_without_the_rest_of_the_course_says_so(project):
    (project.root / "constraints.txt").unlink()
    assert "whole course, unzipped" in project.run().stderr


def test_help_installs_nothing(project):
    assert "start.py test" in project.run("--help").stdout
    assert not project.calls


def test_old_pythons_can_read_it_and_it_needs_only_the_standard_library():
    nodes = list(ast.walk(ast.parse(START.read_text(), feature_version=(3, 6))))
    modules = [name.name for node in nodes if isinstance(node, ast.Import) for name in node.names]
    modules += [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    assert {name.split(".")[0] for name in modules} <= sys.stdlib_module_names - {"__future__"}
