"""The ways to write a name, and to cut a run of letters into names.

A parameter declared as alpha1 may be typed as α1, alpha_1 or α₁. With K3, x and y declared, K3xy
is their product.
"""

import re
import unicodedata
from collections.abc import Container, Mapping
from difflib import get_close_matches
from functools import cache, lru_cache

from ..display import listing
from .errors import UnknownName
from .functions import FUNCTIONS

READINGS_NEEDED = 2  # a second reading shows that a word is ambiguous, and a third adds nothing
SIMILAR_ENOUGH = 0.7  # difflib's ratio: one wrong letter in four passes, and one in three does not


def _english_name(letter: str) -> str:
    """Unicode calls λ "GREEK SMALL LETTER LAMDA"."""
    return unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")


_SMALL_GREEK = {_english_name(letter): letter for letter in "αβγδεζηθικλμνξπρστυφχψω"}
GREEK = _SMALL_GREEK | {name.title(): letter.upper() for name, letter in _SMALL_GREEK.items()}
# LaTeX has a second shape for some letters. Each is the same letter, unless both are declared.
VARIANTS = {f"var{name}": name for name in ("epsilon", "phi", "theta", "rho", "sigma", "kappa")}


def _forms_of(name: str) -> tuple[str, ...]:
    variants = [variant for variant in VARIANTS if VARIANTS[variant] == name]
    return name, GREEK[name], *variants


# For each way to write a Greek letter, all of the ways: epsilon, ε and varepsilon.
_GREEK_FORMS = {form: _forms_of(name) for name in GREEK for form in _forms_of(name)}

# Two ways to see a name as a stem and a subscript.
_STEM_AND_DIGITS = r"(.*?)_?(\d*)"  # prey2 is prey, 2
_LETTER_AND_REST = (
    rf"({'|'.join(GREEK | VARIANTS)}|.)_?(.*)"  # rmax is r, max, and betaH is beta, H
)

_NAME_THEN_DIGITS = r"(?P<name>.+?)(?P<digits>\d+)"  # x2
_NAME_THEN_STEP = r"(?P<name>.+?)(?P<step>_[a-z]|t|n)"  # x_n, xt or xn


def tidy(word: str) -> str:
    """Subscripts become digits, and look-alike letters become one letter."""
    return unicodedata.normalize("NFKC", word)


@lru_cache(maxsize=32)
def spellings(names: tuple[str, ...]) -> Mapping[str, str]:
    """The name for each way to write one. A spelling that could mean two names means neither."""
    candidates: dict[str, set[str]] = {}
    for name in names:
        for spelling in _ways_to_write(tidy(name)):
            candidates.setdefault(spelling, set()).add(name)
    unambiguous = {
        spelling: found.pop() for spelling, found in candidates.items() if len(found) == 1
    }
    return unambiguous | {tidy(name): name for name in names}


def _ways_to_write(name: str) -> list[str]:
    """With a Greek stem in either alphabet, and with or without an underscore."""
    stem, digits = re.findall(_STEM_AND_DIGITS + "$", name)[0]
    letter, rest = re.findall(_LETTER_AND_REST, name)[0]
    ways = [form + digits for form in _in_both_alphabets(stem)]
    if digits:
        ways += [f"{form}_{digits}" for form in _in_both_alphabets(stem)]
    if rest:
        ways += [f"{form}_{rest}" for form in _in_both_alphabets(letter)]
    return ways


def _in_both_alphabets(stem: str) -> tuple[str, ...]:
    return _GREEK_FORMS.get(stem, (stem,))


def readings(word: str, known: Container[str]) -> list[list[str]]:
    """The ways to cut `word` into known pieces: none, one, or two if it is ambiguous."""

    @cache
    def cut(rest: str) -> list[list[str]]:
        if not rest:
            return [[]]
        heads = [rest[:end] for end in range(1, len(rest) + 1) if rest[:end] in known]
        found = [[head, *tail] for head in heads for tail in cut(rest[len(head) :])]
        return found[:READINGS_NEEDED]

    return cut(word)


def unknown_name(word: str, declared: Mapping[str, str], called: bool = False) -> UnknownName:
    """The error for a word with no reading. `called` says that a bracket follows it."""
    names = listing(dict.fromkeys(declared.values()))
    advice = _advice_on(word, declared, called)
    reason = f"{word} is not made of the names in use ({names}). {advice}".strip()
    return UnknownName(reason, name=word)


def _advice_on(word: str, declared: Mapping[str, str], called: bool) -> str:
    """A guess at what the word was meant to be, the likeliest first."""
    rivals = [name for name in dict.fromkeys(declared.values()) if word in spellings((name,))]
    if rivals:
        return f"It could be {' or '.join(rivals)}. Write the one you mean."
    known = [*declared, *FUNCTIONS]
    for name in known:
        if name.lower() == word.lower():
            return f"Did you mean {name}?"
    if word in ("n", "time"):
        return "For the time, or the number of the step, write t."
    if word == "dt":
        return "A rate of change stands alone on the left, as in dx/dt = ..."

    numbered = re.fullmatch(_NAME_THEN_DIGITS, word)
    if numbered and numbered["name"] in declared:
        name, digits = numbered.groups()
        return f"For a power write {name}^{digits}, and for a product {name}*{digits}."

    marked = re.fullmatch(_NAME_THEN_STEP, word)
    if marked and readings(marked["name"], declared):
        name, step = marked.groups()
        advice = f"If {step} only marks the present, write {name}."
        if step.endswith("t"):
            advice += f" For a product with the time, write {name}*t."
        return advice

    if called:
        return f"If it is a function, write it out, using only {listing(FUNCTIONS)}."
    close = get_close_matches(word, known, n=1, cutoff=SIMILAR_ENOUGH)
    return f"Did you mean {close[0]}?" if close else ""
