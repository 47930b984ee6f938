"""From a seed to its whole branch: the predictor, the corrector and the step control.

Lengths are in the scaled coordinates, where 0.01 is a change of about 1% in a population.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .problem import SPAN, Problem, Seed, is_in_range

# The corrector
MAX_NEWTON_ITERATIONS = 12  # a good guess needs 3 or 4, and a shorter step is the cure for more
NEWTON_TOLERANCE = 1e-9  # convergence is quadratic, so after so small a move only round-off is left
RESIDUAL_ROUND_OFF = 1e-15  # near a branch point the moves stay large, though the equations hold

# The step control
FIRST_STEP = 0.01  # cautious, since nothing is known yet of how the branch bends
MAX_STEP = 0.5  # a population changes by at most 65%, so that the branch draws smoothly
MIN_STEP = 1e-8  # if even this fails, the branch has a corner or an end
SHRINK_FACTOR = 0.5  # after a failure
GROWTH_FACTOR = 1.5  # after a success. It is below 2, so as not to repeat a step that just failed
MAX_SAMPLES = 5000  # in each direction, so that an endless branch is given up

# A step that turns or is corrected by more than this may have jumped to another branch.
MIN_TANGENT_COSINE = 0.99  # a turn of 8 degrees
MAX_CORRECTION = 0.1  # as a share of the step
POSITION_ROUND_OFF = 1e-12

# A growth rate that leaves its trend may have crossed zero and come back within the step.
MAX_DEVIATION = 0.25  # as a share of the growth rate
MIN_STEP_FOR_TREND = 1e-4  # at a true zero or a kink, no step would be short enough

# A growth rate within round-off of zero has no sign. Each bound is a share of an eigenvalue.
ROUND_OFF_OF_LARGEST = 1e-12  # the largest eigenvalue sets the error in all of them
ROUND_OFF_OF_OWN = 1e-10  # a center's real part is as exact as the point, and no more

MIN_SAMPLES_IN_LOOP = 10  # with fewer, the walk is near its start only because it has just left
STILL_PARAMETER = 1e-10  # a tangent with less of the parameter than this has reached an asymptote

# A point is on a branch if it is this near a chord between two samples.
CHORD_SAG = 0.04  # as a share of the chord: about twice the sag of an arc that turns by 8 degrees
SEED_ERROR = 1e-6  # for chords so short that the seed's own error is the larger
TINY_LENGTH = 1e-300  # so that a chord of no length can be divided by


class Sample(NamedTuple):
    """One equilibrium on a branch, with the unit tangent there and `Equations.spectrum`."""

    position: np.ndarray
    present: np.ndarray
    tangent: np.ndarray
    eigenvalues: np.ndarray
    growth: np.ndarray

    @property
    def signs(self) -> np.ndarray:
        """The sign of each growth rate, or 0 where round-off could have decided it."""
        moduli = abs(self.eigenvalues)
        round_off = ROUND_OFF_OF_LARGEST * moduli.max() + ROUND_OFF_OF_OWN * moduli
        return np.where(abs(self.growth) > round_off, np.sign(self.growth), 0)

    @property
    def is_on_asymptote(self) -> bool:
        """Whether a population heads for zero or infinity while the parameter stands still."""
        return bool(abs(self.tangent[-1]) < STILL_PARAMETER)

    def turned_around(self) -> "Sample":
        return self._replace(tangent=-self.tangent)


@dataclass(frozen=True, eq=False)
class Branch:
    """One curve of equilibria, in order. A closed one ends with its first sample again."""

    samples: list[Sample]

    @property
    def present(self) -> np.ndarray:
        """The same species are present all along a branch."""
        return self.samples[0].present

    @property
    def is_closed(self) -> bool:
        return len(self.samples) > 1 and self.samples[-1] is self.samples[0]

    @cached_property
    def positions(self) -> np.ndarray:
        return np.array([sample.position for sample in self.samples])

    @cached_property
    def signs(self) -> np.ndarray:
        """A row for each sample, and a column for each eigenvalue."""
        return np.array([sample.signs for sample in self.samples])

    def passes_through(self, seed: Seed) -> bool:
        if (self.present != seed.present).any():
            return False
        starts = self.positions[:-1]
        chords = np.diff(self.positions, axis=0)
        lengths = np.linalg.norm(chords, axis=1) + TINY_LENGTH
        projections = ((seed.position - starts) * chords).sum(axis=1) / lengths
        nearest = starts + np.clip(projections / lengths, 0, 1)[:, None] * chords
        distances = np.linalg.norm(nearest - seed.position, axis=1)
        return bool((distances < CHORD_SAG * lengths + SEED_ERROR).any())


def follow(problem: Problem, seed: Seed) -> Branch | None:
    """The whole branch through a seed, in both directions. None if there is no branch there."""
    first = correct(problem, seed.position, seed.present, normal=_first_tangent(problem, seed))
    if first is None:
        return None
    onward = Branch(walk(problem, first))
    if onward.is_closed:
        return onward
    backward = walk(problem, first.turned_around())
    leading_up = [sample.turned_around() for sample in reversed(backward[1:])]
    return Branch(leading_up + onward.samples)


def walk(problem: Problem, first: Sample) -> list[Sample]:
    """Step in one direction, until the branch leaves the range, closes, levels off or is lost."""
    samples = [first]
    step = FIRST_STEP
    trend = np.zeros_like(first.growth)  # the slope of each growth rate over the last step

    while step > MIN_STEP and len(samples) < MAX_SAMPLES and not samples[-1].is_on_asymptote:
        here = samples[-1]
        guess, normal = predict(here, step)
        there = correct(problem, guess, here.present, normal)
        if there is None or not is_acceptable(here, there, step, trend):
            step *= SHRINK_FACTOR
            continue

        if len(samples) >= MIN_SAMPLES_IN_LOOP and _steps_over(first, here, normal, step):
            return [*samples, first]
        samples.append(there)
        if not is_in_range(guess):
            break
        trend = (there.growth - here.growth) / step
        step = min(GROWTH_FACTOR * step, MAX_STEP)
    return samples


def predict(here: Sample, step: float) -> tuple[np.ndarray, np.ndarray]:
    """A guess at the next point, and the normal of the plane in which to correct it."""
    guess = here.position + step * here.tangent
    if is_in_range(guess):
        return guess, here.tangent
    # The last step lands on the end of the range, and the corrector must keep the parameter there.
    guess[-1] = np.clip(guess[-1], 0, SPAN)
    normal = np.zeros_like(guess)
    normal[-1] = here.tangent[-1]
    return guess, normal


def correct(
    problem: Problem, guess: np.ndarray, present: np.ndarray, normal: np.ndarray
) -> Sample | None:
    """Newton's method in the plane through `guess` at right angles to `normal`, or else None."""
    position = guess
    try:
        for _ in range(MAX_NEWTON_ITERATIONS):
            residuals, matrix = problem.linearize(position, present)
            # The extra row is the arclength condition, normal . move = 0.
            bordered = np.vstack([matrix, normal])
            move = np.linalg.solve(bordered, np.append(residuals, 0))
            position = position - move
            if abs(move).max() < NEWTON_TOLERANCE or abs(residuals).max() < RESIDUAL_ROUND_OFF:
                return sample_at(problem, position, present, _tangent(bordered))
    except np.linalg.LinAlgError:
        pass  # the plane does not cut the branch at a single point
    return None


