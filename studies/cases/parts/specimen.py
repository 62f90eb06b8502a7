"""The [specimen] table of a part."""

from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from geometries.model import ContactRule, SectionState
from geometries.parts.figure import Figure
from geometries.parts.part import Part
from studies.cases.parts.from_file import DrawingSection, with_drawn_shape
from studies.cases.parts.holds import AppliedSection, Holds, SupportSection
from studies.cases.parts.parameters import Lengthwise, Numbers, Parameter, naming
from studies.cases.parts.shapes import ShapeSection
from studies.schema.section import path_in_case


class PartSection(ShapeSection):
    kind: Literal["part"]
    drawing: DrawingSection | None = None  # it is replaced by the shape that it holds
    state: SectionState
    thickness: Lengthwise | None = None
    contact: ContactRule | None = None
    parameters: Annotated[dict[str, Parameter], Field(max_length=200)] = Field(default={})
    supports: Annotated[list[SupportSection], Field(max_length=200)] = Field(default=[])
    loads: Annotated[list[AppliedSection], Field(max_length=200)] = Field(default=[])
    table: str | None = Field(default=None, exclude=True)  # its closed form, which no solve depends on

    @field_validator("table")
    @classmethod
    def _locate(cls, value: str, info: ValidationInfo) -> str:
        return str(path_in_case(value, info))

    @model_validator(mode="before")
    @classmethod
    def _read_drawing(cls, data: object, info: ValidationInfo) -> object:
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

    @cached_property
    def part(self) -> Part:
        figure = self.figure
        edges = list(dict.fromkeys(side.name for side in figure.rim if side.name))
        holds = Holds(self.numbers, edges, self.depth or (1.0 if self.state == "axisymmetric" else None))
        for i, support in enumerate(self.supports, start=1):
            with naming(f"supports[{i}]"):
                holds.support(support)
        for i, load in enumerate(self.loads, start=1):
            with naming(f"loads[{i}]"):
                holds.load(load)
        corners = [*self.outline, *(corner for hole in self.holes for corner in hole.outline or ())]
        names = {self.numbers.point(corner.at): corner.name for corner in corners if corner.name}
        return Part(
            figure,
            self.state,
            holds.supports,
            holds.loads,
            holds.varying,
            holds.points,
            names,
            contact=self.contact or False,
        )
