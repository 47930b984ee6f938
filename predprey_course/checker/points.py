"""Answers that list points, such as all the equilibria of a model."""

from typing import Any

import numpy as np

from predprey_helpers.display import listing

from .exercise import Unreadable
from .values import THREE_FIGURES, Formula, Values


class Points(Formula):
    """Points in any order, each a tuple or a dictionary by `names`. See `Formula` for the rest.

    >>> from predprey_helpers.exercises import Points
    >>> Points([0, 1], model=pp.Flow({"x": "x(1 - x)"})).check([0, 2]).reply
    'Put 2 into the equations and dx/dt = -2, so it is not at rest. The rest of your list is right.'
    """

    def __init__(
        self, answer: Any, *details: Any, tolerance: float = THREE_FIGURES, **more: Any
    ) -> None:
        super().__init__(answer, *details, ordered=False, tolerance=tolerance, **more)

    def _arrangement(self, shape: list[int]) -> list[int]:
        size = len(self.names)
        if size == 1 or shape[-1:] == [size]:
            return [-1, size]
        raise Unreadable(f"Give a list of points, each in the form ({', '.join(self.names)}).")

    def locate(self, given: Values, right: Values) -> str:
        strays, _ = self._unpaired(given, right, rounding=False)
        if strays:
            return f"Point {listing(i + 1 for i in strays)} of your list does not belong."
        return "What you have is right, but there is more to find."

    def diagnose(self, given: Values, right: Values) -> str:
        if self._evaluated_by_python(given):
            return f"That holds only numbers, where formulas in {listing(self.ranges)} are needed."
        if len(self.names) > 1 and self.same(given[:, ::-1], right, self.may_round):
            return f"The coordinates are swapped. The order is ({', '.join(self.names)})."
        strays, missing = self._unpaired(given, right, self.may_round)
        said = [self._stray(index, given, right, missing) for index in strays[:3]]
        if len(strays) < len(given):
            said.append("The rest of your list is right." if strays else "What you have is right.")
        if (short := len(right) - len(given)) > 0:
            said.append(f"There {'is 1 more' if short == 1 else f'are {short} more'} to find.")
            said += ["Can a species be absent?"] * any((right[i] == 0).any() for i in missing)
        return " ".join(said)

    def _stray(self, index: int, given: Values, right: Values, missing: list[int]) -> str:
        point, size = given[index], len(self.names)
        if any(self.close(point, other, self.may_round) for other in right):
            return f"Point {index + 1} is listed twice."
        tested = self._tested(point)
        said = tested or f"Point {index + 1} of your list does not belong."
        for other in missing:
            wrong = self._wrong_places(point, right[other])
            nearly = np.allclose(point, right[other], rtol=0.1)
            if nearly or (len(wrong) == 1 and not tested and (size > 1 or len(missing) == 1)):
                pair = (
                    given.entries[index * size + wrong[0]],
                    right.entries[other * size + wrong[0]],
                )
                return f"{said} Look again at its {self.names[wrong[0]]}. {self._compare(*pair)}"
        return tested or f"{said} Put it into each equation, to see which one it fails."
