r"""Read a formula as a person does, and work out its value. No code is shared with the package.

In LaTeX, a person sees neither spaces nor braces, so `6 {0.9}^{n}` is 60.9 to the n, and
`2 \frac{1}{2}` is two and a half. A formula that leaves a person guessing raises `Doubtful`.
In plain text, spaces are seen, and an exponent is a whole number, a name or a bracket.
"""

import cmath
import math
import operator
import re


class Unreadable(Exception):
    """This is not a formula, or it uses notation that the reader does not know."""


class Doubtful(Exception):
    """A person could read this in two ways."""


def real(value):
    if value.imag:
        raise ArithmeticError("a complex number has no order")
    return value.real


FUNCTIONS = {
    **{name: getattr(cmath, name) for name in ("sin", "cos", "tan", "tanh", "atan", "exp")},
    **{name: getattr(cmath, name) for name in ("sinh", "cosh")},
    "arctan": cmath.atan,
    "cot": lambda value: 1 / cmath.tan(value),
    "ln": cmath.log,
    "min": lambda *values: min(map(real, values)),
    "max": lambda *values: max(map(real, values)),
}
CONSTANTS = {"e": math.e, "pi": math.pi, "i": 1j}
COMPARISONS = {"<": operator.lt, ">": operator.gt, "=": operator.eq, r"\neq": operator.ne}
COMPARISONS |= {r"\leq": operator.le, r"\geq": operator.ge}
GREEK = {"α": "alpha", "λ": "lambda", "θ": "theta", "π": "pi", "ω": "omega", "Δ": "Delta"}
LETTERS = {*GREEK.values(), "beta", "tau"}
BRACKETS = {"(": ")", r"\lfloor": r"\rfloor", r"\lvert": r"\rvert"}

WORD = r"\\(?:operatorname|mathrm|text|begin|end)\{[^{}]*\}"
LATEX_TOKEN = rf"{WORD}|\\[a-zA-Z]+|\\.|\S"
PLAIN_TOKEN = rf"\d+\.?\d*|{'|'.join(sorted(FUNCTIONS, key=len, reverse=True))}|\S"
INVISIBLE = {r"\left", r"\right", r"\displaystyle", r"\,", r"\:", r"\;", "\\ "}
PLAIN_SIGNS = {"×": [r"\times"], "²": ["^", "2"], "√": [r"\sqrt"], "*": ["^", "*"]}


def read_latex(source, values):
    """The value of typeset mathematics. `values` is by name, with no underscores: K1, alpha."""
    source = source.replace(r"\left|", r"\lvert ").replace(r"\right|", r"\rvert ")
    tokens = [token for token in re.findall(LATEX_TOKEN, source) if token not in INVISIBLE]
    return Reader(as_seen(tokens), values).whole()


def read_plain(source, values):
    """The value of a formula as the practice problems write it, such as 2x²/(1 + √(y))."""
    tokens = []
    for token in re.findall(PLAIN_TOKEN, source):
        if token in FUNCTIONS or token in GREEK:
            tokens.append("\\" + GREEK.get(token, token))
        else:
            tokens += PLAIN_SIGNS.get(token, [token])
    return Reader(tokens, values, plain=True).whole()


def as_seen(tokens):
    """Drop the braces that only group, and join the digits that then stand side by side.

    What is raised, lowered, or part of a fraction or root becomes one token: a list.
    """
    seen = []
    while tokens:
        token = tokens.pop(0)
        if token == "{":
            tokens[:0] = until_closed(tokens)
        elif token in ("^", "_", r"\frac", r"\sqrt"):
            seen.append(token)
            if token == r"\sqrt" and tokens[0] == "[":
                end = tokens.index("]")
                seen[-1:] = [r"\root", as_seen(tokens[1:end])]
                del tokens[: end + 1]
            for _ in range(2 if token == r"\frac" else 1):
                seen.append(as_seen(argument(tokens)))
        elif is_number(token) and seen and is_number(seen[-1]):
            seen[-1] += token
        else:
            seen.append(token)
    return seen


def argument(tokens):
    """What TeX gives to ^ or to a command: a group in braces, or else one character."""
    first = tokens.pop(0)
    if first == r"\frac":
        return [first, "{", *argument(tokens), "}", "{", *argument(tokens), "}"]
    return until_closed(tokens) if first == "{" else [first]


def until_closed(tokens):
    inside = []
    while (token := tokens.pop(0)) != "}":
        inside += ["{", *until_closed(tokens), "}"] if token == "{" else [token]
    return inside


def is_number(token):
    return isinstance(token, str) and re.fullmatch(r"[\d.]+", token) is not None


def word_in(token):
    """The word that a token shows: crabs for \\operatorname{crabs}, and ln for \\ln."""
    return re.sub(r"\\\w+\{(.*)\}", r"\1", token).lstrip("\\") if isinstance(token, str) else ""


