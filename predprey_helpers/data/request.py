"""What the caller asked for."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Request:
    """The arguments of `read_counts` that say what to take from the table."""

    time: Any
    columns: Any
    by: Any
    where: dict[Any, Any]
    decimal: str | None
    date_order: str | None
    missing: list[Any]
