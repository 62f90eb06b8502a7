"""The places that a model names to be measured: plane tips, notches and fronts."""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from geometries.mesh import Floats, Indices

SLENDER = 0.3  # a crack of a lower a/c is meshed as a section that is swept along its front


@dataclass(frozen=True, eq=False)
class Tip:
    """A crack tip of a plane model."""

    position: tuple[float, float]
    direction: tuple[float, float]  # unit vector along which the crack would grow straight on
    faces: str  # the boundary that holds the crack's faces
    ligament: str | None = None  # in a half model, the boundary on the crack plane ahead of the tip
    name: str = "tip"
    # J rules the tip's field while crack and ligament exceed this many times J/σT: 25 in bending, 200 in pure tension.
    size_factor: float = 25.0
    reach: float = 1.0  # how far its integration domains go, as a fraction of the way to the boundary
    confined: bool = False  # whether J's domains go only as far as yielding needs, because other features lie beyond

    @property
    def symmetric(self) -> bool:
        return self.ligament is not None


@dataclass(frozen=True)
class Notch:
    """A toe, a root or any other re-entrant corner."""

    name: str
    position: tuple[float, float]  # of the sharp apex, also when it is rounded off
    bisector: float  # degrees from +x, pointing into the material
    opening_angle: float  # degrees
    clearance: float  # to the nearest free surface other than its own two flanks
    radius: float = 0.0  # of the rounding
    regions: tuple[str, ...] = ()  # that meet here
    symmetric: bool = False  # whether the body and its loads mirror in the bisector, so that K_2 is 0
    reach: float = math.inf  # how far its flanks are nearly straight, and no other material begins

    @property
    def apex(self) -> complex:
        return complex(*self.position)

    @property
    def axis(self) -> complex:
        return cmath.rect(1, math.radians(self.bisector))

    @property
    def rounded_length(self) -> float:
        """How much of each flank the rounding takes."""
        return self.radius and self.radius / math.tan(math.radians(self.opening_angle / 2))

    @property
    def centre(self) -> complex:
        """Of the rounding."""
        return self.apex - self.axis * math.hypot(self.radius, self.rounded_length)

    def surface(self, count: int) -> list[complex]:
        """Points spread over the rounding; the apex alone when sharp. An odd count has the deepest in the middle."""
        turns = np.radians(90 - self.opening_angle / 2) * np.linspace(-1, 1, count + 2)[1:-1]
        return list(self.centre + self.radius * self.axis * np.exp(1j * turns)) if self.radius else [self.apex]


@dataclass(frozen=True, kw_only=True)
class Hollow(Notch):
    """A fillet, a groove or a hole. Its `position` is a point on it, and its `bisector` the normal there."""

    arc: tuple[float, float]  # degrees from that point to its two ends, anticlockwise round the centre

    @property
    def rounded_length(self) -> float:
        return self.radius * min(1.0, math.radians(self.arc[1] - self.arc[0]) / 2)

    @property
    def centre(self) -> complex:
        return self.apex - self.axis * self.radius

    @property
    def closed(self) -> bool:
        return self.arc[1] - self.arc[0] > 359.999

    def surface(self, count: int) -> list[complex]:
        """Up to five points close round its position, which `towards` has put at the worst place."""
        turns = np.clip(2.5 * (np.arange(min(count, 5)) - (min(count, 5) - 1) / 2), *self.arc)
        return list(self.centre + self.radius * self.axis * np.exp(1j * np.radians(np.unique(turns))))

    def towards(self, z: complex) -> "Hollow":
        """The same arc, placed at its nearest point to `z`."""
        turn = float(np.clip(np.angle((z - self.centre) / self.axis, deg=True), *self.arc))
        at = self.centre + self.radius * self.axis * cmath.rect(1, math.radians(turn))
        arc = self.arc if self.closed else (self.arc[0] - turn, self.arc[1] - turn)
        return replace(self, position=(at.real, at.imag), bisector=(self.bisector + turn) % 360, arc=arc)


