"""`sp.factor`, made quicker for the formulas that a community in symbols gives.

Those are ratios of determinants. The same ones come up again and again, and SymPy is slow to find
that a sum in a dozen letters has no factors.
"""

import math
from functools import lru_cache

import sympy as sp
from sympy.polys.rings import PolyElement


def factor(value: sp.Expr) -> sp.Expr:
    """The formula in factors."""
    if not value.is_rational_function():
        return sp.factor(value)
    powers = (part.as_base_exp() for part in sp.Mul.make_args(sp.together(value)))
    return sp.Mul(*(_factored_sum(base) ** exponent for base, exponent in powers))


@lru_cache(maxsize=1024)
def _factored_sum(total: sp.Expr) -> sp.Expr:
    if not total.is_Add:
        return total
    ring, p = sp.sring(total)
    is_plain = ring.domain.is_ZZ and all(letter.is_Symbol for letter in ring.symbols)
    if not (is_plain and _is_plainly_irreducible(p)):
        return sp.factor(total)
    scale = p.content() if p.LC > 0 else -p.content()  # as in SymPy's form
    rest = p.quo_ground(scale).as_expr()
    return rest if scale == 1 else sp.Mul(int(scale), rest, evaluate=False)


def _is_plainly_irreducible(p: PolyElement) -> bool:
    """Whether no letter is squared, and each is in the same factor as the first.

    If x and y are in different factors then p p_xy = p_x p_y, so one point where that fails proves
    that they are not. A term with x in it is its own part of x p_x.
    """
    if set(p.degrees()) != {1}:
        return False
    point = [sp.prime(place + 1) for place in range(p.ring.ngens)]
    terms = {powers: c * math.prod(map(pow, point, powers)) for powers, c in p.items()}

    def total(*letters: int) -> int:
        return sum(term for powers, term in terms.items() if all(powers[i] for i in letters))

    return all(total() * total(0, y) != total(0) * total(y) for y in range(1, p.ring.ngens))
