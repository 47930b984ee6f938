"""What every exercise does: read an answer, compare it, and say what is wrong with it."""

import re
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from predprey_helpers.errors import ModelError

from .diagnosis.sentences import LikelyCause
from .refusals import Misfit, Unanswered, Unreadable, Wrong
from .time_limit import OutOfTime, keeping_the_tracer, time_limit
from .verdict import Outcome, Verdict

SECONDS_TO_CHECK = 10  # a right answer needs one or two at most, even under the debugger
ENDLESS = "Does every loop end?"

Mistakes = Iterable[tuple[Any, str]]

# Empty text, or three dots that do not follow a digit, since 0.333... is a number.
_BLANK = re.compile(r"^\s*$|(?<![\d.])\.\.\.|(?<!\d)…")
_DEEPEST_BLANK = 4  # no answer is nested more deeply, and a list may contain itself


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
        self.answer = answer
        self.praise = praise
        self.mistakes = list(mistakes)
        self.nudge = nudge
        self.also = list(also)

    # A new kind of exercise defines `read`, and may replace the two methods after it. Their
    # `given` and `right` are what `read` returned.

    def read(self, answer: Any) -> Any:
        """The `answer` in a form that can be compared. Raise `Unreadable` to say what is wanted."""
        raise NotImplementedError

    def same(self, given: Any, right: Any) -> bool:
        """Whether `given` and `right` are one answer."""
        return bool(given == right)

    def diagnose(self, given: Any, right: Any) -> str:
        """How `given` differs from `right`, in words that are true of this very answer, or ""."""
        return self.locate(given, right)

    # It may refine its replies with any of these.

    def locate(self, given: Any, right: Any) -> str:
        """The diagnosis in an assignment: where `given` is wrong, with no clue to `right`."""
        return ""

    def rounded_from(self, given: Any, right: Any) -> bool:
        """Whether `given` is `right`, rounded further than `same` allows but still fairly."""
        return False

    def resembles(self, given: Any, mistake: Any) -> bool:
        """Whether `given` is near enough to a listed `mistake` to earn its reply."""
        return self.rounded_from(given, mistake)

    def reading(self, given: Any) -> Any:
        """The formulas in `given`, if the learner should see how they were read."""
        return None

    def remark(self, given: Any, reply: str) -> str:
        """The `reply` to a wrong answer, with anything to add about how `given` was written."""
        return reply

    def undiagnosed(self, given: Any) -> str:
        """The reply to a wrong answer when the diagnosis has found nothing."""
        return self.remark(given, "That is not the answer.")

    def nudge_for(self, given: Any) -> str:
        """What to try next, after the wrong answer `given`."""
        return self.nudge

    # The rest is the same for every kind.

    def check(self, answer: Any) -> Verdict:
        """Judge `answer`. Whatever it is, this does not raise."""
        try:
            with (
                warnings.catch_warnings(action="ignore"),
                np.errstate(all="ignore"),
                keeping_the_tracer(),
                time_limit(SECONDS_TO_CHECK),
            ):
                if is_blank(answer):
                    raise Unanswered
                return self._judge(self.read(answer))
        except OutOfTime:
            return _too_slow(answer)
        except (Exception, SystemExit) as error:
            return self._refusal(error)

    @cached_property
    def right(self) -> Any:
        """The right answer, as read."""
        return self.read(self.answer)

    @cached_property
    def known_mistakes(self) -> list[tuple[Any, str]]:
        """Each listed mistake as read, with its reply, but for those that reading refuses."""
        known = []
        for wrong, reply in self.mistakes:
            with suppress(Unreadable, Wrong):
                known.append((self.read(wrong), reply))
        return known

    def _judge(self, given: Any) -> Verdict:
        """Look for `given` among the right answers and the mistakes: exactly, and then rounded."""
        rights = [self.right, *map(self.read, self.also)]
        if any(self.same(given, right) for right in rights):
            return self._correct(given)
        for wrong, reply in self.known_mistakes:
            if self.same(given, wrong):
                return self._wrong(given, self.remark(given, reply))

        nearly_right = any(self.rounded_from(given, right) for right in rights)
        for wrong, reply in self.known_mistakes:
            if not self.resembles(given, wrong):
                continue
            if nearly_right:
                return Outcome.WRONG.verdict("That is rounded too far to judge. Keep more figures.")
            return self._wrong(given, self.remark(given, reply))
        if nearly_right:
            return self._correct(given)
        return self._wrong(given, self._advice(given))

    def _advice(self, given: Any) -> str:
        """The reply to a wrong answer that the key does not list."""
        examine = self.locate if self.graded else self.diagnose
        finding = examine(given, self.right)
        reply = self.remark(given, finding) if finding else self.undiagnosed(given)
        if isinstance(finding, LikelyCause):
            return reply
        return f"{reply} {self.nudge_for(given)}"

    def _correct(self, given: Any) -> Verdict:
        return Outcome.CORRECT.verdict(self.praise, self.reading(given))

    def _wrong(self, given: Any, reply: str) -> Verdict:
        return Outcome.WRONG.verdict(reply, self.reading(given))

    def _refusal(self, error: BaseException) -> Verdict:
        """The verdict on an answer whose reading stopped with `error`."""
        match error:
            case Unanswered():
                return Outcome.UNANSWERED.verdict("")
            case Wrong() if self.graded:
                return Outcome.WRONG.verdict(error.discreet)
            case Wrong() | Misfit():
                return Outcome.WRONG.verdict(str(error))
            case Unreadable() | ModelError():
                return Outcome.UNREADABLE.verdict(str(error))
        details = "" if self.graded else f": {error}"
        return Outcome.UNREADABLE.verdict(
            f"Reading it stopped with {type(error).__name__}{details}."
        )


def _too_slow(answer: Any) -> Verdict:
    if callable(answer):
        late = f"It was still running after {SECONDS_TO_CHECK} seconds."
        return Outcome.WRONG.verdict(f"{late} {ENDLESS}")
    return Outcome.UNREADABLE.verdict("Working that out takes too long. Give it in a simpler form.")


def is_blank(answer: Any, depth: int = _DEEPEST_BLANK) -> bool:
    """Whether `answer`, or a part of it to this `depth`, is still the cell's own `...`."""
    if isinstance(answer, Mapping):
        answer = [*answer, *answer.values()]
    if isinstance(answer, np.ndarray) and answer.dtype.kind in "OU":  # objects or text
        answer = answer.tolist()
    if isinstance(answer, list | tuple | set):
        return depth > 0 and any(is_blank(part, depth - 1) for part in answer)
    if isinstance(answer, str):
        return bool(_BLANK.search(answer))
    return answer is ...
