"""`equilibria`: where a model stands still, and what happens nearby."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ..display import Tabular, listing, number, text
from ..errors import ModelError
from ..model.systems import Flow, Map, System, require_autonomous
from ..slow_work import OutOfTime, progress, time_limit
from .algebraic import Point, Solution, solve_by_community, solve_exactly, undefined_places
from .invariants import has_extremum
from .linearization import evaluated, jacobian
from .search import MOST_SOLUTIONS, Search
from .stability import Mode, can_be_tidied, classify, modes, sign, tidied

_SECONDS_FOR_A_POINT = 2
_LONGEST_SHOWN = 60  # operations in a cell of the table
_DEPENDS = "depends"


@dataclass(frozen=True, repr=False)
class Equilibrium(Tabular):
    """One row of `equilibria`. `point` holds floats (or formulas), and `exact` SymPy's values.

    `kind` and `feasible` are None where they depend on parameters that have no value.

    >>> balance = pp.equilibria(pp.models.lions_and_tuna())[1]
    >>> balance.point, balance.eigenvalues, balance.kind, balance.stability
    ({'x': 50.0, 'y': 50.0}, (0.5j, -0.5j), 'center', 'neutral')
    """

    point: Mapping[str, Any]
    exact: Mapping[str, sp.Expr]
    eigenvalues: tuple[Any, ...]
    kind: str | None
    stability: str
    feasible: bool | None
    _trace_and_determinant: tuple[sp.Expr, ...] = ()

    def _table(self) -> tuple[Sequence[str], Sequence[Sequence[Any]], Sequence[str]]:
        return Equilibria((self,), True, ())._table()


@dataclass(frozen=True, repr=False)
class Equilibria(Tabular, Sequence[Equilibrium]):
    """A list, with the fewest species first. Unless it is `complete`, `notes` says why not.

    >>> pp.equilibria(pp.Flow({"x": "cos(x) - x"})).complete
    False
    """

    points: tuple[Equilibrium, ...]
    complete: bool
    notes: tuple[str, ...]

    def __getitem__(self, index: Any) -> Any:
        return self.points[index]

    def __len__(self) -> int:
        return len(self.points)

    def _table(self) -> tuple[Sequence[str], Sequence[Sequence[Any]], Sequence[str]]:
        if not self.points:
            return [f"No isolated equilibria{'' if self.complete else ' found'}."], [], self.notes
        helps = any(e._trace_and_determinant and not _readable(e.eigenvalues) for e in self)
        extra = ["trace", "determinant"] if helps else []
        rows = []
        for e in self:
            instead = "long: see .eigenvalues" if e.eigenvalues else "not found"
            slopes = [e.eigenvalues if _readable(e.eigenvalues) else instead]
            if helps:
                slopes += e._trace_and_determinant or ("long", "long")
            feasible = {True: "yes", False: "no", None: _DEPENDS}[e.feasible]
            rows.append([*e.point.values(), *slopes, e.kind or _DEPENDS, e.stability, feasible])
        header = [*self[0].point, "eigenvalues", *extra, "kind", "stability", "feasible"]
        return header, rows, self.notes


def equilibria(model: System, *, feasible_only: bool = False) -> Equilibria:
    """Every real equilibrium of a flow, or fixed point of a map, with its classification.

    `model` is a `Flow` or a `Map`. Pass `model.symbolic()` to get formulas in its parameters.
    `feasible_only` leaves out the points at which some population is negative.

    >>> pp.equilibria(pp.Flow({"x": "x*(1 - x/10)"}))
    x   eigenvalues  kind    stability  feasible
    0   1            source  unstable   yes
    10  -1           sink    stable     yes
    """
    system = require_autonomous(model, "equilibria")
    # First, solve for the points at which nothing changes.
    points, notes = _solve(system)
    complete = not notes
    if feasible_only:
        points = [point for point in points if _feasible(system, point) is not False]
    # Then judge each point by the eigenvalues of the Jacobian there.
    slopes, found = jacobian(system), list[Equilibrium]()
    with progress("Classifying equilibria") as report:
        for point in sorted(points, key=_order):
            found.append(_examine(system, slopes, point))
            if len(points) >= MOST_SOLUTIONS:
                report(len(found) / len(points))
    if any(e.kind and not e.eigenvalues for e in found):
        notes.append(
            "Where the equations have a corner or an infinite slope, there is no Jacobian."
        )
    if any(None in (e.kind, e.feasible) for e in found):
        notes.append("To settle what depends on the parameters, give them numbers.")
    return Equilibria(tuple(found), complete, tuple(notes))


def changes(model: System, formulas: Any) -> tuple[sp.Expr, ...]:
    """What is zero at an equilibrium: the rates of a flow, or the change in one step of a map."""
    if isinstance(model, Flow):
        return tuple(formulas)
    return tuple(f - x for f, x in zip(formulas, model.variables, strict=True))


def _solve(model: System) -> tuple[list[Point], list[str]]:
    """The isolated solutions, by algebra if possible, and notes on what they may leave out."""
    formulas, notes = changes(model, model.equations.values()), []
    solutions = solve_exactly(formulas, model.variables)
    if solutions is None and _is_symbolic(model):
        solutions = solve_by_community(formulas, model.variables)
        advice = "Give the parameters numbers with model.with_params(...) for a numerical search."
        if not solutions:
            raise ModelError(
                f"No formula for these equilibria was found in a few seconds. {advice}"
            )
        notes.append(f"There may be others, for which no formula was found. {advice}")
    elif solutions is None:
        search = Search(changes(model, model.formulas), model.variables, model.exact_params)
        solutions = [Solution(point) for point in search.solutions()]
        notes.append("These were found by a numerical search, so the list may be incomplete.")
        if len(solutions) == MOST_SOLUTIONS:
            notes.append(
                f"It stopped at {MOST_SOLUTIONS}: there may be many more, or a whole line."
            )
    families = [s for s in solutions if sp.Tuple(*s.point).free_symbols & set(model.variables)]
    notes += [_describe(model, family) for family in families]
    notes += [
        f"The equations have no value where {listing(f'{x} = 0' for x in absent)}, as with 0/0. "
        "Such a singular point is not listed, yet runs may end there: try pp.simulate nearby."
        for absent in undefined_places(formulas, model.variables)
    ]
    points = [s.point for s in solutions if s not in families]
    return [p for p in points if not any(_lies_on(f, p, model) for f in families)], notes


def _lies_on(family: Solution, point: Point, model: System) -> bool:
    at = dict(zip(model.variables, point, strict=True))
    return not family.conditions and tuple(v.xreplace(at) for v in family.point) == point


def _describe(model: System, family: Solution) -> str:
    pairs = zip(model.variables, family.point, strict=True)
    rules = [f"{x} = {number(value)}" for x, value in pairs if value != x]
    rules += [f"{text(condition)} = 0" for condition in family.conditions]
    where = f" with {', '.join(rules)}" if rules else ""
    return f"Every point{where} is an equilibrium. They fill a whole line or surface."


def _order(point: Point) -> tuple[Any, ...]:
    sizes = [float(value) if value.is_number else 0 for value in point]
    return sum(value != 0 for value in point), [value == 0 for value in point], sizes, str(point)


def _feasible(model: System, point: Point) -> bool | None:
    signs = {sign(value) for value in point}
    return model.signed or (False if -1 in signs else None if None in signs else True)


def _is_symbolic(model: System) -> bool:
    return not sp.Tuple(*model.equations.values()).free_symbols <= set(model.variables)


def _readable(values: tuple[Any, ...]) -> bool:
    length = sum(value.count_ops() for value in values if isinstance(value, sp.Expr))
    return bool(values) and length <= _LONGEST_SHOWN


def _examine(model: System, slopes: sp.Matrix, point: Point) -> Equilibrium:
    at, symbolic = dict(zip(model.variables, point, strict=True)), _is_symbolic(model)
    matrix = evaluated(slopes, tuple(model.equations.values()), at)
    found, summary = [Mode(None, 0 if matrix is None else None, None)], ()
    if matrix is not None and symbolic:
        with suppress(OutOfTime), time_limit(_SECONDS_FOR_A_POINT):
            matrix = matrix.applyfunc(tidied)  # or fractions within fractions multiply out
            if all(map(can_be_tidied, matrix)):
                both: Any = tidied(matrix.trace()), tidied(matrix.det("berkowitz"))
                summary = both if all(_readable((value,)) for value in both) else ()
    if matrix is not None:
        with suppress(OutOfTime), time_limit(_SECONDS_FOR_A_POINT) if symbolic else nullcontext():
            found = modes(matrix, isinstance(model, Map))
    kind, stability = classify(found)
    if all(mode.growth == 0 and mode.turns for mode in found):
        # Eigenvalues on the boundary prove a center if the model is linear. Others need more.
        linear = not slopes.has(*model.variables) and len(set(found)) == len(found)
        if linear or (isinstance(model, Flow) and has_extremum(model, at)):
            kind, stability = "center", "neutral"
    values = () if any(mode.value is None for mode in found) else tuple(m.value for m in found)
    exact = dict(zip(model.species, point, strict=True))
    plain = exact if symbolic else {name: float(value) for name, value in exact.items()}
    return Equilibrium(plain, exact, values, kind, stability, _feasible(model, point), summary)
