"""Cut a formula into numbers, names and signs, and say what is wrong at a spot in it."""

import re
from collections import ChainMap
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, NoReturn
from unicodedata import decomposition

from .arithmetic import FUNCTIONS
from .errors import NotationError
from .pasting import plain
from .spelling import GREEK, readings, spellings, tidy, unknown_name

MAX_WORD = 100
KEYWORDS = ("if", "else")
SWITCH_FORM = (
    "Write a switch in the form A if x > 0 else B, or A if 1 < x < 2 else B. "
    "Comparisons can be joined by and, or, with no brackets around them."
)

_RAISED = "".join(c for c in map(chr, range(0x2080)) if decomposition(c).startswith("<super>"))
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<raised>[{_RAISED}]+)"
    rf"|(?P<word>[^\W\d_{_RAISED}][^\W{_RAISED}]*)"
    r"|(?P<sign>\*\*|[<>=!]=|[-+*/^(),<>≤≥≠√|]|\\frac)"
    r"|(?P<other>\S)"
)
_OTHER_NAMES = {name.title(): name for name in FUNCTIONS} | {
    **{"maximum": "max", "pmax": "max", "minimum": "min", "pmin": "min", "fabs": "abs"},
    **{"arctan": "atan", "ArcTan": "atan", "power": "pow", "Power": "pow", "log_10": "log10"},
}
_ONLY_PRESENT = (
    "A formula can use only present values, with no delay. In a map, keep an earlier value as a "
    "species of its own, and for a new value write out its formula."
)
# When reading stops inside one of these patterns, it is the real cause.
_CAUSES = {
    r"\w+_\([^()]*[-+]": _ONLY_PRESENT,
    r"d\s*\w+(\(t\))?\)?\s*[/(]+\s*dt\b|'|\\dot": (
        "A rate of change can stand only alone, to the left of =. Elsewhere, write out its formula."
    ),
    r"\b(ifelse|where|If|Piecewise|[Hh]eaviside)\s*\(|\\begin\(cases|[<>≤≥?&]|\b(and|or)\b": (
        SWITCH_FORM
    ),
    r"(sin|cos|tan|ln|log)\s*\^\(?\d": "Write the power after the function, as in sin(x)^2.",
    r"\w+(\^\(?\d+\)?|[²³])\([tn]\)": "Write the power last, as in x(t)^2. For a product, use *.",
    r"log_?2\b|[Ll]og\([^(),]*,(?!\d)": "For a logarithm to base 2, say, write log(x)/log(2).",
    r"(sin|cos)h\s*\(": "Write sinh(x) as (exp(x) - exp(-x))/2, and cosh(x) with a + instead.",
    r"(?<=\d),\d": (
        "Write decimals with a point, as in 0.08, and thousands with no comma. "
        "In min or max, put a space after each comma."
    ),
    r"=": "Write only the right-hand side of one equation. A switch compares with ==.",
    r"\\(?!frac)": "This LaTeX is not read. Write it with plain names, + - * / ^ and brackets.",
    r"%": "Write mod(t, 1) for a remainder, and 0.2 for 20%. Leave out comments.",
}


class Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


