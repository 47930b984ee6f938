"""A reference for `varied_models`, in plain NumPy and SciPy. It shares no code with the package.

It is told each case's units, and works in them, so that every population is near 1.
"""

from itertools import product

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

COMPLEX_STEP = 1e-200  # f(x + ih) has the imaginary part h f'(x), with no round-off to speak of
NEWTON_STEPS = 25
STARTS = 60  # of Newton's method, for each set of species that are present
GRID = np.geomspace(1e-9, 1e3, 1500)  # on which one species' changes of sign are looked for


class Reference:
    """One case, with any parameters changed. A `state` is in the case's units."""

    def __init__(self, case, **changed):
        self.case = case
        self.is_map = case.family.is_map
        self.units = np.array(case.units, dtype=float)
        self.start = self.state(case.start)
        source = f"lambda {', '.join(case.equations)}: [{', '.join(case.equations.values())}]"
        self._formulas = eval(source, {"exp": np.exp} | case.params | changed)

    def state(self, point):
        return np.array(list(point.values()), dtype=float) / self.units

    @np.errstate(all="ignore")
    def right_sides(self, state):
        """A flow's rates, or a map's next state. Further axes of `state` are further states."""
        populations = (np.transpose(state) * self.units).T
        return (np.transpose(self._formulas(*populations)) / self.units).T

    def change(self, state):
        """Zero at an equilibrium, and about 1 elsewhere."""
        if self.is_map:
            return self.right_sides(state) - state
        return self.right_sides(state) / self.case.pace

    def jacobian(self, state):
        nudged = state[:, None] + 1j * COMPLEX_STEP * np.eye(len(state))
        return self.right_sides(nudged).imag / COMPLEX_STEP

    def growth_rates(self, state):
        """For each eigenvalue, a number that is positive if it is unstable. Largest first."""
        eigenvalues = np.linalg.eigvals(self.jacobian(state))
        rates = abs(eigenvalues) - 1 if self.is_map else eigenvalues.real / self.case.pace
        return np.sort(rates)[::-1]

    def run(self, times, start=None):
        """The state at each time, in columns."""
        start = self.start if start is None else start
        if self.is_map:
            states = [start]
            for _ in range(int(times[-1])):
                states.append(self.right_sides(states[-1]))
            return np.transpose(states)[:, np.asarray(times, dtype=int)]

        def per_head(t, logs):
            state = np.exp(np.maximum(logs, -600))  # a rarer species affects no other
            return self.right_sides(state) / state

        span = (0, times[-1])
        solved = solve_ivp(per_head, span, np.log(start), "LSODA", times, rtol=1e-11, atol=1e-11)
        return np.exp(solved.y)

    @np.errstate(all="ignore")
    def equilibria(self):
        """The feasible ones. With two species or more, some may be missed."""
        found = []
        for present in map(np.array, product([False, True], repeat=len(self.units))):
            for state in self._candidates(present):
                is_new = not any(np.allclose(state, other, 1e-5, 0) for other in found)
                if is_new and (abs(self.change(state)) <= 1e-9 * state).all():
                    found.append(state)
        return found

    def _candidates(self, present):
        def filled(values):
            state = np.zeros((len(present), *np.shape(values)[1:]), np.asarray(values).dtype)
            state[present] = values
            return state

        def per_head(values):
            return self.change(filled(values))[present] / values

        if not present.any():
            yield np.zeros(len(present))
        elif present.sum() == 1:
            signs = np.sign(per_head(GRID[None])[0])
            for i in np.flatnonzero(signs[:-1] * signs[1:] < 0):
                ends = GRID[i : i + 2]
                yield filled([brentq(lambda x: per_head(np.array([x]))[0], *ends, xtol=1e-300)])
        else:
            yield from filled(np.exp(newton(lambda logs: per_head(np.exp(logs)), present.sum()))).T


def newton(function, size):
    """Where Newton's method ends, from many starts at once. Each is a column."""
    ends = np.random.default_rng(0).uniform(-5, 3, (size, STARTS))
    for _ in range(NEWTON_STEPS):
        nudged = [function(ends + 1j * COMPLEX_STEP * unit[:, None]) for unit in np.eye(size)]
        slopes = np.nan_to_num(np.transpose(nudged).imag / COMPLEX_STEP)
        residuals = np.nan_to_num(function(ends).T[..., None])
        moves = (np.linalg.pinv(slopes) @ residuals)[..., 0].T
        ends -= moves / np.maximum(abs(moves).max(axis=0), 1)
    return ends[:, (abs(moves) < 1e-9).all(axis=0) & (abs(ends) < 20).all(axis=0)]
