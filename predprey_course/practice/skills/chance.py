"""From rates to waits and chances."""

from functools import partial
from math import exp

from ...checker import Number
from ..question import Draw, Question, require
from ..text import table


def next_event(draw: Draw) -> Question:
    x = draw.whole(4, 20)
    y = draw.whole(2, 8)
    a = draw.pick(0.5, 1, 1.5, 2)
    b = draw.pick(0.05, 0.1, 0.2, 0.25)
    c = draw.pick(0.5, 1, 2)
    rates = {"birth": a * x, "meal": b * x * y, "death": c * y}
    event = draw.pick(*rates)
    total = sum(rates.values())
    constant = {"birth": a, "meal": b, "death": c}[event]
    wait = 1 / total
    share = rates[event] / total
    return Question(
        f"{draw.cast} Three kinds of event happen by chance."
        + table(
            ["event", f"rate per {draw.unit}"],
            ["birth", f"${a}x$"],
            ["meal", f"${b}xy$"],
            ["death", f"${c}y$"],
        )
        + f"Just now $x = {x}$ and $y = {y}$. Give the mean wait for the next event, in "
        f"{draw.unit}s, and the chance that it is a {event}.",
        (wait, share),
        hints=[
            "Work out all three rates from the present numbers, and add them.",
            f"The total rate is {total} events per {draw.unit}. How long is that between events?",
            "Each kind of event has a chance equal to its share of the total rate.",
        ],
        steps=[
            f"The rates are ${a} × {x} = {a * x}$ for a birth, ${b} × {x} × {y} = {b * x * y}$ for "
            f"a meal and ${c} × {y} = {c * y}$ for a death. Their total is {total}.",
            f"The mean wait is $1/{total} = {wait}$ {draw.unit}s.",
            f"The chance of a {event} is its share, ${rates[event]}/{total} = {share}$.",
        ],
        mistakes=[
            ((total, share), "The first number is the total rate. The wait is one over it."),
            ((1 / rates[event], share), f"That is the wait for a {event}. Any event will do."),
            ((wait, 1 / 3), "The wait is right, but the three events are not equally likely."),
            (
                (wait, constant / (a + b + c)),
                "That share is of the constants. Use the whole rates.",
            ),
        ],
        nudge="The wait times the total rate should be 1. The three chances should add up to 1.",
        kind=partial(Number, names=("wait", "chance"), labels=("time", f"probability {event}")),
    )


def waiting(draw: Draw) -> Question:
    count = draw.whole(2, 10)
    c = draw.pick(0.1, 0.2, 0.25, 0.5)
    t = draw.pick(0.2, 0.5, 1.5, 2, 3)
    rate = count * c
    quiet = draw.pick(True, False)
    require(0.2 <= rate * t <= 3)
    nothing = exp(-rate * t)

    def asked(chance: float) -> float:
        return chance if quiet else 1 - chance

    return Question(
        f"There are {count} {draw.predators} with nothing to eat. Each dies by chance, at the rate "
        f"{c} per {draw.unit}. What is the chance that "
        f"{'none of them dies' if quiet else 'at least one dies'} in the next {t} {draw.unit}s?",
        asked(nothing),
        hints=[
            f"Rates add. What is the rate at which one or another of the {count} dies?",
            "An event of rate $r$ has still not happened after a time $t$ with chance $e^(-rt)$.",
        ],
        steps=[
            f"Rates add, so the first death has the rate ${count} × {c} = {rate}$.",
            f"The chance of no death in that time is $e^(-{rate} × {t}) = {nothing}$.",
            *[f"At least one dies in every other case: $1 - {nothing} = {1 - nothing}$."]
            * (not quiet),
        ],
        mistakes=[
            (1 - asked(nothing), "That is the chance of the opposite."),
            (
                asked(exp(-c * t)),
                f"That is for one animal. There are {count}, and their rates add.",
            ),
            (asked(1 - rate * t), "Rate × time is a chance only when it is tiny. Use e^(-rt)."),
        ],
        nudge="Find the total rate first, then the chance that nothing happens in that time.",
    )


def none_lost(draw: Draw) -> Question:
    count = draw.whole(4, 30)
    percent = draw.pick(2, 3, 4, 5, 8, 10, 15, 20, 25)
    p = percent / 100
    nothing = (1 - p) ** count
    require(0.03 < nothing < 0.9)
    return Question(
        f"On each of {count} separate islands, the {draw.predators} have a {percent}% chance of "
        "dying out during a study. What is the chance that they die out on at least one island?",
        1 - nothing,
        hints=[
            "It is easier to find the chance of the opposite, that they last on every island.",
            f"They last on one island with chance {1 - p}, and independent chances multiply.",
        ],
        steps=[
            f"They last on one island with chance {1 - p}, and so on all {count} with chance "
            f"${1 - p}^{count} = {nothing}$.",
            f"In every other case at least one is lost: $1 - {nothing} = {1 - nothing}$.",
        ],
        mistakes=[
            (nothing, "That is the chance that they last on every island."),
            (count * p, "That is the average number of losses. Two losses should count only once."),
            (count * p * (1 - p) ** (count - 1), "That is the chance of exactly one loss."),
        ],
        nudge="Give a chance between 0 and 1. Try your method on two islands, listing every case.",
    )


FORMS = [next_event, next_event, waiting, none_lost]
