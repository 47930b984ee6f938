"""Answers that are functions, judged by what they give on the key's cases."""

import copy
import inspect
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .calling import call, require_function
from .diagnosis.cases import Case, described, parameter_names, shown, simpler_cases
from .diagnosis.constants import on_constants
from .diagnosis.numbers import HALF_A_UNIT
from .diagnosis.results import compare_results, in_a_row, is_numbers, is_text, told_apart
from .diagnosis.sentences import LikelyCause, joined
from .exercise import Exercise
from .reading.labels import arranged, label_words, places_for
from .reading.vocabulary import meaning_of
from .refusals import Unreadable, Wrong

SAME_METHOD = 1e-7  # two ways to write one method differ only by round-off, far less than this
NOISE_SHARE = 1e-3  # beside the largest result, this share of the tolerance counts as zero
FOUR_FIGURES = 5e-4  # an assignment promises that results rounded to these are enough
TWO_FIGURES = 0.01  # in a lesson, the largest result must keep these
MOST_DECIMALS = 8  # nobody rounds to more on purpose
ROUND_OFF = 1e-13  # how far a rounded float may be from its decimal
SECONDS_PER_SIMPLER_CASE = 0.25  # several are tried, and the reply can do without them


class Results(list[np.ndarray]):
    """What a `function` gave on each case."""

    def __init__(self, function: Callable[..., Any], results: list[np.ndarray]) -> None:
        super().__init__(results)
        self.function = function


class Failure(NamedTuple):
    """A case on which the learner's function and the solution disagree."""

    case: Case
    got: np.ndarray
    wanted: np.ndarray


