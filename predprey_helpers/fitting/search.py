"""The search for the best fit. The sum of squares has many valleys, so one descent is not enough.

1. Descend from a guess on the first few rows of the counts, then on more, and at last on all. A
   short run cannot slip by a whole cycle, so each window leaves a good guess for the next.
2. Repeat from other guesses, until several searches agree on the best.
3. Look again with all the rows at once, since the first few can mislead.
4. Polish the winner with more accurate runs.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..errors import SimulationError
from .coordinates import Coordinates
from .descent import CRUDE, EXACT, NORMAL, POLISH, descend
from .guesses import careful_guess, given_guess, quick_guess
from .problem import Problem
from .regression import Regression
from .trials import FAILED, Trials

SEED = 0  # fixed, so that the same call gives the same fit

FEWEST_SEARCHES = 5  # fewer might all agree on a wrong valley
FEWEST_WITH_UNOBSERVED = 10  # an invented series makes each guess less sure
MOST_SEARCHES = 20
AGREEING_SEARCHES = 3
SAME_VALLEY = 1e-4  # sums of squares that differ by less than this fraction count as equal

# A fit that reverses a parameter's sign has its sum of squares multiplied, when fits are compared.
REVERSED_SIGN_HANDICAP = 1.001  # only enough to settle a tie
REVERSED_SIGN_HANDICAP_UNOBSERVED = 2  # an unseen prey can easily pass for a predator

# Later guesses are scattered by random factors. These are the standard deviations of their logs.
SPEED_SCATTER = 0.3  # one factor for all a flow's linear rates, which changes its period
VALUE_SCATTER = 0.1  # and one for each value
CAREFUL_GUESS_EVERY = 3  # the others are quick ones, which vary more

JUMPS = 16  # fresh starts around the best fit, where it may be in the wrong valley
JUMP_SCATTER = 0.4  # wide enough to leave that valley

COUNTS_PER_UNKNOWN = 2  # the shortest useful window has this many
FEWEST_ROWS = 3  # two rows show no curvature
WINDOW_GROWTH = 1.6  # slow enough that the fit so far keeps in step with the added rows
NEARLY_ALL_ROWS = 0.8  # a window with this share of the rows is skipped, for all of them

# The penalty on a window is the noise in the counts, as a fraction of a count.
LEAST_NOISE = 1e-3  # even exact counts leave some values undetermined in a short window
MOST_NOISE = 0.2  # more is probably the curve's own bending, between sparse counts
DEFAULT_NOISE = 0.1  # where no species has three counts
POLISH_PENALTY = EXACT / 10  # too small to move the digits shown


class _Candidate(NamedTuple):
    """Where a search ended. Its residuals are in units of `Trials.unit`."""

    sum_of_squares: float
    values: np.ndarray


class _Ranking:
    """The candidates so far, and the best of them. Of two that are equal, the earlier is best."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.exact_score = EXACT**2 * problem.sample_size
        self.candidates: list[_Candidate] = []
        self.best: _Candidate  # once there is a candidate

    def add(self, candidate: _Candidate) -> None:
        if not self.candidates or self.is_improvement(candidate):
            self.best = candidate
        self.candidates.append(candidate)

    def is_improvement(self, candidate: _Candidate) -> bool:
        return self._score(candidate) < (1 - SAME_VALLEY) * self._score(self.best)

    def has_exact_fit(self) -> bool:
        return self._score(self.best) <= self.exact_score

    def has_agreement(self) -> bool:
        limit = (1 + SAME_VALLEY) * self._score(self.best)
        agreeing = [candidate for candidate in self.candidates if self._score(candidate) < limit]
        return len(agreeing) >= AGREEING_SEARCHES

    def _score(self, candidate: _Candidate) -> float:
        """Lower is better. All exact fits are equally good, unless they reverse a sign."""
        score = max(candidate.sum_of_squares, self.exact_score)
        if not self.problem.reversed_signs(candidate.values).any():
            return score
        if self.problem.unobserved.any():
            return score * REVERSED_SIGN_HANDICAP_UNOBSERVED
        return score * REVERSED_SIGN_HANDICAP


def search(trials: Trials, report: Callable[[float], None]) -> tuple[Coordinates, list[float]]:
    """Coordinates centered on the best values, and the sum of squares at each search's end."""
    regression = Regression(trials)
    with np.errstate(all="ignore"):  # many trials are absurd, and overflow
        ranking = _search_until_agreement(regression, report)
        if not ranking.has_exact_fit():
            _look_again(regression, ranking, report)
        polished = descend(regression, ranking.best.values, POLISH, POLISH_PENALTY)
        best = Coordinates(regression, polished)
    return best, [candidate.sum_of_squares * trials.unit**2 for candidate in ranking.candidates]


