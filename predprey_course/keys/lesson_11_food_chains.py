import numpy as np
from numpy.linalg import eigvals, solve

from predprey_helpers.model.catalog import three_level_chain
from predprey_helpers.model.systems import Flow

from ..checker import Choice, Function, Number, SameModel


def _feasible(r: np.ndarray, A: np.ndarray) -> bool:
    return all(solve(A, -r) > 0)


def _eigenvalues(r: np.ndarray, A: np.ndarray) -> np.ndarray:
    return eigvals(np.diag(solve(A, -r)) @ A)


def _stable(r: np.ndarray, A: np.ndarray) -> bool:
    return all(_eigenvalues(r, A).real < 0)


_COMMUNITIES = [
    ([2, -0.5, -0.5], [[-0.5, -0.5, 0], [0.5, 0, -0.5], [0, 0.5, 0]]),
    ([1, 1], [[-1, -2], [-2, -1]]),  # feasible, but a saddle
    ([-1, -1], [[1, 0], [0, -1]]),  # infeasible
    ([-1, 1], [[1, 0], [0, -1]]),  # feasible, with one unstable direction
    ([1, 1], [[1, 0], [0, -1]]),  # infeasible, though stable
    ([29, 0], [[1, -3], [5, -0.5]]),  # stable, though A itself is not
    ([1, -1], [[-0.1, -0.5], [1, 0]]),
    ([1, -1], [[0, -1], [1, 0]]),  # a center, where the swings never die away
    ([1, 0], [[-1, 0], [0, -1]]),  # the second species is at exactly zero
    ([1, 1], [[-1, 0], [0, -1]]),
    ([1, 0.01], [[-1, 0], [0, 1]]),  # stable, and only just infeasible
    ([0.1, 0.2], [[-1, 0], [0, -1]]),  # stable, but small and slow
    ([1, -1], [[-1, 0], [0, 1]]),  # the second direction is the unstable one
    ([1, 1, -1], [[-1, 0, 0], [0, -1, 0], [0, 0, 1]]),
    ([1, 1, 1], [[-1, 0, 0], [0, -1, 0], [0, 0, 1]]),
]


def _island(
    petrels: str = "x (1 - 0.1x - 0.2y - 0.1z)",
    rats: str = "y (-0.4 + 0.2x - 0.4z)",
    cats: str = "z (-0.6 + 0.05x + 0.3y)",
) -> Flow:
    return Flow({"x": petrels, "y": rats, "z": cats})


