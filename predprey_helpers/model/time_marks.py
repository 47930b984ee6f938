"""What a bracket after a name means: a product, the present time, or something to refuse.

x(1 - x) is a product, and x(t) is just x. But x(t - 1) is a delay, and x(2) an entry of a list.
To read either of those as a product would give a wrong model without a word.

In each function, `after` is the text that follows the name.
"""

import re

from .advice import ONLY_PRESENT
from .errors import NotationError
from .spelling import readings, tidy
from .vocabulary import Vocabulary

MAX_WORD = 100  # letters in a row. Cutting a word into names recurses once for each

_ONE_LETTER = re.compile(r"\s*\(\s*(?P<letter>[a-z])\s*\)")  # (t)
_INDEX = re.compile(r"\s*\((\s*\d+\s*\)|\(\d+\)\)|\d+, ?:|:)")  # (2), ((2)), (2, :) or (:
_WORD = rf"[^\W\d]\w{{0,{MAX_WORD - 1}}}"

# In these two, TIME stands for the letter in question.
_OPENS_WITH_TIME = r"(\^\(?\d+\)?|[²³])?\s*\([\s(]*TIME\b"  # (t - 1), or ^2(t - 1)
_ADDS_TIME = r"\s*\([\s(]*([^()]*)\+\s*TIME\s*([-+][^()]*)?\)"  # (-tau + t)


def present_mark_length(name: str, after: str, vocabulary: Vocabulary) -> int:
    """How many characters the (t) of x(t) takes up, or 0 if there is no such mark."""
    if name not in vocabulary.names:
        return 0
    if vocabulary.species:  # outside a model, a(50) is a product with a value put in
        refuse_index(name, after)
    times = [step for step in vocabulary.steps if step not in vocabulary.names]
    mark = _ONE_LETTER.match(after)
    letter = mark["letter"] if mark else None

    if name not in vocabulary.species:
        if letter == "t" and "t" in times:
            raise NotationError(
                f"{name} is a parameter, so it is constant: write {name}, or a formula in t. "
                f"For a product, write {name}*(t)."
            )
        return 0
    if mark and letter in times:
        return mark.end()
    if letter and _could_be_step(letter, vocabulary):
        raise NotationError(
            f"{name}({letter}) has two readings. "
            f"Write {name} for the present value, or {name}*{letter} for a product."
        )
    if any(_is_another_time(after, time, vocabulary) for time in times):
        raise NotationError(
            f"{name}(...) looks like {name} at another time. {ONLY_PRESENT} "
            f"Only if you mean {name} times the bracket, put a * between them."
        )
    return 0


def refuse_index(name: str, after: str) -> None:
    if _INDEX.match(after):
        raise NotationError(
            f"{name}(...) looks like an entry of a list, as in MATLAB, R or Python. "
            "Call each species and parameter by its own name. For a product, put in a *."
        )


def _could_be_step(letter: str, vocabulary: Vocabulary) -> bool:
    """An undeclared letter could be, and so could a parameter n. A parameter t is never time."""
    return letter not in vocabulary.names or (letter != "t" and letter in vocabulary.steps)


def _is_another_time(after: str, time: str, vocabulary: Vocabulary) -> bool:
    """Whether the bracket is like that of x(t - 1) or x(-tau + t), and not x(1 + t - ay)."""
    if re.match(_OPENS_WITH_TIME.replace("TIME", time), after):
        return True
    bracket = re.match(_ADDS_TIME.replace("TIME", time), after)
    if not bracket:
        return False
    words = re.findall(_WORD, tidy(bracket[0]))
    return words.count(time) == 1 and not any(_holds_species(word, vocabulary) for word in words)


def _holds_species(word: str, vocabulary: Vocabulary) -> bool:
    declared = vocabulary.declared
    pieces = [piece for way in readings(word, declared) for piece in way]
    return any(declared[piece] in vocabulary.species for piece in pieces)
