"""What a learner sees after a check: a mark, a word, the reply, and how a formula was read."""

from dataclasses import dataclass, field
from enum import Enum
from html import escape
from typing import Any

import sympy as sp

from predprey_helpers.display import for_printing, html_text, latex, latex_number, number, text

# Programs may compare `.message` with these words, so they stay. The page shows "Unanswered."
_NOT_ANSWERED = "Not answered yet."
UNANSWERED = f"{_NOT_ANSWERED} Replace each ... with your answer, then run the cell again."

_LARGEST_DENOMINATOR = 10**6  # a fraction with a larger one is easier to read as a decimal


class Outcome(Enum):
    """The four kinds of verdict. `pp.progress` finds their openings in saved notebooks.

    >>> pp.check("who-gains", "lynx").outcome.opening
    '✓ Correct.'
    """

    CORRECT = "✓", "Correct.", "solid #009E73"
    WRONG = "✗", "Not yet.", "solid #D55E00"
    UNREADABLE = "?", "Could not read.", "dashed #3D94C9"
    UNANSWERED = "○", "Unanswered.", "dotted #888888"

    def __init__(self, mark: str, word: str, border: str) -> None:
        self.mark = mark
        self.word = word
        self.border = border
        self.opening = f"{mark} {word}"

    def verdict(self, reply: str, reading: Any = None) -> "Verdict":
        """A verdict of this kind, with the words `reply` and the formulas in `reading`."""
        if self is Outcome.UNANSWERED:
            return Verdict(False, UNANSWERED, failure=self)
        message = f"{self.word} {reply}".strip()
        if self is Outcome.CORRECT:
            return Verdict(True, message, reading)
        return Verdict(False, message, reading, failure=self)


@dataclass(frozen=True, repr=False)
class Verdict:
    """The result of a check. It counts as true if it `passed`, and `message` is what it says.

    `reading` is the answer as it was read: a SymPy formula, nested tuples of them, or None.
    `failure` is its `outcome` if it did not pass.

    >>> verdict = pp.check("too-many-tuna", "k1 / k3")
    >>> verdict.passed, verdict.reading
    (True, K1/K3)
    """

    passed: bool
    message: str
    reading: Any = None
    failure: Outcome = field(default=Outcome.WRONG, compare=False, kw_only=True)

    @property
    def outcome(self) -> Outcome:
        """Whether the answer was correct, wrong, unreadable or not given."""
        return Outcome.CORRECT if self.passed else self.failure

    @property
    def reply(self) -> str:
        """The message without its opening word."""
        return self.message.removeprefix(_NOT_ANSWERED).removeprefix(self.outcome.word).strip()

    def _opening(self) -> str:
        return self.outcome.opening

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return for_printing(repr(self))

    def __repr__(self) -> str:
        reading = "" if self.reading is None else f"\nI read this as {_plain(self.reading)}."
        return f"{self._opening()} {self.reply}".strip() + reading

    def _repr_html_(self) -> str:
        # Only the border has a color, so the words keep the theme's own, light or dark.
        look = f"border-left: 5px {self.outcome.border}; padding: 4px 10px"
        words, *pointer = self.reply.split("\n", 1)
        below = "".join(f"<pre>{html_text(lines)}</pre>" for lines in pointer)
        if self.reading is not None:
            formula = escape(_typeset(self.reading))
            below += (
                rf'<div style="margin-top: 6px">I read this as \(\displaystyle {formula}\)</div>'
            )
        opening = f"<strong>{self._opening()}</strong>"
        return f'<div style="{look}">{opening} {html_text(words)}{below}</div>'


def _plain(reading: Any) -> str:
    if isinstance(reading, tuple):
        return f"({', '.join(map(_plain, reading))})"
    return written(reading)


def _typeset(reading: Any) -> str:
    if isinstance(reading, tuple):
        return rf"\left({', '.join(map(_typeset, reading))}\right)"
    return latex_number(reading) if _is_complex(reading) else latex(_short(reading))


def written(formula: sp.Expr) -> str:
    """A formula in plain text, as a learner could type it back."""
    if _is_complex(formula):
        return number(formula)
    return text(_short(formula)).replace("**", "^").replace("log(", "ln(")


def _is_complex(formula: sp.Expr) -> bool:
    return bool(formula.is_number and formula.has(sp.I))


def _short(formula: sp.Expr) -> sp.Expr:
    """Six figures of each number that has more, and i and 0.2^n where SymPy has I and 5^-n."""
    long = [
        n for n in formula.atoms(sp.Rational, sp.Float) if n.is_Float or n.q > _LARGEST_DENOMINATOR
    ]
    changes = {n: sp.Float(f"{float(n):.6g}") for n in long} | {sp.I: sp.Symbol("i")}
    for power in formula.atoms(sp.Pow):
        base, exponent = power.args
        has_short_reciprocal = base.is_Integer and 100 % base == 0
        if has_short_reciprocal and exponent.could_extract_minus_sign():
            changes[power] = sp.Float(1 / base) ** -exponent
    return formula.xreplace(changes)
