"""JupyterHub's settings for a class. Run as a program, this starts one user's server."""

import os
import sys
import sysconfig
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..jupyter.folders import FolderError, copy_lessons

CLASS_FOLDER, EXCHANGE = "PREDPREY_CLASS_FOLDER", "PREDPREY_EXCHANGE"
LESSONS = "predprey-course"
STUDENT_SETTINGS = Path(__file__).resolve().parent / "hub_student"
LAB_SETTINGS = Path(__file__).resolve().parents[1] / "jupyter"


def configure(c: Any, group: str, instructors: Mapping[str, str], exchange: str) -> None:
    """Admit the Unix `group`. `instructors` maps some of its logins to their class folders.

    `exchange` is the folder through which nbgrader carries the work.
    """
    c.JupyterHub.authenticator_class = "pam"
    c.PAMAuthenticator.allowed_groups = {group}
    c.Authenticator.allow_existing_users = False  # leaving the group ends a student's access
    # nbgrader files work under the Unix account, so students must never share one.
    c.JupyterHub.spawner_class = "localprocess"
    c.Spawner.cmd = [sys.executable, "-P", "-m", __name__]
    c.Spawner.http_timeout = 120  # a whole class may log in at once
    c.Spawner.environment = {
        EXCHANGE: exchange,
        CLASS_FOLDER: lambda spawner: instructors.get(spawner.user.name, ""),
        "PATH": os.pathsep.join([sysconfig.get_path("scripts"), os.defpath]),
    }


def start_server() -> None:
    """This runs as the user, so nothing in a student's home is ever written by root."""
    Path.home().chmod(0o700)
    settings = [LAB_SETTINGS]
    if class_folder := os.environ.get(CLASS_FOLDER):
        folder = Path(class_folder).expanduser()
        folder.mkdir(parents=True, exist_ok=True)
        folder.chmod(0o700)
    else:
        folder = Path.home() / LESSONS
        folder.mkdir(exist_ok=True)
        settings.insert(0, STUDENT_SETTINGS)
        try:
            first_lesson = next(iter(copy_lessons(folder)))
            if not (Path.home() / ".jupyter" / "lab" / "workspaces").exists():  # the first visit
                os.environ["JUPYTERHUB_DEFAULT_URL"] = f"/lab/tree/{first_lesson}"
        except (FolderError, OSError) as error:  # they need JupyterLab to put it right
            print(f"The lessons could not be copied: {error}", file=sys.stderr)
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(map(str, settings))
    os.environ["JUPYTER_PATH"] = str(LAB_SETTINGS)
    os.chdir(folder)
    os.execv(sys.executable, [sys.executable, "-P", "-m", "jupyterhub.singleuser", *sys.argv[1:]])


if __name__ == "__main__":
    start_server()
