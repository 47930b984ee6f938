"""What each form of a skill is given, a `Draw`, and what it makes, a `Question`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import Any, TypeVar

import numpy as np
from matplotlib.figure import Figure

from predprey_helpers.model.systems import System

from ..checker import Exercise, Number
from .text import Text, tidy

T = TypeVar("T")

# Prey, their predators, the hunters of those, and the unit of time.
STORIES = [
    ("voles", "weasels", "owls", "month"),
    ("aphids", "ladybirds", "wrens", "week"),
    ("minnows", "kingfishers", "falcons", "month"),
    ("sardines", "seals", "sharks", "year"),
    ("rabbits", "foxes", "eagles", "year"),
    ("grasshoppers", "frogs", "herons", "week"),
    ("snails", "thrushes", "hawks", "month"),
    ("urchins", "otters", "orcas", "year"),
    ("lemmings", "stoats", "wolverines", "month"),
    ("tadpoles", "newts", "snakes", "week"),
    ("mites", "beetles", "shrews", "day"),
    ("crickets", "lizards", "kestrels", "month"),
]
# A usual mistake must miss by this share, well beyond what rounding to three figures allows.
CLEAR_MISS = 0.015


class Unsuitable(Exception):
    """These numbers make a poor problem, so others are drawn."""


def require(condition: Any) -> None:
    if not condition:
        raise Unsuitable


class Draw:
    """A story, and a supply of random choices that is the same on every computer."""

    def __init__(self, seed: str) -> None:
        self._random = Random(seed).random  # the one method that Python promises never to change
        self.prey, self.predators, self.hunters, self.unit = self.pick(*STORIES)
        self.cast = f"The {self.prey}, $x$, are eaten by {self.predators}, $y$."

    def pick(self, *options: T) -> T:
        return options[int(self._random() * len(options))]

    def whole(self, low: int, high: int, step: int = 1) -> int:
        return self.pick(*range(low, high + 1, step))

    def nonzero(self, size: int) -> int:
        return self.pick(-1, 1) * self.whole(1, size)

    def tenths(self, low: int, high: int) -> float:
        return self.whole(low, high) / 10

    def shuffled(self, items: Sequence[T]) -> list[T]:
        return sorted(items, key=lambda _: self._random())


@dataclass(frozen=True)
class Picture:
    alt: str
    draw: Callable[[Figure], None]


@dataclass
class Question:
    """One drawn problem. `kind` is the checker's class for the answer, with its options.

    If the answer is a balance, `model` makes the model, so that a wrong one can be put into it.
    """

    text: str
    answer: Any
    hints: list[str]
    steps: list[str]
    mistakes: list[tuple[Any, str]]
    nudge: str = ""
    kind: Callable[..., Exercise] = Number
    shape: str = ""
    picture: Picture | None = None
    model: Callable[[], System] | None = None

    def __post_init__(self) -> None:
        self.typed = tidy(repr(self.answer)).replace("'", '"')
        self.answer = _as_written(self.answer)
        self.shape = self.shape or _shape(self.answer)
        written = [(_as_written(wrong), reply) for wrong, reply in self.mistakes]
        self.mistakes = [(wrong, reply) for wrong, reply in written if wrong != self.answer]
        require(not any(_too_close(wrong, self.answer) for wrong, _ in self.mistakes))

    @cached_property
    def key(self) -> Exercise:
        mistakes = [(wrong, str(Text(reply))) for wrong, reply in self.mistakes]
        options = {"model": self.model()} if self.model else {}
        return self.kind(self.answer, "", mistakes, str(Text(self.nudge)), **options)


def _as_written(answer: Any) -> Any:
    if isinstance(answer, list | tuple):
        return type(answer)(map(_as_written, answer))
    if isinstance(answer, str):
        return tidy(answer)
    value = float(f"{round(answer, 10):.7g}")
    return int(value) if value.is_integer() else value


def _shape(answer: Any) -> str:
    if isinstance(answer, list | tuple):
        inside = ", ".join(map(_shape, answer))
        return f"[{inside}]" if isinstance(answer, list) else f"({inside})"
    return '"..."' if isinstance(answer, str) else "..."


def _too_close(wrong: Any, right: Any) -> bool:
    wrong, right = np.array(wrong), np.array(right)
    comparable = wrong.shape == right.shape and "U" not in (wrong.dtype.kind, right.dtype.kind)
    return comparable and np.allclose(wrong, right, rtol=CLEAR_MISS, atol=0)
