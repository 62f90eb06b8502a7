"""Supports and loads on the named faces of a solid."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from geometries.holding import against_drift
from geometries.lines import Faces, Line
from geometries.mesh import Floats, Indices, Mesh
from geometries.model import Load, Model, Support, Traction
from geometries.solids.faces import Level
from geometries.solids.shapes import ORIGIN, Vector

SMOOTH_ORDER = 5  # of the rule by which the solver sums a traction
OnFaces = Callable[[Floats, Floats], Floats]  # a traction at some points with these outward normals


@dataclass(frozen=True)
class Fixed:
    faces: str
    axes: tuple[int, ...] | Literal["normal"]
    displacement: Vector = ORIGIN


@dataclass(frozen=True)
class Acting:
    """A force, a moment or a pin's force is the whole body's. Of a pressure only the first value is read.

    A traction or a pressure may be a function of points.
    """

    faces: str
    kind: Literal["traction", "pressure", "force", "moment", "pin"]
    value: Vector | Callable[[Floats], Floats]

    def at(self, points: Floats) -> Floats:
        return self.value(points) if callable(self.value) else np.broadcast_to(self.value, points.shape)


def surface_points(mesh: Mesh, facets: Indices) -> tuple[Floats, Floats, Floats]:
    """The points at which the solver sums tractions on these sides, with their outward normals and their areas."""
    from skfem.quadrature import get_quadrature
    from skfem.refdom import RefQuad, RefTri

    count = facets.shape[1]
    corners = np.array([[0, 0], [1, 0], [0, 1]] if count == 6 else [[0, 0], [1, 0], [1, 1], [0, 1]], float)
    nodes = np.vstack([corners, (corners + np.roll(corners, -1, axis=0)) / 2])
    powers = np.array([[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2], [2, 1], [1, 2]])[:count]
    local, weights = get_quadrature(RefTri if count == 6 else RefQuad, SMOOTH_ORDER)
    terms = np.linalg.solve((nodes[:, None] ** powers).prod(axis=2), mesh.points[facets])
    points = (local.T[:, None] ** powers).prod(axis=2) @ terms
    slopes = [powers @ axis * (local.T[:, None] ** (powers - axis).clip(0)).prod(axis=2) @ terms for axis in np.eye(2)]
    areas = np.cross(*slopes)
    sizes = np.linalg.norm(areas, axis=2, keepdims=True)
    return points.reshape(-1, 3), (areas / (sizes + 1e-300)).reshape(-1, 3), (sizes[..., 0] * weights).ravel()


def _rigid(offsets: Floats) -> Floats:
    """(motion, point, component): three shifts, and three turns."""
    return np.array([*(axis + 0 * offsets for axis in np.eye(3)), *(np.cross(axis, offsets) for axis in np.eye(3))])


def _resultant(load: Acting, mesh: Mesh, mirrors: Sequence[Level]) -> OnFaces:
    """A force is even and a moment linear, as in a beam. A pin presses as the cosine from where it bears.

    `mirrors` are the planes that cut its faces.
    """
    points, normals, areas = surface_points(mesh, mesh.facets(load.faces))
    for level in mirrors:
        points, areas = np.vstack([points, level.mirrored(points)]), np.tile(areas, 2)
        normals = np.vstack([normals, Level(level.axis, 0).mirrored(normals)])
    value, centre = np.array(load.value), areas @ points / areas.sum()

    def bearing(at: Floats) -> Floats:
        return -np.maximum(-at @ value, 0)[:, None] * at * (load.kind == "pin")

    pushed = areas @ bearing(normals) @ value
    if load.kind == "pin" and value.any():
        whole, across = areas.sum() * (value @ value), np.linalg.eigvalsh((normals.T * areas) @ normals / areas.sum())
        if not (abs(pushed / whole - 0.25) < 0.03 and np.allclose(across, (0, 0.5, 0.5), atol=0.03)):
            raise ValueError(f"the pin in '{load.faces}' needs a whole round hole, and a force across its axis")
    size, motions = value @ value / pushed if pushed else 0.0, _rigid(points - centre)
    wanted = np.roll([*value, 0, 0, 0], 3 * (load.kind == "moment"))
    lacking = wanted - size * np.einsum("p,mpi,pi->m", areas, motions, bearing(normals))
    rest = np.linalg.solve(np.einsum("p,mpi,npi->mn", areas, motions, motions), lacking)
    return lambda at, outwards: size * bearing(outwards) + np.tensordot(rest, _rigid(at - centre), 1)


def _stress(load: Acting, points: Floats, normals: Floats) -> Floats:
    return load.at(points) if load.kind == "traction" else -load.at(points)[:, :1] * normals


def axes_of(support: Fixed, mesh: Mesh) -> tuple[int, ...]:
    if support.axes != "normal":
        return support.axes
    normals = np.abs(surface_points(mesh, mesh.facets(support.faces))[1])
    if not len(normals) or normals.min(axis=0).max() < 1 - 1e-6:
        raise ValueError(f"'{support.faces}' can be held along its normal only if it is flat and faces along x, y or z")
    return (int(normals[0].argmax()),)


def _entering(load: Acting, points: Floats) -> Floats:
    return load.at(points).clip(0)


def _with_wetted(loads: Sequence[Acting], mesh: Mesh, cracks: Sequence[Faces]) -> list[Acting]:
    """A pressure enters each crack that opens onto its faces, unless that crack is given one of its own."""
    loads = [load for load in loads if len(mesh.boundaries[load.faces])]
    pressures, names = [load for load in loads if load.kind == "pressure"], [crack.name for crack in cracks]
    for crack in (crack for crack in cracks if all(load.faces != crack.name for load in loads)):
        mouths = (
            load
            for load in pressures
            if load.faces not in names and np.isin(crack.upper, mesh.boundaries[load.faces]).any()
        )
        highest = max(mouths, key=lambda load: load.at(mesh.points[crack.upper])[:, 0].max(), default=None)
        if highest and highest.at(mesh.points[crack.upper])[:, 0].max() > 0:
            loads.append(Acting(crack.name, "pressure", partial(_entering, highest)))
    return loads


def held_solid(
    mesh: Mesh,
    cracks: Sequence[Faces],
    lines: Sequence[Line],
    supports: Sequence[Fixed],
    patterns: Mapping[str, Sequence[Acting]],
    mirrors: Mapping[str, Sequence[Level]] | None = None,
) -> Model:
    """The supports move with the first of the `patterns`. Rigid motion that they leave is removed.

    `mirrors` are the planes of symmetry that cut each set of faces.
    """
    held, moved = [], np.zeros_like(mesh.points)
    for support in (support for support in supports if len(mesh.boundaries[support.faces])):
        for axis in axes_of(support, mesh):
            held.append(Support(mesh.boundaries[support.faces], axis))
            if support.displacement[axis]:
                moved[mesh.boundaries[support.faces], axis] = support.displacement[axis]

    def traction(load: Acting) -> Traction:
        if load.kind in ("traction", "pressure"):
            return Traction(load.faces, partial(_stress, load))
        return Traction(load.faces, _resultant(load, mesh, (mirrors or {}).get(load.faces, ())))

    loads = {
        name: Load(tuple(map(traction, _with_wetted(each, mesh, cracks))), None, None if i else moved)
        for i, (name, each) in enumerate(patterns.items())
    }
    added = against_drift(mesh, held, [crack.name for crack in cracks])
    return Model(mesh, "solid", (*held, *added), loads, steadied=tuple(added), cracks=tuple(cracks), lines=tuple(lines))
