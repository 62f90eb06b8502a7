"""The outline, holes, regions and cracks of a part, as a case gives them."""

import math
from collections.abc import Sequence
from typing import Annotated

from pydantic import BeforeValidator, Field

from geometries.parts.corners import Corner, circle, sides_of
from geometries.parts.figure import MOST_SIDES, Figure
from geometries.parts.sides import Side
from studies.schema.parameters import Anglewise, Lengthwise, Numbers, Point
from studies.schema.section import KindSection, Section, naming

Name = Annotated[str, Field(min_length=1, max_length=80)]


class CornerSection(Section):
    """A corner, and the side that starts there."""

    #: The corner, `[x, y]`.
    at: Point
    #: The name of the side that starts here. Several sides may share a name.
    edge: Name | None = None
    #: The corner's name in results, if it is a notch.
    name: Name | None = None
    #: The radius that rounds the corner. The rounding has a name only if both of its neighbours have that name.
    fillet: Lengthwise | None = None
    #: Each makes the side an arc: by the angle that it turns anticlockwise, a point on it, or the centre of the shorter
    #: arc.
    arc: Anglewise | None = None
    through: Point | None = None
    centre: Point | None = None

    def corner(self, numbers: Numbers, edge: str) -> Corner:
        if len(self.given("arc", "through", "centre")) > 1:
            self.one_of("arc", "through", "centre")
        through, centre = (None if pair is None else numbers.point(pair) for pair in (self.through, self.centre))
        turn = math.radians(numbers(self.arc or 0))
        return Corner(numbers.point(self.at), self.edge or edge, numbers(self.fillet or 0), turn, through, centre)


def _as_table(value: object) -> object:
    return {"at": value} if isinstance(value, list | tuple) else value


Corners = Annotated[
    list[Annotated[CornerSection, BeforeValidator(_as_table)]], Field(min_length=2, max_length=MOST_SIDES)
]


def chain(key: str, corners: Sequence[CornerSection], numbers: Numbers, closed: bool, edge: str = "") -> list[Side]:
    """`edge` names the sides that have no name of their own."""
    made = []
    for i, corner in enumerate(corners, start=1):
        with naming(f"{key}[{i}]"):
            made.append(corner.corner(numbers, edge))
    with naming(key):
        return sides_of(made, closed)


class LoopSection(Section):
    #: A hole or a region has its corners, or is a circle.
    outline: Corners | None = None
    centre: Point | None = None
    radius: Lengthwise | None = None

    def loop(self, key: str, numbers: Numbers, edge: str = "") -> list[Side]:
        with naming(key):
            if (self.centre is None) != (self.radius is None):
                raise ValueError("give centre and radius together")
            self.one_of("outline", "centre")
            if self.centre is not None:
                return circle(numbers.point(self.centre), numbers(self.radius or 0), edge)
        return chain(f"{key}.outline", self.outline or (), numbers, True, edge)


class HoleSection(LoopSection):
    #: The name of all of a hole's sides.
    edge: Name | None = None


class RegionSection(LoopSection):
    #: A region's material is the table `[materials.NAME]`.
    name: Name


class CrackSection(Section):
    #: A crack has a name and two or more corners, so it may be kinked or curved.
    name: Name | None = None
    points: Corners


class ShapeSection(KindSection):
    #: The corners in order, either way round. Each is `[x, y]` or a table.
    outline: Corners
    #: Tables for up to 1,000 holes, 100 regions of other materials and 100 cracks.
    holes: Annotated[list[HoleSection], Field(max_length=1000)] = Field(default=[])
    regions: Annotated[list[RegionSection], Field(max_length=100)] = Field(default=[])
    cracks: Annotated[list[CrackSection], Field(max_length=100)] = Field(default=[])

    def drawn(self, numbers: Numbers) -> Figure:
        cracks = {}
        for i, crack in enumerate(self.cracks, start=1):
            if (name := crack.name or f"crack {i}") in cracks:
                raise ValueError(f"two cracks are named '{name}'")
            cracks[name] = chain(f"cracks[{i}].points", crack.points, numbers, False)
        holes = [hole.loop(f"holes[{i}]", numbers, hole.edge or "") for i, hole in enumerate(self.holes, start=1)]
        regions = [(each.name, each.loop(f"regions[{i}]", numbers)) for i, each in enumerate(self.regions, start=1)]
        return Figure(chain("outline", self.outline, numbers, True), holes, regions, cracks).checked()
