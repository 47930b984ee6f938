"""Answers that are numbers or formulas, alone or in lists. Formulas are compared by value."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
import sympy as sp

from predprey_helpers.display import listing, number
from predprey_helpers.errors import ModelError
from predprey_helpers.model.compiled import scalar_function
from predprey_helpers.model.systems import Map, System
from predprey_helpers.model.words import WordModel

from .diagnosis import (
    Point,
    agree,
    compare_formulas,
    compare_letters,
    compare_terms,
    figures,
    is_rounded,
    with_brackets,
)
from .exercise import Exercise, Unreadable
from .reading import QUOTES, Entry, Reader

SAMPLES = 12
THREE_FIGURES, EXACT = 5e-3, 1e-6
Letters = str | Mapping[str, tuple[float, float]]


class Values(np.ndarray):
    """An answer's values, with a last axis of sample points. `entries` are what gave them."""

    entries: list[Entry]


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
    ✗ Not yet. One term is right, but the term in b*x*y has the wrong sign.
    I read this as a*x + b*x*y.
    """

    wanted = "formula"
    whole = False

    def __init__(
        self,
        answer: Any,
        *details: Any,
        letters: Letters = "",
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
        self.ranges = (
            dict.fromkeys(letters.split(), (0.3, 2.0)) if isinstance(letters, str) else letters
        )
        self.model = model.as_flow() if isinstance(model, WordModel) else model
        self.names = names or (model.species if model else ())
        self.labels = labels or ([model.labels.get(n, n) for n in self.names] if model else ())
        self.ordered, self.any_multiple, self.tolerance = ordered, any_multiple, tolerance
        self.unit, self.side, self.test, self.nudges = unit, side, test, nudges

    @cached_property
    def reader(self) -> Reader:
        """What turns an answer into formulas. It learns the answer's form from the right one."""
        reader = Reader(
            self.ranges, self.names, self.labels, ordered=self.ordered, equation=self.any_multiple
        )
        with suppress(Unreadable, ModelError):  # an assignment's visible test has no answer
            formulas = [entry.formula for entry in _flat(reader.entries(self.answer))]
            reader.count = max(len(formulas), len(self.names))
            reader.typical = [float(x) for x in formulas if x.is_number and x.is_real and x != 0]
        reader.unit, reader.side = self.unit, self.side
        return reader

    def samples(self) -> np.ndarray:
        """The values at which formulas are compared, in one row for each letter."""
        random = np.random.default_rng(1)
        rows = [random.uniform(*limits, SAMPLES) for limits in self.ranges.values()]
        return np.reshape(rows, (-1, SAMPLES))

    @cached_property
    def points(self) -> list[Point]:
        """The samples, point by point."""
        symbols = [*map(sp.Symbol, self.ranges)]
        return [dict(zip(symbols, point, strict=True)) for point in self.samples().T]

    def formula(self, answer: Any) -> sp.Expr:
        """The one formula in `answer`."""
        first, *others = _flat(self.reader.entries(answer))
        if others:
            raise Unreadable(f"Give one {self.wanted}. {QUOTES * first.computed}".strip())
        return first.formula

    def evaluate(self, formula: sp.Expr) -> np.ndarray:
        """The values of `formula` at the sample points."""
        if formula.is_number:
            return np.full(SAMPLES, complex(formula))
        symbols = tuple(map(sp.Symbol, self.ranges))
        f = scalar_function((formula,), symbols, sp.Symbol("_t"), {}, "mpmath")
        return np.array([complex(f(0, point)[0]) for point in self.samples().T])

    def read(self, answer: Any) -> np.ndarray:
        """An array in the shape of `answer`, with a last axis of sample values."""
        entries = self._direction(answer) or self.reader.entries(answer)
        if isinstance(entries, Entry) and self._is_a_pair_in_one(entries.formula):
            entries = [entries._replace(formula=part) for part in entries.formula.as_real_imag()]
        if self._is_one_repeated(answer, _flat(entries)):
            entries = _flat(entries)[0]
        shape = [size for size in _shape(entries) if size != 1]
        rows = [self.evaluate(entry.formula) for entry in _flat(entries)]
        values = np.reshape(rows, [*self._arrangement(shape), SAMPLES]).view(Values)
        values.entries = _flat(entries)
        return values

    def _is_a_pair_in_one(self, formula: sp.Expr) -> bool:
        """Whether a complex number is given where two real ones, its parts, are wanted."""
        two_reals = self.ordered and self.reader.count == len(self.reader.typical) == 2
        return two_reals and bool(formula.is_number) and not formula.is_real

    def _is_one_repeated(self, answer: Any, entries: list[Entry]) -> bool:
        """Whether the one number wanted is given several times, as two equal moduli are."""
        one_wanted = self.ordered and self.reader.count == len(self.reader.typical) == 1
        decimal_comma = isinstance(answer, tuple) and all(type(part) is int for part in answer)
        if decimal_comma or not one_wanted:
            return False
        values = [self.evaluate(entry.formula) for entry in entries]
        return bool(values) and np.allclose(values, values[0], rtol=1e-9, atol=0)

    def _arrangement(self, shape: list[int]) -> list[int]:
        return shape

    def _direction(self, answer: Any) -> list[Entry]:
        """A vector along a line through the origin that is given by its equation, as in q = 2p."""
        if not (self.any_multiple and len(self.names) == 2 and isinstance(answer, str | sp.Eq)):
            return []
        with suppress(Unreadable, ModelError):
            line, *others = _flat(
                Reader([*self.names, *self.ranges], equation=True).entries(answer)
            )
            p, q = map(sp.Symbol, self.names)
            a, b = line.formula.diff(p), line.formula.diff(q)
            through_origin = sp.expand(line.formula - a * p - b * q) == 0
            if not others and through_origin and (a or b) and not (a * b).has(p, q):
                return [Entry(-b, str(-b)), Entry(a, str(a))]
        return []

    def reading(self, given: Values) -> Any:
        if not any(entry.source or entry.formula.free_symbols for entry in given.entries):
            return None
        formulas = np.array([entry.formula for entry in given.entries], dtype=object)
        return _as_tuples(formulas.reshape(given.shape[:-1]).squeeze().tolist())

    def close(self, given: np.ndarray, right: np.ndarray, rounding: bool = False) -> bool:
        """Whether `given` and `right` agree place by place, after `rounding` if that is allowed."""
        if given.shape != right.shape:
            return False
        if self.any_multiple:
            axes = tuple(range(right.ndim - 1)) or None
            share = (given.conj() * right).sum(axes) / (np.abs(given) ** 2).sum(axes)
            given = given * share
        noise = 1e-9 * np.abs(right).max() or 1e-9
        near = np.isclose(given, right, rtol=self.tolerance, atol=noise).all(axis=-1)
        if rounding and not near.all():
            pairs = zip(given.reshape(-1, SAMPLES), right.reshape(-1, SAMPLES), strict=True)
            near = near.ravel() | [_fairly_rounded(*pair) for pair in pairs]
        return bool(near.all())

    def same(self, given: np.ndarray, right: np.ndarray, rounding: bool = False) -> bool:
        if self.ordered or given.shape != right.shape or given.ndim == 1:
            return self.close(given, right, rounding)
        return self._unpaired(given, right, rounding) == ([], [])

    @property
    def may_round(self) -> bool:
        """Whether two figures will do. A key that sets its own tight tolerance means it."""
        loose = self.tolerance >= THREE_FIGURES or self.tolerance == EXACT
        return loose and not self.graded and not self.whole

    def rounded_from(self, given: np.ndarray, right: np.ndarray) -> bool:
        return self.may_round and self.same(given, right, rounding=True)

    def _unpaired(
        self, given: np.ndarray, right: np.ndarray, rounding: bool
    ) -> tuple[list[int], list[int]]:
        """The places in `given`, and those in `right`, that have no partner in the other."""
        strays, missing = [], list(range(len(right)))
        for place, one in enumerate(given):
            partners = [other for other in missing if self.close(one, right[other], rounding)]
            if partners:
                missing.remove(partners[0])
            else:
                strays.append(place)
        return strays, missing

    def misarranged(self, given: Values) -> bool:
        if not self.ordered or given.shape != self.right.shape:
            return self.ordered
        return given.ndim == 2 and self._unpaired(given, self.right, self.may_round) == ([], [])

    def nudge_for(self, given: Values) -> str:
        if self.nudges and given.shape == self.right.shape:
            return self.nudges[self._wrong_places(given, self.right)[0]]
        return self.nudge

    def remark(self, given: Values, reply: str) -> str:
        if self._evaluated_by_python(given):
            return f"{reply} {QUOTES}"
        return reply

    def _evaluated_by_python(self, given: Values) -> bool:
        right = self.right.entries
        if len(given.entries) != len(right) or not self.ordered:
            has_letters = any(entry.formula.free_symbols for entry in right)
            return has_letters and all(entry.computed for entry in given.entries)
        pairs = zip(given.entries, right, strict=True)
        return any(a.computed and a.formula != 0 and b.formula.free_symbols for a, b in pairs)

    def _place(self, index: int) -> str:
        name = f" ({self.names[index]})" if len(self.names) == len(self.right) else ""
        return f"number {index + 1}{name}"

    def locate(self, given: Values, right: Values) -> str:
        if given.shape != right.shape:
            count, found = right.size // SAMPLES, given.size // SAMPLES
            wanted = f"one {self.wanted}" if count == 1 else f"a list of {count} {self.wanted}s"
            if found == count:
                layout = "one list, with no lists inside it" if right.ndim == 2 else "other groups"
                return f"That is the right number of {self.wanted}s, but give them in {layout}."
            whole = all(entry.computed and entry.formula.is_Integer for entry in given.entries)
            commas = found > count and whole and given.ndim == 2
            advice = " Python takes any comma, as in 10,000 or 0,5, to start a new number."
            return f"I count {found} in that. Give {wanted}.{advice * commas}"
        if right.ndim == 1 or not self.ordered or self.any_multiple:
            return ""
        wrong = [self._place(index) for index in self._wrong_places(given, right)]
        return f"Look again at {listing(wrong)}."

    def _wrong_places(self, given: np.ndarray, right: np.ndarray) -> list[int]:
        pairs = zip(given.reshape(-1, SAMPLES), right.reshape(-1, SAMPLES), strict=True)
        return [index for index, pair in enumerate(pairs) if not self.close(*pair, self.may_round)]

    def diagnose(self, given: Values, right: Values) -> str:
        if self._evaluated_by_python(given) and all(entry.computed for entry in given.entries):
            return f"That holds only numbers, where a formula in {listing(self.ranges)} is needed."
        if not self.ordered and right.ndim == 2 and given.ndim <= 2:
            found = self._diagnose_set(given, right)
        elif given.shape != right.shape:
            return self.locate(given, right)
        elif self.any_multiple and not given.any():
            if right.ndim == 1:
                return f"That is zero throughout. Give a {self.wanted} that is not always zero."
            return "That is zero throughout, so it picks out no direction. Make one entry 1."
        elif self.any_multiple:
            found = self._diagnose_multiple(given, right)
        elif right.ndim == 1:
            found = self._compare(given.entries[0], right.entries[0])
        else:
            found = self._diagnose_list(given, right)
        return f"{found} {self._tested(given) if given.shape == right.shape else ''}".strip()

    def _compare(self, given: Entry, right: Entry) -> str:
        upside_down = agree(given.formula * right.formula, sp.S.One, self.points)
        for source in () if upside_down else with_brackets(given.source):
            with suppress(Unreadable, ModelError):
                if agree(self.reader.formula(source), right.formula, self.points):
                    return "It would be right with other brackets. Compare it with how it was read."
        return compare_formulas(given.formula, right.formula, self.points)

    def _diagnose_list(self, given: Values, right: Values) -> str:
        if self.misarranged(given):
            order = f" The order is ({', '.join(self.names)})." if self.names else ""
            return f"Those are the right values, in the wrong order or wrongly labeled.{order}"
        wrong = self._wrong_places(given, right)
        places: dict[str, list[str]] = {}
        for i in wrong[:3]:
            fault = self._compare(given.entries[i], right.entries[i])
            places.setdefault(fault, []).append(self._place(i))
        faults = [_look_again(listing(where), fault) for fault, where in places.items()]
        faults += [f"Check {listing(map(self._place, wrong[3:]))} too."] * (len(wrong) > 3)
        return " ".join(faults) + " The rest is right." * (len(wrong) < len(right.entries))

    def _diagnose_set(self, given: Values, right: Values) -> str:
        rows = given.reshape(-1, SAMPLES)
        strays, missing = self._unpaired(rows, right, self.may_round)
        kept = len(rows) - len(strays)
        said = [f"{kept} of your values {'is' if kept == 1 else 'are'} right."] if kept else []
        if len(rows) != len(right):
            values = "value" if len(rows) == 1 else "values"
            said.append(f"You gave {len(rows)} {values}, and the answer has {len(right)}.")
        for index in strays[:3]:
            if not missing:
                said.append(f"Number {index + 1} is one too many.")
                continue
            nearest = min(
                missing, key=lambda other: np.abs(abs(rows[index]) - abs(right[other])).sum()
            )
            missing.remove(nearest)
            fault = self._compare(given.entries[index], right.entries[nearest])
            said.append(_look_again(f"number {index + 1}", fault))
        return " ".join(said)

    def _diagnose_multiple(self, given: Values, right: Values) -> str:
        if right.ndim == 1:
            pair = given.entries[0].formula, right.entries[0].formula
            found = compare_terms(*pair) or compare_letters(*pair)
            return f"That is not a multiple of the answer. {found}"
        if self.close(given[::-1], right):
            return "Those are the right proportions in the wrong order."
        if self.close(abs(given), abs(right)):
            return "The proportions are right in size, but one of the signs is wrong."
        if len(right) == 2 and not self.ranges and given[0, 0] and right[0, 0]:
            ratio, true = ((pair[1, 0] / pair[0, 0]).real for pair in (given, right))
            way = "high" if ratio > true else "low"
            return f"Its second entry is {ratio:.4g} times its first, and that ratio is too {way}."
        return "That points along a different line."

    def _tested(self, given: np.ndarray) -> str:
        """What the learner's numbers lead to, in the `model` or by the key's own `test`."""
        values = given.reshape(-1, SAMPLES)
        if self.ranges or values.imag.any():
            return ""
        numbers = values[:, 0].real.tolist()
        with suppress(ArithmeticError, ValueError):
            if self.test:
                return self.test(*numbers)
            if self.model and len(numbers) == len(self.model.species):
                return self._not_at_rest(numbers)
        return ""

    def _not_at_rest(self, point: list[float]) -> str:
        assert self.model
        by_name = dict(zip(self.names, point, strict=True))
        state = np.array([by_name[name] for name in self.model.species])
        discrete = isinstance(self.model, Map)
        changes = self.model.function()(0, state) - state * discrete
        moving = [
            f"{name} changes by {change:.3g} in a step"
            if discrete
            else f"d{name}/dt = {change:.3g}"
            for name, change in zip(self.model.species, changes, strict=True)
            if abs(change) > 1e-9 * (1 + abs(state).max()) + 1e-3 * abs(changes).max()
        ]
        if not moving:
            return ""
        return (
            f"Put {_point(point)} into the equations and {listing(moving)}, so it is not at rest."
        )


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


