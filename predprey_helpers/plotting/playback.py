"""What the browser needs to play a run: its numbers, and where the moving dots go.

`Track`, in screen.js, reads what `track` writes.
"""

from base64 import b64encode
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..model.systems import Map
from ..simulation.results import Trajectory
from .style import species_style

TIME_PANEL = 0
PLANE_PANEL = 1
_TIME_ROW = 0
_ORBIT_DOT_COLOR = "#C2278F"  # unlike any equilibrium, and any of the first species


def track(run: Trajectory, pair: Sequence[str]) -> dict[str, Any]:
    """The run as rows of numbers with time first, and for each dot the two rows that place it."""
    model = run.model
    is_map = isinstance(model, Map)
    rows = [run.t, *run.values]
    row_of = {name: row for row, name in enumerate(model.species, start=1)}

    dots = [
        _dot(TIME_PANEL, _TIME_ROW, row_of[name], species_style(index)["color"])
        for index, name in enumerate(model.species)
    ]
    across = row_of[pair[0]]
    if len(pair) == 2:
        up = row_of[pair[1]]
    elif is_map:  # the dot keeps to the cobweb's diagonal
        up = across
    else:  # the dot keeps to the phase line, at a height of zero
        up = len(rows)
        rows.append(np.zeros_like(run.t))
    dots.append(_dot(PLANE_PANEL, across, up, _ORBIT_DOT_COLOR))

    time_name = model.time_unit or ("step" if is_map else "time")
    return {
        "rows": [_encoded(row) for row in rows],
        "names": [time_name, *model.labels.values()],
        "dots": dots,
        "stepped": is_map,
    }


def _dot(panel: int, x_row: int, y_row: int, color: str) -> dict[str, Any]:
    return {"panel": panel, "x": x_row, "y": y_row, "color": color}


def _encoded(row: np.ndarray) -> str:
    """As little-endian 32-bit floats in base 64, which is far shorter than a list in JSON."""
    return b64encode(row.astype("<f4").tobytes()).decode()
