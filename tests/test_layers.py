"""A folder imports only from those above it, as docs/layout.md lists them."""

import ast
from importlib.util import resolve_name

import pytest
from support.lessons import ROOT

HELPER = ["by_hand", "model", "simulation", "analysis", "data", "fitting", "plotting"]
COURSE = ["checker", "keys", "practice", "jupyter", "grading", "cli"]
LAYERS = [f"predprey_helpers.{name}" for name in HELPER]
LAYERS += [f"predprey_course.{name}" for name in COURSE]
SHARED = ["display", "errors", "saving", "slow_work"]


def files_of(layer):
    path = ROOT.joinpath(*layer.split("."))
    return sorted(path.rglob("*.py")) if path.is_dir() else [path.with_suffix(".py")]


def imported_by(path):
    package = ".".join(path.relative_to(ROOT).parent.parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def layers_used_by(layer):
    names = (name for path in files_of(layer) for name in imported_by(path))
    return {".".join(name.split(".")[:2]) for name in names}


@pytest.mark.parametrize("layer", LAYERS)
def test_a_folder_imports_only_from_those_above_it(layer):
    below = LAYERS[LAYERS.index(layer) + 1 :]
    assert layers_used_by(layer).isdisjoint(below)


@pytest.mark.parametrize("module", SHARED)
def test_what_every_folder_shares_imports_from_none_of_them(module):
    assert layers_used_by(f"predprey_helpers.{module}").isdisjoint(LAYERS)
