"""Read formulas as people type them. Text is parsed here and never evaluated as Python."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NoReturn

import sympy as sp

from ..errors import ModelError
from .arithmetic import FUNCTIONS, apply, exact, finite, rebuild
from .errors import AmbiguousGrouping
from .spelling import spellings, unknown_name
from .tokens import SWITCH_FORM, Scanner, Token

MAX_NESTING = 30
TIME = sp.Symbol("t")

_COMPARISONS = {"<": sp.Lt, "<=": sp.Le, "≤": sp.Le, ">": sp.Gt, ">=": sp.Ge, "≥": sp.Ge}
_COMPARISONS |= {"==": sp.Eq, "!=": sp.Ne, "≠": sp.Ne}
_BUILT_IN = {"π": sp.pi, "e": sp.E, "t": TIME}


def read_formula(
    source: Any, meanings: Mapping[str, Any], species: tuple[str, ...] = (), discrete: bool = True
) -> sp.Expr:
    """Text, a number or a SymPy expression as a formula in the names that `meanings` declares.

    The `species` may be marked as present values: x(t), x_t and, in `discrete` time, x_n or xn.
    """
    if isinstance(source, str):
        return _Parser(Scanner(source, meanings, tuple(species), discrete)).read()
    if not isinstance(source, sp.Expr):
        if callable(source):
            raise ModelError('Write the formula as text, such as "a*x - b*x*y", not as a function.')
        return exact(finite(source, "A formula that is not text or SymPy"))
    known = {}
    for name in sorted(symbol.name for symbol in source.free_symbols):
        meant = name if name in meanings else spellings(tuple(meanings)).get(name)
        if meant is None and name != "t":
            raise unknown_name(name, spellings(tuple(meanings)))
        known[name] = meanings[meant] if meant else TIME
    return rebuild(source, known)


class _Parser:
    """Recursive descent, from the loosest binding (if, else) to the tightest (a name)."""

    def __init__(self, scanner: Scanner) -> None:
        self.scanner, self.tokens, self.meanings = scanner, scanner.tokens, scanner.meanings
        self.index = self.depth = 0
        self.between_bars = False

    def read(self) -> sp.Expr:
        formula = self._choice()
        if self.next.text == ")":
            self._fail("This bracket was never opened.")
        if self.next.kind != "end":
            self._unexpected()
        return formula

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    def _take(self, *signs: str) -> str:
        token = self.next
        if token.kind != "sign" or token.text not in signs:
            return ""
        self.index += 1
        return token.text

    def _at_factor(self) -> bool:
        openers = ("(", "√", r"\frac") if self.between_bars else ("(", "√", r"\frac", "|")
        return self.next.kind in ("name", "function", "number") or self.next.text in openers

    def _choice(self) -> Any:
        value = self._sum()
        if not self._take("if"):
            return value
        test = self._condition()
        if not self._take("else"):
            self._fail(SWITCH_FORM)
        with self._deeper():
            return self._apply(sp.Piecewise, (value, test), (self._choice(), True))

    def _condition(self) -> Any:
        """As in Python, `and` binds more tightly than `or`."""
        test = self._comparisons()
        while self._take("and"):
            test &= self._comparisons()
        return test | self._condition() if self._take("or") else test

    def _comparisons(self) -> Any:
        left, tests = self._sum(), []
        while sign := self._take(*_COMPARISONS):
            right = self._sum()
            tests.append(self._apply(_COMPARISONS[sign], left, right))
            left = right
        if not tests:
            self._fail(SWITCH_FORM)
        return sp.And(*tests)

    def _sum(self) -> Any:
        terms = [self._product()]
        while sign := self._take("+", "-"):
            terms.append(self._product() * (-1 if sign == "-" else 1))
        return self._apply(sp.Add, *terms)

    def _product(self) -> Any:
        factors = [self._signed()]
        while (sign := self._take("*", "/")) or self._at_factor():
            if not sign and self.next.kind == "number":
                self._fail("A sign is missing before this number. Put in *, ^, + or -.")
            factor = self._signed()
            if sign == "/":
                factor = self._apply(sp.Pow, factor, sp.S.NegativeOne)
                self._refuse_factor("under the fraction line", "a/(b*x) or (a/b)*x")
            factors.append(factor)
        return self._apply(sp.Mul, *factors)

    def _signed(self) -> Any:
        with self._deeper():
            if sign := self._take("+", "-"):
                return self._signed() * (-1 if sign == "-" else 1)
            return self._power()

    def _power(self) -> Any:
        first, base = self.next, self._atom()
        if not self._take("^", "**"):
            return base
        exponent = self._signed()
        if first.text == "e" and "e" in self.meanings and not exponent.is_number:
            self._fail(
                "e is one of your own names here. For the exponential write exp(...), and for a "
                "power of your own e write (e)^...",
                first.start,
            )
        last = self.tokens[self.index - 1]
        glued_names = last.kind == "name" and self.next.start <= last.end
        if last.text != ")" and (base.is_number or glued_names):
            self._refuse_factor("in the exponent", "e^(a*x) or e^a * x")
        return self._apply(sp.Pow, base, exponent)

    def _atom(self) -> Any:
        token = self.next
        if not self._at_factor():
            self._unexpected()
        self.index += 1
        if token.kind == "number":
            return self._apply(sp.Rational, token.text)
        if token.kind == "name":
            return self.meanings.get(token.text, _BUILT_IN.get(token.text))
        if token.text == r"\frac":
            with self._deeper():
                above, below = self._atom(), self._atom()
            return self._apply(sp.Mul, above, self._apply(sp.Pow, below, sp.S.NegativeOne))
        if token.text == "(":
            return self._bracketed(token, many=False)[0]
        if token.text == "|":
            self.between_bars = True
            inside, self.between_bars = self._sum(), False
            if not self._take("|"):
                self._fail("This bar is never closed.", token.start)
            return self._apply(sp.Abs, inside)
        function = FUNCTIONS["sqrt" if token.text == "√" else token.text]
        opening = self.next
        if self._take("("):
            many = function in (sp.Min, sp.Max, sp.Mod, sp.Pow)
            return self._apply(function, *self._bracketed(opening, many))
        with self._deeper():
            argument = self._power()
        if opening.text != "|":
            self._refuse_factor("inside the function", "sqrt(x*y) or sqrt(x)*y")
        return self._apply(function, argument)

    def _bracketed(self, opening: Token, many: bool) -> list[Any]:
        values = [self._choice()]
        doubtful = False
        while many and self.next.text == ",":
            doubtful |= bool(re.match(r"\d,\d", self.scanner.text[self.next.start - 1 :]))
            if doubtful and len(values) > 1:  # max(0,5x) needs its comma, but min(0,5x, y) may not
                self._fail("Write decimals with a point, and a space after each comma.")
            self.index += 1
            values.append(self._choice())
        if self.next.kind == "end":
            self._fail("This bracket is never closed.", opening.start)
        if not self._take(")"):
            self._unexpected()
        return values

    def _refuse_factor(self, where: str, example: str) -> None:
        if self._at_factor():
            reason = f"Does this belong {where}? Say which with brackets, as in {example}."
            self.scanner.fail(AmbiguousGrouping(reason), self.next.start)

    def _unexpected(self) -> NoReturn:
        if self.next.kind == "end":
            self._fail("The formula stops where a number or a name should come.")
        self._fail(f"{self.next.text!r} cannot stand here. Is a number or a name missing?")

    def _apply(self, operation: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return apply(operation, *arguments)
        except ModelError as error:
            self.scanner.fail(str(error), self.tokens[self.index - 1].start)

    @contextmanager
    def _deeper(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_NESTING:
            self._fail(f"This formula is past the limit of {MAX_NESTING} levels of nesting.")
        yield
        self.depth -= 1

    def _fail(self, message: str, position: int | None = None) -> NoReturn:
        self.scanner.fail(message, self.next.start if position is None else position)
