"""A reference for chance models, which shares no code with the package."""

import numpy as np


def final_counts(rates, changes, start, until, runs=3000, stop_above=np.inf):
    """A row for each species. Every event draws its own wait, and the earliest one happens."""
    random, changes = np.random.default_rng(0), np.array(changes)
    counts, clock = np.tile(start, (runs, 1)), np.zeros(runs)
    going = np.arange(runs)
    while going.size:
        now = np.array(rates(*counts[going].T))
        with np.errstate(divide="ignore"):
            waits = random.exponential(size=now.shape) / now
        clock[going] += waits.min(axis=0)
        in_time = (clock[going] <= until) & (counts[going].max(axis=1) <= stop_above)
        going = going[in_time]
        counts[going] += changes[waits.argmin(axis=0)[in_time]]
    return counts.T
