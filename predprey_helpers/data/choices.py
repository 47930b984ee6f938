"""Which columns hold counts: those that were asked for, or else all that could."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from ..display import listing
from ..errors import DataError
from .cells import quoted, spelling, tidy
from .counts import name_key
from .layout import HOW_TO_LAY_OUT, Column, pick
from .times import numbers_in


def as_list(value: Any) -> list[Any]:
    """One choice or several, or the values of a dict that renames them."""
    if isinstance(value, Mapping):
        return list(value.values())
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def blanked(column: Column, missing: list[Any]) -> Column:
    marks = {spelling(tidy(str(mark))) for mark in missing}
    if not marks:
        return column
    return replace(column, cells=["" if spelling(cell) in marks else cell for cell in column.cells])


def columns_asked_for(
    table: list[Column], wanted: Any, taken: list[Column]
) -> list[tuple[str, Column]]:
    every = sorted({*table, *taken}, key=lambda column: column.position)
    chosen = [pick(every, choice) for choice in as_list(wanted)]
    if not chosen or set(chosen) & set(taken):
        raise DataError(
            "columns= needs at least one column of counts, and not one that holds the times or "
            f"the groups ({listing(repr(c.label) for c in taken)}). Positions count from 0."
        )
    names = map(str, wanted) if isinstance(wanted, Mapping) else (c.label for c in chosen)
    return list(zip(names, chosen, strict=True))


def columns_of_counts(
    others: list[Column], clock: Column, notes: list[str], keep_empty: bool
) -> list[tuple[str, Column]]:
    chosen = []
    left_out: dict[str, list[str]] = {}
    for column in others:
        if (reason := why_not_counts(column, clock)) and (column.filled or not keep_empty):
            if not column.is_index:
                left_out.setdefault(reason, []).append(quoted(column.label))
        else:
            chosen.append((column.label, column))
    reasons = [f"Left out, as {reason}: {listing(names)}." for reason, names in left_out.items()]
    if not chosen:
        raise DataError(" ".join(["No column holds counts.", *reasons, HOW_TO_LAY_OUT]))
    notes += reasons
    return chosen


def why_not_counts(column: Column, clock: Column) -> str:
    if column.is_index:
        return "the index"
    if not column.filled:
        return "empty"
    if column.holds_dates or not column.holds_values:
        return "not plain numbers"
    if column.position == 0 and clock.name and re.fullmatch(r"|Unnamed: 0|\.\.\.1", column.name):
        return "row names"
    # One or two negative values are typos or codes, to be reported. More are a measurement.
    if len({value for value in numbers_in(column.filled) if value < 0}) > 2:
        return "often negative"
    return ""


def check_names(chosen: list[tuple[str, Column]]) -> None:
    keys = [name_key(name) for name, _ in chosen]
    if len(set(keys)) == len(keys):
        return
    repeated = [name for name, _ in chosen if keys.count(name_key(name)) > 1]
    renamed = {
        f"{name} {column.position}" if name in repeated else str(name): column.position
        for name, column in chosen
    }
    raise DataError(
        f"Two columns are called {quoted(repeated[0])}. Rename one in the file, or name them by "
        f"position, as in columns={renamed!r}."
    )
