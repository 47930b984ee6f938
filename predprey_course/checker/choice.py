"""Answers that are words: one option or several, alone, in a list or in a sentence."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import cached_property
from typing import Any

from predprey_helpers.display import listing

from ..jupyter.folders import NOTEBOOKS
from .exercise import Exercise, Misfit, Unreadable
from .vocabulary import (
    BROADER,
    DEFINITIONS,
    HEDGE,
    MEANINGS,
    REASON,
    arranged,
    kinds_including,
    label_words,
    places_for,
    undenied,
    without_remark,
    words_of,
)

_CLAUSES = re.compile(r"[,;\n()]|\.\s|\s[-–—]\s(?=\w+ )|\b(?:but|while|whereas)\b", re.I)
_THEREFORE = re.compile(r"\b(?:so|thus|hence|therefore)\b|=>|[⇒∴]", re.I)
_DENIALS = set(words_of("not no never neither nor false wrong incorrect except than"))
_AFTER_A_LETTER = set(words_of("and or is are only too also then"))
_ROLES = ("prey", "predator")
_SHAPES = {"spiral", "node", *DEFINITIONS}


class Choice(Exercise):
    """One of `options`, or a list of them: in order, or as a set if `ordered` is false.

    `names` label the places of an ordered list. `reasons` explain a wrong choice, by option or by
    place (from 1). `synonyms` adds phrases for an option. The rest is as for `Exercise`.

    >>> from predprey_helpers.exercises import Choice
    >>> Choice("sink", options=["sink", "source"]).check("It is a stable node.")
    ✓ Correct.
    """

    def __init__(
        self,
        answer: Any,
        *details: Any,
        options: Sequence[str],
        ordered: bool = True,
        names: Sequence[str] = (),
        reasons: Mapping[Any, str] | None = None,
        synonyms: Mapping[str, Sequence[str]] | None = None,
        **more: Any,
    ) -> None:
        super().__init__(answer, *details, **more)
        self.options, self.ordered, self.names = list(options), ordered, names
        self.reasons, self.synonyms = reasons or {}, synonyms or {}
        self.lettered = all(len(str(option)) == 1 for option in self.options)
        self.count = len(answer) if isinstance(answer, list | tuple) and ordered else 1

    @cached_property
    def phrases(self) -> dict[tuple[str, ...], str | None]:
        """The option that each phrase picks. None marks a kind that fits no single option."""
        offered = {MEANINGS.get(words_of(option)): option for option in self.options}
        phrases: dict[tuple[str, ...], str | None] = {}
        for phrase, meaning in () if self.lettered else MEANINGS.items():
            wider = [offered[kind] for kind in kinds_including(meaning) if kind in offered]
            narrower = [o for kind, o in offered.items() if meaning in kinds_including(kind or "")]
            if wider or len(narrower) == 1:
                phrases[phrase] = (wider or narrower)[0]
            elif meaning in _SHAPES and _SHAPES & set(offered):
                phrases[phrase] = None
        for option in self.options:  # "neutral" will do for "neutral orbits", if nothing else fits
            for word in words_of(option):
                rivals = [other for other in self.options if word in words_of(other)]
                if len(word) > 3 and len(rivals) == 1 and word == words_of(option)[0]:
                    phrases.setdefault((word,), option)
        for option in self.options:
            own = [option, re.sub(r"\W", "", str(option)), *self.synonyms.get(option, ())]
            phrases |= {words_of(phrase): option for phrase in own if words_of(phrase)}
        return phrases

    @cached_property
    def texts(self) -> dict[str, str]:
        """What each lettered option says, in the last such list before the lesson's answer cell."""
        for path in NOTEBOOKS.glob("**/*.ipynb") if self.name and self.lettered else ():
            if rf"\"{self.name}\"" in (content := path.read_text(encoding="utf-8")):
                cells = "\n".join("".join(cell["source"]) for cell in json.loads(content)["cells"])
                task = cells.partition(f'"{self.name}"')[0].rpartition("Exercise")[2]
                return dict(re.findall(r"^(?:- )?\*\*\(?(\w)[.)]\*\* *(.+)", task, re.M))
        return {}

    def read(self, answer: Any) -> list[str]:
        ticks = isinstance(answer, list | tuple) and [*map(type, answer)] == [bool] * len(
            self.options
        )
        if ticks and not self.ordered:
            answer = dict(zip(self.options, answer, strict=True))
        if isinstance(answer, Mapping) and not self.ordered:
            answer = [key for key, value in answer.items() if _is_yes(value)]
        if isinstance(answer, Mapping):
            found = [(label_words(key), self._asserted(value, 1)) for key, value in answer.items()]
        else:
            several = isinstance(answer, Iterable) and not isinstance(answer, str)
            parts = list(answer) if several else [answer]
            each = self.count if len(parts) == 1 else 1
            found = [(set(), self._asserted(part, each)) for part in parts]
            if len(found) == 1 and self.count > 1:
                found = self._labeled(str(parts[0]), found[0][1])
            elif self.count > 1:
                found = [(_labels(p), picks) for p, (_, picks) in zip(parts, found, strict=True)]
        if not found and (self.ordered or not isinstance(answer, list)):
            raise Unreadable(f"The list is empty. {self._wanted()}")
        for place, (_, own) in enumerate(found if self.count > 1 and len(found) > 1 else (), 1):
            if len(own) > 1 and len(found) == self.count:
                raise Misfit(f"Number {place} names {listing(own)}. Choose just one.")
        places = places_for(self.names, (), self.count)
        picks = [pick for part in arranged(found, places) for pick in part]
        if not self.ordered:
            return sorted(set(picks))
        return list(dict.fromkeys(picks)) if self.count == 1 else picks

    def _labeled(self, text: str, picks: list[str]) -> list[tuple[set[str], list[str]]]:
        """The picks of one sentence, each with the words of its own clause."""
        if len(picks) == 1 and {"both", "all"} & set(words_of(text)):
            return [(set(), picks)] * self.count
        clauses = re.split(r"[,;\n]|\b(?:and|but|while)\b", text)
        found = [(_labels(part), own) for part in clauses if (own := self._mentions(part))]
        return found if [own for _, own in found] == [[p] for p in picks] else [(set(), picks)]

    def _asserted(self, answer: Any, count: int) -> list[str]:
        """The picks in a part that should name `count`. A remark is left out, a hedge refused."""
        picks = self._picks(answer)
        if count == 1:
            picks = list(dict.fromkeys(picks))
        if len(picks) > 1 and HEDGE.search(undenied(str(answer))) and not self._quoted(str(answer)):
            raise Misfit(f"That names {listing(picks)}, but leaves the choice open. Which is it?")
        parts = without_remark(str(answer)) if self.ordered and len(picks) > count else []
        steps = _THEREFORE.split(str(answer)) if parts else []
        if len({tuple(self._mentions(step)) for step in steps if self._is_bare(step)}) > 1:
            return picks  # in "hares, so lynx", neither is a remark on the other
        for part in parts:
            if len(own := self._mentions(part)) == count:
                return own
        # "No, do not buy it" gives one verdict twice.
        if picks[count - 1 :] in (["yes"] * 2, ["no"] * 2) and picks[-1] in self.synonyms:
            return picks[:count]
        return picks

    def _is_bare(self, text: str) -> bool:
        """Whether `text` names options and says nothing else."""
        words = words_of(text)
        spare = {words[at] for at in self._scan(words)[1]}
        return bool(self._mentions(text)) and spare <= {"the"}

    def _picks(self, answer: Any) -> list[str]:
        text = str(answer).strip()
        if exact := [o for o in self.options if str(o).casefold() == text.casefold()]:
            return [text] if text in self.options else exact[:1]
        if type(answer) is int and (signed := self.phrases.get(("+" if answer > 0 else "-",))):
            return [signed] if answer else self._picks("same")
        if not self.ordered and (sweeping := re.match(r"(all|none)\b(.*)", text, re.I)):
            left_out = self._mentions(re.sub(r".*?(except|but|$)", "", sweeping[2], count=1))
            return [o for o in self.options if sweeping[1].lower() == "all" and o not in left_out]
        if self.lettered:
            letters = {str(option).lower(): option for option in self.options}
            if set(text.lower()) <= set(letters) and len(set(text)) == len(text):
                return [letters[letter] for letter in text.lower()]
            if quoted := self._quoted(text):
                return quoted
        begun = [option for option in self.options if str(option).lower().startswith(text.lower())]
        picks = self._mentions(text) or self._mentions(self._respelled(text))
        picks = picks or self._mentions(text.replace(",", " "))  # spiral, unstable
        picks = picks or (begun if len(begun) == 1 and " " not in str(begun[0]) else [])
        if not picks or not isinstance(answer, str | int) and len(picks) > 1:
            named = [option for _, option in self._scan(words_of(text))[0]]
            if named and _DENIALS & set(words_of(text)):
                raise Misfit(f"That says only what the answer is not. {self._wanted()}")
            if None in named:
                known = MEANINGS.get(words_of(text)) in DEFINITIONS
                fault = "is not among the choices" if known else "does not name one kind on offer"
                raise Misfit(f'"{text:.60}" {fault}. {self._wanted()}')
            raise Unreadable(f'I cannot tell which choice "{text:.60}" is. {self._wanted()}')
        return picks

    def _quoted(self, text: str) -> list[str]:
        """The options whose wording `text` repeats, or the one from which it takes a phrase."""
        said = " {} ".format(" ".join(_wording(text)))
        wordings = {o: " {} ".format(" ".join(_wording(t))) for o, t in self.texts.items()}
        if whole := [option for option, wording in wordings.items() if wording in said]:
            rest = re.sub("|".join(re.escape(wordings[o].strip()) for o in whole), "", said)
            return [] if _DENIALS & set(rest.split()) else whole
        partly = [option for option, wording in wordings.items() if said in wording]
        return partly if len(partly) == 1 and len(said.strip()) > 4 else []

    def _respelled(self, text: str) -> str:
        known = [word for option in self.options for word in str(option).lower().split()]

        def mend(word: re.Match[str]) -> str:
            close = get_close_matches(word[0].lower(), known, n=1, cutoff=0.75)
            return close[0] if close and close[0][0] == word[0][0].lower() else word[0]

        return re.sub(r"[^\W\d_]{4,}", mend, text[:200])

    def _mentions(self, text: str) -> list[str]:
        """The options that `text` asserts, leaving out its reasons and whatever it denies."""
        asserted: list[str] = []
        vague = False
        text = re.sub(r"\((\w+)\)", r" \1 ", text)
        for clause in _CLAUSES.split(re.sub(REASON, " ", text, flags=re.I)):
            words = words_of(clause)
            found, spare = self._scan(words)
            vague |= any(option is None for _, option in found)
            picks = [(at, option) for at, option in found if option is not None]
            denials = [at for at in spare if words[at] in _DENIALS]
            # "The hares stay the same" does not pick the hares.
            if any(BROADER.get(MEANINGS.get(words_of(o), "")) in _ROLES for _, o in picks):
                denials += [
                    at for at in spare if MEANINGS.get(words[at : at + 1]) in ("same", "down")
                ]
            if not denials:
                asserted += [option for _, option in picks]
            elif any(at > denials[0] for at, _ in picks):
                before = [option for at, option in picks if at < denials[0]]
                others = [o for o in self.options if o not in [option for _, option in picks]]
                alone = len(self.options) == 2 and not self.lettered
                asserted += before or (others if alone and (self.count > 1 or not asserted) else [])
            if (
                self.count == 1
                and asserted
                and MEANINGS.get(words_of(asserted[0])) in ("yes", "no")
            ):
                return asserted[:1] if len(picks) == 1 else asserted
        return [] if vague and self._contradicted(text, asserted) else asserted

    def _contradicted(self, text: str, picks: list[str]) -> bool:
        """Whether a vague word is more than a wider name for a pick, as in "unstable sink"."""
        covered = {k for pick in picks for k in kinds_including(MEANINGS.get(words_of(pick), ""))}
        covered |= {"node"} if {"sink", "source"} & covered else set()
        words = words_of(text)
        vague = [words[at : at + 1] for at, option in self._scan(words)[0] if option is None]
        return any(MEANINGS.get(word) not in covered for word in vague)

    def _scan(self, words: tuple[str, ...]) -> tuple[list[tuple[int, str | None]], list[int]]:
        """The longest known phrases in `words` by position, and the positions left over."""
        found, spare, at = [], [], 0
        while at < len(words):
            ends = [
                end for end in range(at + 1, len(words) + 1)[:12] if words[at:end] in self.phrases
            ]
            # In "sink spiral source", the spiral belongs with the source.
            if words[at + 1 : at + 3] in (("spiral", "sink"), ("spiral", "sourc")):
                ends = ends[:1]
            following = words[at + 1 : at + 2]
            article = words[at] == "a" and following and len(following[0]) > 1
            if not ends or (article and following[0] not in _AFTER_A_LETTER and ends == [at + 1]):
                spare.append(at)
                at += 1
            else:
                found.append((at, self.phrases[words[at : ends[-1]]]))
                at = ends[-1]
        return found, spare

    def _wanted(self) -> str:
        choices = listing(f'"{option}"' for option in self.options)
        return f"Choose from {choices}, in quotes."

    def locate(self, given: list[str], right: list[str]) -> str:
        if not self.ordered:
            extra, missing = set(given) - set(right), set(right) - set(given)
            return f"Of your choices, {len(extra)} should go, and {len(missing)} should be added."
        if len(given) != len(right):
            wanted = "Choose just one." if len(right) == 1 else f"Give a list of {len(right)}."
            return f"I read {listing(given)} in that. {wanted}"
        wrong = [i + 1 for i in range(len(right)) if given[i] != right[i]]
        return f"Look again at number {listing(wrong)} in your list." if len(right) > 1 else ""

    def diagnose(self, given: list[str], right: list[str]) -> str:
        if not self.ordered:
            return self._diagnose_set(given, right)
        if len(given) != len(right):
            return self.locate(given, right)
        if len(right) == 1:
            return f'It is not "{given[0]}". {self._reason(given[0], right[0], given[0])}'.strip()
        faults = [
            f'Number {place} is not "{pick}". {self._reason(pick, true, place)}'.strip()
            for place, (pick, true) in enumerate(zip(given, right, strict=True), 1)
            if pick != true
        ]
        return " ".join(faults) + " The rest is right." * (len(faults) < len(right))

    def _diagnose_set(self, given: list[str], right: list[str]) -> str:
        said = [
            f'"{pick}" does not belong. {self.reasons.get(pick, "")}'.strip()
            for pick in given
            if pick not in right
        ]
        if kept := [f'"{pick}"' for pick in given if pick in right]:
            said.append(f"You are right about {listing(kept)}.")
        if missing := [pick for pick in right if pick not in given]:
            count = (
                "One that belongs is" if len(missing) == 1 else f"{len(missing)} that belong are"
            )
            said.append(f"{count} missing. {self.reasons.get(missing[0], '')}".strip())
        return " ".join(said)

    def _reason(self, pick: str, right: str, key: Any) -> str:
        meant, true = (MEANINGS.get(words_of(option), "") for option in (pick, right))
        if true.startswith("spiral") and meant == true.split()[1]:
            return "It does {} the orbits, but do they also turn?".format(
                "draw in" if meant == "sink" else "push out"
            )
        definition = f"{DEFINITIONS[meant]}." if meant in DEFINITIONS else ""
        return self.reasons.get(key, definition)


def _labels(text: Any) -> set[str]:
    return label_words(text) if isinstance(text, str) else set()


def _wording(text: str) -> tuple[str, ...]:
    """The words of an option, however its mathematics is typed: K_2 < 1 or k2<1."""
    return words_of(re.sub(r"[_{}\\]", "", text))


def _is_yes(value: Any) -> bool:
    return MEANINGS.get(words_of(value)) == "yes" or value == 1
