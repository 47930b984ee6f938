"""Fits against published figures, textbook formulas, and counts made from known rates."""

import ast

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares
from scipy.stats import linregress

import predprey_helpers as pp

PELTS = pp.datasets.pelts_1900_1920()
UNGUESSED = pp.models.lynx_and_hare().symbolic()
GROWTH = pp.Flow({"N": "r*N"}, {"r": 1})
FULL = pp.Flow(
    {"x": "r x (1 - x/K) - a x y/(h + x)", "y": "e x y/(h + x) - m y"},
    {"r": 1, "K": 400, "a": 1, "h": 100, "e": 1, "m": 0.5},
)


def lotka_volterra(x, y, a, b, c, d):
    return a * x - b * x * y, d * x * y - c * y


def saturating(x, y, r, K, a, h, e, m):
    return r * x * (1 - x / K) - a * x * y / (h + x), e * x * y / (h + x) - m * y


def ants(P, Q, r, K, s, u, v):
    return P + r * P * (1 - P / K) - s * P * Q, (1 - u) * Q + v * P * Q


def chain(x, y, z, a, r, b, c, d, p, m, q):
    return x * (a - r * x - b * y), y * (d * x - c - p * z), z * (q * y - m)


def linked(x1, x2, **_):
    return x1 * (1 - 0.05 * x1 - 0.5 * x2), x2 * (-0.6 + 0.3 * x1 - 0.02 * x2)


CASES = {
    "plankton": (
        pp.models.lotka_volterra(a=40, b=2e-5, c=25, d=1e-7),
        lotka_volterra,
        {"x": 6e8, "y": 1e6},
        np.linspace(0, 0.6, 30),
    ),
    "slow and scarce": (
        pp.models.lotka_volterra(a=0.002, b=0.5, c=0.001, d=0.1),
        lotka_volterra,
        {"x": 0.03, "y": 0.002},
        np.linspace(0, 12000, 30),
    ),
    "fifteen cycles": (
        pp.models.lions_and_tuna(),
        lotka_volterra,
        {"x": 100, "y": 80},
        np.arange(0, 200, 2),
    ),
    "logistic": (
        pp.Flow({"N": "r N (1 - N/K)"}, {"r": 0.3, "K": 5e4}),
        lambda N, r, K: [r * N * (1 - N / K)],
        {"N": 900},
        np.arange(0, 30, 2),
    ),
    "predators that get full": (FULL, saturating, {"x": 200, "y": 50}, np.arange(45)),
    "ants": (pp.models.ants_and_aardvarks(), ants, {"P": 0.8, "Q": 0.3}, np.arange(40)),
    "chain": (
        pp.models.three_level_chain(),
        chain,
        {"x": 1, "y": 2, "z": 0.5},
        np.linspace(0, 15, 40),
    ),
    "negative rates": (
        pp.models.n_species([1, -0.6], [[-0.05, -0.5], [0.3, -0.02]]),
        linked,
        {"x1": 6, "x2": 1},
        np.linspace(0, 25, 35),
    ),
}
QUICK_CASES = ("logistic", "ants")
CASE_NAMES = [
    name if name in QUICK_CASES else pytest.param(name, marks=pytest.mark.slow) for name in CASES
]


def solved(rule, start, t, **params):
    def slopes(_, state):
        return rule(*state, **params)

    return solve_ivp(slopes, (0, t[-1]), start, "DOP853", t, rtol=1e-11, atol=1e-14).y


def iterated(rule, start, t, **params):
    states = [start]
    for _ in t[1:]:
        states.append(rule(*states[-1], **params))
    return np.transpose(states)


def made(model, rule, start, t, noise=0.0):
    """Counts from a rule in plain Python, and the sum of squares that it scores on them."""
    errors = np.random.default_rng(1).normal(0, noise, (len(start), len(t)))
    run = iterated if isinstance(model, pp.Map) else solved
    values = np.maximum(run(rule, list(start.values()), t, **model.params), 0) * np.exp(errors)
    return pp.Counts(t + 1950, dict(zip(model.species, values, strict=True))), np.sum(errors**2)


