"""Meshing any plane outline: graded rings round chosen vertices, and a graded fill of quadrilaterals.

    tip = Vertex(0, 0, "ligament", fan=Fan(radius=2, tip_size=0.01))
    loop = [tip, Vertex(10, 0), Vertex(10, 8), Vertex(-6, 8), Vertex(-6, 0, "face")]
    mesh = mesh_outline([Region(loop, holes=[circle((-2, 5), 1, ["pin"])])], size=3)

Coordinates are kept, so put the first tip at the origin.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from geometries.checks import require_memory, require_refinement
from geometries.mesh import SIDES, Mesh
from geometries.meshing.loops import Fan, Region, Vertex, arc_points, corner, edge_key, walk
from geometries.meshing.rings import add_patch, graded_count
from geometries.meshing.session import gmsh_model, read_mesh

ARC_STEP = math.radians(22.5)  # the most that one element turns along a circular edge
# Gmsh's (meshing, recombination) algorithms. The next is tried if one leaves a folded element; None keeps triangles.
ATTEMPTS = ((6, 1), (5, 1), (6, 0), (6, None))


def mesh_outline(regions: Sequence[Region], size: float, refinement: float = 1.0, grading: float = 0.35) -> Mesh:
    """Mesh regions with elements up to `size`, which grow by `grading` times their distance from a fan or an arc.

    Every size, a fan's too, falls as 1/refinement. A fan's cells share one tip node: see `rings.free_tip_nodes`.
    """
    require_refinement(refinement)
    vertices = [vertex for region in regions for loop in region.loops for vertex in loop]
    fans = {(v.x, v.y): v.fan.refined(refinement) for v in vertices if v.fan}
    width, height = np.ptp([(v.x, v.y) for v in vertices], axis=0)
    in_fans = sum(3 * math.tau / f.step * graded_count(f.radius, f.tip_size, f.growth) for f in fans.values())
    require_memory(6 * (in_fans + sum(region.area for region in regions) * (refinement / size) ** 2), "plane")
    scale = 2.0 ** round(math.log2(max(width, height)))  # Gmsh's tolerances suit a unit size; a power of 2 is exact
    for algorithm, recombination in ATTEMPTS:
        options = {
            "Mesh.Algorithm": algorithm,
            "Mesh.RecombinationAlgorithm": recombination or 0,
            "Mesh.MeshSizeExtendFromBoundary": 0,
            "Mesh.MeshSizeFromPoints": 0,
            "Mesh.MeshSizeFromCurvature": 0,
            "Mesh.LcIntegrationPrecision": 1e-6,
            "Mesh.Smoothing": 3,
        }
        with gmsh_model(options) as gmsh:
            drawing = _Drawing(gmsh.model.geo, scale, fans, refinement)
            for region in regions:
                drawing.add(region, recombine=recombination is not None)
            drawing.finish(gmsh.model, size / refinement, grading / refinement)
            try:
                gmsh.model.mesh.generate(2)
            except Exception as error:  # Gmsh raises nothing more specific
                raise ValueError(f"Gmsh cannot mesh this outline; do its edges cross? ({error})") from None
            mesh = _round_rings(read_mesh(gmsh, 2, scale), fans)
        if _unfolded(mesh):
            return mesh
    raise ValueError("this outline gives folded elements: a feature is too small beside its neighbours")


class _Drawing:
    """Gmsh entities of the regions. Points and curves that two regions share are made once."""

    def __init__(self, geo: Any, scale: float, fans: dict[tuple[float, float], Fan], refinement: float) -> None:
        self.geo, self.scale, self.fans, self.refinement = geo, scale, fans, refinement
        self.made: dict[Any, Any] = {}
        self.groups: dict[tuple[int, str], list[int]] = defaultdict(list)
        self.sources = {(x, y, fan.radius, fan.radius * fan.step) for (x, y), fan in fans.items()}

    def point(self, key: Any, x: float, y: float) -> int:
        if key not in self.made:
            self.made[key] = self.geo.addPoint(x / self.scale, y / self.scale, 0)
        return int(self.made[key])

    def spoke(self, vertex: Vertex, angle: float, key: Any) -> tuple[int, int]:
        """The rim point of a fan at `angle`, and the line to it."""
        if (vertex.key, key) not in self.made:
            fan = self.fans[vertex.x, vertex.y]
            x, y = vertex.x + fan.radius * math.cos(angle), vertex.y + fan.radius * math.sin(angle)
            rim = self.point(object(), x, y)
            line = self.geo.addLine(self.point(vertex.key, vertex.x, vertex.y), rim)
            count = graded_count(fan.radius, fan.tip_size, fan.growth)
            self.geo.mesh.setTransfiniteCurve(line, count + 1, coef=fan.growth)
            self.made[vertex.key, key] = rim, line
        return self.made[vertex.key, key]

    def sectors(self, before: Vertex, vertex: Vertex, after: Vertex, region: str) -> tuple[int, list[int], int]:
        """Fill a corner with rings. Return the point where the loop meets the rim, its arcs, and where it leaves."""
        if before.centre or vertex.centre:
            raise ValueError("the edges that meet at a fan must be straight")
        start, angle = corner(before, vertex, after)
        count = max(1, round(angle / self.fans[vertex.x, vertex.y].step))
        parts = min(count, math.ceil(angle / 2.1))  # Gmsh's arcs are under π wide
        cuts = [round(count * i / parts) for i in range(parts + 1)]
        keys = [edge_key(vertex, after), *(object() for _ in cuts[2:]), edge_key(before, vertex)]
        spokes = [self.spoke(vertex, start + angle * cut / count, key) for cut, key in zip(cuts, keys, strict=True)]
        self.groups[1, vertex.edge].append(spokes[0][1])
        self.groups[1, before.edge].append(spokes[-1][1])
        tip, arcs = self.made[vertex.key], []
        for ((rim, line), (next_rim, next_line)), divisions in zip(pairwise(spokes), np.diff(cuts), strict=True):
            arcs.append(self.geo.addCircleArc(rim, tip, next_rim))
            self.geo.mesh.setTransfiniteCurve(arcs[-1], int(divisions) + 1)
            self.groups[2, region].append(add_patch(self.geo, [line, arcs[-1], -next_line], [tip, rim, next_rim]))
        return spokes[-1][0], [-arc for arc in reversed(arcs)], spokes[0][0]

    def edge(self, vertex: Vertex, after: Vertex, start: int, end: int) -> int:
        if (end, start, vertex.edge) in self.made:
            return -int(self.made[end, start, vertex.edge])
        if vertex.centre is None:
            curve = self.geo.addLine(start, end)
        else:
            curve = self.geo.addCircleArc(start, self.point(object(), *vertex.centre), end)
            step = math.dist(vertex.centre, (vertex.x, vertex.y)) * ARC_STEP
            step = min(step, vertex.size or step) / self.refinement
            self.sources |= {(x, y, step, step) for x, y in arc_points(vertex, after, 4)}
        self.made[start, end, vertex.edge] = curve
        self.groups[1, vertex.edge].append(curve)
        return int(curve)

    def add(self, region: Region, recombine: bool) -> None:
        loops = []
        for loop in region.loops:
            corners = []
            for before, vertex, after in walk(loop):
                if (vertex.x, vertex.y) in self.fans:
                    corners.append(self.sectors(before, vertex, after, region.name))
                else:
                    point = self.point(vertex.key, vertex.x, vertex.y)
                    corners.append((point, [], point))
                if vertex.size:
                    self.sources.add((vertex.x, vertex.y, 0.0, vertex.size / self.refinement))
            curves = []
            for i, (_, vertex, after) in enumerate(walk(loop)):
                curves += [*corners[i][1], self.edge(vertex, after, corners[i][2], corners[(i + 1) % len(loop)][0])]
            loops.append(self.geo.addCurveLoop(curves))
        surface = self.geo.addPlaneSurface(loops)
        self.groups[2, region.name].append(surface)
        if recombine:
            self.geo.mesh.setRecombine(2, surface)

    def finish(self, model: Any, size: float, grading: float) -> None:
        self.geo.synchronize()
        for (dimension, name), tags in self.groups.items():
            if name:
                model.addPhysicalGroup(dimension, sorted(set(tags)), name=name)
        formulas = [f"{size / self.scale:.15f}"]
        for source in sorted(self.sources):
            x, y, radius, first = (f"({value / self.scale:.15f})" for value in source)
            formulas.append(f"{first}+{grading:.15f}*max(0,sqrt((x-{x})^2+(y-{y})^2)-{radius})")
        field = model.mesh.field.add("MathEval")
        model.mesh.field.setString(field, "F", f"min({','.join(formulas)},1e22)")
        model.mesh.field.setAsBackgroundMesh(field)


def _round_rings(mesh: Mesh, fans: dict[tuple[float, float], Fan]) -> Mesh:
    """Make each ring a true circle. Gmsh leaves the sides inside a surface straight."""
    points = mesh.points.copy()
    start, end, middle = mesh.cells[:, SIDES[2]].reshape(-1, 3).T
    for centre, fan in fans.items():
        offset = mesh.points - centre
        r = np.linalg.norm(offset, axis=1)
        ring = (r[start] > 0) & (r[start] < fan.radius * 0.999) & (abs(r[start] - r[end]) < 1e-3 * r[start])
        points[middle[ring]] = centre + offset[middle[ring]] * (r[start[ring]] / r[middle[ring]])[:, None]
    return replace(mesh, points=points)


def _unfolded(mesh: Mesh) -> bool:
    """Whether every cell turns left at each of its corners, by the tangents of its curved sides."""
    start, end, middle = np.moveaxis(mesh.points[mesh.cells[:, SIDES[2]]], 2, 0)
    leaving, arriving = 4 * middle - 3 * start - end, np.roll(3 * end + start - 4 * middle, 1, axis=1)
    turn = arriving[..., 0] * leaving[..., 1] - arriving[..., 1] * leaving[..., 0]
    lengths = np.linalg.norm(leaving, axis=2) * np.linalg.norm(arriving, axis=2)
    collapsed = (mesh.cells[:, [0]] == mesh.cells[:, [3]]) & np.array([True, False, False, True])
    return bool(np.all((turn > 0.01 * lengths) | collapsed))
