"""Which species are present, absent or arriving, as a segment begins.

A species is *closed* if it would gain nothing when it had no members, as when all its gains are
births. It is *open* if something else feeds it, such as immigration or a younger stage. A closed
species at zero stays there. An open one *arrives*: zero has no logarithm, so the solver carries
it as a plain number for a moment, until there is something to take the logarithm of.
"""

from typing import NamedTuple

import numpy as np

from .coordinates import SMALLEST, Coordinates
from .evaluation import evaluate
from .regime import closed_tests
from .task import Task

ARRIVAL_SHARE = 1e-5  # of the run's length: how long an arriving species stays plain
FEW = 1e-8  # of its typical size: so few that newcomers would make a logarithm leap
UNSTORABLE = 1e-300  # about here a float begins to lose digits, and only the logarithm is right

LOG_OF_SMALLEST = -744.0  # ln(SMALLEST), rounded
# A species that arrives as a logarithm starts this far below its source. e^-40 is under the
# round-off in a float, so the invented members make no difference.
DEPTH_BELOW_SOURCE = 40


class Presence(NamedTuple):
    """Each array has an entry for each species.

    `plain_until` is the time until which a species is kept from having a logarithm. A population
    of SMALLEST stands for one too small to store, whose true logarithm is `unstorable_log`.
    """

    populations: np.ndarray
    closed: np.ndarray
    plain_until: np.ndarray
    unstorable_log: float = LOG_OF_SMALLEST


class Handover(NamedTuple):
    """What one segment tells the next: how it began, and the `state` in which it ended."""

    presence: Presence
    coordinates: Coordinates
    truths: tuple[bool, ...]
    state: np.ndarray


def find_presence(
    task: Task, t: float, populations: np.ndarray, sizes: np.ndarray, before: Handover | None
) -> Presence:
    """Remove the species that have died out, and make room for those that are arriving."""
    signed = np.array(task.equations.signed)
    if before:
        was_above = before.presence.populations >= task.extinct_below
        fell_through = was_above & (populations < task.extinct_below) & ~signed
        populations = np.where(fell_through, 0, populations)
    populations, closed = _without_doomed(task, t, populations)

    few = ~closed & ~signed & (populations < FEW * np.maximum(sizes, 1))
    if before:
        arriving = few & ((populations == 0) | before.presence.closed)
        plain_until = before.presence.plain_until
    else:
        arriving = few
        plain_until = np.zeros(len(populations))
    if not arriving.any():
        return Presence(populations, closed, plain_until)

    source_log = _unstorable_source(task, t, populations, arriving, before) if before else None
    if source_log is not None:
        # As plain numbers these newcomers would round to zero, so they are logarithms at once.
        populations = np.where(arriving & (populations == 0), SMALLEST, populations)
        return Presence(populations, closed, plain_until, source_log - DEPTH_BELOW_SOURCE)
    # Every rare open species goes plain, since the newcomers may be about to feed it.
    return Presence(
        populations, closed, np.where(few, t + ARRIVAL_SHARE * task.length, plain_until)
    )


def _closed(task: Task, t: float, populations: np.ndarray) -> np.ndarray:
    return np.array(evaluate(task, closed_tests(task.equations), t, populations), dtype=bool)


def _without_doomed(task: Task, t: float, populations: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The populations, with none that is closed and under the threshold, and which are closed.

    The loss of one species can close another that it fed, so this goes on until none is lost.
    """
    while True:
        closed = _closed(task, t, populations)
        doomed = closed & (populations > 0) & (populations < task.extinct_below)
        if not doomed.any():
            return populations, closed
        populations = np.where(doomed, 0, populations)


def _unstorable_source(
    task: Task, t: float, populations: np.ndarray, arriving: np.ndarray, before: Handover
) -> float | None:
    """If all the newcomers come from species too small to store, the logarithm of the smallest."""
    unstorable = before.coordinates.logged & (populations < UNSTORABLE)
    if not unstorable.any():
        return None
    closed_without_them = _closed(task, t, np.where(unstorable, 0, populations))
    if not closed_without_them[arriving].all():
        return None
    return before.coordinates.levels(before.state)[unstorable].min()