@dataclass(frozen=True)
class Ellipse:
    """The front (c·cos φ, 0, a·sin φ): x runs along the crack's length, y is normal to its plane and z is depth.

    Round a pipe, x is the arc on the cracked face and z is radial. Such points are flat until they are `wrapped`.
    """

    a: float
    c: float
    curvature: float = 0.0  # of the cracked face along x: positive for a bore, whose axis is at z = −1/curvature

    def point(self, angle: Floats) -> Floats:
        """Flat."""
        return np.stack([self.c * np.cos(angle), 0 * angle, self.a * np.sin(angle)], axis=-1)

    def _stretch(self, angle: Floats) -> Floats:
        """What wrapping does to a length along x at the front."""
        return 1 + self.curvature * self.a * np.sin(angle)

    def speed(self, angle: Floats) -> Floats:
        """Arc length for each radian of φ."""
        return np.hypot(self.a * np.cos(angle), self.c * np.sin(angle) * self._stretch(angle))

    def ray(self, angle: Floats) -> Floats:
        """The flat vector that is the `normal` once it is wrapped."""
        stretch = self._stretch(angle)
        along, down = self.a * np.cos(angle) / stretch, self.c * np.sin(angle) * stretch
        return np.stack([along, 0 * angle, down], axis=-1) / self.speed(angle)[..., None]

    def normal(self, angle: Floats, at: Floats | None = None) -> Floats:
        """The direction in which the front would grow. Carried to wrapped points `at`, it turns with the wall."""
        k, (along, _, down) = self.curvature, np.moveaxis(self.ray(angle), -1, 0)
        turn = k * self.point(angle)[..., 0] if at is None else np.arctan2(k * at[..., 0], 1 + k * at[..., 2])
        turned = (along * self._stretch(angle) + 1j * down) * np.exp(-1j * turn)
        return np.stack([turned.real, 0 * angle, turned.imag], axis=-1)

    def wrapped(self, points: Floats) -> Floats:
        if not self.curvature:
            return points
        x, y, z = np.moveaxis(points, -1, 0)
        round_it, down = on_cylinder(self.curvature * x, z, self.curvature)
        return np.stack([round_it, y, down], axis=-1)

    def depth(self, points: Floats) -> Floats:
        """Of wrapped points in the crack's plane, below the cracked face."""
        k, x, z = self.curvature, points[..., 0], points[..., 2]
        return (2 * z + k * (x * x + z * z)) / (1 + np.hypot(k * x, 1 + k * z))

    @property
    def is_slender(self) -> bool:
        return self.a < SLENDER * self.c

    def to_face(self, angle: Floats) -> Floats:
        """How far behind the front its flat ray meets the cracked face."""
        return self.a * self.speed(angle) / (self.c * self._stretch(angle))

    @property
    def tightest_radius(self) -> float:
        """How far behind the front its flat rays begin to cross, or less."""
        return min(self.a, self.c) ** 2 / max(self.a, self.c) * min(1, 1 + self.curvature * self.a) ** 2


@dataclass(frozen=True)
class Level(Ellipse):
    """The front of an endless crack, at the one depth a. φ is then a measure of x, from c at 0 to 0 at π/2."""

    def point(self, angle: Floats) -> Floats:
        return np.stack([self.c * (1 - 2 * angle / np.pi), 0 * angle, self.a + 0 * angle], axis=-1)

    def speed(self, angle: Floats) -> Floats:
        return 2 * self.c / np.pi * self._stretch(angle)

    def _stretch(self, angle: Floats) -> Floats:
        return 1 + self.curvature * self.a + 0 * angle

    def ray(self, angle: Floats) -> Floats:
        return np.stack([0 * angle, 0 * angle, 1 + 0 * angle], axis=-1)

    @property
    def is_slender(self) -> bool:
        return True

    def to_face(self, angle: Floats) -> Floats:
        return self.a + 0 * angle

    @property
    def tightest_radius(self) -> float:
        return math.inf


def on_cylinder(turn: Floats, depth: Floats, curvature: float) -> tuple[Floats, Floats]:
    """The tangential coordinate and z of points `turn` radians round a wall whose face touches the origin."""
    radius = 1 / curvature + depth
    return radius * np.sin(turn), depth - 2 * radius * np.sin(turn / 2) ** 2


@dataclass(frozen=True, eq=False)
class Front:
    """A crack front in a quarter model, cut on y = 0 and on x = 0, and where each node and ring lies from it."""

    ellipse: Ellipse
    angles: Floats  # φ in radians at the ends of the elements along the front, from 0 to π/2
    radii: Floats  # of the rings, from 0. They and the box are as at the deepest point: see `taper`.
    reach: float  # half the side of the square box that holds the rings
    clearance: float  # from the deepest point to the nearer face of the plate
    local: Floats  # (nodes, 3): distance ahead of the front along the normal at φ, y and φ; in the box, with no taper
    in_box: Indices  # nodes
    tube: Indices  # cells, as (along the front, ring, sector); sectors run from the ligament to the crack face
    coarseness: float  # of its mesh, which is 1 by default
    coarsest: bool  # whether no mesh can be coarser in every direction
    taper: Callable[[Floats], Floats]  # the size of the box at φ, over that at the deepest point
    embedded: bool = False  # whether φ = 0 is on a plane of symmetry rather than a free surface
    opened_by: str = "stress"  # a load of the model that opens all of it, against which any other's K has its sign

    @property
    def is_slender(self) -> bool:
        return self.ellipse.is_slender
