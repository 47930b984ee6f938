"""What is wrong with a whole answer of numbers or formulas, entry by entry."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp

from predprey_helpers.display import listing, number
from predprey_helpers.errors import ModelError
from predprey_helpers.model.systems import Map, System

from ..refusals import Unreadable
from ..samples import Values, by_entry, is_list, is_single
from .formulas import agree, compare_formulas, compare_letters, is_upside_down, with_brackets
from .numbers import ROUND_OFF, SMALL_WHOLE, compare_numbers, share_a_slip
from .sentences import CHECK_SIGNS, from_the_key, joined, without_repeats
from .terms import compare_typed_terms, terms_as_typed

if TYPE_CHECKING:
    from ..values import Formula

MOST_EXPLAINED = 3  # a reply that explains more faults than this goes unread
MOST_FORMULAS_EXPLAINED = 2  # each takes several sentences, so of more only the first is explained
NEGLIGIBLE_CHANGE = 1e-3  # beside the largest change, a share this small comes from rounding


@dataclass
class EntryDiagnosis:
    """Sets a wrong answer, `given`, beside the `right` one, by the rules of their `key`."""

    key: "Formula"
    given: Values
    right: Values

    def where(self) -> str:
        """Which entries are wrong, with no clue to the right ones."""
        if self.given.shape != self.right.shape:
            return self._of_shape()
        if is_single(self.right) or not self.key.ordered or self.key.any_multiple:
            return ""
        wrong = self.key.wrong_places(self.given, self.right)
        return f"Look again at {listing(map(self._place, wrong))}."

    def what(self) -> str:
        """What is wrong with the entries, and what they would lead to."""
        key = self.key
        if self.lacks_quotes() and all(entry.computed for entry in self.given.entries):
            return f"That holds only numbers, where a formula in {listing(key.ranges)} is needed."
        same_shape = self.given.shape == self.right.shape
        if not key.ordered and is_list(self.right) and self.given.ndim <= self.right.ndim:
            found = self._of_set()
        elif not same_shape:
            return self.where()
        elif key.any_multiple and not self.given.any():
            return self._of_zero()
        elif key.any_multiple:
            found = self._of_multiple()
        elif is_single(self.right):
            found = self._of_entry(0, 0)
        else:
            found = self._of_list()
        if not key.ranges:  # several wrong numbers often call for the same advice
            found = without_repeats(found)
        return joined(found, self._consequence(self.given)) if same_shape else found

    def lacks_quotes(self) -> bool:
        """Whether Python has worked out a number where a formula was meant."""
        given = self.given.entries
        right = self.right.entries
        if len(given) != len(right) or not self.key.ordered:
            has_letters = any(entry.formula.free_symbols for entry in right)
            return has_letters and all(entry.computed for entry in given)
        return any(
            mine.computed and mine.formula != 0 and true.formula.free_symbols
            for mine, true in zip(given, right, strict=True)
        )

    def is_misarranged(self) -> bool:
        """Whether the fault is in the grouping or the order of the entries."""
        if not self.key.ordered:
            return False
        if self.given.shape != self.right.shape:
            return self.given.size == self.right.size
        if not is_list(self.given) or self._may_match_by_chance():
            return False
        return self.key.unpaired(self.given, self.right, self.key.may_round) == ([], [])

    def _may_match_by_chance(self) -> bool:
        """A slip can turn three or more small whole numbers into the same ones in another order."""
        values = self.right[:, 0]
        small = (values.real % 1 == 0) & (abs(values) < SMALL_WHOLE)
        return len(values) > 2 and bool(small.all())

    def _place(self, index: int) -> str:
        if len(self.key.names) == len(self.right):
            return f"number {index + 1} ({self.key.names[index]})"
        return f"number {index + 1}"

    def _of_shape(self) -> str:
        noun = self.key.wanted
        found = len(by_entry(self.given))
        count = len(by_entry(self.right))
        if found == count:
            layout = "one list, with no lists inside it" if is_list(self.right) else "other groups"
            return f"That is the right number of {noun}s, but give them in {layout}."
        wanted = f"one {noun}" if count == 1 else f"a list of {count} {noun}s"
        if count > 1 and len(self.key.names) == count:
            wanted += f", for {listing(self.key.names)}"
        reply = f"I count {found} in that. Give {wanted}."
        whole = all(entry.computed and entry.formula.is_Integer for entry in self.given.entries)
        if found > count and whole and is_list(self.given):
            reply += " Python takes any comma, as in 10,000 or 0,5, to start a new number."
        return reply

    def _of_entry(self, index: int, true_index: int) -> str:
        """How one given entry differs from one right entry."""
        mine = self.given.entries[index]
        true = self.right.entries[true_index].formula
        points = self.key.points
        if not is_upside_down(mine.formula, true, points):
            for source in with_brackets(mine.source):
                with suppress(Unreadable, ModelError):
                    if agree(self.key.reader.formula(source), true, points):
                        return (
                            "It would be right with other brackets. "
                            "Compare it with how it was read."
                        )
        strays = compare_typed_terms(self._typed_terms(mine.source), true)
        return strays or compare_formulas(mine.formula, true, points)

    def _typed_terms(self, source: str) -> list[sp.Expr]:
        """The terms of a formula as it was written, or none if they cannot be read apart."""
        if not (source and self.key.ranges):
            return []
        try:
            return [self.key.reader.formula(term) for term in terms_as_typed(source)]
        except (Unreadable, ModelError):
            return []

    def _faults(self, wrong: list[int]) -> list[str]:
        """What is wrong at the first few of the `wrong` places."""
        if self.key.ranges:
            explained = wrong if len(wrong) <= MOST_FORMULAS_EXPLAINED else wrong[:1]
            return [self._of_entry(index, index) for index in explained]
        given = by_entry(self.given)[wrong, 0]
        right = by_entry(self.right)[wrong, 0]
        if share_a_slip(zip(given, right, strict=True)):
            return [self._of_entry(index, index) for index in wrong[:MOST_EXPLAINED]]
        # A slip that explains only some of the wrong numbers has probably fitted by chance.
        return [
            compare_numbers(complex(mine), complex(true), may_guess=False)
            for mine, true in zip(given[:MOST_EXPLAINED], right, strict=False)
        ]

    def _of_list(self) -> str:
        if self.is_misarranged():
            return self._of_order()
        wrong = self.key.wrong_places(self.given, self.right)
        places_by_fault: dict[str, list[str]] = {}
        faults = self._faults(wrong)
        for index, fault in zip(wrong, faults, strict=False):
            places_by_fault.setdefault(fault, []).append(self._place(index))
        said = [_look_again(listing(places), fault) for fault, places in places_by_fault.items()]
        unexplained = wrong[len(faults) :]
        if len(unexplained) > MOST_EXPLAINED:
            said.append(f"{len(unexplained)} more are wrong.")
        elif unexplained:
            said.append(f"Check {listing(map(self._place, unexplained))} too.")
        if len(wrong) < len(self.right.entries):
            said.append("The rest is right.")
        return joined(*said)

    def _of_order(self) -> str:
        names = self.key.names
        order = f"The order is ({', '.join(names)})." if names else "The question gives the order."
        return f"Check which value goes in which place. {order}"

    def _of_set(self) -> str:
        """In a list of any order, each wrong entry is compared with the nearest missing one."""
        rows = by_entry(self.given)
        strays, missing = self.key.unpaired(rows, self.right, self.key.may_round)
        said = []
        kept = len(rows) - len(strays)
        if kept:
            said.append(f"{kept} of your values {'is' if kept == 1 else 'are'} right.")
        if len(rows) != len(self.right):
            values = "value" if len(rows) == 1 else "values"
            said.append(f"You gave {len(rows)} {values}, and the answer has {len(self.right)}.")
        for index in strays[:MOST_EXPLAINED]:
            if not missing:
                said.append(f"Number {index + 1} is one too many.")
                continue
            gaps = np.abs(abs(rows[index]) - abs(self.right)).sum(axis=1)
            nearest = min(missing, key=gaps.__getitem__)
            missing.remove(nearest)
            said.append(_look_again(f"number {index + 1}", self._of_entry(index, nearest)))
        return joined(*said)

    def _of_zero(self) -> str:
        if is_single(self.right):
            return f"That is zero throughout. Give a {self.key.wanted} that is not always zero."
        return "That is zero throughout, so it picks out no direction. Make one entry 1."

    def _of_multiple(self) -> str:
        """Why the answer is no multiple of the right formula or vector."""
        given = self.given
        right = self.right
        if is_single(right):
            mine = given.entries[0].formula
            true = right.entries[0].formula
            # Any multiple will do, so no single term has a right size or sign.
            has_strays = mine.free_symbols - true.free_symbols
            found = compare_letters(mine, true) if has_strays else ""
            return joined("That is not a multiple of the answer.", found)
        if self.key.close(given[::-1], right):
            return self._of_order()
        if self.key.close(abs(given), abs(right)):
            return f"That points along a different line. {CHECK_SIGNS}"
        if len(right) == 2 and not self.key.ranges and given[0, 0] and right[0, 0]:
            ratio = (given[1, 0] / given[0, 0]).real
            true_ratio = (right[1, 0] / right[0, 0]).real
            way = "high" if ratio > true_ratio else "low"
            return f"Its second entry is {ratio:.4g} times its first, and that ratio is too {way}."
        return "That points along a different line."

    def _consequence(self, values: np.ndarray) -> str:
        """What the learner's numbers lead to, by the key's own `test` or in its `model`."""
        key = self.key
        if key.ranges or values.imag.any():
            return ""
        numbers = by_entry(values)[:, 0].real.tolist()
        with suppress(ArithmeticError, ValueError):
            if key.test:
                return from_the_key(key.test(*numbers))
            if key.model and len(numbers) == len(key.model.species):
                return _not_at_rest(key.model, key.names, numbers)
        return ""


def _not_at_rest(model: System, names: Sequence[str], point: list[float]) -> str:
    """How the `model` moves at a `point`, whose coordinates are in the order of `names`."""
    by_name = dict(zip(names, point, strict=True))
    state = np.array([by_name[name] for name in model.species])
    changes = model.function()(0, state)
    wording = "d{}/dt = {:.3g}"
    if isinstance(model, Map):  # whose equations give the next values
        changes = changes - state
        wording = "{} changes by {:.3g} in a step"
    noise = ROUND_OFF * (1 + abs(state).max()) + NEGLIGIBLE_CHANGE * abs(changes).max()
    moving = [
        wording.format(name, change)
        for name, change in zip(model.species, changes, strict=True)
        if abs(change) > noise
    ]
    if not moving:
        return ""
    shown = number(point[0]) if len(point) == 1 else f"({', '.join(map(number, point))})"
    return f"Put {shown} into the equations and {listing(moving)}, so it is not at rest."


def _look_again(place: str, fault: str) -> str:
    """A period between two numbers would look like a decimal point, so a colon is used there."""
    if not fault or fault[0].isalpha():
        return joined(f"There is a slip in {place}.", fault)
    return joined(f"Look again at {place}:", fault)
