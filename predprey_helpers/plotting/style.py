"""One look for every figure: its colors, its labels, its axes and its legend.

The colors are Okabe and Ito's, which color-blind readers can tell apart. Each species also has a
line style of its own, so that a figure can be read in gray.
"""

import math
import re
from itertools import accumulate
from textwrap import fill
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from matplotlib.rcsetup import cycler

from ..errors import ModelError
from ..model.base import Model
from ..model.systems import Map
from .titles import keep_titles_above

INK = "#222222"
GRAY = "#777777"
PALE = "#b5b5b5"
PINK = "#CC79A7"
_AMBER = "#E69F00"
_SKY_BLUE = "#56B4E9"

PREY: dict[str, Any] = {"color": "#0072B2", "linestyle": "-"}
PREDATOR: dict[str, Any] = {"color": "#D55E00", "linestyle": "--"}
TOP_PREDATOR: dict[str, Any] = {"color": "#009E73", "linestyle": "-."}
_FIRST_SPECIES = [PREY, PREDATOR, TOP_PREDATOR]
# Five colors and four line styles, each taken in turn, tell twenty further species apart.
_FURTHER_COLORS = [PINK, _AMBER, _SKY_BLUE, INK, GRAY]
_FURTHER_LINES = [":", "-", "--", "-."]

_SQUARE_FIGURE = (5.6, 4.6)  # inches: with its labels and legend, the plane is about square
_LONGEST_LINE = 36  # characters of a label that fit along an axis
_LONGEST_SHORT_LABEL = 16  # characters of a label that fit in a legend, or beside a slider

_ZERO_WIDTH_SPACE = "\u200b"
_DOLLAR = re.compile(r"(?<!\\)\$")
# As in Pandoc: no space just inside the signs, and no digit just after them.
_FORMULA = re.compile(r"(?<!\\)\$(?!\s)[^$]+(?<![\s\\])\$(?!\d)")

# A legend is shaped before anything is drawn, so these widths are estimates, in inches.
_Y_LABELS_WIDTH = 0.65
_LEGEND_SAMPLE_WIDTH = 0.5
_CHARACTER_WIDTH = 0.074

STYLE: dict[Any, Any] = {
    "figure.figsize": (6.8, 3.6),
    "figure.facecolor": "white",  # opaque, so that the dark theme leaves it readable
    "figure.constrained_layout.use": True,
    "figure.constrained_layout.w_pad": 0.08,
    "figure.constrained_layout.h_pad": 0.06,
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    # Lines that are not a species never take a species' color.
    "axes.prop_cycle": cycler(color=[INK, PINK, _AMBER, _SKY_BLUE, GRAY]),
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "lines.markersize": 4,
}


def use_style() -> None:
    """Give every figure from now on the course's look, including those of plain Matplotlib.

    By hand: `plt.rcParams.update({"font.size": 10, ...})`. This adds only the course's choice of
    settings.

    >>> import matplotlib as mpl
    >>> with mpl.rc_context():  # only so that this example leaves no trace
    ...     pp.use_style()
    ...     mpl.rcParams["legend.frameon"]
    False
    """
    mpl.rcParams.update(STYLE)


def species_style(index: int) -> dict[str, Any]:
    """The color and line style of a model's species, counted from 0."""
    if index < len(_FIRST_SPECIES):
        return _FIRST_SPECIES[index]
    further = index - len(_FIRST_SPECIES)
    return {
        "color": _FURTHER_COLORS[further % len(_FURTHER_COLORS)],
        "linestyle": _FURTHER_LINES[further % len(_FURTHER_LINES)],
    }


def plain(text: str) -> str:
    """Someone's words, which Matplotlib must not read as a formula or as a hidden label."""
    if text.startswith("_"):  # a legend would leave it out
        text = _ZERO_WIDTH_SPACE + text
    return text.replace("$", r"\$")


def with_formulas(text: object) -> str:
    """A title or label in which `$x^2$` is a formula, and the signs of `$5 or $10` are dollars."""
    words = str(text)
    if _dollars_enclose_formulas(words):
        return words
    return _DOLLAR.sub(r"\\$", words)


def _dollars_enclose_formulas(words: str) -> bool:
    """Whether there are dollar signs, and they pair up around formulas that can be typeset."""
    signs = len(_DOLLAR.findall(words))
    if signs == 0 or signs != 2 * len(_FORMULA.findall(words)):
        return False
    try:
        for line in words.splitlines():
            MathTextParser("path").parse(line)
    except ValueError:
        return False
    return True


def species_label(model: Model, name: str) -> str:
    """The words for a species' axis, such as "lions, x"."""
    label = model.labels[name]
    words = name if label == name else f"{label}, {name}"
    return plain(fill(words, _LONGEST_LINE))


