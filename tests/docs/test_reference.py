"""The manual's reference is what its script writes from today's declarations, and leaves no key out."""

import pkgutil
import re
import runpy
from pathlib import Path

import pytest

import studies
from geometries.specimens import declared
from studies.bodies.mesh import MeshSection
from studies.bodies.part import PartSection
from studies.bodies.solid import SolidSection
from studies.cases.kinds import FAMILIES
from studies.cases.notches.case import FieldSpecimen
from studies.schema.section import CaseSection, KindSection, Section
from studies.sections.k_table import KTableSection
from studies.sections.specimen import section_of

DOCS = Path(__file__).parents[2] / "docs"
PAGES = {page.stem: page.read_text(encoding="utf-8") for page in (DOCS / "reference").iterdir()}
UNDECLARED = {"notch-field": FieldSpecimen, "mesh": MeshSection, "part": PartSection, "k-table": KTableSection}
UNDECLARED["solid"] = SolidSection


def listed(text):
    """The keys at the head of each item of a list, less their choices and defaults."""
    heads = re.findall(r"^- (.*?): ", re.sub(r" \([^)]*\)", "", text), re.M)
    return set(re.findall(r"`(\w+)`", " ".join(heads)))


def subclasses(base):
    return {each for child in base.__subclasses__() for each in (child, *subclasses(child))}


def test_the_pages_are_current():
    for name, page in runpy.run_path(str(DOCS / "make_reference.py"))["PAGES"].items():
        assert page() == PAGES[name], "run python docs/make_reference.py"


@pytest.mark.parametrize("kind", FAMILIES)
def test_every_kind_has_a_small_picture_and_each_key_of_its_case_file(kind):
    section = PAGES["specimens"].split(f"\n## {kind}\n")[1].split("\n##")[0]
    assert listed(section) == (UNDECLARED.get(kind) or section_of(declared()[kind])).model_fields.keys() - {"kind"}
    assert 1_000 < (DOCS / "pictures" / f"{kind}.png").stat().st_size < 50_000


def test_every_other_key_is_described():
    for module in pkgutil.walk_packages(studies.__path__, "studies."):
        pkgutil.resolve_name(module.name)
    tables = {each for each in subclasses(Section) if each.__module__.startswith("studies.")}
    keys = {
        key
        for each in tables - subclasses(KindSection) - {CaseSection, *subclasses(CaseSection)}
        for key in each.model_fields
    }
    in_passing = {"material", "xx", "yy", "zz", "xy", "coefficient", "x", "y", "z", "text"}
    assert keys - listed(PAGES["keys"]) - listed(PAGES["specimens"]) == in_passing
