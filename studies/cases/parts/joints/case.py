"""The case file of a welded joint that has a [crack]."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, model_validator

from caveats import Caveat
from driving import MAIN
from geometries.model import Model
from geometries.parts.joints import JointPart, cracked_joint
from geometries.places import Notch
from spelling.hints import nearest
from studies.cases.common.verdicts import LoadNames
from studies.cases.notches.case import JointCase
from studies.cases.parts.growth_case import PartAssessment, PathCase
from studies.schema.quantities import Angle, Length, Stress
from studies.schema.section import Section, naming
from studies.sections.cyclic_load import CyclicKeys
from studies.sections.notch_material import NotchMaterial
from studies.sections.notches import NotchSolver


class CrackSection(Section):
    #: The toe or the root, by the name that `show` gives it in the uncracked joint.
    notch: str
    #: The crack's first depth. The default is `control_radius`, whose metal has failed at initiation.
    depth: Length | None = None
    #: The angle of its first stretch, anticlockwise from the notch's bisector.
    angle: Annotated[Angle, Field(ge=-90, le=90)] = 0.0


@dataclass(frozen=True)
class _ByStress:
    """The part, with its load under the name that a joint's has."""

    part: JointPart

    def model(self, refinement: float = 1.0) -> Model:
        model = self.part.model(refinement)
        loads = {"stress" if name == "factor" else name: load for name, load in model.loads.items()}
        return replace(model, loads=loads)


def counting_whole_range(case: Any) -> Any:
    """A weld's residual stress holds its crack open, whatever the R of the load, unless the case says otherwise."""
    if case.fatigue is None or "compression" in case.fatigue.model_fields_set:
        return case
    if not case.fatigue.depends_on_ratio:
        return case.model_copy(update={"fatigue": case.fatigue.model_copy(update={"compression": "counted"})})
    if "residual_stress" not in case.load.model_fields_set:
        raise ValueError(
            "fatigue: this law depends on R, which a weld's residual stress raises. Give load.residual_stress: "
            "the yield stress for a joint as welded, or 0 for one that is free of it"
        )
    return case


class CrackedJointCase(JointCase, PathCase):
    material: NotchMaterial
    assessment: PartAssessment = Field(default_factory=PartAssessment)
    solver: NotchSolver = Field(default_factory=NotchSolver)
    crack: CrackSection
    family: ClassVar[str | None] = "studies.cases.parts.joints"

    @model_validator(mode="after")
    def _check_crack(self) -> Self:
        if self.weld and self.weld.build_elastic() != self.material.build_elastic():
            raise ValueError("weld: a cracked joint is of one stiffness, so give it the elastic constants of the plate")
        with naming("crack"):
            self.part.check()
        return self

    _count_whole_range = model_validator(mode="after")(counting_whole_range)

    @property
    def blocks(self) -> list[tuple[float, float, int]]:
        """With no critical work, the crack is taken to be there from the start."""
        return [] if self.lack_for_cycles() else super().blocks

    @cached_property
    def notch(self) -> Notch:
        notches = {notch.name: notch for notch in self.geometry().notches()}
        if self.crack.notch not in notches:
            raise ValueError(f"there is no notch '{self.crack.notch}': {nearest(self.crack.notch, notches)}")
        return notches[self.crack.notch]

    @property
    def depth(self) -> float:
        return self.crack.depth or self.control_radius

    @cached_property
    def part(self) -> JointPart:
        part = cracked_joint(self.geometry(), self.notch, self.depth, self.crack.angle, bool(self.load.residual_stress))
        return replace(part, contact=self.contact)

    @property
    def solved_body(self) -> _ByStress:
        return _ByStress(replace(self.part, yields=self.metal.law_name != "elastic"))

    @property
    def metal(self) -> NotchMaterial:
        """Of the whole cracked joint: a root's crack runs in the weld, and a toe's in the plate."""
        return self.metals["plate" if self.notch.opening_angle else "weld"]

    @property
    def materials_by_region(self) -> dict[str, NotchMaterial]:
        return {MAIN: self.metal}

    @property
    def held_loads(self) -> dict[str, float]:
        return self.held

    @property
    def names(self) -> LoadNames:
        return LoadNames("stress")

    @cached_property
    def cycles(self) -> CyclicKeys[float] | None:
        blocks = [block.model_dump() for block in self.load.cycles]
        if not blocks:
            return None
        given = {"blocks": blocks} if self.load.blocks else {key: blocks[0][key] for key in ("maximum", "ratio")}
        return CyclicKeys[Stress].model_validate(given)

    @property
    def caveats(self) -> list[Caveat]:
        found = []
        if self.weld:
            metal = "plate" if self.notch.opening_angle else "weld"
            found.append(
                Caveat("assumed", f"once it is cracked, the whole joint is taken to be of the {metal}'s metal")
            )
        if self.load.residual_stress:
            text = "the crack meets the whole residual stress, with none of the relief that earlier cycles gave"
            found.append(Caveat("assumed", text))
        return found
