"""A slow, sure solver for `random_models`, which shares no code with the package.

It steps DOP853 in the populations themselves, never in logs, with short steps and a purely
relative tolerance. It restarts at each breakpoint, switch, arrival and extinction.

A population at zero stays there while its rate is not positive. With `extinct_below`, one is
set to zero when it falls through that level, or is below it and could not grow from zero.
"""

from dataclasses import dataclass, field
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
from scipy.integrate import DOP853

MAX_STEPS = 5000
SMALLEST, LARGEST = 1e-170, 1e140
INSTANT = 1e-10  # a population this close in time to zero has reached it
ARRIVED = 1e-6  # of its scale. Growth from exactly zero has no relative accuracy until then
AGREEMENT = 1e-7


@dataclass
class Reference:
    """What a case truly does.

    `verdict` is "solved", "slides", "blows up" or "unjudged", and `time` is when that ended
    the run. All else holds up to that time. `values` and `floors` have an array for each
    species, with an entry for each of `t`: differences below the floor mean nothing.
    `extinctions` lists every time at which each species dropped to zero.
    """

    verdict: str = "solved"
    time: float = 0.0
    reason: str = ""
    t: list = field(default_factory=list)
    values: dict = field(default_factory=dict)
    floors: dict = field(default_factory=dict)
    extinctions: dict = field(default_factory=dict)


class Ended(Exception):
    """The run cannot go on. Holds the verdict and the reason."""


class Run:
    """One solution of a case, at one tolerance."""

    def __init__(self, case, tolerance, max_step):
        self.case, self.tolerance, self.max_step = case, tolerance, max_step
        self.switches = sorted({switch for term in case.terms for switch in term.switches})
        self.bumps = [bump for term in case.terms for bump in term.bumps]
        self.scales = np.array(case.scales, dtype=float)
        self.t, self.x = 0.0, np.array([case.start[name] for name in case.species], dtype=float)
        self.held = self.x == 0
        self.arriving = self.x == 0
        self.piece = SimpleNamespace(time=0.0, above=self.sides(self.x))
        self.level = case.extinct_below or 0.0
        self.plentiful = self.x > self.level
        self.steps = 0
        self.pending, self.rows, self.floors = list(case.times), [], []
        self.extinctions = {name: [] for name in case.species}

    def rates(self, t, x, piece=None):
        populations = [max(value, 0.0) for value in x.tolist()]
        rates = [0.0] * len(populations)
        try:
            for term in self.case.terms:
                rates[term.species] += term.rate(t, populations, piece or self.piece)
        except (OverflowError, ValueError):  # a wild trial step, which the solver will shorten
            return np.full(len(rates), np.nan)
        return np.array(rates)

    def slopes(self, t, x):
        rates = self.rates(t, x)
        rates[self.held] = 0.0
        return rates

    def sides(self, x):
        return {(i, level): bool(x[i] > level) for i, level in self.switches}

    def rate_at_zero(self, t, x, i):
        emptied = np.where(np.arange(len(x)) == i, 0.0, x)
        above = {(j, level): side and j != i for (j, level), side in self.piece.above.items()}
        return self.rates(t, emptied, SimpleNamespace(time=self.piece.time, above=above))[i]

    def dying(self, t, x, rates):
        dying = (x < 0) | ((rates < 0) & (x <= -INSTANT * rates))
        for i in np.flatnonzero(~self.held & (x < self.level)):
            dying[i] |= self.plentiful[i] or self.rate_at_zero(t, x, i) <= 0
        return dying & ~self.held

    def changed(self, t, x):
        """Whether the rules of the present stretch no longer hold at this point."""
        rates = self.rates(t, x)
        waking = self.held & (rates > 0)
        recovered = ~self.plentiful & (x > self.level) & (self.level > 0)
        crossed = self.sides(x) != self.piece.above
        return crossed or (waking | recovered | self.dying(t, x, rates)).any()

    def settle(self):
        """Take up the rules that hold from here on."""
        before, self.piece.above = self.piece.above, self.sides(self.x)
        rates = self.rates(self.t, self.x)
        for (i, level), above in self.piece.above.items():
            if above != before[i, level] and (rates[i] < 0 if above else rates[i] > 0):
                raise Ended("slides", f"along {self.case.species[i]} = {level}")
        while (dying := self.dying(self.t, self.x, rates)).any():
            for i in np.flatnonzero(dying):
                if not self.arriving[i]:
                    self.extinctions[self.case.species[i]].append(self.t)
            self.x[dying] = 0.0
            self.held |= dying
            self.arriving |= dying
            self.piece.above = self.sides(self.x)
            rates = self.rates(self.t, self.x)
        self.held &= rates <= 0
        self.plentiful = self.x > self.level

    def step_limit(self, slopes):
        """Short enough that no population can pass a narrow bump unseen."""
        limit = self.max_step
        for i, center, width in self.bumps:
            room = max(abs(self.x[i] - center) - 6 * width, width)
            limit = min(limit, room / (2 * abs(slopes[i]) + 1e-100))
        return limit

    def first_change(self, solver, slopes_before):
        """The first time in the last step at which the rules changed, or None."""
        turned = (np.sign(slopes_before) * np.sign(solver.f) < 0).any()
        looks = 12 if turned else 2 if self.held.any() else 1  # a turn may graze a level
        if looks == 1 and not self.changed(solver.t, solver.y):
            return None
        path = solver.dense_output()
        for early, late in pairwise(np.linspace(solver.t_old, solver.t, looks + 1).tolist()):
            if self.changed(late, path(late)):
                while early < (middle := (early + late) / 2) < late:
                    if self.changed(middle, path(middle)):
                        late = middle
                    else:
                        early = middle
                return late
        return None

    def check_limits(self, slopes):
        self.steps += 1
        if ((self.x > 1e6 * self.scales) & (slopes > 1e8 * self.x)).any():
            raise Ended("blows up", "")
        if (self.x > LARGEST).any() or (~self.arriving & (self.x > 0) & (self.x < SMALLEST)).any():
            raise Ended("unjudged", "past the range of the reference")
        if self.steps > MAX_STEPS:
            raise Ended("unjudged", "too many steps")

    def advance(self, end):
        """Go to `end`, or to the first change of rules before it."""
        first_step = min(end - self.t, self.max_step / 100)
        solver = DOP853(
            self.slopes, self.t, self.x, end, rtol=self.tolerance, first_step=first_step
        )
        change = None
        while change is None and solver.status == "running":
            slopes = solver.f
            self.check_limits(slopes)
            solver.max_step = self.step_limit(slopes)
            floors = np.where(self.arriving, ARRIVED * self.scales / 100, SMALLEST)
            solver.atol = self.tolerance * floors
            if message := solver.step():
                raise Ended("unjudged", message)
            change = self.first_change(solver, slopes)
            self.t = solver.t if change is None else change
            self.x = solver.y.copy() if change is None else solver.dense_output()(change)
            while self.pending and self.pending[0] <= self.t:
                self.rows.append(solver.dense_output()(self.pending.pop(0)))
                self.floors.append(floors * ~self.held)
            self.arriving &= self.x < ARRIVED * self.scales

    def solve(self):
        until, species = self.case.until, self.case.species
        breakpoints = {t for term in self.case.terms for t in term.breakpoints if 0 < t < until}
        verdict, reason = "solved", ""
        try:
            for begin, end in pairwise([0.0, *sorted(breakpoints), until]):
                self.piece.time = (begin + end) / 2
                while self.t < end:
                    self.settle()
                    self.advance(end)
        except Ended as ending:
            verdict, reason = ending.args
        values, floors = (
            dict(zip(species, np.reshape(rows, (-1, len(species))).T, strict=True))
            for rows in (self.rows, self.floors)
        )
        times = self.case.times[: len(self.rows)]
        return Reference(verdict, self.t, reason, times, values, floors, self.extinctions)


