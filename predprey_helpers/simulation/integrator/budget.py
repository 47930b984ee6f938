"""The step budget. A run that could never finish is ended early, with a message that says why."""

from collections import Counter, deque
from collections.abc import Callable

from ...display import number, text
from ...errors import SimulationError
from ..switches import jumps
from .segment import Segment
from .task import Task

Report = Callable[[float], None]  # is told the fraction of the work that is done

MAX_SOLVER_STEPS = 5_000_000  # a minute or two of work
REPORT_STEPS = 500  # often enough for a progress bar to move smoothly
FORECAST_STEPS = 50_000  # enough to average over the fast and the slow parts of a run

# What a restart is charged, in steps. An `if` on a population is charged far more than the time
# it takes, since it may go on to flip ever faster.
RESTART_COST = 50
JUMP_COST = 1000

# A run is stuck if this many restarts, and two for each species to die out and arrive, all fall
# within this share of its length.
STUCK_RESTARTS = 20
STUCK_SHARE = 1e-7

# A switch chatters if it flips more often than this just before a run is given up. When the
# budget is what ends the run, "just before" is this share of its length.
MOST_FLIPS = 4
CHATTER_SHARE = 1e-3


def no_report(fraction: float) -> None:
    """For work that shows no progress bar."""


class StepBudget:
    """Counts the `steps` of one run against `max_steps`, and reports its progress."""

    def __init__(self, task: Task, report: Report, max_steps: int) -> None:
        self.max_steps = max_steps
        self.steps = 0
        self._task = task
        self._report = report
        self._forecast_steps = min(FORECAST_STEPS, max_steps)
        self._steps_at_forecast = 0
        self._time_at_forecast = 0.0
        self._recent: deque[Segment] = deque(maxlen=STUCK_RESTARTS + 2 * len(task.start))

    def charge_steps(self, steps: int, t: float) -> None:
        """Count the steps that brought the run to `t`. Raise if it cannot finish at this rate."""
        self.steps += steps
        if steps > 1 or self.steps % REPORT_STEPS == 0:
            self._report(t / self._task.length)
        if self.steps - self._steps_at_forecast >= self._forecast_steps:
            self._forecast(t)

    def charge_restart(self, segment: Segment) -> None:
        """Count the restart that began this segment. Raise if the run is stuck."""
        equations = self._task.equations
        t = segment.origin
        has_jumped = not jumps(equations.formulas, equations.variables).isdisjoint(segment.flipped)
        self.charge_steps(JUMP_COST if has_jumped else RESTART_COST, t)
        self._recent.append(segment)
        moment = STUCK_SHARE * self._task.length
        if len(self._recent) == self._recent.maxlen and t - self._recent[0].origin < moment:
            self._refuse_chatter(t, within=moment)
            raise segment.failure("The solver cannot take another step", 0.0, segment.first_state)

    def failed_starts(self, t: float) -> int:
        """How many restarts before the latest were also at the time `t`, and so got nowhere."""
        earlier = list(self._recent)[:-1]
        return [segment.origin for segment in earlier].count(t)

    def _forecast(self, t: float) -> None:
        """See whether the steps that are left would reach the end, at the recent rate."""
        steps_taken = self.steps - self._steps_at_forecast
        steps_left = self.max_steps - self.steps
        reach = steps_left * (t - self._time_at_forecast) / steps_taken
        if reach < max(self._task.length - t, 0):
            self._refuse_chatter(t, within=CHATTER_SHARE * self._task.length)
            raise SimulationError(
                f"The solver gave up at t = {number(t)}: at this pace the run would pass the "
                f"limit of {self.max_steps:,} steps. Ask for a shorter run, or look for a "
                "division by zero at that time.",
                t,
                out_of_steps=True,
            )
        self._steps_at_forecast = self.steps
        self._time_at_forecast = t

    def _refuse_chatter(self, t: float, within: float) -> None:
        """If one switch has been flipping back and forth, raise an error that names it."""
        latest = [segment for segment in self._recent if t - segment.origin < within]
        flips = Counter(switch for segment in latest for switch in segment.flipped)
        if not flips:
            return
        switch, count = flips.most_common(1)[0]
        if count <= MOST_FLIPS:
            return
        if switch.has(*self._task.equations.variables):
            advice = (
                "The populations are pushed onto it from both sides, and slide along it. Write "
                "the switch as a steep curve: (1 + tanh(k*(x - c)))/2 stands for 1 if x > c else 0."
            )
        else:
            advice = "Ask for a shorter run, or use its average over time."
        raise SimulationError(
            f"From t = {number(t)} the switch {text(switch)} flips back and forth too fast to "
            f"follow. {advice}",
            t,
        )
