"""Sixty varied hand-ins from a Canvas zip, checked against scores worked out independently."""

import csv
import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from support.varied_class import DAMAGE, answered, zipped

STUDENTS = 60


def sixty():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)

        def run(module, *arguments):
            command = [sys.executable, "-m", module, *arguments]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)

        run("predprey_course.cli", "assignments", ".")
        config = folder / "nbgrader_config.py"
        config.write_text(
            config.read_text(encoding="utf-8").replace('SEED = ""', 'SEED = "sixty"'),
            encoding="utf-8",
        )
        (folder / "export.csv").write_text(roster(), encoding="utf-8")
        run("predprey_course.cli", "roster", "export.csv")
        run("nbgrader", "generate_assignment", "set1")
        download, expected = hand_ins(folder / "release/set1/set1.ipynb")
        (folder / "submissions.zip").write_bytes(download)

        started = time.monotonic()
        processor_before = processor_time_of_children()
        run("predprey_course.cli", "grade", "set1", "submissions.zip")
        seconds = time.monotonic() - started
        processor = processor_time_of_children() - processor_before
        with open(folder / "results/set1/grades.csv", encoding="utf-8-sig") as file:
            found = {
                row["id"]: row["so far"] and float(row["so far"]) for row in csv.DictReader(file)
            }
    right = sum(found[student] == score for student, score in expected.items())
    print(
        f"{right} of {STUDENTS} scores right, in {seconds:.0f} s ({processor:.0f} s of processor)"
    )


def processor_time_of_children():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def roster():
    rows = (f'"Number {n}, Student",{9000 + n},{n:07},u{n},A' for n in range(STUDENTS))
    return "\n".join(["Student,ID,SIS User ID,SIS Login ID,Section", *rows])


def hand_ins(release):
    """The zip, and each student's automatic score, which is "" for a file that is cut short."""
    released = json.loads(release.read_text(encoding="utf-8"))
    chance = random.Random(60)
    files = {}
    expected = {}
    for n in range(STUDENTS):
        notebook, score = answered(released, f"{n:07}", chance.choice)
        if n < 3 * len(DAMAGE):
            DAMAGE[n % len(DAMAGE)](notebook)
        if n >= STUDENTS - 2:
            notebook = json.dumps(notebook)[:9000]
            score = ""
        late = "LATE_" if n % 20 == 7 else ""
        files[f"number{n}student_{late}{9000 + n}_{n}_set1 ({n}).ipynb"] = notebook
        expected[f"{n:07}"] = score
    return zipped(files), expected
