"""The widgets of a live picture. They are imported on first use, as widgets load slowly."""

from pathlib import Path
from typing import Any

import anywidget
import ipywidgets
import traitlets


class Screen(anywidget.AnyWidget):
    """The picture in the page. screen.js sees these values, and shows them as they change."""

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    _css = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")

    # The axes as SVG. They are kept apart from the frame, so as to be sent only when they change.
    scenery = traitlets.Unicode().tag(sync=True)
    # The curves, rulers and caption, as one value so that they arrive together. See `Live._frame`.
    frame = traitlets.Dict().tag(sync=True)
    alt = traitlets.Unicode().tag(sync=True)
    size: Any = traitlets.List().tag(sync=True)  # width and height, in points
    clickable = traitlets.Bool().tag(sync=True)


class FloatSlider(ipywidgets.FloatSlider):
    """A slider that does not echo each move back, which would keep the browser busy."""

    value = traitlets.CFloat().tag(sync=True, echo_update=False)


class IntSlider(ipywidgets.IntSlider):
    """The same for whole numbers."""

    value = traitlets.CInt().tag(sync=True, echo_update=False)
