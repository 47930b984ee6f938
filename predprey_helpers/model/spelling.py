"""Which declared names a run of letters stands for: `K3xy` is K3, x, y and `α` is alpha."""

import re
import unicodedata
from collections.abc import Container, Mapping
from difflib import get_close_matches
from functools import cache, lru_cache

from ..display import listing
from .arithmetic import FUNCTIONS
from .errors import UnknownName

_SMALL = {
    unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda"): letter
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
GREEK = _SMALL | {name.title(): letter.upper() for name, letter in _SMALL.items()}
_TWINS = GREEK | {letter: name for name, letter in GREEK.items()}
_SUBSCRIPTED = re.compile(rf"({'|'.join(GREEK)}|.)_?(.*)")


def tidy(word: str) -> str:
    """Subscripts become digits, and look-alike letters become one letter."""
    return unicodedata.normalize("NFKC", word)


@lru_cache(maxsize=32)
def spellings(names: tuple[str, ...]) -> Mapping[str, str]:
    """Every way to write each name. A spelling that could mean two names means neither."""
    meanings: dict[str, set[str]] = {}
    for name in names:
        stem, index = re.split(r"_?(?=\d*$)", tidy(name), maxsplit=1)
        head, tail = _SUBSCRIPTED.findall(tidy(name))[0]
        forms = {form + index for form in (stem, _TWINS.get(stem, stem))}
        for main, subscript in ((stem, index), (head, tail)):
            forms |= {f"{form}_{subscript}" for form in (main, _TWINS.get(main, main)) if subscript}
        for form in forms:
            meanings.setdefault(form, set()).add(name)
    single = {spelling: found.pop() for spelling, found in meanings.items() if len(found) == 1}
    return single | {tidy(name): name for name in names}


def readings(word: str, known: Container[str]) -> list[list[str]]:
    """The ways to cut `word` into known pieces. Two are enough to show a doubt."""

    @cache
    def cut(rest: str) -> list[list[str]]:
        heads = [rest[:end] for end in range(1, len(rest) + 1) if rest[:end] in known]
        found = [[head, *tail] for head in heads for tail in cut(rest[len(head) :])]
        return found[:2] if rest else [[]]

    return cut(word)


def unknown_name(word: str, declared: Mapping[str, str], called: bool = False) -> UnknownName:
    """The error for a word with no reading. `called` says that a bracket follows it."""
    alike = [name for name in (*declared, *FUNCTIONS) if name.lower() == word.lower()]
    if alike:
        advice = f"Did you mean {alike[0]}?"
    elif word in ("n", "time"):
        advice = "For the time, or the number of the step, write t."
    elif word == "dt":
        advice = "A rate of change stands alone on the left, as in dx/dt = ..."
    elif (power := re.fullmatch(r"(.+?)(\d+)", word)) and power[1] in declared:
        advice = "For a power write {0}^{1}, and for a product {0}*{1}.".format(*power.groups())
    elif (step := re.fullmatch(r"(.+?)(_[a-z]|t|n)", word)) and readings(step[1], declared):
        advice = f"If {step[2]} only marks the present, write {step[1]}."
        advice += f" For a product with the time, write {step[1]}*t." if word[-1] == "t" else ""
    elif called:
        advice = f"If it is a function, write it out, using only {listing(FUNCTIONS)}."
    else:
        close = get_close_matches(word, [*declared, *FUNCTIONS], n=1, cutoff=0.7)
        advice = f"Did you mean {close[0]}?" if close else ""
    names = listing(dict.fromkeys(declared.values()))
    reason = f"{word} is not made of the names in use ({names}). {advice}".strip()
    return UnknownName(reason, name=word)
