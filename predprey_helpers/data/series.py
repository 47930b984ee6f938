"""From a table to counts. Every layout comes down to series, each with its own times.

A series is some rows of one column of counts, with the same rows of one column of times. The
series are then joined on the times themselves, never on their order in the file.
"""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np

from ..display import listing
from ..errors import DataError, warn
from .cautions import caution_about
from .cells import is_missing, quoted
from .choices import as_list, blanked, no_such_series_error
from .columns import Column, Table
from .counts import Counts, name_key
from .date_parts import likely_parts, parts_not_listed_error
from .dates import MIDNIGHT, dates_in
from .groups import (
    Groups,
    Times,
    check_group_times,
    overlooked_labels,
    overlooked_labels_error,
    split_by,
)
from .limits import check_cell_count
from .numerals import find_decimal_mark, parse_counts, parse_times
from .request import Request
from .roles import Roles, assign_roles
from .side_by_side import shared_name


class Series(NamedTuple):
    name: str
    times: list[float]
    counts: list[float]


def counts_in(source: Table, request: Request, notes: list[str]) -> Counts:
    roles = assign_roles(source, request, notes)

    decimal = request.decimal or _decimal_mark(roles, request.missing, source.separator, notes)
    times, time_name = _read_times(_rows_in_use(roles), decimal, request.date_order)
    values = {
        column: parse_counts(blanked(column, request.missing), decimal) for column in roles.times_of
    }
    # Groups are asked about last, so that the arguments which are suggested lead to a result.
    groups = {column: _groups(column, times[column], roles, request) for column in times}

    series = _all_series(roles, times, values, groups)
    if roles.selection.by:
        notes.append(
            f"A series for each {listing(repr(column.label) for column in roles.selection.by)}."
        )
    if roles.picks_series:
        series = _picked(series, request.columns)
    # What `to_csv` saved, or the caller chose, is meant.
    is_guessed = request.columns is None and not source.saved
    rows_of = {column: list(its_groups.values()) for column, its_groups in groups.items()}
    caution = caution_about(roles, rows_of) if is_guessed else None
    if caution:
        notes.append(caution)
    counts = _joined(series, time_name, notes)
    if caution:
        warn(caution)  # the notes are seen only if the table is shown
    return counts


def _decimal_mark(roles: Roles, missing: list[Any], separator: str | None, notes: list[str]) -> str:
    numeric = [column for _, column in roles.counts]
    numeric += [column for column in roles.time_columns if not column.holds_dates]
    # The rows that where= left out still show how the file writes its numbers.
    whole = [
        origin for column in numeric for origin in roles.selection.origins.get(column.position, [])
    ]
    evidence = [blanked(column, missing) for column in whole]
    return find_decimal_mark(evidence, separator, notes)


def _rows_in_use(roles: Roles) -> dict[Column, list[int]]:
    """The rows of each column of times. Side by side, a short series ends in rows of blanks."""
    side_by_side = len(roles.time_columns) > 1
    rows_of = {}
    for times in dict.fromkeys(roles.times_of.values()):
        rows = list(range(len(times.cells)))
        if side_by_side:
            block = [times, *(counts for counts, own in roles.times_of.items() if own is times)]
            rows = [row for row in rows if not all(is_missing(one.cells[row]) for one in block)]
        rows_of[times] = rows
    return rows_of


def _read_times(
    rows_of: dict[Column, list[int]], decimal: str, date_order: str | None
) -> tuple[dict[Column, Times], str]:
    """For each column of times, the time in each of its rows. Also what to call the times."""
    if not all(rows_of.values()):
        raise DataError("One of the series is empty. Choose the others with columns=.")
    columns = [column.only(rows) for column, rows in rows_of.items()]
    readings = [dates_in(column, date_order) for column in columns]
    dated = [dates for dates in readings if dates]
    if len(dated) == len(columns):
        start = min(min(dates) for dates in dated)
        numbers = [[(date - start) / timedelta(days=1) for date in dates] for dates in dated]
        name = f"days since {start}".removesuffix(MIDNIGHT)
    else:
        numbers = [parse_times(column, decimal) for column in columns]
        name = shared_name(columns)
    times = {}
    for (column, rows), its_numbers in zip(rows_of.items(), numbers, strict=True):
        times[column] = dict(zip(rows, its_numbers, strict=True))
    return times, name


def _groups(time_column: Column, times: Times, roles: Roles, request: Request) -> Groups:
    """The rows of each series that has these times, once no other column divides them further."""
    groups = split_by(roles.selection.by, list(times))
    _refuse_incomplete_dates(time_column, groups, times, roles)
    candidates = _candidate_labels(roles, request)
    overlooked = overlooked_labels(
        candidates, groups.values(), times, pooled=roles.selection.filters
    )
    if overlooked:
        raise overlooked_labels_error(
            overlooked, roles.selection.by, request.where, roles.selection.table
        )
    for rows in groups.values():
        check_group_times(time_column, rows, times, candidates)
    return groups


def _refuse_incomplete_dates(
    time_column: Column, groups: Groups, times: Times, roles: Roles
) -> None:
    """A year that repeats in different months needs its month. The months are not groups."""
    distinct = {(labels, times[row]) for labels, rows in groups.items() for row in rows}
    if len(distinct) == len(times):
        return
    parts = likely_parts(roles.selection.table)
    if parts is None or all(part.position != time_column.position for part in parts.columns):
        return
    distinct_dates = {(labels, parts.key(row)) for labels, rows in groups.items() for row in rows}
    if len(distinct_dates) > len(distinct):
        raise parts_not_listed_error(parts, roles.selection.table)


def _candidate_labels(roles: Roles, request: Request) -> list[Column]:
    """A column that was only assumed to hold counts may really hold the numbers of replicates."""
    were_asked_for = request.columns is not None and not roles.picks_series
    if were_asked_for or len(roles.counts) == 1:
        return [
            column for column in roles.others if column not in roles.times_of
        ] + roles.selection.filters
    return roles.others + roles.selection.filters


def _all_series(
    roles: Roles,
    times: dict[Column, Times],
    values: dict[Column, list[float]],
    groups: dict[Column, Groups],
) -> list[Series]:
    """One for each column of counts and each group of its rows."""
    # With `year, species, count`, the series is `hare`, and not `count hare`.
    labels_suffice = bool(roles.selection.by) and len(roles.counts) == 1
    series = []
    for name, column in roles.counts:
        time_column = roles.times_of[column]
        for labels, rows in groups[time_column].items():
            words = labels if labels_suffice else (name, *labels)
            its_times = [times[time_column][row] for row in rows]
            its_counts = [values[column][row] for row in rows]
            series.append(Series(" ".join(words), its_times, its_counts))
    return series


def _picked(series: list[Series], wanted: Any) -> list[Series]:
    """The series that `columns=` names, renamed if it is a dict."""
    known = {name_key(one.name): one for one in series}
    picked = []
    for choice in as_list(wanted):
        key = name_key(str(choice))
        if key not in known:
            raise no_such_series_error(choice, [one.name for one in series])
        picked.append(known[key])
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
