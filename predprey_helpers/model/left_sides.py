"""What stands before the = of an equation: a rate of change, a next value, or a change in a step.

An equation need not have a left side. If it has one, it must fit the kind of model and the species
that it is given for, because a map's equation in a `Flow` would run, and be wrong.
"""

import re
from collections.abc import Container, Mapping
from enum import Enum
from unicodedata import normalize

from ..errors import ModelError
from .spelling import spellings

TIME_NAMES = ("t", "tau", "s", "T")  # what books call the time, before and after rescaling it


class LeftSide(Enum):
    """Patterns, with X for the species and @ for the time, and no brackets, spaces, _ or /."""

    # dx/dt, d/dt x, dx, x', \dot{x}, xdot, ẋ and D[x[t], t], each with or without (t)
    RATE = r"dX@?d@|dd@X@?|dX|X'@?|(dotX|Xdot|X\u0307)@?|DX@@"
    # x_{t+1}, x[1 + n], x_next, x -> and new_x
    NEXT = r"X([tnkij]\+1|1\+[tnkij]|next|new|[tnkij]?->)|(next|new)X"
    # Δx and x_{n+1} - x_n
    CHANGE = r"(Δ|Delta)X[tnkij]?|X([tnkij])\+1-X\2"


_EQUATION = re.compile(
    r"(?P<left>(?:(?!\bif\b)[^=<>!])+?)"  # no if and no comparison, so x == 1 in a switch is safe
    r"(?:==?|:=|<-|(?P<arrow>->|→|↦))"
    r"(?P<right>.*)",
    re.DOTALL,
)
_LEFT_OUT = r"\\frac|[\s()_,/\\]"
_NEXT_STEP = r"(?P<step>[tnkij])\+1"


def split_equation(
    text: str, name: str, species: Mapping[str, str], declared: Container[str], discrete: bool
) -> tuple[LeftSide | None, str]:
    """What the left side of `name`'s equation stands for, if it has one, and the right side.

    `species` and `declared` hold the spellings of the species, and of all the model's names.
    """
    equation = _EQUATION.fullmatch(text)
    if not equation:
        return None, text
    bare = _bare_left_side(equation)
    shift = re.search(_NEXT_STEP, bare)
    if shift and shift["step"] in declared and "_" not in equation["left"]:
        step = shift["step"]
        raise ModelError(f"{step} is one of your names. Mark steps as in x_{{n+1}} = 2x_n.")

    meanings = _meanings_of(bare, species)
    fitting = (LeftSide.NEXT, LeftSide.CHANGE) if discrete else (LeftSide.RATE,)
    for side in fitting:
        if (side, name) in meanings:
            return side, equation["right"]

    others = sorted({subject for _, subject in meanings} - {name})
    if others:
        raise ModelError(f'The left side is about {others[0]}. Put it under the key "{others[0]}".')
    kind = "Map" if discrete else "Flow"
    raise ModelError(
        f"The left side, {equation['left'].strip()}, does not fit a {kind}. "
        f"pp.Flow takes the rate of change, d{name}/dt = ... pp.Map takes the next value, "
        f"{name}_{{t+1}} = ..., or the change in one step, Δ{name} = ..., from values at step t."
    )


def time_named_in(text: str, species: Mapping[str, str]) -> str | None:
    """What the equation's left side calls the time: tau in du/dτ, and nothing in u'."""
    equation = _EQUATION.fullmatch(text)
    if not equation:
        return None
    bare = _bare_left_side(equation)
    fitting = [time for time in TIME_NAMES if _meanings_of(bare, species, (time,))]
    return fitting[0] if len(fitting) == 1 else None


def _bare_left_side(equation: re.Match[str]) -> str:
    bare = re.sub(_LEFT_OUT, "", normalize("NFKD", equation["left"]))  # NFKD parts ẋ from its dot
    return bare + "->" if equation["arrow"] else bare


def _meanings_of(
    bare: str, species: Mapping[str, str], times: tuple[str, ...] = TIME_NAMES
) -> set[tuple[LeftSide, str]]:
    """Each kind of left side that this could be, with the species that it would be about."""
    time = f"(?:{'|'.join(spellings(times))})"
    meanings = set()
    for spelling, name in species.items():
        letters = normalize("NFKD", spelling).replace("_", "")
        for side in LeftSide:
            if re.fullmatch(side.value.replace("@", time).replace("X", letters), bare):
                meanings.add((side, name))
    return meanings
