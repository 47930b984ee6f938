"""The one printer from SymPy to Python code, for floats, arrays and mpmath's long numbers.

For x' = a*x - b*x*y and y' = b*x*y - y, on plain floats, it writes:

    def bind(p0, p1):
        def f(t, state):
            [s0, s1] = state.tolist()
            return [((p0*s0) + ((-1.0)*p1*s0*s1)), (((-1.0)*s1) + (p1*s0*s1))]
        return f

The parameters are arguments of `bind`, so moving a slider compiles nothing. Arrays and long numbers
get the same code with different functions behind it. No name in it is a user's, so it is safe to
run.
"""

import functools
import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import mpmath
import numpy as np
import sympy as sp

from .cancellation import where, without_cancellation
from .functions import FUNCTIONS

ArrayFunction = Callable[[Any, Any], np.ndarray]
Formulas = tuple[sp.Expr, ...]
Symbols = tuple[sp.Symbol, ...]

# x/3 is rounded once, where 0.333...*x is rounded twice. Longer fractions gain nothing by this.
SHORT_FRACTION = 10**6
EXTREME_NUMBER = 1e250  # a power that must make up for such a factor may well overflow
SCALE_DIGITS = 60  # for its root: more than any caller of mpmath keeps

_CONSTANTS = {sp.true: "True", sp.false: "False", sp.pi: "pi", sp.E: "e", sp.I: "1j"}
_OPERATORS = {sp.Add: " + ", sp.Mod: " % ", sp.And: " & ", sp.Or: " | "}
# What is not printed as a call by its own name. Most of these arise only in derivatives.
_TEMPLATES: dict[Any, str] = {
    sp.cot: "(1/tan({}))",
    sp.Heaviside: "(0.5*({0} > 0) + 0.5*({0} >= 0))",
    sp.sign: "(1.0*({0} > 0) - ({0} < 0))",
    sp.UnevaluatedExpr: "{}",
    sp.re: "{}",  # these three come from the derivative of abs, and everything here is real
    sp.im: "0.0",
    sp.arg: "(pi*({} < 0))",
}


def _name_in_code(sympy_function: Any) -> str:
    return str(sympy_function.__name__.lower())


class _Library(NamedTuple):
    """The code that gives the state's entries, and the functions that generated code can call."""

    read_state: str
    functions: dict[str, Any]


_ON_ARRAYS = {_name_in_code(f.build): f.on_arrays for f in FUNCTIONS.values() if f.on_arrays}
_LIBRARIES = {
    "math": _Library("state.tolist()", vars(math)),
    "odeint": _Library("state.tolist()", vars(math) | {"empty": np.empty}),
    "numpy": _Library("asarray(state, float)", vars(np) | _ON_ARRAYS),
    "mpmath": _Library("map(mpf, state)", vars(mpmath) | {"pow": mpmath.power}),
}


def array_function(
    formulas: Formulas, variables: Symbols, time: sp.Symbol, params: Mapping[str, Any]
) -> ArrayFunction:
    """`f(t, state)`, giving one row for each formula, element by element."""
    # [()] leaves an array as it is, and makes a single number one of NumPy's own.
    values = {name: np.asarray(value, dtype=float)[()] for name, value in params.items()}
    return scalar_function(formulas, variables, time, values, "numpy")


def scalar_function(
    formulas: Formulas,
    variables: Symbols,
    time: sp.Symbol,
    params: Mapping[str, Any],
    library: str = "math",
) -> Any:
    """`f(t, state)` for one state. Plain floats are several times faster than small arrays."""
    bind = generate(formulas, variables, time, tuple(params), library)
    return bind(*params.values())


@functools.lru_cache(maxsize=1024)
def generate(
    formulas: Formulas,
    variables: Symbols,
    time: sp.Symbol,
    params: tuple[str, ...],
    library: str,
    definitions: tuple[tuple[sp.Symbol, sp.Expr], ...] = (),
) -> Any:
    """`bind`: a function from the parameters' values to `f(t, state)`.

    library: "math" for floats, "numpy" for arrays, or "mpmath" for long numbers. "odeint" is "math"
        with its results in an array, which the next call overwrites.
    definitions: symbols that the formulas use, each with a formula to work out first.
    """
    states = [f"s{i}" for i in range(len(variables))]
    arguments = [f"p{i}" for i in range(len(params))]
    names = {time: "t"}
    names.update(zip(variables, states, strict=True))
    names.update(zip(map(sp.Symbol, params), arguments, strict=True))
    printer = _Printer(names, library)

    formulas = tuple(sp.sympify(formula, strict=True) for formula in formulas)
    steps = [f"[{', '.join(states)}] = {_LIBRARIES[library].read_state}"]
    for symbol, formula in definitions:
        steps.append(printer.assign(symbol, formula))
    for part in _repeated_parts(formulas):
        steps.append(printer.assign(part, part))
    results = [printer.code(formula) for formula in formulas]

    namespace = dict(_LIBRARIES[library].functions)
    exec(_source(arguments, steps, results, library), namespace)
    return namespace["bind"]


def _source(arguments: list[str], steps: list[str], results: list[str], library: str) -> str:
    """The text of `bind`, whose `f` takes these steps and returns these results."""
    once = []
    fill_rows = [f"rows[{row}] = {result}" for row, result in enumerate(results)]
    if library == "numpy":  # a row that is a constant must be spread to the shape of the others
        make_rows = f"rows = empty(({len(results)}, *shape(state)[1:]))"
        body = ["t = float64(t)", *steps, make_rows, *fill_rows, "return rows"]
    elif library == "odeint":  # given a list, it would spend a fifth of its time making arrays
        once = [f"rows = empty({len(results)})"]
        body = [*steps, *fill_rows, "return rows"]
    else:
        body = [*steps, f"return [{', '.join(results)}]"]
    inner = [*once, "def f(t, state):", *_indented(body), "return f"]
    return "\n".join([f"def bind({', '.join(arguments)}):", *_indented(inner)])


