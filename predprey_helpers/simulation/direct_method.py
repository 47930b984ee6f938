"""Daniel Gillespie's direct method, which draws a run exactly, one event at a time.

1. Work out the rate of each event, and their total.
2. Wait for a time drawn from the exponential distribution with that total rate.
3. Choose an event in proportion to its rate: lay the rates end to end, and see in which of them
   a uniformly random point falls.
4. Apply the event's changes, and go back to 1.

The loop is written twice. `_run_alone` is the one to read first. `_run_together` gives every run
of a batch its next event in the same NumPy operations, each on its own clock. When only a few
runs are left, they are finished alone.

A run is reported only at the times `t`, and a "slot" is an index into them. The state holds still
during a wait, so it is written down whenever a wait passes one of those times.

A seed must give the same runs in every release. That fixes the order in which random numbers are
drawn, and with it the two sizes of a batch below.
"""

import math
import random
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from .events import Events

FEWEST_TOGETHER = 20  # below this, plain Python is faster than NumPy
MOST_TOGETHER = 4096  # above this, the arrays outgrow the processor's cache

# Events between two reports of progress: many times a second, yet too seldom to cost anything.
REPORT_EVERY_ALONE = 4096
REPORT_EVERY_TOGETHER = 256

NUMBERS_FILLED_AT_ONCE = 5_000_000  # filling makes copies, which this keeps to 40 MB each
SEED_RANGE = 2**63  # the most that NumPy's default integers can span


def draw_runs(
    events: Events,
    start: np.ndarray,
    t: np.ndarray,
    runs: int,
    max_events: int,
    rng: np.random.Generator,
    report: Callable[[float], None],
) -> tuple[np.ndarray, dict[int, float]]:
    """The populations by species, run and time, and when any run was stopped at `max_events`."""
    values = np.full((len(start), runs, len(t)), np.nan)
    sampler = _Sampler(events, t, max_events, rng, report, values)
    for first in range(0, runs, MOST_TOGETHER):
        numbers = np.arange(first, min(first + MOST_TOGETHER, runs))
        sampler.run_batch(_Batch(numbers, start))
    _fill_skipped_slots(values)
    for run, stop_time in sampler.stop_times.items():
        _mark_as_unknown(values[:, run, t.searchsorted(stop_time) :], events)
    return values, sampler.stop_times


class _Batch:
    """Unfinished runs that have all had the same number of events. The last axis is the run."""

    def __init__(self, runs: np.ndarray, start: np.ndarray) -> None:
        self.runs = runs
        self.states = np.repeat(start[:, None], len(runs), axis=1)
        self.clocks = np.zeros(len(runs))
        self.slots = np.zeros_like(runs)  # the next that each run has to write
        self.event_count = 0

    def keep(self, wanted: np.ndarray) -> None:
        self.runs = self.runs[wanted]
        self.states = self.states.compress(wanted, axis=1)
        self.clocks = self.clocks[wanted]
        self.slots = self.slots[wanted]


