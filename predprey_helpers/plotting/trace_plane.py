"""The trace-determinant plane, in which each kind of equilibrium of two species has a region.

A 2 by 2 matrix with trace T and determinant D has complex eigenvalues, and so spirals, above the
parabola D = T²/4. A flow is stable where T < 0 and D > 0, and a map where |T| - 1 < D < 1.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..errors import ModelError
from ..model.arithmetic import finite
from .style import GRAY, INK, PINK, axes

# The window is just large enough to hold a name in every region.
_WIDEST_TRACE = 3
_TOP = 2.4
_BOTTOM = {"map": -2.2, "flow": -1}
_CURVE_POINTS = 121
_ROOM_PAST_MATRIX = 1.1  # the window grows to hold the diamond, clear of its edge

_STABLE_SHADE: dict[str, Any] = {"color": "#e4e4e4", "linewidth": 0}
_BORDER: dict[str, Any] = {"color": GRAY, "linewidth": 1.2}

# Each region's name, and the trace and determinant at which it is written.
_REGION_NAMES = {
    "map": [
        ("spiral\nsink", 0, 0.6),
        ("sink", 0, -0.35),
        ("spiral source", 0, 1.7),
        ("saddle", 1.9, -0.2),
        ("saddle", -1.9, -0.2),
        ("source", 0, -1.75),
    ],
    "flow": [
        ("spiral\nsink", -0.9, 1.6),
        ("spiral\nsource", 0.9, 1.6),
        ("sink", -2.3, 0.4),
        ("source", 2.3, 0.4),
        ("saddle", 0, -0.6),
    ],
}


def trace_determinant(kind: str, matrix: Any = None, *, ax: Axes | None = None) -> Axes:
    """Draw the kinds of equilibrium by trace and determinant, with the stable ones shaded.

    Args:
        kind: Which rule of stability applies: "map" or "flow".
        matrix: A 2 by 2 matrix of numbers, such as a Jacobian, to mark with a diamond.
        ax: Axes to draw on. By default, those of a new figure. Either way they are returned.

    By hand: `ax.plot(np.trace(matrix), np.linalg.det(matrix), "D")`. This adds the borders of the
    regions, their names and the shading.

    >>> ax = pp.trace_determinant("flow", [[-1, 2], [-1, 0]])
    >>> ax.lines[-1].get_xydata().tolist()
    [[-1.0, 2.0]]
    """
    if not isinstance(kind, str) or kind not in _REGION_NAMES:
        raise ModelError('Say which rule applies: trace_determinant("map") or ("flow").')
    point = None if matrix is None else _trace_and_determinant(matrix)

    ax = axes(ax, square=True)
    traces = np.linspace(-_WIDEST_TRACE, _WIDEST_TRACE, _CURVE_POINTS)
    if kind == "map":
        _draw_stable_triangle(ax, traces)
    else:
        _draw_stable_quadrant(ax)
    ax.plot(traces, traces**2 / 4, **_BORDER, linestyle="--")
    for name, x, y in _REGION_NAMES[kind]:
        ax.text(x, y, name, horizontalalignment="center", verticalalignment="center", color=INK)
    ax.set(xlabel="trace, T", ylabel="determinant, D")
    ax.set(xlim=(-_WIDEST_TRACE, _WIDEST_TRACE), ylim=(_BOTTOM[kind], _TOP))
    if point:
        _mark_matrix(ax, *point)
    return ax


def _trace_and_determinant(matrix: Any) -> tuple[float, float]:
    entries = np.array(matrix, dtype=object)
    if entries.shape != (2, 2):
        raise ModelError("The matrix needs two rows of two numbers.")
    a, b, c, d = (finite(entry, "Each entry of the matrix") for entry in entries.flat)
    return finite(a + d, "The trace"), finite(a * d - b * c, "The determinant")


def _draw_stable_triangle(ax: Axes, traces: np.ndarray) -> None:
    ax.fill([-2, 0, 2], [1, -1, 1], **_STABLE_SHADE)
    ax.plot(traces, traces - 1, **_BORDER)  # an eigenvalue is 1
    ax.plot(traces, -traces - 1, **_BORDER)  # an eigenvalue is -1
    ax.plot([-2, 2], [1, 1], **_BORDER)  # a complex pair has modulus 1


def _draw_stable_quadrant(ax: Axes) -> None:
    ax.fill([-_WIDEST_TRACE, 0, 0, -_WIDEST_TRACE], [0, 0, _TOP, _TOP], **_STABLE_SHADE)
    ax.plot([-_WIDEST_TRACE, _WIDEST_TRACE], [0, 0], **_BORDER)  # an eigenvalue is 0
    ax.plot([0, 0], [0, _TOP], **_BORDER)  # a complex pair has real part 0


def _mark_matrix(ax: Axes, trace: float, determinant: float) -> None:
    ax.plot(trace, determinant, marker="D", markersize=8, color=PINK, zorder=5)
    across = [*ax.get_xlim(), _ROOM_PAST_MATRIX * trace]
    up = [*ax.get_ylim(), _ROOM_PAST_MATRIX * determinant]
    ax.set(xlim=(min(across), max(across)), ylim=(min(up), max(up)))
