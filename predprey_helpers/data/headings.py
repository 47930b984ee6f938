"""What a column's name says that it holds: times, species, other groups, or ids."""

import re

WORD = re.compile(r"[^\W\d_]+")  # a run of letters, in any alphabet
_WORD_OR_SLASH = re.compile(rf"{WORD.pattern}|/")
_BRACKETED_END = re.compile(r"[(\[].*")  # the unit in `time (days)`

# In English, and then in German, French, Spanish, Portuguese, Italian, Dutch and Danish.
_TIME_WORD = (
    r"time|timestamp|date|datetime|year|yr|month|week|day|hour|minute|generation|step"
    r"|jahr|datum|zeit|tag|ann[ée]e|jour|temps|año|ano|anno|fecha|d[ií]a|tiempo|tempo|jaar|år"
)
_CALENDAR_WORDS = {
    "year": re.compile(r"years?|yr|yyyy|jahr|ann[ée]e|año|ano|anno|jaar|år"),
    "month": re.compile(r"months?|mon|mo|monat|mois|m[eê]s|mese|maand|måned"),
    "day": re.compile(r"days?|dd|tag|jour|d[ií]a|giorno|dag"),
}
_SPECIES_WORD = (
    r"species|spp?\.?|taxon|taxa|organism|animal|variable|art|esp[èe]ce|especie"
    r"|(?:common|latin|scientific)[ _.]?name"
)
_GROUP_WORD = (
    r"site|plot|rep|replicate|set|run|trial|experiment|treatment|series|region|location|station"
    r"|transect|quadrat|area|lake|pond|island|tank|flask|jar|culture|strain|sex|group"
)

# Each is one of the words above, and then perhaps a unit, or an ending such as `_id`.
_TIME_NAME = re.compile(rf"(?:{_TIME_WORD})s?(?: ?{_BRACKETED_END.pattern})?", re.IGNORECASE)
_SPECIES_NAME = re.compile(rf"(?:{_SPECIES_WORD})(?:[ _.]?(?:name|code|id))?", re.IGNORECASE)
_GROUP_NAME = re.compile(
    rf"(?:{_SPECIES_WORD}|{_GROUP_WORD})(?:[ _.]?(?:name|code|id|no\.?|number))?", re.IGNORECASE
)
# `id`, `plot_id` or `PopID`. The capital letter keeps out `aphid` and `squid`.
_ID_NAME = re.compile(r"(?i:(?:.*[ _.-])?id|id[ _.-].*)|.*[a-z]I[Dd]")


def is_time_name(name: str) -> bool:
    """`Year` or `time (days)`."""
    return bool(_TIME_NAME.fullmatch(name))


def mentions_time(name: str) -> bool:
    """`t`, `census year` or `time_h`, but not `kills per day`."""
    words = _words_before_unit(name)
    if words and words[0] == "t":
        return True
    return any(map(is_time_name, words)) and not _is_rate(words)


def calendar_unit(name: str) -> str | None:
    """Which of "year", "month" and "day" a name such as `Yr` or `survey_month` stands for."""
    words = _words_before_unit(name)
    if _is_rate(words):
        return None
    # The first such word counts, since `day of month` is a day.
    for word in words:
        for unit, pattern in _CALENDAR_WORDS.items():
            if pattern.fullmatch(word):
                return unit
    return None


def _words_before_unit(name: str) -> list[str]:
    return _WORD_OR_SLASH.findall(_BRACKETED_END.sub("", name).lower())


def _is_rate(words: list[str]) -> bool:
    return "per" in words or "/" in words


def is_species_name(name: str) -> bool:
    """`species` or `taxon_id`."""
    return bool(_SPECIES_NAME.fullmatch(name))


def is_group_name(name: str) -> bool:
    """`species`, `Site` or `plot_id`."""
    return bool(_GROUP_NAME.fullmatch(name))


def is_id_name(name: str) -> bool:
    """`ID` or `sample_id`."""
    return bool(_ID_NAME.fullmatch(name))