def is_acceptable(here: Sample, there: Sample, step: float, trend: np.ndarray) -> bool:
    """Whether a step stayed on its branch, and was too short to pass two bifurcations unseen."""
    return _is_smooth(here, there, step) and not _leaves_trend(here, there, step, trend)


def sample_at(
    problem: Problem, position: np.ndarray, present: np.ndarray, tangent: np.ndarray
) -> Sample:
    eigenvalues, growth = problem.equations.spectrum(problem.state_at(position, present))
    return Sample(position, present, tangent, eigenvalues, growth)


def _first_tangent(problem: Problem, seed: Seed) -> np.ndarray:
    """The direction in which the residuals do not change: the null vector of their derivatives."""
    _, matrix = problem.linearize(seed.position, seed.present)
    return np.linalg.svd(np.nan_to_num(matrix)).Vh[-1]


def _tangent(bordered: np.ndarray) -> np.ndarray:
    """Solve derivatives @ tangent = 0 with normal . tangent = 1, so that it still points onward."""
    right_side = np.zeros(len(bordered))
    right_side[-1] = 1
    tangent = np.linalg.solve(bordered, right_side)
    return tangent / np.linalg.norm(tangent)


def _is_smooth(here: Sample, there: Sample, step: float) -> bool:
    """Whether `there` lies nearly straight ahead, and heads nearly the same way."""
    moved = there.position - here.position
    sideways = np.linalg.norm(moved - (moved @ here.tangent) * here.tangent)
    is_ahead = sideways <= MAX_CORRECTION * step + POSITION_ROUND_OFF
    return bool(is_ahead and here.tangent @ there.tangent > MIN_TANGENT_COSINE)


def _leaves_trend(here: Sample, there: Sample, step: float, trend: np.ndarray) -> bool:
    """Whether a growth rate, other than one lost in round-off, is far from what was expected."""
    if step <= MIN_STEP_FOR_TREND:
        return False
    deviation = abs(there.growth - here.growth - trend * step)
    allowed = MAX_DEVIATION * np.maximum(abs(here.growth), abs(there.growth))
    return bool(((deviation > allowed) & (there.signs != 0)).any())


def _steps_over(target: Sample, here: Sample, normal: np.ndarray, step: float) -> bool:
    """Whether the step from `here` passes through `target`."""
    distance = (target.position - here.position) @ normal
    return bool(0 < distance <= step) and _is_smooth(here, target, distance)
