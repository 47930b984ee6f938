"""Cut a formula into tokens: numbers, names, functions and signs.

One pattern finds the next number, word or sign. A word may hold several names, and becomes a token
for each: 2αx² is 2, alpha, x, ^, (, 2, ). Whatever could be read in two ways is refused here.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple, NoReturn

from .advice import ONLY_PRESENT, refuse
from .errors import NotationError
from .spelling import tidy, unknown_name
from .time_marks import MAX_WORD, present_mark_length, refuse_index
from .vocabulary import SUPERSCRIPTS, Vocabulary

MAX_POWER_OF_TEN = 308  # the range of a float
KEYWORDS = ("if", "else")

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"  # 2, 0.5, .5 or 1e-3
    rf"|(?P<superscript>[{SUPERSCRIPTS}]+)"
    rf"|(?P<word>[^\W\d_{SUPERSCRIPTS}][^\W{SUPERSCRIPTS}]*)"  # a letter, then letters, digits, _
    r"|(?P<sign>\*\*|[<>=!]=|[-+*/^(),<>≤≥≠√|]|\\frac)"
    r"|(?P<other>\S)"
)
_NUMERIC_FRACTION = re.compile(r"\s*\\frac\(\d+\)\(\d+\)")
_GAP_THEN_BRACKET = re.compile(r"[\w)]\s\s+\($")  # as before an equation's number: ... - y   (
_FACTOR_WITHOUT_SIGN = re.compile(r"\s*(?!(if|else|and|or) )[\w(]")
_PLUS_OR_MINUS_ONE = re.compile(r"[-+]1(?![\d.])")


class Token(NamedTuple):
    """`kind` is number, name, function, sign or end. `start` and `end` are places in the text."""

    kind: str
    text: str
    start: int
    end: int


def tokenize(text: str, vocabulary: Vocabulary) -> list[Token]:
    """The tokens of a formula in plain notation. The last has the kind "end"."""
    scanner = _Scanner(text, vocabulary)
    tokens = list(scanner.scan(text))
    scanner.refuse_mixed_marks()
    return [*tokens, Token("end", "", len(text), len(text))]


class _Surroundings:
    """What the tokens so far say about the next word."""

    def __init__(self) -> None:
        self.in_condition = False  # between if and else, where "and" is not a*n*d
        self._in_function = [False]  # for the whole text, and then for each open bracket
        self._argument_is_next = False

    @property
    def in_function(self) -> bool:
        """Whether this is inside the brackets of a function or of an exponent."""
        return self._in_function[-1]

    def move_past(self, token: Token) -> None:
        if token.kind == "sign" and token.text in KEYWORDS:
            self.in_condition = token.text == "if"
        elif token.text == "(":
            self._in_function.append(self._argument_is_next or self.in_function)
        elif token.text == ")" and len(self._in_function) > 1:
            self._in_function.pop()
        self._argument_is_next = token.kind == "function" or token.text in ("^", "**")


class _Scanner:
    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        self.text = text
        self.vocabulary = vocabulary
        self.spellings_used: dict[str, int] = {}  # each with the place where it last stood

    def scan(self, text: str, place: tuple[int, int] | None = None) -> Iterator[Token]:
        """The tokens of the formula, or of a superscript in it, whose `place` they all take."""
        surroundings = _Surroundings()
        match = _TOKEN.search(text)
        while match:
            start, end = place or match.span()
            piece = Token(str(match.lastgroup), match[0], start, end)
            position = match.end()
            tokens = self._tokens_in(piece, text[position:], surroundings)
            if piece.kind == "word":
                position += self._mark_length(tokens[-1], text[position:])
            for token in tokens:
                surroundings.move_past(token)
                yield token
            match = _TOKEN.search(text, position)

    def refuse_mixed_marks(self) -> None:
        """The t of Ht is taken for a subscript only if no species goes without one."""
        vocabulary = self.vocabulary
        unmarked = [vocabulary.declared.get(spelling) for spelling in self.spellings_used]
        if not any(name in vocabulary.species for name in unmarked):
            return
        for spelling, position in self.spellings_used.items():
            if spelling in vocabulary.marked and spelling[-2] != "_":
                self._refuse(position, unknown_name(spelling, vocabulary.declared))

    def _tokens_in(self, piece: Token, after: str, surroundings: _Surroundings) -> list[Token]:
        """The tokens for one match of the pattern. `after` is the text that follows it."""
        if piece.kind == "other":
            advice = "A formula holds numbers, names, + - * / ^ and brackets."
            self._refuse(piece.start, f"{piece.text!r} is not arithmetic. {advice}")
        if piece.kind == "superscript":
            exponent = tidy(piece.text).replace("−", "-")
            return list(self.scan(f"^({exponent})", place=(piece.start, piece.end)))
        if piece.text in KEYWORDS or (piece.text in ("and", "or") and surroundings.in_condition):
            return [piece._replace(kind="sign")]
        if piece.kind == "word":
            return self._names_in(piece, after, surroundings.in_function)
        if piece.kind == "number":
            self._check_number(piece, after)
        return [piece]

    def _names_in(self, word: Token, after: str, in_function: bool) -> list[Token]:
        """A token for each of the names and functions that stand side by side in the word."""
        try:
            pieces = self._read_word(word.text, after, in_function)
        except NotationError as error:
            self._refuse(word.start, error)
        last_spelling, _ = pieces[-1]
        if last_spelling in self.vocabulary.marked and _PLUS_OR_MINUS_ONE.match(after):  # x_t-1
            advice = f"If the 1 is no subscript, put spaces around {after[0]}. {ONLY_PRESENT}"
            self._refuse(word.end, advice)
        tokens = []
        for spelling, name in pieces:
            self.spellings_used[spelling] = word.start
            kind = "function" if self.vocabulary.is_function(name) else "name"
            tokens.append(Token(kind, name, word.start, word.end))
        return tokens

    def _read_word(self, typed: str, after: str, in_function: bool) -> list[tuple[str, str]]:
        word = tidy(typed)
        if len(word) > MAX_WORD:
            raise NotationError(f"This name is past the limit of {MAX_WORD} letters.")
        pieces = self.vocabulary.read(word, after.lstrip(), in_function)
        if not pieces:
            refuse_index(typed, after)
            called = after.lstrip().startswith("(")
            raise unknown_name(word, self.vocabulary.declared, called)
        return pieces

    def _mark_length(self, token: Token, after: str) -> int:
        try:
            return present_mark_length(token.text, after, self.vocabulary)
        except NotationError as error:
            self._refuse(token.start, error)

    def _check_number(self, number: Token, after: str) -> None:
        """Refuse a number that is out of range, or that may be something else."""
        if "e" in number.text.lower():
            self._check_power_of_ten(number)
        if number.text.isdigit() and _NUMERIC_FRACTION.match(after):  # 2½
            self._refuse(number.end, "This could be a sum or a product. Put in + or *.")
        if after.strip() == ")" and _GAP_THEN_BRACKET.search(self.text[: number.start]):
            advice = "Leave out the equation's number. For a product, put in a *."
            self._refuse(number.start, advice)
        if "e" in number.text.lower():
            self._refuse_hidden_name(number, after)

    def _check_power_of_ten(self, number: Token) -> None:
        _, _, exponent = number.text.lower().partition("e")
        if abs(int(exponent)) > MAX_POWER_OF_TEN:
            limits = f"1e-{MAX_POWER_OF_TEN} and 1e{MAX_POWER_OF_TEN}"
            self._refuse(number.start, f"This number is past the limits of {limits}.")

    def _refuse_hidden_name(self, number: Token, after: str) -> None:
        """With an e declared, 2e-3x could be 2*e - 3*x. With an e1, 2e1 could be 2*e1."""
        digits, letter, exponent = re.split("([eE])", number.text)
        name = letter if exponent[0] in "+-" else letter + exponent
        if name not in self.vocabulary.declared:
            return
        # Nobody has their own e in mind in 2e-05, in 1e-3, or with the * written, as in 2e-3*x.
        if exponent.startswith(("+0", "-0")):
            return
        writes_stars = "*" in self.text and not _FACTOR_WITHOUT_SIGN.match(after)
        if letter == "e" and (digits == "1" or writes_stars):
            return
        self._refuse(
            number.start,
            f"{number.text} could be a number, or hold one of your names. Write "
            f"({digits}*10^{exponent}) for the number, or else {digits}*{letter}{exponent}.",
        )

    def _refuse(self, position: int, problem: str | NotationError) -> NoReturn:
        refuse(self.text, position, problem)
