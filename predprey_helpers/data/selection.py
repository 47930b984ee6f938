"""The rows that were asked for, with the times running down the page.

A table whose times run across the page grows many times over when it is turned. So its rows are
chosen first, and only those are turned and counted against the limit on size.
"""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

from ..display import listing
from ..errors import DataError
from .across import Across, times_across
from .cells import cell_key, quoted
from .choices import as_list, no_such_series_error
from .columns import Column, Table, choice_of, matching, pick
from .counts import name_key
from .groups import are_clear_labels, labels_telling_apart, possible_labels, rows_where
from .limits import MAX_CELLS
from .request import Request

# Someone with more rows than this, and only ids to tell them apart, wants a few and not all.
MAX_ROWS_NAMED_BY_ID = 1000
MAX_COLUMNS_LISTED = 12


@dataclass(frozen=True)
class Selection:
    table: list[Column]  # only the rows that were asked for
    filters: list[Column]  # the columns named in `where=`
    by: list[Column]  # the labels that divide the rows into series
    origins: dict[int, list[Column]]  # by position: the whole columns that each was taken from


def select(source: Table, request: Request, notes: list[str]) -> Selection:
    may_run_across = not (source.saved or source.times_are_given)
    across = times_across(source.columns, notes) if may_run_across else None
    if across:
        return _select_across(across, request, notes)
    rows = _rows_kept(source.columns, request.where, notes)
    table = _only(source.columns, rows)
    origins = {column.position: [column] for column in source.columns}
    return Selection(table, _named(table, list(request.where)), _named(table, request.by), origins)


def _named(table: list[Column], choices: Any) -> list[Column]:
    return [] if choices is None else [pick(table, choice) for choice in as_list(choices)]


def _only(table: list[Column], rows: list[int]) -> list[Column]:
    keeps_all = len(rows) == len(table[0].lines)
    return table if keeps_all else [column.only(rows) for column in table]


def _rows_kept(table: list[Column], where: dict[Any, Any], notes: list[str]) -> list[int]:
    conditions = {pick(table, choice): as_list(value) for choice, value in where.items()}
    if not all(conditions.values()):
        raise DataError("where= holds an empty list. Give at least one value to keep.")
    rows = rows_where(table, conditions)
    if where:
        notes.append(f"Kept {len(rows)} of {len(table[0].lines)} rows, where {where!r}.")
    return rows


def _select_across(whole: Across, request: Request, notes: list[str]) -> Selection:
    # A condition on the times or the counts must wait until each has a column of its own.
    headings = whole.headings()
    on_rows = {
        choice: value
        for choice, value in request.where.items()
        if pick(headings, choice) in whole.untimed
    }
    on_cells = {choice: value for choice, value in request.where.items() if choice not in on_rows}
    across = whole.only(_rows_kept([*whole.untimed, *whole.timed], on_rows, notes))

    if request.columns is None:
        _check_size(across, request)  # at once, since naming thousands of rows takes a while
    by = _named(across.headings(), request.by) or _row_names(across, request)
    if _names_rows(request.columns, across, by):
        across = across.only(_rows_of_series(across, by, request))
    _check_size(across, request)

    by_positions = [column.position for column in by]
    in_use = {*by_positions, *(pick(headings, choice).position for choice in on_rows)}
    turned = across.turned(_labels_to_keep(across, in_use, notes))
    table = _only(turned, _rows_kept(turned, on_cells, notes))
    *_, times, counts = turned
    origins = {times.position: [times], counts.position: whole.timed}
    filters = _named(table, list(request.where))
    return Selection(table, filters, _named(table, by_positions), origins)


def _names_rows(wanted: Any, across: Across, by: list[Column]) -> bool:
    """Whether `columns=` picks series that are each called by the labels of their rows."""
    if wanted is None or not by or not set(by) <= set(across.untimed):
        return False
    # Spare labels that are numbers become series too, and then every name starts with a heading.
    if any(label.holds_values for label in across.labels if label not in by):
        return False
    counts = across.headings()[-1:]
    return not all(matching(counts, choice) for choice in as_list(wanted))


