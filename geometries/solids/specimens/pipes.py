"""A pipe with a crack through its wall, or buried in it. Its axis is y, and the crack lies on the side of +z."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np

from geometries.declaration import BY_DIAMETER, BY_LENGTH, Key, Limit
from geometries.mesh import Floats
from geometries.solids.cad import Design
from geometries.solids.cracks import PlaneCrack
from geometries.solids.faces import Level, Selection
from geometries.solids.holding import Acting
from geometries.solids.shapes import Cone, Piece
from geometries.solids.solid import Solid
from geometries.solids.specimens.base import SolidSpecimen, X, Y, collars, ends_of, pulled
from geometries.solids.specimens.plates import buried_dimensions
from geometries.specimens.pipe import long_length

PIPE_LIMITS = (
    Limit("inner_radius", "thickness", 1, 100, "radius_ratio", in_place_of="inner_radius"),
    Limit("length", "thickness", 2, 1e4),
)
LONGEST = 0.75  # of the circumference or the length


@dataclass(frozen=True, kw_only=True)
class SolidPipe(SolidSpecimen):
    inner_radius: Annotated[float, Key("Ri, the radius of the bore", 100)]
    thickness: Annotated[float, Key("t, the wall's thickness", 10)]
    orientation: Annotated[Literal["axial", "circumferential"], Key("the way that the crack runs", "axial", "")]
    crack_half_length: Annotated[float, Key("c; round the pipe, the arc through the crack's middle", 10)]
    length: Annotated[float | None, Key("the whole pipe's", default="long enough that its ends do not matter")] = None
    other_sizes = BY_DIAMETER, BY_LENGTH
    kind, load, loads = "pipe", "pressure", ("pressure", "stress", "bending_stress")

    @property
    def axial(self) -> bool:
        return self.orientation == "axial"

    @property
    def whole_length(self) -> float:
        return self.length or long_length(self.inner_radius, self.thickness, self.crack_half_length, self.axial)

    def check(self) -> None:
        room = self.whole_length if self.axial else math.pi * (2 * self.inner_radius + self.thickness)
        if 2 * self.crack_half_length > LONGEST * room:
            raise ValueError(
                f"the crack is too long for the pipe: crack_half_length must be under {LONGEST * room / 2:.5g}"
            )

    def crack(self) -> PlaneCrack:
        raise NotImplementedError

    def solid(self, loads: Collection[str]) -> Solid:
        inner, outer, length = self.inner_radius, self.inner_radius + self.thickness, self.whole_length
        tubes = (Cone((0, -half, 0), (0, half, 0), (r, r)) for half, r in ((length / 2, outer), (length, inner)))
        pieces = [Piece(next(tubes), turn=(0, 180, 0)), Piece(next(tubes), "cut", turn=(0, 180, 0))]
        faces = ends_of(length) | {"bore": Selection([(0.6 * inner, 0.4 * length, 0.8 * inner)])}
        caps = pulled(lambda _: inner**2 / (outer**2 - inner**2))
        patterns = {"pressure": [Acting("bore", "pressure", X), *caps], "stress": pulled(lambda _: 1)}
        patterns["bending_stress"] = pulled(lambda at: at[:, 2] / outer)
        regions = collars(length, min(outer / 2, length / 20), 2 * outer) if "bending_stress" in loads else []
        return Solid(Design(pieces, [self.crack()], faces, regions, [Level(0, 0), Level(1, 0)]), patterns)

    def depths(self, points: Floats) -> Floats:
        return np.asarray(np.hypot(points[:, 0], points[:, 2]) - self.inner_radius)


@dataclass(frozen=True, kw_only=True)
class PipeThroughCrack(SolidPipe):
    """A capped pipe with a crack through its wall, whose fronts are radial, in mm.

    It takes a pipe's loads. The whole pressure acts on the crack's faces, and a `face_stress` starts at the bore.
    """

    side: Annotated[Literal["through"], Key("it chooses this crack", "through", "")]
    title, chosen_by, size_key = "Pipe with a through crack", ("side", "through"), "crack_half_length"
    limits = (*PIPE_LIMITS, Limit("crack_half_length", "thickness", 0.05, 200))

    def crack(self) -> PlaneCrack:
        c, inner, outer = self.crack_half_length, self.inner_radius / 2, 2 * (self.inner_radius + self.thickness)
        if self.axial:
            return PlaneCrack.polygon(
                "crack", [(0, y, z) for y, z in ((-c, inner), (c, inner), (c, outer), (-c, outer))], X
            )
        turns = np.linspace(-1, 1, 6) * c / (self.inner_radius + self.thickness / 2)
        arcs = (
            (r * math.sin(turn), 0, r * math.cos(turn)) for r, way in ((inner, 1), (outer, -1)) for turn in turns[::way]
        )
        return PlaneCrack.polygon("crack", list(arcs), Y)


@dataclass(frozen=True, kw_only=True)
class PipeEmbeddedCrack(SolidPipe):
    """A capped pipe with an elliptical crack buried in its wall, in mm. Round the pipe, the crack follows the wall.

    It takes a pipe's loads, and a `face_stress` starts at the bore. Angle −90° is the point nearest to the bore.
    """

    side: Annotated[Literal["embedded"], Key("it chooses this crack", "embedded", "")]
    crack_half_depth: Annotated[float, Key("a, half of its size through the wall", 2)]
    ligament: Annotated[float, Key("from the crack to the bore", 2)]
    title, chosen_by = "Pipe with an embedded crack", ("side", "embedded")
    limits = (
        *PIPE_LIMITS,
        Limit("crack_half_depth", "thickness", 0.001, 0.49),
        Limit("crack_half_depth", "crack_half_length", 0.05, 10),
        Limit("ligament", "crack_half_depth", 0.03, 1000),
    )

    def check(self) -> None:
        super().check()
        if self.ligament + 2.03 * self.crack_half_depth > self.thickness:
            raise ValueError(
                "the crack reaches the outside: ligament must be under "
                f"{self.thickness - 2.03 * self.crack_half_depth:g}"
            )

    def crack(self) -> PlaneCrack:
        a, c = self.crack_half_depth, self.crack_half_length
        middle = self.inner_radius + self.ligament + a
        if self.axial:
            return PlaneCrack("crack", (0, 0, middle), (-1, 0, 0), Y, (c, a))
        return PlaneCrack("crack", (0, 0, middle), Y, X, (c, a), curvature=1 / middle)

    def dimensions(self, crack: PlaneCrack) -> dict[str, float]:
        return buried_dimensions(crack, crack.centre[2] - self.inner_radius, self.thickness)
