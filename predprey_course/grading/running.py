"""Run a rebuilt notebook in a worker process, and turn what happened into nbgrader's outputs."""

import json
import os
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat

from predprey_helpers.errors import DataError

from .hand_ins import Unreadable
from .template import Template, name_of, role_of

MOST_CRASHES = 5
_CRASH: dict[str, Any] = {
    "outputs": [],
    "error": ["Crash", "It ended Python, or could not be stopped."],
}
_SETTINGS = {
    "NBGRADER_EXECUTION": "autograde",
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
}


class Runner:
    """Runs one notebook at a time, giving each cell `seconds`."""

    def __init__(self, seconds: float | None) -> None:
        self.seconds, self.closed = seconds, False
        self.process: Any = None

    def run(self, notebook: Any, template: Template, folder: Path, environment: Any) -> None:
        """Fill in the outputs of `notebook`, which runs in `folder` with `environment` added."""
        tests = {part.name for part in template.parts if part.automatic}
        cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
        code = [template.test_code(name_of(c)) if name_of(c) in tests else c.source for c in cells]
        crashed = []
        while len(outcomes := self._outcomes(code, folder, environment)) < len(code):
            crashed.append(len(outcomes))  # start again without that cell
            code[len(outcomes)] = ""
            if len(crashed) > MOST_CRASHES:
                raise Unreadable(f"its code ended Python more than {MOST_CRASHES} times")
        for position, (cell, outcome) in enumerate(zip(cells, outcomes, strict=True)):
            outcome = _CRASH if position in crashed else outcome
            if name_of(cell) in tests and template.uses_key(name_of(cell)):
                outputs = _verdict(outcome, role_of(cell)["points"])
            else:
                errors = [_error(*outcome["error"])] if "error" in outcome else []
                outputs = errors + outcome["outputs"]
            cell.execution_count = position + 1
            cell.outputs = [_output(output) for output in outputs]

    def _outcomes(self, code: list[str], folder: Path, environment: Any) -> list[dict[str, Any]]:
        with tempfile.TemporaryDirectory() as scratch:
            job_file, outcomes = Path(scratch, "job.json"), Path(scratch, "outcomes")
            job = {"cells": code, "seconds": self.seconds, "environment": environment}
            job |= {"folder": str(folder), "outcomes": str(outcomes)}
            job_file.write_text(json.dumps(job), encoding="utf-8")
            self._start()
            print(json.dumps(str(job_file)), file=self.process.stdin, flush=True)
            if not self.process.stdout.readline():
                self.process.communicate()
                self.process = None
            return [*map(json.loads, outcomes.read_text(encoding="utf-8").split("\n")[:-1])]

    def _start(self) -> None:
        if self.closed:
            raise DataError("Grading was stopped.")
        if self.process:
            return
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | _SETTINGS,
            # The instructor's Ctrl-C must not reach a student's cell, and cost its marks.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        if not self.process.stdout.readline():
            raise DataError("Python could not be started to run the hand-ins.")

    def close(self) -> None:
        self.closed = True
        if process := self.process:
            with suppress(ProcessLookupError):
                if hasattr(os, "killpg"):
                    os.killpg(process.pid, signal.SIGKILL)
                process.kill()
            process.wait()


def _verdict(outcome: dict[str, Any], points: float) -> list[dict[str, Any]]:
    """Outputs that nbgrader scores. Marks need the worker's word that a key accepted the answer."""
    kind, message = outcome.get("error", ["", ""])
    if not kind and outcome["keys_passed"]:
        return [output for output in outcome["outputs"] if output.get("name") == "stdout"]
    if kind == "NoMarks" and outcome["share"]:
        earned = {"text/plain": f"{round(outcome['share'] * points, 2):g}"}
        return [_printed(message), {"output_type": "execute_result", "data": earned}]
    if kind == "NoMarks":
        return [_error(kind, message)]
    reasons = {
        "": "Its test did not run.",
        "NameError": f"The answer was never made: {message}.",
        "Timeout": f"{message} Does every loop end?",
        "Crash": message,
    }
    return [_error("NoMarks", f"No marks. {reasons.get(kind, f'Its test stopped with {kind}.')}")]


def _printed(text: str) -> dict[str, Any]:
    return {"output_type": "stream", "name": "stdout", "text": text + "\n"}


def _error(kind: str, message: str) -> dict[str, Any]:
    shown = message if kind == "NoMarks" else f"{kind}: {message}"
    return {"output_type": "error", "ename": kind, "evalue": message, "traceback": [shown]}


def _output(output: dict[str, Any]) -> Any:
    if "data" in output:
        output = output | {"metadata": {}}
    if output["output_type"] == "execute_result":
        output = output | {"execution_count": None}
    return nbformat.from_dict(output)