class Reader:
    def __init__(self, tokens, values, plain=False):
        self.tokens = list(tokens)
        self.values = values
        self.plain = plain

    def whole(self):
        value = self.sum()
        if self.tokens:
            raise Unreadable(self.tokens)
        return value

    def peek(self):
        return self.tokens[0] if self.tokens else ""

    def take(self, *wanted):
        return self.tokens.pop(0) if self.peek() in wanted else ""

    def expect(self, wanted):
        if not self.take(wanted):
            raise Unreadable(f"{wanted} is missing before {self.tokens}")

    def sum(self):
        total = self.remainder()
        while sign := self.take("+", "-"):
            term = self.remainder()
            total = total + term if sign == "+" else total - term
        return total

    def remainder(self):
        """mod binds less tightly than a product or a leading minus."""
        value = self.signed()
        return real(value) % real(self.signed()) if self.take(r"\bmod") else value

    def signed(self):
        return 0 - self.signed() if self.take("-") else self.product()

    def product(self):
        value = self.side_by_side()
        while sign := self.take(r"\cdot", r"\times", "/"):
            factor = self.side_by_side()
            value = value / factor if sign == "/" else value * factor
        return value

    def side_by_side(self):
        before = self.tokens[:]
        value = self.power()
        while self.at_factor():
            factor = before[: len(before) - len(self.tokens)]
            self.refuse_run_together(factor)
            before = self.tokens[:]
            value *= self.power()
        return value

    def refuse_run_together(self, factor):
        if is_number(self.peek()) and factor[-1] != ")" and not self.plain:
            raise Doubtful(f"the number {self.peek()} follows {factor} with no sign")
        if self.peek() == r"\frac" and is_number(factor[-1]):
            raise Doubtful(f"{factor} and a fraction look like a mixed number")
        if any(str(token).startswith(r"\text{") for token in (factor[-1], self.peek())):
            raise Doubtful(f"{factor} and {self.peek()} look like one word")

    def at_factor(self):
        token = self.peek()
        starts = (*BRACKETS, r"\frac", r"\sqrt", r"\root", r"\begin{cases}")
        return token in starts or is_number(token) or self.at_word()

    def at_word(self):
        token = self.peek()
        if not isinstance(token, str) or token in (r"\text{for}", r"\text{otherwise}"):
            return False
        if token.startswith((r"\operatorname", r"\text{")):
            return True
        return token.isalpha() or word_in(token) in (*FUNCTIONS, *LETTERS)

    def power(self):
        stands_alone = self.peek() not in (r"\frac", r"\begin{cases}")
        value = self.atom()
        if not self.take("^"):
            return value
        if not stands_alone:
            raise Doubtful("an exponent on a fraction or on cases needs brackets")
        value **= self.script()
        if self.peek() == "^" and not self.plain:
            raise Doubtful("two exponents in a row")
        return value

    def script(self):
        """What is raised, or is part of a fraction or a root."""
        if not self.plain:
            return Reader(self.tokens.pop(0), self.values).whole()
        return 0 - self.atom() if self.take("-") else self.atom()

    def atom(self):
        if not self.at_factor():
            raise Unreadable(self.tokens)
        is_word = self.at_word()
        token = self.tokens.pop(0)
        if is_number(token):
            if token.count(".") > 1:
                raise Doubtful(f"{token} is two numbers run together")
            return complex(token)
        if is_word:
            word = word_in(token)
            return self.call(FUNCTIONS[word]) if word in FUNCTIONS else self.name(word)
        if token == r"\frac":
            return self.script() / self.script()
        if token == r"\sqrt":
            return cmath.sqrt(self.script())
        if token == r"\root":
            index = self.script()
            return self.script() ** (1 / index)
        if token == r"\begin{cases}":
            return self.cases()
        inside = self.sum()
        self.expect(BRACKETS[token])
        if token == r"\lfloor":
            return complex(math.floor(real(inside)))
        return complex(abs(inside)) if token == r"\lvert" else inside

    def name(self, word):
        if self.take("_"):
            word += "".join(word_in(token) for token in self.subscript() if token != ",")
        if self.tokens[:2] in (["^", "*"], ["^", ["*"]]):
            del self.tokens[:2]
            word += "*"
        if word in CONSTANTS and word not in self.values:
            return complex(CONSTANTS[word])
        return complex(self.values[word])

    def subscript(self):
        if not self.plain:
            return self.tokens.pop(0)
        if not self.take("("):
            return [self.tokens.pop(0)]
        return [*iter(lambda: self.tokens.pop(0), ")")]

    def call(self, function):
        """sin(x), sin²(x), or ln x with no bracket."""
        exponent = self.script() if self.take("^") else 1
        if not self.take("("):
            return complex(function(self.power())) ** exponent
        arguments = [self.sum()]
        while self.take(","):
            arguments.append(self.sum())
        self.expect(")")
        return complex(function(*arguments)) ** exponent

    def cases(self):
        chosen = []
        while not self.take(r"\end{cases}"):
            value = self.sum()
            self.expect("&")
            if self.take(r"\text{otherwise}") or (self.take(r"\text{for}") and self.condition()):
                chosen.append(value)
            self.take("\\\\")
        return chosen[0]

    def condition(self):
        holds = self.comparison()
        while joint := self.take(r"\wedge", r"\vee"):
            other = self.comparison()
            holds = (holds and other) if joint == r"\wedge" else (holds or other)
        return holds

    def comparison(self):
        left = self.sum()
        compare = COMPARISONS[self.tokens.pop(0)]
        return compare(real(left), real(self.sum()))
