"""The mesh of a solid. Its cells are small at each front, and grow with the distance from it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from geometries.checks import require_memory, require_refinement
from geometries.lines import Faces, Line
from geometries.memory import allowance
from geometries.mesh import Floats, Indices, Mesh
from geometries.meshing.gmsh_elsewhere import gmsh_guarded
from geometries.meshing.session import OPTIONS, read_mesh
from geometries.solids.cad import Design, Patch, Split, curve_points, split
from geometries.solids.cells import opened, require_one_piece, with_quarter_points, without_bridges
from geometries.solids.fronts import chained, line_of, with_lengths
from geometries.solids.shapes import place

SECONDS = 120.0  # for all that OpenCASCADE and Gmsh do for one mesh, at a refinement of 1
UNKNOWNS_AT_FRONT = 330  # for each cell's length along a front, at the usual growth
EDGE_REACH = 4.0  # over the length at a front's end: how far an edge that leaves it is refined
# Each attempt changes the sizes a little, and takes another of Gmsh's ways of filling a surface and a volume.
ATTEMPTS = (1.0, 6, 1), (0.93, 5, 10), (0.8, 1, 1)


@dataclass(frozen=True)
class Fineness:
    """At a refinement of 1."""

    at_front: float = 0.1  # a cell's size, over the front's own length there
    growth: float = 0.5  # of a cell's size with its distance from a front
    round_circle: float = 12  # cells
    walls: float = 4.0  # the largest size over the body's thickness, unless that is tiny beside the body


@dataclass(frozen=True, eq=False)
class Meshed:
    mesh: Mesh
    cracks: Sequence[Faces]
    lines: Sequence[Line]
    faces: Mapping[str, Patch]


def mirror_name(number: int) -> str:
    return f"plane of symmetry {number + 1}"


@contextmanager
def session(seconds: float = SECONDS) -> Iterator[Any]:
    with gmsh_guarded(seconds, allowance()[0] / 2) as gmsh:
        for name, value in (OPTIONS | {"Mesh.MeshSizeExtendFromBoundary": 0, "Mesh.MeshSizeFromPoints": 0}).items():
            gmsh.option.setNumber(name, value)
        gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
        yield gmsh


def lines_of(gmsh: Any, design: Design, parts: Split) -> list[tuple[Line, list[int]]]:
    """Each front, with its curves."""
    found = []
    for crack in design.cracks:
        curves = parts.fronts[crack.name]
        runs = [
            (line_of("", crack, points, design.symmetry), numbers)
            for points, numbers in chained([curve_points(gmsh, curve) for curve in curves])
        ]
        if not runs:
            continue
        solved = sum(gmsh.model.occ.getMass(2, face) for face in parts.cracks[crack.name].tags)
        own = 2 * solved / sum(line.places[-1] for line, _ in runs)
        rims = [
            other.in_space(other.rim[:: 1 if other.corners else 4]) for other in design.cracks if other is not crack
        ]
        for count, (line, numbers) in enumerate(sorted(runs, key=lambda run: run[0].angles[0]), start=1):
            line = line_of(f"{crack.name}, front {count}", crack, line.points, design.symmetry)
            line = with_lengths(line, crack, own, parts.sections[crack.name], np.vstack([np.zeros((0, 3)), *rims]))
            found.append((line, [curves[number] for number in numbers]))
    return found


def _cells_along(line: Line, at_front: float) -> Floats:
    """How many there are up to each point."""
    return np.append(0, (np.diff(line.places) / line.lengths[1:]).cumsum()) / at_front


def _along_edges(gmsh: Any, line: Line, edges: Sequence[int]) -> Iterator[Line]:
    """The body's edges that leave a front's loose end, such as a weld's toe, whose own field is singular too."""
    for at in line.loose_ends:
        end, length = line.at(np.array(at), line.points), float(np.interp(at, line.places, line.lengths))
        for points in (curve_points(gmsh, curve) for curve in edges):
            for way in (each for each in (points, points[::-1]) if np.linalg.norm(each[0] - end) < 1e-3 * length):
                edge = replace(line, points=way)
                places = np.linspace(0, min(EDGE_REACH * length, edge.places[-1]), 50)
                yield replace(line, points=edge.at(places, way), lengths=length + places / 3)


