"""Version 1.0 had one lesson 14, where there are now three. What becomes of a learner's copy?"""

import json
import tarfile
from pathlib import Path

import pytest

import predprey_helpers as pp
from predprey_course.cli import main
from predprey_course.jupyter.folders import BACKUPS

OLD = "14_cycles_and_chaos.ipynb"
LINKS_TO_IT, DOES_NOT = "13_lynx_and_hare.ipynb", "12_extinction_and_chance.ipynb"
NEW = ["14_limit_cycles.ipynb", "15_chaos.ipynb", "16_your_own_model.ipynb", "project.ipynb"]


@pytest.fixture
def work(tmp_path):
    """Version 1.0 laid it. Lessons 12 to 14 then had their outputs cleared, and the rest went."""
    with tarfile.open(
        Path(__file__).parents[1] / "fixtures" / "lesson_14_from_1.0.tar.xz"
    ) as archive:
        for member in archive:
            (tmp_path / member.name).write_bytes(archive.extractfile(member).read())
    return tmp_path


def solve_first_exercise(path):
    notebook = json.loads(path.read_bytes())
    cell = next(c for c in notebook["cells"] if "pp.check(" in "".join(c["source"]))
    cell["source"] = "".join(cell["source"]).replace("...", "1")
    cell["outputs"] = [{"output_type": "stream", "name": "stdout", "text": "Correct."}]
    path.write_text(json.dumps(notebook))


@pytest.mark.parametrize(
    ("edited", "stays", "said"),
    [
        (None, False, "1 removed"),
        (DOES_NOT, False, "1 removed"),
        (LINKS_TO_IT, True, f"your work links to them:\n    {OLD}"),
        (OLD, True, f"{OLD} (now 14_limit_cycles.ipynb, 15_chaos.ipynb and"),
    ],
)
def test_it_stays_if_it_was_edited_or_an_edited_lesson_links_to_it(
    work, capsys, edited, stays, said
):
    if edited:
        solve_first_exercise(work / edited)
    before = (work / OLD).read_bytes()
    for _ in range(2):
        main(["copy", str(work)])
        assert (work / OLD).exists() == stays
    assert (work / ("" if stays else BACKUPS) / OLD).read_bytes() == before
    assert all((work / name).exists() for name in NEW)
    assert said in capsys.readouterr().out


def test_it_stays_for_a_renamed_copy_and_goes_with_the_last_link(work):
    solve_first_exercise(work / LINKS_TO_IT)
    mine = (work / LINKS_TO_IT).rename(work / "my lynx.ipynb")
    main(["copy", str(work)])
    assert (work / OLD).exists()
    (work / ".ipynb_checkpoints").mkdir()
    mine.rename(work / ".ipynb_checkpoints" / mine.name)
    main(["copy", str(work)])
    assert not (work / OLD).exists()


def test_work_in_it_still_counts_and_the_next_step_is_in_the_new_lesson(work):
    solve_first_exercise(work / OLD)
    main(["copy", str(work)])
    report = pp.progress(work)
    assert report.solved == ["half-full"]
    assert "Next: fleas-get-in, in 14_limit_cycles.ipynb." in repr(report)
    assert next(x for x in report.lessons if x.name == NEW[0]).files["frailer-fleas"] == NEW[0]
