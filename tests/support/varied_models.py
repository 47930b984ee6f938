"""Textbook models with random parameters, in random units.

Each formula is written so that both the course's notation and Python can read it. Its letters stand
for populations near 1, and `draw` puts in the units. Nothing here imports the package or SymPy.
"""

import random
import re
from dataclasses import dataclass
from typing import NamedTuple


class Family(NamedTuple):
    """`ranges` has the limits of each parameter. A closed family conserves its total."""

    equations: dict
    ranges: dict
    is_map: bool = False
    is_closed: bool = False


FAMILIES = {
    "theta-logistic": Family(
        {"x": "r*x*(1 - (x/K)**n) - h*x"},
        {"r": (0.5, 2), "K": (0.5, 3), "n": (0.1, 3), "h": (0.1, 1)},
    ),
    "self-activation": Family(
        {"x": "s - x + b*x**n/(K**n + x**n)"},
        {"s": (0.01, 0.3), "b": (1, 7), "K": (0.7, 2), "n": (2, 12)},
    ),
    "budworm": Family(
        {"x": "r*x*(1 - x/K) - x**n/(1 + x**n)"},
        {"r": (0.2, 0.8), "K": (6, 20), "n": (1.5, 5)},
    ),
    "toggle switch": Family(
        {"x": "a/(1 + y**n) - x", "y": "b/(1 + x**m) - y"},
        {"a": (1.5, 5), "b": (2, 4), "n": (1.5, 8), "m": (1.5, 4)},
    ),
    "competition": Family(
        {"x": "x*(1 - x**n - a*y)", "y": "r*y*(1 - (y/K)**m - b*x)"},
        {"a": (0.6, 2), "b": (0.8, 2), "r": (0.5, 2), "K": (0.8, 1.5), "n": (0.4, 3), "m": (1, 3)},
    ),
    "Allee effect": Family(
        {"x": "x*(x - A)*(1 - (x/K)**n) - x*y", "y": "e*y*(x - d)"},
        {"A": (0.1, 0.4), "K": (0.9, 1.3), "n": (0.5, 3), "e": (0.5, 2), "d": (0.5, 1.2)},
    ),
    "type III": Family(
        {"x": "x*(1 - x/K) - y*x**n/(1 + x**n)", "y": "e*y*(x**n/(1 + x**n) - d)"},
        {"K": (1, 9), "n": (1, 2.5), "e": (0.5, 2), "d": (0.3, 0.75)},
    ),
    "budworm and birds": Family(
        {"x": "r*x*(1 - x/K) - y*x**n/(1 + x**n)", "y": "e*y*(1 + c*x - y)"},
        {"r": (0.35, 0.7), "K": (9, 20), "n": (2, 4), "e": (0.1, 1), "c": (0.001, 0.03)},
    ),
    "power-law predation": Family(
        {"x": "x*(a - y**n)", "y": "y*((x/K)**m - c)"},
        {"a": (0.5, 2), "c": (0.5, 2), "K": (0.5, 2), "n": (0.4, 3), "m": (0.4, 3)},
    ),
    "interference": Family(
        {"x": "x*(1 - x/K) - a*x*y/(1 + x + y**n)", "y": "y*(a*x/(1 + x + y**n) - d)"},
        {"K": (1, 9), "a": (1, 3), "n": (0.5, 2), "d": (0.3, 0.9)},
    ),
    "infection": Family(
        {"x": "g*y - b*x*y**n", "y": "b*x*y**n - g*y"},
        {"b": (0.5, 4), "g": (0.3, 1), "n": (1, 2.5)},
        is_closed=True,
    ),
    "plankton": Family(
        {
            "x": "m*y + d*z - u*x*y/(K + x)",
            "y": "u*x*y/(K + x) - m*y - g*z*(1 - exp(-y))",
            "z": "g*z*(1 - exp(-y)) - d*z",
        },
        {"u": (1, 2), "K": (0.2, 1), "m": (0.05, 0.2), "g": (0.3, 1.5), "d": (0.1, 0.4)},
        is_closed=True,
    ),
    "food chain": Family(
        {"x": "x*(1 - (x/K)**n - y)", "y": "y*(x - c - z/(1 + y))", "z": "z*(y/(1 + y) - d)"},
        {"K": (0.5, 4), "n": (0.5, 2), "c": (0.2, 0.9), "d": (0.1, 0.4)},
    ),
    "repressilator": Family(
        {"x": "a/(1 + z**n) - x", "y": "a/(1 + x**n) - y", "z": "b/(1 + y**n) - z"},
        {"a": (1, 8), "b": (2, 6), "n": (1.5, 6)},
    ),
    "theta-Ricker": Family(
        {"x": "x*exp(r*(1 - (x/K)**n))"},
        {"r": (0.5, 2.5), "K": (0.5, 3), "n": (0.3, 1.8)},
        is_map=True,
    ),
    "Hassell": Family(
        {"x": "R*x/(1 + a*x)**n"},
        {"R": (0.7, 60), "a": (0.2, 2), "n": (0.5, 8)},
        is_map=True,
    ),
    "depensation": Family(
        {"x": "R*x**n/(K**n + x**n)"},
        {"R": (1, 5), "K": (0.5, 1.5), "n": (1.2, 9)},
        is_map=True,
    ),
    "clumped parasitoids": Family(
        {"x": "R*x*(1 + a*y/k)**(-k)/(1 + x/K)", "y": "x*(1 - (1 + a*y/k)**(-k))"},
        {"R": (1.5, 4), "a": (0.2, 2), "k": (0.3, 4), "K": (1, 9)},
        is_map=True,
    ),
    "Ricker competition": Family(
        {"x": "x*exp(r*(1 - x**n - a*y))", "y": "y*exp(s*(1 - y - b*x))"},
        {"r": (0.5, 2), "s": (0.5, 1.8), "a": (0.4, 1.6), "b": (0.4, 1.6), "n": (0.6, 1.5)},
        is_map=True,
    ),
    "weekly infection": Family(
        {"x": "x*exp(-b*y) + g*y", "y": "x*(1 - exp(-b*y)) + (1 - g)*y"},
        {"b": (0.1, 2), "g": (0.2, 0.8)},
        is_map=True,
        is_closed=True,
    ),
    "flour beetles": Family(
        {"x": "b*z*exp(-c*x - z**n)", "y": "s*x", "z": "y*exp(-c*z) + (1 - d)*z"},
        {"b": (0.5, 12), "c": (0.2, 1), "s": (0.5, 0.9), "d": (0.3, 0.95), "n": (1, 2)},
        is_map=True,
    ),
}
UNIT_DECADES = (-6, 10)  # from moles in a liter to cells in a flask
PACE_DECADES = (-4, 3)
LENGTH = 40  # of a run, in steps or in the family's own unit of time


