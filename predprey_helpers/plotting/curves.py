"""A line that has been computed, and not yet drawn.

The parts of a picture are computed as `Curve`s. A still figure draws each once. The explorer
hands them to `Canvas.update_lines`, which gives the lines of the last picture new numbers.
"""

from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.lines import Line2D


class Curve(NamedTuple):
    """The arguments of one call to Matplotlib's `plot`. A marker is a curve of one point."""

    x: Any
    y: Any
    style: dict[str, Any]

    def draw(self, ax: Axes) -> list[Line2D]:
        return ax.plot(self.x, self.y, **self.style)
