"""Advice after slips in using the course's functions, for which Python gives none."""

import ast
import inspect
import re
from collections.abc import Iterable
from difflib import get_close_matches
from types import ModuleType
from typing import Any

import predprey_helpers
from predprey_helpers.display import listing
from predprey_helpers.errors import CourseError

_BAD_CALL = re.compile(
    r"([\w.]+)\(\) (?:got an unexpected keyword argument '(\w+)'|got multiple|missing|takes)"
)
_NUMPY_ON_SYMBOLS = re.compile(r"loop of ufunc does not support .* type (Symbol|Add|Mul|Pow) ")


def advice_on_slips(error: BaseException | None, cell: str) -> str:
    """What to say after the source `cell` has run and perhaps raised `error`. Mostly nothing."""
    if error is None:
        return _on_hidden_sliders(cell)
    if isinstance(error, AttributeError) and error.name and not isinstance(error, CourseError):
        return _on_a_name(error.obj, error.name)
    if isinstance(error, TypeError) and (call := _BAD_CALL.match(str(error))):
        return _on_a_call(call[1], call[2] or "", cell)
    if isinstance(error, TypeError) and _NUMPY_ON_SYMBOLS.match(str(error)):
        return "NumPy needs numbers, and some letters here are symbols. Type in their values."
    if isinstance(error, TypeError) and "'mappingproxy'" in str(error) and ".params[" in cell:
        return "A model cannot be changed. For a changed copy, use model.with_params(r=0.9)."
    return ""


def _on_a_call(refuser: str, keyword: str, cell: str) -> str:
    for name in re.findall(r"\bpp\.(\w+)\(", cell):
        called: Any = getattr(predprey_helpers, name, None)
        function = called.__init__ if inspect.isclass(called) else called
        if getattr(function, "__qualname__", "") == refuser:
            arguments = inspect.signature(called).parameters
            return (
                f"{_guess(keyword, arguments)}pp.{name} takes {listing(arguments)}. "
                f"For an example, run pp.{name}? in a cell."
            )
    return ""


def _on_hidden_sliders(cell: str) -> str:
    """Jupyter shows only a cell's last value, so sliders made on an earlier line are lost."""
    try:
        statements = ast.parse(cell).body
    except SyntaxError:  # such as IPython's %time
        return ""
    for statement in statements[:-1]:
        match statement:
            case ast.Expr(ast.Call(ast.Attribute(ast.Name("pp"), "explore" | "live" as name))):
                return f"To see its sliders, make pp.{name}(...) the last line of its cell."
    return ""


def _on_a_name(owner: object, name: str) -> str:
    home = owner.__name__ if isinstance(owner, ModuleType) else type(owner).__module__
    if not home.startswith(predprey_helpers.__name__):
        return ""
    if name in getattr(getattr(owner, "model", None), "species", ()):
        return f'A species goes in square brackets, as in ["{name}"].'
    public = [n for n in getattr(owner, "__all__", dir(owner)) if not n.startswith("_")]
    return _guess(name, public).strip() or "To see what there is, press Tab just after the dot."


def _guess(word: str, known: Iterable[str]) -> str:
    close = get_close_matches(word, list(known), n=2, cutoff=0.7)
    return f"Did you mean {' or '.join(close)}? " if close else ""
