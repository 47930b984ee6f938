"""Answers that are models."""

from collections.abc import Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from predprey_helpers.display import assignments, listing, number
from predprey_helpers.model.compiled import array_function
from predprey_helpers.model.systems import Flow, Map, System
from predprey_helpers.model.words import WordModel

from .diagnosis.formulas import Point, compare_formulas
from .diagnosis.sentences import joined
from .diagnosis.terms import compare_terms
from .exercise import Exercise
from .reading.labels import arranged, label_words, places_for
from .refusals import Unreadable, Wrong
from .verdict import written

STATES = 200  # enough random states to land on each side of a threshold such as max(x - 2, 0)
POWERS_OF_TEN = (-1, 3)  # the lessons' populations lie between 0.1 and 1,000
LATEST_TIME = 20  # long enough for any of the lessons' seasons to come around
FEW_ANIMALS = (1, 2, 3, 4, 0)  # where refuges act. Zero is last, since it makes a poor example
MOST_SPECIES_COMBINED = 3  # every combination of few animals is tried for this many species

_HOW_IT_RUNS = {Map: "goes step by step", Flow: "changes continuously"}
_EVENT_MISSING = (
    "An event of the story is not in yours. List what can happen, and all that each event "
    "changes at one stroke."
)


class Rule(NamedTuple):
    """One equation of a model, or the rate of one kind of event, and its values at test states."""

    formula: sp.Expr
    values: np.ndarray


# The rule for each species, by its name, or for each event, by the tuple of changes that it makes.
Rules = dict[Any, Rule]


