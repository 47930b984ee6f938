import numpy as np

from ..checker import Choice, Formula, Function, Number

_COUNTED = np.array([[30, 47, 70], [4, 6, 10.0]])
_PREDICTED = np.array([[33, 45, 64], [5, 9, 8.5]])

EXERCISES = {
    "pelt-cycle": Number(
        9.875,
        "Single cycles run from 9 to 12 years, so the beat is steady but not exact.",
        [
            (79 / 9, "That divides by the number of peaks. Count the gaps between them."),
            (
                10,
                "That is the nearest whole number, or the whole record over its peaks. Go from "
                "the first peak to the last, and keep the decimals.",
            ),
            (79, "That is the time from the first peak to the last. How many cycles is it?"),
        ],
        nudge="Average over all the gaps between peaks. If you start at the first peak and add "
        "your length once for each gap, do you land on the last?",
        unit="years",
    ),
    "sum-of-squares": Function(
        lambda counted, predicted: np.sum((counted - predicted) ** 2),
        "One number now ranks any two guesses, so a computer can search among them.",
        [
            (
                lambda c, p: np.sum(c - p) ** 2,
                "That adds first, so misses cancel. Square each one.",
            ),
            (lambda c, p: np.sum(c - p), "Misses above and below cancel there. Square each one."),
            (lambda c, p: np.sum(c**2 - p**2), "Subtract first, and then square the difference."),
            (lambda c, p: np.sum(np.abs(c - p)), "That adds the misses' sizes, not their squares."),
            (lambda c, p: np.mean((c - p) ** 2), "That is the mean of the squares, not their sum."),
            (lambda c, p: (c - p) ** 2, "Those are the separate squares. Add them up."),
            (
                lambda c, p: sum((c - p) ** 2),
                "With two rows, Python's own sum adds row to row and leaves a list. Try NumPy's.",
            ),
        ],
        cases=[
            (_COUNTED[0], _PREDICTED[0]),
            (_COUNTED, _PREDICTED),
            (np.array([1.0, 5.0]), np.array([3.0, 2.0])),
        ],
    ),
    "hungry-lynx": Number(
        (1.037, 1.591),
        "The table shows c to three figures, but the counts support barely one.",
        [
            ((0.6285, 0.9643), "That is the range for the rate c. Turn each end into a time."),
            ((1.136, 1.404), "That goes one standard error each way. A 95% range needs two."),
            ((1.088, 1.424), "That error belongs to c, not to 1/c. Find the range for c first."),
        ],
        tolerance=0.04,
        also=[(0.991, 1.520)],  # the delta method: 1/c, give or take twice its own error
        labels=("shortest low lower min", "longest high upper max"),
    ),
    "animals-not-pelts": Formula(
        ["a", "b/n", "c", "d/m"],
        "Rates per head survive a change of scale. Rates per pair do not.",
        [
            (["a", "b/m", "c", "d/n"], "In the hares' equation, which species does b multiply?"),
            (["a", "b n", "c", "d m"], "With more lynx doing the same harm, each does less."),
            (["a", "b", "c", "d"], "The meeting terms hold two populations. Substitute for both."),
            (["a", "b/(m n)", "c", "d/(m n)"], "The left side is rescaled too: X' = m x'."),
            (["m a", "m b", "n c", "n d"], "That still multiplies x and y. Write it in X and Y."),
        ],
        letters="a b c d m n",
        names=("a", "b", "c", "d"),
    ),
    "hare-crowding": Number(
        (0.000247, 0.00046),
        "Zero lies well within two standard errors, so these counts show no sign of crowding.",
        [
            ((0.002106, 0.00082), "That is the fit to the early years. Use all of pelts."),
            ((0.5428, 0.063), "That is the birth rate a. The crowding is r."),
        ],
        tolerance=0.03,
        labels=("r estimate", "error se"),
        nudges=(
            "Print your fit of rival to all of pelts. Is your first number the estimate of r?",
            "Print the standard_errors of your fit to all of pelts. Is your second number the "
            "one for r, as it stands?",
        ),
    ),
    "mite-rates": Number(
        (1.109, 0.1138, 0.457, 0.0184),
        "With d a sixth of b, it takes about six meals to make a hunter.",
        [
            (
                (0.9087, 0.1129, 0.5039, 0.01953),
                "That fits pests with unlimited food. These level off at 200 to a plant.",
            ),
        ],
        nudge="Draw your fit with pp.fit_plot. Does it follow both species?",
        names=("a", "b", "c", "d"),
        tolerance=0.05,
    ),
    "mite-risk": Number(
        0.27,
        "The greenhouse was safe because it held thousands of mites, and one plant does not.",
        [
            (0.73, "That is the chance that there are still hunters. Give the chance of none."),
            (0, "A flow never reaches zero. On one plant the hunters are a few whole animals."),
            (27, "Give the chance as a fraction of 1, not as a percentage."),
        ],
        nudge="Start from 20 pests and 3 hunters, stop at week 12, and use a few thousand runs.",
        tolerance=0.17,
    ),
    "mite-verdict": Choice(
        ["b"],
        "The promise fails on the supplier's own counts, and you know what that rests on.",
        [
            (["a", "b"], "Could that flow reach zero with any rates at all? See lesson 12."),
            (["b", "c"], "Try it: move the rates by two standard errors. How low does it get?"),
            (["c"], "Try it: move the rates by two standard errors. How low does it get?"),
            (["b", "d"], "More runs make an estimate sharper. Do they push it one way?"),
        ],
        reasons={
            "a": "Could that flow reach zero with any rates at all?",
            "b": "Where were the rates measured, and where did you use them?",
            "c": "Move the rates by two standard errors. How low does the chance get?",
            "d": "More runs make an estimate sharper. Do they push it one way?",
        },
        options="abcd",
        texts={
            "a": '"The fitted flow never falls much below 3 hunters, so they cannot die out."',
            "b": '"You assumed that mites behave on a houseplant as they did in my greenhouse."',
            "c": '"Your rates have standard errors, so the true chance could well be '
            'one in twenty."',
            "d": '"Ten times as many simulated plants would bring the chance down."',
        },
        ordered=False,
    ),
}
