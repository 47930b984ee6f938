"""Answers that list points, such as all the equilibria of a model."""

from typing import Any

import numpy as np

from predprey_helpers.display import listing

from .diagnosis.entries import MOST_EXPLAINED, EntryDiagnosis
from .diagnosis.numbers import THREE_FIGURES
from .diagnosis.sentences import LikelyCause, joined
from .refusals import Unreadable
from .values import Formula

NEARLY = 0.1  # a point within this share of a missing one was meant to be that one


class PointsDiagnosis(EntryDiagnosis):
    """Says which points do not belong, and how many are still to be found."""

    def where(self) -> str:
        strays, _ = self.key.unpaired(self.given, self.right, rounding=False)
        if strays:
            return f"Point {listing(index + 1 for index in strays)} of your list does not belong."
        return "What you have is right, but there is more to find."

    def what(self) -> str:
        key = self.key
        if self.lacks_quotes():
            return f"That holds only numbers, where formulas in {listing(key.ranges)} are needed."
        if len(key.names) > 1 and key.same(self.given[:, ::-1], self.right, key.may_round):
            return self._of_order()
        strays, missing = key.unpaired(self.given, self.right, key.may_round)
        said = [self._of_stray(index, missing) for index in strays[:MOST_EXPLAINED]]
        if len(strays) < len(self.given):
            said.append("The rest of your list is right." if strays else "What you have is right.")
        return joined(*said, self._still_to_find(missing))

    def _still_to_find(self, missing: list[int]) -> str:
        short = len(self.right) - len(self.given)
        if short <= 0:
            return ""
        found = "There is 1 more to find." if short == 1 else f"There are {short} more to find."
        if any((self.right[index] == 0).any() for index in missing):
            return LikelyCause(f"{found} Can a species be absent?")
        if self.key.model:
            return f"{found} Factor each equation, and follow up every way to make it zero."
        return found

    def _of_stray(self, index: int, missing: list[int]) -> str:
        """What is wrong with a point that has no partner among the right ones."""
        point = self.given[index]
        if any(self.key.close(point, other, self.key.may_round) for other in self.right):
            return f"Point {index + 1} is listed twice."
        tested = self._consequence(point)
        stray = f"Point {index + 1} of your list does not belong."
        # A lone number differs from every other in one coordinate, which shows nothing.
        coordinates_tell = len(self.key.names) > 1 or len(missing) == 1
        for other in missing:
            wrong = self.key.wrong_places(point, self.right[other])
            one_is_off = len(wrong) == 1 and coordinates_tell and not tested
            if one_is_off or np.allclose(point, self.right[other], rtol=NEARLY):
                return joined(tested or stray, self._of_coordinate(index, other, wrong[0]))
        return tested or f"{stray} Put it into each equation, to see which one it fails."

    def _of_coordinate(self, index: int, other: int, coordinate: int) -> str:
        """How the given point `index` differs from the right point `other` in one coordinate."""
        size = len(self.key.names)
        fault = self._of_entry(index * size + coordinate, other * size + coordinate)
        return joined(f"Look again at its {self.key.names[coordinate]}.", fault)


class Points(Formula):
    """Points in any order, each a tuple or a dictionary by `names`. See `Formula` for the rest.

    >>> from predprey_helpers.exercises import Points
    >>> Points([0, 1], model=pp.Flow({"x": "x(1 - x)"})).check([0, 2]).reply
    'Put 2 into the equations and dx/dt = -2, so it is not at rest. The rest of your list is right.'
    """

    diagnosis = PointsDiagnosis

    def __init__(
        self, answer: Any, *details: Any, tolerance: float = THREE_FIGURES, **more: Any
    ) -> None:
        super().__init__(answer, *details, ordered=False, tolerance=tolerance, **more)

    def _arrangement(self, shape: list[int]) -> list[int]:
        """One row for each point, even if there is only one."""
        size = len(self.names)
        if size == 1 or shape[-1:] == [size]:
            return [-1, size]
        raise Unreadable(f"Give a list of points, each in the form ({', '.join(self.names)}).")
