"""A table of named columns, whose cells are still text, and how a caller picks a column."""

from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral
from typing import Any

from ..display import listing
from ..errors import DataError
from .cells import is_date, is_missing, is_nearly_value, is_value, quoted, tidy
from .counts import name_key

HOW_TO_SKIP = "If the line is not data, put # at its start."
HOW_TO_LAY_OUT = "Give each time a row of its own, and each population a column."
HOW_TO_GIVE_TIMES = (
    "If the file has only counts, give a time for each row, "
    "as in time=range(1850, 1912) for the years 1850 to 1911."
)


@dataclass(frozen=True, eq=False)
class Column:
    """A column equals only itself, so two with the same name and cells are still told apart."""

    position: int  # counted from 0
    name: str  # empty where the file gives none
    lines: list[int]  # the line of the file that each cell is on, for messages
    cells: list[str]
    is_index: bool = False  # as of a DataFrame: times or labels, but never counts

    def only(self, rows: list[int]) -> "Column":
        """The column with just these rows, which are indices into `cells`."""
        lines = [self.lines[row] for row in rows]
        cells = [self.cells[row] for row in rows]
        return replace(self, lines=lines, cells=cells)

    @property
    def label(self) -> str:
        return self.name or f"column {self.position}"

    @property
    def varies(self) -> bool:
        return len(set(self.cells)) > 1

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if not is_missing(cell)]

    @cached_property
    def holds_values(self) -> bool:
        """Half is enough, so that a typo is reported and does not turn a column into text."""
        if len(self.filled) == 1:
            return is_nearly_value(self.filled[0])
        if not any(map(is_value, self.filled)):
            return False
        return sum(map(is_nearly_value, self.filled)) >= len(self.filled) / 2

    @cached_property
    def holds_dates(self) -> bool:
        return sum(map(is_date, self.filled)) > len(self.filled) / 2


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    separator: str | None = None  # only a text file has one
    saved: bool = False  # by `to_csv`: the times come first, and nothing need be guessed
    may_guess_time: bool = True  # whether the first column may be taken for times, unnamed
    times_are_given: bool = False  # in `time=` itself, so that no column holds them


def pick(table: list[Column], choice: Any) -> Column:
    """The one column with this name or position."""
    found = matching(table, choice)
    if len(found) == 1:
        return found[0]
    known = listing(f"{column.position} ({quoted(column.label)})" for column in found or table)
    if found:
        raise DataError(f"Several columns are called {choice!r}. Choose by position: {known}.")
    raise DataError(f"There is no column {choice!r}. Choose by position or name from {known}.")


def matching(table: list[Column], choice: Any) -> list[Column]:
    """Every column with this name or position."""
    if isinstance(choice, str):
        wanted = name_key(tidy(choice))
        return [column for column in table if name_key(tidy(column.label)) == wanted]
    if isinstance(choice, Integral) and not isinstance(choice, bool):
        return [column for column in table if column.position == choice]
    return []


def choice_of(column: Column, table: list[Column]) -> str | int:
    """What to type to pick this column."""
    if column.name and len(matching(table, column.name)) == 1:
        return str(column.name)
    return column.position
