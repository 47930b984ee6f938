"""The shipped JupyterHub on loopback, with two students and an instructor. It needs root."""

import contextlib
import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect
from support.lab import KERNEL_IS_IDLE, LONGEST_WAIT, PANEL, Notebook, chromium, fetch, serving
from support.lessons import ROOT
from support.problem_sets import require
from support.varied_class import answered

pytestmark = pytest.mark.slow
require("jupyterhub", "hub")

needs_root = pytest.mark.skipif(
    sys.platform != "linux" or os.geteuid(), reason="it makes Unix accounts"
)
needs_proxy = pytest.mark.skipif(
    not shutil.which("configurable-http-proxy") and os.getenv("PREDPREY_ALL_EXTRAS") != "1",
    reason="configurable-http-proxy comes from npm",
)
COMMANDS = {"alembic": "alembic", "nbgrader": "nbgrader", "predprey": "predprey_course.cli"}
SLIDER = """\
import predprey_helpers as pp
model = pp.Flow({"x": "x*(a - y)", "y": "y*(x - 1)"}, params={"a": 1})
pp.explore(model, {"x": 2, "y": 1}, until=10)"""


def as_user(login, command, ok=True):
    home = Path(f"~{login}").expanduser()
    script = f"cd && {command}"
    env = {"PATH": f"{home.parent}/env/bin:{os.defpath}", "HOME": str(home)}
    identity = {"user": login, "group": login, "extra_groups": []}
    done = subprocess.run(
        ["bash", "-c", script], env=env, capture_output=True, text=True, **identity
    )
    assert ok is None or (done.returncode == 0) == ok, done.stdout + done.stderr
    return done.stdout + done.stderr


def shared_python(folder):
    """An environment with these packages, on the system's Python if it has the same version.

    Our own Python may be inside root's home, where no other account can run it.
    """
    version = f"python{sysconfig.get_python_version()}"
    base = shutil.which(version, path=os.defpath) or sys.executable
    subprocess.run([base, "-m", "venv", "--without-pip", folder], check=True)
    packages = [ROOT, sysconfig.get_path("purelib")]
    (folder / "lib" / version / "site-packages/shared.pth").write_text(
        "\n".join(map(str, packages)), encoding="utf-8"
    )
    for name in ("share", "etc"):
        (folder / name).symlink_to(Path(sys.prefix, name))
    for name, module in COMMANDS.items():
        (folder / "bin" / name).write_text(
            f'#!/bin/sh\nexec python -m {module} "$@"\n', encoding="utf-8"
        )
        (folder / "bin" / name).chmod(0o755)
    return folder / "bin/python"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as unused:
        return unused.getsockname()[1]


@pytest.fixture
def hub():
    group, password = f"pp{secrets.token_hex(3)}", secrets.token_hex(12)
    teacher, *students = (f"{group}{role}" for role in "tab")
    with contextlib.ExitStack() as undo:
        place = Path(undo.enter_context(tempfile.TemporaryDirectory()))
        place.chmod(0o755)
        subprocess.run(["groupadd", group], check=True)
        undo.callback(subprocess.run, ["groupdel", group])
        for login in (teacher, *students):
            subprocess.run(["useradd", "-mU", "-b", place, "-G", group, login], check=True)
            undo.callback(subprocess.run, ["userdel", "--force", login])
            subprocess.run(["chpasswd"], input=f"{login}:{password}", text=True, check=True)
            (place / login).chmod(0o755)  # as some systems make them
        python = shared_python(place / "env")
        if "yes" not in as_user(teacher, f"test -r {ROOT} -a -x {python} && echo yes", None):
            pytest.skip("other accounts cannot read this checkout or run this Python")
        (exchange := place / "exchange").mkdir()
        exchange.chmod(0o1777)

        as_user(teacher, "predprey assignments my-class")
        config = place / teacher / "my-class/nbgrader_config.py"
        settings = config.read_text(encoding="utf-8").replace('SEED = ""', 'SEED = "a wet spring"')
        config.write_text(f"{settings}c.Exchange.root = '{exchange}'\n", encoding="utf-8")
        (config.parent / "ids.txt").write_text("\n".join(students), encoding="utf-8")
        as_user(
            teacher,
            "cd my-class && predprey roster ids.txt"
            " && nbgrader generate_assignment set1 && nbgrader release_assignment set1",
        )

        address = f"http://127.0.0.1:{free_port()}"
        shipped = (ROOT / "predprey_course/grading/hub/jupyterhub_config.py").read_text(
            encoding="utf-8"
        )
        for old, new in {
            '"predprey"': group,
            '"teacher"': teacher,
            '"/srv/nbgrader/exchange"': str(exchange),
            '"http://127.0.0.1:8000"': address,
        }.items():
            shipped = shipped.replace(old, repr(new))
        (state := place / "hub").mkdir(mode=0o700)
        (state / "jupyterhub_config.py").write_text(
            f"{shipped}c.JupyterHub.hub_port = {free_port()}\n"
            f"c.ConfigurableHTTPProxy.api_url = 'http://127.0.0.1:{free_port()}'\n"
            "c.Spawner.args = ['--LabApp.expose_app_in_browser=True',"
            " '--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate',"
            " '--LabApp.extension_manager=readonly']\n",
            encoding="utf-8",
        )
        wait_until = undo.enter_context(serving([python, "-m", "jupyterhub"], cwd=state))
        wait_until(lambda _: fetch(f"{address}/hub/api/"))
        yield SimpleNamespace(
            address=address, password=password, place=place, teacher=teacher, students=students
        )


