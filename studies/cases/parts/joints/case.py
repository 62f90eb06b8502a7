"""The case file of a welded joint that has a [crack]."""

from dataclasses import replace
from functools import cached_property
from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from caveats import Caveat
from geometries.parts.joints import JointPart, cracked_joint
from geometries.places import Notch
from studies.cases.notches.case import JointCase
from studies.cases.notches.material import NotchMaterial
from studies.cases.parts.growth_case import FatigueTable, GrowthSection
from studies.cases.tips.case import OutputSection
from studies.schema.quantities import Angle, Length
from studies.schema.section import Section, naming, nearest


class CrackSection(Section):
    notch: str
    depth: Length | None = None  # by default the control radius, which is what has failed when a crack starts
    angle: Annotated[Angle, Field(ge=-90, le=90)] = 0.0  # anticlockwise from the notch's bisector


class CrackedJointCase(JointCase):
    crack: CrackSection
    growth: GrowthSection | None = None
    fatigue: FatigueTable = None
    output: OutputSection = Field(default_factory=OutputSection)
    family: ClassVar[str | None] = "studies.cases.parts.joints"

    @model_validator(mode="after")
    def _check_crack(self) -> Self:
        if self.weld and self.weld.build_elastic() != self.material.build_elastic():
            raise ValueError("weld: a cracked joint is of one stiffness, so give it the elastic constants of the plate")
        with naming("crack"):
            self.part.check()
        return self

    @model_validator(mode="after")
    def _count_whole_range(self) -> Self:
        """A weld's residual stress holds its crack open, whatever the R of the load, unless the case says otherwise."""
        if self.fatigue is None or "compression" in self.fatigue.model_fields_set:
            return self
        if not self.fatigue.depends_on_ratio:
            return self.model_copy(update={"fatigue": self.fatigue.model_copy(update={"compression": "counted"})})
        if "residual_stress" not in self.load.model_fields_set:
            raise ValueError(
                "fatigue: this law depends on R, which a weld's residual stress raises. Give load.residual_stress: "
                "the yield stress for a joint as welded, or 0 for one that is free of it"
            )
        return self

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
    def loaded_part(self) -> JointPart:
        return replace(self.part, yields=self.metal.law_name != "elastic")

    @property
    def metal(self) -> NotchMaterial:
        """Of the whole cracked joint: a root's crack runs in the weld, and a toe's in the plate."""
        return self.metals["plate" if self.notch.opening_angle else "weld"]

    @property
    def J_c(self) -> float | None:
        if self.assessment.K_Ic is None:
            return self.assessment.J_c
        return self.assessment.K_Ic**2 / self.metal.build_elastic().plane_modulus(self.state == "plane-stress")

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
