"""Supports and loads given by named boundaries, as a user's mesh or part has them."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from geometries.mesh import Floats, Indices, Mesh
from geometries.model import Load, Model, SectionState, Support, Traction
from geometries.places import Tip

ON_AXIS = 1e-9  # of the body's size
Vector = tuple[float, float]
Direction = tuple[str, float | None, Vector]  # a boundary, the angle that is held or None for both, and its movement


@dataclass(frozen=True)
class Held:
    nodes: str
    direction: float | Literal["both", "normal"]  # or an angle from the x axis, in degrees
    displacement: Vector = (0.0, 0.0)


@dataclass(frozen=True)
class Loaded:
    """Forces and moments are for a unit thickness, or for a whole ring, and are spread over their set.

    A pin bears on half of a hole.
    """

    nodes: str
    kind: Literal["traction", "pressure", "force", "moment", "pin"]
    value: Vector  # of a pressure or a moment, only the first is read


def turn_for(directions: Sequence[Direction]) -> float:
    """The solver holds nodes along its axes only, so skew supports are solved in axes turned by this."""
    angles = [angle for _, angle, _ in directions if angle is not None]
    turn = math.remainder(angles[0], math.pi / 2) if angles else 0.0
    if any(abs(math.remainder(angle - turn, math.pi / 2)) > 1e-4 for angle in angles):
        raise ValueError("supports in one direction must all be parallel or at right angles to each other")
    return turn if abs(turn) > 1e-7 else 0.0


def turned(turn: float, vector: Vector) -> Vector:
    """In axes that are turned by `turn`."""
    z = complex(*vector) * cmath.rect(1, -turn)
    return z.real, z.imag


def in_turned_axes(turn: float, mesh: Mesh, tips: Sequence[Tip]) -> tuple[Mesh, list[Tip]]:
    axes = np.array([turned(turn, (1, 0)), turned(turn, (0, 1))])
    moved = [replace(tip, position=turned(turn, tip.position), direction=turned(turn, tip.direction)) for tip in tips]
    return replace(mesh, points=mesh.points @ axes), moved


def held_model(
    mesh: Mesh,
    state: SectionState,
    tips: Sequence[Tip],
    directions: Sequence[Direction],
    loads: Sequence[Loaded],
    thickness: Floats | None = None,
) -> Model:
    """The mesh and the tips are already in the turned axes. Rigid motion that the supports leave is removed."""
    turn, supports, displacements = turn_for(directions), [], np.zeros_like(mesh.points)
    if rings := state == "axisymmetric":
        _require_rings(mesh, tips, turn, loads)
        if len(axis := np.flatnonzero(mesh.points[:, 0] <= ON_AXIS * np.ptp(mesh.points))):
            supports.append(Support(axis, 0))
    for name, angle, moved in directions:
        for component in (0, 1) if angle is None else (round((angle - turn) / (math.pi / 2)) % 2,):
            supports.append(Support(mesh.boundaries[name], component))
            if any(moved):
                displacements[mesh.boundaries[name], component] = turned(turn, moved)[component]
    tractions, forces = [], np.zeros_like(mesh.points)
    for load in loads:
        value, facets = np.array(turned(turn, load.value)), mesh.facets(load.nodes)
        if load.kind == "pressure":
            tractions.append(Traction(load.nodes, partial(_pressing, load.value[0])))
        elif load.kind == "traction":
            tractions.append(Traction(load.nodes, tuple(value)))
        elif load.kind == "force" and not len(facets):
            forces[mesh.boundaries[load.nodes]] += value / len(mesh.boundaries[load.nodes])
        elif load.kind == "force":
            areas = _along(mesh.points[facets], rings)[2]
            if thickness is not None:
                areas = areas.reshape(len(facets), -1) * mesh.on_sides(thickness, facets)[:, None]
            tractions.append(Traction(load.nodes, tuple(value / areas.sum())))
        elif load.kind == "moment":
            tractions.append(_moment(load.nodes, mesh.points[facets], load.value[0], rings))
        else:
            tractions.append(_pin(load.nodes, mesh.points[facets], value))
    patterns = {"factor": Load(tuple(tractions), forces, displacements), "residual_stress": Load(face_pressure=1.0)}
    added = against_drift(mesh, supports, [tip.faces for tip in tips], rings)
    return Model(
        mesh, state, (*supports, *added), patterns, tuple(tips), steadied=tuple(added), turn=turn, thickness=thickness
    )


def _require_rings(mesh: Mesh, tips: Sequence[Tip], turn: float, loads: Sequence[Loaded]) -> None:
    """Refuse what has no meaning in a body of revolution."""
    near = ON_AXIS * np.ptp(mesh.points)
    if turn:
        raise ValueError("an axisymmetric body can be held only along x, its radius, or y, its axis")
    x, y = mesh.points[mesh.points[:, 0].argmin()]
    if x < -near:
        raise ValueError(f"x is the radius of an axisymmetric body and cannot be negative, as it is at ({x:g}, {y:g})")
    for tip in tips:
        if tip.position[0] <= near:
            raise ValueError(f"tip '{tip.name}' lies on the axis, where a crack has no front")
        if tip.symmetric and abs(tip.direction[1]) > 1e-4:
            raise ValueError(f"the ligament of tip '{tip.name}' must be normal to the axis to be a plane of symmetry")
    for load in loads:
        if load.kind == "pin":
            raise ValueError(f"the pin in '{load.nodes}' needs a plane body: in an axisymmetric one, a hole is a ring")
        if mesh.points[mesh.boundaries[load.nodes], 0].max() <= near:
            raise ValueError(f"the load on '{load.nodes}' lies on the axis, which has no area: load a surface")


def _pressing(pressure: float, points: Floats, normals: Floats) -> Floats:
    return -pressure * normals


def _along(sides: Floats, rings: bool = False) -> tuple[Floats, Floats, Floats]:
    """The points at which the solver sums tractions on these sides, with their outward normals and their areas."""
    at, weights = np.polynomial.legendre.leggauss(3)
    points = np.column_stack([at * (at - 1) / 2, at * (at + 1) / 2, 1 - at**2]) @ sides
    tangents = np.column_stack([at - 0.5, at + 0.5, -2 * at]) @ sides
    speeds = np.linalg.norm(tangents, axis=2)
    normals = tangents[..., ::-1] * (1, -1) / speeds[..., None]
    areas = speeds * weights * (2 * math.pi * points[..., 0] if rings else 1)
    return points.reshape(-1, 2), normals.reshape(-1, 2), areas.ravel()


def _moment(name: str, sides: Floats, moment: float, rings: bool) -> Traction:
    """Anticlockwise, in proportion to the distance from the middle: a beam's stress on a cut, or shear in a hole."""
    points, _, lengths = _along(sides, rings)
    middle = lengths @ points / lengths.sum()
    rate = moment / (lengths @ ((points - middle) ** 2).sum(axis=1))
    return Traction(name, lambda at, _: rate * (at - middle)[:, ::-1] * (-1, 1))


