"""Stability in symbols. Each verdict is tested against eigenvalues at random parameter values."""

import re

import numpy as np
import pytest
import sympy as sp

import predprey_helpers as pp


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def in_symbols(equations, kind=pp.Flow, **options):
    """The species are x, y, z and w. Every other single letter is a parameter."""
    species = "xyzw"[: len(equations)]
    letters = set(re.findall(r"\b[a-zA-Z]\b", " ".join(equations))) - set(species)
    params = dict.fromkeys(sorted(letters))
    return kind(dict(zip(species, equations, strict=True)), params, **options)


def assert_verdicts_hold(model, table, draws=300):
    """By SymPy's own Jacobian and NumPy's eigenvalues. Gives how many cases were tried."""
    letters = [model.symbols[name] for name in model.params]
    formulas = sp.Matrix(list(model.equations.values()))
    jacobian = sp.lambdify([model.variables, letters], formulas.jacobian(model.variables))
    tried = 0
    for e in table:
        if e.stability not in ("stable", "unstable"):
            continue
        point_at = sp.lambdify([letters], list(e.exact.values()))
        for values in np.exp(np.random.default_rng(0).normal(0, 1.2, (draws, len(letters)))):
            with np.errstate(all="ignore"):
                point = np.array(point_at(values), dtype=float)
                matrix = jacobian(point, values)
            if not np.isfinite([*point, *matrix.flat]).all():
                continue
            if point.min() < 0 and "wherever it is feasible" in repr(e):
                continue
            eigenvalues = np.linalg.eigvals(matrix)
            growth = abs(eigenvalues) - 1 if isinstance(model, pp.Map) else eigenvalues.real
            if abs(growth).min() > 1e-9:
                assert e.stability == ("stable" if growth.max() < 0 else "unstable")
                assert e.kind is None or (e.kind == "saddle") == (growth.min() < 0 < growth.max())
                tried += 1
    return tried


STABLE = "stable wherever it is feasible"
UNSTABLE = "unstable wherever it is feasible"
MEALS = "a*x*y/(1 + a*h*x)"


@pytest.mark.parametrize(
    ("equations", "kind", "words"),
    [
        ([f"r*x - {MEALS}", f"e*{MEALS} - g*y"], pp.Flow, "unstable"),
        slow(["r*x*(1 - x/K) - a*x*y", "e*a*x*y - m*y"], pp.Flow, STABLE),
        slow(["x*(a - b - y)", "y*(c - d - x)"], pp.Flow, UNSTABLE),
        (["x*(r - x/K) - h*x"], pp.Flow, STABLE),
        slow(["x*(a - b*y)", "y*(c + d*x)"], pp.Map, UNSTABLE),
        slow(["b - m*x - a*x*y", "a*x*y - g*y"], pp.Flow, STABLE),
        slow(["d*(s - x) - x*y/(k + x)", "e*x*y/(k + x) - d*y"], pp.Flow, STABLE),
        slow(["x*(r - x - a*y)", "y*(b*x - m - c*z)", "z*(d*y - n)"], pp.Flow, STABLE),
        slow(["s - d*x - b*x*z", "b*x*z - a*y", "k*y - u*z"], pp.Flow, STABLE),
        slow(["x*(a*x + r - y)", "y*(x - m - z)", "z*(y - n)"], pp.Flow, UNSTABLE),
        slow(["x*(a*x - y)", "y*(x - m - z)", "z*(y - n - w)", "w*(z - c)"], pp.Flow, "unstable"),
        slow(["R*x*exp(-a*y)", "c*x*(1 - exp(-a*y))"], pp.Map, UNSTABLE),
        slow(["R*x/(1 + x/K)"], pp.Map, STABLE),
        slow(["r*x*(1 - x/K) - h"], pp.Flow, STABLE),
        # These change their stability while they are feasible.
        (["r*x*(1 - x)"], pp.Map, "undecided"),
        slow([f"r*x*(1 - x/K) - {MEALS}", f"e*{MEALS} - g*y"], pp.Flow, "undecided"),
        slow(["x*(1 - x - a*y)", "r*y*(1 - y - b*x)"], pp.Flow, "undecided"),
        slow(["x + r*x*(1 - x) - s*x*y", "(1 - u)*y + v*x*y"], pp.Map, "undecided"),
    ],
    ids=lambda value: str(getattr(value, "__name__", value)),
)
def test_the_verdict_on_coexistence(equations, kind, words):
    model = in_symbols(equations, kind)
    table = pp.equilibria(model)
    assert f"  {words}  " in repr(table[-1])
    assert assert_verdicts_hold(model, table) > 0 or words == "undecided"


def test_a_determinant_that_feasibility_makes_negative_is_a_saddle():
    together = pp.equilibria(in_symbols(["x*(a - b - y)", "y*(c - d - x)"]))[-1]
    assert (together.kind, together.stability, together.feasible) == ("saddle", "unstable", None)


def test_signed_variables_imply_no_signs():
    model = in_symbols(["x*(a - b - y)", "y*(c - d - x)"], signed=True)
    assert pp.equilibria(model)[-1].stability == "undecided"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_no_verdict_on_a_random_community_is_false(seed):
    random = np.random.default_rng(seed)
    species = "xyz"[: 2 + seed % 2]
    letters = iter("abcdfghkmnpqrsuvABCDFGH")
    is_map = seed % 4 >= 2
    equations = []
    for x in species:
        shapes = ["1", *(other for other in species if random.random() < 0.75)]
        terms = [f"{random.choice(['+', '-', '-'])} {next(letters)}*{shape}" for shape in shapes]
        equations.append(f"{x}*({random.integers(2)} {' '.join(terms)})")
    model = in_symbols(equations, pp.Map if is_map else pp.Flow)
    assert_verdicts_hold(model, pp.equilibria(model), draws=150)
