"""Which options a sentence asserts, leaving out its reasons and whatever it denies."""

import re

from .options import DENIALS, Options, Scan, Words
from .remarks import REASON
from .vocabulary import BROADER, MEANINGS, ROLES, kinds_including, meaning_of, words_of

_BRACKETED_WORD = re.compile(r"\((\w+)\)")  # as in "not (b)", where brackets end no clause
_END_OF_A_CLAUSE = re.compile(r"[,;\n()]|\.\s|\s[-–—]\s(?=\w+ )|\b(?:but|while|whereas)\b", re.I)


def asserted_in(text: str, options: Options, several: bool) -> list[str]:
    """The options that `text` asserts, in order. `several` says that an ordered list is wanted."""
    text = _BRACKETED_WORD.sub(r" \1 ", text)
    asserted: list[str] = []
    vague = False
    for clause in _END_OF_A_CLAUSE.split(re.sub(REASON, " ", text, flags=re.I)):
        words = words_of(clause)
        scan = options.scan(words)
        vague = vague or bool(scan.vague)
        denial = _first_denial(words, scan)
        if denial is None:
            asserted += scan.named.values()
        else:
            asserted += _despite(denial, scan, options, may_infer=several or not asserted)
        if not several and asserted and meaning_of(asserted[0]) in ("yes", "no"):
            # What follows a yes or a no only explains it.
            return asserted[:1] if len(scan.named) == 1 else asserted
    if vague and _is_contradicted(text, asserted, options):
        return []
    return asserted


def _first_denial(words: Words, scan: Scan) -> int | None:
    """The position of a word such as "not". "The hares stay the same" denies the hares too."""
    denials = [at for at in scan.spare if words[at] in DENIALS]
    if any(BROADER.get(meaning_of(option)) in ROLES for option in scan.named.values()):
        denials += [at for at in scan.spare if MEANINGS.get((words[at],)) in ("same", "down")]
    return denials[0] if denials else None


def _despite(denial: int, scan: Scan, options: Options, may_infer: bool) -> list[str]:
    """What a clause asserts, although it has a denial at this position."""
    if not any(at > denial for at in scan.named):  # "b is wrong"
        return []
    before = [option for at, option in scan.named.items() if at < denial]
    if before:  # "lynx and not hares"
        return before
    if may_infer and len(options.choices) == 2 and not options.lettered:  # "not a bug"
        return [option for option in options.choices if option not in scan.named.values()]
    return []


def _is_contradicted(text: str, picks: list[str], options: Options) -> bool:
    """Whether a vague word is more than a wider name for a pick, as in "unstable sink"."""
    covered = {kind for pick in picks for kind in kinds_including(meaning_of(pick))}
    if {"sink", "source"} & covered:
        covered.add("node")
    words = words_of(text)
    return any(MEANINGS.get((words[at],)) not in covered for at in options.scan(words).vague)
