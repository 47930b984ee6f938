"""Noise and impulses: terms that books put in an equation, and that no formula here can hold.

Reading such a term fails at some symptom, such as an unknown name, and the usual advice to declare
it would give a model with no noise in it. So a formula that has been refused is searched for them.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import sympy as sp

from ..errors import ModelError
from .pasting import plain
from .recipes import NOISE_IN_A_FLOW, NOISE_IN_A_MAP, sudden_change
from .spelling import readings, tidy

# These match the plain notation. A match counts only if its `name` is not the model's own.
_NOISE = (
    # A program's random numbers, or the word itself: randn(), rng.normal(), rnorm(1), noise
    r"(?i)(?<![^\W\d])(?P<name>rand[nu]?|randint|random\w*|rng|rnorm|runif|rpois|rbinom|normrnd"
    r"|normal|gauss(ian)?|uniform|poisson|wiener|brownian|\w*noise)\b",
    # A step of Brownian motion: dW, dB_t. With a species W, it is a forgotten death rate d.
    r"d ?(?P<name>[WBZ])(_?[t\d])?\b",
    # A letter that books keep for noise, marked with the time: xi(t), ε_t
    r"(?P<name>(?<![a-z])(xi|z?eta|(var)?epsilon)|[ξηζεWZ])(_?\d)?\s*(_[tn]\b|\(\s*[tn]\s*\))",
    # A normal distribution: N(0, 1), N(0, s^2). But N(0,5 - x) has a decimal comma.
    r"(?P<name>)N\)?\s*\(0,(1|\D([^()]|\([^()]*\))*)\)",
)
_IMPULSE = r"(?P<name>DiracDelta|KroneckerDelta|[Dd]irac|delta|δ)\s*\([^()]*\b[tn]\b[^()]*\)"


def advice_on_unread_term(
    source: Any, declared: Mapping[str, str], species: str, discrete: bool
) -> str | None:
    """What to do about noise or an impulse in the equation for `species`, if `source` has one."""
    text = _as_plain_text(source, declared)
    for pattern in _NOISE:
        noise = _undeclared(pattern, text, declared)
        if noise:
            return _advice_on_noise(noise, discrete)
    impulse = _undeclared(_IMPULSE, text, declared)
    return _advice_on_impulse(impulse, species, discrete) if impulse else None


def _as_plain_text(source: Any, declared: Mapping[str, str]) -> str:
    if isinstance(source, str | sp.Expr):
        with suppress(ValueError, ModelError):  # it may be too long to print or to read
            return tidy(plain(str(source), declared))
    return ""


def _undeclared(pattern: str, text: str, declared: Mapping[str, str]) -> str | None:
    """The first match of the pattern that cannot be read in the model's own names."""
    for found in re.finditer(pattern, text):
        is_declared = found["name"] and readings(found["name"], declared)
        is_part_of_a_name = any(found[0] in spelling for spelling in declared)
        if not (is_declared or is_part_of_a_name):
            return found[0]
    return None


def _advice_on_noise(term: str, discrete: bool) -> str:
    lines = [
        f"{term} looks like noise, and noise is not read in an equation.",
        "For births and deaths that happen by chance, write a pp.WordModel and run it with "
        "pp.gillespie, as lesson 12 does.",
        NOISE_IN_A_MAP if discrete else NOISE_IN_A_FLOW,
    ]
    if term.isidentifier():
        lines.append(f"If {term} is only a fixed number, give it a value in params={{...}}.")
    return "\n".join(lines)


def _advice_on_impulse(term: str, species: str, discrete: bool) -> str:
    problem = f"{term} looks like an impulse, and an impulse is not read in an equation."
    if discrete:
        return f"{problem} For a change at one step, write a term such as (10 if t == 5 else 0)."
    return f"{problem}\n{sudden_change(species)}"