@pytest.mark.parametrize(
    ("residuals", "fit_start", "rates", "start", "total"),
    [
        ("raw", False, (0.547536, 0.028119, 0.843171, 0.026558), (30, 4), 753.716),
        ("raw", True, (0.481199, 0.024832, 0.926018, 0.027533), (34.9143, 3.86187), 594.745),
        ("log", True, (0.540159, 0.027165, 0.796386, 0.023695), (34.6024, 5.84451), 2.01866),
    ],
)
def test_the_pelts_give_the_reference_fits(residuals, fit_start, rates, start, total):
    result = pp.fit(UNGUESSED, PELTS, residuals=residuals, fit_start=fit_start)
    assert list(result.params.values()) == pytest.approx(rates, rel=3e-5)
    assert list(result.start.values()) == pytest.approx(start, rel=3e-5)
    assert result.sum_of_squares == pytest.approx(total, rel=3e-6)
    assert min(result.searches) == pytest.approx(total, rel=1e-4)
    assert "Neighboring residuals are alike" in repr(result)


@pytest.mark.parametrize("case", CASE_NAMES)
def test_exact_counts_give_back_their_rates_with_no_guess(case):
    model, rule, start, t = CASES[case]
    negative = {name: (None, None) for name, value in model.params.items() if value < 0}
    result = pp.fit(model.symbolic(), made(model, rule, start, t)[0], bounds=negative)
    assert result.params == pytest.approx(dict(model.params), rel=1e-5)
    assert result.start == pytest.approx(start, rel=1e-5)
    assert "Sum of squares 0," in repr(result)


@pytest.mark.parametrize("case", CASE_NAMES)
def test_noisy_counts_are_fitted_at_least_as_well_as_by_the_truth(case):
    model, rule, start, t = CASES[case]
    counts, true_total = made(model, rule, start, t, noise=0.1)
    guess = {name: np.copysign(7, value) for name, value in model.params.items()}
    result = pp.fit(model.with_params(**guess), counts)
    assert result.sum_of_squares <= true_total
    for name, value in model.params.items():
        assert abs(result.params[name] - value) < 4 * result.standard_errors[name]


def test_gaps_and_uneven_times_in_counts_from_another_solver():
    t = np.append(0, np.sort(np.random.default_rng(2).uniform(0, 30, 30)))
    x, y = solve_ivp(
        lambda t, s: [s[0] * (0.8 - 0.04 * s[1]), s[1] * (0.01 * s[0] - 0.6)],
        (0, 30),
        [120, 9],
        "DOP853",
        t,
        rtol=1e-11,
        atol=1e-11,
    ).y
    x[[0, 5, 6]] = y[[1, 6, 30]] = np.nan
    result = pp.fit(UNGUESSED, pp.Counts(t, {"Hares": x, "lynx": y}))
    assert list(result.params.values()) == pytest.approx([0.8, 0.04, 0.6, 0.01], rel=1e-6)
    assert result.start == pytest.approx({"x": 120, "y": 9}, rel=1e-6)
    assert np.flatnonzero(np.isnan(result.residuals["x"])).tolist() == [0, 5, 6]


def test_growth_on_a_log_scale_is_linear_regression():
    t, counts = np.array([0, 1, 2.5, 4, 7, 8]), np.array([90, 75, 41, 33, 11, 9.5])
    line = linregress(t, np.log(counts))
    with pytest.warns(pp.SimulationWarning, match="reversed the sign of r"):
        result = pp.fit(GROWTH, pp.Counts(t + 2000, {"N": counts}))
    start = np.exp(line.intercept)
    assert result.params["r"] == pytest.approx(line.slope)
    assert result.standard_errors == pytest.approx(
        {"r": line.stderr, "N": start * line.intercept_stderr}, rel=1e-4
    )
    assert result.run.t.tolist() == (t + 2000).tolist()
    assert result.residuals["N"] == pytest.approx(np.log(counts / start) - line.slope * t, abs=1e-6)
    assert result.predict([2010])["N"] == pytest.approx(start * np.exp(10 * line.slope), rel=1e-5)
    assert "reversed the sign of r" in repr(result)
    with pytest.raises(pp.ModelError, match="starts at time = 2000"):
        result.predict([10])


