from ..checker import Choice, Formula, Function

EXERCISES = {
    "who-gains": Choice(
        "lynx",
        "Faster breeding by the hares leaves the balance with more lynx, and no more hares.",
        [
            ("hares", "That is the natural guess. But does the dot move sideways as you drag a?"),
            ("both", "The dot moves in only one direction. Is it across, or upward?"),
        ],
        options=["hares", "lynx", "both"],
        synonyms={"both": ["hares and lynx", "lynx and hares"]},
    ),
    "warm-up-derivative": Formula(
        "30 a exp(a t)",
        "The rate of change is a times the population.",
        [
            ("30 exp(a t)", "The chain rule also multiplies by the derivative of the exponent."),
            ("30 t exp(a t)", "That is the derivative with respect to a. The variable is t."),
            ("30 a t exp(a t - 1)", "The power rule is for a fixed exponent. This one varies."),
            ("a exp(a t)", "A constant factor, such as the 30, stays when you differentiate."),
        ],
        letters="a t",
    ),
    "warm-up-function": Function(
        lambda hares, eaten: 1.5 * hares - eaten,
        "That is a small population model. The next lesson builds a better one.",
        [
            (
                lambda hares, eaten: 0.5 * hares - eaten,
                "That counts the new hares but not the old.",
            ),
            (lambda hares, eaten: 1.5 * (hares - eaten), "The hares grow first, then are eaten."),
        ],
        cases=[(100, 20), (30, 7), (8, 0), (1000, 900)],
    ),
}
