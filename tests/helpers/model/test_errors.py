"""Code can tell the notation's errors apart by type, and a learner sees only ModelError."""

import pickle

import pytest
import sympy as sp

import predprey_helpers as pp
from predprey_helpers.model.errors import AmbiguousGrouping, NotationError, UnknownName
from predprey_helpers.model.notation import read_formula

LETTERS = {name: sp.Symbol(name) for name in "abx"}


def refusal(source):
    with pytest.raises(NotationError) as caught:
        read_formula(source, LETTERS)
    return caught.value


@pytest.mark.parametrize(
    ("source", "pointer"), [("a + kx", "\n    a + kx\n        ^"), (sp.Symbol("kx"), "")]
)
def test_an_undeclared_name_is_a_field_of_its_error(source, pointer):
    error = pickle.loads(pickle.dumps(refusal(source)))
    assert isinstance(error, UnknownName)
    assert (error.name, error.pointer) == ("kx", pointer)
    assert str(error) == error.reason + pointer


@pytest.mark.parametrize("text", ["a/bx", "e^ax", "√ax"])
def test_a_factor_with_two_places_has_its_own_type(text):
    assert isinstance(refusal(text), AmbiguousGrouping)


@pytest.mark.parametrize("text", ["a + kx", "a/bx", "x +", "x/0"])
def test_a_learner_sees_only_model_error(text):
    with pytest.raises(pp.ModelError) as caught:
        pp.Flow({"x": text}, {"a": 1, "b": 2})
    assert caught.type is pp.ModelError
