"""Flows whose time has another name, as in du/dτ = u(1 - u) + sin(τ).

Once the equations have been read, their time is t, as in every other model. So they must keep to
one time: nothing in them says how τ would be related to t.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import sympy as sp

from ..display import listing
from ..errors import ModelError
from .left_sides import time_named_in
from .notation import TIME, read_formula
from .pasting import plain
from .spelling import spellings, tidy


def name_of_time(equations: Mapping[str, Any], names: tuple[str, ...]) -> str:
    """What the left sides call the time. `names` are the model's species and parameters."""
    declared = spellings(names)
    species = spellings(tuple(equations))
    times = set()
    for source in equations.values():
        if isinstance(source, str):
            with suppress(ModelError):  # it is raised again when this equation is read
                times.add(time_named_in(plain(source, declared), species))
    named = sorted(filter(None, times))
    if len(named) > 1:
        raise ModelError(
            f"The left sides use different times, {listing(named)}. "
            "A model has one time, so write every equation in the same one."
        )
    time = named[0] if named else "t"
    if time != "t" and time in declared:
        raise ModelError(
            f"In d/d{time}, {time} would be the time, but it is also one of your names. If it is "
            f"only the time, leave it out of params. Otherwise write d/dt on the left."
        )
    return time


def read_in_scaled_time(
    source: Any, letters: Mapping[str, sp.Symbol], species: tuple[str, ...], time: str
) -> sp.Expr:
    """As `read_formula`, where the name `time` takes the place of t."""
    meanings = {**letters, time: TIME}
    if not isinstance(source, str):
        return read_formula(source, meanings)

    kept_apart = {**letters, time: sp.Symbol(time)}
    if read_formula(source, kept_apart, species, discrete=False).has(TIME):
        raise ModelError(
            f"The left side calls the time {time}, and the right side has t. "
            f"Write {time} on both sides, or t on both."
        )

    # With t put for the name, u(τ) is the present value, and u(τ - 1) is refused as a delay.
    def with_t(word: re.Match[str]) -> str:
        return "t" if tidy(word[0]) in spellings((time,)) else word[0]

    text = re.sub(r"\w+", with_t, plain(source, spellings(tuple(meanings))))
    return read_formula(text, meanings, species, discrete=False)
