"""The bifurcations along a branch: detect each by a test function, locate it, and name it.

There is one test function for each eigenvalue: its growth rate. They are ranked by size, so each
varies continuously along the branch. Textbooks often use determinants, which cost less in large
systems. But those also vanish at a neutral saddle, and keep their sign if two eigenvalues cross.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy  # it loads scipy.interpolate on first use, which keeps our own import quick
from scipy.optimize import brentq

from .problem import Problem
from .stepping import Branch, Sample, correct, sample_at
from .switching import Event, branch_point

EXACT_CUBIC_LENGTH = 0.005  # a cubic's error goes as the length to the fourth: under 1e-9 here
BRACKET_DIVISOR = 12  # a new bracket reaches the old one's length over this, each way from the zero
ZERO_TOLERANCE = 1e-14  # as near as round-off lets Brent's method come
# A test function has jumped across zero, as at a switch, if at its "zero" it still has this share
# of its whole change between the two samples.
JUMP_SHARE = 1e-3


class Crossing(NamedTuple):
    """A zero of a test function. Its `sample` belongs after the branch's sample number `after`."""

    after: int
    sample: Sample
    event: Event


def crossings(problem: Problem, branch: Branch) -> Iterator[Crossing]:
    """Each place where a growth rate changes sign. A complex pair gives the same place twice."""
    for rank, signs in enumerate(branch.signs.T):
        decided = np.flatnonzero(signs).tolist()
        for i, j in pairwise(decided):
            if signs[i] != signs[j]:
                before = branch.samples[i]
                beyond = branch.samples[j]
                zero = locate(problem, before, beyond, rank)
                yield Crossing(i, zero, classify(problem, before, zero, beyond, rank))


def locate(problem: Problem, before: Sample, beyond: Sample, rank: int) -> Sample:
    """The zero of test function number `rank`, between two samples at which its signs differ.

    The corrector is singular where two branches cross, so it cannot be used at the zero itself.
    We look along a cubic through the two samples, and use the corrector only to narrow the bracket.
    """
    present = before.present
    length = float(np.linalg.norm(beyond.position - before.position))
    cubic = scipy.interpolate.CubicHermiteSpline(
        [0, length], [before.position, beyond.position], [before.tangent, beyond.tangent]
    )

    def on_cubic(distance: float) -> Sample:
        return sample_at(problem, cubic(distance), present, before.tangent)

    def test_function(distance: float) -> float:
        return on_cubic(distance).growth[rank]

    try:
        zero = brentq(test_function, 0, length, xtol=ZERO_TOLERANCE)
    except ValueError:  # round-off spoiled the bracket, or the Jacobian does not exist inside it
        zero = length / 2

    if length > EXACT_CUBIC_LENGTH:
        margin = length / BRACKET_DIVISOR
        tangent = cubic(zero, nu=1)
        left = correct(problem, cubic(zero - margin), present, tangent)
        right = correct(problem, cubic(zero + margin), present, tangent)
        if left is not None and right is not None and left.growth[rank] * right.growth[rank] < 0:
            return locate(problem, left, right, rank)
    return on_cubic(zero)


def classify(problem: Problem, before: Sample, zero: Sample, beyond: Sample, rank: int) -> Event:
    """Name a bifurcation by the eigenvalue that crosses, and by whether the branch turns back."""
    state = problem.state_at(zero.position, zero.present)
    eigenvalue = zero.eigenvalues[rank]
    is_map = problem.equations.is_map
    whole_change = before.growth[rank] - beyond.growth[rank]
    turns_back = before.tangent[-1] * beyond.tangent[-1] < 0

    if abs(zero.growth[rank] / whole_change) > JUMP_SHARE:
        return Event("corner", state)
    if eigenvalue.imag != 0:
        return Event("Neimark-Sacker" if is_map else "Hopf", state)
    if is_map and eigenvalue.real < 0:
        return Event("flip", state)
    if turns_back:
        return Event("fold", state)
    return branch_point(problem, state)