class Function(Exercise):
    """A function that agrees with `answer`, to within `tolerance`, on each tuple in `cases`.

    `constants` holds the values that the lesson gives to names which an answer may use, so that a
    reply can say which one has been changed. `may_round=False` is for a question that forbids
    rounding. The other arguments are as for `Exercise`.

    >>> from predprey_helpers.exercises import Function
    >>> Function(lambda x: 2 * x + 1, cases=[(3,), (5,)]).check(lambda x: x + 1 + x)
    ✓ Correct.
    """

    may_change_arguments = False

    def __init__(
        self,
        answer: Any,
        *details: Any,
        cases: Sequence[Case],
        tolerance: float = SAME_METHOD,
        constants: Mapping[str, float] | None = None,
        may_round: bool = True,
        **more: Any,
    ) -> None:
        super().__init__(answer, *details, **more)
        self.cases = cases
        self.tolerance = tolerance
        self.constants = constants or {}
        self.may_round = may_round

    # Reading

    def read(self, answer: Any) -> Results:
        require_function(answer)
        self._check_signature(answer)
        # In an assignment, only the limit on the whole check applies, so slowness costs no marks.
        seconds = math.inf if self.graded else None
        return Results(answer, [self._result(answer, case, seconds) for case in self.cases])

    def _check_signature(self, function: Callable[..., Any]) -> None:
        try:
            with suppress(ValueError):  # a built-in function may have no signature
                inspect.signature(function).bind(*self.cases[0])
        except TypeError:
            mine = ", ".join(parameter_names(function))
            raise Wrong(
                f"Your function takes ({mine}), but it is called with {len(self.cases[0])} "
                "arguments. Keep the def line as it was given."
            ) from None

    def _result(
        self, function: Callable[..., Any], case: Case, seconds: float | None
    ) -> np.ndarray:
        """What `function` gives on one case, as an array of numbers, truth values or text."""
        describe = partial(self._described, case, function)
        may_change = self.may_change_arguments
        try:
            result = call(
                function, *case, seconds=seconds, describe=describe, may_change=may_change
            )
        except Wrong as fault:
            raise Wrong(f"{fault} {self._other_order(function)}".strip(), fault.discreet) from None
        if isinstance(result, Mapping):
            result = self._in_order(result, case)
        with suppress(TypeError, ValueError):
            return _as_array(result)
        wanted = self.answer(*copy.deepcopy(case))
        raise Wrong(
            f"With {describe()}, it gives {shown(result)}, but it should give {shown(wanted)} "
            "and nothing else.",
            discreet="Your function should give back numbers, in lists of equal length.",
        )

    def _in_order(self, result: Mapping[Any, Any], case: Case) -> list[Any]:
        """A dictionary's values, in the order of the solution's own keys or of its arguments."""
        right = self.answer(*copy.deepcopy(case))
        names = [*map(str, right)] if isinstance(right, Mapping) else parameter_names(self.answer)
        labeled = [(label_words(key), value) for key, value in result.items()]
        return arranged(labeled, places_for(names, (), len(labeled)))

    # Comparing

    def same(self, given: list[np.ndarray], right: list[np.ndarray]) -> bool:
        return all(map(self._agree, given, right))

    def _agree(self, got: np.ndarray, wanted: np.ndarray) -> bool:
        if got.shape != wanted.shape or is_text(got) or is_text(wanted):
            return str(got) == str(wanted)
        got = got.astype(complex)
        wanted = wanted.astype(complex)
        largest = np.abs(wanted[np.isfinite(wanted)]).max(initial=0) or 1
        noise = self.tolerance * NOISE_SHARE * largest
        return bool(np.allclose(got, wanted, rtol=self.tolerance, atol=noise, equal_nan=True))

    def rounded_from(self, given: list[np.ndarray], right: list[np.ndarray]) -> bool:
        return self.may_round and self._is_rounded(given, right)

    def _is_rounded(self, given: list[np.ndarray], right: list[np.ndarray]) -> bool:
        for got, wanted in zip(given, right, strict=True):
            if got.shape != wanted.shape or not is_numbers(got) or not is_numbers(wanted):
                return False
        mine = in_a_row(given)
        true = in_a_row(right)
        gaps = abs(mine - true)
        if self.graded:
            fair = (gaps <= FOUR_FIGURES * abs(true)).all()
        else:
            fair = gaps.max() <= TWO_FIGURES * abs(true).max()
        return bool(fair) and _is_rounded_to_decimals(mine, gaps.max())

    # Replying

    def locate(self, given: Results, right: Results) -> str:
        return "It gives a wrong result on one of the cases."

    def diagnose(self, given: Results, right: Results) -> str:
        constants = on_constants(given.function, self.constants)
        if isinstance(constants, LikelyCause):
            return constants
        if self._is_rounded(given, right):
            return LikelyCause("Its results are rounded, and the question asks for them in full.")
        return self._other_order(given.function) or compare_results(given, right, self._agree)

    def remark(self, given: Results, reply: str) -> str:
        """In a lesson, every reply to a wrong function ends with a case to work by hand."""
        if self.graded:
            return reply
        constants = on_constants(given.function, self.constants)
        if isinstance(constants, LikelyCause):
            return constants  # the code itself may well be right
        return joined(reply, self._example(given), constants)

    def undiagnosed(self, given: Results) -> str:
        advice = "Work that case by hand, and print each of your values to compare."
        return joined(self._example(given), advice, on_constants(given.function, self.constants))

    def simpler_cases(self, case: Case) -> Iterator[Case]:
        """Cases like `case` that are easier to work by hand."""
        return simpler_cases(case, self.answer)

    def _example(self, given: Results) -> str:
        case, got, wanted = self._simplest_failure(given)
        if got.size == 1 and wanted.size > 1:  # a list of one lost its brackets when it was read
            got = np.array(given.function(*copy.deepcopy(case)))
        return (
            f"With {self._described(case, given.function)}, it gives {told_apart(got, wanted)}, "
            f"but it should give {told_apart(wanted, got)}."
        )

    def _simplest_failure(self, given: Results) -> Failure:
        trials = map(Failure, self.cases, given, self.right)
        failures = [trial for trial in trials if not self._agree(trial.got, trial.wanted)]
        shortest = min(failures, key=lambda failure: len(shown(failure.case)))
        for case in self.simpler_cases(shortest.case):
            with suppress(Wrong, Unreadable):
                got = self._result(given.function, case, SECONDS_PER_SIMPLER_CASE)
                wanted = self._result(self.answer, case, SECONDS_PER_SIMPLER_CASE)
                sound = not is_numbers(wanted) or np.isfinite(wanted).all()
                if sound and not self._agree(got, wanted) and shown(got) != shown(wanted):
                    return Failure(case, got, wanted)
        return shortest

    def _described(self, case: Case, function: Callable[..., Any]) -> str:
        names = parameter_names(self.answer) or parameter_names(function)
        return described(case, names, self.answer)

    def _other_order(self, function: Callable[..., Any]) -> str:
        """Say so, if the function has the solution's parameters in a different order."""
        count = len(self.cases[0])
        mine = parameter_names(function)[:count]
        true = parameter_names(self.answer)[:count]
        if mine == true or set(mine) != set(true):
            return ""
        return f"Its def line has ({', '.join(mine)}), but it is given ({', '.join(true)})."


def _as_array(result: Any) -> np.ndarray:
    """Numbers become complex, and a word becomes its meaning, so that "yes" is True."""
    if isinstance(result, str):
        meaning = meaning_of(result) or " ".join(result.lower().split())
        return np.array({"yes": True, "no": False}.get(meaning, meaning))
    values = np.array(result).squeeze()
    return values if values.dtype == bool else values.astype(complex)


def _is_rounded_to_decimals(values: np.ndarray, largest_gap: float) -> bool:
    """Whether `values` all stop at some decimal place, and rounding there explains the gap."""
    for places in range(MOST_DECIMALS + 1):
        stop_here = np.allclose(values, values.round(places), rtol=ROUND_OFF, atol=0)
        if stop_here and largest_gap <= HALF_A_UNIT * 10.0**-places:
            return True
    return False
