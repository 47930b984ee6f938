r"""Text from a book or another program, rewritten in the plain notation that the parser reads.

It is a list of substitutions, made in order. \alpha x_{n} becomes alpha x_n, and np.exp(-a.*x)
becomes exp(-a*x). Of LaTeX only \frac is left, and every kind of bracket ends up round. What is
not recognized stays as it is, for the parser to refuse.
"""

import re
from collections.abc import Callable, Mapping

from ..errors import ModelError
from .functions import FUNCTIONS
from .spelling import GREEK, VARIANTS, readings, tidy

MAX_LENGTH = 2000  # far longer than any equation in a book, and still read at once

# What each LaTeX command becomes. A space keeps a name apart from the letter before it.
_COMMANDS = {
    **{name: f" {name}" for name in (*GREEK, *VARIANTS)},
    **{function.latex: f" {function.latex}" for function in FUNCTIONS.values() if function.latex},
    **dict.fromkeys(["left", "right", "big", "bigl", "bigr", "Big", "Bigl", "Bigr"], ""),
    **dict.fromkeys(["bigg", "biggl", "biggr", "quad", "qquad", "displaystyle"], " "),
    **dict.fromkeys(["rm", "mathrm"], " "),  # a change of font with no braces: {\rm d}
    **{"cdot": "*", "times": "*", "div": "/", "le": "≤", "leq": "≤", "ge": "≥", "geq": "≥"},
    **{"lvert": "|", "rvert": "|", "partial": "d", "to": "->", "mapsto": "->"},
    **{"frac": r"\frac", "dfrac": r"\frac", "tfrac": r"\frac", "text": r"\text"},
}

_PLAIN_CHARACTERS = str.maketrans(
    {
        **dict.fromkeys("−–—", "-"),
        **dict.fromkeys("·⋅∙×∗", "*"),
        **dict.fromkeys("[{", "("),
        **dict.fromkeys("]}", ")"),
        **dict.fromkeys("′’", "'"),
        **{"÷": "/", "∂": "d", "∆": "Δ"},
        **dict.fromkeys("\u200b\u2061\u2062", ""),  # invisible marks, from web pages and Word
    }
)

# In a string that is not raw, Python makes "\tau" a tab and "au". These are the letters it takes.
_ESCAPED_LETTERS = {"\a": "a", "\b": "b", "\t": "t", "\n": "n", "\v": "v", "\f": "f", "\r": "r"}
_DAMAGED_COMMAND = r"(?P<control>[\a\b\t\n\v\f\r])(?P<letters>[a-z]+)(?P<rest>\w*)"
_DAMAGED_D_TAU = r"(?P<before>[/{]\s*(d|\\mathrm\{d\}))\t(?=au\b)"  # under du, it is not d*a*u


def _plain_command(found: re.Match[str]) -> str:
    return _COMMANDS.get(found[1], found[0])


def _lowered_letters(found: re.Match[str]) -> str:
    return f"_{{{tidy(found[0])}}}"


def _plain_subscript(found: re.Match[str]) -> str:
    subscript = found[1] or found[2]
    return "_" + subscript.replace(" ", "").replace(",", "_") + " "


_Rewrites = list[tuple[str, str | Callable[[re.Match[str]], str]]]

_FROM_LATEX: _Rewrites = [
    # \sqrt[3]{x} is x^(1/3). Any other root is refused, and not read as the root of its index.
    (r"\\sqrt\[(\w+)\]\s*(\w|\{(?:[^{}]|\{[^{}]*\})*\})", r"{\2^(1/\1)}"),
    (r"\\sqrt\[", r"\\root["),
    # Dollar signs at either end
    (r"^\s*\$+|\$+[.,]?\s*$", ""),
    # A change of font: \mathrm{e}
    (r"\\(?:text|textrm|mathrm|mathit|operatorname)\s*\{([^{}]*)\}", r"\1"),
    # Layout: \\ at the end, \[ and \, and their kind, \begin{align}, and the & before =
    (r"\\\\\s*$|\\[][(),;:! ]|\\(?:begin|end)\{(?:equation|align|aligned)\*?\}|&(?=\s*=)", " "),
    # Braces that are shown: \{ and \}
    (r"\\([{}])", r"\1"),
    # Every other command
    (r"\\([a-zA-Z]+)", _plain_command),
    # \frac12 is \frac{1}{2}
    (r"\\frac\s*(\d)(\d)", r"\\frac{\1}{\2}"),
]
_FROM_SUBSCRIPTS: _Rewrites = [
    # xₙ and xₙ₊₁ are x_{n} and x_{n+1}, unless the letter is part of a longer subscript
    (r"(?<![ₐ-ₜᵢ])[ₜₙₖ](?:[₊₋]₁)?(?![ₐ-ₜᵢ])", _lowered_letters),
    # x^2_n is x_n^2
    (r"(\^\d|\^\{[^{}]*\})(_\w|_\{[^{}]*\})", r"\2\1"),
    # a_{1,2} is a_1_2, and x_(n) is x_n
    (r"_\{([\w, ]+)\}|_\(([tnk])\)", _plain_subscript),
]
_FROM_PROGRAMS: _Rewrites = [
    # MATLAB's .* ./ and .^
    (r"\.([*/^])", r"\1"),
    # Python's constants, written so that the model may have an e or a pi of its own
    (r"\b(?:np|numpy|math)\.e\b", "exp(1)"),
    (r"\b(?:np|numpy|math)\.pi\b", "(4*atan(1))"),
    # The module before a function: np.exp
    (r"\b(?:np|numpy|math|Math|sp|sympy)\.(?=[a-zA-Z])", ""),
    # Mathematica's 2*^-3
    (r"(?<=[\d.])\*\^([-+]?\d+)", r"e\1"),
    # MATLAB's ... at the end of a line, and punctuation at the end of the formula
    (r"\.\.\.(?= *\n)|(?<!\.)[.,;]\s*$", ""),
]


def plain(text: str, declared: Mapping[str, str]) -> str:
    """The same mathematics in plain notation. `declared` has the spellings of the model's names."""
    if len(text) > MAX_LENGTH:
        raise ModelError(f"This formula is past the limit of {MAX_LENGTH} characters.")
    text = re.sub(_DAMAGED_D_TAU, r"\g<before>\\t", text)
    text = re.sub(_DAMAGED_COMMAND, lambda found: _restored_command(found, declared), text)
    for pattern, replacement in (*_FROM_LATEX, *_FROM_SUBSCRIPTS, *_FROM_PROGRAMS):
        text = re.sub(pattern, replacement, text)
    return text.translate(_PLAIN_CHARACTERS)


def _restored_command(found: re.Match[str], declared: Mapping[str, str]) -> str:
    r"""Turn a tab and "au" back into \tau, unless it is really white space and a name."""
    control, letters, rest = found.groups()
    command = _ESCAPED_LETTERS[control] + letters
    if control.isspace() and command not in _COMMANDS:
        return found[0]
    could_be_white_space = control in "\t\n\r" and readings(letters + rest, declared)
    if not could_be_white_space:
        return f"\\{command}{rest}"
    if command in GREEK and command + rest not in declared:
        return found[0]  # a new line and u is not \nu in a model that has no nu
    raise ModelError(
        f"This could be \\{command}, or white space and then {letters}. For LaTeX, put an r "
        f'before the quotes: r"\\{command}". Otherwise put a space before {letters}.'
    )
