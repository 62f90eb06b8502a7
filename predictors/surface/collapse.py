"""The handbooks' formulas for the ligament of a surface crack.

Each load is a stress across the crack: for an axial one the mean hoop stress, and for a circumferential one an even
axial stress and the outer-fibre stress of bending.
"""

import numpy as np

from predictors.arrays import Floats, Numbers
from predictors.surface.wall import Wall

UNREACHED = 1e30  # a load that never does it


def bulging_factor(half_length: Numbers, radius: float, thickness: float) -> Floats:
    """Folias's M = √(1 + 1.61·c²/(R·t)) of an axial through crack, with R the mean radius."""
    return np.sqrt(1 + 1.61 * np.square(half_length) / (radius * thickness))


def until(limit: Numbers, steady: Numbers, each: Numbers) -> Floats:
    """The load at which steady + load·each rises to `limit`; 0 if it starts there."""
    room = np.maximum(limit - steady, 0)
    return np.asarray(np.minimum(room / np.maximum(each, 1 / UNREACHED**2), UNREACHED))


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
