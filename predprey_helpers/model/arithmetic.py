"""Exact numbers, and formulas built one checked operation at a time.

Numbers are kept as fractions, so that a borderline case is never decided by round-off. The price
is that SymPy works out whatever it is given in full, and 9^9^9 would never finish. So a formula is
built only through `apply`, which looks at the size of an operation before SymPy starts on it.
"""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from numbers import Real
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.relational import Relational
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.logic.boolalg import BooleanAtom

from ..errors import ModelError
from .conversions import as_number
from .functions import FUNCTIONS

LARGEST_FLOAT = 1.7e308
MAX_EXP_ARGUMENT = 709  # exp(710) is past the largest float
MAX_POWER = 1000  # for a power of a name. Solving treats it as a polynomial of this degree
MAX_DIGITS = 2000  # for a power of a number. Python will not print an integer past 4300 digits

SIMPLE_DENOMINATOR = 10_000  # a float that equals a fraction this simple was meant to be it
MAX_EXACT_ROOT = 12  # SymPy's search for a higher root of a fraction can take hours
ROOT_DIGITS = 30  # for those higher roots: twice what a float holds
MAX_EXACT_EXPONENT = 10_000  # a larger number in an exponent becomes a long float,
EXPONENT_DIGITS = 50  # with enough digits that 1e20 + x keeps its x
MAX_SHIFT_DENOMINATOR = 10**6  # inside mod, SymPy makes a polynomial of this degree from a power

# Text that would be a number without its quotes: "0.5", "2*10^-8".
_QUOTED_NUMBER = r"[-+*/^(). \d]+([eE][-+]?\d+)?"

# The kinds of SymPy node that a formula may hold, other than numbers and symbols.
_OPERATIONS: Any = (
    *(sp.Add, sp.Mul, sp.Piecewise, ExprCondPair, Relational, sp.And, sp.Or),
    *(function.build for function in FUNCTIONS.values() if isinstance(function.build, type)),
)


# Numbers


def finite(value: Any, what: str) -> float:
    """`value` as a float, or an error that says `what` it was meant to be."""
    value = as_number(value)
    if not _is_real_number(value):
        problem = f"{what} must be a number, not {value!r:.60}."
        raise ModelError(" ".join([problem, *_ways_to_a_number(value)]))
    if abs(value) > LARGEST_FLOAT or math.isnan(value):
        raise ModelError(f"{what} must be a finite number, below 1e308.")
    return float(value)


def _ways_to_a_number(value: Any) -> Iterator[str]:
    """Advice for what comes close: quoted digits, a result that holds a number, or a formula."""
    if is_quoted_number(value):
        yield "Leave out the quotes, and write 2*10^-8 as 2e-8."
    elif hasattr(value, "point") and hasattr(value, "value"):
        yield "For the parameter's value at a bifurcation, use its .value."
    elif isinstance(getattr(value, "point", None), Mapping):
        yield f'For one population, use its .point["{next(iter(value.point))}"].'
    elif isinstance(value, sp.Expr):
        symbols = list(sp.ordered(value.free_symbols))
        params = [f"{symbol}=..." for symbol in symbols if symbol.is_positive]
        if params:
            yield f"Work it out again from model.with_params({', '.join(params)})."
        if len(params) < len(symbols):
            yield "Put numbers in for its letters, with .subs(...), or in a Jacobian with at=."


def _is_real_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def is_quoted_number(value: Any) -> bool:
    return isinstance(value, str) and re.fullmatch(_QUOTED_NUMBER, value) is not None


def finite_list(values: Any, advice: str, most: float = math.inf) -> np.ndarray:
    """`values` as a flat array of one float or more, or an error with this `advice`."""
    with suppress(TypeError, ValueError):
        if 0 < len(values) <= most:
            entries = np.asarray(values)
            if entries.dtype in (object, complex):
                values = [as_number(entry) for entry in entries.tolist()]
            found = np.array(values, dtype=float)
            if found.ndim == 1 and np.isfinite(found).all():
                return found
    raise ModelError(advice)


