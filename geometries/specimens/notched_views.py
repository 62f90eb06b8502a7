"""The view of a notched body, from the regions and tractions that are meshed and solved."""

import cmath
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from geometries.meshing.corners import round_off
from geometries.meshing.loops import Region, Vertex, arc_points, edge_key, walk
from geometries.model import Traction
from geometries.places import Notch
from geometries.sketch import Angle, Arrows, Ground, Mark, Name, Points, Radius, Shape, View, path
from geometries.sketch_parts import arc, traction_arrows

Edge = tuple[Vertex, Vertex]


def _line(vertex: Vertex, after: Vertex) -> Points:
    return path(vertex.z, after.z) if vertex.centre is None else np.array(arc_points(vertex, after, 12)) @ [1, 1j]


def _arrows(tractions: Sequence[Traction], edges: Sequence[Edge], supports: Sequence[Ground]) -> Iterator[Arrows]:
    """The first traction is the applied one. The others balance it, and one on a support is that support's."""
    applied = True
    for traction in tractions:
        for start, end in ((a.z, b.z) for a, b in edges if a.edge == traction.boundary):
            if any(np.isin([start, end], support.points).any() for support in supports):
                continue
            points = np.linspace(start, end, 25)
            outwards = np.full_like(points, -1j * (end - start) / abs(end - start))
            yield traction_arrows("stress", traction, points, outwards, "stress" if applied else "")
            applied = False


def _open_side(notch: Notch) -> complex:
    """A toe is named from the air, and the end of a slit or a narrow notch from ahead."""
    return -notch.axis if "toe" in notch.name else notch.axis


def notched_view(
    regions: Sequence[Region], notches: Sequence[Notch], tractions: Sequence[Traction], sizes: Sequence[Mark]
) -> View:
    rounded = [notch for notch in notches if notch.radius]
    for notch in rounded:
        regions = round_off(regions, notch, notch.radius)
    loops = [(region.name, [(a, b) for _, a, b in walk(loop)]) for region in regions for loop in region.loops]
    materials: dict[object, list[str]] = {}
    for name, edges in loops:
        for edge in edges:
            materials.setdefault(edge_key(*edge), []).append(name)
    every = [edge for _, edges in loops for edge in edges]
    free = [edge for edge in every if len(materials[edge_key(*edge)]) == 1]
    faces = Counter(frozenset((a.z, b.z)) for a, b in free)
    slits = [(a, b) for a, b in free if faces[frozenset((a.z, b.z))] == 2]
    outer = [edge for edge in free if edge not in slits]
    areas = [(name, np.concatenate([_line(*edge)[:-1] for edge in edges])) for name, edges in loops]
    welds = [points for name, points in areas if name == "weld"]
    shapes = [
        Shape("metal", [points for name, points in areas if name != "weld"]),
        Shape("weld", welds),
        Shape("thin", [_line(*edge) for edge in every if len(set(materials[edge_key(*edge)])) == 2]),
        Shape("outline", [_line(*edge) for edge in outer]),
        Shape("crack", [_line(*edge) for edge in slits]),
    ]
    named = {
        a.edge: 0.9 * a.z + 0.1 * b.z if a.edge in {t.boundary for t in tractions} else (a.z + b.z) / 2
        for a, b in outer
        if a.edge and a.centre is None
    }
    marks = [
        *sizes,
        *_arrows(tractions, outer, [mark for mark in sizes if isinstance(mark, Ground)]),
        *(Name(notch.name, notch.surface(1)[0], "place", _open_side(notch)) for notch in notches),
        *(Name(name, at) for name, at in named.items()),
        *(Name("weld", weld.mean(), "part") for weld in welds[-1:]),
        *(Radius("toe_radius", notch.centre, notch.surface(3)[0]) for notch in rounded[:1]),
    ]
    return View("", shapes, marks)


def field_view(opening_angle: float, circles: Mapping[str, float]) -> View:
    """Of a notch that has no body, with circles of these radii round its tip."""
    flank, reach = 180 - opening_angle / 2, 1.8 * max(circles.values())
    rim = arc(0, reach, -flank, flank)
    shapes = [
        Shape("metal", [np.append(0, rim)]),
        Shape("crack" if flank == 180 else "outline", [path(rim[0], 0, rim[-1])]),
        Shape("thin", [arc(0, radius, -flank, flank) for radius in circles.values()]),
        Shape("centre", [path(0, reach)]),
    ]
    marks: list[Mark] = [Angle("opening_angle", 0, flank, 360 - flank), Name("bisector, θ = 0", 0.85 * reach)]
    marks += [
        Radius(key, 0, cmath.rect(size, turn)) for (key, size), turn in zip(circles.items(), (0.8, -0.8), strict=False)
    ]
    return View("", shapes, marks)
