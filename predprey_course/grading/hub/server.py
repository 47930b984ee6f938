"""Start one user's JupyterLab on the hub.

This runs as the user, so nothing in a student's home is ever written by root.
"""

import os
import sys
from pathlib import Path

from ...jupyter.folders import FolderError, copy_lessons
from . import CLASS_FOLDER

LESSONS = "predprey-course"  # the folder in a student's home
OWNER_ONLY = 0o700
# These hide the instructor's parts of nbgrader, and point its Assignment List at the exchange.
STUDENT_SETTINGS = Path(__file__).resolve().parent / "student_settings"
LAB_SETTINGS = Path(__file__).resolve().parents[2] / "jupyter"


def start_server() -> None:
    """Prepare the user's folder, then replace this process with JupyterHub's single-user server."""
    Path.home().chmod(OWNER_ONLY)
    class_folder = os.environ.get(CLASS_FOLDER)
    if class_folder:
        folder = _prepare_for_instructor(class_folder)
        settings = [LAB_SETTINGS]
    else:
        folder = _prepare_for_student()
        settings = [STUDENT_SETTINGS, LAB_SETTINGS]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(map(str, settings))
    os.environ["JUPYTER_PATH"] = str(LAB_SETTINGS)
    os.chdir(folder)
    os.execv(sys.executable, [sys.executable, "-P", "-m", "jupyterhub.singleuser", *sys.argv[1:]])


def _prepare_for_instructor(class_folder: str) -> Path:
    folder = Path(class_folder).expanduser()
    folder.mkdir(parents=True, exist_ok=True)
    folder.chmod(OWNER_ONLY)
    return folder


def _prepare_for_student() -> Path:
    """Copy the lessons, and open the first one on a first visit."""
    folder = Path.home() / LESSONS
    folder.mkdir(exist_ok=True)
    try:
        first_lesson = next(iter(copy_lessons(folder)))
        has_visited = (Path.home() / ".jupyter" / "lab" / "workspaces").exists()
        if not has_visited:
            os.environ["JUPYTERHUB_DEFAULT_URL"] = f"/lab/tree/{first_lesson}"
    except (FolderError, OSError) as error:  # start anyway: they need JupyterLab to put it right
        print(f"The lessons could not be copied: {error}", file=sys.stderr)
    return folder


if __name__ == "__main__":
    start_server()
