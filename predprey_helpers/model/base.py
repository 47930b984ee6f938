"""What every model has: species, parameters and labels, none of which can change.

A model keeps each right-hand side in two forms. Its *formula* has the parameters as letters, and is
what gets displayed, differentiated and compiled. Its *equation* has their exact values put in, and
is what gets solved. `with_params` makes a copy that shares the formulas, and has new equations.
"""

import copy
from collections import Counter
from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Any, Self

import sympy as sp

from ..display import assignments, latex, latex_name, listing
from ..errors import CourseAttributeError, ModelError
from .arithmetic import exact, finite, is_quoted_number, rebuild
from .conversions import ByName, as_name, as_number, as_point
from .errors import UnknownName
from .functions import FUNCTIONS
from .left_sides import LeftSide, split_equation
from .notation import TIME, read_formula
from .pasting import plain
from .points import refuse_whole_result
from .scaled_time import read_in_scaled_time
from .spelling import spellings, tidy
from .tokens import KEYWORDS
from .unread import advice_on_unread_term

MAX_SPECIES = 100  # a Jacobian then has 10,000 entries, each of them a SymPy formula
PARAMS_PER_LINE = 6  # as many as fit across a notebook, when they are typeset
SPECIES_IN_EXAMPLE = 4  # enough to show the shape of a start, in a message of one line

_TIME_ONLY = {name: function.build for name, function in FUNCTIONS.items() if function.time_only}


def require_dict(value: Any, what: str, example: str) -> Mapping[str, Any]:
    """A dictionary by name. SymPy symbols may stand for the names."""
    if not isinstance(value, Mapping):
        raise ModelError(f"Give {what} as a dictionary, such as {example}.")
    return {as_name(key): item for key, item in value.items()}


def require_known(given: Iterable[Any], known: Iterable[str], what: str) -> None:
    """Refuse any of the `given` names that is not `known` as a species or a parameter (`what`)."""
    known = dict.fromkeys(known)
    for name in given:
        if not (isinstance(name, str) and name in known):
            raise ModelError(f"{name!r} is not a {what} of this model, which has {listing(known)}.")