def _search_until_agreement(regression: Regression, report: Callable[[float], None]) -> _Ranking:
    problem = regression.problem
    ranking = _Ranking(problem)
    fewest = FEWEST_WITH_UNOBSERVED if problem.unobserved.any() else FEWEST_SEARCHES
    noise = _noise(regression.trials)

    for done, (values, first_rows) in enumerate(_starting_points(regression)):
        for rows in _growing_windows(first_rows, len(problem.t)):
            values = descend(regression, values, CRUDE, noise, rows)
            report(_progress(done + rows / len(problem.t)))
        values = descend(regression, values, NORMAL, EXACT)
        report(_progress(done + 1))

        residuals = regression.trials.misses(values)
        if np.any(residuals == FAILED):
            continue
        ranking.add(_Candidate(float(residuals @ residuals), values))
        if ranking.has_exact_fit() or (done + 1 >= fewest and ranking.has_agreement()):
            break

    if not ranking.candidates:
        raise SimulationError(
            "No trial run reached the last count: each one blew up, had no value or, under "
            "log residuals, fell to zero. Check with pp.simulate that the model runs that "
            'long, give it parameters that do, or try residuals="raw".'
        )
    return ranking


def _progress(searches_done: float) -> float:
    """The fraction of the work done, with all that follows the searches counted as one more."""
    return searches_done / (MOST_SEARCHES + 1)


def _starting_points(regression: Regression) -> Iterator[tuple[np.ndarray, int]]:
    """Where each search sets out from, and how many rows it looks at first."""
    problem = regression.problem
    rng = np.random.default_rng(SEED)
    shortest = _shortest_window(problem)
    yield problem.within_bounds(careful_guess(regression, rng)), max(shortest, FEWEST_ROWS)
    yield given_guess(regression), max(shortest, FEWEST_ROWS)

    for number in range(2, MOST_SEARCHES):
        guess = careful_guess if number % CAREFUL_GUESS_EVERY == 0 else quick_guess
        values = _scattered(regression, guess(regression, rng), rng)
        # Anywhere from the shortest window to all the rows. Squaring favors the short ones.
        reach = rng.random() ** 2
        rows = int(shortest * (len(problem.t) / shortest) ** reach)
        yield values, max(rows, FEWEST_ROWS)


def _shortest_window(problem: Problem) -> int:
    """The fewest rows that hold enough counts for the unknowns."""
    counts_so_far = problem.seen.sum(axis=0).cumsum()
    needed = COUNTS_PER_UNKNOWN * np.count_nonzero(problem.free)
    return int(np.searchsorted(counts_so_far, needed)) + 1


def _scattered(regression: Regression, values: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    problem = regression.problem
    log_speed = rng.normal(0, SPEED_SCATTER)
    log_factors = np.where(problem.free, rng.normal(0, VALUE_SCATTER, len(values)), 0)
    if not regression.trials.is_map:
        log_factors[regression.trials.linear] += log_speed
    return problem.within_bounds(values * np.exp(log_factors))


def _growing_windows(rows: int, total: int) -> Iterator[int]:
    """Ever more rows, stopping short of the `total`."""
    while rows < NEARLY_ALL_ROWS * total:
        yield rows
        rows = int(WINDOW_GROWTH * rows) + 1


def _noise(trials: Trials) -> float:
    """Roughly how far a count lies from a smooth curve, judged by its two neighbors."""
    problem = trials.problem
    data = np.log(problem.data) if problem.log else problem.data / trials.unit
    second_differences = np.concatenate([np.diff(row[~np.isnan(row)], 2) for row in data])
    if second_differences.size == 0:
        return DEFAULT_NOISE
    # Half a second difference is the gap between a count and the mean of its neighbors.
    typical_gap = np.median(np.abs(second_differences)) / 2
    return float(np.clip(typical_gap, LEAST_NOISE, MOST_NOISE))


def _look_again(regression: Regression, ranking: _Ranking, report: Callable[[float], None]) -> None:
    """Descend on all the rows at once, from more points. Only an improvement is recorded."""
    for guess in _second_guesses(regression, ranking.best):
        values = descend(regression, guess, NORMAL, EXACT)
        residuals = regression.trials.misses(values)
        candidate = _Candidate(float(np.sum(residuals**2)), values)
        if ranking.is_improvement(candidate):
            ranking.add(candidate)
        report(1)


def _second_guesses(regression: Regression, best: _Candidate) -> Iterator[np.ndarray]:
    """The caller's own values, and jumps from the best fit if it is in doubt.

    Searches that share a regression may agree on the wrong kind of behavior, such as settling
    down in place of alternating. That is a risk for any map, and for a flow that fits poorly.
    """
    problem = regression.problem
    trials = regression.trials
    given_params = problem.given[~problem.is_start]
    if not np.isnan(given_params).any():
        yield given_guess(regression)

    if trials.is_map or problem.is_poor(best.sum_of_squares * trials.unit**2):
        rng = np.random.default_rng(SEED)
        for _ in range(JUMPS):
            log_factors = np.where(problem.free, rng.normal(0, JUMP_SCATTER, len(best.values)), 0)
            yield problem.within_bounds(best.values * np.exp(log_factors))
