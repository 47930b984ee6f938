"""Run the tests on several Pythons and versions of the dependencies, in throwaway environments.

python .ci/matrix.py [--leg NAME]... [pytest arguments]
"""

import argparse
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PINNED = ["--constraint", "constraints.txt"]
HUB_TEST = "tests/course/grading/test_hub.py"  # needs root and npm, so only .ci/run has it
LEGS = {  # name: (Python, how uv chooses versions)
    "3.11": ("3.11", PINNED),
    "3.13": ("3.13", PINNED),
    "lowest": ("3.11", ["--resolution", "lowest-direct"]),
    "newest": (">=3.13", ["--upgrade"]),
}
DEFAULT_LEGS = ["3.11", "3.13", "lowest"]


def pyenv_folders() -> list[str]:
    """uv looks for Pythons on PATH, where pyenv shows only the one selected."""
    root = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    return [str(folder) for folder in sorted(root.glob("versions/*/bin"))]


def passes(uv: str, leg: str, pytest_arguments: list[str]) -> bool:
    version, choice = LEGS[leg]
    print(f"\n=== {leg} ===", flush=True)
    with tempfile.TemporaryDirectory(prefix="predprey-matrix-") as venv:
        scripts = Path(venv, "Scripts" if os.name == "nt" else "bin")
        python = str(scripts / "python")
        env = os.environ | {
            "PATH": os.pathsep.join([str(scripts), os.environ["PATH"], *pyenv_folders()]),
            "JUPYTER_PATH": str(Path(venv, "share", "jupyter")),
            "PREDPREY_ALL_EXTRAS": "1",
        }
        project = ["--editable", ".[test,instructor,book]"]
        pytest = [python, "-m", "pytest", "-n", "auto", "--maxprocesses", "4"]
        steps = [
            [uv, "venv", "--no-project", "--seed", "--python", version, venv],
            [uv, "pip", "install", "--compile-bytecode", "--python", venv, *choice, *project],
            [*pytest, "--all", "--ignore", HUB_TEST, *pytest_arguments],
        ]
        return all(subprocess.call(step, cwd=ROOT, env=env) == 0 for step in steps)


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__, allow_abbrev=False)
    parser.add_argument("--leg", action="append", choices=LEGS, help=f"default: {DEFAULT_LEGS}")
    options, pytest_arguments = parser.parse_known_args()
    uv = shutil.which("uv", path=sysconfig.get_path("scripts")) or shutil.which("uv")
    if not uv:
        sys.exit("The matrix needs uv: python -m pip install uv")

    results = {leg: passes(uv, leg, pytest_arguments) for leg in options.leg or DEFAULT_LEGS}
    for leg, passed in results.items():
        print(f"{leg:8}{'passed' if passed else 'FAILED'}")
    sys.exit(0 if all(results.values()) else 1)


if __name__ == "__main__":
    main()
