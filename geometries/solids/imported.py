"""A user's own solid mesh as a specimen. Its cracks and their fronts are found from its faces."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from caveats import Caveat
from geometries.checks import require_memory
from geometries.lines import Faces, Line
from geometries.mesh import Floats, Indices, Mesh
from geometries.model import ContactRule, Model
from geometries.solids.cells import require_one_piece, with_quarter_points, without_quarter_points
from geometries.solids.cracks import PlaneCrack
from geometries.solids.fronts import chained, with_lengths
from geometries.solids.halving import halved
from geometries.solids.holding import Acting, Fixed, axes_of, held_solid, surface_points
from geometries.solids.shapes import place
from geometries.solids.solid import Fields

KINK = np.cos(np.radians(50))  # the edges of a mesh turn by more than a drawn front does
CELLS = 2.0  # the fewest at a front that its domains and fits must span


class _Surface:
    """The outer sides that have an area."""

    def __init__(self, mesh: Mesh) -> None:
        _, normals, areas = (
            each.reshape(len(mesh.surface), -1, *each.shape[1:]) for each in surface_points(mesh, mesh.surface)
        )
        self.mesh, self.near = mesh, 1e-7 * np.ptp(mesh.points, axis=0).max()
        is_real = areas.sum(axis=1) > 1e-8 * np.ptp(mesh.points[mesh.surface], axis=1).max(axis=1) ** 2
        self.sides, self.areas, normals = (
            mesh.surface[is_real],
            areas.sum(axis=1)[is_real],
            normals.mean(axis=1)[is_real],
        )
        self.normals = normals / np.linalg.norm(normals, axis=1, keepdims=True)
        count = self.sides.shape[1] // 2
        self.edges = self.sides[:, [[i, (i + 1) % count, count + i] for i in range(count)]]
        self.centres = mesh.points[self.sides].mean(axis=1)

    def joined(self, sides: Indices) -> list[Indices]:
        """These sides in groups that touch each other, or lie on each other."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        nodes, count = self.sides[sides], len(self.mesh.points)
        links = coo_array((np.ones(nodes.size), (nodes[:, 0].repeat(nodes.shape[1]), nodes.ravel())), (count, count))
        pairs = self.coinciding(sides)
        links = links + coo_array((np.ones(len(pairs)), tuple(self.sides[pairs, 0].T)), (count, count))
        groups = connected_components(links, directed=False)[1][nodes[:, 0]]
        return [sides[groups == group] for group in np.unique(groups)]

    def coinciding(self, sides: Indices) -> Indices:
        from scipy.spatial import KDTree

        pairs = sides[KDTree(self.centres[sides]).query_pairs(self.near, output_type="ndarray")]
        return pairs[np.einsum("pi,pi->p", *self.normals[pairs.T]) < -0.9]


def _named_faces(surface: _Surface, sets: Mapping[str, str]) -> dict[str, Indices]:
    """The sides of each crack. With no `sets`, a crack is wherever two sides lie on each other."""
    pairs = surface.coinciding(np.arange(len(surface.sides)))
    if not sets:
        if not len(pairs):
            raise ValueError(
                'no two sides lie on each other: name a half model\'s crack, as cracks = [{ faces = "SET" }]'
            )
        return {f"crack {i}": sides for i, sides in enumerate(surface.joined(np.unique(pairs)), start=1)}
    found = {}
    for name, key in sets.items():
        sides = np.flatnonzero(np.isin(surface.sides, surface.mesh.boundaries[key]).all(axis=1))
        if not len(sides):
            raise ValueError(f"the set '{key}' holds no outer side: the two faces of a crack need nodes of their own")
        found[name] = np.union1d(sides, pairs[np.isin(pairs, sides).any(axis=1)])
    return found


def _front_curves(surface: _Surface, own: Indices, off_plane: Indices) -> Iterator[Floats]:
    """The edges of one face that it shares with no other side of it, nor with one that leaves its plane."""
    edges = surface.edges[own].reshape(-1, 3)
    middles, counts = np.unique(edges[:, 2], return_counts=True)
    is_front = np.isin(edges[:, 2], middles[counts == 1]) & ~np.isin(edges[:, 2], surface.edges[off_plane, :, 2])
    for edge in surface.mesh.points[edges[is_front][:, [0, 2, 1]]]:
        if np.linalg.norm(edge[2] - edge[0]) > surface.near:
            yield edge


