"""Counts of one or more populations, at a shared list of times."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..display import Tabular, abridged, listing, number
from ..errors import DataError
from ..model.conversions import as_name, as_names, as_number
from ..saving import write_csv

SHOWN_DIGITS = 10  # so that a count is shown as it was typed
_NOT_PLAIN_NUMBERS = "cmM"  # NumPy's codes for complex numbers, durations and dates


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Counts(Tabular):
    """What was counted, and when.

    `counts.t` holds the times in rising order, and `counts["hare"]` the count at each of them.

    Args:
        t: The times, in any order.
        columns: For each name, one count for each time. A missing count is given as None or NaN,
            and comes back as NaN.
        time_name: What to call the times in tables and figures, such as "year".
        units: What the counts are in, such as "thousands of pelts".
        credit: Where they come from.
        notes: Lines to show beneath the table. `read_counts` says here how it read a file.

    >>> counts = pp.Counts([0, 1, 2], {"hare": [30, 47, None]}, time_name="year")
    >>> counts.names, counts["hare"].tolist()
    (('hare',), [30.0, 47.0, nan])
    """

    t: NDArray[np.float64]
    names: tuple[str, ...]
    time_name: str
    units: str
    credit: str
    notes: tuple[str, ...]
    _columns: dict[str, NDArray[np.float64]]

    def __init__(
        self,
        t: ArrayLike,
        columns: Mapping[str, Any],
        *,
        time_name: str = "time",
        units: str = "",
        credit: str = "",
        notes: Sequence[str] = (),
    ) -> None:
        times = _checked_times(t)
        names = _checked_names(columns)
        order = np.argsort(times)
        values = {
            name_key(name): _read_only(_checked_counts(name, column, times)[order])
            for name, column in zip(names, columns.values(), strict=True)
        }
        # The class is frozen, so its fields cannot be set by plain assignment.
        vars(self).update(
            t=_read_only(times[order]),
            names=names,
            time_name=time_name,
            units=units,
            credit=credit,
            notes=tuple(notes),
            _columns=values,
        )

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        name = as_name(name)
        if name not in self:
            known = listing(map(repr, self.names))
            problem = f"There are no counts called {name!r}. Choose from {known}."
            raise DataError(" ".join([problem, *self.notes]))
        return self._columns[name_key(name)]

    def __contains__(self, name: object) -> bool:
        name = as_name(name)
        return isinstance(name, str) and name_key(name) in self._columns

    def __len__(self) -> int:
        return len(self.t)

    def between(self, first: float, last: float) -> "Counts":
        """The counts from time `first` to time `last`, both included.

        >>> pp.datasets.pelts_1900_1920().between(1903, 1905).t.tolist()
        [1903.0, 1904.0, 1905.0]
        """
        start, end = _numbers([as_number(first), as_number(last)], "The first and last time")
        kept = (start <= self.t) & (self.t <= end)
        if not kept.any():
            raise DataError(
                f"Nothing was counted from {number(start)} to {number(end)}. "
                f"The times run from {number(self.t[0])} to {number(self.t[-1])}."
            )
        return Counts(
            self.t[kept],
            {name: self[name][kept] for name in self.names},
            time_name=self.time_name,
            units=self.units,
            credit=self.credit,
            notes=self.notes,
        )

    def to_csv(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Save the times and counts, for a spreadsheet or for `read_counts`.

        Args:
            path: The file's name, such as "counts.csv".
            overwrite: Whether to replace a file that `to_csv` did not write, or that was changed.

        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "pelts.csv")
        ...     pp.datasets.pelts_1900_1920().to_csv(path)
        ...     pp.read_counts(path).names
        ('hare', 'lynx')
        """
        names = [self.time_name or "time", *self.names]
        write_csv(path, names, [self.t, *self._columns.values()], overwrite)

    def _table(self) -> tuple[Sequence[str], Sequence[Sequence[Any]], Sequence[str]]:
        columns = [self.t, *self._columns.values()]
        rows = [
            ["..." if row is None else _shown(column[row]) for column in columns]
            for row in abridged(len(self))
        ]
        size = "1 row." if len(self) == 1 else f"{len(self)} rows."
        notes = [f"{size} Units: {self.units}." if self.units else size, self.credit, *self.notes]
        return [self.time_name, *self.names], rows, [note for note in notes if note]


def name_key(name: str) -> str:
    """What two spellings of one name have in common."""
    return name.strip().casefold()


def _shown(value: float) -> str:
    return "missing" if np.isnan(value) else number(value, digits=SHOWN_DIGITS)


def _read_only(values: NDArray[np.float64]) -> NDArray[np.float64]:
    values.flags.writeable = False
    return values


def _numbers(values: Any, what: str) -> NDArray[np.float64]:
    problem = f"{what} must be plain numbers, in one list such as [30, 47.2, 70.2]."
    try:
        # NumPy would turn dates and complex numbers into floats without complaint.
        if np.asarray(values).dtype.kind in _NOT_PLAIN_NUMBERS:
            raise TypeError
        array: NDArray[np.float64] = np.ma.array(values, dtype=float).filled(np.nan)
    except (TypeError, ValueError, OverflowError):
        raise DataError(problem) from None
    if array.ndim != 1:
        raise DataError(problem)
    return array


def _checked_times(t: ArrayLike) -> NDArray[np.float64]:
    times = _numbers(t, "The times")
    if not len(times):
        raise DataError("The list of times is empty. Give at least one time.")
    if not np.isfinite(times).all():
        raise DataError("A time is missing or infinite. Fill it in, or leave out that row.")
    distinct, repeats = np.unique(times, return_counts=True)
    if repeats.max() > 1:
        raise DataError(
            f"The time {_shown(distinct[repeats.argmax()])} appears more than once. "
            "Keep one count for each time, such as their mean."
        )
    return times


def _checked_names(columns: Mapping[str, Any]) -> tuple[str, ...]:
    names = as_names(columns) if isinstance(columns, Mapping) else []
    if not names or not all(isinstance(name, str) and name.strip() for name in names):
        raise DataError('Give the counts by name, such as {"hare": [30, 47], "lynx": [4, 6]}.')
    if len(set(map(name_key, names))) < len(names):
        raise DataError(
            f"Among {listing(map(repr, names))}, two names differ only in capitals or spaces. "
            "Rename one of them."
        )
    return tuple(name.strip() for name in names)


def _checked_counts(name: str, column: Any, times: NDArray[np.float64]) -> NDArray[np.float64]:
    values = _numbers(column, f"The counts of {name!r}")
    if len(values) != len(times):
        raise DataError(
            f"There are {len(times)} times but {len(values)} counts of {name!r}. "
            "Give one count for each time, and None where it is missing."
        )
    impossible = (values < 0) | np.isinf(values)
    if impossible.any():
        row = impossible.argmax()
        raise DataError(
            f"The count of {name!r} at time {_shown(times[row])} is {_shown(values[row])}, but a "
            "count cannot be negative or infinite. Correct it, or write None if it is missing."
        )
    return values