class Model:
    """The base of `Flow`, `Map` and `WordModel`."""

    species: tuple[str, ...]
    time_unit: str
    signed: bool
    _discrete = False  # whether time goes in steps, so that a formula may write x_n for x
    _time_name = "t"  # what the equations called the time as they were typed, such as tau
    _labels: dict[str, str]
    _values: dict[str, sp.Rational | None]  # each parameter's exact value, or None
    _letters: dict[str, sp.Symbol]  # what each name is in the formulas
    _meanings: dict[str, sp.Expr]  # what each name is in the equations
    _equations: dict[sp.Expr, sp.Expr]  # the equation for each formula
    _definition: tuple[Any, ...]  # what a subclass adds, for comparing two models

    def __init__(
        self,
        species: Iterable[str],
        params: Mapping[str, Any] | None,
        labels: Mapping[str, str] | None,
        time_unit: str,
        signed: bool,
    ) -> None:
        species = tuple(species)
        params = require_dict({} if params is None else params, "params", '{"a": 0.5}')
        labels = require_dict({} if labels is None else labels, "labels", '{"x": "hares"}')
        if not 0 < len(species) <= MAX_SPECIES:
            raise ModelError(f"A model needs one species or more, up to a limit of {MAX_SPECIES}.")
        _check_names((*species, *params))
        require_known(labels, species, "species")
        self._set(
            species=species,
            time_unit=str(time_unit),
            signed=bool(signed),
            _labels={name: str(labels.get(name, name)) for name in species},
            _letters={name: sp.Symbol(name) for name in (*species, *params)},
            _meanings={"t": TIME} | {name: sp.Symbol(name) for name in species},
            _values={},
        )
        self._set_params(params)

    @property
    def params(self) -> Mapping[str, float | None]:
        """The value of each parameter. None marks one left as a symbol."""
        values = {name: _as_float(value) for name, value in self._values.items()}
        return MappingProxyType(ByName(values))

    @property
    def exact_params(self) -> dict[sp.Symbol, sp.Expr]:
        """What each letter of the formulas stands for: a fraction, or a positive symbol."""
        return {self._letters[name]: self._meanings[name] for name in self._values}

    @property
    def symbols(self) -> Mapping[str, sp.Symbol]:
        """The very SymPy symbols in the equations, by name. A parameter's is positive.

        >>> model = pp.models.logistic().symbolic()
        >>> sp.solve(model.equations["x"], model.symbols["r"])
        [a/x]
        """
        species = dict(zip(self.species, self.variables, strict=True))
        params = {name: sp.Symbol(name, positive=True) for name in self._values}
        return MappingProxyType(ByName(species | params))

    @property
    def labels(self) -> Mapping[str, str]:
        """What to call each species in tables and figures."""
        return MappingProxyType(ByName(self._labels))

    @property
    def variables(self) -> tuple[sp.Symbol, ...]:
        """The species as SymPy symbols."""
        return tuple(map(sp.Symbol, self.species))

    @property
    def time(self) -> sp.Symbol:
        """The symbol for time: t, unless the model has given that name to something else."""
        return sp.Symbol("_t") if "t" in (*self.species, *self._values) else TIME

    def with_params(self, params: Mapping[Any, Any] | None = None, /, **values: Any) -> Self:
        """A copy with the parameters named in `values` changed. None makes one a positive symbol.

        They may also come in a dictionary, `params`, such as a fit's.

        >>> pp.models.logistic().with_params(a=2, r=None).equations
        {'x': -r*x**2 + 2*x}
        """
        if params is not None:
            values = {**require_dict(params, "the parameters", "a fit's .params"), **values}
        require_known(values, self._values, "parameter")
        other = copy.copy(self)
        other._set_params(values)
        changed = {self._letters[name] for name in values}
        affected = [formula for formula in self._equations if formula.free_symbols & changed]
        other._set(_equations=self._equations | other._equations_for(affected))
        other._check_new_values()
        return other

    def symbolic(self) -> Self:
        """A copy in which every parameter is a positive symbol.

        >>> pp.models.logistic().symbolic().equations
        {'x': a*x - r*x**2}
        """
        return self.with_params(**dict.fromkeys(self._values))

    def numbers(self, /, **instead: Any) -> dict[str, Any]:
        """The parameters, which must all be numbers. Some may be given `instead`, by name.

        >>> pp.models.logistic().numbers(a=2)
        {'a': 2, 'r': 0.1}
        """
        require_known(instead, self._values, "parameter")
        values = {name: _as_float(value) for name, value in self._values.items()}
        values |= {name: as_number(value) for name, value in instead.items()}
        missing = [name for name, value in values.items() if value is None]
        if missing:
            raise ModelError(
                f"This needs a number for {listing(missing)}. "
                f"Use model.with_params({missing[0]}=...)."
            )
        return values

    def by_species(self, values: Any, what: str) -> dict[str, Any]:
        """The point `values` as a dictionary, with one for each species. Errors call it `what`.

        >>> pp.models.lotka_volterra().by_species({"y": 80, "x": 100}, "start")
        {'x': 100, 'y': 80}
        """
        entries = [f'"{name}": 10' for name in self.species[:SPECIES_IN_EXAMPLE]]
        example = "{" + ", ".join(entries) + "}"
        values = as_point(values)
        refuse_whole_result(values, what)
        values = require_dict(values, f"the {what}", example)
        require_known(values, self.species, "species")
        missing = [name for name in self.species if name not in values]
        if missing:
            raise ModelError(f"The {what} has no value for {listing(missing)}. Use {example}.")
        return {name: values[name] for name in self.species}

    def substituted(self, formula: sp.Expr) -> sp.Expr:
        """The SymPy `formula` with the parameters' exact values put in.

        >>> pp.models.logistic().substituted(sp.Symbol("r") * sp.Symbol("x"))
        x/10
        """
        try:
            result = rebuild(formula, self._meanings)
            _require_real(result)
        except ModelError as error:
            values = self._plain_params() or "any values"
            raise ModelError(f"{formula} fails for {values}. {error}") from None
        return result

    def read(self, source: Any, where: str = "the formula", defines: str = "") -> sp.Expr:
        """The text or SymPy in `source`, as a formula in this model's species and parameters.

        An error says `where` it is. The equation that `defines` a species may have a left side.

        >>> pp.models.logistic().read("2rx(t)")
        2*r*x
        """
        left, right = None, source
        try:
            if defines and isinstance(source, str):
                left, right = self._split_equation(source, defines)
            formula = self._read_right_side(right)
            self._refuse_jumps(formula)
        except ModelError as error:
            raise ModelError(f"In {where}: {self._explain(error, source, defines)}") from None
        if left is LeftSide.CHANGE:  # Δx = f means that the next x is x + f
            return self._letters[defines] + formula
        return formula

    def _split_equation(self, text: str, name: str) -> tuple[LeftSide | None, str]:
        declared = spellings(tuple(self._letters))
        scaled_time = {} if self._time_name == "t" else spellings((self._time_name,))
        text = plain(text, {**declared, **scaled_time})
        return split_equation(text, name, spellings(self.species), declared, self._discrete)

    def _read_right_side(self, source: Any) -> sp.Expr:
        if self._time_name == "t" or "t" in self._letters:
            return read_formula(source, self._letters, self.species, self._discrete)
        return read_in_scaled_time(source, self._letters, self.species, self._time_name)

    def _explain(self, error: ModelError, source: Any, defines: str) -> str:
        """Why `source` was refused. A term that no formula can hold comes before any other slip."""
        declared = spellings(tuple(self._letters))
        species = defines or self.species[0]
        advice = advice_on_unread_term(source, declared, species, self._discrete)
        if advice:
            return advice
        if isinstance(error, UnknownName):
            return f"{error}\nIf it is a new parameter, give it a value in params={{...}}."
        return str(error)

    def _refuse_jumps(self, formula: sp.Expr) -> None:
        if any(part.has(*self.variables) for part in formula.atoms(*_TIME_ONLY.values())):
            names = listing(_TIME_ONLY)
            raise ModelError(f"{names} are for the time t. Populations vary smoothly.")

    # Making a model. Nothing calls these once it has been handed out.

    def _set(self, /, **attributes: Any) -> None:
        """The one way past `__setattr__`, which refuses every change."""
        vars(self).update(attributes)

    def _set_params(self, params: Mapping[str, Any]) -> None:
        values = {name: _exact_value(name, value) for name, value in params.items()}
        meanings = {
            name: sp.Symbol(name, positive=True) if value is None else value
            for name, value in values.items()
        }
        self._set(_values=self._values | values, _meanings=self._meanings | meanings)

    def _define(self, formulas: Iterable[sp.Expr], /, **parts: Any) -> None:
        """Finish the model. The `parts` become attributes, and count when models are compared."""
        equations = self._equations_for(formulas)
        self._set(**parts, _definition=tuple(parts.values()), _equations=equations)

    def _check_new_values(self) -> None:
        """Refuse values of the parameters that make no sense in this kind of model."""

    def _equations_for(self, formulas: Iterable[sp.Expr]) -> dict[sp.Expr, sp.Expr]:
        return {formula: self.substituted(formula) for formula in formulas}

    # Showing it

    def _lines(self) -> list[str]:
        """The definition in plain text, with a line for each species."""
        raise NotImplementedError

    def _latex_lines(self) -> list[str]:
        """The same in LaTeX, with an & where the lines are to be aligned."""
        raise NotImplementedError

    def _given_values(self) -> dict[str, sp.Rational]:
        return {name: value for name, value in self._values.items() if value is not None}

    def _plain_params(self) -> str:
        return assignments(self._given_values())

    def __repr__(self) -> str:
        return "\n".join([*self._lines(), self._plain_params()]).strip()

    def _repr_latex_(self) -> str:
        values = self._given_values()
        settings = [f"{latex_name(name)} = {latex(value)}" for name, value in values.items()]
        rows = [_aligned(self._latex_lines())]
        for first in range(0, len(settings), PARAMS_PER_LINE):
            rows.append(r",\quad ".join(settings[first : first + PARAMS_PER_LINE]))
        block = _aligned(f"&{row}" for row in rows)
        return rf"$\displaystyle {block}$"

    # A model is a value: equal to any other that was made alike, and never changed

    def _identity(self) -> tuple[Any, ...]:
        values = tuple(self._values.items())
        labels = tuple(self._labels.items())
        return type(self), self._definition, values, labels, self.time_unit, self.signed

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __setattr__(self, name: str, value: Any) -> None:
        raise CourseAttributeError("A model cannot be changed. with_params() makes a changed copy.")


