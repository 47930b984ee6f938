"""How a wrong formula differs from the right one."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations, product

import numpy as np
import sympy as sp
from scipy.optimize import least_squares

from predprey_helpers.display import assignments, listing, number

from .numbers import CLOSE, compare_numbers
from .sentences import LikelyCause, joined
from .terms import compare_sums

Point = Mapping[sp.Symbol, float]

POINTS_TRIED = 4  # a diagnosis tries many variants of a formula, so each gets only a few points
SAME_VALUE = 1e-8  # values that differ by less than this share differ only by round-off
SAME_AS_ZERO = 1e-13  # what round-off leaves of terms that cancel
BARELY_DIFFERENT = 1e-7  # a smaller gap would not show in nine figures
MOST_OPERATIONS = 60  # a longer formula could take too long to multiply out
HIGHEST_POWER = 6  # and so could a higher power
MOST_WRONG_FACTORS = 2  # with more, it is a different formula and not a slip
MOST_BRACKETINGS = 60  # each must be read and evaluated, so a long formula is let off
FIT_STEPS = 30  # if some values make two formulas equal, the fit finds them sooner than this
PERFECT_FIT = 1e-12  # the sum of squares that round-off leaves
SMALLEST_PARAMETER = 1e-5  # a fit that needs less has switched a term off

_BEFORE_AN_OPERAND = re.compile(r"[-+/^]|\*+")
_AFTER_AN_OPERAND = re.compile(r"[-+*/^]|(?<=\w) *(?=[^\W\d])|$")  # also between the a and b of ab
_HOLDS_AN_OPERATOR = re.compile(r"\S.*[-+*/]")


def _at(formula: sp.Expr, point: Point) -> complex:
    try:
        return complex(formula.xreplace({x: sp.Float(value) for x, value in point.items()}))
    except (TypeError, ArithmeticError):
        return complex("nan")


def _letters_in(*formulas: sp.Expr) -> list[sp.Symbol]:
    return sorted({x for formula in formulas for x in formula.free_symbols}, key=str)


def agree(first: sp.Expr, second: sp.Expr, points: Sequence[Point]) -> bool:
    """Whether two formulas have the same values at a few of the `points`."""
    pairs = ((_at(first, point), _at(second, point)) for point in points[:POINTS_TRIED])
    return all(abs(a - b) <= SAME_VALUE * (abs(a) + abs(b)) + SAME_AS_ZERO for a, b in pairs)


def is_upside_down(given: sp.Expr, right: sp.Expr, points: Sequence[Point]) -> bool:
    return agree(given * right, sp.S.One, points)


def compare_formulas(given: sp.Expr, right: sp.Expr, points: Sequence[Point]) -> str:
    """What is wrong with the formula `given`, judged at `points` in its letters."""
    if given.is_number and right.is_number:
        return compare_numbers(complex(given), complex(right))
    if agree(-given, right, points):
        return "That formula has the right size but the opposite sign."
    if is_upside_down(given, right, points):
        return LikelyCause("That is the reciprocal of the answer. Is a fraction upside down?")
    swapped = _swapped_letters(given, right, points)
    if swapped:
        return swapped
    if _is_too_big_to_expand(given):
        return _counterexample(given, right, points)
    return (
        _numbers_for_letters(given, right, points)
        or _wrong_by_a_number(given, right, points)
        or _wrong_by_letters(given, right, points)
        or compare_sums(given, right)
        or joined(compare_letters(given, right), _counterexample(given, right, points))
    )


def _is_too_big_to_expand(formula: sp.Expr) -> bool:
    powers = [abs(power.exp) for power in formula.atoms(sp.Pow) if power.exp.is_Integer]
    return bool(sp.count_ops(formula) > MOST_OPERATIONS or max(powers, default=0) > HIGHEST_POWER)


def _swapped_letters(given: sp.Expr, right: sp.Expr, points: Sequence[Point]) -> str:
    for a, b in combinations(_letters_in(given, right), 2):
        if not agree(given.xreplace({a: b, b: a}), right, points):
            continue
        if not given.has(a):
            return f"That has {b} where {a} belongs."
        if not given.has(b):
            return f"That has {a} where {b} belongs."
        return f"{a} and {b} have changed places."
    return ""


def _numbers_for_letters(given: sp.Expr, right: sp.Expr, points: Sequence[Point]) -> str:
    """If some values of the letters that `given` lacks would make `right` equal to it, say so."""
    has_decimals = any(not n.is_Integer for n in given.atoms(sp.Number))
    if not (has_decimals and given.free_symbols and given.free_symbols < right.free_symbols):
        return ""
    lost = sorted(right.free_symbols - given.free_symbols, key=str)
    targets = np.array([_at(given, point) for point in points])

    def gaps(values: np.ndarray) -> np.ndarray:
        filled = dict(zip(lost, values, strict=True))
        reached = np.array([_at(right, {**point, **filled}) for point in points])
        return (reached / targets - 1).real

    with suppress(ValueError):
        best = least_squares(gaps, np.full(len(lost), 0.5), max_nfev=FIT_STEPS)
        if best.cost < PERFECT_FIT and (best.x > SMALLEST_PARAMETER).all():
            return (
                f"The form is right, but it has numbers in place of {listing(lost)}, so it holds "
                "for those values only. Keep the letters."
            )
    return ""


def _wrong_by_a_number(given: sp.Expr, right: sp.Expr, points: Sequence[Point]) -> str:
    if given == 0 or right == 0:
        return ""
    ratio = _at(given / right, points[0])
    if ratio.imag or not math.isfinite(ratio.real) or not agree(given, ratio.real * right, points):
        return ""
    size = abs(ratio.real)
    way = "large" if size > 1 else "small"
    sign = ", and its sign is wrong" if ratio.real < 0 else ""
    return f"The form is right, but it is {max(size, 1 / size):.3g} times too {way}{sign}."


def _wrong_by_letters(given: sp.Expr, right: sp.Expr, points: Sequence[Point]) -> str:
    """If `given` is `right` times powers of a letter or two, say what is wrong with each."""
    if given.is_number or right == 0:
        return ""
    scale, excess = sp.cancel(sp.powsimp(given / right)).as_coeff_Mul()
    powers = excess.as_powers_dict()
    if scale != 1 or len(powers) > MOST_WRONG_FACTORS:
        return ""
    if not all(x.is_Symbol and power.is_Number for x, power in powers.items()):
        return ""

    def fault(x: sp.Symbol, power: sp.Expr) -> str:
        if not right.has(x):
            return f"{x} should not be there"
        if not given.has(x):
            return f"{x} is missing"
        other_excess = excess / x**power
        if agree(given.xreplace({x: 1 / x}) / other_excess, right, points):
            return f"{x} is on the wrong side of the fraction line"
        return f"the power of {x} is too {'high' if power > 0 else 'low'}"

    faults = [fault(x, power) for x, power in sorted(powers.items(), key=str)]
    return f"Look at the factors: {listing(faults)}."


def compare_letters(given: sp.Expr, right: sp.Expr) -> str:
    """Which letters are in one formula and not in the other."""
    mine = {str(x) for x in sp.expand(given).free_symbols}
    true = {str(x) for x in sp.expand(right).free_symbols}
    said = []
    if true - mine:
        said.append(f"The answer depends on {listing(sorted(true - mine))}, but yours does not.")
    if mine - true:
        extra = listing(sorted(mine - true))
        said.append(f"The answer does not depend on {extra}, but yours does.")
    return joined(*said)


def _counterexample(given: sp.Expr, right: sp.Expr, points: Sequence[Point]) -> str:
    """The simplest of the points at which the two differ: plainly if possible, or else barely."""
    letters = _letters_in(given, right)
    to_one_figure = [{x: float(f"{point[x]:.1g}") for x in letters} for point in points]
    candidates = [*sorted(to_one_figure, key=_effort), *points]
    for least_gap, digits in [(CLOSE, 4), (BARELY_DIFFERENT, 9)]:
        for point in candidates:
            got = _at(given, point)
            wanted = _at(right, point)
            if least_gap * abs(wanted) < abs(got - wanted) < math.inf:
                at = assignments({str(x): point[x] for x in letters})
                return (
                    f"With {at}, yours gives {number(got, digits)}, "
                    f"but it should give {number(wanted, digits)}."
                )
    return ""


def _effort(point: Point) -> tuple[int, float]:
    """Whole numbers are the easiest to work with by hand, and then small ones."""
    decimals = [value for value in point.values() if value % 1]
    return len(decimals), sum(point.values())


def with_brackets(source: str) -> Iterator[str]:
    """`source` with brackets put around a stretch of it, in each way that could matter."""
    if source.count("/") == 1:
        top, bottom = source.split("/")
        yield f"({top})/({bottom})"
    starts = [0, *(found.end() for found in _BEFORE_AN_OPERAND.finditer(source))]
    ends = [found.start() for found in _AFTER_AN_OPERAND.finditer(source)]
    bracketings = []
    for start, end in product(starts, ends):
        before = source[:start]
        inside = source[start:end]
        after = source[end:]
        only_turns_a_sign = before.endswith("-") and not after.strip()  # better told as a sign
        if _HOLDS_AN_OPERATOR.search(inside) and not only_turns_a_sign:
            bracketings.append(f"{before}({inside}){after}")
    if len(bracketings) <= MOST_BRACKETINGS:
        yield from bracketings
