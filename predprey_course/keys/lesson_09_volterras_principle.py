from ..checker import Choice, Formula, Number

EXERCISES = {
    "average-eaten": Formula(
        "a c/d",
        "On average the predators eat exactly as many prey as are born.",
        [
            ("a c/(b d)", "That is the average of xy. The number eaten is b times it."),
            ("0", "That is the average of x', the births minus the meals."),
        ],
        letters="a b c d",
    ),
    "shark-share": Number(
        (9.6774, 23.404),
        "Less fishing more than doubles the predators' share.",
        [
            ((0.096774, 0.23404), "Those are the right fractions. Give them as percentages."),
            ((10.714, 30.556), "Those are predators per hundred prey. Divide by the whole catch."),
            ((15, 27.5), "Those are the predators' averages. What share of the catch are they?"),
        ],
        tolerance=0.01,
        labels=("peace peacetime", "war wartime"),
        unit="%",
    ),
    "selective-spray": Formula(
        ("c/d", "(a - k)/b"),
        "A spray that kills only the pest reduces only its predator.",
        [
            (("(c + k)/d", "(a - k)/b"), "That spray kills both. This one leaves c as it was."),
            (("(c - k)/d", "a/b"), "It seems that the pest should fall. Which equation sets x?"),
            (("c/d", "(a + k)/b"), "The spray lowers the scale's net growth rate."),
        ],
        letters="a b c d k",
        names=("x", "y"),
        labels=("scale prey", "ladybirds"),
    ),
    "advise-the-growers": Choice(
        ["b", "d"],
        "The pest's average depends only on its predator's constants.",
        [
            (["a", "b", "d"], "A single release changes the start. Does the average depend on it?"),
            (["b", "c", "d"], "Slower breeding lowers a. Whose average contains a?"),
            (["a", "b", "c", "d"], "Two of those leave c/d exactly as it was."),
        ],
        options="abcd",
        texts={
            "a": "Release a large number of extra ladybirds, once.",
            "b": "Plant shelter that lowers the ladybirds' death rate.",
            "c": "Grow trees on which the scale breeds a little more slowly.",
            "d": "Introduce a ladybird that raises more young from each meal.",
        },
        ordered=False,
        reasons={
            "a": "A release changes the start, and the average does not depend on it.",
            "b": "The scale averages c/d. What could lower c?",
            "c": "That lowers a, which is not in the scale's average.",
            "d": "The scale averages c/d. What could raise d?",
        },
    ),
    "closed-season": Number(
        (120.0, 20.0),
        "Only the effort averaged over the year matters.",
        [
            ((200, 0), "That is for h = 0.6 all year. The boats are out for only a third of it."),
            ((160, 10), "That is for eight months of fishing. Eight is the time in port."),
            ((140, 15), "Twice the effort for a third of the year is less fishing than before."),
        ],
        names=("x", "y"),
        tolerance=0.02,
        unit="thousands",
    ),
}
