"""What the checker and the practice problems typeset reads back as the value that was meant."""

import html
import random
import re
from collections import defaultdict

import pytest
import sympy as sp
from support.formula_reader import Unreadable, read_latex, read_plain

import predprey_helpers as pp
from predprey_course.checker import Formula, Number
from predprey_course.keys.lookup import all_exercises
from predprey_course.practice.text import Text, tidy

FORMULA_KEYS = [name for name, key in all_exercises().items() if isinstance(key, Formula)]
QUICK_KEYS = ["mixture-forecast", "tuna-alone", "too-many-tuna"]
QUICK_SKILLS = ["saturation", "spirals", "scaling"]


def quick_or_slow(names, quick):
    return [pytest.param(name, marks=[] if name in quick else pytest.mark.slow) for name in names]


def any_values():
    """A value for whatever name is asked, and the same one each time."""
    dice = random.Random(0)
    return defaultdict(lambda: dice.uniform(0.5, 2))


def flattened(reading):
    if isinstance(reading, tuple):
        return [formula for part in reading for formula in flattened(part)]
    return [reading]


def entries_shown(verdict):
    """The formulas after "I read this as", without the brackets of any tuple around them."""
    typeset = html.unescape(re.search(r"\\\((.*)\\\)", verdict._repr_html_())[1])
    entries = []
    for entry in typeset.split(", "):
        while entry.count(r"\left(") > entry.count(r"\right)"):
            entry = entry.replace(r"\left(", "", 1)
        while entry.count(r"\left(") < entry.count(r"\right)"):
            entry = entry.removesuffix(r"\right)")
        entries.append(entry)
    return entries


def assert_reads_back(verdict):
    for formula, typeset in zip(flattened(verdict.reading), entries_shown(verdict), strict=True):
        values = any_values()
        point = {symbol: values[symbol.name.replace("_", "")] for symbol in formula.free_symbols}
        expected = complex(sp.N(formula.subs(point)))
        assert read_latex(typeset, dict(values)) == pytest.approx(expected, rel=1e-4), typeset


@pytest.mark.parametrize("name", quick_or_slow(FORMULA_KEYS, QUICK_KEYS))
def test_a_key_and_its_listed_mistakes_are_shown_as_they_were_read(name):
    key = all_exercises()[name]
    verdict = key.check(key.answer)
    assert verdict.passed
    assert verdict.reading is not None or name not in QUICK_KEYS
    for shown in [verdict, *(key.check(mistake[0]) for mistake in key.mistakes)]:
        if shown.reading is not None:
            assert_reads_back(shown)


def test_a_complex_number_is_shown_with_its_power_of_ten():
    verdict = Number(1, "").check("2/100000 + 3000000i")
    assert read_latex(entries_shown(verdict)[0], {}) == pytest.approx(2e-5 + 3e6j, rel=1e-14)


def pieces(formula):
    """The sides of equations and inequalities, and the entries of lists and matrices."""
    formula = re.sub(r"\\(begin|end)\{aligned\}", "", formula)
    formula = re.sub(r"\\(begin|end)\{pmatrix\}|\[\[|\]\]", ",", formula)
    between = r"\], \[|&?(?:[=≈<>]|\\approx|\\lt|\\gt)|,(?:\\ )?|&|\n|\\\\"
    return [piece.strip() for piece in re.split(between, formula)]


def compare_with_plain(text, markdown):
    """Read each piece both typeset and plain. Returns how many were compared."""
    compared = 0
    for plain, typeset in pairs_of_formulas(text, markdown):
        for plain_piece, typeset_piece in zip(pieces(plain), pieces(typeset), strict=True):
            values = any_values()
            try:
                expected = read_plain(plain_piece, values)
            except (Unreadable, ArithmeticError, ValueError):
                continue  # it has no value, as x' and a ± b have none
            assert read_latex(typeset_piece, values) == pytest.approx(expected), (plain, typeset)
            compared += 1
    return compared


def pairs_of_formulas(text, markdown):
    """Each formula in plain text and typeset. The words between them are the same in both."""
    parts = re.split(r"\$+([^$]+)\$+", markdown)
    words = [re.escape(re.sub(r"\*\*|`", "", part)) for part in parts[::2]]
    plain = re.fullmatch("(.+?)".join(words), text, flags=re.S).groups()
    return zip(plain, parts[1::2], strict=True)


@pytest.mark.parametrize("skill", quick_or_slow(pp.practice(), QUICK_SKILLS))
def test_drawn_problems_are_typeset_as_they_are_written(skill):
    compared = 0
    for seed in range(12):
        problem = pp.practice(skill, seed=seed)
        compared += compare_with_plain(str(problem), problem._repr_markdown_())
        for text in (problem.hint(), problem.hint(), problem.solution()):
            compared += compare_with_plain(text, text.markdown)
    assert compared > 0


@pytest.mark.parametrize(
    ("source", "value"),
    [
        ("6 0.9^n", 6 * 0.9**2),
        ("6 (0.9)^n", 6 * 0.9**2),
        ("(6)2", 12),
        ("4^0.5 + 10^-3 + 2^-n + 2^10", 1026.251),
        ("2 1/(1 + 3)", 0.5),
        ("3^2/(1 + 3)", 9 / 4),
        ("(1 + 2)²/(1 + 3)", 9 / 4),
        ("8/(1 + 3)^2", 0.5),
        ("8/2/(1 + 3)", 1),
        (f"1 + {-2.0}²", 5),
        (f"3-{0}", 3),
        (f"{1e20}", 1e20),
        ("x*²", 9),
    ],
)
def test_numbers_dropped_into_a_formula_keep_their_value(source, value):
    values = {"n": 2, "x*": 3}
    assert read_plain(tidy(f" {source}"), values) == pytest.approx(value)
    for dollars in ("$", "$$"):
        typeset = Text(dollars + source + dollars).markdown.strip("$")
        assert read_latex(typeset, values) == pytest.approx(value), typeset
