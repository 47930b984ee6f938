"""Read an answer made of numbers and formulas, whether it comes as text, a list or a dictionary."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from numbers import Complex
from typing import Any

import numpy as np
import sympy as sp

from predprey_helpers.display import listing
from predprey_helpers.errors import ModelError
from predprey_helpers.model.errors import UnknownName
from predprey_helpers.model.spelling import spellings

from ..refusals import Misfit, Unreadable, Wrong
from .entries import Entry, Labeled, count_of, flattened, without_extras
from .labels import arranged, label_words, places_for
from .letters import formula_in, other_letters_in
from .lists import list_items, offers_alternatives, with_points
from .phrases import Phrase, phrases
from .remarks import HEDGE, without_remark
from .tidying import tidied
from .units import converted
from .vocabulary import words_of

MOST_VALUES = 200  # no answer has so many, so it must be a whole run or a grid
QUOTES = "If you typed a formula without quotes, Python worked it out first. Put it in quotes."

_ORIGIN = re.compile(r"(the )?\borigin\b([ ,:=]*\([0, ]+\))?", re.I)  # perhaps with its (0, 0)
_TUPLE = re.compile(r"\(.*,.*\)")

# What the same marks may mean when a list is wanted.
_OTHER_READINGS = [
    (r"\s\(([^()]*)\)$", r", \1"),  # 79 steps (9.3 swings)
    (r"^([\d.]+) ?- ?(?=[\d.]+\D*$)", r"\1, "),  # 1.04-1.59
    (r"±", ","),  # an estimate and its error
    (r"(\S+) ?± ?(\S+)", r"\1 - \2, \1 + \2"),  # a range
    (r"(\w+\*?) ?= ?([^\W\d]\w*\*?) ?= ?([^,;]+)", r"\1 = \3, \2 = \3"),  # x = y = 2
]


@dataclass
class Reader:
    """Reads the answers to one question. The fields without a comment are as for `Formula`."""

    letters: Sequence[str]
    names: Sequence[str] = ()
    labels: Sequence[str] = ()
    ordered: bool = True
    equation: bool = False  # whether "a = b" stands for a - b
    count: int = 1  # how many values to expect
    typical: Sequence[float] = ()  # the right numbers, by which "20%" is 20 or is 0.2
    unit: str = ""
    side: str = ""

    def entries(self, answer: Any) -> Any:
        """An `Entry`, or nested lists of them."""
        return self._part(answer, whole=True)

    def formula(self, source: Any) -> sp.Expr:
        """One formula, with no words around it."""
        try:
            return formula_in(self.letters, source)
        except UnknownName as error:
            raise Unreadable(
                f'I do not know "{error.name}" here. Give {self._wanted()}.{error.pointer}'
            ) from None

    def is_readable(self, text: str) -> bool:
        """Whether `text` is a formula in these letters."""
        with suppress(Unreadable, ModelError):
            self.formula(text)
            return True
        return False

    # Python objects

    def _part(self, answer: Any, whole: bool = False) -> Any:
        """The entries in the `whole` answer, or in one place of it."""
        like_eigenvalues = not self.ordered and not self.names
        if like_eigenvalues:
            answer = getattr(answer, "eigenvalues", answer)
        answer = getattr(answer, "exact", answer)  # an equilibrium's coordinates
        if isinstance(answer, str):
            return self._from_text(answer, whole)
        if isinstance(answer, Mapping):
            if like_eigenvalues and _holds_multiplicities(answer):
                return self._part([value for value, times in answer.items() for _ in range(times)])
            return self._in_order([(label_words(k), self._part(v)) for k, v in answer.items()])
        if isinstance(answer, np.ndarray | sp.MatrixBase):
            self._refuse_many(int(np.prod(answer.shape)))
            return self._part(answer.tolist())
        if isinstance(answer, Iterable):
            parts = list(answer)
            self._refuse_many(len(parts))
            return self._in_order([(self._labels_in(part), self._part(part)) for part in parts])
        return self._from_object(answer)

    def _from_object(self, answer: Any) -> Entry:
        if isinstance(answer, sp.Eq):
            answer = answer.lhs - answer.rhs if self.equation else answer.rhs
        elif isinstance(answer, sp.Gt | sp.Ge | sp.Lt | sp.Le):
            answer = self._boundary(answer)
        if isinstance(answer, Complex | Decimal) and not isinstance(answer, bool | sp.Basic):
            return Entry(_exactly(answer), computed=True)
        if not isinstance(answer, sp.Expr):
            found = "None" if answer is None else f"a {type(answer).__name__}"
            wanted = "formula in quotes" if self.letters else "number"
            raise Unreadable(f"That is {found}, where a {wanted} is needed.")
        return Entry(self.formula(answer))

    def _boundary(self, inequality: Any) -> sp.Expr:
        """The value that bounds the unknown, which is a new letter or else the left side."""
        sides = [inequality.lhs, inequality.rhs]
        new_letters = [side for side in sides if side.is_Symbol and side.name not in self.letters]
        unknown = (new_letters or sides)[0]
        if unknown == inequality.gts:
            self._check_side("above")
            return inequality.lts
        self._check_side("below")
        return inequality.gts

    def _labels_in(self, part: Any) -> set[str]:
        found = self._without_remark(part, whole=False) if isinstance(part, str) else []
        return found[0].labels if len(found) == 1 else set()

    def _in_order(self, labeled: Sequence[tuple[set[str], Any]]) -> list[Any]:
        by_place = self.ordered or len(self.names) > 1
        if by_place and all(isinstance(value, Entry) for _, value in labeled):
            return arranged(labeled, places_for(self.names, self.labels, len(labeled)))
        return [value for _, value in labeled]

    # Text

    def _from_text(self, text: str, whole: bool) -> Any:
        found = self._without_remark(text, whole)
        if not found:
            self.formula(text)  # which says what is wrong with it, if anything is
            raise Unreadable("I found no number or formula in that.")
        return self._in_order(found) if len(found) > 1 else found[0].value

    def _without_remark(self, text: str, whole: bool) -> list[Labeled]:
        """The values in `text`, or in the first part of it that holds as many as are wanted."""
        for scale in {"dozen", "hundred", "thousand"} & set(words_of(self.unit)):
            text = re.sub(rf"\s*{scale}s?\b", "", text, flags=re.I)  # the unit already says so
        if len(self.names) > 1:
            zeros = ", ".join("0" for _ in self.names)
            text = _ORIGIN.sub(f"({zeros})", text)
        wanted = self.count if whole else 1
        for part in (text, *without_remark(text, closed=self.ordered)):
            with suppress(Unreadable, ModelError, Wrong):
                found = self._tidy_and_read(part, whole)
                if count_of(found) == wanted:
                    return found
        return self._tidy_and_read(text, whole)

    def _tidy_and_read(self, text: str, whole: bool) -> list[Labeled]:
        text = tidied(text, spellings(tuple(self.letters)))
        if len(self.names) > 1 and not self.ordered:
            text = with_points(text, self.names)
        return self._likeliest(text) if whole else self._values_in(text)

    def _likeliest(self, text: str) -> list[Labeled]:
        """The values in `text`. Of several ways to read it, take the one that fits the question."""
        hedged = bool(HEDGE.search(text))
        found = without_extras(self._values_in(text), self.count, self.ordered, hedged)
        if self.count <= 1 or not self.ordered:
            return found
        readings = [found]
        for pattern, replacement in _OTHER_READINGS:
            other = re.sub(pattern, replacement, text)
            if other != text:
                with suppress(Unreadable, ModelError):
                    readings.append(self._values_in(other))
        found = min(readings, key=self._misfit)
        if count_of(found) == self.count and offers_alternatives(text):
            raise Misfit(f'"Or" leaves the choice open. Give {self.count} values, in order.')
        return found

    def _misfit(self, found: list[Labeled]) -> tuple[bool, float]:
        """Whether a reading has the wrong number of values, and then how far off they are."""
        values = [value.formula for _, value in found if isinstance(value, Entry)]
        if len(values) != self.count:
            return True, 0
        pairs = zip(values, self.typical, strict=False)
        return False, sum(abs(complex(mine) / true - 1) for mine, true in pairs if mine.is_number)

    def _values_in(self, text: str) -> list[Labeled]:
        """Each value in some tidy `text`, with the words that label it."""
        items = list_items(text, several=self.count > 1)
        if len(items) > 1:
            return self._values_in_list(items)
        values = []
        for phrase in phrases(items[0], self.is_readable, bool(self.letters), self.equation):
            if len(list_items(phrase.value, several=self.count > 1)) > 1:  # as in v = (1, 2)
                values.append(Labeled(phrase.labels, self._in_order(self._values_in(phrase.value))))
            else:
                values.append(Labeled(phrase.labels, self._entry(phrase)))
        return values

    def _values_in_list(self, items: list[str]) -> list[Labeled]:
        """The values of all the items. In a list of lists, each item's values stay together."""
        groups = [self._values_in(item) for item in items]
        nested = (
            all(len(group) > 1 for group in groups)
            or any(isinstance(value, list) for group in groups for _, value in group)
            or (self.count == 1 and any(map(_TUPLE.fullmatch, items)))
        )
        values = []
        for group in groups:
            if nested and len(group) > 1:
                values.append(Labeled(set(), self._in_order(group)))
            else:
                values.extend(group)
        return values

    def _entry(self, phrase: Phrase) -> Entry:
        self._check_side(phrase.side)
        try:
            formula = self.formula(phrase.value)
        except Unreadable:
            self._refuse_other_letters(phrase.value)
            raise
        formula = converted(formula, phrase.unit, self.unit, self.typical)
        return Entry(formula, phrase.value, circumstance=phrase.circumstance, unit=phrase.unit)

    # Refusals

    def _refuse_many(self, count: int) -> None:
        if count > MOST_VALUES:
            advice = QUOTES if self.letters else "Pick out the ones that the question asks for."
            raise Unreadable(f"That is an array of {count} numbers. {advice}")

    def _refuse_other_letters(self, source: str) -> None:
        """A sound formula in letters that the answer cannot hold is wrong, and not unreadable."""
        others = other_letters_in(source, self.letters)
        if others:
            raise Misfit(
                f"That has {listing(others)} in it. Give {self._wanted()}. "
                "Is there a value still to put in, or has one letter taken another's place?"
            )

    def _check_side(self, side: str) -> None:
        if side and self.side == "exactly":
            raise Wrong(f"That says only that it is {side} a value. Give the value itself.")
        if side and self.side and side != self.side:
            raise Wrong(f"That says {side} a value. The question asks {self.side} which value.")

    def _wanted(self) -> str:
        if self.letters:
            return f"a formula in {listing(self.letters)} alone"
        numbers = "a number" if self.count == 1 else f"{self.count} numbers"
        return f"{numbers}, with no letters"


