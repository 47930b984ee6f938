"""How a wrong number or formula differs from the right one. Each reply states what was found."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations

import numpy as np
import sympy as sp
from scipy.optimize import least_squares

from predprey_helpers.display import assignments, listing, number

from .verdict import written

Point = Mapping[sp.Symbol, float]

CLOSE = 0.05
_MOST_OPERATIONS = 60  # a longer formula could take too long to multiply out

_OTHER_PART = "is not the answer. Have you found the other part of the whole?"

# What a usual slip makes of the answer. Its cause is only asked about, as it may be chance.
_RELATIONS: list[tuple[Callable[[complex], complex], str]] = [
    (lambda x: -x, "has the right size but the wrong sign."),
    (lambda x: x.conjugate(), "has the wrong sign on its imaginary part."),
    (lambda x: 1 / x, "is the reciprocal of the answer. Is a fraction upside down?"),
    (lambda x: x * 180 / math.pi, "is 180/π times too large. Are degrees standing for radians?"),
    (lambda x: x * math.pi / 180, "is 180/π times too small. Are degrees and radians mixed?"),
    (lambda x: x * 100, "is 100 times too large. Is it a percentage, where a fraction is wanted?"),
    (lambda x: x / 100, "is 100 times too small. Are a fraction and a percentage mixed up?"),
    (lambda x: x * 2 * math.pi, "is 2π times too large. A full turn is 2π radians."),
    (lambda x: x / (2 * math.pi), "is 2π times too small. A full turn is 2π radians."),
    (lambda x: x / math.pi, "is π times too small. Is a π missing?"),
    (lambda x: x * 2, "is too large in size. Is a 2 lost or extra?"),
    (lambda x: x / 2, "is too small in size. Is a 2 lost or extra?"),
    (lambda x: x**2, "is not the answer. Is a square root missing?"),
    (lambda x: x**0.5, "is not the answer. Is there a square root too many?"),
    (lambda x: x / math.log(10), "is too small by a factor of ln 10. Is a logarithm to base 10?"),
    (lambda x: x * math.log(10), "is too large by a factor of ln 10. Is a logarithm to base 10?"),
    (lambda x: 1 - x if 0 < abs(x) < 1 else x, _OTHER_PART),
    (lambda x: 100 - x if 1 < abs(x) < 100 else x, _OTHER_PART),
    (lambda x: x - 1 if 1 < abs(x) < 2 else x, "is too low. Is it the change, and not the factor?"),
    (lambda x: x * 10, "is 10 times too large. Check the decimal point."),
    (lambda x: x / 10, "is 10 times too small. Check the decimal point."),
]


def figures(value: float) -> int:
    """How many significant figures `value` is written with, not counting zeros at the end."""
    return len(f"{abs(value):.11e}".partition("e")[0].replace(".", "").rstrip("0"))


def is_rounded(given: float, right: float) -> bool:
    """Whether `given` is `right`, correctly rounded to as many figures as it has."""
    if not (given and math.isfinite(given)):
        return False
    last_place = math.floor(math.log10(abs(given))) - figures(given) + 1
    return abs(given - right) <= 0.50001 * 10.0**last_place


def compare_numbers(given: complex, right: complex) -> str:
    """A sentence about the wrong number `given`."""
    shown = number(given)
    if not right:
        return f"{shown} is too {'high' if given.real > 0 else 'low'}."
    # Small whole numbers are related by chance, and the relation would give the answer away.
    small = right.real % 1 == right.imag == 0 and abs(right) < 10 and 0.4 < abs(given / right) < 3
    for relation, finding in _RELATIONS[:1] if small else _RELATIONS:
        related = relation(right)
        rounded = (
            not related.imag and figures(given.real) > 1 and is_rounded(given.real, related.real)
        )
        near = rounded or abs(given - related) < 4e-3 * abs(related)
        if given.real % 1 == right.real % 1 == 0:  # between whole numbers, only exact will do
            near = abs(given - related) < 1e-9
        if near and abs(related - right) > CLOSE * abs(right):
            return f"{shown} {finding}"
    if bool(given.imag) != bool(right.imag):
        return f"{shown} is {'not real' if given.imag else 'real'}, unlike the answer."
    if given.imag:
        gaps = {"real": given.real - right.real, "imaginary": given.imag - right.imag}
        wrong = [name for name, gap in gaps.items() if abs(gap) > 5e-3 * abs(right)]
        return f"In {shown}, look again at the {listing(wrong or gaps)} part."
    return f"{shown} {_compare_sizes(given.real, right.real)}"


def _compare_sizes(given: float, right: float) -> str:
    way, gap = "high" if given > right else "low", abs(given / right - 1)
    if given * right < 0:
        return "has the wrong sign, and the wrong size as well."
    if is_rounded(given, right) and figures(given) < 3 <= figures(right) and gap < 2 * CLOSE:
        return f"is a little too {way}. The answer rounds to it, but more figures are needed."
    if gap < CLOSE:
        return (
            f"is too {way} by {100 * gap:.1g}%. A slip in the method can do that, and so can "
            "rounding along the way."
        )
    if not given or (right % 1 == 0 and max(abs(given), abs(right)) < 20):
        return f"is too {way}."
    if right < 0:
        way = "far below zero" if given < right else "close to zero"
    if 0.5 < given / right < 2:
        return f"is too {way}, by roughly {5 * round(20 * gap)}%."
    factor = max(given / right, right / given)
    at_least = max(2, 10 ** int(math.log10(factor)))  # the factor itself would give it away
    return f"is too {way}, by a factor of {at_least:g} or more."


def _at(formula: sp.Expr, point: Point) -> complex:
    try:
        return complex(formula.xreplace({x: sp.Float(value) for x, value in point.items()}))
    except (TypeError, ArithmeticError):
        return complex("nan")


def agree(first: sp.Expr, second: sp.Expr, points: Sequence[Point]) -> bool:
    """Whether two formulas have the same values at a few of the `points`."""
    pairs = ((_at(first, point), _at(second, point)) for point in points[:4])
    return all(abs(a - b) <= 1e-8 * (abs(a) + abs(b)) + 1e-13 for a, b in pairs)


def compare_formulas(given: sp.Expr, right: sp.Expr, points: Sequence[Point]) -> str:
    """What is wrong with the formula `given`, judged at `points` in its letters."""
    if given.is_number and right.is_number:
        return compare_numbers(complex(given), complex(right))
    if agree(-given, right, points):
        return "That formula has the right size but the opposite sign."
    if agree(given * right, sp.S.One, points):
        return "That is the reciprocal of the answer. Is a fraction upside down?"
    for a, b in combinations(sorted(given.free_symbols | right.free_symbols, key=str), 2):
        if agree(given.xreplace({a: b, b: a}), right, points):
            if given.has(a) and given.has(b):
                return f"{a} and {b} have changed places."
            return "That has {} where {} belongs.".format(*((a, b) if given.has(a) else (b, a)))
    if sp.count_ops(given) > _MOST_OPERATIONS or any(
        power.exp.is_Integer and abs(power.exp) > 6 for power in given.atoms(sp.Pow)
    ):
        return _counterexample(given, right, points)
    found = _filled_in(given, right, points) or _compare_factors(given, right, points)
    found = found or _compare_sums(given, right)
    return (
        found or f"{compare_letters(given, right)} {_counterexample(given, right, points)}".strip()
    )


def _filled_in(given: sp.Expr, right: sp.Expr, points: Sequence[Point]) -> str:
    """If `given` is `right` with numbers in place of some letters, say so."""
    lost = sorted(right.free_symbols - given.free_symbols, key=str)
    has_decimals = any(not n.is_Integer for n in given.atoms(sp.Number))
    if not (lost and has_decimals and set() < given.free_symbols < right.free_symbols):
        return ""
    targets = np.array([_at(given, point) for point in points])

    def gaps(values: np.ndarray) -> np.ndarray:
        filled = dict(zip(lost, values, strict=True))
        return (np.array([_at(right, {**point, **filled}) for point in points]) / targets - 1).real

    with suppress(ValueError):
        best = least_squares(gaps, np.full(len(lost), 0.5), max_nfev=30)
        if best.cost < 1e-12 and (best.x > 1e-5).all():
            return (
                f"The form is right, but it has numbers in place of {listing(lost)}, so it holds "
                "for those values only. Keep the letters."
            )
    return ""


def _compare_factors(given: sp.Expr, right: sp.Expr, points: Sequence[Point]) -> str:
    """If the two differ by a number or by powers of letters, say so."""
    if given == 0 or right == 0:
        return ""
    ratio = _at(given / right, points[0])
    if not ratio.imag and math.isfinite(ratio.real) and agree(given, ratio.real * right, points):
        size = abs(ratio.real)
        way = "large" if size > 1 else "small"
        sign = ", and its sign is wrong" * (ratio.real < 0)
        return f"The form is right, but it is {max(size, 1 / size):.3g} times too {way}{sign}."
    scale, powers = sp.cancel(sp.powsimp(given / right)).as_coeff_Mul()
    letters = powers.as_powers_dict()
    if scale != 1 or len(letters) > 2 or given.is_number:
        return ""
    if not all(x.is_Symbol and power.is_Number for x, power in letters.items()):
        return ""
    faults = [
        f"{x} should not be there"
        if not right.has(x)
        else f"{x} is missing"
        if not given.has(x)
        else f"{x} is on the wrong side of the fraction line"
        if agree(given.xreplace({x: 1 / x}) * x**power / powers, right, points)
        else f"the power of {x} is too {'high' if power > 0 else 'low'}"
        for x, power in sorted(letters.items(), key=str)
    ]
    return f"Look at the factors: {listing(faults)}."


def _terms(formula: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """Each term of the formula multiplied out, with the number in front of it."""
    return {term: n for term, n in sp.expand(formula).as_coefficients_dict().items() if n != 0}


def _compare_sums(given: sp.Expr, right: sp.Expr) -> str:
    (top, bottom), (true_top, true_bottom) = sp.fraction(given), sp.fraction(right)
    if any(part.is_Add for part in sp.Mul.make_args(true_bottom)):
        for sign in (1, -1):
            if sp.expand(sign * bottom - true_bottom) == 0:
                found = compare_terms(top, sign * true_top)
                return found and f"The denominator is right. In the numerator: {found}"
            if sp.expand(sign * top - true_top) == 0:
                found = compare_terms(bottom, sign * true_bottom)
                return found and f"The numerator is right. In the denominator: {found}"
        return ""
    return compare_terms(given, right)


def compare_terms(given: sp.Expr, right: sp.Expr) -> str:
    """Which terms are missing, extra, or wrong in sign or size. Empty if none can be paired."""
    mine, true = _terms(given), _terms(right)
    if not set(mine) & set(true) or max(len(mine), len(true)) not in range(2, 9):
        return ""

    def name(term: sp.Expr) -> str:
        return "constant term" if term == 1 else f"term in {written(term)}"

    faults, good = [], 0
    for term, size in mine.items():
        if term not in true:
            faults.append(f"the {name(term)} does not belong")
        elif abs(size - true[term]) <= 1e-9 * abs(size):
            good += 1
        elif abs(size + true[term]) <= 1e-9 * abs(size):
            faults.append(f"the {name(term)} has the wrong sign")
        else:
            faults.append(f"the {name(term)} has the wrong coefficient ({number(size)})")
    faults += [f"a {name(term)} is missing" for term in true if term not in mine]
    if not faults or len(faults) > 4:
        return ""
    kept = {0: "", 1: "one term is right, but "}.get(good, f"{good} terms are right, but ")
    opening = "" if len(mine) == len(sp.Add.make_args(given)) else "multiplied out, "
    sentence = f"{opening}{kept}{listing(faults)}."
    return sentence[0].upper() + sentence[1:]


def compare_letters(given: sp.Expr, right: sp.Expr) -> str:
    """Which letters are in one formula and not in the other."""
    mine, true = (sp.expand(formula).free_symbols for formula in (given, right))
    said = [
        f"The answer {verb} on {listing(sorted(map(str, letters)))}, but yours {yours}."
        for letters, verb, yours in [
            (true - mine, "depends", "does not"),
            (mine - true, "does not depend", "does"),
        ]
        if letters
    ]
    return " ".join(said)


def _counterexample(given: sp.Expr, right: sp.Expr, points: Sequence[Point]) -> str:
    """The simplest of the points, once rounded, at which the two plainly differ."""
    letters = sorted(given.free_symbols | right.free_symbols, key=str)
    rounded = ({x: float(f"{point[x]:.1g}") for x in letters} for point in points)
    simple = sorted(rounded, key=lambda p: (sum(v % 1 > 0 for v in p.values()), sum(p.values())))
    for gap, digits in ((CLOSE, 4), (1e-7, 9)):
        for point in [*simple, *points]:
            got, wanted = _at(given, point), _at(right, point)
            if math.inf > abs(got - wanted) > gap * abs(wanted):
                at = assignments({str(x): point[x] for x in letters})
                mine, true = number(got, digits), number(wanted, digits)
                return f"With {at}, yours gives {mine}, but it should give {true}."
    return ""


def with_brackets(source: str) -> Iterator[str]:
    """`source` with brackets put around a stretch of it, in each way that could matter."""
    if len(halves := source.split("/")) == 2:
        yield "({})/({})".format(*halves)
    starts = [0, *(found.end() for found in re.finditer(r"[-+/^]|\*+", source))]
    ends = [found.start() for found in re.finditer(r"[-+*/^]|(?<=\w) *(?=[^\W\d])|$", source)]
    stretches = [(a, b) for a in starts for b in ends if re.search(r"\S.*[-+*/]", source[a:b])]
    # Brackets that only turn a sign are better reported as a wrong sign.
    stretches = [(a, b) for a, b in stretches if source[:a][-1:] != "-" or source[b:].strip()]
    for a, b in stretches if len(stretches) <= 60 else ():
        yield f"{source[:a]}({source[a:b]}){source[b:]}"
