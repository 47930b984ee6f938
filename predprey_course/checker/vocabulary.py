"""The subject's words: which mean the same, which include others, and what a label points to."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import product

PREY = "prey hare rabbit lion ant deer algae aphid paramecium victim host"
PREDATORS = "predator lynx fox wolf tuna aardvark flea shark ladybird didinium bear"

REASON = r"(?<=\S)[\s,]+\(?(?:because|since|as (?:it|the|they))\b(?:(?!\bmaybe|\bperhaps)[^;\n])*"
HEDGE = re.compile(r"\b(or|maybe|perhaps|possibly|either|might|unless|otherwise)\b", re.I)
_REMARK = re.compile(
    r"(?:[,;:.]\s+|\s[-–—]+\s|\s\(|\s(?=which|so\b|meaning|i\.e))(?:(?:and|but) )?"
    r"(?=(?:(?P<result>so|thus|hence|therefore|giving|which gives)|which|meaning|i\.e|that|this"
    r"|these|it|they|there|one|both|each|as|"
    r"with(?! [-\d(])|where|when|while|from|by|using|not|rather|instead|compared|versus|vs"
    r"|unlike|against|(?:\w+ ){1,3}than|(?:\w+ )?(?:above|below)|(?P<item>the|with))\b)",
    re.I,
)

_IRREGULAR = {"wolves": "wolf", "foci": "focus", "equilibria": "equilibrium", "centre": "center"}


def word_list(words: str) -> list[str]:
    """A list that is easier to read as one string."""
    return words.split()


def stem(word: str) -> str:
    """One spelling for a word's forms: increase, increases, increased and increasing."""
    word = _IRREGULAR.get(word.lower(), word.lower())
    word = re.sub(r"(?<=\w{3})(ing|ed|(?<!s)s)$", "", word)
    return re.sub(r"(?<=\w{3})e$|(?<=\w\w([pnt]))\1$", "", _IRREGULAR.get(word, word))


def words_of(text: object) -> tuple[str, ...]:
    """The stems of the words in `text`, with any sign or arrow that stands as a word."""
    plain = unicodedata.normalize("NFKC", str(text)).replace("’", "'").replace("−", "-")
    plain = re.sub(r"n't\b|(?<=can)not\b", " not", plain)
    found = re.findall(r"\d+\.\d+|[^\W_]+|[↑↓←→↖↗↘↙<>]|(?<![\w)])[-+](?![\w(])", plain)
    return tuple(map(stem, found))


def without_remark(text: str, closed: bool = True) -> list[str]:
    """The parts of `text` that may be its answer, if the rest is a remark or the working.

    An alternative is no remark. Unless the list wanted is `closed`, nor is a further item.
    """
    parts, text = [], re.sub(r"\s*(=>|[⇒∴])\s*", ", so ", text)
    for found in _REMARK.finditer(text):
        head, tail = text[: found.start()], text[found.end() :]
        if HEDGE.search(undenied(tail)) or (found["item"] and not closed):
            continue
        compares = re.search(r"[<>]|\b(than|above|below|by)\b", tail)
        working = re.search(r"=|^[^\W\d]{2}.*\d", head) or len(tail.split()) < 3
        concludes = found["result"] and working and not compares
        parts += [tail[len(found["result"]) :], head] if concludes else [head]
    return parts


def undenied(text: str) -> str:
    """`text` without its reasons and denials, whose "or" offers no alternative."""
    return re.sub(rf"{REASON}|\b(not|neither|except)\b[^,;]*", " ", text, flags=re.I)


def _joined(first: str, second: str) -> list[str]:
    pairs = list(product(first.split(", "), second.split(", ")))
    return [f"{a} {b}" for a, b in pairs] + [f"{b} {a}" for a, b in pairs]


_STABLE = "stable, attracting, attractive, asymptotically stable, damped, decaying"
_UNSTABLE = "unstable, repelling, repulsive, not stable"
_SPIRAL = "spiral, focus, spiral point, vortex"
_NODE = "node, nodal, star"

