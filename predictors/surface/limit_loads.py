"""Estimates of the yield stress at which loads would make a wall collapse, with or without its surface crack.

They are the yardsticks of the table of plastic J, which corrects them. So they must be smooth and cheap, and exact only
for the whole body, whose yielding shows as a sharp corner in J.

The section across the crack is a bundle of fibres. A stress along the crack takes a share Q of each fibre's strength,
and moves the middle of what is left to an `offset`; that is Mises's ellipse. The rest, R, must carry the loads about
every neutral axis. The yield stress is then √(Q² + R²).
"""

import math
from dataclasses import dataclass

import numpy as np

from predictors.arrays import Floats
from predictors.surface.collapse import bulging_factor
from predictors.surface.cubic import OfDepth
from predictors.surface.wall import Loads, Wall

LEAST_ERROR = 0.03  # of `Limits.net`, against our limit analyses: docs/validation.md
FIBRES = 120
_SHARES = (np.arange(FIBRES) + 0.5) / FIBRES
FIBRE_DEPTHS = np.linspace(0, 1, FIBRES + 1)  # between the fibres, over the thickness
_NEUTRAL = np.linspace(-1, 1, FIBRES + 1)[:, None]
_ARCS = np.linspace(0, np.pi / 2, 33)[1::2]  # along the front


@dataclass(frozen=True)
class Limits:
    """Yield stresses."""

    gross: float  # of the body with no crack
    net: float  # of the whole cracked section
    local: float  # of the wall within a thickness of the crack

    @property
    def error(self) -> float:
        """Of `net`. It takes the crack's whole area as lost, while the wall round a crack may make up for all of it."""
        return LEAST_ERROR + max(self.net / self.gross - 1, 0) if self.gross else LEAST_ERROR


def _strength(place: Floats, area: Floats, force: Floats, Q: float) -> float:
    """Fibres at `place`, from −1 to 1, are asked for `force` beyond their offset."""
    arms = place - _NEUTRAL
    return math.hypot(Q, float(np.max(np.abs(arms @ force) / (np.abs(arms) @ area))))


def flat_strength(
    wall: Wall, lost: Floats, across: tuple[float, float], along: float = 0.0, faces: OfDepth = np.zeros_like
) -> float:
    """Of a flat wall that has `lost` a share of each fibre. The stress `across` it is even and of bending."""
    place = 1 - 2 * _SHARES
    force = across[0] + across[1] * place + lost * faces(wall.thickness * _SHARES) - (1 - lost) * along / 2
    return _strength(place, 1 - lost, force, math.sqrt(3) / 2 * along)


def _strip(wall: Wall, a: float, share: float, across: tuple[float, float], along: float, faces: OfDepth) -> float:
    """Of a flat wall, in which the crack's mouth takes this share of the width."""
    # The mean of the ellipse over each fibre, so that a shallow crack is not lost between two.
    edges = np.minimum(FIBRE_DEPTHS * wall.thickness / a, 1)
    lost = share * np.diff(edges * np.sqrt(1 - edges**2) + np.arcsin(edges)) / 2 * FIBRES * a / wall.thickness
    return flat_strength(wall, lost, across, along, lambda depth: faces(np.minimum(depth, a)))


def ring_strength(wall: Wall, a: float, c: float, loads: Loads, faces: OfDepth) -> float:
    """Of a pipe's section. The caps' stress is the offset that its pressure gives."""
    pressure, turn = loads.get("pressure", 0.0), c / wall.cracked_radius
    Q = math.sqrt(3) / 2 * pressure / math.log(wall.outer_radius / wall.inner_radius)
    # The bending stress of a thin ring whose plastic moment is this pipe's.
    inner, outer = wall.inner_radius, wall.outer_radius
    bending = loads.get("bending_stress", 0.0) * 0.75 * (outer**4 - inner**4) / outer / (outer**3 - inner**3)
    whole, cracked = np.cos(np.pi * _SHARES), np.cos(turn * np.cos(_ARCS))
    depths = a * np.sin(_ARCS)
    lost = turn * np.sin(_ARCS) / 2 / len(_ARCS) * depths / wall.thickness
    lost *= wall.stretch(depths / 2) * wall.cracked_radius / wall.mean_radius
    mean = faces(np.outer(depths, _SHARES[5::10])).mean(axis=1) + pressure * wall.cap_stress
    force = np.append((loads.get("stress", 0.0) + bending * whole) / FIBRES, lost * mean)
    return _strength(np.append(whole, cracked), np.append(np.full(FIBRES, 1 / FIBRES), -lost), force, Q)


def membrane(wall: Wall, loads: Loads) -> tuple[float, float, float]:
    """As in a flat wall: the even stress across the crack, that of bending through the wall, and that along it."""
    if wall.orientation is None:
        return loads.get("stress", 0.0), loads.get("bending_stress", 0.0), loads.get("transverse", 0.0)
    hoop, tension, bending = wall.membrane(loads)
    # Less the mean radial stress, since only differences of stress make a metal yield.
    tension += bending + (hoop / 2 - loads.get("pressure", 0.0) * wall.cap_stress)
    return (hoop, 0.0, tension) if wall.orientation == "axial" else (tension, 0.0, hoop)


def limits_of(wall: Wall, a: float, c: float, loads: Loads, face_stress: OfDepth | None) -> Limits:
    """`loads` may have a plate's `transverse` stress too."""
    pressure, t = loads.get("pressure", 0.0), wall.thickness

    def faces(depth: Floats) -> Floats:
        return (face_stress(depth) if face_stress else 0 * depth) + (pressure if wall.side == "inside" else 0.0)

    even, bending, along = membrane(wall, loads)

    def strip(share: float) -> float:
        return _strip(wall, a, share, (even, bending), along, faces)

    share = 2 * c / wall.width
    if wall.orientation is None:
        gross, net = strip(0), strip(share)
    elif wall.orientation == "circumferential":
        gross, net = ring_strength(wall, a, 0, loads, faces), ring_strength(wall, a, c, loads, faces)
    else:
        # Chell's global load, with the half ellipse as a rectangle of its area, puts the crack in a strip this wide.
        share, gross = 1 - 1 / float(bulging_factor(c, wall.mean_radius, t)), ring_strength(wall, a, 0, loads, faces)
        net = gross + strip(share) - strip(0)
    return Limits(gross, net, strip(max(share, c / (c + t))))
