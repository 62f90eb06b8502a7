"""Cracks as growth sees them: one or two sizes, and K at each as a function of both."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from predictors.arrays import Floats
from predictors.curves.metal import Metal
from predictors.own.k_curve import interpolated_K
from predictors.plates.handbook import DEEPEST, center_crack_K, compact_tension_K, edge_crack_K
from predictors.surface.driver import SurfaceDriver
from predictors.surface.elastic import ElasticCrack
from predictors.surface.newman_raju import MAX_DEPTH_RATIO
from predictors.surface.wall import Wall
from regressions import load_table
from regressions.table import refuse_outside

FINAL, END_OF_RANGE, BREAKTHROUGH = "final-length", "end-of-range", "breakthrough"
COLLAPSE, J_C = "net-section-collapse", "J_c"
OfSizes = Callable[[Floats], Floats]  # takes sizes shaped (tips, points)


@dataclass(frozen=True)
class Crack:
    """A crack for `grow`: its sizes in mm, and its K in MPa·√mm under a unit load.

    A size is what one tip's da/dN adds to: half a centre crack; a surface crack's depth and half length.

    Parameters
    ----------
    size, largest, edges : tuple in mm
        Where it starts, where it stops with the word in `reasons`, and where K becomes infinite.
    unit_K, residual_K, rate_factor : functions of sizes, which are shaped (tips, points)
        K under a unit load and under none, and a factor on da/dN.
    limits : dict of such functions
        The load that stops the crack, by the word for that stop.
    surface_factor : float
        On ΔK at the second tip.

    Examples
    --------
    >>> import numpy as np
    >>> from predictors.fatigue import Crack
    >>> Crack((1.0,), (10.0,), ("final-length",), (np.inf,), lambda a: np.sqrt(np.pi * a)).size
    (1.0,)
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

    Parameters
    ----------
    crack_length, width, final_length : float in mm

    Examples
    --------
    >>> from predictors.fatigue import center_crack
    >>> center_crack(5, width=100, final_length=20).largest
    (10.0,)
    """
    final = None if final_length is None else final_length / 2
    return _through(crack_length / 2, width / 2, final, lambda a: center_crack_K(1.0, 2 * a, width))


def edge_crack(crack_length: float, width: float, final_length: float | None = None) -> Crack:
    """An edge crack in a long plate with ends free to rotate, loaded by gross stress in MPa. Lengths are in mm.

    K = σ·√(π·l)·F(l/b), with F fitted to the values of Kaya and Erdogan.

    Parameters
    ----------
    crack_length, width, final_length : float in mm

    Examples
    --------
    >>> from predictors.fatigue import edge_crack
    >>> edge_crack(2, width=80).reasons
    ('end-of-range',)
    """
    return _through(crack_length, width, final_length, lambda a: edge_crack_K(1.0, a, width))


def compact_tension(crack_length: float, width: float, thickness: float, final_length: float | None = None) -> Crack:
    """A compact specimen, loaded by force in N. Lengths are in mm, from the load line.

    K = P/(B√W)·(2 + x)/(1 − x)^1.5·(0.886 + 4.64x − 13.32x² + 14.72x³ − 5.6x⁴), with x = a/W (Srawley 1976).

    Parameters
    ----------
    crack_length, width, thickness, final_length : float in mm

    Examples
    --------
    >>> from predictors.fatigue import compact_tension
    >>> compact_tension(15, width=50, thickness=10).size
    (15,)
    """
    return _through(crack_length, width, final_length, lambda a: compact_tension_K(1.0, a, width, thickness))


def tabulated_crack(size: float, sizes: ArrayLike, unit_K: ArrayLike, final_size: float | None = None) -> Crack:
    """A crack with your own K, in MPa·√mm for a unit load, at rising `sizes` in mm.

    K/√a is interpolated by a monotone cubic, and never extrapolated.

    Parameters
    ----------
    size, final_size : float in mm
    sizes, unit_K : arrays

    Examples
    --------
    >>> from predictors.fatigue import tabulated_crack
    >>> tabulated_crack(2, sizes=[1, 4, 16], unit_K=[2, 4, 8]).largest
    (16.0,)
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
    method: str = "table",
) -> Crack:
    """A semi-ellipse in a long plate, grown at its deepest and surface points by the K that `life` takes.

    Growth stops where the range of that K ends in depth.

    Parameters
    ----------
    crack_depth, crack_half_length, thickness, width, final_depth, final_half_length : float in mm
    tension, bending : float in MPa
        The stresses under a unit load. Bending is in phase, and is positive where it opens the cracked face.
    method : "table" or "newman-raju"
        Our own table, or K = σ·√(πa/Q)·F (Newman and Raju 1984).

    Examples
    --------
    >>> from predictors.fatigue import surface_crack
    >>> surface_crack(1, 4, thickness=10, final_depth=7).reasons
    ('final-length', 'end-of-range')
    """
    crack = ElasticCrack(Wall(thickness, width), crack_depth, crack_half_length, 2e5, 0.3, method=method)
    driver = SurfaceDriver(crack, Metal(2e5, 0.3), {"stress": tension, "bending_stress": bending})
    refuse_outside(driver.outside(), extrapolate=False)
    deepest = thickness * (
        load_table(crack.wall.table).axis("depth_ratio").high if method == "table" else MAX_DEPTH_RATIO
    )
    depth = min((final_depth or np.inf, FINAL), (deepest, END_OF_RANGE))
    length = min((final_half_length or np.inf, FINAL), (driver.largest[1], END_OF_RANGE))
    largest, reasons = (depth[0], length[0]), (depth[1], length[1])
    return Crack(driver.size, largest, reasons, (np.inf, width / 2), lambda sizes: driver.intensities(sizes)[0])