def _aligned(lines: Iterable[str]) -> str:
    return r"\begin{aligned} " + r" \\[4pt] ".join(lines) + r" \end{aligned}"


def _check_names(names: tuple[Any, ...]) -> None:
    """Each must look like a name, and differ from the others even when subscripts are tidied."""
    uses = Counter(tidy(str(name)) for name in names)
    for name in names:
        if not (isinstance(name, str) and name.isidentifier() and not name.startswith("_")):
            raise ModelError(
                f"{name!r} cannot be a name. Use letters, digits and _, starting with a "
                'letter: "N" or "K1", not "dN/dt". Longer descriptions go in labels=.'
            )
        if name in KEYWORDS or uses[tidy(name)] > 1:
            raise ModelError(f"The name {name} is already in use. Choose another.")


def _require_real(equation: sp.Expr) -> None:
    parts = equation.atoms(sp.Pow, sp.Function, type(sp.I))
    if any(part.is_number and part.is_real is False for part in parts):
        raise ModelError("This takes the root or logarithm of a negative number.")


def _as_float(value: sp.Rational | None) -> float | None:
    """Dividing the two integers is many times quicker than SymPy's float(value)."""
    return None if value is None else value.p / value.q


def _exact_value(name: str, value: Any) -> sp.Rational | None:
    if value is None:
        return None
    try:
        finite(value, f"The parameter {name}")
    except ModelError as error:
        if not _looks_like_formula(value):
            raise
        raise ModelError(
            f"{error} If {name} stands for a formula, leave it out of params, and write that "
            f"formula in brackets wherever {name} appears."
        ) from None
    return exact(value)


def _looks_like_formula(value: Any) -> bool:
    if isinstance(value, str):
        return not is_quoted_number(value)
    if isinstance(value, sp.Expr):
        return not value.is_number
    return callable(value)
