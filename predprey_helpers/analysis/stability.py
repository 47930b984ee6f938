"""What a Jacobian's eigenvalues say: by modulus for a map, and by real part for a flow."""

from itertools import combinations
from typing import Any, NamedTuple

import mpmath
import numpy as np
import sympy as sp

from ..display import factored

_LONGEST_WITH_ROOTS = 150  # operations


class Mode(NamedTuple):
    """One eigenvalue. `growth` is 1, 0 or -1. None means that it depends on the parameters."""

    value: Any
    growth: int | None
    turns: bool | None


def modes(matrix: sp.Matrix, discrete: bool) -> list[Mode]:
    """The eigenvalues, strongest first. A value is None if it has no useful formula."""
    found = []
    # Species that affect one another, directly or not, form a block with eigenvalues of its own.
    for members in sorted(map(sorted, matrix.strongly_connected_components())):
        block = matrix.extract(members, members)
        found += _symbolic(block, discrete) if block.free_symbols else _numeric(block, discrete)
    if matrix.free_symbols:
        return found
    return sorted(found, key=lambda m: (-round(_excess(m.value, discrete), 12), -m.value.imag))


def classify(found: list[Mode]) -> tuple[str | None, str]:
    """The kind and the stability, as far as the eigenvalues decide them."""
    growth = {mode.growth for mode in found}
    turns = {mode.turns for mode in found}
    stability = "unstable" if 1 in growth else "stable" if growth == {-1} else "undecided"
    if 0 in growth:
        return "non-hyperbolic", stability
    if growth >= {1, -1}:
        return "saddle", stability
    if None in growth or (None in turns and True not in turns):
        return None, stability
    return ("spiral " if True in turns else "") + ("source" if 1 in growth else "sink"), stability


def sign(value: sp.Expr) -> int | None:
    """1, 0 or -1, if that holds for all positive values of the parameters."""
    if value.is_Rational:
        return (value.p > 0) - (value.p < 0)
    if value.free_symbols and value.is_rational_function():
        value = sp.factor(value)
    elif value.is_number:
        value = value.n(50, chop=1e-35)
    return 0 if value.is_zero else 1 if value.is_positive else -1 if value.is_negative else None


def can_be_tidied(value: sp.Expr) -> bool:
    """Factoring a long formula with roots in it takes minutes, and leaves it long."""
    return bool(value.is_rational_function()) or value.count_ops() <= _LONGEST_WITH_ROOTS


def tidied(value: sp.Expr) -> sp.Expr:
    return factored(value) if can_be_tidied(value) else value


def _excess(value: Any, discrete: bool) -> Any:
    return abs(value) - 1 if discrete else value.real


def _numeric(block: sp.Matrix, discrete: bool) -> list[Mode]:
    floats = np.array(block.tolist(), dtype=float)
    values, size = np.linalg.eigvals(floats.clip(-1e308, 1e308)).tolist(), abs(floats).max()
    gap = size * (1e-3 if len(values) <= 4 else 1e-6)
    clear = all(abs(_excess(value, discrete)) > 1e-7 * size + 1e-12 for value in values)
    if clear and all(abs(one - other) > gap for one, other in combinations(values, 2)):
        return [_mode(value, discrete, 0) for value in values]
    # Too close to call in floats. The entries are exact, so work to far more digits than any
    # difference between them could hide in.
    rounded = bool(block.atoms(sp.Float))
    length = max((len(str(abs(r.p) * r.q)) for r in block.atoms(sp.Rational)), default=1)
    digits = 50 if rounded else 120 + 8 * length
    with mpmath.workdps(digits):
        precise = mpmath.matrix(block.n(digits).tolist())
        noise = (1 + mpmath.mnorm(precise)) * mpmath.mpf(10) ** (-digits // (3 if rounded else 4))
        roots = [precise[0]] if len(values) == 1 else mpmath.eig(precise, right=False)
        return [_mode(root, discrete, noise) for root in roots]


def _mode(value: Any, discrete: bool, noise: Any) -> Mode:
    real, imag = (float(part) if abs(part) > noise else 0.0 for part in (value.real, value.imag))
    excess = _excess(value, discrete)
    growth = 0 if abs(excess) <= noise else 1 if excess > 0 else -1
    return Mode(complex(real, imag) if imag else real, growth, bool(imag))


def _symbolic(block: sp.Matrix, discrete: bool) -> list[Mode]:
    if block.rows == 1:
        value = tidied(block[0])
        return [Mode(value, sign(value**2 - 1 if discrete else value), False)]
    if block.rows > 2:
        return [Mode(None, None, None)] * block.rows
    a, b, c, d = block
    trace, determinant = tidied(a + d), tidied(a * d - b * c)
    discriminant = tidied(trace**2 - 4 * determinant)
    turns = None if sign(discriminant) is None else sign(discriminant) == -1
    values = [(trace + s * sp.sqrt(discriminant)) / 2 for s in (1, -1)]
    if discrete:
        # The map's unit circle becomes the flow's imaginary axis under (z - 1)/(z + 1).
        far = 1 + trace + determinant
        trace, determinant = (determinant - 1) / far, (1 - trace + determinant) / far
    growth = {-1: (1, -1), 0: (0, sign(trace)), 1: (sign(trace),) * 2, None: (None, None)}
    return [Mode(v, g, turns) for v, g in zip(values, growth[sign(determinant)], strict=True)]
