"""How a wrong sum differs from the right one, term by term."""

import sympy as sp

from predprey_helpers.display import listing, number

from ..verdict import written
from .numbers import ROUND_OFF

MOST_TERMS = 8  # nobody can follow a reply about a longer sum
MOST_FAULTS = 4  # with more, it is a different formula and not a slip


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
    """Which terms are missing, extra, or wrong in sign or size. Empty if none can be paired."""
    mine = _coefficients(given)
    true = _coefficients(right)
    if not set(mine) & set(true) or not 2 <= max(len(mine), len(true)) <= MOST_TERMS:
        return ""
    findings = [_fault(term, size, true.get(term)) for term, size in mine.items()]
    faults = [finding for finding in findings if finding]
    good = len(findings) - len(faults)
    faults += [f"a {_named(term)} is missing" for term in true if term not in mine]
    if not faults or len(faults) > MOST_FAULTS:
        return ""

    sentence = f"{listing(faults)}."
    if good == 1:
        sentence = f"one term is right, but {sentence}"
    elif good > 1:
        sentence = f"{good} terms are right, but {sentence}"
    if len(mine) != len(sp.Add.make_args(given)):
        sentence = f"multiplied out, {sentence}"
    return sentence[0].upper() + sentence[1:]


def _coefficients(formula: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """Each term of the formula multiplied out, with the number in front of it."""
    return {term: n for term, n in sp.expand(formula).as_coefficients_dict().items() if n != 0}


def _named(term: sp.Expr) -> str:
    return "constant term" if term == 1 else f"term in {written(term)}"


def _fault(term: sp.Expr, size: sp.Expr, true_size: sp.Expr | None) -> str:
    if true_size is None:
        return f"the {_named(term)} does not belong"
    if abs(size - true_size) <= ROUND_OFF * abs(size):
        return ""
    if abs(size + true_size) <= ROUND_OFF * abs(size):
        return f"the {_named(term)} has the wrong sign"
    return f"the {_named(term)} has the wrong coefficient ({number(size)})"
