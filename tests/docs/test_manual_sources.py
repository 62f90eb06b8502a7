"""The manual's list of sources, its pictures and its list of warnings agree with the rest of the project."""

import ast
import re
from pathlib import Path
from typing import get_args

import pytest

from caveats import Kind

ROOT = Path(__file__).parents[2]
PAGES = {page: page.read_text(encoding="utf-8") for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]}
SOURCES = re.findall(r"^### (.*)", PAGES[ROOT / "docs/reference/sources.md"], re.M)
CITED = [link for text in PAGES.values() for link in re.findall(r"\[([^]]*)\]\([./\w]*sources\.md#([^)]*)\)", text)]
CITED = [(" ".join(name.split()), anchor) for name, anchor in CITED]
AUTHOR_YEAR = re.compile(r"\b[A-Z][a-z]+(?:(?:,| and) [A-Z][a-z]+)* \(?(?:19|20)\d\d\b")
DOCUMENTED = ast.Module | ast.ClassDef | ast.FunctionDef


def unlisted(text):
    """Each "Author year" that does not end with an entry's name. A sentence's first word may stand before it."""
    found = AUTHOR_YEAR.findall(" ".join(text.split()))
    return [name for name in found if not name.replace("(", "").endswith(tuple(SOURCES))]


def test_every_source_is_cited_by_a_page_and_every_citation_is_a_source():
    assert {name for name, _ in CITED} == set(SOURCES)
    assert len(SOURCES) == len(set(SOURCES))


def test_a_citation_leads_to_the_source_that_it_names():
    for name, anchor in CITED:
        assert anchor == name.lower().replace(",", "").replace(" ", "-")


def test_an_unlisted_source_is_noticed():
    assert unlisted("as in Rice (1968), Newman and\nRaju 1984 and Newman and Raju (1981)") == ["Newman and Raju (1981"]


def test_pages_name_only_listed_sources():
    assert {page: names for page, text in PAGES.items() if (names := unlisted(text))} == {}


@pytest.mark.slow
def test_docstrings_name_only_listed_sources():
    for marker in ROOT.glob("*/py.typed"):
        for path in marker.parent.rglob("*.py"):
            nodes = [node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, DOCUMENTED)]
            assert unlisted(" . ".join(ast.get_docstring(node) or "" for node in nodes)) == [], path


def test_every_picture_is_shown():
    shown = {name for text in PAGES.values() for name in re.findall(r"pictures/([\w-]+\.png)\)", text)}
    assert shown == {path.name for path in (ROOT / "docs/pictures").iterdir()}


def test_the_list_of_warnings_has_every_kind():
    section = PAGES[ROOT / "docs/reference/case-files.md"].split("\n## Warnings\n")[1].split("\n## ")[0]
    assert sorted(re.findall(r"^- `([\w-]+)`: ", section, re.M)) == sorted(get_args(Kind))