def exact(value: Any) -> sp.Rational:
    """The number as it was meant: 0.7 is 7/10, and 8/3 computed in Python is 8/3."""
    value = as_number(value)
    if isinstance(value, int | Fraction | sp.Rational):
        return sp.Rational(value)
    value = float(value)
    simple = Fraction(value).limit_denominator(SIMPLE_DENOMINATOR)
    if float(simple) == value:
        return sp.Rational(simple)
    return sp.Rational(repr(value))  # the shortest decimal that gives this float


# Formulas


def with_plain_numbers(formula: Any) -> Any:
    """The formula with a decimal for each real number that the notation cannot write.

    The root of a quintic is one such, and so is a real root written with complex radicals.
    """
    if formula.is_number:
        value = None if _can_be_written(formula) else as_number(formula)
        return sp.Float(value) if isinstance(value, float) else formula
    if not (formula.args and isinstance(formula, _OPERATIONS)):
        return formula
    parts = formula.args
    if formula.is_Add or formula.is_Mul:  # the numbers in it may be real only when taken together
        numbers, others = sp.sift(parts, lambda part: bool(part.is_number), binary=True)
        parts = (formula.func(*numbers), *others) if len(numbers) > 1 else parts
    plain = tuple(map(with_plain_numbers, parts))
    return formula if plain == parts else formula.func(*plain)


def _can_be_written(number: Any) -> bool:
    """Whether it is made of fractions, pi, e and the notation's functions, each step being real."""
    if number.is_Number or number in (sp.pi, sp.E):
        return True
    is_real_step = isinstance(number, _OPERATIONS) and number.is_real is not False
    return is_real_step and all(map(_can_be_written, number.args))


def rebuild(formula: Any, meanings: Mapping[str, Any]) -> Any:
    """The same formula with each symbol replaced, by name, and each decimal made exact."""
    if formula.is_Symbol:
        return meanings[formula.name]
    if formula.is_Float:
        return exact(finite(formula, "Each number"))
    if formula.is_Rational or formula in (sp.pi, sp.E, sp.I) or isinstance(formula, BooleanAtom):
        return formula
    if not issubclass(type(formula), _OPERATIONS):
        raise ModelError(
            f"{type(formula).__name__} cannot be used in a formula here. "
            f"Use plain symbols, arithmetic, and the functions {', '.join(FUNCTIONS)}."
        )
    return apply(formula.func, *(rebuild(part, meanings) for part in formula.args))


def apply(operation: Callable[..., Any], *arguments: Any) -> Any:
    """Do one operation, unless the result would be enormous or undefined."""
    guarded = _GUARDED.get(operation, operation)
    try:
        result = guarded(*arguments)
        _check_result(operation, result)
    except ModelError:
        raise
    except (TypeError, ValueError, ArithmeticError):
        raise ModelError("This operation cannot be done on these values.") from None
    return result


def _check_result(operation: Callable[..., Any], result: Any) -> None:
    can_be_infinite = operation not in (sp.Add, sp.Mul)
    if can_be_infinite and result.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
        raise ModelError("This divides by zero, or takes the logarithm of zero.")
    if isinstance(result, Relational) and result.has(sp.Piecewise):
        raise ModelError("A condition cannot hold an if. Join comparisons with and, or.")
    if result.is_number and _size(result) > LARGEST_FLOAT:
        raise ModelError("This number is past the limit of 1e308.")


def _size(number: Any) -> Any:
    return abs(number if number.is_Rational else number.n())


# The operations that need a guard


def _power(base: Any, exponent: Any) -> Any:
    if base is sp.E:
        return _exponential(exponent)
    power = _constant_power(base, exponent) if exponent.is_number else base**exponent
    varying = [part for part in power.atoms(sp.Pow) if not part.exp.is_number]
    return power.xreplace({part: part.base ** _with_long_floats(part.exp) for part in varying})


