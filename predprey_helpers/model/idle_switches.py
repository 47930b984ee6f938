"""Refuse an `if` that could have no effect, such as a cull at t == 5 in a flow.

conditions.py finds the candidates. Whether one is idle depends on how time passes. A map stops at
t = 5 for a whole step, but a flow passes it in an instant, during which no rate can change
anything. And a flow can stay at x == 0, because the extinct stay extinct.

What fails for any values of the parameters is refused. A window that only their present values
close gets a warning, because that is also a way to turn a term off.
"""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import sympy as sp

from ..display import text
from ..errors import ModelError, warn
from .advice import WINDOW_FORM
from .arithmetic import rebuild
from .conditions import NarrowCondition, narrow_conditions
from .recipes import change_at_a_level, sudden_change, sudden_change_by_chance

if TYPE_CHECKING:
    from .systems import System
    from .words import WordModel


def check_flow(flow: "System") -> None:
    """Refuse a condition that never holds, or that holds only for an instant."""
    for species, narrow in _candidates(flow):
        where = f"In the equation for {species}"
        if not narrow.levels:
            raise ModelError(f"{where}: {_never(narrow)}")
        if _is_instant(narrow, flow):
            raise ModelError(f"{where}: {_only_an_instant(narrow)}\n{_cure(narrow, flow, species)}")
    _warn_of_closed_windows(flow)


def check_map(model: "System") -> None:
    """Refuse a condition that never holds, or that holds only between two steps."""
    for species, narrow in _candidates(model, whole=(model.time,)):
        if not narrow.levels:
            raise ModelError(f"In the equation for {species}: {_never(narrow)}")
    check_steps(model)
    _warn_of_closed_windows(model, whole=(model.time,))


def check_steps(model: "System") -> None:
    """Refuse t == T in a map whose parameter T is not a whole number."""
    for species, equation in model.equations.items():
        for narrow in narrow_conditions(equation, (model.time,)):
            if narrow.not_whole and isinstance(narrow.condition, sp.Eq | sp.Ne):
                where = f"In the equation for {species}, with the parameters' values"
                raise ModelError(f"{where}: {_never(narrow)}")


def check_events(words: "WordModel") -> None:
    """The same for chance events, in which the time flows and the animals are whole."""
    for process, (name, rate) in enumerate(zip(words.process_names, words.rates, strict=True)):
        for narrow in narrow_conditions(rate, words.variables):
            where = f"In the rate of {name}"
            if not narrow.levels:
                raise ModelError(f"{where}: {_never(narrow)}")
            if words.time in _gliding_symbols(narrow.quantity):
                changes = zip(words.species, words.changes[:, process], strict=True)
                changed = next((name for name, change in changes if change != 0), words.species[0])
                recipe = sudden_change_by_chance(changed)
                raise ModelError(f"{where}: {_only_an_instant(narrow)}\n{recipe}")


def _candidates(
    model: "System", whole: tuple[sp.Symbol, ...] = ()
) -> Iterator[tuple[str, NarrowCondition]]:
    for species, formula in zip(model.species, model.formulas, strict=True):
        for narrow in narrow_conditions(formula, whole):
            yield species, narrow


def _warn_of_closed_windows(model: "System", whole: tuple[sp.Symbol, ...] = ()) -> None:
    """Such as start < t < end, where the values of start and end are in the wrong order."""
    for species, equation in model.equations.items():
        for narrow in narrow_conditions(equation, whole):
            is_window = isinstance(narrow.condition, sp.And) and not narrow.negated
            is_instant = not whole and model.time in _gliding_symbols(narrow.quantity)
            if is_window and (is_instant or not narrow.levels):
                warn(
                    f"With these values of the parameters, the equation for {species} has the "
                    f"condition {_written(narrow.condition)}. It holds for no length of time, so "
                    "it has no effect."
                )


# Whether a flow passes a level in an instant


def _is_instant(narrow: NarrowCondition, flow: "System") -> bool:
    changing = [x for x in flow.variables if flow.equations[x.name] != 0]
    still_there = narrow.quantity.xreplace(flow.exact_params).free_symbols  # k*t is 0 if k is
    moving = _gliding_symbols(narrow.quantity) & {flow.time, *changing} & still_there
    if not moving:
        return False
    for level in narrow.levels:
        if _marks_extinction(narrow.quantity, level, flow):
            continue
        place = _place_of(narrow.quantity, level, moving)
        if not (_fills_a_hole(narrow, level, place) or _can_rest(narrow, place, flow)):
            return True
    return False