def _pin(name: str, sides: Floats, force: Floats) -> Traction:
    """A pressure that falls as the cosine from where the pin bears, made to add up to `force` exactly."""
    _, normals, lengths = _along(sides)

    def bearing(normals: Floats) -> Floats:
        return np.maximum(-normals @ force, 0)

    spread = (normals.T * lengths * bearing(normals)) @ normals
    if force.any() and not np.linalg.cond(spread) < 3:  # 2 for a whole half circle
        raise ValueError(f"the pin in '{name}' needs the whole half of a round hole that it bears on")
    main = -(normals.T * lengths) @ bearing(normals)
    size = float(force @ force / (main @ force)) if force.any() else 0.0
    rest = np.linalg.lstsq(spread, force - size * main, rcond=None)[0]  # what the mesh leaves over
    return Traction(name, lambda _, at: (bearing(at) * (at @ rest - size))[:, None] * at)


def against_drift(mesh: Mesh, supports: Sequence[Support], cracks: Sequence[str], rings: bool = False) -> list[Support]:
    """The fewest further supports that stop rigid motion. They carry nothing if the loads balance."""
    x, y, *z = at = ((mesh.points - mesh.points.mean(axis=0)) / np.ptp(mesh.points, axis=0).max()).T
    turns = [np.cross(axis, at.T).T for axis in np.eye(3)] if z else [np.array([-y, x])]
    shifts = [np.broadcast_to(axis[:, None], at.shape) for axis in np.eye(len(at))]
    motions = np.stack([*shifts, *turns], axis=2)  # (component, node, rigid motion)
    if rings:
        motions = motions[..., 1:2]  # any other stretches the rings
    outer: Indices = np.unique(mesh.surface[:, :2])
    for faces in cracks:
        outer = outer[~np.isin(outer, mesh.boundaries[faces])]
    held = np.vstack([np.zeros((6, motions.shape[2])), *(motions[s.component, s.nodes] for s in supports)])
    added: list[Support] = []
    while True:
        _, sizes, directions = np.linalg.svd(held, full_matrices=False)
        if sizes[-1] > 1e-6:
            return added
        component, node = np.unravel_index(np.argmax(np.abs(motions[:, outer] @ directions[-1])), (len(at), len(outer)))
        added.append(Support(outer[[node]], int(component)))
        held = np.vstack([held, motions[component, outer[node]]])
