"""The case file of a user's own mesh."""

from dataclasses import replace
from functools import partial
from typing import Annotated, Self

from pydantic import Field, ValidationInfo, model_validator

from driving import Driver
from geometries.first_loads import Preloaded
from studies.bodies.holds import has_one_load, require_loading
from studies.bodies.mesh import MeshSection
from studies.bodies.mesh_account import mesh_reading
from studies.cases.common.family import Options
from studies.cases.common.verdicts import LoadNames
from studies.cases.meshes.input_plot import draw_input
from studies.cases.tips.plane import PlaneCase
from studies.schema.quantities import ONE_OR_MORE, Number
from studies.schema.section import note_reading
from studies.sections.first_loads import FirstLoadsSection, StressField
from studies.sections.material import MaterialSection


class FactorSection(FirstLoadsSection):
    #: One or more multipliers of all loads and displacements.
    factor: Annotated[list[Number], *ONE_OR_MORE] = Field(default=[1.0])
    residual_stress: StressField = 0.0


class MeshCase(PlaneCase):
    specimen: MeshSection
    material: MaterialSection
    materials: Annotated[dict[str, MaterialSection], Field(max_length=100)] | None = None  # by the set that each fills
    load: FactorSection = Field(default_factory=FactorSection)

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        mesh = self.specimen.specimen
        require_loading("mesh", mesh.supports, bool(mesh.loads), bool(self.load.first))
        materials = {f"materials.{name}": material for name, material in (self.materials or {}).items()}
        self.load.check_fields(self.specimen.state, {"material": self.material, **materials})
        reading = mesh_reading(self.specimen, self.material.build(), self.materials is not None)
        note_reading(info, replace(reading, draw=partial(draw_input, mesh)) if reading.file else reading)
        if not self.materials:
            return self
        return self.model_copy(update={"specimen": self.specimen.with_regions(self.materials)})

    @property
    def names(self) -> LoadNames:
        return LoadNames("factor")

    @property
    def plane_state(self) -> str:
        return self.specimen.state.replace("axisymmetric", "plane-strain")

    @property
    def held_loads(self) -> dict[str, float]:
        return self.load.first

    @property
    def levels(self) -> list[float]:
        return self.load.factor

    @property
    def has_one_load(self) -> bool:
        return has_one_load(self.specimen.specimen.supports, bool(self.specimen.loads))

    def closed_form(self, options: Options) -> Driver:
        raise ValueError("there is no closed form for your own mesh: use solve, or hold yours against it in a study")

    @property
    def solved_body(self) -> Preloaded:
        return Preloaded(self.specimen.specimen, self.load.first_loads())
