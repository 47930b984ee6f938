"""Set the course up in .venv, then open it or test it.

python3 start.py [JupyterLab options]     open the lessons
python3 start.py newer                    put newer editions beside the lessons you changed
python3 start.py progress                 list the exercises you have done
python3 start.py test [pytest options]    run the tests; --all adds the slow ones
"""

# Python 3.6 must be able to read this file to be told that it is too old: hence the quoted types.

import hashlib
import importlib.util
import io
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
WINDOWS = os.name == "nt"
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if WINDOWS else "bin/python")
STAMP = VENV / "predprey-install.txt"
LOG = VENV / "install.log"
COMMANDS = ("start", "copy", "newer", "progress")  # those of `predprey` that a learner needs

TOO_OLD = """The course needs Python 3.11 or newer, and this is Python {}.{}.
Get a newer one from https://www.python.org/downloads/ and run start.py with that."""
NO_VENV = """This Python came without venv or ensurepip, the parts that install the course.
On Debian or Ubuntu, run `sudo apt install python3-venv` and try again.
Elsewhere, get a complete Python from https://www.python.org/downloads/."""
NOT_INSTALLED = """
The packages could not be installed. The lines above say why, and the full log is in
{}
Most often a download failed: check your internet connection and run the same command again.
docs/install.md lists other causes and their cures."""


def venv_environment() -> "dict[str, str]":
    """Put .venv's programs, packages and kernel ahead of any others on this computer."""
    env = {k: v for k, v in os.environ.items() if k not in ("PYTHONHOME", "PYTHONPATH")}
    for name, first in (("PATH", PYTHON.parent), ("JUPYTER_PATH", VENV / "share" / "jupyter")):
        env[name] = os.pathsep.join(filter(None, [str(first), env.get(name)]))
    return env


def venv_works() -> bool:
    probe = f"import pip, sys; assert sys.version_info >= {OLDEST_PYTHON}"
    return PYTHON.exists() and not subprocess.call(
        [PYTHON, "-c", probe], env=venv_environment(), stderr=subprocess.DEVNULL
    )


def make_venv() -> None:
    if not all(importlib.util.find_spec(name) for name in ("venv", "ensurepip")):
        sys.exit(NO_VENV)
    import venv

    if VENV.exists():
        shutil.rmtree(VENV)
    VENV.mkdir()
    STAMP.write_bytes(b"unfinished")
    venv.create(VENV, with_pip=True, symlinks=not WINDOWS)


def run_pip(command: "list[str]") -> None:
    """Show a few lines of progress, and keep all that pip says in a log."""
    env = dict(venv_environment(), PYTHONUNBUFFERED="1", PYTHONIOENCODING="utf-8")
    found = 0
    pip = subprocess.Popen(command, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    with pip, LOG.open("wb", buffering=0) as log:
        for line in pip.stdout or ():
            log.write(line)
            if line.startswith(b"Collecting"):
                found += 1
                if found == 1 or found % 25 == 0:
                    print(f"  Fetching package {found}...", flush=True)
            elif line.startswith(b"Installing collected packages"):
                print("  Unpacking them, which is the slowest part...", flush=True)
            elif b"Retrying" in line:
                print("  Waiting for the network...", flush=True)
    if pip.returncode:
        last_lines = LOG.read_text(encoding="utf-8", errors="replace").splitlines()[-12:]
        sys.exit("\n".join([*last_lines, NOT_INSTALLED.format(LOG)]))
    print("  Installed.", flush=True)


def install(with_tests: bool) -> None:
    """Bring .venv up to date. The test tools are large, so only those who ask for them get them.

    The stamp says where the install was finished, from which pins, and with which extras.
    """
    place = os.fsencode(ROOT) + b"\n"
    pins = Path("pyproject.toml").read_bytes() + Path("constraints.txt").read_bytes()
    finished = place + hashlib.sha256(pins).hexdigest().encode()
    stamp = STAMP.read_bytes() if STAMP.exists() else place  # a hand-made .venv is kept
    reusable = stamp.startswith(place) and venv_works()
    extra = "[test]" if with_tests else ""
    if reusable and stamp.startswith(finished + extra.encode()):
        return

    print(f"Installing the course's packages in {VENV}. This takes a few minutes.", flush=True)
    if not reusable:
        make_venv()
    STAMP.write_bytes(b"unfinished")
    pip = ["-m", "pip", "install", "--disable-pip-version-check", "--no-user"]
    pinned = ["--constraint", "constraints.txt", "--editable", f".{extra}"]
    run_pip([str(PYTHON), *pip, "--progress-bar", "off", *pinned])
    STAMP.write_bytes(finished + extra.encode())


def hand_over(module: str, *arguments: str) -> None:
    """Become `python -m module` in .venv, so that Ctrl-C is that program's to handle."""
    command = [str(PYTHON), "-m", module, *arguments]
    if not WINDOWS:
        os.execve(PYTHON, command, venv_environment())
    signal.signal(signal.SIGINT, lambda *_: None)  # Windows cannot replace a process, so wait
    sys.exit(subprocess.call(command, env=venv_environment()))


def main(arguments: "list[str]") -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(TOO_OLD.format(*sys.version_info))
    if isinstance(sys.stdout, io.TextIOWrapper):
        # On Windows, output that is piped or redirected may lack a letter of the folder's name.
        sys.stdout.reconfigure(errors="backslashreplace")
    first = arguments[0] if arguments else None
    if first in ("-h", "--help"):
        print(__doc__)
        return
    if first and first not in ("test", *COMMANDS) and not first.startswith("-"):
        sys.exit(f"start.py does not know {first!r}.\n\n{__doc__}")

    # For advice such as "run: python3 start.py newer", which must work from where they typed.
    script = "start.py" if Path.cwd() == ROOT else f'"{ROOT / "start.py"}"'
    python = "py" if WINDOWS else Path(sys.executable).name
    os.environ["PREDPREY_COMMAND"] = f"{python} {script}"
    os.chdir(ROOT)
    try:
        install(with_tests=first == "test")
    except KeyboardInterrupt:
        print("\nStopped. Run the same command again to finish setting up.", file=sys.stderr)
        sys.exit(130)
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(
            f"The course could not be set up: {error}\n"
            "Keep the whole course, unzipped, in a folder where you can save files, and try again."
        )

    if first == "test":
        hand_over("pytest", "-n", "auto", "--maxprocesses", "4", "--quiet", *arguments[1:])
    else:
        command = [] if first in COMMANDS else ["start"]
        hand_over("predprey_course.cli", *command, *arguments)


if __name__ == "__main__":
    main(sys.argv[1:])
