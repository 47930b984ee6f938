"""What the integrator is asked to do."""

from typing import NamedTuple

import numpy as np

from ...model.systems import System
from .regime import Equations


class Task(NamedTuple):
    """What to solve, and how well.

    `params` has the values of the equations' parameters, in their order. `length` is roughly how
    long the run will be, and is the scale by which a time is called short. `tolerance` is the
    relative error allowed in one step. A species that falls under `extinct_below` dies out.
    """

    equations: Equations
    params: tuple[float, ...]
    start: np.ndarray
    length: float
    tolerance: float
    extinct_below: float = 0.0


def task_for(
    model: System, start: np.ndarray, length: float, tolerance: float, extinct_below: float = 0.0
) -> Task:
    params = tuple(model.numbers().values())
    return Task(Equations.of(model), params, start, length, tolerance, extinct_below)