class Scanner:
    """The `tokens` of a formula. In `discrete` time, species may carry the step: x_n, x[n], xn."""

    def __init__(
        self, text: str, meanings: Mapping[str, Any], species: tuple[str, ...], discrete: bool
    ) -> None:
        self.meanings, self.species, self.declared = meanings, species, spellings(tuple(meanings))
        self.text = plain(text, self.declared)
        self.steps = "tnkij" if discrete else "t"
        marks = [f"_{step}" for step in self.steps]
        marks += [step for step in "tn" if discrete and step not in meanings]
        self.marked = {
            spelling + mark: name
            for spelling, name in spellings(species).items()
            for mark in marks
            if spelling + mark not in self.declared
        }
        self.written: dict[str, int] = {}
        self.tokens = [*self._scan(self.text), Token("end", "", len(self.text), len(self.text))]
        # The t of Ht is a subscript only if no species goes without one.
        if any(self.declared.get(piece) in species for piece in self.written):
            for piece, start in self.written.items():
                if piece in self.marked and piece[-2] != "_":
                    self.fail(unknown_name(piece, self.declared), start)

    def fail(self, error: str | NotationError, position: int) -> NoReturn:
        """Raise the error, with a pointer to the spot."""
        for pattern, cause in _CAUSES.items():
            if any(at.start() <= position < at.end() for at in re.finditer(pattern, self.text)):
                error = cause
                break
        if isinstance(error, str):
            error = NotationError(error)
        error.point_at(self.text, position)
        raise error from None

    def _scan(self, text: str, place: tuple[int, int] | None = None) -> Iterator[Token]:
        # Time may join a run of letters only as in sin(wt). Elsewhere "rat" is a typing slip.
        in_function, in_condition = [False], False
        last, position = Token("start", "", 0, 0), 0
        while match := _TOKEN.search(text, position):
            token = Token(match.lastgroup or "", match[0], *(place or match.span()))
            found, position = [token], match.end()
            if token.kind == "other":
                advice = "A formula holds numbers, names, + - * / ^ and brackets."
                self.fail(f"{token.text!r} is not arithmetic. {advice}", token.start)
            elif token.kind == "raised":
                found = list(self._scan(f"^({tidy(token.text).replace('−', '-')})", match.span()))
            elif token.text in KEYWORDS or (token.text in ("and", "or") and in_condition):
                in_condition = token.text != "else"
                found = [token._replace(kind="sign")]
            elif token.kind == "word":
                found = self._names(token, text[position:], in_function[-1])
                position += self._present_mark(found[-1], text[position:])
            elif token.kind == "number":
                self._check_number(token, text[position:])
            elif token.text == "(":
                opens = last.kind == "function" or last.text in ("^", "**")
                in_function.append(opens or in_function[-1])
            elif token.text == ")" and len(in_function) > 1:
                in_function.pop()
            last = found[-1]
            yield from found

    def _check_number(self, token: Token, after: str) -> None:
        digits, letter, exponent = (*re.split("([eE])", token.text), "", "0")[:3]
        if abs(int(exponent)) > 308:
            self.fail("This number is past the limits of 1e-308 and 1e308.", token.start)
        if re.match(r"\s*\\frac\(\d+\)\(\d+\)", after) and token.text.isdigit():
            self.fail("This could be a sum or a product. Put in + or *.", token.end)
        before = self.text[: token.start]
        if re.search(r"[\w)]\s\s+\($", before) and after.strip() == ")":
            self.fail("Leave out the equation's number. For a product, put in a *.", token.start)
        # Nobody has their own e in mind in 1e-3, in 2e-05, or with the * written, as in 2e-3*x.
        starred = "*" in self.text and not re.match(r"\s*(?!(if|else|and|or) )[\w(]", after)
        usual = (letter == "e" and (digits == "1" or starred)) or exponent[:2] in ("+0", "-0")
        if (letter if exponent[0] in "+-" else letter + exponent) in self.declared and not usual:
            self.fail(
                f"{token.text} could be a number, or hold one of your names. Write "
                f"({digits}*10^{exponent}) for the number, or else {digits}*{letter}{exponent}.",
                token.start,
            )

    def _known(self, word: str, after: str, in_function: bool) -> Mapping[str, str]:
        """The name for each spelling that may be a piece of this word."""
        built_in = {"π": "π"} | {name: name for name in FUNCTIONS}
        if in_function or word in ("pi", "Pi"):
            built_in["Pi" if word == "Pi" else "pi"] = "π"
        if word == "t" or (in_function and not any(piece in word for piece in self.marked)):
            built_in["t"] = "t"
        if after.startswith(("^", "**", *_RAISED)) and "e" not in self.meanings:
            built_in["E" if word == "E" else "e"] = "e"
        if after.startswith("(") and word in _OTHER_NAMES:
            built_in[word] = _OTHER_NAMES[word]
        return ChainMap(self.declared, self.marked, built_in)  # type: ignore[arg-type]

    def _names(self, token: Token, after: str, in_function: bool) -> list[Token]:
        """The one way to read a word as names, side by side."""
        word, called = tidy(token.text), after.lstrip().startswith("(")
        if len(word) > MAX_WORD:
            self.fail(f"This name is past the limit of {MAX_WORD} letters.", token.start)
        known = self._known(word, after.lstrip(), in_function)
        found = [] if word in GREEK and word not in known else readings(word, known)
        if word in self.declared or (called and word in FUNCTIONS):
            found = [[word]]
        if not found:
            self._refuse_index(token, after)
            self.fail(unknown_name(word, self.declared, called), token.start)
        calls = [pieces for pieces in found if called and known[pieces[-1]] in FUNCTIONS]
        pieces, *rivals = calls if calls and word not in _OTHER_NAMES else found
        if rivals:
            first, second = ("*".join(map(known.__getitem__, way)) for way in (pieces, rivals[0]))
            self.fail(
                f"{word} could mean {first} or {second}. Write the one you mean.", token.start
            )
        if pieces[-1] in self.marked and re.match(r"[-+]1(?![\d.])", after):
            self.fail(
                f"If the 1 is no subscript, put spaces around {after[0]}. {_ONLY_PRESENT}",
                token.end,
            )
        self.written |= dict.fromkeys(pieces, token.start)
        return [
            token._replace(
                kind="function" if name in FUNCTIONS and name not in self.meanings else "name",
                text=name,
            )
            for name in map(known.__getitem__, pieces)
        ]

    def _present_mark(self, token: Token, after: str) -> int:
        """The length of the (t) in x(t). Other brackets that may not be products are refused."""
        name, mark = token.text, re.match(r"\s*\(\s*([a-z])\s*\)", after)
        if name not in self.meanings:
            return 0
        if self.species:  # outside a model, a(50) is a product with a value put in
            self._refuse_index(token, after)
        times = [step for step in self.steps if step not in self.meanings]
        if mark and name in self.species and mark[1] in times:
            return mark.end()
        if name not in self.species:
            if mark and mark[1] == "t" and "t" in times:
                advice = f"write {name}, or a formula in t. For a product, write {name}*(t)."
                self.fail(f"{name} is a parameter, so it is constant: {advice}", token.start)
        elif mark and (mark[1] not in self.meanings or mark[1] in self.steps[1:]):
            advice = f"Write {name} for the present value, or {name}*{mark[1]} for a product."
            self.fail(f"{name}({mark[1]}) has two readings. {advice}", token.start)
        elif any(self._is_time(after, time) for time in times):
            self.fail(
                f"{name}(...) looks like {name} at another time. {_ONLY_PRESENT} "
                f"Only if you mean {name} times the bracket, put a * between them.",
                token.start,
            )
        return 0

    def _is_time(self, after: str, time: str) -> bool:
        """Whether `after` starts like the bracket of x(t - 1), x^2(t - 1) or x(-tau + t)."""
        if re.match(rf"(\^\(?\d+\)?|[²³])?\s*\([\s(]*{time}\b", after):
            return True
        shifted = re.match(rf"\s*\([\s(]*([^()]*)\+\s*{time}\s*([-+][^()]*)?\)", after)
        words = re.findall(r"[^\W\d]\w{0,99}", tidy(shifted[0])) if shifted else []
        pieces = [piece for word in words for way in readings(word, self.declared) for piece in way]
        holds_species = any(self.declared[piece] in self.species for piece in pieces)
        return words.count(time) == 1 and not holds_species

    def _refuse_index(self, token: Token, after: str) -> None:
        if re.match(r"\s*\((\s*\d+\s*\)|\(\d+\)\)|\d+, ?:|:)", after):
            self.fail(
                f"{token.text}(...) looks like an entry of a list, as in MATLAB, R or Python. "
                "Call each species and parameter by its own name. For a product, put in a *.",
                token.start,
            )
