"""What holds, loads or reads a level end of a model, other than a uniform traction."""

from dataclasses import replace

import numpy as np

from geometries.mesh import Floats, Mesh
from geometries.model import Grip, Load, Model, Support

TOOTH = 1e5  # a tooth's height over its base. The end then turns as if the plate were 0.001 widths longer, or less.
PYRAMID = 3e4  # a solid's tooth over the end's longer side
SLENDER_PYRAMID = 1e3  # on the thin sides of that mesh, taller ones would drown the plate's own stiffness in rounding
_GAUSS = np.array([-1, 1]) / np.sqrt(3)


def band_forces(model: Model, low: float, high: float) -> Floats:
    """The nodal forces of a unit pull on the top from x = `low` to `high`, which need not be at nodes."""
    mesh = model.mesh
    sides = mesh.facets("top")
    x = mesh.points[sides, 0]
    middle, half = x[:, 2:], (x[:, 1:2] - x[:, :1]) / 2
    start, end = np.sort(np.clip((np.array([low, high]) - middle) / half, -1, 1), axis=1).T
    s = (start + end)[:, None] / 2 + np.outer((end - start) / 2, _GAUSS)
    shapes = np.stack([s * (s - 1) / 2, s * (s + 1) / 2, 1 - s * s], axis=1).sum(axis=2)
    forces = np.zeros_like(mesh.points)
    np.add.at(forces[:, 1], sides, shapes * np.abs(half) * (end - start)[:, None] / 2)
    return forces


def opening_at(mesh: Mesh, faces: str, x: float) -> Floats:
    """The weights on the displacements that give the whole crack's opening at `x`, between nodes or at one."""
    sides = mesh.facets(faces)
    ends = mesh.points[sides[:, :2], 0]
    side = sides[np.argmin((ends[:, 0] - x) * (ends[:, 1] - x) / np.ptp(ends, axis=1))]
    weights = np.zeros_like(mesh.points)
    along = (mesh.points[side, 0] - x) / np.ptp(mesh.points[side, 0])
    weights[side, 1] = 2 * np.linalg.inv(np.vander(along, increasing=True))[0]  # the parabola through the three
    return weights


def gripped(model: Model) -> Model:
    """The model with its top held as by a rigid grip that can only rise.

    Each side of the top carries a tall triangular tooth whose nodes cannot move sideways. To tilt its base would
    shear the whole tooth, while to lift it costs nothing, so the teeth tie the top's nodes together in any material.
    """
    mesh = model.mesh
    right, left, middle = mesh.facets("top").T
    apex = mesh.points[middle] + np.outer(mesh.points[right, 0] - mesh.points[left, 0], [0, TOOTH])
    added = np.vstack([apex, (apex + mesh.points[left]) / 2, (apex + mesh.points[right]) / 2])
    top, on_left, on_right = own = len(mesh.points) + np.arange(len(added)).reshape(3, -1)
    teeth = np.column_stack([top, left, right, top, on_left, middle, on_right, top])
    whole = replace(mesh, points=np.vstack([mesh.points, added]), cells=np.vstack([mesh.cells, teeth]))
    loads = {
        name: load if load.forces is None else replace(load, forces=np.vstack([load.forces, 0 * added]))
        for name, load in model.loads.items()
    }
    supports = *model.supports, Support(np.append(mesh.boundaries["top"], own), 0)
    return replace(model, mesh=whole, supports=supports, loads=loads, grip=Grip(mesh, mesh.boundaries["top"], 1))


def gripped_solid(model: Model, area: float) -> Model:
    """The same for the `end` of a body with a front, with pyramids for teeth. Its one load is a mean `stress` of 1."""
    mesh, front = model.mesh, model.front
    assert front is not None
    sides, end = mesh.facets("end"), mesh.boundaries["end"]
    corners = mesh.points[sides[:, :4]]
    height = (SLENDER_PYRAMID if front.is_slender else PYRAMID) * np.ptp(mesh.points[end], axis=0).max()
    # The teeth share their edges and apex. By itself, a thin one's lengthwise stiffness would be lost in rounding.
    feet, edges = np.unique(sides[:, :4], return_inverse=True)
    apex = mesh.points[end].mean(axis=0) + np.array([0, height, 0])
    added = np.vstack([apex, (apex + mesh.points[feet]) / 2])
    own = len(mesh.points) + np.arange(len(added))
    top = np.full((len(sides), 4), own[0])
    teeth = np.hstack([sides[:, :4], top, sides[:, 4:], top, own[1:][edges.reshape(-1, 4)]])
    whole = replace(mesh, points=np.vstack([mesh.points, added]), cells=np.vstack([mesh.cells, teeth]))
    # The grip is rigid, so only the sum of the forces matters.
    shares = np.linalg.norm(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]), axis=1)
    forces = np.zeros_like(whole.points)
    np.add.at(forces[:, 1], sides[:, 4:], area / 4 * shares[:, None] / shares.sum())
    held = np.append(end, own)
    # The grip now keeps the body from sliding in z.
    supports = *(support for support in model.supports if support.component != 2), Support(held, 0), Support(held, 2)
    front = replace(front, local=np.vstack([front.local, 0 * added]))
    loads = {"stress": Load(forces=forces)}
    return replace(model, mesh=whole, supports=supports, loads=loads, front=front, grip=Grip(mesh, end, 1))
