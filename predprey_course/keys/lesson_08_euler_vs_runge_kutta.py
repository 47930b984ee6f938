from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from predprey_helpers.simulation.steppers import euler, heun, rk4

from ..checker import Choice, Function, Number

Stepper = Callable[[Any, float, np.ndarray, float], np.ndarray]


def _warren(t: float, state: np.ndarray) -> np.ndarray:
    x, y = state
    return np.array([2 * x - 2 * x * y, -y + x * y])


def _by_hand(t: float, state: np.ndarray) -> np.ndarray:
    x, y = state
    return np.array([y, t - x])


def _seasonal(t: float, state: np.ndarray) -> np.ndarray:
    x, y = state
    return np.array([x * (1 + np.sin(t) - y), y * (0.7 * x - 1)])


def _in_turn(f: Any, t: float, state: np.ndarray, h: float) -> np.ndarray:
    state = state.copy()
    for i in range(len(state)):
        state[i] += h * f(t, state)[i]
    return state


def _rk4(weights: tuple[int, ...] = (1, 2, 2, 1), last: float = 1, stale: bool = False) -> Stepper:
    def step(f: Any, t: float, state: np.ndarray, h: float) -> np.ndarray:
        k1 = f(t, state)
        k2 = f(t + h / 2, state + h / 2 * k1)
        k3 = f(t + h / 2, state + h / 2 * (k1 if stale else k2))
        k4 = f(t + h, state + last * h * k3)
        return state + h * np.average([k1, k2, k3, k4], axis=0, weights=weights)

    return step


def _slips_of(stepper: Stepper) -> list[tuple[Stepper, str]]:
    return [
        (
            lambda f, t, state, h: stepper(_warren, t, state, h),
            "That always uses the rabbits' slopes. Call the f that is passed in.",
        ),
        (
            lambda f, t, state, h: stepper(f, t, state, h) - state,
            "That is the change. Add it to the state.",
        ),
    ]


def _frozen_clock(stepper: Stepper) -> tuple[Stepper, str]:
    return (
        lambda f, t, state, h: stepper(lambda _, trial: f(t, trial), t, state, h),
        "The trial points are right, but each one also lies at a later time than t.",
    )


_CASES = [
    (_by_hand, 1.0, np.array([1.0, 2.0]), 0.5),
    (_warren, 0.0, np.array([3.0, 2.0]), 0.1),
    (_seasonal, 0.4, np.array([1.5, 0.6]), 0.3),
]


def _loop(
    f: Any,
    state: np.ndarray,
    h: float,
    steps: int,
    clock: Callable[[int, float], float] = lambda n, h: n * h,
) -> np.ndarray:
    for n in range(steps):
        state = state + h * f(clock(n, h), state)
    return state


