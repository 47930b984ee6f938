"""Kernels that start at once, each a fork of one process that has imported the big libraries.

That process never imports the course's package, so every kernel does so for itself.
Only on Linux, where forking is safe.
"""

import contextlib
import gc
import importlib
import io
import json
import os
import signal
import subprocess
import sys
import time
from functools import cache, partialmethod

LIBRARIES = """ipykernel.kernelapp ipykernel.debugger ipywidgets matplotlib.figure
    matplotlib.backends.backend_agg scipy.integrate scipy.interpolate scipy.optimize sympy"""


@contextlib.contextmanager
def forking():
    """Within this block, Jupyter gets its kernels by forking."""
    from jupyter_client.provisioning import local_provisioner

    usual = local_provisioner.launch_kernel
    if sys.platform == "linux":
        local_provisioner.launch_kernel = Fork
    try:
        yield
    finally:
        local_provisioner.launch_kernel = usual


@cache
def parent():
    # Matplotlib reads this as it is imported, and a kernel sets it only as it starts.
    env = {"MPLBACKEND": "module://matplotlib_inline.backend_inline"} | os.environ
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-P", __file__], env=env, text=True, **pipes)


class Fork:
    """As much of `Popen` as Jupyter uses."""

    stdin = stdout = stderr = None

    def __init__(self, command, env, cwd=None, **_):
        arguments = command[command.index("ipykernel_launcher") + 1 :]
        request = [arguments, env, os.path.abspath(cwd or ".")]
        print(json.dumps(request), file=parent().stdin, flush=True)
        self.pid = int(parent().stdout.readline())

    def poll(self):
        return None if os.path.exists(f"/proc/{self.pid}") else 0

    def wait(self):
        while self.poll() is None:
            time.sleep(0.01)
        return 0

    def send_signal(self, number):
        os.kill(self.pid, number)

    kill = partialmethod(send_signal, getattr(signal, "SIGKILL", None))
    terminate = partialmethod(send_signal, signal.SIGTERM)


def serve():
    """Fork at each request. Only a fork returns, with what it was asked to be."""
    gc.disable()
    for name in LIBRARIES.split():
        importlib.import_module(name)
    figure = sys.modules["matplotlib.figure"].Figure()
    figure.add_subplot(title="$x^2$")
    figure.savefig(io.BytesIO())  # loads the fonts, and the parser of formulas
    gc.freeze()
    gc.set_threshold(50_000)
    gc.enable()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that a finished fork is gone
    for request in sys.stdin:
        ready, say_ready = os.pipe()
        if not (pid := os.fork()):
            os.setsid()  # Jupyter signals a kernel's whole group
            os.write(say_ready, b".")
            return json.loads(request)
        os.close(say_ready)
        with os.fdopen(ready, "rb") as pipe:
            pipe.read(1)
        print(pid, flush=True)
    sys.exit()


def become_a_kernel(arguments, env, folder):
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(env)
    ends_with_parent = f"--IPKernelApp.parent_handle={os.getppid()}"
    sys.modules["ipykernel.kernelapp"].launch_new_instance([*arguments, ends_with_parent])


if __name__ == "__main__":
    become_a_kernel(*serve())
