"""Two-cycles, Lyapunov exponents and the length of a forecast."""

import math
from functools import partial

from ...checker import Number
from ..question import Draw, Question, require
from ..text import displayed


def logistic(draw: Draw, r: float) -> str:
    rule = displayed(f"x_(n+1) = {r}x_n (1 - x_n)")
    return f"The {draw.prey} are counted once a {draw.unit}, and follow the map{rule}"


def two_cycle(draw: Draw) -> Question:
    r = draw.whole(305, 344) / 100
    total = (r + 1) / r
    gap = math.sqrt(total**2 - 4 * total / r)
    low = (total - gap) / 2
    high = (total + gap) / 2
    quadratic = "r²x² - r(r + 1)x + r + 1 = 0"
    return Question(
        f"{logistic(draw, r)}They settle on a two-cycle. Find its two values, the lower first.",
        (low, high),
        hints=[
            "Both solve $f(f(x)) = x$. So do the two fixed points, which can be divided out.",
            f"That leaves ${quadratic}$, with $r = {r}$.",
        ],
        steps=[
            f"Dividing $f(f(x)) - x$ by $f(x) - x$ leaves ${quadratic}$.",
            f"With $r = {r}$ the quadratic formula gives $x = {low}$ and $x = {high}$.",
            "As a check, one step of the map takes each to the other.",
        ],
        mistakes=[
            ((0, 1 - 1 / r), "Those are the fixed points, which the map does not swap."),
            ((high, low), "Those are the values. Give the lower one first."),
        ],
        nudge="One step of the map should take each of your values to the other.",
        kind=partial(Number, labels=("lower low", "higher high")),
    )


def exponent_of_a_cycle(draw: Draw) -> Question:
    first = draw.tenths(2, 9) * draw.pick(-1, 1)
    second = -draw.tenths(11, 30)
    size = abs(first * second)
    require(abs(size - 1) > 0.1)
    exponent = math.log(size) / 2
    return Question(
        f"A map for {draw.prey} has a two-cycle. Its slope is ${first}$ at one of the two values, "
        f"and ${second}$ at the other. Find the Lyapunov exponent of this cycle, per step.",
        exponent,
        hints=[
            "One lap multiplies a small error by both slopes.",
            "Take the natural logarithm of that factor's size. How many steps was it for?",
        ],
        steps=[
            f"One lap multiplies the size of an error by ${abs(first)} × {-second} = {size}$.",
            f"A lap is two steps, so $λ = ln({size})/2 = {exponent}$. The cycle is "
            f"{'stable' if size < 1 else 'unstable'}.",
        ],
        mistakes=[
            (2 * exponent, "That is for a whole lap, which takes two steps."),
            (first * second, "That is the multiplier. The exponent is an average of logarithms."),
            (math.log((abs(first) - second) / 2), "Take the logarithms first, and then average."),
        ],
        nudge="e to the power of twice your answer should be the size of one lap's multiplier.",
    )


def exponent_by_hand(draw: Draw) -> Question:
    r = draw.tenths(36, 40)
    x = draw.whole(5, 95, 5) / 100
    orbit = [x]
    for _ in range(2):
        orbit.append(r * orbit[-1] * (1 - orbit[-1]))
    slopes = [r * (1 - 2 * value) for value in orbit]
    require(min(map(abs, slopes)) > 0.6)  # near a zero slope, rounding by hand would matter
    total = sum(math.log(abs(slope)) for slope in slopes)
    require(abs(total) > 1)
    return Question(
        f"{logistic(draw, r)}Estimate its Lyapunov exponent from the slopes at $x_0$, $x_1$ and "
        f"$x_2$, starting from $x_0 = {x}$. Keep four figures as you go.",
        total / 3,
        hints=[
            f"Take two steps of the map. Its slope at any $x$ is ${r}(1 - 2x)$.",
            "Take the natural logarithm of each slope's size, and average the three.",
        ],
        steps=[
            f"The map gives $x_1 = {orbit[1]}$ and $x_2 = {orbit[2]}$.",
            f"The slopes ${r}(1 - 2x)$ are ${slopes[0]}$, ${slopes[1]}$ and ${slopes[2]}$.",
            f"The logarithms of their sizes add up to ${total}$, so $λ = {total / 3}$. Three "
            "steps give only a rough estimate.",
        ],
        mistakes=[
            (total, "That is the growth over three steps. The exponent is per step."),
            (math.log(sum(map(abs, slopes)) / 3), "Take the logarithms first, and then average."),
        ],
        nudge="A negative slope counts by its size. Use x_0, x_1 and x_2, and not x_3.",
    )


def horizon(draw: Draw) -> Question:
    rate = draw.pick(0.02, 0.04, 0.05, 0.08, 0.1, 0.15, 0.2, 0.3, 0.4)
    error = draw.pick(0.01, 0.1, 0.2, 0.5, 1)
    limit = draw.pick(10, 20, 25, 50)
    factor = limit / error
    time = math.log(factor) / rate
    return Question(
        f"A chaotic model of {draw.prey} has a Lyapunov exponent of {rate} per {draw.unit}. Your "
        f"count is off by {error}%. After about how many {draw.unit}s will the forecast be off by "
        f"{limit}%?",
        time,
        hints=[
            "The error is multiplied by $e^(λt)$.",
            f"It may grow by a factor of {factor}. Take logarithms to find $t$.",
        ],
        steps=[
            f"The error may grow by a factor of ${limit}/{error} = {factor}$.",
            f"So $e^({rate}t) = {factor}$, and $t = ln({factor})/{rate} = {time}$.",
        ],
        mistakes=[
            (factor / rate, "The error grows exponentially, not in proportion to the time."),
            (math.log10(factor) / rate, "The growth is a power of e. Use the natural logarithm."),
            (math.log(2) / rate, "That is one doubling. The error may grow by more than that."),
        ],
        nudge=f"With your t, e to the power {rate}t should be {factor}.",
    )


FORMS = [two_cycle, exponent_of_a_cycle, exponent_by_hand, horizon]
