"""A preconditioner for large elastic solids of tetrahedra, whose own factor would take too long and too much memory.

The linear cells on the same corners have a seventh of the unknowns, and their factor corrects all that is smooth. A
sweep of Gauss and Seidel before it, and one after, correct the rest.
"""

from functools import partial
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from compiling import kernel
from fem.solver.factorisation import Solve
from fem.solver.multifrontal import Multifrontal
from geometries.mesh import TETRAHEDRON_EDGES, Floats, Indices, Mesh

Columns = tuple[Indices, NDArray[np.uint32], NDArray[np.float32]]  # a lower triangle, with each diagonal entry first


def _interpolation(mesh: Mesh, free: Indices) -> tuple[Any, Indices]:
    """From the corners' unknowns to all, and the node of each of those. A quarter point follows its nearer corner."""
    middles, first = np.unique(mesh.cells[:, 4:], return_index=True)
    starts, ends = mesh.cells[:, TETRAHEDRON_EDGES].reshape(-1, 2)[first].T
    chords = mesh.points[ends] - mesh.points[starts]
    shares = ((mesh.points[middles] - mesh.points[starts]) * chords).sum(axis=1) / (chords**2).sum(axis=1)
    corners, count = np.unique(mesh.cells[:, :4]), len(mesh.points)
    places = np.concatenate([corners, middles, middles]), np.concatenate([corners, starts, ends])
    of_nodes = scipy.sparse.csr_array(
        (np.concatenate([np.ones(len(corners)), 1 - shares, shares]), places), (count, count)
    )
    coarse = free[np.isin(free // 3, corners)]
    return scipy.sparse.kron(of_nodes, np.eye(3), format="csr")[free][:, coarse], coarse // 3


class TwoLevels:
    """`free` gives each unknown's place among the nodes' flattened displacements."""

    def __init__(self, lower: Any, mesh: Mesh, free: Indices) -> None:
        self._pattern = lower.indptr.astype(np.int64), lower.indices.astype(np.uint32)
        self._spread, self._nodes = _interpolation(mesh, free)
        self._spread.eliminate_zeros()
        self._gather, self._lower = self._spread.T.tocsr(), lower

    def __call__(self, data: Floats) -> Solve:
        halved = data.copy()
        halved[self._pattern[0][:-1]] /= 2
        upper = scipy.sparse.csr_array((halved, self._lower.indices, self._lower.indptr), self._lower.shape)
        half = self._gather @ (upper @ self._spread)
        coarse = scipy.sparse.tril(half + half.T, format="csc")
        coarse.sort_indices()
        solve = Multifrontal(coarse, self._nodes, solid=True)(coarse.data)
        return partial(self._cycle, (*self._pattern, data.astype(np.float32)), solve)

    def _cycle(self, columns: Columns, solve: Solve, right: Floats) -> Floats:
        x, left = right.copy(), np.empty_like(right)
        _sweep_forwards(*columns, x, left)
        x += self._spread @ solve(self._gather @ left)
        _sweep_backwards(*columns, x, right.copy())
        return x


@kernel(fastmath=True, allocates=False)
def _sweep_forwards(
    starts: Indices, rows: NDArray[np.uint32], data: NDArray[np.float32], x: Floats, left: Floats
) -> None:
    """From no displacement, under the forces that `x` holds at first. `left` becomes the residual."""
    for column in range(len(x)):
        x[column] = moved = x[column] / data[starts[column]]
        for entry in range(np.uint64(starts[column] + 1), np.uint64(starts[column + 1])):
            x[rows[entry]] -= data[entry] * moved
    for column in range(len(x)):
        total = 0.0
        for entry in range(np.uint64(starts[column] + 1), np.uint64(starts[column + 1])):
            total -= data[entry] * x[rows[entry]]
        left[column] = total


@kernel(fastmath=True, allocates=False)
def _sweep_backwards(
    starts: Indices, rows: NDArray[np.uint32], data: NDArray[np.float32], x: Floats, right: Floats
) -> None:
    """From the displacements `x`, in place. `right` is spoilt."""
    for column in range(len(x)):
        moved = x[column]
        for entry in range(np.uint64(starts[column] + 1), np.uint64(starts[column + 1])):
            right[rows[entry]] -= data[entry] * moved
    for column in range(len(x) - 1, -1, -1):
        total = right[column]
        for entry in range(np.uint64(starts[column] + 1), np.uint64(starts[column + 1])):
            total -= data[entry] * x[rows[entry]]
        x[column] = total / data[starts[column]]
