"""A reference solver for the lessons' claims, which shares no code with the package."""

import numpy as np
from scipy.integrate import odeint


def follow(growth, start, times):
    """A row for each species, given `growth(t, *populations)`, the growth rates per head."""
    logs = odeint(
        lambda u, t: growth(t, *np.exp(u)),
        np.log(start),
        times,
        rtol=1e-10,
        atol=1e-10,
        mxstep=99999,
    )
    return np.exp(logs.T)


def lotka_volterra(a, b, c, d):
    return lambda t, x, y: [a - b * y, d * x - c]


def peak_times(times, values):
    return times[1:-1][(values[1:-1] > values[:-2]) & (values[1:-1] > values[2:])]
