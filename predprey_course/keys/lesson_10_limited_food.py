import math

from predprey_helpers.model.systems import Flow

from ..checker import Formula, Number, Points

_MAPS_RULE = (
    "That is what a map's rule gives, with one multiplier for each year. This is a flow: how does "
    "the size of its swing depend on the eigenvalue and the time?"
)

EXERCISES = {
    "prey-alone-eigenvalues": Formula(
        ["-a", "d a/r - c"],
        "One says that the prey return to capacity. The other can have either sign.",
        [
            (
                ["a", "-c"],
                "Those belong to the empty meadow. At which point should the Jacobian be taken?",
            ),
            (
                ["0", "d a/r - c"],
                "A zero would mean that the prey do not return to their capacity. Differentiate "
                "the crowding term again.",
            ),
            (
                ["-a", "d a/r"],
                "By that, a few predators could invade any meadow, however poor. What is their "
                "growth per head?",
            ),
            (
                ["a", "d a/r - c"],
                "Both can be positive there, yet prey alone return to their capacity. "
                "Differentiate their whole equation, and then put in the point.",
            ),
        ],
        letters="a b c d r",
        ordered=False,
        nudge="To test them, choose four different numbers for the rates, and compare with the "
        "eigenvalues that pp.equilibria gives at that point.",
    ),
    "spiral-to-sink": Number(
        0.828427,
        "Between there and r = 1 the predators survive, with no swings.",
        [
            (1, "That is where D = 0 and the predators vanish. The swings stop sooner."),
            (
                0.618034,
                "That solves T² = D. Write out the quadratic formula for the eigenvalues: what "
                "is under its root?",
            ),
            (-4.828427, "That root is negative, and crowding cannot be."),
            (
                0.8,
                "There the eigenvalues are still complex. Check the power of T in your "
                "equation, and keep at least two figures.",
            ),
        ],
        test=lambda r: (
            f"With r = {r:g}, T² - 4D is {r * r - 4 * (1 - r):.3g}. "
            "What is it where the swings stop?"
        ),
    ),
    "swing-half-life": Number(
        13.8629,
        "That is about two cycles.",
        [
            (
                6.93147,
                "That is for a swing that shrinks as exp(-0.1t). Is that the rate that the "
                "eigenvalues give?",
            ),
            (
                20,
                "That is the time to shrink by a factor of e. By what factor should this swing "
                "shrink?",
            ),
            (math.log(0.5) / math.log(0.05), _MAPS_RULE),
            (math.log(0.5) / math.log(0.95), _MAPS_RULE),
            (math.log(0.5) / math.log(abs(-0.05 + 0.947365j)), _MAPS_RULE),
            (
                math.log(2) / 0.947365,
                "That uses the imaginary part, which sets how fast the swings turn. What sets "
                "how fast they shrink?",
            ),
            (
                10,
                "That is for a swing that loses the same amount each year. This one loses less "
                "as it gets smaller.",
            ),
            (
                2 * math.pi / 0.947365,
                "That is the period of one swing. How long does its size take to halve?",
            ),
        ],
        test=lambda t: f"In that time a small swing is multiplied by {math.exp(-0.05 * t):.4g}.",
        nudge="It should be halved.",
    ),
    "runaway-predators": Formula(
        "c/f",
        "That equilibrium is unstable, and above it the predators run away.",
        [
            (
                "f/c",
                "By that, a higher death rate would make it easier to run away. Put your y into "
                "y': is it zero?",
            ),
            (
                "sqrt(c/f)",
                "Put that into y', and it is not zero. Factor the whole right side before you "
                "solve.",
            ),
            ("-c/f", "That is a negative number of predators. Put it into y': is it zero?"),
        ],
        letters="c f",
        side="above",
        nudge="At the boundary the predators neither grow nor decline. Put your formula in for "
        "y: is y' zero?",
    ),
    "omnivore-equilibria": Points(
        [(0, 0), (2, 0), (0, 1.5), ("1/3", "5/3")],
        "More berries mean more bears, and half as many prey.",
        [
            (
                [(0, 0), (2, 0), ("1/3", "5/3")],
                "Those are right, but there is one more. Have you tried every way for a species "
                "to be absent?",
            ),
            ([("1/3", "5/3")], "That is coexistence. Either species, or both, can also be absent."),
            ([(0, 0), (2, 0), (0, 1), ("2/3", "4/3")], "Those are for an ordinary year."),
        ],
        names=("x", "y"),
        tolerance=0.011,
        model=Flow({"x": "x - x^2/2 - x y/2", "y": "3y/4 - y^2/2 + x y/4"}),
        nudge="Factor each equation, and try every way of making one factor of each zero.",
    ),
    "too-many-berries": Number(
        1.0,
        "Food for the predator can be fatal for the prey.",
        [
            (
                2,
                "That is how many bears it takes to keep the prey out. The question asks for "
                "their growth rate, g.",
            )
        ],
        side="above",
        test=lambda g: (
            f"With g = {g:g} the bears alone number {2 * g:g}, "
            f"and rare prey grow at the rate {1 - g:.3g}."
            if g > 0
            else "With that g the bears cannot live alone. At which equilibrium are the prey "
            "missing, and can a few of them invade it?"
        ),
    ),
}
