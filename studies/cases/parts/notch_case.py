"""A part's case, as far as its notches are concerned."""

from collections import Counter
from functools import cached_property
from typing import ClassVar

from pydantic import Field

from geometries.checks import require_between
from geometries.model import SectionState
from geometries.parts.part import Part
from spelling.hints import nearest
from studies.bodies.part import PartSection
from studies.cases.notches.case import MeshedCase
from studies.sections.cyclic_load import CyclicKeys
from studies.sections.notch_material import NotchMaterial
from studies.sections.notches import Assessment

MAIN = "part"  # what results call the metal of [material]
MOST_BLOCKS = 20
NO_NOTCH = "load: a cyclic load needs a crack, a re-entrant corner, a fillet or a hole, and there is none"


class NotchedPart(MeshedCase):
    specimen: PartSection
    materials: dict[str, NotchMaterial] = Field(default={})  # of the regions
    load_name: ClassVar[str] = "factor"

    def check_notches(self) -> None:
        if MAIN in self.materials:
            raise ValueError(f"materials.{MAIN}: results give this name to [material], so give the region another")
        if radius := self.assessment.control_radius:
            require_between("assessment.control_radius", radius, 1e-5 * self.thinnest, self.thinnest / 2)
        names, cracked = [notch.name for notch in self.geometry().notches], bool(self.specimen.figure.cracks)
        for name, count in Counter(names).items():
            if count > 1:
                raise ValueError(f"specimen: {count} notches are named '{name}'")
        if not names and (keys := self._notch_keys or ([] if cracked else self.assessment.given("J_c"))):
            raise ValueError(f"assessment.{keys[0]} needs a re-entrant corner, a fillet or a hole, and there is none")
        if self.cyclic_keys.is_cyclic and not cracked and (why := self.why_no_cycles if names else NO_NOTCH):
            raise ValueError(why)
        if self.assessment.notch not in (None, *names):
            raise ValueError(f"assessment.notch: {nearest(str(self.assessment.notch), names)}")
        if self.assessment.test_mode and self.first:
            raise ValueError("assessment.test_mode needs a test with no load that is applied first")
        if "residual_stress" in self.first and not cracked:
            raise ValueError("load.residual_stress is a pressure on the faces of cracks, and the part has none")

    @property
    def _notch_keys(self) -> list[str]:
        """Those of [assessment] that are given, and mean nothing to a crack's tip."""
        shared = ("J_c", "tensile_strength") if self.specimen.figure.cracks else ("J_c",)
        return self.assessment.given(*(key for key in Assessment.model_fields if key not in shared))

    @property
    def cyclic_keys(self) -> CyclicKeys[float]:
        raise NotImplementedError

    @property
    def why_no_cycles(self) -> str | None:
        """If the load is cyclic, what stands in the way of cycles to crack start."""
        keys = self.cyclic_keys
        if keys.given("history", "events") or len(keys.amplitudes) > MOST_BLOCKS:
            return f"load: cycles to crack start need maximum, or up to {MOST_BLOCKS} blocks, and no history or events"
        return self.lack_for_cycles("materials.") if keys.amplitudes else None

    @property
    def blocks(self) -> list[tuple[float, float, int]]:
        return [] if self.why_no_cycles else self.cyclic_keys.amplitudes

    @property
    def part(self) -> Part:
        raise NotImplementedError

    @cached_property
    def _assessed(self) -> Part:
        return self.part.assessed(self.control_radius)

    def geometry(self) -> Part:
        """With a crack and no sharp corner, fillets and holes are notches only if something is asked of them."""
        if self.part.figure.cracks and not (self.part.places.notches or self._notch_keys or self.blocks):
            return self.part
        return self._assessed

    @property
    def state(self) -> SectionState:
        return self.specimen.state

    @property
    def title(self) -> str:
        return "Your part"

    @property
    def thinnest(self) -> float:
        """Twice the area over the perimeter, which is a long strip's thickness."""
        figure = self.specimen.figure
        return 2 * figure.area / sum(side.length for side in figure.rim)

    @property
    def turn(self) -> float:
        return self.specimen.part.turn

    @property
    def metals(self) -> dict[str, NotchMaterial]:
        return {MAIN: self.material, **self.materials}
