"""Rebuild a hand-in from the released notebook and the student's own work.

The student's cells keep their order, since that is how they ran. Read-only cells, tests and all
metadata come from the release.
"""

import copy
import re
from typing import Any

import nbformat

from .hand_ins import Cell
from .template import Part, Template, names_bound, parsed, role_of

_WORDS_IN_AN_ESSAY = 60
ELSEWHERE = "The answer seems to be in another cell."


def rebuild(handed_in: list[Cell], template: Template) -> tuple[Any, list[str]]:
    """A notebook that has each released cell once, and notes for the instructor."""
    cells = _recognized(handed_in, template)
    _find_answers(cells, template)
    tests = {part.name: part for part in template.parts if part.automatic}
    _drop_copies(cells, template, tests)
    for position, name in enumerate(template.cells):
        present = [i for i, cell in enumerate(cells) if cell.slot == name]
        if name in tests:
            _place_test(cells, tests[name], template)
        elif not present:
            earlier = [*template.cells][position - 1] if position else ""
            at = _index(cells, earlier) + 1 if earlier else 0
            # Given code goes ahead of the work that may need it, and a heading after other work.
            is_code = template.cells[name].cell_type == "code"
            cells.insert(at if is_code or not at else _end(cells, at), _released(name, template))
    for part in template.parts:
        if role_of(template.cells[part.name]).get("solution"):
            _gather_written(cells, part, template)
    notes = [note for part in tests.values() if (note := _answered_again(cells, part))]
    return _as_notebook(cells, template), notes


def _released(name: str, template: Template) -> Cell:
    return Cell(template.cells[name].cell_type, template.cells[name].source, slot=name)


def _index(cells: list[Cell], slot: str) -> int:
    return next(i for i, cell in enumerate(cells) if cell.slot == slot)


def _end(cells: list[Cell], start: int) -> int:
    """Where the run of the student's own cells from `start` ends."""
    return next((i for i in range(start, len(cells)) if cells[i].slot), len(cells))


def _gives(cell: Cell, names: Any) -> bool:
    mentions = cell.kind == "code" and any(name in cell.source for name in names)
    return mentions and bool(names_bound(cell.source) & set(names))


def _recognized(handed_in: list[Cell], template: Template) -> list[Cell]:
    """Match by id, or else by text. What was typed into a read-only cell gets a cell of its own."""
    by_label = {cell.get("id"): name for name, cell in template.cells.items()}
    by_label |= {name: name for name in template.cells}
    by_text = {cell.source.strip(): name for name, cell in template.cells.items()}
    by_text.pop("", None)
    cells = []
    for given in handed_in:
        labeled = next((by_label[label] for label in given.labels if label in by_label), "")
        slot = by_text.get(given.source.strip(), labeled)
        if slot and labeled and template.cells[labeled].source.strip() == given.source.strip():
            slot = labeled  # two released cells may have the same text
        if not slot or not template.is_locked(slot):
            cells.append(Cell(given.kind, given.source, slot=slot))
            continue
        released = _released(slot, template)
        known = {line.strip() for line in released.source.splitlines()}
        added = "\n".join(line for line in given.source.splitlines() if line.strip() not in known)
        own = [Cell(given.kind, added)] if added.strip() else []
        if given.kind == "code" and not parsed(added):
            own = []
        is_test = role_of(template.cells[slot]).get("grade")
        cells += [*own, released] if is_test else [released, *own]
    return cells


def _find_answers(cells: list[Cell], template: Template) -> None:
    """Settle which cell stands for each answer cell: by its id, then by the answer's name."""
    for slot, released in template.cells.items():
        if released.cell_type != "code" or not role_of(released).get("solution"):
            continue
        names = names_bound(released.source, blanks=True)
        labeled = [cell for cell in cells if cell.slot == slot]
        giving = [cell for cell in cells if _gives(cell, names)]
        if not giving:  # its type may have been changed by a stray key
            for cell in labeled:
                cell.kind = "code" if parsed(cell.source) else cell.kind
            giving = [cell for cell in labeled if _gives(cell, names)]
        start = cells.index(labeled[0]) if labeled else 0
        unclaimed = [cell for cell in giving if not cell.slot]
        choices = [
            *reversed([cell for cell in labeled if cell in giving]),
            *(cell for cell in unclaimed if cells.index(cell) >= start),
            *reversed(unclaimed),
            *(cell for cell in labeled if cell.kind == "code"),
        ]
        for cell in labeled:
            cell.slot = ""
        if giving:  # a stub left in place must not wipe the answer out
            cells[:] = [cell for cell in cells if cell.source.strip() != released.source.strip()]
        if chosen := next((cell for cell in choices if cell in cells), None):
            chosen.slot = slot
        elif giving:  # it shares a cell with another answer
            shared = Cell("code", "# Answered in the cell above.", slot=slot)
            cells.insert(cells.index(giving[-1]) + 1, shared)


