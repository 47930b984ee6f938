"""Read formulas as people type them. Text is parsed here and never evaluated as Python.

The parser works by recursive descent. Each line of this grammar is one of its methods, from the
loosest binding to the tightest:

    switch       sum [if condition else switch]
    condition    comparisons {and comparisons} [or condition]
    comparisons  sum < sum {< sum}                      with any of < <= > >= == !=
    sum          product {+ product | - product}
    product      signed {* signed | / signed | signed}  so 2x and x(1 - x) are products
    signed       + signed | - signed | power
    power        atom [^ signed]
    atom         a number, a name, (switch), |sum|, a LaTeX fraction, or a function's call

Where books disagree on what binds to what, as in a/bx, e^ax and √xy, the formula is refused.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NoReturn

import sympy as sp

from ..errors import ModelError
from .advice import SWITCH_FORM, WINDOW_FORM, refuse
from .arithmetic import apply, exact, finite, rebuild, with_plain_numbers
from .errors import AmbiguousGrouping, NotationError
from .functions import FUNCTIONS, Function
from .pasting import plain
from .spelling import spellings, unknown_name
from .tokens import Token, tokenize
from .vocabulary import Vocabulary

MAX_NESTING = 30  # each level takes several calls, here and in SymPy, and Python allows 1000
TIME = sp.Symbol("t")

_COMPARISONS = {
    "<": sp.Lt,
    "<=": sp.Le,
    "≤": sp.Le,
    ">": sp.Gt,
    ">=": sp.Ge,
    "≥": sp.Ge,
    "==": sp.Eq,
    "!=": sp.Ne,
    "≠": sp.Ne,
}
_BUILT_IN = {"π": sp.pi, "e": sp.E, "t": TIME}
_NEVER_HOLDS = "This comparison can never hold, whatever values its names take. Check both sides."
_COMMA_BETWEEN_DIGITS = r"\d,\d"


def read_formula(
    source: Any, meanings: Mapping[str, Any], species: tuple[str, ...] = (), discrete: bool = True
) -> sp.Expr:
    """Text, a number or a SymPy expression as a formula in the names that `meanings` declares.

    The `species` may be marked as present values: x(t), x_t and, in `discrete` time, x_n or xn.
    """
    if isinstance(source, str):
        vocabulary = Vocabulary(meanings, tuple(species), discrete)
        text = plain(source, vocabulary.declared)
        return _Parser(text, tokenize(text, vocabulary), meanings).read()
    if isinstance(source, sp.Expr):
        return _matched_by_name(source, meanings)
    if callable(source):
        raise ModelError('Write the formula as text, such as "a*x - b*x*y", not as a function.')
    return exact(finite(source, "A formula that is not text or SymPy"))


def _matched_by_name(formula: sp.Expr, meanings: Mapping[str, Any]) -> sp.Expr:
    """A SymPy formula with each of its symbols replaced by the declared one of that name."""
    declared = spellings(tuple(meanings))
    replacements = {}
    for name in sorted(symbol.name for symbol in formula.free_symbols):
        if name in meanings:
            replacements[name] = meanings[name]
        elif name in declared:
            replacements[name] = meanings[declared[name]]
        elif name == "t":
            replacements[name] = TIME
        else:
            raise unknown_name(name, declared)
    return rebuild(with_plain_numbers(formula), replacements)


def _has_only_unrestricted_names(*sides: sp.Expr) -> bool:
    """Whether there are names, and none is declared to be positive or even real."""
    names = sp.Tuple(*sides).free_symbols
    return bool(names) and not any(name.is_real for name in names)


class _Parser:
    """Each method of the grammar reads its part from the next token on, and returns the formula."""

    def __init__(self, text: str, tokens: list[Token], meanings: Mapping[str, Any]) -> None:
        self.text = text
        self.tokens = tokens
        self.meanings = meanings
        self.index = 0
        self.depth = 0
        self.between_bars = False  # if so, the next | closes an absolute value

    def read(self) -> sp.Expr:
        formula = self._switch()
        if self.next.text == ")":
            self._fail("This bracket was never opened.")
        if self.next.kind != "end":
            self._fail_unexpected()
        return formula

    # The grammar

    def _switch(self) -> Any:
        value = self._sum()
        if not self._take("if"):
            return value
        condition = self._condition()
        if not self._take("else"):
            self._fail(SWITCH_FORM)
        with self._deeper():
            otherwise = self._switch()
            return self._apply(sp.Piecewise, (value, condition), (otherwise, True))

    def _condition(self) -> Any:
        """As in Python, `and` binds more tightly than `or`."""
        comparisons = self._comparisons()
        while self._take("and"):
            comparisons += self._comparisons()
        condition = sp.And(*comparisons)
        # SymPy sees that t < 5 and t >= 5 is false, and would drop the branch without a word.
        if condition is sp.false and sp.false not in comparisons:
            self._fail(f"This condition can never hold. {WINDOW_FORM}", self.previous.start)
        if self._take("or"):
            condition |= self._condition()
        return condition

    def _comparisons(self) -> list[Any]:
        """The links of a chain such as 1 < x < 2, which holds if each of them does."""
        left = self._sum()
        if not self._at(*_COMPARISONS):
            self._fail(SWITCH_FORM)
        links = []
        while self._at(*_COMPARISONS):
            compare = _COMPARISONS[self._advance().text]
            right = self._sum()
            links.append(self._apply(compare, left, right))
            # SymPy sees that abs(t) < 0 is false, and would drop the branch without a word.
            is_false = self._apply(compare, left - right, sp.S.Zero) is sp.false
            if is_false and _has_only_unrestricted_names(left, right):
                self._fail(_NEVER_HOLDS, self.previous.start)
            left = right
        return links

    def _sum(self) -> Any:
        terms = [self._product()]
        while self._at("+", "-"):
            sign = self._advance().text
            term = self._product()
            terms.append(term * -1 if sign == "-" else term)
        return self._apply(sp.Add, *terms)

    def _product(self) -> Any:
        factors = [self._signed()]
        while self._at("*", "/") or self._at_factor():
            if self.next.kind == "number":
                self._fail("A sign is missing before this number. Put in *, ^, + or -.")
            if self._take("/"):
                factors.append(self._reciprocal(self._signed()))
                self._refuse_factor("under the fraction line", "a/(b*x) or (a/b)*x")
            else:
                self._take("*")
                factors.append(self._signed())
        return self._apply(sp.Mul, *factors)

    def _signed(self) -> Any:
        with self._deeper():
            if self._take("-"):
                return self._signed() * -1
            if self._take("+"):
                return self._signed()
            return self._power()

    def _power(self) -> Any:
        first = self.next
        base = self._atom()
        if not self._take("^", "**"):
            return base
        exponent = self._signed()
        if first.text == "e" and "e" in self.meanings and not exponent.is_number:
            self._fail(
                "e is one of your own names here. For the exponential write exp(...), and for a "
                "power of your own e write (e)^...",
                first.start,
            )
        # x^2y is clear. But e^ax, 2^3x and x^ab may all have more in the exponent.
        ends_inside_word = self.previous.kind == "name" and self.next.start <= self.previous.end
        if self.previous.text != ")" and (base.is_number or ends_inside_word):
            self._refuse_factor("in the exponent", "e^(a*x) or e^a * x")
        return self._apply(sp.Pow, base, exponent)

    def _atom(self) -> Any:
        if not self._at_factor():
            self._fail_unexpected()
        token = self._advance()
        if token.kind == "number":
            return self._apply(sp.Rational, token.text)
        if token.kind == "name":
            return self.meanings.get(token.text, _BUILT_IN.get(token.text))
        if token.kind == "function":
            return self._call(FUNCTIONS[token.text])
        if token.text == "√":
            return self._call(FUNCTIONS["sqrt"])
        if token.text == r"\frac":
            return self._fraction()
        if token.text == "|":
            return self._absolute_value(token)
        inside = self._switch()
        self._close_bracket(token)
        return inside

    def _fraction(self) -> Any:
        with self._deeper():
            numerator = self._atom()
            denominator = self._atom()
        return self._apply(sp.Mul, numerator, self._reciprocal(denominator))

    def _absolute_value(self, opening: Token) -> Any:
        self.between_bars = True
        inside = self._sum()
        self.between_bars = False
        if not self._take("|"):
            self._fail("This bar is never closed.", opening.start)
        return self._apply(sp.Abs, inside)

    def _call(self, function: Function) -> Any:
        """A function's arguments in brackets, or one without them, as in ln x and ln|x|."""
        opening = self.next
        if self._take("("):
            arguments = self._arguments() if function.takes_several else [self._switch()]
            self._close_bracket(opening)
            return self._apply(function.build, *arguments)
        with self._deeper():
            argument = self._power()
        if opening.text != "|":
            self._refuse_factor("inside the function", "sqrt(x*y) or sqrt(x)*y")
        return self._apply(function.build, argument)

    def _arguments(self) -> list[Any]:
        """max(0,5x) needs its comma. With a second comma, as in min(0,5x, y), it may be 0.5."""
        arguments = [self._switch()]
        may_be_decimal = False
        while self._at(","):
            if re.match(_COMMA_BETWEEN_DIGITS, self.text[self.next.start - 1 :]):
                may_be_decimal = True
            if may_be_decimal and len(arguments) > 1:
                self._fail("Write decimals with a point, and a space after each comma.")
            self._advance()
            arguments.append(self._switch())
        return arguments

    def _close_bracket(self, opening: Token) -> None:
        if self.next.kind == "end":
            self._fail("This bracket is never closed.", opening.start)
        if not self._take(")"):
            self._fail_unexpected()

    # Moving along the tokens

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    @property
    def previous(self) -> Token:
        return self.tokens[self.index - 1]

    def _advance(self) -> Token:
        self.index += 1
        return self.previous

    def _at(self, *signs: str) -> bool:
        token = self.next
        return token.kind == "sign" and token.text in signs

    def _at_factor(self) -> bool:
        token = self.next
        if token.text == "|":
            return not self.between_bars
        return token.kind in ("name", "function", "number") or token.text in ("(", "√", r"\frac")

    def _take(self, *signs: str) -> bool:
        """Move past the next token if it is one of these signs, and say whether it was."""
        found = self._at(*signs)
        if found:
            self.index += 1
        return found

    @contextmanager
    def _deeper(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_NESTING:
            self._fail(f"This formula is past the limit of {MAX_NESTING} levels of nesting.")
        yield
        self.depth -= 1

    # Building the formula, and refusing it

    def _apply(self, operation: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return apply(operation, *arguments)
        except ModelError as error:
            self._fail(str(error), self.previous.start)

    def _reciprocal(self, value: Any) -> Any:
        return self._apply(sp.Pow, value, sp.S.NegativeOne)

    def _refuse_factor(self, where: str, example: str) -> None:
        if self._at_factor():
            reason = f"Does this belong {where}? Say which with brackets, as in {example}."
            self._fail(AmbiguousGrouping(reason))

    def _fail_unexpected(self) -> NoReturn:
        if self.next.kind == "end":
            self._fail("The formula stops where a number or a name should come.")
        self._fail(f"{self.next.text!r} cannot stand here. Is a number or a name missing?")

    def _fail(self, problem: str | NotationError, position: int | None = None) -> NoReturn:
        """Refuse the formula, pointing at `position`, or else at the next token."""
        refuse(self.text, self.next.start if position is None else position, problem)
