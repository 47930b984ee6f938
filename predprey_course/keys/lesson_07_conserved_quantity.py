import math

from predprey_helpers.model.catalog import rabbits_and_foxes
from predprey_helpers.model.systems import Flow

from ..checker import Formula, Invariant, Number

EXERCISES = {
    "fox-invariant": Invariant(
        "0.02 ln y + 0.05 ln x - 0.0005y - 0.0004x",
        "Its rate of change is zero along every orbit.",
        [
            (
                "0.02 ln y + 0.05 ln x - 0.0005x - 0.0004y",
                "b and d have changed places. b goes with y, and d with x.",
            ),
            (
                "0.02 ln x + 0.05 ln y - 0.0005y - 0.0004x",
                "The logarithms have changed places. The prey's growth rate goes with ln y.",
            ),
            (
                "0.02 ln y - 0.05 ln x - 0.0005y - 0.0004x",
                "The minus sign is not part of c. Both logarithms have positive coefficients.",
            ),
        ],
        flow=rabbits_and_foxes(),
    ),
    "hidden-slip": Formula(
        "b - d",
        "It is zero for the lions and tuna, so their numbers cannot reveal the slip.",
        [
            ("a - c", "That is zero for the lions too, but a and c were not the ones exchanged."),
            (
                "(b - d)(-c y + d x y - a x + b x y)",
                "That is the whole rate. Give just one factor.",
            ),
        ],
        letters="x y a b c d",
        any_multiple=True,
    ),
    "most-wolves": Number(
        297.196,
        "You have found the peak of a curve that you never computed.",
        [
            (878.318, "That is the largest number of deer."),
            (8, "That is the smallest number of wolves. Search above their equilibrium."),
        ],
        nudge="The wolves turn around when the deer number c/d. Put those deer and your wolves "
        "into E_deer. Does it equal E_deer(100, 8)?",
        tolerance=1.1e-3,
    ),
    "deer-period": Number(
        25.233,
        "That is 60% longer than a small cycle of the same animals.",
        [
            (15.708, "That is the formula for small cycles. This loop is far from small: time it."),
            (3.599, "That is the time of the first peak. A lap runs from one peak to the next."),
            (28.832, "That is the time of the second peak. The run did not begin at the first."),
            (50.466, "That is two laps. Use two peaks that are neighbors."),
            (13.497, "That is the lions' lap, in months. The deer are in the run called herd."),
        ],
        nudge="Find the times of two neighboring peaks of the deer, and subtract.",
        unit="years",
        tolerance=0.01,
    ),
    "when-to-cull": Number(
        69.3147,
        "Below that, the cull pushes the tuna farther from their balance than they were.",
        [
            (50, "With just over 50 tuna, halving them overshoots the balance by a long way."),
            (100, "That is where the cull lands exactly on 50. It helps well before that."),
            (34.657, "That is the number left after the cull. Give the number before it."),
        ],
        side="above",
        test=lambda y: (
            f"Halving {y:g} tuna changes E by {0.005 * y - 0.5 * math.log(2):.3g}. "
            "At the boundary it would not change."
        ),
    ),
    "epidemic-invariant": Invariant(
        "x + y - (c/b) ln x",
        "It tells you how many stay healthy in the end, with no simulation.",
        [
            ("x + y", "That falls as people recover. Another term must make up for it."),
            ("x + y + (c/b) ln x", "Check the sign of the logarithm: dy/dx = -1 + c/(bx)."),
            ("x + y - (b/c) ln x", "The fraction in front of the logarithm is upside down."),
        ],
        flow=Flow({"x": "-b x y", "y": "b x y - c y"}, {"b": None, "c": None}),
    ),
}