class SameModel(Exercise):
    """A model with the same equations and values as `answer`, however its rates are named.

    If `answer` is a `WordModel`, the events must be the same too. See `Exercise` for the rest.

    >>> from predprey_helpers.exercises import SameModel
    >>> SameModel(pp.Flow({"x": "2x - x^2"})).check(pp.Flow({"x": "r x(1 - x/2)"}, {"r": 2}))
    ✓ Correct.
    """

    # Reading

    def read(self, answer: Any) -> Rules:
        """The model's rules, in the key's own names for the species."""
        model = self._of_the_right_kind(answer)
        own_names = self._species_in_order(model)
        model.numbers()  # which refuses a parameter that has no value
        if isinstance(model, WordModel):
            formulas = _rates_by_event(model, own_names)
        else:
            equations = [model.equations[name] for name in own_names]
            formulas = dict(zip(self.answer.species, equations, strict=True))
        symbols = tuple(map(sp.Symbol, self.answer.species))
        renamed = {model.symbols[name]: x for name, x in zip(own_names, symbols, strict=True)}
        rules = tuple(formula.xreplace(renamed) for formula in formulas.values())
        times, *populations = self._states()
        rows = array_function(rules, symbols, model.time, {})(times, populations)
        return dict(zip(formulas, map(Rule, rules, rows), strict=True))

    def _of_the_right_kind(self, answer: Any) -> Any:
        """The `answer` as the kind of model that is wanted. What it is made of will do as well."""
        kind = type(self.answer)
        if isinstance(answer, list | tuple) and all(hasattr(part, "rate") for part in answer):
            answer = WordModel(answer)
        if isinstance(answer, WordModel) and kind is not WordModel:
            return answer.as_map() if kind is Map else answer.as_flow()
        if isinstance(answer, Mapping) and kind is not WordModel:
            return kind(answer)
        if isinstance(answer, kind):
            return answer
        if isinstance(answer, System):
            raise Wrong(
                f"A pp.{type(answer).__name__} {_HOW_IT_RUNS.get(type(answer))}, but this model "
                f"{_HOW_IT_RUNS.get(kind, 'is made of separate events')}. "
                f"Hand in a pp.{kind.__name__}."
            )
        raise Unreadable(f"Hand in a pp.{kind.__name__}, not a {type(answer).__name__}.")

    def _species_in_order(self, model: Any) -> list[str]:
        """What `model` calls each of the key's species. "hares" or "x1" will do for the first."""
        names = self.answer.species
        if set(model.species) == set(names):
            return list(names)
        places = places_for(names, [], len(names))
        numbered = {f"x{place}": {str(place)} for place in range(1, len(names) + 1)}
        labels = {name: numbered.get(name) or label_words(name) for name in model.species}
        order = arranged([(words, name) for name, words in labels.items()], places)
        fits = all(labels[name] & place for name, place in zip(order, places, strict=False))
        if len(order) != len(names) or not fits:
            raise Unreadable(f"Name the species {listing(names)}.")
        return order

    def _states(self) -> np.ndarray:
        """Where to compare: a row of times, and then a row of populations for each species."""
        random = np.random.default_rng(1)
        count = len(self.answer.species)
        states = 10 ** random.uniform(*POWERS_OF_TEN, (count, STATES))
        if isinstance(self.answer, WordModel):  # events happen to whole animals
            few = np.array([*product(FEW_ANIMALS, repeat=min(count, MOST_SPECIES_COMBINED))]).T
            states = np.hstack([np.resize(few, (count, few.shape[1])), np.ceil(states)])
        elif self.answer.signed:
            states *= random.choice([-1, 1], states.shape)
        times = random.uniform(0, LATEST_TIME, states.shape[1])
        return np.vstack([times, states])

    # Comparing

    def same(self, given: Rules, right: Rules) -> bool:
        return not _differing(given, right)

    # Replying

    def locate(self, given: Rules, right: Rules) -> str:
        return f"Check the {listing(map(self._named, _differing(given, right)))}."

    def diagnose(self, given: Rules, right: Rules) -> str:
        faults = [self._fault(key, given, right) for key in _differing(given, right)]
        return joined(*dict.fromkeys(faults))  # two missing events get the same words

    def _named(self, key: Any) -> str:
        if isinstance(key, str):
            return f"equation for {key}"
        changes = zip(self.answer.species, key, strict=True)
        steps = [f"{name} by {_with_sign(change)}" for name, change in changes if change]
        return f"event that changes {listing(steps)}"

    def _fault(self, key: Any, given: Rules, right: Rules) -> str:
        name = self._named(key)
        if key not in right:
            return f"Yours has an {name} and nothing else, and the story has none."
        if key not in given:
            return _EVENT_MISSING
        part = name if isinstance(key, str) else f"rate of the {name}"
        return joined(f"There is a slip in the {part}.", self._compare(given[key], right[key]))

    def _compare(self, given: Rule, right: Rule) -> str:
        symbols = [self.answer.time, *map(sp.Symbol, self.answer.species)]
        differs = ~np.isclose(given.values, right.values, equal_nan=True)
        points = [dict(zip(symbols, state, strict=True)) for state in self._states().T[differs]]
        mine = given.formula
        true = right.formula
        if mine.has(sp.Max, sp.Min, sp.Piecewise) or true.has(sp.Max, sp.Min):
            return _values_at(points[0], mine, true)  # a formula in pieces has no terms to compare
        return compare_terms(mine, true) or compare_formulas(mine, true, points)


def _rates_by_event(model: WordModel, species: list[str]) -> dict[Any, sp.Expr]:
    """The total rate of each event. Processes that make the same changes are one event."""
    rates: dict[Any, sp.Expr] = {}
    for column, rate in enumerate(model.rates):
        changes = [model.changes[model.species.index(name), column] for name in species]
        event = tuple(map(model.substituted, changes))
        rates[event] = rates.get(event, 0) + model.substituted(rate)
    return rates


def _differing(given: Rules, right: Rules) -> list[Any]:
    """The species or events whose rules differ. A missing event has a rate of zero."""

    def values(rules: Rules, key: Any) -> Any:
        return rules[key].values if key in rules else 0

    return [
        key
        for key in right | given
        if not np.allclose(values(given, key), values(right, key), equal_nan=True)
    ]


def _with_sign(change: sp.Expr) -> str:
    return f"+{written(change)}" if change.is_positive else written(change)


def _values_at(point: Point, given: sp.Expr, right: sp.Expr) -> str:
    used = {x: value for x, value in point.items() if (given + right).has(x)}
    at = assignments({str(x): value for x, value in used.items()})
    got = number(given.subs(used), 4)
    wanted = number(right.subs(used), 4)
    return f"With {at}, yours gives {got}, but it should give {wanted}."
