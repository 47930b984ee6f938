"""The array route: many runs of a flow with no switches, stepped as one large system.

NumPy works out a formula for thousands of runs in little more time than for one. This route has
the integrator's logarithms and monitor, and solves at tighter tolerances until two answers agree.
It has no events and no restarts. A run that needs them, or would hold the others up, is left as
NaN, for the integrator to do alone.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.integrate import DOP853

from ..model.systems import System
from .accurate import disagreement
from .integrator.budget import Report
from .integrator.coordinates import LARGEST, as_logarithms, typical_sizes
from .integrator.evaluation import LOWEST_LOG
from .integrator.regime import Constants, Equations, regime_for
from .integrator.segment import MONITOR_TOLERANCE, SMALLEST_RTOL
from .switches import switches

# Each pass has a tolerance, and the share within which a run must agree with the pass before.
PASSES = [(1e-5, 0), (1e-8, 1e-4), (1e-11, 3e-4)]
FEWEST_RUNS = 16  # fewer are quicker one by one

SIGNED_PARTS = 1000  # a signed variable's error is measured against its size divided by this
THRESHOLD_MARGIN = 3  # a run seen within this factor of extinct_below may dip under it unseen

# A pass is allowed this many steps for each run, up to a limit. One that is on course to need
# more is stiff, which LSODA does better. The first steps are too short to judge by.
STEPS_PER_RUN = 100
MOST_STEPS = 50_000
STEPS_BEFORE_FORECAST = 200

# The solver has stalled if its step is under this share of the time, as when one run blows up.
# The runs within this factor of the fastest are then dropped, and the rest go on.
STALLED_SHARE = 1e-7
STEPS_BEFORE_STALL = 10
DROPPED_FACTOR = 100


@np.errstate(all="ignore")
def together(
    model: System,
    starts: np.ndarray,
    sweep: Mapping[str, np.ndarray],
    t: np.ndarray,
    extinct_below: float,
    report: Report,
) -> np.ndarray:
    """The values by species, run and time. `sweep` gives some parameters a value for each run."""
    values = np.full((*starts.shape, len(t)), np.nan)
    if any(switches(model.formulas)) or t[-1] == 0:
        return values
    batch = _Batch(model, starts, sweep, extinct_below)
    runs = np.arange(starts.shape[1])
    too_low = batch.starts_too_low
    rougher = values
    for tolerance, agreement in PASSES:
        attempt = _Pass(batch, runs, t, tolerance)
        finer = batch.populations(attempt.solve(report))
        too_low = too_low | attempt.fell_too_low
        usable = (abs(finer) < LARGEST).all(axis=(0, 2)) & ~too_low
        agreed = usable & ~disagreement(model.signed, rougher, finer, agreement).any(axis=-1)
        values[:, agreed] = finer[:, agreed]
        runs = np.flatnonzero(usable & ~agreed)
        rougher = finer
    return values


class _Batch:
    """All the runs, in the solver's coordinates. Arrays have a column for each run."""

    def __init__(
        self,
        model: System,
        starts: np.ndarray,
        sweep: Mapping[str, np.ndarray],
        extinct_below: float,
    ) -> None:
        self.species, self.size = starts.shape
        self._model = model
        self._sweep = sweep
        self._regime = regime_for(
            Equations.of(model),
            truths=(),
            present=(True,) * self.species,
            absent=(False,) * self.species,
            has_threshold=False,
        )
        self.logged = self._regime.logged[:, None]
        self._references, logs = as_logarithms(starts)
        monitor = np.zeros((self._regime.monitors, self.size))
        self.first_state = np.vstack([np.where(self.logged, logs, starts), monitor])
        sizes = typical_sizes(starts, model.signed)
        self.error_scales = np.where(self.logged, 1, sizes / SIGNED_PARTS)

        # A run that falls too low needs an event for its extinction, or numbers longer than floats.
        near_threshold = THRESHOLD_MARGIN * extinct_below
        near_underflow = np.exp(LOWEST_LOG) if self._regime.may_underflow else 0.0
        self.lowest_logs = np.log(max(near_threshold, near_underflow) / abs(self._references))
        self.starts_too_low: Any = np.full(self.size, False)
        if not model.signed:
            self.starts_too_low = (starts < near_threshold).any(axis=0)

    def slopes(self, runs: np.ndarray) -> Any:
        """`f(t, state)` for a state that has a column for each of these runs."""
        swept = {name: column[runs] for name, column in self._sweep.items()}
        params = np.broadcast_arrays(*self._model.numbers(**swept).values())
        constants = Constants(
            params, floors=(), origin=0.0, threshold=0.0, references=self._references[:, runs]
        )
        return self._regime.function("slopes", constants, "numpy")

    def populations(self, states: np.ndarray) -> np.ndarray:
        """The populations for states that are by species, run and time."""
        unlogged = self._references[..., None] * np.exp(states)
        return np.where(self.logged[..., None], unlogged, states)


