"""From a table to counts. Every layout comes down to series, each with its own times.

A series is some rows of one column of counts, with the same rows of one column of times. The
series are then joined on the times themselves, never on their order in the file.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np

from ..display import listing
from ..errors import DataError
from .across import as_long_table
from .cells import is_group_name, is_missing, quoted
from .choices import (
    as_list,
    blanked,
    check_names,
    columns_asked_for,
    columns_of_counts,
    why_not_counts,
)
from .clocks import clocks_like, pair_up, shared_name, unused_clocks
from .counts import Counts, name_key
from .groups import (
    ask_for_groups,
    check_group_times,
    overlooked_groups,
    possible_labels,
    rows_where,
    split_by,
    telling_apart,
)
from .layout import Column, check_cell_count, matching, pick
from .numerals import find_decimal_mark, read_column, read_times
from .sources import Table
from .times import (
    ask_for_time,
    dates_in,
    likely_times,
    with_time_of_day,
)


@dataclass
class Request:
    """The arguments of `read_counts` that say what to take from the table."""

    time: Any
    columns: Any
    by: Any
    where: dict[Any, Any]
    decimal: str | None
    date_order: str | None
    missing: Any


class Series(NamedTuple):
    name: str
    times: list[float]
    counts: list[float]


def counts_in(source: Table, request: Request, notes: list[str]) -> Counts:
    long_table = None if source.saved else as_long_table(source.columns, notes)
    whole = long_table or source.columns
    table, filters = _filtered(whole, request.where, notes)
    by = [] if request.by is None else [pick(table, key) for key in as_list(request.by)]
    if long_table and not by:
        by = _row_labels(table)
    free = [c for c in table if c not in by and (c not in filters or len(set(c.cells)) > 1)]
    clocks, others = _clocks(source, table, free, request.time, notes)
    if set(clocks) & set(by):
        raise DataError("by= takes the column of species or sites, and not that of the times.")
    missing = as_list(request.missing)
    others = [
        c if is_group_name(c.name) else blanked(c, missing) for c in others if c not in filters
    ]

    # With by=, columns= may name groups, which are series but are not columns of the file.
    asked = [] if request.columns is None else as_list(request.columns)
    picks_groups = bool(by) and not all(matching(others, choice) for choice in asked)
    if request.columns is None or picks_groups:
        chosen = columns_of_counts(others, clocks[0], notes, keep_empty=source.saved)
    else:
        chosen = columns_asked_for(others, request.columns, [*clocks, *by, *filters])
    check_names(chosen)
    clock_of = _clock_of_each(clocks, others, chosen, notes)

    # The rows that where= left out still show how the file writes its numbers.
    numeric = [*clock_of, *(clock for clock in clocks if not clock.holds_dates)]
    evidence = [blanked(pick(whole, column.position), missing) for column in numeric]
    decimal = request.decimal or find_decimal_mark(evidence, source.separator, notes)
    rows_of = _rows_of_each_clock(clock_of, ragged=len(clocks) > 1)
    times_of, time_name = _times(rows_of, decimal, request.date_order)
    values = {column: read_column(blanked(column, missing), decimal) for column in clock_of}

    # Groups are asked about last, so that the arguments which are suggested lead to a result.
    surely_counts = len(clock_of) == 1 or (request.columns is not None and not picks_groups)
    labels = [c for c in others if not (surely_counts and c in clock_of)] + filters
    groups_of = {}
    for clock, rows in rows_of.items():
        groups_of[clock] = groups = split_by(by, rows)
        if keys := overlooked_groups(labels, groups.values(), times_of[clock], filters):
            raise DataError(ask_for_groups(keys, by, request.where, whole))
        for part in groups.values():
            check_group_times(clock, part, times_of[clock], labels)

    series = [
        Series(
            " ".join(group if by and len(chosen) == 1 else (name, *group)),
            [times_of[clock_of[column]][row] for row in rows],
            [values[column][row] for row in rows],
        )
        for name, column in chosen
        for group, rows in groups_of[clock_of[column]].items()
    ]
    if by:
        notes.append(f"A series for each {listing(repr(key.label) for key in by)}.")
    return _joined(_picked(series, request.columns) if picks_groups else series, time_name, notes)


def _filtered(
    table: list[Column], where: dict[Any, Any], notes: list[str]
) -> tuple[list[Column], list[Column]]:
    """The table with only the wanted rows, and those of its columns that chose them."""
    if not where:
        return table, []
    conditions = {pick(table, key): as_list(value) for key, value in where.items()}
    if not all(conditions.values()):
        raise DataError("where= holds an empty list. Give at least one value to keep.")
    rows = rows_where(table, conditions)
    notes.append(f"Kept {len(rows)} of {len(table[0].lines)} rows, where {where!r}.")
    kept = {column: column.only(rows) for column in table}
    return list(kept.values()), [kept[column] for column in conditions]


def _row_labels(long_table: list[Column]) -> list[Column]:
    """What names the rows of a table whose times ran across the page."""
    *others, clock, _ = long_table
    labels = possible_labels(others)
    keys = telling_apart(labels, dict(enumerate(clock.cells)))
    if not keys and len(set(clock.lines)) > 1:
        raise DataError(
            "The times run across the page, but some rows have no name, or the same name. "
            "Give each row a name of its own in the first column."
        )
    return keys


def _clocks(
    source: Table, table: list[Column], free: list[Column], time: Any, notes: list[str]
) -> tuple[list[Column], list[Column]]:
    """The columns of times, and the other free columns."""
    if time is not None:
        found = list(dict.fromkeys(pick(table, choice) for choice in as_list(time)))
    else:
        found = table[:1] if source.saved else likely_times(free, source.may_guess_time)
        found = found or likely_times(table, may_guess=False)  # where= may keep a single time
    if not found:
        raise ask_for_time(found, free)
    clocks = found
    if not source.saved and (time is None or as_list(time) == [time]):
        alike = clocks_like(found[0], free)
        counts = [c for c in free if c not in alike and not why_not_counts(c, found[0])]
        if counts and set(found) <= set(alike) and pair_up(alike, counts):
            clocks = alike
        elif len(found) > 1:
            raise ask_for_time(found, free)
        elif spare := unused_clocks(found[0], free):
            notes.append(
                f"Every count was given the times in {quoted(found[0].label)}, though there seem "
                f"to be others in {listing(quoted(column.label) for column in spare)}."
            )
    others = [column for column in free if column not in clocks]
    joined = []
    for clock in clocks:
        clock, others = with_time_of_day(clock, others)
        joined.append(clock)
    return joined, others


def _clock_of_each(
    clocks: list[Column], others: list[Column], chosen: list[tuple[str, Column]], notes: list[str]
) -> dict[Column, Column]:
    wanted = [column for _, column in chosen]
    counts = [c for c in others if c in wanted or not why_not_counts(c, clocks[0])]
    pairs = pair_up(clocks, counts)
    if not pairs and len(clocks) == len(wanted):
        pairs = dict(zip(wanted, clocks, strict=True))
    if not pairs:
        raise DataError(
            "It is not clear which times go with which counts. "
            "List as many columns in time= as in columns=, and in the same order."
        )
    if len(clocks) > 1:
        notes.extend(
            f"{quoted(name)} has the times of column {pairs[column].position} "
            f"({quoted(pairs[column].label)})."
            for name, column in chosen
        )
    return {column: pairs[column] for column in wanted}


def _rows_of_each_clock(clock_of: dict[Column, Column], ragged: bool) -> dict[Column, list[int]]:
    """Side by side, a short series ends in blanks."""
    rows_of = {}
    for clock in dict.fromkeys(clock_of.values()):
        block = [clock, *(column for column in clock_of if clock_of[column] is clock)]
        rows = enumerate(zip(*(column.cells for column in block), strict=True))
        rows_of[clock] = [
            row for row, cells in rows if not (ragged and all(map(is_missing, cells)))
        ]
    return rows_of


def _times(
    rows_of: dict[Column, list[int]], decimal: str, date_order: str | None
) -> tuple[dict[Column, dict[int, float]], str]:
    """For each clock, the time in each of its rows. Also what to call the times."""
    clocks = [clock.only(rows) for clock, rows in rows_of.items()]
    if not all(clock.cells for clock in clocks):
        raise DataError("One of the series is empty. Choose the others with columns=.")
    calendars = [dates for clock in clocks if (dates := dates_in(clock, date_order))]
    if len(calendars) == len(clocks):
        start = min(map(min, calendars))
        times = [[(date - start) / timedelta(days=1) for date in dates] for dates in calendars]
        name = f"days since {start}".removesuffix(" 00:00:00")
    else:
        times = [read_times(clock, decimal) for clock in clocks]
        name = shared_name(clocks)
    by_row = (dict(zip(*pair, strict=True)) for pair in zip(rows_of.values(), times, strict=True))
    return dict(zip(rows_of, by_row, strict=True)), name


def _picked(series: list[Series], wanted: Any) -> list[Series]:
    known = {name_key(one.name): one for one in series}
    picked = []
    for choice in as_list(wanted):
        if name_key(str(choice)) not in known:
            names = listing(quoted(one.name) for one in series[:30])
            raise DataError(
                f"There is no column of counts or series {choice!r}. There are {names}."
            )
        picked.append(known[name_key(str(choice))])
    if isinstance(wanted, Mapping):
        return [one._replace(name=str(name)) for name, one in zip(wanted, picked, strict=True)]
    return picked


def _joined(series: list[Series], time_name: str, notes: list[str]) -> Counts:
    t = np.unique(np.concatenate([one.times for one in series]))
    check_cell_count(len(t) * len(series))
    columns = {}
    for name, times, counts in series:
        if name in columns:
            raise DataError(f"Two series would be called {quoted(name)}. Rename one of them.")
        columns[name] = np.full(len(t), np.nan)
        columns[name][np.searchsorted(t, times)] = counts
    if any(len(one.times) < len(t) for one in series):
        notes.append("A series is missing, not zero, at the times for which it has no row.")
    return Counts(t, columns, time_name=time_name, notes=notes)
