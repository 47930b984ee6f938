"""The one integrator for flows: SciPy's LSODA, restarted wherever the equations switch.

An ODE solver assumes that the equations are smooth, and knows nothing of populations. Ours have
`if`, `max` and `mod` in them, and their species die out, arrive, and sink to 1e-250. So a run is
cut into *segments*, within each of which the solver's assumption is true. Each goes like this:

1. Decide which species are present, absent or just arriving (presence.py).
2. Hold every switch in its present position. What is left is a set of smooth formulas, called a
   *regime* (../switches.py, regime.py).
3. Give the solver the logarithm of each population, which keeps it positive and its error
   relative (coordinates.py). A `Segment` is the result of these three steps (segment.py).
4. Let the solver take a step (solver.py).
5. Look in that step for an *event*, a moment at which the regime stops being the right one. If
   there is one, cut the step short there (crossings.py).
6. Go back to 4, until there is a reason to restart. `Restart` lists them all.
7. See whether a population has reached zero or infinity, and go back to 1.

main_loop.py takes these steps, so read it first. task.py says what it is asked to do, evaluation.py
works formulas out in floats or longer numbers, and quiet.py silences SciPy's warnings.

Every step and restart is charged to a *step budget*, which ends a hopeless run early and says why
(budget.py). Where no event can happen, one call of `odeint` does the work of 4 to 6, much faster.

Some words recur. The *populations* are the model's variables. The *state* is what the solver
holds in their place. The *clock* is the time since the segment began. A species is *closed* if it
would gain nothing with no members, and *open* if newcomers could arrive. The *monitor* is an extra
variable whose value is never used: following it keeps the solver from striding over a narrow
feature, such as a brief pulse (../switches.py).

The integrator works to the tolerance that it is given. Whether that was enough is a question for
../accurate.py, which solves twice and compares.
"""
