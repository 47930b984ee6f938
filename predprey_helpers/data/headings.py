"""What a column's name says that it holds: times, species, or other groups."""

import re

WORD = re.compile(r"[^\W\d_]+")  # a run of letters, in any alphabet
_WORD_OR_SLASH = re.compile(rf"{WORD.pattern}|/")
_BRACKETED_END = re.compile(r"[(\[].*")  # the unit in `time (days)`

# In English, and then in German, French, Spanish, Portuguese, Italian, Dutch and Danish.
_TIME_WORD = (
    r"time|timestamp|date|datetime|year|yr|month|week|day|hour|minute|generation|step"
    r"|jahr|datum|zeit|tag|ann[ée]e|jour|temps|año|ano|anno|fecha|d[ií]a|tiempo|tempo|jaar|år"
)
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


def is_time_name(name: str) -> bool:
    """`Year` or `time (days)`."""
    return bool(_TIME_NAME.fullmatch(name))


def mentions_time(name: str) -> bool:
    """`t`, `census year` or `time_h`, but not `kills per day`."""
    words = _WORD_OR_SLASH.findall(_BRACKETED_END.sub("", name).lower())
    if words and words[0] == "t":
        return True
    is_rate = "per" in words or "/" in words
    return any(map(is_time_name, words)) and not is_rate


def is_species_name(name: str) -> bool:
    """`species` or `taxon_id`."""
    return bool(_SPECIES_NAME.fullmatch(name))


def is_group_name(name: str) -> bool:
    """`species`, `Site` or `plot_id`."""
    return bool(_GROUP_NAME.fullmatch(name))
