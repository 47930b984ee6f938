"""A note when a cell overwrites a name that other cells rely on."""

from collections.abc import Mapping
from numbers import Number
from types import ModuleType
from typing import Any

import sympy as sp

from predprey_helpers.display import listing

from ...checker.built_ins import hidden_built_ins, on_built_ins

Names = Mapping[str, Any]
_LIBRARIES = ("np", "plt", "pp", "sp")


def advice_on_overwritten_names(before: Names, after: Names) -> str:
    """What to say of a cell that changed the notebook's names from `before` to `after`."""
    checks = (_on_built_ins, _on_symbols, _on_libraries)
    notes = [check(before, after) for check in checks]
    return "\n".join(f"Note: {note}" for note in notes if note)


def _on_built_ins(before: Names, after: Names) -> str:
    newly_hidden = [name for name in hidden_built_ins(after) if name not in before]
    return on_built_ins(newly_hidden) if newly_hidden else ""


def _on_symbols(before: Names, after: Names) -> str:
    symbols = [name for name, value in before.items() if isinstance(value, sp.Symbol)]
    # IPython keeps recent results under names such as _ and _12.
    symbols = [name for name in symbols if not name.startswith("_")]
    turned = [name for name in symbols if isinstance(after.get(name), Number)]
    if not turned:
        return ""
    return (
        f"This cell turned {listing(turned)} from SymPy's symbols into numbers. Before you "
        "use the lesson's formulas again, rerun the cell that made the symbols."
    )


def _on_libraries(before: Names, after: Names) -> str:
    imported = [name for name in _LIBRARIES if isinstance(before.get(name), ModuleType)]
    lost = [name for name in imported if not isinstance(after.get(name), ModuleType)]
    if not lost:
        return ""
    return (
        f"The lesson needs {listing(lost)} as the name of a library. Choose another "
        "name, and rerun the cell with the imports."
    )
