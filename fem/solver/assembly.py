"""The tangent stiffness of the free unknowns: its product with a vector, and its entries in a fixed sparse pattern."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial, reduce

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from fem.materials.base import Response
from fem.solver import kernels
from fem.solver.contact import Contact
from fem.solver.discretisation import Discretisation
from fem.two_cores import both, in_halves
from geometries.mesh import Floats, Indices, Mesh


@dataclass(frozen=True, eq=False)
class Tangent:
    """The slope of stress against strain at the points that are yielding. At the others it is the elastic one."""

    moduli: Floats
    yielding: NDArray[np.bool_]
    closed: NDArray[np.bool_] | None = None  # the springs of contact that act, if any does


def _joining(groups: Indices, count: int) -> scipy.sparse.csr_array:
    """Which of `count` nodes share one of these rows."""
    starts = np.arange(len(groups) + 1) * groups.shape[1]
    holds = scipy.sparse.csr_array((np.ones(groups.size, bool), groups.ravel(), starts), (len(groups), count))
    return holds.T @ holds


def _halves_and_seam(mesh: Mesh) -> Indices:
    """0 or 1 for each cell of two sets that share no node, and so no entry, and 2 for those between them."""
    x = mesh.points[mesh.cells[:, 0], 0]
    in_first, touched = x < np.median(x), np.zeros(len(mesh.points), bool)
    touched[mesh.cells[in_first]] = True
    return np.where(in_first, 0, 1 + touched[mesh.cells].any(axis=1))


class Stiffness:
    """The pattern is that of the lower triangle by columns."""

    def __init__(
        self, space: Discretisation, free: NDArray[np.bool_], elasticity: Floats, contact: Contact | None = None
    ) -> None:
        self.space, self.free, self.contact = space, np.flatnonzero(free), contact
        self.nodes = np.nonzero(free)[0]  # of each unknown
        self.elasticity = np.ascontiguousarray(elasticity.reshape(-1, space.components, space.components))
        cells = space.mesh.cells
        joined = _joining(cells, len(free))
        touching = scipy.sparse.tril(
            joined if contact is None else joined + _joining(contact.links, len(free)), format="csc"
        )
        touching.sort_indices()
        number = np.where(free, np.cumsum(free).reshape(free.shape) - 1, -1)
        self.indptr, self.indices = kernels.pattern(
            touching.indptr.astype(np.int64), touching.indices.astype(np.int64), number
        )
        dofs = np.ascontiguousarray(number[cells].transpose(0, 2, 1)).reshape(len(cells), -1)
        pattern = dofs, self.indptr, self.indices
        self._places = kernels.find_slots(*pattern) if space.mesh.dimension == 2 else pattern
        self._shares = np.repeat(_halves_and_seam(space.mesh), len(space.local)) == np.arange(3)[:, None]
        self._elastic_entries = np.zeros(len(self.indices))
        self._add(self._elastic_entries, self.elasticity, 0 * self.elasticity[:1], np.ones(space.weights.size, bool))
        self.elastic = Tangent(self.elasticity, np.zeros(space.weights.size, bool))
        self._springs = None if contact is None else self._spring_entries(contact, number.ravel()[contact.dofs])

    def _spring_entries(self, contact: Contact, unknowns: Indices) -> scipy.sparse.csr_array:
        """(entry, spring)."""
        size = len(self.free)
        spring, i, j = np.nonzero((unknowns[:, :, None] >= unknowns[:, None]) & (unknowns[:, None] >= 0))
        places = np.repeat(np.arange(size), np.diff(self.indptr)) * size + self.indices
        slots = np.searchsorted(places, unknowns[spring, j] * size + unknowns[spring, i])
        values = contact.springs[spring] * contact.weights[spring, i] * contact.weights[spring, j]
        return scipy.sparse.csr_array((values, (slots, spring)), shape=(len(places), len(unknowns)))

    def _add(self, data: Floats, tangent: Floats, less: Floats, at: NDArray[np.bool_]) -> None:
        space = self.space

        def add(share: int) -> None:
            arrays = space.weights, tangent, less, at & self._shares[share]
            if space.mesh.dimension == 2:
                kernels.add_plane_stiffness(data, self._places, space.gradients, space.hoop, *arrays)
            else:
                kernels.add_solid_stiffness(data, self._places, space.gradients, *arrays, space.shared)

        both(add, 4 * space.gradients.size * at.mean())
        add(2)

    def tangent(self, response: Response, closed: NDArray[np.bool_] | None = None) -> Tangent:
        tangent = Tangent(response.tangent, response.yielding) if response.yielding.any() else self.elastic
        return replace(tangent, closed=closed) if closed is not None and closed.any() else tangent

    def entries(self, tangent: Tangent) -> Floats:
        """Only elements that are yielding are filled in again."""
        if tangent is self.elastic:
            return self._elastic_entries
        data = np.empty_like(self._elastic_entries)
        in_halves(lambda some: np.copyto(data[some], self._elastic_entries[some]), len(data), len(data))
        self._add(data, tangent.moduli, self.elasticity, tangent.yielding)
        return data if self._springs is None or tangent.closed is None else data + self._springs @ tangent.closed

    def product(self, tangent: Tangent, x: Floats) -> Floats:
        """Element by element, which is as quick as by the entries, and needs none."""
        u = self.displacement_of(x)
        forces = self._resisting(slice(None), tangent.moduli, self.elasticity, tangent.yielding)(u)
        if self.contact and tangent.closed is not None:
            forces += self.contact.resisting(u, tangent.closed)
        return forces.take(self.free)

    def change(self, old: Tangent, new: Tangent) -> tuple[Indices, Callable[[Floats], Floats]]:
        """The unknowns at which two tangents without contact differ, and the product of the new less the old."""
        count, size = self.space.weights.shape[1], self.space.components
        cells = np.flatnonzero((old.yielding | new.yielding).reshape(-1, count).any(axis=1))
        points = (count * cells[:, None] + np.arange(count)).ravel()
        moduli = np.zeros((len(points), size, size))
        for sign, tangent in (-1.0, old), (1.0, new):
            kernels.add_softening(moduli, sign, points, tangent.moduli, self.elasticity, tangent.yielding)
        resisting = self._resisting(cells, moduli, self.elasticity[:1], np.ones(len(points), bool))
        touched = np.zeros(len(self.space.mesh.points), bool)
        touched[self.space.mesh.cells[cells]] = True
        return np.flatnonzero(touched[self.nodes]), lambda x: resisting(self.displacement_of(x)).take(self.free)

    def displacement_of(self, x: Floats) -> Floats:
        """(node, dimension), from the values of the free unknowns."""
        u = np.zeros(self.space.mesh.points.shape)
        u.ravel()[self.free] = x
        return u

    def _resisting(
        self, chosen: Indices | slice, moduli: Floats, elastic: Floats, at: NDArray[np.bool_]
    ) -> Callable[[Floats], Floats]:
        """The forces of some cells against their displacement. The other arrays are of those cells' points."""
        space = self.space
        (gradients, hoop, cells), weights = space.geometry(chosen), space.weights[chosen]
        shared = space.shared[chosen] if len(space.shared) else space.shared

        def of(u: Floats, some: slice) -> Floats:
            points = space.points_of(some)
            geometry = gradients[some], None if hoop is None else hoop[some], cells[some], weights[some]
            slopes = kernels.of_points(moduli, points), kernels.of_points(elastic, points), at[points]
            return kernels.resisting(*geometry, *slopes, u, shared[some])

        return lambda u: reduce(np.add, in_halves(partial(of, u), len(cells), gradients.size))

    def lower(self, tangent: Tangent) -> scipy.sparse.csc_array:
        size = len(self.indptr) - 1
        return scipy.sparse.csc_array((self.entries(tangent), self.indices, self.indptr), shape=(size, size))
