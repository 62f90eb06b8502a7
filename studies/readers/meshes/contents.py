"""What a mesh file holds, whatever its format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from caveats import Caveat
from studies.output.guard import will_read

MAX_BYTES = 100 * 2**20
MAX_MEMBERS = 20_000_000  # of all sets together

GroupKind = Literal["point", "curve", "surface", "volume", "nset", "elset"]
_WEDGE = [0, 1, 2, 0, 3, 4, 5, 3, 6, 7, 8, 0, 9, 10, 11, 3, 12, 13, 14, 12]


def as_solved(cell: list[int]) -> list[int]:
    """A solid element's nodes, with a wedge as a brick that has one side collapsed."""
    return [cell[i] for i in _WEDGE[: {6: 8, 15: 20}[len(cell)]]] if len(cell) in (6, 15) else cell


def read_bytes(path: Path, limit: int = MAX_BYTES) -> bytes:
    will_read(path)
    with path.open("rb") as file:
        raw = file.read(limit + 1)
    if len(raw) > limit:
        raise ValueError("the file, with any that it includes, is over the limit of 100 MB")
    return raw


@dataclass(frozen=True)
class Group:
    """A physical group, a node set, an element set or a deck's surface."""

    name: str  # its number, if it has no name
    kind: GroupKind
    nodes: list[int]  # sorted, and counted from 0
    sides: Sequence[tuple[int, int]] = ()  # the ends of its sides, where the file lists sides and not just nodes
    instance: str = ""  # the one in whose part it is defined
    numbers: Sequence[int] = ()  # Gmsh's tags
    fault: str = ""  # why it cannot be used
    cells: Sequence[int] = ()  # its elements, by their places in the file's `cells`
    faces: Sequence[Sequence[int]] = ()  # in a solid mesh, the nodes of the sides that it lists


@dataclass(frozen=True)
class DeckMaterial:
    name: str
    elastic: tuple[float, float] | None  # E and ν, if it is isotropic and has one pair of them
    yields: bool


@dataclass(frozen=True)
class Analysis:
    """What a deck says beyond its mesh. None of it is used, but a case can be held against it."""

    states: Mapping[str, str] = field(default_factory=dict)  # element type -> "plane-stress", "plane-strain" or other
    materials: Sequence[DeckMaterial] = ()  # those that differ
    thicknesses: Sequence[float] = ()  # those that differ, in the file's unit
    cell_thicknesses: Sequence[float] = ()  # where they differ: of each cell, and 0 for one with no section
    thickness_varies: bool = False  # within a section, from node to node or by a distribution
    joints: Sequence[str] = ()  # what could join one piece to another, and is not read


@dataclass(frozen=True, eq=False)
class MeshFile:
    points: list[list[float]]
    cells: list[list[int]]  # their nodes in Abaqus's order, counted from 0
    groups: Sequence[Group]
    types: Sequence[str]  # of the cells, in the format's own words
    warnings: Sequence[Caveat] = ()
    analysis: Analysis = field(default_factory=Analysis)
    instances: Sequence[str] = ()  # those that have cells
    tied: int = 0  # the nodes that ties merged into others
    included: Sequence[str] = ()  # other files that were read
    name: str = ""  # as the user wrote it
    dimension: int = 2
