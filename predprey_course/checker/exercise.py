"""What every exercise does: read an answer, compare it, and say what is wrong with it."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from predprey_helpers.errors import ModelError, quietly
from predprey_helpers.slow_work import OutOfTime, time_limit

from .verdict import UNANSWERED, Outcome, Verdict

SECONDS_TO_CHECK = 10
ENDLESS = "Does every loop end?"
NOTHING_MORE = "That is not the answer."

Mistakes = Iterable[tuple[Any, str]]

_BLANK = re.compile(r"^\s*$|(?<![\d.])\.\.\.|(?<!\d)…")  # but 0.333... is a number


class Unreadable(Exception):
    """The answer is not of the form asked for. The message says what is wanted."""


class Misfit(Unreadable):
    """The answer is plain enough, but nothing of its kind can be right. It counts as wrong."""


class Wrong(Exception):
    """A fault that shows while an answer is being read.

    `discreet` replaces `message` in an assignment's feedback, where cases must stay hidden.
    """

    def __init__(self, message: str, discreet: str = "") -> None:
        super().__init__(message)
        self.discreet = discreet or message


class Exercise:
    """The key to one exercise. Each kind of answer has its own subclass.

    `answer`, the other right answers in `also`, and each wrong answer in `mistakes` (paired with
    its reply) are written as a learner would write them. `praise` follows a right answer, and
    `nudge` the diagnosis of a wrong one that is not among the mistakes.

    >>> from predprey_helpers.exercises import Number
    >>> Number(8, "Well counted.", [(9, "That counts the grass too.")]).check("nine levels")
    ✗ Not yet. That counts the grass too.
    I read this as 9.
    """

    name = ""  # set for a lesson's exercise
    graded = False  # set for an assignment's, whose replies must give nothing away

    def __init__(
        self,
        answer: Any,
        praise: str = "",
        mistakes: Mistakes = (),
        nudge: str = "",
        *,
        also: Iterable[Any] = (),
    ) -> None:
        self.answer, self.praise, self.mistakes, self.nudge = answer, praise, list(mistakes), nudge
        self.also = list(also)

    def check(self, answer: Any) -> Verdict:
        """Judge `answer`. Whatever it is, this does not raise."""
        try:
            with quietly(), time_limit(SECONDS_TO_CHECK, every_line=callable(answer)):
                if is_blank(answer):
                    raise Unreadable(UNANSWERED)
                return self._judge(self.read(answer))
        except Wrong as error:
            return Outcome.WRONG.verdict(error.discreet if self.graded else str(error))
        except Misfit as error:
            return Outcome.WRONG.verdict(str(error))
        except OutOfTime:
            if callable(answer):
                late = f"It was still running after {SECONDS_TO_CHECK} seconds. {ENDLESS}"
                return Outcome.WRONG.verdict(late)
            reason = "Working that out takes too long. Give it in a simpler form."
        except (Unreadable, ModelError) as error:
            reason = str(error)
        except (Exception, SystemExit) as error:
            details = "" if self.graded else f": {error}"
            reason = f"Reading it stopped with {type(error).__name__}{details}."
        return (Outcome.UNANSWERED if reason == UNANSWERED else Outcome.UNREADABLE).verdict(reason)

    @cached_property
    def right(self) -> Any:
        """The right answer, as read."""
        return self.read(self.answer)

    @cached_property
    def known_mistakes(self) -> list[tuple[Any, str]]:
        """Each listed mistake as read, with its reply, but for those that reading refuses."""
        known = []
        for wrong, message in self.mistakes:
            with suppress(Unreadable, Wrong):
                known.append((self.read(wrong), message))
        return known

    def _judge(self, given: Any) -> Verdict:
        rights = [self.right, *map(self.read, self.also)]
        if any(self.same(given, right) for right in rights):
            return Outcome.CORRECT.verdict(self.praise, self.reading(given))
        mistakes = [reply for wrong, reply in self.known_mistakes if self.same(given, wrong)]
        rounded = [reply for wrong, reply in self.known_mistakes if self.rounded_from(given, wrong)]
        if not mistakes and any(self.rounded_from(given, right) for right in rights):
            if rounded:
                return Outcome.WRONG.verdict("That is rounded too far to judge. Keep more figures.")
            return Outcome.CORRECT.verdict(self.praise, self.reading(given))
        if mistakes or rounded:
            reply = self.remark(given, (mistakes or rounded)[0])
            return Outcome.WRONG.verdict(reply, self.reading(given))
        advice = self.locate(given, self.right) if self.graded else self.diagnose(given, self.right)
        # A reply that has found a likely cause should not send the learner elsewhere as well.
        explained = not self.graded and ("?" in advice or self.misarranged(given))
        nudge = "" if explained else self.nudge_for(given)
        reply = f"{self.remark(given, advice or NOTHING_MORE)} {nudge}"
        return Outcome.WRONG.verdict(reply, self.reading(given))

    def read(self, answer: Any) -> Any:
        """The `answer` in a form that can be compared."""
        raise NotImplementedError

    def reading(self, given: Any) -> Any:
        """The formulas in `given`, if the learner should see how they were read."""
        return None

    def same(self, given: Any, right: Any) -> bool:
        """Whether `given` and `right`, both as read, are one answer."""
        return bool(given == right)

    def rounded_from(self, given: Any, right: Any) -> bool:
        """Whether `given` is `right`, rounded further than `same` allows but still fairly."""
        return False

    def misarranged(self, given: Any) -> bool:
        """Whether the fault is in the number or order of the values in `given`."""
        return False

    def nudge_for(self, given: Any) -> str:
        """What to try next, after the wrong answer `given`."""
        return self.nudge

    def remark(self, given: Any, reply: str) -> str:
        """The `reply` to a wrong answer, with anything to add about how `given` was written."""
        return reply

    def locate(self, given: Any, right: Any) -> str:
        """Where `given` differs from `right`, with nothing from which to work `right` out."""
        return ""

    def diagnose(self, given: Any, right: Any) -> str:
        """How `given` differs from `right`, in words that are true of this very answer."""
        return self.locate(given, right)


def is_blank(answer: Any, depth: int = 4) -> bool:
    """Whether `answer`, or a part of it to this `depth`, is still the cell's own `...`."""
    if isinstance(answer, Mapping):
        answer = [*answer, *answer.values()]
    if isinstance(answer, np.ndarray) and answer.dtype.kind in "OU":
        answer = answer.tolist()
    if isinstance(answer, list | tuple | set):
        return depth > 0 and any(is_blank(part, depth - 1) for part in answer)
    return answer is ... or (isinstance(answer, str) and bool(_BLANK.search(answer)))
