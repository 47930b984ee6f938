"""The edition of a notebook that a learner is handed, and how to recognize it afterward."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any

FOLDED_TAG = "hide-input"

# When a notebook is renamed or split, map each of its earlier paths to where it is now.
RENAMED = {
    "14_cycles_and_chaos.ipynb": "14_limit_cycles.ipynb, 15_chaos.ipynb and 16_your_own_model.ipynb"
}

# `cells_fingerprint` of the lessons of version 1.0, whose records hold only hashes of whole files.
FIRST_EDITION = {
    "00_start_here.ipynb": "833b8805619cddd955bcc71903f18abf",
    "01_word_equations.ipynb": "fb49416a0b1d9dd60466d2117bd18272",
    "02_fixed_points.ipynb": "b25ace40a46c074db07a840af0ee0b32",
    "03_eigenvalues.ipynb": "b15173cf37ce97b34f12303cda175f7f",
    "04_symbolic_jacobians.ipynb": "4ac5d766ff4aa4ff9b7fc7d7b34439a7",
    "05_spiral_sink.ipynb": "314e1fb2d7660916b27d7a9396a9ac41",
    "06_lotka_volterra.ipynb": "51c9f029da7cc72d25ff296d11ec7772",
    "07_conserved_quantity.ipynb": "b9accb5e87db9814272712a4f004d226",
    "08_euler_vs_runge_kutta.ipynb": "23937c562f8d8384986ba4b2258a3d5e",
    "09_volterras_principle.ipynb": "977d2c3fd78cf832bcc24f260089a3b4",
    "10_limited_food.ipynb": "7dbd0c94851e447776b1a6df8313c16d",
    "11_food_chains.ipynb": "61b4d38011878e5945bac373b7f77234",
    "12_extinction_and_chance.ipynb": "6347e48b577d73111e7e3ca10d30b1d3",
    "13_lynx_and_hare.ipynb": "54d05954f709c6acb460a633470106cf",
    "14_cycles_and_chaos.ipynb": "23c9716aa41627289f16427e32a214d8",
}


@dataclass(frozen=True)
class Edition:
    """What was handed out: which of the course's notebooks, and two fingerprints of it."""

    notebook: str
    file: str
    cells: str

    @classmethod
    def of(cls, notebook: str, content: bytes) -> "Edition":
        return cls(notebook, file_fingerprint(content), cells_fingerprint(content))

    def matches(self, content: bytes) -> bool:
        """Whether `content` is this edition with nothing typed in it. It may have been run."""
        return file_fingerprint(content) == self.file or cells_fingerprint(content) == self.cells


def unrun(content: bytes) -> bytes:
    """The notebook without its outputs, and with the code that only draws folded."""
    notebook = json.loads(content)
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
            if FOLDED_TAG in cell["metadata"].get("tags", []):
                cell["metadata"].setdefault("jupyter", {})["source_hidden"] = True
    return (json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False) + "\n").encode()


def file_fingerprint(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def cells_fingerprint(content: bytes) -> str:
    """A hash of what a person can type or paste, which opening, running and saving leave alone."""
    try:
        typed = [_typed(cell) for cell in json.loads(content)["cells"]]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return file_fingerprint(content)  # damaged, so it matches nothing and is kept
    # Shift+Enter on the last cell adds an empty one.
    filled = [(kind, text, pictures) for kind, text, pictures in typed if text or pictures]
    return file_fingerprint(json.dumps(filled, sort_keys=True).encode())[:32]


def _typed(cell: dict[str, Any]) -> tuple[str, str, Any]:
    return cell["cell_type"], "".join(cell["source"]).strip(), cell.get("attachments") or None
