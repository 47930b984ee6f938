"""Word equations: a list of things that happen, how often, and what each one changes.

The processes' rates make a vector, and their changes a matrix with a row for each species. The
matrix times the vector is each species' net gain in a unit of time. A flow takes that as its rate
of change, and a map adds it at each step. `gillespie` takes the processes one event at a time.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import sympy as sp

from ..display import latex, latex_text, text
from ..errors import ModelError
from .base import Model, require_dict
from .systems import Flow, Map, System

_System = TypeVar("_System", bound=System)


@dataclass(frozen=True)
class Process:
    """One thing that happens, in a `WordModel`.

    name: what to call it.
    rate: how many times it happens per unit of time, as a formula.
    change: what it adds to each species each time, as numbers or formulas.

    >>> pp.Process("meals", rate="b*x*y", change={"x": -1, "y": +1}).change
    {'x': -1, 'y': 1}
    """

    name: str
    rate: Any
    change: Mapping[str, Any]

    def __post_init__(self) -> None:
        change = require_dict(self.change, f"the change made by {self.name}", '{"x": -1, "y": +1}')
        if not change:
            raise ModelError(f'{self.name} changes nothing. Give it a change such as {{"x": +1}}.')
        # This is how a frozen dataclass sets its own fields.
        object.__setattr__(self, "name", str(self.name))
        object.__setattr__(self, "change", change)


class WordModel(Model):
    """Processes that can be read as a map, as a flow, or as chance events.

    processes: a list of `Process`. The species are the names that they change.
    params, labels, time_unit: as for `Flow`.

    `rates[j]` is the rate of process j, and `changes[i, j]` is what it does to species i.

    >>> pp.WordModel([pp.Process("births", "2x", {"x": +1}), pp.Process("deaths", "x", {"x": -1})])
    change in x = births [2*x] - deaths [x]
    """

    process_names: tuple[str, ...]
    rates: tuple[sp.Expr, ...]
    changes: sp.ImmutableMatrix

    def __init__(
        self,
        processes: Iterable[Process],
        params: Mapping[str, Any] | None = None,
        labels: Mapping[str, str] | None = None,
        *,
        time_unit: str = "",
    ) -> None:
        processes = _require_processes(processes)
        species = dict.fromkeys(name for process in processes for name in process.change)
        super().__init__(species, params, labels, time_unit, signed=False)
        changes = sp.ImmutableMatrix([self._changes_to(name, processes) for name in species])
        names = tuple(process.name for process in processes)
        rates = tuple(
            self.read(process.rate, f"the rate of {process.name}") for process in processes
        )
        self._define((*rates, *changes), process_names=names, rates=rates, changes=changes)

    def _changes_to(self, name: str, processes: list[Process]) -> list[sp.Expr]:
        """What each process adds to one species."""
        return [
            self.read(process.change.get(name, 0), f"the change made by {process.name}")
            for process in processes
        ]

    def as_flow(self) -> Flow:
        """Each species changes continuously, at the sum of its gains and losses.

        >>> pp.WordModel([pp.Process("births", "2x", {"x": +1})]).as_flow()
        x' = 2*x
        """
        return self._as_system(Flow, self._net_gains())

    def as_map(self) -> Map:
        """Each step adds one unit of time's gains and losses, all worked out beforehand.

        >>> pp.WordModel([pp.Process("births", "2x", {"x": +1})]).as_map()
        x -> 3*x
        """
        return self._as_system(Map, sp.Matrix(self.variables) + self._net_gains())

    def _net_gains(self) -> sp.Matrix:
        return self.changes * sp.Matrix(self.rates)

    def _as_system(self, kind: type[_System], formulas: sp.Matrix) -> _System:
        equations = dict(zip(self.species, formulas, strict=True))
        return kind(equations, self._values, self._labels, time_unit=self.time_unit)

    def _lines(self) -> list[str]:
        return [
            f"change in {label} = {self._gains_and_losses(row, self._plain_term)}"
            for row, label in enumerate(self._labels.values())
        ]

    def _latex_lines(self) -> list[str]:
        lines = []
        for row, label in enumerate(self._labels.values()):
            terms = self._gains_and_losses(row, self._latex_term)
            lines.append(rf"&\text{{change in }}{latex_text(label)} = {terms}")
        return lines

    def _gains_and_losses(self, row: int, write: Callable[[str, sp.Expr], str]) -> str:
        """The sum for one species. `write` makes each term from a process's name and its size."""
        effects = zip(self.process_names, self.rates, self.changes[row, :], strict=True)
        terms = []
        for name, rate, change in effects:
            if change.could_extract_minus_sign():
                terms.append(f"- {write(name, -change * rate)}")
            elif change != 0:
                terms.append(f"+ {write(name, change * rate)}")
        return " ".join(terms).removeprefix("+ ")

    def _plain_term(self, name: str, size: sp.Expr) -> str:
        return f"{name} [{text(size, self.species)}]"

    def _latex_term(self, name: str, size: sp.Expr) -> str:
        return rf"\underbrace{{{latex_text(name)}}}_{{\textstyle {latex(size, self.species)}}}"


def _require_processes(processes: Any) -> list[Process]:
    if isinstance(processes, Iterable):
        listed = list(processes)
        if all(isinstance(process, Process) for process in listed):
            return listed
    raise ModelError("Give the processes as a list: [pp.Process(...), pp.Process(...)].")
