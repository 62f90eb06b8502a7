"""The case file of a user's own solid mesh."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Self

from pydantic import Field, ValidationInfo, model_validator

from geometries.solids.holding import Acting, Fixed
from geometries.solids.imported import ImportedSolid
from studies.bodies.mesh_account import solid_mesh_reading
from studies.bodies.solid_mesh import SolidMeshSection
from studies.cases.solids.drawn import FactorCase
from studies.schema.section import note_reading
from studies.sections.material import MaterialSection


class MeshedCase(FactorCase):
    specimen: SolidMeshSection
    materials: Annotated[dict[str, MaterialSection], Field(max_length=100)] | None = None  # by the set that each fills

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        self.check_loads()
        note_reading(info, solid_mesh_reading(self.specimen, self.material.build(), self.materials is not None))
        return (
            self.model_copy(update={"specimen": self.specimen.with_regions(self.materials)}) if self.materials else self
        )

    @property
    def title(self) -> str:
        return "Your mesh"

    @property
    def holds(self) -> tuple[Sequence[Fixed], Sequence[Acting]]:
        return self.specimen.specimen.supports, self.specimen.specimen.loads

    @property
    def body(self) -> ImportedSolid:
        return replace(self.specimen.specimen, fields=self.fields)
