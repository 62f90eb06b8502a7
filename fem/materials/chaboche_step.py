"""The compiled step of Chaboche's law.

Over a step the flow direction is that at its end, and along it the back stresses, the yield stress and the plastic work
are integrated exactly. So a proportional half cycle is exact in one step, where backward Euler would need dozens.
"""

import math

import numpy as np
from numpy.typing import NDArray

from compiling import kernel
from geometries.mesh import Floats


@kernel(inline="always", error_model="numpy")
def _faded(rate: float, step: float) -> tuple[float, float]:
    """∫exp(−rate·p)dp from 0 to `step`, and the integral of that."""
    x = rate * step
    if x < 1e-4:
        return step * (1 - x / 2 + x * x / 6), step * step * (0.5 - x / 6 + x * x / 24)
    once = -math.expm1(-x) / rate
    return once, (step - once) / rate


@kernel(inline="always")
def _may_flow(trial: Floats, old: Floats, point: int, back_stresses: int, least_yield: float) -> bool:
    """Most points are far from it, and this costs a fraction of `_flow`."""
    size, squared = len(trial), 0.0
    for k in range(size):
        shifted = trial[k]
        for i in range(back_stresses):
            shifted -= old[point, (i + 1) * size + 2 + k]
        squared += (1.5 if k < 3 else 3.0) * shifted * shifted
    return squared > least_yield * least_yield


@kernel(error_model="numpy", allocates=False)
def _flow(
    trial: Floats,
    internal: Floats,
    point: int,
    shear: float,
    voce: tuple[float, float, float],
    terms: Floats,
    n: Floats,
    turn: Floats,
) -> tuple[float, float, float]:
    """Δp, the Mises size of the shifted trial deviator, and −∂f/∂Δp. Fills `n` (dεp = n·dp) and `turn` (∂n/∂Δp)."""
    size, old, (first, rise, rate) = len(trial), internal[point], voce
    step, low, high, shifted, slope = 0.0, 0.0, math.inf, 0.0, 1.0
    for attempt in range(60):
        unsaturated = rise * math.exp(-rate * (old[size] + step))
        resisted, slope = first + rise - unsaturated + 3 * shear * step, 3 * shear + rate * unsaturated
        for k in range(size):
            n[k], turn[k] = trial[k], 0.0
        for i in range(len(terms)):
            once = _faded(terms[i, 1], step)[0]
            kept = 1 - terms[i, 1] * once
            resisted += terms[i, 0] * once
            slope += terms[i, 0] * kept
            for k in range(size):
                n[k] -= kept * old[(i + 1) * size + 2 + k]
                turn[k] += terms[i, 1] * kept * old[(i + 1) * size + 2 + k]
        shifted = 0.0
        for k in range(size):
            shifted += (1.5 if k < 3 else 3.0) * n[k] ** 2
        shifted = math.sqrt(shifted)
        if attempt == 0 and shifted <= resisted * (1 + 1e-9):
            return 0.0, shifted, slope
        along = 0.0
        for k in range(size):
            n[k] *= 1.5 / shifted
            along += (1.0 if k < 3 else 2.0) * n[k] * turn[k]
        for k in range(size):
            turn[k] = 1.5 / shifted * (turn[k] - along * n[k] / 1.5)
        slope -= along
        if abs(shifted - resisted) < 1e-12 * resisted:
            break
        low, high = (step, high) if shifted > resisted else (low, step)
        step += (shifted - resisted) / max(slope, shear)
        if not low < step < high:
            step = 0.5 * (low + high)
    return step, shifted, slope


@kernel(error_model="numpy")
def chaboche_step(
    strain: Floats,
    old: Floats,
    shear: float,
    bulk: float,
    voce: tuple[float, float, float],
    terms: Floats,
    plane_stress: bool,
) -> tuple[Floats, Floats, NDArray[np.bool_], Floats, Floats]:
    """The fields of a `Response`. Plane stress is the same step inside a Newton iteration on the zz strain."""
    count, size = strain.shape
    stress, tangent = np.zeros((count, size)), np.empty((count, size, size))
    yielding, new = np.zeros(count, np.bool_), old.copy()
    elastic, trial, n, turn = np.zeros(size), np.zeros(size), np.zeros(size), np.zeros(size)
    centred, D = np.empty((count, size)), np.empty((size, size))
    first, rise, rate = voce
    for p in range(count):
        for k in range(size):
            elastic[k] = strain[p, k] - old[p, k]
        if plane_stress:
            elastic[2] = -(3 * bulk - 2 * shear) / (3 * bulk + 4 * shear) * (elastic[0] + elastic[1])
        step = 0.0
        for _ in range(50):
            trace = elastic[0] + elastic[1] + elastic[2]
            for k in range(size):
                trial[k] = 2 * shear * (elastic[k] - trace / 3) if k < 3 else shear * elastic[k]
            step, shifted, slope = 0.0, 0.0, 1.0
            if _may_flow(trial, old, p, len(terms), min(first, first + rise)):
                step, shifted, slope = _flow(trial, old, p, shear, voce, terms, n, turn)
            for k in range(size):
                stress[p, k] = trial[k] - (2 * shear * step * n[k] if step else 0.0) + (bulk * trace if k < 3 else 0.0)
            if step == 0:
                break
            lost = 3 * shear * step / shifted
            for k in range(size):
                for m in range(size):
                    D[k, m] = (4 * shear * lost / 3 - 4 * shear**2 / slope) * n[k] * n[m]
                    D[k, m] -= 4 * shear**2 * step / slope * turn[k] * n[m]
                    if k < 3 and m < 3:
                        D[k, m] += bulk - 2 * shear * (1 - lost) / 3
                D[k, k] += (2 if k < 3 else 1) * shear * (1 - lost)
            if not plane_stress or abs(stress[p, 2]) < 1e-10 * first:
                break
            elastic[2] -= stress[p, 2] / D[2, 2]
        if plane_stress:
            stress[p, 2] = 0.0
        if step == 0:
            continue
        if plane_stress:
            for k in (0, 1, 3):
                for m in (0, 1, 3):
                    D[k, m] -= D[k, 2] * D[2, m] / D[2, 2]
            for k in range(size):
                D[2, k] = D[k, 2] = 0.0
        work = (first + rise) * step - rise * math.exp(-rate * old[p, size]) * _faded(rate, step)[0]
        for i in range(len(terms)):
            once, twice = _faded(terms[i, 1], step)
            work += terms[i, 0] * twice
            for k in range(size):
                back = old[p, (i + 1) * size + 2 + k]
                work += (1.0 if k < 3 else 2.0) * back * n[k] * once
                new[p, (i + 1) * size + 2 + k] += once * (terms[i, 0] * n[k] / 1.5 - terms[i, 1] * back)
        for k in range(size):
            new[p, k] += (1.0 if k < 3 else 2.0) * step * n[k]
            centred[p, k] = stress[p, k]
            for i in range(len(terms)):  # with a pressure that leaves a plane stress plane
                at = (i + 1) * size + 2
                centred[p, k] -= new[p, at + k] - (new[p, at + 2] if k < 3 else 0.0)
            for m in range(size):
                tangent[p, k, m] = 0.5 * (D[k, m] + D[m, k])
        yielding[p] = True
        new[p, size] += step
        new[p, size + 1] += work
    return stress, tangent, yielding, new, centred
