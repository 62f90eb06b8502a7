"""A block with a quarter-elliptical crack at one corner: the straight reference mesh, bent onto the ellipse.

Ahead of the front, mesh lines follow the ellipse's normals, which never cross. Behind it they follow the normals as
far as the box, which is thinner than the tightest radius, and then run straight to the crack's centre.

Behind the front of a slender crack they follow the normals all the way to the cracked face. So the cells of the wall
lie one above another, and it bends freely about the ligament. The box then tapers towards the crack's sharp end.
"""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from approximating.roots import root_between
from geometries.checks import require_between, require_memory
from geometries.mesh import Floats, Indices, Mesh
from geometries.meshing.density import Density
from geometries.meshing.rings import graded_count
from geometries.meshing.session import right_handed
from geometries.meshing.straight_front import RIM, straight_front, weld
from geometries.model import COLLAR, WELD
from geometries.places import Ellipse, Front, Level

SURFACE_GRADING = 1.3  # elements along the front shrink towards φ = 0, where K changes fastest
NEAR = 1e-6  # in the reference space
# The elements along a slender front, over `front_elements`: evenly in φ, and for each e-fold of φ near its end.
EVEN_SHARE, END_SHARE = 0.75, 0.11
TURNED = 2.5  # the slope of the normal from which the front runs mostly along x
BEHIND_GROWTH = 3.0  # at most: the faces carry little stress


def graded(start: float, end: float, growth: float, largest: float = math.inf) -> Floats:
    """Distances from `start` to `end`, each at most `growth` times the last and `largest` beyond it."""
    fine = np.geomspace(start, end, 400)
    count = np.concatenate(
        [[0], np.cumsum(np.maximum(np.diff(np.log(fine)) / math.log(growth), np.diff(fine) / largest))]
    )
    return np.interp(np.linspace(0, count[-1], max(1, math.ceil(count[-1] - 1e-6)) + 1), count, fine)


