"""How a wrong formula differs from the right one."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, product

import sympy as sp

from predprey_helpers.display import assignments, listing, number

from .numbers import CLOSE, compare_numbers
from .sentences import CHECK_DIVISION, CHECK_FACTORS, CHECK_SIGNS, joined
from .terms import compare_sums

Point = Mapping[sp.Symbol, float]

POINTS_TRIED = 4  # a diagnosis tries many variants of a formula, so each gets only a few points
POINTS_FOR_A_TREND = 12  # a trend is stated with no conditions, so it is tried at more
SAME_VALUE = 1e-8  # values that differ by less than this share differ only by round-off
SAME_AS_ZERO = 1e-13  # what round-off leaves of terms that cancel
BARELY_DIFFERENT = 1e-7  # a smaller gap would not show in nine figures
MOST_OPERATIONS = 60  # a longer formula could take too long to multiply out
HIGHEST_POWER = 6  # and so could a higher power
MOST_WRONG_FACTORS = 2  # with more, it is a different formula and not a slip
MOST_BRACKETINGS = 60  # each must be read and evaluated, so a long formula is let off
SMALL_RISE = 1.001  # a letter is multiplied by this, to see which way a formula moves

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
        return _wrong_sign(given, right, points)
    # The value of a bare letter would show which letter it is.
    example = "" if right.is_Symbol else _counterexample(given, right, points)
    trend = _wrong_trend(given, right, points)
    test = trend or example
    if is_upside_down(given, right, points):
        return joined(CHECK_DIVISION, test)
    if _has_swapped_letters(given, right, points):
        return joined("Check what each letter stands for.", compare_letters(given, right) or test)
    if _is_too_big_to_expand(given):
        return test
    return (
        _numbers_for_letters(given, right)
        or _wrong_by_a_number(given, right, points)
        or _wrong_by_letters(given, right, test)
        or compare_sums(given, right)
        or joined(compare_letters(given, right) or trend, example)
    )


def _is_too_big_to_expand(formula: sp.Expr) -> bool:
    powers = [abs(power.exp) for power in formula.atoms(sp.Pow) if power.exp.is_Integer]
    return bool(sp.count_ops(formula) > MOST_OPERATIONS or max(powers, default=0) > HIGHEST_POWER)


def _wrong_sign(given: sp.Expr, right: sp.Expr, points: Sequence[Point]) -> str:
    """A simple point at which the sign is wrong. Its values would show that nothing else is."""
    for point in _simplest_first(points, _letters_in(given, right)):
        got = _at(given, point)
        if abs(got.real) > SAME_AS_ZERO and not got.imag:
            sign = "positive" if got.real > 0 else "negative"
            return f"With {_shown(point)}, yours is {sign}. Should it be? {CHECK_SIGNS}"
    return CHECK_SIGNS


def _wrong_trend(given: sp.Expr, right: sp.Expr, points: Sequence[Point]) -> str:
    """A letter that moves the two formulas in opposite directions, at every one of the points."""
    for x in _letters_in(given):
        mine = _trend(given, x, points)
        if mine and mine == -_trend(right, x, points):
            return f"Yours {'rises' if mine > 0 else 'falls'} as {x} grows. Should it?"
    return ""


def _trend(formula: sp.Expr, x: sp.Symbol, points: Sequence[Point]) -> int:
    """1 if `formula` rises with `x` at all the points, -1 if it falls, or else 0."""
    directions = set()
    for point in points[:POINTS_FOR_A_TREND]:
        before = _at(formula, point)
        change = _at(formula, {**point, x: point[x] * SMALL_RISE}) - before
        if point[x] <= 0 or change.imag or not abs(change) > SAME_VALUE * abs(before):
            return 0
        directions.add(1 if change.real > 0 else -1)
    return directions.pop() if len(directions) == 1 else 0


def _has_swapped_letters(given: sp.Expr, right: sp.Expr, points: Sequence[Point]) -> bool:
    pairs = combinations(_letters_in(given, right), 2)
    return any(agree(given.xreplace({a: b, b: a}), right, points) for a, b in pairs)


def _numbers_for_letters(given: sp.Expr, right: sp.Expr) -> str:
    """Decimals where the answer has none, with letters lost, suggest that values were put in."""
    lost_letters = given.free_symbols < right.free_symbols
    if not (lost_letters and _has_decimals(given)) or _has_decimals(right):
        return ""
    return joined(compare_letters(given, right), "If you put in numbers, keep the letters instead.")


def _has_decimals(formula: sp.Expr) -> bool:
    return any(not n.is_Integer for n in formula.atoms(sp.Number))


def _wrong_by_a_number(given: sp.Expr, right: sp.Expr, points: Sequence[Point]) -> str:
    if given == 0 or right == 0:
        return ""
    ratio = _at(given / right, points[0])
    if ratio.imag or not math.isfinite(ratio.real) or not agree(given, ratio.real * right, points):
        return ""
    return f"It has the right letters, but it is out of scale. {CHECK_FACTORS}"


def _wrong_by_letters(given: sp.Expr, right: sp.Expr, test: str) -> str:
    """If `given` is `right` times powers of a letter or two, point to them and add the `test`."""
    if given.is_number or right == 0:
        return ""
    scale, excess = sp.cancel(sp.powsimp(given / right)).as_coeff_Mul()
    powers = excess.as_powers_dict()
    if scale != 1 or len(powers) > MOST_WRONG_FACTORS:
        return ""
    if not all(x.is_Symbol and power.is_Number for x, power in powers.items()):
        return ""
    return joined(f"Look again at how it depends on {listing(_letters_in(excess))}.", test)


def compare_letters(given: sp.Expr, right: sp.Expr) -> str:
    """Which letters are in one formula and not in the other."""
    mine = {str(x) for x in sp.expand(given).free_symbols}
    true = {str(x) for x in sp.expand(right).free_symbols}
    if mine - true:
        return f"Yours depends on {listing(sorted(mine - true))}. Should it?"
    if true - mine:
        return f"Yours takes no account of {listing(sorted(true - mine))}."
    return ""


def _counterexample(given: sp.Expr, right: sp.Expr, points: Sequence[Point]) -> str:
    """The simplest of the points at which the two differ: plainly if possible, or else barely."""
    candidates = _simplest_first(points, _letters_in(given, right))
    for least_gap, digits in [(CLOSE, 4), (BARELY_DIFFERENT, 9)]:
        for point in candidates:
            got = _at(given, point)
            wanted = _at(right, point)
            if least_gap * abs(wanted) < abs(got - wanted) < math.inf:
                return (
                    f"With {_shown(point)}, yours gives {number(got, digits)}, "
                    f"but it should give {number(wanted, digits)}."
                )
    return ""


def _simplest_first(points: Sequence[Point], letters: list[sp.Symbol]) -> list[Point]:
    """The values of `letters` at each point: rounded to one figure, and then as they are."""
    to_one_figure = [{x: float(f"{point[x]:.1g}") for x in letters} for point in points]
    unrounded = [{x: point[x] for x in letters} for point in points]
    return [*sorted(to_one_figure, key=_effort), *unrounded]


def _shown(point: Point) -> str:
    return assignments({str(x): value for x, value in point.items()})


def _effort(point: Point) -> tuple[bool, int, float]:
    """Whole numbers are the easiest to work with by hand, and then small ones.

    A point of all ones comes last, since the value there is the formula's constant, given away.
    """
    all_ones = all(value == 1 for value in point.values())
    decimals = [value for value in point.values() if value % 1]
    return all_ones, len(decimals), sum(point.values())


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
