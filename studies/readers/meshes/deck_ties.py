"""A deck's ties. Between meshes that match node for node, a tie is the same as merged nodes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from geometries.mesh import Floats
from studies.readers.meshes.contents import MeshFile
from studies.readers.meshes.deck_sets import Side
from studies.readers.meshes.deck_surfaces import Assembled, Tie
from studies.readers.meshes.deck_syntax import unquoted

NEAR = 0.1  # of a side's length. Abaqus ties nodes within 0.05 of a typical one, unless the tie says otherwise
SAME = 1e-3  # of the shortest side; CAE writes nine digits
MOST_SIDES = 2000


@dataclass
class Ties:
    merged: list[tuple[int, int]] = field(default_factory=list)  # pairs of nodes
    faults: list[str] = field(default_factory=list)  # of each tie that is left out: its name, and why

    def applied(self, file: MeshFile) -> MeshFile:
        """The mesh with one node in place of all that are tied to it, directly or through others."""
        if not self.merged:
            return file
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        links = coo_array((np.ones(len(self.merged)), tuple(np.transpose(self.merged))), shape=(len(file.points),) * 2)
        bundle = connected_components(links, directed=False)[1]
        new = np.unique(bundle, return_index=True)[1][bundle].tolist()
        groups = [
            replace(each, nodes=sorted({new[n] for n in each.nodes}), sides=[(new[a], new[b]) for a, b in each.sides])
            for each in file.groups
        ]
        groups = [replace(each, faces=[[new[node] for node in face] for face in each.faces]) for each in groups]
        return replace(file, cells=[[new[node] for node in cell] for cell in file.cells], groups=groups)


def read_ties(whole: Assembled) -> Ties:
    ties = Ties()
    points = np.reshape(whole.points if whole.ties else [], (-1, 3))
    for tie in whole.ties:
        try:
            ties.merged += list(_pairs(whole, points, tie))
        except ValueError as error:
            ties.faults.append(f"*Tie {unquoted(tie.block.get('NAME') or '')[:80]}: {error}")
    return ties


def _pairs(whole: Assembled, points: Floats, tie: Tie) -> Iterator[tuple[int, int]]:
    from scipy.spatial import KDTree

    block = tie.block
    if block.get("CYCLICSYMMETRY") is not None:
        raise ValueError("cyclic symmetry is not read")
    (tolerance,) = block.line.reals([block.get("POSITIONTOLERANCE") or ""], 1)
    for secondary, main in whole.tied_surfaces(tie):
        if not (secondary and main and (whole.is_solid or len(secondary) + len(main) <= 2 * MOST_SIDES)):
            raise ValueError(f"each of its surfaces needs between 1 and {MOST_SIDES:,} free sides")
        same = SAME * min(np.linalg.norm(points[side[0]] - points[side[1]]) for side in (*secondary, *main))
        # Either may be the finer, so each surface's nodes are held against the other.
        for own, other, reach in ((secondary, main, tolerance), (main, secondary, 0.0))[: 2 - whole.is_solid]:
            nodes = np.unique(np.concatenate(own)).tolist() if whole.is_solid else _near(points, own, other, reach)
            partners = np.unique(np.concatenate(other))
            if not nodes:
                raise ValueError("its surfaces do not touch")
            distances, nearest = KDTree(points[partners]).query(points[nodes])
            if distances.max() > same:
                x, y, _ = points[nodes[np.argmax(distances)]]
                raise ValueError(f"its surfaces do not match node for node, as at ({x:g}, {y:g})")
            yield from zip(nodes, partners[nearest].tolist(), strict=True)


def _near(points: Floats, own: Sequence[Side], other: Sequence[Side], reach: float) -> list[int]:
    """The nodes of one surface that lie on the other. One of them may run on past the other's end."""
    halves = np.array([pair for a, b, *middle in other for pair in zip((a, *middle), (*middle, b), strict=True)])
    start, chord = points[halves[:, 0]], points[halves[:, 1]] - points[halves[:, 0]]
    length = np.linalg.norm(chord, axis=1).clip(1e-30)
    found = []
    for node in np.unique(np.concatenate(own)).tolist():
        along = (((points[node] - start) * chord).sum(axis=1) / length**2).clip(0, 1)
        if (np.linalg.norm(start + along[:, None] * chord - points[node], axis=1) <= (reach or NEAR * length)).any():
            found.append(node)
    return found
