"""Compiled loops over elements. Strain rows are ordered as in `fem.materials.base`.

`hoop` is that of `Discretisation`. Where it is None, numba leaves its branches out of the compiled code.
"""

import numpy as np
from numpy.typing import NDArray

from compiling import kernel
from geometries.mesh import Floats, Indices

Slots = NDArray[np.int32]
ROW = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])  # the strain row that ∂u_i/∂x_j adds to


@kernel(fastmath=True, allocates=False)
def strains(gradients: Floats, hoop: Floats | None, cells: Indices, u: Floats, strain: Floats) -> None:
    """Fills `strain`."""
    count, points, nodes, dimension = gradients.shape
    for e in range(count):
        for q in range(points):
            xx = yy = zz = xy = yz = zx = 0.0
            for a in range(nodes):
                n = np.uint64(cells[e, a])
                gx, gy, ux, uy = gradients[e, q, a, 0], gradients[e, q, a, 1], u[n, 0], u[n, 1]
                xx, yy, xy = xx + gx * ux, yy + gy * uy, xy + gx * uy + gy * ux
                if hoop is not None:
                    zz += hoop[e, q, a] * ux
                if dimension == 3:
                    gz, uz = gradients[e, q, a, 2], u[n, 2]
                    zz, yz, zx = zz + gz * uz, yz + gy * uz + gz * uy, zx + gz * ux + gx * uz
            p = e * points + q
            strain[p, 0], strain[p, 1], strain[p, 2], strain[p, 3] = xx, yy, zz, xy
            if dimension == 3:
                strain[p, 4], strain[p, 5] = yz, zx


@kernel(fastmath=True)
def share_dilatation(strain: Floats, weights: Floats, shares: Floats) -> None:
    """Move each point's change of volume, or its pressure, its cell's share of the way to the cell's mean."""
    count, points = weights.shape
    for e in range(count):
        total = volume = 0.0
        for q in range(points):
            p = e * points + q
            total += weights[e, q] * (strain[p, 0] + strain[p, 1] + strain[p, 2])
            volume += weights[e, q]
        for p in range(e * points, (e + 1) * points):
            change = shares[e] * (total / volume - strain[p, 0] - strain[p, 1] - strain[p, 2]) / 3
            for k in range(3):
                strain[p, k] += change


@kernel(fastmath=True)
def internal_forces(
    gradients: Floats, hoop: Floats | None, cells: Indices, weights: Floats, stress: Floats, node_count: int
) -> Floats:
    """∫ σ_ij·∂N/∂x_j, as (node, dimension)."""
    count, points, nodes, dimension = gradients.shape
    forces = np.zeros((node_count, dimension))
    for e in range(count):
        for q in range(points):
            p, w = e * points + q, weights[e, q]
            xx, yy, zz, xy = w * stress[p, 0], w * stress[p, 1], w * stress[p, 2], w * stress[p, 3]
            yz, zx = (w * stress[p, 4], w * stress[p, 5]) if dimension == 3 else (0.0, 0.0)
            for a in range(nodes):
                n, gx, gy = np.uint64(cells[e, a]), gradients[e, q, a, 0], gradients[e, q, a, 1]
                gz = gradients[e, q, a, 2] if dimension == 3 else 0.0
                forces[n, 0] += xx * gx + xy * gy + zx * gz
                forces[n, 1] += xy * gx + yy * gy + yz * gz
                if hoop is not None:
                    forces[n, 0] += zz * hoop[e, q, a]
                if dimension == 3:
                    forces[n, 2] += zx * gx + yz * gy + zz * gz
    return forces


@kernel(fastmath={"reassoc", "contract"}, allocates=False)
def peak_and_work(stress: Floats, strain: Floats, heeded: Floats, weights: Floats) -> tuple[float, float]:
    """The largest component of any stress, each point's times `heeded`; and ∫ σ:ε."""
    peak = work = 0.0
    for p in range(len(stress)):
        largest = product = 0.0
        for k in range(stress.shape[1]):
            largest, product = max(largest, abs(stress[p, k])), product + stress[p, k] * strain[p, k]
        peak, work = max(peak, heeded[p] * largest), work + weights[p] * product
    return peak, work


