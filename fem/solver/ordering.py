"""An order of the nodes that keeps a stiffness's factor sparse, and the factor's pattern in that order."""

import importlib.util
from typing import Any

import numpy as np
import scipy.sparse
import scipy.sparse.linalg
from numpy.typing import NDArray

from compiling import kernel
from geometries.mesh import Indices

DISSECTED_FROM = 50_000  # entries of the leaders' graph; below, minimum degree is as good, and quicker to find


def can_dissect() -> bool:
    """pymetis has wheels for only some platforms."""
    return importlib.util.find_spec("pymetis") is not None


def node_graph(lower: Any, nodes: Indices) -> Any:
    """Which nodes touch, from the lower triangle by columns and the node of each unknown, which rises from 0."""
    columns = lower[:, np.flatnonzero(np.diff(nodes, prepend=-1))].tocoo()
    ends = nodes[columns.row], columns.col
    apart = ends[0] != ends[1]
    half = scipy.sparse.csc_array((np.ones(apart.sum()), (ends[0][apart], ends[1][apart])), (columns.shape[1],) * 2)
    return half + half.T


def order(graph: Any, solid: bool) -> Indices:
    """The nodes in the order of their elimination.

    Only the leaders are ordered: about the cells' corners, which are a third to a seventh of the nodes. Any other node
    touches nothing that a leader beside it does not, so it adds no fill if it goes just before the first of those.
    """
    count, degrees = graph.shape[0], np.diff(graph.indptr)
    covered = _covered(graph.indptr.astype(np.int64), graph.indices.astype(np.int64))
    covering, followers = np.repeat(np.arange(count), degrees)[covered], graph.indices[covered]
    leads = np.ones(count, bool)
    leads[followers] = False
    leaders = np.flatnonzero(leads)
    among = graph[:, leaders][leaders]
    dissects = among.nnz and (solid or among.nnz >= DISSECTED_FROM) and can_dissect()
    turns = np.full(count, count)
    turns[leaders[_by_dissection(among) if dissects else _by_least_degree(among)]] = np.arange(len(leaders))
    np.minimum.at(turns, followers, turns[covering])
    return np.lexsort((degrees, leads, turns))


def _by_dissection(graph: Any) -> Indices:
    import pymetis

    adjacency = pymetis.CSRAdjacency(graph.indptr.astype(np.int64), graph.indices.astype(np.int64))
    return np.array(pymetis.nested_dissection(adjacency)[0], dtype=np.int64)


def _by_least_degree(graph: Any) -> Indices:
    """SuperLU gives its order only with a factor, so it is asked for an incomplete one that drops everything."""
    matrix = scipy.sparse.csc_matrix(scipy.sparse.diags_array(graph.sum(axis=0) + 1) - graph)
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    settings = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0.0, "options": {"SymmetricMode": True}}
    return np.argsort(scipy.sparse.linalg.spilu(matrix, drop_tol=1.0, fill_factor=1, **settings).perm_c)


@kernel()
def _covered(indptr: Indices, indices: Indices) -> NDArray[np.bool_]:
    """For each entry, whether its column's node touches all that its row's does. Of two alike, the later covers."""
    seen_by, covered = np.empty(len(indptr) - 1, np.int64), np.empty(len(indices), np.bool_)
    for node in range(len(seen_by)):
        seen_by[node] = -1
    for node in range(len(seen_by)):
        start, end = indptr[node], indptr[node + 1]
        seen_by[node] = node
        for entry in range(start, end):
            seen_by[indices[entry]] = node
        for entry in range(start, end):
            other = indices[entry]
            at, last = indptr[other], indptr[other + 1]
            if (last - at, other) < (end - start, node):
                while at < last and seen_by[indices[at]] == node:
                    at += 1
            covered[entry] = at == last
    return covered


@kernel()
def parents_and_counts(indptr: Indices, indices: Indices) -> tuple[Indices, Indices]:
    """Of each column of a graph's factor: its first row below the diagonal or −1, and how many such rows it has."""
    size = len(indptr) - 1
    parent, count, seen_by = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size, np.int64)
    for row in range(size):
        parent[row], count[row], seen_by[row] = -1, 0, row
        for entry in range(indptr[row], indptr[row + 1]):
            column = indices[entry]
            while column < row and seen_by[column] != row:  # the row has an entry in every column on the way up
                seen_by[column] = row
                count[column] += 1
                if parent[column] < 0:
                    parent[column] = row
                column = parent[column]
    return parent, count


@kernel()
def passed_rows(indptr: Indices, indices: Indices, front: Indices, parent: Indices, start: Indices) -> Indices:
    """The rising rows that each front passes on, from `start` onwards, given nodes' fronts and fronts' parents."""
    rows, filled = np.empty(start[-1], np.int64), np.empty(len(parent), np.int64)
    for each in range(len(parent)):
        filled[each] = start[each]
    for row in range(len(front)):
        for entry in range(indptr[row], indptr[row + 1]):
            below = front[indices[entry]]
            while below < front[row] and (filled[below] == start[below] or rows[filled[below] - 1] != row):
                rows[filled[below]] = row
                filled[below] += 1
                below = parent[below]
    return rows
