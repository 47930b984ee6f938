"""Tell an answer from the reasons, remarks and hedges that are written around it."""

import re

# "because ...", up to a semicolon or the end of the line. A hedge is no part of a reason.
REASON = r"(?<=\S)[\s,]+\(?(?:because|since|as (?:it|the|they))\b(?:(?!\bmaybe|\bperhaps)[^;\n])*"
HEDGE = re.compile(r"\b(or|maybe|perhaps|possibly|either|might|unless|otherwise)\b", re.I)

_REASON_OR_DENIAL = re.compile(rf"{REASON}|\b(not|neither|except)\b[^,;]*", re.I)
_THEREFORE_SIGN = re.compile(r"\s*(=>|[⇒∴])\s*")
_START_OF_A_REMARK = re.compile(
    r"""
    (?: [,;:.]\s+ | \s[-–—]+\s | \s\( | \s(?=which|so\b|meaning|i\.e) )   # a break in the sentence
    (?: (?:and|but)[ ] )?
    (?=                                                                   # before one of these:
        (?: (?P<result> so|thus|hence|therefore|giving|which[ ]gives )
          | which|meaning|i\.e|that|this|these|it|they|there|one|both|each|as
          | with(?![ ][-\d(])                                             # but not "with 0.5"
          | where|when|while|from|by|using
          | not|rather|instead|compared|versus|vs|unlike|against
          | (?:\w+[ ]){1,3}than | (?:\w+[ ])?(?:above|below)              # "much longer than"
          | (?P<item> the|with )                                          # perhaps one more item
        )\b
    )""",
    re.I | re.VERBOSE,
)
_COMPARISON = re.compile(r"[<>]|\b(than|above|below|by)\b")
_WORKING = re.compile(r"=|^[^\W\d]{2}.*\d")  # an equation, or a word and then a number
_LONGEST_BARE_RESULT = 2  # words, as in "so 0.8"


def without_remark(text: str, closed: bool = True) -> list[str]:
    """The parts of `text` that may be its answer, if the rest is a remark or the working.

    An alternative is no remark. Unless the list wanted is `closed`, nor is a further item.
    """
    text = _THEREFORE_SIGN.sub(", so ", text)
    parts = []
    for found in _START_OF_A_REMARK.finditer(text):
        head = text[: found.start()]
        tail = text[found.end() :]
        if is_hedged(tail) or (found["item"] and not closed):
            continue
        if found["result"] and _is_conclusion(head, tail):
            parts.append(tail.removeprefix(found["result"]))
        parts.append(head)
    return parts


def _is_conclusion(head: str, tail: str) -> bool:
    """Whether the answer follows "so", as it does in "D = 0.64, so the modulus is 0.8"."""
    if _COMPARISON.search(tail):  # "0.8, so swings shrink by 20%"
        return False
    return bool(_WORKING.search(head)) or len(tail.split()) <= _LONGEST_BARE_RESULT


def is_hedged(text: str) -> bool:
    """Whether `text` leaves a choice open. An "or" in a reason or a denial does not."""
    return bool(HEDGE.search(_REASON_OR_DENIAL.sub(" ", text)))