def _indented(lines: list[str]) -> list[str]:
    return [f"    {line}" for line in lines]


def _repeated_parts(formulas: Formulas) -> list[Any]:
    """The parts that are worth working out once, inner ones first."""
    counts = Counter(part for formula in formulas for part in _always_needed(formula))
    return [part for part, count in counts.items() if count > 1]


def _always_needed(formula: Any) -> Iterator[Any]:
    """Its parts, inner ones first, except those in a branch that may not be taken."""
    if not formula.args or isinstance(formula, sp.Piecewise):
        return
    for part in formula.args:
        yield from _always_needed(part)
    if not (formula.is_Pow and formula.exp.is_negative):  # a divisor is printed with its /
        yield formula


def _is_divisor(formula: Any) -> bool:
    """SymPy holds a/b as a times b to the power -1."""
    return bool(formula.is_Pow and formula.exp.is_Number and formula.exp < 0)


def _is_short_fraction(number: Any) -> bool:
    return bool(
        number.is_Rational and number.q > 1 and max(abs(number.p), number.q) < SHORT_FRACTION
    )


def _storable_factors(product: Any) -> list[Any]:
    """SymPy holds (x/1e9)^40 as 1e-360 x^40, and no float is that small. This puts it back."""
    number, rest = product.as_coeff_Mul()
    factors = list(sp.Mul.make_args(rest))
    powers = [part for part in factors if part.is_Pow and part.exp.is_Number and part.exp > 1]
    if not powers or 1 / EXTREME_NUMBER < abs(number) < EXTREME_NUMBER:
        return list(sp.Mul.make_args(product))
    power = max(powers, key=lambda power: power.exp)
    scale = abs(number).n(SCALE_DIGITS) ** (1 / power.exp)
    scaled = sp.Pow(scale * power.base, power.exp, evaluate=False)
    factors.remove(power)
    return [sp.sign(number), scaled, *factors]


class _Printer:
    """Prints formulas as code. Every operation gets its own brackets, so precedence cannot matter.

    `names` has the variable that holds each symbol, and each part that has been worked out.
    """

    def __init__(self, names: dict[Any, str], library: str) -> None:
        self.names = names
        self.library = library
        self.assignments = 0

    def assign(self, part: Any, formula: Any) -> str:
        """A line that keeps the formula's value in a new variable, which then stands for `part`."""
        variable = f"v{self.assignments}"
        line = f"{variable} = {self.code(formula)}"
        self.names[part] = variable
        self.assignments += 1
        return line

    def code(self, formula: Any) -> str:
        known = self.names.get(formula) or _CONSTANTS.get(formula)
        if known:
            return known
        if formula.is_Symbol:  # the same name with an assumption, such as being positive
            return self.names[sp.Symbol(formula.name)]
        if formula.is_Atom:
            return self._number(formula)
        safer = without_cancellation(formula)
        if safer is not None:
            return self.code(safer)
        if formula.is_Mul or _is_divisor(formula):
            return self._quotient(formula)
        if isinstance(formula, sp.Piecewise):
            return self._switch(formula)
        return self._operation(formula, [self.code(part) for part in formula.args])

    def _number(self, number: Any) -> str:
        if self.library == "mpmath" and (number.is_Rational or number.is_Float):
            fraction = sp.Rational(number)
            return f"(mpf({fraction.p})/{fraction.q})"
        return f"({float(number)!r})" if number.is_extended_real else "nan"

    def _quotient(self, product: Any) -> str:
        """A product as a*b/c/d."""
        above = []
        below = []
        for factor in _storable_factors(product):
            if _is_divisor(factor):
                below.append(factor.base**-factor.exp)
            elif _is_short_fraction(factor):
                above.append(sp.Integer(factor.p))
                below.append(sp.Integer(factor.q))
            else:
                above.append(factor)
        numerator = "*".join(map(self.code, above or [sp.S.One]))
        return f"({'/'.join([numerator, *map(self.code, below)])})"

    def _switch(self, switch: sp.Piecewise) -> str:
        """Its cases, nested from the last. Where none of them holds, the value is nan."""
        nested = sp.nan
        for value, condition in reversed(switch.args):
            nested = where(condition, value, nested)
        return self.code(nested)

    def _operation(self, formula: Any, parts: list[str]) -> str:
        """An operator or a function, applied to the code for its `parts`."""
        if formula.is_Pow:
            base, exponent = parts
            # ** would make the root of a negative float complex, where pow refuses.
            return f"({base}**{exponent})" if formula.exp.is_Integer else f"pow({base}, {exponent})"
        if formula.is_Relational:
            return f"({formula.rel_op.join(parts)})"
        if formula.func in _OPERATORS:
            return f"({_OPERATORS[formula.func].join(parts)})"
        if formula.func in _TEMPLATES:
            return _TEMPLATES[formula.func].format(*parts)
        if formula.func is where:
            condition, chosen, otherwise = parts
            if self.library == "numpy":
                return f"where({condition}, {chosen}, {otherwise})"
            return f"({chosen} if {condition} else {otherwise})"
        name = _name_in_code(formula.func)
        if len(parts) == 1:
            return f"{name}({parts[0]})"
        # NumPy's maximum and minimum take two arguments at a time.
        return functools.reduce(lambda first, second: f"{name}({first}, {second})", parts)
