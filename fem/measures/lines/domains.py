"""J along a front, from the energy that smooth advances of it would release."""

from functools import cached_property

import numpy as np
from scipy.interpolate import BSpline
from scipy.sparse import csr_array, diags_array

from fem.solver.body import Body
from fem.solver.elements import serendipity
from geometries.lines import Line
from geometries.mesh import Floats, Indices
from geometries.solids.holding import surface_points

# Of each domain: up to where it advances with the front, and where it has come to rest, over its reach.
DOMAINS = np.array([[0.3, 0.7], [0.5, 1.0]])
REACH = 0.8  # over the front's length there
# Tetrahedra scatter, so a span of J's spline holds several: this times the root of their number in the front's length.
CELLS_TO_A_SPAN = 1.5
LAYER = 0.15  # of the length at an end: how far from there J is given as one mean
SLIDING = 30.0  # how much more readily an advance that meets a wall turns along the front than in any other way


def walls_of(body: Body) -> Indices:
    """The sides that an advance must keep to: the body's surface, and the borders between materials."""
    mesh, (materials, owners) = body.model.part, body.cell_materials
    if len(materials) == 1:
        return mesh.surface
    return np.vstack([type(mesh)(mesh.points, mesh.cells[owners == each]).surface for each in np.unique(owners)])


def _along_walls(body: Body, walls: Indices, nodes: Indices, ahead: Floats, along: Floats) -> Floats:
    """The nearest advances of these nodes that change no surface. Sliding along the front changes no crack."""
    mesh = body.model.mesh
    facets = walls[np.isin(walls, nodes).any(axis=1)]
    _, normals, areas = (each.reshape(len(facets), -1, *each.shape[1:]) for each in surface_points(mesh, facets))
    normals = np.einsum("fq,fqi->fi", areas, normals)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True) + 1e-300
    barred = np.zeros((len(mesh.points), 3, 3))
    np.add.at(barred, facets, (normals[:, :, None] * normals[:, None])[:, None])
    # The sides round a node on a curved surface differ a little, and count as one. Those at an edge count as two.
    sizes, directions = np.linalg.eigh(barred[nodes])
    directions = directions * (sizes > np.maximum(0.03 * sizes[:, -1:], 1e-9))[:, None]
    freedom = (np.eye(3) + SLIDING * along[:, :, None] * along[:, None]) @ directions
    shares = np.linalg.pinv(directions.mT @ freedom, hermitian=True) @ directions.mT @ ahead[..., None]
    return ahead - (freedom @ shares)[..., 0]


