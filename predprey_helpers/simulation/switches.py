"""Where equations change abruptly: their switches, and the narrow features between those.

Every abrupt operation comes down to two kinds of *switch*. One is a comparison: max(a, b) is a
where a >= b, and b elsewhere. The other is a floor: mod(t, 7) is t - 7*floor(t/7). The *position*
of a switch is the truth of the comparison, or the value of the floor.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from ..model.compiled import Formulas, Symbols

_ABRUPT = (sp.Piecewise, sp.Max, sp.Min, sp.Abs, sp.Heaviside, sp.sign, sp.Mod)


def _branches(formula: Any) -> list[tuple[Any, Any]]:
    """The values that an abrupt operation chooses from, each with its condition.

    The first whose condition holds is the one chosen. Any other formula has no branches.
    """
    parts = formula.args
    if isinstance(formula, sp.Piecewise):
        return [tuple(pair) for pair in parts]
    if isinstance(formula, sp.Max | sp.Min):
        beats = sp.Ge if formula.func is sp.Max else sp.Le
        return [
            (part, sp.And(*(beats(part, later) for later in parts[i + 1 :])))
            for i, part in enumerate(parts)
        ]
    if isinstance(formula, sp.Abs):
        return [(parts[0], parts[0] >= 0), (-parts[0], sp.true)]
    if isinstance(formula, sp.Heaviside | sp.sign):
        return [(sp.S.One, parts[0] > 0), (formula.func(-1), sp.true)]
    if isinstance(formula, sp.Mod):
        dividend, divisor = parts
        return [(dividend - divisor * sp.floor(dividend / divisor), sp.true)]
    return []


@lru_cache(maxsize=1024)
def switches(formulas: Formulas) -> tuple[Formulas, Formulas]:
    """Every floor, and every comparison. While these hold still, the formulas are smooth."""
    written = sp.Tuple(*formulas)
    implied = [branch for part in written.atoms(*_ABRUPT) for branch in _branches(part)]
    everything = sp.Tuple(written, *implied)
    floors = tuple(sp.ordered(everything.atoms(sp.floor)))
    comparisons = tuple(sp.ordered(everything.atoms(Relational)))
    return floors, comparisons


@lru_cache(maxsize=1024)
def jumps(formulas: Formulas, variables: Symbols) -> set[Relational]:
    """The conditions of each `if` on a population. A rate can jump there, unlike at a max."""
    return {test for test in sp.Tuple(*formulas).atoms(Relational) if test.has(*variables)}


def smooth_piece(formula: Any, positions: Mapping[Any, Any]) -> Any:
    """The formula with every switch held in its position."""
    if formula in positions:
        return positions[formula]
    for value, condition in _branches(formula):
        if condition.xreplace(positions):
            return smooth_piece(value, positions)
    if isinstance(formula, sp.Piecewise):
        return sp.nan  # no branch applies
    if not formula.has(sp.floor, *_ABRUPT):
        return formula
    return formula.func(*(smooth_piece(part, positions) for part in formula.args))


def monitor_slope(formulas: Formulas, moving: set[sp.Symbol]) -> Formulas:
    """The slope of the *monitor*, in a tuple that is empty if the formulas need none.

    The monitor is one more variable for the solver. Its value is never used: it is there to slow
    the solver down at narrow features. A bump such as exp(-g^2) is invisible from afar, so a long
    step could pass right over it. But ln(g^2) bends more and more sharply as g nears zero, and a
    solver that must follow it cannot stride past. `moving` has the time and the variables.
    """
    terms = set()
    for part in sp.Tuple(*formulas).atoms(sp.Function, sp.Pow):
        for inside in part.args:
            is_simple_power = part.is_Pow and inside.is_Symbol
            if inside.free_symbols & moving and not is_simple_power:
                terms.add(_monitor_term(part, inside))
    terms.discard(None)
    return (sp.Add(*terms),) if terms else ()


def _monitor_term(part: Any, inside: sp.Expr) -> sp.Expr | None:
    """What to follow, so as not to miss a feature of `part` as its argument `inside` moves."""
    if isinstance(part, sp.sin | sp.cos):
        return part  # every wave, even if a high power of it is flat nearly everywhere
    if part.is_Pow and part.exp.is_negative and inside is part.base:
        # A divisor has units, so only its relative changes mean anything.
        return sp.log(sp.Abs(inside, evaluate=False), evaluate=False)
    if isinstance(part, sp.log):
        return None  # it can be seen from afar already
    # asinh is like a logarithm far from zero, and smooth at zero itself.
    return sp.asinh(inside, evaluate=False) ** 2
