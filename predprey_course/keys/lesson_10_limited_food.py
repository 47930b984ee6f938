import math

from predprey_helpers.model.systems import Flow

from ..checker import Formula, Number, Points

EXERCISES = {
    "prey-alone-eigenvalues": Formula(
        ["-a", "d a/r - c"],
        "One says that the prey return to capacity. The other can have either sign.",
        [
            (["a", "-c"], "Those belong to the empty meadow. Put in x = a/r."),
            (["0", "d a/r - c"], "The derivative of rx² is 2rx."),
            (["-a", "d a/r"], "The predators' deaths belong in their entry too."),
        ],
        letters="a b c d r",
        ordered=False,
    ),
    "spiral-to-sink": Number(
        0.828427,
        "Between there and r = 1 the predators survive, with no swings.",
        [
            (1, "That is where D = 0 and the predators vanish. The swings stop sooner."),
            (0.618034, "The parabola is T² = 4D, with a 4."),
            (-4.828427, "That root is negative, and crowding cannot be."),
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
            (6.93147, "That uses the trace. The real part of each eigenvalue is half of it."),
            (20, "That is the time to shrink by a factor of e, not 2."),
            (0.23138, "That treats 0.05 as a map's multiplier. A flow goes as exp(-0.05t)."),
        ],
        test=lambda t: f"In that time a small swing is multiplied by {math.exp(-0.05 * t):.4g}.",
    ),
    "runaway-predators": Formula(
        "c/f",
        "That equilibrium is unstable, and above it the predators run away.",
        [
            ("f/c", "That is upside down. Solve fy - c = 0 for y."),
            ("sqrt(c/f)", "Both terms contain y, so only one power of y is left after factoring."),
        ],
        letters="c f",
        side="above",
    ),
    "omnivore-equilibria": Points(
        [(0, 0), (2, 0), (0, 1.5), ("1/3", "5/3")],
        "More berries mean more bears, and half as many prey.",
        [
            ([(0, 0), (2, 0), ("1/3", "5/3")], "Those are right. What do the bears do alone?"),
            ([("1/3", "5/3")], "That is coexistence. Either species, or both, can also be absent."),
            ([(0, 0), (2, 0), (0, 1), ("2/3", "4/3")], "Those are for an ordinary year."),
        ],
        names=("x", "y"),
        tolerance=0.011,
        model=Flow({"x": "x - x^2/2 - x y/2", "y": "3y/4 - y^2/2 + x y/4"}),
    ),
    "too-many-berries": Number(
        1.0,
        "Food for the predator can be fatal for the prey.",
        [(2, "That is how many bears it takes to keep the prey out. Which g gives that many?")],
        side="above",
        test=lambda g: (
            f"With g = {g:g} the bears alone number {2 * g:g}, "
            f"and rare prey grow at the rate {1 - g:.3g}."
        ),
    ),
}
