"""How large a table may be. A file past these limits is refused before it can fill the memory."""

from ..errors import DataError

MAX_MEGABYTES = 10  # far more than any table of counts, and still read in seconds
MAX_UNPACKED_MEGABYTES = 50  # a workbook is a zip file, which can hide a far larger one
MAX_CELLS = 2_000_000  # about what a text file of the largest size holds
LETTERS_PER_CELL = 50  # a workbook can repeat long text at no cost, so it counts as several cells
BYTES_PER_MEGABYTE = 10**6


def check_cell_count(count: float) -> None:
    if count > MAX_CELLS:
        raise DataError(f"It is over the limit of {MAX_CELLS:,} cells. Keep only the counts.")
