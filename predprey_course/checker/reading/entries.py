"""What the reader finds: entries, alone or in nested lists, with the words that label them."""

from typing import Any, NamedTuple

import sympy as sp

from ..diagnosis.numbers import is_rounded
from ..refusals import Unreadable
from .units import DAYS

SAME_VALUE_AGAIN = 0.011  # how far a value may move when it is restated: 157 months as 13 years


class Entry(NamedTuple):
    """One value of an answer."""

    formula: sp.Expr
    source: str = ""  # its text, if it was typed as text
    computed: bool = False  # whether it came as a Python number
    circumstance: bool = False  # as is the 3 in "after 3 months"
    unit: str = ""  # the word after it


class Labeled(NamedTuple):
    """An `Entry` or a list of them, and the words that stood beside it."""

    labels: set[str]
    value: Any


def flattened(entries: Any) -> list[Entry]:
    """The entries of nested lists, row by row."""
    if isinstance(entries, Entry):
        return [entries]
    return [entry for part in entries for entry in flattened(part)]


def shape_of(entries: Any) -> list[int]:
    """The length of nested lists at each depth. A list of one counts as its item."""
    if isinstance(entries, Entry):
        return []
    if not entries:
        raise Unreadable("The list is empty.")
    first, *others = map(shape_of, entries)
    if any(other != first for other in others):
        raise Unreadable("Its parts have different lengths.")
    return [len(entries), *first] if others else first


def count_of(found: list[Labeled]) -> int:
    return sum(1 if isinstance(value, Entry) else len(value) for _, value in found)


def without_extras(found: list[Labeled], wanted: int, ordered: bool, hedged: bool) -> list[Labeled]:
    """If a sentence holds more values than `wanted`, drop its circumstances and repetitions."""
    singles = [item for item in found if isinstance(item.value, Entry)]
    if wanted == len(singles) == 1 and not hedged:  # an eigenvalue beside its vector
        return singles
    if len(found) <= wanted or len(singles) < len(found):
        return found
    kept = [item for item in found if hedged or not item.value.circumstance]
    if wanted == 1 and kept and all(_repeats(item.value, kept[0].value) for item in kept):
        return kept[:1]
    return kept if ordered and len(kept) == wanted else found


def _repeats(entry: Entry, first: Entry) -> bool:
    """Whether `entry` is the `first` again, perhaps rounded or in another unit."""
    if not all(x.is_number and x.is_real for x in (entry.formula, first.formula)):
        return bool(entry.formula == first.formula)
    a = float(entry.formula)
    b = float(first.formula)
    converted = entry.unit != first.unit and entry.unit in DAYS and first.unit in DAYS
    rounded = a == b or is_rounded(a, b) or is_rounded(b, a)
    return abs(a - b) <= SAME_VALUE_AGAIN * abs(b) and (rounded or converted)
