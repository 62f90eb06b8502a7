"""The gallery is what its script writes from today's declarations."""

import re
import runpy
from pathlib import Path

import pytest

from geometries.specimens import declared
from studies.bodies.mesh import MeshSection
from studies.bodies.part import PartSection
from studies.cases.kinds import FAMILIES
from studies.cases.notches.case import FieldSpecimen
from studies.sections.k_table import KTableSection
from studies.sections.specimen import section_of

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "gallery.md").read_text(encoding="utf-8")
UNDECLARED = {"notch-field": FieldSpecimen, "mesh": MeshSection, "part": PartSection, "k-table": KTableSection}


def test_the_page_is_current():
    assert runpy.run_path(str(DOCS / "make_gallery.py"))["page"]() == PAGE, "run python docs/make_gallery.py"


@pytest.mark.parametrize("kind", FAMILIES)
def test_every_kind_has_a_small_picture_and_a_row_for_each_key_of_its_case_file(kind):
    section = PAGE.split(f"\n## {kind}\n")[1].split("\n## ")[0]
    keys = (UNDECLARED.get(kind) or section_of(declared()[kind])).model_fields.keys() - {"kind"}
    assert set(re.findall(r"^\| `(\w+)` \|", section, re.M)) == keys
    assert 1_000 < (DOCS / "pictures" / f"{kind}.png").stat().st_size < 50_000
