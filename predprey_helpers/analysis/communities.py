"""Some equilibria in symbols, for a model whose equations cannot all be solved at once.

A community is the set of species that are present. With the others at zero the equations are
shorter, so the empty community and the small ones can often be solved when the whole cannot.

Ratios of polynomials go to `algebraic`. Equations with exponentials, logarithms or roots are
solved here, by isolation: find an equation in which an unknown stands in one place only, undo
what is done to it there, and substitute in the rest. That may miss solutions.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import combinations, islice

import sympy as sp

from ..model.compiled import Formulas, Symbols
from .algebraic import NoClosedForm, Solution, Values, is_rational, real_roots, solve_exactly
from .antiderivatives import split_off_power
from .budget import Budget, TooMuchWork, building_blocks, pay_to_expand, pay_to_factor
from .linearization import has_long_fraction, substitute
from .stability import sign, tidied

# Seven species have this many communities. With more, the largest ones are left out.
MOST_COMMUNITIES = 128
# A hard community may take only this much of the budget, and leaves the rest to others.
STEPS_FOR_A_COMMUNITY = 200_000
# a + b x + c exp(x) is as long as an equation for Lambert's W function can be.
MOST_TERMS_FOR_LAMBERT = 3
STEPS_FOR_LAMBERT = 50_000
# SymPy's `simplify` is quick on a formula of up to this many operations, if its numbers are short.
LONGEST_TO_SIMPLIFY = 30
STEPS_TO_SIMPLIFY = 10_000

# For each function f, the real u at which f(u) = v. Of a repeating function, those of one period.
INVERSES: dict[type, Callable[[sp.Expr], list[sp.Expr]]] = {
    sp.log: lambda v: [sp.exp(v)],
    sp.sin: lambda v: [sp.asin(v), sp.pi - sp.asin(v)],
    sp.cos: lambda v: [sp.acos(v), 2 * sp.pi - sp.acos(v)],
    sp.tan: lambda v: [sp.atan(v)],
    sp.atan: lambda v: [sp.tan(v)],
    sp.tanh: lambda v: [sp.atanh(v)],
}


def solve_by_community(formulas: Formulas, variables: Symbols, budget: Budget) -> list[Solution]:
    """What can be solved with no species present, then with each one alone, then in pairs..."""
    sizes = range(len(variables) + 1)
    communities = (members for size in sizes for members in combinations(variables, size))
    found: list[Solution] = []
    for present in islice(communities, MOST_COMMUNITIES):
        share = Budget(STEPS_FOR_A_COMMUNITY, within=budget)
        with suppress(TooMuchWork):
            found += _solve_community(formulas, variables, present, share)
    return found


def _solve_community(
    formulas: Formulas, variables: Symbols, present: Symbols, budget: Budget
) -> list[Solution]:
    """The real solutions at which just these species are not zero."""
    absent = {x: sp.S.Zero for x in variables if x not in present}
    shorter = [substitute(formula, absent) for formula in formulas]
    if _is_undefined(sp.Tuple(*shorter)):
        return []
    if is_rational(shorter):
        solutions = solve_exactly((*shorter, *absent), variables, budget) or []
    else:
        roots = (absent | root for root in _solve_by_isolation(shorter, present, budget))
        points = (tuple(root.get(x, x) for x in variables) for root in roots)
        solutions = [Solution(point) for point in dict.fromkeys(points)]
    return [
        solution
        for solution in solutions
        if solution.point.count(0) == len(absent)
        and all(value.is_real is not False for value in solution.point)
    ]


def _solve_by_isolation(
    equations: list[sp.Expr], unknowns: Symbols, budget: Budget
) -> Iterator[Values]:
    """Solve one equation for one unknown, and then the others with that value put in."""
    in_factors = (_factored(equation, budget) for equation in equations)
    equations = [equation for equation in in_factors if equation != 0]
    if not equations:
        yield {}
        return
    equation, choices = _easiest(equations, unknowns, budget)
    for x, value in choices:
        others = [substitute(other, {x: value}) for other in equations if other is not equation]
        if _is_undefined(sp.Tuple(*others)):
            continue
        for root in _solve_by_isolation(others, unknowns, budget):
            root = root | {x: _simplified(substitute(value, root), budget)}
            # Squaring a root, or clearing a denominator, can bring in a false solution.
            residual = substitute(equation, root)
            if not _is_undefined(residual) and residual.is_zero is not False:
                yield root


def _easiest(
    equations: list[sp.Expr], unknowns: Symbols, budget: Budget
) -> tuple[sp.Expr | None, list[tuple[sp.Symbol, sp.Expr]]]:
    """The first equation that can be solved, and its solutions. Fewer unknowns come first."""

    def factors(equation: sp.Expr) -> list[sp.Expr]:
        return [factor for factor in sp.Mul.make_args(equation) if factor.has(*unknowns)]

    def most_unknowns(equation: sp.Expr) -> int:
        return max((len(f.free_symbols & set(unknowns)) for f in factors(equation)), default=0)

    for equation in sorted(equations, key=most_unknowns):
        with suppress(NoClosedForm):
            solved = [_isolate_any(factor, unknowns, budget) for factor in factors(equation)]
            # A species that is present is not zero.
            return equation, [(x, value) for x, values in solved for value in values if value != 0]
    return None, []


def _factored(formula: sp.Expr, budget: Budget) -> sp.Expr:
    """The formula in factors, with each root or function kept whole."""
    hidden, blocks = _with_letters_for_blocks(formula)
    return tidied(hidden, budget).xreplace(blocks)


def _with_letters_for_blocks(formula: sp.Expr) -> tuple[sp.Expr, Values]:
    """The formula as a ratio of polynomials, and the root or function behind each new letter."""
    blocks = dict.fromkeys(_irrational_blocks(formula))
    letters = {block: sp.Dummy(f"block{place}") for place, block in enumerate(blocks)}
    return formula.xreplace(letters), {letter: block for block, letter in letters.items()}


def _irrational_blocks(formula: sp.Expr) -> Iterator[sp.Expr]:
    for block in building_blocks(formula):
        if block.is_Pow and block.exp.is_Integer:  # a denominator
            yield from _irrational_blocks(block.base)
        elif not block.is_Symbol:
            yield block


def _isolate_any(
    formula: sp.Expr, unknowns: Symbols, budget: Budget
) -> tuple[sp.Symbol, list[sp.Expr]]:
    """The first unknown that can be isolated, and the values of it that make the formula zero."""
    for x in unknowns:
        if formula.has(x):
            with suppress(NoClosedForm):
                return x, _isolate(formula, x, budget)
    raise NoClosedForm


def _isolate(formula: sp.Expr, x: sp.Symbol, budget: Budget) -> list[sp.Expr]:
    """The values of x that make the formula zero, found by undoing it from the outside in."""
    hidden, blocks = _with_letters_for_blocks(formula)
    pay_to_factor(hidden, budget)
    numerator = sp.numer(sp.together(hidden))
    meanings = {x: x} | blocks
    places = [place for place, block in meanings.items() if numerator.has(place) and block.has(x)]
    if not places:  # x is in the denominator alone
        return []
    if len(places) > 1:
        if all(meanings[place].as_base_exp()[0] == x for place in places):
            return _by_common_power(numerator.xreplace(blocks), x, budget)
        return _by_lambert(formula, x, budget)
    values = [root.xreplace(blocks) for root in real_roots(numerator, places[0], budget)]
    if places == [x]:
        return values
    inner = [equation for value in values for equation in _undo(blocks[places[0]], value, x)]
    return [root for equation in inner for root in _isolate(equation, x, budget)]


def _undo(block: sp.Expr, value: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """What must be zero for `block` to have this value: exp(u) = v gives u - ln v."""
    if block.func in INVERSES:
        return [block.args[0] - inside for inside in INVERSES[block.func](value)]
    if not isinstance(block, sp.Pow | sp.exp) or (block.base.has(x) and block.exp.has(x)):
        raise NoClosedForm
    if sign(value) == -1:  # neither an exponential nor a root is ever negative
        return []
    if value == 0:
        return [block.base] if block.base.has(x) and not block.exp.is_negative else []
    if block.exp.has(x):
        if block.exp.could_extract_minus_sign():  # exp(-x) = v reads better as x = ln(1/v)
            return [-block.exp - sp.log(1 / value) / sp.log(block.base)]
        return [block.exp - sp.log(value) / sp.log(block.base)]
    coefficient, rest = value.as_coeff_Mul()
    if coefficient < 0:
        coefficient = -coefficient
        rest = -rest
    # `substitute` rounds a power of a number that would take long to work out exactly.
    number = sp.Dummy()
    power = 1 / block.exp
    if coefficient != 1 and has_long_fraction(power):
        return [block.base - substitute(number**power, {number: coefficient}) * rest**power]
    return [block.base - value**power]


def _by_common_power(formula: sp.Expr, x: sp.Symbol, budget: Budget) -> list[sp.Expr]:
    """Solve a sum of powers of x, such as a x - b x^(1/5), as a polynomial in one power of x."""
    pay_to_expand(formula, budget)
    terms = [split_off_power(term, x) for term in sp.Add.make_args(sp.expand(formula))]
    first_power = terms[0][0]
    step = sp.gcd_list([power - first_power for power, _ in terms])
    u = sp.Dummy()
    if step == 0:
        return []
    in_u = sp.Add(*(rest * u ** sp.cancel((power - first_power) / step) for power, rest in terms))
    if in_u.has(x) or not in_u.is_rational_function(u):
        raise NoClosedForm
    inner = [x**step - value for value in _isolate(in_u, u, budget)]
    return [root for equation in inner for root in _isolate(equation, x, budget)]


def _by_lambert(formula: sp.Expr, x: sp.Symbol, budget: Budget) -> list[sp.Expr]:
    """Solve the likes of x exp(x) = a or x ln x = a. SymPy is quick on these, but not beyond."""
    blocks = list(set(_irrational_blocks(formula)))
    if len(blocks) != 1 or not isinstance(blocks[0], sp.exp | sp.log):
        raise NoClosedForm
    if formula.count_ops() > LONGEST_TO_SIMPLIFY:  # `solve` simplifies its answer
        raise NoClosedForm
    inside = blocks[0].args[0]
    letter = sp.Dummy()
    outside = formula.xreplace({blocks[0]: letter}).as_poly(x, letter)
    is_short = outside is not None and len(outside.terms()) <= MOST_TERMS_FOR_LAMBERT
    is_linear = not inside.diff(x).has(x) or (blocks[0].func is sp.log and not (inside * x).has(x))
    if not (is_short and is_linear) or max(outside.degree_list()) > 1 or has_long_fraction(formula):
        raise NoClosedForm
    budget.spend(STEPS_FOR_LAMBERT)
    try:
        return list(sp.solve(formula, x))
    except NotImplementedError:
        raise NoClosedForm from None


def _simplified(value: sp.Expr, budget: Budget) -> sp.Expr:
    value = _factored(value, budget)
    if value.is_Atom or value.count_ops() > LONGEST_TO_SIMPLIFY or has_long_fraction(value):
        return value
    pay_to_factor(value, budget)
    budget.spend(STEPS_TO_SIMPLIFY)
    return sp.simplify(value)


def _is_undefined(formula: sp.Basic) -> bool:
    return bool(formula.has(sp.nan, sp.zoo))