def log_in(page, hub, login, password):
    page.goto(f"{hub.address}/hub/login")
    page.fill("#username_input", login)
    page.fill("#password_input", password)
    page.click("#login_submit")


def work_as_a_student(page, hub, login):
    log_in(page, hub, login, hub.password)
    page.wait_for_function(KERNEL_IS_IDLE)
    assert page.evaluate(f"{PANEL}.context.path") == "00_start_here.ipynb"
    output = Notebook(page).retype(r"^[^]*$", SLIDER)
    curve = output.locator(".pp-curves path").first
    before = curve.get_attribute("d")
    output.locator(".noUi-handle").first.press("ArrowRight")
    expect(curve).not_to_have_attribute("d", before, timeout=120_000)

    page.get_by_role("menuitem", name="Nbgrader").click()
    assert page.locator(".lm-Menu-itemLabel:visible").all_inner_texts() == ["Assignment List"]
    assert page.locator("[title='nbgrader Create Assignment']").count() == 0
    page.locator(".lm-Menu-itemLabel:visible").click()
    assert page.request.get(f"{hub.address}/user/{login}/formgrader").status == 404
    page.get_by_role("button", name="Fetch", exact=True).click()
    submit = page.get_by_role("button", name="Submit", exact=True)
    submit.wait_for()
    fetched = hub.place / login / "predprey-course/set1/set1.ipynb"
    work, _ = answered(
        json.loads(fetched.read_text(encoding="utf-8")), login, lambda choices: choices[0]
    )
    if login == hub.students[1]:
        work = json.loads(json.dumps(work).replace('\\"C\\"', '\\"D\\"'))
    fetched.write_text(json.dumps(work), encoding="utf-8")
    with page.expect_response(lambda response: "assignments/submit" in response.url) as sent:
        submit.click()
    assert sent.value.json()["success"]


@needs_root
@needs_proxy
def test_two_students_work_and_hand_in_and_see_only_their_own(hub):
    with chromium() as browser:
        for login in hub.students:
            with browser.new_context() as context:
                page = context.new_page()
                page.set_default_timeout(1000 * LONGEST_WAIT)
                log_in(page, hub, login, "not the password")
                page.get_by_text("Invalid username or password").wait_for()
                work_as_a_student(page, hub, login)
                if login == hub.students[1]:
                    theirs = f"{hub.address}/user/{hub.students[0]}/api/contents"
                    assert page.request.get(theirs).status == 403

    as_user(
        hub.teacher,
        "cd my-class && nbgrader collect set1 && predprey grade set1"
        " && nbgrader release_feedback set1",
    )
    settings = ROOT / "predprey_course/grading/hub/student_settings"
    for login, other, score in zip(hub.students, hub.students[::-1], (40, 38), strict=True):
        private = [
            f"cat ~{other}/predprey-course/set1/set1.ipynb",
            f"cat ~{hub.teacher}/my-class/source/set1/set1.ipynb",
            f"ls {hub.place}/exchange/predprey/inbound",
            f"ls {hub.place}/exchange/predprey/feedback",
        ]
        for command in private:
            assert "Permission denied" in as_user(login, command, ok=False)
        env = f"JUPYTER_CONFIG_PATH={settings} PREDPREY_EXCHANGE={hub.place}/exchange"
        fetching = f"cd predprey-course && {env} nbgrader fetch_feedback set1"
        assert f"Score: {score}.0 /" in as_user(login, f"{fetching} && cat set1/feedback/*/*.html")
