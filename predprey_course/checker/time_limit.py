"""Stop an answer that runs for too long.

A watchdog thread counts processor time, and raises `OutOfTime` in the thread that it watches.
That needs no signal, so it works on Windows and off the main thread. It needs no trace function
either, so a debugger or a coverage tool can keep its own.
"""

import ctypes
import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

TICK = 0.02  # seconds between the watchdog's looks, and so the time that cleanup code is given
IDLE_SHARE = 0.05  # a debugger that waits at a breakpoint uses less of the processor than this


class OutOfTime(BaseException):
    """Not an `Exception`, so that `except Exception` in a learner's code cannot swallow it."""

    # A bare `except:` does swallow it. Python then discards the error, which makes the thread wait
    # here until the watchdog has sent another. That one arrives outside the `try`, and gets out.
    # This is no `def`, since the second error would arrive inside it, and be ignored.
    __del__ = staticmethod(partial(time.sleep, 3 * TICK))


class time_limit:  # named as it reads after `with`, like contextlib.suppress
    """Raise `OutOfTime` in the block once it has used `seconds` of processor time.

    Waiting is free, as at a breakpoint. One long call into compiled code is stopped only when it
    returns. Limits may be nested, and `expired` tells which of them ran out.

    An endless loop can fill the memory in seconds, so the block is also stopped once it holds
    `most_objects` new objects. Then `overgrown` is true as well.

    >>> with time_limit(5):
    ...     sum(range(10))
    45
    """

    def __init__(self, seconds: float, most_objects: float = math.inf) -> None:
        self.seconds = seconds
        self.most_objects = most_objects
        self.expired = False
        self.overgrown = False
        self._running = threading.Lock()  # held for as long as the block runs

    def __enter__(self) -> "time_limit":
        watched = (threading.get_ident(), sys.gettrace())
        watchdog = threading.Thread(target=self._watch, args=watched, daemon=True)
        self._running.acquire()
        with suppress(RuntimeError):  # Python in a browser has no threads, and so gets no limit
            watchdog.start()
        return self

    @property
    def __exit__(self) -> Callable[..., None]:
        """The lock's own exit, which is compiled. One written in Python could be interrupted."""
        return self._running.__exit__

    def _watch(self, thread: int, tracer: Any) -> None:
        """Until the block ends, look at the clock. Once time is up, interrupt at every look."""
        stopwatch = _Stopwatch()
        objects_before = None  # counted at the first look, since most blocks are over by then
        while not self._running.acquire(timeout=TICK):
            objects = sys.getallocatedblocks()
            objects_before = objects_before or objects
            if objects - objects_before > self.most_objects:
                self.overgrown = True
            must_stop = stopwatch.read() > self.seconds or self.overgrown
            if must_stop and not _is_in_debugger(thread, tracer):
                self._interrupt(thread)

    def _interrupt(self, thread: int) -> None:
        if not self._running.locked():
            return
        self.expired = True
        _send(thread, OutOfTime)
        if not self._running.locked():  # the block ended just as the error was sent
            _send(thread, None)


@contextmanager
def keeping_the_tracer() -> Iterator[None]:
    """Put back a debugger's trace function, if stopping an answer has switched it off.

    The watchdog waits until the thread is outside that function. But Python 3.13 delivers the error
    one step late, and so perhaps inside it after all. Use this outside any `time_limit`.
    """
    tracer = sys.gettrace()
    try:
        yield
    finally:
        if tracer is not None and sys.gettrace() is None:
            sys.settrace(tracer)


class _Stopwatch:
    """Adds up the time for which this process has been computing."""

    def __init__(self) -> None:
        self._total = 0.0
        self._processor = time.process_time()
        self._clock = time.perf_counter()

    def read(self) -> float:
        worked = time.process_time() - self._processor
        passed = time.perf_counter() - self._clock
        self._processor += worked
        self._clock += passed
        if worked > IDLE_SHARE * passed:
            self._total += min(worked, passed)  # NumPy may work on several cores at once
        return self._total


def _send(thread: int, error: type[BaseException] | None) -> None:
    """Have `thread` raise `error` at its next step. None takes back one that is still on its way.

    See https://docs.python.org/3/c-api/init.html#c.PyThreadState_SetAsyncExc
    """
    argument = ctypes.py_object(error) if error else None
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), argument)


def _is_in_debugger(thread: int, tracer: Any) -> bool:
    """Whether `thread` is inside a trace function, which Python would switch off if it raised."""
    frame = sys._current_frames().get(thread)
    while frame and frame.f_back:
        tracers = (tracer, frame.f_back.f_trace)
        if any(frame.f_code is getattr(function, "__code__", None) for function in tracers):
            return True
        frame = frame.f_back
    return False
