"""Real JupyterLab on loopback, driven through Chromium, for the tests and the benchmarks."""

import contextlib
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

from playwright.sync_api import TimeoutError as PageTimeout
from playwright.sync_api import sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
LONGEST_WAIT = 180  # seconds
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
OFFLINE = [
    "--LabApp.expose_app_in_browser=True",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]
WITH_FORKED_KERNELS = f"""
import runpy
with runpy.run_path({str(Path(__file__).with_name("forked_kernels.py"))!r})["forking"]():
    runpy.run_module("predprey_course.cli", run_name="__main__")
"""
PANEL = "window.jupyterapp.shell.currentWidget"
KERNEL_IS_IDLE = f"window.jupyterapp && {PANEL}?.sessionContext?.session?.kernel?.status === 'idle'"

# JupyterLab spends half its time on two things that change nothing on the screen. At each step it
# puts every cursor where it already is, and for each cell it rewrites a style sheet as it was.
SKIP_IDLE_WORK = f"""() => {{
    const editors = Object.getPrototypeOf({PANEL}.content.widgets[0].editor);
    const place = editors.setCursorPosition;
    editors.setCursorPosition = function (position, options) {{
        const {{ ranges, main }} = this.state.selection;
        const there = ranges.length === 1 && main.empty && main.head === this.getOffsetAt(position);
        if (!there || options?.scroll !== false) place.call(this, position, options);
    }};
    const {{ get, set }} = Object.getOwnPropertyDescriptor(Node.prototype, "textContent");
    Object.defineProperty(HTMLStyleElement.prototype, "textContent", {{
        get,
        set(text) {{ if (text !== get.call(this)) set.call(this, text); }},
    }});
}}"""

OUTPUT_ONCE_SETTLED = f"""async (index) => {{
    const book = {PANEL}.content, cell = book.widgets[index], output = cell.outputArea.node;
    const pause = () => new Promise((resolve) => setTimeout(resolve, 40));
    const ready = () => cell.model.executionCount && cell.model.executionState === "idle"
        && (!output.querySelector(".pp-still")
            || output.querySelector(".pp-curves")?.shadowRoot.querySelector("path"))
        && [...output.querySelectorAll("img")].every((image) => image.complete);
    while (!ready()) await pause();
    const pictures = [...output.querySelectorAll("img")].filter((image) => image.offsetHeight);
    for (let calm = 0, top; calm < (pictures.length ? 4 : 1); await pause()) {{
        await new Promise(requestAnimationFrame);
        calm = top === (top = output.getBoundingClientRect().top) ? calm + 1 : 0;
    }}
    const view = book.outerNode.getBoundingClientRect();
    const cut = (node) => {{
        const box = node.getBoundingClientRect();
        return Math.round(Math.max(view.top - box.top, box.bottom - view.bottom, 0));
    }};
    const parts = [...pictures, ...output.querySelectorAll(".widget-slider")];
    const top = output.getBoundingClientRect().top;
    return {{
        pictures: pictures.length,
        pixels_cut_off: Math.max(0, ...parts.map(cut)),
        begins_in_view: !output.offsetHeight || pictures.length > 0
            || (view.top - 2 <= top && top < view.bottom),
    }};
}}"""


@contextlib.contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


def awaited(page, function, argument=None):
    """Like `page.evaluate`, which would wait for ever on a promise that never settles."""
    boxed = f"async (argument) => [await ({function})(argument)]"  # a list is never false
    try:
        return page.wait_for_function(boxed, arg=argument).json_value()[0]
    except PageTimeout as error:
        raise AssertionError(f"No answer for {argument!r} from {function}") from error


def fetch(url):
    without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with without_proxy.open(url, timeout=LONGEST_WAIT) as response:
        return json.load(response)


@contextlib.contextmanager
def serving(command, **options):
    """Run a server. Yield a function that waits until `ready(its log)` gives something true."""

    def wait_until(ready):
        deadline = time.monotonic() + LONGEST_WAIT
        while server.poll() is None and time.monotonic() < deadline:
            with contextlib.suppress(OSError):
                if found := ready(log.read_text(errors="replace")):
                    return found
            time.sleep(0.1)
        raise AssertionError(f"The server did not start:\n{log.read_text(errors='replace')}")

    # A file, because a pipe can fill up, and stays open for as long as any kernel lives.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        log = Path(folder, "log")
        with log.open("w") as errors:
            server = subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=errors, **options)
        try:
            yield wait_until
        finally:
            server.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                server.wait(60)
            server.kill()
            server.wait()
            print(log.read_text(errors="replace"), file=sys.stderr)  # shown if the test fails


