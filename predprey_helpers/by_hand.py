"""The course's methods in plain NumPy, SciPy and SymPy. Read this file first.

It imports nothing else of the course, so you can copy it into any project of your own.

A *state* is an array with one number for each species. A model is one of three kinds of ordinary
function, or a list of SymPy formulas with one for each species:

    update(state)       a map: the state one step later
    f(t, state)         a flow: how fast each population is changing at time t
    growth(t, state)    a flow, per capita: each entry of f divided by its own population

Results over time have a row for each time and a column for each species, as SciPy's `odeint` has.

This file leaves out all that makes the library long. It reads no equations from text. It does not
check what you give it, or check its answers against a second method. It does not notice a sudden
switch in the equations, a population that reaches zero, or algebra that would take hours.
"""

from collections.abc import Callable, Iterable, Sequence

import matplotlib.pyplot as plt
import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares

OfState = Callable[[np.ndarray], ArrayLike]  # any function of the state alone
Slopes = Callable[[float, np.ndarray], np.ndarray]
Stepper = Callable[[Slopes, float, np.ndarray, float], np.ndarray]
Point = dict[sp.Symbol, sp.Expr]

# The error allowed in each step of `solve`. SciPy's default of 1e-3 soon drifts off a cycle.
TOLERANCE = 1e-10
# The step of a finite difference. A larger one feels the curvature, and a smaller one round-off.
DIFFERENCE_STEP = 1e-6
# An eigenvalue this near the boundary of stability counts as on it, to allow for round-off.
BOUNDARY_WIDTH = 1e-9


# Maps: discrete time (lesson 1)


def iterate(update: OfState, start: ArrayLike, steps: int) -> np.ndarray:
    """Apply the map `update` to `start`, `steps` times over. Row n is the state after n steps.

    >>> iterate(lambda state: 2 * state, [3], steps=2)
    array([[ 3.],
           [ 6.],
           [12.]])
    """
    states = [np.array(start, dtype=float)]
    for _ in range(steps):
        following = update(states[-1].copy())  # a copy, in case the map changes what it is given
        states.append(np.array(following, dtype=float))
    return np.array(states)


# Flows: continuous time (lessons 6 and 8)


def euler(f: Slopes, t: float, state: np.ndarray, h: float) -> np.ndarray:
    """Euler's method: follow the slope `f(t, state)` at the start, for a time `h`.

    >>> euler(lambda t, x: -x, 0, np.array([1.0]), 0.5)
    array([0.5])
    """
    return state + h * f(t, state)


def heun(f: Slopes, t: float, state: np.ndarray, h: float) -> np.ndarray:
    """Heun's method: step by `h` on the mean of `f(t, state)` and the slope where Euler ends.

    >>> heun(lambda t, x: -x, 0, np.array([1.0]), 0.5)
    array([0.625])
    """
    k1 = f(t, state)
    k2 = f(t + h, state + h * k1)
    return state + h * (k1 + k2) / 2


def rk4(f: Slopes, t: float, state: np.ndarray, h: float) -> np.ndarray:
    """Runge-Kutta: step by `h` on the mean of four slopes `f(t, state)`, the middle two doubled.

    >>> rk4(lambda t, x: -x, 0, np.array([1.0]), 0.5)
    array([0.60677083])
    """
    k1 = f(t, state)
    k2 = f(t + h / 2, state + h / 2 * k1)
    k3 = f(t + h / 2, state + h / 2 * k2)
    k4 = f(t + h, state + h * k3)
    return state + h * (k1 + 2 * k2 + 2 * k3 + k4) / 6


def take_steps(method: Stepper, f: Slopes, start: ArrayLike, h: float, steps: int) -> np.ndarray:
    """Follow the flow `f` from `start`, by `steps` steps of length `h`. Row n is at time n h.

    `method` is `euler`, `heun` or `rk4`. Here `f` must return an array, not a list.

    >>> take_steps(euler, lambda t, x: -x, [8], h=0.5, steps=2)
    array([[8.],
           [4.],
           [2.]])
    """
    states = [np.array(start, dtype=float)]
    for n in range(steps):
        states.append(method(f, n * h, states[-1], h))
    return np.array(states)


