"""From the edges of a crack to its fronts, with the length that sets the mesh at each of their points."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from geometries.lines import Line
from geometries.mesh import Floats
from geometries.solids.cracks import PlaneCrack
from geometries.solids.faces import Level

KINK = np.cos(np.radians(12))  # a front that turns by more than this at a point is two fronts
FAN = np.radians([0, -25, 25])  # the rays along which a front looks for a surface
AT_ENDS, THINNEST = 0.35, 0.02  # the least length at a free surface, and anywhere, over the crack's own
SLANTED = 0.2  # the share of the first that is left where the front grazes that surface
OF_CURVATURE = 2.0  # the most length, over the front's radius
OF_FRONT = {True: 0.64, False: 0.35}  # and over its whole length, for a curved front and for a straight one
RISE = 0.5  # the most slope of that length along the front


def _direction(start: Floats, end: Floats) -> Floats:
    return (end - start) / np.linalg.norm(end - start)


def chained(curves: Sequence[Floats], kink: float = KINK) -> Iterator[tuple[Floats, list[int]]]:
    """Curves that run on smoothly from each other, as one run of points and their numbers."""
    left, near = dict(enumerate(curves)), 1e-5 * max((np.ptp(curve) for curve in curves), default=0)
    while left:
        number, points = left.popitem()
        numbers = [number]
        for _ in range(2):
            while follower := next(_followers(points, left, near, kink), None):
                points = np.vstack([points, follower[1][1:]])
                numbers.append(follower[0])
                del left[follower[0]]
            points = points[::-1]
        yield points, numbers


def _followers(points: Floats, curves: dict[int, Floats], near: float, kink: float) -> Iterator[tuple[int, Floats]]:
    for number, curve in curves.items():
        for each in curve, curve[::-1]:
            if np.linalg.norm(each[0] - points[-1]) < near and _direction(*points[-2:]) @ _direction(*each[:2]) > kink:
                yield number, each


def _cross(one: Floats, other: Floats) -> Floats:
    return one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]


def _hits(points: Floats, directions: Floats, segments: Floats, least: float) -> Floats:
    """(point, segment): how far each flat ray goes to meet each segment, or infinity."""
    start, along = segments[:, 0] - points[:, None], segments[:, 1] - segments[:, 0]
    with np.errstate(divide="ignore", invalid="ignore"):
        slant = _cross(directions[:, None], along)
        far, share = _cross(start, along) / slant, _cross(start, directions[:, None]) / slant
    return np.where((share >= 0) & (share < 1) & (far > least), far, np.inf)


def _reach(points: Floats, directions: Floats, segments: Floats, least: float) -> Floats:
    """(ray of the fan, point)."""
    turned = [(directions @ (1, 1j) * np.exp(1j * turn))[:, None].view(float) for turn in FAN]
    return np.array([_hits(points, each, segments, least).min(axis=1, initial=np.inf) for each in turned])


def _facing_out(crack: PlaneCrack, points: Floats) -> Floats:
    """In the order that has the crack behind them."""
    middle = len(points) // 2
    flat, rim = crack.flat(points[middle - 1 : middle + 2]), crack.rim
    start, along = rim[:-1], np.diff(rim, axis=0)
    shares = (np.einsum("si,si->s", flat[1] - start, along) / (along**2).sum(axis=1)).clip(0, 1)
    side = np.linalg.norm(start + shares[:, None] * along - flat[1], axis=1).argmin()
    return points if along[side] @ (flat[2] - flat[0]) * _cross(rim[:-1], rim[1:]).sum() > 0 else points[::-1]


def line_of(name: str, crack: PlaneCrack, points: Floats, symmetry: Sequence[Level]) -> Line:
    """It has yet to get its lengths."""
    is_whole = not crack.corners and np.linalg.norm(points[0] - points[-1]) < 1e-6 * np.ptp(points)
    points = crack.in_space(crack.ellipse(np.linspace(0, 360, 721))) if is_whole else _facing_out(crack, points)
    angles, unknown = crack.angles(points), np.full(len(points), np.inf)
    angles = np.round(angles - 360 * np.floor((angles[0] + 180 + 1e-3) / 360), 7) + 0.0
    first, last = (
        any(
            abs(end[level.axis] - level.value) < 1e-6 * np.ptp(points) + 1e-6 and abs(along[level.axis]) > KINK
            for level in symmetry
        )
        for end, along in ((points[0], _direction(*points[:2])), (points[-1], _direction(*points[-2:])))
    )
    return Line(name, crack.name, crack.frame[2], points, angles, unknown, unknown, (first, last), not crack.corners)


def with_lengths(
    line: Line, crack: PlaneCrack, own: float, section: Floats, others: Floats, rim: Floats | None = None
) -> Line:
    """`own` is the crack's size, `section` the body's outline in its plane, and `others` are points of other cracks.

    `rim` is the crack's own edge as flat segments, if that is not its figure's.
    """
    places = np.interp(np.linspace(0, len(line.points) - 1, 241), np.arange(len(line.points)), line.places)
    points, ahead = line.at(places, line.points), line.ahead(places)
    flat, forwards = crack.flat(points), ahead @ crack.frame[:2].T
    walls, rim = crack.flat(section), np.stack([crack.rim[:-1], crack.rim[1:]], axis=1) if rim is None else rim
    own = min(
        own, OF_FRONT[bool(ahead[0] @ ahead[-1] < 0.9 or line.closed)] * line.places[-1] * 2 ** sum(line.mirrored)
    )
    ligaments, behind = (_reach(flat, sign * forwards, walls, 1e-6 * own) for sign in (1, -1))
    across = _reach(flat, -forwards, rim, 0.01 * own)[0] / 2
    turning = np.linalg.norm(np.gradient(ahead, places, axis=0), axis=1) + 1e-12 / own
    lengths = np.min([*ligaments, *behind, across, OF_CURVATURE / turning], axis=0).clip(None, own)
    if len(others):
        lengths = np.minimum(lengths, np.linalg.norm(points[:, None] - others, axis=2).min(axis=1))
    least = np.full(len(places), THINNEST * own)
    for end in line.loose_ends:
        near = np.abs(places - end) < 0.5 * own
        # Where a front meets a surface at a slant, K rises or falls steeply all the way to it.
        slant = np.interp(abs(end - 0.1 * own), places, np.minimum(ligaments[0], behind[0]).clip(None, own)) / (
            0.1 * own
        )
        at_end = (
            AT_ENDS
            * np.clip(slant / 8, SLANTED, 1)
            * np.clip(np.max(np.minimum(lengths, 2 * ligaments[0])[near]), THINNEST * own, own)
        )
        least[near] = np.maximum(least[near], np.minimum(at_end, OF_CURVATURE / turning[near]))
        lengths[np.abs(places - end).argmin()] = 0
    apart = np.abs(places[:, None] - places)
    apart = np.minimum(apart, places[-1] - apart) if line.closed else apart
    lengths = (np.maximum(lengths, least) + RISE * apart).min(axis=1)
    ahead_of = np.interp(line.places, places, np.minimum(ligaments[0], 1e9))
    return replace(line, lengths=np.interp(line.places, places, lengths), ligaments=ahead_of)
