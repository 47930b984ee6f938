"""Answers judged by what they do: functions, and tasks with many right answers."""

import copy
import dis
import inspect
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from predprey_helpers.slow_work import OutOfTime, time_limit

from .built_ins import hidden_built_ins, on_built_ins
from .cases import Case, Recorder, described, parameter_names, recorded, shown, simpler_cases
from .exercise import ENDLESS, NOTHING_MORE, Exercise, Unreadable, Wrong, is_blank
from .verdict import UNANSWERED, Outcome, Verdict
from .vocabulary import MEANINGS, arranged, label_words, places_for, words_of

MOST_LINES = 200_000  # far more than a lesson's case needs, and quick to reach


def require_function(answer: Any) -> None:
    """Refuse an `answer` that is not a function, or is one that still has a `...` to fill in."""
    if not callable(answer):
        raise Unreadable("Hand in the function itself: its name, with no quotes or brackets.")
    if not (code := getattr(answer, "__code__", None)):
        return
    steps = [step for step in dis.get_instructions(code) if step.opname not in ("RESUME", "NOP")]
    if all(step.argval is None for step in steps):
        raise Unreadable(UNANSWERED)
    for at, step in enumerate(steps):
        if "CONST" in step.opname and step.argval != "" and "Ellipsis" in repr(step.argval):
            use = next((s for s in steps[at:] if not s.opname.startswith(("LOAD", "BUILD"))), step)
            if "SUBSCR" not in use.opname and use.argrepr != "[]":  # as in array[..., 0]
                raise Unreadable(UNANSWERED)


def call(function: Callable[..., Any], *arguments: Any, most_lines: int = MOST_LINES) -> Any:
    """Call a learner's `function` on copies of the `arguments`, for `most_lines` lines at most.

    A crash becomes advice.
    """
    names = parameter_names(function)
    return _called(function, arguments, lambda: described(arguments, names), most_lines)


def _called(
    function: Callable[..., Any],
    case: Case,
    describe: Callable[[], str],
    most_lines: float,
    may_change: bool = False,
) -> Any:
    copies = recorded(case)
    limit = time_limit(np.inf, every_line=True, most_lines=most_lines)
    try:
        with limit:
            result = function(*copies)
            result = list(result) if inspect.isgenerator(result) else result
    except OutOfTime:
        if limit.lines_left >= 0:
            raise
        raise Wrong(
            f"With {describe()}, it is still running after {most_lines:,} lines. {ENDLESS}"
        ) from None
    except (Exception, SystemExit) as error:
        if "ellipsis" in str(error):
            raise Unreadable(UNANSWERED) from None
        stops = f"stops with {type(error).__name__}"
        advice = _advice(error, function, copies)
        raise Wrong(
            f"With {describe()}, it {stops}{advice}", f"On one of the cases, it {stops}."
        ) from None
    if result is None:
        prints = "print" in getattr(getattr(function, "__code__", None), "co_names", ())
        cure = "print only shows a value. Use return." if prints else "Does it reach a return line?"
        raise Wrong(
            f"With {describe()}, it gives back nothing{': ' if prints else '. '}{cure}",
            "Your function gives back nothing. Is its return line missing?",
        )
    if not isinstance(result, str) and is_blank(result):
        raise Unreadable(UNANSWERED)
    for before, after in () if may_change else zip(case, copies, strict=True):
        if isinstance(before, np.ndarray) and not np.array_equal(before, after):
            raise Wrong(
                "Your function changes the array that it is given, as += does, so the caller "
                "loses the old values. Make a new array, as in state = state + ..."
            )
    return result


def _advice(error: BaseException, function: Callable[..., Any], copies: Case) -> str:
    """The end of the sentence about a crash: its message, and the cure if that can be told."""
    for name, part in zip([*parameter_names(function), *"f" * len(copies)], copies, strict=False):
        if isinstance(part, Recorder) and part.failed:
            used, wanted = map(shown, part.calls[0]), parameter_names(part.__wrapped__)
            return (
                f" when it calls {name}({', '.join(used)}). "
                f"That function is called as {name}({', '.join(wanted)})."
            )
    reason = re.sub(r"\b_\w+\(\)", "f()", str(error)).rstrip(".")[:200]
    names = getattr(getattr(function, "__code__", None), "co_names", ())
    hidden = [n for n in hidden_built_ins(getattr(function, "__globals__", {})) if n in names]
    if hidden and "not callable" in reason:
        return f": {reason}. {on_built_ins(hidden)}"
    cures = {
        r"xor|for \^": "Python writes a power as **, not ^.",
        r"'(tuple|list)' and|multiply sequence|concatenate (tuple|list)": (
            "Tuples and lists cannot do arithmetic. Wrap them in np.array(...) first."
        ),
        r"truth value of an array": "That tests many values at once. Use np.all or np.any.",
        r"values to unpack": "The names left of an = must be as many as the values on its right.",
        r"is not defined": "Define that name inside the function, or run the cell that does.",
        r"'(float|int|numpy.float64)' object is not callable": "Is a * missing before a bracket?",
        r"not supported between instances of 'complex'": "Compare its modulus or its real part.",
    }
    found = [cure for pattern, cure in cures.items() if re.search(pattern, reason)]
    return " ".join([f": {reason}.", *found])


