"""Answers that are models, or quantities that a model conserves."""

import re
from collections.abc import Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from predprey_helpers.display import assignments, listing, number
from predprey_helpers.model.compiled import array_function
from predprey_helpers.model.systems import Flow, Map, System
from predprey_helpers.model.words import WordModel

from .diagnosis import compare_formulas, compare_terms
from .exercise import Exercise, Unreadable, Wrong
from .reading import QUOTES
from .values import Formula, Values
from .verdict import written
from .vocabulary import arranged, label_words, places_for

_STATES = 200


class Rule(NamedTuple):
    """One equation of a model, or the rate of one kind of event, and its values at test states."""

    formula: sp.Expr
    values: np.ndarray


class SameModel(Exercise):
    """A model with the same equations and values as `answer`, however its rates are named.

    If `answer` is a `WordModel`, the events must be the same too. See `Exercise` for the rest.

    >>> from predprey_helpers.exercises import SameModel
    >>> SameModel(pp.Flow({"x": "2x - x^2"})).check(pp.Flow({"x": "r x(1 - x/2)"}, {"r": 2}))
    ✓ Correct.
    """

    def read(self, answer: Any) -> dict[Any, Rule]:
        """The rule for each species, or for each change that an event makes."""
        model = self._of_the_right_kind(answer)
        names = self.answer.species
        places = places_for(names, [], len(names))
        numbered = {f"x{place + 1}": {str(place + 1)} for place in range(len(names))}
        labels = {name: numbered.get(name) or label_words(name) for name in model.species}
        order = arranged([(words, name) for name, words in labels.items()], places)
        if set(model.species) == set(names):
            order = list(names)
        elif len(order) != len(names) or not all(
            map(set.intersection, places, (labels[name] for name in order))
        ):
            raise Unreadable(f"Name the species {listing(names)}.")
        model.numbers()  # which refuses a parameter that has no value
        if isinstance(model, WordModel):
            formulas: dict[Any, sp.Expr] = {}
            for column, rate in enumerate(model.rates):
                change = [model.changes[model.species.index(name), column] for name in order]
                event = tuple(map(model.substituted, change))
                formulas[event] = formulas.get(event, 0) + model.substituted(rate)
        else:
            formulas = {name: model.equations[own] for name, own in zip(names, order, strict=True)}
        symbols = tuple(map(sp.Symbol, names))
        renamed = {model.symbols[own]: x for own, x in zip(order, symbols, strict=True)}
        rules = tuple(formula.xreplace(renamed) for formula in formulas.values())
        times, *state = self._states()
        rows = array_function(rules, symbols, model.time, {})(times, state)
        return dict(zip(formulas, map(Rule, rules, rows), strict=True))

    def _of_the_right_kind(self, answer: Any) -> Any:
        kind = type(self.answer)
        if isinstance(answer, WordModel) and kind is not WordModel:
            return answer.as_map() if kind is Map else answer.as_flow()
        if isinstance(answer, Mapping) and kind is not WordModel:
            return kind(answer)
        if isinstance(answer, list | tuple) and all(hasattr(part, "rate") for part in answer):
            return self._of_the_right_kind(WordModel(answer))
        if isinstance(answer, System) and not isinstance(answer, kind):
            meant = {Map: "goes step by step", Flow: "changes continuously"}
            raise Wrong(
                f"A pp.{type(answer).__name__} {meant.get(type(answer))}, but this model "
                f"{meant.get(kind, 'is made of separate events')}. Hand in a pp.{kind.__name__}."
            )
        if not isinstance(answer, kind):
            raise Unreadable(f"Hand in a pp.{kind.__name__}, not a {type(answer).__name__}.")
        return answer

    def _states(self) -> np.ndarray:
        """Times and populations at which to compare. Events happen to whole animals, or none."""
        random, count = np.random.default_rng(1), len(self.answer.species)
        states = 10 ** random.uniform(-1, 3, (count, _STATES))
        if isinstance(self.answer, WordModel):
            few = np.array([*product((1, 2, 3, 4, 0), repeat=min(count, 3))]).T
            states = np.hstack([np.resize(few, (count, few.shape[1])), np.ceil(states)])
        elif self.answer.signed:
            states *= random.choice([-1, 1], states.shape)
        return np.vstack([random.uniform(0, 20, states.shape[1]), states])

    def _wrong(self, given: dict[Any, Rule], right: dict[Any, Rule]) -> list[Any]:
        def values(rules: dict[Any, Rule], key: Any) -> Any:
            return rules[key].values if key in rules else 0

        return [
            key
            for key in right | given
            if not np.allclose(values(given, key), values(right, key), equal_nan=True)
        ]

    def same(self, given: dict[Any, Rule], right: dict[Any, Rule]) -> bool:
        return not self._wrong(given, right)

    def _named(self, key: Any) -> str:
        if isinstance(key, str):
            return f"equation for {key}"
        changes = zip(self.answer.species, key, strict=True)
        steps = [f"{name} by {'+' * (n.is_positive or 0)}{written(n)}" for name, n in changes if n]
        return f"event that changes {listing(steps)}"

    def locate(self, given: dict[Any, Rule], right: dict[Any, Rule]) -> str:
        return f"Check the {listing(map(self._named, self._wrong(given, right)))}."

    def diagnose(self, given: dict[Any, Rule], right: dict[Any, Rule]) -> str:
        return " ".join(self._fault(key, given, right) for key in self._wrong(given, right))

    def _fault(self, key: Any, given: dict[Any, Rule], right: dict[Any, Rule]) -> str:
        if key not in right:
            return f"Yours has an {self._named(key)} and nothing else, and the story has none."
        if key not in given:
            return f"The story has an {self._named(key)} at one stroke, and yours has none."
        mine, true = given[key], right[key]
        symbols = [self.answer.time, *map(sp.Symbol, self.answer.species)]
        differing = self._states().T[~np.isclose(mine.values, true.values, equal_nan=True)]
        points = [dict(zip(symbols, state, strict=True)) for state in differing]
        if mine.formula.has(sp.Max, sp.Min, sp.Piecewise) or true.formula.has(sp.Max, sp.Min):
            at = {
                x: value for x, value in points[0].items() if (mine.formula + true.formula).has(x)
            }
            got, wanted = (number(rule.formula.subs(at), 4) for rule in (mine, true))
            where = assignments({str(x): value for x, value in at.items()})
            found = f"With {where}, yours gives {got}, but it should give {wanted}."
        else:
            found = compare_terms(mine.formula, true.formula)
            found = found or compare_formulas(mine.formula, true.formula, points)
        rate = "" if isinstance(key, str) else "rate of the "
        return f"Look again at the {rate}{self._named(key)}. {found}"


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
        self.constants = [name for name in "CKkAEHVcFLD" if name not in self.ranges]
        self.ranges = {**self.ranges, self.constants[0]: (0.3, 2.0)}
        self.reader.equation = True

    def formula(self, answer: Any) -> sp.Expr:
        """The quantity itself. Of an equation, that is what it makes its constant equal to."""
        constant = sp.Symbol(self.constants[0])
        if isinstance(answer, str):
            names = "|".join(self.constants)
            pattern = (
                rf"\b(?:(?:{names})(?:_?[01])?(?:\(\w, ?\w\))?|(?:a )?[Cc]onst(?:ant)?\b\.?)(?!\w)"
            )
            answer = re.sub(rf"^\s*(?:{names})(?:\(\w, ?\w\))?\s*=", "", answer)
            answer = re.sub(r"\s(is|stays) (a )?(constant|conserved)\W*$", "", answer)
            answer = re.sub(pattern, constant.name, answer)
        quantity = super().formula(answer)
        if isinstance(answer, sp.Eq) or "=" in str(answer):
            weight = quantity.diff(constant)
            if weight != 0 and not weight.has(constant):
                return -quantity.xreplace({constant: sp.S.Zero}) / weight
        return quantity

    def read(self, answer: Any) -> np.ndarray:
        """The direction of steepest climb at each sample point, which any function of E shares."""
        formula = self.formula(answer)
        slopes = self._slopes(formula)
        gradient = np.array([self.evaluate(slope) for slope in slopes])
        if not (np.abs(gradient) > 0).any() or all(sp.cancel(slope) == 0 for slope in slopes):
            advice = "" if isinstance(answer, str | sp.Basic) else QUOTES
            raise Wrong(
                f"That never changes, but it does not depend on the populations either. {advice}"
            )
        values = (gradient / np.abs(gradient).max(axis=0)).view(Values)
        values.entries = [self.reader.entries(formula)]
        return values

    def _slopes(self, formula: sp.Expr) -> list[sp.Expr]:
        real = {x: sp.Dummy(positive=True) for x in formula.free_symbols}
        back = {dummy: x for x, dummy in real.items()}
        variables = [real.get(x, x) for x in map(sp.Symbol, self.flow.species)]
        return [formula.xreplace(real).diff(x).xreplace(back) for x in variables]

    def reading(self, given: Values) -> sp.Expr:
        return given.entries[0].formula

    def same(self, given: np.ndarray, right: np.ndarray, rounding: bool = False) -> bool:
        """Parallel gradients mean the same level sets."""
        crossed = given[:, None] * right[None, :]
        usable = np.isfinite(crossed).all(axis=(0, 1))
        return bool(
            usable.sum() > 3
            and np.allclose(crossed[..., usable], crossed.swapaxes(0, 1)[..., usable], atol=1e-7)
        )

    def rounded_from(self, given: np.ndarray, right: np.ndarray) -> bool:
        """With three species or more there may be other conserved quantities, just as right."""
        changes = given * [self.evaluate(rate) for rate in self._rates()]
        return right is self.right and bool(
            (abs(changes.sum(0)) < 1e-9 * abs(changes).sum(0)).all()
        )

    def _rates(self) -> list[sp.Expr]:
        return [self.reader.formula(rate) for rate in self.flow.equations.values()]

    def remark(self, given: Values, reply: str) -> str:
        return reply

    def locate(self, given: Values, right: Values) -> str:
        return "That changes along an orbit."

    def diagnose(self, given: Values, right: Values) -> str:
        mine, true = given.entries[0].formula, right.entries[0].formula
        change = sp.Matrix(self._slopes(mine)).dot(self._rates())
        if sp.count_ops(change) < 60 and sp.count_ops(expanded := sp.expand(change)) < 25:
            found = f"by the chain rule its rate of change is {written(expanded)}"
        else:
            point = {x: round(self.points[0][x], 1) for x in sorted(change.free_symbols, key=str)}
            at = assignments({str(x): value for x, value in point.items()})
            found = f"at {at} its rate of change is {number(change.subs(point), 3)}"
        # Terms can be set side by side only if the two are on one scale.
        shared = [sign for sign in (1, -1) if _shared_terms(sign * mine, true) > 1]
        terms = compare_terms(mine, shared[0] * true) if shared else ""
        return f"That changes along an orbit: {found}, not 0. {terms}".strip()


def _shared_terms(first: sp.Expr, second: sp.Expr) -> int:
    mine, true = (sp.Add.make_args(formula) for formula in (first, second))
    return len(set(mine) & set(true)) if len(mine) > 2 or len(true) > 2 else 0
