"""Which cells are run for a learner who begins in the middle of a lesson."""

import pytest
from support.lessons import LESSONS, cells

from predprey_course.jupyter.catching_up import Cell, cells_to_run

ABOVE = [
    ("import numpy as np\nimport predprey_helpers as pp", True),
    ("pp.use_style()", True),
    ("def step(x):\n    rate = 2\n    return rate * x\npp.check('a', step)", True),
    ("scratch = 1 / 0", False),
    ("%time\nmine = 3", False),
    ("mine = mine + 1", False),
    ("problem = pp.practice('spirals')", True),
    ("answer = b d\npp.check('b', answer)", True),
]


@pytest.mark.parametrize(
    ("failed", "missing", "known", "places"),
    [
        ("np.exp(1)", "np", [], [0, 1]),
        ("np.exp(step(1))", "np", [], [0, 1, 2]),
        ("np.exp(step(1))", "np", ["step"], [0, 1]),
        ("mine = 2 * mine", "mine", [], [0, 1, 4, 5]),
        ("problem.check(1)", "problem", [], [0, 1, 6]),
        ("rate", "rate", [], []),
        ("nq.exp(1)", "nq", [], []),
    ],
)
def test_the_lessons_steps_run_and_a_learners_cell_only_if_needed(failed, missing, known, places):
    above = [Cell.read(*cell) for cell in ABOVE]
    assert cells_to_run(above, Cell.read(failed, False), missing, known) == places


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_at_a_lessons_last_exercise_every_cell_above_runs_except_the_answers(lesson):
    sources = [cell.source for cell in cells(lesson) if cell.cell_type == "code"]
    last = max(i for i, source in enumerate(sources) if "pp.check(" in source)
    *above, failed = (Cell.read(source, True) for source in sources[: last + 1])
    steps = [i for i in range(last) if "pp.check(" not in sources[i]]
    assert cells_to_run(above, failed, "pp", []) == steps
