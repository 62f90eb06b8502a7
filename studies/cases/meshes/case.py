"""The case file of a user's own mesh."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator, model_validator

from caveats import Caveat
from driving import Driver
from fem.materials.base import Material
from geometries.first_loads import Preloaded
from geometries.holding import Held, Loaded
from geometries.mesh import Mesh
from geometries.meshing.rim import HAIRLINE
from geometries.model import ContactRule, SectionState
from geometries.specimens.imported import ImportedMesh
from geometries.specimens.imported_checks import InPieces
from geometries.specimens.imported_cracks import TipAt
from studies.cases.common.assessment_keys import PlainAssessment
from studies.cases.common.cracked import CrackedCase
from studies.cases.common.family import Options
from studies.cases.common.first_loads import FirstLoadsSection, StressField
from studies.cases.common.material import MaterialSection
from studies.cases.common.verdicts import LoadNames
from studies.cases.meshes.account import mesh_reading
from studies.cases.meshes.names import find_region, find_set
from studies.cases.meshes.raw import RawMesh
from studies.cases.meshes.sections import AppliedSection, SupportSection, TipSection, sets_named
from studies.cases.tips.case import OutputSection
from studies.readers.meshes import read_mesh
from studies.schema.quantities import (
    ONE_OR_MORE,
    Length,
    Number,
    Toughness,
    unit_factor,
)
from studies.schema.readings import Reading
from studies.schema.section import CaseSection, KindSection, Section, note_reading, path_in_case


def read_mesh_file(path: Path, name: str = "", instances: Sequence[str] = ()) -> RawMesh:
    file = replace(read_mesh(path, instances), name=name or path.name)
    try:
        return RawMesh.of(file)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


class MeshSection(KindSection):
    kind: Literal["mesh"]
    instances: list[str] | None = None  # those of a deck to solve. It comes first, as `file` is read by it
    file: RawMesh
    state: SectionState
    length_unit: str = "mm"  # of the file's coordinates
    thickness: Length | None = None
    contact: ContactRule | None = None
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

        tips, supports, loads = [], [], []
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
        for support in self.supports:
            direction: Any = dict(support)[support.one_of("fix", "angle")]
            supports.append(
                Held(named(support.set), {"x": 0.0, "y": 90.0}.get(direction, direction), support.displacement)
            )
        for load in self.loads:
            kind: Any = load.one_of("traction", "pressure", "force")
            if load.force is not None and not (self.thickness or thicknesses) and self.state != "axisymmetric":
                raise ValueError("a force needs the specimen's thickness")
            x, y = np.broadcast_to(dict(load)[kind], 2) / ((self.thickness or 1) if load.force else 1)
            loads.append(Loaded(named(load.set), kind, (x, y)))
        return ImportedMesh(mesh, self.state, tips, supports, loads, self.contact or False, thicknesses)


class FactorSection(FirstLoadsSection):
    factor: Annotated[list[Number], *ONE_OR_MORE] = Field(default=[1.0])  # of all loads and displacements
    residual_stress: StressField = 0.0


class MeshCase(CrackedCase):
    specimen: MeshSection
    material: MaterialSection
    materials: Annotated[dict[str, MaterialSection], Field(max_length=100)] | None = None  # by the set that each fills
    load: FactorSection = Field(default_factory=FactorSection)
    assessment: PlainAssessment = Field(default_factory=PlainAssessment)
    output: OutputSection = Field(default_factory=OutputSection)

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        moved = any(any(support.displacement) for support in self.specimen.supports)
        if not (self.specimen.loads or moved or self.load.first):
            raise ValueError("nothing loads the mesh: add [[specimen.loads]], or a displacement to a support")
        materials = {f"materials.{name}": material for name, material in (self.materials or {}).items()}
        self.load.check_fields(self.specimen.state, {"material": self.material, **materials})
        note_reading(info, mesh_reading(self.specimen, self.material, self.materials is not None))
        return self.model_copy(update={"specimen": self._with_regions()}) if materials else self

    def _with_regions(self) -> MeshSection:
        """The specimen, whose mesh keeps the cells of each material."""
        file, regions = self.specimen.file, {}
        owners: dict[int, str] = {}
        for name in self.materials or ():
            try:
                if file.source is None and name not in (file.regions or ()):
                    raise ValueError("the mesh has no region of this name")
                regions[name] = (file.regions or {})[name] if file.source is None else find_region(file.source, name)
                if shared := owners.keys() & regions[name]:
                    raise ValueError(f"its set shares {len(shared):,} elements with '{owners[min(shared)]}'")
            except ValueError as error:
                raise ValueError(f"materials.{name}: {error}") from None
            owners |= dict.fromkeys(regions[name], name)
        keys = {key: value for key, value in self.specimen if key in MeshSection.model_fields}  # not what it has cached
        return MeshSection.model_construct(None, **keys | {"file": replace(file, regions=regions)})

    @property
    def names(self) -> LoadNames:
        return LoadNames("factor")

    @property
    def plane_state(self) -> str:
        return self.specimen.state.replace("axisymmetric", "plane-strain")

    @property
    def is_preloaded(self) -> bool:
        return bool(self.load.first)

    @property
    def has_one_load(self) -> bool:
        return bool(self.specimen.loads) and not any(any(support.displacement) for support in self.specimen.supports)

    def finite_elements(self, options: Options) -> Driver:
        from fem.plane_driver import PlaneDriver

        return PlaneDriver(self.body, self.laws, self.solver.settings(options.progress), self.load.first)

    def closed_form(self, options: Options) -> Driver:
        raise ValueError("there is no closed form for your own mesh: use solve, or hold yours against it in a study")

    @property
    def body(self) -> Preloaded:
        return Preloaded(self.specimen.specimen, self.load.first_loads())

    @property
    def regions(self) -> dict[str, Material]:
        return {name: material.build() for name, material in (self.materials or {}).items()}
