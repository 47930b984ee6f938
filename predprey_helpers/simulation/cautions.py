"""What a finished simulation has to tell its caller.

A call warns at most once about its runs, however many there are. A single run that could not be
finished raises an error instead, while one among many is only listed in `.failures`.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from ..display import number
from ..errors import SimulationError, warn
from .results import Ensemble, Trajectory, labeled
from .settings import Settings
from .stepping import NO_VALUE, lost_species


def report_on_accurate_run(run: Trajectory) -> None:
    """Warn if the solver could not make two answers agree all the way to the end."""
    if run.trusted_until < np.inf:
        warn(
            "Errors grow so much in this run, as they do in chaos or on the edge between two "
            "outcomes, that its later numbers cannot be trusted one by one. run.trusted_until "
            "says how far they hold."
        )


def report_on_stepped_run(runs: Ensemble, start: np.ndarray, settings: Settings) -> None:
    """Tell of the first thing to go wrong in the one run that `runs` holds."""
    (run,) = runs
    if run.first_negative_step:
        # An overflow that follows is only a symptom, so the run is still returned.
        warn(_went_negative(run, settings.step, overflowed=bool(runs.failures)))
    elif runs.failures:
        raise SimulationError(
            f"{runs.failures[0]} Stop before then, or look for a wrong sign, a missing limit on "
            "growth or a division by zero.",
            run.trusted_until,
            run.before(run.trusted_until),
        )
    elif settings.method is None and settings.extinct_below == 0:
        for reason in lost_species(runs, start).values():
            warn(reason)


def _went_negative(run: Trajectory, step_length: float | None, overflowed: bool) -> str:
    name = run.negative_species
    step = run.first_negative_step
    assert name is not None and step is not None
    when = f"step {step}"
    advice = ""
    if step_length is not None:
        time = min(step * step_length, run.t[-1])  # the last step may be a short one
        when += f" (t = {number(time)})"
        advice = " A shorter step puts this off."
    message = (
        f"{labeled(run.model, name)} goes negative at {when}. "
        f"From there on the numbers are not populations.{advice}"
    )
    if overflowed:
        message += f" Later {NO_VALUE}, and the run holds NaN."
    return message


def report_on_many_runs(runs: Ensemble) -> None:
    """Sum up, in one warning, the runs that went negative, lost their accuracy or failed."""
    sentences = list(_troubles(runs))
    if sentences:
        warn(" ".join(sentences))


def _troubles(runs: Ensemble) -> Iterator[str]:
    negative = [i for i, run in runs.eventful.items() if run.first_negative_step]
    if negative:
        example = negative[0]
        where = f"run {example} at step {runs.eventful[example].first_negative_step}"
        yield f"{len(negative)} of {len(runs)} runs go negative ({where})."

    untrusted = {i for i, run in runs.eventful.items() if run.trusted_until < np.inf}
    sensitive = untrusted - runs.failures.keys()
    if sensitive:
        yield (
            f"{len(sensitive)} of {len(runs)} runs magnify errors so much that only the general "
            "shape of their later part holds."
        )

    if runs.failures:
        yield f"{len(runs.failures)} of the runs could not be finished, and end in NaN."
    unexplained = runs.failures.keys() - negative
    if unexplained:
        example = min(unexplained)
        yield f"See .failures. Run {example}: {runs.failures[example]}"


def report_on_stopped_runs(stop_times: Mapping[int, float], runs: int, limit: int) -> None:
    """Warn if any of Gillespie's `runs` were stopped at the `limit` on events."""
    if stop_times:
        warn(
            f"{len(stop_times)} of {runs} runs met the limit of {limit:,} events and were stopped, "
            f"the first at t = {number(min(stop_times.values()), 3)}: see .failures. Prey with no "
            "predators left often explode like this. From then on such a run holds NaN (or 0 for "
            "a species gone for good), so averages are NaN too. Leaving these runs out would "
            "bias the average. Stop sooner, limit the prey's food, or raise max_events=. If every "
            "population is large, simulate words.as_flow() instead."
        )