@kernel(fastmath=True)
def field_gradient(gradients: Floats, cells: Indices, field: Floats) -> Floats:
    """∂field_k/∂x_j of a (node, k) field, as (point, k, j)."""
    count, points, nodes, dimension = gradients.shape
    slopes = np.empty((count * points, field.shape[1], dimension))
    for e in range(count):
        for q in range(points):
            for k in range(field.shape[1]):
                x = y = z = 0.0
                for a in range(nodes):
                    value = field[np.uint64(cells[e, a]), k]
                    x, y = x + gradients[e, q, a, 0] * value, y + gradients[e, q, a, 1] * value
                    if dimension == 3:
                        z += gradients[e, q, a, 2] * value
                p = e * points + q
                slopes[p, k, 0], slopes[p, k, 1] = x, y
                if dimension == 3:
                    slopes[p, k, 2] = z
    return slopes


@kernel()
def pattern(indptr: Indices, indices: Indices, number: Indices) -> tuple[Indices, Slots]:
    """The lower triangle by columns, from that of the nodes and each unknown's number, which is −1 if it is held."""
    nodes, dimension = number.shape
    starts, rows = np.empty(number.size + 1, np.int64), np.empty(len(indices) * dimension**2, np.int32)
    columns = count = 0
    for node in range(nodes):
        for i in range(dimension):
            if number[node, i] >= 0:
                starts[columns] = count
                columns += 1
                for entry in range(indptr[node], indptr[node + 1]):
                    for j in range(dimension):
                        if number[indices[entry], j] >= number[node, i]:
                            rows[count] = number[indices[entry], j]
                            count += 1
    starts[columns] = count
    return starts[: columns + 1], rows[:count]


@kernel()
def find_slots(dofs: Indices, indptr: Indices, indices: Slots) -> Slots:
    """Where each entry of each element matrix lies in the lower triangle; past the end if it is not there."""
    count, size = dofs.shape
    slots, slot_of = np.empty((count, size, size), np.int32), np.empty(len(indptr), np.int32)
    for e in range(count):
        for j in range(size):
            column = dofs[e, j]
            if column >= 0:
                for slot in range(indptr[column], indptr[column + 1]):
                    slot_of[np.uint32(indices[slot])] = slot
            for i in range(size):
                slots[e, j, i] = slot_of[dofs[e, i]] if 0 <= column <= dofs[e, i] else len(indices)
    return slots


@kernel(fastmath=True)
def add_solid_stiffness(
    data: Floats,
    pattern: tuple[Indices, Indices, Slots],
    gradients: Floats,
    weights: Floats,
    tangent: Floats,
    less: Floats,
    at: NDArray[np.bool_],
    shared: Floats,
) -> None:
    """Add ∫ Bᵀ·(tangent − less)·B over the points marked in `at`. An array of one matrix serves every point.

    Unless `shared` is empty, B is that of `share_dilatation`. `pattern` is what `find_slots` takes. A solid is seldom
    assembled twice, and its slots would take more memory than its entries.
    """
    count, points, nodes, dimension = gradients.shape
    size, rows = nodes * dimension, 2 * dimension
    B, DB = np.zeros((points * rows, size)), np.empty((points * rows, size))
    dofs, indptr, indices = pattern
    matrix, slot_of = np.empty((size, size)), np.empty(len(indptr), np.uint32)
    for e in range(count):
        used = 0
        for q in range(points):
            p = e * points + q
            if not at[p]:
                continue
            first, second = p if len(tangent) > 1 else 0, p if len(less) > 1 else 0
            for i in range(dimension):
                for j in range(dimension):
                    for a in range(nodes):
                        B[used + ROW[i, j], i * nodes + a] = gradients[e, q, a, j]
            for i in range(dimension if len(shared) else 0):
                for a in range(nodes):
                    total = volume = 0.0
                    for other in range(points):
                        total += weights[e, other] * gradients[e, other, a, i]
                        volume += weights[e, other]
                    for k in range(3):
                        B[used + k, i * nodes + a] = shared[e] * (total / volume - gradients[e, q, a, i]) / 3
                    B[used + i, i * nodes + a] += gradients[e, q, a, i]
            for k in range(rows):
                DB[used + k] = 0.0
                for m in range(rows):
                    d = weights[e, q] * (tangent[first, k, m] - less[second, k, m])
                    for c in range(size):
                        DB[used + k, c] += d * B[used + m, c]
            used += rows
        if used:
            np.dot(B[:used].T, DB[:used], matrix)
            for j in range(size):
                column = dofs[e, j]
                if column >= 0:
                    for slot in range(np.uint64(indptr[column]), np.uint64(indptr[column + 1])):
                        slot_of[np.uint32(indices[slot])] = slot
                    for i in range(size):
                        if dofs[e, i] >= column:
                            data[slot_of[np.uint64(dofs[e, i])]] += matrix[j, i]


