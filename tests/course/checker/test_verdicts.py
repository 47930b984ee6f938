import subprocess
import sys

import pytest

import predprey_helpers as pp
from predprey_course.checker.verdict import UNANSWERED


@pytest.mark.parametrize(
    ("answer", "opening"),
    [
        ("K1/K3", "✓ Correct."),
        ("K3/K1", "✗ Not yet."),
        ("K1/", "? Could not read."),
        ("...", "○ Unanswered."),
    ],
)
def test_a_verdict_opens_with_a_mark_and_a_word(answer, opening):
    verdict = pp.check("too-many-tuna", answer)
    assert repr(verdict).startswith(opening)
    assert f"<strong>{opening}</strong>" in verdict._repr_html_()


def test_a_formula_is_shown_as_it_was_read():
    assert r"\frac{K_{1}}{K_{3}}" in pp.check("too-many-tuna", "k1/k3")._repr_html_()


def scaffold(x, y, months):
    for _ in range(months):
        x, y = ..., ...
    return x, y


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("third-month", (51, ...)),
        ("third-month", {"x": 51, "y": ...}),
        ("third-month", "(..., ...)"),
        ("which-way", ["up", "..."]),
        ("tuna-alone", "200 * ...^n"),
        ("lion-jacobian", [["K1", "..."], ["...", "..."]]),
        ("lion-loop", scaffold),
        ("lion-loop", lambda x, y, months: (x, ...)),
    ],
    ids=range(8),
)
def test_any_blank_gets_the_friendly_line(name, answer):
    assert pp.check(name, answer).message == UNANSWERED


def test_dots_that_are_not_blanks():
    assert pp.check("spiral-to-sink", "0.828...").passed
    assert pp.check("sum-of-squares", lambda a, b: ((a[..., :] - b) ** 2).sum()).passed


IN_IPYTHON = """
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
shell.run_cell("import predprey_helpers as pp")
for cell in [
    'who = lynx\\npp.check("who-gains", who)',
    'tuna = 200 * 0.8^3\\npp.check("tuna-alone", tuna)',
    "lynx",
    'pp.check("third-month", (1 / 0, 1))',
]:
    print("CELL")
    shell.run_cell(cell)
"""


@pytest.mark.slow
def test_in_ipython_only_forgotten_quotes_get_advice_on_quotes():
    command = [sys.executable, "-X", "utf8", "-c", IN_IPYTHON]
    printed = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    cells = printed.split("CELL")[1:]
    assert ["quotes" in cell for cell in cells] == [True, True, False, False]
    assert all("Error" in cell for cell in cells)
    assert '"lynx"' in cells[0]
