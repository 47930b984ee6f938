"""From a key press on a slider to the new picture, in real JupyterLab."""

import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import nbformat
import numpy as np
import psutil
from support.lab import chromium, course_in
from timing import report

import predprey_helpers as pp

SETUP = """
import ipywidgets, matplotlib.pyplot as plt, predprey_helpers as pp
pp.use_style()
model, start = pp.models.limited_food(), {"x": 2, "y": 1}
"""
CELLS = {
    "ours": 'pp.explore(model, start, until=50, sliders={"r": (0.1, 0.9, 0.01)})',
    "ipywidgets.interact": """
@ipywidgets.interact(r=ipywidgets.FloatSlider(0.1, min=0.1, max=0.9, step=0.01))
def draw(r):
    fig, (left, right) = plt.subplots(1, 2, figsize=(8.4, 3.9), dpi=110)
    pp.time_series(pp.simulate(model.with_params(r=r), start, until=50), ax=left)
    pp.phase_portrait(model.with_params(r=r), start, until=50, ax=right)
    plt.show()
""",
}
# Two moments for each picture: its arrival in the page, and the end of the frame that paints it.
WATCH = """() => {
    window.shown = [];
    const record = () => window.shown.push(performance.now());
    const arrived = () => {
        window.arrival ??= performance.now();
        requestAnimationFrame(() => setTimeout(record));
    };
    document.addEventListener("keydown", () => { window.pressed = performance.now() }, true);
    const curves = document.querySelector(".pp-curves")?.shadowRoot.firstChild;
    if (curves) new MutationObserver(arrived).observe(curves, { childList: true });
    else document.addEventListener("load", ({ target }) => target.src && arrived(), true);
}"""


def against_interact():
    with tempfile.TemporaryDirectory() as name, ExitStack() as stack:
        folder, pages = Path(name), {}
        browser, opened = map(stack.enter_context, (chromium(), course_in(folder)))
        for label, source in CELLS.items():
            book = nbformat.v4.new_notebook(
                cells=list(map(nbformat.v4.new_code_cell, (SETUP, source)))
            )
            book.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
            nbformat.write(book, folder / "predprey-course" / f"{label}.ipynb")
            notebook = stack.enter_context(opened(browser, f"{label}.ipynb"))
            notebook.run_all()
            notebook.page.locator(".jp-OutputArea img").first.wait_for(state="attached")
            notebook.page.locator(".noUi-handle").first.wait_for()
            notebook.page.wait_for_timeout(1000)
            notebook.page.evaluate(WATCH)
            pages[label] = notebook.page
        # In turns, so that a change in the machine's speed affects both alike.
        delays = np.array([[press(page) for page in pages.values()] for _ in range(60)])
        arrived, painted = np.median(delays, axis=0).T / 1000
        for i, (label, page) in enumerate(pages.items()):
            report(f"{label}, in the page", arrived[i], arrived[0], "")
            remark = f"9 in 10 within {np.quantile(delays[:, i, 1], 0.9):.0f} ms; {drag(page)}"
            report(f"{label}, painted", painted[i], painted[0], remark)


def press(page):
    page.locator(".noUi-handle").first.focus()
    page.wait_for_timeout(200)
    page.evaluate("window.shown = []; window.arrival = null")
    page.keyboard.press("ArrowRight")
    time.sleep(0.8)  # asking the page now would take a core from what is being timed
    page.wait_for_function("window.shown.length", polling=100)
    return page.evaluate("[window.arrival - window.pressed, window.shown[0] - window.pressed]")


def drag(page):
    box = page.locator(".noUi-handle").first.bounding_box()
    page.mouse.move(box["x"] + 8, box["y"] + 8)
    page.mouse.down()
    page.evaluate("window.shown = []")
    for across, steps in [(-60, 20), (60, 20), (-60, 20), (300, 1)]:  # ending on the top value
        page.mouse.move(box["x"] + across, box["y"] + 8, steps=steps)
    page.mouse.up()
    released = page.evaluate("performance.now()")
    page.wait_for_timeout(4000)
    late = [shown - released for shown in page.evaluate("window.shown") if shown > released]
    remark = f"{len(late)} pictures after a drag, the last {max(late, default=0):.0f} ms after"
    if page.locator(".pp-live").count():
        matches = "sink at (1, 0.2)" in page.locator(".pp-live p").text_content()  # r = 0.9
        remark += f"; it matches the last value: {matches}"
    return remark


def memory():
    explorer = pp.explore(pp.models.limited_food(), {"x": 2, "y": 1}, sliders={"r": (0.1, 0.9)})
    for move, value in enumerate(0.5 + 0.4 * np.sin(np.arange(1000) / 30), start=1):
        explorer.sliders["r"].value = value
        if move in (10, 100, 500, 1000):
            print(f"  after {move:>4} moves {psutil.Process().memory_info().rss / 2**20:6.0f} MB")
