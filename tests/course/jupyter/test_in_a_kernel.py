"""What a learner sees in a fresh Jupyter kernel: every plot, and errors that fit on the screen."""

import re
import traceback

import pytest
from nbclient import NotebookClient
from nbformat import v4

import predprey_helpers as pp

SETUP = """
import matplotlib.pyplot as plt
import predprey_helpers as pp
lions, start = pp.models.lions_and_tuna(), {"x": 100, "y": 80}
run = pp.simulate(lions, start, until=5)
"""
PLOTS = [
    "pp.time_series(run)",
    "pp.food_web(lions)",
    "pp.explore(lions, start, until=5)",
    "plt.plot([1, 2])",
    "pp.orbit(run)\npp.show()",
    "pp.show(pp.orbit(run))",
]
SLIPS = {
    "model": 'x = 1\npp.simulate(\n    lions, {"x": 1}, until=5\n)\ny = 2',
    "data": 'pp.fit(lions, pp.datasets.pelts_1900_1920(), observe={"x": "hair", "y": "lynx"})',
    "simulation": 'pp.simulate(pp.Flow({"x": "x^2"}), {"x": 1}, until=5)',
    "species": 'run["z"]',
    "function": "def mine():\n    return lions.with_params(z=1)\n\nmine()",
    "other": "import json\njson.loads('{')",
    "plot": 'pp.time_series(run, species="z")',
    "interrupt": (
        "import _thread, threading; threading.Timer(1, _thread.interrupt_main).start()\n"
        'pp.simulate(lions, start, until=1e5, method="rk4", step=0.05)'
    ),
}


def outputs_of(*sources):
    notebook = v4.new_notebook(cells=[v4.new_code_cell(source) for source in (SETUP, *sources)])
    NotebookClient(notebook, kernel_name="python3", timeout=180, allow_errors=True).execute()
    assert notebook.cells[0].outputs == []
    return [cell.outputs for cell in notebook.cells[1:]]


def pictures(outputs):
    return [output for output in outputs if "image/png" in output.get("data", {})]


@pytest.mark.slow
@pytest.mark.parametrize("first", range(3))
def test_every_plot_appears_in_its_own_cell_whatever_comes_first(first):
    cells = outputs_of(*PLOTS[first:], *PLOTS[:first], "pp.use_style()", PLOTS[0], "pp.show()")
    assert [len(pictures(outputs)) for outputs in cells] == [1] * len(PLOTS) + [0, 1, 0]
    assert "same cell" in cells[-1][0].text
    (shown,) = cells[len(PLOTS) - 1 - first]
    assert shown.metadata["image/png"]["alt"] == "A plot of tuna, y against lions, x."


@pytest.fixture(scope="module")
def errors():
    *shown, printed = outputs_of(
        *SLIPS.values(), "import sys, traceback; traceback.print_exception(sys.last_value)"
    )
    found = {"in full": "".join(output.text for output in printed)}
    for name, (error,) in zip(SLIPS, shown, strict=True):
        error.shown = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(error.traceback))
        found[name] = error
    return found


def test_an_error_shows_the_learners_statement_and_the_advice(errors):
    error = errors["model"]
    assert error.shown == (
        'Cell In[2], line 2:\n    pp.simulate(\n        lions, {"x": 1}, until=5\n    )\n\n'
        f"ModelError: {error.evalue}"
    )


@pytest.mark.parametrize("name", ["data", "simulation", "species", "plot"])
def test_each_kind_of_error_is_as_short(errors, name):
    error = errors[name]
    assert error.shown.splitlines()[1:3] == [f"    {SLIPS[name]}", ""]
    assert error.shown.endswith(f"\n\n{error.ename}: {error.evalue}")
    assert "predprey_helpers" not in error.shown


def test_an_error_inside_the_learners_function_shows_both_lines(errors):
    assert re.findall(r"line (\d):\n +(.*)", errors["function"].shown) == [
        ("4", "mine()"),
        ("2", "return lions.with_params(z=1)"),
    ]


def test_an_interrupted_run_shows_only_the_learners_line(errors):
    assert errors["interrupt"].shown.splitlines()[1:] == [
        "    " + SLIPS["interrupt"].splitlines()[1],
        "",
        "KeyboardInterrupt: Stopped, as you asked.",
    ]


def test_other_errors_keep_their_traceback(errors):
    assert "decoder.py" in errors["other"].shown


def test_the_whole_traceback_can_still_be_had(errors):
    assert "in simulate" in errors["in full"]


@pytest.mark.slow
def test_a_symbol_turned_into_a_number_gets_a_note_in_that_cell_alone():
    made, (note,), later = outputs_of('a = lions.symbols["a"]', "a = 0.08", "a = 0.09")
    assert made == later == []
    assert note.text.startswith("Note: This cell turned a from SymPy's symbols into numbers")


@pytest.mark.slow
@pytest.mark.parametrize("first", ["predprey_helpers", "predprey_helpers.exercises"])
def test_advice_works_in_the_very_cell_that_imports_the_helper(first):
    cell = v4.new_code_cell(f"import {first}\nimport predprey_helpers as pp\npp.simulat")
    NotebookClient(
        v4.new_notebook(cells=[cell]), kernel_name="python3", allow_errors=True
    ).execute()
    assert [output.get("text") for output in cell.outputs] == [
        None,
        "Did you mean simulate or simulate_many?\n",
    ]


def test_plain_python_keeps_the_traceback():
    with pytest.raises(ValueError) as raised:
        pp.models.lotka_volterra().with_params(z=1)
    assert "in with_params" in "".join(traceback.format_exception(raised.value))
