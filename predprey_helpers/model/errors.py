"""The ways in which a formula can be unreadable, as types that a caller can tell apart.

These are for code. `Model.read` turns each into a plain `ModelError`, the one name a learner meets.
"""

import re

from ..errors import ModelError

# How much of the formula is quoted around the spot. With its indent, the line fits 80 columns.
QUOTED_BEFORE = 50
QUOTED_AFTER = 25


class NotationError(ModelError):
    """A formula cannot be read. The message is the `reason`, and then the `pointer`.

    reason: what is wrong, and how to mend it.
    pointer: the formula with a ^ under the spot, starting with a line break. It is empty if the
        formula was not text.
    """

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason
        self.pointer = ""

    def point_at(self, text: str, position: int) -> None:
        """Add the pointer, to this position in the formula's text."""
        first = max(0, position - QUOTED_BEFORE)
        excerpt = re.sub(r"\s", " ", text[first : position + QUOTED_AFTER])
        indent = " " * (position - first)
        self.pointer = f"\n    {excerpt}\n    {indent}^"
        self.args = (self.reason + self.pointer,)


class UnknownName(NotationError):
    """A formula uses a `name` that was never declared."""

    def __init__(self, reason: str, name: str = "") -> None:
        super().__init__(reason)
        self.name = name


class AmbiguousGrouping(NotationError):
    """Without brackets, a factor could belong in two places, as the x does in a/bx or e^ax."""