def _drop_copies(cells: list[Cell], template: Template, tests: dict[str, Part]) -> None:
    seen = set()
    for cell in list(cells):
        if cell.slot in seen and cell.slot not in tests:
            if template.is_locked(cell.slot):
                cells.remove(cell)
            cell.slot = ""
        elif cell.slot:
            seen.add(cell.slot)


def _place_test(cells: list[Cell], part: Part, template: Template) -> None:
    """Keep the last copy of a test that follows its answer, or else put one after the answer."""
    order = [*template.cells]
    needs = part.answers.values() or order[: order.index(part.name)][-1:]
    start = max((_index(cells, slot) + 1 for slot in needs), default=0)
    copies = [cell for cell in cells if cell.slot == part.name]
    kept = next((cell for cell in reversed(copies) if cells.index(cell) >= start), None)
    if kept is None:
        cells.insert(_end(cells, start), _released(part.name, template))
    cells[:] = [cell for cell in cells if cell is kept or cell not in copies]


def _answered_again(cells: list[Cell], part: Part) -> str:
    start = _index(cells, part.name) + 1
    if any(_gives(cell, part.answers) for cell in cells[start : _end(cells, start)]):
        return f'changes the answer to "{part.title}" below its check, where it does not count'
    return ""


def _gather_written(cells: list[Cell], part: Part, template: Template) -> None:
    """Move the prose under a task into the cell that is marked, so that it is queued."""
    answer, stub = cells[_index(cells, part.name)], template.cells[part.name]
    order = [*template.cells]
    earlier, later = order[: order.index(part.name)], order[order.index(part.name) + 1 :]
    task = [name for name in earlier if template.cells[name].cell_type == "markdown"][-1:]
    start = min(_index(cells, name) for name in [*task, part.name])
    is_last = not any(role_of(template.cells[name]).get("solution") for name in later)
    nearby = cells[start : None if is_last else _end(cells, cells.index(answer) + 1)]
    own = [cell for cell in nearby if not cell.slot and cell.source.strip()]
    if stub.cell_type == "code":
        if own and answer.source.strip() == stub.source.strip():
            answer.source += f"\n# {ELSEWHERE}"
        return
    prose = [cell for cell in nearby if cell is answer or (cell in own and cell.kind != "code")]
    text = "\n\n".join(cell.source.replace(stub.source, "").strip() for cell in prose).strip()
    cells[:] = [cell for cell in cells if cell is answer or cell not in prose]
    if not text:
        others = [cell for cell in cells if not cell.slot and cell.kind != "code"]
        others += [cell for cell in nearby if cell.kind == "code"]
        words = (len(re.findall(r"[^\W\d_]{2,}[,.]?\s", cell.source)) for cell in others)
        text = ELSEWHERE if max(words, default=0) >= _WORDS_IN_AN_ESSAY else stub.source
    answer.kind, answer.source = "markdown", text


def _as_notebook(cells: list[Cell], template: Template) -> Any:
    notebook = copy.deepcopy(template.notebook)
    notebook.nbformat_minor, notebook.cells = max(notebook.nbformat_minor, 5), []
    for position, cell in enumerate(cells):
        is_own = not cell.slot or cell.source != template.cells[cell.slot].source
        kind = "code" if cell.kind == "code" else "markdown"
        new = nbformat.from_dict({"cell_type": kind, "source": cell.source, "metadata": {}})
        new.id = f"work-{position}"
        if is_own and kind == "markdown":
            # Formgrader would obey a tag. A space disarms it, and leaves $x<y$ as it was.
            new.source = re.sub(r"<(?=[A-Za-z/!?])", "< ", cell.source)
        if cell.slot:
            released = template.cells[cell.slot]
            new.id, new.metadata = released.get("id", new.id), copy.deepcopy(released.metadata)
            if "attachments" in released and kind == "markdown":
                new.attachments = released.attachments
        if kind == "code":
            new.outputs, new.execution_count = [], None
        notebook.cells.append(new)
    return notebook
