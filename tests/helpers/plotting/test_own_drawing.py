"""`live` with drawing functions as learners write them."""

import contextlib
import io
import sys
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
    before = plt.figure, plt.gcf, plt.show, plt.close, pp.show, print, sys.stdout
    live = pp.live(lambda n: [with_no_axes(n), with_no_axes(n)], SLIDER)
    assert live.failed and "panels=2" in live.message
    assert (plt.figure, plt.gcf, plt.show, plt.close, pp.show, print, sys.stdout) == before


def test_print_and_show_stay_themselves_during_a_drawing():
    during = []
    pp.live(lambda n: during.append((print, pp.show)), SLIDER)
    assert during == [(print, pp.show)]


def in_another_thread(action):
    """As a running cell is, while the kernel answers a slider."""
    cell = threading.Thread(target=action)
    cell.start()
    cell.join()


def test_a_running_cell_keeps_its_own_figure():
    cells_figure = plt.figure()

    def draw(n):
        in_another_thread(lambda: plt.plot([7, 7]))
        with_no_axes(n)
        plt.show()
        plt.close("all")

    live = pp.live(draw, SLIDER)
    assert plt.gcf() is cells_figure
    assert [list(line.get_ydata()) for line in cells_figure.gca().lines] == [[7, 7]]
    assert [list(line.get_ydata()) for line in live.canvas.axes[0].lines] == [[0, 2]]


def test_a_cell_that_stops_capturing_its_output_during_a_drawing_can_print_again():
    usual = sys.stdout
    with contextlib.ExitStack() as cell:
        cell.enter_context(contextlib.redirect_stdout(io.StringIO()))
        pp.live(lambda n: in_another_thread(cell.close), SLIDER)
    assert sys.stdout is usual


def test_a_progress_bar_is_no_part_of_the_caption(capsys):
    def draw(n):
        sys.stdout.write("\r 50% |#####     |")
        print("done")

    assert pp.live(draw, SLIDER).message == "done"
    assert "50%" in capsys.readouterr().out


def test_a_long_printout_keeps_its_beginning_and_its_end():
    lines = pp.live(lambda n: print(*range(100), sep="\n"), SLIDER).message.splitlines()
    assert lines == [*"0123456789", "...", "99"]


def test_printed_lines_are_shown_but_not_those_of_a_running_cell(capsys):
    def draw(n):
        in_another_thread(lambda: print("from a cell"))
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
    ("draw", "span", "helps"),
    [
        (lambda n: "abcd"[n], (1, 3), True),
        (lambda n: np.zeros(n), (1, 3), True),
        (lambda n: range(n / 2), (1, 3), False),
        (lambda n: range(n / 2), (1, 3, 1), False),
        (lambda n: "n is " + n, (1, 3), False),
    ],
)
def test_a_whole_step_is_advised_only_where_it_would_help(draw, span, helps):
    live = pp.live(draw, {"n": span})
    assert live.failed
    assert ("a whole step" in live.message) == helps
    assert pp.live(draw, SLIDER).failed != helps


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