def _row_names(across: Across, request: Request) -> list[Column]:
    """The columns that tell the rows apart: words if they can, and otherwise an id."""
    rows = dict.fromkeys(range(across.row_count))
    words = labels_telling_apart(possible_labels(across.labels), rows)
    if across.row_count == 1 or (words and all(map(are_clear_labels, words))):
        return words
    if across.ids and (across.row_count <= MAX_ROWS_NAMED_BY_ID or request.columns is not None):
        return [across.ids]
    if across.ids:
        raise _too_many_rows_error(across, request, "and no names that tell them apart")
    if not words:
        raise DataError(
            "The times run across the page, but some rows have no name, or the same name. "
            "Give each row a name of its own in the first column."
        )
    return words  # a later step reports the blank or misspelled one


def _rows_of_series(across: Across, by: list[Column], request: Request) -> list[int]:
    """The rows of the series that `columns=` names."""
    names = [" ".join(labels) for labels in zip(*(column.cells for column in by), strict=True)]
    known = set(map(name_key, names))
    wanted = [str(choice) for choice in as_list(request.columns)]
    for choice in wanted:
        if name_key(choice) not in known:
            _refuse_label_as_series(choice, across, request.where)
            raise no_such_series_error(choice, list(dict.fromkeys(names)))
    # A blank label often means "as above", so its row is kept to be reported.
    blank = {row for column in by for row, cell in enumerate(column.cells) if not cell}
    keys = {cell_key(name_key(choice)) for choice in wanted}
    return [row for row, name in enumerate(names) if row in blank or cell_key(name) in keys]


def _refuse_label_as_series(choice: str, across: Across, where: dict[Any, Any]) -> None:
    for column in across.untimed:
        if cell_key(choice) in map(cell_key, column.cells):
            condition = {choice_of(column, across.headings()): choice}
            raise DataError(
                f"{choice!r} is in {column.label!r}, but is not the name of a series. "
                f"In place of columns=, use where={where | condition!r}."
            )


def _labels_to_keep(across: Across, in_use: set[int], notes: list[str]) -> list[Column]:
    """The labels, and any numbers that choose or name the rows."""
    unused = [
        quoted(column.label)
        for column in across.numbers
        if column.position not in in_use and not column.is_index
    ]
    if unused:
        notes.append(f"Left out, as not headed by a time: {listing(unused)}.")
    # The ids stay in any case, since a later message may have to suggest them.
    numbers = [
        replace(column, is_index=True)
        for column in across.numbers
        if column.position in in_use or column is across.ids
    ]
    return across.labels + numbers


def _check_size(across: Across, request: Request) -> None:
    """Once turned, the table repeats each label for each time."""
    if across.row_count * len(across.timed) * max(len(across.labels), 1) > MAX_CELLS:
        problem = f"which with their labels would be over the limit of {MAX_CELLS:,} cells"
        raise _too_many_rows_error(across, request, problem)


def _too_many_rows_error(across: Across, request: Request, problem: str) -> DataError:
    condition = _condition_for_one_row(across)
    example = f", as in where={request.where | condition!r}" if condition else ""
    names = [quoted(column.label) for column in across.untimed]
    if len(names) > MAX_COLUMNS_LISTED:
        names = [*names[:MAX_COLUMNS_LISTED], "others"]
    return DataError(
        f"There are {across.row_count:,} rows of {len(across.timed):,} times, {problem}. "
        f"Keep the rows that you need{example}. They can be chosen by {listing(names)}."
    )


def _condition_for_one_row(across: Across) -> dict[str | int, str]:
    """A `where=` that keeps a single row. Empty if every row has a twin."""
    # `where=` refuses a column with blanks.
    labels = [column for column in across.labels if all(column.cells)]
    columns = [across.ids] if across.ids else possible_labels(labels)
    for size in range(1, len(columns) + 1):
        rows = list(zip(*(column.cells for column in columns[:size]), strict=True))
        repeats = Counter(tuple(map(cell_key, cells)) for cells in rows)
        for cells in rows:
            if repeats[tuple(map(cell_key, cells))] == 1:
                choices = [choice_of(column, across.headings()) for column in columns[:size]]
                return dict(zip(choices, map(str, cells), strict=True))
    return {}
