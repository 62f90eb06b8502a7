"""A solid mesh as a file gives it, in the solver's 10-node tetrahedra or 20-node bricks."""

from dataclasses import dataclass, field
from typing import Annotated

import numpy as np
from pydantic import Field, InstanceOf

from geometries.mesh import Mesh
from geometries.meshing.session import right_handed
from geometries.solids.halving import made_quadratic
from studies.readers.meshes.contents import MeshFile, as_solved
from studies.readers.meshes.names import stored_names

MAX_CELLS = 300_000


@dataclass(frozen=True)
class RawSolid:
    points: list[list[float]]
    cells: list[list[int]]  # counted from 0
    sets: dict[str, list[int]]
    regions: dict[str, list[int]] | None = None  # the cells of those sets that have a material of their own
    source: Annotated[InstanceOf[MeshFile] | None, Field(exclude=True)] = field(default=None, compare=False, repr=False)

    @classmethod
    def of(cls, file: MeshFile) -> "RawSolid":
        if file.dimension != 3:
            raise ValueError('it has no solid elements, so its state is not "solid"')
        if len(file.cells) > MAX_CELLS:
            raise ValueError(f"it has {len(file.cells):,} elements, and the limit is {MAX_CELLS:,}")
        rows = list(map(as_solved, file.cells))
        if len({len(row) for row in rows}) > 1:
            raise ValueError("its elements must be all tetrahedra, or all bricks and wedges; and all of one order")
        used, cells = np.unique(rows, return_inverse=True)
        groups = dict(zip(stored_names(file.groups), file.groups, strict=True))
        sets = {name: np.flatnonzero(np.isin(used, group.nodes)) for name, group in groups.items()}
        mesh = Mesh(np.array(file.points)[used], cells.reshape(len(rows), -1), sets)
        if len(rows[0]) in (4, 8):
            sides = {
                name: [np.searchsorted(used, side).tolist() for side in group.faces] for name, group in groups.items()
            }
            mesh = made_quadratic(mesh.points, mesh.cells, sets, sides)
        sets_as_lists = {name: nodes.tolist() for name, nodes in mesh.boundaries.items()}
        return cls(mesh.points.tolist(), mesh.cells.tolist(), sets_as_lists, source=file)

    def to_mesh(self, scale: float) -> Mesh:
        if {len(cell) for cell in self.cells} not in ({10}, {20}) or {len(point) for point in self.points} != {3}:
            raise ValueError("every element needs 10 nodes or else 20, and every node three coordinates")
        points, cells = np.array(self.points) * scale, np.array(self.cells)
        sets, regions = (
            {name: np.array(own, int) for name, own in each.items()} for each in (self.sets, self.regions or {})
        )
        if not (np.abs(points) < 1e12).all():
            raise ValueError("a node's coordinate is not a finite number below 1e12")
        for numbers, count in (
            *((own, len(points)) for own in (cells, *sets.values())),
            *((own, len(cells)) for own in regions.values()),
        ):
            if not ((numbers >= 0) & (numbers < count)).all():
                raise ValueError("it uses a node or an element that is not defined")
        return Mesh(points, right_handed(points, cells), sets, regions)
