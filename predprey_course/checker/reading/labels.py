"""Put values in the order that a question asks for, by the words that label them."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from .vocabulary import BROADER, MEANINGS, PREDATORS, PREY, ROLES, words_of

_DECORATION = re.compile(r"\\|bar\b|star\b|_(?=\d)")  # as in \lambda, xbar, xstar and x_3
_SUBSCRIPT = re.compile(r"(?<=\D)\d+$")


def label_words(label: object) -> set[str]:
    """The words by which `label` may point to a place: "x_3*" gives x3 and x."""
    words = set(words_of(_DECORATION.sub("", str(label))))
    return words | {_SUBSCRIPT.sub("", word) for word in words}


def places_for(names: Sequence[str], labels: Sequence[str], count: int) -> list[set[str]]:
    """The words for each of `count` places. With no `labels`, prey come before predators."""
    if count == 2 and len(labels) == 0:
        labels = (PREY, PREDATORS)
    places = [{str(number)} for number in range(1, count + 1)]
    for descriptions in (names, labels):
        for place, description in zip(places, descriptions, strict=False):
            place.update(words_of(description))
    if count == 2:  # "prey" will do for "hares"
        for place, role in zip(places, ROLES, strict=True):
            if any(BROADER.get(MEANINGS.get((word,), "")) == role for word in place):
                place.add(role)
    return places


def arranged(labeled: Sequence[tuple[Iterable[str], Any]], places: Sequence[set[str]]) -> list[Any]:
    """The values in the order of the `places` that their labels name. The rest keep their order."""
    as_written = [value for _, value in labeled]
    if len(labeled) != len(places):
        return as_written
    placed: dict[int, Any] = {}
    unplaced = []
    for words, value in labeled:
        named = [place for place, own in enumerate(places) if own & set(words)]
        if len(named) != 1:
            unplaced.append(value)
        elif named[0] in placed:
            return as_written  # two values claim one place, so the labels cannot be trusted
        else:
            placed[named[0]] = value
    return [placed[place] if place in placed else unplaced.pop(0) for place in range(len(places))]
