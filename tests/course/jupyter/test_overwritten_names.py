import pytest

import predprey_helpers as pp
from predprey_course.jupyter.advice.overwritten_names import advice_on_overwritten_names

SETUP = "import numpy as np, sympy as sp; a, c, x = sp.symbols('a c x'); rate = 2"


def advice_after(cell, names=None):
    names = {} if names is None else names
    exec(SETUP, names)
    before = dict(names)
    exec(cell, names)
    return advice_on_overwritten_names(before, names)


@pytest.mark.parametrize(
    ("cell", "advice"),
    [
        ("a, c = 0.08, 2", "turned a and c from SymPy's symbols into numbers"),
        ("for x in np.arange(3): pass", "turned x from"),
        ("sum = 0", "run: del sum"),
        ("from numpy import *", "max, min, round"),
        ("np = 5", "needs np as the name of a library"),
    ],
)
def test_taking_over_a_name_gets_a_note(cell, advice):
    assert advice in advice_after(cell)


@pytest.mark.parametrize("cell", [SETUP, "rate = 3", "x = a**2", "total = 0", "del a", "id = 1"])
def test_ordinary_cells_get_none(cell):
    assert advice_after(cell) == ""


def test_the_cure_for_a_star_import_works_and_is_offered_once():
    names = {}
    cure = advice_after("from numpy import *", names).partition("run: ")[2]
    assert advice_after("1", names) == ""
    exec(cure, names)
    assert repr(eval("max(0, 2), round(2.2)", names)) == "(2, 2)"


def test_the_checker_names_a_hidden_built_in_and_not_a_missing_star():
    exercise, names = pp.exercises.Function(lambda v: sum(v), cases=[([1, 2],)]), {}
    exec("sum = 0\ndef total(v):\n    return sum(v)", names)
    reply = exercise.check(names["total"]).message
    assert "missing" not in reply
    exec(reply.partition("run: ")[2], names)
    assert exercise.check(names["total"])