def short_label(model: Model, name: str) -> str:
    """The species' label, or its letter where a long one would crowd out the picture."""
    label = model.labels[name]
    return label if len(label) <= _LONGEST_SHORT_LABEL else name


def time_label(model: Model) -> str:
    """The words for the time axis, such as "time (months)"."""
    if model.time_unit:
        return f"time ({plain(model.time_unit)})"
    return "step" if isinstance(model, Map) else "time"


def axes(ax: Axes | None, square: bool = False) -> Axes:
    """The axes to draw on: those given, or those of a new figure."""
    if ax is None:
        size = _SQUARE_FIGURE if square else STYLE["figure.figsize"]
        (ax,) = styled_panels(plt.figure(figsize=size))
    elif not isinstance(ax, Axes):
        raise ModelError(
            "ax= takes one panel. Make two with fig, (left, right) = plt.subplots(1, 2)."
        )
    return ax


def styled_panels(figure: Figure, count: int = 1, stacked: bool = False) -> list[Axes]:
    """Axes in the course's look, whether or not `use_style` was called.

    They stand side by side, or are `stacked` over one horizontal axis.
    """
    # Not through rc_context: on leaving, it would undo the settings that make Jupyter show plots.
    figure.set_facecolor(STYLE["figure.facecolor"])
    figure.set_layout_engine(
        "constrained",
        w_pad=STYLE["figure.constrained_layout.w_pad"],
        h_pad=STYLE["figure.constrained_layout.h_pad"],
    )
    rows, columns = (count, 1) if stacked else (1, count)
    panels = list(figure.subplots(rows, columns, sharex=stacked, squeeze=False).flat)
    for ax in panels:
        style_panel(ax)
    return panels


def style_panel(ax: Axes) -> None:
    """Give one set of axes the course's look."""
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_prop_cycle(STYLE["axes.prop_cycle"])
    ax.ticklabel_format(useOffset=False)


def legend(ax: Axes | None = None, title: str | None = None, columns: int | None = None) -> None:
    """A legend above the axes, where it cannot cover anything, under an optional title.

    Args:
        ax: The axes whose labeled curves are listed. By default, the current ones.
        title: Words above the entries. A formula goes between dollar signs, as in "$x^2$".
        columns: How many entries go in a row. By default, as many as fit.

    By hand: `ax.legend(loc="lower left", bbox_to_anchor=(0, 1))`. This adds a choice of columns,
    one entry for a label that is repeated, and room for a title that is set with Matplotlib.

    >>> run = pp.simulate(pp.models.lions_and_tuna(), {"x": 100, "y": 80}, until=15)
    >>> ax = pp.orbit(run, label="100 lions at first")
    >>> pp.legend(ax, title="One cycle")
    >>> ax.get_legend().get_title().get_text()
    'One cycle'
    """
    if not isinstance(ax, Axes | None):
        raise ModelError(
            'Name each curve as you draw it, with label="hares". Then call pp.legend().'
        )
    ax = ax or plt.gca()
    title = None if title is None else with_formulas(title)
    entries = labeled_curves(ax)
    if not entries:
        ax.set_title(title or "")
        return
    columns = columns or _columns_that_fit(ax, list(entries))
    title_rows = len(title.splitlines()) if title else 0
    keep_titles_above(ax, title_rows + math.ceil(len(entries) / columns))
    move_multiplier_aside(ax)
    ax.legend(
        entries.values(),
        map(with_formulas, entries),
        title=title,
        alignment="left",
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        borderaxespad=0.2,
        borderpad=0.1,
        columnspacing=1.2,
        handletextpad=0.5,
        frameon=False,
    )


def labeled_curves(ax: Axes) -> dict[str, Any]:
    """What a legend can list, by label. Of several curves with one label, the last is kept."""
    curves, labels = ax.get_legend_handles_labels()
    return dict(zip(labels, curves, strict=True))


def move_multiplier_aside(ax: Axes) -> None:
    """Matplotlib writes a multiplier such as 1e12 above the y axis, where the legend begins."""
    ax.yaxis.get_offset_text().set_horizontalalignment("right")


def _columns_that_fit(ax: Axes, labels: list[str]) -> int:
    """How many entries fit in a row above the axes, even if the longest come together."""
    place = ax.get_subplotspec()
    share_of_figure = len(place.colspan) / place.get_gridspec().ncols if place else 1
    room = share_of_figure * ax.figure.bbox.width / ax.figure.dpi - _Y_LABELS_WIDTH
    widths = [_LEGEND_SAMPLE_WIDTH + _CHARACTER_WIDTH * len(label) for label in labels]
    row_widths = accumulate(sorted(widths, reverse=True))
    fitting = [width for width in row_widths if width <= room]
    return max(len(fitting), 1)
