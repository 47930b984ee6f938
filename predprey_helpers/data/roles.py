"""What each column of a table is for: choosing rows, naming groups, times, or counts."""

from dataclasses import dataclass
from typing import Any

from ..display import listing
from ..errors import DataError
from .across import as_long_table
from .cells import quoted
from .choices import (
    Chosen,
    as_list,
    blanked,
    check_names_differ,
    columns_asked_for,
    columns_of_counts,
    could_be_counts,
    is_several,
)
from .columns import Column, Table, matching, pick
from .dates import time_of_day_beside, with_time_of_day
from .groups import labels_telling_apart, possible_labels, rows_where
from .headings import is_group_name
from .side_by_side import pair_up, time_columns_like, unused_time_columns
from .times import likely_times, unclear_times_error


@dataclass(frozen=True)
class Request:
    """The arguments of `read_counts` that say what to take from the table."""

    time: Any
    columns: Any
    by: Any
    where: dict[Any, Any]
    decimal: str | None
    date_order: str | None
    missing: list[Any]


@dataclass(frozen=True)
class Roles:
    """The columns, by role. All but `unfiltered` have only the rows that `where=` keeps."""

    unfiltered: list[Column]  # every column, with every row
    filters: list[Column]  # those named in `where=`
    by: list[Column]  # the labels that divide the rows into series
    time_columns: list[Column]
    others: list[Column]  # none of the above, and so including the counts
    counts: list[Chosen]
    times_of: dict[Column, Column]  # the column of times for each column of counts
    picks_series: bool  # whether `columns=` names series made by `by=`, and not columns


def assign_roles(source: Table, request: Request, notes: list[str]) -> Roles:
    long_table = None if source.saved else as_long_table(source.columns, notes)
    unfiltered = long_table or source.columns
    table, filters = _filtered(unfiltered, request.where, notes)

    by = [] if request.by is None else [pick(table, choice) for choice in as_list(request.by)]
    if long_table and not by:
        by = _row_labels(table)

    # A column in `where=` may still be the times, if several of its values are kept.
    free = [
        column for column in table if column not in by and (column not in filters or column.varies)
    ]
    time_columns = _time_columns(source, table, free, request.time, notes)
    time_columns, others = _joined_to_times_of_day(time_columns, free)
    if set(time_columns) & set(by):
        raise DataError("by= takes the column of species or sites, and not that of the times.")

    # `missing=` spares the labels, since plot 0 is a plot even where 0 means "not counted".
    others = [
        column if is_group_name(column.name) else blanked(column, request.missing)
        for column in others
        if column not in filters
    ]
    asked = [] if request.columns is None else as_list(request.columns)
    picks_series = bool(by) and not all(matching(others, choice) for choice in asked)
    if request.columns is None or picks_series:
        counts = columns_of_counts(others, time_columns[0], notes, keep_empty=source.saved)
    else:
        counts = columns_asked_for(others, request.columns, taken=[*time_columns, *by, *filters])
    check_names_differ(counts)

    times_of = _times_of_each(counts, time_columns, others, notes)
    return Roles(unfiltered, filters, by, time_columns, others, counts, times_of, picks_series)


def _filtered(
    table: list[Column], where: dict[Any, Any], notes: list[str]
) -> tuple[list[Column], list[Column]]:
    """The table with only the wanted rows, and those of its columns that chose them."""
    if not where:
        return table, []
    conditions = {pick(table, choice): as_list(value) for choice, value in where.items()}
    if not all(conditions.values()):
        raise DataError("where= holds an empty list. Give at least one value to keep.")
    rows = rows_where(table, conditions)
    notes.append(f"Kept {len(rows)} of {len(table[0].lines)} rows, where {where!r}.")
    kept = {column: column.only(rows) for column in table}
    return list(kept.values()), [kept[column] for column in conditions]


def _row_labels(long_table: list[Column]) -> list[Column]:
    """What names the rows of a table whose times ran across the page."""
    *others, times, _counts = long_table
    labels = labels_telling_apart(possible_labels(others), dict(enumerate(times.cells)))
    had_several_rows = len(set(times.lines)) > 1
    if had_several_rows and not labels:
        raise DataError(
            "The times run across the page, but some rows have no name, or the same name. "
            "Give each row a name of its own in the first column."
        )
    return labels


def _time_columns(
    source: Table, table: list[Column], free: list[Column], time: Any, notes: list[str]
) -> list[Column]:
    """The columns of times. There are several only if each series has its own."""
    if time is not None:
        found = list(dict.fromkeys(pick(table, choice) for choice in as_list(time)))
    elif source.saved:
        found = table[:1]
    else:
        # The second try is for a `where=` that keeps a single time.
        found = likely_times(free, source.may_guess_time) or likely_times(table, may_guess=False)
    if not found:
        raise unclear_times_error(found, free)
    if source.saved or is_several(time):
        return found  # a list in `time=` is taken as complete
    return _with_those_alike(found, free, notes)


def _with_those_alike(found: list[Column], free: list[Column], notes: list[str]) -> list[Column]:
    """Add the other columns of times, if the table is made of series that stand side by side."""
    first = found[0]
    alike = time_columns_like(first, free)
    counts = [column for column in free if column not in alike and could_be_counts(column, first)]
    if counts and set(found) <= set(alike) and pair_up(alike, counts):
        return alike
    if len(found) > 1:
        raise unclear_times_error(found, free)
    unused = unused_time_columns(first, free)
    if unused:
        notes.append(
            f"Every count was given the times in {quoted(first.label)}, though there seem "
            f"to be others in {listing(quoted(column.label) for column in unused)}."
        )
    return found


def _joined_to_times_of_day(
    time_columns: list[Column], free: list[Column]
) -> tuple[list[Column], list[Column]]:
    """The columns of times, each with any time of day beside it, and the columns left over."""
    others = [column for column in free if column not in time_columns]
    joined = []
    for column in time_columns:
        hours = time_of_day_beside(column, others)
        if hours is None:
            joined.append(column)
        else:
            joined.append(with_time_of_day(column, hours))
            others.remove(hours)
    return joined, others


def _times_of_each(
    counts: list[Chosen], time_columns: list[Column], others: list[Column], notes: list[str]
) -> dict[Column, Column]:
    wanted = [column for _, column in counts]
    # The counts that were not asked for still show which times stand beside which.
    all_counts = [
        column for column in others if column in wanted or could_be_counts(column, time_columns[0])
    ]
    pairs = pair_up(time_columns, all_counts)
    if not pairs and len(time_columns) == len(wanted):
        pairs = dict(zip(wanted, time_columns, strict=True))
    if not pairs:
        raise DataError(
            "It is not clear which times go with which counts. "
            "List as many columns in time= as in columns=, and in the same order."
        )
    if len(time_columns) > 1:
        for name, column in counts:
            times = pairs[column]
            notes.append(
                f"{quoted(name)} has the times of column {times.position} ({quoted(times.label)})."
            )
    return {column: pairs[column] for column in wanted}
