"""Equations as they stand after rescaling: another name for the time, and small Greek letters."""

import pytest
import sympy as sp

import predprey_helpers as pp

u, a, t = sp.symbols("u a t")


@pytest.mark.parametrize(
    "left",
    [
        *(
            r"\frac{du}{d\tau}",
            "\frac{du}{d\tau}",
            "du/d\tau",
            "du/dτ",
            "du/dtau",
            "du/ds",
            "du/dT",
        ),
        *(r"\frac{\mathrm{d}u}{\mathrm{d}\tau}", r"\frac{{\rm d}u}{{\rm d}\tau}", "du(τ)/dτ"),
        *(r"\frac{\mathrm d u}{\mathrm d s}", r"\frac{d}{d\tau} u", "u'(τ)", "∂u/∂τ"),
    ],
)
def test_the_time_may_have_another_name(left):
    model = pp.Flow({"u": f"{left} = au(1 - u)"}, {"a": 2})
    assert model == pp.Flow({"u": "au(1 - u)"}, {"a": 2})


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        (r"\frac{du}{d\tau} = u\sin(2\pi\tau)", u * sp.sin(2 * sp.pi * t)),
        ("du/dτ = aτ - u(τ)", a * t - u),
        ("du/ds = cos(as) - u(s) + s^2", sp.cos(a * t) - u + t**2),
        ("du/dT = u if T < 5 else 0", sp.Piecewise((u, t < 5), (0, True))),
    ],
)
def test_the_scaled_time_may_be_on_the_right(text, meaning):
    assert pp.Flow({"u": text}, {"a": 2}).formulas == (meaning,)


def test_one_left_side_names_the_time_for_every_equation():
    assert pp.Flow({"v": "τ", "u": "du/dτ = v"}).equations["v"] == t


@pytest.mark.parametrize(
    ("equations", "params", "advice"),
    [
        ({"u": "du/dτ = sin(t)"}, {}, "on both sides"),
        ({"u": "du/dτ = v", "v": "dv/dt = u"}, {}, "different times"),
        ({"u": "du/ds = su"}, {"s": 1}, "also one of your names"),
        ({"u": "du/dτ = u(τ - 1)"}, {}, "no delay"),
        ({"u": "du/dτ = u if τ == 5 else 0"}, {}, "only for an instant"),
        ({"u": "du/dt = τ"}, {}, "new parameter"),
    ],
)
def test_a_time_with_two_readings_is_refused(equations, params, advice):
    with pytest.raises(pp.ModelError, match=advice):
        pp.Flow(equations, params)


def test_a_map_has_no_rate_in_any_time():
    with pytest.raises(pp.ModelError, match="does not fit a Map"):
        pp.Map({"u": "du/dτ = u"})


@pytest.mark.parametrize("subscript", ["", "_1"])
@pytest.mark.parametrize(
    "forms",
    [
        ("epsilon", "varepsilon", "ε", "ϵ"),
        ("phi", "varphi", "φ", "ϕ"),
        ("theta", "vartheta", "θ", "ϑ"),
    ],
)
def test_every_shape_of_a_greek_letter_is_the_same_name(forms, subscript):
    commands = [f"\\{form}" for form in forms if form.isascii()]
    for name in forms:
        for typed in (*forms, *commands):
            model = pp.Flow({"u": f"{typed}{subscript} u"}, {name + subscript: 3})
            assert model.equations["u"] == 3 * u


def test_two_shapes_that_are_both_declared_are_kept_apart():
    params = {"phi": 2, "varphi": 3}
    assert pp.Flow({"u": r"\phi u + \varphi"}, params).equations["u"] == 2 * u + 3
    with pytest.raises(pp.ModelError, match="could be phi or varphi"):
        pp.Flow({"u": "φ"}, params)
