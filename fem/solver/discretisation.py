"""Shape-function gradients and weights at the integration points, taken from scikit-fem once."""

from functools import cached_property, reduce

import numpy as np
from scipy.sparse import csc_array

from fem.solver import kernels
from fem.solver.elements import REDUCED, element_of, mapping
from fem.two_cores import in_halves
from geometries.mesh import SIDES, Floats, Indices, Mesh


class Discretisation:
    """Point arrays are flat: point q of cell e is row e·(points in a cell) + q.

    In an axisymmetric body x is the radius, zz is the hoop direction, and a weight is the volume of a whole ring.
    Each point's change of volume may be `shared` with its cell, by a share from 0 to 1 for each cell.
    """

    def __init__(
        self,
        mesh: Mesh,
        order: int = REDUCED,
        axisymmetric: bool = False,
        thickness: Floats | None = None,
        shared: Floats | None = None,
    ) -> None:
        self.mesh, self.shared = mesh, np.zeros(0) if shared is None else shared
        self.components = 2 * mesh.dimension
        element, cells = element_of(mesh), mapping(mesh)
        self.local, weights = element.quadrature(order)
        self.shape, slopes = element.shape(self.local)  # (q, node), (q, node, dimension)
        local = np.ascontiguousarray(self.local.T)
        jacobian = cells.DF(local).transpose(2, 3, 0, 1)
        determinant = np.linalg.det(jacobian)
        if not (determinant > 0).all():
            bad = np.flatnonzero(~(determinant > 0).all(axis=1))
            centre = ", ".join(f"{x:.4g}" for x in mesh.points[mesh.cells[bad[0]]].mean(axis=0))
            raise ValueError(f"the mesh has {len(bad)} inverted or flat elements, the first near ({centre})")
        self.weights = np.ascontiguousarray(determinant * weights)  # (cell, q)
        self.gradients = np.ascontiguousarray(slopes @ cells.invDF(local).transpose(2, 3, 0, 1))  # (cell, q, node, dim)
        self.hoop: Floats | None = None  # (cell, q, node): N/r, the hoop strain of a node's radial movement
        if thickness is not None:
            self.weights = self.weights * thickness[:, None]
        if axisymmetric:
            radii = self.points[:, 0].reshape(self.weights.shape)
            self.weights, self.hoop = 2 * np.pi * radii * self.weights, self.shape / radii[..., None]

    @cached_property
    def points(self) -> Floats:
        return self.interpolate(self.mesh.points)

    @cached_property
    def node_areas(self) -> Floats:
        """∫|∇N| of each node: the force on it of a unit stress, if none of its cells' forces cancelled."""
        sizes = np.sqrt(np.einsum("eqai,eqai->eqa", self.gradients, self.gradients))
        return self.to_nodes(np.einsum("eqa,eq->ea", sizes, self.weights)[..., None])[:, 0]

    @cached_property
    def boxes(self) -> tuple[Floats, Floats]:
        """The lowest and the highest coordinates of each cell's nodes."""
        nodes = self.mesh.points[self.mesh.cells]
        return nodes.min(axis=1), nodes.max(axis=1)

    def interpolate(self, nodal: Floats) -> Floats:
        """A (node, k) field at the points."""
        return (self.shape @ nodal[self.mesh.cells]).reshape(-1, nodal.shape[1])

    def gradient(self, nodal: Floats) -> Floats:
        """∂field_k/∂x_j of a (node, k) field, as (point, k, j)."""
        return kernels.field_gradient(self.gradients, self.mesh.cells, np.ascontiguousarray(nodal, dtype=float))

    def strain(self, displacement: Floats) -> Floats:
        strain = np.empty((self.weights.size, self.components))

        def fill(cells: slice) -> None:
            kernels.strains(*self.geometry(cells), displacement, strain[self.points_of(cells)])

        in_halves(fill, len(self.weights), self.gradients.size)
        return strain

    def forces(self, stress: Floats) -> Floats:
        """Those with which the cells resist, at the nodes."""

        def of(cells: slice) -> Floats:
            arrays = *self.geometry(cells), self.weights[cells], stress[self.points_of(cells)]
            return kernels.internal_forces(*arrays, len(self.mesh.points))

        return reduce(np.add, in_halves(of, len(self.weights), self.gradients.size))

    def geometry(self, cells: Indices | slice) -> tuple[Floats, Floats | None, Indices]:
        """The gradients, the `hoop` and the nodes of some cells."""
        return self.gradients[cells], None if self.hoop is None else self.hoop[cells], self.mesh.cells[cells]

    def points_of(self, cells: slice) -> slice:
        return slice(cells.start * len(self.local), cells.stop * len(self.local))

    def sharing(self, tensors: Floats) -> Floats:
        """The strains that the material sees, from the true ones; or the stresses that act, from the material's."""
        if len(self.shared):
            kernels.share_dilatation(tensors := tensors.copy(), self.weights, self.shared)
        return tensors

    def hoop_strain(self, displacement: Floats) -> Floats:
        """u_r/r at the points of an axisymmetric body."""
        return self.interpolate(displacement)[:, 0] / self.points[:, 0]

    def to_nodes(self, per_cell: Floats) -> Floats:
        """Sum a (cell, node of the cell, k) array into a (node, k) one."""
        nodes, count = self.mesh.cells.ravel(), len(self.mesh.points)
        return np.column_stack([np.bincount(nodes, part.ravel(), count) for part in np.moveaxis(per_cell, 2, 0)])

    @cached_property
    def extrapolation(self) -> Floats:
        """(node, q): the multilinear field through a cell's points, at its nodes."""
        return self.multilinear(element_of(self.mesh).nodes)

    def multilinear(self, local: Floats) -> Floats:
        """(position, q): weights of a cell's Gauss values at local positions."""
        if self.mesh.has_tetrahedra:
            at, known = (np.column_stack([np.ones(len(each)), each]) for each in (local, self.local))
            return at @ np.linalg.inv(known)
        return np.prod(0.5 + 6 * (local[:, None] - 0.5) * (self.local - 0.5), axis=2)

    def smooth(self, field: Floats) -> Floats:
        """A (point, k) field at the nodes, averaged over the cells that meet there."""
        return np.asarray(self._smoothing @ field.reshape(self.weights.size, -1))

    @cached_property
    def _smoothing(self) -> csc_array:
        """(node, point)."""
        cells, count = self.mesh.cells, len(self.mesh.points)
        shares = self.extrapolation.T / np.bincount(cells.ravel(), minlength=count)[cells][:, None]
        rows, starts = np.repeat(cells, len(self.local), axis=0), np.arange(self.weights.size + 1) * cells.shape[1]
        return csc_array((shares.ravel(), rows.ravel(), starts), (count, self.weights.size))

    @cached_property
    def links(self) -> tuple[Indices, Indices]:
        """Of a plane mesh: node i's neighbours along the sides are neighbours[starts[i] : starts[i + 1]]."""
        sides, count = self.mesh.cells[:, SIDES[2]].reshape(-1, 3), len(self.mesh.points)
        keys = np.sort(sides[:, [0, 1, 2, 2]] * count + sides[:, [2, 2, 0, 1]], axis=None)
        owners, neighbours = np.divmod(keys[np.diff(keys, prepend=-1) > 0], count)
        return np.searchsorted(owners, np.arange(count + 1)), neighbours
