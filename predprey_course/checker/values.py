"""Answers that are numbers or formulas, alone or in lists. Formulas are compared by value."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
import sympy as sp

from predprey_helpers.errors import ModelError
from predprey_helpers.model.systems import System
from predprey_helpers.model.words import WordModel

from .diagnosis.entries import EntryDiagnosis
from .diagnosis.formulas import Point
from .diagnosis.numbers import ROUND_OFF, THREE_FIGURES
from .exercise import Exercise
from .reading.entries import Entry, flattened, shape_of
from .reading.reader import QUOTES, Reader, direction_of_line
from .refusals import Unreadable
from .samples import (
    SAMPLES,
    USUAL_RANGE,
    Ranges,
    Values,
    by_entry,
    entries_agree,
    evaluate,
    is_single,
    sample_points,
    scaled_to,
)

EXACT = 1e-6  # the tolerance that forgives round-off and nothing else

# For wrong numbers, if the key has no test of its own to offer.
_RETRACE = "Start again from the question's numbers, and check each step with a rough estimate."


class Formula(Exercise):
    """A formula in `letters`, or a list of formulas. Any equivalent form passes.

    `letters` is like "x y a", or maps each letter to the range in which to compare, to within
    `tolerance`. `names` and `labels` give the symbol and the words for each place in a list.
    `ordered=False` takes a list in any order, and `any_multiple=True` any multiple of the answer,
    as for an eigenvector or an equation. `unit` is a unit of time, "%" or a count such as
    "thousands", and `side` is "above" or "below" for a threshold, or "exactly" if a bound will not
    do. Wrong numbers are put into the equations of `model`, or passed to `test`, which says in a
    sentence what they lead to. `nudges` has a nudge for each place in a list, of which the first
    wrong place's is given. The rest is as for `Exercise`.

    >>> from predprey_helpers.exercises import Formula
    >>> Formula("a x - b x y", letters="x y a b").check("ax + bxy")
    ✗ Not yet. One term is right. Look again at the sign of the term in b*x*y.
    I read this as a*x + b*x*y.
    """

    wanted = "formula"  # what a reply calls one entry
    whole = False  # whether the answer is made of whole numbers, which may not be rounded
    diagnosis = EntryDiagnosis  # what puts the faults of a wrong answer into words

    def __init__(
        self,
        answer: Any,
        *details: Any,
        letters: str | Ranges = "",
        names: Sequence[str] = (),
        labels: Sequence[str] = (),
        ordered: bool = True,
        any_multiple: bool = False,
        tolerance: float = EXACT,
        unit: str = "",
        side: str = "",
        model: System | WordModel | None = None,
        test: Callable[..., str] | None = None,
        nudges: Sequence[str] = (),
        **more: Any,
    ) -> None:
        super().__init__(answer, *details, **more)
        if isinstance(letters, str):
            letters = dict.fromkeys(letters.split(), USUAL_RANGE)
        if model:
            names = names or model.species
            labels = labels or [model.labels.get(name, name) for name in names]
        self.ranges = letters
        self.names = names
        self.labels = labels
        self.ordered = ordered
        self.any_multiple = any_multiple
        self.tolerance = tolerance
        self.unit = unit
        self.side = side
        self.model = model.as_flow() if isinstance(model, WordModel) else model
        self.test = test
        self.nudges = nudges

    # Reading

    @cached_property
    def reader(self) -> Reader:
        """What turns an answer into formulas."""
        return self._make_reader()

    def _make_reader(self) -> Reader:
        """The right answer is read first, to learn how many values to expect and of what size."""
        reader = Reader(
            list(self.ranges),
            self.names,
            self.labels,
            ordered=self.ordered,
            equation=self.any_multiple,
            count=len(self.names) or 1,
        )
        with suppress(Unreadable, ModelError):  # an assignment's visible test has no answer
            formulas = [entry.formula for entry in flattened(reader.entries(self.answer))]
            typical = [float(x) for x in formulas if x.is_number and x.is_real and x != 0]
            reader = replace(reader, count=max(len(formulas), len(self.names)), typical=typical)
        return replace(reader, unit=self.unit, side=self.side)

    def read(self, answer: Any) -> Values:
        """An array in the shape of `answer`, with a last axis of sample values."""
        nested = self._entries(answer)
        shape = self._arrangement(shape_of(nested))
        entries = flattened(nested)
        rows = [self.evaluate(entry.formula) for entry in entries]
        return Values.of(np.reshape(rows, [*shape, SAMPLES]), entries)

    def formula(self, answer: Any) -> sp.Expr:
        """The one formula in `answer`."""
        first, *others = flattened(self.reader.entries(answer))
        if others:
            advice = f" {QUOTES}" if first.computed else ""
            raise Unreadable(f"Give one {self.wanted}.{advice}")
        return first.formula

    def _entries(self, answer: Any) -> Any:
        """What the reader finds in `answer`, allowing for three other ways to give it."""
        wants_direction = self.any_multiple and len(self.names) == 2
        if wants_direction and isinstance(answer, str | sp.Eq):
            direction = direction_of_line(answer, self.names, list(self.ranges))
            if direction:
                return direction
        entries = self.reader.entries(answer)
        if self._wants_reals(2) and isinstance(entries, Entry):
            number = entries.formula
            if number.is_number and not number.is_real:  # a + bi stands for (a, b)
                return [entries._replace(formula=part) for part in number.as_real_imag()]
        if self._wants_reals(1) and self._is_one_repeated(answer, flattened(entries)):
            return flattened(entries)[0]
        return entries

    def _wants_reals(self, count: int) -> bool:
        return self.ordered and self.reader.count == len(self.reader.typical) == count

    def _is_one_repeated(self, answer: Any, entries: list[Entry]) -> bool:
        """Whether one number is given several times, as two equal moduli are."""
        if isinstance(answer, tuple) and all(type(part) is int for part in answer):
            return False  # 8,8 may be a decimal with a comma
        values = [self.evaluate(entry.formula) for entry in entries]
        return bool(values) and np.allclose(values, values[0], rtol=ROUND_OFF, atol=0)

    def _arrangement(self, shape: list[int]) -> list[int]:
        """The shape to give to entries that were written in this `shape`."""
        return shape

    def reading(self, given: Values) -> Any:
        if not any(entry.source or entry.formula.free_symbols for entry in given.entries):
            return None  # plain numbers cannot have been misread
        formulas = np.array([entry.formula for entry in given.entries], dtype=object)
        return _as_tuples(formulas.reshape(given.shape[:-1]).squeeze().tolist())

    # Comparing

    def samples(self) -> np.ndarray:
        """The values at which formulas are compared, in one row for each letter."""
        return sample_points(self.ranges)

    @cached_property
    def points(self) -> list[Point]:
        """The samples, point by point."""
        symbols = [*map(sp.Symbol, self.ranges)]
        return [dict(zip(symbols, point, strict=True)) for point in self.samples().T]

    def evaluate(self, formula: sp.Expr) -> np.ndarray:
        """The values of `formula` at the sample points."""
        return evaluate(formula, self.ranges, self.samples())

    def close(self, given: np.ndarray, right: np.ndarray, rounding: bool = False) -> bool:
        """Whether `given` and `right` agree place by place, after `rounding` if that is allowed."""
        if given.shape != right.shape:
            return False
        if self.any_multiple:
            given = scaled_to(given, right)
        return entries_agree(given, right, self.tolerance, rounding)

    def same(self, given: np.ndarray, right: np.ndarray, rounding: bool = False) -> bool:
        if self.ordered or given.shape != right.shape or is_single(given):
            return self.close(given, right, rounding)
        return self.unpaired(given, right, rounding) == ([], [])

    @property
    def may_round(self) -> bool:
        """Whether two figures will do. A key that sets its own tight tolerance means it."""
        loose = self.tolerance >= THREE_FIGURES or self.tolerance == EXACT
        return loose and not self.graded and not self.whole

    def rounded_from(self, given: np.ndarray, right: np.ndarray) -> bool:
        return self.may_round and self.same(given, right, rounding=True)

    def resembles(self, given: np.ndarray, mistake: np.ndarray) -> bool:
        if self.may_round or self.graded or self.whole:
            return self.rounded_from(given, mistake)
        # A tight tolerance is for the right answer. A mistake may still be typed in few figures.
        could_be_right = self.same(given, self.right, rounding=True)
        return not could_be_right and self.same(given, mistake, rounding=True)

    def unpaired(
        self, given: np.ndarray, right: np.ndarray, rounding: bool
    ) -> tuple[list[int], list[int]]:
        """The places in `given`, and those in `right`, that have no partner in the other."""
        strays = []
        missing = list(range(len(right)))
        for place, one in enumerate(given):
            partners = [other for other in missing if self.close(one, right[other], rounding)]
            if partners:
                missing.remove(partners[0])
            else:
                strays.append(place)
        return strays, missing

    def wrong_places(self, given: np.ndarray, right: np.ndarray) -> list[int]:
        """The entries that differ, counted row by row."""
        pairs = zip(by_entry(given), by_entry(right), strict=True)
        return [place for place, pair in enumerate(pairs) if not self.close(*pair, self.may_round)]

    # Replying

    def locate(self, given: Values, right: Values) -> str:
        return self.diagnosis(self, given, right).where()

    def diagnose(self, given: Values, right: Values) -> str:
        return self.diagnosis(self, given, right).what()

    def remark(self, given: Values, reply: str) -> str:
        if self.diagnosis(self, given, self.right).lacks_quotes():
            return f"{reply} {QUOTES}"
        return reply

    def nudge_for(self, given: Values) -> str:
        if not self.graded and self.diagnosis(self, given, self.right).is_misarranged():
            return ""  # the method may well be right
        if given.shape != self.right.shape:
            return self.nudge
        if self.nudges:
            return self.nudges[self.wrong_places(given, self.right)[0]]
        has_a_test = self.test or self.model or self.ranges
        return self.nudge or ("" if self.graded or has_a_test else _RETRACE)


class Number(Formula):
    """A number, or a list of numbers, with the arguments of `Formula`.

    Three figures will do, or two that are correctly rounded, unless the answer is an `int`.

    >>> from predprey_helpers.exercises import Number
    >>> Number(0.4375).check(0.44)
    ✓ Correct.
    """

    wanted = "number"

    def __init__(
        self, answer: Any, *details: Any, tolerance: float | None = None, **more: Any
    ) -> None:
        self.whole = all(isinstance(part, Integral) for part in np.ravel(answer))
        usual = EXACT if self.whole else THREE_FIGURES
        super().__init__(answer, *details, tolerance=tolerance or usual, **more)


def _as_tuples(nested: Any) -> Any:
    return tuple(map(_as_tuples, nested)) if isinstance(nested, list) else nested
