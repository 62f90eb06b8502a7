"""A quadratic mesh as plain arrays, with named node and cell sets."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

# The sides of a cell by dimension: corners, then mid-side nodes, ordered so that the normal points outwards.
SIDES = {
    2: np.array([[0, 1, 4], [1, 2, 5], [2, 3, 6], [3, 0, 7]]),
    3: np.array(
        [
            [0, 3, 2, 1, 11, 10, 9, 8],
            [4, 5, 6, 7, 12, 13, 14, 15],
            [0, 1, 5, 4, 8, 17, 12, 16],
            [1, 2, 6, 5, 9, 18, 13, 17],
            [2, 3, 7, 6, 10, 19, 14, 18],
            [3, 0, 4, 7, 11, 16, 15, 19],
        ]
    ),
}
_RING = np.array([[0, 1], [1, 2], [2, 3], [3, 0]])
BRICK_EDGES = np.vstack([_RING, _RING + 4, np.arange(4)[:, None] + [0, 4]])  # those of its nodes 8 to 19
TETRAHEDRON_EDGES = np.array([[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]])  # those of its nodes 4 to 9
TETRAHEDRON_SIDES = np.array([[0, 2, 1, 6, 5, 4], [0, 1, 3, 4, 8, 7], [1, 2, 3, 5, 9, 8], [0, 3, 2, 7, 9, 6]])


@dataclass(frozen=True, eq=False)
class Mesh:
    """8-node quadrilaterals, 20-node bricks or 10-node tetrahedra in VTK (and Abaqus) node order, right-handed.

    A triangle or a wedge is a cell with one side collapsed; a collapsed side of a quadrilateral is nodes 3, 7 and 0.
    """

    points: Floats
    cells: Indices
    boundaries: Mapping[str, Indices] = field(default_factory=dict)  # name -> nodes
    regions: Mapping[str, Indices] = field(default_factory=dict)  # name -> cells

    @property
    def dimension(self) -> int:
        return int(self.points.shape[1])

    @property
    def unknowns(self) -> int:
        return int(self.points.size)

    @property
    def has_tetrahedra(self) -> bool:
        return self.cells.shape[1] == 10

    @property
    def sides(self) -> Indices:
        """(cell, side, node)."""
        return self.cells[:, TETRAHEDRON_SIDES if self.has_tetrahedra else SIDES[self.dimension]]

    @property
    def edges(self) -> Indices:
        """Of a solid mesh: (cell, edge, its two ends and its middle)."""
        ends = TETRAHEDRON_EDGES if self.has_tetrahedra else BRICK_EDGES
        return self.cells[:, np.column_stack([ends, ends.max() + 1 + np.arange(len(ends))])]

    @cached_property
    def surface(self) -> Indices:
        """Nodes of every side that belongs to one cell only. In 2-D, one that is collapsed to one node is left out."""
        sides = self.sides
        sides = sides.reshape(-1, sides.shape[2])
        if self.dimension == 2:
            sides = sides[sides[:, 0] != sides[:, 1]]
        if self.has_tetrahedra:  # one number sorts far faster than a row
            keys = np.sort(sides[:, 3:], axis=1) @ len(self.points) ** np.arange(3)
            _, first, count = np.unique(keys, return_index=True, return_counts=True)
        else:
            _, first, count = np.unique(np.sort(sides, axis=1), axis=0, return_index=True, return_counts=True)
        return sides[np.sort(first[count == 1])]

    def facets(self, boundary: str) -> Indices:
        """The outer sides whose nodes all lie in a named boundary."""
        return self.surface[np.isin(self.surface, self.boundaries[boundary]).all(axis=1)]

    def on_sides(self, by_cell: Floats, facets: Indices) -> Floats:
        """A value of each cell of a plane mesh, on these outer sides. Only one cell has such a side's middle node."""
        at_middles = np.zeros(len(self.points))
        at_middles[self.cells[:, 4:]] = by_cell[:, None]
        return at_middles[facets[:, 2]]

    def nearest_node(self, point: Floats | tuple[float, ...]) -> int:
        return int(np.argmin(np.linalg.norm(self.points - np.asarray(point), axis=1)))