class _Pass:
    """Some of a batch's `runs`, solved once at one tolerance."""

    def __init__(self, batch: _Batch, runs: np.ndarray, t: np.ndarray, tolerance: float) -> None:
        self.fell_too_low = np.full(batch.size, False)
        self._batch = batch
        self._t = t
        self._tolerance = tolerance
        self._allowance = min(STEPS_PER_RUN * len(runs), MOST_STEPS)
        self._runs = runs
        self._state = batch.first_state[:, runs]
        self._now = 0.0
        self._found = np.full((batch.species, batch.size, len(t)), np.nan)
        self._filled = 0

    def solve(self, report: Report) -> np.ndarray:
        """The states by species, run and time. They are NaN where a run did not get that far."""
        if len(self._runs) >= FEWEST_RUNS:
            self._keep(np.isfinite(self._speeds()))  # a start of zero has no logarithm, for one
        while len(self._runs) >= FEWEST_RUNS:
            stalled = self._step_on(report)
            if not stalled:
                break
            speeds = self._speeds()
            fastest = np.max(speeds, where=np.isfinite(speeds), initial=0)
            self._keep(speeds < fastest / DROPPED_FACTOR)
        return self._found

    def _speeds(self) -> np.ndarray:
        """How fast each run's fastest species is changing, beside its own size."""
        slopes = self._batch.slopes(self._runs)(self._now, self._state)
        relative = np.abs(slopes / (1 + abs(self._state)))
        return relative[: self._batch.species].max(axis=0)

    def _keep(self, kept: np.ndarray) -> None:
        self._runs = self._runs[kept]
        self._state = self._state[:, kept]

    def _step_on(self, report: Report) -> bool:
        """Step until the runs end, prove stiff or stall. Return whether they stalled."""
        solver = self._start_solver()
        steps = 0
        while True:
            solver.step()
            if solver.status == "failed":
                return True
            steps += 1
            self._record(solver)
            done = self._now / self._t[-1]
            report(done)
            is_stiff = steps > max(STEPS_BEFORE_FORECAST, self._allowance * done)
            if solver.status == "finished" or is_stiff:
                return False
            if steps > STEPS_BEFORE_STALL and solver.step_size < STALLED_SHARE * self._now:
                return True

    def _start_solver(self) -> DOP853:
        batch = self._batch
        shape = self._state.shape
        slopes = batch.slopes(self._runs)

        def flat_slopes(t: float, flat_state: np.ndarray) -> np.ndarray:
            return slopes(t, flat_state.reshape(shape)).ravel()

        atol = np.full(shape, MONITOR_TOLERANCE * self._t[-1])
        atol[: batch.species] = self._tolerance * batch.error_scales[:, self._runs]
        rtol = 0.0 if batch.logged.all() else self._tolerance
        # SciPy averages the error over all runs. Dividing by the root of their number keeps the
        # worst run within the tolerance even if it alone is in error.
        dilution = np.sqrt(self._state.size)
        return DOP853(
            flat_slopes,
            self._now,
            self._state.ravel(),
            self._t[-1],
            rtol=max(rtol / dilution, SMALLEST_RTOL),
            atol=atol.ravel() / dilution,
        )

    def _record(self, solver: DOP853) -> None:
        """Move to the end of the solver's step, and fill in the output times that it passed."""
        batch = self._batch
        self._now = solver.t
        self._state = solver.y.reshape(self._state.shape)
        is_low = self._state[: batch.species] < batch.lowest_logs[:, self._runs]
        self.fell_too_low[self._runs] |= (batch.logged & is_low).any(axis=0)
        reached = int(self._t.searchsorted(self._now, "right"))
        if reached > self._filled:
            due = slice(self._filled, reached)
            path = solver.dense_output()(self._t[due]).reshape(*self._state.shape, -1)
            self._found[:, self._runs, due] = path[: batch.species]
            self._filled = reached
