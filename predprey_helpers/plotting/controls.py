"""Making one slider: its range, its step, its first value and its label.

A slider can rest only on a notch, which is its low end plus a whole number of steps. The browser
quietly rounds any other value, so the ends are moved until the wanted value lies on a notch.
"""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..display import listing
from ..errors import ModelError, warn
from ..model.arithmetic import finite
from ..model.base import require_dict
from ..model.conversions import as_number
from .window import checked_range, has_length

_FEWEST_STEPS = 40  # of a slider with no given step: enough for the picture to move smoothly
_ROUND_OFF = 1e-9  # of a step: far above the error of floats, and far below what anyone means
_TRUSTED_DIGITS = 13  # of a number from the browser, whose arithmetic spoils the last few
_READOUT_DIGITS = 4  # significant ones, in the box beside a slider
_READOUT_WIDTH = 9  # characters that the box can show
_LOOK_ALIKES = str.maketrans("$\\", "﹩﹨")


def slider(name: str, span: Any, value: float | None, description: str) -> Any:
    """A slider over (low, high) or (low, high, step), stretched if need be to reach `value`.

    With no value it starts in the middle. It gives ints only if all three of `span` are ints.
    """
    from .screen import FloatSlider, IntSlider

    low, high, step = _checked_span(name, span)
    if value is None:
        value = nearest_notch(low, step, distance=(high - low) / 2)
    else:
        value = finite(value, name)
    low = min(low, value)
    high = max(high, value)
    if not _on_a_notch(value, low, step):
        low = value - step * math.floor((value - low) / step)
    whole_span = has_length(span, 3) and all(isinstance(as_number(part), int) for part in span)
    whole = whole_span and value == int(value)
    kind = IntSlider if whole else FloatSlider
    return kind(
        value=value,
        min=low,
        max=high,
        step=step,
        description=description,
        readout_format="d" if whole else _readout_format(low, high, step, value),
        style={"description_width": "11em"},
        layout={"width": "30em"},
    )


def _checked_span(name: str, span: Any) -> tuple[float, float, float]:
    """(low, high, step). A step that is not given is a power of ten."""
    if not has_length(span, 3):
        low, high = checked_range(span, f"The slider for {name}")
        exponent = math.floor(math.log10((high - low) / _FEWEST_STEPS))
        return low, high, float(f"1e{exponent}")  # read from text, it is correctly rounded
    low, high = checked_range(span[:2], f"The slider for {name}")
    step = finite(span[2], f"The step for {name}")
    if step <= 0:
        raise ModelError(f"The step for {name} must be above zero.")
    if step > (high - low) * (1 + _ROUND_OFF):
        warn(
            f"The slider for {name} is (low, high, step), and a step of {step:g} is longer than "
            "the slider. Leave it out to get a fine one."
        )
    return low, high, step


def _readout_format(low: float, high: float, step: float, value: float) -> str:
    """Enough decimals for the step and the value, or scientific notation if they would not fit."""
    fixed = f".{max(_decimals(step), _decimals(value))}f"
    widest = format(max(-low, high), fixed)
    return fixed if len(widest) <= _READOUT_WIDTH else ".2e"


def _decimals(number: float) -> int:
    written = np.format_float_positional(number, _READOUT_DIGITS, fractional=False)
    _, _, decimals = written.partition(".")
    return len(decimals)


def nearest_notch(low: float, step: float, distance: float) -> float:
    """The notch that is nearest to `distance` above a slider's low end."""
    return low + step * round(distance / step)


def _on_a_notch(value: float, low: float, step: float) -> bool:
    return abs(math.remainder(value - low, step)) < _ROUND_OFF * step


def can_rest_at(control: Any, value: float) -> bool:
    """Whether a slider can take this value as it stands."""
    return control.min <= value <= control.max and _on_a_notch(value, control.min, control.step)


def span_of(control: Any) -> tuple[float, float, float]:
    """A slider's (low, high, step)."""
    return control.min, control.max, control.step


def value_of(control: Any) -> float:
    """A slider's value without the round-off that the browser adds, as in 0.30000000000000004."""
    if isinstance(control.value, int):
        return control.value
    return float(f"{control.value:.{_TRUSTED_DIGITS}g}")


def slider_label(name: str, words: Any) -> str:
    """Such as "a, hare births". Its $ and \\ become look-alikes, or JupyterLab would typeset it."""
    label = f"{name}, {words}" if words and words != name else name
    return label.translate(_LOOK_ALIKES)


def checked_labels(labels: Any, names: Iterable[str]) -> Mapping[str, Any]:
    """The `labels=` that a user gave for the sliders of these names."""
    labels = require_dict({} if labels is None else labels, "labels", '{"a": "hare births"}')
    require_sliders(labels, names, "labels=")
    return labels


def require_sliders(given: Mapping[str, Any], names: Iterable[str], what: str) -> None:
    """Refuse a key of `given` that names no slider. `what` says where it was given."""
    unknown = given.keys() - set(names)
    if unknown:
        raise ModelError(f"{what} names {listing(unknown)}, but the sliders are {listing(names)}.")
