"""Text that `print` can write wherever it goes.

On Windows, output that is piped or redirected has only the letters of one region, and `print`
raises an error at any other character, even a check mark.
"""

import sys
import unicodedata

# Each mark of a verdict or of progress is followed by a word that says the same.
_STAND_INS = {"✓": "+", "✗": "x", "○": "o", "◐": "~", "−": "-", "√": "sqrt", "≈": "~", "→": "->"}
_STAND_INS |= {"Δ": "Delta ", "∂": "d", "≤": "<=", "≥": ">="}
_GREEK = "GREEK SMALL LETTER "


def for_printing(text: str) -> str:
    """`text`, with a stand-in for each character that the standard output cannot take."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return "".join(char if _can_encode(char, encoding) else _stand_in(char) for char in text)


def _can_encode(char: str, encoding: str) -> bool:
    return bool(char.encode(encoding, errors="ignore"))


def _stand_in(char: str) -> str:
    if char in _STAND_INS:
        return _STAND_INS[char]
    name = unicodedata.name(char, "")
    if name.startswith(_GREEK):
        return name.removeprefix(_GREEK).lower().replace("lamda", "lambda")
    return char.encode("ascii", errors="backslashreplace").decode()
