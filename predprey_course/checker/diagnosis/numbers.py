"""How a wrong number differs from the right one."""

import math
from collections.abc import Callable

from predprey_helpers.display import listing, number

from .sentences import LikelyCause, joined

ROUND_OFF = 1e-9  # numbers that differ by less than this share are equal
THREE_FIGURES = 5e-3  # the largest share that rounding to three figures can lose
HALF_A_UNIT = 0.50001  # in the last place, with room for round-off in a number that ends in 5
CLOSE = 0.05  # a miss by less than this share may be a matter of rounding
FITS_A_SLIP = 4e-3  # a number this near to what a slip would give is put down to that slip
SMALL_WHOLE = 10  # whole numbers below this are often related by chance, as 2 and 4 are
CHANCE_RATIOS = (0.4, 3)  # between which that happens
GUESSABLE_WHOLE = 20  # below this, to say how far off a whole number is would give it away

_OTHER_PART = LikelyCause("is not the answer. Have you found the other part of the whole?")

# What each usual slip makes of the answer x. Its cause is only asked about, as it may be chance.
Slip = tuple[Callable[[complex], complex], str]
_WRONG_SIGN: Slip = (lambda x: -x, "has the right size but the wrong sign.")
_SLIPS: list[Slip] = [
    _WRONG_SIGN,
    (lambda x: x.conjugate(), "has the wrong sign on its imaginary part."),
    (lambda x: 1 / x, LikelyCause("is the reciprocal of the answer. Is a fraction upside down?")),
    (
        lambda x: x * 180 / math.pi,
        LikelyCause("is 180/π times too large. Are degrees standing for radians?"),
    ),
    (
        lambda x: x * math.pi / 180,
        LikelyCause("is 180/π times too small. Are degrees and radians mixed?"),
    ),
    (
        lambda x: x * 100,
        LikelyCause("is 100 times too large. Is it a percentage, where a fraction is wanted?"),
    ),
    (
        lambda x: x / 100,
        LikelyCause("is 100 times too small. Are a fraction and a percentage mixed up?"),
    ),
    (lambda x: x * 2 * math.pi, "is 2π times too large. A full turn is 2π radians."),
    (lambda x: x / (2 * math.pi), "is 2π times too small. A full turn is 2π radians."),
    (lambda x: x / math.pi, LikelyCause("is π times too small. Is a π missing?")),
    (lambda x: x * 2, LikelyCause("is too large in size. Is a 2 lost or extra?")),
    (lambda x: x / 2, LikelyCause("is too small in size. Is a 2 lost or extra?")),
    (lambda x: x**2, LikelyCause("is not the answer. Is a square root missing?")),
    (lambda x: x**0.5, LikelyCause("is not the answer. Is there a square root too many?")),
    (
        lambda x: x / math.log(10),
        LikelyCause("is too small by a factor of ln 10. Is a logarithm to base 10?"),
    ),
    (
        lambda x: x * math.log(10),
        LikelyCause("is too large by a factor of ln 10. Is a logarithm to base 10?"),
    ),
    (lambda x: 1 - x if 0 < abs(x) < 1 else x, _OTHER_PART),
    (lambda x: 100 - x if 1 < abs(x) < 100 else x, _OTHER_PART),
    (
        lambda x: x - 1 if 1 < abs(x) < 2 else x,
        LikelyCause("is too low. Is it the change, and not the factor?"),
    ),
    (lambda x: x * 10, "is 10 times too large. Check the decimal point."),
    (lambda x: x / 10, "is 10 times too small. Check the decimal point."),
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


def compare_numbers(given: complex, right: complex) -> str:
    """A sentence about the wrong number `given`."""
    shown = number(given)
    if right == 0:
        return f"{shown} is too {'high' if given.real > 0 else 'low'}."
    slip = _usual_slip(given, right)
    if slip:
        return joined(shown, slip)
    if bool(given.imag) != bool(right.imag):
        return f"{shown} is {'not real' if given.imag else 'real'}, unlike the answer."
    if given.imag:
        gaps = {"real": given.real - right.real, "imaginary": given.imag - right.imag}
        wrong = [part for part, gap in gaps.items() if abs(gap) > THREE_FIGURES * abs(right)]
        return f"In {shown}, look again at the {listing(wrong or gaps)} part."
    return f"{shown} {_compare_sizes(given.real, right.real)}"


def _is_whole(value: float) -> bool:
    return value % 1 == 0


def _usual_slip(given: complex, right: complex) -> str:
    """What to say of the first slip that would turn `right` into `given`."""
    low, high = CHANCE_RATIOS
    small = _is_whole(right.real) and not right.imag and abs(right) < SMALL_WHOLE
    may_be_chance = small and low < abs(given / right) < high
    for slip, finding in [_WRONG_SIGN] if may_be_chance else _SLIPS:
        slipped = slip(right)
        matters = abs(slipped - right) > CLOSE * abs(right)
        if matters and _fits(given, slipped, right):
            return finding
    return ""


def _fits(given: complex, slipped: complex, right: complex) -> bool:
    """Whether `given` is the number `slipped`. Between whole numbers, only exactly will do."""
    if _is_whole(given.real) and _is_whole(right.real):
        return abs(given - slipped) < ROUND_OFF
    if abs(given - slipped) < FITS_A_SLIP * abs(slipped):
        return True
    return not slipped.imag and figures(given.real) > 1 and is_rounded(given.real, slipped.real)


def _compare_sizes(given: float, right: float) -> str:
    """How far off a real number is, too roughly for the answer to be worked out from it."""
    way = "high" if given > right else "low"
    gap = abs(given / right - 1)
    if given * right < 0:
        return "has the wrong sign, and the wrong size as well."
    if is_rounded(given, right) and figures(given) < 3 <= figures(right) and gap < 2 * CLOSE:
        return f"is a little too {way}. The answer rounds to it, but more figures are needed."
    if gap < CLOSE:
        return (
            f"is too {way} by {100 * gap:.1g}%. A slip in the method can do that, and so can "
            "rounding along the way."
        )
    if given == 0 or (_is_whole(right) and max(abs(given), abs(right)) < GUESSABLE_WHOLE):
        return f"is too {way}."
    if right < 0:
        way = "far below zero" if given < right else "close to zero"
    factor = max(given / right, right / given)
    if factor < 2:
        nearest_five_percent = 5 * round(20 * gap)
        return f"is too {way}, by roughly {nearest_five_percent}%."
    power_of_ten = 10 ** int(math.log10(factor))
    return f"is too {way}, by a factor of {max(2, power_of_ten):g} or more."
