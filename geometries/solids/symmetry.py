"""Refusing a declared symmetry that the supports or the loads do not have."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from geometries.mesh import Floats, Mesh
from geometries.solids.cad import Patch
from geometries.solids.faces import Level
from geometries.solids.holding import Acting, Fixed

SAMPLES = 50


def _close(one: Floats, other: Floats) -> bool:
    return bool(np.abs(one - other).max(initial=0) <= 1e-6 * np.abs(one).max(initial=0))


def _is_image(one: Acting | Fixed, other: Acting | Fixed, level: Level, points: Floats) -> bool:
    turned = Level(level.axis, 0).mirrored
    if isinstance(one, Fixed) and isinstance(other, Fixed):
        return one.axes == other.axes and _close(turned(np.array(one.displacement)), np.array(other.displacement))
    if not (isinstance(one, Acting) and isinstance(other, Acting)) or one.kind != other.kind:
        return False
    value = one.at(points) if one.kind == "pressure" else turned(one.at(points))
    return _close(-value if one.kind == "moment" else value, other.at(level.mirrored(points)))


def require_mirrored(items: Sequence[Acting | Fixed], faces: Mapping[str, Patch], mesh: Mesh, level: Level) -> None:
    near = 1e-4 * np.linalg.norm(np.ptp(mesh.points, axis=0))
    for item in items:
        own, points = faces[item.faces], mesh.points[mesh.boundaries[item.faces]]
        opposite = (
            other
            for other in items
            if abs(faces[other.faces].area / own.area - 1) < 1e-3
            and np.linalg.norm(level.mirrored(own.centre) - faces[other.faces].centre) < near
        )
        if not any(_is_image(item, other, level, points[:: 1 + len(points) // SAMPLES]) for other in opposite):
            what = "support" if isinstance(item, Fixed) else item.kind
            raise ValueError(f"symmetry: the {what} on '{item.faces}' has no mirror image in {level}")


def require_even(name: str, field: Callable[[Floats], Floats], points: Floats, level: Level) -> None:
    points = points[:: 1 + len(points) // (20 * SAMPLES)]
    if not _close(field(points), field(level.mirrored(points))):
        raise ValueError(f"symmetry: the {name} differs on the two sides of {level}")
