"""A Gmsh mesh with its physical groups."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from caveats import Caveat
from geometries.meshing.session import NODE_ORDER
from studies.readers.meshes import msh_sections
from studies.readers.meshes.contents import MAX_MEMBERS, Group, GroupKind, MeshFile
from studies.readers.meshes.msh_numbers import MshSections, Numbers
from studies.readers.meshes.msh_sections import Entities, Entity, Unsupported
from studies.schema.decoding import decode

KINDS: tuple[GroupKind, ...] = "point", "curve", "surface", "volume"
SHAPES = {2: {3: "triangles", 6: "triangles"}, 3: {4: "tetrahedra", 10: "tetrahedra", 6: "wedges", 15: "wedges"}}
# By a solid element's number of nodes: where those that Abaqus has lie among Gmsh's.
_WEDGE = [0, 1, 2, 3, 4, 5, 6, 9, 7, 12, 14, 13, 8, 10, 11]
SOLID_ORDER = {10: NODE_ORDER[11], 20: NODE_ORDER[17], 27: NODE_ORDER[17], 15: _WEDGE, 18: _WEDGE}
# Other sections hold results, or say how the mesh was made.
SECTIONS = "Entities", "PartitionedEntities", "Nodes", "ParametricNodes", "Elements"


@dataclass
class _Found:
    version: float
    names: dict[tuple[int, int], str] = field(default_factory=dict)  # by dimension and tag
    entities: Entities = field(default_factory=dict)
    nodes: dict[int, list[float]] = field(default_factory=dict)
    blocks: list[tuple[int, Entity, list[list[int]]]] = field(default_factory=list)
    partitions: int = 1

    @property
    def dimension(self) -> int:
        return max([2, *(dimension for dimension, _, rows in self.blocks if rows)])

    def read_names(self, body: bytes) -> None:
        count, *lines = [line.strip() for line in decode(body).split("\n") if line.strip()] or [""]
        matches = [re.fullmatch(r'([0-3])\s+-?(\d{1,10})\s+"?(.*?)"?', line) for line in lines]
        if count != str(len(lines)) or not all(matches):
            raise ValueError("it must hold a count, and as many lines of a dimension, a tag and a name")
        self.names |= {(int(match[1]), int(match[2])): match[3] for match in matches if match and match[3]}

    def read(self, section: str, numbers: Numbers) -> None:
        if section == "Elements":
            blocks = msh_sections.read_elements(numbers, self.version, self.entities)
            self.blocks += [(dimension, entity, rows) for dimension, entity, rows in blocks if not entity.ghost]
        elif section == "Nodes":
            self._add(msh_sections.read_nodes(numbers, self.version))
        elif section == "ParametricNodes":
            self._add(msh_sections.read_parametric_nodes(numbers))
        else:
            self.partitions = msh_sections.read_entities(numbers, self.version, self.entities, section != "Entities")
        if not numbers.finished():
            raise ValueError("it holds more numbers than its counts say")

    def _add(self, nodes: msh_sections.Nodes) -> None:
        for tag, point in nodes:
            if self.nodes.setdefault(tag, point) != point:
                raise ValueError(f"node {tag} is defined twice")


def read_msh(path: Path, raw: bytes) -> MeshFile:
    sections = MshSections(raw)
    found = _Found(sections.version)
    for name, body in sections:
        try:
            if name == "PhysicalNames":
                found.read_names(body)
            elif name in SECTIONS:
                found.read(name, sections.numbers(body))
        except Unsupported:
            raise
        except ValueError as error:
            raise ValueError(f"${name} is damaged: {error}") from None
    index = {tag: number for number, tag in enumerate(found.nodes)}
    try:
        found.blocks = [(d, entity, [[index[n] for n in row] for row in rows]) for d, entity, rows in found.blocks]
    except KeyError as missing:
        _require_every_partition(path, found)
        raise ValueError(f"node {missing} is used but never defined") from None

    # Format 2 lists an element once for each of its groups, and the other way round where a group has it with a sign.
    cells: dict[frozenset[int], list[int]] = {}
    loose, highest = 0, found.dimension
    for dimension, entity, rows in found.blocks:
        if dimension == highest:
            for row in rows:
                order = SOLID_ORDER.get(len(row)) if highest == 3 else None
                cells.setdefault(frozenset(row), [row[i] for i in order] if order else row)
            loose += 0 if entity.groups else len(rows)
    if not cells:
        raise ValueError(
            "it has no triangles or quadrilaterals. Mesh it in 2-D, and put its surfaces in a physical group: Gmsh "
            "saves only what is in one"
        )
    _require_every_partition(path, found)
    warnings = []
    if 0 < loose < len(cells):
        text = f"{loose:,} of its {len(cells):,} elements are in no physical group, and were taken as part of the body"
        warnings.append(Caveat("assumed", text))
    sizes = sorted({len(cell) for cell in cells.values()})
    types = [
        f"{size}-node {SHAPES[highest].get(size, 'quadrilaterals' if highest == 2 else 'bricks')}" for size in sizes
    ]
    groups = _groups(found, list(cells))
    return MeshFile(list(found.nodes.values()), list(cells.values()), groups, types, warnings, dimension=highest)


def _require_every_partition(path: Path, found: _Found) -> None:
    highest = found.dimension
    lists = [entity.partitions for dimension, entity, rows in found.blocks if dimension == highest and rows]
    own = {partitions[0] for partitions in lists if partitions}
    if len(own) != 1:
        return
    # Format 2 does not say how many there are, but Gmsh ends each file's name with the number of its partition.
    others = own != {1} or any(len(partitions) > 1 for partitions in lists) or path.stem.endswith("_1")
    if found.partitions > 1 or (found.version < 4 and others):
        raise ValueError(
            f"it holds only partition {min(own)} of a mesh: save it as one file, with Mesh.PartitionSplitMeshFiles = 0"
        )


def _groups(found: _Found, cells: list[frozenset[int]]) -> list[Group]:
    """Those of one dimension that share a name are one group."""
    if sum(len(entity.groups) * len(rows) for _, entity, rows in found.blocks) > MAX_MEMBERS:
        raise ValueError(f"its groups are over the limit of {MAX_MEMBERS:,} members in all")
    highest = found.dimension
    elements: dict[tuple[int, int], list[list[int]]] = {key: [] for key in found.names if key[0] <= highest}
    for dimension, entity, rows in found.blocks:
        for tag in entity.groups:
            elements.setdefault((dimension, tag), []).extend(rows)
    tags: dict[tuple[int, str], list[int]] = defaultdict(list)
    for dimension, tag in elements:
        tags[dimension, found.names.get((dimension, tag), str(tag))].append(tag)
    empty = "it has no elements in the file"
    if found.version < 4 and not any(elements.values()):
        empty += ". With Mesh.SaveAll, format 2 loses every group: save without it, or in format 4.1"
    groups, places = [], {cell: place for place, cell in enumerate(cells)}
    for (dimension, name), numbers in tags.items():
        rows = [row for tag in numbers for row in elements[dimension, tag]]
        nodes = sorted({node for row in rows for node in row})
        sides = [(row[0], row[1]) for row in rows] if dimension == 1 else []
        own = sorted({places[frozenset(row)] for row in rows}) if dimension == highest else []
        faces = rows if (dimension, highest) == (2, 3) else []
        groups.append(Group(name, KINDS[dimension], nodes, sides, "", numbers, "" if rows else empty, own, faces))
    return groups
