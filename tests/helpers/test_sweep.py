"""Textbook models with long parameters, steep powers and raw units, through all analyses and plots.

`support/sweep.py` has the checks. PREDPREY_SWEEP=210 runs ten models of each family.
"""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import sweep, varied_models
from support.plain_analysis import Reference

ROOT = Path(__file__).parents[2]
COUNT = int(os.environ.get("PREDPREY_SWEEP", len(varied_models.FAMILIES)))
SEEDS_IN_A_PROCESS = 7  # a process takes about as long to start as a case does to check


@pytest.mark.slow
@pytest.mark.parametrize("first", range(0, COUNT, SEEDS_IN_A_PROCESS))
def test_each_result_agrees_with_the_reference_or_has_a_true_message(first):
    seeds = range(first, min(first + SEEDS_IN_A_PROCESS, COUNT))
    paths = os.pathsep.join([str(ROOT), str(ROOT / "tests")])
    command = [sys.executable, "-m", "support.sweep", *map(str, seeds)]
    done = subprocess.run(
        command, env=os.environ | {"PYTHONPATH": paths}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count("passed.") == len(seeds)


@pytest.mark.parametrize(
    ("seed", "check"),
    [
        (17, sweep.check_phase_portrait),  # a sum to a power of 17 digits
        (58, sweep.check_bifurcations),  # a parameter to such a power
    ],
)
def test_long_exponents_stay_out_of_exact_arithmetic(seed, check):
    case = varied_models.draw(seed)
    check(case, sweep.model_of(case), Reference(case))
