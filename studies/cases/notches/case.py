"""The case files of notches and joints."""

import cmath
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal, Self, cast

from pydantic import Field, model_validator

from assessments.strengths import Strengths
from fem.materials.base import Material
from geometries.model import PlaneState, SectionState
from geometries.specimens.notched_body import NotchedBody
from predictors.notches.criteria import Assessed, Criteria, Site
from predictors.notches.energy import NotchEnergy
from predictors.notches.strain_life import Calibration
from spelling.hints import nearest
from studies.schema.quantities import Angle
from studies.schema.section import CaseSection, KindSection
from studies.sections.metals import strengths_of
from studies.sections.notch_material import NotchMaterial
from studies.sections.notches import STRENGTH_KEY, Assessment, BodyLoad, FieldLoad, NotchSolver
from studies.sections.specimen import AnySpecimen

if TYPE_CHECKING:
    from fem.notched_bodies import Notched

STEEL_WELD_RADIUS = 0.28  # mm: the control radius in common use for welded steel


class FieldSpecimen(KindSection):
    kind: Literal["notch-field"]
    #: The angle between the flanks, from 0 for a crack to 180.
    opening_angle: Annotated[Angle, Field(ge=0, le=180)]
    #: The state of stress.
    state: PlaneState = "plane-strain"


class NotchCase(CaseSection):
    material: NotchMaterial
    assessment: Assessment = Field(default_factory=Assessment)
    load_name: ClassVar[str] = "stress"

    @property
    def state(self) -> SectionState:
        raise NotImplementedError

    @property
    def title(self) -> str:
        raise NotImplementedError

    @property
    def thinnest(self) -> float:
        return math.inf

    @property
    def first(self) -> dict[str, float]:
        """The amplitudes of the loads that are applied before the others. With any, results do not scale."""
        return {}

    @property
    def contact(self) -> bool:
        """With it, results scale with a load only while that keeps its sign."""
        return bool(dict(self.specimen).get("contact"))

    @property
    def turn(self) -> float:
        """Of the model's axes from the user's."""
        return 0.0

    def users_place(self, z: complex) -> dict[str, float]:
        """Of a point of the model."""
        z *= cmath.rect(1, self.turn)
        return {"x": z.real, "y": z.imag}

    def users_heading(self, degrees: float) -> float:
        return (degrees + math.degrees(self.turn)) % 360

    @property
    def levels(self) -> list[float]:
        """The load of each step. Under a cyclic load, each block's maximum."""
        return [1.0]

    @property
    def largest(self) -> float:
        """The level at which the elastic body is solved."""
        return max(self.levels, key=abs) or 1.0

    def loads_at(self, level: float) -> dict[str, float]:
        """A level under each of its names. A bare field's has none."""
        return {}

    @property
    def blocks(self) -> list[tuple[float, float, int]]:
        """The maximum, the minimum and the count of each, if cycles to crack start are wanted."""
        return []

    @property
    def extremes(self) -> list[float]:
        """Every load that the body meets."""
        return [*self.levels, *(load for block in self.blocks for load in block[:2])]

    @property
    def energy(self) -> NotchEnergy:
        return self.energy_in(self.material.build_elastic())

    def energy_in(self, metal: Material) -> NotchEnergy:
        """Close to a ring's notch, the metal is in plane strain."""
        return NotchEnergy(
            metal.youngs_modulus, metal.poisson_ratio, self.state.replace("axisymmetric", "plane-strain")
        )

    @property
    def toughness(self) -> float | None:
        """K_Ic, however it was given."""
        if self.assessment.J_c is None:
            return self.assessment.K_Ic
        return math.sqrt(
            self.assessment.J_c * self.material.build_elastic().plane_modulus(self.state == "plane-stress")
        )

    @property
    def control_radius(self) -> float:
        if self.assessment.control_radius:
            return self.assessment.control_radius
        if self.toughness and self.assessment.tensile_strength:
            radius = self.energy.control_radius(self.toughness, self.assessment.tensile_strength)
            if radius > self.thinnest / 2:
                raise ValueError(
                    f"the toughness and assessment.tensile_strength give the notches a control_radius of {radius:.3g} "
                    f"mm, which does not fit this body. For a ductile metal, give the strength as {STRENGTH_KEY}"
                )
            return radius
        return min(STEEL_WELD_RADIUS, self.thinnest / 4)

    def assess(self, sites: Sequence[Site]) -> Assessed:
        keys = self.assessment
        given = keys.model_dump(include={"W_sigma_c", "W_tau_c", "W_mean_c"}, exclude_none=True)
        resistance = self.toughness, keys.tensile_strength, keys.critical_radius, keys.test_mode, given
        return Criteria(self.energy, self.control_radius, *resistance).assess(sites, keys.notch, not self.first)