def _smooth(nodes: Floats) -> Floats:
    """A front through its nodes. The middles of straight edges only lie near a curved one."""
    from scipy.interpolate import CubicSpline

    if len(nodes) > 6 and np.allclose(nodes[1::2], (nodes[:-1:2] + nodes[2::2]) / 2, rtol=0, atol=1e-7 * np.ptp(nodes)):
        nodes = nodes[::2]
    places = np.append(0, np.linalg.norm(np.diff(nodes, axis=0), axis=1).cumsum())
    closed = np.linalg.norm(nodes[0] - nodes[-1]) < 1e-6 * places[-1]
    spline = CubicSpline(
        places, np.vstack([nodes[:-1], nodes[0 if closed else -1]]), bc_type="periodic" if closed else "not-a-knot"
    )
    return np.asarray(
        spline(np.interp(np.linspace(0, len(nodes) - 1, 1 + 16 * len(nodes)), np.arange(len(nodes)), places))
    )


def _section(surface: _Surface, walls: Indices, point: Floats, normal: Floats) -> Floats:
    """Where these sides cross a plane, as (segment, end, 3)."""
    start, end = surface.mesh.points[surface.edges[walls, :, :2]].transpose(2, 0, 1, 3)
    low, high = ((each - point) @ normal for each in (start, end))
    crosses = low * high < 0
    crosses &= (crosses.sum(axis=1) == 2)[:, None]
    shares = low[crosses] / (low - high)[crosses]
    return np.asarray(start[crosses] + shares[:, None] * (end - start)[crosses]).reshape(-1, 2, 3)


@dataclass(frozen=True, eq=False)
class _Found:
    faces: Faces
    lines: Sequence[Line]
    boundaries: Mapping[str, Indices]
    ligament: Sequence[Fixed]
    caveats: Sequence[Caveat]


def _crack(surface: _Surface, name: str, sides: Indices, held: Floats) -> _Found:
    """`held` says which way each node is held, as (node, 3)."""
    from scipy.spatial import KDTree

    mesh, normal = surface.mesh, surface.normals[sides[surface.areas[sides].argmax()]]
    normal, point = normal * np.sign(normal[np.abs(normal).argmax()]), surface.centres[sides[0]]
    size = float(np.ptp(mesh.points[surface.sides[sides]].reshape(-1, 3), axis=0).max())
    in_plane = np.abs((mesh.points[surface.sides] - point) @ normal).max(axis=1) < 1e-4 * size
    in_plane &= np.abs(surface.normals @ normal) > 0.999
    if not in_plane[sides].all():
        raise ValueError(
            f"crack '{name}' leaves its plane near {place(surface.centres[sides[~in_plane[sides]][0]])}: only plane "
            "cracks are solved"
        )
    upper, lower = (sides[sign * surface.normals[sides] @ normal < 0] for sign in (1, -1))
    side, own = 0 if len(upper) and len(lower) else 1 if len(upper) else -1, upper if len(upper) else lower
    runs = [_smooth(nodes) for nodes, _ in chained(list(_front_curves(surface, own, np.flatnonzero(~in_plane))), KINK)]
    if not runs:
        raise ValueError(f"crack '{name}' has no front: it cuts right through the body")
    is_mirror = (held[surface.sides].all(axis=1) * np.abs(surface.normals)).max(axis=1) > 1 - 1e-6
    section = _section(
        surface, np.flatnonzero(~in_plane & ~is_mirror), point + 1e-6 * size * (side or 1) * normal, normal
    )
    plane = PlaneCrack(name, tuple(point), tuple(normal), PlaneCrack.across(tuple(normal)))
    rims = np.vstack([np.stack([points[:-4:4], points[4::4]], axis=1) for points in runs])
    extent = 2 * surface.areas[own].sum() / np.linalg.norm(np.diff(rims, axis=1), axis=2).sum()
    every, lines, boundaries, caveats = KDTree(mesh.points), [], {name: np.unique(surface.sides[sides])}, []
    for number, points in enumerate(runs, start=1):
        line = _line(
            f"{name}, front {number}", plane, points, surface.centres[own], held[every.query(points[[0, -1]])[1]]
        )
        line = with_lengths(line, plane, extent, section, np.zeros((0, 3)), plane.flat(rims))
        edges = np.array(
            [
                edge
                for edge in _front_curves(surface, own, np.flatnonzero(~in_plane))
                if line.nearest(edge[:1] / 2 + edge[2:] / 2)[1] < 0.2 * np.ptp(edge, axis=0).max()
            ]
        )
        boundaries[line.name] = np.unique(np.concatenate(every.query_ball_point(edges.reshape(-1, 3), surface.near)))
        touching = mesh.cells[np.isin(mesh.cells, boundaries[line.name]).any(axis=1)]
        places, distances = (each.reshape(touching.shape) for each in line.nearest(mesh.points[touching.ravel()]))
        order = places.mean(axis=1).argsort()
        least = CELLS * np.interp(line.places, places.mean(axis=1)[order], distances.max(axis=1)[order])
        if np.median(least / line.lengths) > 1:
            caveats.append(
                Caveat("mesh", f"the cells at {line.name} are over half of its crack or ligament: refine them")
            )
        lines.append(replace(line, lengths=np.maximum(line.lengths, np.minimum(least, np.median(least) * 1.5))))
    on_fronts = np.concatenate([boundaries[line.name] for line in lines])
    top, bottom = (np.setdiff1d(surface.sides[each], on_fronts) for each in (own, lower if not side else own))
    apart, opposite = KDTree(mesh.points[bottom]).query(mesh.points[top])
    if apart.max() > 10 * surface.near:
        raise ValueError(
            f"the faces of crack '{name}' must match node for node, and do not at "
            f"{place(mesh.points[top[apart.argmax()]])}"
        )
    ligament = []
    if side:
        if np.abs(normal).max() < 1 - 1e-6:
            raise ValueError(
                f"crack '{name}' has one face, so its plane is one of symmetry, which must face along x, y or z"
            )
        beside = np.setdiff1d(np.flatnonzero(in_plane), sides)
        boundaries[f"{name}, ligament"] = np.unique(surface.sides[beside])
        ligament = [Fixed(f"{name}, ligament", (int(np.abs(normal).argmax()),))]
    return _Found(Faces(name, normal, top, bottom[opposite], side), lines, boundaries, ligament, caveats)