@dataclass
class _Sampler:
    """Draws runs into `values`. A wait that passes several slots writes only the first of them."""

    events: Events
    t: np.ndarray
    max_events: int
    rng: np.random.Generator
    report: Callable[[float], None]
    values: np.ndarray
    stop_times: dict[int, float] = field(default_factory=dict)
    finished_runs: int = 0

    def run_batch(self, batch: _Batch) -> None:
        self._run_together(batch)
        for i, run in enumerate(batch.runs.tolist()):
            self._run_alone(run, batch.states[:, i], batch.clocks[i].item(), batch.event_count)
            self.finished_runs += 1
            self._report_progress(0, 0)

    def _run_alone(self, run: int, start: np.ndarray, now: float, event_count: int) -> None:
        """Finish one run, which is at `start` at the time `now`, after `event_count` events."""
        # For one number at a time, Python's own lists and generator are faster than NumPy's.
        events = self.events
        t = self.t.tolist()
        state = array("d", start)
        rng = random.Random(int(self.rng.integers(SEED_RANGE)))
        slot = bisect_left(t, now)
        while True:
            cumulative_rates = events.cumulative_rates(state)
            total_rate = cumulative_rates[-1]
            now += rng.expovariate(total_rate) if total_rate else math.inf

            if now > t[slot]:
                self.values[:, run, slot] = state
                slot = bisect_left(t, now)
                if slot == len(t):
                    return
            if event_count == self.max_events:
                self.values[:, run, slot] = state
                self.stop_times[run] = now
                return

            event = bisect_right(cumulative_rates, rng.random() * total_rate)
            for species, change in events.nonzero_changes[event]:
                state[species] += change
            if min(state) < 0:
                raise events.below_zero(event, state)
            event_count += 1
            if event_count % REPORT_EVERY_ALONE == 0:
                self._report_progress(now, event_count)

    @np.errstate(all="ignore")
    def _run_together(self, batch: _Batch) -> None:
        """Advance the batch until few of its runs are left, or they reach the limit on events."""
        while len(batch.runs) >= FEWEST_TOGETHER and batch.event_count < self.max_events:
            cumulative_rates = self.events.cumulative_rates_of_many(batch.states)
            # A total of zero gives an endless wait. abs keeps -0.0 from making that negative.
            total_rates = np.abs(cumulative_rates[-1])
            batch.clocks += self.rng.standard_exponential(len(batch.runs)) / total_rates

            some_have_finished = self._write_passed_slots(batch)
            if some_have_finished:
                unfinished = batch.slots < len(self.t)
                self.finished_runs += int(np.count_nonzero(~unfinished))
                batch.keep(unfinished)
                cumulative_rates = cumulative_rates.compress(unfinished, axis=1)

            self._apply_one_event_each(batch, cumulative_rates)
            if batch.event_count % REPORT_EVERY_TOGETHER == 0:
                self._report_progress(batch.clocks, batch.event_count)

    def _write_passed_slots(self, batch: _Batch) -> bool:
        """Write down each run whose wait passed its next slot. Say if any passed the last one."""
        (passed,) = (batch.clocks > self.t.take(batch.slots)).nonzero()
        if len(passed) == 0:
            return False
        self.values[:, batch.runs[passed], batch.slots[passed]] = batch.states[:, passed]
        next_slots = self.t.searchsorted(batch.clocks[passed])
        batch.slots[passed] = next_slots
        return next_slots.max() == len(self.t)

    def _apply_one_event_each(self, batch: _Batch, cumulative_rates: np.ndarray) -> None:
        points = self.rng.random(len(batch.runs)) * cumulative_rates[-1]
        # An event's number is the count of the rates that lie wholly before the point.
        chosen = (cumulative_rates[:-1] <= points).sum(axis=0)
        batch.states += self.events.changes.take(chosen, axis=1)
        batch.event_count += 1
        if batch.states.min(initial=0) < 0:
            worst = batch.states.min(axis=0).argmin()
            raise self.events.below_zero(chosen[worst], batch.states[:, worst].tolist())

    def _report_progress(self, clocks: float | np.ndarray, event_count: int) -> None:
        """A run under way counts by its clock or by its events, whichever is nearer its end."""
        by_clock = clocks / (self.t[-1] or 1)
        by_events = event_count / self.max_events
        runs_done = self.finished_runs + np.maximum(by_clock, by_events).sum()
        self.report(runs_done / self.values.shape[1])


def _fill_skipped_slots(values: np.ndarray) -> None:
    """Give each slot that is still NaN the state in the last slot written before it."""
    slots = np.arange(values.shape[2])
    for part in np.array_split(values, 1 + values.size // NUMBERS_FILLED_AT_ONCE, axis=1):
        written = np.where(np.isnan(part[:1]), 0, slots)
        last_written = np.maximum.accumulate(written, axis=2)
        part[:] = np.take_along_axis(part, last_written, axis=2)


def _mark_as_unknown(after_stop: np.ndarray, events: Events) -> None:
    """Overwrite the rest of a stopped run with NaN, except for species that are gone for good."""
    absent = tuple(np.flatnonzero(after_stop[:, 0] == 0).tolist())
    after_stop[:] = np.nan
    after_stop[events.gone_for_good(absent)] = 0
