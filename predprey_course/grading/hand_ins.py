"""Find the notebook among a student's files, whatever it is called, and read only its text."""

import json
import re
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from io import BytesIO
from typing import Any

from .template import SHEET_CELL, Template, names_bound

MOST_MEGABYTES = 50  # for one student's file
_SALT = re.compile(r'Sheet\(sheet\.ranges, "(\w+)"')


class Unreadable(Exception):
    """A hand-in that cannot be graded, and so has no score. The message says why."""


@dataclass(eq=False)
class Cell:
    """A student's cell. `labels` are its id, then the id that its metadata claims."""

    kind: str
    source: str
    labels: tuple[str, ...] = ()
    slot: str = ""  # the released cell that it stands for, once that is known


def choose_notebook(files: Mapping[str, bytes], template: Template) -> tuple[list[Cell], list[str]]:
    """The cells of the file that answers most of `template`, and notes for the instructor."""
    found, faults = {}, []
    for name, content in _opened(files):
        try:
            found[name] = _checked(read_cells(content), template)
        except Unreadable as fault:
            faults.append(f"{name} {fault}")
    if not found:
        raise Unreadable("; ".join(faults[:3]) or "the hand-in holds no file")

    def merit(name: str) -> tuple[Any, ...]:
        bound = set().union(*(names_bound(c.source) for c in found[name] if c.kind == "code"))
        answered = sum(bool(bound & set(part.answers)) for part in template.parts)
        return answered, [int(number) for number in re.findall(r"\d+", name)]  # "(2)" after "(1)"

    best = max(found, key=merit)
    notes = [f"handed in {len(found)} notebooks, and {best} was graded"] if len(found) > 1 else []
    notes += [f"also handed in a damaged file: {f}" for f in faults if ".ipynb is damaged" in f]
    if _is_from_another_release(found[best], template):
        notes.append("handed in a notebook that was released with other numbers")
    return found[best], notes


def read_cells(content: bytes) -> list[Cell]:
    """Outputs, tags and all other metadata are left behind here."""
    if len(content) > MOST_MEGABYTES * 10**6:
        raise Unreadable(f"is larger than {MOST_MEGABYTES} MB")
    if not content.strip():
        raise Unreadable("is empty")
    text = content.decode(json.detect_encoding(content), "replace")
    try:
        cells = json.loads(text, strict=False)["cells"]
        return [_cell(cell) for cell in cells if isinstance(cell, dict)]
    except (ValueError, KeyError, TypeError, RecursionError):
        damaged = text.lstrip().startswith("{")
        raise Unreadable("is damaged or cut short" if damaged else "is not a notebook") from None


def _cell(cell: dict[str, Any]) -> Cell:
    source = cell.get("source") or ""
    source = "".join(source).encode(errors="replace").decode().replace("\r\n", "\n")
    claim: Any = cell
    for key in ("metadata", "nbgrader", "grade_id"):
        claim = claim.get(key) if isinstance(claim, dict) else None
    kind = cell.get("cell_type")
    labels = tuple(label for label in (cell.get("id"), claim) if isinstance(label, str))
    return Cell(kind if kind in ("code", "raw") else "markdown", source, labels)


def _opened(files: Mapping[str, bytes]) -> Iterator[tuple[str, bytes]]:
    """Each file, or the notebooks in it if the student zipped them."""
    for name, content in files.items():
        inside, room = {}, MOST_MEGABYTES * 10**6
        try:
            with zipfile.ZipFile(BytesIO(content)) as archive:
                for member in archive.infolist():
                    wanted = member.filename.endswith(".ipynb") and not is_litter(member.filename)
                    if wanted and (room := room - member.file_size) > 0:
                        inside[f"{name}/{member.filename}"] = archive.read(member)
        except Exception:  # not a zip, or a damaged one, which shows as errors of many kinds
            inside = {}
        yield from (inside or {name: content}).items()


def is_litter(path: str) -> bool:
    """Whether a file was left by a program, as checkpoints are, and not handed in on purpose."""
    parts = [part for part in re.split(r"[/\\]", path) if part != "."]
    return any(part.startswith((".", "__MACOSX", "__pycache__", "Thumbs.db")) for part in parts)


def _checked(cells: list[Cell], template: Template) -> list[Cell]:
    words = set(re.findall(r"\w+", "\n".join(cell.source for cell in cells)))
    wanted = {answer for part in template.parts for answer in part.answers}
    least = len(wanted) / 2 if _is_from_another_release(cells, template) else min(len(wanted), 1)
    if len(wanted & words) < least:
        raise Unreadable(f"is a notebook, but not {template.name}")
    return cells


def _is_from_another_release(cells: list[Cell], template: Template) -> bool:
    salts = _SALT.findall("\n".join(cell.source for cell in cells))
    return bool(salts) and not set(salts) & set(_SALT.findall(template.sources.get(SHEET_CELL, "")))
