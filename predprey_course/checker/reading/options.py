"""The options of one question, and the phrases by which a learner may name each."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from predprey_helpers.display import listing

from .vocabulary import DEFINITIONS, MEANINGS, kinds_including, meaning_of, words_of

LONGEST_PHRASE = 12  # words
SHORTEST_NAME = 4  # letters. A shorter first word, such as "not", does not name its option
SHORTEST_QUOTE = 5  # characters. Anything shorter is found in an option's text by chance
LIKE_A_MISSPELLING = 0.75  # difflib's likeness of "linx" and "lynx"
MOST_RESPELLED = 200  # characters, since looking for near matches is slow

DENIALS = set(words_of("not no never neither nor false wrong incorrect except than"))
_AFTER_A_LETTER = set(words_of("and or is are only too also then"))  # "a and b" has no article
_KINDS_OF_POINT = {"spiral", "node", *DEFINITIONS}
_SPIRALS = (words_of("spiral sink"), words_of("spiral source"))
_LONG_WORD = re.compile(r"[^\W\d_]{4,}")
_LATEX_MARK = re.compile(r"[_{}\\]")

Words = tuple[str, ...]


class Scan(NamedTuple):
    """What some words hold, each by its position among them."""

    named: dict[int, str]  # the options
    vague: list[int]  # phrases that fit no single option, as "stable" may not
    spare: list[int]  # the words that are left over


class Options:
    """The `choices` on offer. `synonyms` and `texts` are as for `Choice`."""

    def __init__(
        self,
        choices: Sequence[str],
        synonyms: Mapping[str, Sequence[str]],
        texts: Mapping[str, str],
    ) -> None:
        self.choices = choices
        self.synonyms = synonyms
        self.texts = texts
        self.lettered = all(len(str(option)) == 1 for option in choices)
        # The option that each phrase picks, or None if it is vague. Later tables overrule earlier.
        self.phrases = {**self._first_words(), **self._subject_phrases(), **self._own_phrases()}

    def _first_words(self) -> dict[Words, str]:
        """A first word that no other option has: "neutral" will do for "neutral orbits"."""
        phrases = {}
        for option in self.choices:
            first = words_of(option)[:1]
            if first and len(first[0]) >= SHORTEST_NAME:
                users = [other for other in self.choices if first[0] in words_of(other)]
                if len(users) == 1:
                    phrases[first] = option
        return phrases

    def _subject_phrases(self) -> dict[Words, str | None]:
        """The vocabulary's phrases: "saddle" picks "unstable", if nothing closer is offered."""
        if self.lettered:
            return {}
        offered = {meaning_of(option): option for option in self.choices}
        phrases: dict[Words, str | None] = {}
        for phrase, meaning in MEANINGS.items():
            wider = [offered[kind] for kind in kinds_including(meaning) if kind in offered]
            narrower = [offered[kind] for kind in offered if meaning in kinds_including(kind)]
            if wider:
                phrases[phrase] = wider[0]
            elif len(narrower) == 1:
                phrases[phrase] = narrower[0]
            elif meaning in _KINDS_OF_POINT and _KINDS_OF_POINT & set(offered):
                phrases[phrase] = None
        return phrases

    def _own_phrases(self) -> dict[Words, str]:
        """Each option itself, with and without its spaces, and the key's synonyms for it."""
        phrases = {}
        for option in self.choices:
            run_together = re.sub(r"\W", "", str(option))
            for phrase in [option, run_together, *self.synonyms.get(option, ())]:
                if words_of(phrase):
                    phrases[words_of(phrase)] = option
        return phrases

    def scan(self, words: Words) -> Scan:
        """Go through `words`, taking the longest known phrase at each place."""
        scan = Scan({}, [], [])
        at = 0
        while at < len(words):
            phrase = self._opening_phrase(words[at : at + LONGEST_PHRASE])
            if not phrase:
                scan.spare.append(at)
                at += 1
                continue
            option = self.phrases[phrase]
            if option is None:
                scan.vague.append(at)
            else:
                scan.named[at] = option
            at += len(phrase)
        return scan

    def _opening_phrase(self, words: Words) -> Words:
        openings = [words[:length] for length in range(1, len(words) + 1)]
        known = [opening for opening in openings if opening in self.phrases]
        if words[1:3] in _SPIRALS:  # in "sink spiral source", the spiral belongs with the source
            known = known[:1]
        if not known or (known == [("a",)] and _starts_with_an_article(words)):
            return ()
        return known[-1]

    def quoted_in(self, text: str) -> list[str]:
        """The options whose wording `text` repeats, or the one from which it takes a phrase."""
        said = _wording(text)
        wordings = {option: _wording(own) for option, own in self.texts.items()}
        whole = [option for option, wording in wordings.items() if wording in said]
        if whole:
            quotes = "|".join(re.escape(wordings[option].strip()) for option in whole)
            rest = re.sub(quotes, "", said)
            return [] if DENIALS & set(rest.split()) else whole
        partly = [option for option, wording in wordings.items() if said in wording]
        return partly if len(partly) == 1 and len(said.strip()) >= SHORTEST_QUOTE else []

    def respelled(self, text: str) -> str:
        """`text` with each near miss of an option's word mended, if its first letter is right."""
        known = [word for option in self.choices for word in str(option).lower().split()]

        def mend(found: re.Match[str]) -> str:
            word = found[0].lower()
            close = get_close_matches(word, known, n=1, cutoff=LIKE_A_MISSPELLING)
            return close[0] if close and close[0].startswith(word[0]) else found[0]

        return _LONG_WORD.sub(mend, text[:MOST_RESPELLED])

    def abbreviated_by(self, text: str) -> list[str]:
        """The option of one word that starts with `text`, if no other option does."""
        begun = [option for option in self.choices if str(option).lower().startswith(text.lower())]
        return begun if len(begun) == 1 and " " not in str(begun[0]) else []

    def advice(self) -> str:
        choices = listing(f'"{option}"' for option in self.choices)
        return f"Choose from {choices}, in quotes."


def _starts_with_an_article(words: Words) -> bool:
    """Whether the "a" that opens `words` is English, and not the letter of an option."""
    return len(words) > 1 and len(words[1]) > 1 and words[1] not in _AFTER_A_LETTER


def _wording(text: str) -> str:
    """The words of `text`, however its mathematics is typed: K_2 < 1 or k2<1.

    A space at each end makes `in` match whole words only.
    """
    words = words_of(_LATEX_MARK.sub("", text))
    return f" {' '.join(words)} "