EXERCISES = {
    "persecuted-eagles": Number(
        (2, 2, 1),
        "Shooting eagles doubles the foxes, and costs a third of the rabbits.",
        [
            ((3, 1, 2), "That is the balance before the shooting."),
            ((1, 2, 0), "x = c/d held only without eagles. Get x from the rabbits' own equation."),
            ((2, 2, 3), "In the foxes' equation, c is a loss."),
        ],
        names=("x", "y", "z"),
        model=three_level_chain(m=1),
        labels=("rabbits", "foxes", "eagles"),
        unit="thousands, hundreds and dozens",
    ),
    "eagle-threshold": Number(
        1.0,
        "Only then are there enough foxes for an eagle to break even.",
        [(0.5, "That is where the foxes can first invade. The eagles need more.")],
        side="above",
        test=lambda a: (
            f"With a = {a:g} and no eagles there are {max(2 * a - 1, 0):g} foxes. "
            "How many does an eagle need?"
        ),
    ),
    "read-the-matrix": Choice(
        ["b", "c"],
        "Each row says what happens to its own species.",
        [
            (["a", "c"], "That reads the columns as rows. Which species gains from the meeting?"),
            (["b", "c", "d"], "Crowding is on the diagonal. Look at the last entry of row 3."),
        ],
        options="abcd",
        texts={
            "a": "Species 1 eats species 3.",
            "b": "Species 3 eats species 1.",
            "c": "Species 1 and 2 compete.",
            "d": "Species 3 suffers from crowding.",
        },
        ordered=False,
        reasons={
            "a": "The one that eats gains from a meeting, so its row has the plus sign.",
            "b": "Look for a pair with opposite signs.",
            "c": "Look for a pair that harm each other.",
            "d": "Crowding is on the diagonal. Look at the last entry of row 3.",
        },
    ),
    "can-coexist": Function(
        lambda r, A: _feasible(r, A) and _stable(r, A),
        "It works for three species or three hundred.",
        [
            (_feasible, "That checks feasibility only. A feasible point can be unstable."),
            (_stable, "That checks stability only. A stable point can have negative populations."),
            (
                lambda r, A: _feasible(r, A) and all(eigvals(A).real < 0),
                "Those are the eigenvalues of A. The Jacobian scales each row by a population.",
            ),
            (
                lambda r, A: _feasible(r, A) and all(abs(_eigenvalues(r, A)) < 1),
                "That is the test for a map. This is a flow.",
            ),
            (
                lambda r, A: _feasible(r, A) and all(solve(A, -r) * np.diag(A) < 0),
                "That sees only the diagonal of the Jacobian. A matrix product is @, not *.",
            ),
            (
                lambda r, A: _feasible(-r, A) and _stable(-r, A),
                "Check a sign: the equilibrium solves A x = -r.",
            ),
        ],
        cases=[(np.array(r, dtype=float), np.array(A, dtype=float)) for r, A in _COMMUNITIES],
    ),
    "longest-chain": Number(
        8,
        "Twice the richness feeds fewer than twice the levels.",
        [
            (9, "Look at the top level of that chain. Is it positive?"),
            (10, "Doubling the richness need not double the chain. Try it."),
        ],
        nudge="Work out the balance of a chain of that length, and of one level more. "
        "Which is the last with every level positive?",
        side="exactly",
    ),
    "petrel-island": SameModel(
        _island(),
        "The cats eat at two levels, so this is a web and not a chain.",
        [
            (
                _island(petrels="x (1 - 0.2y - 0.1z)"),
                "With no rats or cats, those petrels would grow forever. They need crowding.",
            ),
            (
                _island(petrels="x (1 - 10x - 0.2y - 0.1z)"),
                "Alone, those petrels level off at x = 0.1. Their growth should stop at x = 10.",
            ),
            (
                _island(petrels="x (1 - 0.0001x - 0.2y - 0.1z)"),
                "x is counted in thousands, so the petrels should level off at x = 10.",
            ),
            (
                _island(petrels="x (1 - 0.1x) - 0.2y - 0.1z"),
                "The petrels' losses are per head too, so they are multiplied by x.",
            ),
            (
                _island("1 - 0.1x - 0.2y - 0.1z", "-0.4 + 0.2x - 0.4z", "-0.6 + 0.05x + 0.3y"),
                "Those are the growth rates per head. Multiply each by its own species.",
            ),
        ],
    ),
    "petrel-futures": Number(
        (6.0, 2.0, 10.0),
        "The animal that is seen killing petrels is not the one that does most harm.",
        [
            ((6, 2, 12), "The island cannot hold 12 thousand. How many cats does that point have?"),
            (
                (6, 1, 2),
                "That is (x, y, z) with nothing done. Give x in each of the three futures.",
            ),
            ((6000, 2000, 10_000), "Those are right, in birds. Give them in thousands."),
            ((6, 10, 2), "The last two have changed places. Removing the cats comes second."),
        ],
        labels=("nothing", "cats", "rats"),
        tolerance=0.02,
        unit="thousands",
        nudge="To test a future, simulate your island for a long time, with any removed species "
        "starting at zero. Does x end at your number?",
    ),
    "petrel-advice": Choice(
        ["b", "d"],
        "You have taken a story to a verdict, and it is not the one that the visitors expected.",
        [
            (["a", "b", "d"], "Compare the petrels without cats with the petrels as they are now."),
            (["b", "c", "d"], "Run the model on from such a cull. Where does it end?"),
            (["b", "d", "e"], "Work out a rare cat's growth per head at x = 10 and y = 0."),
            (["b"], "That one holds. Now find each newcomer's growth per head at x = 10."),
            (["d"], "That one holds. With no rats, can the petrels alone feed the cats?"),
        ],
        reasons={
            "a": "Compare the petrels without cats with the petrels as they are now.",
            "b": "With no rats, can the petrels alone feed the cats?",
            "c": "Run the model on from a cull of nine rats in ten. Where does it end?",
            "d": "Work out a rare rat's growth per head at x = 10 and z = 0.",
            "e": "Work out a rare cat's growth per head at x = 10 and y = 0.",
        },
        options="abcde",
        texts={
            "a": "Removing the cats would help the petrels, though less than removing the rats.",
            "b": "Remove every rat, and the cats will die out by themselves.",
            "c": "Killing nine rats in ten, once, would give a lasting gain in petrels.",
            "d": "Once both pests are gone, a few rats off a ship could take hold again.",
            "e": "Once both pests are gone, a few cats off a ship could take hold again.",
        },
        ordered=False,
    ),
}
