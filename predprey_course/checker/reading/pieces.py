"""Tell the formulas in a piece of text from the English around them."""

import re
from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from predprey_helpers.model.arithmetic import FUNCTIONS
from predprey_helpers.model.spelling import GREEK

from .lists import split_outside_brackets, unwrapped
from .vocabulary import word_list

Readable = Callable[[str], bool]  # whether some text is a formula in the exercise's letters

_RELATION = r"(?:[<>]=?|[≤≥=:]|->|→)"
_LONG_WORD = re.compile(r"(?=.*[aeiou]|lynx)[a-z']{3,}", re.I)  # bxy has no vowel, so it is none
_SHORT_WORDS = word_list("am an as at be by do go if in is it my of on so to up we mo yr yrs hr")
_NAME_AND_NUMBER = re.compile(r"[^\W\d]+\d \d.*")  # RK4 10
_OPERATOR_WORDS = {"over": "/", "times": "*", "x": "*"}


class Kind(Enum):
    WORD = auto()
    RELATION = auto()  # such as = or <
    FORMULA = auto()


class Piece(NamedTuple):
    kind: Kind
    text: str


def pieces_of(text: str, readable: Readable) -> list[Piece]:
    """`text` as words, signs of relation, and the formulas between them."""
    tokens = _Tokens(text, readable)
    pieces: list[Piece] = []
    for at, token in enumerate(tokens.all):
        in_formula = bool(pieces) and pieces[-1].kind is Kind.FORMULA
        after_formula = any(piece.kind is Kind.FORMULA for piece in pieces)
        if tokens.is_relation(at):
            pieces.append(Piece(Kind.RELATION, token))
        elif in_formula and tokens.is_operator(at):
            pieces[-1] = _extended(pieces[-1], _OPERATOR_WORDS[token.lower()])
        elif after_formula and _is_aside(token, readable):
            pieces.append(Piece(Kind.WORD, token if _is_word(token) else ""))
        elif tokens.is_english(at):
            pieces.append(Piece(Kind.WORD, token))
        elif in_formula:
            pieces[-1] = _extended(pieces[-1], token)
        else:
            pieces.append(Piece(Kind.FORMULA, token))
    return pieces


def _extended(formula: Piece, token: str) -> Piece:
    return Piece(Kind.FORMULA, f"{formula.text} {token}")


class _Tokens:
    """The parts of `text` between its spaces. What each one is depends on its neighbors."""

    def __init__(self, text: str, readable: Readable) -> None:
        self._text = text
        self._readable = readable
        self._conditional = " else " in text  # the > in "1 if x > 2 else 0" is part of the formula
        breaks = r"\s+" if self._conditional else rf"({_RELATION})|\s+"
        self.all = split_outside_brackets(text, breaks)
        self._plainly_words = {
            at for at, token in enumerate(self.all) if _is_word(token) and not readable(token)
        }

    def is_relation(self, at: int) -> bool:
        return not self._conditional and bool(re.fullmatch(_RELATION, self.all[at]))

    def is_operator(self, at: int) -> bool:
        """Whether this is a word for an operator, between two formulas: "K1 over K3"."""
        token = self.all[at]
        neighbors = self._neighbors(at)
        if token.lower() not in _OPERATOR_WORDS or len(neighbors) < 2:
            return False
        return all(map(self._readable, neighbors)) and not self._readable(token)

    def is_english(self, at: int) -> bool:
        if any(neighbor in ("+", "*", "/", "^") for neighbor in self._neighbors(at)):
            return False
        return (
            at in self._plainly_words
            or self._is_short_word(at)
            or self._is_article(at)
            or self._names_a_number(at)
        )

    def _neighbors(self, at: int) -> list[str]:
        return [self.all[other] for other in (at - 1, at + 1) if 0 <= other < len(self.all)]

    def _is_short_word(self, at: int) -> bool:
        """In a sentence, "at" and "by" are words even if they could be products of letters."""
        if self.all[at].lower() not in _SHORT_WORDS or not self._plainly_words:
            return False
        return not self._readable(self._text)

    def _is_article(self, at: int) -> bool:
        if self.all[at] not in ("a", "A", "I") or at + 1 not in self._plainly_words:
            return False
        return at == 0 or not self._readable("a")

    def _names_a_number(self, at: int) -> bool:
        with_next = " ".join(self.all[at : at + 2])
        return bool(_NAME_AND_NUMBER.fullmatch(with_next)) and not self._readable(self.all[at])


def _is_aside(token: str, readable: Readable) -> bool:
    """Whether a token is a remark in brackets, such as (about 13 years)."""
    inner = unwrapped(token)
    if inner == token or "," in inner or readable(token):
        return False
    return "=" in inner or any(_is_word(word) and not readable(word) for word in inner.split())


def _is_word(token: str) -> bool:
    """Whether a token is English: a word, a remark in brackets, or a unit such as hares/year."""
    words = re.split(r"[\s/,]+", unwrapped(token).rstrip("."))
    if any(word.lower() in (*FUNCTIONS, *GREEK, "else") for word in words):
        return False
    return all(_LONG_WORD.fullmatch(word) or word.lower() in _SHORT_WORDS for word in words)
