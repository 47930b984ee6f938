"""Find the values in what people write: "y > 69", "about 157 months", "51 lions and 65 tuna"."""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from predprey_helpers.model.arithmetic import FUNCTIONS
from predprey_helpers.model.pasting import plain
from predprey_helpers.model.spelling import GREEK

from .exercise import Unreadable
from .vocabulary import REASON, label_words, stem, word_list, words_of

_SMALL = word_list(
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen"
)
_TENS = word_list("twenty thirty forty fifty sixty seventy eighty ninety")
_ORDINALS = word_list("first second third fourth fifth sixth seventh eighth ninth tenth")
_SHARES = {"half": 2, "third": 3, "quarter": 4, "fifth": 5, "tenth": 10}
_SCALES = {"hundred": 100, "thousand": 1000, "million": 10**6}

_REWRITES = {
    REASON: " ",
    r"(?<=\S)\s+[#≠].*": "",
    r"\((or [^()]*)\)": r" \1",
    r"\b(or|and) (more|above|higher|greater)\W*$": " <",
    r"\b(or|and) (less|fewer|below|lower)\W*$": " >",
    r"(?<=\d)(st|nd|rd|th)\b-?": " ",
    r"\\(begin|end)\(\w*matrix\)": " ",
    r"\\approx|\\sim|[≈≃≅]|~=|==": "=",
    r"\\pm|\+/-|\+-(?=\s)": "±",
    r"\\(?:bar|hat|overline)\s*(?:\((\w)\)|(\w))": r"\1\2",
    r"(?<=,)([^()]*\))\s*(\^\s*\(?T\)?|ᵀ|\.T)$": r"\1",
    r"^\*(?=\s*\d)": "",
    r"(\d+) and (?:a|one) half": r"\1.5",
    r"(?<![\d./])(\d+) (\d+/\d+)(?![\d.])": r"(\1 + \2)",
    r"\^\(?\\circ\)?|°": " degrees",
    r"\\?%|\bper cent\b": " percent",
    r"~|(?<=\d)(\.\.\.|…)|[\"`!?]|\u0304|\bapprox\.|\\infty(?=\))": " ",
    r"\(?(to )?\d (s\.?f|d\.?p|sig\w*\.? fig\w*|decimal places?)\b\.?\)?": " ",
    r"(?<=[a-z])'s\b": "",
    r"(?<=[a-z]{3})-(?=[a-z]{3})": " ",
    r"\b(the )?square root of\b": "sqrt",
    r"\b(minus|negative)\b": "-",
    r"\bplus\b": "+",
    r"\bdivided by\b": "/",
    r"\bsquared\b": "^2",
    r"\bto the power( of)?\b": "^",
    r"(?<=\d)\s+(in|out of)\s+(?=\d+\s*$)": "/",
    r"(?<=\d)\s+to\s+(?=[-\d])": ", ",
    r"(?<=\d)\s*(hundred|thousand|million)\b": lambda found: f"*{_SCALES[found[1].lower()]}",
    r"\b(or|and) (more|above|higher|greater|less|fewer|below|lower|equal to)\b": " ",
}
_RELATION = r"(?:[<>]=?|[≤≥=:]|->|→)"
_LABEL = re.compile(
    r"\|?[^\W\d]\w*(?:\+1)?\|?\s*(?:\^?\(?\*\)?|'|_?\([^()]*\)|/\s*d\w+)*"
    r"|\\frac\s*\(\s*d[^()]*\)\s*\(\s*d[^()]*\)"
    r"|\((?:\s*[^\W\d]\w*\^?\*?\s*,?)+\)"
)
_SHORT_WORDS = word_list("am an as at be by do go if in is it my of on so to up we mo yr yrs hr")
_ABOVE = set(words_of("above more greater exceeds over larger bigger higher beyond"))
_BELOW = set(words_of("below less fewer under smaller lower"))
_OPERATORS = {"over": "/", "times": "*", "x": "*"}
_CIRCUMSTANCES = word_list("after for when where if with at in over per given")
_PER_UNIT = r"(?:(?!pi)[a-z]{1,2})?\s*/\s*(?:yr|year|mo|month|wk|week|day|hr|hour|ha)s?\b"
_ALTERING = word_list("not never twice half double triple third quarter root square inverse")


