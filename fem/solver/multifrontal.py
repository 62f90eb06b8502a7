"""Our own L·D·Lᵀ of a stiffness, by dense fronts, on two cores."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fem.solver import fronts
from fem.solver.elimination_tree import WIDEST, Tree, elimination_tree, halves_and_top
from fem.solver.rows import LANES
from fem.two_cores import both
from geometries.mesh import Floats, Indices


class Part(NamedTuple):
    """Some fronts, with all those above them."""

    fronts: list[Indices]  # of the two halves, and of the top
    in_second: NDArray[np.bool_]  # whether the second half eliminates each place
    entries: int  # of the factor


class Multifrontal:
    """One factor at a time, of matrices with the pattern of `lower`. `nodes` gives the node of each unknown.

    The factor of a `solid` preconditions many solves, whose time goes in reading it, so it is stored in single
    precision. It is still worked out in double: rounding the finished factor loses only half as many digits.
    """

    def __init__(self, lower: Any, nodes: Indices, solid: bool) -> None:
        tree = elimination_tree(lower, nodes, solid)
        width, passed = np.diff(tree.first), np.diff(tree.start)
        self._place, self._rows, self._mends = tree.place, tree.rows.astype(np.uint32), False
        self._spans = [tree.parts[part : part + 2] for part in range(3)]
        self._order = np.argsort(tree.place)
        self._parent, self._front_at = tree.parent, np.repeat(np.arange(len(width), dtype=np.uint32), width)
        self._sizes = width * (width + passed)
        self.whole = self._part(np.arange(len(width)), np.repeat(np.arange(3), np.diff(tree.parts)))

        children = np.argsort(tree.parent, kind="stable").astype(np.uint32)
        self._starts = np.array([
            tree.first,
            tree.start,
            np.zeros_like(tree.first),
            _offsets(self._sizes),
            _stacked(tree),
            np.searchsorted(tree.parent[children], np.arange(len(width) + 1)),
        ])  # fmt: skip
        pattern = lower.indptr.astype(np.int64), lower.indices.astype(np.uint32)
        entries = fronts.sorted_entries(*pattern, tree.place.astype(np.uint32), self._front_at, self._starts)
        in_parent = fronts.positions_in_fronts(self._starts, self._rows, children, entries[1:])
        self._lists = *entries[:2].copy(), in_parent, children  # which frees the third row

        self._factored = np.empty(0)  # the entries, if it mends
        self._sums = _aligned((2, (width + passed).max() + LANES), np.float64)
        self.set_precision(np.float64, np.float32 if solid else np.float64)
        self.flexibilities = np.empty(len(nodes))  # 1/D, in the order of elimination

    def _part(self, chosen: Indices, shares: Indices) -> Part:
        in_second = np.zeros(len(self._parent), bool)
        in_second[chosen[shares == 1]] = True
        by_share = [chosen[shares == share] for share in range(3)]
        return Part(by_share, in_second[self._front_at], int(self._sizes[chosen].sum()))

    def above(self, unknowns: Indices) -> Part:
        """The fronts that a force on these unknowns reaches, which are also all that their displacements need."""
        marked = np.zeros(len(self._parent), bool)
        marked[self._front_at[self._place[unknowns]]] = True
        fronts.mark_ancestors(marked, self._parent)
        chosen = np.flatnonzero(marked)
        parent = np.where(self._parent[chosen] < 0, -1, np.searchsorted(chosen, self._parent[chosen]))
        return self._part(chosen, halves_and_top(parent.tolist(), self._sizes[chosen].astype(float)))

    def start_mending(self) -> None:
        """From now on, keep what each front passes on, and redo only the fronts whose entries have changed.

        So what stays elastic is condensed once, whichever part of the body that is. It takes four times the memory.
        """
        self._mends, self._starts[fronts.PASSED] = True, _offsets(np.diff(self._starts[fronts.ROWS]) ** 2)
        self._factored = np.full(self._starts[fronts.ENTRIES, -1], np.nan)
        self.set_precision(self._scratch.dtype.type, self._factor.dtype.type)

    def set_precision(self, worked: type[np.floating], stored: type[np.floating]) -> None:
        """Of later factors."""
        self._factor = np.zeros(self._starts[fronts.FACTOR, -1] + LANES, stored)
        self._passed = np.empty(self._starts[fronts.PASSED, -1] if self._mends else 0, worked)
        self._scratch = _aligned((2, 3, self._sizes.max() + LANES * WIDEST[True]), worked)
        self._factored[:] = np.nan

    def sharpen(self) -> bool:
        """Keep later factors in double precision. False if they are already."""
        is_single = self._factor.dtype != np.float64
        if is_single:
            self.set_precision(np.float64, np.float64)
        return bool(is_single)

    def __call__(self, data: Floats) -> Callable[[Floats], Floats]:
        passed = self._passed if self._mends else np.empty(self._starts[fronts.PASSED, -1], self._passed.dtype)
        changed = np.full(self._starts.shape[1], not self._mends)
        arrays = data, self._starts, *self._lists, self._factor, passed, self.flexibilities, self._factored, changed

        def factorise(part: int) -> bool:
            return bool(fronts.factorise(self._spans[part], *arrays, self._scratch[part % 2], np.empty(8, np.int32)))

        if not (all(both(factorise, 4 * len(self._factor))) and factorise(2)):
            self._factored[:] = np.nan
            raise RuntimeError("a pivot is zero")
        return self._solve

    def _solve(self, right: Floats) -> Floats:
        return self.backwards(self.flexibilities * self.forwards(right, self.whole), self.whole)

    def forwards(self, right: Floats, part: Part) -> Floats:
        """L⁻¹·right, in the order of elimination. `right` must be zero outside the part."""
        x = right.take(self._order)
        other = x * part.in_second  # both halves add to the top's unknowns, so each has its own copy
        x -= other

        def over(share: int) -> None:
            arrays = self._starts, self._rows, self._factor, self._sums[share % 2]
            fronts.forwards(part.fronts[share], other if share == 1 else x, *arrays)

        both(over, part.entries / 3)
        x += other
        over(2)
        return x

    def backwards(self, x: Floats, part: Part) -> Floats:
        """L⁻ᵀ·x, in the order of the unknowns. It is right only within the part, and `x` is spoilt."""

        def over(share: int) -> None:
            fronts.backwards(part.fronts[share], x, self._starts, self._rows, self._factor, self._sums[share % 2])

        over(2)
        both(over, part.entries / 3)
        return x.take(self._place)


def _aligned(shape: tuple[int, ...], kind: type[np.floating]) -> Any:
    """An empty array whose rows start on lines of the cache, and so may be a little longer than was asked."""
    shape = *shape[:-1], -(-shape[-1] // LANES) * LANES
    room = np.empty(np.prod(shape) + LANES, kind)
    return room[-room.ctypes.data % 64 // room.itemsize :][: np.prod(shape)].reshape(shape)


def _offsets(sizes: Indices) -> Indices:
    return np.append(0, np.cumsum(sizes))


def _stacked(tree: Tree) -> Indices:
    """Where each front's passed block begins if it is dropped once its parent has it; and last, the room for all.

    Each part has two stacks, which generations take in turn, so that a front never lies on its children.
    """
    parent, sizes = tree.parent.tolist(), (np.diff(tree.start) ** 2).tolist()
    part, odd = np.repeat(np.arange(3), np.diff(tree.parts)).tolist(), [0] * (len(parent) + 1)
    for front in reversed(range(len(parent))):
        odd[front] = 1 - odd[parent[front]]
    stack = [2 * part[front] + odd[front] for front in range(len(parent))]
    heights, highest, begins, freed = [0] * 6, [0] * 6, [], [0] * len(parent)
    for front, own in enumerate(stack):
        begins.append(heights[own])
        heights[own] += sizes[front]
        highest[own] = max(highest[own], heights[own])
        heights[own ^ 1] -= freed[front]
        if parent[front] >= 0 and part[parent[front]] == part[front]:
            freed[parent[front]] += sizes[front]
    bases = _offsets(np.array(highest))
    return np.append(bases[stack] + begins, bases[-1])
