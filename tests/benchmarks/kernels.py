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


IMPORTS = """
from time import perf_counter
began = perf_counter()
import numpy, scipy.integrate, sympy, matplotlib.pyplot
theirs = perf_counter() - began
import predprey_helpers
print(perf_counter() - began, theirs)
"""


def importing():
    """Both are timed in one process, since two processes differ by more than our share."""
    printed = [subprocess.check_output([sys.executable, "-c", IMPORTS]) for _ in range(15)]
    pairs = [tuple(map(float, line.split())) for line in printed]
    pairs.sort(key=lambda pair: pair[0] / pair[1])
    ours, theirs = pairs[len(pairs) // 2]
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
