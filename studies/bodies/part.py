"""The [specimen] table of a part."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator, model_validator

from geometries.mesh import Floats
from geometries.model import ContactRule, SectionState, Traction
from geometries.parts.figure import Figure
from geometries.parts.part import Part
from geometries.parts.sides import place
from spelling.formulas import Formula, parse_formula
from spelling.hints import nearest
from studies.bodies.holds import Applied, Holding
from studies.bodies.shapes import ShapeSection
from studies.schema.parameters import COORDINATES, Forcewise, Lengthwise, Momentwise, Numbers, Parameter, Point
from studies.schema.section import Section, any_case, naming, path_in_case


class Placed(Section):
    #: Where it acts in a part: on the edges of this name, or at a point.
    set: str | None = None
    at: Point | None = None


class SupportSection(Holding, Placed):
    pass


class AppliedSection(Applied, Placed):
    """Its traction or pressure may vary with x and y."""

    #: In a part, an anticlockwise moment: a beam's linear stress on a straight edge, or an even shear in a round hole.
    moment: Momentwise | None = None
    #: In a part, the force `[x, y]` of a smooth pin, which presses on half of a round hole as a cosine.
    pin: tuple[Forcewise, Forcewise] | None = None


class PartSection(ShapeSection):
    kind: Literal["part"]
    #: A DXF or STEP file, in place of `outline`.
    drawing: Any = None  # it is replaced by the shape that it holds
    #: The state of stress.
    state: SectionState
    #: The size across the plane, which a force, a moment or a pin needs.
    thickness: Lengthwise | None = None
    #: Faces press on each other once they overlap, or always (`true`), or never.
    contact: ContactRule | None = None
    #: Up to 200 named numbers, for formulas.
    parameters: Annotated[dict[str, Parameter], Field(max_length=200)] = Field(default={})
    #: Up to 200 tables of each.
    supports: Annotated[list[SupportSection], Field(max_length=200)] = Field(default=[])
    loads: Annotated[list[AppliedSection], Field(max_length=200)] = Field(default=[])
    #: The file of the part's own table. By default one in `--tables` that fits is used.
    table: str | None = Field(default=None, exclude=True)

    @field_validator("table")
    @classmethod
    def _locate(cls, value: str, info: ValidationInfo) -> str:
        return str(path_in_case(value, info))

    @model_validator(mode="before")
    @classmethod
    def _read_drawing(cls, data: object, info: ValidationInfo) -> object:
        if not isinstance(data, Mapping) or any_case(data, "drawing") is None:
            return data
        from studies.readers.drawings.in_case import with_drawn_shape

        return with_drawn_shape(data, info)

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.part.check()
        return self

    @cached_property
    def numbers(self) -> Numbers:
        return Numbers(self.parameters)

    @cached_property
    def depth(self) -> float | None:
        """The thickness, worked out."""
        with naming("thickness"):
            if self.thickness is not None and self.state == "axisymmetric":
                raise ValueError("an axisymmetric body has none, and a force on it is the whole ring's")
            if self.thickness is not None and not self.numbers(self.thickness) > 0:
                raise ValueError(f"must be above 0, not {self.numbers(self.thickness):g}")
        return None if self.thickness is None else self.numbers(self.thickness)

    @cached_property
    def figure(self) -> Figure:
        return self.drawn(self.numbers)

    def _place(self, item: Placed, points: dict[str, complex]) -> str:
        """The name of some edges, or of a point, which is added to `points`."""
        item.one_of("set", "at")
        if item.at is not None:
            z = self.numbers.point(item.at)
            points[place(z)] = z
            return place(z)
        edges = dict.fromkeys(side.name for side in self.figure.rim if side.name)
        if item.set not in edges:
            others = nearest(item.set or "", edges) if edges else 'name a side with edge = "NAME"'
            raise ValueError(f"there is no edge '{item.set}': {others}")
        return item.set

    def _varying(self, load: AppliedSection, edge: str) -> Traction | None:
        """None unless the load is a stress that depends on x or y."""
        formulas = [parse_formula(str(value)) for value in load.pair]
        if not (load.given("traction", "pressure") and any(each.names.intersection(COORDINATES) for each in formulas)):
            return None
        for formula in formulas:
            formula.require([*self.numbers.values, *COORDINATES])
            self.numbers.used |= formula.names
        return Traction(edge, partial(_stress_at, load.kind, formulas, self.numbers.values))

    @cached_property
    def part(self) -> Part:
        figure, thickness = self.figure, self.depth or (1.0 if self.state == "axisymmetric" else None)
        supports, loads, varying, points = [], [], [], dict[str, complex]()
        for i, support in enumerate(self.supports, start=1):
            with naming(f"supports[{i}]"):
                supports.append(support.held(self._place(support, points), self.numbers))
        for i, load in enumerate(self.loads, start=1):
            with naming(f"loads[{i}]"):
                name = self._place(load, points)
                if load.kind != "force" and load.at is not None:
                    raise ValueError(f"a {load.kind} acts on an edge: give set, not at")
                traction = self._varying(load, name)
                if traction is None:
                    loads.append(load.loaded(name, self.numbers, thickness))
                else:
                    varying.append(traction)
        corners = [*self.outline, *(corner for hole in self.holes for corner in hole.outline or ())]
        names = {self.numbers.point(corner.at): corner.name for corner in corners if corner.name}
        return Part(figure, self.state, supports, loads, varying, points, names, contact=self.contact or False)


def _stress_at(
    kind: str, formulas: list[Formula], parameters: Mapping[str, float], points: Floats, normals: Floats
) -> Floats:
    values: dict[str, float | Floats] = {**parameters, "x": points[:, 0], "y": points[:, 1]}
    stress = np.column_stack([np.broadcast_to(formula(values), len(points)) for formula in formulas])
    return stress if kind == "traction" else -stress[:, :1] * normals
