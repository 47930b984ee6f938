"""`import predprey_helpers` loads the mathematics alone, and fetches the course on demand."""

import subprocess
import sys

import pytest

import predprey_helpers as pp

SCRIPT = """
import sys
import predprey_helpers as pp

def course():
    return sorted(name for name in sys.modules if name.startswith(("predprey_course", "IPython")))

assert "scipy.interpolate" not in sys.modules  # slow to load, and seldom needed
lions = pp.models.lions_and_tuna()
repr(pp.simulate(lions, {"x": 100, "y": 80}, until=5)), repr(pp.equilibria(lions))
assert course() == [], course()
from predprey_helpers import check
assert check("third-month", (51, 64.7)).passed
assert "predprey_course.checker" in course() and "predprey_course.grading" not in course()
"""


def test_a_script_loads_none_of_the_course_until_it_checks_an_answer():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_tab_and_a_star_import_offer_every_public_name():
    names = {}
    exec("from predprey_helpers import *", names)
    assert {"check", "practice", "progress", "by_hand"} <= set(pp.__all__) <= set(names)
    assert set(pp.__all__) <= set(dir(pp))


def test_an_unknown_name_is_an_ordinary_attribute_error():
    with pytest.raises(AttributeError, match="has no attribute 'chek'"):
        _ = pp.chek
