"""Compiled loops over the dense fronts of L·D·Lᵀ.

A front that eliminates k unknowns and passes on r has three blocks: the inverse of its own L (k × k), minus its part of
Lᵀ (k × r), and what it passes on (r × r, of which only the upper triangle counts). There is no pivoting, which a
stiffness does not need. `starts` has a row for each list, which says where each front's share of that list begins.
"""

from typing import Any

import numpy as np
from llvmlite.binding import add_symbol
from numba import types
from numba.extending import get_cython_function_address
from numpy.typing import NDArray

from compiling import kernel
from fem.solver.rows import LANES, add_multiple, dot
from geometries.mesh import Floats, Indices

Small = NDArray[np.uint32]  # unsigned, so that numba need not look for negative indices
Factor = NDArray[np.floating]
FIRST, ROWS, ENTRIES, FACTOR, PASSED, CHILDREN = range(6)  # the rows of `starts`
AHEAD = 2048  # numbers of the factor that are fetched early, since a front is too short for the processor to catch on
NARROWEST, WIDEST = 48, 192  # rows of a triangle that are multiplied at once

# numba's own `dot` cannot work on part of a matrix.
add_symbol("cracktip_dgemm", get_cython_function_address("scipy.linalg.cython_blas", "dgemm"))
add_symbol("cracktip_sgemm", get_cython_function_address("scipy.linalg.cython_blas", "sgemm"))
_dgemm: Any = types.ExternalFunction("cracktip_dgemm", types.void(*[types.uintp] * 13))
_sgemm: Any = types.ExternalFunction("cracktip_sgemm", types.void(*[types.uintp] * 13))
_N, _T = ord("N"), ord("T")


@kernel(allocates=False)
def _gemm(numbers: NDArray[np.int32], scales: Factor, a: int, b: int, c: int) -> None:
    """BLAS takes each argument by its address, and sees every matrix transposed.

    `numbers` are whether to transpose a and b, the three sizes, and the three strides. `scales` are 1 and 0.
    """
    at, one, zero = numbers.ctypes.data, scales.ctypes.data, scales.ctypes.data + scales.itemsize
    if scales.itemsize == 8:
        _dgemm(at, at + 4, at + 8, at + 12, at + 16, one, a, at + 20, b, at + 24, zero, c, at + 28)
    else:
        _sgemm(at, at + 4, at + 8, at + 12, at + 16, one, a, at + 20, b, at + 24, zero, c, at + 28)


@kernel(allocates=False)
def _reduce(inverse: Factor, panel: Factor, reduced: Factor, numbers: NDArray[np.int32], scales: Factor) -> None:
    """`inverse` times the panel's last columns."""
    k, r = reduced.shape
    for i, number in enumerate((_N, _N, r, k, k, k + r, k, r)):
        numbers[i] = number
    _gemm(numbers, scales, panel.ctypes.data + panel.itemsize * k, inverse.ctypes.data, reduced.ctypes.data)


