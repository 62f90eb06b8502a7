"""scikit-fem's serendipity and simplex elements, in the node order of `Mesh`."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import skfem
from skfem.quadrature import get_quadrature

from geometries.mesh import BRICK_EDGES, TETRAHEDRON_EDGES, Floats, Indices, Mesh

_SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
_CORNERS = {1: [(0,), (1,)], 2: _SQUARE, 3: [(*corner, z) for z in (0, 1) for corner in _SQUARE]}
_RING = [(0, 1), (1, 2), (2, 3), (3, 0)]
_EDGES = {1: [(0, 1)], 2: _RING, 3: BRICK_EDGES.tolist()}
REDUCED = 3  # the order of the 2-point Gauss rule, which does not lock under plastic flow


@dataclass(frozen=True, eq=False)
class Element:
    element: Any
    nodes: Floats  # (node, dimension) on the unit cell
    order: Indices  # our node i is scikit-fem's node order[i]

    def shape(self, local: Floats) -> tuple[Floats, Floats]:
        """Values (point, node) and derivatives (point, node, dimension) at `local` (point, dimension)."""
        values, slopes = zip(*(self.element.lbasis(local.T.copy(), i) for i in self.order), strict=True)
        return np.array(values).T, np.array(slopes).transpose(2, 0, 1)

    def quadrature(self, order: int = REDUCED) -> tuple[Floats, Floats]:
        is_tetrahedron = len(self.nodes) == 10  # whose four points are all that its straight cells need
        points, weights = get_quadrature(self.element.refdom, 2 if is_tetrahedron and order == REDUCED else order)
        return points.T, weights


def _in_our_order(element: Any, corners: Floats, edges: Indices) -> Element:
    nodes = np.vstack([corners, corners[edges].mean(axis=1)])
    return Element(element, nodes, np.abs(nodes[:, None] - element.doflocs).sum(axis=2).argmin(axis=1))


@cache
def serendipity(dimension: int) -> Element:
    element = {1: skfem.ElementLineP2, 2: skfem.ElementQuadS2, 3: skfem.ElementHexS2}[dimension]()
    return _in_our_order(element, np.array(_CORNERS[dimension], dtype=float), np.array(_EDGES[dimension]))


@cache
def simplex(dimension: int) -> Element:
    element, corners = {2: skfem.ElementTriP2, 3: skfem.ElementTetP2}[dimension](), np.eye(dimension + 1)[:, 1:]
    return _in_our_order(element, corners, TETRAHEDRON_EDGES[: 3 * dimension - 3])


def element_of(mesh: Mesh, of_sides: bool = False) -> Element:
    return (simplex if mesh.has_tetrahedra else serendipity)(mesh.dimension - of_sides)


class _Cells(skfem.MappingIsoparametric):
    """scikit-fem's mapping on our own connectivity: its meshes hold neither 8- and 20-node nor collapsed cells."""

    def __init__(self, mesh: Mesh) -> None:
        element = element_of(mesh)
        self.doflocs = np.ascontiguousarray(mesh.points.T)
        self.t = self.element_dofs = np.ascontiguousarray(mesh.cells[:, np.argsort(element.order)].T)
        self.dofs = self.mesh = self
        self.elem, self.dim = element.element, mesh.dimension


def mapping(mesh: Mesh) -> Any:
    return _Cells(mesh)
