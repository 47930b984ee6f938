"""What the course changes in nbgrader's own commands. nbgrader_config.py calls `configure`."""

import fnmatch
import os
import sysconfig
import textwrap
from pathlib import Path
from typing import Any, NoReturn

from nbconvert.exporters import Exporter
from nbgrader import preprocessors
from nbgrader.api import Gradebook
from nbgrader.apps import api, autogradeapp
from nbgrader.converters import Autograde, GenerateAssignment, NbGraderException
from nbgrader.plugins import ExportPlugin

from predprey_helpers.errors import DataError

from . import pages, returns
from .course import Course, write_whole
from .grading import Grading, HandIn, submitted_folders
from .results import results_of
from .roster import Roster
from .sheet import Sheet, digest
from .template import SHEET_CELL

SEED_RECORD = "released_seed.txt"
SEED_CHANGED = (
    "COURSE_SEED has changed since release. Grading by the numbers that were released. "
    f"Put back the seed in {SEED_RECORD}."
)


def configure(c: Any, seed: str, folder: Path) -> None:
    """Set nbgrader up to release and grade by each student's own numbers."""
    # nbgrader runs `alembic` by name, which fails if its environment has not been activated.
    os.environ["PATH"] = os.pathsep.join([*os.get_exec_path(), sysconfig.get_path("scripts")])
    c.CourseDirectory.root = str(folder)
    c.PersonalNumbers.seed, c.PersonalNumbers.record = str(seed).strip(), str(folder / SEED_RECORD)
    # An answer cell already holds `...`, and unlike nbgrader's own stub that lets Run All finish.
    c.ClearSolutions.code_stub = {"python": ""}
    c.ClearSolutions.text_stub = "*Double-click here, and replace this line with your answer.*"

    release = GenerateAssignment.preprocessors.default()
    release.insert(release.index(preprocessors.ClearSolutions) + 1, Release)
    c.GenerateAssignment.preprocessors = release
    c.GenerateFeedback.exporter_class = FeedbackPage
    c.GenerateFeedback.preprocessors = []
    c.ExportApp.plugin_class = GradesWithStatus
    # No setting chooses the autograder, so the command and Formgrader are given ours by name.
    api.Autograde = autogradeapp.Autograde = RebuildAndGrade


class Release(preprocessors.NbGraderPreprocessor):
    """Write the assignment's salt and the roster's fingerprints into the sheet cell."""

    def __init__(self, **options: Any) -> None:
        """Refuse here, before nbgrader removes an earlier release."""
        super().__init__(**options)
        if not self.config.PersonalNumbers.seed:
            self._refuse(
                "COURSE_SEED is not set. Open nbgrader_config.py and give it any phrase, "
                "different for each class that you teach."
            )
        if seed_changed(self.config.PersonalNumbers):
            self._refuse(
                "COURSE_SEED has changed since an assignment was generated, and would change "
                f"every student's numbers. Put back the one in {SEED_RECORD}. If no student has "
                "an assignment yet, delete that file and generate them again with --force."
            )

    def _refuse(self, reason: str) -> NoReturn:
        self.log.error(reason)  # nbgrader exits without showing the exception
        raise NbGraderException(reason)

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        course, settings = resources["nbgrader"], self.config.PersonalNumbers
        for cell in nb.cells:
            cell.source = cell.source.rstrip()  # where a solution was
            if cell.metadata.get("nbgrader", {}).get("grade_id") != SHEET_CELL:
                continue
            with Gradebook(course["db_url"]) as gradebook:
                ids = [student.id for student in gradebook.students]
            if not ids:
                self.log.warning(
                    "The roster is empty, so this notebook cannot notice a mistyped id. Run "
                    "`predprey roster FILE`, then generate it again with --force."
                )
            sheet = Sheet({}, salt=digest(settings.seed, course["assignment"])[:16])
            roster = textwrap.fill(" ".join(sorted(map(sheet.fingerprint, ids))), 90)
            cell.source += f'\nsheet = Sheet(sheet.ranges, "{sheet.salt}", """\\\n{roster}""")'
            Path(settings.record).write_text(settings.seed + "\n", encoding="utf-8")
        return nb, resources


class RebuildAndGrade(Autograde):
    """`nbgrader autograde`, done as `predprey grade` does it."""

    def start(self) -> None:
        if seed_changed(self.config.PersonalNumbers):
            self.log.warning(SEED_CHANGED)
        try:
            with Course(self.config, self.coursedir) as course:
                wanted = self.coursedir.assignment_id
                names = fnmatch.filter(
                    [entry.name for entry in course.gradebook.assignments], wanted
                )
                if not sum(self._grade(course, name) for name in names or [wanted]):
                    raise DataError(f"Nobody on the roster has work on {wanted} in `submitted`.")
        except DataError as error:
            self.log.error(str(error))
            raise NbGraderException(str(error)) from None

    def _grade(self, course: Course, name: str) -> int:
        if self.config.Autograde.get("create_student") or not course.gradebook.students:
            for filed in submitted_folders(course, name):  # asked for, or there is no roster
                if not Roster(course).with_id(filed):
                    course.gradebook.add_student(filed)
        grading = Grading(course, name, self.coursedir.student_id, again=self.force)
        for stranger in grading.strangers:
            self.log.warning("%s is not on the roster, so that folder was not graded.", stranger)
        hand_ins: list[HandIn] = []
        for hand_in in grading.run():
            self.log.info("%s: %d of %d", name, len(hand_ins) + 1, len(grading.waiting))
            hand_ins.append(hand_in)
        for hand_in in sorted(hand_ins, key=lambda hand_in: hand_in.student):
            if hand_in.unreadable:
                self.log.warning("%s has no score: %s.", hand_in.student, hand_in.unreadable)
            for note in hand_in.notes:
                self.log.warning("%s %s.", hand_in.student, note)
            if hand_in.touches:
                self.log.warning("%s has code that touches the grader.", hand_in.student)
        return len(grading.folders)


class FeedbackPage(Exporter):
    """`nbgrader generate_feedback` writes the same page as `predprey grade`."""

    file_extension = ".html"
    parent: Any  # the converter

    def from_filename(self, filename: str, resources: Any = None, **_: Any) -> Any:
        place = resources["nbgrader"]
        with Course(self.config, self.parent.coursedir) as course:
            (result,) = results_of(course, place["assignment"], only=place["student"])
        return pages.page(*pages.feedback(result)), resources | {"output_extension": ".html"}


class GradesWithStatus(ExportPlugin):
    """`nbgrader export`, with a last column that tells missing and unmarked work from zero."""

    def export(self, gradebook: Gradebook) -> None:
        with Course(self.config) as course:
            names = [entry.name for entry in course.gradebook.assignments]
            results = [
                result
                for name in names
                if not self.assignment or name in map(str, self.assignment)
                for result in results_of(course, name)
                if not self.student or result.student.id in map(str, self.student)
            ]
        write_whole(Path(self.to or "grades.csv"), returns.nbgrader_table(results))


def seed_changed(settings: Any) -> bool:
    record = Path(settings.record)
    return record.exists() and record.read_text(encoding="utf-8").strip() != settings.seed
