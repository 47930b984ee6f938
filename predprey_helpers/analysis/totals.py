"""Closed systems: those in which a weighted sum of the populations never changes.

What one variable loses, the others gain, as when a nutrient passes through plankton and back. The
equilibria then fill a line, with a point for each value of the total, so no list can hold them.
"""

from contextlib import suppress
from functools import lru_cache

import numpy as np
import sympy as sp

from ..display import text
from ..errors import ModelError
from ..model.compiled import Formulas, Symbols
from ..model.systems import System
from .budget import Budget, TooMuchWork
from .linearization import changes
from .weights import constant_sums

STEPS_FOR_TOTALS = 200_000
# The quick test in floats takes this many more states than species, between these sizes.
SPARE_STATES = 20
POWERS_OF_TEN = (-1, 1)
# Changes that cancel this closely may cancel exactly. A false alarm costs only the algebra.
CANCELS_TO = 1e-8


def conserved_totals(model: System) -> list[sp.Expr]:
    """Each total, with the parameters' values put in."""
    return [model.substituted(total) for total in _totals(model)]


def note_on_totals(model: System) -> str | None:
    """What is conserved, and how to eliminate a variable with it. None for an open system."""
    totals = _totals(model)
    if not 0 < len(totals) < len(model.species):
        return None
    sentences = []
    for total, name in zip(totals, _unused_names(model, len(totals)), strict=True):
        last = [x for x in model.variables if total.has(x)][-1]  # its weight is 1
        whole = text(total, model.species)
        rest = total - last
        minus = str(rest) if rest.is_Symbol else f"({text(rest, model.species)})"
        if total == last:
            sentences.append(
                f"{last} never changes. Drop its equation, and give {last} its value in params."
            )
            continue
        sentences.append(
            f"The total {whole} is conserved, so the equilibria depend on the start. "
            f"To eliminate {last}, drop its equation, write ({name} - {minus}) for {last} in the "
            f"others, and add {name} to params, with the value of {whole} at the start."
        )
    return " ".join(sentences)


def _totals(model: System) -> list[sp.Expr]:
    """With letters for the parameters, unless more is conserved at just these values."""
    if not _may_be_closed(model):
        return []
    with_values = _derive(changes(model, model.equations.values()), model.variables)
    in_letters = _derive(changes(model, model.formulas), model.variables)
    with suppress(ModelError):  # a weight that divides by a parameter of zero
        if all(model.substituted(total).has(*model.variables) for total in in_letters):
            return in_letters if len(in_letters) >= len(with_values) else with_values
    return with_values


@np.errstate(all="ignore")
def _may_be_closed(model: System) -> bool:
    """Whether the changes at some arbitrary states seem to be linearly dependent."""
    random = np.random.default_rng(0)
    species = len(model.species)
    unknown = {name: random.uniform(1, 2) for name, value in model.params.items() if value is None}
    states = 10 ** random.uniform(*POWERS_OF_TEN, (species, species + SPARE_STATES))
    values = model.function(changes(model, model.formulas), **unknown)(1, states)
    values = values[:, np.isfinite(values).all(axis=0)]
    if values.shape[1] < species or not values.any(axis=1).all():
        return True
    scaled = values / np.abs(values).max(axis=1, keepdims=True)
    return bool(np.linalg.matrix_rank(scaled, CANCELS_TO) < species)


@lru_cache(maxsize=64)
def _derive(formulas: Formulas, variables: Symbols) -> list[sp.Expr]:
    try:
        return list(constant_sums(list(variables), formulas, variables, Budget(STEPS_FOR_TOTALS)))
    except TooMuchWork:
        return []


def _unused_names(model: System, count: int) -> list[str]:
    taken = {name.replace("_", "") for name in (*model.species, *model.params)}
    numbered = [f"total{number}" for number in range(1, len(taken) + count + 1)]
    candidates = ["total", *numbered] if count == 1 else numbered
    return [name for name in candidates if name not in taken][:count]