@kernel(fastmath=True)
def add_plane_stiffness(
    data: Floats,
    slots: Slots,
    gradients: Floats,
    hoop: Floats | None,
    weights: Floats,
    tangent: Floats,
    less: Floats,
    at: NDArray[np.bool_],
) -> None:
    """The same for cells of 8 nodes. They are too small for BLAS, and loops of a known length are unrolled."""
    count, points = weights.shape
    DB, matrix = np.empty((4, 16)), np.empty((16, 16))
    for e in range(count):
        used = False
        for q in range(points):
            p = e * points + q
            if not at[p]:
                continue
            if not used:
                used = True
                for j in range(16):
                    for i in range(16):
                        matrix[j, i] = 0.0
            first, second, w = p if len(tangent) > 1 else 0, p if len(less) > 1 else 0, weights[e, q]
            for k in range(4):
                xx = w * (tangent[first, k, 0] - less[second, k, 0])
                yy = w * (tangent[first, k, 1] - less[second, k, 1])
                zz = w * (tangent[first, k, 2] - less[second, k, 2])
                xy = w * (tangent[first, k, 3] - less[second, k, 3])
                for a in range(8):
                    gx, gy = gradients[e, q, a, 0], gradients[e, q, a, 1]
                    DB[k, a], DB[k, 8 + a] = xx * gx + xy * gy, yy * gy + xy * gx
                    if hoop is not None:
                        DB[k, a] += zz * hoop[e, q, a]
            for a in range(8):
                gx, gy = gradients[e, q, a, 0], gradients[e, q, a, 1]
                for c in range(16):
                    matrix[a, c] += gx * DB[0, c] + gy * DB[3, c]
                    matrix[8 + a, c] += gy * DB[1, c] + gx * DB[3, c]
                    if hoop is not None:
                        matrix[a, c] += hoop[e, q, a] * DB[2, c]
        if used:
            for j in range(16):
                for i in range(16):
                    if slots[e, j, i] < len(data):
                        data[np.uint32(slots[e, j, i])] += matrix[j, i]


@kernel(allocates=False)
def add_softening(
    moduli: Floats, sign: float, points: Indices, tangent: Floats, elastic: Floats, at: NDArray[np.bool_]
) -> None:
    """Add sign·(tangent − elastic) of those of the `points` that are marked in `at`, each to its row of `moduli`."""
    for i, p in enumerate(points):
        if at[p]:
            own = p if len(elastic) > 1 else 0
            for k in range(moduli.shape[1]):
                for m in range(moduli.shape[1]):
                    moduli[i, k, m] += sign * (tangent[p, k, m] - elastic[own, k, m])


@kernel(fastmath=True)
def resisting(
    gradients: Floats,
    hoop: Floats | None,
    cells: Indices,
    weights: Floats,
    tangent: Floats,
    elastic: Floats,
    at: NDArray[np.bool_],
    u: Floats,
    shared: Floats,
) -> Floats:
    """The forces of some cells under a small movement, by `tangent` at the points marked in `at` and else `elastic`."""
    rows = elastic.shape[1]
    strain, stress = np.empty((weights.size, rows)), np.empty((weights.size, rows))
    strains(gradients, hoop, cells, u, strain)
    if len(shared):
        share_dilatation(strain, weights, shared)
    for p in range(len(strain)):
        own = p if len(elastic) > 1 else 0
        for k in range(rows):
            total = 0.0
            for m in range(rows):
                total += (tangent[p, k, m] if at[p] else elastic[own, k, m]) * strain[p, m]
            stress[p, k] = total
    if len(shared):
        share_dilatation(stress, weights, shared)
    return internal_forces(gradients, hoop, cells, weights, stress, len(u))


def of_points(array: Floats, rows: slice) -> Floats:
    """Some rows of an array of each point's matrix, or the one matrix that serves every point."""
    return array[rows] if len(array) > 1 else array
