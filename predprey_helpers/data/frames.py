"""From a pandas DataFrame to a table. pandas is not imported, since a learner may not have it."""

from datetime import timedelta
from typing import Any

from ..errors import DataError
from .cells import as_cell
from .columns import Column, Table
from .given_times import gives_times
from .limits import check_cell_count

_DURATIONS = "m"  # NumPy's code for the kind of a timedelta


def is_frame(source: Any) -> bool:
    return hasattr(source, "iloc") and hasattr(source, "columns")


def frame_table(frame: Any, time: Any) -> Table:
    """The index is listed first, but numbered after the columns. Lines count rows from 1."""
    height, width = frame.shape
    check_cell_count(height * width)
    if height == 0 or width == 0:
        raise DataError("It is empty. Check the step that made it.")
    index = [
        _column(width + level, name or "index", frame.index.get_level_values(level), is_index=True)
        for level, name in enumerate(frame.index.names)
    ]
    has_default_names = list(frame.columns) == list(range(width))
    names = [None] * width if has_default_names else frame.columns
    columns = [_column(i, name, frame.iloc[:, i]) for i, name in enumerate(names)]
    # Any other index without a name could be times, or the row numbers that a filter left.
    index_is_clear = any(frame.index.names) or list(frame.index) == list(range(height))
    return Table(
        [*index, *columns],
        may_guess_time=index_is_clear,
        times_are_given=gives_times(time, len(index) + width),
    )


def _column(position: int, name: Any, values: Any, is_index: bool = False) -> Column:
    words = list(name) if isinstance(name, tuple) else [name]  # a MultiIndex gives tuples
    if values.dtype.kind == _DURATIONS:
        values = values / timedelta(days=1)
        words.append("(days)")
    gaps = values.isna().tolist()
    cells = ["" if gap else as_cell(value) for value, gap in zip(values, gaps, strict=True)]
    lines = list(range(1, len(cells) + 1))
    return Column(position, " ".join(map(as_cell, words)).strip(), lines, cells, is_index)
