"""`gillespie`: a word model run one chance event at a time.

`events.py` reads each process as an event that happens to whole animals, and `direct_method.py`
draws the events. A run's cost is its number of events, which grows with the populations. So there
is a limit on events, and a run that explodes is stopped there.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..display import number
from ..errors import ModelError
from ..model.arithmetic import finite
from ..model.conversions import as_number
from ..model.words import WordModel
from ..slow_work import progress
from .cautions import report_on_stopped_runs
from .direct_method import draw_runs
from .events import Events
from .results import Ensemble
from .schedule import output_times, require_room

# The default limit on a run's events is the larger of these. Each stops an explosion in seconds.
EVENTS_EACH = 100_000
EVENTS_SHARED = 2_000_000  # divided among the runs


def gillespie(
    words: WordModel,
    start: Mapping[str, int],
    until: float | None = None,
    *,
    runs: int = 1,
    times: Any = None,
    seed: int | None = None,
    max_events: int | None = None,
) -> Ensemble:
    """Run the processes as chance events, from `start` at t = 0 to `until` or through `times`.

    `words` is a `WordModel`. The same call with the same `seed` gives the same `runs`.
    A run may have 100,000 events, or its share of 2,000,000 if that is more, unless `max_events`
    sets another limit. One that needs more is stopped, with a warning, and listed in `.failures`.
    From then on it holds NaN, except that a species that has died out for good stays at 0.

    By hand: `by_hand.gillespie`. This adds many runs at once, all reported at the same times, the
    limit on events, and a message for a process that cannot be an event, such as a negative rate.

    >>> pp.gillespie(pp.models.refuge(), {"x": 5, "y": 3}, times=[1, 2], runs=30)["x"].shape
    (30, 2)
    """
    events = Events(words)
    state = events.state(start)
    t = output_times(until, times)
    runs = _whole_number(runs, "runs")
    limit = _event_limit(max_events, runs)
    require_room(len(state) * runs, len(t))
    rng = _random_generator(seed)

    with progress("Drawing events") as report:
        values, stop_times = draw_runs(events, state, t, runs, limit, rng, report)

    report_on_stopped_runs(stop_times, runs, limit)
    return Ensemble(words, t, values, _failures(stop_times, limit))


def _whole_number(value: Any, name: str) -> int:
    count = finite(value, name)
    if not count.is_integer() or count < 1:
        raise ModelError(f"{name} must be a whole number, 1 or more.")
    return int(count)


def _event_limit(max_events: Any, runs: int) -> int:
    if max_events is None:
        return max(EVENTS_EACH, EVENTS_SHARED // runs)
    return _whole_number(max_events, "max_events")


def _random_generator(seed: Any) -> np.random.Generator:
    try:
        return np.random.default_rng(as_number(seed))
    except (TypeError, ValueError):
        raise ModelError("The seed must be a whole number, 0 or more, as in seed=1.") from None


def _failures(stop_times: Mapping[int, float], limit: int) -> dict[int, str]:
    return {
        run: f"It met the limit of {limit:,} events at t = {number(time)}."
        for run, time in sorted(stop_times.items())
    }
