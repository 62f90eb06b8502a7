"""The cracks of any solid as its model names them: their faces, and their fronts as lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from geometries.mesh import Floats, Indices

ANGLE_STEP = 5.0  # degrees between the points that are reported
FEWEST_POINTS = 11


@dataclass(frozen=True, eq=False)
class Faces:
    """A plane crack. `name` is also the boundary that holds its faces. The nodes of its fronts are not listed."""

    name: str
    normal: Floats
    upper: Indices  # on the side that the normal points to
    lower: Indices  # opposite each of those. On a plane of symmetry they are the same nodes, ...
    side: int = 0  # ... and this is 1 or −1, as the body lies above or below

    def jump(self, displacement: Floats) -> Floats:
        """Of the upper face from the lower one."""
        upper = displacement[self.upper]
        return (
            2 * self.side * np.outer(upper @ self.normal, self.normal)
            if self.side
            else upper - displacement[self.lower]
        )


@dataclass(frozen=True, eq=False)
class Line:
    """A front, as close points that run along ahead × normal. `name` is also the boundary that holds its nodes."""

    name: str
    crack: str
    normal: Floats
    points: Floats  # the last of a closed one is its first
    angles: Floats  # degrees
    lengths: Floats  # over which the tip's field holds at each point, which a mesh and a domain must keep within
    ligaments: Floats  # straight ahead to the surface; infinite where that is not known
    mirrored: tuple[bool, bool] = (False, False)  # whether each end lies on a plane of symmetry
    is_ellipse: bool = False

    @cached_property
    def places(self) -> Floats:
        """The arc length to each point."""
        return np.append(0, np.linalg.norm(np.diff(self.points, axis=0), axis=1).cumsum())

    @property
    def closed(self) -> bool:
        return bool(np.linalg.norm(self.points[0] - self.points[-1]) < 1e-6 * self.places[-1])

    @property
    def loose_ends(self) -> list[float]:
        """The places at which it meets a surface or a corner, where the field is not a straight front's."""
        ends = zip((0.0, float(self.places[-1])), self.mirrored, strict=True)
        return [] if self.closed else [place for place, mirrored in ends if not mirrored]

    @cached_property
    def tangents(self) -> Floats:
        return np.gradient(self.points, self.places, axis=0, edge_order=2)

    def at(self, places: Floats, values: Floats) -> Floats:
        """A value or a vector of each point, at other places."""
        if values.ndim == 1:
            return np.interp(places, self.places, values)
        return np.stack([np.interp(places, self.places, column) for column in values.T], axis=-1)

    def ahead(self, places: Floats) -> Floats:
        """The direction in which it would grow."""
        ahead = np.cross(self.normal, self.at(places, self.tangents))
        return ahead / np.linalg.norm(ahead, axis=-1, keepdims=True)

    def nearest(self, points: Floats) -> tuple[Floats, Floats]:
        """The place on it that is nearest to each point, and the distance."""
        from scipy.spatial import KDTree

        near = KDTree(self.points).query(points)[1]
        places = self.places[near] + np.einsum("ni,ni->n", points - self.points[near], self.tangents[near])
        places = places % self.places[-1] if self.closed else places.clip(0, self.places[-1])
        return places, np.linalg.norm(points - self.at(places, self.points), axis=1)

    def is_beyond(self, points: Floats, distance: float) -> NDArray[np.bool_]:
        from scipy.spatial import KDTree

        return np.asarray(np.isinf(KDTree(self.points[::4]).query(points, distance_upper_bound=distance)[0]))

    @cached_property
    def thinnest_place(self) -> float | None:
        """Where it faces a surface most closely. A ligament that only tapers towards a loose end does not count."""
        ahead = np.pad(self.ligaments, 1, "edge")
        is_least = (self.ligaments <= np.minimum(ahead[2:], ahead[:-2]) * (1 + 1e-6)) & (self.ligaments < 1e9)
        for end in self.loose_ends:
            is_least &= np.abs(self.places - end) > 0.03 * self.places[-1]
        return float(self.places[is_least][self.ligaments[is_least].argmin()]) if is_least.any() else None

    @property
    def thinnest_ligament(self) -> float | None:
        place = self.thinnest_place
        return None if place is None else float(np.interp(place, self.places, self.ligaments))

    def reported(self, angles: Sequence[float] | None = None) -> Floats:
        """The places of those `angles` that it has. By default they are its ends, and round angles or even steps."""
        low, high = self.angles[[0, -1]]
        if angles is not None and self.is_ellipse:
            wanted = np.unique(low - 1e-4 + (np.array(angles) - low + 1e-4) % 360)
            return np.interp(wanted[wanted < high + 1e-4], self.angles, self.places)
        steps = ANGLE_STEP * np.arange(np.ceil(low / ANGLE_STEP + 0.2), np.floor(high / ANGLE_STEP - 0.2) + 1)
        places = np.interp([low, *steps, high], self.angles, self.places)
        if not self.is_ellipse or len(places) < FEWEST_POINTS:
            places = np.linspace(0, self.places[-1], 1 + 2 * (FEWEST_POINTS - 1))
        return places[: -1 if self.closed else None]
