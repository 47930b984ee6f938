"""What each column of a table is for: choosing rows, naming groups, times, or counts."""

from dataclasses import dataclass
from typing import Any

from ..display import listing
from ..errors import DataError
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
from .date_parts import (
    HOW_TO_GIVE_PARTS,
    joined_dates,
    likely_parts,
    parts_listed,
    parts_not_listed_error,
)
from .dates import time_of_day_beside, with_time_of_day
from .given_times import column_of_times
from .headings import is_group_name
from .request import Request
from .selection import Selection, select
from .side_by_side import pair_up, time_columns_like, unused_time_columns
from .times import likely_times, unclear_times_error


@dataclass(frozen=True)
class Roles:
    """The columns, by role, with only the rows that were asked for."""

    selection: Selection
    time_columns: list[Column]
    others: list[Column]  # none of the above, and so including the counts
    counts: list[Chosen]
    times_of: dict[Column, Column]  # the column of times for each column of counts
    picks_series: bool  # whether `columns=` names series made by `by=`, and not columns


def assign_roles(source: Table, request: Request, notes: list[str]) -> Roles:
    selection = select(source, request, notes)
    table = selection.table
    filters = selection.filters
    by = selection.by

    # A column in `where=` may still be the times, if several of its values are kept.
    free = [
        column for column in table if column not in by and (column not in filters or column.varies)
    ]
    time_columns, others = _times_and_others(source, selection, free, request.time, notes)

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
    return Roles(selection, time_columns, others, counts, times_of, picks_series)


def _times_and_others(
    source: Table, selection: Selection, free: list[Column], time: Any, notes: list[str]
) -> tuple[list[Column], list[Column]]:
    """The columns of times, each whole, and those of the free columns that are left over."""
    if source.times_are_given:
        return [column_of_times(time, selection.table, selection.by)], free
    found = _time_columns(source, selection.table, free, time, notes)
    if set(found) & set(selection.by):
        raise DataError("by= takes the column of species or sites, and not that of the times.")
    others = [column for column in free if column not in found]
    parts = parts_listed(found) if is_several(time) else None
    return _joined_to_times_of_day([joined_dates(parts)] if parts else found, others)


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
    if not is_several(time) and not any(column.holds_values for column in found):
        _refuse_date_in_parts(table)
    if not found:
        raise unclear_times_error(found, free)
    if source.saved or is_several(time):
        return found  # a list in `time=` is taken as complete
    return _with_those_alike(found, table, free, notes)


def _refuse_date_in_parts(table: list[Column]) -> None:
    parts = likely_parts(table)
    if parts:
        raise parts_not_listed_error(parts, table)


def _with_those_alike(
    found: list[Column], table: list[Column], free: list[Column], notes: list[str]
) -> list[Column]:
    """Add the other columns of times, if the table is made of series that stand side by side."""
    first = found[0]
    alike = time_columns_like(first, free)
    counts = [column for column in free if column not in alike and could_be_counts(column, first)]
    if counts and set(found) <= set(alike) and pair_up(alike, counts):
        return alike
    if len(found) > 1:
        _refuse_date_in_parts(table)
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
    others = list(free)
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
            "List as many columns in time= as in columns=, and in the same order. "
            + HOW_TO_GIVE_PARTS
        )
    if len(time_columns) > 1:
        for name, column in counts:
            times = pairs[column]
            notes.append(
                f"{quoted(name)} has the times of column {times.position} ({quoted(times.label)})."
            )
    return {column: pairs[column] for column in wanted}
