import pytest

import predprey_helpers as pp
from predprey_course.jupyter.advice.misuse import advice_on_misuse


def advice_after(cell):
    with pytest.raises((AttributeError, TypeError)) as raised:
        exec(cell, {"pp": pp, "run": pp.simulate(pp.Map({"x": "x"}), {"x": 1}, until=1)})
    return advice_on_misuse(raised.value, cell)


@pytest.mark.parametrize(
    ("cell", "advice"),
    [
        ("pp.phaseportrait", "Did you mean phase_portrait?"),
        ("pp.models.lotka_voltera()", "Did you mean lotka_volterra"),
        ("run.finel", "Did you mean final?"),
        ("run.x", 'A species goes in square brackets, as in ["x"].'),
        ("run.model.params['r'] = 1", "A model cannot be changed. For a changed copy"),
        ("import numpy; numpy.sqrt(2 * run.model.symbols['x'])", "NumPy needs numbers"),
        ("pp.plot", "To see what there is, press Tab"),
        ("pp.explore(1, 2, untill=3)", "Did you mean until? pp.explore takes model, start, until,"),
        ("pp.explore(1)", "pp.explore takes model, start,"),
        ("pp.Flow({}, parms={})", "Did you mean params?"),
    ],
)
def test_a_mistyped_name_gets_advice(cell, advice):
    assert advice_after(cell).startswith(advice)


@pytest.mark.parametrize("cell", ["[].apend", "len()", "def simulate(a): pass\nsimulate(until=3)"])
def test_other_code_gets_none(cell):
    assert advice_after(cell) == ""


def test_sliders_that_are_not_last_are_pointed_out():
    assert "make pp.explore(...) the last line" in advice_on_misuse(None, "pp.explore(m)\n1")
    for cell in ["1\npp.explore(m)", "e = pp.live(f)\ne", "pp.live(f).set(a=1)\n1", "%time 1"]:
        assert advice_on_misuse(None, cell) == ""
