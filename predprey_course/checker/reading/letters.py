"""Read one formula in an exercise's letters, more forgivingly than a model's notation does."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import sympy as sp

from predprey_helpers.errors import ModelError
from predprey_helpers.model.arithmetic import FUNCTIONS
from predprey_helpers.model.errors import AmbiguousGrouping, UnknownName
from predprey_helpers.model.notation import TIME, read_formula

_STEP = r"(?:n|_\W?[tnk]|\s*\(\s*[tn]\s*\))"  # what follows the letter in Pn, P_t or x(t)
_LONG_NAME = re.compile(r"[^\W\d]{4}")  # four letters in a row are a word, not a product
_LETTER = re.compile(r"(?<![\d.])e\d|[^\W\d_e]\d?")  # such as K1, but not the e of e^x or 1e3

# How a book would settle what a model's notation refuses: letters that touch belong together.
_AS_PRINTED = {
    r"\^([^\W\d])\(": r"^\1*(",  # 0.9^n(2) is 0.9^n * (2)
    r"((?<!\d)/|/(?!\d)|(?<=[e\d])\^)\s*(-?[\w.]+)(?![\w.]*\()": r"\1(\2)",  # 1/(bH) and e^(at)
    r"(/\s*(?:\([^()]*\)|\d+))\s+(?=[\w(])": r"\1*",  # a space ends it: c/b ln x is c/b * ln x
}


def formula_in(letters: Sequence[str], source: Any) -> sp.Expr:
    """The formula `source`. A letter in the wrong case is taken, where only one letter fits.

    It raises `UnknownName` if `source` has any other letter.
    """
    symbols = {name: sp.Symbol(name) for name in letters}
    try:
        return _parsed(source, symbols, {})
    except UnknownName:
        other_case = {name.swapcase(): symbol for name, symbol in symbols.items()}
        with suppress(ModelError):
            return _parsed(_with_functions_in_lower_case(source), symbols, other_case)
        raise


def other_letters_in(source: str, letters: Sequence[str]) -> list[str]:
    """The letters beyond `letters` with which `source` would be a sound formula, if any."""
    longest_first = sorted(FUNCTIONS, key=len, reverse=True)
    bare = re.sub("|".join([*longest_first, "pi"]), " ", source)
    if _LONG_NAME.search(bare):
        return []
    try:
        formula = formula_in(list({*_LETTER.findall(bare), *letters}), source)
    except ModelError:
        return []
    return sorted({x.name for x in formula.free_symbols} - set(letters))


def _with_functions_in_lower_case(source: Any) -> Any:
    if not isinstance(source, str):
        return source
    return re.sub("|".join([*FUNCTIONS, "pi"]), lambda name: name[0].lower(), source, flags=re.I)


def _parsed(
    source: Any, symbols: Mapping[str, sp.Symbol], aliases: Mapping[str, sp.Symbol]
) -> sp.Expr:
    if isinstance(source, str):
        for name in symbols:
            if name.endswith("0"):  # x(0) is x0
                source = source.replace(f"{name[:-1]}(0)", name)
    imaginary = {name: sp.I for name in "ijI" if name not in symbols}
    formula = _read(source, {**imaginary, **aliases, **symbols})
    if formula.has(TIME) and "t" not in symbols:
        raise UnknownName("t is not in use.", name="t")
    return formula


def _read(source: Any, meanings: Mapping[str, sp.Expr]) -> sp.Expr:
    """Read `source` strictly. Failing that, read it as a book would, or with steps on species."""
    species = tuple(name for name in meanings if re.search(name + _STEP, str(source)))
    try:
        return read_formula(source, meanings)
    except AmbiguousGrouping:
        for pattern, replacement in _AS_PRINTED.items():  # the verdict shows this reading
            source = re.sub(pattern, replacement, source)
    except ModelError:
        if not species:
            raise
    return read_formula(source, meanings, species)
