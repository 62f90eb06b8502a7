"""The tangent stiffness of the free unknowns: its product with a vector, and its entries in a fixed sparse pattern."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from fem.materials.base import Response
from fem.solver import kernels
from fem.solver.contact import Contact
from fem.solver.discretisation import Discretisation
from fem.solver.two_cores import both
from geometries.mesh import Floats, Indices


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
        self._slots = kernels.find_slots(dofs, self.indptr, self.indices)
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
        if space.mesh.dimension == 2:
            kernels.add_plane_stiffness(
                data, self._slots, space.gradients, space.hoop, space.weights, tangent, less, at
            )
        else:
            kernels.add_solid_stiffness(
                data, self._slots, space.gradients, space.weights, tangent, less, at, space.shared
            )

    def tangent(self, response: Response, closed: NDArray[np.bool_] | None = None) -> Tangent:
        tangent = Tangent(response.tangent, response.yielding) if response.yielding.any() else self.elastic
        return replace(tangent, closed=closed) if closed is not None and closed.any() else tangent

    def entries(self, tangent: Tangent) -> Floats:
        """Only elements that are yielding are filled in again."""
        if tangent is self.elastic:
            return self._elastic_entries
        data = self._elastic_entries.copy()
        self._add(data, tangent.moduli, self.elasticity, tangent.yielding)
        return data if self._springs is None or tangent.closed is None else data + self._springs @ tangent.closed

    def product(self, tangent: Tangent, x: Floats) -> Floats:
        """Element by element, which is as quick as by the entries, and needs none."""
        space, u = self.space, np.zeros(self.space.mesh.points.shape)
        u.put(self.free, x)
        cuts = 0, len(space.weights) // 2, len(space.weights)
        arrays = space.weights, space.mesh.cells, tangent.moduli, self.elasticity, tangent.yielding

        def of_half(half: int) -> Floats:
            start, end = cuts[half : half + 2]
            hoop = None if space.hoop is None else space.hoop[start:end]
            return kernels.resisting(start, end, space.gradients, hoop, *arrays, u, space.shared)

        forces = np.add(*both(of_half, space.gradients.size))
        if self.contact and tangent.closed is not None:
            forces += self.contact.resisting(u, tangent.closed)
        return forces.take(self.free)

    def lower(self, tangent: Tangent) -> scipy.sparse.csc_array:
        size = len(self.indptr) - 1
        return scipy.sparse.csc_array((self.entries(tangent), self.indices, self.indptr), shape=(size, size))
