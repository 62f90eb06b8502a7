"""Opening the cracks of a solid mesh, and shaping its cells at their fronts."""

from dataclasses import replace

import numpy as np

from geometries.lines import Faces
from geometries.mesh import TETRAHEDRON_EDGES, Floats, Indices, Mesh
from geometries.solids.shapes import place

GAUSS = 0.138196601 + 0.447213595 * np.eye(4)  # in volume coordinates
SLIVER = 2e-4  # six times a cell's volume, over the cube of its size
FLATTEST = 0.12  # of a cell's Jacobian, over that of the same cell with straight edges


def without_bridges(mesh: Mesh, name: str, centre: Floats, normal: Floats, front: Indices) -> Mesh:
    """Beside the seam of a round face, Gmsh may lay a flat cell over a crack's mouth, which would hold it shut."""
    touching = np.isin(mesh.cells, np.setdiff1d(mesh.boundaries[name], front)).any(axis=1)
    corners = mesh.points[mesh.cells[:, :4]]
    heights = (corners - centre) @ normal / np.ptp(corners, axis=1).max(axis=1, keepdims=True)
    bridges = touching & (heights.max(axis=1) > 1e-4) & (heights.min(axis=1) < -1e-4)
    if not bridges.any():
        return mesh
    if not np.isin(mesh.cells[bridges, :4], mesh.surface).all():
        raise ValueError(f"crack '{name}' cannot be opened near {place(corners[bridges][0].mean(axis=0))}")
    used, cells = np.unique(mesh.cells[~bridges], return_inverse=True)
    boundaries = {key: np.flatnonzero(np.isin(used, nodes)) for key, nodes in mesh.boundaries.items()}
    regions = {key: np.flatnonzero(np.isin(np.flatnonzero(~bridges), own)) for key, own in mesh.regions.items()}
    return Mesh(mesh.points[used], cells.reshape(-1, 10), boundaries, regions)


def opened(mesh: Mesh, name: str, centre: Floats, normal: Floats, front: Indices) -> tuple[Mesh, Faces]:
    """The cells above the crack get nodes of their own on it. On a plane of symmetry there are none on one side."""
    nodes = np.setdiff1d(mesh.boundaries[name], front)
    touching = np.isin(mesh.cells, nodes).any(axis=1)
    above = (mesh.points[mesh.cells[:, :4]].mean(axis=1) - centre) @ normal > 0
    if len(sides := np.unique(above[touching])) == 1:
        return mesh, Faces(name, normal, nodes, nodes, 1 if sides[0] else -1)
    number = np.arange(len(mesh.points))
    number[nodes] = copies = len(mesh.points) + np.arange(len(nodes))
    cells = np.where(above[:, None], number[mesh.cells], mesh.cells)
    boundaries = {key: np.union1d(members, number[members]) for key, members in mesh.boundaries.items()}
    return Mesh(np.vstack([mesh.points, mesh.points[nodes]]), cells, boundaries, mesh.regions), Faces(
        name, normal, copies, nodes
    )


def _jacobians(nodes: Floats, at: Floats) -> Floats:
    """(cell, point): the determinant at these volume coordinates, over that of the straight cell."""
    slopes = np.zeros((len(at), 10, 4))
    slopes[:, range(4), range(4)] = 4 * at - 1
    for own, other in TETRAHEDRON_EDGES.T, TETRAHEDRON_EDGES.T[::-1]:
        slopes[:, range(4, 10), own] = 4 * at[:, other]
    curved = np.linalg.det((slopes[..., 1:] - slopes[..., :1]).transpose(0, 2, 1) @ nodes[:, None])
    return curved / np.linalg.det(nodes[:, 1:4] - nodes[:, :1])[:, None]


def _straightened(points: Floats, straight: Floats, cells: Indices, at: Floats, least: Floats | float) -> Floats:
    """Where a surface curves a cell too far, its middle nodes go part of the way back."""
    points, least = points.copy(), np.broadcast_to(least, (len(cells), len(at)))
    curved = np.abs(points - straight).max(axis=1) > 1e-9 * np.ptp(points)
    cells, least = cells[curved[cells].any(axis=1)], least[curved[cells].any(axis=1)]
    for _ in range(25):
        if not (bad := ~(_jacobians(points[cells], at) >= least).all(axis=1)).any():
            return points
        nodes = cells[bad, 4:]
        points[nodes] += 0.3 * (straight[nodes] - points[nodes])
    raise ValueError(f"the mesh is too distorted near {place(points[cells[bad][0]].mean(axis=0))}")


def _refuse_slivers(nodes: Floats) -> None:
    """Gmsh may lay a flat cell across a front's end, on a surface that is hardly curved."""
    volumes = np.abs(np.linalg.det(nodes[:, 1:4] - nodes[:, :1])) / np.ptp(nodes, axis=1).max(axis=1) ** 3
    if (bad := (volumes < SLIVER) | (_jacobians(nodes, GAUSS).min(axis=1) <= 0)).any():
        raise ValueError(f"the mesh has a flat cell at the front, near {place(nodes[bad][0].mean(axis=0))}")


def with_quarter_points(mesh: Mesh, front: Indices) -> Mesh:
    """On each edge that leaves a front, the middle node moves to a quarter of the way, so that strain goes as 1/√r."""
    edges, points, straight = mesh.edges.reshape(-1, 3), mesh.points.copy(), mesh.points.copy()
    straight[edges[:, 2]] = points[edges[:, :2]].mean(axis=1)
    if mesh.has_tetrahedra:
        points = _straightened(points, straight, mesh.cells, np.vstack([GAUSS, 0.04 + 0.84 * np.eye(4)]), FLATTEST)
    edges = np.vstack([edges, edges[:, [1, 0, 2]]])
    inner, outer, middles = edges[np.isin(edges[:, 0], front) & ~np.isin(edges[:, 1], front)].T
    for each in points, straight:
        each[middles] = 0.375 * each[inner] + 0.75 * each[middles] - 0.125 * each[outer]
    if mesh.has_tetrahedra:
        least = 2 * FLATTEST * _jacobians(straight[mesh.cells], GAUSS)
        points = _straightened(points, straight, mesh.cells, GAUSS, least)
        _refuse_slivers(points[mesh.cells[np.isin(mesh.cells, front).any(axis=1)]])
    return replace(mesh, points=points)


def without_quarter_points(mesh: Mesh) -> Mesh:
    edges, points = mesh.edges.reshape(-1, 3), mesh.points.copy()
    edges = np.vstack([edges, edges[:, [1, 0, 2]]])
    to_middle, to_end = (np.linalg.norm(points[edges[:, i]] - points[edges[:, 0]], axis=1) for i in (2, 1))
    inner, outer, middles = edges[np.abs(to_middle - 0.25 * to_end) < 0.02 * to_end].T
    points[middles] = (points[middles] - 0.375 * points[inner] + 0.125 * points[outer]) / 0.75
    return replace(mesh, points=points)


def require_one_piece(mesh: Mesh, cause: str = "a crack cuts the body in two") -> None:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = np.repeat(mesh.cells[:, 0], mesh.cells.shape[1]), mesh.cells.ravel()
    count, pieces = connected_components(coo_array((np.ones(mesh.cells.size), links), (len(mesh.points),) * 2), False)
    if count > 1:
        smallest = mesh.points[pieces == np.bincount(pieces).argmin()]
        raise ValueError(f"{cause}; one piece lies round {place(smallest.mean(axis=0))}")