def _line(name: str, plane: PlaneCrack, points: Floats, inside: Floats, held_at_ends: Floats) -> Line:
    """With the crack behind it. An end that is held along the front lies on a plane of symmetry."""
    middle, unknown = len(points) // 2, np.full(len(points), np.inf)
    behind = inside[np.linalg.norm(inside - points[middle], axis=1).argmin()] - points[middle]
    way = -1 if np.cross(plane.frame[2], points[middle + 1] - points[middle - 1]) @ behind > 0 else 1
    ends = points[[1, -1]] - points[[0, -2]]
    first, last = ((np.abs(ends) * held_at_ends).max(axis=1) > 0.98 * np.linalg.norm(ends, axis=1))[::way].tolist()
    return Line(name, plane.name, plane.frame[2], points[::way], np.zeros(len(points)), unknown, unknown, (first, last))


@dataclass(frozen=True, eq=False)
class ImportedSolid:
    """`cracks` gives the set of each crack's faces, by its name. Its model's load is `factor`."""

    mesh: Mesh
    cracks: Mapping[str, str]
    supports: Sequence[Fixed]
    loads: Sequence[Acting]
    contact: ContactRule = False
    fields: Fields = field(default_factory=Fields)

    def model(self, refinement: float = 1.0) -> Model:
        if refinement not in (1, 2, 4):
            raise ValueError(f"your own solid mesh refines only by 1, 2 or 4, not {refinement:g}")
        require_memory(self.mesh.unknowns * refinement**3, "solid")
        mesh = without_quarter_points(self.mesh)
        for _ in range(round(np.log2(refinement))):
            mesh = halved(mesh)
        require_one_piece(mesh, "the mesh is in pieces that share no node")
        surface, held = _Surface(mesh), np.zeros(mesh.points.shape, bool)
        for support in self.supports:
            held[mesh.boundaries[support.faces][:, None], list(axes_of(support, mesh))] = True
        named = _named_faces(surface, self.cracks)
        found = [_crack(surface, name, sides, held) for name, sides in named.items()]
        lines, cracked = [line for each in found for line in each.lines], np.concatenate(list(named.values()))
        boundaries = {**mesh.boundaries, **{name: nodes for each in found for name, nodes in each.boundaries.items()}}
        for fixed in (fixed for each in found for fixed in each.ligament):  # less any other crack in the same plane
            beside = np.isin(surface.sides, boundaries[fixed.faces]).all(axis=1) & ~np.isin(
                np.arange(len(surface.sides)), cracked
            )
            boundaries[fixed.faces] = np.unique(surface.sides[beside])
        mesh, front = replace(mesh, boundaries=boundaries), np.concatenate([boundaries[line.name] for line in lines])
        if len(np.unique(mesh.points[front].round(9), axis=0)) == len(front):  # else it has nodes that let it blunt
            mesh = with_quarter_points(mesh, front)
        supports = [*self.supports, *(fixed for each in found for fixed in each.ligament)]
        model = held_solid(mesh, [each.faces for each in found], lines, supports, {"factor": self.loads})
        caveats = tuple(caveat for each in found for caveat in each.caveats)
        return self.fields.added_to(replace(model, given_mesh=True, contact=self.contact, caveats=caveats))
