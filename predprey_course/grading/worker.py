"""The process that runs students' code. `running.Runner` starts it, and sends it jobs.

Importing the course takes longer than running a problem set. So on Linux this imports it once,
and forks a fresh copy of itself for each hand-in. Elsewhere it runs one hand-in and ends.
"""

import _thread
import base64
import faulthandler
import importlib
import io
import json
import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from . import marking

PRELOADED = ["matplotlib.pyplot", "scipy.integrate", "scipy.optimize", f"{__package__}.expect"]
MOST_CHARACTERS, MOST_DISPLAYS, MOST_MEMORY = 10_000, 30, 4 * 2**30
SECONDS_TO_STOP = 5  # after which a cell that ignores its interruption ends the process


class Text(io.StringIO):
    """Keeps only the start of what is printed."""

    def write(self, text: str) -> int:
        super().write(text[: max(MOST_CHARACTERS - self.tell(), 0)])
        return len(text)


class Publisher(DisplayPublisher):
    def publish(self, data: Any, *_: Any, **__: Any) -> None:
        Shell.instance().keep(data)


class LastValue(DisplayHook):
    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        Shell.instance().keep(format_dict, "execute_result")


class Shell(InteractiveShell):
    """IPython as a notebook has it, keeping plain text and pictures but never a student's HTML."""

    outputs: list[dict[str, Any]]
    keys_passed = 0

    def witness(self, grade: Callable[..., None]) -> Callable[..., None]:
        """Count each time that `grade` accepts an answer. Silence from a test proves nothing."""

        def witnessed(*arguments: Any, **options: Any) -> None:
            grade(*arguments, **options)
            self.keys_passed += 1

        return witnessed

    def keep(self, data: dict[str, Any], kind: str = "display_data") -> None:
        kept = {"text/plain": str(data.get("text/plain", ""))[:MOST_CHARACTERS]}
        if picture := data.get("image/png"):
            raw = picture if isinstance(picture, bytes) else base64.b64decode(picture)
            kept["image/png"] = base64.b64encode(raw).decode()
        if len(self.outputs) < MOST_DISPLAYS:
            self.outputs.append({"output_type": kind, "data": kept})

    def enable_gui(self, gui: Any = None) -> None:
        """`%matplotlib inline` asks for this."""

    def showtraceback(self, *_: Any, **__: Any) -> None:
        """A traceback would quote hidden tests. `outcome_of` reports the error alone."""

    showsyntaxerror = showtraceback

    def outcome_of(self, code: str, seconds: float | None) -> dict[str, Any]:
        self.outputs, streams = [], {"stdout": Text(), "stderr": Text()}
        self.keys_passed = 0
        alarm = threading.Timer(seconds or 0, _thread.interrupt_main)
        if seconds:
            faulthandler.dump_traceback_later(seconds + SECONDS_TO_STOP, exit=True, file=2)
            alarm.start()
        with redirect_stdout(streams["stdout"]), redirect_stderr(streams["stderr"]):
            result = self.run_cell(code, store_history=True)
        alarm.cancel()
        printed = [
            {"output_type": "stream", "name": name, "text": stream.getvalue()}
            for name, stream in streams.items()
            if stream.tell()
        ]
        error = result.error_before_exec or result.error_in_exec
        outcome = {"outputs": printed + self.outputs, "keys_passed": self.keys_passed}
        outcome["share"] = getattr(error, "share", 0) if isinstance(error, marking.NoMarks) else 0
        if isinstance(error, KeyboardInterrupt):
            outcome["error"] = ["Timeout", f"It was stopped after {seconds} seconds."]
        elif error is not None:
            outcome["error"] = [type(error).__name__, str(error)[:1000]]
        return outcome


def run(job_file: Path) -> None:
    """Run a job's cells, and add a line to its outcomes file as each one ends."""
    job = json.loads(job_file.read_text(encoding="utf-8"))
    job_file.unlink()
    os.chdir(job["folder"])
    os.environ.update(job["environment"])
    signal.signal(signal.SIGINT, signal.default_int_handler)
    shell = Shell.instance()
    marking.grade = shell.witness(marking.grade)
    with open(job["outcomes"], "w", encoding="utf-8") as outcomes:
        for code in job["cells"]:
            print(json.dumps(shell.outcome_of(code, job["seconds"])), file=outcomes, flush=True)


def serve() -> None:
    """Read the path of a job from each line of input, and answer with a line when it is over."""
    jobs, replies = os.fdopen(os.dup(0), encoding="utf-8"), os.fdopen(os.dup(1), "w")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    config = Config({"HistoryManager": {"enabled": False}})
    Shell.instance(config=config, display_pub_class=Publisher, displayhook_class=LastValue)
    for module in PRELOADED:
        importlib.import_module(module)
    sys.path.append("")  # for a module that comes with the assignment
    print("ready", file=replies, flush=True)
    os.dup2(nowhere, 2)
    for line in jobs:
        if sys.platform != "linux" or not os.fork():
            try:
                _limit_memory()
                run(Path(json.loads(line)))
            finally:
                os._exit(0)
        os.wait()
        print("over", file=replies, flush=True)


def _limit_memory() -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system can
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))


if __name__ == "__main__":
    serve()