def test_one_species_alone_cannot_give_the_size_of_the_other():
    model, start = pp.models.lynx_and_hare(), {"x": 30, "y": 4}
    counts, _ = made(model, lotka_volterra, start, np.arange(25))
    with pytest.warns(pp.SimulationWarning, match="cannot tell b and the start of y apart"):
        result = pp.fit(UNGUESSED, counts, {"x": "x"})
    assert result.confounded == (("b", "y"),)
    assert result.standard_errors["b"] == np.inf
    assert result.params["b"] * result.start["y"] == pytest.approx(0.028 * 4, rel=1e-4)
    assert repr(result).count("not determined") == 2
    pinned = pp.fit(UNGUESSED, counts, {"x": "x"}, fixed={"y": 4})
    assert pinned.confounded == ()
    assert pinned.params == pytest.approx(dict(model.params), rel=1e-4)


def test_a_sum_of_parameters_and_an_idle_one_are_named():
    model = pp.Flow({"N": "(birth - death)*N"}, {"birth": 2, "death": 1, "idle": 3})
    with pytest.warns(pp.SimulationWarning) as caught:
        result = pp.fit(model, pp.Counts(range(6), {"N": 2.0 ** np.arange(6)}))
    assert result.confounded == (("birth", "death"), ("idle",))
    assert "do not determine idle" in str(caught[1].message)
    assert result.params["birth"] - result.params["death"] == pytest.approx(np.log(2))


def test_a_parameter_that_is_truly_zero_is_still_determined():
    counts, _ = made(pp.models.lions_and_tuna(), lotka_volterra, {"x": 100, "y": 80}, np.arange(25))
    result = pp.fit(pp.models.limited_food(), counts)
    assert result.params["r"] == pytest.approx(0, abs=1e-8)
    assert result.confounded == ()


@pytest.mark.parametrize("fixed", ["a", ["a"], {"a": 0.55}])
def test_what_is_fixed_stays_fixed(fixed):
    start = {"x": 33, "y": 6}
    result = pp.fit(pp.models.lynx_and_hare(), PELTS, fixed=fixed, start=start, fit_start=False)
    assert (result.params["a"], result.start) == (0.55, start)
    assert set(result.standard_errors) == {"b", "c", "d"}


def test_a_map_counted_every_few_steps():
    t = np.array([0, 2, 3, 6, 7, 10])
    result = pp.fit(pp.Map({"N": "K*N"}, {"K": None}), pp.Counts(t, {"N": 200 * 0.8**t}))
    assert result.params["K"] == pytest.approx(0.8)


@pytest.mark.filterwarnings("ignore:In these equations t counts from the first row")
def test_time_in_the_equations_runs_from_the_first_row():
    t = np.arange(8.0)
    counts = pp.Counts(t + 1990, {"N": 5 * np.exp(0.05 * t**2)})
    assert pp.fit(pp.Flow({"N": "k*t*N"}, {"k": 1}), counts).params["k"] == pytest.approx(0.1)


def test_raw_residuals_take_a_population_that_starts_at_zero():
    t = np.arange(10.0)
    model = pp.Flow({"N": "m - c*N"}, {"m": None, "c": None})
    counts = pp.Counts(t, {"N": 40 * (1 - np.exp(-0.3 * t))})
    for fit_start in (False, True):
        result = pp.fit(model, counts, residuals="raw", fit_start=fit_start)
        assert result.params == pytest.approx({"m": 12, "c": 0.3}, rel=1e-4)
        assert result.confounded == ()


@pytest.mark.slow
def test_a_switch_is_not_mistaken_for_a_parameter_with_no_effect():
    model = pp.models.gause()

    def gause(x, y, A, B, C, D):
        meals = np.sqrt(max(x, 0) * y)
        return (A * x - B * meals, D * meals) if x > 0 else (0, -C * y)

    counts, _ = made(model, gause, {"x": 5, "y": 3}, np.linspace(0, 7, 30), noise=0.05)
    result = pp.fit(model.symbolic(), counts, residuals="raw")
    assert result.params == pytest.approx(dict(model.params), rel=0.2)
    assert np.isfinite(list(result.standard_errors.values())).all()