class Phrase(NamedTuple):
    """One value as text, the words that label it, its unit, and the side of a threshold."""

    value: str
    labels: set[str]
    unit: str = ""
    side: str = ""
    circumstance: bool = False  # as is the 3 in "after 3 months"


def tidied(text: str, declared: Mapping[str, str]) -> str:
    """`text` without LaTeX, and with signs for words. `declared` spells the exercise's letters."""
    text = plain(re.sub(r"\\\\(?=\s*\S)", ";", text), declared).strip()
    text = _in_digits(text)
    for pattern, replacement in _REWRITES.items():
        text = re.sub(pattern, replacement, text, flags=re.I)  # type: ignore[call-overload]
    if not declared:
        text = re.sub(rf"(?<=\d)\s*{_PER_UNIT}", " ", text)  # 1210 t/yr
        text = re.sub(r"\b([ij])(\d[\d.]*)", r"\2\1", text)  # 1 + i2
        text = re.sub(r"(?<=\d)[x*](?=\s*($|[,;)])|\s+[a-z]{3})", " ", text)  # 100x, 100× more
        text = re.sub(r"(?<=\d)(?=[a-z]{2,}\b)(?!pi|ln|exp|log|sqrt)", " ", text)
        text = re.sub(r"(?<=\d)\s+(?=[^\W\d]\w*\*?\s*=)", ", ", text)  # x=1 y=2
    return text.strip()


def _in_digits(text: str) -> str:
    has_digits = re.search(r"\d", text)
    text = re.sub(r"\b(?:a|one)[ -](?=hundred|thousand|million)", "1 ", text, flags=re.I)
    for value, word in enumerate(_ORDINALS, 1):
        pattern = rf"\b{word}[ -](?=order)|^(the )?{word}\b(?=( [a-z]{{4,}})?\.?$)"
        text = re.sub(pattern, f"{value} ", text, flags=re.I)
    for tens, word in enumerate(_TENS, 2):
        for units in range(9, -1, -1):
            name = f"{word}[ -]{_SMALL[units]}" if units else word
            text = re.sub(rf"\b{name}\b", str(10 * tens + units), text, flags=re.I)
    for value, word in enumerate(_SMALL):
        if word == "one" and has_digits:  # as in "1.37 in one cycle"
            continue
        text = re.sub(rf"\b{word}\b", str(value), text, flags=re.I)
    for word, parts in _SHARES.items():
        pattern = rf"(?:\b(\d+)[ -]|(?<!and )\ba |^){word}s?$"
        if found := re.search(pattern, text, flags=re.I):
            text = f"{text[: found.start()]}{found[1] or 1}/{parts}"
    return text


def with_points(text: str, names: Sequence[str]) -> str:
    """`text` with brackets around each point given by `names`, as in x=y=0 and x=1, y=2."""
    label = rf"\b(?:{'|'.join(map(re.escape, names))})\*?\s*=\s*"
    value = r"[^,;=()\n]+?(?=\s*(?:[,;\n]|\band\b|\bor\b|$))"

    def one_by_one(chain: re.Match[str]) -> str:
        return ", ".join(name + chain[2] for name in re.findall(label, chain[1]))

    text = re.sub(rf"((?:{label}){{2,}})({value})", one_by_one, text)
    point = rf"{label}{value}(?:\s*(?:,|and)\s*{label}{value}){{{len(names) - 1}}}"
    return re.sub(point, r"(\g<0>)", text)


def offers_alternatives(text: str) -> bool:
    """Whether an "or" brings in another value, unlike the one in "79 years or so"."""
    return bool(re.search(r"\bor\b(?:(?!\band\b)[^,;])*[\d=/]", text, flags=re.I))


def _top_level(text: str, pattern: str) -> list[str]:
    """`text` split wherever `pattern` matches outside brackets, keeping what it captures."""
    pieces, start = [], 0
    for found in re.finditer(pattern, text, flags=re.I):
        before = text[: found.start()]
        if before.count("(") == before.count(")"):
            pieces += [text[start : found.start()], *found.groups("")]
            start = found.end()
    return [piece.strip() for piece in (*pieces, text[start:]) if piece.strip()]


