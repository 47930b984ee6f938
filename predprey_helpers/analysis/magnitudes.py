"""Formulas worked out where floats would overflow: on arrays in logarithms, or to many digits.

In floats, x^50/(1 + x^50) is inf/inf at x = 1e7, and exp(-x) is zero at x = 800. An `Evaluation`
keeps each number as a sign and the logarithm of its size, so a search can read a formula's sign
over any range. That leaves about 13 digits. `in_many_digits` gives more, one point at a time.
"""

from collections.abc import Mapping
from functools import lru_cache, reduce
from typing import Any, NamedTuple

import mpmath
import numpy as np
import sympy as sp

from ..model.compiled import Formulas, Symbols, array_function, scalar_function

# A sum this small beside its largest term may be all round-off, and counts as zero.
ROUND_OFF = 1e-13
# A large logarithm has a round-off of its own, in proportion. Yet half a term is never round-off.
ROUND_OFF_OF_A_LOG = 1e-15
MOST_ROUND_OFF = 0.5
# An exponent or an angle inside which is an exponential is cut off here. Just to write down the
# size of exp(-exp(x)) at x = 1e9 would take 400 million digits.
LARGEST_ARGUMENT = sp.Integer(10**300)

NO_TIME = sp.Symbol("_t")  # compiled formulas take a time, which these do not use


def in_many_digits(formulas: Formulas, variables: Symbols, params: Mapping[Any, Any]) -> Any:
    """A function from one state to the formulas' values, at mpmath's present precision."""
    numbers = {letter.name: mpmath.mpf(value.p) / value.q for letter, value in params.items()}
    function = scalar_function(
        tuple(map(_cut_off, formulas)), variables, NO_TIME, numbers, "mpmath"
    )
    return lambda state: function(0, state)


@lru_cache(maxsize=256)
def _cut_off(formula: sp.Expr) -> sp.Expr:
    """The formula, kept within `LARGEST_ARGUMENT`."""

    def is_a_tower(part: sp.Basic) -> bool:
        if not isinstance(part, sp.exp | sp.Pow | sp.sin | sp.cos | sp.tan):
            return False
        return any(power.exp.free_symbols for power in part.args[-1].atoms(sp.exp, sp.Pow))

    def cut_off(tower: sp.Expr) -> sp.Expr:
        *base, argument = tower.args
        below = sp.Min(argument, LARGEST_ARGUMENT, evaluate=False)
        return tower.func(*base, sp.Max(below, -LARGEST_ARGUMENT, evaluate=False))

    return formula.replace(is_a_tower, cut_off)


class Magnitude(NamedTuple):
    """An array of numbers. The sign is nan where there is no value. True is 1, and false -1."""

    sign: Any
    log: Any

    @classmethod
    def of(cls, floats: Any) -> "Magnitude":
        return cls(np.sign(floats), np.log(np.abs(floats)))

    def floats(self) -> Any:
        return self.sign * np.exp(self.log)


class Evaluation:
    """Formulas at one array of points. `parts` keeps the value of each part that has been met."""

    @np.errstate(all="ignore")
    def __init__(self, points: Mapping[sp.Symbol, Any], params: Mapping[Any, Any]) -> None:
        self._params = params
        self._zeros = np.zeros(np.broadcast_shapes(*map(np.shape, points.values())))
        self.parts = {x: Magnitude.of(values) for x, values in points.items()}

    @np.errstate(all="ignore")
    def signs(self, formula: sp.Expr) -> np.ndarray:
        """1, 0, -1 or nan at each point."""
        return np.asarray(self._value(formula).sign + self._zeros)

    @np.errstate(all="ignore")
    def floats(self, formula: sp.Expr) -> np.ndarray:
        """The value at each point."""
        return np.asarray(self._value(formula).floats() + self._zeros)

    def _value(self, formula: Any) -> Magnitude:
        if formula not in self.parts:
            self.parts[formula] = self._work_out(formula)
        return self.parts[formula]

    def _work_out(self, formula: Any) -> Magnitude:
        if not formula.args or formula.is_number:
            return _constant(self._params.get(formula, formula))
        if isinstance(formula, sp.Piecewise):
            holds = [self._value(condition).sign > 0 for _, condition in formula.args]
            return _first_that_holds(holds, [self._value(value) for value, _ in formula.args])
        parts = [self._value(part) for part in formula.args]
        if isinstance(formula, sp.And | sp.Or):
            combine = np.minimum if isinstance(formula, sp.And) else np.maximum
            return Magnitude.of(reduce(combine, (part.sign for part in parts)))
        if isinstance(formula, sp.Add):
            return _sum(parts)
        if isinstance(formula, sp.Mul):
            return _product(parts)
        if isinstance(formula, sp.Pow):
            return _power(*parts)
        if isinstance(formula, sp.exp):
            return _power(_constant(sp.E), *parts)
        if isinstance(formula, sp.log):
            return Magnitude.of(np.where(parts[0].sign >= 0, parts[0].log, np.nan))
        arguments = [part.floats() + self._zeros for part in parts]
        (result,) = _on_arrays(formula.func, len(parts))(0, arguments)
        return Magnitude.of(np.where(result, 1, -1) if formula.is_Relational else result)


@lru_cache(maxsize=1024)
def _constant(number: Any) -> Magnitude:
    if number in (sp.true, sp.false):
        return Magnitude.of(1 if number else -1)
    if not (number.is_number and number.is_real):
        return Magnitude.of(np.nan)
    size = abs(number.n())
    return Magnitude(np.float64(sp.sign(number)), np.float64(sp.log(size) if size else -np.inf))


def _sum(terms: list[Magnitude]) -> Magnitude:
    largest = reduce(np.maximum, (term.log for term in terms))
    shares = (np.where(term.log == largest, 1, np.exp(term.log - largest)) for term in terms)
    total = sum(term.sign * share for term, share in zip(terms, shares, strict=True))
    noise = np.clip(ROUND_OFF_OF_A_LOG * np.abs(largest), ROUND_OFF, MOST_ROUND_OFF)
    scaled = Magnitude.of(np.where(np.abs(total) < noise, 0, total))
    return Magnitude(scaled.sign, scaled.log + largest)


def _product(factors: list[Magnitude]) -> Magnitude:
    sign, log = factors[0]
    for factor in factors[1:]:
        sign = sign * factor.sign
        log = log + factor.log
    return Magnitude(sign, log)


def _power(base: Magnitude, exponent: Magnitude) -> Magnitude:
    power = exponent.floats()
    # A negative base needs a whole exponent, which the logarithm may have left just short of whole.
    whole = np.round(power)
    power = np.where(np.abs(power - whole) <= ROUND_OFF * np.abs(whole), whole, power)
    sign = np.where(np.isnan(power), np.nan, base.sign**power)
    return Magnitude(np.where(np.isinf(sign), np.nan, sign), base.log * power)


def _first_that_holds(holds: list[Any], cases: list[Magnitude]) -> Magnitude:
    signs = np.select(holds, [case.sign for case in cases], np.nan)
    logs = np.select(holds, [case.log for case in cases], np.nan)
    return Magnitude(signs, logs)


@lru_cache(maxsize=64)
def _on_arrays(function: Any, argument_count: int) -> Any:
    """Any other function or comparison, compiled for plain floats."""
    arguments = sp.symbols(f"u:{argument_count}")
    return array_function((function(*arguments),), arguments, NO_TIME, {})
