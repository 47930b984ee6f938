"""Problems are written once, in plain text with $ around the mathematics, and typeset from that."""

import re
from typing import Self

import numpy as np

DECIMAL = re.compile(r"(= [-±]?)?(\d+\.\d+(?:e[-+]\d+)?|\d+e-\d+)")
NUMBER = r"\d+(?:\.\d+)?"
BRACKETED = r"\(((?:[^()]|\([^()]*\))*)\)"
MATHEMATICS = re.compile(r"(\$\$?)(.+?)\1", flags=re.S)

# What is left to mend after numbers have been dropped into a formula, in order.
TIDYING = [
    (r"-0(?!\.?\d)", "0"),
    (r"\+ -", "- "),
    (rf"(- |× |/)(-{NUMBER})", r"\1(\2)"),
    (rf"(?<=[ $(/\n])\(({NUMBER})\)", r"\1"),
    (r"(?<![\w.^/])1(?=[a-zαλ(])", ""),
]
TO_TEX = [
    (r"\[\[(.*?)\]\]", r"\\begin{pmatrix}\1\\end{pmatrix}"),
    (rf"√{BRACKETED}", r"\\sqrt{\1}"),
    (rf"([_^]){BRACKETED}", r"\1{\2}"),
    (r"\^(\d\d+)", r"^{\1}"),
    (r"(?<![a-z])(ln|cos|sin|tan|arctan)\b", r"\\\1"),
    (r", ", r",\\ "),
]
SYMBOLS = str.maketrans(
    {"²": "^2", "*": "^*", "%": r"\%", "°": r"^\circ", "<": r"\lt ", ">": r"\gt "}
    | {"×": r"\times ", "±": r"\pm ", "≈": r"\approx ", "∂": r"\partial ", "Δ": r"\Delta "}
    | {"λ": r"\lambda ", "θ": r"\theta ", "π": r"\pi ", "ω": r"\omega ", "α": r"\alpha "}
)


class Text(str):
    """Words and formulas: a plain string that Jupyter typesets."""

    markdown: str

    def __new__(cls, source: str) -> Self:
        source = tidy(source)
        text = super().__new__(cls, re.sub(r"\*\*|`", "", MATHEMATICS.sub(_plain, source)))
        text.markdown = MATHEMATICS.sub(_typeset, source)
        return text

    def __repr__(self) -> str:
        return str(self)

    def _repr_markdown_(self) -> str:
        return self.markdown


def tidy(source: str) -> str:
    """Write as a person would: 0.3 for 0.30000000000000004, x - 2 for 1.0x + -2.0."""
    source = DECIMAL.sub(_rounded, source)
    for pattern, replacement in TIDYING:
        source = re.sub(pattern, replacement, source)
    return source.strip()


def terms(*pairs: tuple[float, str]) -> str:
    """A sum of (coefficient, letters), without the terms that are zero."""
    present = [f"{size}{letters}" for size, letters in pairs if round(size, 10)]
    return tidy(" + ".join(present) or "0")


def displayed(*equations: str) -> str:
    """Equations on lines of their own."""
    return "\n\n$$" + "\n".join(equations) + "$$\n\n"


def table(*rows: list[object]) -> str:
    """A table whose first row is its header, aligned so that it also reads as plain text."""
    cells = [[tidy(str(cell)) for cell in row] for row in rows]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    padded = [
        [cell.ljust(width + cell.count("$")) for cell, width in zip(row, widths, strict=True)]
        for row in cells
    ]
    lines = [f"| {' | '.join(row)} |" for row in padded]
    return "\n\n" + "\n".join(lines) + "\n\n"


def _rounded(match: re.Match[str]) -> str:
    """A short decimal in full. A long one to four figures, and then after ≈ and not =."""
    before, value = match[1] or "", float(f"{round(float(match[2]), 13):.10g}")
    if float(f"{value:.7g}") != value:
        before, value = before.replace("=", "≈"), float(f"{value:.4g}")
    return before + np.format_float_positional(value, trim="-")


def _plain(match: re.Match[str]) -> str:
    return match[2] if match[1] == "$" else "    " + match[2].replace("\n", "\n    ")


def _typeset(match: re.Match[str]) -> str:
    tex = re.sub(
        r"\[\[.*?\]\]", lambda m: m[0].replace("], [", r" \\ ").replace(",", " &"), match[2]
    )
    if match[1] == "$$":
        tex = re.sub(rf"([\w.]+)/{BRACKETED}(?!²)", r"\\frac{\1}{\2}", tex)
    for pattern, replacement in TO_TEX:
        tex = re.sub(pattern, replacement, tex)
    if "\n" in tex:
        rows = [re.sub("([=≈])", r"&\1", row, count=1) for row in tex.split("\n")]
        tex = r"\begin{aligned}" + r" \\ ".join(rows) + r"\end{aligned}"
    return f"{match[1]}{tex.translate(SYMBOLS).strip()}{match[1]}"
