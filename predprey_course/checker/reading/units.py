"""Convert a value from the unit that a learner wrote beside it to the exercise's own."""

from collections.abc import Sequence

import sympy as sp

from .vocabulary import stem

# The length of each unit of time, in days. All units are looked up by their stems.
DAYS = {
    stem("minute"): 1 / 1440,
    "hour": 1 / 24,
    "day": 1,
    "week": 7,
    "month": 30.4375,
    "mo": 30.4375,
    "year": 365.25,
    "yr": 365.25,
}
# What takes a value from each of these units to the other one that a question might want.
_FACTORS = {
    "percent": sp.Rational(1, 100),
    stem("degree"): sp.pi / 180,
    "deg": sp.pi / 180,
    "radian": 180 / sp.pi,
    "rad": 180 / sp.pi,
}
ABOUT_RIGHT = 1.25  # within this factor of a right number, a value is already in the right unit
RIGHT_MAGNITUDE = 10  # within this factor once converted, it was in the other unit
LARGEST_FRACTION = 2  # a right number below this is a fraction or a factor, not a percentage


def converted(value: sp.Expr, unit: str, wanted: str, typical: Sequence[float]) -> sp.Expr:
    """A `value` in `unit`, in the `wanted` unit. `typical` holds the right numbers."""
    if unit in DAYS and stem(wanted) in DAYS:
        return value * sp.Rational(str(DAYS[unit] / DAYS[stem(wanted)]))
    if unit in _FACTORS and value.is_real and wanted != "%" and _is_other(value, unit, typical):
        return value * _FACTORS[unit]
    return value


def _is_other(value: sp.Expr, unit: str, typical: Sequence[float]) -> bool:
    """Whether the question wants the other unit. "20%" may be 20 or 0.2, so sizes must tell."""
    alike = [x for x in typical if _within(ABOUT_RIGHT, value, x)]
    if unit == "percent":  # 0.2% is not the fraction 0.2
        alike = [x for x in alike if abs(x) > 1]
    if alike:
        return False
    if any(_within(RIGHT_MAGNITUDE, value * _FACTORS[unit], x) for x in typical):
        return True
    return unit == "percent" and min(typical, default=0) < LARGEST_FRACTION


def _within(factor: float, value: sp.Expr, other: float) -> bool:
    return bool(1 / factor < abs(value / other) < factor)
