"""A tangent that takes Newton's method through plastic flow in fewer iterations.

The consistent tangent has almost no stiffness along the stress of the trial state. Far from balance that stress points
the wrong way, and the next step overshoots. So half of that direction is taken from the stress which the last linear
step expected. This is the primal–dual method of Chan, Golub and Mulet (1999), which Rudi, Shih and Stadler (2020)
took to plastic flow. The two stresses meet as the iteration converges, and the residual is never changed.
"""

import math

import numpy as np
from numpy.typing import NDArray

from compiling import kernel
from geometries.mesh import Floats


@kernel(fastmath=True, allocates=False)
def expect(
    expected: Floats,
    length: float,
    strains: tuple[Floats, Floats],
    stress: Floats,
    tangent: Floats,
    yielding: NDArray[np.bool_],
    elasticity: Floats,
) -> None:
    """Move `expected` by `length` of the way to what a whole linear step from the first strain would have given."""
    before, after = strains
    count, size = stress.shape
    for p in range(count):
        own = p if len(elasticity) > 1 else 0
        for k in range(size):
            total = stress[p, k] + (1 - length) * (expected[p, k] - stress[p, k])
            for m in range(size):
                total += (tangent[p, k, m] if yielding[p] else elasticity[own, k, m]) * (after[p, m] - before[p, m])
            expected[p, k] = total


@kernel(fastmath=True, error_model="numpy")
def steer(
    tangent: Floats,
    yielding: NDArray[np.bool_],
    shifted: Floats,
    misses: Floats,
    flowed: Floats,
    elasticity: Floats,
    plane_stress: bool,
) -> None:
    """`shifted` is the stress from the centre of its Mises surface, and `misses` the expected stress less the true.

    `flowed` is the increment's plastic strain. The tangent is Ξ − c·f·fᵀ with f = Ξ·n, where n is the surface's normal.
    One f gives way to that of the expected stress, cut to no greater a length, which keeps the tangent positive.
    """
    count, size = shifted.shape
    normals = 2 if plane_stress else 3
    n, f, lengths = np.zeros((2, size)), np.zeros((2, size)), np.zeros(2)  # of the true stress and the expected one
    for p in range(count):
        if not yielding[p]:
            continue
        own = p if len(elasticity) > 1 else 0
        of_shear, of_mean = 3 * elasticity[own, 3, 3], (elasticity[own, 0, 0] + elasticity[own, 0, 1]) / 2
        for row in range(2):
            mean = 0.0
            for k in range(normals):
                mean += (shifted[p, k] + row * misses[p, k]) / normals
            flowing = mean if plane_stress else 0.0
            for k in range(size):
                stress = shifted[p, k] + row * misses[p, k]
                f[row, k] = stress - mean if k < normals else stress if k >= 3 else 0.0
                n[row, k] = 1.5 * f[row, k] + 0.5 * flowing if k < normals else 3 * f[row, k]
            if row == 0:
                squared = 1e-300
                for k in range(size):
                    squared += n[0, k] * shifted[p, k]
                rate = flowed[p] / math.sqrt(squared)
                of_shear, of_mean = of_shear / (1 + of_shear * rate), of_mean / (1 + of_mean * rate)
            lengths[row] = 0.0
            for k in range(size):
                f[row, k] = of_shear * f[row, k] + (of_mean * flowing if k < normals else 0.0)
                lengths[row] += n[row, k] * f[row, k]
        lost = lengths[0]
        for k in range(size):
            for m in range(size):
                lost -= n[0, k] * tangent[p, k, m] * n[0, m]
        if not lost > 0:  # as for a law with no Mises surface, whose `shifted` is zero
            continue
        cut, half = math.sqrt(lengths[0] / max(lengths[1], lengths[0])), lost / lengths[0] ** 2 / 2
        for k in range(size):
            for m in range(size):
                tangent[p, k, m] += half * (2 * f[0, k] * f[0, m] - cut * (f[1, k] * f[0, m] + f[0, k] * f[1, m]))
