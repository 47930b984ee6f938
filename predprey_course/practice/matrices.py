"""Two by two matrices with round eigenvalues, and the steps that find and classify them."""

from dataclasses import dataclass
from functools import partial
from math import sqrt

from ..checker import Choice
from .question import Draw, require
from .text import terms

KINDS = ["sink", "source", "saddle", "spiral sink", "spiral source"]
KIND = partial(Choice, options=[*KINDS, "center"])
NAME_THE_KIND = 'Is it a `"sink"`, `"source"`, `"saddle"`, `"spiral sink"` or `"spiral source"`?'


@dataclass(frozen=True)
class Square:
    a: float
    b: float
    c: float
    d: float

    def __str__(self) -> str:
        return f"[[{self.a}, {self.b}], [{self.c}, {self.d}]]"

    def rows(self) -> list[list[float]]:
        return [[self.a, self.b], [self.c, self.d]]

    def times(self, p: float, q: float) -> tuple[float, float]:
        return self.a * p + self.b * q, self.c * p + self.d * q

    @property
    def trace(self) -> float:
        return round(self.a + self.d, 10)

    @property
    def determinant(self) -> float:
        return round(self.a * self.d - self.b * self.c, 10)

    @property
    def discriminant(self) -> float:
        return round(self.trace**2 - 4 * self.determinant, 10)

    def eigenvalues(self) -> tuple[complex, complex]:
        half = complex(self.discriminant) ** 0.5 / 2
        return self.trace / 2 + half, self.trace / 2 - half

    def eigenvalues_written(self) -> str:
        first, second = self.eigenvalues()
        if self.discriminant < 0:
            return f"${self.trace / 2} ± {sqrt(-self.discriminant) / 2}i$"
        return f"${first.real}$ and ${second.real}$"

    def trace_and_determinant(self) -> str:
        return (
            f"The trace is $T = {self.a} + {self.d} = {self.trace}$, and the determinant is "
            f"$D = {self.a} × {self.d} - {self.b} × {self.c} = {self.determinant}$."
        )

    def characteristic(self) -> str:
        return terms((1, "λ²"), (-self.trace, "λ"), (self.determinant, "")) + " = 0"

    def solving(self) -> str:
        return (
            f"The eigenvalues solve ${self.characteristic()}$. Here "
            f"$T² - 4D = {self.discriminant}$, so $λ = ({self.trace} ± √({self.discriminant}))/2$, "
            f"which gives {self.eigenvalues_written()}."
        )


def with_real_eigenvalues(draw: Draw, first: int, second: int, scale: int = 10) -> Square:
    """A matrix with no zero entry, whose eigenvalues are first/scale and second/scale."""
    require(first != second)
    return _with_invariants(draw, first + second, first * second, scale)


def with_complex_eigenvalues(draw: Draw, real: int, imaginary: int, scale: int = 10) -> Square:
    return _with_invariants(draw, 2 * real, real**2 + imaginary**2, scale)


def _with_invariants(draw: Draw, trace: int, determinant: int, scale: int) -> Square:
    a = trace // 2 + draw.whole(-6, 6)
    d = trace - a
    product = a * d - determinant
    divisors = [k for k in range(1, 13) if product % k == 0 and abs(product) <= 12 * k]
    require(a and d and product and divisors)
    c = draw.pick(*divisors)
    return Square(a / scale, product / c / scale, c / scale, d / scale)


def kind_of(sizes: tuple[float, float], border: float, spirals: bool) -> str:
    """`sizes` are the moduli for a map, with a border of 1, or the real parts for a flow."""
    growing = sum(size > border for size in sizes)
    return "spiral " * spirals + ["sink", "saddle", "source"][growing]


def wrong_kinds(right: str, test: str) -> list[tuple[str, str]]:
    """A true reply to each of the other kinds. `test` says how to tell growth from decay."""
    turning = "The eigenvalues are complex." if "spiral" in right else "The eigenvalues are real."
    needs = {
        "sink": "A sink needs both parts of a disturbance to shrink. At least one grows here.",
        "source": "A source needs both parts of a disturbance to grow. At least one shrinks here.",
        "saddle": "A saddle needs one part to grow and one to shrink, and here they do the same.",
        "center": "At a center disturbances keep their size, and here they do not.",
    }
    return [
        (kind, f"You have the growth or decay right, but not whether it spirals. {turning}")
        if kind.split()[-1] == right.split()[-1]
        else (kind, f"{needs[kind.split()[-1]]} {test}")
        for kind in [*KINDS, "center"]
    ]