@dataclass(frozen=True)
class Case:
    """A model and what to ask of it. `units` has a typical size for each species."""

    name: str
    family: Family
    equations: dict
    params: dict
    units: list
    pace: float  # a typical rate
    start: dict
    varied: str

    @property
    def between(self):
        return self.family.ranges[self.varied]

    @property
    def until(self):
        return LENGTH if self.family.is_map else LENGTH / self.pace


def draw(seed):
    """Consecutive seeds go through the families in turn."""
    dice = random.Random(seed)
    name = list(FAMILIES)[seed % len(FAMILIES)]
    family = FAMILIES[name]
    digits = dice.choice([1, 2, 3, 17, 17])

    def rounded(value):
        return float(f"{value:.{digits}g}")

    def raw(decades):
        return rounded(10 ** dice.uniform(*decades))

    params = {letter: rounded(dice.uniform(*limits)) for letter, limits in family.ranges.items()}
    units = dict.fromkeys(family.equations, 1)
    pace = 1
    if dice.random() < 0.7:
        units = {species: raw(UNIT_DECADES) for species in units}
        pace = 1 if family.is_map else raw(PACE_DECADES)
    start = {species: unit * dice.uniform(0.3, 1.5) for species, unit in units.items()}
    varied = dice.choice(list(params))

    # The other parameters are typed as numbers in some cases, as people often do.
    words = {species: f"({species}/{unit!r})" for species, unit in units.items() if unit != 1}
    if dice.random() < 0.3:
        words |= {letter: repr(value) for letter, value in params.items() if letter != varied}
        params = {varied: params[varied]}
    equations = {
        species: f"{pace!r}*{units[species]!r}*({_reworded(formula, words)})"
        for species, formula in family.equations.items()
    }
    return Case(name, family, equations, params, list(units.values()), pace, start, varied)


def _reworded(formula, words):
    return re.sub(r"[A-Za-z]+", lambda word: words.get(word[0], word[0]), formula)
