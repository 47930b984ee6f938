"""The course on one page: its stored results are right, and it needs only by_hand.py."""

import os
import shutil
import subprocess
import sysconfig
import venv
from pathlib import Path

import pytest
from support.lessons import ROOT, cells

from predprey_helpers import by_hand

PAGE = ROOT / "notebooks" / "on_one_page.ipynb"
OUTPUTS = [output for cell in cells(PAGE) for output in cell.get("outputs", [])]


# Rounded from values computed in exact arithmetic, or by DOP853 at 1e-13.
@pytest.mark.parametrize(
    "result",
    [
        "[1.+0.5j 1.-0.5j] spiral source",
        "(0.4375, 1.4625)  moduli [0.9711 0.9711]  spiral sink",
        "dE/dt = 0\n",
        "[51.5694 16.5567]",
        "period: 13.497",
        "[267.786 277.996]",
        "[2.364523 2.367341]",
        "averages [70. 30.]",
        "{x: 2/3, y: 4/3} is a spiral sink",
        "{x: 3, y: 1, z: 2} is a spiral sink",
        "sum of squares: 2.019",
    ],
)
def test_it_arrives_at_the_texts_results(result):
    assert result in "".join(output.get("text", "") for output in OUTPUTS)


def test_every_figure_has_alt_text():
    alts = [
        out.metadata["image/png"]["alt"] for out in OUTPUTS if "image/png" in out.get("data", {})
    ]
    assert len(alts) == 4 and all(alts)


@pytest.mark.slow
def test_it_gives_the_same_outputs_where_our_package_is_not_installed(tmp_path):
    """The new environment borrows this one's libraries, but not its link to the checkout."""
    venv.create(tmp_path / "env")
    places = sysconfig.get_paths("venv", vars={"base": tmp_path / "env"})
    Path(places["purelib"], "libraries.pth").write_text(sysconfig.get_path("purelib"))
    python = shutil.which("python", path=places["scripts"])
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    shutil.copy(PAGE, tmp_path)
    shutil.copy(by_hand.__file__, tmp_path)

    def run(*arguments):
        options = {"cwd": tmp_path, "env": env, "capture_output": True, "text": True}
        return subprocess.run([python, *arguments], **options)

    assert "No module named 'predprey_helpers'" in run("-c", "import predprey_helpers").stderr
    done = run("-m", "pytest", "--nbval", "--nbval-current-env", PAGE.name)
    code_cells = sum(cell.cell_type == "code" for cell in cells(PAGE))
    assert done.returncode == 0 and f"{code_cells} passed" in done.stdout, done.stdout
