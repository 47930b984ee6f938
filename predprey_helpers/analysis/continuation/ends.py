"""What it means when a branch ends before the parameter's range does.

Either a population goes to zero or to infinity, which in logarithms is an asymptote, or the branch
has a loose end, where no step was short enough. Each function takes the last sample of a branch,
with its tangent pointing outward.
"""

from typing import NamedTuple

import numpy as np

from .problem import SPAN, Problem
from .stepping import Sample
from .switching import Event, branch_point

RANGE_END_TOLERANCE = 1e-6  # well above the corrector's error, and far below a usual step
# On an asymptote, a population takes part if it has this much of the unit tangent. The rest have
# settled, and have next to none.
MOVING_SHARE = 0.05


class LooseEnd(NamedTuple):
    """Where a branch could not be followed, as at the corner that `min` or `max` puts in it."""

    state: np.ndarray
    heading: float  # 1 if the parameter was rising, and -1 if it was falling
    unstable_directions: int

    def carries_on(self, other: "LooseEnd") -> bool:
        """Whether two ends at one state are halves of one branch, with no change of stability."""
        alike = self.unstable_directions == other.unstable_directions
        return alike and self.heading == -other.heading


def is_at_end_of_range(last: Sample) -> bool:
    return not RANGE_END_TOLERANCE < last.position[-1] < SPAN - RANGE_END_TOLERANCE


def loose_end(problem: Problem, last: Sample) -> LooseEnd:
    state = problem.state_at(last.position, last.present)
    unstable_directions = int(np.count_nonzero(last.signs > 0))
    return LooseEnd(state, np.sign(last.tangent[-1]), unstable_directions)


def limit_of_asymptote(problem: Problem, last: Sample) -> Event:
    """The bifurcation at which the populations that are still moving reach infinity or zero."""
    state = problem.state_at(last.position, last.present)
    populations = state[:-1]  # a view: changing it changes the state
    heading = last.tangent[:-1]

    away_from_zero = heading * np.sign(populations) if problem.signed else heading
    exploding = away_from_zero > MOVING_SHARE
    if exploding.any():
        populations[exploding] *= np.inf
        return Event("infinity", state)

    vanishing = heading < -MOVING_SHARE
    populations[vanishing] = 0
    if not problem.equations.stay_absent(state, vanishing):
        return Event("boundary", state)  # the branch goes on, but into negative populations
    # It meets the branch on which those species are absent, so that one is seeded too.
    meeting = branch_point(problem, state)
    return meeting._replace(seeds=(*meeting.seeds, problem.seed_at(state)))
