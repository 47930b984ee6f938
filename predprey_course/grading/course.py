"""A class folder: nbgrader's settings and gradebook, and what this course records beside them."""

import json
from functools import cached_property
from pathlib import Path
from typing import Any

from nbgrader.api import Gradebook
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config, PyFileConfigLoader

from predprey_helpers.errors import DataError
from predprey_helpers.saving import write_atomically

CONFIG = "nbgrader_config.py"
RECORDS = ".grading"


class Course:
    """The class that nbgrader's `config` describes. Use it in a `with` block."""

    def __init__(self, config: Config, places: CourseDirectory | None = None) -> None:
        self.config, self.places = config, places or CourseDirectory(config=config)
        self.root = Path(self.places.root)

    @classmethod
    def in_folder(cls, folder: Path) -> "Course":
        if not (folder / CONFIG).is_file():
            raise DataError(
                f"There is no {CONFIG} in {folder}. Go to your class folder, "
                "or make one with `predprey assignments FOLDER`."
            )
        return cls(PyFileConfigLoader(CONFIG, path=str(folder)).load_config())

    def __enter__(self) -> "Course":
        return self

    def __exit__(self, *_: object) -> None:
        if "gradebook" in vars(self):
            self.gradebook.close()

    @cached_property
    def gradebook(self) -> Gradebook:
        return Gradebook(self.places.db_url, self.places.course_id)

    def folder(self, step: str, name: str, student: str = ".") -> Path:
        """Where set `name` is at a `step`: source, release, submitted, autograded or feedback."""
        directory = getattr(self.places, f"{step}_directory")
        return Path(self.places.format_path(directory, student, name))

    def recall(self, record: str) -> dict[str, Any]:
        path = self.root / RECORDS / f"{record}.json"
        return json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}

    def remember(self, record: str, content: dict[str, Any]) -> None:
        write_whole(self.root / RECORDS / f"{record}.json", json.dumps(content, indent=1))


def write_whole(path: Path, content: str | bytes) -> None:
    """Write text as UTF-8, or bytes as they are."""
    write_atomically(
        path, content.encode(errors="replace") if isinstance(content, str) else content
    )