class Results(list[np.ndarray]):
    """What a `function` gave on each case."""

    function: Callable[..., Any]


class Function(Exercise):
    """A function that agrees with `answer`, to within `tolerance`, on each tuple in `cases`.

    The other arguments are as for `Exercise`.

    >>> from predprey_helpers.exercises import Function
    >>> Function(lambda x: 2 * x + 1, cases=[(3,), (5,)]).check(lambda x: 2 * x + 2)
    ✗ Not yet. Every result is too high by 1. With x = 3, it gives 8, but it should give 7.
    """

    may_change_arguments = False

    def __init__(
        self,
        answer: Any,
        *details: Any,
        cases: Sequence[Case],
        tolerance: float = 1e-7,
        **more: Any,
    ) -> None:
        super().__init__(answer, *details, **more)
        self.cases, self.tolerance = cases, tolerance

    def read(self, answer: Any) -> Results:
        require_function(answer)
        self._check_signature(answer)
        results = Results(self._result(answer, case) for case in self.cases)
        results.function = answer
        return results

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

    def _described(self, case: Case, function: Callable[..., Any]) -> str:
        names = parameter_names(self.answer) or parameter_names(function)
        return described(case, names, self.answer)

    def _result(self, function: Callable[..., Any], case: Case) -> np.ndarray:
        def describe() -> str:
            return self._described(case, function)

        most_lines = np.inf if self.graded else MOST_LINES
        try:
            result = _called(function, case, describe, most_lines, self.may_change_arguments)
        except Wrong as fault:
            raise Wrong(f"{fault} {self._other_order(function)}".strip(), fault.discreet) from None
        if isinstance(result, Mapping):
            result = self._in_order(result, case)
        if isinstance(result, str):
            meaning = MEANINGS.get(words_of(result), " ".join(result.lower().split()))
            return np.array({"yes": True, "no": False}.get(meaning, meaning))
        with suppress(TypeError, ValueError):
            values = np.array(result).squeeze()
            return values if values.dtype == bool else values.astype(complex)
        wanted = shown(self.answer(*copy.deepcopy(case)))
        raise Wrong(
            f"With {self._described(case, function)}, it gives {shown(result)}, but it should "
            f"give {wanted} and nothing else.",
            "Your function should give back numbers, in lists of equal length.",
        )

    def _in_order(self, result: Mapping[Any, Any], case: Case) -> list[Any]:
        """A dictionary's values, in the order of the solution's own keys or of its arguments."""
        right = self.answer(*copy.deepcopy(case))
        names = [*map(str, right)] if isinstance(right, Mapping) else parameter_names(self.answer)
        labeled = [(label_words(key), value) for key, value in result.items()]
        return arranged(labeled, places_for(names, (), len(labeled)))

    def _agree(self, given: np.ndarray, right: np.ndarray) -> bool:
        if given.shape != right.shape or "U" in (given.dtype.kind, right.dtype.kind):
            return str(given) == str(right)
        sizes = np.abs(right[np.isfinite(right)] * 1.0)
        noise = self.tolerance * 1e-3 * (sizes.max(initial=0) or 1)
        return bool(np.allclose(given * 1.0, right * 1.0, self.tolerance, noise, equal_nan=True))

    def same(self, given: list[np.ndarray], right: list[np.ndarray]) -> bool:
        return all(map(self._agree, given, right))

    def rounded_from(self, given: list[np.ndarray], right: list[np.ndarray]) -> bool:
        if any(
            a.shape != b.shape or a.dtype.kind + b.dtype.kind != "cc"
            for a, b in zip(given, right, strict=True)
        ):
            return False
        mine, true = _in_a_row(given), _in_a_row(right)
        gaps, sizes = abs(mine - true), abs(true)
        # An assignment promises four figures. In a lesson, the largest result must keep two.
        fair = (gaps <= 5e-4 * sizes).all() if self.graded else gaps.max() <= 0.01 * sizes.max()
        return bool(fair) and any(
            np.allclose(mine, mine.round(places), rtol=1e-13, atol=0)
            and gaps.max() <= 0.50001 * 10.0**-places
            for places in range(9)
        )

    def locate(self, given: Results, right: Results) -> str:
        return "It gives a wrong result on one of the cases."

    def remark(self, given: Results, reply: str) -> str:
        """Every reply to a wrong function ends with a case to work by hand."""
        if self.graded:
            return reply
        case, got, wanted = self._smallest_failure(given)
        if got.size == 1 < wanted.size:  # a list of one has lost its brackets in the comparison
            got = np.array(given.function(*copy.deepcopy(case)))
        found = f"With {self._described(case, given.function)}, it gives {_told(got, wanted)}"
        found += f", but it should give {_told(wanted, got)}."
        if reply == NOTHING_MORE:
            return f"{found} Work that case by hand, and print each of your values to compare."
        return f"{reply} {found}"

    def _failures(self, given: Results) -> Iterator[tuple[Case, np.ndarray, np.ndarray]]:
        trials = zip(self.cases, given, self.right, strict=True)
        return (trial for trial in trials if not self._agree(*trial[1:]))

    def _smallest_failure(self, given: Results) -> tuple[Case, np.ndarray, np.ndarray]:
        failure = min(self._failures(given), key=lambda trial: len(shown(trial[0])))
        for case in self.simpler_cases(failure[0]):
            with suppress(Wrong, Unreadable):
                got, wanted = (self._result(f, case) for f in (given.function, self.answer))
                sound = wanted.dtype.kind != "c" or np.isfinite(wanted).all()
                if sound and not self._agree(got, wanted) and shown(got) != shown(wanted):
                    return case, got, wanted
        return failure

    def simpler_cases(self, case: Case) -> Iterator[Case]:
        """Cases like `case` that are easier to work by hand."""
        return simpler_cases(case, self.answer)

    def diagnose(self, given: Results, right: Results) -> str:
        failures = [(got, wanted) for _, got, wanted in self._failures(given)]
        if order := self._other_order(given.function):
            return order
        if any(got.dtype.kind == "U" != wanted.dtype.kind for got, wanted in failures):
            return "It gives back text. Leave the quotes out of the return line."
        if any(got.shape != wanted.shape for got, wanted in failures):
            return "Its result has the wrong number of values."
        if any(got.dtype.kind + wanted.dtype.kind != "cc" for got, wanted in failures):
            return ""
        for change, finding in [
            (lambda result: result.T, "Its rows and columns have changed places."),
            (lambda result: np.flip(result), "It gives the right values in the wrong order."),
            (lambda result: -result, "Its result has the wrong sign."),
        ]:
            if self.same([change(got) for got in given], right):
                return finding
        mine, true = _in_a_row(given), _in_a_row(right)
        ratio = mine[np.argmax(abs(true))] / true[np.argmax(abs(true))]
        if len(true) > 1 and ratio and self.same([got / ratio for got in given], right):
            return f"Every result is {shown(ratio)} times what it should be."
        gap = (mine - true)[0].real
        if len(true) > 1 and self.same([got - gap for got in given], right):
            return f"Every result is too {'high' if gap > 0 else 'low'} by {shown(abs(gap))}."
        if all(result.shape == (2,) for result in right):
            for place, (good, bad) in enumerate([("first", "second"), ("second", "first")]):
                if self.same([got[place] for got in given], [result[place] for result in right]):
                    return f"Its {good} value is right in every case, but its {bad} is not."
        return ""

    def _other_order(self, function: Callable[..., Any]) -> str:
        """Say so, if the function has the solution's parameters in a different order."""
        mine, names = (parameter_names(f)[: len(self.cases[0])] for f in (function, self.answer))
        if mine == names or set(mine) != set(names):
            return ""
        return f"Its def line has ({', '.join(mine)}), but it is given ({', '.join(names)})."


def _in_a_row(results: list[np.ndarray]) -> np.ndarray:
    return np.concatenate([result.ravel() for result in results])


def _told(result: np.ndarray, other: np.ndarray) -> str:
    """`result` as text, with enough figures to tell it from `other`."""
    if result.dtype.kind == "c" and shown(result) == shown(other) and not result.imag.any():
        return np.array2string(result.real, precision=12, separator=", ", threshold=8)
    return shown(result)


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
        if complaint := self.judge(answer):
            raise Unreadable(complaint) if complaint == UNANSWERED else Wrong(complaint)

    def _judge(self, given: None) -> Verdict:
        return Outcome.CORRECT.verdict(self.praise)