@pytest.mark.parametrize("first", [3, -2])
def test_a_t_in_the_equations_gets_a_warning_on_its_clock_whose_advice_works(first):
    t = np.arange(first, 12.0)
    counts = pp.Counts(t, {"N": 9 * np.exp(0.1 * t + 0.4 * np.sin(t))}, time_name="month")
    with pytest.warns(pp.SimulationWarning) as caught:
        pp.fit(pp.Flow({"N": "(r + s cos(t)) N"}, {"r": None, "s": None}), counts)
    (advice,) = [str(w.message) for w in caught if f"at month = {first}." in str(w.message)]
    mended = advice.partition("write ")[2].partition(" in place of t")[0]
    with pytest.warns(pp.SimulationWarning, match="counts from the first row"):
        result = pp.fit(pp.Flow({"N": f"(r + s cos({mended})) N"}, {"r": None, "s": None}), counts)
    assert result.params == pytest.approx({"r": 0.1, "s": 0.4}, rel=1e-5)


def test_a_guess_that_blows_up_does_not_end_the_fit():
    t = np.arange(9.0)
    counts = pp.Counts(t, {"N": 1 / (1 - 0.1 * t)})
    assert pp.fit(pp.Flow({"N": "k*N^2"}, {"k": 50}), counts).params["k"] == pytest.approx(0.1)


@pytest.mark.slow
def test_a_model_that_can_never_run_says_so():
    model = pp.Flow({"N": "N^2 + k^2"}, {"k": 1})
    with pytest.raises(pp.SimulationError, match="No trial run reached the last count"):
        pp.fit(model, pp.Counts(range(5), {"N": [9, 8, 7, 6, 5]}), fit_start=False)


def test_a_poor_fit_and_a_chaotic_one_are_flagged():
    with pytest.warns(pp.SimulationWarning, match="poor fit"):
        pp.fit(GROWTH, PELTS, {"N": "hare"}, bounds={"r": (None, None)})
    model = pp.models.logistic_map(r=3.9)
    with pytest.warns(pp.SimulationWarning) as caught:
        pp.fit(model, made(model, lambda x, r: [r * x * (1 - x)], {"x": 0.3}, np.arange(40))[0])
    assert any("as in chaos" in str(warning.message) for warning in caught)


@pytest.mark.slow
def test_a_seasonal_harvest_written_with_mod():
    t = np.arange(0, 5, 0.3)
    harvested = (np.floor(t) + (t % 1) ** 2) / 2  # the integral of mod(t, 1)
    counts = pp.Counts(t, {"x": 100 * np.exp(0.5 * t - 0.4 * harvested)})
    result = pp.fit(pp.Flow({"x": "x*(r - h*mod(t, 1))"}, {"r": None, "h": None}), counts)
    assert result.params == pytest.approx({"r": 0.5, "h": 0.4}, rel=1e-4)


@pytest.mark.parametrize("fit_start", [False, True])
@pytest.mark.slow
def test_a_release_where_there_were_none(fit_start):
    t = np.arange(0, 10, 0.4)
    wolves = 40 * (np.exp(-0.3 * np.maximum(t - 3, 0)) - np.exp(-0.3 * np.maximum(t - 2, 0)))
    model = pp.Flow({"V": "(g if 2 < t < 3 else 0) - m*V"}, {"g": None, "m": None})
    result = pp.fit(model, pp.Counts(t, {"V": wolves}), residuals="raw", fit_start=fit_start)
    assert result.params == pytest.approx({"g": 12, "m": 0.3}, rel=1e-4)


@pytest.mark.slow
def test_a_harvest_that_begins_at_an_unknown_population():
    t, reached = np.arange(0, 12, 0.7), np.log(5) / 0.4
    counts = pp.Counts(t, {"N": 10 * np.exp(0.4 * t - 0.3 * np.maximum(t - reached, 0))})
    model = pp.Flow({"N": "r*N - (h*N if N > L else 0)"}, dict.fromkeys("rhL"))
    assert pp.fit(model, counts).params == pytest.approx({"r": 0.4, "h": 0.3, "L": 50}, rel=1e-4)


@pytest.mark.parametrize("guess", [{"r": 2, "K": 190}, {"r": None, "K": None}])
@pytest.mark.slow
def test_a_map_that_alternates_is_not_taken_for_one_that_settles(guess):
    t = np.arange(27)
    # The first rows are calm, so every search that begins with them settles down.
    birds = 190 * np.exp(0.1 * (-1) ** t * (t > 5) + np.random.default_rng(5).normal(0, 0.2, 27))

    def ricker(N, r, K):
        return [N * np.exp(r * (1 - N / K))]

    def misses(p):
        return np.log(iterated(ricker, p[2:], t, r=p[0], K=p[1])[0] / birds)

    settles, alternates = (least_squares(misses, p) for p in ([1, 190, birds[0]], [2.02, 190, 210]))
    assert alternates.cost < 0.97 * settles.cost
    with pytest.warns(pp.SimulationWarning, match="poor fit"):
        result = pp.fit(pp.Map({"N": "N exp(r(1 - N/K))"}, guess), pp.Counts(t, {"N": birds}))
    assert result.sum_of_squares == pytest.approx(2 * alternates.cost, rel=1e-5)


