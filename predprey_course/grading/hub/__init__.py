"""JupyterHub's settings for a class. jupyterhub_config.py, beside this file, calls `configure`.

The hub then runs `server.py` as each user who logs in.
"""

import os
import sys
import sysconfig
from collections.abc import Mapping
from typing import Any

# The environment variables through which the hub tells a user's server where things are.
CLASS_FOLDER = "PREDPREY_CLASS_FOLDER"  # empty for a student
EXCHANGE = "PREDPREY_EXCHANGE"

SECONDS_TO_START = 120  # for one user's server: a whole class may log in at once


def configure(c: Any, group: str, instructors: Mapping[str, str], exchange: str) -> None:
    """Admit the Unix `group`. `instructors` maps some of its logins to their class folders.

    `exchange` is the folder through which nbgrader carries the work.
    """
    c.JupyterHub.authenticator_class = "pam"
    c.PAMAuthenticator.allowed_groups = {group}
    c.Authenticator.allow_existing_users = False  # leaving the group ends a student's access
    # nbgrader files work under the Unix account, so students must never share one.
    c.JupyterHub.spawner_class = "localprocess"
    # -P keeps a file in the user's home from being imported in place of a library.
    c.Spawner.cmd = [sys.executable, "-P", "-m", f"{__name__}.server"]
    c.Spawner.http_timeout = SECONDS_TO_START
    c.Spawner.environment = {
        EXCHANGE: exchange,
        CLASS_FOLDER: lambda spawner: instructors.get(spawner.user.name, ""),
        "PATH": os.pathsep.join([sysconfig.get_path("scripts"), os.defpath]),
    }
