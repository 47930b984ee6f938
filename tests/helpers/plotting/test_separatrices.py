import numpy as np
import pytest
from scipy.integrate import solve_ivp

import predprey_helpers as pp

RIVALS = pp.Flow({"x": "x(3 - x - 2y)", "y": "y(2 - x - y)"})


def winner(x, y):
    def slopes(t, s):
        return s * [3 - s[0] - 2 * s[1], 2 - s[0] - s[1]]

    return "xy"[solve_ivp(slopes, (0, 60), [x, y], rtol=1e-9, atol=1e-12).y[:, -1].argmax()]


@pytest.mark.parametrize("pair", [("x", "y"), ("y", "x")])
def test_the_winner_changes_across_the_separatrix(pair):
    ax = pp.phase_portrait(RIVALS, species=pair, separatrices=True)
    halves = [line.get_xydata() for line in ax.lines if line.get_label() == "separatrix"]
    points = np.vstack(halves)[:, :: 1 if pair[0] == "x" else -1]
    assert len(halves) == 2
    for near in (0.1, 0.6, 1.5, 3):
        x, y = points[np.abs(points[:, 0] - near).argmin()]
        assert x == pytest.approx(near, rel=0.1)
        assert (winner(x, 0.999 * y), winner(x, 1.001 * y)) == ("x", "y")


def test_a_symmetric_toggle_switch_is_divided_by_the_diagonal():
    toggle = pp.Flow({"x": "3/(1+y^3) - x", "y": "3/(1+x^3) - y"})
    ax = pp.phase_portrait(toggle, separatrices=True)
    x, y = np.vstack([line.get_xydata() for line in ax.lines if line.get_label() == "separatrix"]).T
    assert y == pytest.approx(x, abs=1e-5)
    assert x.min() < 0.01
    assert x.max() > ax.get_xlim()[1]


def test_the_window_holds_every_feasible_equilibrium():
    ax = pp.phase_portrait(RIVALS, {"x": 0.01, "y": 0.01}, until=0.1)
    assert ax.get_xlim()[1] > 3
    assert ax.get_ylim()[1] > 2


@pytest.mark.parametrize("name", ["ants_and_aardvarks", "three_level_chain", "seasonal_harvest"])
def test_only_a_plane_flow_has_separatrices(name):
    with pytest.raises(pp.ModelError, match="flow of two species"):
        pp.phase_portrait(getattr(pp.models, name)(), separatrices=True)
