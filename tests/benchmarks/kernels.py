"""What a learner waits for in a fresh kernel: the import, and Run All."""

import subprocess
import sys
import time

import nbformat
from nbclient import NotebookClient
from support.lessons import LESSONS
from timing import report

# The high-water mark of this process alone. getrusage would count its parent's, too.
PEAK = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"


def importing():
    def seconds(modules):
        code = f"from time import time; t = time(); import {modules}; print(time() - t)"
        return float(subprocess.check_output([sys.executable, "-c", code]))

    peers = "numpy, scipy.integrate, sympy, matplotlib.pyplot"
    pairs = [(seconds("predprey_helpers"), seconds(peers)) for _ in range(9)]
    ours, theirs = map(min, zip(*pairs, strict=True))
    report("ours", ours, ours, f"{ours / theirs:.2f} x theirs")
    report("NumPy, scipy.integrate, SymPy, pyplot", theirs, ours)


def lessons():
    for lesson in LESSONS:
        notebook = nbformat.read(lesson, as_version=4)
        notebook.cells.append(nbformat.v4.new_code_cell(PEAK))
        began = time.perf_counter()
        NotebookClient(notebook, kernel_name="python3").execute(stderr=subprocess.DEVNULL)
        megabytes = int(notebook.cells[-1].outputs[0].text) / 1024
        print(f"  {lesson.stem:<28}{time.perf_counter() - began:6.1f} s {megabytes:6.0f} MB")