def direction_of_line(answer: Any, axes: Sequence[str], letters: Sequence[str]) -> list[Entry]:
    """A vector along a line through the origin, if `answer` is its equation, as in q = 2p."""
    with suppress(Unreadable, ModelError):
        reader = Reader(list(dict.fromkeys([*axes, *letters])), equation=True)
        line, *others = flattened(reader.entries(answer))
        p, q = map(sp.Symbol, axes)
        a = line.formula.diff(p)  # the line is a p + b q = 0
        b = line.formula.diff(q)
        through_origin = sp.expand(line.formula - a * p - b * q) == 0
        straight = (a or b) and not (a * b).has(p, q)
        if through_origin and straight and not others:
            return [Entry(-b, str(-b)), Entry(a, str(a))]
    return []


def _holds_multiplicities(answer: Mapping[Any, Any]) -> bool:
    """Whether `answer` is like SymPy's `eigenvals()`, which says how often each value occurs."""
    return all(isinstance(key, sp.Expr) and isinstance(n, int) for key, n in answer.items())


def _exactly(number: Any) -> sp.Expr:
    """A Python number as it prints, so that 0.7 is 7/10."""
    value = complex(number)
    if np.isnan(value):
        raise Unreadable(
            "That works out to nan, which means no number. Look for the logarithm or root of a "
            "negative number, an arcsin or arccos of more than 1, or 0/0."
        )
    if np.isinf(value):
        raise Unreadable(
            f"That works out to {number}. Look for a division by zero, the logarithm of zero, or "
            "a power that is too large to store."
        )
    return sp.Rational(repr(value.real)) + sp.I * sp.Rational(repr(value.imag))
