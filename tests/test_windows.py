"""Windows, imitated: its encoding for redirected output and for files, and its shells."""

import ast
import io
import os
import subprocess
import sys

import pytest
from support.lessons import ROOT

import predprey_helpers as pp
from predprey_course.checker.verdict import Outcome
from predprey_course.cli import main
from predprey_course.keys.lookup import all_exercises
from predprey_course.practice.catalog import SKILLS


def printed_in_cp1252(*things):
    output = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "stdout", output)
        print(*things, sep="\n", flush=True)
    return output.buffer.getvalue().decode("cp1252")


def test_every_kind_of_verdict_prints():
    verdicts = [pp.check("who-gains", answer) for answer in ("lynx", "hares", 3, ...)]
    lines = printed_in_cp1252(*verdicts).splitlines()
    assert [line[:9] for line in lines] == ["+ Correct", "x Not yet", "? Could n", "o Unanswe"]
    assert str(verdicts[0]).startswith("✓ Correct.")


def test_every_exercises_praise_prints():
    verdicts = [Outcome.CORRECT.verdict(key.praise) for key in all_exercises().values()]
    assert printed_in_cp1252(*verdicts).count("+ Correct.") == len(verdicts)


@pytest.mark.parametrize("skill", SKILLS)
def test_a_practice_problem_prints_with_its_help(skill):
    problem = pp.practice(skill, seed=1)
    assert "\\u" not in printed_in_cp1252(problem, problem.hint(), problem.solution())


def test_a_table_prints_whatever_its_labels():
    run = pp.simulate(pp.Map({"x": "x"}, labels={"x": "łoś"}), {"x": 1}, until=1)
    assert r"x (\u0142o\u015b)" in printed_in_cp1252(run)


@pytest.mark.slow
def test_the_commands_work_in_a_folder_whose_name_cannot_be_printed(tmp_path):
    env = os.environ | {"PYTHONIOENCODING": "cp1252"}
    for command, said in [("copy", b"Your lessons are in"), ("progress", b"o not started")]:
        arguments = [sys.executable, "-m", "predprey_course.cli", command, "Łukasz kurs"]
        done = subprocess.run(arguments, cwd=tmp_path, env=env, capture_output=True)
        assert done.returncode == 0 and said in done.stdout, done.stderr
    assert (tmp_path / "Łukasz kurs" / "00_start_here.ipynb").exists()


@pytest.mark.parametrize(
    ("python", "typed"),
    [
        (r"C:\Python313\python.exe", r"run: C:\Python313\python.exe -m "),
        (r"C:\Program Files\Py\python.exe", r'run: & "C:\Program Files\Py\python.exe" -m '),
    ],
)
def test_a_suggested_command_suits_powershell(python, typed, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("shutil.which", lambda _: None)
    monkeypatch.delenv("PREDPREY_COMMAND", raising=False)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.setattr(sys, "executable", python)
        main(["copy", str(tmp_path)])
    said = capsys.readouterr().out
    assert typed in said
    assert ("In Command Prompt, leave out the &" in said) == ("&" in typed)


def test_no_text_file_is_opened_in_the_systems_own_encoding():
    careless = []
    for path in [*ROOT.glob("predprey_*/**/*.py"), *ROOT.glob("docs/**/*.py"), ROOT / "start.py"]:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            match node:
                case ast.Call(ast.Attribute(attr="read_text" | "write_text") | ast.Name("open")):
                    call = ast.unparse(node)
                    if not any(mark in call for mark in ("encoding=", "'rb'", "'wb'")):
                        careless.append(f"{path.name}: {call}")
    assert careless == []
