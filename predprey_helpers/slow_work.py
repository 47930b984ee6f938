"""Slow work: a progress bar for what must finish, a time limit for what may be abandoned."""

import dis
import inspect
import math
import os
import sys
import sysconfig
import time
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from types import CodeType, FrameType
from typing import Any

from .errors import in_brief

SECONDS_BEFORE_BAR = 2.0  # about as long as anyone waits before wondering if it has hung
_FULLEST = 0.999  # below 1, so that round-off cannot push the bar past its end
_EVENTS_BETWEEN_CLOCK_READINGS = 61
_SECONDS_TO_UNWIND = 0.2
_LIBRARIES = (
    *(sysconfig.get_path(kind) + os.sep for kind in ("stdlib", "purelib", "platlib")),
    os.path.dirname(__file__) + os.sep,
    os.path.join(os.path.dirname(os.path.dirname(__file__)), "predprey_course", ""),
    "<frozen",
)


@contextmanager
def progress(label: str) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes the fraction done. Quick work shows nothing.

    `label` stands beside the bar.

    >>> with progress("Counting") as report:
    ...     report(0.5)
    """
    bar = _DelayedBar(label)
    try:
        yield bar.report
    except KeyboardInterrupt as stop:
        # IPython shows this in place of a traceback, which would be pages of the solver's code.
        stop._render_traceback_ = partial(in_brief, stop, "Stopped, as you asked.")  # type: ignore
        raise
    finally:
        bar.close()


class _DelayedBar:
    """A bar that is made only once the work has proved slow, so that quick work pays nothing."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._due = time.monotonic() + SECONDS_BEFORE_BAR
        self._bar: Any = None

    def report(self, fraction: float) -> None:
        if self._bar is None:
            if time.monotonic() < self._due:
                return
            self._bar = _new_bar(self._label)
        shown = self._bar.n
        reached = min(max(fraction, shown), _FULLEST)  # it never moves back
        self._bar.update(reached - shown)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


def _new_bar(label: str) -> Any:
    from tqdm import tqdm  # here, so that importing the helper stays quick

    return tqdm(
        total=1.0,
        desc=label,
        bar_format="{desc} {percentage:3.0f}% |{bar}|",
        leave=False,
        miniters=0,  # redraw by the clock, however small the steps
        file=sys.stdout,  # on stderr, JupyterLab would leave a red stripe behind
    )


class OutOfTime(BaseException):
    """Not an `Exception`, so that `except Exception` in the abandoned code cannot swallow it."""


class time_limit:  # named as it reads after `with`, like contextlib.suppress
    """Raise `OutOfTime` once the block has used `seconds` of processor time.

    A trace function needs no signal, thread or second process, so it works on every platform.
    `every_line` also catches a loop of the user's own that calls nothing, and `most_lines` then
    limits how many of the user's lines may run. One long call into compiled code is not stopped.

    >>> with time_limit(5):
    ...     sum(range(10))
    45
    """

    def __init__(
        self, seconds: float, *, every_line: bool = False, most_lines: float = math.inf
    ) -> None:
        self.seconds, self.every_line, self.lines_left = seconds, every_line, most_lines
        # Python in a browser has no clock for a thread.
        self.clock = getattr(time, "thread_time", time.monotonic)
        self.events, self.expired, self.active = 0, False, False

    def __enter__(self) -> None:
        self.previous = sys.gettrace()
        outer = getattr(self.previous, "__self__", None)
        self.deadline = min(self.clock() + self.seconds, getattr(outer, "deadline", math.inf))
        self.active = True
        sys.settrace(self._watch)

    def __exit__(self, *_: object) -> None:
        self.active = False
        sys.settrace(self.previous)
        if sys.getprofile() == self._insist:
            sys.setprofile(None)

    def _watch(self, frame: FrameType, event: str, _: Any) -> Any:
        self.events += 1
        if self.events % _EVENTS_BETWEEN_CLOCK_READINGS == 0:
            self.expired = self.lines_left < 0 or self.clock() > self.deadline
        if self.expired and self.active and _can_stop(frame, event):
            raise self._stop()
        if event != "call":
            self.lines_left -= 1
            return self._watch
        if not self.every_line or frame.f_code.co_filename.startswith(_LIBRARIES):
            return None
        frame.f_trace_opcodes = _jumps_to_itself(frame.f_code)
        return self._watch

    def _stop(self) -> OutOfTime:
        """Raising ends the tracing, so it must start again if a bare `except:` drops the error."""
        error = OutOfTime()
        weakref.finalize(error, self._resume)
        self.stopped_at = self.clock()
        if sys.getprofile() is None:
            sys.setprofile(self._insist)
        return error

    def _insist(self, *_: Any) -> None:
        """An error in a `__del__` is ignored, yet a hook may keep it from being dropped."""
        if sys.gettrace() is None and self.clock() > self.stopped_at + _SECONDS_TO_UNWIND:
            self._resume()

    def _resume(self) -> None:
        if not self.active:
            return
        frame: FrameType | None = sys._getframe()
        while self.every_line and frame:
            if frame.f_trace is None and not frame.f_code.co_filename.startswith(_LIBRARIES):
                frame.f_trace = self._watch
            if frame.f_trace == self._watch:
                frame.f_trace_opcodes = True  # the next step is the first outside the `try`
            frame = frame.f_back
        sys.settrace(self._watch)


def _can_stop(frame: FrameType, event: str) -> bool:
    """Python ignores an error in a generator that is being closed, and `__exit__` must run."""
    code = frame.f_code
    closing = event == "call" and code.co_flags & inspect.CO_GENERATOR
    return not closing and code.co_filename != __file__


@lru_cache(maxsize=256)
def _jumps_to_itself(code: CodeType) -> bool:
    """`while True: pass` is one instruction, for which Python 3.11 reports no lines."""
    steps = dis.get_instructions(code)
    return any("JUMP" in step.opname and step.argval == step.offset for step in steps)
