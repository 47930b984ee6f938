"""What the autograder and its worker process send each other, as JSON."""

from dataclasses import dataclass, field
from typing import Any

# Kinds of error that are the grader's own. Any other kind is the name of an exception's class.
TIMEOUT = "Timeout"
CRASH = "Crash"


@dataclass
class Job:
    """Run `cells` in `folder`, with `environment` added, and give each cell `seconds`.

    The worker adds a line to `outcomes_file` as each cell ends. So if a cell ends Python itself,
    the number of lines tells which cell it was.
    """

    cells: list[str]
    folder: str
    environment: dict[str, str]
    seconds: float | None
    outcomes_file: str


@dataclass
class CellOutcome:
    """What came of running one cell."""

    outputs: list[dict[str, Any]] = field(default_factory=list)  # what it printed and displayed
    error_kind: str = ""  # empty if it ran to its end
    error_message: str = ""
    share: float = 0.0  # of its points, for a test that raised `NoMarks`
    acceptances: list[str] = field(default_factory=list)  # these two are from the `grader_log`
    used_other_id: bool = False