def before(reference, time):
    """The part of a reference up to `time`, with the rest left unjudged."""
    count = sum(t <= time for t in reference.t)
    return Reference(
        "unjudged",
        time,
        reference.reason if reference.verdict == "unjudged" else "two tolerances disagree",
        reference.t[:count],
        {name: row[:count] for name, row in reference.values.items()},
        {name: row[:count] for name, row in reference.floors.items()},
        {name: [t for t in ts if t <= time] for name, ts in reference.extinctions.items()},
    )


def same_extinctions(one, other, until):
    for name in one.extinctions:
        ours, theirs = ([t for t in r.extinctions[name] if t <= until] for r in (one, other))
        if len(ours) != len(theirs) or not np.allclose(ours, theirs, rtol=0, atol=1e-6):
            return False
    return True


def solve(case):
    """The `Reference` for a case, as far as two tolerances agree on it."""
    with np.errstate(all="ignore"):
        tight = Run(case, 1e-12, case.until / 150).solve()
        loose = Run(case, 1e-10, case.until / 70).solve()
    agreed = 0.0
    for k, t in enumerate(tight.t):
        close = k < len(loose.t) and all(
            abs(row[k] - loose.values[name][k]) <= AGREEMENT * abs(row[k]) + tight.floors[name][k]
            for name, row in tight.values.items()
        )
        if not (close and same_extinctions(tight, loose, t)):
            return before(tight, agreed)
        agreed = t
    same_end = tight.verdict == loose.verdict != "unjudged" and abs(tight.time - loose.time) < 1e-6
    if same_end and same_extinctions(tight, loose, tight.time):
        return tight
    return before(tight, agreed)