def _unwrapped(text: str) -> str:
    """`text` without the brackets around the whole of it."""
    depth = 0
    for at, char in enumerate(text):
        depth += (char == "(") - (char == ")")
        if depth <= 0:
            return _unwrapped(text[1:-1].strip()) if 0 < at == len(text) - 1 else text
    return text


def list_items(text: str, several: bool) -> list[str]:
    """The parts of "(1, 2)" or "x and y". If `several` are wanted, any comma may part them."""
    inner = _unwrapped(text)
    if several:
        inner = re.sub(r"^([-\d. ]+):(?=[-\d. ]+$)", r"\1,", inner).replace("+-", "±")
    if len(rows := _top_level(inner, r";|\n(?!\s*[-+*/])")) > 1:
        return rows
    if inner == text and (not several or re.search(r",\s|\d,000\b", inner)):
        inner = re.sub(r"(?<![\d.(,])[1-9]\d{0,2}(?:[, ]\d{3})+(?![\d)])", _thousands, inner)
    number = r"[-+]?[\d.]+(?:e[-+]?\d+)?"
    if several and re.fullmatch(rf"{number}(\s+{number})+", inner):
        return inner.split()
    if re.fullmatch(r"(\(([^()]*,[^()]*|\s*-?[\d.]+(\s+-?[\d.]+)+\s*)\)\s*){2,}", inner):
        return re.findall(r"\([^()]*\)", inner)
    # Otherwise a comma between digits is left for the parser to query.
    comma = "," if several or inner != text else r"(?<!\d),|,(?!\d)"
    items = _top_level(inner, rf"{comma}|&|\s(?:and|or)\s")
    if len(items) == 1 and "±" in inner:
        return [inner.replace("±", sign) for sign in "+-"]
    return items if len(items) > 1 else [inner]


def _thousands(found: re.Match[str]) -> str:
    return re.sub("[, ]", "", found[0])


def phrases(
    text: str, readable: Callable[[str], bool], letters: bool, equation: bool = False
) -> list[Phrase]:
    """The values in one item of a list, without the words around them.

    `readable` says whether a piece of text is a formula, and `letters` whether one may hold any.
    Of an `equation`, the value is one side minus the other.
    """
    pieces = _pieces(text, readable)
    runs = [at for at, (kind, _) in enumerate(pieces) if kind == "formula"]
    signs = [at for at, (kind, _) in enumerate(pieces) if kind == "sign"]
    names = [at for at in runs if _LABEL.fullmatch(pieces[at][1])]
    labels = [at for at in names if not readable(pieces[at][1])]
    # What stands before = may be a name of any shape, or the working, as in 2π/ω = 157.
    equated = [at for at in runs if pieces[at + 1 : at + 2] == [("sign", "=")]]
    for at in () if equation else equated:
        multiple_or_sum = letters and re.search(r"^\d|\s[-+]\s", pieces[at][1])
        labels += [at] * (not multiple_or_sum and not _is_value(pieces[at][1], readable))
    if not labels and not equation and len(runs) > 1:
        labels = [at for at in names[:1] if at == runs[0]]
    values = [at for at in runs if at not in labels] or runs[-1:]
    chain = [at for at in values if at - 1 in signs and at - 2 in values]
    if any(pieces[at - 1][1] not in ("=", ":", "->", "→") for at in chain) or (
        len(values) > 1 and sum(pieces[at][1][0] in "<>≤≥" for at in signs) > 1
    ):
        raise Unreadable("Give just the value at the boundary, with no inequality.")
    if equation and len(values) == 2 and chain:
        return [Phrase(f"{pieces[values[0]][1]} - ({pieces[values[1]][1]})", set())]
    # Of a formula and its value, the formula is the answer. Of a sum and its result, the result.
    values = [at for at in values if (at not in chain if letters else at + 2 not in chain)]
    if not values:
        return []
    # If the text opens with a value, each value's words follow it. Otherwise they lead up to it.
    cuts = values[1:] if values[0] == 0 else [at + 1 for at in values[:-1]]
    spans = pairwise([0, *cuts, len(pieces)])
    return [_phrase(pieces, at, *span) for at, span in zip(values, spans, strict=True)]