def _size_field(
    gmsh: Any, lines: Sequence[Line], at_front: float, growth: float, size: float, others: Sequence[int]
) -> None:
    """Points of like size share a field, since Gmsh's own fields are far quicker than a call back to Python."""
    classes: dict[int, list[int]] = {}
    for line in lines:
        cells = _cells_along(line, at_front)
        places = np.interp(np.linspace(0, cells[-1], 2 + int(1.5 * cells[-1])), cells, line.places)
        for point, length in zip(line.at(places, line.points), line.at(places, line.lengths), strict=True):
            gmsh.model.setCoordinates(tag := gmsh.model.addDiscreteEntity(0), *point)
            classes.setdefault(round(np.log(length / size) / np.log(1.15)), []).append(tag)
    field, sizes = gmsh.model.mesh.field, [*others]
    for power, points in classes.items():
        least, distance, threshold = at_front * size * 1.15**power, field.add("Distance"), field.add("Threshold")
        field.setNumbers(distance, "PointsList", points)
        limits = {"DistMin": least / 3, "DistMax": size, "SizeMin": least, "SizeMax": least + growth * size}
        for name, value in (limits | {"InField": distance}).items():
            field.setNumber(threshold, name, value)
        sizes.append(threshold)
    if sizes:
        field.setNumbers(smallest := field.add("Min"), "FieldsList", sizes)
        field.setAsBackgroundMesh(smallest)


def _gently_curved(gmsh: Any, parts: Split) -> Iterator[tuple[int, float, bool]]:
    """Each face whose radius is large beside the thickness, that radius, and whether it is a wall or only a rim."""
    areas = {face: gmsh.model.occ.getMass(2, face) for _, face in gmsh.model.getEntities(2)}
    for face, area in areas.items():
        if gmsh.model.getType(2, face) != "Plane":
            middle = np.mean(gmsh.model.getParametrizationBounds(2, face), axis=0)
            radius = 1 / max(abs(gmsh.model.getCurvature(2, face, middle)[0]), 1e-3 / parts.size)
            if radius > 3 * parts.thickness:
                yield face, radius, area > sum(areas.values()) / 10


def _largest_size(gmsh: Any, parts: Split, fineness: Fineness) -> float:
    """A curved wall bends over a length of √(R·t), and its two sides must not cross."""
    largest = min(parts.size / 6, max(fineness.walls * parts.thickness, parts.size / 25))
    for _, radius, is_wall in _gently_curved(gmsh, parts):
        if is_wall or radius > parts.size / 30:
            largest = min(largest, 1.2 * np.sqrt(radius * parts.thickness))
    return float(largest)


def _at_rims(gmsh: Any, parts: Split, refinement: float) -> list[int]:
    """The size fields round large holes. Curved cells that are longer than a plate is thick lock as it bends."""
    field, fields = gmsh.model.mesh.field, []
    for face, radius, is_wall in _gently_curved(gmsh, parts):
        if not is_wall and gmsh.model.occ.getMass(2, face) < 3 * np.pi * radius * parts.thickness:
            fields.append(field.add("Constant"))
            field.setNumbers(fields[-1], "SurfacesList", [face])
            field.setNumber(fields[-1], "VIn", max(parts.thickness, radius / 15) / refinement)
    return fields


def _unmeshed(gmsh: Any, error: Exception) -> ValueError:
    """It names the place at which Gmsh gave up, or else the shortest edge, which is the usual cause."""
    failed = gmsh.model.mesh.getLastEntityError()
    entity = (
        failed[0] if len(failed) else min(gmsh.model.getEntities(1), key=lambda each: gmsh.model.occ.getMass(*each))
    )
    where = place(gmsh.model.occ.getCenterOfMass(*entity))
    return ValueError(f"the body cannot be meshed near {where}, where it may have a sliver or a knife edge ({error})")


