"""A word of warning when a cell takes over a name that other cells rely on."""

from collections.abc import Mapping
from numbers import Number
from types import ModuleType
from typing import Any

import sympy as sp

from predprey_helpers.display import listing

_BUILT_IN = """abs all any dict enumerate float int len list max min print range round set sorted
    str sum tuple zip""".split()  # noqa: SIM905
_LIBRARIES = ("np", "plt", "pp", "sp")


def hidden_built_ins(names: Mapping[str, Any]) -> list[str]:
    return [name for name in _BUILT_IN if name in names]


def on_built_ins(hidden: list[str]) -> str:
    return (
        f"Something else now has the name of Python's own {listing(hidden)}. "
        f"To undo that, run: del {', '.join(hidden)}"
    )


def advice_on_shadows(before: Mapping[str, Any], after: Mapping[str, Any]) -> str:
    """What to say of a cell that changed the notebook's names from `before` to `after`."""

    def changed(old: type, new: type) -> list[str]:
        pairs = ((name, value, after.get(name)) for name, value in before.items())
        return [n for n, was, now in pairs if isinstance(was, old) and isinstance(now, new)]

    said = []
    if hidden := [name for name in hidden_built_ins(after) if name not in before]:
        said.append(on_built_ins(hidden))
    if letters := [name for name in changed(sp.Symbol, Number) if not name.startswith("_")]:
        said.append(
            f"This cell turned {listing(letters)} from SymPy's symbols into numbers. Before you "
            "use the lesson's formulas again, rerun the cell that made the symbols."
        )
    lost = set(changed(ModuleType, object)) - set(changed(ModuleType, ModuleType))
    if libraries := [name for name in _LIBRARIES if name in lost]:
        said.append(
            f"The lesson needs {listing(libraries)} as the name of a library. Choose another "
            "name, and rerun the cell with the imports."
        )
    return "\n".join(f"Note: {advice}" for advice in said)
