"""Open a learner's folder in JupyterLab, with the course's extension and settings."""

import os
import re
import sqlite3
import sys
from contextlib import suppress
from pathlib import Path

from .folders import PRIVATE, course_notebooks

HERE = Path(__file__).resolve().parent


def open_jupyterlab(folder: Path, first_page: str, options: list[str]) -> None:
    """Serve `folder`. It opens where the learner left off, or else at `first_page`."""
    # This Python's own `python3` kernel must win over any other of that name.
    _put_first("JUPYTER_PATH", Path(sys.prefix, "share", "jupyter"))
    _put_first("JUPYTER_PATH", HERE)  # for labextensions/
    _put_first("JUPYTER_CONFIG_PATH", HERE)  # for labconfig/ and jupyter_server_config.json
    # A workspace is JupyterLab's note of the open tabs. Each folder gets its own.
    workspaces = folder / PRIVATE / "workspaces"
    os.environ["JUPYTERLAB_WORKSPACES_DIR"] = str(workspaces)

    is_first_visit = not any(workspaces.glob("default-*"))
    defaults = _default_options(options, first_page if is_first_visit else None)
    _trust_fresh_copies()
    print("Opening JupyterLab. Leave this window open; press Ctrl-C twice to stop.", flush=True)

    from jupyterlab.labapp import LabApp  # slow to import, and only `start` needs it

    LabApp.launch_instance([str(folder), *defaults, *options])


def _default_options(options: list[str], opening_page: str | None) -> list[str]:
    """JupyterLab's options for the course, less those that the learner's `options` settle."""
    given = " ".join(options)
    defaults = []
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # the usual user in a container
        defaults.append("--allow-root")
    if _can_encrypt_kernels() and "transport" not in given:
        defaults.append("--MappingKernelManager.transport_encryption=auto")
    if opening_page and "default_url" not in given:
        defaults.append(f"--LabApp.default_url=/lab/tree/{opening_page}")
    chose_a_log = re.search("log.level|debug", given)
    # With a token or password of one's own, the address is printed only in the full log.
    needs_the_log = re.search("token|password", given) or "JUPYTER_TOKEN" in os.environ
    if not (chose_a_log or needs_the_log):
        # Jupyter's warnings are about its own sockets, and would only alarm a learner.
        defaults += ["--log-level=ERROR", "--LabApp.log_level=ERROR"]
    return defaults


def _can_encrypt_kernels() -> bool:
    """A kernel whose connection is not encrypted prints a warning in the terminal as it starts."""
    import zmq
    from jupyter_server.services.kernels.kernelmanager import MappingKernelManager

    return zmq.has("curve") and hasattr(MappingKernelManager, "transport_encryption")


def _put_first(variable: str, path: Path) -> None:
    os.environ[variable] = os.pathsep.join(filter(None, [str(path), os.environ.get(variable)]))


def _trust_fresh_copies() -> None:
    """Sign the notebooks exactly as they are handed out, with no outputs to distrust."""
    import nbformat
    from nbformat.sign import NotebookNotary

    with suppress(OSError, ValueError, sqlite3.Error):  # unsigned, a lesson still works
        notary = NotebookNotary()
        for content in course_notebooks().values():
            notary.sign(nbformat.reads(content.decode(), as_version=4))
        notary.store.close()
