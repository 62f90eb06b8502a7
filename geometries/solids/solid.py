"""A solid with its supports and loads, as a specimen."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from geometries.mesh import Floats, Mesh
from geometries.model import ContactRule, Load, Model
from geometries.solids.cad import Design
from geometries.solids.cracks import PlaneCrack
from geometries.solids.holding import Acting, Fixed, held_solid
from geometries.solids.meshing import Fineness, mesh_solid, mirror_name
from geometries.solids.symmetry import require_even, require_mirrored

Field = Callable[[Floats], Floats]  # a value at each of some points


@dataclass(frozen=True, eq=False)
class Fields:
    """Loads that are no tractions, each by the name of its load. A pressure adds to any tractions of that name."""

    on_faces: Mapping[str, Field | float] = field(default_factory=dict)  # pressures on the faces of every crack
    temperature: Field | None = None

    def added_to(self, model: Model) -> Model:
        loads = dict(model.loads)
        loads |= {name: replace(loads.get(name, Load()), face_pressure=each) for name, each in self.on_faces.items()}
        if self.temperature:
            loads["temperature"] = Load(temperature=self.temperature(model.mesh.points))
        return replace(model, loads=loads)


@dataclass(frozen=True, eq=False)
class Solid:
    """`patterns` are the model's loads by name, and the first is the applied one."""

    design: Design
    patterns: Mapping[str, Sequence[Acting]]
    supports: Sequence[Fixed] = ()
    fields: Fields = field(default_factory=Fields)
    contact: ContactRule = False
    fineness: Fineness = field(default_factory=Fineness)

    def with_cracks(self, cracks: Sequence[PlaneCrack]) -> "Solid":
        return replace(self, design=replace(self.design, cracks=cracks))

    def model(self, refinement: float = 1.0) -> Model:
        meshed, symmetry = mesh_solid(self.design, self.fineness, refinement), self.design.symmetry
        mesh, near = meshed.mesh, 1e-4 * np.ptp(meshed.mesh.points)
        for level in symmetry:
            require_mirrored(self.supports, meshed.faces, mesh, level)
            for items in self.patterns.values():
                require_mirrored(items, meshed.faces, mesh, level)
        self._require_even_fields(mesh, [crack.name for crack in meshed.cracks])
        cutting = {
            name: [level for level in symmetry if abs(patch.centre[level.axis] - level.value) < near]
            for name, patch in meshed.faces.items()
        }
        supports = [*self.supports, *(Fixed(mirror_name(i), (level.axis,)) for i, level in enumerate(symmetry))]
        model = held_solid(mesh, meshed.cracks, meshed.lines, supports, self.patterns, cutting)
        return self.fields.added_to(replace(model, contact=self.contact))

    def _require_even_fields(self, mesh: Mesh, cracks: Sequence[str]) -> None:
        for level in self.design.symmetry:
            if self.fields.temperature:
                require_even("temperature", self.fields.temperature, mesh.points, level)
            for name, pressure in self.fields.on_faces.items():
                for crack in cracks if callable(pressure) else ():
                    require_even(name, pressure, mesh.points[mesh.boundaries[crack]], level)  # type: ignore[arg-type]