def solve(growth: Slopes, start: ArrayLike, times: ArrayLike) -> np.ndarray:
    """The populations at each of `times`, accurately. They are `start` at the first of them.

    The per capita rate `growth` is x'/x, which is the slope of ln x. So we solve for ln x. Then no
    population can go negative, and one of 1e-100 is as accurate as one of 100. The price is that
    every population must start above zero.

    >>> solve(lambda t, x: [-1], [1], times=[0, 1]).round(6)
    array([[1.      ],
           [0.367879]])
    """

    def slopes_of_logs(t: float, logs: np.ndarray) -> np.ndarray:
        return growth(t, np.exp(logs))

    times = np.array(times, dtype=float)
    solution = solve_ivp(
        slopes_of_logs,
        (times[0], times[-1]),
        np.log(start),
        t_eval=times,
        method="DOP853",  # a Runge-Kutta method of order 8, which chooses its own steps
        rtol=TOLERANCE,
        atol=TOLERANCE,
    )
    if not solution.success:  # SciPy would otherwise return a shorter table, and say nothing
        raise RuntimeError(solution.message)
    return np.exp(solution.y.T)


def period(times: np.ndarray, population: np.ndarray) -> float:
    """The mean time from one cycle of `population` to the next. It needs three cycles or so.

    A cycle begins where the population rises through its mean. That happens between two of the
    `times`, and a straight line between the two says where.

    >>> times = np.linspace(0, 20, 2001)
    >>> round(period(times, 5 + np.cos(times)), 4)
    6.2832
    """
    excess = population - np.mean(population)
    crossings = []
    for i in range(len(times) - 1):
        if excess[i] < 0 <= excess[i + 1]:
            crossings.append(np.interp(0, excess[i : i + 2], times[i : i + 2]))
    return float(np.mean(np.diff(crossings)))


# Equilibria (lessons 2 and 6)


def equilibria(rates: Sequence[sp.Expr], species: Sequence[sp.Symbol]) -> list[Point]:
    """Where a flow stands still: the values of the `species` that make all its `rates` zero.

    SymPy also finds negative and complex solutions, which are no populations. Do not declare the
    species as positive symbols, or it will leave out the equilibria at which one is absent.

    >>> x, K = sp.symbols("x K")
    >>> equilibria([x * (1 - x / K)], [x])
    [{x: 0}, {x: K}]
    """
    return sp.solve(rates, species, dict=True)


def fixed_points(updates: Sequence[sp.Expr], species: Sequence[sp.Symbol]) -> list[Point]:
    """Where a map stands still: each of the `species` equals its next value, in `updates`.

    >>> x = sp.Symbol("x")
    >>> fixed_points([2 * x * (1 - x)], [x])
    [{x: 0}, {x: 1/2}]
    """
    changes = [update - present for update, present in zip(updates, species, strict=True)]
    return equilibria(changes, species)


# Stability (lessons 3 to 6)


def jacobian(formulas: Sequence[sp.Expr], species: Sequence[sp.Symbol]) -> sp.Matrix:
    """The Jacobian in symbols. Row i holds the derivatives of `formulas[i]` by the `species`.

    >>> x, y = sp.symbols("x y")
    >>> jacobian([x - x * y, x * y - y], [x, y]).tolist()
    [[1 - y, -x], [y, x - 1]]
    """
    rows = []
    for formula in formulas:
        rows.append([sp.diff(formula, symbol) for symbol in species])
    return sp.Matrix(rows)


def numerical_jacobian(function: OfState, point: ArrayLike) -> np.ndarray:
    """The Jacobian of `function(state)` at `point`, by central differences.

    Column j says how the function responds when species j alone is perturbed.

    >>> numerical_jacobian(lambda state: [state[0] * state[1], state[1]], [2, 3]).round(6)
    array([[3., 2.],
           [0., 1.]])
    """
    point = np.array(point, dtype=float)
    columns = []
    for j in range(len(point)):
        perturbation = np.zeros(len(point))
        perturbation[j] = DIFFERENCE_STEP * max(abs(point[j]), 1)
        above = np.array(function(point + perturbation))
        below = np.array(function(point - perturbation))
        columns.append((above - below) / (2 * perturbation[j]))
    return np.column_stack(columns)


