"""The [specimen] table of a user's own solid mesh."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from geometries.model import ContactRule
from geometries.solids.imported import ImportedSolid
from spelling.hints import nearest
from spelling.numbers import unit_factor
from studies.bodies.solid_holds import SetName, SolidLoad, SolidSupport
from studies.readers.meshes import read_mesh
from studies.readers.meshes.names import find_set, regions_of
from studies.readers.meshes.raw_solid import RawSolid
from studies.schema.parameters import Numbers
from studies.schema.readings import Reading
from studies.schema.section import KindSection, Section, naming, note_reading, path_in_case


class MeshedCrack(Section):
    #: The set of a crack's faces, or of either one, and the crack's name in results.
    faces: SetName
    name: str | None = None


class SolidMeshSection(KindSection):
    kind: Literal["mesh"]
    state: Literal["solid"]
    instances: list[str] | None = None  # it comes first, as `file` is read by it
    file: RawSolid
    length_unit: str = "mm"
    contact: ContactRule | None = None
    #: In a solid mesh, up to 20 tables. By default a crack is wherever two sides lie on each other.
    cracks: Annotated[list[MeshedCrack], Field(max_length=20)] = Field(default=[])
    supports: list[SolidSupport] = Field(default=[])
    loads: list[SolidLoad] = Field(default=[])

    @field_validator("file", mode="before")
    @classmethod
    def _read(cls, value: Any, info: ValidationInfo) -> Any:
        if not isinstance(value, str):
            return value
        file = replace(read_mesh(path_in_case(value, info), info.data.get("instances") or ()), name=value)
        with naming(value):
            return RawSolid.of(file)

    @field_validator("cracks", "supports", "loads")
    @classmethod
    def _settle_names(cls, items: list[Section], info: ValidationInfo) -> list[Section]:
        """A file may have several names for a set. The case keeps the stored one."""
        source, settled = info.data["file"].source if "file" in info.data else None, []
        if source is None:
            return items
        for item in items:
            key = "faces" if isinstance(item, MeshedCrack) else "set"
            stored, doubts = find_set(source, vars(item)[key], "faces")
            note_reading(info, Reading("", warnings=doubts))
            settled.append(item.model_copy(update={key: stored}))
        return settled

    @model_validator(mode="after")
    def _check(self) -> Self:
        _ = self.specimen
        return self

    @property
    def scale(self) -> float:
        """The file's unit of length, in mm."""
        return 1.0 if self.length_unit == "mm" else unit_factor(self.length_unit, "mm")

    @cached_property
    def specimen(self) -> ImportedSolid:
        mesh, numbers = self.file.to_mesh(self.scale), Numbers({})

        def named(name: str, needs_sides: bool = False) -> str:
            if name not in mesh.boundaries:
                raise ValueError(f"the mesh has no set '{name}': {nearest(name, mesh.boundaries)}")
            if not len(mesh.facets(name) if needs_sides else mesh.boundaries[name]):
                raise ValueError(
                    f"the set '{name}' holds no {'outer side' if needs_sides else 'node'} of a solid element"
                )
            return name

        cracks = {crack.name or crack.faces: named(crack.faces) for crack in self.cracks}
        supports = [support.fixed(named(support.set), numbers) for support in self.supports]
        loads = [load.acting(named(load.set, True), numbers) for load in self.loads]
        return ImportedSolid(mesh, cracks, supports, loads, self.contact or False)

    def with_regions(self, names: Iterable[str]) -> "SolidMeshSection":
        """The same, whose mesh keeps the cells of each of these materials."""
        keys = {key: value for key, value in self if key in SolidMeshSection.model_fields}  # not what it has cached
        file = replace(self.file, regions=regions_of(self.file.source, self.file.regions, names))
        return SolidMeshSection.model_construct(None, **keys | {"file": file})
