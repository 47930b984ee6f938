import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import pytest
from jupyter_client.manager import start_new_kernel

import predprey_helpers as pp
from predprey_course.checker import Function, calling, exercise
from predprey_course.checker.time_limit import TICK, OutOfTime, time_limit


def endless(n=1):
    while n:
        n += 1


def work_for(seconds):
    until = time.perf_counter() + seconds
    while time.perf_counter() < until:
        pass


@contextmanager
def tracing():
    """Install a trace function, as a debugger does, and give the functions that it has seen."""
    seen = set()

    def tracer(frame, event, argument):
        seen.add((frame.f_code.co_name, event))
        return tracer if frame.f_code.co_filename == __file__ else None

    before = sys.gettrace()
    sys.settrace(tracer)
    try:
        yield seen
        assert sys.gettrace() is tracer
    finally:
        sys.settrace(before)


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
    names = {}
    exec(f"def endless():\n {body}", names)
    with pytest.raises(OutOfTime), time_limit(0.02):
        names["endless"]()
    work_for(3 * TICK)  # no second error follows


def test_work_is_stopped_even_if_python_ignores_the_first_error_and_a_hook_keeps_it(monkeypatch):
    """So it goes when time runs out in a garbage collector's callback, or in a `__del__`."""
    ignored = []
    monkeypatch.setattr(sys, "unraisablehook", ignored.append)

    class Garbage:
        def __del__(self):
            endless()

    with pytest.raises(OutOfTime), time_limit(0.02):
        Garbage()
        endless()
    assert [report.exc_type for report in ignored] == [OutOfTime]


def test_no_error_follows_a_block_that_swallowed_one_and_then_ended():
    def gives_up():
        try:
            endless()
        except:  # noqa: E722
            return

    with suppress(OutOfTime), time_limit(0.02) as limit:
        gives_up()
    work_for(5 * TICK)
    assert limit.expired


@pytest.mark.slow
def test_no_error_follows_a_block_that_ends_just_as_time_runs_out():
    outcomes = set()
    for trial in range(150):
        with suppress(OutOfTime), time_limit(0) as limit:
            work_for(TICK * trial / 30)
        work_for(TICK / 2)
        outcomes.add(limit.expired)
    assert outcomes == {True, False}


def test_a_loop_is_stopped_off_the_main_thread():
    def limited():
        with time_limit(0.02):
            endless()

    with ThreadPoolExecutor() as pool:
        assert isinstance(pool.submit(limited).exception(), OutOfTime)


def test_waiting_is_free():
    with time_limit(0.1) as limit:
        time.sleep(0.3)
    assert not limit.expired


@pytest.mark.parametrize("seconds", [(0.02, 60), (60, 0.02)])
def test_nested_limits_tell_which_ran_out(seconds):
    with pytest.raises(OutOfTime), time_limit(seconds[0]) as outer, time_limit(seconds[1]) as inner:
        endless()
    assert [outer.expired, inner.expired] == [limit < 1 for limit in seconds]


def test_a_check_works_where_there_are_no_threads(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert pp.check("who-gains", "lynx").passed


def test_the_reply_to_an_endless_loop_names_the_case(monkeypatch):
    monkeypatch.setattr(calling, "SECONDS_PER_CALL", 0.05)
    verdict = Function(lambda n: n, cases=[(0,), (7,)]).check(lambda n: endless(n) or n)
    assert (
        verdict.reply == "With n = 7, it is still running after 0.05 seconds. Does every loop end?"
    )


def test_the_reply_to_a_graded_endless_loop_hides_the_case(monkeypatch):
    monkeypatch.setattr(exercise, "SECONDS_TO_CHECK", 0.05)
    key = Function(abs, cases=[(7,)])
    key.graded = True
    assert (
        key.check(endless).reply == "It was still running after 0.05 seconds. Does every loop end?"
    )


@pytest.mark.parametrize(("graded", "case"), [(False, "With n = 7"), (True, "On one of the cases")])
def test_a_loop_that_stores_its_values_is_stopped_before_it_fills_the_memory(graded, case):
    def hoards(n):
        values = []
        while len(values) < 5 * calling.MOST_OBJECTS:
            values += map(float, range(1000))
        return n

    key = Function(lambda n: n, cases=[(7,)])
    key.graded = graded
    assert key.check(hoards).reply.startswith(f"{case}, it is still running after storing millions")


def test_a_trace_function_sees_the_answer_run_and_outlives_the_check(monkeypatch):
    def doubled(n):
        return 2 * n

    key = Function(lambda n: n + n, cases=[(1,)])
    with tracing() as seen:
        assert key.check(doubled).passed
        monkeypatch.setattr(calling, "SECONDS_PER_CALL", 0.05)
        assert "every loop end" in key.check(endless).message
    assert {("doubled", "line"), ("endless", "line")} <= seen


IN_THE_KERNEL = """
import sys

def endless(hares, eaten):
    while True:
        hares += 1

tracer = sys.gettrace()
print(pp.check("warm-up-function", lambda hares, eaten: 1.5 * hares - eaten).passed)
print("every loop end" in pp.check("warm-up-function", endless).message)
print(sys.gettrace() is tracer)
"""


@pytest.mark.slow
def test_a_check_is_quiet_in_a_kernel_whose_debugger_is_on():
    manager, client = start_new_kernel(startup_timeout=180)
    printed = []
    try:
        # Imports are slow under the debugger, so they come first.
        client.execute_interactive("import predprey_helpers as pp; pp.check('who-gains')")
        for number, command in enumerate(["initialize", "attach", "configurationDone"]):
            arguments = {"adapterID": "python"}
            request = {"type": "request", "seq": number, "command": command, "arguments": arguments}
            client.control_channel.send(client.session.msg("debug_request", request))
            reply = client.get_control_msg(timeout=180)["content"]
            assert command != "attach" or reply["success"]
        client.execute_interactive(IN_THE_KERNEL, timeout=300, output_hook=printed.append)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    text = "".join(message["content"].get("text", "") for message in printed)
    assert text.split() == ["True"] * 3
