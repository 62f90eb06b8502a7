"""The handbooks' formulas for the ligament of a surface crack, and for the through crack that it leaves in a pipe.

Each load is a stress across the crack: for an axial one the mean hoop stress, and for a circumferential one an even
axial stress and the outer-fibre stress of bending.
"""

import numpy as np

from predictors.arrays import Floats, Numbers
from predictors.surface.wall import Wall

UNREACHED = 1e30  # a load that never does it
ZAHOOR_RADII, ZAHOOR_SHARE = (5.0, 20.0), 0.5  # R/t, and the crack's share of the circumference
_ROUND = np.pi * (np.arange(360) + 0.5) / 360  # from the middle of the crack
_NEUTRAL = np.cos(np.linspace(0, np.pi, 121))  # where the neutral axis may lie
_STRETCH = np.abs(np.cos(_ROUND) - _NEUTRAL[:, None])


def bulging_factor(half_length: Numbers, radius: float, thickness: float) -> Floats:
    """Folias's M = √(1 + 1.61·c²/(R·t)) of an axial through crack, with R the mean radius."""
    return np.sqrt(1 + 1.61 * np.square(half_length) / (radius * thickness))


def circumferential_factors(half_angle: float, radius_ratio: float) -> tuple[float, float]:
    """K over σ·√(π·R·θ) of a through crack, in tension and in bending (Zahoor 1989). A thicker wall takes R/t = 5."""
    ratio, share = max(radius_ratio, ZAHOOR_RADII[0]), half_angle / np.pi
    A = (0.125 * ratio - 0.25 if ratio <= 10 else 0.4 * ratio - 3) ** 0.25
    return 1 + A * (5.3303 * share**1.5 + 18.773 * share**4.24), 1 + A * (4.5967 * share**1.5 + 2.6422 * share**4.24)


def until(limit: Numbers, steady: Numbers, each: Numbers) -> Floats:
    """The load at which steady + load·each rises to `limit`; 0 if it starts there."""
    room = np.maximum(limit - steady, 0)
    return np.asarray(np.minimum(room / np.maximum(each, 1 / UNREACHED**2), UNREACHED))


def section_collapse(half_angle: float, tension: float, bending: float) -> float:
    """The factor at which a section with a through crack is wholly plastic, as in Kanninen and others 1982.

    The stresses are over the flow stress. Every neutral axis gives an upper bound, and the least is exact. A face
    carries no compression.
    """
    lost = np.clip((half_angle - _ROUND) * len(_ROUND) / np.pi + 0.5, 0, 1)
    dissipated = (1 - lost) @ _STRETCH.T / len(_ROUND)
    return float(until(dissipated, 0.0, np.abs(bending / 2 - tension * _NEUTRAL)).min())


def ligament_stress(wall: Wall, sizes: Floats, free: bool, tension: float = 1.0, bending: float = 0.0) -> Floats:
    """The load, over the flow stress, at which the wall behind a surface crack collapses.

    For an axial crack it is the hoop stress of Chell 1984. For any other, BS 7910's reference stress
    (σb + √(σb² + 9σm²(1 − α)²))/(3(1 − α)²) is the flow stress there. That is the limit load of a beam which has lost
    the fraction α = (a/t)·2c/min(2c + 2t, width) of its section, and is restrained from bending. If it is `free`, the
    tension acts off the ligament's centre and adds 3α·σm to σb. Bending that closes the crack is given no credit.
    """
    cracked, c = np.minimum(sizes[0] / wall.thickness, 1), sizes[1]
    if wall.orientation == "axial":
        return (1 - cracked) / (1 - cracked / bulging_factor(c * np.sqrt(cracked), wall.mean_radius, wall.thickness))
    intact = 1 - cracked * c / np.minimum(c + wall.thickness, wall.longest)
    moment = abs(bending) + (3 * abs(tension) * (1 - intact) if free else 0.0)
    return np.asarray(3 * intact**2 / np.maximum(moment + np.hypot(moment, 3 * tension * intact), 1e-20))