def _is_value(text: str, readable: Callable[[str], bool]) -> bool:
    return readable(text) or ("," in text and not _LABEL.fullmatch(text))


def _pieces(text: str, readable: Callable[[str], bool]) -> list[tuple[str, str]]:
    """`text` as words, signs of relation, and the formulas between them."""
    tokens = _top_level(text, r"\s+" if " else " in text else rf"({_RELATION})|\s+")
    wordy = [_is_word(token) and not readable(token) for token in tokens]
    pieces: list[tuple[str, str]] = []
    for at, token in enumerate(tokens):
        beside = [*tokens[max(at - 1, 0) : at], *tokens[at + 1 : at + 2]]
        before_word = any(wordy[at + 1 : at + 2])
        computed = any(other in ("+", "*", "/", "^") for other in beside)
        small = token.lower() in _SHORT_WORDS and any(wordy) and not readable(text)
        article = token in ("a", "A", "I") and before_word and (at == 0 or not readable("a"))
        names_a_number = re.fullmatch(r"[^\W\d]+\d \d.*", " ".join(tokens[at : at + 2]))  # RK4 10
        joins = token.lower() in _OPERATORS and len(beside) == 2 and all(map(readable, beside))
        if re.fullmatch(_RELATION, token) and " else " not in text:
            pieces.append(("sign", token))
        elif joins and not readable(token) and pieces[-1][0] == "formula":
            pieces[-1] = ("formula", f"{pieces[-1][1]} {_OPERATORS[token.lower()]}")
        elif any(kind == "formula" for kind, _ in pieces) and _is_aside(token, readable):
            pieces.append(("word", token if _is_word(token) else ""))
        elif (
            wordy[at] or small or article or names_a_number and not readable(token)
        ) and not computed:
            pieces.append(("word", token))
        elif pieces and pieces[-1][0] == "formula":
            pieces[-1] = ("formula", f"{pieces[-1][1]} {token}")
        else:
            pieces.append(("formula", token))
    return pieces


def _is_aside(token: str, readable: Callable[[str], bool]) -> bool:
    """Whether a token is a remark in brackets, such as (about 13 years)."""
    inner = _unwrapped(token)
    if inner == token or "," in inner or readable(token):
        return False
    return "=" in inner or any(_is_word(word) and not readable(word) for word in inner.split())


def _is_word(token: str) -> bool:
    """Whether a token is English: a word, a remark in brackets, or a unit such as hares/year."""
    words = re.split(r"[\s/,]+", _unwrapped(token).rstrip("."))
    if any(word.lower() in (*FUNCTIONS, *GREEK, "else") for word in words):
        return False
    long = [re.fullmatch(r"(?=.*[aeiou]|lynx)[a-z']{3,}", word, re.I) for word in words]
    short = [word.lower() in _SHORT_WORDS for word in words]
    return all(a or b for a, b in zip(long, short, strict=True))


def _phrase(pieces: list[tuple[str, str]], at: int, start: int, end: int) -> Phrase:
    before = [text.lower() for _, text in pieces[start:at]]
    meaningful = [word for word in before if word not in ("of", "a", "the", "than", "as")]
    if meaningful and meaningful[-1] in _ALTERING or {"not", "isn't"} & set(before[-3:]):
        raise Unreadable(f'I cannot work out "{" ".join(before[-3:])} ...". Give the value itself.')
    after = [text.lower() for _, text in pieces[at + 1 : at + 2]]
    said = set(map(stem, meaningful[-1:]))
    left, right = "".join(before[-1:])[:1], "".join(after)[:1]
    above = said & _ABOVE or left in (">", "≥") or right in ("<", "≤")
    below = said & _BELOW or left in ("<", "≤") or right in (">", "≥")
    around = [text for place, (_, text) in enumerate(pieces[start:end], start) if place != at]
    unit = stem(_unwrapped(after[0])) if after else ""
    side = "above" if above else "below" if below else ""
    circumstance = any(word in _CIRCUMSTANCES for word in before[-3:])
    return Phrase(pieces[at][1], label_words(" ".join(around)), unit, side, circumstance)