DECLINE = pp.Counts(range(6), {"N": [90, 75, 41, 33, 21, 9.5]})


@pytest.mark.parametrize("limits", [(-0.3, None), (-0.3, -0.1), [-0.3, np.inf], (None, -0.5)])
def test_a_rate_that_ends_on_its_bound(limits):
    result = pp.fit(GROWTH, DECLINE, bounds={"r": limits})
    rate, t = limits[0] or limits[1], DECLINE.t
    levels = np.log(DECLINE["N"]) - rate * t
    assert (result.params["r"], result.on_bounds) == (rate, ("r",))
    assert result.start["N"] == pytest.approx(np.exp(levels.mean()))
    assert "on its bound" in repr(result) and np.isnan(result.standard_errors["r"])
    # The intercept's error in a regression whose slope is unknown too.
    error = np.sqrt(result.sum_of_squares / 4 * np.mean(t**2) / (6 * t.var()))
    assert result.standard_errors["N"] == pytest.approx(result.start["N"] * error, rel=1e-3)


def test_a_start_that_ends_on_its_bound():
    result = pp.fit(GROWTH.with_params(r=-1), DECLINE, bounds={"N": (50, 80)})
    t, drops = DECLINE.t, np.log(DECLINE["N"] / 80)
    assert (result.start["N"], result.on_bounds) == (80, ("N",))
    assert result.params["r"] == pytest.approx(t @ drops / (t @ t))


def test_bounds_that_are_not_reached_change_nothing():
    result = pp.fit(UNGUESSED, PELTS, bounds=dict.fromkeys("abcd", (0, 1)) | {"y": (1, 10)})
    assert (result.sum_of_squares, result.on_bounds) == (pytest.approx(2.01866, rel=3e-6), ())


def advised_bounds(caught):
    """The argument on the last line of the first warning, as Python would read it when pasted."""
    argument = str(caught[0].message).splitlines()[-1].strip()
    assert argument.startswith("bounds=")
    return ast.literal_eval(argument.removeprefix("bounds="))


@pytest.mark.slow
def test_the_advice_on_signs_mends_a_fit_that_reverses_two():
    equations = {"x": "r x(1 - x/K) - a x y/(1 + H x)", "y": "d x y/(1 + H x) - c y"}
    model = pp.Flow(equations, dict.fromkeys("rKaHdc"))
    early = PELTS.between(1900, 1910)
    observe = {"x": "hare", "y": "lynx"}
    with pytest.warns(pp.SimulationWarning, match=r"sign of K \(to -183\) and H") as caught:
        pp.fit(model, early, observe, bounds={"c": (0.1, 5)})
    bounds = advised_bounds(caught)
    assert bounds["c"] == (0.1, 5)

    result = pp.fit(model, early, observe, bounds=bounds)
    assert result.on_bounds == ("H",)
    assert "reversed" not in repr(result)

    def misses(p):
        r, K, a, d, c, *start = p
        run = solved(
            lambda x, y: (x * (r - r * x / K - a * y), y * (d * x - c)), start, np.arange(11)
        )
        return np.log(run / [PELTS["hare"][:11], PELTS["lynx"][:11]]).ravel()

    best = least_squares(misses, [0.5, 300, 0.02, 0.03, 1, 30, 4], x_scale="jac")
    assert result.sum_of_squares == pytest.approx(2 * best.cost, rel=1e-5)


