"""Columns of numbers that were taken for counts, though they plainly hold something else.

They are kept, with a caution. Each sign must be one that honest counts do not show: a rare species
is mostly zero or missing, and a short record can be level, or rise one by one, by chance.
"""

import re
from itertools import count, pairwise

from .cells import is_missing, is_value, numbers_in, quoted
from .columns import Column, choice_of
from .headings import is_group_name, is_id_name, is_time_name
from .roles import Roles

MIN_ROWS_FOR_A_PATTERN = 8  # that are all alike, or that go up by one
MIN_ROWS_IF_NAMED = 3  # a name such as `plot` or `row` is most of the evidence
MAX_COLUMNS_SUGGESTED = 12

_UNIT = r"(?:[ _.]?[(\[].*|[ _.](?:m|km|cm|mm|c|f|dd|deg))?"  # `depth (m)` or `temp_C`
_OTHER_QUANTITY = re.compile(
    rf"""(?: (?:decimal[ _.]?)? (?:lat|latitude|lon|long|lng|longitude) | easting | northing
           | elevation | altitude | depth | temp | temperature | rainfall | ph
           | figure | table | page
         ) {_UNIT}
    """,
    re.IGNORECASE | re.VERBOSE,
)
# These could also head counts, as `No.`, `index` or `fig` can, so the cells must agree.
_NUMBERING_NAME = re.compile(
    r"|#|no\.?|nr\.?|row(?:names)?|index|obs|observation|record|sample|fig\.?", re.IGNORECASE
)
_BOX_HEADING = re.compile(r"(?:parameter|param|setting|constant|value)s?", re.IGNORECASE)
_SETTING_NAME = re.compile(
    r"""(?: [a-hkmrsKα-ω] | [A-Za-z]_?0         # `r` or `N0`, but not a population `x` or `P`
          | (?i: alpha | beta | gamma | delta | dt | initial[ _].* | .*(?:\b|_)(?:rate|capacity) )
        ) [ ]? [:=]?
    """,
    re.VERBOSE,
)
_REMARKS_NAME = re.compile("note|comment|remark|observer", re.IGNORECASE)
_PANDAS_BLANK_NAME = re.compile(r"Unnamed: \d+")


def caution_about(roles: Roles, groups_of: dict[Column, list[list[int]]]) -> str | None:
    """A sentence for each doubtful column, and then the cure. `groups_of` goes by the times."""
    in_boxes = _side_boxes(roles)
    sentences = []
    trusted = []
    for name, column in roles.counts:
        groups = groups_of[roles.times_of[column]]
        reason = _sign_in_name(column.name) or _sign_in_cells(column, roles, groups)
        if column in in_boxes:
            reason = "it seems to be in a box of settings beside the table"
        if reason:
            sentences.append(f"{quoted(name)} does not look like counts: {reason}.")
        else:
            trusted.append(column)
    if not sentences:
        return None
    table = roles.selection.table
    choices = [choice_of(column, table) for column in trusted[:MAX_COLUMNS_SUGGESTED]]
    example = f", as in columns={choices!r}" if choices else ""
    return " ".join([*sentences, f"Choose the columns that do hold counts{example}."])


def _sign_in_name(name: str) -> str | None:
    if is_id_name(name):
        return "its name is that of an id"
    if is_time_name(name):
        return "its name is that of a time"
    if _OTHER_QUANTITY.fullmatch(name):
        return "its name is not that of a population"
    return None


def _sign_in_cells(column: Column, roles: Roles, groups: list[list[int]]) -> str | None:
    if len(roles.counts) == 1:
        return None  # nothing else could be the counts
    is_named = bool(_NUMBERING_NAME.fullmatch(_heading(column))) or is_group_name(column.name)
    has_header = bool(roles.times_of[column].name)
    min_rows = MIN_ROWS_IF_NAMED if is_named and has_header else MIN_ROWS_FOR_A_PATTERN
    numbers = numbers_in(column.cells)
    is_complete = len(numbers) == len(column.cells)
    if not is_complete:
        return None
    series = [[numbers[row] for row in rows] for rows in groups]
    is_long = max(map(len, series)) >= min_rows
    if is_long and any(numbers) and all(_steps(one) <= {0} for one in series):
        return "it never changes"
    if is_long and all(_steps(one) <= {1} for one in series):
        return "it goes up by one in every row"
    if len(numbers) >= min_rows and _steps(numbers) == {1}:
        return "it numbers the rows"
    return None


def _steps(numbers: list[float]) -> set[float]:
    return {after - before for before, after in pairwise(numbers)}


def _heading(column: Column) -> str:
    return "" if _PANDAS_BLANK_NAME.fullmatch(column.name) else column.name


def _side_boxes(roles: Roles) -> set[Column]:
    """The columns of numbers in a box of settings, which people put to the right of a table."""
    by_position = {column.position: column for column in roles.selection.table}
    first_counts = min(column.position for _, column in roles.counts)
    spacers = (i for i in count(first_counts) if _is_spacer(by_position.get(i)))
    edge = next(spacers)
    boxed = set()
    for _, column in roles.counts:
        if column.position == first_counts or not column.filled:
            continue
        stands_apart = column.position > edge
        has_header = bool(roles.times_of[column].name)
        names = by_position.get(column.position - 1)
        if (
            _is_list_of_settings(names, column, stands_apart)
            or _is_single_setting(column, stands_apart)
            or (has_header and not _heading(column) and _is_mostly_empty(column))
        ):
            boxed.add(column)
    return boxed


def _is_list_of_settings(names: Column | None, values: Column, stands_apart: bool) -> bool:
    """Unlike the sightings of a rare species, each setting has a name of its own at its left."""
    if names is None or names.holds_values or _REMARKS_NAME.match(names.name):
        return False
    rows = _filled_rows(values)
    names_differ = len(set(names.filled)) == len(names.filled)
    if not names_differ or not set(rows) <= set(_filled_rows(names)):
        return False
    # Where the box has no header, its first setting is taken for one.
    if is_value(values.name) or any(_BOX_HEADING.fullmatch(one.name) for one in (names, values)):
        return True
    are_settings = all(_SETTING_NAME.fullmatch(names.cells[row]) for row in rows)
    ends_early = len(rows) < len(values.cells)
    return ends_early and (stands_apart or are_settings)


def _is_single_setting(column: Column, stands_apart: bool) -> bool:
    """One number under its name, and then blanks."""
    is_alone = len(column.cells) >= MIN_ROWS_IF_NAMED and not any(column.cells[1:])
    return is_alone and (stands_apart or bool(_SETTING_NAME.fullmatch(column.name)))


def _is_mostly_empty(column: Column) -> bool:
    return len(column.filled) <= len(column.cells) / 2


def _filled_rows(column: Column) -> list[int]:
    return [row for row, cell in enumerate(column.cells) if not is_missing(cell)]


def _is_spacer(column: Column | None) -> bool:
    """A file's table has no column where there is neither a name nor a cell."""
    return column is None or not (_heading(column) or column.filled)
