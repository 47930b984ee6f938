"""What a run of letters means in a formula: which names and functions, side by side.

A word is read only if it has one reading. The model's own names come first, so a model may have
its own e, t or pi.
"""

from collections import ChainMap
from collections.abc import Collection, Mapping
from unicodedata import decomposition

from .errors import NotationError
from .functions import ALIASES, FUNCTIONS
from .spelling import GREEK, VARIANTS, readings, spellings

STEP_LETTERS = "tnkij"  # what books and programs call the step of a map, as in x_n or x[i]

_SUPERSCRIPTS_END = 0x2080  # Unicode's block of superscripts stops here, where subscripts begin
SUPERSCRIPTS = "".join(
    character
    for character in map(chr, range(_SUPERSCRIPTS_END))
    if decomposition(character).startswith("<super>")
)
_POWER_SIGNS = ("^", "**", *SUPERSCRIPTS)

# The spellings that mean the same in every formula.
_ALWAYS_KNOWN = {"π": "π"} | {name: name for name in FUNCTIONS}


class Vocabulary:
    """The names that one formula may use.

    names: the species and parameters, as they were declared.
    species: those of the names that may be marked with the time, as in x_t.
    steps: the letters that can stand for the time. In discrete time there are several.
    declared: the name for each of its spellings.
    marked: the species for each spelling that carries the time, such as x_t or xn.
    """

    def __init__(self, names: Collection[str], species: tuple[str, ...], discrete: bool) -> None:
        self.names = names
        self.species = species
        self.steps = STEP_LETTERS if discrete else "t"
        self.declared = spellings(tuple(names))
        marks = [f"_{step}" for step in self.steps]
        if discrete:  # copied from a page, a subscript loses its underscore
            marks += [step for step in "tn" if step not in names]
        self.marked = {
            spelling + mark: name
            for spelling, name in spellings(species).items()
            for mark in marks
            if spelling + mark not in self.declared
        }

    def is_function(self, name: str) -> bool:
        return name in FUNCTIONS and name not in self.names

    def read(self, word: str, after: str, in_function: bool) -> list[tuple[str, str]]:
        """The pieces of `word`, each as (spelling, name). The list is empty if it has no reading.

        after: the text that follows the word, from its first character that is not a space.
        in_function: whether the word is in a function's argument or in an exponent.
        """
        if word in self.declared:
            return [(word, self.declared[word])]
        known = self._known_in(word, after, in_function)
        ways = _likely_readings(word, known, called=after.startswith("("))
        if len(ways) > 1:
            first, second = ("*".join(known[piece] for piece in way) for way in ways)
            raise NotationError(f"{word} could mean {first} or {second}. Write the one you mean.")
        return [(piece, known[piece]) for piece in ways[0]] if ways else []

    def _known_in(self, word: str, after: str, in_function: bool) -> Mapping[str, str]:
        """The name for each spelling that may be a piece of this word.

        Time and pi may join other letters only as in sin(wt). Elsewhere "rat" is a typing slip.
        """
        built_in = dict(_ALWAYS_KNOWN)
        if word == "Pi":
            built_in["Pi"] = "π"
        elif word == "pi" or in_function:
            built_in["pi"] = "π"
        if word == "t" or (in_function and not any(piece in word for piece in self.marked)):
            built_in["t"] = "t"
        if after.startswith(_POWER_SIGNS) and "e" not in self.names:
            built_in["E" if word == "E" else "e"] = "e"
        if after.startswith("(") and word in ALIASES:
            built_in[word] = ALIASES[word]
        return ChainMap(self.declared, self.marked, built_in)  # type: ignore[arg-type]


def _likely_readings(word: str, known: Mapping[str, str], called: bool) -> list[list[str]]:
    """The ways to cut the word into known pieces. `called` says that a bracket follows it."""
    if called and word in FUNCTIONS:
        return [[word]]
    if (word in GREEK or word in VARIANTS) and word not in known:
        return []  # an undeclared beta is not b*e*t*a
    ways = readings(word, known)
    if called and word not in ALIASES:
        # amax(x, 1) is a*max(x, 1), even in a model that has an m.
        return [way for way in ways if known[way[-1]] in FUNCTIONS] or ways
    return ways
