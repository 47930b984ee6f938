"""Notice when a learner has given the name of a built-in, such as `sum`, to something else."""

from collections.abc import Mapping
from typing import Any

from predprey_helpers.display import listing

# The built-ins that the lessons call. Taking the name of any other does no harm.
_BUILT_INS = """abs all any dict enumerate float int len list max min print range round set sorted
    str sum tuple zip""".split()  # noqa: SIM905


def hidden_built_ins(names: Mapping[str, Any]) -> list[str]:
    """The built-ins that are hidden by one of a notebook's `names`."""
    return [name for name in _BUILT_INS if name in names]


def on_built_ins(hidden: list[str]) -> str:
    """Advice on how to get the `hidden` built-ins back."""
    return (
        f"Something else now has the name of Python's own {listing(hidden)}. "
        f"To undo that, run: del {', '.join(hidden)}"
    )
