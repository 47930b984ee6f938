"""Tasks with many right answers, which the key judges with a function of its own."""

from collections.abc import Callable
from typing import Any

from .calling import require_function
from .exercise import Exercise
from .refusals import Wrong
from .verdict import Verdict


class Judged(Exercise):
    """For a task with many right answers. `judge(answer)` says what is wrong, or gives None.

    `answer` is one that passes. Each of `mistakes` records the words that the judge must say.

    >>> from predprey_helpers.exercises import Judged
    >>> Judged(2, judge=lambda n: "That is odd." if n % 2 else None).check(3)
    ✗ Not yet. That is odd.
    """

    def __init__(
        self, answer: Any, *details: Any, judge: Callable[[Any], str | None], **more: Any
    ) -> None:
        super().__init__(answer, *details, **more)
        self.judge = judge

    def read(self, answer: Any) -> None:
        if callable(self.answer):
            require_function(answer)
        complaint = self.judge(answer)
        if complaint:
            raise Wrong(complaint)

    def _judge(self, given: None) -> Verdict:
        """There is nothing to compare: an answer that was read without complaint is right."""
        return self._correct(given)
