"""A progress bar that appears only when work turns out to be slow."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from .errors import in_brief

SECONDS_BEFORE_BAR = 2.0  # about as long as anyone waits before wondering if it has hung
_FULLEST = 0.999  # below 1, so that round-off cannot push the bar past its end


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
