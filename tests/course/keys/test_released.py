"""Learners' saved notebooks hold these solutions, so each must keep passing under its name."""

import re
from pathlib import Path

import pytest
from support.lesson_names import namespace_for
from support.lessons import run

FROZEN = Path(__file__).with_name("released_solutions.txt").read_text(encoding="utf-8")
SOLUTIONS = dict(re.findall(r"^# --- (\S+)\n(.*?)(?=^# --- |\Z)", FROZEN, re.M | re.S))


@pytest.mark.parametrize("name", SOLUTIONS)
def test_a_released_solution_still_passes(name):
    verdict = run(SOLUTIONS[name], namespace_for(name, SOLUTIONS[name]))
    assert verdict.passed, verdict
