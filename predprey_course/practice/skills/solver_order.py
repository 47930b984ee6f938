"""How a method's error depends on its step."""

from math import log

from ..question import Draw, Question, require
from ..text import table

METHODS = [("Euler's method", 1), ("Heun's method", 2), ("RK4", 4)]
PROPORTION = "A method of order $p$ has an error in proportion to $h^p$."
ORDERS = "Euler's method, Heun's and RK4 have the orders 1, 2 and 4."


def measure_the_order(draw: Draw) -> Question:
    order = draw.whole(1, 5)
    h = draw.pick(0.2, 0.4, 0.6, 0.8)
    cut = draw.pick(2, 2, 4, 10)
    require(cut**order <= 300)
    size = draw.whole(20, 95) / 10
    errors = [
        float(f"{size * draw.whole(96, 104) / 100 / cut ** (order * i):.3g}") for i in range(3)
    ]
    ratio = errors[1] / errors[2]
    return Question(
        f"A solver of unknown make forecasts the {draw.prey} with three different steps."
        + table(["step", "error"], *([h / cut**i, error] for i, error in enumerate(errors)))
        + "What is its order, to the nearest whole number?",
        order,
        hints=[
            PROPORTION,
            f"Each step is the one before divided by {cut}. By what is the error divided?",
            f"Which power of {cut} is close to {ratio:.3g}?",
        ],
        steps=[
            f"Dividing the step by {cut} divides the error by {errors[0] / errors[1]:.3g}, and "
            f"then by {ratio:.3g}.",
            f"For order $p$ that factor is ${cut}^p$. So $p = ln({ratio:.3g})/ln({cut}) ≈ "
            f"{log(ratio) / log(cut):.2f}$, and the order is {order}.",
        ],
        mistakes=[(cut**order, f"That is the factor itself. Which power of {cut} is it?")],
        nudge=f"Raise {cut} to the power of your answer, and compare the ratio of two errors.",
    )


def predict_the_error(draw: Draw) -> Question:
    (method, order) = draw.pick(*METHODS)
    cut = draw.pick(2, 3, 4, 5, 10)
    h = cut * draw.pick(0.01, 0.02, 0.05)
    after = draw.whole(2, 9) / draw.pick(100, 1000)
    error = after * cut**order
    require(error < 10)
    return Question(
        f"With $h = {h}$, {method} misses the number of {draw.prey} at a fixed time by {error}. "
        f"What error do you expect at that time with $h = {h / cut}$?",
        after,
        hints=[f"{PROPORTION} {ORDERS}", f"The step has been divided by {cut}."],
        steps=[
            f"The order of {method} is {order}, and the step has been divided by {cut}.",
            f"So the error is divided by ${cut}^{order} = {cut**order}$, which leaves {after}.",
        ],
        mistakes=[
            *(
                (error / cut**p, f"That is what order {p} would give. {ORDERS}")
                for p in range(1, 6)
            ),
            (error / (cut * order), "That multiplies by the order. The order is a power."),
        ],
        nudge="Find the factor by which the step shrinks, and raise it to the method's order.",
    )


def count_the_steps(draw: Draw) -> Question:
    (method, order) = draw.pick(*METHODS)
    more = draw.pick(2, 3, 4, 5, 10, 20)
    count = draw.whole(20, 200, 10)
    gain = more**order
    require(gain <= 10000)
    return Question(
        f"In {count} steps, {method} forecasts the {draw.predators} with an error that is {gain} "
        "times too large. How many steps do you need to cover the same time?",
        count * more,
        hints=[
            f"{PROPORTION} {ORDERS}",
            f"Taking $m$ times as many steps divides the error by $m^{order}$.",
        ],
        steps=[
            f"The order of {method} is {order}, so taking $m$ times as many steps divides the "
            "error "
            f"by $m^{order}$.",
            f"We need $m^{order} = {gain}$, so $m = {more}$, and that makes ${more} × {count} = "
            f"{count * more}$ steps.",
        ],
        mistakes=[
            (more, "That is the factor. Give the number of steps."),
            *(
                (count * gain ** (1 / p), f"That is what order {p} would need. {ORDERS}")
                for _, p in METHODS
            ),
        ],
        nudge=f"Divide your answer by {count}, and raise that to the order. You should get {gain}.",
    )


FORMS = [measure_the_order, predict_the_error, count_the_steps]
