"""How a wrong sum differs from the right one, term by term."""

import re
from collections.abc import Sequence

import sympy as sp

from predprey_helpers.display import listing

from ..verdict import written
from .numbers import ROUND_OFF
from .sentences import joined

MOST_TERMS = 8  # nobody can follow a reply about a longer sum
MOST_FAULTS = 4  # with more, it is a different formula and not a slip

_INCOMPLETE = "Something is left out. Account for each part of what you started from."

_BEFORE_A_TERM = re.compile(r"(?<=[\w)²³])\s*(?=[-+−])")


def compare_sums(given: sp.Expr, right: sp.Expr) -> str:
    """Compare the terms. If the answer has a sum below the line, one half must be right first."""
    top, bottom = sp.fraction(given)
    true_top, true_bottom = sp.fraction(right)
    if not any(factor.is_Add for factor in sp.Mul.make_args(true_bottom)):
        return compare_terms(given, right)
    for sign in (1, -1):
        if sp.expand(sign * bottom - true_bottom) == 0:
            found = compare_terms(top, sign * true_top)
            return f"The denominator is right. In the numerator: {found}" if found else ""
        if sp.expand(sign * top - true_top) == 0:
            found = compare_terms(bottom, sign * true_bottom)
            return f"The numerator is right. In the denominator: {found}" if found else ""
    return ""


def compare_terms(given: sp.Expr, right: sp.Expr) -> str:
    """Which of the given terms to look at again. Empty if none can be paired with a right one.

    A missing term is never named, since to name it is to give it.
    """
    mine = _coefficients(given)
    true = _coefficients(right)
    if not set(mine) & set(true) or not 2 <= max(len(mine), len(true)) <= MOST_TERMS:
        return ""
    findings = [_fault(term, size, true.get(term)) for term, size in mine.items()]
    faults = [finding for finding in findings if finding]
    is_short = len(mine) < len(true)
    if not (faults or is_short) or len(faults) > MOST_FAULTS:
        return ""

    good = len(findings) - len(faults)
    said = []
    if good:
        said.append("one term is right." if good == 1 else f"{good} terms are right.")
    if faults:
        said.append(f"{'Look' if good else 'look'} again at {listing(faults)}.")
    if is_short:
        said.append(_INCOMPLETE)
    reply = joined(*said)
    if len(mine) != len(sp.Add.make_args(given)):
        reply = f"multiplied out, {reply}" if good else f"multiply it out, and {reply}"
    return reply[0].upper() + reply[1:]


def terms_as_typed(source: str) -> list[str]:
    """The terms of the sum `source`, each with its sign, before like terms are collected."""
    terms: list[str] = []
    for piece in _BEFORE_A_TERM.split(source):
        if terms and _is_unfinished(terms[-1]):
            terms[-1] += piece
        else:
            terms.append(piece)
    return terms


def _is_unfinished(term: str) -> bool:
    """Whether `term` stops inside brackets, or inside a number such as 2e-3."""
    return term.count("(") > term.count(")") or bool(re.search(r"\de$", term))


def compare_typed_terms(typed: Sequence[sp.Expr], right: sp.Expr) -> str:
    """Point to the stray terms, if one of them was collected with a term that is right.

    Reading turns 0.7y + 0.002y into 0.702y, and to question its size would blame the 0.7.
    """
    if not 2 <= len(typed) <= MOST_TERMS or any(term.atoms(sp.Add) for term in typed):
        return ""
    true = _coefficients(right)
    collected = _coefficients(sp.Add(*typed))
    strays = []
    hides_a_right_term = False
    for term in typed:
        size, letters = term.as_coeff_Mul()
        if not _fault(letters, collected.get(letters, sp.S.Zero), true.get(letters)):
            continue
        if _fault(letters, size, true.get(letters)):
            strays.append(written(term))
        else:
            hides_a_right_term = True
    if not hides_a_right_term or not 0 < len(strays) <= MOST_FAULTS:
        return ""
    return f"Look again at how you got {listing(strays)}."


def _coefficients(formula: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """Each term of the formula multiplied out, with the number in front of it."""
    return {term: n for term, n in sp.expand(formula).as_coefficients_dict().items() if n != 0}


def _named(term: sp.Expr) -> str:
    return "constant term" if term == 1 else f"term in {written(term)}"


def _fault(term: sp.Expr, size: sp.Expr, true_size: sp.Expr | None) -> str:
    if true_size is None:
        return f"where the {_named(term)} comes from"
    if abs(size - true_size) <= ROUND_OFF * abs(size):
        return ""
    if abs(size + true_size) <= ROUND_OFF * abs(size):
        return f"the sign of the {_named(term)}"
    return f"the size of the {_named(term)}"
