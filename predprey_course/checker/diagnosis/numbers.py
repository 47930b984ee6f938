"""How a wrong number differs from the right one."""

import math
from collections.abc import Callable, Iterable

from predprey_helpers.display import number

from .sentences import CHECK_DIVISION, CHECK_FACTORS, CHECK_SIGNS, LikelyCause, joined

ROUND_OFF = 1e-9  # numbers that differ by less than this share are equal
THREE_FIGURES = 5e-3  # the largest share that rounding to three figures can lose
HALF_A_UNIT = 0.50001  # in the last place, with room for round-off in a number that ends in 5
CLOSE = 0.05  # a miss by less than this share may be a matter of rounding
FITS_A_SLIP = 4e-3  # a number this near to what a slip would give is put down to that slip
SMALL_WHOLE = 10  # whole numbers below this are often related by chance, as 2 and 4 are
CHANCE_RATIOS = (0.4, 3)  # between which that happens
FAR = 5  # a miss by this factor is more than a slip in one step of arithmetic

_DEGREES = LikelyCause("Are degrees and radians mixed? NumPy's angles are in radians.")
_TURNS = "If an angle comes into it, keep radians and full turns apart."
_BASE = LikelyCause("Which base has your logarithm? The natural one is np.log.")
_PERCENT = "Check the units, and whether a share is a fraction or a percentage."
_SQUARES = "Check each square and each square root in your working."
_PART = "If it is a part of a whole, check which part is asked for."
_ROUNDING_OR_METHOD = "If you rounded anywhere, keep more figures. If not, check the method."
_DECIMALS = "Check the decimal places of the numbers that went into it."

# What each usual slip makes of the answer x, and the idea behind it. A match may be chance, so
# the words never say that the slip was made.
_SLIPS: list[tuple[Callable[[complex], complex], str]] = [
    (lambda x: 1 / x, CHECK_DIVISION),
    (lambda x: x * 180 / math.pi, _DEGREES),
    (lambda x: x * math.pi / 180, _DEGREES),
    (lambda x: x * 100, _PERCENT),
    (lambda x: x / 100, _PERCENT),
    (lambda x: x * 2 * math.pi, _TURNS),
    (lambda x: x / (2 * math.pi), _TURNS),
    (lambda x: x / math.pi, _TURNS),
    (lambda x: x * 2, CHECK_FACTORS),
    (lambda x: x / 2, CHECK_FACTORS),
    (lambda x: x**2, _SQUARES),
    (lambda x: x**0.5, _SQUARES),
    (lambda x: x / math.log(10), _BASE),
    (lambda x: x * math.log(10), _BASE),
    (lambda x: 1 - x if 0 < abs(x) < 1 else x, _PART),
    (lambda x: 100 - x if 1 < abs(x) < 100 else x, _PART),
    (
        lambda x: x - 1 if 1 < abs(x) < 2 else x,
        "Keep a change apart from the value that it leads to.",
    ),
    (lambda x: x * 10, _DECIMALS),
    (lambda x: x / 10, _DECIMALS),
]


def figures(value: float) -> int:
    """How many significant figures `value` is written with, not counting zeros at the end."""
    digits, _, _ = f"{abs(value):.11e}".partition("e")  # any further digits are round-off
    return len(digits.replace(".", "").rstrip("0"))


def is_rounded(given: float, right: float) -> bool:
    """Whether `given` is `right`, correctly rounded to as many figures as it has."""
    if given == 0 or not math.isfinite(given):
        return False
    last_place = math.floor(math.log10(abs(given))) - figures(given) + 1
    return abs(given - right) <= HALF_A_UNIT * 10.0**last_place


def compare_numbers(given: complex, right: complex, *, may_guess: bool = True) -> str:
    """A sentence about the wrong number `given`.

    Without `may_guess`, a usual slip is named only if it could hardly fit by chance.
    """
    shown = number(given)
    if given.imag and not right.imag:
        return f"{shown} is not real, unlike the answer. Check the sign under any square root."
    if right.imag and not given.imag:
        return f"{shown} is real, unlike the answer. Check the sign under any square root."
    if given.imag:
        gaps = {"real": given.real - right.real, "imaginary": given.imag - right.imag}
        wrong = [part for part, gap in gaps.items() if abs(gap) > THREE_FIGURES * abs(right)]
        if len(wrong) == 1:
            return f"{shown} has the wrong {wrong[0]} part."
        return f"{shown} is off in both its parts."
    return joined(shown, _compare_reals(given.real, right.real, may_guess))


def _compare_reals(given: float, right: float, may_guess: bool) -> str:
    """Which way a real number is off, too roughly for the answer to be worked out from it."""
    way = "high" if given > right else "low"
    if given == 0 or right == 0:
        return f"is too {way}."
    if given * right < 0:
        signs = CHECK_SIGNS if abs(given + right) < CLOSE * abs(right) else ""
        return joined("is on the wrong side of zero.", signs)
    if right < 0:
        way = "far below zero" if given < right else "close to zero"
    if _may_be_rounded(given, right):
        little = "a little " if abs(given / right - 1) < CLOSE else ""
        return f"is {little}too {way}. {_ROUNDING_OR_METHOD}"
    much = "much " if max(given / right, right / given) > FAR else ""
    slip = _usual_slip(given, right)
    return joined(
        f"is {much}too {way}.", slip if may_guess or isinstance(slip, LikelyCause) else ""
    )


def share_a_slip(pairs: Iterable[tuple[complex, complex]]) -> bool:
    """Whether the (given, right) `pairs` all suggest the same usual slip, or all suggest none."""
    slips = {
        _usual_slip(given.real, right.real) if given.real * right.real > 0 else ""
        for given, right in pairs
    }
    return len(slips) == 1


def _may_be_rounded(given: float, right: float) -> bool:
    """Whether rounding could explain the gap. It cannot if the answer is short, as 0.25 is."""
    gap = abs(given / right - 1)
    if figures(right) < 3:
        return gap < THREE_FIGURES
    return gap < CLOSE or (is_rounded(given, right) and gap < 2 * CLOSE)


def _is_whole(value: float) -> bool:
    return value % 1 == 0


def _usual_slip(given: float, right: float) -> str:
    """The idea behind the first slip that would turn `right` into `given`."""
    low, high = CHANCE_RATIOS
    if _is_whole(right) and abs(right) < SMALL_WHOLE and low < given / right < high:
        return ""
    for slip, idea in _SLIPS:
        slipped = slip(right)
        matters = abs(slipped - right) > CLOSE * abs(right)
        if matters and _fits(given, slipped, right):
            return idea
    return ""


def _fits(given: float, slipped: complex, right: float) -> bool:
    """Whether `given` is the number `slipped`. Short numbers come near by chance, so must match."""
    both_whole = _is_whole(given) and _is_whole(right)
    if both_whole or max(figures(given), figures(right)) < 3:
        return abs(given - slipped) < ROUND_OFF * abs(given)
    if abs(given - slipped) < FITS_A_SLIP * abs(slipped):
        return True
    return not slipped.imag and figures(given) > 1 and is_rounded(given, slipped.real)
