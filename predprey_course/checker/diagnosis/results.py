"""How the results of a wrong function differ from the right ones, over all its cases."""

from collections.abc import Callable, Iterable

import numpy as np

from .cases import MOST_SHOWN, shown
from .sentences import CHECK_SIGNS

Agree = Callable[[np.ndarray, np.ndarray], bool]

DRIFT = 0.2  # the share by which a loop may stray, if it drops a fraction in every step

_REARRANGEMENTS: list[tuple[Callable[[np.ndarray], np.ndarray], str]] = [
    (np.transpose, "Check what each row of its result stands for, and each column."),
    (np.flip, "Check the order of the values that it gives back."),
    (np.negative, CHECK_SIGNS),
]


def is_text(result: np.ndarray) -> bool:
    return result.dtype.kind == "U"


def is_numbers(result: np.ndarray) -> bool:
    """All numbers are made complex when they are read. Truth values are not."""
    return result.dtype.kind == "c"


def in_a_row(results: list[np.ndarray]) -> np.ndarray:
    return np.concatenate([result.ravel() for result in results])


def compare_results(given: list[np.ndarray], right: list[np.ndarray], agree: Agree) -> str:
    """One fault that explains every wrong result. `agree` compares the results of one case."""
    failures = [pair for pair in zip(given, right, strict=True) if not agree(*pair)]
    if any(is_text(got) and not is_text(wanted) for got, wanted in failures):
        return "It gives back text. Leave the quotes out of the return line."
    if any(got.shape != wanted.shape for got, wanted in failures):
        return "Its result has the wrong number of values."
    if any(is_numbers(got) and wanted.dtype == bool for got, wanted in failures):
        return "It gives back a number, where True or False is wanted."
    if not all(is_numbers(got) and is_numbers(wanted) for got, wanted in failures):
        return ""
    for change, finding in _REARRANGEMENTS:
        if _all_agree(map(change, given), right, agree):
            return finding
    return (
        _lost_fractions(given, right)
        or _scaled_or_shifted(given, right, agree)
        or _half_right(given, right, agree)
    )


def _lost_fractions(given: list[np.ndarray], right: list[np.ndarray]) -> str:
    mine = in_a_row(given).real
    true = in_a_row(right).real
    is_near = (abs(mine - true) <= 1 + DRIFT * abs(true)).all()
    if is_near and not (mine % 1).any() and (true % 1).any():
        return "It gives only whole numbers. Does int, // or round drop a fraction on the way?"
    return ""


def _all_agree(given: Iterable[np.ndarray], right: Iterable[np.ndarray], agree: Agree) -> bool:
    return all(map(agree, given, right))


def _scaled_or_shifted(given: list[np.ndarray], right: list[np.ndarray], agree: Agree) -> str:
    mine = in_a_row(given)
    true = in_a_row(right)
    if len(true) == 1:  # any one number is a multiple of any other
        return ""
    largest = np.argmax(abs(true))
    ratio = mine[largest] / true[largest]
    if ratio and _all_agree((got / ratio for got in given), right, agree):
        return "Every result is out of scale. Look at what multiplies or divides the whole."
    gap = (mine[0] - true[0]).real
    if _all_agree((got - gap for got in given), right, agree):
        way = "high" if gap > 0 else "low"
        return f"Every result is too {way}. Look at what is added or taken away."
    return ""


def _half_right(given: list[np.ndarray], right: list[np.ndarray], agree: Agree) -> str:
    """If each result is a pair, and one of its two places is always right, say so."""
    if any(wanted.shape != (2,) for wanted in right):
        return ""
    for place, (good, bad) in enumerate([("first", "second"), ("second", "first")]):
        if _all_agree((got[place] for got in given), (wanted[place] for wanted in right), agree):
            return f"Its {good} value is right in every case, but its {bad} is not."
    return ""


def told_apart(result: np.ndarray, other: np.ndarray) -> str:
    """`result` as text, with enough figures to tell it from `other`."""
    if is_numbers(result) and shown(result) == shown(other) and not result.imag.any():
        return np.array2string(result.real, precision=12, separator=", ", threshold=MOST_SHOWN)
    return shown(result)
