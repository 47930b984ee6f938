"""Turn LaTeX and words into the signs and digits that the notation reads."""

import re
from collections.abc import Callable, Mapping

from predprey_helpers.model.pasting import plain

from .remarks import REASON
from .vocabulary import word_list

_SMALL = word_list(
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen"
)
_TENS = word_list("twenty thirty forty fifty sixty seventy eighty ninety")
_ORDINALS = word_list("first second third fourth fifth sixth seventh eighth ninth tenth")
_SHARES = {"half": 2, "third": 3, "quarter": 4, "fifth": 5, "tenth": 10}
_SCALES = {"hundred": 100, "thousand": 1000, "million": 10**6}

_LATEX_ROW_BREAK = re.compile(r"\\\\(?=\s*\S)")


def _times_its_scale(found: re.Match[str]) -> str:
    return f"*{_SCALES[found[1].lower()]}"


# Each pattern and its replacement, in the order in which they are applied. Case is ignored.
_REWRITES: dict[str, str | Callable[[re.Match[str]], str]] = {
    REASON: " ",
    r"(?<=\S)\s+[#≠].*": "",  # a comment, or "≠ 0"
    r"\((or [^()]*)\)": r" \1",  # "2.5 (or 5)" is no aside
    r"\b(or|and) (more|above|higher|greater)\W*$": " <",  # "8 or more" is "8 <"
    r"\b(or|and) (less|fewer|below|lower)\W*$": " >",
    r"(?<=\d)(st|nd|rd|th)\b-?": " ",  # 3rd-order
    # LaTeX, and other ways to type a sign
    r"\\(begin|end)\(\w*matrix\)": " ",
    r"\\approx|\\sim|[≈≃≅]|~=|==": "=",
    r"\\pm|\+/-|\+-(?=\s)": "±",
    r"\\(?:bar|hat|overline)\s*(?:\((\w)\)|(\w))": r"\1\2",  # the letter under an accent
    r"(?<=,)([^()]*\))\s*(\^\s*\(?T\)?|ᵀ|\.T)$": r"\1",  # a transposed vector, (1, 2)^T
    r"^\*(?=\s*\d)": "",  # the sign in "×100"
    # Mixed numbers, and units that are signs
    r"(\d+) and (?:a|one) half": r"\1.5",
    r"(?<![\d./])(\d+) (\d+/\d+)(?![\d.])": r"(\1 + \2)",  # 2 1/2
    r"\^\(?\\circ\)?|°": " degrees",
    r"\\?%|\bper cent\b": " percent",
    # Marks and words that say nothing of the value
    r"~|(?<=\d)(\.\.\.|…)|[\"`!?]|\u0304|\bapprox\.|\\infty(?=\))": " ",
    r"\(?(to )?\d (s\.?f|d\.?p|sig\w*\.? fig\w*|decimal places?)\b\.?\)?": " ",  # (to 3 s.f.)
    r"(?<=[a-z])'s\b": "",
    r"(?<=[a-z]{3})-(?=[a-z]{3})": " ",  # a hyphen between words is no minus
    # Arithmetic in words
    r"\b(the )?square root of\b": "sqrt",
    r"\b(minus|negative)\b": "-",
    r"\bplus\b": "+",
    r"\bdivided by\b": "/",
    r"\bsquared\b": "^2",
    r"\bto the power( of)?\b": "^",
    r"(?<=\d)\s+(in|out of)\s+(?=\d+\s*$)": "/",  # 1 in 9
    r"(?<=\d)\s+to\s+(?=[-\d])": ", ",  # 1 to 5
    r"(?<=\d)\s*(hundred|thousand|million)\b": _times_its_scale,
    r"\b(or|and) (more|above|higher|greater|less|fewer|below|lower|equal to)\b": " ",
}

_PER_UNIT = r"(?:(?!pi)[a-z]{1,2})?\s*/\s*(?:yr|year|mo|month|wk|week|day|hr|hour|ha)s?\b"

# Where the answer can hold no letters, a letter beside a number must be something else.
_REWRITES_WITHOUT_LETTERS = {
    rf"(?<=\d)\s*{_PER_UNIT}": " ",  # 1210 t/yr
    r"\b([ij])(\d[\d.]*)": r"\2\1",  # 1 + i2
    r"(?<=\d)[x*](?=\s*($|[,;)])|\s+[a-z]{3})": " ",  # 100x, 100× more
    r"(?<=\d)(?=[a-z]{2,}\b)(?!pi|ln|exp|log|sqrt)": " ",  # 157months
    r"(?<=\d)\s+(?=[^\W\d]\w*\*?\s*=)": ", ",  # x=1 y=2
}


def tidied(text: str, declared: Mapping[str, str]) -> str:
    """`text` without LaTeX, and with signs for words. `declared` spells the exercise's letters."""
    text = _LATEX_ROW_BREAK.sub(";", text)
    text = plain(text, declared).strip()
    text = _in_digits(text)
    for pattern, replacement in _REWRITES.items():
        text = re.sub(pattern, replacement, text, flags=re.I)
    if not declared:
        for pattern, replacement in _REWRITES_WITHOUT_LETTERS.items():
            text = re.sub(pattern, replacement, text)
    return text.strip()


def _in_digits(text: str) -> str:
    one_is_a_word = bool(re.search(r"\d", text))  # as in "1.37 in one cycle"
    text = re.sub(r"\b(?:a|one)[ -](?=hundred|thousand|million)", "1 ", text, flags=re.I)
    text = _ordinals_in_digits(text)
    text = _tens_in_digits(text)
    for value, word in enumerate(_SMALL):
        if not (word == "one" and one_is_a_word):
            text = re.sub(rf"\b{word}\b", str(value), text, flags=re.I)
    return _share_in_digits(text)


def _ordinals_in_digits(text: str) -> str:
    for value, word in enumerate(_ORDINALS, 1):
        an_order = rf"\b{word}[ -](?=order)"
        the_whole_answer = rf"^(the )?{word}\b(?=( [a-z]{{4,}})?\.?$)"  # "the third level"
        text = re.sub(f"{an_order}|{the_whole_answer}", f"{value} ", text, flags=re.I)
    return text


def _tens_in_digits(text: str) -> str:
    for tens, word in enumerate(_TENS, 2):
        for units in reversed(range(10)):  # "twenty-one" must go before "twenty"
            name = f"{word}[ -]{_SMALL[units]}" if units else word
            text = re.sub(rf"\b{name}\b", str(10 * tens + units), text, flags=re.I)
    return text


def _share_in_digits(text: str) -> str:
    """A closing "2 thirds", "a quarter" or "half" as a fraction, but not "and a half"."""
    for word, parts in _SHARES.items():
        found = re.search(rf"(?:\b(?P<count>\d+)[ -]|(?<!and )\ba |^){word}s?$", text, flags=re.I)
        if found:
            text = f"{text[: found.start()]}{found['count'] or 1}/{parts}"
    return text
