"""A plate with a corner crack or a buried one. It is pulled along y, and its cracked or nearer face is z = 0."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Annotated

from geometries.declaration import BY_LENGTH, Key, Limit
from geometries.solids.cad import Design
from geometries.solids.cracks import PlaneCrack
from geometries.solids.faces import Level, Selection
from geometries.solids.holding import Acting
from geometries.solids.shapes import Box, Cone, Piece
from geometries.solids.solid import Solid
from geometries.solids.specimens.base import SolidSpecimen, X, Y, collars, ends_of, pulled

PLATE_LIMITS = Limit("width", "thickness", 0.2, 500), Limit("height", "thickness", 0.5, 1000)


@dataclass(frozen=True)
class SolidPlate(SolidSpecimen):
    width: Annotated[float, Key("the whole plate's size along the crack", 100)]
    height: Annotated[float, Key("the whole plate's size along the load", 200)]
    thickness: Annotated[float, Key("t, the plate's thickness", 10)]

    def box(self, left: float) -> Piece:
        return Piece(Box((left, -self.height / 2, 0), (left + self.width, self.height / 2, self.thickness)))

    def regions(self, loads: Collection[str]) -> list[tuple[str, list[Piece]]]:
        length, reach = min(2 * self.thickness, self.height / 8), 2 * (self.width + self.thickness)
        return collars(self.height, length, reach) if "bending_stress" in loads else []

    @property
    def patterns(self) -> dict[str, list[Acting]]:
        return {"stress": pulled(lambda _: 1), "bending_stress": pulled(lambda at: 1 - 2 * at[:, 2] / self.thickness)}


@dataclass(frozen=True)
class CornerCrack(SolidPlate):
    """A plate with a quarter-elliptical crack at one edge, or at one side of a hole in its middle, in mm.

    It takes a `stress`, a `bending_stress` that pulls on the cracked face, and a pin's `bearing_stress`, which is its
    force over the hole's diameter and the thickness. Angle 0 is on the face, and 90° on the edge or in the bore.
    """

    crack_depth: Annotated[float, Key("a, through the thickness", 2)]
    crack_length: Annotated[float, Key("c, along the face from the edge or the bore", 3)]
    hole_radius: Annotated[
        float | None, Key("r, the hole's radius", 5, default="none, and the crack is at the plate's edge")
    ] = None
    kind, title, loads = "corner-crack", "Plate with a corner crack", ("stress", "bending_stress", "bearing_stress")
    limits = (
        *PLATE_LIMITS,
        Limit("crack_depth", "thickness", 0.002, 0.99, "depth_ratio", in_place_of="crack_depth"),
        Limit("crack_depth", "crack_length", 0.05, 20),
        Limit("hole_radius", "thickness", 0.02, 50),
    )

    def check(self) -> None:
        room = self.width / 2 - self.hole_radius if self.hole_radius else self.width
        if self.hole_radius and 2 * self.hole_radius >= min(self.width, self.height / 1.4):
            raise ValueError(f"hole_radius = {self.hole_radius:g} is too large for the plate's width or height")
        if self.crack_length >= room or self.crack_depth >= self.thickness:
            raise ValueError(f"crack_length must be under {room:g}, and crack_depth under {self.thickness:g}")

    def solid(self, loads: Collection[str]) -> Solid:
        r, t, patterns, faces = self.hole_radius or 0.0, self.thickness, self.patterns, ends_of(self.height)
        pieces = (
            [self.box(-self.width / 2), Piece(Cone((0, 0, -t), (0, 0, 2 * t), (r, r)), "cut")] if r else [self.box(0)]
        )
        if "bearing_stress" in loads:
            if not r:
                raise ValueError("bearing_stress needs a hole_radius")
            faces["bore"] = Selection([(-0.6 * r, 0.8 * r, t / 2)])
            patterns["bearing_stress"] = [
                Acting("bore", "pin", (0, 2 * r * t, 0)),
                Acting("bottom", "force", (0, -2 * r * t, 0)),
            ]
        crack = PlaneCrack("crack", (r, 0, 0), Y, X, (self.crack_length, self.crack_depth), behind=r or self.width)
        symmetry = [] if "bearing_stress" in loads else [Level(1, 0)]
        return Solid(Design(pieces, [crack], faces, self.regions(loads), symmetry), patterns)

    def dimensions(self, crack: PlaneCrack) -> dict[str, float]:
        return {"crack_length": crack.semi_axes[0], "crack_depth": min(crack.semi_axes[1], self.thickness)}


@dataclass(frozen=True)
class EmbeddedCrack(SolidPlate):
    """A plate with a buried elliptical crack, in mm.

    It takes a `stress`, and a `bending_stress` that pulls on the nearer face. Angle −90° is the point nearest to that
    face, 0 is at the crack's end, and 90° is the deepest point.
    """

    crack_half_depth: Annotated[float, Key("a, half of its size through the thickness", 1.5)]
    crack_half_length: Annotated[float, Key("c, half of its size along the plate", 4)]
    ligament: Annotated[float, Key("from the crack to the nearer face", 2)]
    kind, title = "embedded-crack", "Plate with an embedded crack"
    other_sizes = (BY_LENGTH,)
    limits = (
        *PLATE_LIMITS,
        Limit("crack_half_depth", "thickness", 0.001, 0.49),
        Limit("crack_half_depth", "crack_half_length", 0.05, 10),
        Limit("ligament", "crack_half_depth", 0.03, 500),
    )

    def check(self) -> None:
        if 2 * (self.ligament + self.crack_half_depth) > self.thickness * (1 + 1e-9):
            raise ValueError(
                f"ligament is to the nearer face, so it and crack_half_depth add up to {self.thickness / 2:g} at most"
            )
        if 2 * self.crack_half_length >= self.width:
            raise ValueError(f"crack_half_length must be under {self.width / 2:g}")

    def solid(self, loads: Collection[str]) -> Solid:
        a, c = self.crack_half_depth, self.crack_half_length
        crack, symmetry = PlaneCrack("crack", (0, 0, self.ligament + a), Y, X, (c, a)), [Level(0, 0), Level(1, 0)]
        return Solid(
            Design([self.box(-self.width / 2)], [crack], ends_of(self.height), self.regions(loads), symmetry),
            self.patterns,
        )

    def dimensions(self, crack: PlaneCrack) -> dict[str, float]:
        return buried_dimensions(crack, crack.centre[2], self.thickness)


def buried_dimensions(crack: PlaneCrack, middle: float, thickness: float) -> dict[str, float]:
    """`middle` is the depth of its centre. `crack_depth` is all of its size that lies in the wall."""
    c, a = crack.semi_axes
    near, far = max(middle - a, 0), min(middle + a, thickness)
    return {"crack_depth": far - near, "crack_half_length": c, "crack_length": 2 * c, "ligament": near}
