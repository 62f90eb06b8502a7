"""Making a solid mesh quadratic, and cutting each of its cells in eight."""

import itertools
from collections.abc import Mapping, Sequence

import numpy as np

from geometries.mesh import BRICK_EDGES, TETRAHEDRON_EDGES, Floats, Indices, Mesh

CUBE = np.array([(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))], float)
SIMPLEX = np.eye(4)[:, 1:]
# The corners of a tetrahedron's eight children, among its own ten nodes.
CHILDREN = [
    [0, 4, 6, 7],
    [4, 1, 5, 8],
    [6, 5, 2, 9],
    [7, 8, 9, 3],
    [4, 5, 6, 8],
    [4, 6, 7, 8],
    [6, 8, 9, 7],
    [6, 5, 9, 8],
]


def _with_middles(corners: Floats) -> Floats:
    edges = TETRAHEDRON_EDGES if len(corners) == 4 else BRICK_EDGES
    return np.vstack([corners, corners[edges].mean(axis=1)])


def _shapes(nodes: Floats, at: Floats) -> Floats:
    """(point, node): the shape functions of a cell with these 4, 8, 10 or 20 nodes."""
    powers = np.array(list(itertools.product(range(3), repeat=3)))
    degrees = powers.sum(axis=1)
    kept = {4: degrees <= 1, 8: powers.max(axis=1) <= 1, 10: degrees <= 2, 20: (powers == 2).sum(axis=1) <= 1}
    terms, known = ((points[:, None] ** powers[kept[len(nodes)]]).prod(axis=2) for points in (at, nodes))
    return np.asarray(terms @ np.linalg.inv(known))


def _numbered(corners: Indices, at: Floats) -> tuple[Indices, Indices]:
    """A number for each of these places in each cell, and where each number first comes.

    Places are the same if they lie alike between the same corners. So the two faces of a crack stay apart.
    """
    weights = np.rint(64 * _shapes(SIMPLEX if corners.shape[1] == 4 else CUBE, at)).astype(np.int64)
    marks = np.random.default_rng(0).integers(2**56, size=corners.max() + 1)
    _, first, numbers = np.unique(marks[corners] @ weights.T, return_index=True, return_inverse=True)
    return numbers.reshape(len(corners), -1), first


def made_quadratic(
    points: Floats, corners: Indices, sets: Mapping[str, Indices], sides: Mapping[str, Sequence[Sequence[int]]]
) -> Mesh:
    """A set gains the middles of the `sides` that it lists, or else of the outer sides or the edges that it spans."""
    own = SIMPLEX if corners.shape[1] == 4 else CUBE
    cells, first = _numbered(corners, local := _with_middles(own))
    mesh = Mesh((_shapes(own, local) @ points[corners]).reshape(-1, 3)[first], cells)
    number, count = np.full(len(points), -1), mesh.surface.shape[1] // 2
    number[corners] = cells[:, : len(own)]
    edges, boundaries = mesh.edges.reshape(-1, 3), {}
    for name, nodes in sets.items():
        nodes = number[nodes]
        spanned = mesh.surface[np.isin(mesh.surface[:, :count], nodes).all(axis=1)]
        if sides.get(name):
            listed = {frozenset(number[list(side)].tolist()) for side in sides[name]}
            spanned = spanned[np.array([frozenset(side) in listed for side in spanned[:, :count].tolist()], bool)]
        boundaries[name] = np.union1d(
            nodes, spanned if len(spanned) else edges[np.isin(edges[:, :2], nodes).all(axis=1)]
        )
    return Mesh(mesh.points, cells, boundaries)


def halved(mesh: Mesh) -> Mesh:
    """It keeps the cells' curved sides."""
    own = SIMPLEX if mesh.has_tetrahedra else CUBE
    nodes = _with_middles(own)
    children = nodes[CHILDREN] if mesh.has_tetrahedra else (CUBE[:, None] + CUBE) / 2
    at = np.vstack(list(map(_with_middles, children)))
    (numbers, first), shapes = _numbered(mesh.cells[:, : len(own)], at), _shapes(nodes, at)
    boundaries = {
        name: np.unique(numbers[~np.isin(mesh.cells, members) @ (np.abs(shapes) > 1e-9).T == 0])
        for name, members in mesh.boundaries.items()
    }
    regions = {name: (8 * cells[:, None] + np.arange(8)).ravel() for name, cells in mesh.regions.items()}
    return Mesh(
        (shapes @ mesh.points[mesh.cells]).reshape(-1, 3)[first], numbers.reshape(-1, len(nodes)), boundaries, regions
    )
