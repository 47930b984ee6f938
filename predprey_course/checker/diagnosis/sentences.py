"""Join findings into a reply, and keep track of whether one of them names a likely cause."""

import re

# Advice that serves numbers, formulas and functions alike.
CHECK_SIGNS = "Follow each minus sign through your working."
CHECK_DIVISION = "Check which quantity is divided by which."
CHECK_FACTORS = "Follow each constant factor through your working."


class LikelyCause(str):
    """A finding that points to its cause. The key's nudge is left off, as it points elsewhere."""


def joined(*findings: str) -> str:
    """The findings that are not empty, as one. It is a `LikelyCause` if any of them is."""
    text = " ".join(finding for finding in findings if finding)
    has_cause = any(isinstance(finding, LikelyCause) for finding in findings)
    return LikelyCause(text) if has_cause else text


def without_repeats(reply: str) -> str:
    """The `reply` with each sentence only where it last comes, so that shared advice ends it."""
    sentences = re.split(r"(?<=[.?]) ", reply)
    kept = [one for at, one in enumerate(sentences) if one not in sentences[at + 1 :]]
    return type(reply)(" ".join(kept))


def from_the_key(finding: str) -> str:
    """A key's own words are plain text. Its author marks a likely cause by asking a question."""
    return LikelyCause(finding) if "?" in finding else finding
