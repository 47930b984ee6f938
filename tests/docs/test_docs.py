import doctest
import re

import pytest
from support.lessons import LESSONS, ROOT

import predprey_helpers as pp

REFERENCE = ROOT / "docs" / "reference.md"
LAYOUT = ROOT / "docs" / "layout.md"


@pytest.mark.parametrize("page", [REFERENCE, LAYOUT], ids=lambda page: page.name)
def test_the_examples_run(page):
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert outcome.attempted
    assert not outcome.failed


def test_the_reference_names_every_function():
    words = set(re.findall(r"\w+", REFERENCE.read_text(encoding="utf-8")))
    catalog = [name for name in dir(pp.models) if hasattr(getattr(pp.models, name), "__code__")]
    ours = [n for n in catalog if getattr(pp.models, n).__module__ == pp.models.__name__]
    assert {name for name in [*pp.__all__, *ours] if name[0].islower()} <= words


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda p: p.name
)
def test_links_resolve(page):
    links = re.findall(r"\]\((?!https?://|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_every_file_that_the_layout_names_exists():
    named = re.findall(r"`([\w/]+(?:\.py|/))`", LAYOUT.read_text(encoding="utf-8"))
    homes = (ROOT, ROOT / "predprey_helpers")
    assert named and [n for n in named if not any((home / n).exists() for home in homes)] == []


def test_the_readme_lists_every_lesson():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert re.findall(r"notebooks/(\d\w+\.ipynb)", readme) == [lesson.name for lesson in LESSONS]
