import sys

import pytest

import predprey_helpers as pp
from predprey_helpers import slow_work


def test_a_bar_appears_only_for_slow_work(monkeypatch):
    bars = []

    class Bar:
        n = 0

        def __init__(self, desc, **_):
            bars.append([desc])

        def update(self, amount):
            bars[-1].append(amount)

        def close(self):
            bars[-1].append("closed")

    monkeypatch.setattr("tqdm.tqdm", Bar)
    for label, seconds in [("quick", 1000), ("slow", 0)]:
        monkeypatch.setattr(slow_work, "SECONDS_BEFORE_BAR", seconds)
        with slow_work.progress(label) as report:
            report(0.5)
    assert bars == [["slow", 0.5, "closed"]]


@pytest.mark.parametrize(
    "body",
    [
        "while True: pass",
        "while True:\n  try: x = 1\n  except: pass",
        "while True:\n  try:\n   while True: pass\n  except: continue",
        "while True:\n  try: (lambda: [0 for _ in iter(int, 1) if 0])()\n  finally: continue",
    ],
)
@pytest.mark.filterwarnings("ignore::SyntaxWarning")
def test_an_endless_loop_is_stopped(body):
    names, before = {}, sys.gettrace()
    exec(f"def endless():\n {body}", names)
    with pytest.raises(slow_work.OutOfTime), slow_work.time_limit(0.02, every_line=True):
        names["endless"]()
    assert sys.gettrace() is before


def test_the_limit_holds_with_no_clock_for_a_thread(monkeypatch):
    monkeypatch.delattr("time.thread_time")
    assert pp.check("who-gains", "lynx").passed
    assert len(pp.equilibria(pp.Flow({"x": "x(2 - x)"}))) == 2
    with pytest.raises(slow_work.OutOfTime), slow_work.time_limit(0.02):
        while True:
            (lambda: None)()


def test_work_is_stopped_even_if_python_ignores_the_first_error_and_a_hook_keeps_it(monkeypatch):
    """So it goes when time runs out in a garbage collector's callback, or in a `__del__`."""
    ignored = []
    monkeypatch.setattr(sys, "unraisablehook", ignored.append)

    def endless():
        while True:
            (lambda: None)()

    class Garbage:
        def __del__(self):
            endless()

    with pytest.raises(slow_work.OutOfTime), slow_work.time_limit(0.02):
        Garbage()
        endless()
    assert [report.exc_type for report in ignored] == [slow_work.OutOfTime]
    assert sys.getprofile() is None
