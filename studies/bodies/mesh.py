"""The [specimen] table of a user's own mesh."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator, model_validator

from caveats import Caveat
from geometries.mesh import Mesh
from geometries.meshing.rim import HAIRLINE
from geometries.model import ContactRule, SectionState
from geometries.specimens.imported import ImportedMesh
from geometries.specimens.imported_checks import InPieces
from geometries.specimens.imported_cracks import TipAt
from spelling.numbers import unit_factor
from studies.bodies.holds import Applied, Holding
from studies.bodies.solid_holds import SetName
from studies.readers.meshes.names import Use, find_set, regions_of
from studies.readers.meshes.raw import RawMesh, read_mesh_file
from studies.schema.parameters import Numbers
from studies.schema.quantities import Displacement, Length
from studies.schema.readings import Reading
from studies.schema.section import KindSection, Section, note_reading, path_in_case


class TipSection(Section):
    #: The tip's node, by its place or by a set that holds only it.
    position: tuple[Displacement, Displacement] | None = None
    set: SetName | None = None
    #: The set of both faces. By default they are found from the tip.
    faces: SetName | None = None
    #: In a half model, the set on the plane of symmetry ahead of the tip.
    ligament: SetName | None = None
    #: The tip's name in results.
    name: str | None = None


class SupportSection(Holding):
    #: The held set of a mesh.
    set: SetName


class AppliedSection(Applied):
    #: The loaded set of a mesh.
    set: SetName


def sets_named(item: Section) -> dict[str, tuple[str, Use]]:
    """By key: the set that a tip, a support or a load names, and what it wants of it."""
    on_sides = isinstance(item, AppliedSection) and item.force is None
    use: Use = "tip" if isinstance(item, TipSection) else "sides" if on_sides else "nodes"
    uses: dict[str, Use] = {"set": use, "faces": "sides", "ligament": "sides"}
    return {key: (name, uses[key]) for key, name in item if name and key in uses}


class MeshSection(KindSection):
    kind: Literal["mesh"]
    #: The instances of a deck to solve. By default all are solved.
    instances: list[str] | None = None  # it comes first, as `file` is read by it
    #: A Gmsh `.msh` or an Abaqus `.inp` file.
    file: RawMesh
    #: The state of stress.
    state: SectionState
    #: The unit of the file's coordinates. Positions in the case are always in mm.
    length_unit: str = "mm"
    #: The size across the plane, which a force needs.
    thickness: Length | None = None
    #: Faces press on each other once they overlap, or always (`true`), or never.
    contact: ContactRule | None = None
    #: A table for each of up to 20 tips, and for each support and load.
    tips: Annotated[list[TipSection], Field(min_length=1, max_length=20)]
    supports: list[SupportSection] = Field(default=[])
    loads: list[AppliedSection] = Field(default=[])

    @field_validator("file", mode="before")
    @classmethod
    def _read(cls, value: Any, info: ValidationInfo) -> Any:
        if not isinstance(value, str):
            return value
        return read_mesh_file(path_in_case(value, info), value, info.data.get("instances") or ())

    @field_validator("tips", "supports", "loads")
    @classmethod
    def _settle_names(cls, items: list[Section], info: ValidationInfo) -> list[Section]:
        """A file may have several names for a set, and several sets of a name. The case keeps the stored name."""
        source = info.data["file"].source if "file" in info.data else None
        if source is None:
            return items
        settled = []
        for item in items:
            changes = {}
            for key, (name, use) in sets_named(item).items():
                stored, doubts = find_set(source, name, use)
                if doubts:
                    note_reading(info, Reading("", warnings=doubts))
                if stored != info.data["file"].spelling(name):
                    changes[key] = stored
            if isinstance(item, TipSection) and item.set and not item.name and changes.get("set", item.set) != item.set:
                changes["name"] = item.set
            settled.append(item.model_copy(update=changes))
        return settled

    @model_validator(mode="after")
    def _check(self) -> Self:
        source = self.file.source
        if self.state == "axisymmetric" and self.thickness is not None:
            raise ValueError("an axisymmetric body has no thickness, and a force on it is the whole ring's")
        if source and source.analysis.thickness_varies and self.thickness is None and self.state != "axisymmetric":
            raise ValueError(
                f"{source.name}: its thickness varies within a section, which is not read. Give each thickness a "
                "section of its own, or give `thickness` to solve the whole body with one"
            )
        try:
            _ = self.warnings
        except InPieces as error:
            if source is None or not (len(source.instances) > 1 or source.analysis.joints):
                raise
            parts = [f"{error}, or tie them node for node"]
            if len(source.instances) > 1:
                names = ", ".join(source.instances[:10])
                parts.append(f'Its instances are {names}: to solve one alone, write instances = ["NAME"]')
            if source.analysis.joints:
                parts.append(f"These are not read: {'; '.join(source.analysis.joints)}")
            raise ValueError(". ".join(parts)) from None
        return self

    @cached_property
    def warnings(self) -> tuple[Caveat, ...]:
        return self.specimen.check()

    @property
    def scale(self) -> float:
        """The file's unit of length, in mm."""
        return 1.0 if self.length_unit == "mm" else unit_factor(self.length_unit, "mm")

    @property
    def sets_used(self) -> list[str]:
        names = [name for item in (*self.tips, *self.supports, *self.loads) for name, _ in sets_named(item).values()]
        return list(dict.fromkeys(map(self.file.stored, names)))

    @property
    def has_sections(self) -> bool:
        """Whether the body is solved with the several thicknesses of its deck."""
        return bool(self.file.thicknesses) and self.thickness is None and self.state != "axisymmetric"

    def _with_sections(self, mesh: Mesh) -> tuple[Mesh, dict[str, float]]:
        """The mesh with a region for each thickness, and these thicknesses in mm."""
        if not self.has_sections:
            return mesh, {}
        by_cell = np.array(self.file.thicknesses) * self.scale
        if len(by_cell) != len(mesh.cells) or not (by_cell > 0).all():
            raise ValueError(
                "the deck's sections differ in thickness, but some elements have no section or none above 0. Give "
                "each one, or give `thickness` to solve the whole body with one"
            )
        thicknesses = {f"{own!r} mm thick": own for own in np.unique(by_cell).tolist()}
        regions = {name: np.flatnonzero(by_cell == own) for name, own in thicknesses.items()}
        return replace(mesh, regions={**mesh.regions, **regions}), thicknesses

    @cached_property
    def specimen(self) -> ImportedMesh:
        mesh = self.file.to_mesh(self.scale, [self.file.stored(support.set) for support in self.supports])
        mesh, thicknesses = self._with_sections(mesh)

        def named(name: str) -> str:
            found = self.file.stored(name)
            if not len(mesh.boundaries[found]):
                raise ValueError(
                    f"the set '{name}' holds no node of a plane element that is solved. If it is a reference point, "
                    "use the surface that is coupled to it: a `force` is spread over that"
                )
            return found

        tips = []
        for number, tip in enumerate(self.tips, start=1):
            tip.one_of("position", "set")
            points = np.array([tip.position]) if tip.set is None else mesh.points[mesh.boundaries[named(tip.set)]]
            spread = float(np.ptp(points, axis=0).max())
            if spread > HAIRLINE * np.ptp(mesh.points, axis=0).max():
                raise ValueError(f"the set '{tip.set}' must hold one tip only")
            faces, ligament = (named(name) if name else None for name in (tip.faces, tip.ligament))
            name = tip.name or tip.set or f"tip {number}"
            tips.append(TipAt((points[0, 0], points[0, 1]), faces, ligament, name, spread))
        if len({tip.name for tip in tips}) < len(tips):
            raise ValueError("two tips have the same name")
        numbers = Numbers({})
        thickness = self.thickness or (1.0 if thicknesses or self.state == "axisymmetric" else None)
        supports = [support.held(named(support.set), numbers) for support in self.supports]
        loads = [load.loaded(named(load.set), numbers, thickness) for load in self.loads]
        return ImportedMesh(mesh, self.state, tips, supports, loads, self.contact or False, thicknesses)

    def with_regions(self, names: Iterable[str]) -> "MeshSection":
        """The same, whose mesh keeps the cells of each of these materials."""
        file, regions = self.file, regions_of(self.file.source, self.file.regions, names)
        keys = {key: value for key, value in self if key in MeshSection.model_fields}  # not what it has cached
        return MeshSection.model_construct(None, **keys | {"file": replace(file, regions=regions)})
