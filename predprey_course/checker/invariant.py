"""Answers that are quantities which a model conserves."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp

from predprey_helpers.display import assignments, number
from predprey_helpers.model.systems import Flow

from .diagnosis.formulas import MOST_OPERATIONS
from .diagnosis.numbers import ROUND_OFF
from .diagnosis.terms import compare_terms
from .reading.reader import QUOTES, Reader
from .refusals import Wrong
from .samples import USUAL_RANGE, Values
from .values import Formula
from .verdict import written

CONSTANT_LETTERS = "CKkAEHVcFLD"  # what people call a constant, the likeliest first
PARALLEL = 1e-7  # gradients of size 1 are parallel if their cross product is smaller than this
FEWEST_SAMPLES = 4  # a formula may overflow at some sample points, but this many must be left
MOST_OPERATIONS_SHOWN = 24  # a longer rate of change is shown by its value at one point


class Invariant(Formula):
    """Anything that is not constant, yet is conserved by `flow`: E, exp(E), 3 - 2 E and so on.

    The answer may hold the parameters that `flow` leaves as symbols, and may be an equation with
    a constant on either side. The other arguments are as for `Formula`.

    >>> from predprey_helpers.exercises import Invariant
    >>> Invariant("x y", flow=pp.Flow({"x": "x", "y": "-y"})).check("y = C/x").passed
    True
    """

    def __init__(self, answer: Any, *details: Any, flow: Flow, **more: Any) -> None:
        free = [name for name, value in flow.params.items() if value is None]
        more.setdefault("letters", " ".join([*flow.species, *free]))
        super().__init__(answer, *details, **more)
        self.flow = flow
        self.constants = [name for name in CONSTANT_LETTERS if name not in self.ranges]
        self.ranges = {**self.ranges, self.constants[0]: USUAL_RANGE}

    # Reading

    def _make_reader(self) -> Reader:
        return replace(super()._make_reader(), equation=True)

    def read(self, answer: Any) -> Values:
        """The direction of steepest climb at each sample point, which any function of E shares."""
        formula = self.formula(answer)
        slopes = self._slopes(formula)
        gradient = np.array([self.evaluate(slope) for slope in slopes])
        if not (np.abs(gradient) > 0).any() or all(sp.cancel(slope) == 0 for slope in slopes):
            advice = "" if isinstance(answer, str | sp.Basic) else QUOTES
            raise Wrong(
                f"That never changes, but it does not depend on the populations either. {advice}"
            )
        return Values.of(gradient / np.abs(gradient).max(axis=0), [self.reader.entries(formula)])

    def formula(self, answer: Any) -> sp.Expr:
        """The quantity itself. Of an equation, that is what it makes its constant equal to."""
        if isinstance(answer, str):
            answer = self._with_one_constant(answer)
        quantity = super().formula(answer)
        if isinstance(answer, sp.Eq) or "=" in str(answer):
            constant = sp.Symbol(self.constants[0])
            weight = quantity.diff(constant)
            if weight != 0 and not weight.has(constant):  # it is linear in the constant
                return -quantity.xreplace({constant: sp.S.Zero}) / weight
        return quantity

    def _with_one_constant(self, text: str) -> str:
        """`text` without "E(x, y) =" or "is constant", and with one letter for any constant."""
        letter = f"(?:{'|'.join(self.constants)})"
        arguments = r"(?:\(\w, ?\w\))?"  # (x, y)
        subscript = r"(?:_?[01])?"
        in_words = r"(?:a )?[Cc]onst(?:ant)?\b\.?"
        text = re.sub(rf"^\s*{letter}{arguments}\s*=", "", text)
        text = re.sub(r"\s(is|stays) (a )?(constant|conserved)\W*$", "", text)
        any_constant = rf"\b(?:{letter}{subscript}{arguments}|{in_words})(?!\w)"
        return re.sub(any_constant, self.constants[0], text)

    def _slopes(self, formula: sp.Expr) -> list[sp.Expr]:
        """The derivative by each species. Letters count as positive, so that |x| has one."""
        positive = {x: sp.Dummy(positive=True) for x in formula.free_symbols}
        back = {dummy: x for x, dummy in positive.items()}
        variables = [positive.get(x, x) for x in map(sp.Symbol, self.flow.species)]
        return [formula.xreplace(positive).diff(x).xreplace(back) for x in variables]

    def _rates(self) -> list[sp.Expr]:
        return [self.reader.formula(rate) for rate in self.flow.equations.values()]

    def reading(self, given: Values) -> sp.Expr:
        return given.entries[0].formula

    # Comparing

    def same(self, given: np.ndarray, right: np.ndarray, rounding: bool = False) -> bool:
        """Parallel gradients mean the same level sets. They have a_i b_j = a_j b_i for all i, j."""
        products = given[:, None] * right[None, :]
        usable = np.isfinite(products).all(axis=(0, 1))
        if usable.sum() < FEWEST_SAMPLES:
            return False
        products = products[..., usable]
        return bool(np.allclose(products, products.swapaxes(0, 1), atol=PARALLEL))

    def rounded_from(self, given: np.ndarray, right: np.ndarray) -> bool:
        """With three species or more there may be other conserved quantities, just as right."""
        if right is not self.right:
            return False
        terms = given * [self.evaluate(rate) for rate in self._rates()]  # of the chain rule
        return bool((abs(terms.sum(axis=0)) < ROUND_OFF * abs(terms).sum(axis=0)).all())

    # Replying

    def remark(self, given: Values, reply: str) -> str:
        return reply

    def locate(self, given: Values, right: Values) -> str:
        return "That changes along an orbit."

    def diagnose(self, given: Values, right: Values) -> str:
        mine = given.entries[0].formula
        terms = _compare_on_one_scale(mine, right.entries[0].formula)
        return f"That changes along an orbit: {self._rate_of_change(mine)}, not 0. {terms}".strip()

    def _rate_of_change(self, quantity: sp.Expr) -> str:
        change = sp.Matrix(self._slopes(quantity)).dot(self._rates())
        if sp.count_ops(change) < MOST_OPERATIONS:
            expanded = sp.expand(change)
            if sp.count_ops(expanded) <= MOST_OPERATIONS_SHOWN:
                return f"by the chain rule its rate of change is {written(expanded)}"
        point = {x: round(self.points[0][x], 1) for x in sorted(change.free_symbols, key=str)}
        at = assignments({str(x): value for x, value in point.items()})
        return f"at {at} its rate of change is {number(change.subs(point), 3)}"


def _compare_on_one_scale(given: sp.Expr, right: sp.Expr) -> str:
    """Any multiple would be right, so terms are compared only if two of them already match."""
    true = sp.Add.make_args(right)
    for sign in (1, -1):
        mine = sp.Add.make_args(sign * given)
        if len(set(mine) & set(true)) >= 2 and max(len(mine), len(true)) > 2:
            return compare_terms(given, sign * right)
    return ""
