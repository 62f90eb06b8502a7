"""Frictionless contact of free sides that lie on each other, by stiff springs that only push."""

import numpy as np
import scipy.sparse  # and `spatial` as it is first used, which it is not in a body with no crack
from numpy.typing import NDArray

from driving import NOTICEABLE_OVERLAP
from fem.solver.elements import serendipity
from fem.solver.loads import SMOOTH_ORDER, summed_forces
from geometries.mesh import Floats, Indices, Mesh
from geometries.model import Model, Traction

PENALTY = 1e3  # a spring over an element's own stiffness, so faces overlap by about this much less than they would
SOLID_PENALTY = 100.0  # the same in a solid, whose factor is less precise
TOUCHING = 1e-3  # of a side's length: curved faces whose nodes do not match are this far apart
NOISE = 2e-4  # of the range of the faces' displacements: a smaller overlap is not told from none


class FacesOverlap(Exception):
    """A body without contact has reached a state that needs it."""


def _chords(mesh: Mesh, sides: Indices) -> Floats:
    return mesh.points[sides[:, 1]] - mesh.points[sides[:, 0]]


def _opposite(mesh: Mesh, nodes: Indices, normals: Floats, sides: Indices) -> tuple[Indices, Indices, Floats]:
    """The nodes that lie on a side which faces them, by their places in `nodes`; that side; and its shape there."""
    chords, corners = _chords(mesh, sides), mesh.points[sides]
    lengths = np.linalg.norm(chords, axis=1)
    near = scipy.spatial.KDTree(mesh.points[nodes]).query_ball_point(corners[:, :2].mean(axis=1), 0.51 * lengths)
    side = np.repeat(np.arange(len(sides)), [len(each) for each in near])
    node = np.concatenate(near).astype(int)
    facing = np.einsum("pi,pi->p", normals[node], chords[side, ::-1] * (1, -1)) < -0.1 * lengths[side]
    side, node = side[facing], node[facing]
    # Along its chord a side is the quadratic a·ξ² + b·ξ, whose b is 0 at a quarter-point tip.
    offsets = np.stack([corners[side, 2], mesh.points[nodes[node]]]) - corners[side, 0]
    middle, along = np.einsum("kpi,pi->kp", offsets, chords[side]) / lengths[side] ** 2
    a, b, along = 2 - 4 * middle, 4 * middle - 1, along.clip(1e-30, 1)
    local = 2 * along / (b + np.sqrt(np.maximum(b * b + 4 * a * along, 0)) + 1e-30)
    shape = serendipity(1).shape(local.clip(0, 1)[:, None])[0]
    miss = np.linalg.norm(np.einsum("pa,pai->pi", shape, corners[side]) - mesh.points[nodes[node]], axis=1)
    order = np.lexsort((miss, node))
    order = order[miss[order] <= TOUCHING * lengths[side[order]]]
    best = order[np.unique(node[order], return_index=True)[1]]
    return node[best], sides[side[best]], shape[best]


def _faces(model: Model) -> tuple[Indices, Indices]:
    """The sides that lie on another, and those of a half model's cracks, which lie on their mirror images."""
    mesh = model.part
    sides = mesh.surface[_chords(mesh, mesh.surface).any(axis=1)]
    chords = _chords(mesh, sides)
    normals = chords[:, ::-1] * (1, -1) / np.linalg.norm(chords, axis=1, keepdims=True)
    halves = [mesh.facets(tip.faces)[:, 2] for tip in model.tips if tip.symmetric]
    mirrored = np.isin(sides[:, 2], np.concatenate([[], *halves]))
    return sides[_opposite(mesh, sides[:, 2], normals, sides)[0]], sides[mirrored]


class Contact:
    """Springs that only push. Each joins a row of `links`, whose nodes open it by their `shares` along its normal.

    `gaps` gives the openings from the flattened displacements.
    """

    def __init__(self, mesh: Mesh, links: Indices, shares: Floats, normals: Floats, springs: Floats) -> None:
        self.links, self.springs = links, springs
        self.dofs = (mesh.dimension * links[..., None] + np.arange(mesh.dimension)).reshape(len(links), -1)
        self.weights = (shares[..., None] * normals[:, None]).reshape(self.dofs.shape)
        self._entries = np.arange(len(links)).repeat(self.dofs.shape[1]), self.dofs.ravel()
        self.gaps = scipy.sparse.csr_array((self.weights.ravel(), self._entries), shape=(len(links), mesh.unknowns))
        self._nothing = 1e-10 * float(np.ptp(mesh.points, axis=0).max())

    def overlap(self, displacement: Floats) -> bool:
        """Whether the faces pass through each other anywhere, by more than the noise of their opening and slip."""
        raise NotImplementedError

    def closed(self, displacement: Floats) -> NDArray[np.bool_]:
        return self.gaps @ displacement.ravel() < 0

    def resisting(self, displacement: Floats, closed: NDArray[np.bool_] | None = None) -> Floats:
        """As internal forces. By default the springs that act are those that this displacement closes."""
        gaps = self.gaps @ displacement.ravel()
        forces = self.gaps.T @ (self.springs * gaps * (gaps < 0 if closed is None else closed))
        return forces.reshape(displacement.shape)