def _fairly_rounded(given: np.ndarray, right: np.ndarray) -> bool:
    """Two correct figures will do for a long number, but a short one is meant to be exact."""
    if np.ptp(given.real) or np.ptp(right.real):
        return False
    return all(
        abs(a - b) <= 1e-9 * abs(right[0])
        or is_rounded(a, b)
        and figures(a) >= 2
        and figures(b) > 3
        and (a % 1 != 0 or abs(a - b) < 0.02 * abs(b))
        for a, b in [(given[0].real, right[0].real), (given[0].imag, right[0].imag)]
    )


def _look_again(place: str, fault: str) -> str:
    """A full stop between two numbers would look like a decimal point."""
    return f"Look again at {place}{'.' if fault[:1].isalpha() else ':'} {fault}"


def _flat(entries: Any) -> list[Entry]:
    return [entries] if isinstance(entries, Entry) else [e for part in entries for e in _flat(part)]


def _shape(entries: Any) -> tuple[int, ...]:
    if isinstance(entries, Entry):
        return ()
    shapes = {tuple(size for size in _shape(part) if size != 1) for part in entries}
    if len(shapes) != 1:
        raise Unreadable("Its parts have different lengths." if shapes else "The list is empty.")
    return len(entries), *shapes.pop()


def _as_tuples(nested: Any) -> Any:
    return tuple(map(_as_tuples, nested)) if isinstance(nested, list) else nested


def _point(values: Sequence[float]) -> str:
    return number(values[0]) if len(values) == 1 else f"({', '.join(map(number, values))})"
