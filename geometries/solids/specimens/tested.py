"""The compact and the bend specimen in 3-D. The crack grows along x, and z runs through the thickness."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np

from geometries.declaration import Key, Limit
from geometries.mesh import Floats
from geometries.parts.sides import Side
from geometries.solids.cad import Design
from geometries.solids.cracks import PlaneCrack
from geometries.solids.faces import Level, Selection
from geometries.solids.holding import Acting
from geometries.solids.shapes import Box, Cone, Piece, Swept
from geometries.solids.solid import Solid
from geometries.solids.specimens.base import SolidSpecimen, X, Y, ends_of
from geometries.specimens.bend import BEARING
from geometries.specimens.compact import FRONT, HALF_HEIGHT, PIN_HEIGHT, PIN_RADIUS

LIMITS = Limit("thickness", "width", 0.02, 2), Limit("net_thickness", "thickness", 0.7, 1)


@dataclass(frozen=True, kw_only=True)
class Tested(SolidSpecimen):
    width: Annotated[float, Key("W, to the back face", 50)]
    thickness: Annotated[float, Key("B, the whole thickness", 25)]
    crack_length: Annotated[float, Key("a, to the straight front", 25)]
    state: Annotated[Literal["solid"], Key("it chooses this body", "solid", "")]
    net_thickness: Annotated[
        float | None, Key("between the roots of sharp side grooves of 90°", 20, default="the thickness: there are none")
    ] = None
    load, loads, size_key = "force", ("force",), "crack_length"

    def design(self, front: float, half_height: float, holes: list[Piece], faces: dict[str, Selection]) -> Design:
        half, far = self.thickness / 2, 2 * (self.width + self.thickness)
        pieces = [Piece(Box((front, -half_height, -half), (self.width, half_height, half))), *holes]
        root = (self.net_thickness or self.thickness) / 2
        for sign in (1, -1) if root < 0.999 * half else ():
            corners = sign * (root + 2 * (half - root) * np.array([0, 1 + 1j, 1 - 1j]))
            groove = [
                Side(complex(start), complex(end)) for start, end in zip(corners, np.roll(corners, -1), strict=True)
            ]
            pieces.append(Piece(Swept([groove], (-far, far)), "cut", turn=(0, 90, 0)))
        outline = (-far, -far), (self.crack_length, -far), (self.crack_length, far), (-far, far)
        crack = PlaneCrack.polygon("crack", [(x, 0, z) for x, z in outline], Y)
        return Design(pieces, [crack], faces, symmetry=[Level(1, 0), Level(2, 0)])


@dataclass(frozen=True, kw_only=True)
class SolidCompact(Tested):
    """The compact specimen in 3-D, in mm. Its width and its crack are from the load line, and it takes a `force`."""

    kind, title, chosen_by = "compact-tension", "Compact specimen", ("state", "solid")
    limits = (*LIMITS, Limit("crack_length", "width", 0.15, 0.95, "crack_ratio", in_place_of="crack_length"))

    def solid(self, loads: Collection[str]) -> Solid:
        r, t, pins = PIN_RADIUS * self.width, self.thickness, {"upper pin": 1, "lower pin": -1}
        heights = {name: sign * PIN_HEIGHT * self.width for name, sign in pins.items()}
        holes = [Piece(Cone((0, y, -t), (0, y, t), (r, r)), "cut") for y in heights.values()]
        faces = {name: Selection([(-r, y, 0.2 * t)]) for name, y in heights.items()}
        design = self.design(-FRONT * self.width, HALF_HEIGHT * self.width, holes, faces)
        return Solid(design, {"force": [Acting(name, "pin", (0, sign, 0)) for name, sign in pins.items()]})


@dataclass(frozen=True, kw_only=True)
class SolidBend(Tested):
    """The three-point bend specimen in 3-D, in mm. It takes the `force` on its middle roller, in N."""

    span: Annotated[float, Key("between the outer rollers; the standards' is four widths", 200)]
    kind, title, chosen_by = "three-point-bend", "Three-point bend specimen", ("state", "solid")
    limits = (
        *LIMITS,
        Limit("crack_length", "width", 0.02, 0.95, "crack_ratio", in_place_of="crack_length"),
        Limit("span", "width", 2, 20),
    )

    def solid(self, loads: Collection[str]) -> Solid:
        width, t = self.width, self.thickness
        bearing = BEARING["plane-stress"] * (width - self.crack_length) ** 2 / self.span
        roller = Selection(Level(0, width), Box((0, -bearing, -t), (2 * width, bearing, t)))

        def shear(points: Floats) -> Floats:
            """An outer roller's force, spread over the section as in a beam."""
            return np.outer(3 * points[:, 0] * (width - points[:, 0]) / (width**3 * t), X)

        acting = [Acting("roller", "force", (-1, 0, 0)), *(Acting(end, "traction", shear) for end in ("top", "bottom"))]
        return Solid(self.design(0, self.span / 2, [], ends_of(self.span) | {"roller": roller}), {"force": acting})
