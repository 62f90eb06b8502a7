"""The order in which to eliminate the unknowns of a sparse symmetric matrix, as a tree of dense fronts."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fem.solver.ordering import node_graph, order, parents_and_counts, passed_rows
from geometries.mesh import Floats, Indices

# The most unknowns that one front eliminates, in a plane body and in a solid. The rest of its work is matrix products.
WIDEST = {False: 64, True: 128}
# A front joins its parent if that adds at most this many zeros for each entry that the two would no longer exchange.
ZEROS_ALLOWED = {False: 0.15, True: 0.01}


@dataclass(frozen=True, eq=False)
class Tree:
    """Children come before their parent. Unknowns are known by their place in the new order."""

    place: Indices  # of each unknown
    parent: Indices  # of each front; −1 for a root
    first: Indices  # a front eliminates the places from its `first` to the next one's
    start: Indices  # it passes on the places rows[start:next start], which rise
    rows: Indices
    parts: Indices  # the fronts at which two halves that share nothing begin, and the top that joins them, and the end


def _depth_first(parent: list[int]) -> Indices:
    """Each after its children, so that it is worked on while they are still in the cache."""
    children = _children(parent)
    found, waiting = [], children[-1]
    while waiting:
        found.append(waiting.pop())
        waiting += children[found[-1]]
    return np.array(found[::-1])


def _children(parent: list[int]) -> list[list[int]]:
    """The last list holds the roots."""
    children: list[list[int]] = [[] for _ in range(len(parent) + 1)]
    for child, above in enumerate(parent):
        children[above].append(child)
    return children


def _merged(parent: list[int], width: list[int], passed: list[int], widest: float, allowed: float) -> Indices:
    """For each node, the last node of the front that eliminates it."""
    host = list(range(len(parent)))
    for node, above in enumerate(parent):
        if above >= 0 and width[node] + width[above] <= widest:
            zeros = width[node] * (width[above] + passed[above] - passed[node])
            if zeros <= allowed * passed[node] ** 2:
                host[node] = above
                width[above] += width[node]
    for node in reversed(range(len(host))):
        host[node] = host[host[node]]
    return np.array(host)


def halves_and_top(parent: list[int], work: Floats) -> Indices:
    """0 or 1 for each front of two sets of whole branches, and 2 for those above, so that two cores end soonest."""
    children, branch = _children(parent), work.tolist()
    for front, above in enumerate(parent):
        if above >= 0:
            branch[above] += branch[front]
    heads, top, soonest, best = list(children[-1]), 0.0, np.inf, {}
    while heads and top + (work.sum() - top) / 2 < soonest:
        heads.sort(key=branch.__getitem__)
        loads, shares = [0.0, 0.0], {}
        for head in reversed(heads):
            shares[head] = int(loads[1] < loads[0])
            loads[shares[head]] += branch[head]
        if top + max(loads) < soonest:
            soonest, best = top + max(loads), shares
        top += work[heads[-1]]
        heads += children[heads.pop()]
    part = [2] * (len(parent) + 1)
    for front in reversed(range(len(parent))):
        part[front] = best.get(front, part[parent[front]])
    return np.array(part[:-1])


def _ranges(starts: Indices, lengths: Indices) -> Indices:
    return np.repeat(starts - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum())


def _in_order(graph: Any, nodes: Indices) -> tuple[Indices, Indices]:
    ordered = graph[:, nodes]
    return ordered.indptr.astype(np.int64), np.argsort(nodes)[ordered.indices]


def elimination_tree(lower: Any, nodes: Indices, solid: bool) -> Tree:
    """From the lower triangle's pattern by columns, and each unknown's node. A node's unknowns are adjacent."""
    _, first_unknown, nodes, unknowns = np.unique(nodes, return_index=True, return_inverse=True, return_counts=True)
    graph = node_graph(lower, nodes)
    ordered = order(graph, solid)
    above, count = parents_and_counts(*_in_order(graph, ordered))
    widest = WIDEST[solid] / unknowns.max()
    host = _merged(above.tolist(), [1] * len(above), count.tolist(), widest, ZEROS_ALLOWED[solid])
    lasts, front, width = np.unique(host, return_inverse=True, return_counts=True)
    parent, passed = np.where(above[lasts] < 0, -1, front[above[lasts]]), count[lasts]

    part = halves_and_top(parent.tolist(), width * (width / 2 + passed))
    fronts = _depth_first(parent.tolist())
    fronts = fronts[np.argsort(part[fronts], kind="stable")]
    number = np.append(np.argsort(fronts), -1)
    parent, by_front = number[parent[fronts]], np.argsort(number[front], kind="stable")
    ordered, front, start = ordered[by_front], number[front][by_front], np.append(0, np.cumsum(passed[fronts]))
    rows = passed_rows(*_in_order(graph, ordered), front, parent, start)

    sizes = unknowns[ordered]  # from here on each node stands for its unknowns
    places = np.append(0, np.cumsum(sizes))
    return Tree(
        place=np.argsort(_ranges(first_unknown[ordered], sizes)),
        parent=parent,
        first=places[np.append(0, np.cumsum(width[fronts]))],
        start=np.append(0, np.cumsum(sizes[rows]))[start],
        rows=_ranges(places[rows], sizes[rows]),
        parts=np.searchsorted(part[fronts], np.arange(4)),
    )
