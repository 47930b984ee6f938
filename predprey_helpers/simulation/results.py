"""What a simulation gives back: a `Trajectory` for one run, or an `Ensemble` for many.

Each holds one array, `values`, whose first axis is the species and whose last is the time. An
ensemble has the run between them. Both give a species by name, show as a table, and save as CSV.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import Any

import numpy as np

from ..display import Tabular, abridged, listing, number
from ..errors import CourseKeyError, ModelError
from ..model.base import Model
from ..model.conversions import ByName, as_name, as_number
from ..saving import write_csv

Table = tuple[Sequence[str], Sequence[Sequence[Any]], Sequence[str]]  # header, rows and notes


def labeled(model: Model, species: str) -> str:
    """A species' name with its label, if it has one, as in "x (hares)"."""
    label = model.labels[species]
    return species if label == species else f"{species} ({label})"


class _Populations(Tabular):
    """What one run and many have in common."""

    model: Model
    values: np.ndarray

    def __getitem__(self, name: str) -> np.ndarray:
        """The numbers of one species, by its name or its label."""
        name = as_name(name)
        for names in (self.model.species, tuple(self.model.labels.values())):
            if name in names:
                return self.values[names.index(name)]
        raise CourseKeyError(f"There is no species {name!r}. Choose {listing(self.model.species)}.")

    def _tabulated(self, heading: str, keys: Any, states: np.ndarray, notes: list[str]) -> Table:
        """A row for each of the `keys`, with its column of `states`. A long table is abridged."""
        header = [heading, *(labeled(self.model, name) for name in self.model.species)]
        rows = []
        for i in abridged(len(keys)):
            if i is None:
                rows.append(["..."] * len(header))
            else:
                rows.append([keys[i], *states[:, i]])
        return header, rows, notes


@dataclass(frozen=True, repr=False, eq=False)
class Trajectory(_Populations):
    """One run. `values` has a row for each species and a column for each time in `t`.

    `extinctions` says when each species of the `model` first died out. `first_negative_step`,
    `negative_species` and `trusted_until` go with the warnings of `simulate`.

    >>> run = pp.simulate(pp.Map({"x": "2x"}), {"x": 1}, until=3)
    >>> run["x"], run.final
    (array([1., 2., 4., 8.]), {'x': 8.0})
    """

    model: Model
    t: np.ndarray
    values: np.ndarray
    extinctions: Mapping[str, float] = field(default_factory=dict)
    first_negative_step: int | None = None
    trusted_until: float = np.inf
    negative_species: str | None = None
    # Whether this is an accurate run whose caller gave no `times`, so that a picture may add more.
    _has_default_times: bool = False

    def __post_init__(self) -> None:
        # This is how a frozen dataclass sets its own fields.
        object.__setattr__(self, "extinctions", ByName(self.extinctions))

    @property
    def final(self) -> dict[str, float]:
        return ByName(zip(self.model.species, self.values[:, -1].tolist(), strict=True))

    def before(self, time: float) -> "Trajectory":
        """The part of the run that comes before `time`."""
        earlier = self.t < float(as_number(time))
        return replace(self, t=self.t[earlier], values=self.values[:, earlier])

    def to_csv(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Save the times and each species to `path`, for a spreadsheet or for `read_counts`.

        A file that `to_csv` did not write, or that was changed, is replaced only if `overwrite`.

        >>> pp.simulate(pp.Map({"x": "2x"}), {"x": 1}, until=3).to_csv("run.csv")
        >>> pp.read_counts("run.csv")["x"]
        array([1., 2., 4., 8.])
        """
        write_csv(path, ["t", *self.model.species], [self.t, *self.values], overwrite)

    def _table(self) -> Table:
        notes = [f"{name} reaches zero at t = {number(t)}." for name, t in self.extinctions.items()]
        return self._tabulated("t", self.t, self.values, notes)


@dataclass(frozen=True, repr=False, eq=False)
class Ensemble(_Populations):
    """Many runs. `runs["x"]` has a row for each run and a column for each time in `t`.

    A run that could not be finished holds NaN, and `failures` says why, by run number.
    `params` holds what was swept. A loop gives each run as a `Trajectory`, with its own model.

    >>> runs = pp.simulate_many(pp.Map({"x": "2x"}), {"x": [1, 5]}, until=3)
    >>> [run.final for run in runs]
    [{'x': 8.0}, {'x': 40.0}]
    """

    model: Model
    t: np.ndarray
    values: np.ndarray
    failures: dict[int, str] = field(default_factory=dict)
    params: Mapping[str, np.ndarray] = field(default_factory=dict)
    # By run number, the runs that may have had an extinction, a negative step or a limit to their
    # accuracy. The others become a Trajectory only when a loop asks for them.
    eventful: dict[int, Trajectory] = field(default_factory=dict)
    _has_default_times: bool = False  # as for a Trajectory

    @property
    def final(self) -> dict[str, np.ndarray]:
        return ByName(zip(self.model.species, self.values[:, :, -1], strict=True))

    def __len__(self) -> int:
        return int(self.values.shape[1])

    def __iter__(self) -> Iterator[Trajectory]:
        for i in range(len(self)):
            run = self.eventful.get(i) or Trajectory(self.model, self.t, self.values[:, i])
            # A swept value may make no model at all. `failures` has the reason.
            with suppress(ModelError):
                run = replace(run, model=self.model_of(i))
            yield replace(run, _has_default_times=self._has_default_times)

    def model_of(self, run: int) -> Any:
        """The model with the parameter values of one run."""
        swept = {name: values[run] for name, values in self.params.items()}
        return self.model.with_params(**swept) if swept else self.model

    def to_csv(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Save a row for each run and time: t, the run's number, the species, and what was swept.

        `path` and `overwrite` are as for a single run.

        >>> pp.simulate_many(pp.Map({"x": "2x"}), {"x": [1, 5]}, until=2).to_csv("runs.csv")
        >>> pp.read_counts("runs.csv", where={"run": 1})["x"]
        array([ 5., 10., 20.])
        """
        names = [*self.model.species, *self.params]
        is_run_taken = any(name.lower() == "run" for name in names)
        header = ["t", "run number" if is_run_taken else "run", *names]
        run_numbers, t = np.meshgrid(range(len(self)), self.t, indexing="ij")
        swept = [np.take(values, run_numbers) for values in self.params.values()]
        columns = [t, run_numbers, *self.values, *swept]
        write_csv(path, header, [column.ravel() for column in columns], overwrite)

    def _table(self) -> Table:
        notes = [f"Where each of {len(self)} runs stands at t = {number(self.t[-1])}."]
        if self.failures:
            notes.append(f"{len(self.failures)} could not be finished: see .failures.")
        return self._tabulated("run", range(len(self)), self.values[:, :, -1], notes)
