"""Rows that belong to different species, sites or replicates, and must never be run together."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import combinations, groupby, pairwise
from typing import Any

from ..display import listing
from ..errors import DataError
from .cells import (
    as_cell,
    is_group_name,
    is_species_name,
    line_error,
    mentions_time,
    quoted,
    spelling,
)
from .layout import Column, choice_of
from .times import check_times

_MOST_LABELS = 8
Times = dict[int, float]  # by row


def rows_where(table: list[Column], conditions: dict[Column, list[Any]]) -> list[int]:
    """The rows in which each column holds one of its wanted values."""
    rows = list(range(len(table[0].lines)))
    for column, values in conditions.items():
        wanted = {spelling(as_cell(value)): value for value in values}
        present = {spelling(column.cells[row]): column.cells[row] for row in rows}
        for key, value in wanted.items():
            if key not in present:
                known = [quoted(cell) for cell in present.values()]
                raise DataError(
                    f"None of the rows has {value!r} in {column.label!r}. "
                    f"Choose from {listing(known[:30] + ['others'] * (len(known) > 30))}."
                )
        # A blank often means "as above", so its row cannot just be dropped.
        allowed = {"", *wanted}
        doubtful = [row for row in rows if spelling(column.cells[row]) in allowed]
        _check_labels(column, [row for row in doubtful if column.cells[row] or "" not in wanted])
        rows = doubtful
    return rows


def split_by(keys: list[Column], rows: Iterable[int]) -> dict[tuple[str, ...], list[int]]:
    """The rows of each group, under its labels. Without keys there is one group."""
    rows = list(rows)
    for key in keys:
        _check_labels(key, rows)
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(key.cells[row] for key in keys)].append(row)
    return groups


def _check_labels(column: Column, rows: Iterable[int]) -> None:
    first_spelling: dict[str, str] = {}
    for row in rows:
        cell = column.cells[row]
        if not cell:
            problem = f"{column.label!r} is blank, so the row belongs to no group"
            raise line_error(column.lines[row], f"{problem}. Fill it in on every row.")
        if (first := first_spelling.setdefault(spelling(cell), cell)) != cell:
            raise line_error(
                column.lines[row],
                f"{quoted(cell)} in {column.label!r} is nearly {quoted(first)}. "
                "Spell them alike if they are one group, and rename one if they are two.",
            )


def possible_labels(columns: list[Column]) -> list[Column]:
    """The columns that could name groups, likeliest first."""

    def could_label(column: Column) -> bool:
        if "" in column.cells:
            return is_group_name(column.name) and bool(column.filled)
        if is_group_name(column.name) or not column.holds_values:
            return True
        return 2 * len(set(column.cells)) <= len(column.cells) and not mentions_time(column.name)

    def rank(column: Column) -> tuple[bool, ...]:
        return not is_species_name(column.name), not is_group_name(column.name), column.holds_values

    return sorted(filter(could_label, columns), key=rank)[:_MOST_LABELS]


def telling_apart(labels: list[Column], entries: dict[int, Any]) -> list[Column]:
    """The fewest of the labels that tell rows with equal entries apart. Empty if none do."""
    for size in range(1, 5):
        for keys in combinations(labels, size):
            cells = (map(key.cells.__getitem__, entries) for key in keys)
            if len(set(zip(entries.values(), *cells, strict=True))) == len(entries):
                return list(keys)
    return []


def overlooked_groups(
    columns: list[Column], groups: Collection[list[int]], times: Times, pooled: list[Column]
) -> list[Column]:
    """The columns that still divide a group. Those in `pooled` may, if no time repeats."""
    entries = {row: (number, times[row]) for number, rows in enumerate(groups) for row in rows}
    repeats = len(entries) - len(set(entries.values()))
    labels = [c for c in possible_labels(columns) if len(set(c.cells)) > 1]
    needed = []
    if repeats:
        # A stray repeat is a typo, though the weather or a count may happen to differ there.
        many = repeats > 1 and 5 * repeats >= len(entries)
        needed = telling_apart([c for c in labels if many or is_group_name(c.name)], entries)
        if not needed:
            return []
    for column in labels:
        parts = (part for rows in groups for part in split_by(needed, rows).values())
        if column not in needed + pooled and any(_divides(column, rows, times) for rows in parts):
            needed = [*needed, column]
    return needed


def check_group_times(clock: Column, rows: list[int], times: Times, others: list[Column]) -> None:
    """Where sites share their years, blame the repeat within a site before those between them."""
    repeats = len({times[row] for row in rows}) < len(rows)
    named = [
        column for column in others if repeats and is_group_name(column.name) and column.filled
    ]
    for part in *(split_by(named, rows).values() if named else ()), rows:
        check_times(clock.only(part), [times[row] for row in part])


def _divides(column: Column, rows: list[int], times: Times) -> bool:
    """Groups can be counted at different times, and then no repeat gives them away."""
    cells = [column.cells[row] for row in rows]
    distinct = len(set(cells) - {""})
    if not column.holds_values and is_species_name(column.name):
        return distinct > 1
    if not 1 < distinct < len(cells):
        return False
    blocks = [[times[row] for row in block] for _, block in groupby(rows, column.cells.__getitem__)]
    stacked = len(blocks) == len(set(cells))
    restarts = all(before[-1] > after[0] for before, after in pairwise(blocks))
    if column.name.casefold() == "treatment" and stacked and not restarts:
        return False  # one population, before and after
    named = is_group_name(column.name) or column.name.casefold() in ("population", "name")
    if named and not column.holds_values:
        return True
    if not stacked or min(map(len, blocks)) == 1:
        return False
    if is_group_name(column.name):
        return all(map(str.isdigit, cells))
    return restarts and not column.holds_values and all(block == sorted(block) for block in blocks)


def ask_for_groups(
    keys: list[Column], by: list[Column], where: dict[Any, Any], table: list[Column]
) -> str:
    """Arguments that separate the groups. They include those that were given already."""

    def by_argument(columns: list[Column]) -> str:
        choices = [choice_of(column, table) for column in columns]
        return f"by={choices if len(choices) > 1 else choices[0]!r}"

    species = [key for key in keys[:1] if is_species_name(key.name) and len(keys) > 1]
    first = {choice_of(key, table): str(key.cells[0]) for key in keys if key not in species}
    one = [by_argument(by + species)] if species else []
    one.append(f"where={where | first!r}")
    for key in keys:
        _check_labels(key, range(len(key.cells)))
    return (
        f"The rows hold several groups, told apart by {listing(repr(k.label) for k in keys)}. "
        f"Use {by_argument(by + keys)} for a series from each, or {', '.join(one)} to keep one."
    )
