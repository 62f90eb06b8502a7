"""A solid in OpenCASCADE, split along its cracks, its regions and its planes of symmetry."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from geometries.mesh import Floats
from geometries.solids.cracks import PlaneCrack
from geometries.solids.faces import Level, Selection, selected, shape_at
from geometries.solids.shapes import Entities, Piece, attempting, joined, place, size_of

CURVE_POINTS = 241


@dataclass(frozen=True)
class Design:
    """The whole body is drawn. Of a symmetric one, only what lies on the positive side of each plane is solved."""

    pieces: Sequence[Piece]
    cracks: Sequence[PlaneCrack] = ()
    faces: Mapping[str, Selection] = field(default_factory=dict)
    regions: Sequence[tuple[str, Sequence[Piece]]] = ()  # where they overlap, the last one counts
    symmetry: Sequence[Level] = ()


@dataclass(frozen=True, eq=False)
class Patch:
    """Some faces of the whole body, or a crack."""

    tags: list[int]  # of those that are solved
    area: float
    centre: Floats


@dataclass(frozen=True, eq=False)
class Split:
    size: float  # the diagonal of the whole body's box
    thickness: float  # twice its volume over its area
    regions: Mapping[str, list[int]]
    faces: Mapping[str, Patch]
    mirrors: Sequence[list[int]]  # the faces on each plane of symmetry, less any crack
    cracks: Mapping[str, Patch]
    fronts: Mapping[str, list[int]]  # the curves of each crack's fronts
    edges: list[int]  # the body's own, where they leave a front
    sections: Mapping[str, Floats]  # the outline of the body in each crack's plane, as (segment, end, 3)


def curve_points(gmsh: Any, curve: int) -> Floats:
    (low,), (high,) = gmsh.model.getParametrizationBounds(1, curve)
    return np.reshape(gmsh.model.getValue(1, curve, np.linspace(low, high, CURVE_POINTS)), (-1, 3))


def _curves_of(gmsh: Any, face: int) -> list[int]:
    """Those round it, and those that lie inside it."""
    inside = [tag for dimension, tag in gmsh.model.mesh.getEmbedded(2, face) if dimension == 1]
    return [*map(int, gmsh.model.getAdjacencies(2, face)[1]), *inside]


def _within(occ: Any, figure: Entities, body: Entities) -> Entities:
    return [each for each in occ.intersect(figure, occ.copy(body))[0] if each[0] == figure[0][0]]


def _section(gmsh: Any, crack: PlaneCrack, body: Entities, size: float) -> Floats:
    occ = gmsh.model.occ
    faces = _within(
        occ, crack.plane(occ, 2 * size + np.linalg.norm(occ.getCenterOfMass(*body[0]) - np.array(crack.centre))), body
    )
    occ.synchronize()
    segments = [np.zeros((0, 2, 3))]
    for curve in {curve for _, face in faces for curve in _curves_of(gmsh, face)}:
        points = curve_points(gmsh, curve)[:: CURVE_POINTS - 1 if gmsh.model.getType(1, curve) == "Line" else 2]
        segments.append(np.stack([points[:-1], points[1:]], axis=1))
    occ.remove(faces, recursive=True)
    return np.concatenate(segments)


def _mirror_plane(level: Level, middle: Floats) -> PlaneCrack:
    centre = (middle + level.mirrored(middle)) / 2
    return PlaneCrack("", tuple(centre), tuple(np.eye(3)[level.axis]), tuple(np.eye(3)[level.axis - 1]))


def _measured(occ: Any, entities: Entities) -> tuple[float, Floats]:
    """The area or the volume, and its centre."""
    masses = np.array([occ.getMass(*each) for each in entities])
    return float(masses.sum()), masses @ [occ.getCenterOfMass(*each) for each in entities] / masses.sum()


def _require_mirrored(occ: Any, what: str, volumes: Entities, level: Level) -> None:
    volume, centre = _measured(occ, volumes)
    if abs(centre[level.axis] - level.value) > 1e-3 * volume ** (1 / 3):
        raise ValueError(f"symmetry: {what} is not its own mirror image in {level}. Draw the whole body")


def _require_mirrored_fronts(gmsh: Any, fronts: Mapping[str, list[int]], level: Level) -> None:
    from scipy.spatial import KDTree

    curves = [(name, curve_points(gmsh, curve)) for name, each in fronts.items() for curve in each]
    spacing = max(np.linalg.norm(np.diff(points, axis=0), axis=1).max() for _, points in curves)
    every = KDTree(np.vstack([points for _, points in curves]))
    for name in (name for name, points in curves if every.query(level.mirrored(points))[0].max() > spacing):
        raise ValueError(f"symmetry: crack '{name}' has no mirror image in {level}")


def _tools(gmsh: Any, design: Design, body: Entities, size: float) -> Iterator[Entities]:
    """What lies in the body of each crack, region and plane of symmetry."""
    occ = gmsh.model.occ
    for crack in design.cracks:
        with attempting(f"cutting crack '{crack.name}' to the body"):
            inside = _within(occ, crack.drawn(occ), body)
        if not inside:
            raise ValueError(f"crack '{crack.name}', round {place(crack.centre)}, lies outside the body")
        yield inside
    for name, pieces in design.regions:
        with attempting(f"cutting region '{name}' to the body"):
            inside = _within(occ, joined(gmsh, pieces, f"region '{name}'"), body)
        if not inside:
            raise ValueError(f"region '{name}' covers nothing of the body")
        yield inside
    for level in design.symmetry:
        _require_mirrored(occ, "the body", body, level)
        with attempting(f"cutting the body on {level}"):
            yield _within(occ, _mirror_plane(level, _measured(occ, body)[1]).plane(occ, size), body)


def _outer(gmsh: Any) -> Entities:
    """The body's surface: the faces that bound one volume only."""
    gmsh.model.occ.synchronize()
    uses = Counter(
        int(face) for _, volume in gmsh.model.getEntities(3) for face in gmsh.model.getAdjacencies(3, volume)[1]
    )
    return [(2, face) for face, count in uses.items() if count == 1]


