"""A mesh as a file gives it, and its conversion to the solver's 8-node cells."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field, InstanceOf

from geometries.mesh import Indices, Mesh
from geometries.meshing.hairline import as_triangles
from geometries.meshing.session import NODE_ORDER, right_handed
from geometries.meshing.subdivide import with_mid_nodes
from spelling.hints import nearest
from studies.readers.meshes import read_mesh
from studies.readers.meshes.contents import MeshFile
from studies.readers.meshes.names import stored_names
from studies.schema.section import naming

MAX_CELLS = 200_000
_AS_QUADRILATERAL = {3: [0, 1, 2, 0], 4: [0, 1, 2, 3], 6: NODE_ORDER[9], 8: list(range(8)), 9: list(range(8))}


@dataclass(frozen=True)
class RawMesh:
    points: list[list[float]]
    cells: list[list[int]]  # 3, 4, 6, 8 or 9 nodes each, counted from 0
    sets: dict[str, list[int]]
    # In a linear mesh: the ends of the free sides that are no part of a set, though it has both of their nodes.
    left_out: dict[str, list[tuple[int, int]]] | None = None
    regions: dict[str, list[int]] | None = None  # the cells of those sets that have a material of their own
    thicknesses: list[float] | None = None  # of each cell, in the file's unit, where a deck's sections differ
    # All that the file said. It is not stored, and what a solve needs of it is above.
    source: Annotated[InstanceOf[MeshFile] | None, Field(exclude=True)] = field(default=None, compare=False, repr=False)

    @classmethod
    def of(cls, file: MeshFile) -> "RawMesh":
        if file.dimension == 3:
            raise ValueError('it has 3-D elements: write state = "solid"')
        groups = dict(zip(stored_names(file.groups), file.groups, strict=True))
        raw = cls(file.points, file.cells, {name: group.nodes for name, group in groups.items()}, source=file)
        raw = replace(raw, thicknesses=list(file.analysis.cell_thicknesses) or None)
        mesh, used = replace(raw, sets={})._converted(1.0)
        if not raw.linear:
            return raw
        free, left_out = used[mesh.surface[:, :2]], {}
        for name, group in groups.items():
            if group.sides:
                listed, spanned = set(map(frozenset, group.sides)), free[np.isin(free, group.nodes).all(axis=1)]
                left_out[name] = [(a, b) for a, b in spanned.tolist() if frozenset((a, b)) not in listed]
        return replace(raw, left_out={name: sides for name, sides in left_out.items() if sides} or None)

    @property
    def linear(self) -> bool:
        return len(self.cells[0]) <= 4

    def spelling(self, name: str) -> str | None:
        """The set's own, where letter case is all that differs."""
        return name if name in self.sets else next((own for own in self.sets if own.lower() == name.lower()), None)

    def stored(self, name: str) -> str:
        if (found := self.spelling(name)) is None:
            raise ValueError(f"the mesh has no set '{name}': {nearest(name, self.sets)}")
        return found

    def to_mesh(self, scale: float = 1.0, held: Collection[str] = ()) -> Mesh:
        return self._converted(scale, held)[0]

    def _converted(self, scale: float, held: Collection[str] = ()) -> tuple[Mesh, Indices]:
        """The mesh, and which of the file's nodes its first ones are."""
        if not 1 <= len(self.cells) <= MAX_CELLS:
            raise ValueError(
                f"a mesh needs between 1 and {MAX_CELLS:,} plane elements, and this has {len(self.cells):,}"
            )
        sizes = {len(cell) for cell in self.cells}
        if not (sizes <= {3, 4} or sizes <= {6, 8, 9}):
            raise ValueError("the elements must be all linear (3 or 4 nodes) or all quadratic (6, 8 or 9)")
        if {len(point) for point in self.points} not in ({2}, {3}):
            raise ValueError("every node needs two or three coordinates")
        if not all(0 <= node < len(self.points) for cell in self.cells for node in cell):
            raise ValueError("an element uses a node that is not defined")
        cells = np.array([[cell[i] for i in _AS_QUADRILATERAL[len(cell)]] for cell in self.cells])
        cells = as_triangles(np.hstack([cells, cells]))[:, :4] if self.linear else as_triangles(cells)
        if len(np.unique(np.sort(cells, axis=1), axis=0)) < len(cells):
            raise ValueError("two elements have the same nodes")
        used, cells = np.unique(cells, return_inverse=True)
        points, cells = np.array(self.points)[used] * scale, cells.reshape(len(self.cells), -1)
        if not (np.abs(points) < 1e12).all():
            raise ValueError("a node's coordinate is not a finite number below 1e12")
        if np.ptp(points[:, 2:], axis=0).sum() > 1e-6 * np.ptp(points[:, :2], axis=0).max():
            raise ValueError("the mesh must lie in a plane of constant z")
        places = dict(zip(used.tolist(), range(len(used)), strict=True))
        sets = {
            name: np.unique([places[n] for n in nodes if n in places]).astype(int) for name, nodes in self.sets.items()
        }
        mesh = with_mid_nodes(points[:, :2], cells, sets, held) if self.linear else Mesh(points[:, :2], cells, sets)
        sets = dict(mesh.boundaries)
        for name, sides in (self.left_out or {}).items():
            if name in sets and self.linear:
                ends = set(map(frozenset, sides))
                middles = [c for a, b, c in mesh.facets(name) if frozenset(used[[a, b]].tolist()) in ends]
                sets[name] = np.setdiff1d(sets[name], middles)
        regions = {name: np.array(own, dtype=int) for name, own in (self.regions or {}).items()}
        if not all(0 <= cell < len(cells) for own in (self.regions or {}).values() for cell in own):
            raise ValueError("a region has an element that is not defined")
        return Mesh(mesh.points, right_handed(mesh.points, mesh.cells), sets, regions), used


def read_mesh_file(path: Path, name: str = "", instances: Sequence[str] = ()) -> RawMesh:
    file = replace(read_mesh(path, instances), name=name or path.name)
    with naming(path):
        return RawMesh.of(file)
