"""Flows and maps: one formula for each species.

A `Flow`'s formulas are rates of change, and a `Map`'s are next values. They are read, kept and
compiled alike, so nearly everything is in their common base, `System`.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp

from ..display import latex, latex_name, latex_text, text
from ..errors import ModelError
from .arithmetic import finite
from .base import Model, require_dict
from .compiled import ArrayFunction, array_function
from .conversions import ByName
from .idle_switches import check_flow, check_map, check_steps
from .points import advice_on_negative, refuse_many_runs
from .scaled_time import name_of_time


class System(Model):
    """The base of `Flow` and `Map`. `formulas` keeps the parameters as letters."""

    formulas: tuple[sp.Expr, ...]
    left_side: str  # in plain text, with {} for the species
    latex_left_side: str

    def __init__(
        self,
        equations: Mapping[str, Any],
        params: Mapping[str, Any] | None = None,
        labels: Mapping[str, str] | None = None,
        *,
        time_unit: str = "",
        signed: bool = False,
    ) -> None:
        equations = require_dict(equations, "the equations", '{"x": "a*x - b*x*y", "y": ...}')
        super().__init__(equations, params, labels, time_unit, signed)
        if not self._discrete:
            self._set(_time_name=name_of_time(equations, tuple(self._letters)))
        formulas = tuple(
            self.read(source, f"the equation for {name}", defines=name)
            for name, source in equations.items()
        )
        self._define(formulas, formulas=formulas)
        self._check_switches()

    @property
    def equations(self) -> dict[str, sp.Expr]:
        """The right-hand sides by species, with the parameters' exact values put in."""
        equations = [self._equations[formula] for formula in self.formulas]
        return ByName(zip(self.species, equations, strict=True))

    @property
    def depends_on_time(self) -> bool:
        """Whether t is in the equations. A seasonal term whose size is zero does not count."""
        return any(equation.has(self.time) for equation in self._equations.values())

    def function(
        self, formulas: tuple[sp.Expr, ...] | None = None, /, **params: Any
    ) -> ArrayFunction:
        """The right-hand sides (or other `formulas`) as `f(t, state)`, for NumPy and SciPy.

        `state` has one row for each species. Its further axes, and arrays given as `params`,
        are taken element by element.

        >>> pp.models.logistic().function(a=2)(0, [10])
        array([10.])
        """
        formulas = self.formulas if formulas is None else formulas
        return array_function(formulas, self.variables, self.time, self.numbers(**params))

    def state(self, start: Any, what: str = "start") -> np.ndarray:
        """The point `start` as an array in the order of `species`. Errors call it `what`.

        >>> pp.models.lotka_volterra().state({"y": 80, "x": 100})
        array([100.,  80.])
        """
        given = self.by_species(start, what)
        refuse_many_runs(given, what)
        values = [finite(value, f"The {what} for {name}") for name, value in given.items()]
        for name, value in zip(self.species, values, strict=True):
            if value < 0 and not self.signed:
                raise ModelError(
                    f"The {what} for {name} is {value:g}, and a population cannot be negative. "
                    f"{advice_on_negative(start)}"
                )
        return np.array(values)

    def _check_switches(self) -> None:
        """Refuse an `if` that could have no effect in this kind of model."""
        raise NotImplementedError

    def _lines(self) -> list[str]:
        lines = []
        for name, formula in zip(self.species, self.formulas, strict=True):
            line = f"{self.left_side.format(name)} {text(formula, self.species)}"
            label = self._labels[name]
            lines.append(line if label == name else f"{line}    ({label})")
        return lines

    def _latex_lines(self) -> list[str]:
        lines = []
        for name, formula in zip(self.species, self.formulas, strict=True):
            left = self.latex_left_side.format(latex_name(name))
            line = f"&{left} {latex(formula, self.species)}"
            label = self._labels[name]
            lines.append(line if label == name else f"{line} &&{latex_text(label)}")
        return lines


class Flow(System):
    """Differential equations: each formula is the rate of change of its species.

    equations: a formula for each species, as text or SymPy. Text may begin with "dx/dt =".
    params: a number for each other name, or None to leave it a positive symbol.
    labels: what to call each species in tables and figures.
    time_unit: a word for the time axis, such as "years".
    signed: True if the variables may be negative, as deviations may.

    >>> pp.Flow({"x": "ax - bxy", "y": "dy/dt = bxy - y"}, {"a": 2, "b": 0.1}, {"x": "hares"})
    x' = a*x - b*x*y    (hares)
    y' = -y + b*x*y
    a = 2, b = 0.1
    """

    left_side = "{}' ="
    latex_left_side = r"\frac{{d{}}}{{dt}} ="

    def _check_switches(self) -> None:
        check_flow(self)


class Map(System):
    """Difference equations: each formula is the next value of its species.

    equations: a formula for each species, as text or SymPy. Text may begin with "x_{t+1} =".
    params: a number for each other name, or None to leave it a positive symbol.
    labels: what to call each species in tables and figures.
    time_unit: what one step is, such as "months".
    signed: True if the variables may be negative, as deviations may.

    >>> pp.Map({"N": "N_{t+1} = r N_t (1 - N_t)"}, {"r": 2.5})
    N -> r*N*(1 - N)
    r = 2.5
    """

    _discrete = True
    left_side = "{} ->"
    latex_left_side = r"{} \;\to\;"

    def _check_switches(self) -> None:
        check_map(self)

    def _check_new_values(self) -> None:
        check_steps(self)


def require_system(model: Any) -> System:
    """The `model`, if it is a flow or a map. Otherwise an error that says how to get one."""
    if isinstance(model, System):
        return model
    if isinstance(model, Model):
        raise ModelError("Say how time passes: use words.as_map() or words.as_flow().")
    message = f"This needs a pp.Flow or a pp.Map, not a {type(model).__name__}."
    if callable(model):
        message += " Call it, with brackets, to get its model."
    if hasattr(model, "model"):
        message += " Its model is its .model."
    raise ModelError(message)


def require_autonomous(model: Any, purpose: str) -> System:
    """The same, for a `purpose` such as equilibria, which needs equations that hold no t."""
    system = require_system(model)
    if system.depends_on_time:
        raise ModelError(
            f"These equations change with the time t, so they have no fixed {purpose}. "
            "Replace the part that depends on t by a parameter, or simulate the model as it is."
        )
    return system
