"""Read an answer made of numbers and formulas, whether it comes as text, a list or a dictionary."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from numbers import Complex
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from predprey_helpers.display import listing
from predprey_helpers.errors import ModelError
from predprey_helpers.model.arithmetic import FUNCTIONS
from predprey_helpers.model.notation import TIME, read_formula
from predprey_helpers.model.spelling import UnknownName, spellings

from .diagnosis import is_rounded
from .exercise import Misfit, Unreadable, Wrong
from .phrasing import Phrase, list_items, offers_alternatives, phrases, tidied, with_points
from .vocabulary import HEDGE, arranged, label_words, places_for, stem, without_remark, words_of

MOST_VALUES = 200
QUOTES = "If you typed a formula without quotes, Python worked it out first. Put it in quotes."

_DAYS = {"minute": 1 / 1440, "hour": 1 / 24, "day": 1, "week": 7, "month": 30.4375, "year": 365.25}
_DAYS = {stem(unit): days for unit, days in _DAYS.items()} | {"yr": 365.25, "mo": 30.4375}
_SCALES = {"percent": sp.Rational(1, 100), "degre": sp.pi / 180, "deg": sp.pi / 180}
_SCALES |= dict.fromkeys(["radian", "rad"], 180 / sp.pi)

# What the same marks may mean when a list is wanted.
_OTHER_READINGS = [
    (r"\s\(([^()]*)\)$", r", \1"),  # 79 steps (9.3 swings)
    (r"^([\d.]+) ?- ?(?=[\d.]+\D*$)", r"\1, "),  # 1.04-1.59
    (r"±", ","),  # an estimate and its error
    (r"(\S+) ?± ?(\S+)", r"\1 - \2, \1 + \2"),  # a range
    (r"(\w+\*?) ?= ?([^\W\d]\w*\*?) ?= ?([^,;]+)", r"\1 = \3, \2 = \3"),  # x = y = 2
]


class Entry(NamedTuple):
    """One value of an answer. `source` is its text, if it was typed as text."""

    formula: sp.Expr
    source: str = ""
    computed: bool = False
    circumstance: bool = False
    unit: str = ""


Labeled = list[tuple[set[str], Any]]  # entries or lists of them, each with the words beside it


class Reader:
    """Reads answers in `letters`. The other arguments are as for `Formula`."""

    def __init__(
        self,
        letters: Iterable[str],
        names: Sequence[str] = (),
        labels: Sequence[str] = (),
        *,
        ordered: bool = True,
        equation: bool = False,
    ) -> None:
        self.letters = {name: sp.Symbol(name) for name in letters}
        self.names, self.labels, self.ordered, self.equation = names, labels, ordered, equation
        self.unit = self.side = ""  # set once the right answer has been read
        self.count = len(names) or 1  # how many values to expect
        self.typical: list[float] = []  # the right numbers, by which "20%" is 20 or is 0.2

    def entries(self, answer: Any) -> Any:
        """An `Entry`, or nested lists of them."""
        return self._part(answer, whole=True)

    def _part(self, answer: Any, whole: bool = False) -> Any:
        if not self.ordered and not self.names:
            answer = getattr(answer, "eigenvalues", answer)
        answer = getattr(answer, "exact", answer)
        if isinstance(answer, str):
            found = self._found(answer, whole)
            if not found:
                self.formula(answer)  # which says what is wrong with it, if anything is
                raise Unreadable("I found no number or formula in that.")
            return self._in_order(found) if len(found) > 1 else found[0][1]
        if isinstance(answer, Mapping):
            if (
                not self.ordered
                and not self.names
                and all(isinstance(k, sp.Expr) and isinstance(n, int) for k, n in answer.items())
            ):
                return self._part([key for key, n in answer.items() for _ in range(n)])
            return self._in_order([(label_words(k), self._part(v)) for k, v in answer.items()])
        if isinstance(answer, np.ndarray | sp.MatrixBase):
            self._refuse_many(int(np.prod(answer.shape)))
            return self._part(answer.tolist())
        if isinstance(answer, Iterable):
            self._refuse_many(len(answer := list(answer)))
            return self._in_order([(self._labels_in(part), self._part(part)) for part in answer])
        return self._object(answer)

    def _found(self, answer: str, whole: bool) -> Labeled:
        """The values in the `whole` answer or in one place of it, leaving out any remark."""
        for scale in {"dozen", "hundred", "thousand"} & set(words_of(self.unit)):
            answer = re.sub(rf"(?i)\s*{scale}s?\b", "", answer)
        if len(self.names) > 1:
            origin = f"({', '.join('0' * len(self.names))})"
            answer = re.sub(r"(?i)(the )?\borigin\b([ ,:=]*\([0, ]+\))?", origin, answer)

        def values(text: str) -> Labeled:
            text = tidied(text, spellings(tuple(self.letters)))
            if len(self.names) > 1 and not self.ordered:
                text = with_points(text, self.names)
            return self._likeliest(text) if whole else self._in_text(text)

        for text in (answer, *without_remark(answer, closed=self.ordered)):
            with suppress(Unreadable, ModelError, Wrong):
                found = values(text)
                if _count(found) == (self.count if whole else 1):
                    return found
        return values(answer)

    def _likeliest(self, text: str) -> Labeled:
        """The values in `text`. Of several ways to read it, take the one that fits the question."""
        readings = [self._without_extras(self._in_text(text), bool(HEDGE.search(text)))]
        for pattern, replacement in _OTHER_READINGS if self.count > 1 and self.ordered else ():
            if (other := re.sub(pattern, replacement, text)) != text:
                with suppress(Unreadable, ModelError):
                    readings.append(self._in_text(other))

        def misfit(found: Labeled) -> tuple[bool, float]:
            values = [entry.formula for _, entry in found if isinstance(entry, Entry)]
            pairs = zip(values, self.typical, strict=False)
            gap = sum(abs(complex(a) / b - 1) for a, b in pairs if a.is_number)
            return (False, gap) if len(values) == self.count else (True, 0)

        found = min(readings, key=misfit)
        if self.ordered and _count(found) == self.count > 1 and offers_alternatives(text):
            raise Misfit(f'"Or" leaves the choice open. Give {self.count} values, in order.')
        return found

    def _without_extras(self, found: Labeled, hedged: bool) -> Labeled:
        """If a sentence holds too many values, leave out its circumstances and repetitions."""
        single = [pair for pair in found if isinstance(pair[1], Entry)]
        if self.count == len(single) == 1 and not hedged:  # an eigenvalue beside its vector
            return single
        if len(found) <= self.count or not all(isinstance(value, Entry) for _, value in found):
            return found
        kept = [(labels, entry) for labels, entry in found if hedged or not entry.circumstance]
        if self.count == 1 and kept and all(_repeats(entry, kept[0][1]) for _, entry in kept):
            return kept[:1]
        return kept if self.ordered and len(kept) == self.count else found

    def _refuse_many(self, count: int) -> None:
        if count > MOST_VALUES:
            advice = QUOTES if self.letters else "Pick out the ones that the question asks for."
            raise Unreadable(f"That is an array of {count} numbers. {advice}")

    def _labels_in(self, part: Any) -> set[str]:
        found = self._found(part, whole=False) if isinstance(part, str) else []
        return found[0][0] if len(found) == 1 else set()

    def _in_order(self, labeled: Labeled) -> list[Any]:
        by_place = self.ordered or len(self.names) > 1
        if by_place and all(isinstance(value, Entry) for _, value in labeled):
            return arranged(labeled, places_for(self.names, self.labels, len(labeled)))
        return [value for _, value in labeled]

    def _object(self, answer: Any) -> Entry:
        if isinstance(answer, sp.Eq):
            answer = answer.lhs - answer.rhs if self.equation else answer.rhs
        elif isinstance(answer, sp.Gt | sp.Ge | sp.Lt | sp.Le):
            sides = [answer.lhs, answer.rhs]
            unknown = next(
                (s for s in sides if s.is_Symbol and s.name not in self.letters), sides[0]
            )
            self._check_side("above" if unknown == answer.gts else "below")
            answer = answer.lts if unknown == answer.gts else answer.gts
        if isinstance(answer, Complex | Decimal) and not isinstance(answer, bool | sp.Basic):
            if not np.isfinite(value := complex(answer)):
                raise Unreadable(f"That works out to {answer}. Look for a division by zero.")
            real, imaginary = (sp.Rational(repr(part)) for part in (value.real, value.imag))
            return Entry(real + sp.I * imaginary, computed=True)
        if not isinstance(answer, sp.Expr):
            found = "None" if answer is None else f"a {type(answer).__name__}"
            wanted = "formula in quotes" if self.letters else "number"
            raise Unreadable(f"That is {found}, where a {wanted} is needed.")
        return Entry(self.formula(answer))

    def _in_text(self, text: str) -> Labeled:
        """Each value in `text`, with the words that label it."""
        if len(items := list_items(text, self.count > 1)) > 1:
            found = [self._in_text(item) for item in items]
            if all(len(group) > 1 for group in found):
                return [(set(), self._in_order(group)) for group in found]
            nested = any(isinstance(value, list) for group in found for _, value in group)
            nested |= self.count == 1 and any(re.fullmatch(r"\(.*,.*\)", item) for item in items)
            found = [[(set(), self._in_order(g))] if nested and len(g) > 1 else g for g in found]
            return [value for group in found for value in group]
        values: Labeled = []
        for phrase in phrases(items[0], self.is_readable, bool(self.letters), self.equation):
            if len(list_items(phrase.value, self.count > 1)) > 1:
                values.append((phrase.labels, self._in_order(self._in_text(phrase.value))))
            else:
                values.append((phrase.labels, self._entry(phrase)))
        return values

    def _entry(self, phrase: Phrase) -> Entry:
        self._check_side(phrase.side)
        try:
            formula = self.formula(phrase.value)
        except Unreadable:
            self._refuse_other_letters(phrase.value)
            raise
        if phrase.unit in _DAYS and stem(self.unit) in _DAYS:
            formula *= sp.Rational(str(_DAYS[phrase.unit] / _DAYS[stem(self.unit)]))
        elif phrase.unit in _SCALES and formula.is_real and self.unit != "%":
            as_typed = [x for x in self.typical if 0.8 < abs(formula / x) < 1.25]
            # A percentage below 1 is not the fraction with the same digits.
            if phrase.unit == "percent":
                as_typed = [x for x in as_typed if abs(x) > 1]
            scaled = formula * _SCALES[phrase.unit]
            fits = any(0.1 < abs(scaled / x) < 10 for x in self.typical)
            if not as_typed and (
                fits or phrase.unit == "percent" and min(self.typical, default=0) < 2
            ):
                formula = scaled
        return Entry(formula, phrase.value, circumstance=phrase.circumstance, unit=phrase.unit)

    def _refuse_other_letters(self, source: str) -> None:
        """A sound formula in letters that the answer cannot hold is wrong, and not unreadable."""
        bare = re.sub("|".join([*sorted(FUNCTIONS, key=len, reverse=True), "pi"]), " ", source)
        if re.search(r"[^\W\d]{4}", bare):
            return
        letters = {*re.findall(r"(?<![\d.])e\d|[^\W\d_e]\d?", bare), *self.letters}
        if (wider := Reader(letters)).is_readable(source):
            others = {x.name for x in wider.formula(source).free_symbols} - set(self.letters)
            if others:
                raise Misfit(
                    f"That has {listing(sorted(others))} in it. Give {self._wanted()}. "
                    "Is there a value still to put in?"
                )

    def _wanted(self) -> str:
        if self.letters:
            return f"a formula in {listing(self.letters)} alone"
        return f"{'a number' if self.count == 1 else f'{self.count} numbers'}, with no letters"

    def _check_side(self, side: str) -> None:
        if side and self.side == "exactly":
            raise Wrong(f"That says only that it is {side} a value. Give the value itself.")
        if side and self.side and side != self.side:
            raise Wrong(f"That says {side} a value. The question asks {self.side} which value.")

    def is_readable(self, text: str) -> bool:
        """Whether `text` is a formula in these letters."""
        with suppress(Unreadable, ModelError):
            self.formula(text)
            return True
        return False

    def formula(self, source: Any) -> sp.Expr:
        """One formula. A letter in the wrong case is taken, where only one letter fits."""
        try:
            return self._parsed(source, {})
        except UnknownName as error:
            stranger, pointer = str(error).split()[0], "".join(str(error).partition("\n")[1:])
        recased = {name.swapcase(): x for name, x in self.letters.items()}
        if isinstance(source, str):
            source = re.sub("|".join(FUNCTIONS) + "|pi", lambda f: f[0].lower(), source, flags=re.I)
        with suppress(ModelError):
            return self._parsed(source, recased)
        raise Unreadable(f'I do not know "{stranger}" here. Give {self._wanted()}.{pointer}')

    def _parsed(self, source: Any, more: Mapping[str, sp.Symbol]) -> sp.Expr:
        for name in self.letters if isinstance(source, str) else ():
            source = source.replace(f"{name[:-1]}(0)", name) if name.endswith("0") else source
        imaginary = {name: sp.I for name in "ijI" if name not in self.letters}
        meanings = {**imaginary, **more, **self.letters}
        # The species are the letters that carry the step, as in Pn, P_t or x(t).
        step = r"(?:n|_\W?[tnk]|\s*\(\s*[tn]\s*\))"
        species = tuple(name for name in meanings if re.search(name + step, str(source)))
        try:
            formula = read_formula(source, meanings)
        except ModelError as error:
            if str(error).startswith("Does this belong"):
                source = _as_printed(source)
            elif not species:
                raise
            formula = read_formula(source, meanings, species)
        if formula.has(TIME) and "t" not in self.letters:
            raise UnknownName("t is not in use.")
        return formula


def _count(found: Labeled) -> int:
    return sum(1 if isinstance(value, Entry) else len(value) for _, value in found)


def _repeats(entry: Entry, first: Entry) -> bool:
    """Whether `entry` is the `first` again, perhaps rounded or in another unit."""
    if not all(x.is_number and x.is_real for x in (entry.formula, first.formula)):
        return bool(entry.formula == first.formula)
    a, b = float(entry.formula), float(first.formula)
    converted = entry.unit != first.unit and {entry.unit, first.unit} <= set(_DAYS)
    rounded = a == b or is_rounded(a, b) or is_rounded(b, a)
    return abs(a - b) <= 0.011 * abs(b) and (rounded or converted)


def _as_printed(source: str) -> str:
    """Settle what a model's notation would refuse, as a book would: 1/bH, e^at, c/b ln x.

    Letters that touch belong together, and a space parts them. The reply shows this reading.
    """
    source = re.sub(r"\^([^\W\d])\(", r"^\1*(", source)
    stretch = r"((?<!\d)/|/(?!\d)|(?<=[e\d])\^)\s*(-?[\w.]+)(?![\w.]*\()"
    source = re.sub(stretch, r"\1(\2)", source)
    return re.sub(r"(/\s*(?:\([^()]*\)|\d+))\s+(?=[\w(])", r"\1*", source)
