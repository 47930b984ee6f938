"""Complex roots, products, modulus and angle, and powers as turning."""

from functools import partial
from math import atan, atan2, degrees, hypot

from ...checker import Number
from ..question import Draw, Question, require
from ..text import displayed, terms


def written(real: float, imaginary: float) -> str:
    return terms((real, ""), (imaginary, "i"))


def roots(draw: Draw) -> Question:
    real = draw.nonzero(6)
    imaginary = draw.whole(1, 6)
    b = -2 * real
    c = real**2 + imaginary**2

    def both(real: float, imaginary: float) -> list[str]:
        return [written(real, imaginary), written(real, -imaginary)]

    return Question(
        "Find both solutions of this equation. Write each in the form `a + bi`."
        + displayed(f"z² + {b}z + {c} = 0"),
        both(real, imaginary),
        hints=[
            "The solutions of $z² + bz + c = 0$ are $(-b ± √(b² - 4c))/2$.",
            f"Here $b² - 4c = {b * b - 4 * c}$. The root of a negative number is $i$ times "
            "the root "
            "of its size.",
        ],
        steps=[
            f"Under the root of the quadratic formula stands $({b})² - 4 × {c} = {b * b - 4 * c}$, "
            f"whose root is ${2 * imaginary}i$.",
            f"So $z = ({-b} ± {2 * imaginary}i)/2 = {real} ± {imaginary}i$.",
        ],
        mistakes=[
            (
                both(-real, imaginary),
                "The two roots must add up to -b. Do yours?",
            ),
            (both(real, 2 * imaginary), "The 2 under the line divides the root as well."),
            (both(2 * real, 2 * imaginary), "Remember the 2 under the line of the formula."),
            ([real + imaginary, real - imaginary], "The root is of a negative number: it needs i."),
        ],
        nudge=f"The two solutions should add up to {-b} and multiply to {c}.",
        kind=partial(Number, ordered=False),
    )


def product(draw: Draw) -> Question:
    a, b, c, d = (draw.nonzero(5) for _ in range(4))
    expanded = f"{a * c} + {a * d}i + {b * c}i + {b * d}i²"
    answer = written(a * c - b * d, a * d + b * c)
    return Question(
        "Multiply, and write the result in the form `a + bi`."
        + displayed(f"({written(a, b)})({written(c, d)})"),
        answer,
        hints=[
            "Multiply out the brackets as usual, to get four terms.",
            f"They are ${expanded}$. Now use $i² = -1$.",
        ],
        steps=[
            f"Multiplying out gives ${expanded}$.",
            f"Since $i² = -1$, the last term is ${-b * d}$. Collecting the terms gives ${answer}$.",
        ],
        mistakes=[
            (written(a * c + b * d, a * d + b * c), "That takes i² to be +1. It is -1."),
            (written(a * c, b * d), "That multiplies like parts only. There are four products."),
        ],
        nudge="Write out all four products before you collect them.",
    )


def modulus_and_angle(draw: Draw) -> Question:
    scale = draw.pick(1, 10)
    a = draw.nonzero(9) / scale
    b = draw.whole(1, 9) / scale
    size = hypot(a, b)
    angle = atan2(b, a)
    side = "right" if a > 0 else "left"
    turn = f"arctan({b}/{a})" if a > 0 else f"π - arctan({b}/{-a})"
    return Question(
        f"Find the modulus of $z = {written(a, b)}$, and its angle in radians, between 0 and $π$.",
        (size, angle),
        hints=[
            f"Sketch the point $({a}, {b})$. The modulus is its distance from the origin.",
            "The angle is measured counterclockwise from the positive horizontal axis. Is it more "
            "or less than a quarter turn, $π/2$?",
            f"The point is on the {side}, so the angle is ${turn}$.",
        ],
        steps=[
            f"By Pythagoras, $|z| = √(({a})² + {b}²) = √({a * a + b * b}) = {size}$.",
            f"The point $({a}, {b})$ is above the axis and on the {side}, "
            f"so $θ = {turn} = {angle}$.",
        ],
        mistakes=[
            ((size, degrees(angle)), "That angle is in degrees. A half turn is π radians."),
            ((size**2, angle), "The first number is the square of the modulus."),
            ((size, atan(b / a)), "That angle points the opposite way. Sketch the point."),
            ((size, atan(b / abs(a))), "That angle points to the right. Sketch the point."),
            ((size, atan2(a, b)), "That angle is from the vertical axis. Use the horizontal one."),
        ],
        nudge="Test your pair: modulus × cos(angle) should be the real part.",
        kind=partial(Number, names=("modulus", "angle")),
    )


def power(draw: Draw) -> Question:
    size = draw.pick(0.5, 0.8, 0.9, 1.1, 1.2, 2, 3)
    angle = draw.tenths(2, 9)
    n = draw.whole(3, 6)
    require(n * angle < 3.1)
    return Question(
        f"A complex number $z$ has modulus {size} and angle {angle} radians. Find the modulus and "
        f"the angle of $z^{n}$.",
        (size**n, n * angle),
        hints=[
            "Multiplying by $z$ scales by its modulus and turns by its angle.",
            f"Start at 1, which has modulus 1 and angle 0, and do that {n} times.",
        ],
        steps=[
            f"Each factor of $z$ scales by {size}, so the modulus is ${size}^{n} = {size**n}$.",
            f"Each also turns by {angle}, so the angle is ${n} × {angle} = {n * angle}$.",
        ],
        mistakes=[
            ((size * n, n * angle), "The angle is right. Moduli multiply, and that adds them."),
            ((size**n, angle**n), "The modulus is right. Angles add, and that multiplies them."),
            ((size**n, angle), "The modulus is right, but each factor turns the point further."),
        ],
        nudge="Work out z² first: one more scaling, and one more turn.",
        kind=partial(Number, names=("modulus", "angle")),
    )


FORMS = [roots, product, modulus_and_angle, power]
