"""Rows that belong to different species, sites or replicates, and must never be run together.

A column of labels says which group each row is in. A "row" here is an index into a column's cells.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping
from itertools import combinations, groupby, pairwise
from typing import Any

from ..display import listing
from ..errors import DataError
from .cells import as_cell, cell_key, line_error, quoted
from .columns import Column, choice_of
from .headings import is_group_name, is_species_name, mentions_time
from .times import check_times

# Every combination of columns is tried, so these two keep the search to 162 tries.
MAX_LABEL_COLUMNS = 8
MAX_LABELS_COMBINED = 4
# If fewer than one time in this many is a repeat, the repeats are typos and not groups.
ROWS_PER_REPEAT = 5
MAX_LABELS_LISTED = 30

Times = dict[int, float]  # by row
Groups = dict[tuple[str, ...], list[int]]  # the rows of each, by its labels


def rows_where(table: list[Column], conditions: dict[Column, list[Any]]) -> list[int]:
    """The rows in which each column holds one of its wanted values."""
    rows = list(range(len(table[0].lines)))
    for column, values in conditions.items():
        wanted = {cell_key(as_cell(value)): value for value in values}
        _check_all_occur(wanted, column, rows)
        # A blank often means "as above", so it is kept to be reported, unless it was asked for.
        allowed = {"", *wanted}
        rows = [row for row in rows if cell_key(column.cells[row]) in allowed]
        if "" in wanted:
            _check_labels(column, [row for row in rows if column.cells[row]])
        else:
            _check_labels(column, rows)
    return rows


def _check_all_occur(wanted: dict[str, Any], column: Column, rows: list[int]) -> None:
    present = {cell_key(column.cells[row]): column.cells[row] for row in rows}
    for key, value in wanted.items():
        if key not in present:
            known = [quoted(cell) for cell in present.values()]
            if len(known) > MAX_LABELS_LISTED:
                known = [*known[:MAX_LABELS_LISTED], "others"]
            raise DataError(
                f"None of the rows has {value!r} in {column.label!r}. Choose from {listing(known)}."
            )


def split_by(labels: list[Column], rows: list[int]) -> Groups:
    """Divide the rows into groups. With no columns of labels there is one group."""
    for column in labels:
        _check_labels(column, rows)
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(column.cells[row] for column in labels)].append(row)
    return groups


def _check_labels(column: Column, rows: Iterable[int]) -> None:
    """Refuse a blank label, and two spellings of what may be one label."""
    first_spelling: dict[str, str] = {}
    for row in rows:
        cell = column.cells[row]
        if not cell:
            problem = f"{column.label!r} is blank, so the row belongs to no group"
            raise line_error(column.lines[row], f"{problem}. Fill it in on every row.")
        first = first_spelling.setdefault(cell_key(cell), cell)
        if first != cell:
            raise line_error(
                column.lines[row],
                f"{quoted(cell)} in {column.label!r} is nearly {quoted(first)}. "
                "Spell them alike if they are one group, and rename one if they are two.",
            )


def are_clear_labels(column: Column) -> bool:
    """Whether no label is blank, and none is spelled in two ways."""
    labels = set(column.cells)
    return "" not in labels and len(set(map(cell_key, labels))) == len(labels)


def possible_labels(columns: list[Column]) -> list[Column]:
    """The columns that could name groups, likeliest first."""

    def unlikeliness(column: Column) -> tuple[bool, ...]:
        # False sorts first: so species, then other groups, and then words before numbers.
        return not is_species_name(column.name), not is_group_name(column.name), column.holds_values

    return sorted(filter(_could_label, columns), key=unlikeliness)[:MAX_LABEL_COLUMNS]


def _could_label(column: Column) -> bool:
    if "" in column.cells:
        return is_group_name(column.name) and bool(column.filled)
    if is_group_name(column.name) or not column.holds_values:
        return True
    # Numbers can be labels too, if they repeat as the numbers of replicates do.
    often_repeats = len(set(column.cells)) <= len(column.cells) / 2
    return often_repeats and not mentions_time(column.name)


def labels_telling_apart(labels: list[Column], entries: Mapping[int, Hashable]) -> list[Column]:
    """The fewest of the labels that tell rows with equal entries apart. Empty if none do."""
    for size in range(1, MAX_LABELS_COMBINED + 1):
        for columns in combinations(labels, size):
            cells = [[column.cells[row] for row in entries] for column in columns]
            labeled_entries = set(zip(entries.values(), *cells, strict=True))
            if len(labeled_entries) == len(entries):
                return list(columns)
    return []


def overlooked_labels(
    columns: list[Column], groups: Collection[list[int]], times: Times, pooled: list[Column]
) -> list[Column]:
    """The columns that still divide a group. Those in `pooled` may, if no time repeats."""
    labels = [column for column in possible_labels(columns) if column.varies]
    entries = {row: (number, times[row]) for number, rows in enumerate(groups) for row in rows}
    repeats = len(entries) - len(set(entries.values()))

    # The plainest sign of groups is a time that repeats.
    overlooked = []
    if repeats:
        # A stray repeat is a typo, though the weather or a count may happen to differ there.
        is_stray = repeats == 1 or ROWS_PER_REPEAT * repeats < len(entries)
        trusted = [column for column in labels if not is_stray or is_group_name(column.name)]
        overlooked = labels_telling_apart(trusted, entries)
        if not overlooked:
            return []  # `check_group_times` will report the repeat

    # But groups can be counted at different times, and then no repeat gives them away.
    for column in labels:
        if column in overlooked or column in pooled:
            continue
        parts = (part for rows in groups for part in split_by(overlooked, rows).values())
        if any(_divides(column, part, times) for part in parts):
            overlooked.append(column)
    return overlooked


def _divides(column: Column, rows: list[int], times: Times) -> bool:
    """Whether a column marks groups among these rows, and not something like the weather."""
    cells = [column.cells[row] for row in rows]
    label_count = len(set(cells) - {""})
    holds_words = not column.holds_values
    if holds_words and is_species_name(column.name):
        return label_count > 1
    if not 1 < label_count < len(cells):
        return False

    # A block is the times of neighboring rows with one label. Stacked groups have one block each.
    runs = groupby(rows, key=lambda row: column.cells[row])
    blocks = [[times[row] for row in run] for _, run in runs]
    is_stacked = len(blocks) == len(set(cells))
    times_restart = all(before[-1] > after[0] for before, after in pairwise(blocks))

    name = column.name.casefold()
    if name == "treatment" and is_stacked and not times_restart:
        return False  # one population, before and after
    if holds_words and (is_group_name(column.name) or name in ("population", "name")):
        return True
    if not is_stacked or any(len(block) == 1 for block in blocks):
        return False
    if is_group_name(column.name):
        return all(map(str.isdigit, cells))  # plots 1 and 2, but not an area of 2.5
    return holds_words and times_restart and all(block == sorted(block) for block in blocks)


def check_group_times(column: Column, rows: list[int], times: Times, others: list[Column]) -> None:
    """Where sites share their years, blame the repeat within a site before those between them."""
    has_repeats = len({times[row] for row in rows}) < len(rows)
    labels = [other for other in others if is_group_name(other.name) and other.filled]
    parts = list(split_by(labels, rows).values()) if has_repeats and labels else []
    for part in [*parts, rows]:
        check_times(column.only(part), [times[row] for row in part])


def overlooked_labels_error(
    labels: list[Column], by: list[Column], where: dict[Any, Any], table: list[Column]
) -> DataError:
    """Suggest arguments that separate the groups. They include those that were given already."""
    # The suggestion must work, so a blank or misspelled label is reported first.
    for column in labels:
        _check_labels(column, range(len(column.cells)))

    def by_argument(columns: list[Column]) -> str:
        choices = [choice_of(column, table) for column in columns]
        return f"by={choices if len(choices) > 1 else choices[0]!r}"

    def where_argument(columns: list[Column]) -> str:
        first_group = {choice_of(column, table): str(column.cells[0]) for column in columns}
        return f"where={where | first_group!r}"

    first, *rest = labels
    if rest and is_species_name(first.name):  # whoever keeps one site wants all its species
        keep_one = f"{by_argument([*by, first])}, {where_argument(rest)}"
    else:
        keep_one = where_argument(labels)
    names = listing(repr(column.label) for column in labels)
    return DataError(
        f"The rows hold several groups, told apart by {names}. "
        f"Use {by_argument(by + labels)} for a series from each, or {keep_one} to keep one."
    )
