"""Backward-Euler return mapping for von Mises flow with isotropic hardening.

A hardening curve is followed by a parameter t. For a table of (plastic strain, stress, plastic work, slope) rows, t is
the plastic strain. For a power law, whose slope is infinite at the origin, t is the stress, and the table is the one
row (p0, σ0, 0, n) of p = p0·(σ/σ0)ⁿ.
"""

import math

import numpy as np
from numpy.typing import NDArray

from compiling import kernel
from geometries.mesh import Floats


@kernel(inline="always", error_model="numpy")
def _curve(t: float, table: Floats, power: bool) -> tuple[float, float, float, float, float]:
    """Plastic strain, stress, their slopes against t, and plastic work."""
    if power:
        exponent = table[0, 3]
        secant = table[0, 0] / table[0, 1] * (t / table[0, 1]) ** (exponent - 1)
        return secant * t, t, exponent * secant, 1.0, exponent / (exponent + 1) * secant * t * t
    row, last = 0, len(table) - 1
    while row < last:
        middle = (row + last + 1) // 2
        if table[middle, 0] <= t:
            row = middle
        else:
            last = middle - 1
    beyond = t - table[row, 0]
    stress = table[row, 1] + table[row, 3] * beyond
    return t, stress, 1.0, table[row, 3], table[row, 2] + 0.5 * (stress + table[row, 1]) * beyond


@kernel(inline="always", error_model="numpy")
def _return(
    mean2: float, shear2: float, a: float, b: float, start: float, plastic: float, table: Floats, power: bool
) -> float:
    """The t at which mean2/(σ + a·Δp)² + shear2/(σ + b·Δp)² = 1, by Newton's method inside a bracket."""
    trial = math.sqrt(mean2 + shear2)
    low, high = start, plastic + trial / min(a, b)
    t = low
    if power:
        t = high = min(trial, table[0, 1] * (high / table[0, 0]) ** (1 / table[0, 3]))
    for _ in range(100):
        p, stress, dp, dstress, _work = _curve(t, table, power)
        over_a, over_b = 1 / (stress + a * (p - plastic)), 1 / (stress + b * (p - plastic))
        first, second = mean2 * over_a * over_a, shear2 * over_b * over_b
        ratio = 1 / math.sqrt(first + second)  # nearly linear in t
        if abs(ratio - 1) < 1e-11:
            break
        if ratio < 1:
            low = t
        else:
            high = t
        t -= (ratio - 1) / (ratio**3 * (first * over_a * (dstress + a * dp) + second * over_b * (dstress + b * dp)))
        if not low < t < high:
            t = 0.5 * (low + high)
    return t


@kernel(fastmath={"contract", "arcp"}, error_model="numpy")
def return_map(
    strain: Floats,
    old: Floats,
    shear: float,
    bulk: float,
    table: Floats,
    power: bool,
    plane_stress: bool,
    components: tuple[int, ...],
    results: tuple[Floats, Floats, NDArray[np.bool_], Floats],
) -> None:
    """Fills `results`: stress, consistent tangent (where yielding), yielding and internal variables, whose last is t.

    The trial stress is split into a mean and a deviatoric part, each of which the return scales. In plane stress the
    split is made in the plane, and the mean part yields too; otherwise the mean part stays elastic.
    """
    count, size = len(strain), len(components)  # numba knows a tuple's length, and so unrolls the loops
    stress, tangent, yielding, new = results
    normals = 2 if plane_stress else 3
    volume = 9 * bulk * shear / (3 * bulk + 4 * shear) if plane_stress else bulk
    a, b = volume if plane_stress else 3 * shear, 3 * shear
    deviator, flow = np.zeros(size), np.zeros(size)
    for i in range(count):
        trace, shear2, yielding[i] = 0.0, 0.0, False
        for k in range(old.shape[1]):
            new[i, k] = old[i, k]
        for k in range(normals):
            trace += strain[i, k] - old[i, k]
        for k in range(normals):
            deviator[k] = 2 * shear * (strain[i, k] - old[i, k] - trace / normals)
            shear2 += 1.5 * deviator[k] ** 2
        for k in range(3, size):
            deviator[k] = shear * (strain[i, k] - old[i, k])
            shear2 += 3 * deviator[k] ** 2
        mean = volume * trace
        mean2 = mean * mean if plane_stress else 0.0
        plastic, start = old[i, size], old[i, size + 2]
        limit = max(start, 1e-9 * table[0, 1]) if power else _curve(start, table, power)[1]
        keep_mean = keep_shear = 1.0
        if mean2 + shear2 > limit * limit * (1 + 1e-9):
            t = _return(mean2, shear2, a, b, start, plastic, table, power)
            p, limit, dp, dlimit, work = _curve(t, table, power)
            step = p - plastic
            over_a, over_b = 1 / (limit + a * step), 1 / (limit + b * step)
            keep_shear = limit * over_b
            keep_mean = limit * over_a if plane_stress else 1.0
            softening = (limit * dp - dlimit * step) / (
                mean2 * over_a**3 * (dlimit + a * dp) + shear2 * over_b**3 * (dlimit + b * dp)
            )
            for k in range(size):
                flow[k] = b * over_b * over_b * deviator[k]
                new[i, k] += (1.5 if k < 3 else 3.0) * step * over_b * deviator[k]
            if plane_stress:
                for k in range(2):
                    flow[k] += a * over_a * over_a * mean
                    new[i, k] += 0.5 * step * over_a * mean
                new[i, 2] -= step * over_a * mean
            for k in range(size):
                for m in range(size):
                    tangent[i, k, m] = -softening * flow[k] * flow[m]
            for k in range(normals):
                tangent[i, k, k] += 2 * shear * keep_shear
                for m in range(normals):
                    tangent[i, k, m] += volume * keep_mean - 2 * shear * keep_shear / normals
            for k in range(3, size):
                tangent[i, k, k] += shear * keep_shear
            yielding[i] = True
            new[i, size], new[i, size + 1], new[i, size + 2] = p, work, t
        for k in range(size):
            stress[i, k] = keep_shear * deviator[k] + (keep_mean * mean if k < normals else 0.0)