def _generated(gmsh: Any, design: Design, fineness: Fineness, refinement: float) -> Meshed:
    parts = split(gmsh, design)
    lines, at_front = lines_of(gmsh, design, parts), fineness.at_front / refinement
    along = sum(_cells_along(line, at_front)[-1] for line, _ in lines) / 2 ** bool(design.symmetry)
    require_memory(UNKNOWNS_AT_FRONT * along * refinement**2, "elastic tetrahedra")
    largest = _largest_size(gmsh, parts, fineness) / refinement
    gmsh.option.setNumber("Mesh.MeshSizeMax", largest)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", max(6, round(fineness.round_circle * refinement)))
    groups = [(2, name, patch.tags) for name, patch in (*parts.faces.items(), *parts.cracks.items())]
    groups += [(2, mirror_name(number), tags) for number, tags in enumerate(parts.mirrors)]
    groups += [*((1, line.name, curves) for line, curves in lines), *((3, *each) for each in parts.regions.items())]
    for number, (dimension, _, tags) in enumerate(groups):
        if tags:
            gmsh.model.addPhysicalGroup(dimension, tags, name=str(number))  # a user's own name may be any text
    edges = [edge for line, _ in lines for edge in _along_edges(gmsh, line, parts.edges)]
    _size_field(
        gmsh,
        [*(line for line, _ in lines), *edges],
        at_front,
        fineness.growth / refinement,
        parts.size,
        _at_rims(gmsh, parts, refinement),
    )
    try:
        gmsh.option.setNumber("Mesh.ElementOrder", 1)
        gmsh.model.mesh.generate(2)
        require_memory(3 * 4 * len(gmsh.model.mesh.getNodes(returnParametricCoord=False)[0]), "elastic tetrahedra")
        gmsh.model.mesh.generate(3)
        if not all(len(gmsh.model.mesh.getElementTypes(*volume)) for volume in gmsh.model.getEntities(3)):
            raise Exception("a volume stayed empty")
        gmsh.model.mesh.setOrder(2)
    except Exception as error:
        if type(error) is not Exception:
            raise
        raise Unmeshed(*_unmeshed(gmsh, error).args) from None
    mesh, nothing = read_mesh(gmsh, 3), np.zeros(0, int)
    boundaries = {
        name: mesh.boundaries.get(str(i), nothing) for i, (dimension, name, _) in enumerate(groups) if dimension < 3
    }
    regions = {
        name: mesh.regions.get(str(i), nothing) for i, (dimension, name, _) in enumerate(groups) if dimension == 3
    }
    mesh, cracks = Mesh(mesh.points, mesh.cells, boundaries, regions), []
    require_memory(mesh.unknowns, "elastic tetrahedra")
    solved = [(c.name, np.array(c.centre), c.frame[2]) for c in design.cracks if parts.cracks[c.name].tags]

    def front() -> Indices:
        return np.concatenate([nothing, *(mesh.boundaries[line.name] for line, _ in lines)])

    try:
        for crack in solved:
            mesh = without_bridges(mesh, *crack, front())
        mesh = with_quarter_points(mesh, front())
    except ValueError as error:
        raise Unmeshed(*error.args) from None
    for crack in solved:
        mesh, faces = opened(mesh, *crack, front())
        cracks.append(faces)
    require_one_piece(mesh)
    return Meshed(mesh, cracks, [line for line, _ in lines], {**parts.faces, **parts.cracks})


class Unmeshed(ValueError):
    """Another attempt may succeed."""


def mesh_solid(design: Design, fineness: Fineness, refinement: float) -> Meshed:
    require_refinement(refinement)
    failures: list[Unmeshed] = []
    for factor, of_surfaces, of_volumes in ATTEMPTS:
        try:
            with session(SECONDS * max(refinement, 1) ** 3) as gmsh:
                gmsh.option.setNumber("Mesh.Algorithm", of_surfaces)
                gmsh.option.setNumber("Mesh.Algorithm3D", of_volumes)
                return _generated(gmsh, design, fineness, refinement / factor)
        except Unmeshed as failure:
            failures.append(failure)
    raise failures[0]
