"""Settings that the tests share with the kernels that nbval starts."""

import contextlib
import faulthandler
import gc
import os
import re
import sys
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt  # builds the font cache now, or a kernel would announce it
import numpy as np
import pytest
from hypothesis import settings

LESSONS = Path(__file__).resolve().parent / "notebooks"
WHOLLY_SLOW = re.compile(r"^pytestmark = .*pytest\.mark\.slow", flags=re.M)
os.environ["TQDM_DISABLE"] = "1"  # whether a bar appears depends on the machine's speed
for library in ("OPENBLAS", "OMP", "MKL"):
    os.environ.setdefault(f"{library}_NUM_THREADS", "1")
gc.set_threshold(50_000)  # SymPy makes objects by the million, and few of them form cycles
matplotlib.use("agg")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="run the slow tests too")


def pytest_configure(config):
    """nbval looks for its settings in the current folder, which may be `notebooks`."""
    if settings_file := config.option.nbval_sanitize_with:
        config.option.nbval_sanitize_with = str(config.rootpath / settings_file)


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """What is imported now lives to the end, so no search for garbage need ever look at it."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


def wants_slow_tests(config):
    return config.option.all or bool(config.option.markexpr)


def pytest_ignore_collect(collection_path, config):
    """A file of slow tests is not even imported, since it may need a browser or an extra."""
    if wants_slow_tests(config) or not collection_path.match("test_*.py"):
        return None
    return True if WHOLLY_SLOW.search(collection_path.read_text(encoding="utf-8")) else None


def pytest_collection_modifyitems(config, items):
    if not wants_slow_tests(config):
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]
    # The longest file starts first, and the notebooks, which are short, fill in at the end.
    items.sort(key=lambda item: item.path.name != "test_in_jupyterlab.py")


def pytest_terminal_summary(terminalreporter, config):
    if not wants_slow_tests(config):
        terminalreporter.write_line("The slow tests were left out. To run them too, add --all.")


def pytest_itemcollected(item):
    if hasattr(item, "output_timeout"):  # nbval's five seconds are too few for a busy machine
        item.output_timeout = 60


@pytest.hookimpl(wrapper=True, specname="pytest_runtest_protocol")
def pytest_fork_the_kernels_of_lessons(item):
    from support.forked_kernels import forking

    with forking() if item.path.is_relative_to(LESSONS) else contextlib.nullcontext():
        return (yield)


@pytest.hookimpl(wrapper=True)
def exit_if_stuck(item):
    """End the process where pytest-timeout cannot end the test. xdist then names the test.

    Compiled code and a bare `except` ignore its error, and it leaves a failure's cleanup untimed.
    """
    limit = item.config.getoption("timeout")
    if limit := float(item.config.getini("timeout") if limit is None else limit):
        faulthandler.dump_traceback_later(1.2 * limit, exit=True, file=sys.__stderr__)
    try:
        return (yield)
    finally:
        faulthandler.cancel_dump_traceback_later()


pytest_runtest_setup = pytest_runtest_call = pytest_runtest_teardown = exit_if_stuck


@pytest.fixture(autouse=True, scope="module")
def freeze_survivors():
    """Caches grow from file to file, and would make each search for garbage slower."""
    gc.collect()
    gc.freeze()


@pytest.fixture(autouse=True, scope="module")
def restore_settings():
    """Lessons change how arrays print and plots look, which must not reach the next file."""
    with np.printoptions(), matplotlib.rc_context():
        yield


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def browser():
    from support.lab import CHROMIUM, chromium

    if not CHROMIUM:
        reason = "Chromium is not on the PATH"
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    with chromium() as launched:
        yield launched
