"""The mesh of a layout: rings round its singular vertices, a fill between them, and its cracks opened."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from geometries.checks import require_memory
from geometries.mesh import SIDES, Floats, Indices, Mesh
from geometries.meshing.loops import Fan
from geometries.meshing.rings import graded_count
from geometries.parts.fill import fill
from geometries.parts.layout import Edge, Layout, Spoke, wedges
from geometries.parts.sides import Points, place
from geometries.parts.spacing import Spacing

ALGORITHMS = 6, 5, 1  # Gmsh's frontal, Delaunay and adaptive ones. The next is tried if one leaves a folded cell.


def faces_of(crack: str) -> str:
    """The name of a crack's boundary."""
    return f"faces of {crack}"


class _Nodes:
    """Corner nodes, and the sides whose middles do not lie halfway or that belong to an edge."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.z: list[complex] = layout.vertices.tolist()
        self.middles: dict[tuple[int, int], complex] = {}
        self.of_edges: dict[int, list[tuple[int, int]]] = defaultdict(list)
        self.rims: dict[int, list[tuple[int, int]]] = defaultdict(list)  # the outer sides of each fan, anticlockwise

    def add(self, z: Points) -> list[int]:
        self.z += z.tolist()
        return list(range(len(self.z) - len(z), len(self.z)))

    def join(self, nodes: Sequence[int], middles: Points, edge: int | None = None) -> None:
        self.middles |= dict(zip(pairwise(nodes), middles.tolist(), strict=True))
        if edge is not None:
            self.of_edges[edge] += pairwise(nodes)

    def along(self, vertex: int, spoke: Spoke, radii: Floats) -> list[int]:
        t = np.array([spoke.side.at_distance(radius) for radius in radii])
        nodes = [vertex, *self.add(spoke.side.points(t[1:]))]
        self.join(nodes, spoke.side.points((t[1:] + t[:-1]) / 2), spoke.number)
        return nodes

    def rings(self, vertex: int, fan: Fan) -> tuple[list[list[int]], dict[int, int]]:
        """A fan's cells, and its rim's node on each edge. Spokes bend with the edges beside them."""
        count, centre = graded_count(fan.radius, fan.tip_size, fan.growth), self.z[vertex]
        radii = fan.radius * (fan.growth ** np.arange(count + 1) - 1) / (fan.growth**count - 1)
        lines = {spoke.number: self.along(vertex, spoke, radii) for spoke in self.layout.spokes[vertex]}
        fine, cells = np.interp(np.arange(2 * count + 1) / 2, np.arange(count + 1), radii), []
        for first, last, angle in wedges(self.layout.spokes[vertex]):
            sectors = max(1, round(angle / fan.step))
            bends = [np.arcsin(fine * spoke.side.turn / spoke.side.length / 2) for spoke in (first, last)]
            shares = np.arange(2 * sectors + 1)[:, None] / (2 * sectors)
            z = centre + fine * np.exp(1j * (first.angle + bends[0] + shares * (angle + bends[1] - bends[0])))
            inner = [[vertex, *self.add(row[2::2])] for row in z[2:-1:2]]
            for nodes, row in zip(inner, z[2:-1:2], strict=True):
                self.join(nodes, row[1::2])
            grid = np.array([lines[first.number], *inner, lines[last.number]])
            for ring in range(1, count + 1):
                self.join(grid[:, ring].tolist(), z[1::2, 2 * ring])
            cells += np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], -1).reshape(-1, 4).tolist()
            self.rims[vertex] += pairwise(grid[:, -1].tolist())
        return cells, {number: nodes[-1] for number, nodes in lines.items()}

    def within_rim(self, vertex: int, z: Points) -> NDArray[np.bool_]:
        """Whether each point is inside a fan as Gmsh sees it, with straight sides."""
        start, end = np.array([(self.z[first], self.z[last]) for first, last in self.rims[vertex]]).T
        within = np.abs(z - self.z[vertex]) < abs(start[0] - self.z[vertex])
        within[within] = (((z[within, None] - start) / (end - start)).imag > 0).all(axis=1)
        return within


def mesh_layout(layout: Layout, fans: Mapping[int, Fan], spacing: Spacing, refinement: float) -> Mesh:
    """Boundaries are the named edges, `faces_of` each crack, and the marked points."""
    nodes, fans = _Nodes(layout), {vertex: fan.refined(refinement) for vertex, fan in fans.items()}
    stretches = [_between_fans(edge, fans) for edge in layout.edges]
    ring_cells = sum(math.tau / fan.step * graded_count(fan.radius, fan.tip_size, fan.growth) for fan in fans.values())
    on_edges = sum(2 + refinement * spacing.counted(number, *ends)[1][-1] for number, ends in enumerate(stretches))
    require_memory(6 * ring_cells + 30 * refinement * on_edges, "plane")
    in_fans, inner, leaves = [], [], {}
    for vertex, fan in fans.items():
        cells, leaves[vertex] = nodes.rings(vertex, fan)
        in_fans += cells
        inner += nodes.rims[vertex]
    chains = []
    for number, edge in enumerate(layout.edges):
        first, last = (leaves[end][number] if end in fans else end for end in (edge.start, edge.end))
        t = spacing.divide(number, *stretches[number], refinement)
        chain = [first, *nodes.add(edge.side.points(t[1:-1])), last]
        nodes.join(chain, edge.side.points((t[1:] + t[:-1]) / 2), number)
        if edge.kind == "rim":
            chain = list(dict.fromkeys([edge.start, *chain, edge.end]))
        else:
            inner += pairwise(chain)
        chains.append(chain)
    loops = [[node for number in loop for node in chains[number][:-1]] for loop in layout.loops]
    lone = [vertex for vertex in set(layout.marked.values()) if not layout.spokes[vertex]]
    squares, sizes = spacing.squares

    def filled_by(algorithm: int) -> Mesh:
        z, filled = fill(np.array(nodes.z), loops, inner, lone, (squares, sizes / refinement), algorithm)
        centres, outside = z[filled].mean(axis=1), np.ones(len(filled), dtype=bool)
        for vertex in fans:  # Gmsh has filled the fans too
            outside &= ~nodes.within_rim(vertex, centres)
        return _quadratic(nodes, z, np.vstack([np.reshape(in_fans, (-1, 4)).astype(np.int64), filled[outside]]))

    for algorithm in ALGORITHMS[:-1]:
        with suppress(ValueError):
            return filled_by(algorithm)
    return filled_by(ALGORITHMS[-1])


def _between_fans(edge: Edge, fans: Mapping[int, Fan]) -> tuple[float, float]:
    """The t at which an edge leaves the fan at its start, and that at which it enters the fan at its end."""
    low, high = (edge.side.at_distance(fans[end].radius) if end in fans else 0.0 for end in (edge.start, edge.end))
    return low, 1 - high


def _quadratic(nodes: _Nodes, z: Points, corners: Indices) -> Mesh:
    layout = nodes.layout

    def keys(pairs: Indices) -> Indices:
        return pairs.min(axis=-1) * len(z) + pairs.max(axis=-1)

    sides, side_of = np.unique(keys(corners[:, SIDES[2][:, :2]]), return_inverse=True)

    def find(pairs: Sequence[tuple[int, int]]) -> Indices:
        wanted = keys(np.reshape(pairs, (-1, 2)).astype(np.int64))
        found = np.searchsorted(sides, wanted).clip(max=len(sides) - 1)
        for lost in wanted[sides[found] != wanted]:
            raise ValueError(f"the part cannot be meshed near {place(z[lost // len(z)])}")
        return found

    halfway = (z[sides // len(z)] + z[sides % len(z)]) / 2
    middles = halfway.copy()
    middles[find(list(nodes.middles))] = list(nodes.middles.values())
    cells = np.hstack([corners, len(z) + side_of.reshape(-1, 4)])
    collapsed = corners[:, 0] == corners[:, 3]
    cells[collapsed, 7] = cells[collapsed, 0]
    # A fan's round rim may bulge right through a thin cell outside it. No surface lies there, so it can be straight.
    folded = _folded(np.append(z, middles)[cells], collapsed)
    bulging = np.intersect1d(cells[folded, 4:] - len(z), find([side for rim in nodes.rims.values() for side in rim]))
    middles[bulging] = halfway[bulging]
    named: dict[str, list[tuple[int, int]]] = defaultdict(list)
    cut = []
    for number, pairs in nodes.of_edges.items():
        edge = layout.edges[number]
        named[faces_of(edge.side.name) if edge.kind == "crack" else edge.side.name] += pairs
        if edge.kind == "crack":
            cut += pairs

    opened = _opened(cells, len(z) + find(cut))
    points = np.empty(opened.max() + 1, dtype=complex)
    points[opened] = np.append(z, middles)[cells]
    boundaries = {
        name: np.unique(opened[:, SIDES[2]][np.isin(cells[:, 4:], len(z) + find(pairs))])
        for name, pairs in named.items()
        if name
    }
    boundaries |= {name: np.unique(opened[cells == vertex]) for name, vertex in layout.marked.items()}
    for cell in points[opened[_folded(points[opened], collapsed)]]:
        raise ValueError(f"the part cannot be meshed near {place(cell.mean())}: its edges meet too sharply there")
    centres = points[opened] @ np.repeat([-0.25, 0.5], 4)
    names = layout.figure.region_of(centres)
    regions = {name: np.flatnonzero(names == name) for name, _ in layout.figure.regions}
    return Mesh(np.column_stack([points.real, points.imag]), opened, boundaries, regions)


def _opened(cells: Indices, cut: Indices) -> Indices:
    """Cells whose nodes are numbered anew, and are shared only across sides whose middle is not in `cut`."""
    from scipy.sparse import coo_array  # here, since a prediction loads this module and not SciPy
    from scipy.sparse.csgraph import connected_components

    slots = np.arange(cells.size).reshape(cells.shape)
    collapsed = cells[:, 0] == cells[:, 3]
    sides = slots[:, SIDES[2]].reshape(-1, 3)
    start, end, middle = cells.ravel()[sides].T
    joined = (start != end) & ~np.isin(middle, cut)
    sides, middle = sides[joined], middle[joined]
    order = np.argsort(middle, kind="stable")
    twice = np.flatnonzero(np.diff(middle[order]) == 0)
    one = np.append(sides[order[twice]], slots[collapsed][:, [0, 0]])
    other = np.append(sides[order[twice + 1]][:, [1, 0, 2]], slots[collapsed][:, [3, 7]])
    graph = coo_array((np.ones(len(one), dtype=bool), (one, other)), shape=(cells.size, cells.size))
    return np.asarray(connected_components(graph, directed=False)[1], dtype=np.int64).reshape(cells.shape)


def _folded(z: Points, collapsed: NDArray[np.bool_]) -> Indices:
    """The cells that do not turn left at each corner, by the tangents of their curved sides."""
    start, end, middle = np.moveaxis(z[:, SIDES[2]], 2, 0)
    leaving, arriving = 4 * middle - 3 * start - end, np.roll(3 * end + start - 4 * middle, 1, axis=1)
    arriving[collapsed, 0] = arriving[collapsed, 3]
    leaving[collapsed, 3] = leaving[collapsed, 0]
    return np.flatnonzero((np.angle(leaving * np.conj(arriving)) < -0.05).any(axis=1))
