"""Split a list that is written as text into its items."""

import re
from collections.abc import Sequence

_NUMBER = r"[-+]?[\d.]+(?:e[-+]?\d+)?"
_SPACED_NUMBERS = re.compile(rf"{_NUMBER}(\s+{_NUMBER})+")  # 1 2 3
_RATIO = re.compile(r"^([-\d. ]+):(?=[-\d. ]+$)")  # 1:2
_ROW_BREAK = r";|\n(?!\s*[-+*/])"  # a line that starts with a sign carries a formula on
_THOUSANDS = re.compile(r"(?<![\d.(,])[1-9]\d{0,2}(?:[, ]\d{3})+(?![\d)])")  # 10,000 or 10 000
_SIGN_OF_THOUSANDS = re.compile(r",\s|\d,000\b")  # in a list: its own commas have spaces, or ,000
_BRACKETED = re.compile(r"\([^()]*\)")
_POINTS_SIDE_BY_SIDE = re.compile(
    r"""( \( ( [^()]*,[^()]*                        # (1, 2)
             | \s*-?[\d.]+(\s+-?[\d.]+)+\s*         # or (1 2)
             ) \) \s*
        ){2,}""",
    re.VERBOSE,
)
_COMMA_NOT_BETWEEN_DIGITS = r"(?<!\d),|,(?!\d)"
_OR_ANOTHER_VALUE = re.compile(r"\bor\b(?:(?!\band\b)[^,;])*[\d=/]", re.I)


def list_items(text: str, several: bool) -> list[str]:
    """The parts of "(1, 2)" or "x and y". If `several` are wanted, any comma may part them."""
    inner = unwrapped(text)
    if several:
        inner = _RATIO.sub(r"\1,", inner).replace("+-", "±")
    rows = split_outside_brackets(inner, _ROW_BREAK)
    if len(rows) > 1:
        return rows
    if inner == text and (not several or _SIGN_OF_THOUSANDS.search(inner)):
        inner = _THOUSANDS.sub(lambda found: re.sub("[, ]", "", found[0]), inner)
    if several and _SPACED_NUMBERS.fullmatch(inner):
        return inner.split()
    if _POINTS_SIDE_BY_SIDE.fullmatch(inner):
        return _BRACKETED.findall(inner)
    # The comma in a lone 0,83 is left for the notation, which asks about it.
    comma = "," if several or inner != text else _COMMA_NOT_BETWEEN_DIGITS
    items = split_outside_brackets(inner, rf"{comma}|&|\s(?:and|or)\s")
    if len(items) == 1 and "±" in inner:
        return [inner.replace("±", sign) for sign in "+-"]
    return items if len(items) > 1 else [inner]


def split_outside_brackets(text: str, pattern: str) -> list[str]:
    """`text` split wherever `pattern` matches outside brackets, keeping what it captures."""
    pieces = []
    start = 0
    for found in re.finditer(pattern, text, flags=re.I):
        before = text[: found.start()]
        if before.count("(") == before.count(")"):
            pieces += [text[start : found.start()], *found.groups("")]
            start = found.end()
    pieces.append(text[start:])
    return [piece.strip() for piece in pieces if piece.strip()]


def unwrapped(text: str) -> str:
    """`text` without the brackets around the whole of it."""
    while _is_wrapped(text):
        text = text[1:-1].strip()
    return text


def _is_wrapped(text: str) -> bool:
    """Whether `text` opens with a bracket that is closed only at its very end."""
    if not text.startswith("("):
        return False
    depth = 0
    for at, char in enumerate(text):
        if char == "(":
            depth += 1
        elif char == ")":
            depth -= 1
        if depth == 0:
            return at == len(text) - 1
    return False


def with_points(text: str, names: Sequence[str]) -> str:
    """`text` with brackets around each point given by `names`, as in x=y=0 and x=1, y=2."""
    label = rf"\b(?:{'|'.join(map(re.escape, names))})\*?\s*=\s*"  # x = or x* =
    value = r"[^,;=()\n]+?(?=\s*(?:[,;\n]|\band\b|\bor\b|$))"  # up to the end of the item

    def one_by_one(chain: re.Match[str]) -> str:
        return ", ".join(name + chain["value"] for name in re.findall(label, chain["labels"]))

    text = re.sub(rf"(?P<labels>(?:{label}){{2,}})(?P<value>{value})", one_by_one, text)
    next_coordinate = rf"(?:\s*(?:,|and)\s*{label}{value})"
    point = rf"{label}{value}{next_coordinate}{{{len(names) - 1}}}"
    return re.sub(point, r"(\g<0>)", text)


def offers_alternatives(text: str) -> bool:
    """Whether an "or" brings in another value, unlike the one in "79 years or so"."""
    return bool(_OR_ANOTHER_VALUE.search(text))
