"""What can go wrong. Each message names the cause and the cure."""

import linecache
import re
import sysconfig
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any, NamedTuple

_HELPER = Path(__file__).parent
_NOT_LEARNERS = (_HELPER, _HELPER.with_name("predprey_course"), sysconfig.get_path("stdlib"))
_SOURCE = "predprey_helpers"  # where a warning says that it comes from
_MOST_CALLS = 3  # of the learner's own, quoted above a message
_MOST_LINES = 6  # quoted from each call


class _Collector(NamedTuple):
    """Where `warn` puts its messages, and the warning filters as they were at the outset."""

    messages: list[str]
    filters_before: list[Any]


_collector: ContextVar[_Collector | None] = ContextVar("collector", default=None)


class CourseError(Exception):
    """An error raised on purpose. Jupyter shows it as the learner's own line and the message."""

    def _render_traceback_(self) -> list[str]:
        """IPython shows these lines in place of a traceback. Plain Python never asks for them."""
        return in_brief(self, str(self))


class ModelError(CourseError, ValueError):
    """The model, its start or a setting cannot be used as given.

    >>> try:
    ...     pp.models.lotka_volterra().with_params(e=1)
    ... except pp.ModelError:
    ...     print("There is no e.")
    There is no e.
    """


class DataError(CourseError, ValueError):
    """The counts cannot be read, or cannot be used in the way asked.

    >>> try:
    ...     pp.datasets.pelts_1900_1920()["wolf"]
    ... except pp.DataError:
    ...     print("No wolves were counted.")
    No wolves were counted.
    """


class SimulationError(CourseError, RuntimeError):
    """A run could not be finished.

    `message` says why, `time` is how far it got, and `run` is the path until then, or None.
    `out_of_steps` is true if nothing went wrong but that the run would take too many steps.

    >>> try:
    ...     pp.simulate(pp.Flow({"x": "x^2"}), {"x": 1}, until=5)
    ... except pp.SimulationError as error:
    ...     print(round(error.time, 2))
    1.0
    """

    def __init__(
        self,
        message: str,
        time: float = float("nan"),
        run: Any = None,
        *,
        out_of_steps: bool = False,
    ) -> None:
        super().__init__(message)
        self.time = time
        self.run = run
        self.out_of_steps = out_of_steps


class CourseKeyError(CourseError, KeyError):
    """A name in square brackets is not there, as in `run["z"]`."""

    __str__ = Exception.__str__  # KeyError would put the whole message in quotes


class CourseAttributeError(CourseError, AttributeError):
    """A name after a dot is not there, or cannot be changed."""


class SimulationWarning(UserWarning):
    """A run finished, with something in it that should not be taken at face value.

    >>> import warnings
    >>> with warnings.catch_warnings(action="ignore", category=pp.SimulationWarning):
    ...     pp.simulate(pp.Map({"x": "x - 2"}), {"x": 1}, until=1).final
    {'x': -1.0}
    """


def warn(message: str) -> None:
    """Warn every time, and without a path to a file that the learner has never seen."""
    collector = _collector.get()
    if collector is None:
        warnings.warn_explicit(message, SimulationWarning, _SOURCE, 0)
    elif not _silenced_since(collector.filters_before):
        collector.messages.append(message)


def _silenced_since(filters_before: list[Any]) -> bool:
    """Whether a newer filter ignores our warnings, as a learner's own in a live picture may."""
    added = [entry for entry in warnings.filters if entry not in filters_before]
    for action, wording, category, module, _ in added:
        is_for_us = module is None or re.match(module, _SOURCE)
        is_for_all_ours = wording is None and issubclass(SimulationWarning, category)
        if action == "ignore" and is_for_us and is_for_all_ours:
            return True
    return False


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather what `warn` says in this thread into a list, leaving the warning filters alone."""
    messages: list[str] = []
    token = _collector.set(_Collector(messages, list(warnings.filters)))
    try:
        yield messages
    finally:
        _collector.reset(token)


def in_brief(error: BaseException, message: str) -> list[str]:
    """The learner's own lines that led to `error`, and then the message."""
    quoted = [line for call in learners_calls(error)[-_MOST_CALLS:] for line in _quoted(call)]
    notes = getattr(error, "__notes__", [])
    return [*quoted, f"\x1b[1m{type(error).__name__}\x1b[0m: {message}", *notes]


def learners_calls(error: BaseException) -> list[traceback.FrameSummary]:
    """The learner's own lines that led to `error`, the nearest last."""
    calls = traceback.extract_tb(error.__traceback__)
    return [call for call in calls if _is_learners(call.filename)]


def _is_learners(filename: str) -> bool:
    """Whether code comes from a cell or a file of one's own, and not from an installed package."""
    path = Path(filename)
    if {"site-packages", "dist-packages"} & set(path.parts):
        return False
    if any(path.is_relative_to(folder) for folder in _NOT_LEARNERS):
        return False
    return bool(linecache.getline(filename, 1))  # generated code has no lines to show


def _quoted(call: traceback.FrameSummary) -> list[str]:
    """The cell or file that a call is in, and then its lines."""
    from IPython import get_ipython

    shell = get_ipython()
    cell = shell and shell.compile.format_code_name(call.filename)
    first = call.lineno or 1
    lines = [
        "    " + linecache.getline(call.filename, number).rstrip()
        for number in range(first, (call.end_lineno or first) + 1)
    ]
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = ["    ..."]
    place = " ".join(cell) if cell else call.filename
    return [f"{place}, line {first}:", *lines, ""]
