"""What every model has: species, parameters and labels, none of which can change."""

import copy
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from types import MappingProxyType
from typing import Any, Self

import sympy as sp

from ..display import assignments, latex, latex_name, listing
from ..errors import CourseAttributeError, ModelError
from .arithmetic import exact, finite, rebuild
from .errors import UnknownName
from .notation import TIME, read_formula
from .pasting import plain, sides
from .spelling import spellings, tidy
from .tokens import KEYWORDS

MAX_SPECIES = 100


def require_dict(value: Any, what: str, example: str) -> Mapping[str, Any]:
    """A dictionary by name. SymPy symbols may stand for the names."""
    if not isinstance(value, Mapping):
        raise ModelError(f"Give {what} as a dictionary, such as {example}.")
    return {key.name if isinstance(key, sp.Symbol) else key: item for key, item in value.items()}


def require_known(given: Iterable[Any], known: Iterable[str], what: str) -> None:
    known = dict.fromkeys(known)
    for name in given:
        if not (isinstance(name, str) and name in known):
            raise ModelError(f"{name!r} is not a {what} of this model, which has {listing(known)}.")


class Model:
    """The base of `Flow`, `Map` and `WordModel`."""

    species: tuple[str, ...]
    time_unit: str
    signed: bool
    _discrete = False
    _lines: Callable[[], list[str]]  # the definition, in plain text
    _latex_lines: Callable[[], list[str]]
    _values: dict[str, sp.Rational | None]
    _labels: dict[str, str]
    _letters: dict[str, sp.Symbol]  # what each name is in the formulas
    _meanings: dict[str, sp.Expr]  # and what it is in the equations
    _definition: tuple[Any, ...]
    _equations: dict[sp.Expr, sp.Expr]  # each formula, with the parameters' values put in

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
        uses = Counter(tidy(str(name)) for name in (*species, *params))
        for name in (*species, *params):
            if not (isinstance(name, str) and name.isidentifier() and name[0] != "_"):
                raise ModelError(
                    f"{name!r} cannot be a name. Use letters, digits and _, starting with a "
                    'letter: "N" or "K1", not "dN/dt". Longer descriptions go in labels=.'
                )
            if name in KEYWORDS or uses[tidy(name)] > 1:
                raise ModelError(f"The name {name} is already in use. Choose another.")
        require_known(labels, species, "species")
        vars(self).update(
            species=species,
            time_unit=str(time_unit),
            signed=bool(signed),
            _labels={name: str(labels.get(name, name)) for name in species},
            _letters={name: sp.Symbol(name) for name in (*species, *params)},
            _meanings={"t": TIME} | {name: sp.Symbol(name) for name in species},
            _values={},
        )
        self._assign(params)

    @property
    def params(self) -> Mapping[str, float | None]:
        """The value of each parameter. None marks one left as a symbol."""
        return MappingProxyType({k: v if v is None else v.p / v.q for k, v in self._values.items()})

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
        letters = {name: sp.Symbol(name, positive=True) for name in self._values}
        return MappingProxyType(dict(zip(self.species, self.variables, strict=True)) | letters)

    @property
    def labels(self) -> Mapping[str, str]:
        return MappingProxyType(self._labels)

    @property
    def variables(self) -> tuple[sp.Symbol, ...]:
        """The species as SymPy symbols."""
        return tuple(map(sp.Symbol, self.species))

    @property
    def time(self) -> sp.Symbol:
        """The symbol for time: t, unless the model has given that name to something else."""
        return sp.Symbol("_t") if "t" in (*self.species, *self._values) else TIME

    def with_params(self, /, **values: Any) -> Self:
        """A copy with the parameters named in `values` changed. None makes one a positive symbol.

        >>> pp.models.logistic().with_params(a=2, r=None).equations
        {'x': -r*x**2 + 2*x}
        """
        require_known(values, self._values, "parameter")
        other = copy.copy(self)
        other._assign(values)
        changed = {self._letters[name] for name in values}
        vars(other)["_equations"] = self._equations | {
            formula: other.substituted(formula)
            for formula in self._equations
            if formula.free_symbols & changed
        }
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
        values = {**self.params, **instead}
        if missing := [name for name, value in values.items() if value is None]:
            raise ModelError(
                f"This needs a number for {listing(missing)}. "
                f"Use model.with_params({missing[0]}=...)."
            )
        return values

    def substituted(self, formula: sp.Expr) -> sp.Expr:
        """The SymPy `formula` with the parameters' exact values put in.

        >>> pp.models.logistic().substituted(sp.Symbol("r") * sp.Symbol("x"))
        x/10
        """
        try:
            result = rebuild(formula, self._meanings)
            parts = result.atoms(sp.Pow, sp.Function, type(sp.I))
            if any(part.is_number and part.is_real is False for part in parts):
                raise ModelError("This takes the root or logarithm of a negative number.")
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
        try:
            left = ""
            if defines and isinstance(source, str):
                declared, species = spellings(tuple(self._letters)), spellings(self.species)
                source = plain(source, declared)
                left, source = sides(source, defines, species, declared, self._discrete)
            formula = read_formula(source, self._letters, self.species, self._discrete)
            if any(part.has(*self.variables) for part in formula.atoms(sp.floor, sp.Mod)):
                raise ModelError("floor and mod are for the time t. Populations vary smoothly.")
        except ModelError as error:
            cure = "\nIf it is a new parameter, give it a value in params={...}."
            cure = cure if isinstance(error, UnknownName) else ""
            raise ModelError(f"In {where}: {error}{cure}") from None
        return self._letters[defines] + formula if left == "change" else formula

    def _assign(self, params: Mapping[str, Any]) -> None:
        values = {name: _exact_value(name, value) for name, value in params.items()}
        meanings = {k: sp.Symbol(k, positive=True) if v is None else v for k, v in values.items()}
        vars(self).update(_values=self._values | values, _meanings=self._meanings | meanings)

    def _define(self, formulas: Iterable[sp.Expr], /, **parts: Any) -> None:
        """Finish the model. Two models are equal if their `parts` and settings are."""
        equations = {formula: self.substituted(formula) for formula in formulas}
        vars(self).update(parts, _definition=tuple(parts.values()), _equations=equations)

    def _plain_params(self) -> str:
        return assignments({k: v for k, v in self._values.items() if v is not None})

    def __repr__(self) -> str:
        return "\n".join([*self._lines(), self._plain_params()]).strip()

    def _repr_latex_(self) -> str:
        settings = [
            f"{latex_name(name)} = {latex(value)}"
            for name, value in self._values.items()
            if value is not None
        ]
        rows = [r",\quad ".join(settings[i : i + 6]) for i in range(0, len(settings), 6)]
        block = _aligned(f"&{row}" for row in (_aligned(self._latex_lines()), *rows))
        return rf"$\displaystyle {block}$"

    def _identity(self) -> tuple[Any, ...]:
        details = tuple(self._values.items()), tuple(self._labels.items())
        return type(self), self._definition, details, self.time_unit, self.signed

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __setattr__(self, name: str, value: Any) -> None:
        raise CourseAttributeError("A model cannot be changed. with_params() makes a changed copy.")


def _aligned(lines: Iterable[str]) -> str:
    return r"\begin{aligned} " + r" \\[4pt] ".join(lines) + r" \end{aligned}"


def _exact_value(name: str, value: Any) -> sp.Rational | None:
    if value is None:
        return None
    try:
        finite(value, f"The parameter {name}")
    except ModelError as error:
        if "quotes, and" in str(error) or not (isinstance(value, str | sp.Expr) or callable(value)):
            raise
        raise ModelError(
            f"{error} If {name} stands for a formula, leave it out of params, and write that "
            f"formula in brackets wherever {name} appears."
        ) from None
    return exact(value)