def _named(gmsh: Any, name: str, selection: Selection, outer: Entities, size: float) -> Entities:
    try:
        return [(2, tag) for tag in sorted(selected(gmsh, outer, selection.by, size))]
    except ValueError as error:
        raise ValueError(f"faces.{name}: {error}") from None


def _patches(gmsh: Any, design: Design, outer: Entities, size: float) -> Iterator[Entities]:
    """The parts of faces that lie within boxes, which the body's faces are to be split along."""
    occ = gmsh.model.occ
    for name, selection in design.faces.items():
        if selection.within:
            faces = occ.copy(_named(gmsh, name, selection, outer, size))
            with attempting(f"cutting faces.{name} to its box"):
                if not (patch := occ.intersect(faces, selection.within.drawn(occ))[0]):
                    raise ValueError(f"faces.{name}: none of it lies within its box")
            yield patch


def split(gmsh: Any, design: Design) -> Split:
    """Draw it in the present model."""
    occ, body = gmsh.model.occ, joined(gmsh, design.pieces)
    if len(body) > 1:
        stray = place(occ.getCenterOfMass(*min(body, key=lambda each: occ.getMass(*each))))
        raise ValueError(f"the body is in {len(body)} pieces that do not touch; one lies round {stray}")
    size, outer = size_of(occ, body), _outer(gmsh)
    thickness, patches = (
        2 * _measured(occ, body)[0] / _measured(occ, outer)[0],
        list(_patches(gmsh, design, outer, size)),
    )
    tools = list(_tools(gmsh, design, body, size))
    with attempting("cutting the body on a crack's plane"):
        sections = {crack.name: _section(gmsh, crack, body, size) for crack in design.cracks}
    given = [each for tool in (*tools, *patches) for each in tool]
    with attempting("splitting the body along its cracks"):
        became = dict(zip(given, occ.fragment(body, given)[1][1:], strict=True)) if given else {}

    def after(entities: Entities) -> Entities:
        return sorted({piece for each in entities for piece in became[each]})

    surface, count, boxed = set(_outer(gmsh)), len(design.cracks), map(after, patches)
    # What lies along the body's surface, as beside a shoulder, is no crack.
    cracks = {c.name: sorted(set(after(tool)) - surface) for c, tool in zip(design.cracks, tools, strict=False)}
    for name in (name for name, faces in cracks.items() if not faces):
        raise ValueError(f"crack '{name}' lies on the body's surface, and not in it")
    fronts = _fronts(gmsh, cracks, surface)
    faces = {
        name: next(boxed) if each.within else _named(gmsh, name, each, sorted(surface), size)
        for name, each in design.faces.items()
    }
    of_faces, of_cracks = ({name: _measured(occ, each) for name, each in all_.items()} for all_ in (faces, cracks))
    owners = {
        each: name for (name, _), tool in zip(design.regions, tools[count:], strict=False) for each in after(tool)
    }
    regions = {name: [each for each in owners if owners[each] == name] for name, _ in design.regions}
    for level in design.symmetry:
        _require_mirrored_fronts(gmsh, fronts, level)
        for name in filter(regions.get, regions):
            _require_mirrored(occ, f"region '{name}'", regions[name], level)

    def is_dropped(entity: tuple[int, int]) -> bool:
        centre = occ.getCenterOfMass(*entity)
        return any(centre[level.axis] < level.value - 1e-7 * size for level in design.symmetry)

    def kept(entities: Entities) -> list[int]:
        return [tag for dimension, tag in entities if not is_dropped((dimension, tag))]

    cracked = {each for faces in cracks.values() for each in faces}
    found = Split(
        size,
        thickness,
        {name: kept(volumes) for name, volumes in regions.items()},
        {name: Patch(kept(each), *of_faces[name]) for name, each in faces.items()},
        [kept(sorted(set(after(tool)) - cracked - surface)) for tool in tools[count + len(design.regions) :]],
        {name: Patch(kept(each), *of_cracks[name]) for name, each in cracks.items()},
        {name: kept([(1, tag) for tag in curves]) for name, curves in fronts.items()},
        kept(_edges_at(gmsh, [curve for curves in fronts.values() for curve in curves], surface, cracked)),
        sections,
    )
    for dimension in 3, 2, 1:
        gmsh.model.removeEntities(list(filter(is_dropped, gmsh.model.getEntities(dimension))))
    return found


