"""Running a map by hand."""

from ..pairs import by_species, draw_pair
from ..question import Draw, Question, require
from ..text import displayed


def two_species(draw: Draw) -> Question:
    pair = draw_pair(draw)
    count = draw.pick(1, 2)
    states: list[tuple[float, float]] = [(draw.whole(20, 150, 10), draw.whole(10, 50, 10))]
    hasty = states[0]
    steps = []
    for n in range(1, count + 1):
        x, y = states[-1]
        dx, dy = pair.changes(x, y)
        require(x + dx > 0 and abs(dx) > 0.5 and round(x + dx, 6) == round(x + dx, 2))
        require(round(y + dy, 6) == round(y + dy, 2))
        states.append((x + dx, y + dy))
        new_x = hasty[0] + pair.changes(*hasty)[0]
        hasty = new_x, hasty[1] + pair.changes(new_x, hasty[1])[1]
        steps.append(
            f"Step {n} starts from $({x}, {y})$, where $xy = {x * y}$:"
            + displayed(
                f"x_{n} = {1 + pair.a} × {x} - {pair.b} × {x * y} = {x + dx}",
                f"y_{n} = {1 - pair.c} × {y} + {pair.d} × {x * y} = {y + dy}",
            )
        )
    (x, y) = states[0]
    (last_x, last_y) = states[-2]
    return Question(
        f"{draw.cast} From one {draw.unit} to the next,{pair.as_map()}"
        f"Start from $x_0 = {x}$ and $y_0 = {y}$, and find $(x_{count}, y_{count})$.",
        states[-1],
        hints=[
            "Both new values come from the old pair. Do not use the new $x$ to find the new $y$.",
            f"In the first step, both equations use the product $x_0 y_0 = {x * y}$.",
            f"The first equation gives $x_1 = {states[1][0]}$. Now find $y_1$, still with $x_0$.",
        ],
        steps=steps,
        mistakes=[
            (hasty, "That is what comes of using the new x to find the new y. Use the old x."),
            (states[1], "That is the state after one step. Take one more."),
            (pair.changes(last_x, last_y), "Those are the changes in a step, not the new counts."),
        ],
        nudge="In each step, work out the product xy once, and use it in both equations.",
        kind=by_species(draw),
    )


def limited_food(draw: Draw) -> Question:
    r = draw.pick(0.2, 0.4, 0.5, 0.8, 1, 1.5, 2)
    capacity = draw.pick(50, 100, 200, 400, 500, 1000)
    start = capacity * draw.pick(1, 2, 3, 4, 5, 6, 8, 12, 15) / 10
    first = r * start * (1 - start / capacity)
    middle = start + first
    second = r * middle * (1 - middle / capacity)
    require(middle > 0 and middle != capacity and round(middle, 6) % 1 == 0)
    return Question(
        f"With limited food, the change in the number of {draw.prey} in one {draw.unit} is"
        + displayed(f"Δx = {r}x(1 - x/{capacity})")
        + f"Start from $x_0 = {start}$, and find $x_2$.",
        middle + second,
        hints=[
            "The formula gives the change. Add it to the present count to get the next one.",
            f"The first change is ${first}$. Work out the second afresh, from the new count.",
        ],
        steps=[
            f"At $x_0 = {start}$ the change is ${r} × {start} × {1 - start / capacity} = {first}$, "
            f"so $x_1 = {middle}$.",
            f"There the change is ${r} × {middle} × {1 - middle / capacity} = {second}$, "
            f"so $x_2 = {middle + second}$.",
        ],
        mistakes=[
            (middle, "That is the count after one step. Take one more."),
            (start + 2 * first, "That uses the first change twice. It depends on the count."),
            (second, "That is the second change. Add it to the count."),
            (r * first * (1 - first / capacity), "That takes each change for the next count."),
        ],
        nudge="Each step has two parts: find the change from the present count, then add it on.",
    )


FORMS = [two_species, two_species, limited_food]