def eigenvalues(matrix: ArrayLike) -> np.ndarray:
    """The eigenvalues of a `matrix` of numbers, which may be NumPy's or SymPy's.

    >>> eigenvalues(sp.Matrix([[0, -2], [2, 0]])).imag.round(6)
    array([ 2., -2.])
    """
    return np.linalg.eigvals(np.array(matrix, dtype=float))


def classify(values: ArrayLike, discrete: bool = False) -> str:
    """The kind of an equilibrium, from the eigenvalues `values` of its Jacobian.

    In a flow, a perturbation grows if its eigenvalue has a positive real part. In a map, for which
    you set `discrete`, it grows if its eigenvalue has a modulus above 1.

    >>> classify([-2, -0.5]), classify([-2, -0.5], discrete=True)
    ('sink', 'saddle')
    """
    values = np.array(values, dtype=complex)
    excess = np.abs(values) - 1 if discrete else values.real
    signs = np.where(np.abs(excess) < BOUNDARY_WIDTH, 0, np.sign(excess))
    spirals = bool(np.any(np.abs(values.imag) > BOUNDARY_WIDTH))
    return kind(signs, spirals)


def kind(signs: Iterable[int], spirals: bool) -> str:
    """Name an equilibrium. Each of `signs` is 1 for a perturbation that grows, or -1 if it shrinks.

    A sign of 0 is an eigenvalue on the boundary, in whose direction the Jacobian cannot decide. The
    point may be a center, but only something like a conserved quantity can prove it. `spirals`
    says whether any eigenvalue is complex.

    >>> kind([-1, -1], spirals=True)
    'spiral sink'
    """
    present = set(signs)
    if 0 in present:
        return "non-hyperbolic"
    if present == {1, -1}:
        return "saddle"
    name = "source" if 1 in present else "sink"
    return f"spiral {name}" if spirals else name


# The conserved quantity (lesson 7)


def conserved_quantity(rates: Sequence[sp.Expr], species: Sequence[sp.Symbol]) -> sp.Expr | None:
    """A formula in two `species` that the flow with these `rates` never changes.

    Along an orbit dy/dx = y'/x'. If that is a product X(x) Y(y), then dy/Y = X dx, and the
    integrals of the two sides differ by a constant. If it is not, the result is None, though
    another method might still find a conserved quantity. Any multiple of one is conserved too, so
    its sign may differ from a textbook's.

    >>> x, y = sp.symbols("x y")
    >>> conserved_quantity([x - x * y, x * y - y], [x, y])
    x + y - log(x) - log(y)
    """
    x, y = species
    x_rate, y_rate = rates
    factors = sp.separatevars(sp.factor(y_rate / x_rate), symbols=[x, y], dict=True)
    if factors is None:
        return None
    constant = factors["coeff"]  # SymPy's name for the factor with neither x nor y in it
    x_side = sp.integrate(constant * factors[x], x)
    y_side = sp.integrate(1 / factors[y], y)
    return y_side - x_side


def rate_of_change(
    quantity: sp.Expr, rates: Sequence[sp.Expr], species: Sequence[sp.Symbol]
) -> sp.Expr:
    """How fast `quantity` changes as the `species` follow their `rates`, by the chain rule.

    If this is zero, the quantity is conserved.

    >>> p, q = sp.symbols("p q")
    >>> rate_of_change(p**2 + q**2, [-q, p], [p, q])
    0
    """
    total = sp.Integer(0)
    for symbol, rate in zip(species, rates, strict=True):
        total += sp.diff(quantity, symbol) * rate
    return sp.simplify(total)


# Chance (lesson 12)


