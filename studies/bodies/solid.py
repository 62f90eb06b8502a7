"""The [specimen] table of a solid."""

from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from geometries.model import ContactRule
from geometries.solids.cad import Design
from geometries.solids.cracks import PlaneCrack
from geometries.solids.faces import Selection
from geometries.solids.shapes import Swept, Vector
from geometries.solids.solid import Solid
from spelling.hints import nearest
from studies.bodies.shapes import Name
from studies.bodies.solid_holds import SolidLoad, SolidSupport
from studies.bodies.solid_shapes import FaceSection, Pieces, Planes, SolidCrack, SolidRegion, pieces_of
from studies.schema.parameters import Numbers, Parameter
from studies.schema.section import KindSection, naming


class SolidSection(KindSection):
    kind: Literal["solid"]
    #: Up to 200 named numbers, for formulas.
    parameters: Annotated[dict[str, Parameter], Field(max_length=200)] = Field(default={})
    #: Up to 300 pieces, which are joined, cut or filleted in order.
    body: Pieces
    #: A table of up to 200 names, each with the faces that it stands for.
    faces: Annotated[dict[Name, FaceSection], Field(max_length=200)] = Field(default={})
    #: Tables for 1 to 20 plane cracks, and for up to 20 regions of other materials.
    cracks: Annotated[list[SolidCrack], Field(min_length=1, max_length=20)]
    regions: Annotated[list[SolidRegion], Field(max_length=20)] = Field(default=[])
    #: Up to 200 tables of each.
    supports: Annotated[list[SolidSupport], Field(max_length=200)] = Field(default=[])
    loads: Annotated[list[SolidLoad], Field(max_length=200)] = Field(default=[])
    #: Planes in which the body, its cracks and its loads all mirror, such as `{ x = 0, y = 0 }`. Draw the whole body.
    symmetry: Planes | None = None
    #: Faces press on each other once they overlap, or always (`true`), or never.
    contact: ContactRule | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if "z" in self.parameters:
            raise ValueError("parameters.z: formulas already have a meaning for this name")
        _ = self.solid
        return self

    @cached_property
    def numbers(self) -> Numbers:
        return Numbers(self.parameters)

    def _cracks(self) -> list[PlaneCrack]:
        cracks: dict[str, PlaneCrack] = {}
        for i, crack in enumerate(self.cracks, start=1):
            with naming(f"cracks[{i}]"):
                if (name := crack.name or f"crack {i}") in cracks or name in self.faces:
                    raise ValueError(f"the name '{name}' is already in use")
                cracks[name] = crack.crack(name, self.numbers)
        return list(cracks.values())

    @cached_property
    def design(self) -> Design:
        pieces, swept = pieces_of(self.body, self.numbers, "body"), dict[str, list[Vector]]()
        for piece in pieces:
            for name, point in piece.shape.named_points() if isinstance(piece.shape, Swept) else ():
                swept.setdefault(name, []).append(piece.placed(point))
        faces = {name: Selection(points) for name, points in swept.items()}
        for name, face in self.faces.items():
            with naming(f"faces.{name}"):
                faces[name] = face.selection(self.numbers)
        regions = [
            (each.name, pieces_of(each.body, self.numbers, f"regions[{i}].body"))
            for i, each in enumerate(self.regions, 1)
        ]
        return Design(
            pieces, self._cracks(), faces, regions, self.symmetry.levels(self.numbers) if self.symmetry else ()
        )

    def _named(self, name: str, may_be_crack: bool) -> str:
        known = [*self.design.faces, *(crack.name for crack in self.design.cracks if may_be_crack)]
        if name not in known:
            raise ValueError(f"there are no faces '{name}': {nearest(name, known) if known else 'name some in faces'}")
        return name

    @cached_property
    def solid(self) -> Solid:
        supports, loads = [], []
        for i, support in enumerate(self.supports, start=1):
            with naming(f"supports[{i}]"):
                supports.append(support.fixed(self._named(support.set, False), self.numbers))
        for i, load in enumerate(self.loads, start=1):
            with naming(f"loads[{i}]"):
                loads.append(load.acting(self._named(load.set, load.pressure is not None), self.numbers))
        return Solid(self.design, {"factor": loads}, supports, contact=self.contact or False)