@kernel(allocates=False)
def _upper_product(left: Factor, right: Factor, product: Factor, numbers: NDArray[np.int32], scales: Factor) -> None:
    """The upper triangle of leftᵀ·right."""
    k, r = left.shape
    strip = min(max(r // 48 * 12, NARROWEST), WIDEST)
    for top in range(0, r, strip):
        for i, number in enumerate((_N, _T, r - top, min(strip, r - top), k, r, r, r)):
            numbers[i] = number
        skip = left.itemsize * top
        _gemm(numbers, scales, right.ctypes.data + skip, left.ctypes.data + skip, product.ctypes.data + skip * (r + 1))


@kernel(fastmath={"contract"}, error_model="numpy", allocates=False)
def _invert(own: Factor, inverse: Factor, pivots: Floats, scratch: Factor) -> bool:
    """From the upper triangle of a front's own block: L⁻¹, and 1/D. False if a pivot is zero.

    L⁻¹ takes the place of the columns that are eliminated, so each step is one loop over a whole, padded row.
    """
    k = len(inverse)
    width = -(-k // LANES) * LANES
    rows = scratch[: k * width].reshape(k, width)
    for i in range(k):
        for j in range(np.uint64(width)):
            rows[i, j] = 0.0
        for j in range(np.uint64(i), np.uint64(k)):
            rows[i, j] = own[i, j]
    for p in range(np.uint64(k)):
        if not 0 < abs(rows[p, p]) < np.inf:
            return False
        pivots[p] = flexibility = 1 / rows[p, p]
        for i in range(p + np.uint64(1), np.uint64(k)):
            multiple = own.dtype.type(-rows[p, i] * flexibility)
            add_multiple(rows, np.int64(i) * width, rows, np.int64(p) * width, width, 0, multiple)
            rows[i, p] = multiple
    for i in range(k):
        for j in range(np.uint64(k)):
            inverse[i, j] = rows[i, j] if j < i else i == j
    return True


@kernel(allocates=False)
def _extend(target: Factor, source: Factor, positions: Small, rows: tuple[int, int], offset: int) -> None:
    """Add some rows of the upper triangle of a child's block, at `positions` less `offset`."""
    shift, count = np.uint64(offset), np.uint64(len(positions))
    for i in range(np.uint64(rows[0]), np.uint64(rows[1])):
        row = positions[i] - shift
        for j in range(i, count):
            target[row, positions[j] - shift] += source[i, j]


@kernel()
def sorted_entries(indptr: Indices, indices: Small, place: Small, front_at: Small, starts: Indices) -> Small:
    """By fronts: each entry's number in the matrix, its later place and its earlier. Fills their row of `starts`."""
    at, found = starts[ENTRIES], np.empty((3, len(indices)), np.uint32)
    for column in range(len(place)):
        for entry in range(indptr[column], indptr[column + 1]):
            at[front_at[min(place[indices[entry]], place[column])] + 1] += 1
    filled = np.empty(len(at) - 1, np.uint64)
    for front in range(len(filled)):
        filled[front] = at[front]
        at[front + 1] += at[front]
    for column in range(len(place)):
        for entry in range(indptr[column], indptr[column + 1]):
            later, earlier = max(place[indices[entry]], place[column]), min(place[indices[entry]], place[column])
            i = filled[front_at[earlier]]
            found[0, i], found[1, i], found[2, i] = entry, later, earlier
            filled[front_at[earlier]] += 1
    return found


@kernel()
def positions_in_fronts(starts: Indices, rows: Small, children: Small, ends: Small) -> Small:
    """Where each passed row stands in the parent's front. Each entry's row and column, in `ends`, become its slot."""
    position, in_parent = np.empty(starts[FIRST, -1], np.uint32), np.empty(len(rows), np.uint32)
    for front in range(starts.shape[1] - 1):
        first, row = starts[FIRST, front], starts[ROWS, front]
        k, r = starts[FIRST, front + 1] - first, starts[ROWS, front + 1] - row
        for i in range(k + r):
            position[first + i if i < k else np.int64(rows[row + i - k])] = i
        for i in range(starts[ENTRIES, front], starts[ENTRIES, front + 1]):
            ends[0, i] = position[ends[1, i]] * (k + r) + position[ends[0, i]]
        for i in range(starts[CHILDREN, front], starts[CHILDREN, front + 1]):
            for j in range(starts[ROWS, children[i]], starts[ROWS, children[i] + 1]):
                in_parent[j] = position[rows[j]]
    return in_parent


@kernel(allocates=False)
def factorise(
    span: Indices,
    data: Floats,
    starts: Indices,
    entries: Small,
    slots: Small,
    in_parent: Small,
    children: Small,
    factor: Factor,
    passed: Factor,
    pivots: Floats,
    factored: Floats,
    changed: NDArray[np.bool_],
    scratch: Factor,
    numbers: NDArray[np.int32],
) -> bool:
    """The fronts from span[0] to span[1], if they are marked `changed` or differ from what was `factored`.

    That is empty if every front is marked.
    """
    first, row_at, entry_at, child_at = starts[FIRST], starts[ROWS], starts[ENTRIES], starts[CHILDREN]
    scales = scratch[0, -2:]
    scales[0], scales[1] = 1.0, 0.0
    for front in range(span[0], span[1]):
        for i in range(child_at[front], child_at[front + 1]):
            changed[front] |= changed[children[i]]
        for i in range(entry_at[front], min(entry_at[front + 1], len(factored))):
            if data[entries[i]] != factored[i]:
                changed[front], factored[i] = True, data[entries[i]]
        if not changed[front]:
            continue
        k, r = first[front + 1] - first[front], row_at[front + 1] - row_at[front]
        flat, blocks = scratch[0, : k * (k + r)], scratch[1, : k * (k + r)]
        for i in range(len(flat)):
            flat[i] = 0.0
        for i in range(entry_at[front], entry_at[front + 1]):
            flat[slots[i]] = data[entries[i]]
        panel, inverse, upper = flat.reshape(k, k + r), blocks[: k * k].reshape(k, k), blocks[k * k :].reshape(k, r)
        update = passed[starts[PASSED, front] :][: r * r].reshape(r, r)
        for stage in range(2):  # the children's blocks go first into the rows eliminated, and then into the rest
            for i in range(child_at[front], child_at[front + 1]):
                child = children[i]
                positions = in_parent[row_at[child] : row_at[child + 1]]
                size = len(positions)
                block = passed[starts[PASSED, child] :][: size * size].reshape(size, size)
                inside = 0
                while inside < size and positions[inside] < k:
                    inside += 1
                if stage == 0:
                    _extend(panel, block, positions, (0, inside), 0)
                else:
                    _extend(update, block, positions, (inside, size), k)
            if stage == 1:
                break
            if not _invert(panel, inverse, pivots[first[front] :], scratch[2]):
                return False
            if r:
                reduced = scratch[2, : k * r].reshape(k, r)
                _reduce(inverse, panel, reduced, numbers, scales)
                for i in range(k):
                    scale = upper.dtype.type(-pivots[first[front] + i])
                    for j in range(np.uint64(r)):
                        upper[i, j] = scale * reduced[i, j]
                _upper_product(upper, reduced, update, numbers, scales)
        kept = factor[starts[FACTOR, front] :]
        for i in range(len(blocks)):
            kept[i] = blocks[i]
    return True


@kernel(allocates=False)
def mark_ancestors(marked: NDArray[np.bool_], parent: Indices) -> None:
    for front in range(len(parent)):
        if marked[front] and parent[front] >= 0:
            marked[parent[front]] = True


@kernel(allocates=False)
def forwards(chosen: Indices, x: Floats, starts: Indices, rows: Small, factor: Factor, sums: Floats) -> None:
    """L⁻¹·x, in place, over some fronts."""
    for front in chosen:
        first, row, at = starts[FIRST, front], starts[ROWS, front], starts[FACTOR, front]
        k, r = starts[FIRST, front + 1] - first, starts[ROWS, front + 1] - row
        own, passed = x[first : first + k], rows[row : row + r]
        for i in range(k):
            sums[i] = own[i]
        sums[k : k + LANES] = 0.0
        for i in range(k):
            own[i] = dot(sums, 0, factor, at + i * k, i + 1, AHEAD)
        sums[: r + LANES] = 0.0
        for i in range(k):
            add_multiple(sums, 0, factor, at + k * k + i * r, r, AHEAD, own[i])
        for j in range(r):
            x[passed[j]] += sums[j]


@kernel(allocates=False)
def backwards(chosen: Indices, x: Floats, starts: Indices, rows: Small, factor: Factor, sums: Floats) -> None:
    """L⁻ᵀ·x, in place, over some fronts. The factor is read from its end."""
    for front in chosen[::-1]:
        first, row, at = starts[FIRST, front], starts[ROWS, front], starts[FACTOR, front]
        k, r = starts[FIRST, front + 1] - first, starts[ROWS, front + 1] - row
        own, passed = x[first : first + k], rows[row : row + r]
        for j in range(r):
            sums[j] = x[passed[j]]
        sums[r : r + LANES] = 0.0
        for i in range(k - 1, -1, -1):
            own[i] += dot(sums, 0, factor, at + k * k + i * r, r, -AHEAD - r)
        sums[: k + LANES] = 0.0
        for i in range(k - 1, -1, -1):
            add_multiple(sums, 0, factor, at + i * k, i + 1, -AHEAD, own[i])
        for i in range(k):
            own[i] = sums[i]
