from ..checker import Formula, Number


def _perch_growth(stock: float, fleet: float) -> float:
    return 0.8 * stock * (1 - stock / 5000) - fleet * stock / (500 + stock)


EXERCISES = {
    "budworm-units": Number(
        (1, 0, -1),
        "Every term now comes out in budworms per year.",
        [
            ((0, -1, -2), "Those make each term per year. But N' is in budworms per year."),
            ((1, 1, 1), "Those are the units of the whole terms. Two of them also hold an N."),
            ((0, 1, 2), "Those are the powers of N. What must each constant supply besides?"),
        ],
        nudge="In each term, the constant's power and the power of N must add up to 1.",
        names=("m", "s", "w"),
    ),
    "scale-lotka-volterra": Formula(
        "c/a",
        "Only the pace of the predators' lives against the prey's shapes the cycles.",
        [
            ("c", "That has units, per time. Changing from t to τ brings in another factor."),
            ("a c", "Check the change of time: d/dt is a times d/dτ, and that a is on the left."),
            ("a/c", "That is upside down. Predators that die faster should change faster."),
        ],
        nudge="g must be a pure number. Do the units of your formula cancel?",
        letters="a b c d",
    ),
    "end-the-outbreak": Number(
        (0.726650, 52.0873),
        "One cure moves the state across the boundary. The other takes the outbreak state away.",
        [
            (
                (0.273350, 52.0873),
                "The first is the fraction left alive. Give the fraction killed.",
            ),
            ((0.906600, 52.0873), "The spray need not reach the quiet state, only its basin."),
            ((0.726650, 35.7446), "That B is at the fold where the quiet state vanishes."),
            ((0.726650, 0.383971), "The second is r at the fold. Turn it into B, by r = RA/B."),
            ((72.6650, 52.0873), "Give the first as a fraction of 1, not as a percentage."),
        ],
        labels=("fraction spray killed", "B birds"),
        nudges=(
            "Kill a little more than your fraction of the outbreak, and simulate forest from "
            "what is left. Then kill a little less. Does only the first run end quietly?",
            "Simulate forest from the outbreak for 500 years, with B a little above yours and "
            "then a little below. Does only the first run end quietly?",
        ),
    ),
    "on-the-separatrix": Number(
        1.63933,
        "A run from exactly there would end at the saddle, with neither side winning.",
        [
            (1, "That is the saddle's y. The separatrix is higher than that at x = 2."),
            (1.6, "That is as much as the picture shows. Use runs to find the third figure."),
            (2, "The separatrix is not the line y = x. Try a run from a little lower."),
            (
                1 + 0.5**0.5,
                "That is a little too high. A straight line along the saddle's eigenvector passes "
                "near there, but the separatrix bends. Try a run from a little lower.",
            ),
        ],
        test=lambda y: f"From y = {y:g} the {'second' if y > 1.63933 else 'first'} one wins.",
        tolerance=0.005,
        side="above",
    ),
    "valley-growth": Number(
        0.9216,
        "Now compare that with the two folds.",
        [
            (1.2909, 'That is the Ridge again. Observe the column "Valley".'),
            (0.9216 / 2, "That is the scaled r. Give R, per year."),
        ],
        nudge="Draw your fit with pp.fit_plot. Does it follow the Valley's counts?",
        tolerance=0.02,
    ),
    "perch-collapse": Number(
        1210,
        "Beyond that fold there is no equilibrium with any perch in it.",
        [
            (
                1000,
                "That is the most that the perch can grow in a year. The fleet lands less than F.",
            ),
            (400, "Above that a tiny stock cannot grow, but a large one can still hold out."),
            (2250, "That is the stock at the threshold. Which F holds it there?"),
            (1200, "That balances 2,500 tonnes. A slightly smaller stock can bear a little more."),
        ],
        nudge="Draw a bifurcation diagram of your model against F. Where does the top branch end?",
        tolerance=0.003,
        side="below",
    ),
    "perch-recovery": Number(
        470.4,
        "A fleet that was safe for a full lake is not safe for an empty one.",
        [
            (1000, "That was safe for a large stock. Find N' at N = 100 with that fleet."),
            (1210, "That is where a large stock collapses. The way back is not the way out."),
            (400, "That would rescue even the last few perch. With 100 tonnes F can be larger."),
            (78.4, "That is the yearly growth of 100 tonnes. Which F would land that much?"),
        ],
        test=lambda fleet: (
            f"With F = {fleet:g}, the 100 tonnes change by {_perch_growth(100, fleet):+.3g} a year."
        ),
        side="below",
    ),
}