# The first of each group names its meaning.
_SYNONYMS = [
    ["stable", "attracting", "asymptotically stable", "attractor", "attracts"],
    ["unstable", "not stable", "repelling", "repels", "instable"],
    [
        "sink",
        "nodal sink",
        "stable equilibrium",
        "stable fixed point",
        "stable point",
        *_joined(_STABLE, _NODE),
    ],
    ["source", "repeller", "repellor", "nodal source", *_joined(_UNSTABLE, _NODE)],
    ["spiral sink", "focus sink", "damped oscillation", "sink spiral"]
    + _joined(f"{_STABLE}, in, inward, inwards", _SPIRAL),
    ["spiral source", "focus source", "growing oscillation", "source spiral"]
    + _joined(f"{_UNSTABLE}, out, outward, outwards, growing", _SPIRAL),
    ["saddle", "saddlepoint"],
    ["spiral", "focus"],
    ["node"],
    ["center", "neutral center"],
    [
        "neutral",
        "neutral orbits",
        "neutral cycles",
        "closed orbits",
        "neutrally stable",
        "marginally stable",
    ],
    ["limit cycle", "stable limit cycle", "attracting limit cycle", "stable cycle"],
    ["undecided", "inconclusive", "cannot tell", "cannot say", "cannot decide", "unknown"],
    ["non-hyperbolic", "not hyperbolic"],
    ["chaos", "chaotic", "strange attractor"],
    word_list("up increase rise rose grow grew gain climb higher more larger upward positive + ↑"),
    word_list("down decrease fall fell shrink decline drop lower fewer less downward negative - ↓"),
    ["same", "unchanged", "no change", "not change", "constant", "steady", "unaffected"],
    ["northeast", "north east", "ne", "↗", *_joined("up", "right"), "up and right", "right and up"],
    ["northwest", "north west", "nw", "↖", *_joined("up", "left"), "up and left", "left and up"],
    [
        "southeast",
        "south east",
        "se",
        "↘",
        *_joined("down", "right"),
        "down and right",
        "right and down",
    ],
    [
        "southwest",
        "south west",
        "sw",
        "↙",
        *_joined("down", "left"),
        "down and left",
        "left and down",
    ],
    ["clockwise", "cw"],
    ["counterclockwise", "anticlockwise", "counter clockwise", "anti clockwise", "ccw"],
    ["yes", "true", "y", "yeah", "yep"],
    ["no", "false", "n", "nope"],
    ["both", "both of them"],
    ["neither", "none"],
    ["bug", "mistake", "error", "impossible", "buggy"],
    ["chance", "luck", "random", "randomness", "possible", "stochastic", "noise"],
    *([word] for word in f"{PREY} {PREDATORS}".split()),
]
MEANINGS = {words_of(phrase): group[0] for group in _SYNONYMS for phrase in group}

# Each kind, and the wider kind that includes it.
BROADER = {
    **{"spiral sink": "sink", "sink": "stable", "spiral source": "source", "source": "unstable"},
    **{"saddle": "unstable", "center": "neutral", "non-hyperbolic": "undecided"},
    **dict.fromkeys(PREY.split()[1:], "prey"),
    **dict.fromkeys(PREDATORS.split()[1:], "predator"),
}

DEFINITIONS = {
    "sink": "At a sink every small disturbance dies away",
    "source": "At a source every small disturbance grows",
    "saddle": "At a saddle one direction shrinks while another grows",
    "spiral sink": "A spiral sink needs complex eigenvalues, and swings that die away",
    "spiral source": "A spiral source needs complex eigenvalues, and swings that grow",
    "center": "Around a center the swings neither grow nor shrink",
    "neutral": "Neutral swings keep whatever size they are given",
    "limit cycle": "On a limit cycle the swings return to one size after a disturbance",
    "stable": "Stable means that every small disturbance dies away",
    "unstable": "Unstable means that some small disturbance grows",
}


def kinds_including(meaning: str) -> list[str]:
    """`meaning` and the kinds that include it, from the narrowest to the widest."""
    return [meaning, *(kinds_including(BROADER[meaning]) if meaning in BROADER else ())]


def label_words(label: object) -> set[str]:
    """The words by which `label` may point to a place: "x_3*" gives x3 and x."""
    plain = re.sub(r"\\|bar\b|star\b|_(?=\d)", "", str(label))
    words = set(words_of(plain))
    return words | {re.sub(r"(?<=\D)\d+$", "", word) for word in words}


def places_for(names: Sequence[str], labels: Sequence[str], count: int) -> list[set[str]]:
    """The words for each of `count` places. With no `labels`, prey come before predators."""
    places = [{str(place + 1)} for place in range(count)]
    animals = len(labels) == 0 and count == 2
    for words in (names, labels, (PREY, PREDATORS) if animals else ()):
        for place, more in zip(places, words, strict=False):
            place.update(words_of(more))
    for place, role in zip(places, ("prey", "predator"), strict=False):
        if count == 2 and any(BROADER.get(MEANINGS.get((w,), "")) == role for w in place):
            place.add(role)
    return places


def arranged(labeled: Sequence[tuple[Iterable[str], object]], places: Sequence[set[str]]) -> list:
    """The values in the order of the `places` that their labels name. The rest keep their order."""
    values = [value for _, value in labeled]
    claims: dict[int, int] = {}
    for index, (words, _) in enumerate(labeled):
        named = [place for place, own in enumerate(places) if own & set(words)]
        if len(named) == 1 and claims.setdefault(named[0], index) != index:
            return values
    if len(values) != len(places):
        return values
    others = (index for index in range(len(values)) if index not in claims.values())
    return [
        values[claims[place] if place in claims else next(others)] for place in range(len(values))
    ]
