"""`fit`: the parameters and the start that bring a model closest to some counts.

A residual is the gap between a count and the model's prediction of it, and the best fit has the
least sum of squared residuals. Going downhill on that sum is easy. The hard part is where to set
out from: a run whose cycles are out of step with the counts lies in a false valley. So the search
starts from good guesses, and from several of them. The files, in the order of the work:

    arguments.py    checks the call, and poses it as a `Problem` (problem.py)
    trials.py       runs the model for one set of values
    regression.py   estimates parameters from the counts' growth rates, with no run at all
    guesses.py      makes first guesses with that regression
    descent.py      goes downhill from one guess, in the coordinates of coordinates.py
    search.py       descends from many guesses, and keeps the best
    summary.py      makes the `Fit` (result.py), with its standard errors (uncertainty.py)
                    and its warnings (cautions.py)
"""

from collections.abc import Iterable, Mapping

from ..data.counts import Counts
from ..model.systems import System
from ..slow_work import progress
from .arguments import pose_problem
from .result import Fit
from .search import search
from .summary import summarize
from .trials import Trials


def fit(
    model: System,
    counts: Counts,
    observe: Mapping[str, str] | None = None,
    *,
    residuals: str = "log",
    fit_start: bool = True,
    fixed: Iterable[str] | Mapping[str, float] = (),
    start: Mapping[str, float] | None = None,
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
) -> Fit:
    """Fit a flow or a map to counts by least squares, with t = 0 at the first row.

    model: its own parameters are only one guess among several, and may be None.
    counts: from `read_counts`, `datasets` or `Counts`. Gaps and uneven times are allowed.
    observe: which column counts which species, as in {"x": "hare"}. Matching names need none.
    residuals: "log" to compare ratios, or "raw" to compare differences.
    fit_start: whether the starting populations are fitted too, or held at the first row.
    fixed: names of what is not to be fitted, or a dictionary of their values.
    start: populations to use in place of the first row. A guess, unless they are held.
    bounds: (lowest, highest) by name, with None for no limit, as in {"K": (0, None)}.
        Here and in `fixed`, a species stands for its start.

    By hand: `by_hand.fit`. This adds its own first guesses and a search from several of them,
    gaps and unobserved species, standard errors, and a warning when a fit should not be trusted.

    >>> counts = pp.Counts([0, 1, 2, 3], {"N": [10, 21, 39, 82]})
    >>> result = pp.fit(pp.Flow({"N": "r*N"}, {"r": None}), counts, bounds={"r": (0, None)})
    >>> round(result.params["r"], 2), round(result.start["N"], 1)
    (0.69, 10.1)
    """
    problem = pose_problem(model, counts, observe, residuals, fit_start, fixed, start, bounds)
    trials = Trials(problem)
    with progress("Fitting") as report:
        best, sums_of_squares = search(trials, report)
        return summarize(trials, best, sums_of_squares)