class FieldCase(NotchCase):
    specimen: FieldSpecimen
    load: FieldLoad

    @property
    def state(self) -> PlaneState:
        return self.specimen.state

    @property
    def title(self) -> str:
        return "Field of a notch"


class MeshedCase(NotchCase):
    """What `solve` needs of a body with notches, whether it is built in or the user's own part."""

    solver: NotchSolver = Field(default_factory=NotchSolver)

    @property
    def metals(self) -> dict[str, NotchMaterial]:
        """The first fills the body, and any other the region of its name."""
        raise NotImplementedError

    @property
    def own_metals(self) -> dict[str, NotchMaterial]:
        """Without those that only repeat the first."""
        (name, main), *others = self.metals.items()
        return {name: main} | {name: metal for name, metal in others if metal is not main}

    @property
    def strengths(self) -> dict[str, Strengths]:
        """Of the metals that yield. A tensile strength in [assessment] serves [material], if that has none."""
        stated, found = self.assessment.tensile_strength, {}
        for name, metal in self.metals.items():
            found[name] = strengths_of(metal, stated if metal is self.material else None)
        return {name: metal for name, metal in found.items() if metal is not None}

    def _tensile_strength(self, name: str) -> float | None:
        return self.strengths[name].tensile_strength if name in self.strengths else None

    @property
    def critical_works(self) -> dict[str, Calibration | float]:
        return {name: metal.critical_work(self._tensile_strength(name)) for name, metal in self.metals.items()}

    @property
    def held(self) -> dict[str, float]:
        """The amplitudes of the loads that stay through the cycles."""
        return self.first

    def loads_at(self, level: float) -> dict[str, float]:
        return {self.load_name: level}

    def geometry(self) -> "Notched":
        raise NotImplementedError

    def lack_for_cycles(self, prefix: str = "") -> str | None:
        """What a metal would need for cycles to crack start. A region's table is its name after `prefix`."""
        for name, metal in self.own_metals.items():
            if lack := metal.lack_for_cycles(self._tensile_strength(name)):
                return f"{'material' if metal is self.material else prefix + name}: a cyclic load needs {lack}"
        return None


class BodyCase(MeshedCase):
    specimen: AnySpecimen
    load: BodyLoad

    @property
    def shape(self) -> NotchedBody:
        return cast(NotchedBody, self.specimen.shape)

    @property
    def state(self) -> PlaneState:
        return self.shape.state

    @property
    def title(self) -> str:
        return self.shape.title

    @property
    def thinnest(self) -> float:
        return self.shape.thinnest

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.load.force and not self.shape.stress_per_force:
            raise ValueError("load.force is for a fillet-weld with arm and width; otherwise give load.stress")
        if self.shape.lever and (self.load.mode == "tension" or self.load.degree_of_bending is not None):
            raise ValueError("specimen.arm means three-point bending; leave it out for tension or pure bending")
        try:
            names = [notch.name for notch in self.geometry().notches()]
        except ValueError as error:
            raise ValueError(f"specimen: {error}") from None
        if self.assessment.notch not in (None, *names):
            raise ValueError(f"assessment.notch: {nearest(str(self.assessment.notch), names)}")
        if self.blocks and (lack := self.lack_for_cycles()):
            raise ValueError(lack)
        return self

    @property
    def metals(self) -> dict[str, NotchMaterial]:
        return {"plate": self.material}

    @property
    def blocks(self) -> list[tuple[float, float, int]]:
        return [(block.maximum, block.maximum * block.ratio, block.cycles) for block in self.load.cycles]

    @property
    def held(self) -> dict[str, float]:
        limits = [metal.reference_stress for metal in self.metals.values()]
        if self.blocks:
            limits = [self.metals[name].residual_limit(work) for name, work in self.critical_works.items()]
        residual, limit = self.load.residual_stress, min(filter(None, limits), default=math.inf)
        if abs(residual) > limit * (1 + 1e-9):
            raise ValueError(f"load.residual_stress must be at most the lowest yield stress, {limit:.6g}, in size")
        return {"residual": residual} if residual else {}

    def loads_at(self, level: float) -> dict[str, float]:
        per_force = self.shape.stress_per_force  # rounding gives back a force as it was typed
        return {"stress": level} | ({"force": float(f"{level / per_force:.14g}")} if per_force else {})

    @property
    def levels(self) -> list[float]:
        if self.load.force:
            return [force * (self.shape.stress_per_force or 0) for force in self.load.force]
        return self.load.stress or [block.maximum for block in self.load.cycles]

    def geometry(self) -> NotchedBody:
        return cast(NotchedBody, self.specimen.build(bending=self.load.bending, control_radius=self.control_radius))


class JointCase(BodyCase):
    weld: NotchMaterial | None = None  # by default the same as the plate

    @property
    def metals(self) -> dict[str, NotchMaterial]:
        return {"plate": self.material, "weld": self.weld or self.material}
