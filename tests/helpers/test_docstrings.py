"""What `pp.simulate?` shows: every argument by name, and an example that works."""

import doctest
import inspect
import re

import matplotlib as mpl
import numpy as np
import pytest
import sympy as sp

import predprey_helpers as pp


def defined_in(module):
    members = inspect.getmembers(module, callable)
    return {
        f"{module.__name__.rpartition('.')[2]}.{name}": member
        for name, member in members
        if name[0].islower() and getattr(member, "__module__", "") == module.__name__
    }


PLUMBING = ("before", "model_of")
PUBLIC = {name: getattr(pp, name) for name in pp.__all__ if callable(getattr(pp, name))}
for module in (pp.models, pp.datasets, pp.steppers, pp.by_hand):
    PUBLIC |= defined_in(module)
for kind in (pp.Flow, pp.WordModel, pp.Trajectory, pp.Ensemble):
    methods = inspect.getmembers(kind, inspect.isfunction)
    PUBLIC |= {f"{kind.__name__}.{n}": f for n, f in methods if n[0] != "_" and n not in PLUMBING}
FUNCTIONS = [name for name, member in PUBLIC.items() if not inspect.isclass(member)]


@pytest.mark.parametrize("name", [*FUNCTIONS, "Flow", "Map", "WordModel", "Process", "Counts"])
def test_each_argument_is_named(name):
    arguments = inspect.signature(PUBLIC[name]).parameters.values()
    named = {a.name for a in arguments if a.kind not in (a.VAR_KEYWORD, a.VAR_POSITIONAL)}
    assert named - {"self"} <= set(re.findall(r"\w+", PUBLIC[name].__doc__))
    assert ">>>" in PUBLIC[name].__doc__


@pytest.mark.parametrize("name", [name for name in PUBLIC if ">>>" in (PUBLIC[name].__doc__ or "")])
def test_the_example_works(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # The plain core's examples must work in a copy of that file, which knows nothing of pp.
    names = (
        dict(vars(pp.by_hand)) if name.startswith("by_hand.") else {"pp": pp, "np": np, "sp": sp}
    )
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, names, name, None, None)
    with mpl.rc_context():
        assert doctest.DocTestRunner().run(example).failed == 0
