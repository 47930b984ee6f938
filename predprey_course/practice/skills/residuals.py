"""Scoring a fit, and reading its standard errors."""

from functools import partial
from math import log, log10

from ...checker import Number
from ..question import Draw, Question, require
from ..text import table


def counts_table(draw: Draw, counted: list[int], predicted: list[int]) -> str:
    return f"A model is compared with counts of {draw.prey}." + table(
        [draw.unit, *range(1, len(counted) + 1)], ["counted", *counted], ["predicted", *predicted]
    )


def raw_score(draw: Draw) -> Question:
    counted = [draw.whole(12, 80) for _ in range(draw.whole(3, 5))]
    misses = [draw.nonzero(7) for _ in counted]
    require(min(misses) < 0 < max(misses))
    predicted = [count - miss for count, miss in zip(counted, misses, strict=True)]
    total = sum(miss**2 for miss in misses)
    listed = ", ".join(map(str, misses))
    return Question(
        f"{counts_table(draw, counted, predicted)}Find the sum of squares of the raw residuals.",
        total,
        hints=[
            "A residual is the count minus the prediction.",
            f"The residuals are ${listed}$. Square each one before you add.",
        ],
        steps=[
            f"The counts minus the predictions are ${listed}$.",
            f"So $S = {' + '.join(str(miss**2) for miss in misses)} = {total}$.",
        ],
        mistakes=[
            (sum(misses), "That adds the residuals, so they cancel. Square each one first."),
            (sum(misses) ** 2, "That is the square of the sum. Square first, and then add."),
            (sum(map(abs, misses)), "That adds the sizes of the residuals. Add their squares."),
            (total / len(misses), "That is the mean of the squares. Give their sum."),
        ],
        nudge="Write down each residual and its square. No square can be negative.",
    )


def log_score(draw: Draw) -> Question:
    predicted = [draw.pick(4, 8, 12), draw.whole(20, 40, 4), draw.whole(60, 100, 20)]
    predicted = draw.shuffled(predicted)
    ratios = draw.shuffled([0.5, 0.75, 1, 1.25, 1.5, 2])[:3]
    counted = [round(ratio * value) for ratio, value in zip(ratios, predicted, strict=True)]
    total = sum(log(ratio) ** 2 for ratio in ratios)
    raw = sum((count - value) ** 2 for count, value in zip(counted, predicted, strict=True))
    listed = ", ".join(map(str, ratios))
    return Question(
        f"{counts_table(draw, counted, predicted)}Find the sum of squares of the log residuals.",
        total,
        hints=[
            "A log residual is the natural logarithm of the count, minus that of the prediction. "
            "That is the logarithm of their ratio.",
            f"The ratios are ${listed}$. Take each logarithm, square it, and add.",
        ],
        steps=[
            f"The counts divided by the predictions are ${listed}$.",
            f"Their natural logarithms are ${', '.join(str(log(ratio)) for ratio in ratios)}$.",
            f"So $S = {' + '.join(str(log(ratio) ** 2) for ratio in ratios)} = {total}$.",
        ],
        mistakes=[
            (raw, "That is the sum for the raw residuals. Take logarithms before you subtract."),
            (sum(log10(ratio) ** 2 for ratio in ratios), "That uses base 10. Use ln."),
            (sum(map(log, ratios)), "That adds the log residuals. Square each one first."),
            (log(raw), "That is the logarithm of the raw sum. Take logarithms of the counts."),
        ],
        nudge="A count that is twice its prediction should add (ln 2)², which is about 0.48.",
    )


def lifetime(draw: Draw) -> Question:
    c = draw.whole(20, 95, 5) / 100
    error = draw.whole(2, 9) / 100
    require(0.08 <= error / c <= 0.25)
    low = c - 2 * error
    high = c + 2 * error
    return Question(
        f"A fit gives the {draw.predators} a death rate of $c = {c}$ per {draw.unit}, with a "
        f"standard error of {error}. Without food they last $1/c$ {draw.unit}s on average.\n\n"
        "Take the range of $c$ within two standard errors, and turn its ends into the shortest and "
        "the longest such time.",
        (1 / high, 1 / low),
        hints=[
            f"Two standard errors make {2 * error}. Go that far on each side of {c}.",
            "Take one over each end. The higher death rate gives the shorter time.",
        ],
        steps=[
            f"The range of $c$ is ${c} ± {2 * error}$, from {low} to {high}.",
            f"So the time runs from $1/{high} = {1 / high}$ to $1/{low} = {1 / low}$ {draw.unit}s.",
        ],
        mistakes=[
            ((low, high), "That is the range of c. Now turn each end into a time."),
            ((1 / (c + error), 1 / (c - error)), "That goes one standard error each way. Go two."),
            (
                (1 / c - 2 * error, 1 / c + 2 * error),
                "The standard error belongs to c, not to 1/c. Find the range of c first.",
            ),
        ],
        nudge=f"One over each of your times should lie {2 * error} away from {c}.",
        kind=partial(Number, names=("shortest", "longest"), unit=f"{draw.unit}s"),
    )


FORMS = [raw_score, log_score, lifetime]