@contextlib.contextmanager
def jupyterlab(predprey, *more, **options):
    """Run `predprey start`, and yield the parts of the address that it prints."""
    with socket.create_server(("127.0.0.1", 0)) as unused:
        port = str(unused.getsockname()[1])
    command = [*predprey, "start", "--no-browser", "--ip", "127.0.0.1", "--port", port, *more]
    with serving(command, **options) as wait_until:
        printed = re.compile(r"(http://127.0.0.1:\d+)(\S*)\?token=(\w+)\s")
        found = wait_until(printed.search)
        wait_until(lambda _: fetch(f"{found[1]}/api"))  # it prints the address before it listens
        yield found.groups()


@contextlib.contextmanager
def course_in(folder, forked=False):
    """A learner's own copy of the course. Yields a function that opens a notebook in a page.

    Without a notebook's name, that function opens the address that `predprey start` printed.
    """
    places = {"JUPYTER_CONFIG_DIR": "config", "JUPYTER_DATA_DIR": "data"}
    places |= {"JUPYTERLAB_SETTINGS_DIR": "settings"}
    env = os.environ | {name: str(folder / place) for name, place in places.items()}
    predprey = [sys.executable, "-m", "predprey_course.cli"]
    if forked:
        predprey[1:] = "-c", WITH_FORKED_KERNELS
    with jupyterlab(predprey, *OFFLINE, cwd=folder, env=env) as (address, first_page, token):

        @contextlib.contextmanager
        def opened(browser, name=None, **screen):
            screen["viewport"] = {"width": 1366, "height": 768}
            with browser.new_context(**screen) as context:
                page = context.new_page()
                page.set_default_timeout(1000 * LONGEST_WAIT)
                target = f"/lab/tree/{name}?reset&" if name else f"{first_page}?"
                page.goto(f"{address}{target}token={token}")
                page.wait_for_function(KERNEL_IS_IDLE)
                # A blinking cursor keeps Chromium drawing sixty frames a second.
                page.add_style_tag(content=".cm-cursorLayer { animation: none !important }")
                yield (notebook := Notebook(page))
                notebook.stop_kernel()

        yield opened


class Notebook:
    def __init__(self, page):
        self.page = page

    def command(self, name, **arguments):
        script = "async ([name, args]) => { await window.jupyterapp.commands.execute(name, args) }"
        awaited(self.page, script, [name, arguments])

    def stop_kernel(self):
        awaited(self.page, f"() => {PANEL}?.sessionContext?.shutdown()")

    def switch_to(self, name):
        """Close this notebook unsaved, stop its kernel, and open another in the same page."""
        self.stop_kernel()
        self.page.evaluate(f"{PANEL}.dispose()")
        self.command("docmanager:open", path=name)
        self.page.wait_for_function(f"{KERNEL_IS_IDLE} && {PANEL}.context.path === {name!r}")

    def run_all(self):
        self.command("notebook:run-all-cells")
        self.page.wait_for_function(
            "![...document.querySelectorAll('.jp-InputPrompt')].some(p => p.textContent === '[*]:')"
        )

    def step_through(self):
        """Press Shift+Enter on each cell. Yield each code cell's place and what can be seen."""
        # Not by a click: with a pointer in the page, every scroll works out what lies under it.
        self.page.evaluate(f"{PANEL}.content.activeCellIndex = 0, {PANEL}.content.activate()")
        self.page.wait_for_function(f"{PANEL}.content.node.contains(document.activeElement)")
        kinds = self.page.evaluate(f"{PANEL}.content.widgets.map((cell) => cell.model.type)")
        last = max(index for index, kind in enumerate(kinds) if kind == "code")
        for index, kind in enumerate(kinds[: last + 1]):
            self.page.keyboard.press("Shift+Enter")
            if kind == "code":
                yield index, awaited(self.page, OUTPUT_ONCE_SETTLED, index)

    def retype(self, old, new):
        """Edit the first code cell that matches the pattern `old`, and run it."""
        self.page.evaluate(
            f"""([old, text]) => {{
                const book = {PANEL}.content;
                const source = (cell) => cell.model.sharedModel.getSource();
                book.activeCellIndex = book.widgets.findIndex(
                    (cell) => cell.model.type === "code" && source(cell).match(old));
                book.activeCell.model.sharedModel.setSource(
                    source(book.activeCell).replace(new RegExp(old), text));
            }}""",
            [old, new],
        )
        self.command("notebook:run-cell")
        return self.page.locator(".jp-Cell.jp-mod-active .jp-OutputArea")
