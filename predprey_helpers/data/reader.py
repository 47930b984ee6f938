"""Read someone's own counts from a file: rightly, or with a message that says what to change."""

from collections.abc import Iterable, Mapping
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any

from ..display import listing
from ..errors import DataError
from .choices import as_list, is_several
from .counts import Counts
from .dates import DATE_ORDERS
from .frames import frame_table, is_frame
from .limits import MAX_CELLS
from .request import Request
from .separators import SEPARATORS
from .series import counts_in
from .sources import file_table

Choice = str | int


def read_counts(
    path: str | PathLike[str] | Any,
    time: Choice | Iterable[Any] | None = None,
    columns: Choice | Iterable[Choice] | Mapping[str, Choice] | None = None,
    *,
    by: Choice | Iterable[Choice] | None = None,
    where: Mapping[Choice, Any] | None = None,
    sheet: Choice | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    missing: str | float | Iterable[str | float] = (),
    separator: str | None = None,
    encoding: str | None = None,
) -> Counts:
    """Read counts from a text file, a workbook (.xlsx, .xls or .ods) or a pandas DataFrame.

    Usually the path is enough. The rest is worked out, and an error says when to give it.
    Columns and sheets go by name, or by position counting from 0.

    Args:
        path: The file's name, such as "counts.csv", or a DataFrame.
        time: The column of times. A list names the parts of a date, as in ["Year", "Month"], or
            a column for each series. For a file of counts alone, give the times themselves, as
            in range(1850, 1912). Dates become days since the earliest date.
        columns: The columns of counts. A dict, as in {"hare": 1, "lynx": 2}, also renames them.
            Without it all are read, with a warning about any that are plainly not counts.
        by: The column that says which species or site a row is from, or a list of such columns.
            Each group becomes a series of its own.
        where: Which rows to keep, as in {"site": "Heath"}. A list keeps several values.
        sheet: Which sheet of a workbook to read.
        decimal: The decimal mark, "." or ",".
        date_order: How dates are written: "dmy", "mdy" or "ymd".
        missing: Your own marks for a missing count, such as -999.
        separator: What stands between the columns of a text file, such as ";".
        encoding: The encoding of a text file, such as "cp1252".

    By hand: `np.loadtxt(path, delimiter=",", skiprows=1)` reads a tidy file of plain numbers. This
    adds workbooks, dates, decimal commas, missing counts and other layouts, and an error that names
    the line when a cell cannot be right.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "counts.csv")
    ...     _ = path.write_text("year,species,count\\n1900,hare,30\\n1900,lynx,4\\n1901,hare,47")
    ...     counts = pp.read_counts(path, by="species")
    >>> counts.t.tolist(), counts["hare"].tolist(), counts["lynx"].tolist()
    ([1900.0, 1901.0], [30.0, 47.0], [4.0, nan])
    """
    _check_option("decimal", decimal, (".", ","))
    _check_option("date_order", date_order, tuple(DATE_ORDERS))
    _check_option("separator", separator, SEPARATORS)
    is_file = isinstance(path, str | PathLike)
    if not is_file and not is_frame(path):
        raise DataError("Give the name of a file, in quotes, or a pandas DataFrame.")
    if where is not None and not isinstance(where, Mapping):
        raise DataError("where= takes a dict, from the name of a column to the value to keep.")
    if is_several(time):
        time = _listed(time)
    request = Request(time, columns, by, dict(where or {}), decimal, date_order, as_list(missing))
    notes: list[str] = []
    try:
        if is_file:
            table = file_table(Path(path), sheet, separator, encoding, request, notes)
        else:
            table = frame_table(path, request.time)
        return counts_in(table, request, notes)
    except DataError as error:
        # The steps speak of "it" and of lines. Here alone is the source named.
        source = repr(str(path)) if is_file else "the DataFrame"
        raise DataError(f"Cannot read {source}. {error}") from error.__cause__


def _listed(time: Any) -> list[Any]:
    """A range can be far too long to make a list of."""
    values = time.values() if isinstance(time, Mapping) else time
    listed = list(islice(values, MAX_CELLS + 1))
    if not listed:
        raise DataError("time= is empty. Name a column, or give a time for each row.")
    if len(listed) > MAX_CELLS:
        raise DataError(f"time= is over the limit of {MAX_CELLS:,} times. Give one for each row.")
    return listed


def _check_option(name: str, value: str | None, allowed: tuple[str, ...]) -> None:
    if value is not None and value not in allowed:
        raise DataError(
            f"{name}={value!r} is not known. Choose from {listing(map(repr, allowed))}."
        )
