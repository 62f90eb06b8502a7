"""Finding the faces that a user names."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from geometries.mesh import Floats
from geometries.solids.shapes import NEAR, Box, Entities, Vector, distances, place

AXES = "xyz"


@dataclass(frozen=True)
class Level:
    """The plane on which one coordinate has this value."""

    axis: int
    value: float

    def __str__(self) -> str:
        return f"{AXES[self.axis]} = {self.value:g}"

    def mirrored(self, points: Floats) -> Floats:
        return np.where(np.arange(3) == self.axis, 2 * self.value - points, points)


@dataclass(frozen=True)
class Selection:
    """All the flat faces on a plane, or the face through each of some points; and only what lies `within` a box."""

    by: Level | Sequence[Vector]
    within: Box | None = None


def _level_of(occ: Any, face: tuple[int, int], axis: int, size: float) -> float | None:
    low, high = np.reshape(occ.getBoundingBox(*face), (2, 3))[:, axis]
    return float(low + high) / 2 if high - low < 1e-6 * size + 1e-5 else None


def _on_level(occ: Any, faces: Entities, level: Level, size: float) -> set[int]:
    levels = {tag: at for _, tag in faces if (at := _level_of(occ, (2, tag), level.axis, size)) is not None}
    if found := {tag for tag, at in levels.items() if abs(at - level.value) < 1e-5 * size}:
        return found
    others = ", ".join(f"{at:g}" for at in sorted({round(at, 5) + 0.0 for at in levels.values()})[:12])
    hint = f"there are some at {AXES[level.axis]} = {others}" if others else "name it by a point, with through"
    raise ValueError(f"no flat face lies on {level}: {hint}")


def shape_at(gmsh: Any, face: int, point: Floats) -> tuple[Floats, Floats]:
    """Its normal, and the sizes of its two curvatures."""
    at = gmsh.model.getParametrization(2, face, point)
    return gmsh.model.getNormal(face, at), np.sort(np.abs(np.ravel(gmsh.model.getPrincipalCurvatures(face, at)[:2])))


def _whole(gmsh: Any, face: int, among: set[int], size: float) -> set[int]:
    """With the faces that go on from it in the same surface, as the two halves of a bore do in a STEP file."""
    found, waiting = {face}, [face]
    while waiting:
        own = waiting.pop()
        for edge in map(int, gmsh.model.getAdjacencies(2, own)[1]):
            for other in set(map(int, gmsh.model.getAdjacencies(1, edge)[0])) & among - found:
                if gmsh.model.getType(2, other) != gmsh.model.getType(2, own):
                    continue
                point = gmsh.model.getValue(1, edge, [np.mean(gmsh.model.getParametrizationBounds(1, edge))])
                (one, bent), (two, also_bent) = (shape_at(gmsh, each, point) for each in (own, other))
                if abs(one @ two) > 1 - 1e-8 and np.allclose(bent, also_bent, rtol=1e-4, atol=1e-6 / size):
                    found.add(other)
                    waiting.append(other)
    return found


def selected(gmsh: Any, faces: Entities, selection: Level | Sequence[Vector], size: float) -> set[int]:
    if isinstance(selection, Level):
        return _on_level(gmsh.model.occ, faces, selection, size)
    found: set[int] = set()
    for point in selection:
        apart = np.array(distances(gmsh.model.occ, point, faces, 10 * NEAR * size))
        if apart.min() > NEAR * size:
            raise ValueError(f"no face passes through {place(point)}: the nearest is at least {apart.min():.3g} mm off")
        whole = _whole(gmsh, faces[int(apart.argmin())][1], {tag for _, tag in faces}, size)
        if any(tag not in whole for (_, tag), far in zip(faces, apart, strict=True) if far < apart.min() + 1e-7 * size):
            raise ValueError(f"{place(point)} lies on an edge between two faces: give a point inside the face")
        found |= whole
    return found
