"""`live` with drawing functions as learners write them."""

import threading

import matplotlib.pyplot as plt
import numpy as np
import pytest

import predprey_helpers as pp

SLIDER = {"n": (1, 3, 1)}


def with_pyplot(ax, n):
    plt.plot([0, n])
    plt.show()


def with_no_axes(n):
    plt.figure(figsize=(3, 2))
    plt.plot([0, n])
    pp.show()


def with_own_axes(ax, n):
    _, ax = plt.subplots()
    ax.plot([0, n])


def with_a_course_picture(n):
    pp.time_series(pp.simulate(pp.Map({"x": f"x + {n}"}), {"x": 0}, until=1))


@pytest.mark.parametrize("draw", [with_pyplot, with_no_axes, with_own_axes, with_a_course_picture])
def test_pyplot_draws_on_the_live_picture(draw):
    plt.close("all")
    live = pp.live(draw, SLIDER)
    live.set(n=3)
    (ax,) = live.canvas.figure.axes
    assert [list(line.get_ydata()) for line in ax.lines] == [[0, 3]]
    assert (live.message, plt.get_fignums()) == ("", [])
    assert live.screen.frame["panels"][0]["y"]["values"][1] == pytest.approx(3.15)


def test_a_second_figure_is_refused_and_pyplot_is_restored():
    before = plt.figure, plt.show, pp.show, print
    live = pp.live(lambda n: [with_no_axes(n), with_no_axes(n)], SLIDER)
    assert live.failed and "panels=2" in live.message
    assert (plt.figure, plt.show, pp.show, print) == before


def test_printed_lines_are_shown_but_not_those_of_a_running_cell(capsys):
    def draw(n):
        cell = threading.Thread(target=lambda: print("from a cell"))
        cell.start()
        cell.join()
        print("n is", n)
        return n / 4

    assert pp.live(draw, SLIDER).message == "n is 2\n0.5"
    assert capsys.readouterr().out == "from a cell\n"


@pytest.mark.parametrize(
    "setting",
    [
        lambda ax, n: ax.grid(),
        lambda ax, n: ax.invert_yaxis(),
        lambda ax, n: ax.bar([f"{n} lynx"], [1]),
        lambda ax, n: n == 1 and (ax.set(yscale="log", title="one"), ax.legend(["a"])),
    ],
)
def test_a_setting_does_not_outlast_its_drawing(setting):
    def draw(ax, n):
        ax.plot([1, 2])
        setting(ax, n)

    moved, fresh = (pp.live(draw, SLIDER, initial={"n": n}) for n in (1, 2))
    moved.set(n=2)
    assert not moved.failed
    assert moved.screen.scenery.count("<path") == fresh.screen.scenery.count("<path")
    np.testing.assert_array_equal(moved.picture, fresh.picture)


def test_an_error_names_the_line_and_the_cure():
    def draw(ax, n):
        ax.plot(range(n))

    _, line, cure = pp.live(draw, {"n": (1, 20)}).message.splitlines()
    assert line.endswith(": ax.plot(range(n))")
    assert "(1, 20, 1)" in cure


@pytest.mark.parametrize(
    ("slip", "advice"),
    [
        ({"sliders": {"k": (0, 1)}}, r"must take \(ax, k\), but it takes \(ax, n\)"),
        ({"panels": 2}, r"must take \(ax1, ax2, n\)"),
        ({"panels": 0}, "how many pictures"),
        ({"draw": None}, "no brackets"),
    ],
)
def test_slips_are_explained(slip, advice):
    with pytest.raises(pp.ModelError, match=advice):
        pp.live(**{"draw": with_pyplot, "sliders": SLIDER} | slip)


@pytest.mark.parametrize(
    ("slip", "advice"),
    [
        ({"initial": {"k": 1}}, "initial= names k, but the sliders are n"),
        ({"sliders": {"n": (0, 1, 100)}}, "a step of 100 is longer"),
    ],
)
def test_harmless_slips_get_a_warning_and_a_picture(slip, advice):
    with pytest.warns(pp.SimulationWarning, match=advice):
        assert not pp.live(**{"draw": with_pyplot, "sliders": SLIDER} | slip).failed


def test_an_interrupted_drawing_says_so():
    def draw(n):
        if n == 3:
            raise KeyboardInterrupt

    live = pp.live(draw, SLIDER)
    with pytest.raises(KeyboardInterrupt):
        live.set(n=3)
    assert live.screen.frame["failed"] and live.screen.frame["text"].startswith("Interrupted")