def front_angles(ellipse: Ellipse, corner: Floats, elements: int, extra: int, is_bent: bool) -> tuple[Floats, int]:
    """φ at the ends of the elements along the front, and the index of the one whose normal passes through `corner`.

    The `extra` elements are spread evenly along x. A slender crack gets more than were asked for. Those before that
    index also divide the wall beside the crack. One is enough for a coarse mesh, unless it `is_bent`: it would then be
    15% too strong.
    """
    if isinstance(ellipse, Level):
        return np.linspace(0, np.pi / 2, max(elements // 2, extra + 1, 3) + 1), 0

    def miss(angle: float) -> float:
        phi = np.asarray(angle)
        return float(np.cross(ellipse.ray(phi), corner - ellipse.point(phi))[1])

    fine, fewest = np.linspace(0, np.pi / 2, 400), 2
    if ellipse.is_slender:
        fine, fewest = 4 / np.pi**2 * fine**3, 2 if elements > 4 or is_bent else 1
        measure = elements * (EVEN_SHARE * 2 / np.pi * fine + END_SHARE * np.arcsinh(3 * ellipse.c / ellipse.a * fine))
    else:
        turn = np.arctan2(ellipse.c * np.sin(fine), ellipse.a * np.cos(fine))
        measure = elements * ((2 * fine + turn) / (1.5 * np.pi)) ** (1 / SURFACE_GRADING)
    measure += extra * (1 - np.cos(fine))
    measure, elements = measure / measure[-1], round(measure[-1])
    at_corner = root_between(miss, 0, np.pi / 2)
    share = float(np.interp(at_corner, fine, measure))
    index = min(max(round(share * elements), fewest), elements - 1)
    angles = np.interp(np.interp(np.arange(elements + 1), [0, index, elements], [0, share, 1]), measure, fine)
    angles[[index, -1]] = at_corner, np.pi / 2
    return angles, index


def _box(ellipse: Ellipse, most: float, angle: Floats) -> Floats:
    """Half of its side, which rises smoothly from what the crack's end allows towards `most`."""
    if most <= 0.6 * ellipse.tightest_radius:
        return np.full_like(angle, most)
    at_end = 0.6 * ellipse.tightest_radius
    allowed = at_end * ellipse.to_face(angle) / ellipse.to_face(np.zeros(1))
    return np.asarray(most * allowed / np.sqrt(allowed**2 + most**2 - at_end**2))


def _taper(ellipse: Ellipse, most: float, angle: Floats) -> Floats:
    return _box(ellipse, most, angle) / _box(ellipse, most, np.array([np.pi / 2]))


def cracked_block(
    ellipse: Ellipse,
    size: tuple[float, float, float],
    density: Density,
    largest: tuple[float, float] = (math.inf, math.inf),
    arms: Sequence[float] = (),
    collar: tuple[float, float] = (0.0, 0.0),
    weld_width: float | None = None,
) -> tuple[Mesh, Front]:
    """Mesh the block from the origin to `size`, with elements at most `largest` long in x and y away from the crack.

    `arms` are further mesh planes, past `size` in both x and y, that make the plan an L. A `collar` in x or in y makes
    that length at the far end a region of one layer of cells. The boundaries are `crack` and `ligament` (y = 0; the
    front is in both), `middle` (x = 0), `face` (z = 0), `back` (last z), `side` (last x) and `end` (last y).

    A weld is the region within half of its width of y = 0. A `Level` front runs right across the block.

    The block is flat. If the ellipse is to be wrapped, the elements of the crack are short in x too.
    """
    a, c, growth = ellipse.a, ellipse.c, density.outer_growth
    endless, slender = isinstance(ellipse, Level), ellipse.is_slender
    width, height, thickness = size[0] - collar[0], size[1] - collar[1], size[2]
    border = weld_width / 2 if weld_width else height
    if weld_width and border >= 0.95 * height:
        raise ValueError(f"weld_width must be under {1.9 * height:.4g} mm: make a body of weld metal its [material]")
    room = 0.5 * min(a, c, thickness - a, math.inf if endless else width - c, border)
    most, tip_size = min(0.6 * ellipse.tightest_radius, room), density.tip_size or a / 2000
    if slender:  # The cells round the end grow fast where the box tapers much, so only a coarse tip has all the room.
        most = min(max(most, 0.5 * room, 8 * tip_size), room)
    reach, taper = float(_box(ellipse, most, np.array([np.pi / 2]))[0]), partial(_taper, ellipse, most)
    tip_size = min(tip_size, reach / 8)
    require_between("tip_size over crack_depth", tip_size / a, 1e-6, 1)

    # The normals end on a rectangle round the crack. Plain columns fill the rest of the width.
    gap = max(thickness - a, 0.5 * min(a, c))
    gap = gap if c + 1.5 * gap < width else width - c
    columns = np.concatenate(
        [c + (graded(gap, width - c, growth, largest[0]) if gap < width - c else np.array([gap])), arms]
    )
    near = graded(reach, border, growth, largest[1])
    beyond = _beyond_weld(border, height, growth, largest[1]) if weld_width else ()
    layers = np.concatenate([[0], near, beyond, arms])
    columns = np.append(columns, size[0]) if collar[0] else columns
    layers = np.append(layers, size[1]) if collar[1] else layers
    longest = largest[0] if ellipse.curvature else math.inf
    if slender:
        behind = graded(reach, a, max(growth, min(growth**1.3, BEHIND_GROWTH)))
    else:
        behind = graded(reach, math.sqrt(a * c), growth, longest * math.sqrt(a / c))
    ahead = len(graded(reach, math.hypot(gap, thickness - a), growth)) - 1
    rings = graded_count(RIM, tip_size / reach, density.ring_growth)
    across = len(behind) + density.sectors / 2 + ahead + len(columns) / 2
    section = (rings + 1) * density.sectors + across * (len(layers) + density.sectors / 4 - 3)
    extra = math.floor((c + gap) / longest)
    is_bent = bool(collar[1]) and not ellipse.curvature
    angles, corner = front_angles(ellipse, np.array([columns[0], 0, thickness]), density.front_elements, extra, is_bent)
    along = len(angles) - 1
    require_memory(13 * section * along, "solid")

    counts = len(behind) - 1, ahead + len(columns) - 1, len(layers) - 2, along
    straight = straight_front(tip_size / reach, density.ring_growth, density.sectors, *counts)
    s, y, u = straight.points[straight.cells].mean(axis=1).T
    in_arm = s > 1 + counts[1] - len(arms), y > 1 + counts[2] - len(arms)
    keep = ~((s > 1 + ahead) & (u > corner)) & ~(in_arm[0] & in_arm[1])
    # Unless the crack is slender, the far side behind the front closes up into the line through its centre.
    on_axis = (straight.points[:, 0] < NEAR - len(behind)) & (not slender)
    reference = weld(
        straight.points * np.where(on_axis[:, None], [1, 1, 0], 1), straight.cells[keep], 1e-3 * tip_size / reach
    )

    s, y, u = reference.points.T
    stations = np.arange(len(angles))
    phi = np.interp(u, stations, angles)
    box = reach * taper(phi)
    points = ellipse.point(phi) + (box * np.clip(s, -1, 1))[:, None] * ellipse.ray(phi)
    if slender:
        to_face = ellipse.to_face(phi)
        back = (to_face - box) * _graded_share(-s - 1, len(behind) - 1, to_face / box)
        points -= back[:, None] * ellipse.ray(phi)
    else:
        points *= np.interp(-s - 1, np.arange(len(behind)), (behind[-1] - behind) / (behind[-1] - reach))[:, None]
    targets, lengths = _ray_ends(ellipse, angles, math.inf if endless else columns[0], thickness)
    target = np.stack([np.interp(u, stations, column) for column in targets.T], axis=1)
    lengths = np.interp(u, stations, lengths)
    if slender:  # the normals between the stations too
        target = np.where((u > corner)[:, None], _ray_ends(ellipse, phi, math.inf, thickness)[0], target)
        lengths = np.linalg.norm(target - ellipse.point(phi), axis=1)
    points += _graded_share(s - 1, ahead, lengths / box)[:, None] * (target - points)
    points[:, 0] += np.interp(s - 1 - ahead, np.arange(len(columns)), columns - columns[0])
    # Where the front turns, the cells above the box are needles. Wrapped round a pipe, uneven ones would cross.
    turned = angles[np.searchsorted(angles, math.atan(TURNED * a / c))]
    level_from = min(int(np.searchsorted(near, thickness)) + 1, len(near))
    points[:, 1] = _tapered_layers(y, layers, box / reach, taper(np.maximum(phi, turned)), level_from)

    behind_all = s < NEAR - len(behind)
    masks = {
        "crack": (y < NEAR * tip_size / reach) & (s < 1e-3 * tip_size / reach),
        "ligament": (y < NEAR * tip_size / reach) & (s > -1e-3 * tip_size / reach),
        "middle": (u > along - NEAR) | (behind_all & (not slender)),
        "face": ((u < NEAR) & (not endless)) | (behind_all & slender),
        "back": (s > 1 + ahead - NEAR) & (u > corner - NEAR),
        "side": (endless | (s > 1 + counts[1] - NEAR)) & (u < corner + NEAR),
        "end": y > 1 + counts[2] - NEAR,
    }
    boundaries = {name: np.flatnonzero(mask) for name, mask in masks.items()}
    last = masks["side"] if collar[0] else masks["end"]
    in_collar = last[reference.cells].any(axis=1) & any(collar)
    regions = {COLLAR: np.flatnonzero(in_collar)} if any(collar) else {}
    if weld_width:
        regions[WELD] = np.flatnonzero((y[reference.cells].mean(axis=1) < len(near)) & ~in_collar)
    mesh = Mesh(points, right_handed(points, reference.cells), boundaries, regions)
    in_box = (abs(s) < 1 + NEAR) & (y < 1 + NEAR)
    offset = np.where(in_box, reach * s, ((points - ellipse.point(phi)) * ellipse.ray(phi)).sum(axis=1))
    local = np.column_stack([offset, np.where(in_box, reach * y, points[:, 1]), phi])
    tube = _tube(reference, density.sectors, along)
    radii = np.hypot(s, y)[reference.cells[tube[0, :, 0]]].max(axis=1)
    return mesh, Front(
        ellipse,
        angles,
        radii=reach * np.append(0, radii),
        reach=reach,
        clearance=min(a, thickness - a, height),
        local=local,
        in_box=np.flatnonzero(in_box),
        tube=tube,
        coarseness=density.coarseness,
        coarsest=density.coarsest,
        taper=taper,
        embedded=endless,
    )


def _tapered_layers(position: Floats, layers: Floats, of_box: Floats, above: Floats, level_from: int) -> Floats:
    """y of each node, from the tapers of the box and `above` it. Each layer tapers less, until they are level."""

    def at(number: Floats) -> Floats:
        fading = np.clip((level_from - number) / (level_from - 1), 0, 1)
        return np.asarray(
            np.interp(number, np.arange(len(layers)), layers) * np.where(number > 1, above, of_box) ** fading
        )

    whole = np.floor(position)
    return at(whole) + (position - whole) * (at(whole + 1) - at(whole))  # mid-side nodes stay midway


def _beyond_weld(border: float, height: float, growth: float, largest: float) -> Floats:
    """The layers start thin again, since a weaker parent metal flows just outside the weld."""
    return np.asarray(border / 2 + graded(border / 2, height - border / 2, growth, largest)[1:])


def _ray_ends(ellipse: Ellipse, angles: Floats, width: float, thickness: float) -> tuple[Floats, Floats]:
    """Where the normals at `angles` leave the rectangle, and how long they are by then."""
    start, normal = ellipse.point(angles), ellipse.ray(angles)
    lengths = (([width, thickness] - start[:, ::2]) / np.maximum(normal[:, ::2], 1e-300)).min(axis=1)
    return start + lengths[:, None] * normal, lengths


def _graded_share(position: Floats, elements: int, ratio: Floats) -> Floats:
    """How far along a line `position` is, 0 to 1, when distances from the front grow by `ratio` in all."""
    position = np.clip(position, 0, elements)
    whole = np.floor(position)
    lower, upper = ratio ** (whole / elements), ratio ** ((whole + 1) / elements)
    return (lower + (position - whole) * (upper - lower) - 1) / (ratio - 1)  # mid-side nodes stay midway


def _tube(reference: Mesh, sectors: int, along: int) -> Indices:
    s, y, u = np.moveaxis(reference.points[reference.cells], 2, 0)
    outer = np.hypot(s, y).max(axis=1)
    cells = np.flatnonzero(outer < RIM + NEAR)
    sector = np.floor(np.arctan2(y.mean(axis=1), s.mean(axis=1)) / np.pi * sectors)
    order = np.lexsort((outer[cells], sector[cells], np.floor(u.mean(axis=1))[cells]))
    return cells[order].reshape(along, sectors, -1).transpose(0, 2, 1)
