"""Trial runs. A search makes thousands, many of them absurd, so they are quick and never raise."""

from contextlib import suppress
from functools import lru_cache

import numpy as np
import sympy as sp
from sympy.core.relational import Relational

from ..errors import SimulationError
from ..model.compiled import array_function, scalar_function
from ..model.systems import Map
from ..simulation.integrator.main_loop import Integrator
from ..simulation.integrator.regime import Equations
from ..simulation.integrator.task import Task
from ..simulation.logarithms import divides
from ..simulation.switches import switches
from .problem import Problem

ROUGH = 1e-8  # the solver's tolerance while searching
FINE = 1e-12  # and while polishing the best fit
FAILED = 1e4  # the miss charged for a count that a trial cannot reach

_LOOSER = 100  # runs that take the same steps make the same errors, which cancel in a slope
_MOST_SIDE_BY_SIDE = 60  # variables, past which a stiff solver's matrices cost more than is saved

# A trial that needs more steps than this from one count to the next is absurd, and is given up.
_STEPS_PER_GAP = {ROUGH: 500, FINE: 5000}
_SEASONS_FACTOR = 20  # seasons and switches take this many times more
_MOST_GAPS_PER_ROW = 50  # a long pause in the counts is worth many usual gaps, but not without end

_TRIAL_FAILURES = (ArithmeticError, ValueError, SimulationError)


class Trials:
    """Runs of the model for `values`, which are in the order of the problem's `names`.

    `linear` marks the values that enter the equations linearly, and `logged` the species that
    stay positive, so that their logarithms can be taken.
    """

    def __init__(self, problem: Problem) -> None:
        model = problem.model
        self.problem = problem
        self.model = model
        self.equations = Equations.of(model)
        self.params = tuple(model.params)
        self.is_map = isinstance(model, Map)
        self.linear = _linear(problem)
        self.logged = _stays_positive(problem)
        # Dividing raw residuals by a typical count lets one set of tolerances serve any units.
        self.unit = 1.0 if problem.log else float(np.sqrt(np.nanmean(problem.data**2)))
        has_seasons = sp.Tuple(*model.formulas).has(model.time)
        self._has_seasons_or_switches = has_seasons or any(switches(model.formulas))
        self._usual_gap = float(np.median(np.diff(problem.t)))

    def right_sides(self, values: np.ndarray, t: np.ndarray, states: np.ndarray) -> np.ndarray:
        """The model's formulas at each of the `states`, with no run at all."""
        params = dict(zip(self.params, values, strict=False))
        model = self.model
        return array_function(model.formulas, model.variables, model.time, params)(t, states)

    def run(self, values: np.ndarray, rows: int | None, tolerance: float) -> np.ndarray:
        """The populations at the first `rows` times, or NaN if the run fails."""
        t = self.problem.t[:rows]
        start = values[self.problem.is_start]
        params = tuple(values[: len(self.params)].tolist())
        if self.is_map:
            return self._iterate(params, start, t)
        task = Task(self.equations, params, start, t[-1], tolerance)
        try:
            return Integrator(task, max_steps=self._step_budget(t, tolerance)).values_at(t)
        except _TRIAL_FAILURES:
            return np.full((len(start), len(t)), np.nan)

    def misses(
        self, values: np.ndarray, rows: int | None = None, tolerance: float = ROUGH
    ) -> np.ndarray:
        """One finite residual for each count, in units of `unit`."""
        return self._misses_of(self.run(values, rows, tolerance))

    def nearby_misses(
        self, sets: np.ndarray, rows: int | None, tolerance: float
    ) -> list[np.ndarray]:
        """The misses for each of several `sets` of values so close that only differences matter.

        Copies of a smooth flow are solved as one large flow, which is several times quicker.
        """
        t = self.problem.t[:rows]
        starts = sets[:, self.problem.is_start].ravel()
        params = sets[:, ~self.problem.is_start].ravel()
        is_smooth_flow = not (self.is_map or self._has_seasons_or_switches)
        if is_smooth_flow and len(starts) <= _MOST_SIDE_BY_SIDE:
            copies = _side_by_side(self.equations, len(sets))
            task = Task(copies, tuple(params.tolist()), starts, t[-1], _LOOSER * tolerance)
            with suppress(*_TRIAL_FAILURES):
                runs = Integrator(task, max_steps=self._step_budget(t, tolerance)).values_at(t)
                return [self._misses_of(run) for run in runs.reshape(len(sets), -1, len(t))]
        return [self.misses(values, rows, tolerance) for values in sets]

    def _iterate(self, params: tuple[float, ...], start: np.ndarray, t: np.ndarray) -> np.ndarray:
        """A map's populations at the steps `t`. They are NaN from where it fails."""
        model = self.model
        named = dict(zip(self.params, params, strict=True))
        populations = np.full((len(start), len(t)), np.nan)
        state = start
        reached = 0
        with suppress(*_TRIAL_FAILURES):
            next_state = scalar_function(model.formulas, model.variables, model.time, named)
            for row, step in enumerate(t.astype(int)):
                for n in range(reached, step):
                    state = np.array(next_state(n, state), dtype=float)
                populations[:, row] = state
                reached = step
        return populations

    def _step_budget(self, t: np.ndarray, tolerance: float) -> int:
        """The most steps that a run through the times `t` is worth."""
        usual_gaps = min(t[-1] / self._usual_gap, _MOST_GAPS_PER_ROW * len(t))
        steps = _STEPS_PER_GAP[tolerance] * max(len(t), usual_gaps)
        return int(steps * _SEASONS_FACTOR if self._has_seasons_or_switches else steps)

    def _misses_of(self, run: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            residuals = self.problem.residuals(run) / self.unit
        residuals = residuals[self.problem.seen[:, : run.shape[1]]]
        return np.where(np.abs(residuals) < FAILED, residuals, FAILED)


def _stays_positive(problem: Problem) -> np.ndarray:
    """Marks the species that change in proportion to themselves, and do not start at zero."""
    model = problem.model
    if model.signed:
        return np.full(len(model.species), False)
    starts_empty = (~problem.free & (problem.given == 0))[problem.is_start]
    in_proportion = [divides(x, f) for x, f in zip(model.variables, model.formulas, strict=True)]
    return np.array(in_proportion) & ~starts_empty


@lru_cache(maxsize=32)
def _side_by_side(flow: Equations, count: int) -> Equations:
    """`count` copies of a flow, each with species and parameters of its own."""
    originals = (*flow.variables, *map(sp.Symbol, flow.params))
    copies = [{old: sp.Symbol(f"_copy{n}_{old}") for old in originals} for n in range(count)]
    return flow._replace(
        formulas=tuple(formula.xreplace(new) for new in copies for formula in flow.formulas),
        variables=tuple(new[x] for new in copies for x in flow.variables),
        params=tuple(new[sp.Symbol(name)].name for new in copies for name in flow.params),
        signed=flow.signed * count,
    )


def _linear(problem: Problem) -> np.ndarray:
    """Marks as many free parameters as can enter the equations linearly, all at once."""
    formulas = sp.Matrix(problem.model.formulas)
    switching = {symbol for test in formulas.atoms(Relational) for symbol in test.free_symbols}
    chosen: list[sp.Symbol] = []
    for i in np.flatnonzero(problem.free & ~problem.is_start):
        p = sp.Symbol(problem.names[i])
        if p not in switching and not formulas.diff(p).has(p, *chosen):
            chosen.append(p)
    return np.isin(problem.names, [p.name for p in chosen])
