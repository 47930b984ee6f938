"""Which columns hold counts: those that were asked for, or else all that could."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from ..display import listing
from ..errors import DataError
from .cells import cell_key, numbers_in, quoted, tidy
from .columns import HOW_TO_GIVE_TIMES, HOW_TO_LAY_OUT, Column, pick
from .counts import name_key

MAX_SERIES_LISTED = 30
# So few different negative numbers are typos or codes, to be reported. More are a measurement.
MAX_STRAY_NEGATIVES = 2
# What heads the row names in a file from R, from pandas and from R's readr.
_ROW_NAMES_HEADINGS = ("", "Unnamed: 0", "...1")


class Chosen(NamedTuple):
    """A column of counts, and what the result will call it."""

    name: str
    column: Column


def as_list(value: Any) -> list[Any]:
    """One choice or several, or the values of a dict that renames them."""
    if isinstance(value, Mapping):
        return list(value.values())
    return list(value) if is_several(value) else [value]


def is_several(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def blanked(column: Column, missing: list[Any]) -> Column:
    """The column with blanks in place of the caller's own marks for a missing count."""
    marks = {cell_key(tidy(str(mark))) for mark in missing}
    if not marks:
        return column
    marked = {cell for cell in set(column.cells) if cell_key(cell) in marks}
    return replace(column, cells=["" if cell in marked else cell for cell in column.cells])


def columns_asked_for(others: list[Column], wanted: Any, taken: list[Column]) -> list[Chosen]:
    """What `columns=` picks. Those in `taken` have another role, and picking one is an error."""
    every = sorted({*others, *taken}, key=lambda column: column.position)
    picked = [pick(every, choice) for choice in as_list(wanted)]
    if not picked or set(picked) & set(taken):
        labels = listing(repr(column.label) for column in taken)
        raise DataError(
            "columns= needs at least one column of counts, and not one that holds the times or "
            f"the groups ({labels}). Positions count from 0."
        )
    if isinstance(wanted, Mapping):
        return [Chosen(str(name), column) for name, column in zip(wanted, picked, strict=True)]
    return [Chosen(column.label, column) for column in picked]


def columns_of_counts(
    others: list[Column], times: Column, notes: list[str], keep_empty: bool
) -> list[Chosen]:
    """Every column that could hold counts. The rest are noted, with the reason."""
    chosen = []
    left_out = defaultdict(list)
    for column in others:
        reason = why_not_counts(column, times)
        if reason is None or (keep_empty and not column.filled):
            chosen.append(Chosen(column.label, column))
        elif not column.is_index:
            left_out[reason].append(quoted(column.label))
    reasons = [f"Left out, as {reason}: {listing(names)}." for reason, names in left_out.items()]
    if not chosen:
        cure = HOW_TO_LAY_OUT if reasons else HOW_TO_GIVE_TIMES
        raise DataError(" ".join(["No column holds counts.", *reasons, cure]))
    notes.extend(reasons)
    return chosen


def could_be_counts(column: Column, times: Column) -> bool:
    return why_not_counts(column, times) is None


def why_not_counts(column: Column, times: Column) -> str | None:
    """Words that follow "Left out, as", or None if the column could hold counts."""
    if column.is_index:
        return "the index"
    if not column.filled:
        return "empty"
    if column.holds_dates or not column.holds_values:
        return "not plain numbers"
    has_header = bool(times.name)
    if has_header and column.position == 0 and column.name in _ROW_NAMES_HEADINGS:
        return "row names"
    negatives = {number for number in numbers_in(column.filled) if number < 0}
    if len(negatives) > MAX_STRAY_NEGATIVES:
        return "often negative"
    return None


def no_such_series_error(choice: Any, names: list[str]) -> DataError:
    known = listing(map(quoted, names[:MAX_SERIES_LISTED]))
    return DataError(f"There is no column of counts or series {choice!r}. There are {known}.")


def check_names_differ(chosen: list[Chosen]) -> None:
    keys = [name_key(name) for name, _ in chosen]
    if len(set(keys)) == len(keys):
        return
    repeated = [name for name, _ in chosen if keys.count(name_key(name)) > 1]
    renamed = {}
    for name, column in chosen:
        new_name = f"{name} {column.position}" if name in repeated else str(name)
        renamed[new_name] = column.position
    raise DataError(
        f"Two columns are called {quoted(repeated[0])}. Rename one in the file, or name them by "
        f"position, as in columns={renamed!r}."
    )
