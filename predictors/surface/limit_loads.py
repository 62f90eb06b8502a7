"""Estimates of the yield stress at which loads would make a wall collapse, with or without its surface crack.

They are the yardsticks of the table of plastic J, which corrects them. So they must be smooth and cheap, and exact only
for the whole body, whose yielding shows as a sharp corner in J.

The section across the crack is a bundle of fibres. A stress along the crack takes a share Q of each fibre's strength,
and moves the middle of what is left to an `offset`; that is Mises's ellipse. The rest, R, must carry the loads about
every neutral axis. The yield stress is then √(Q² + R²).
"""

import math
from dataclasses import dataclass
from functools import lru_cache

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
_PLACES = 1 - 2 * _SHARES  # of a flat wall's fibres
_FLAT_ARMS = np.abs(_PLACES - _NEUTRAL)
_ARCS = np.linspace(0, np.pi / 2, 33)[1::2]  # along the front


@dataclass(frozen=True)
class Limits:
    """Yield stresses."""

    gross: float  # of the body with no crack
    net: float  # of the whole cracked section
    local: float  # of the wall within a thickness of the crack
    ligament: float  # the same, if the crack had its full depth all along and the wall could not turn

    @property
    def error(self) -> float:
        """Of `net`. It takes the crack's whole area as lost, while the wall round a crack may make up for all of it."""
        return LEAST_ERROR + max(self.net / self.gross - 1, 0) if self.gross else LEAST_ERROR

    @property
    def weakening(self) -> float:
        """What the table's `limit_shift` is a multiple of, in the logarithm. It is small for a small crack."""
        return 0.1 + math.log(max(self.net / self.gross, 1))


def _strength(place: Floats, area: Floats, force: Floats, Q: float) -> float:
    """Fibres at `place`, from −1 to 1, are asked for `force` beyond their offset."""
    moments = place @ force - _NEUTRAL[:, 0] * force.sum()
    arms = _FLAT_ARMS if place is _PLACES else np.abs(place - _NEUTRAL)
    return math.hypot(Q, float((np.abs(moments) / (arms @ area)).max()))


def flat_strength(
    wall: Wall,
    lost: Floats,
    across: tuple[float, float],
    along: float = 0.0,
    faces: OfDepth = np.zeros_like,
    restrained: bool = False,
) -> float:
    """Of a flat wall that has `lost` a share of each fibre. The stress `across` it is even and of bending.

    If it is `restrained` from turning, the tension that acts off the centre of what is left does not bend it.
    """
    place, Q = _PLACES, math.sqrt(3) / 2 * along
    force = across[0] + across[1] * place + lost * faces(wall.thickness * _SHARES) - (1 - lost) * along / 2
    return math.hypot(Q, force.sum() / (1 - lost).sum()) if restrained else _strength(place, 1 - lost, force, Q)


@lru_cache(maxsize=16)
def _lost(wall: Wall, a: float, is_level: bool) -> Floats:
    """The crack's mean length in each fibre, over its mouth's. So a shallow crack is not lost between two."""
    edges = np.minimum(FIBRE_DEPTHS * wall.thickness / a, 1)
    areas = edges if is_level else (edges * np.sqrt(1 - edges**2) + np.arcsin(edges)) / 2
    return np.asarray(np.diff(areas) * FIBRES * a / wall.thickness)


def ring_strength(wall: Wall, a: float, c: float, loads: Loads, faces: OfDepth) -> float:
    """Of a pipe's section. The caps' stress is the offset that its pressure gives."""
    pressure, turn = loads.get("pressure", 0.0), c / wall.cracked_radius
    Q = math.sqrt(3) / 2 * pressure / math.log(wall.outer_radius / wall.inner_radius)
    # The bending stress of a thin ring whose plastic moment is this pipe's.
    inner, outer = wall.inner_radius, wall.outer_radius
    bending = loads.get("bending_stress", 0.0) * 0.75 * (outer**4 - inner**4) / outer / (outer**3 - inner**3)
    if not (c or bending):
        return math.hypot(Q, loads.get("stress", 0.0))
    whole, cracked, depths = np.cos(np.pi * _SHARES), np.cos(turn * np.cos(_ARCS)), a * np.sin(_ARCS)
    lost = turn * np.sin(_ARCS) / 2 / len(_ARCS) * depths / wall.thickness
    if wall.endless and c:
        cracked, depths, lost = whole, np.full(FIBRES, a), np.full(FIBRES, a / wall.thickness / FIBRES)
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
    if face_stress or not (scale := max(map(abs, loads.values()), default=0)):
        return _limits(wall, a, c, loads, face_stress)
    unit = _of_mix(wall, a, c, tuple((key, size / scale) for key, size in loads.items() if size))
    return Limits(*(scale * each for each in vars(unit).values()))


@lru_cache(maxsize=16)
def _of_mix(wall: Wall, a: float, c: float, loads: tuple[tuple[str, float], ...]) -> Limits:
    """A verdict asks of one mix of loads at many sizes."""
    return _limits(wall, a, c, dict(loads), None)


def _limits(wall: Wall, a: float, c: float, loads: Loads, face_stress: OfDepth | None) -> Limits:
    pressure, t = loads.get("pressure", 0.0), wall.thickness

    def faces(depth: Floats) -> Floats:
        return (face_stress(depth) if face_stress else 0 * depth) + (pressure if wall.side == "inside" else 0.0)

    even, bending, along = membrane(wall, loads)
    lost, on_fibres = [_lost(wall, a, is_level) for is_level in (False, True)], faces(np.minimum(t * _SHARES, a))

    def strip(share: float, restrained: bool = False, is_level: bool = wall.endless) -> float:
        """Of a flat wall, in which the crack's mouth takes this share of the width."""
        return flat_strength(wall, share * lost[is_level], (even, bending), along, lambda _: on_fibres, restrained)

    share = 2 * c / wall.width
    if wall.orientation is None:
        gross, net = strip(0), strip(share, wall.is_clamped)
    elif wall.orientation == "circumferential":
        gross, net = ring_strength(wall, a, 0, loads, faces), ring_strength(wall, a, c, loads, faces)
    else:
        # Chell's global load, with the half ellipse as a rectangle of its area, puts the crack in a strip this wide.
        share, gross = 1 - 1 / float(bulging_factor(c, wall.mean_radius, t)), ring_strength(wall, a, 0, loads, faces)
        net = gross + (strip(1, True) if wall.endless else strip(share)) - strip(0)
    near = 1 if wall.endless else max(share, c / (c + t))
    return Limits(gross, net, strip(near), strip(near, True, True))