def _edges_at(gmsh: Any, fronts: list[int], surface: set[tuple[int, int]], cracked: set[tuple[int, int]]) -> Entities:
    """The sharp edges of the surface that leave the ends of these curves."""
    ends = {int(end) for curve in fronts for end in gmsh.model.getAdjacencies(1, curve)[1]}
    found = []
    for curve in sorted({int(curve) for end in ends for curve in gmsh.model.getAdjacencies(0, end)[0]}):
        faces = {(2, int(face)) for face in gmsh.model.getAdjacencies(1, curve)[0]}
        if len(outer := sorted(faces & surface)) == 2 and not faces & cracked:
            point = curve_points(gmsh, curve)[CURVE_POINTS // 2]
            found += [(1, curve)] * bool(abs(np.dot(*(shape_at(gmsh, face, point)[0] for _, face in outer))) < 0.95)
    return found


def _fronts(gmsh: Any, cracks: Mapping[str, Entities], surface: set[tuple[int, int]]) -> dict[str, list[int]]:
    """A front is an edge of a crack that does not lie on the body's surface."""
    on_surface = {curve for _, face in surface for curve in _curves_of(gmsh, face)}
    fronts, owners = {}, dict[int, str]()
    for name, faces in cracks.items():
        uses = Counter(int(curve) for _, face in faces for curve in gmsh.model.getAdjacencies(2, face)[1])
        for curve in (curve for _, face in faces for curve in _curves_of(gmsh, face)):
            if owners.setdefault(curve, name) != name:
                where = place(gmsh.model.occ.getCenterOfMass(1, curve))
                raise ValueError(f"cracks '{owners[curve]}' and '{name}' meet near {where}: draw them apart, or as one")
        fronts[name] = [curve for curve, count in uses.items() if count == 1 and curve not in on_surface]
    if cracks and not any(fronts.values()):
        raise ValueError(f"crack '{next(iter(cracks))}' cuts right through the body, and has no front")
    return fronts
