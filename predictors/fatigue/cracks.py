"""Cracks as growth sees them: one or two sizes, and K at each as a function of both."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from predictors.arrays import Floats
from predictors.own.k_curve import interpolated_K
from predictors.plates.handbook import DEEPEST, center_crack_K, compact_tension_K, edge_crack_K
from predictors.surface.newman_raju import newman_raju

FINAL, END_OF_RANGE, BREAKTHROUGH = "final-length", "end-of-range", "breakthrough"
COLLAPSE, J_C = "net-section-collapse", "J_c"
OfSizes = Callable[[Floats], Floats]  # takes sizes shaped (tips, points)


@dataclass(frozen=True)
class Crack:
    """A crack for `grow`: its sizes in mm, and its K in MPa·√mm under a unit load.

    A size is what one tip's da/dN adds to: half a centre crack; a surface crack's depth and half length.
    """

    size: tuple[float, ...]
    largest: tuple[float, ...]  # growth stops here,
    reasons: tuple[str, ...]  # and says this
    edges: tuple[float, ...]  # where K becomes infinite
    unit_K: OfSizes  # for a unit load, shaped (tips, points)
    residual_K: OfSizes | None = None  # added to K_max and K_min
    rate_factor: OfSizes | None = None  # on da/dN
    limits: Mapping[str, OfSizes] = field(default_factory=dict)  # why growth stops -> the load that does it
    surface_factor: float = 1.0  # on ΔK at the second tip

    def __post_init__(self) -> None:
        for size, largest in zip(self.size, self.largest, strict=True):
            if not 0 < size < largest < np.inf:
                raise ValueError(
                    f"a crack of size {size:g} must be above 0 and below the size it stops at, {largest:g}"
                )


def _through(size: float, edge: float, final: float | None, unit_K: OfSizes) -> Crack:
    if size >= DEEPEST * edge:
        raise ValueError(f"the crack must start below {DEEPEST} of the width, where the formula for K ends")
    if final is not None and final <= DEEPEST * edge:
        return Crack((size,), (final,), (FINAL,), (edge,), unit_K)
    return Crack((size,), (DEEPEST * edge,), (END_OF_RANGE,), (edge,), unit_K)


def center_crack(crack_length: float, width: float, final_length: float | None = None) -> Crack:
    """A centre crack in a long plate, loaded by gross stress in MPa. Lengths are in mm, from tip to tip.

    K = σ·√(π·l/2)·(1 − 0.025x² + 0.06x⁴)·√sec(πx/2), with x = l/b (Tada, Paris and Irwin 2000).
    """
    final = None if final_length is None else final_length / 2
    return _through(crack_length / 2, width / 2, final, lambda a: center_crack_K(1.0, 2 * a, width))


def edge_crack(crack_length: float, width: float, final_length: float | None = None) -> Crack:
    """An edge crack in a long plate with ends free to rotate, loaded by gross stress in MPa. Lengths are in mm.

    K = σ·√(π·l)·F(l/b), with F fitted to the values of Kaya and Erdogan.
    """
    return _through(crack_length, width, final_length, lambda a: edge_crack_K(1.0, a, width))


def compact_tension(crack_length: float, width: float, thickness: float, final_length: float | None = None) -> Crack:
    """A compact specimen, loaded by force in N. Lengths are in mm, from the load line.

    K = P/(B√W)·(2 + x)/(1 − x)^1.5·(0.886 + 4.64x − 13.32x² + 14.72x³ − 5.6x⁴), with x = a/W (Srawley 1976).
    """
    return _through(crack_length, width, final_length, lambda a: compact_tension_K(1.0, a, width, thickness))


def tabulated_crack(size: float, sizes: ArrayLike, unit_K: ArrayLike, final_size: float | None = None) -> Crack:
    """A crack with your own K, in MPa·√mm for a unit load, at rising `sizes` in mm.

    K/√a is interpolated by a monotone cubic, and never extrapolated.
    """
    a, K = np.asarray(sizes, dtype=float), np.asarray(unit_K, dtype=float)
    if len(a) < 2 or not (np.isfinite([a, K]).all() and a[0] > 0 and (np.diff(a) > 0).all() and (K > 0).all()):
        raise ValueError("a K table needs two or more different crack lengths above 0, each with one K above 0")
    if not a[0] * (1 - 1e-9) <= size < a[-1]:
        raise ValueError("the crack must start within the lengths of the K table")
    end, reason = (final_size, FINAL) if final_size is not None and final_size <= a[-1] else (a[-1], END_OF_RANGE)
    return Crack((size,), (float(end),), (reason,), (np.inf,), interpolated_K(a, K))


def surface_crack(
    crack_depth: float,
    crack_half_length: float,
    thickness: float,
    width: float = np.inf,
    tension: float = 1.0,
    bending: float = 0.0,
    final_depth: float | None = None,
    final_half_length: float | None = None,
) -> Crack:
    """A semi-ellipse in mm, grown at its deepest and surface points by K = σ·√(πa/Q)·F (Newman and Raju 1984).

    A unit load gives the stress `tension` in MPa and, in phase with it, `bending` at the cracked face.
    """
    longest = min(DEEPEST * width / 2, 1e4 * max(thickness, crack_half_length))

    def unit_K(sizes: Floats) -> Floats:
        stretched, bent = newman_raju(sizes[0], sizes[1], thickness, width, np.array([[90.0], [0.0]]))
        return np.asarray(tension * stretched + bending * bent)

    depth = min((final_depth or np.inf, FINAL), (thickness, BREAKTHROUGH))
    length = min((final_half_length or np.inf, FINAL), (longest, END_OF_RANGE))
    largest, reasons = (depth[0], length[0]), (depth[1], length[1])
    return Crack((crack_depth, crack_half_length), largest, reasons, (np.inf, width / 2), unit_K)