def _constant_power(base: Any, exponent: Any) -> Any:
    """A power whose exponent is a number. SymPy raises the base's coefficient at once."""
    coefficient, rest = base.as_coeff_Mul()
    if _digits(coefficient) * abs(exponent) > MAX_DIGITS:
        raise ModelError(f"This power is past the limit of {MAX_DIGITS} digits.")
    if rest != 1 and _largest_exponent(rest) * abs(exponent) > MAX_POWER:
        raise ModelError(f"This power is past the limit of {MAX_POWER} for an exponent.")
    is_high_root = exponent.is_Rational and exponent.q > MAX_EXACT_ROOT
    if not is_high_root:
        return base**exponent
    if abs(coefficient) == 1:
        return high_root(base, exponent)
    root = abs(coefficient).n(ROOT_DIGITS) ** exponent
    return sp.Rational(str(root)) * high_root(sp.sign(coefficient) * rest, exponent)


def high_root(base: Any, exponent: Any) -> Any:
    """A power such as (1 + x/3000)^0.2371, in a form that later algebra cannot stall on.

    Clearing the fraction in that base would call for the exact power of 3000, unless the exponent
    is a float. A base made of names alone has no such number, and keeps its exact exponent.
    """
    has_numbers = base.has(sp.Add) or any(factor.is_number for factor in sp.Mul.make_args(base))
    return base ** (exponent.n(EXPONENT_DIGITS) if has_numbers else exponent)


def _digits(number: Any) -> float:
    """About how many digits a fraction has, above or below the line."""
    return math.log10(max(abs(number.p), number.q)) if number.is_Rational else 0


def _largest_exponent(formula: Any) -> Any:
    exponents = [abs(power.exp) for power in formula.atoms(sp.Pow) if power.exp.is_number]
    return max(exponents, default=1)


def _exponential(exponent: Any) -> Any:
    if exponent.is_number and _size(exponent) > MAX_EXP_ARGUMENT:
        raise ModelError(f"This exponential is past the limit of exp({MAX_EXP_ARGUMENT}).")
    if exponent.has(sp.log):  # SymPy turns exp(n ln q) into the power q^n
        exponent = _with_long_floats(exponent)
    return sp.exp(exponent)


def _with_long_floats(exponent: Any) -> Any:
    """SymPy may take 0.9^(x + 1e20) apart, and set out to find 0.9^1e20 exactly. Floats stop it."""
    large = [part for part in exponent.atoms(sp.Rational) if abs(part) > MAX_EXACT_EXPONENT]
    return exponent.xreplace({part: part.n(EXPONENT_DIGITS) for part in large})


def _absolute_value(value: Any) -> Any:
    """SymPy allows for complex names, and would make abs(exp(x)) into exp(re(x))."""
    factors = sp.Mul.make_args(value)
    positive = sp.Mul(*(factor for factor in factors if factor.as_base_exp()[0].is_positive))
    return positive * sp.Abs(value / positive)


def _remainder(value: Any, divisor: Any) -> Any:
    """SymPy simplifies this with polynomials, in which 0.9^(t + 1e-9) has a degree of 1e9."""
    both = sp.Tuple(value, divisor)
    shifts = [power.exp.as_coeff_Add()[0] for power in both.atoms(sp.Pow) if power.exp.is_Add]
    if both.has(sp.Float) or any(shift.q > MAX_SHIFT_DENOMINATOR for shift in shifts):
        raise ModelError("Inside mod, the numbers in an exponent must be short. Round them.")
    return sp.Mod(value, divisor)


_GUARDED: dict[Any, Callable[..., Any]] = {
    sp.Pow: _power,
    sp.exp: _exponential,
    sp.Abs: _absolute_value,
    sp.Mod: _remainder,
}
