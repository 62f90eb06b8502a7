"""The case file of a welded joint with a half-elliptical crack at a toe."""

from dataclasses import replace
from functools import cached_property
from typing import Annotated, Literal, Self, cast

from pydantic import Field, model_validator

from driving import Floats
from geometries.solids.solid import Fields, Solid
from geometries.solids.specimens.toe import toe_cracked
from geometries.specimens.joint import Joint
from predictors.solids.flaws import Flaw
from predictors.surface.wall import Loads
from spelling.hints import nearest
from studies.cases.common.drawing import listed, load_note
from studies.cases.common.verdicts import LoadNames
from studies.cases.parts.joints.case import counting_whole_range
from studies.cases.solids.case import SolidCase
from studies.cases.solids.flaws import toe_flaw
from studies.cases.surface.loads import Ramp
from studies.schema.quantities import ONE_OR_MORE, Angle, Length, Number, Stress
from studies.schema.section import Section, naming
from studies.sections.cyclic_load import CyclicKeys, refuse_held_load
from studies.sections.face_stress import FaceStress
from studies.sections.specimen import AnySpecimen
from studies.sections.welds import ResidualStress

WIDE = 8  # the joint's length along its weld, by default, over its thickness or its crack's half length


class ToeCrack(Section):
    notch: str
    depth: Length
    #: Along the weld. It makes a toe's crack a half ellipse, which by default runs straight into the plate.
    half_length: Length
    angle: Annotated[Angle, Field(ge=-90, le=90)] | None = None
    #: That joint's length along the weld. The default is 8 thicknesses, or 8 half lengths if that is more.
    width: Length | None = None


class ToeLoad(CyclicKeys[Stress]):
    stress: Annotated[list[Stress], *ONE_OR_MORE] | None = None
    mode: Literal["tension", "bending"] | None = None
    degree_of_bending: Annotated[Number, Field(ge=0, le=1)] | None = None
    residual_stress: ResidualStress = 0.0  # even, on the faces of every crack
    _no_held_load = model_validator(mode="before")(refuse_held_load)

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.steps_by("stress")
        if self.mode and self.degree_of_bending is not None:
            self.one_of("mode", "degree_of_bending")
        return self


class ToeCase(SolidCase):
    specimen: AnySpecimen
    crack: ToeCrack
    load: ToeLoad
    _count_whole_range = model_validator(mode="after")(counting_whole_range)

    @model_validator(mode="after")
    def _check(self) -> Self:
        with naming("crack"):
            _ = self.body
        return self

    @property
    def joint(self) -> Joint:
        return cast(
            Joint, self.specimen.build(bending=self.load.degree_of_bending or float(self.load.mode == "bending"))
        )

    @property
    def title(self) -> str:
        return f"{self.joint.title} with a half-elliptical crack at {self.crack.notch}"

    @property
    def width(self) -> float:
        return (
            self.crack.width
            or self.specimen.sizes.get("width")
            or WIDE * max(self.joint.thickness, self.crack.half_length)
        )

    @cached_property
    def body(self) -> Solid:
        crack, toes = self.crack, {notch.name: notch for notch in self.joint.notches() if notch.opening_angle}
        if crack.notch not in toes:
            raise ValueError(f"there is no toe '{crack.notch}': {nearest(crack.notch, toes)}")
        if 2 * crack.half_length >= self.width:
            raise ValueError(f"half_length must be under half of the joint's width, {self.width:g}")
        solid = toe_cracked(self.joint, toes[crack.notch], (crack.half_length, crack.depth), self.width, crack.angle)
        return replace(solid, fields=Fields({"residual_stress": 1.0}))

    @property
    def flaw(self) -> Flaw:
        crack = self.crack
        if crack.angle is not None:
            raise ValueError(
                "table toe is of a crack that runs straight into the plate: leave out crack.angle, or use solve"
            )
        return toe_flaw(self.joint, crack.notch, crack.depth, crack.half_length, self.width)

    @property
    def front_length(self) -> float:
        return 2 * max(self.joint.thickness, self.crack.half_length)

    def flaw_keys(self, depth: float, half_length: float) -> dict[str, float]:
        return {"crack.depth": depth, "crack.half_length": half_length}

    @property
    def tabled_loads(self) -> tuple[Loads, Loads, FaceStress | None]:
        joint, residual = self.joint, self.load.residual_stress
        face = FaceStress([residual], joint.thickness) if residual else None
        return {"stress": 1 - joint.bending, "bending_stress": joint.bending}, {}, face

    def depths(self, points: Floats) -> Floats:
        return -points[:, 1]

    @property
    def ramp(self) -> Ramp:
        held = {"residual_stress": self.load.residual_stress} if self.load.residual_stress else {}
        return Ramp(self.load.stress or [self.cyclic_peak], {"stress": 1.0}, held)

    @property
    def names(self) -> LoadNames:
        return LoadNames("stress")

    @property
    def drawing_notes(self) -> list[str]:
        crack = self.crack.model_dump(exclude_none=True) | {"width": self.width}
        return [f"{listed(self.specimen.sizes)}.", f"Crack: {listed(crack)}.", load_note(self.load)]
