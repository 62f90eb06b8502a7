"""What the built-in solids share."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Annotated, ClassVar, Literal

import numpy as np

from geometries.declaration import Declared, Key
from geometries.mesh import Floats
from geometries.model import COLLAR, Model
from geometries.solids.cracks import PlaneCrack
from geometries.solids.faces import Level, Selection
from geometries.solids.holding import Acting
from geometries.solids.shapes import Box, Piece
from geometries.solids.solid import Solid

X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


def ends_of(height: float) -> dict[str, Selection]:
    return {"top": Selection(Level(1, height / 2)), "bottom": Selection(Level(1, -height / 2))}


def pulled(stress: Callable[[Floats], Floats | float]) -> list[Acting]:
    """The two ends, by this function of the place."""

    def pressure(points: Floats) -> Floats:
        return -np.outer(stress(points) + 0 * points[:, 0], X)

    return [Acting("top", "pressure", pressure), Acting("bottom", "pressure", pressure)]


def collars(height: float, length: float, reach: float) -> list[tuple[str, list[Piece]]]:
    """The region at both ends that is kept from yielding, as the stress of bending would crush its outer fibres."""
    ends = ((-reach, sign * (height / 2 - length), -reach, reach, sign * height, reach) for sign in (1, -1))
    return [(COLLAR, [Piece(Box(end[:3], end[3:])) for end in ends])]


@dataclass(frozen=True)
class SolidSpecimen(Declared):
    """One that is drawn as a `Solid`."""

    contact: Annotated[
        Literal["never"] | None,
        Key("it lets the faces overlap, as handbooks do", None, "", default="they press on each other"),
    ] = field(default=None, kw_only=True)
    loads: ClassVar[tuple[str, ...]] = ("stress", "bending_stress")  # that it takes, besides a stress on its faces
    size_key: ClassVar[str | None] = None  # what grows, if its crack is no ellipse

    def solid(self, loads: Collection[str]) -> Solid:
        """It has these of its `loads` at least, and as much symmetry as they allow."""
        raise NotImplementedError

    def depths(self, points: Floats) -> Floats:
        """What a stress through the wall is a function of."""
        return points[:, 2]

    def dimensions(self, crack: PlaneCrack) -> dict[str, float]:
        """Of its ellipse as that grows."""
        return ellipse_dimensions(crack)

    def model(self, refinement: float = 1.0) -> Model:
        return self.solid(self.loads[:1]).model(refinement)


def ellipse_dimensions(crack: PlaneCrack) -> dict[str, float]:
    c, a = crack.semi_axes
    return {"crack_depth": a, "crack_half_length": c, "crack_length": 2 * c}
