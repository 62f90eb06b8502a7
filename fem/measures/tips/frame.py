"""Coordinates round a crack tip of a plane model, and the weights of its integration domains."""

import math
from functools import cached_property

import numpy as np
import scipy  # which loads `spatial` only when it is used
from numpy.typing import NDArray

from fem.measures.tips.borders import advance
from fem.solver.body import Body
from geometries.holding import turned
from geometries.mesh import Floats, Indices
from geometries.model import Tip


class TipFrame:
    """x1 points ahead of the tip and x2 to its left."""

    def __init__(self, body: Body, tip: Tip) -> None:
        self.body, self.tip = body, tip
        mesh = body.model.mesh
        dx, dy = tip.direction
        self.axes = np.array([[dx, dy], [-dy, dx]])
        self.nodes = self.local(mesh.points)
        self.radius = np.linalg.norm(self.nodes, axis=1)
        self.factor = 2.0 if tip.symmetric else 1.0
        nothing = 1e-9 * self.radius[: len(body.model.part.points)].max()
        self.at_tip = self.radius <= nothing
        self.tip_cells = self.at_tip[mesh.cells].any(axis=1)
        self.element_size = float(self.radius[mesh.cells[self.tip_cells]].max())
        self._thickness, self._other_thickness = self._thickness_at_tip()
        self.front = float(self.girth(np.array(tip.position)))  # its length, through the thickness or round the axis

        materials, owners = body.cell_materials
        if len(own := np.unique(owners[self.tip_cells])) > 1:
            x, y = turned(-body.model.turn, tip.position)
            raise ValueError(
                f"tip '{tip.name}' at ({x:g}, {y:g}) lies on the boundary between two materials, where its field is "
                "not that of J, K and T: end the crack inside one of them"
            )
        self.material = materials[own[0]]
        self.sides = self._straight_sides(nothing)
        self.faces = np.union1d(self.sides, np.intersect1d(mesh.boundaries[tip.faces], np.flatnonzero(self.at_tip)))
        obstacles = self._obstacles()
        # `way` is 0 at the tip and 1 on outer boundaries, and `clearance` is the distance to the nearest of them.
        self.way, self.clearance = self._way_to(obstacles)
        # For these two, another material counts as a boundary too.
        self._own_way, self.own_clearance = self.way, self.clearance
        self.advance = np.broadcast_to(self.axes[0], self.nodes.shape)  # of each node within a domain
        if len(materials) > 1:
            obstacles[mesh.cells[owners != own[0]]] = True
            self._own_way, self.own_clearance = self._way_to(obstacles)
            self.advance = advance(body, self.axes[0])
        if self.clearance == 0:
            raise ValueError(
                f"a load or a support acts at tip '{tip.name}'; for pressure on the crack's faces use residual_stress"
            )
        self._way_of_tip_cells = float(self.way[mesh.cells[self.tip_cells]].max())

    @cached_property
    def face_corners(self) -> dict[int, Indices]:
        """Of the left face (1) and of the right one (−1), from the tip backwards."""
        cells = self.body.model.mesh.cells
        sides = np.sign(self.nodes[cells, 1].mean(axis=1))
        corners = {side: np.intersect1d(self.faces, cells[sides == side, :4]) for side in (1, -1)}
        return {side: nodes[np.argsort(self.radius[nodes])] for side, nodes in corners.items()}

    def local(self, points: Floats) -> Floats:
        return (points - self.tip.position) @ self.axes.T

    def girth(self, points: Floats) -> Floats:
        """What an area or a length in a domain is multiplied by: the tip's thickness in a plane, 2πr round an axis."""
        if self.body.model.axisymmetric:
            return 2 * np.pi * points[..., 0]
        return np.full(points.shape[:-1], self._thickness)

    def _thickness_at_tip(self) -> tuple[float, NDArray[np.bool_]]:
        """The thickness, and the cells that have another. The integrals have no term for a step in it."""
        thickness = self.body.model.thickness
        if thickness is None:
            return 1.0, np.zeros_like(self.tip_cells)
        own = np.unique(thickness[self.tip_cells])
        if len(own) > 1:
            raise ValueError(
                f"tip '{self.tip.name}' lies on a step in thickness, where its field is not that of J, K and T: end "
                "the crack inside one section"
            )
        return float(own[0]), thickness != own[0]

    def _straight_sides(self, nothing: float) -> Indices:
        """The sides of the faces, from the tip back to where the crack ends or turns."""
        sides = self.body.model.mesh.facets(self.tip.faces)
        on_line = (np.abs(self.nodes[:, 1]) <= 1e-3 * self.radius + nothing) & ((self.nodes[:, 0] < 0) | self.at_tip)
        sides = sides[on_line[sides].all(axis=1) & ~self.at_tip[sides].all(axis=1)]
        sides = sides[np.argsort(self.radius[sides].min(axis=1))]
        near, far = self.radius[sides].min(axis=1), np.maximum.accumulate(self.radius[sides].max(axis=1))
        gaps = np.flatnonzero(near[1:] > far[:-1] + nothing)
        return sides[: gaps[0] + 1] if len(gaps) else sides

    def _way_to(self, obstacles: NDArray[np.bool_]) -> tuple[Floats, float]:
        distance = scipy.spatial.KDTree(self.nodes[obstacles]).query(self.nodes)[0]
        return self.radius / np.maximum(self.radius + distance, 1e-300), float(distance[self.at_tip].min())

    def _obstacles(self) -> NDArray[np.bool_]:
        """Nodes where the weight q must vanish."""
        body, mesh = self.body, self.body.model.mesh
        allowed = self.at_tip.copy()
        if self.tip.ligament is not None:
            allowed[mesh.boundaries[self.tip.ligament]] = True
        blocked = ~body.free.all(axis=1) & ~allowed
        allowed[self.faces] = True
        blocked[mesh.surface[~allowed[mesh.surface].all(axis=1)]] = True
        # Of loads on the faces, the integral has a term only for pressure.
        blocked |= body.forces[[not load.face_pressure for load in body.loads]].any(axis=(0, 2))
        for other in body.model.tips:
            if other is not self.tip:
                blocked |= np.linalg.norm(mesh.points - other.position, axis=1) <= self.radius
        # The auxiliary fields are cut along the whole line behind the tip, also where the crack has ended or turned.
        cells = self.nodes[mesh.cells]
        past_the_end = cells[..., 0].mean(axis=1) < self.nodes[self.faces, 0].min()
        blocked[mesh.cells[self._other_thickness]] = True
        blocked[mesh.cells[past_the_end & (cells[..., 1].min(axis=1) * cells[..., 1].max(axis=1) <= 0)]] = True
        return blocked

    def weight(self, inner: Floats | float, outer: Floats | float, within: float = math.inf) -> Floats:
        """q at the nodes: 1 up to `inner` of the tip's reach towards the boundary, falling to 0 at `outer`.

        A circle of radius `within` counts as a boundary too. Columns of `inner` and `outer` give a row for each band.
        """
        way = np.maximum(self.way / self.tip.reach, self.radius / within)
        return np.clip((outer - way) / (outer - inner), 0, 1)

    def own_weight(self, inner: float, outer: float) -> Floats:
        """Likewise, for a domain that stays within the tip's own material."""
        return np.clip((outer - self._own_way / self.tip.reach) / (outer - inner), 0, 1)

    def clears_the_tip(self, inner: float) -> bool:
        return self._way_of_tip_cells <= inner * self.tip.reach
