"""Refuse a formula, with a pointer to the spot and advice on the real cause.

Reading often stops at a symptom. In 0,08 it stops at a comma that cannot stand there, but the
cause is a decimal comma. So each refusal is first compared with the known causes.
"""

import re
from typing import NoReturn

from .errors import NotationError
from .functions import FUNCTIONS

SWITCH_FORM = (
    "Write a switch in the form A if x > 0 else B, or A if 1 < x < 2 else B. "
    "Comparisons can be joined by and, or, with no brackets around them."
)
WINDOW_FORM = "Write 3 < t < 5 for between two values, and t < 3 or t > 5 for outside them."
ONLY_PRESENT = (
    "A formula can use only present values, with no delay. In a map, keep an earlier value as a "
    "species of its own, and for a new value write out its formula."
)

# What a learner could write in place of a function, for as long as the notation lacks it.
_WRITTEN_OUT = {
    "sinh": "Write sinh(x) as (exp(x) - exp(-x))/2.",
    "cosh": "Write cosh(x) as (exp(x) + exp(-x))/2.",
}

# Patterns in the plain notation, each with its advice. The first that covers the spot is used.
_CAUSES = {
    # A shifted subscript: x_(t-1)
    r"\w+_\([^()]*[-+]": ONLY_PRESENT,
    # A derivative: dx/dt, \frac(dx)(dt), x' or \dot(x)
    r"d\s*\w+(\(t\))?\)?\s*[/(]+\s*dt\b|'|\\dot": (
        "A rate of change can stand only alone, to the left of =. Elsewhere, write out its formula."
    ),
    # Another program's switch, or a comparison outside a switch
    r"\b(ifelse|where|If|Piecewise|[Hh]eaviside)\s*\(|\\begin\(cases|[<>≤≥?&]|\b(and|or)\b": (
        SWITCH_FORM
    ),
    # sin^2(x)
    r"(sin|cos|tan|ln|log)\s*\^\(?\d": "Write the power after the function, as in sin(x)^2.",
    # x^2(t)
    r"\w+(\^\(?\d+\)?|[²³])\([tn]\)": "Write the power last, as in x(t)^2. For a product, use *.",
    # log2(x) or log(x, 2)
    r"log_?2\b|[Ll]og\([^(),]*,(?!\d)": "For a logarithm to base 2, say, write log(x)/log(2).",
    # sinh(x)
    **{rf"{name}\s*\(": advice for name, advice in _WRITTEN_OUT.items() if name not in FUNCTIONS},
    # A comma between digits: 0,08 or 1,000
    r"(?<=\d),\d": (
        "Write decimals with a point, as in 0.08, and thousands with no comma. "
        "In min or max, put a space after each comma."
    ),
    r"=": "Write only the right-hand side of one equation. A switch compares with ==.",
    # Any command that pasting.py has left, other than a fraction
    r"\\(?!frac)": "This LaTeX is not read. Write it with plain names, + - * / ^ and brackets.",
    r"%": "Write mod(t, 1) for a remainder, and 0.2 for 20%. Leave out comments.",
}


def refuse(text: str, position: int, problem: str | NotationError) -> NoReturn:
    """Raise the `problem` at this position in the text, unless a known cause lies behind it."""
    problem = _known_cause(text, position) or problem
    error = NotationError(problem) if isinstance(problem, str) else problem
    error.point_at(text, position)
    raise error from None


def _known_cause(text: str, position: int) -> str | None:
    for pattern, advice in _CAUSES.items():
        if any(found.start() <= position < found.end() for found in re.finditer(pattern, text)):
            return advice
    return None