class Domains:
    """J is the spline along the front that releases the body's energy for each of its own basis functions."""

    def __init__(self, body: Body, line: Line, walls: Indices) -> None:
        self.line, mesh = line, body.model.mesh
        self._mesh, self._own = mesh, mesh.boundaries[line.name]
        low, high = line.points.min(axis=0) - line.lengths.max(), line.points.max(axis=0) + line.lengths.max()
        nodes = np.flatnonzero(((mesh.points >= low) & (mesh.points <= high)).all(axis=1))
        places, distances = line.nearest(mesh.points[nodes])
        distances = np.where(np.isin(nodes, self._own), 0, distances / (REACH * line.at(places, line.lengths)))
        others = [mesh.boundaries[other.name] for other in body.model.lines if other is not line]
        inside = (distances < 1) & ~np.isin(nodes, np.concatenate([[], *others]))
        self.nodes, places = nodes[inside], places[inside]
        self._weights = np.array([np.interp(distances[inside], radii, (1, 0)) for radii in DOMAINS])
        self._advances = _along_walls(body, walls, self.nodes, line.ahead(places), line.at(places, line.tangents))
        self._shares = self.basis(places)
        halved = next(crack.side for crack in body.model.cracks if crack.name == line.crack)
        self._from_released = np.linalg.inv(self._areas()) * (2 if halved else 1)

    @cached_property
    def edges(self) -> Indices:
        """Of the cells along the front: two ends and a middle."""
        facets = self._mesh.facets(self.line.crack)
        count = facets.shape[1] // 2
        edges = np.vstack([facets[:, [i, (i + 1) % count, count + i]] for i in range(count)])
        edges = edges[np.isin(edges, self._own).all(axis=1) & (edges[:, 0] != edges[:, 1])]
        places = self.line.nearest(self._mesh.points[edges[:, 2]])[0]
        return edges[np.unique(np.round(places / self.line.places[-1], 7), return_index=True)[1]]

    @cached_property
    def _knots(self) -> Floats:
        line, edges = self.line, self._mesh.points[self.edges]
        lengths = np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1)
        ends = np.append(0, lengths.cumsum()) * line.places[-1] / lengths.sum()
        shares = np.sqrt(lengths / line.at(ends[1:] - lengths / 2, line.lengths)).clip(None, 1) / CELLS_TO_A_SPAN
        spans = np.append(0, shares.cumsum()) if self._mesh.has_tetrahedra else np.arange(len(ends))
        inner = np.interp(np.linspace(0, spans[-1], 1 + max(round(spans[-1]), 4 if line.closed else 1)), spans, ends)
        if line.closed:
            return np.concatenate([inner[-4:-1] - inner[-1], inner, inner[1:4] + inner[-1]])
        return np.pad(inner, 3, "edge")

    def basis(self, places: Floats) -> csr_array:
        """(place, function). The spline is level at a plane of symmetry."""
        values = BSpline.design_matrix(places.clip(*self._knots[[3, -4]]), self._knots, 3)
        merged = np.arange(count := values.shape[1])
        if self.line.closed:
            merged %= count - 3
        else:
            merged = merged.clip(self.line.mirrored[0], count - 1 - self.line.mirrored[1]) - self.line.mirrored[0]
        return csr_array(values @ np.eye(merged.max() + 1)[merged])

    def _areas(self) -> Floats:
        """(advance, function): the area that each advance sweeps, weighted by each function."""
        side, corners = serendipity(1), self._mesh.points[self.edges]
        local, weights = side.quadrature(7)
        shape, slopes = side.shape(local)
        lengths = (np.linalg.norm(slopes[..., 0] @ corners, axis=2) * weights).ravel()
        places = self.line.nearest((shape @ corners).reshape(-1, 3))[0]
        rows = np.searchsorted(self.nodes, self.edges).clip(0, len(self.nodes) - 1)
        advances = self._advances[rows] * (self.nodes[rows] == self.edges)[..., None]
        forwards = np.einsum("qa,eai,eqi->eqa", shape, advances, self.line.ahead(places).reshape(len(rows), -1, 3))
        at = np.arange(len(places)).repeat(3), np.repeat(rows, len(local), axis=0).ravel()
        swept = csr_array((forwards.ravel(), at), (len(places), len(self.nodes))) @ self._shares
        return np.asarray((swept.T @ diags_array(lengths) @ self.basis(places)).toarray())

    def layers(self, places: Floats) -> Floats:
        """(place, 5): the places that each one is the mean of, which differ only in the layer at an end."""
        spread = np.repeat(places[:, None], 5, axis=1)
        for end in self.line.loose_ends:
            depth = min(LAYER * np.interp(end, self.line.places, self.line.lengths) / 0.35, self.line.places[-1] / 8)
            spread[np.abs(places - end) < depth / 2] = np.abs(end - depth * np.linspace(0.1, 0.9, 5))
        return spread

    def reader(self, places: Floats) -> Floats:
        """(place, function): what turns `released` into J."""
        return (
            self.basis(self.layers(places).ravel()).toarray().reshape(len(places), 5, -1).mean(axis=1)
            @ self._from_released
        )

    def released(self, forces: Floats) -> Floats:
        """(function, domain), from the configurational forces."""
        return np.asarray(
            self._shares.T @ (self._weights * np.einsum("ni,ni->n", forces[self.nodes], self._advances)).T
        )
