"""Read an answer made of options, whether it comes as text, a list or a dictionary."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from predprey_helpers.display import listing

from ..refusals import Misfit, Unreadable
from .assertions import asserted_in
from .labels import arranged, label_words, places_for
from .options import DENIALS, Options
from .remarks import is_hedged, without_remark
from .vocabulary import DEFINITIONS, meaning_of, words_of

_BETWEEN_PLACES = re.compile(r"[,;\n]|\b(?:and|but|while)\b")
_THEREFORE = re.compile(r"\b(?:so|thus|hence|therefore)\b|=>|[⇒∴]", re.I)
_ALL_OR_NONE = re.compile(r"(?P<word>all|none)\b(?P<rest>.*)", re.I)
_UP_TO_THE_EXCEPTIONS = re.compile(r".*?(except|but|$)")

Part = tuple[set[str], list[str]]  # the words that label one part of an answer, and its picks


@dataclass
class PickReader:
    """Reads the answers to one question. A pick is an option that an answer chooses."""

    options: Options
    count: int  # the places in an ordered list, or else 1
    ordered: bool
    names: Sequence[str]  # of those places

    def read(self, answer: Any) -> list[str]:
        """The picks in `answer`: by place if the list is ordered, and otherwise sorted."""
        if not self.ordered:
            answer = self._ticked(answer)
        parts = self._parts(answer)
        if not parts and (self.ordered or not isinstance(answer, list)):
            raise Unreadable(f"The list is empty. {self.options.advice()}")
        if self.count > 1 and len(parts) == self.count:
            for place, (_, picks) in enumerate(parts, 1):
                if len(picks) > 1:
                    raise Misfit(f"Number {place} names {listing(picks)}. Choose just one.")
        in_order = arranged(parts, places_for(self.names, (), self.count))
        picks = [pick for part in in_order for pick in part]
        if not self.ordered:
            return sorted(set(picks))
        return _without_repeats(picks) if self.count == 1 else picks

    # The parts of an answer

    def _ticked(self, answer: Any) -> Any:
        """The chosen options, if `answer` gives a yes or a no for each. Otherwise `answer`."""
        choices = self.options.choices
        one_each = isinstance(answer, list | tuple) and len(answer) == len(choices)
        if one_each and all(type(part) is bool for part in answer):
            answer = dict(zip(choices, answer, strict=True))
        if isinstance(answer, Mapping):
            return [
                key for key, value in answer.items() if meaning_of(value) == "yes" or value == 1
            ]
        return answer

    def _parts(self, answer: Any) -> list[Part]:
        if isinstance(answer, Mapping):
            return [(label_words(key), self._meant(value, 1)) for key, value in answer.items()]
        is_list = isinstance(answer, Iterable) and not isinstance(answer, str)
        items = list(answer) if is_list else [answer]
        if self.count <= 1:
            return [(set(), self._meant(item, 1)) for item in items]
        if len(items) == 1:
            return self._parts_of_sentence(items[0])
        return [(_labels(item), self._meant(item, 1)) for item in items]

    def _parts_of_sentence(self, answer: Any) -> list[Part]:
        """The picks of one sentence, each with the words of its own clause if it has one."""
        picks = self._meant(answer, self.count)
        if len(picks) == 1 and {"both", "all"} & set(words_of(answer)):
            return [(set(), picks)] * self.count
        parts = []
        for clause in _BETWEEN_PLACES.split(str(answer)):
            own = self._asserted(clause)
            if own:
                parts.append((label_words(clause), own))
        one_pick_each = [own for _, own in parts] == [[pick] for pick in picks]
        return parts if one_pick_each else [(set(), picks)]

    # The picks that one part means

    def _meant(self, answer: Any, count: int) -> list[str]:
        """The picks in a part that should name `count`. A remark is left out, a hedge refused."""
        text = str(answer)
        picks = self._named(answer)
        if count == 1:
            picks = _without_repeats(picks)
        if len(picks) > 1 and is_hedged(text) and not self.options.quoted_in(text):
            raise Misfit(f"That names {listing(picks)}, but leaves the choice open. Which is it?")
        candidates = without_remark(text) if self.ordered and len(picks) > count else []
        if candidates and self._changes_its_mind(text):
            return picks
        for candidate in candidates:
            own = self._asserted(candidate)
            if len(own) == count:
                return own
        ends_twice = picks[count - 1 :] in (["yes", "yes"], ["no", "no"])  # "No, do not buy it"
        if ends_twice and picks[-1] in self.options.synonyms:
            return picks[:count]
        return picks

    def _changes_its_mind(self, text: str) -> bool:
        """In "hares, so lynx", neither pick is a remark on the other."""
        steps = [step for step in _THEREFORE.split(text) if self._is_bare(step)]
        return len({tuple(self._asserted(step)) for step in steps}) > 1

    def _is_bare(self, text: str) -> bool:
        """Whether `text` names options and says nothing else."""
        words = words_of(text)
        spare = {words[at] for at in self.options.scan(words).spare}
        return bool(self._asserted(text)) and spare <= {"the"}

    # Every option that one part names

    def _named(self, answer: Any) -> list[str]:
        """Try each way to name options, from the most exact to the loosest."""
        text = str(answer).strip()
        picks = self._spelled_exactly(text) or self._by_sign(answer)
        if picks:
            return picks
        sweeping = _ALL_OR_NONE.match(text)
        if sweeping and not self.ordered:
            return self._all_except(sweeping["rest"]) if sweeping["word"].lower() == "all" else []
        picks = self._by_letters(text) or self.options.quoted_in(text)
        if picks:
            return picks
        picks = self._in_prose(text)
        # An inner list or another object may print as several options, without meaning them.
        if not picks or (len(picks) > 1 and not isinstance(answer, str | int)):
            raise self._refusal(text)
        return picks

    def _spelled_exactly(self, text: str) -> list[str]:
        choices = self.options.choices
        if text in choices:
            return [text]
        return [option for option in choices if str(option).casefold() == text.casefold()][:1]

    def _by_sign(self, answer: Any) -> list[str]:
        """Where the options are up and down, 1, -1 and 0 stand for up, down and the same."""
        if type(answer) is not int:
            return []
        option = self.options.phrases.get(("+",) if answer > 0 else ("-",))
        if not option:
            return []
        return self._named("same") if answer == 0 else [option]

    def _all_except(self, rest: str) -> list[str]:
        left_out = self._asserted(_UP_TO_THE_EXCEPTIONS.sub("", rest, count=1))
        return [option for option in self.options.choices if option not in left_out]

    def _by_letters(self, text: str) -> list[str]:
        """Letters that are run together, as in "bc"."""
        if not self.options.lettered:
            return []
        letters = {str(option).lower(): option for option in self.options.choices}
        if set(text.lower()) <= set(letters) and len(set(text)) == len(text):
            return [letters[letter] for letter in text.lower()]
        return []

    def _in_prose(self, text: str) -> list[str]:
        return (
            self._asserted(text)
            or self._asserted(self.options.respelled(text))
            or self._asserted(text.replace(",", " "))  # "spiral, unstable"
            or self.options.abbreviated_by(text)
        )

    def _asserted(self, text: str) -> list[str]:
        return asserted_in(text, self.options, several=self.count > 1)

    def _refusal(self, text: str) -> Unreadable:
        """Why `text` picks nothing."""
        words = words_of(text)
        scan = self.options.scan(words)
        advice = self.options.advice()
        if (scan.named or scan.vague) and DENIALS & set(words):
            return Misfit(f"That says only what the answer is not. {advice}")
        if scan.vague and meaning_of(text) in DEFINITIONS:
            return Misfit(f'"{text:.60}" is not among the choices. {advice}')
        if scan.vague:
            return Misfit(f'"{text:.60}" does not name one kind on offer. {advice}')
        return Unreadable(f'I cannot tell which choice "{text:.60}" is. {advice}')


def _labels(item: Any) -> set[str]:
    return label_words(item) if isinstance(item, str) else set()


def _without_repeats(picks: list[str]) -> list[str]:
    return list(dict.fromkeys(picks))
