"""Nodal forces of a load pattern."""

from dataclasses import dataclass

import numpy as np

from fem.solver.elements import REDUCED, element_of
from geometries.mesh import Floats, Indices, Mesh
from geometries.model import Load, Model, Traction

SMOOTH_ORDER = 5
Order = int | tuple[int, int]  # of a rule, or of those along a side's two axes
FACE_ORDER = 19  # of the rule that sums a pressure which varies: a measured one has kinks within an element


@dataclass(frozen=True, eq=False)
class LoadedSides:
    """A traction at the integration points of some sides."""

    shape: Floats  # (point, node of a side)
    slopes: Floats  # (point, node of a side, local axis)
    tangents: Floats  # (local axis, side, point, dimension)
    forces: Floats  # (side, point, dimension): the traction times the area that the point stands for


def _uneven_rule(orders: tuple[int, int]) -> tuple[Floats, Floats]:
    """Gauss's, on the unit square."""
    (x, along), (y, across) = (np.polynomial.legendre.leggauss(order // 2 + 1) for order in orders)
    points = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1).reshape(-1, 2)
    return (1 + points) / 2, np.outer(along, across).ravel() / 4


def loaded_sides(mesh: Mesh, facets: Indices, traction: Traction, axisymmetric: bool, order: Order) -> LoadedSides:
    side = element_of(mesh, of_sides=True)
    local, weights = side.quadrature(order) if isinstance(order, int) else _uneven_rule(order)
    shape, slopes = side.shape(local)
    corners = mesh.points[facets]
    tangents = np.einsum("qak,fai->kfqi", slopes, corners)
    area = tangents[0][..., ::-1] * (1, -1) if mesh.dimension == 2 else np.cross(*tangents)
    size = np.linalg.norm(area, axis=2, keepdims=True)
    if callable(traction.value):
        normals = area / np.where(size > 0, size, 1)
        flat = -1, mesh.dimension
        values = traction.value((shape @ corners).reshape(flat), normals.reshape(flat)).reshape(area.shape)
    else:
        values = np.asarray(traction.value)
    if axisymmetric:
        size = size * 2 * np.pi * (shape @ corners)[..., :1]
    return LoadedSides(shape, slopes, tangents, values * size * weights[:, None])


def _facets(mesh: Mesh, boundary: str) -> Indices:
    if not len(facets := mesh.facets(boundary)):
        raise ValueError(f"the boundary '{boundary}' holds no outer side of an element, so it cannot be loaded")
    return facets


def summed_forces(
    mesh: Mesh, facets: Indices, traction: Traction, axisymmetric: bool, order: Order, thickness: Floats | None
) -> Floats:
    """∫ N·t over some sides, as (node, dimension)."""
    sides, forces = loaded_sides(mesh, facets, traction, axisymmetric, order), np.zeros_like(mesh.points)
    depth = 1.0 if thickness is None else mesh.on_sides(thickness, facets)[:, None, None]
    np.add.at(forces, facets, sides.shape.T @ (depth * sides.forces))
    return forces


def tractions_of(model: Model, load: Load) -> list[tuple[Indices, Traction, Order]]:
    """With the pressure on the cracks' faces; each with its sides, and the order of the rule that sums it."""
    mesh, front = model.mesh, model.front
    # Long thin cells resist only what their own points see. The rest would make them ripple. They lie round any
    # front, and all along a slender crack.
    smooth = REDUCED if front and front.is_slender else SMOOTH_ORDER
    found: list[tuple[Indices, Traction, Order]] = [
        (_facets(mesh, traction.boundary), traction, smooth) for traction in load.tractions
    ]
    faces = ["crack"] if model.front else list(dict.fromkeys(tip.faces for tip in model.tips))
    faces += [crack.name for crack in model.cracks]
    for name in faces if load.face_pressure else ():
        pressing = Traction(name, lambda points, normals: -load.pressure_at(points)[:, None] * normals)
        facets, order = _facets(mesh, name), FACE_ORDER if callable(load.face_pressure) else smooth
        if front:
            thin = np.isin(facets, front.in_box).all(axis=1)
            found.append((facets[thin], pressing, REDUCED))
            facets = facets[~thin]
        if front and front.is_slender:
            across = (
                np.ptp(front.local[facets[:, :2], 2], axis=1) < 1e-9
            )  # whether the first edge runs across the front
            facets = np.where(across[:, None], facets[:, [1, 2, 3, 0, 5, 6, 7, 4]], facets)
            found.append((facets, pressing, (REDUCED, order)))
        else:
            found.append((facets, pressing, order))
    return found


def nodal_forces(model: Model, load: Load) -> Floats:
    mesh, rings = model.mesh, model.axisymmetric
    parts = [
        summed_forces(mesh, facets, traction, rings, order, model.thickness)
        for facets, traction, order in tractions_of(model, load)
    ]
    return sum(parts, np.zeros_like(mesh.points) if load.forces is None else load.forces)