@pytest.mark.parametrize(
    ("rate", "own_bounds", "action", "advised"),
    [
        ("r", None, "give pp.fit", {"r": (0, None)}),
        ("-r", None, "give pp.fit", {"r": (None, 0)}),
        ("r", {"N": (1, 99.5)}, "replace your bounds= with", {"r": (0, None), "N": (1, 99.5)}),
    ],
)
def test_the_advice_on_signs_works_when_followed(rate, own_bounds, action, advised):
    model = pp.Flow({"N": f"{rate} N"}, {"r": 1 if rate == "r" else -1})
    with pytest.warns(pp.SimulationWarning, match=f"reversed the sign.*{action}") as caught:
        pp.fit(model, DECLINE, bounds=own_bounds)
    assert advised_bounds(caught) == advised

    with pytest.warns(pp.SimulationWarning, match="poor fit"):  # the bound forbids a decline
        result = pp.fit(model, DECLINE, bounds=advised_bounds(caught))
    assert (result.params["r"], result.on_bounds) == (0, ("r",))
    assert "reversed" not in repr(result)


def pelts_with(**columns):
    return pp.Counts(PELTS.t, {"hare": PELTS["hare"], "lynx": PELTS["lynx"]} | columns)


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"counts": [1, 2]}, pp.DataError, "read_counts"),
        ({"counts": PELTS.between(1900, 1902)}, pp.DataError, "too few counts: 6 to fit 6"),
        ({"counts": PELTS.between(1900, 1902), "fit_start": False}, pp.DataError, "4 to fit 4"),
        ({"counts": pelts_with(lynx=range(21))}, pp.DataError, "0 at time = 1900.*raw"),
        ({"counts": pelts_with(lynx=[None] * 21)}, pp.DataError, "zero or missing"),
        ({"model": pp.models.lotka_volterra()}, pp.DataError, "which column"),
        ({"model": pp.models.lotka_volterra_events()}, pp.ModelError, "as_flow"),
        ({"observe": {"x": "rabbit"}}, pp.DataError, "no counts called 'rabbit'"),
        ({"observe": {"hare": "x"}}, pp.ModelError, "not a species"),
        ({"observe": {"x": "hare", "y": "Hare"}}, pp.DataError, "column of its own"),
        ({"observe": {"x": "hare"}, "fit_start": False}, pp.ModelError, "start of y"),
        ({"residuals": "squared"}, pp.ModelError, "ratios"),
        ({"fit_start": {"x": 30}}, pp.ModelError, "True or False"),
        ({"fixed": ["q"]}, pp.ModelError, "'q' is not a parameter"),
        ({"fixed": ["a"]}, pp.ModelError, "has no value"),
        ({"fixed": dict.fromkeys("abcdxy", 1)}, pp.ModelError, "0 numbers to fit"),
        ({"bounds": (0, None)}, pp.ModelError, "dictionary"),
        ({"bounds": {"K": (0, None)}}, pp.ModelError, "'K' is not a parameter"),
        ({"bounds": {"a": 0}}, pp.ModelError, "lowest, highest"),
        ({"bounds": {"a": {0, 1}}}, pp.ModelError, "lowest, highest"),
        ({"bounds": {"a": (0, "1")}}, pp.ModelError, "must be a number"),
        ({"bounds": {"a": (np.nan, 1)}}, pp.ModelError, "finite"),
        ({"bounds": {"a": (2, 1)}}, pp.ModelError, r"comes first: \(1, 2\)"),
        ({"bounds": {"a": (1, 1)}}, pp.ModelError, "fixed="),
        ({"bounds": {"x": (None, 0)}}, pp.ModelError, "cannot be negative"),
        ({"bounds": {"a": (0, 1)}, "fixed": {"a": 2}}, pp.ModelError, "outside its bounds"),
        ({"start": {"x": -3}}, pp.ModelError, "negative"),
        (
            {"model": pp.models.logistic_map(), "counts": pp.Counts([0, 1, 2.5], {"x": [1, 2, 3]})},
            pp.DataError,
            "whole steps",
        ),
    ],
)
def test_bad_input_names_the_cure(changes, error, words):
    with pytest.raises(error, match=words):
        pp.fit(**{"model": UNGUESSED, "counts": PELTS} | changes)


def test_the_plot_carries_a_forecast_through_later_counts():
    counts = pp.Counts(range(2000, 2008), {"N": 2.0 ** np.arange(8)})
    ax = pp.fit_plot(pp.fit(GROWTH, counts.between(2000, 2004)), counts, ax=plt.gca())
    curve, marks, _ = ax.lines
    assert curve.get_xydata()[-1] == pytest.approx([2007, 128], rel=1e-5)
    assert marks.get_ydata().tolist() == counts["N"].tolist()
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["N", "not used in the fit"]