def _gliding_symbols(quantity: sp.Expr) -> set[sp.Symbol]:
    """The symbols with which the quantity changes steadily. floor(t) and min(t, 5) stand still."""
    has_inner_abs = any(part.has(sp.Abs) for part in quantity.args)  # |t - 5| + t is flat up to 5
    if has_inner_abs or quantity.has(sp.Min, sp.Max):
        return set()
    with_floors = quantity.replace(sp.Mod, lambda a, b: a - b * sp.floor(a / b))
    held_still = {floor: sp.Dummy() for floor in with_floors.atoms(sp.floor)}
    between_jumps = with_floors.xreplace(held_still)
    symbols = between_jumps.free_symbols & quantity.free_symbols
    if not held_still:
        return symbols
    # A slope that depends on a floor may be zero for a whole stretch, as that of floor(t)*x is.
    return {
        symbol for symbol in symbols if not between_jumps.diff(symbol).has(*held_still.values())
    }


def _marks_extinction(quantity: sp.Expr, level: sp.Expr, flow: "System") -> bool:
    """Whether it holds for as long as some are extinct, as x + y == 0 and t*x == 0 do."""
    if flow.signed:
        return False
    if any(_value_at(quantity, {name: sp.S.Zero}) == level for name in flow.species):
        return True
    if level != 0 or quantity.has(flow.time):
        return False
    alive = {symbol: sp.Dummy(positive=True) for symbol in quantity.free_symbols}
    return bool(quantity.xreplace(alive).is_positive)


def _place_of(quantity: sp.Expr, level: sp.Expr, moving: set[sp.Symbol]) -> dict[str, sp.Expr]:
    """The value of one moving symbol at which the quantity has this level, if that is easy."""
    symbol, value = sp.solve_linear(quantity, level, symbols=list(sp.ordered(moving)))
    return {symbol.name: value} if symbol in moving else {}


def _fills_a_hole(narrow: NarrowCondition, level: sp.Expr, place: Mapping[str, sp.Expr]) -> bool:
    """Whether the switch keeps a formula from dividing by zero, as in sin(t)/t if t != 0 else 1."""
    stand_in = sp.Symbol("_quantity")  # no name in a model starts with _
    for branch, _ in narrow.switch.args:
        marked = branch.xreplace({narrow.quantity: stand_in})
        if _value_at(marked, {**place, stand_in.name: level}) is None:
            return True
    return False


def _can_rest(narrow: NarrowCondition, place: Mapping[str, sp.Expr], flow: "System") -> bool:
    """Whether the quantity stops changing at this place, as a population does at its capacity."""
    quantity = narrow.quantity
    if quantity.has(flow.time):
        return False
    rates = zip(flow.variables, flow.formulas, strict=True)
    speed = sp.Add(*(quantity.diff(x) * rate for x, rate in rates))
    for holds in (sp.true, sp.false):
        there = _value_at(speed.xreplace({narrow.condition: holds}), place)
        if there is None or sp.expand_mul(there.xreplace(flow.exact_params)) != 0:
            return False
    return True


def _value_at(formula: sp.Expr, values: Mapping[str, sp.Expr]) -> sp.Expr | None:
    """The formula with these values put in, by name, or None if it is undefined there."""
    unchanged = {symbol.name: symbol for symbol in formula.free_symbols}
    try:
        return rebuild(formula, {**unchanged, **values})
    except ModelError:
        return None


# The messages


def _never(narrow: NarrowCondition) -> str:
    verdict = "always holds" if narrow.negated else "can never hold"
    problem = f"{_written(narrow.condition)} {verdict}"
    quantity = _written(narrow.quantity)
    if narrow.not_whole:
        return (
            f"{problem}, because {quantity} is always a whole number here. Compare it with "
            "whole numbers. In a map, t counts the steps: 0, 1, 2, and so on."
        )
    if isinstance(narrow.condition, sp.And | sp.Or):
        return f"{problem}. {WINDOW_FORM}"
    return f"{problem}, because {quantity} never takes such a value. Check the number."


def _only_an_instant(narrow: NarrowCondition) -> str:
    verb = "fails" if narrow.negated else "holds"
    return (
        f"{_written(narrow.condition)} {verb} only for an instant. An instant has no length, so "
        "a rate that acts only then changes nothing."
    )


def _cure(narrow: NarrowCondition, flow: "System", species: str) -> str:
    compared = [x.name for x in flow.variables if narrow.quantity.has(x)]
    if compared and not narrow.quantity.has(flow.time):
        return change_at_a_level(compared[0])
    lasting = "For something that lasts a while, give it a window, as in 5 < t < 6."
    return f"{lasting}\n{sudden_change(species)}"


def _written(condition: Any) -> str:
    """A condition or its side in the notation, where SymPy would print Eq(t, 5) & (x > 1)."""
    if isinstance(condition, sp.And | sp.Or):
        word = " and " if isinstance(condition, sp.And) else " or "
        return word.join(map(_written, sp.ordered(condition.args)))
    if condition.is_Relational:
        return f"{_written(condition.lhs)} {condition.rel_op} {_written(condition.rhs)}"
    return text(condition).replace("Mod(", "mod(").replace("Abs(", "abs(")
