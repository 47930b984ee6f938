"""Each student's own numbers for an assignment, drawn from their id.

Draws use only SHA-256 and decimal arithmetic, so they are the same on every computer.
"""

import hashlib
import json
import os
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from IPython.display import display

from predprey_helpers.display import Tabular, listing
from predprey_helpers.errors import CourseAttributeError

from ..checker import Verdict

GRADING = "PREDPREY_GRADING"  # set by the autograder: the roster id and its numbers, as JSON
OTHER_ID = "The id typed in this notebook is not the one that it was handed in under."

Range = tuple[float, float, float]  # lowest, highest, step


class Numbers(Tabular):
    """One student's numbers, read as `my.a`."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        vars(self).update(values)

    def __getattr__(self, name: str) -> Any:
        raise CourseAttributeError(
            f"There is no my.{name}. Your numbers are {listing(vars(self))}."
        )

    def __setattr__(self, name: str, value: Any) -> None:
        raise CourseAttributeError(f"my.{name} cannot be changed. Give the other value a new name.")

    def _table(self) -> tuple[Sequence[str], Sequence[Sequence[Any]], Sequence[str]]:
        def digits(value: Any) -> str:
            return ", ".join(np.format_float_positional(x, trim="-") for x in np.ravel(value))

        rows = [[f"my.{name} = {digits(value)}"] for name, value in vars(self).items()]
        return ["Your numbers"], rows, ()


class Notice(Verdict):
    """A word on an id or on an answer's form, which must not be taken for "correct"."""

    def _opening(self) -> str:
        return "Note:" if self.passed else "Warning:"


class Latest:
    """What this notebook last drew, and what there was to say about the id."""

    numbers: Numbers | None = None
    notice = Notice(True, "")


@dataclass(frozen=True)
class Sheet:
    """`ranges` gives each name a (lowest, highest, step), or a list of them for a series.

    Releasing an assignment fills in `salt`, and `roster` with a fingerprint of each id.
    """

    ranges: Mapping[str, Range | list[Range]]
    salt: str = ""
    roster: str = ""

    def numbers(self, student_id: Any) -> Numbers:
        """The numbers of the id as typed, with a word on whether that id looks right.

        Grading does not swap the roster's numbers in here: a classmate's code would then
        compute the right answers.
        """
        Latest.numbers, Latest.notice = Numbers(self.draw(student_id)), self.notice(student_id)
        display(Latest.notice)
        return Latest.numbers

    def draw(self, student_id: Any) -> dict[str, Any]:
        def pick(place: str, limits: Any) -> Any:
            if isinstance(limits, list):
                return [pick(f"{place} {i}", part) for i, part in enumerate(limits)]
            low, high, step = (Decimal(str(limit)) for limit in limits)
            if step <= 0 or high < low:
                raise ValueError(f"Give {place} as (lowest, highest, step), with a positive step.")
            chance = int(digest(self.salt, plain_id(student_id), place), 16)
            value = low + step * (chance % (int((high - low) / step) + 1))
            return int(value) if all(isinstance(x, int) for x in limits) else float(value)

        return {name: pick(name, limits) for name, limits in self.ranges.items()}

    def fingerprint(self, student_id: Any) -> str:
        """Slow to compute, so that a roster is costly to recover by trying ids in bulk."""
        typed = plain_id(student_id).encode()
        return hashlib.pbkdf2_hmac("sha256", typed, self.salt.encode(), 50_000)[:4].hex()

    def notice(self, student_id: Any) -> Notice:
        typed, login = plain_id(student_id), plain_id(os.environ.get("JUPYTERHUB_USER"))
        if grading := os.environ.get(GRADING):
            if typed != plain_id(owner := json.loads(grading)["student"]):
                return Notice(False, f"{OTHER_ID} It is graded with the numbers of {owner}.")
            return Notice(True, f"These are the numbers of {owner}.")
        if not typed:
            return Notice(
                False,
                "You have not given your id, so these are practice numbers and earn no marks. "
                "Type it between the quotes near the top, then run every cell again.",
            )
        if not self.roster:
            return Notice(
                True,
                f'These are the numbers of "{typed}". This notebook has no class list to find '
                "that id in, so check it yourself, letter by letter.",
            )
        if self.fingerprint(typed) not in self.roster.split():
            return Notice(
                False,
                f'The id "{typed}" is not on the class list, and a mistyped id gives the wrong '
                "numbers. Correct it near the top, then run every cell again. If you joined "
                "late and it is right, carry on, and tell your instructor.",
            )
        if login not in ("", typed) and self.fingerprint(login) in self.roster.split():
            return Notice(False, f'You typed the id "{typed}", but are logged in as "{login}".')
        return Notice(True, f'The id "{typed}" is on the class list. These are its numbers.')


def plain_id(student_id: Any) -> str:
    """An id without its capitals and spaces."""
    text = "" if student_id is None or student_id is ... else str(student_id)
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())


def digest(*parts: str) -> str:
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()
