"""Separatrices: the orbits that run into a saddle, and so divide one outcome from another."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

import numpy as np
import sympy as sp

from ..errors import SimulationError
from ..model.systems import System
from ..simulation.integrator.main_loop import Integrator
from ..simulation.integrator.quiet import quiet_solvers
from ..simulation.integrator.task import task_for
from .equilibrium import Equilibrium
from .linearization import jacobian
from .long_run import TOLERANCE

OFFSET = 1e-5  # of the picture: the start is this far from the saddle, which is too little to see
TIME_SCALES = 200  # how long to run, in units of the saddle's slowest rate
POINTS_PER_STEP = 4  # enough to make a solver's step look smooth
MOST_POINTS = 12_000  # an orbit may wind around a cycle forever
FARTHEST = 10  # pictures' widths from the center: an orbit that is nearer may yet swing back


def separatrices_of(
    flow: System, points: Iterable[Equilibrium], box: np.ndarray
) -> list[np.ndarray]:
    """Each is found by running backward from beside a saddle. `box` has each species' limits."""
    curves: list[np.ndarray] = []
    for point in points:
        if point.kind == "saddle":
            curves.extend(_into_saddle(flow, point, box))
    return curves


def _into_saddle(flow: System, saddle: Equilibrium, box: np.ndarray) -> Iterator[np.ndarray]:
    """The two orbits that arrive along the saddle's stable direction, one from each side."""
    matrix = sp.matrix2numpy(jacobian(flow, saddle.point), float)
    rates, directions = map(np.real, np.linalg.eig(matrix))  # NumPy may call them complex
    inward = directions[:, rates.argmin()]
    offset = OFFSET * inward / abs(inward / np.ptp(box, axis=1)).max()
    center = np.array(list(saddle.point.values()))
    for start in (center + offset, center - offset):
        if not flow.signed and not (start > 0).all():
            continue  # it lies along an axis, or among negative populations
        with quiet_solvers():
            path = _backward(flow, start, TIME_SCALES / abs(rates).min(), box)
            curve = np.array([center, *islice(path, MOST_POINTS)]).T
        yield curve


def _backward(flow: System, start: np.ndarray, end: float, box: np.ndarray) -> Iterator[np.ndarray]:
    """The points of the orbit that leads to `start`, latest first."""
    task = task_for(flow, start, end, TOLERANCE)
    reversed_flow = task.equations._replace(formulas=tuple(-f for f in flow.formulas))
    run = Integrator(task._replace(equations=reversed_flow))
    middle = box.mean(axis=1)
    reach = FARTHEST * np.ptp(box, axis=1)
    with suppress(SimulationError):  # backward, many orbits come from infinity
        while run.t < end and not run.extinctions:
            for step in run.steps_to_restart(end):
                clocks = np.linspace(step.begin, step.end, POINTS_PER_STEP + 1)[1:]
                points = run.segment.coordinates.populations(step.path(clocks).T)
                yield from points
                if (abs(points[-1] - middle) > reach).any():
                    return
