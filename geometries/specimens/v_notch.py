"""A plate with one sharp V-notch in its edge."""

import math
from dataclasses import dataclass, replace
from typing import Annotated

from geometries.declaration import Key, Limit
from geometries.meshing.loops import Vertex
from geometries.places import Notch
from geometries.sketch import DOWN, RIGHT, UP, Angle, Dimension, Mark, View
from geometries.specimens.notched_body import Drawing, Member, NotchedBody, region


@dataclass(frozen=True, kw_only=True)
class VNotchPlate(NotchedBody):
    """A plate with one sharp edge notch, in mm and degrees. Its ends are free to rotate; bending opens the notch."""

    width: Annotated[float, Key("the whole plate's size along the notch", 100)]
    height: Annotated[float, Key("the whole plate's size along the load", 200)]
    notch_depth: Annotated[float, Key("from the edge to the apex", 20)]
    opening_angle: Annotated[float, Key("the angle between the flanks; 0 is a crack", 90, "degree", may_be_zero=True)]
    kind, title = "v-notch", "Plate with a V-notch"
    limits = (
        Limit("notch_depth", "width", 0.002, 0.95),
        Limit("height", "width", 0.2, 50),
        Limit("opening_angle", None, 0, 179.9),
    )

    @property
    def depth(self) -> float:
        return self.width

    @property
    def _half_mouth(self) -> float:
        return self.notch_depth * math.tan(math.radians(self.opening_angle / 2))

    def check_drawing(self) -> None:
        if self.toe_radius:
            raise ValueError("a V-notch is sharp: it takes no toe_radius")
        if self._half_mouth > 0.49 * self.height:
            raise ValueError(
                f"the notch is {2 * self._half_mouth:.4g} mm wide at its mouth and does not fit in a height of "
                f"{self.height:g}: lower opening_angle or notch_depth"
            )

    def notches(self) -> list[Notch]:
        return [replace(notch, symmetric=True) for notch in super().notches()]

    def with_collars(self) -> NotchedBody:
        """A long plate is lengthened to keep them clear of its hinge. A short one, which they strengthen, has none."""
        if not self.bending or self.height < 2 * self.width:
            return self
        return replace(self, collars=True, height=min(self.height + 2 * self.width, 50 * self.width))

    def drawing(self) -> Drawing:
        left, right, top, mouth = -self.notch_depth, self.width - self.notch_depth, self.height / 2, self._half_mouth
        upper = region("plate", (0, 0), (right, 0), ((right, top), "ends"), (left, top), ((left, mouth), "flanks"))
        lower = region(
            "plate", ((0, 0), "flanks"), Vertex(left, -mouth, side=1), ((left, -top), "ends"), (right, -top), (right, 0)
        )
        plate = Member(complex((left + right) / 2, -top), complex((left + right) / 2, top), self.width)
        parts = {"tension": (plate.traction("ends", 1, 0),), "bending": (plate.traction("ends", 0, 1),)}
        load = plate.traction("ends", 1 - self.bending, self.bending)
        return Drawing([upper, lower], {(0, 0): "notch"}, [plate], (load,), parts)

    def marks(self) -> list[Mark]:
        left, right, top, half = (
            -self.notch_depth,
            self.width - self.notch_depth,
            self.height / 2 * UP,
            self.opening_angle / 2,
        )
        return [
            Dimension("width", left - top, right - top, DOWN),
            Dimension("height", right - top, right + top, RIGHT),
            Dimension("notch_depth", left + self._half_mouth * DOWN, 0, DOWN, inside=True),
            Angle("opening_angle", 0, 180 - half, 180 + half),
        ]

    def with_details(self, view: View) -> View:
        return view.enlarged([0, *(-self.notch_depth + self._half_mouth * way for way in (UP, DOWN))])
