"""Fields at arbitrary positions."""

from functools import reduce

import numpy as np
from numpy.typing import NDArray

from fem.solver.discretisation import Discretisation
from fem.solver.elements import serendipity
from geometries.mesh import Floats, Indices

AT_ONCE = 64  # positions


def _meets(low: Floats, high: Floats, other_low: Floats, other_high: Floats) -> NDArray[np.bool_]:
    """Whether boxes overlap. NumPy is slow to reduce along so short an axis as their last."""
    axes = range(low.shape[-1])
    return reduce(np.logical_and, ((low[:, i] <= other_high[..., i]) & (other_low[..., i] <= high[:, i]) for i in axes))


def _candidates(positions: Floats, low: Floats, high: Floats) -> tuple[Indices, Indices]:
    """Each position and cell such that the cell's box, from `low` to `high`, holds the position."""
    cells = np.flatnonzero(_meets(low, high, positions.min(axis=0), positions.max(axis=0)))
    low, high, found = low[cells], high[cells], []
    for start in range(0, len(positions), AT_ONCE):  # neighbours in the list are mostly near each other
        some = positions[start : start + AT_ONCE]
        near = np.flatnonzero(_meets(low, high, some.min(axis=0), some.max(axis=0)))
        point, cell = np.nonzero(_meets(low[near], high[near], some[:, None], some[:, None]))
        found.append((start + point, cells[near[cell]]))
    points, cells = np.concatenate(found, axis=1)
    return points, cells


class Probe:
    """Locates (n, dimension) positions in a mesh once, to read many fields there. Outside the mesh they are NaN."""

    def __init__(self, space: Discretisation, positions: Floats) -> None:
        self.space = space
        element, (low, high) = serendipity(space.mesh.dimension), space.boxes
        margin = 0.1 * (high - low)  # curved sides bulge past their nodes
        point, cell = _candidates(positions, low - margin, high + margin)

        # Newton's method for every candidate cell at once, in coordinates that keep tiny cells well scaled.
        size = np.linalg.norm(high[cell] - low[cell], axis=1)
        corners = (space.mesh.points[space.mesh.cells[cell]] - positions[point, None]) / size[:, None, None]
        local = np.full((len(cell), space.mesh.dimension), 0.5)
        moving = np.arange(len(cell))
        for _ in range(20):
            shape, slopes = element.shape(local[moving])
            miss = np.einsum("ca,cai->ci", shape, corners[moving])
            jacobians = corners[moving].transpose(0, 2, 1) @ slopes
            regular = np.abs(np.linalg.det(jacobians)) > 1e-12  # as it is but on a collapsed side; pinv is slow
            inverses = np.empty_like(jacobians)
            inverses[regular], inverses[~regular] = (
                np.linalg.inv(jacobians[regular]),
                np.linalg.pinv(jacobians[~regular]),
            )
            step = (inverses @ miss[..., None])[..., 0]
            before = local[moving]
            local[moving] = np.clip(before - step, 0, 1)
            moving = moving[np.abs(local[moving] - before).max(axis=1) >= 1e-10]
            if not len(moving):
                break
        distance = np.linalg.norm(np.einsum("ca,cai->ci", element.shape(local)[0], corners), axis=1)
        order = np.lexsort((distance, point))
        best = order[np.unique(point[order], return_index=True)[1]]
        best = best[distance[best] < 1e-3]
        self.inside = np.zeros(len(positions), dtype=bool)
        self.inside[point[best]] = True
        self.cells, self.local = cell[best], local[best]
        self._shape = element.shape(self.local)[0]

    def nodal(self, field: Floats) -> Floats:
        """A (node, k) field, such as a displacement or a smoothed stress, as (position, k)."""
        values = np.full((len(self.inside), field.shape[1]), np.nan)
        values[self.inside] = np.einsum("pa,pak->pk", self._shape, field[self.space.mesh.cells[self.cells]])
        return values

    def smoothed(self, field: Floats) -> Floats:
        """A (point, k) field of the integration points, as (position, k)."""
        return self.nodal(self.space.smooth(field))