EXERCISES = {
    "euler-step": Function(
        euler,
        "One slope, held for the whole step.",
        [
            (
                lambda f, t, state, h: state + f(t, state),
                "A slope times a time is a change. Use h.",
            ),
            (lambda f, t, state, h: euler(f, 0, state, h), "Pass t on to f: some slopes need it."),
            (_in_turn, "y was updated with the new x. Take both slopes at the old state."),
            *_slips_of(euler),
        ],
        cases=_CASES,
    ),
    "euler-loop": Function(
        _loop,
        "Put a better step inside that loop, and you have a better solver.",
        [
            (
                lambda f, state, h, steps: _loop(f, state, h, 1),
                "That is the state after one step. Is return inside the loop, or does every pass "
                "begin from the first state?",
            ),
            (
                lambda f, state, h, steps: _loop(f, state, h, steps - 1),
                "That takes one step too few.",
            ),
            (
                lambda f, state, h, steps: _loop(f, state, h, steps + 1),
                "That takes one step too many.",
            ),
            (
                partial(_loop, clock=lambda n, h: 0),
                "The time stays at 0. Each step should move it on by h.",
            ),
            (
                partial(_loop, clock=lambda n, h: n),
                "That gives f the number of the step. It needs the time.",
            ),
            (
                partial(_loop, clock=lambda n, h: (n + 1) * h),
                "The clock is one step ahead. Take the slopes first, and then move the time on.",
            ),
            (
                lambda f, state, h, steps: _loop(_warren, state, h, steps),
                "That always uses the rabbits' slopes. Call the f that is passed in.",
            ),
        ],
        cases=[(_warren, np.array([3.0, 2.0]), 0.1, 3), (_seasonal, np.array([1.5, 0.6]), 0.2, 7)],
    ),
    "euler-constants": Number(
        (1.2, 0.9, 0.2, 0.1),
        "K1 is above 1 and K2 is below it, just as lesson 1 assumed.",
        [
            ((0.2, -0.1, 0.2, 0.1), "K1 and K2 also count the animals that are already there."),
            ((1.2, 0.2, 0.9, 0.1), "K2 is the predators' multiplier, and K3 the prey's loss."),
            ((3, 0, 2, 1), "Those are for a step of h = 1."),
            ((1.2, 0.9, 2, 1), "The meetings are multiplied by h too."),
            ((1.2, 1.1, 0.2, 0.1), "Predators alone decline, so K2 must be below 1."),
        ],
        names=("K1", "K2", "K3", "K4"),
    ),
    "heun-step": Function(
        heun,
        "Two slopes, averaged.",
        [
            (euler, "That is Euler's step. Is the second slope taken at the trial point?"),
            (
                lambda f, t, state, h: 2 * heun(f, t, state, h) - state,
                "That adds the two slopes. Their average is half of that.",
            ),
            (
                lambda f, t, state, h: state + h * f(t + h, euler(f, t, state, h)),
                "That uses only the second slope. Average it with the first.",
            ),
            (
                lambda f, t, state, h: state + h * f(t + h / 2, euler(f, t, state, h / 2)),
                "That is the midpoint method, a good one too. Heun's trial goes the whole step.",
            ),
            (
                lambda f, t, state, h: (
                    state + h * (f(t, state) + f(t + h, euler(f, t, state, h)) / 2)
                ),
                "That halves only the second slope. Put brackets around the sum.",
            ),
            (
                lambda f, t, state, h: (
                    state + h / 2 * (f(t, state) + f(t + h, state + f(t, state)))
                ),
                "The trial step has lost its h. A slope times h is a change.",
            ),
            _frozen_clock(heun),
            *_slips_of(heun),
        ],
        cases=_CASES,
    ),
    "rk4-step": Function(
        rk4,
        "Those five lines are enough for a great deal of science.",
        [
            (_rk4(weights=(1, 1, 1, 1)), "The two middle slopes count twice, out of six in all."),
            (_rk4(last=0.5), "The trial point for k4 is a whole step ahead, not half."),
            (_rk4(stale=True), "The trial point for k3 is reached with k2, not k1."),
            _frozen_clock(rk4),
            *_slips_of(rk4),
        ],
        cases=_CASES,
    ),
    "price-of-digits": Number(
        (10_000, 100, 10),
        "That is why nobody uses Euler's method when the answer matters.",
        [((10_000, 5000, 2500), "The order is a power of the step, not a factor.")],
        labels=("Euler", "Heun", "RK4 Runge Kutta"),
        nudge="To test a factor, raise it to the power of its method's order. Does it come to "
        "10,000?",
    ),
    "century-of-deer": Number(
        (51.1796, 8.41518),
        "At its default tolerances the solver is a quarter too high, and reports success.",
        [
            (
                (63.7773, 8.35125),
                "That is what the default tolerances give. Tighten them, and see if it moves.",
            ),
            ((100, 8), "That is the start, in the first column. The last is result.y[:, -1]."),
        ],
        nudge="Check the four rates, then tighten rtol and atol until the answer stops moving.",
        names=("deer", "wolves"),
    ),
    "is-the-growth-real": Choice(
        ["c", "d"],
        "One tests the solver, and the other does without it.",
        [
            (["c"], "That one helps. One more gives evidence that needs no solver at all."),
            (["a", "c", "d"], "The run that gave 54.6 lions reported success too."),
            (
                ["b", "c", "d"],
                "Output times are filled in afterward. They do not change the steps.",
            ),
            (["c", "d", "e"], "Clipping hides an error without telling you anything about it."),
        ],
        options="abcde",
        texts={
            "a": "Check that `result.success` is `True`.",
            "b": "Ask for ten times as many output times.",
            "c": "Divide `rtol` and `atol` by 1,000, and compare.",
            "d": "Find the eigenvalues at the equilibrium.",
            "e": "Clip any negative values to zero.",
        },
        ordered=False,
        reasons={
            "a": "Success means only that the solver reached the end.",
            "b": "Output times do not change the steps that the solver takes.",
            "c": "What would change if the growth came from the solver's error?",
            "d": "What could tell you without any solver?",
            "e": "Clipping hides an error without measuring it.",
        },
    ),
}