class SolidContact(Contact):
    """One spring for each pair of nodes on the faces of a solid's cracks."""

    def __init__(self, model: Model, modulus: float) -> None:
        self._cracks, points = model.cracks, model.mesh.points
        parts = []
        for crack in model.cracks:
            spacing = scipy.spatial.KDTree(points[crack.upper]).query(points[crack.upper], [2])[0][:, 0]
            shares = np.tile((crack.side, 0) if crack.side else (1, -1), (len(spacing), 1))
            normals = np.tile(crack.normal, (len(spacing), 1))
            parts.append(
                (np.column_stack([crack.upper, crack.lower]), shares, normals, SOLID_PENALTY * modulus * spacing)
            )
        super().__init__(model.mesh, *map(np.concatenate, zip(*parts, strict=True)))

    def overlap(self, displacement: Floats) -> bool:
        jumps = [(crack.jump(displacement), crack.normal) for crack in self._cracks]
        return any(
            -(jump @ normal).min() > NOTICEABLE_OVERLAP * np.abs(jump).max() + self._nothing for jump, normal in jumps
        )


class PlaneContact(Contact):
    """One spring for each node of the faces."""

    def __init__(self, model: Model, modulus: float, paired: Indices, mirrored: Indices) -> None:
        mesh, sides = model.mesh, np.vstack([paired, mirrored])
        unit_pull = Traction("faces", lambda _, normals: normals)
        outwards = summed_forces(mesh, sides, unit_pull, model.axisymmetric, SMOOTH_ORDER, model.thickness)
        areas, lengths = np.linalg.norm(outwards, axis=1), np.full(len(mesh.points), np.inf)
        np.minimum.at(lengths, sides, np.linalg.norm(_chords(mesh, sides), axis=1)[:, None])
        girths = 2 * np.pi * mesh.points[:, 0] + lengths if model.axisymmetric else 1.0
        bearing = areas > 1e-6 * lengths * girths  # a tip that both faces share has no area
        self._per_area = np.where(bearing[:, None], outwards, 0) / np.where(bearing, areas, 1)[:, None] ** 2
        normals, self.bearing = self._per_area * areas[:, None], bearing

        own, alone = (np.unique(each[bearing[each]]) for each in (paired, mirrored))
        if len(own):
            found, others, shape = _opposite(mesh, own, normals[own], paired)
            own = own[found]
        else:
            others, shape = np.zeros((0, 3), int), np.zeros((0, 3))
        nodes = np.append(own, alone)
        # (spring, 4): its node, and those of the side that it presses on.
        links = np.column_stack([nodes, np.vstack([others, np.tile(alone[:, None], 3)])])
        shares = np.column_stack([-np.ones(len(nodes)), np.pad(shape, ((0, len(alone)), (0, 0)))])
        super().__init__(mesh, links, shares, normals[nodes], PENALTY * modulus * areas[nodes] / lengths[nodes])
        # Each crack is judged by its own movement, which may be far smaller than another's.
        crack_of = np.zeros(len(mesh.points), int)
        for number, tip in enumerate(model.tips, start=1):
            crack_of[mesh.boundaries[tip.faces]] = number
        self._groups = [crack_of[nodes] == number for number in np.unique(crack_of[nodes])]
        sliding = (shares[..., None] * normals[nodes, None, ::-1] * (1, -1)).ravel()
        self._slips = scipy.sparse.csr_array((sliding, self._entries), shape=self.gaps.shape)
        self._mirrored = np.arange(len(nodes)) >= len(own)

    def overlap(self, displacement: Floats) -> bool:
        gaps = self.gaps @ displacement.ravel()
        slips = np.where(self._mirrored, 0, self._slips @ displacement.ravel())
        excess = -gaps - NOTICEABLE_OVERLAP * np.abs(slips) - self._nothing
        return any(
            excess[group].max() > NOISE * np.ptp(displacement[self.links[group, 0]], axis=0).max()
            for group in self._groups
        )

    def pressure(self, displacement: Floats) -> Floats:
        """At the nodes that are `bearing`, and else 0."""
        return np.einsum("ni,ni->n", self.resisting(displacement), self._per_area)


def contact_of(model: Model, modulus: float) -> Contact | None:
    """None if there are no faces to touch."""
    if model.mesh.dimension == 3:
        return SolidContact(model, modulus) if model.cracks else None
    paired, mirrored = _faces(model)
    return PlaneContact(model, modulus, paired, mirrored) if len(paired) or len(mirrored) else None
