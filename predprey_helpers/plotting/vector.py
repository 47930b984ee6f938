"""Matplotlib's artists as SVG, which a browser draws sharply at any size."""

from collections.abc import Callable
from io import StringIO
from typing import Any

from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure

POINTS_PER_INCH = 72  # the only resolution at which Matplotlib writes SVG
_IMAGE_DPI = 192  # for a picture within the drawing, such as a heat map: sharp on a fine screen
_NO_METADATA: Any = dict.fromkeys(["Creator", "Date", "Format", "Type"])


def markup(figure: Figure, draw: Callable[[Any], None]) -> str:
    """What `draw` puts on a renderer, as the inside of an <svg> of the figure's size in points."""
    written = StringIO()
    width, height = figure.bbox.size
    renderer = _Renderer(width, height, written, image_dpi=_IMAGE_DPI, metadata=_NO_METADATA)
    draw(renderer)
    renderer.finalize()
    # The opening <defs> holds a style rule, which would have the browser restyle the whole page at
    # each picture. It is cut off with the heading, and its rounded joins are set on a group.
    _, _, after_heading = written.getvalue().partition("</defs>")
    drawing, _, _ = after_heading.rpartition("</svg>")
    return f'<g stroke-linejoin="round">{drawing}</g>'


class _Renderer(RendererSVG):
    """Matplotlib's SVG writer, less the groups, which would only give each artist a name."""

    def open_group(self, s: str, gid: str | None = None) -> None:
        pass

    def close_group(self, s: str) -> None:
        pass

    def get_image_magnification(self) -> float:
        return _IMAGE_DPI / POINTS_PER_INCH
