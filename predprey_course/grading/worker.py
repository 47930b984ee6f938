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
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, NoReturn

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from . import grader_log
from .jobs import TIMEOUT, CellOutcome, Job
from .marking import NoMarks

# What the sets import, by the names that they use.
PRELOADED = (
    "matplotlib.pyplot",
    "scipy.integrate",
    "scipy.optimize",
    "predprey_helpers.exercises.expect",
    "predprey_helpers.exercises.marking",
    "predprey_helpers.exercises.sheet",
)

# These keep a cell that prints or plots in a loop from swelling the graded notebook.
MOST_CHARACTERS = 10_000
MOST_CHARACTERS_IN_ERROR = 1000
MOST_DISPLAYS = 30

MOST_BYTES_OF_MEMORY = 4 * 2**30  # far more than a set needs, and spares the instructor's computer
SECONDS_TO_STOP = 5  # after which a cell that ignores its interruption ends the process

# The file descriptors of the standard streams.
STDIN = 0
STDOUT = 1
STDERR = 2


class ShortText(io.StringIO):
    """Keeps only the start of what is printed."""

    def write(self, text: str) -> int:
        room = max(MOST_CHARACTERS - self.tell(), 0)
        super().write(text[:room])
        return len(text)


class DisplayCatcher(DisplayPublisher):
    """Receives what a cell passes to `display`."""

    def publish(self, data: Any, *_: Any, **__: Any) -> None:
        Shell.instance().keep(data, "display_data")


class LastValueCatcher(DisplayHook):
    """Receives the value of a cell's last line."""

    def write_output_prompt(self) -> None:
        """There is no `Out[1]:` in a notebook's outputs."""

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        Shell.instance().keep(format_dict, "execute_result")


class Shell(InteractiveShell):
    """IPython as a notebook has it, keeping plain text and pictures but never a student's HTML."""

    displays: list[dict[str, Any]]  # those of the cell that is running

    def outcome_of(self, code: str, seconds: float | None) -> CellOutcome:
        """Run one cell."""
        self.displays = []
        stdout = ShortText()
        stderr = ShortText()
        with (
            _interrupted_after(seconds),
            grader_log.recording() as log,
            redirect_stdout(stdout),
            redirect_stderr(stderr),
        ):
            result = self.run_cell(code, store_history=True)
        outcome = CellOutcome(
            outputs=[*_printed("stdout", stdout), *_printed("stderr", stderr), *self.displays],
            acceptances=log.acceptances,
            used_other_id=log.used_other_id,
        )
        error = result.error_before_exec or result.error_in_exec
        if isinstance(error, KeyboardInterrupt):
            outcome.error_kind = TIMEOUT
            outcome.error_message = f"It was stopped after {seconds} seconds."
        elif error is not None:
            outcome.error_kind = type(error).__name__
            outcome.error_message = str(error)[:MOST_CHARACTERS_IN_ERROR]
        if isinstance(error, NoMarks):
            outcome.share = error.share
        return outcome

    def keep(self, data: dict[str, Any], output_type: str) -> None:
        """Keep the plain text and the picture from something that the cell shows."""
        kept = {"text/plain": str(data.get("text/plain", ""))[:MOST_CHARACTERS]}
        picture = data.get("image/png")
        if picture:
            # Encode it afresh, so that nothing but base64 can reach a page.
            raw = picture if isinstance(picture, bytes) else base64.b64decode(picture)
            kept["image/png"] = base64.b64encode(raw).decode("ascii")
        if len(self.displays) < MOST_DISPLAYS:
            self.displays.append({"output_type": output_type, "data": kept})

    def enable_gui(self, gui: Any = None) -> None:
        """`%matplotlib inline` asks for this."""

    def showtraceback(self, *_: Any, **__: Any) -> None:
        """A traceback would quote hidden tests. `outcome_of` reports the error alone."""

    showsyntaxerror = showtraceback


def _printed(name: str, stream: ShortText) -> list[dict[str, Any]]:
    if not stream.tell():
        return []
    return [{"output_type": "stream", "name": name, "text": stream.getvalue()}]


@contextmanager
def _interrupted_after(seconds: float | None) -> Iterator[None]:
    """Interrupt the block as Ctrl-C would. If it carries on regardless, end the process."""
    if not seconds:
        yield
        return
    alarm = threading.Timer(seconds, _thread.interrupt_main)
    # This stays set after the block, until the next cell sets it again. So it also ends code
    # that hangs between cells, as an error's own `__str__` can.
    faulthandler.dump_traceback_later(seconds + SECONDS_TO_STOP, exit=True, file=STDERR)
    alarm.start()
    try:
        yield
    finally:
        alarm.cancel()


def serve() -> None:
    """Read the path of a job from each line of input, and answer with a line when it is over."""
    # Keep copies of the pipes to the runner, and give students' code the null device instead.
    requests = os.fdopen(os.dup(STDIN), encoding="utf-8")
    replies = os.fdopen(os.dup(STDOUT), "w", encoding="utf-8")
    null_device = os.open(os.devnull, os.O_RDWR)
    os.dup2(null_device, STDIN)
    os.dup2(null_device, STDOUT)
    _prepare_shell()
    print("ready", file=replies, flush=True)
    os.dup2(null_device, STDERR)  # only now, so that the instructor sees why a start failed
    for line in requests:
        job_file = Path(json.loads(line))
        if sys.platform != "linux":
            _run_and_exit(job_file)
        is_child = os.fork() == 0
        if is_child:
            _run_and_exit(job_file)
        os.wait()
        print("over", file=replies, flush=True)


def _prepare_shell() -> None:
    # `marking` has already imported the helper. Imported under a shell, the helper would add its
    # advice for learners to the outputs of graded cells.
    config = Config({"HistoryManager": {"enabled": False}})
    Shell.instance(
        config=config, display_pub_class=DisplayCatcher, displayhook_class=LastValueCatcher
    )
    for module in PRELOADED:
        importlib.import_module(module)
    sys.path.append("")  # for a module that comes with the assignment


def _run_and_exit(job_file: Path) -> NoReturn:
    try:
        _limit_memory()
        job = Job(**json.loads(job_file.read_text(encoding="utf-8")))
        job_file.unlink()  # it holds the hidden tests
        _run(job)
    finally:
        os._exit(0)  # at once, whatever threads or exit handlers the student has left behind


def _run(job: Job) -> None:
    os.chdir(job.folder)
    os.environ.update(job.environment)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # the time limit depends on it
    shell = Shell.instance()
    with open(job.outcomes_file, "w", encoding="utf-8") as outcomes:
        for code in job.cells:
            outcome = shell.outcome_of(code, job.seconds)
            print(json.dumps(asdict(outcome)), file=outcomes, flush=True)


def _limit_memory() -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system can
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES_OF_MEMORY, MOST_BYTES_OF_MEMORY))


if __name__ == "__main__":
    serve()
