from predprey_helpers.model.catalog import rabbits_and_foxes

from ..checker import Choice, Formula, Number, Points

_RABBITS = "(0.08R - 0.001R W)"
_WOLVES = "(-0.02W + 0.00002R W)"

EXERCISES = {
    "rabbits-and-foxes": Points(
        [(0, 0), (125, 40)],
        "125 rabbits just feed the foxes, and 40 foxes just hold the rabbits.",
        [
            ([(125, 40)], "That is one of them. Did you divide by x or y, and lose the other?"),
            ([(0, 0), (40, 125)], "The rabbits' bracket gives the number of foxes, not rabbits."),
            (
                [(0, 0), (2625, -1960)],
                "That sets each rate equal to its population, as for a map. Set it to zero.",
            ),
            (
                [(0, 0), (125, 0), (0, 40), (125, 40)],
                "On an axis one species is steady, but the other is still changing.",
            ),
        ],
        names=("x", "y"),
        model=rabbits_and_foxes(),
    ),
    "orbit-slope": Formula(
        f"{_RABBITS}/{_WOLVES}",
        "It is zero where the rabbits are steady, which is where the orbit is upright.",
        [
            (f"{_WOLVES}/{_RABBITS}", "That is dW/dR. The question asks for it the other way up."),
            (_RABBITS, "That is dR/dt. Divide by another rate to remove the time."),
        ],
        letters={"R": (100, 900), "W": (10, 70)},
    ),
    "two-responses": Formula(
        ("b x", "d x"),
        "One predator's meals, and its young, both depend on how many prey there are.",
        [
            (
                ("b y", "d y"),
                "That is one prey's share, since it divides by x. "
                "Share the totals among the y predators.",
            ),
            (("b x y", "d x y"), "Those are the totals for all the predators. Find one's share."),
            (("b x", "d x - c"), "The second is its net growth. Count only the young from food."),
        ],
        letters="x y b c d",
        labels=("functional", "numerical"),
    ),
    "flow-or-map": Choice(
        ["sink", "saddle", "spiral source"],
        "The same eigenvalues can be stable for a flow and unstable for a map, or the reverse.",
        [
            (["sink", "sink", "spiral source"], "The second is a map. What is the modulus of -2?"),
            (["saddle", "saddle", "spiral sink"], "That uses the map's rule for the flows too."),
            (["sink", "saddle", "spiral sink"], "In the third, what does exp(0.5t) do?"),
        ],
        options=["sink", "source", "saddle", "spiral sink", "spiral source", "center"],
        reasons={
            1: "For a flow, look at the sign of each eigenvalue.",
            2: "For a map, compare each modulus with 1.",
            3: "These are complex, and for a flow the sign of the real part decides.",
        },
    ),
    "forest-period": Number(
        157.08,
        "Slow breeding and slow starving make a slow cycle.",
        [
            (3926.99, "The eigenvalues are ± i times the square root of ac."),
            (25, "That is the time to turn by one radian. A full turn is 2π of them."),
            (0.04, "That is ω, the angle turned in a month. How long does a full turn take?"),
            (13.09, "That is the answer in years. The question asks for months."),
        ],
        unit="months",
    ),
    "call-the-solver": Number(
        (108.6927, 93.9461),
        "The same few lines will solve any flow that you can write down.",
        [
            ((8.5158, 12.3190), "That starts from 20 rabbits and 200 foxes. The prey come first."),
            ((209.3884, 23.4611), "That is after five months. The rates are per month."),
            ((212.3760, 60.1430), "That is month 30. Change the last time too."),
            ((200, 20), "That is the start, the first column. The last is .y[:, -1]."),
        ],
        names=("rabbits", "foxes"),
        labels=("x", "y"),
        nudge="Test your slope function: at t = 0 and [200, 20] it should give [2, 0.6].",
    ),
}