def gillespie(
    rates: OfState, changes: ArrayLike, start: ArrayLike, until: float, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """One random history of whole animals, from `start` to the time `until`, an event at a time.

    `rates(state)` gives the rate of each kind of event, and row k of `changes` says what event k
    does to each species. `rng` is the source of chance. The results are the time of each event
    and the state just after it, both beginning with the start.

    >>> rng = np.random.default_rng(1)
    >>> times, states = gillespie(lambda x: [x[0]], [[-1]], [2], until=1000, rng=rng)
    >>> states[:, 0]
    array([2, 1, 0])
    """
    changes = np.array(changes)
    times = [0.0]
    states = [np.array(start)]
    while True:
        event_rates = np.array(rates(states[-1]), dtype=float)
        total = event_rates.sum()
        if total == 0:  # nothing can happen any more
            break
        wait = rng.exponential(1 / total)
        if times[-1] + wait > until:
            break
        event = rng.choice(len(changes), p=event_rates / total)
        times.append(times[-1] + wait)
        states.append(states[-1] + changes[event])
    return np.array(times), np.array(states)


# Fitting (lesson 13)


def fit(
    growth: Callable[..., np.ndarray], times: ArrayLike, counts: ArrayLike, guess: Sequence[float]
) -> tuple[np.ndarray, np.ndarray, float]:
    """The parameters and the start that bring a flow nearest to `counts`, and the sum of squares.

    `growth(t, state, *parameters)` gives the per capita rates. `counts` has a row for each of
    `times` and a column for each species, with no zeros or gaps. The residuals are differences of
    logarithms, so that being out by 10% costs as much in a trough as at a peak.

    Every parameter is kept positive, so write any minus sign into `growth`. The search goes
    downhill from `guess`, and may end in a local minimum. Try several guesses.

    >>> parameters, start, _ = fit(lambda t, x, r: [r], [0, 1, 2], [[5], [10], [20]], guess=[1])
    >>> parameters.round(4), start.round(4)
    (array([0.6931]), array([5.]))
    """
    counts = np.array(counts, dtype=float)

    # The search moves the logarithms of the unknowns, which keeps the unknowns positive.
    def unpack(logs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        unknowns = np.exp(logs)
        return unknowns[: len(guess)], unknowns[len(guess) :]

    def residuals(logs: np.ndarray) -> np.ndarray:
        parameters, start = unpack(logs)
        predicted = solve(lambda t, state: growth(t, state, *parameters), start, times)
        return np.ravel(np.log(predicted) - np.log(counts))

    best = least_squares(residuals, np.log([*guess, *counts[0]]))
    parameters, start = unpack(best.x)
    return parameters, start, float(np.sum(best.fun**2))


# The phase plane (lesson 6)


def phase_plane(
    f: Slopes,
    x_limits: tuple[float, float],
    y_limits: tuple[float, float],
    orbits: Iterable[np.ndarray] = (),
    ax: Axes | None = None,
) -> Axes:
    """Draw the direction field and nullclines of the flow `f`, and any `orbits`, on `ax`.

    `x_limits` and `y_limits` are the lowest and highest values of the two species. Each orbit is
    a result of `solve` or `take_steps`. The first species' nullcline is dashed, and the second's
    is dotted. A nullcline that runs along an edge of the plot may not show.

    >>> ax = phase_plane(lambda t, state: [-state[1], state[0]], (-1, 1), (-1, 1))
    """
    if ax is None:
        _, ax = plt.subplots()

    # A nullcline is the contour on which one of the rates is zero.
    x, y = np.meshgrid(np.linspace(*x_limits, 100), np.linspace(*y_limits, 100))
    x_rate, y_rate = np.apply_along_axis(lambda state: f(0, state), 0, [x, y])  # f at every point
    ax.contour(x, y, x_rate, levels=[0], colors="tab:blue", linestyles="dashed")
    ax.contour(x, y, y_rate, levels=[0], colors="tab:orange", linestyles="dotted")

    # Arrows of one length show the direction even where the flow is slow.
    coarse = np.s_[3::6, 3::6]  # every sixth row and column
    angle = np.arctan2(y_rate[coarse], x_rate[coarse])
    ax.quiver(x[coarse], y[coarse], np.cos(angle), np.sin(angle), angles="xy", color="silver")

    for orbit in orbits:
        ax.plot(orbit[:, 0], orbit[:, 1], color="black")
    ax.set(xlim=x_limits, ylim=y_limits)
    return ax
