"""Find the values in what people write: "y > 69", "about 157 months", "51 lions and 65 tuna"."""

import re
from itertools import pairwise
from typing import NamedTuple

from ..refusals import Unreadable
from .labels import label_words
from .lists import unwrapped
from .pieces import Kind, Piece, Readable, pieces_of
from .vocabulary import stem, word_list, words_of

WORDS_IN_REACH = 3  # a word further than this before a value is about something else

_NAME = re.compile(
    r"""\|? [^\W\d]\w* (?:\+1)? \|? \s*             # x, x_n+1 or |z|, and then any of these:
          (?: \^?\(?\*\)?                           #   a star
            | '                                     #   a prime
            | _?\([^()]*\)                          #   arguments, as in x(t)
            | /\s*d\w+                              #   the rest of dx/dt
          )*
      | \\frac \s* \(\s*d[^()]*\) \s* \(\s*d[^()]*\)    # a derivative in LaTeX
      | \( (?: \s*[^\W\d]\w*\^?\*?\s*,? )+ \)           # several names, as in (x*, y*)
    """,
    re.VERBOSE,
)
_MULTIPLE_OR_SUM = re.compile(r"^\d|\s[-+]\s")
_EQUALS = ("=", ":", "->", "→")
_ABOVE = set(words_of("above more greater exceeds over larger bigger higher beyond"))
_BELOW = set(words_of("below less fewer under smaller lower"))
_FILLERS = word_list("of a the than as")
_CIRCUMSTANCES = word_list("after for when where if with at in over per given")
_ALTERING = word_list("not never twice half double triple third quarter root square inverse")


class Phrase(NamedTuple):
    """One value as text, the words that label it, its unit, and the side of a threshold."""

    value: str
    labels: set[str]
    unit: str = ""
    side: str = ""
    circumstance: bool = False  # as is the 3 in "after 3 months"


def phrases(text: str, readable: Readable, letters: bool, equation: bool = False) -> list[Phrase]:
    """The values in one item of a list, without the words around them.

    `readable` says whether a piece of text is a formula, and `letters` whether one may hold any.
    Of an `equation`, the value is one side minus the other.
    """
    pieces = pieces_of(text, readable)
    formulas = _places_of(Kind.FORMULA, pieces)
    labels = _places_of_labels(pieces, readable, letters, equation)
    values = [at for at in formulas if at not in labels] or formulas[-1:]
    right_sides = [at for at in values if at - 2 in values and pieces[at - 1].kind is Kind.RELATION]
    _refuse_inequalities(pieces, values, right_sides)
    if equation and len(values) == 2 and right_sides:
        left, right = values
        return [Phrase(f"{pieces[left].text} - ({pieces[right].text})", set())]
    if letters:  # in "K1/K3 = 150" the answer is the formula
        values = [at for at in values if at not in right_sides]
    else:  # in "2π/0.04 = 157" it is the result
        values = [at for at in values if at + 2 not in right_sides]
    return _with_their_words(pieces, values) if values else []


def _places_of(kind: Kind, pieces: list[Piece]) -> list[int]:
    return [at for at, piece in enumerate(pieces) if piece.kind is kind]


def _places_of_labels(
    pieces: list[Piece], readable: Readable, letters: bool, equation: bool
) -> list[int]:
    """The places of the formulas that only name a value, as the y does in "y = 3"."""
    formulas = _places_of(Kind.FORMULA, pieces)
    names = [at for at in formulas if _NAME.fullmatch(pieces[at].text)]
    labels = [at for at in names if not readable(pieces[at].text)]
    if equation:
        return labels
    for at in formulas:
        before_equals = pieces[at + 1 : at + 2] == [Piece(Kind.RELATION, "=")]
        if before_equals and not _may_be_the_answer(pieces[at].text, readable, letters):
            labels.append(at)
    if not labels and len(formulas) > 1 and formulas[0] in names:
        return formulas[:1]
    return labels


def _may_be_the_answer(text: str, readable: Readable, letters: bool) -> bool:
    """What stands before = may also be a name of any shape, or the working, as in 2π/ω = 157."""
    if letters and _MULTIPLE_OR_SUM.search(text):
        return True
    return readable(text) or ("," in text and not _NAME.fullmatch(text))


def _refuse_inequalities(pieces: list[Piece], values: list[int], right_sides: list[int]) -> None:
    """One bound on a name is an answer. "1 < 2" and "1 < x < 2" are not."""
    between_values = any(pieces[at - 1].text not in _EQUALS for at in right_sides)
    inequalities = [at for at in _places_of(Kind.RELATION, pieces) if pieces[at].text[0] in "<>≤≥"]
    if between_values or (len(values) > 1 and len(inequalities) > 1):
        raise Unreadable("Give just the value at the boundary, with no inequality.")


def _with_their_words(pieces: list[Piece], values: list[int]) -> list[Phrase]:
    """If the text opens with a value, each value's words follow it. Otherwise they precede it."""
    texts = [piece.text for piece in pieces]
    cuts = values[1:] if values[0] == 0 else [at + 1 for at in values[:-1]]
    spans = pairwise([0, *cuts, len(pieces)])
    return [_phrase(texts, at, *span) for at, span in zip(values, spans, strict=True)]


def _phrase(texts: list[str], at: int, start: int, end: int) -> Phrase:
    """The value at one place in `texts`, with the words from `start` to `end`."""
    before = [text.lower() for text in texts[start:at]]
    following = texts[at + 1].lower() if at + 1 < len(texts) else ""
    near = before[-WORDS_IN_REACH:]
    if _last_meaningful(before) in _ALTERING or "not" in near or "isn't" in near:
        raise Unreadable(f'I cannot work out "{" ".join(near)} ...". Give the value itself.')
    return Phrase(
        value=texts[at],
        labels=label_words(" ".join([*texts[start:at], *texts[at + 1 : end]])),
        unit=stem(unwrapped(following)),
        side=_side(before, following),
        circumstance=any(word in _CIRCUMSTANCES for word in near),
    )


def _last_meaningful(words: list[str]) -> str:
    return next((word for word in reversed(words) if word not in _FILLERS), "")


def _side(before: list[str], following: str) -> str:
    """The side of a threshold that is meant: "more than 8", "x > 8" and "8 < x" are above."""
    word = stem(_last_meaningful(before))
    previous = before[-1] if before else ""
    if word in _ABOVE or previous.startswith((">", "≥")) or following.startswith(("<", "≤")):
        return "above"
    if word in _BELOW or previous.startswith(("<", "≤")) or following.startswith((">", "≥")):
        return "below"
    return ""
