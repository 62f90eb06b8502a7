"""A plane crack as it is drawn. The crack itself is the part of this figure that lies in the body."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from geometries.mesh import Floats
from geometries.solids.shapes import Entities, Vector, place

RIM_POINTS = 360
SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])


def _unit(vector: Floats, name: str) -> Floats:
    if not np.linalg.norm(vector) > 0:
        raise ValueError(f"its {name} has no direction")
    return vector / np.linalg.norm(vector)


@dataclass(frozen=True)
class PlaneCrack:
    """An ellipse, or with `corners` a polygon. Its second axis is `axis` × `normal`.

    An ellipse with a `curvature` is bent round a centre that lies back along its second axis, as in a pipe's wall.
    """

    name: str
    centre: Vector
    normal: Vector
    axis: Vector
    semi_axes: tuple[float, float] = (1.0, 1.0)
    corners: Sequence[Vector] = ()
    behind: float = np.inf  # how far an ellipse goes back along its axis, such as to the middle of a hole
    curvature: float = 0.0

    def __post_init__(self) -> None:
        if not min(self.semi_axes) > 0:
            raise ValueError("both of its semi-axes must be above 0")
        if abs(_unit(np.array(self.axis), "axis") @ _unit(np.array(self.normal), "normal")) > 0.01:
            raise ValueError("its axis must lie in its plane, at right angles to its normal")

    @classmethod
    def polygon(cls, name: str, corners: Sequence[Vector], normal: Vector | None = None) -> "PlaneCrack":
        """By default its corners run anticlockwise about its normal."""
        points = np.array(corners, float)
        centre = points.mean(axis=0)
        own = _unit(np.cross(points - centre, np.roll(points, -1, axis=0) - centre).sum(axis=0), "polygon's normal")
        heights = np.abs((points - centre) @ own)
        if heights.max() > 1e-4 * np.ptp(points, axis=0).max():
            raise ValueError(f"its corners must lie in one plane, and {place(points[heights.argmax()])} does not")
        own = own * (-1 if normal and own @ normal < 0 else 1)
        return cls(name, tuple(centre), tuple(own), tuple(points[1] - points[0]), corners=corners)

    @classmethod
    def half_plane(cls, name: str, one: Vector, other: Vector, inside: Vector, normal: Vector | None) -> "PlaneCrack":
        """Behind the straight front through two points. It reaches 50 times as far as the three points are apart."""
        along = _unit(np.subtract(other, one), "front")
        back = _unit(np.cross(along, np.cross(np.subtract(inside, one), along)), "centre, which lies on its front,")
        reach = 50 * np.ptp([one, other, inside], axis=0).max()
        return cls.polygon(
            name, [tuple(one + reach * (x * along + y * back)) for x, y in ((-1, 0), (1, 0), (1, 1), (-1, 1))], normal
        )

    @staticmethod
    def across(normal: Vector) -> Vector:
        """The first of x, y and z that is not nearly along a normal, brought into its plane."""
        unit = _unit(np.array(normal), "normal")
        axis = next(axis for axis in np.eye(3) if abs(axis @ unit) < 0.9)
        x, y, z = axis - (axis @ unit) * unit
        return x, y, z

    @cached_property
    def frame(self) -> Floats:
        """Its two axes and its normal, as rows."""
        normal = _unit(np.array(self.normal, float), "normal")
        second = _unit(np.cross(self.axis, normal), "axis")
        return np.array([np.cross(normal, second), second, normal])

    def flat(self, points: Floats) -> Floats:
        """Along its two axes, from its centre."""
        return (points - self.centre) @ self.frame[:2].T

    def in_space(self, flat: Floats) -> Floats:
        return self.centre + flat @ self.frame[:2]

    @cached_property
    def rim(self) -> Floats:
        """Flat, and closed."""
        if self.corners:
            return self.flat(np.array([*self.corners, self.corners[0]]))
        return np.maximum(self.ellipse(np.linspace(0, 360, RIM_POINTS + 1)), (-self.behind, -np.inf))

    def ellipse(self, degrees: Floats) -> Floats:
        """Flat."""
        x, y = (np.column_stack([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))]) * self.semi_axes).T
        if self.curvature:
            radius, turn = 1 / self.curvature + y, self.curvature * x
            x, y = radius * np.sin(turn), radius * np.cos(turn) - 1 / self.curvature
        return np.column_stack([x, y])

    def angles(self, points: Floats) -> Floats:
        """The ellipse's parameter in degrees, running on from one point to the next."""
        x, y = self.flat(points).T
        if self.curvature:
            radius = 1 / self.curvature
            x, y = radius * np.arctan2(x, y + radius), np.hypot(x, y + radius) - radius
        return np.degrees(np.unwrap(np.arctan2(y / self.semi_axes[1], x / self.semi_axes[0])))

    def drawn(self, occ: Any) -> Entities:
        if self.corners:
            return polygon(occ, self.in_space(self.rim[:-1]))
        if self.curvature:
            points = [occ.addPoint(*point) for point in self.in_space(self.ellipse(np.arange(53, 413, 3.0)))]
            face = occ.addPlaneSurface([occ.addCurveLoop([occ.addSpline([*points, points[0]])])])
            occ.remove([(0, point) for point in points[1:]])
            return [(2, face)]
        # OpenCASCADE's first axis is the longer one. A circle starts clear of any plane of symmetry.
        longer = np.array([0.6, 0.8]) @ self.frame[:2]
        longer = longer if self.semi_axes[0] == self.semi_axes[1] else self.frame[int(np.argmax(self.semi_axes))]
        radii = sorted(self.semi_axes, reverse=True)
        disk = [(2, occ.addDisk(*self.centre, *radii, zAxis=self.frame[2].tolist(), xAxis=longer.tolist()))]
        if self.behind >= self.semi_axes[0]:
            return disk
        kept = np.maximum(2 * radii[0] * SQUARE, (-self.behind, -np.inf))
        return list(occ.intersect(disk, polygon(occ, self.in_space(kept)))[0])

    def plane(self, occ: Any, reach: float) -> Entities:
        """A square of its plane."""
        return polygon(occ, self.in_space(reach * SQUARE))


def polygon(occ: Any, corners: Floats) -> Entities:
    points = [occ.addPoint(*corner) for corner in corners]
    lines = [occ.addLine(start, end) for start, end in zip(points, [*points[1:], points[0]], strict=True)]
    return [(2, occ.addPlaneSurface([occ.addCurveLoop(lines)]))]
