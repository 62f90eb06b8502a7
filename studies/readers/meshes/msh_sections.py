"""The entities, nodes and elements of Gmsh's formats 2, 4.0 and 4.1."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from studies.readers.meshes.msh_numbers import Numbers, TextNumbers, Whole

# Gmsh's element type -> its dimension and its number of nodes.
TYPES = {15: (0, 1), 1: (1, 2), 8: (1, 3), 2: (2, 3), 9: (2, 6), 3: (2, 4), 16: (2, 8), 10: (2, 9)}
TYPES |= {4: (3, 4), 11: (3, 10), 5: (3, 8), 17: (3, 20), 12: (3, 27), 6: (3, 6), 18: (3, 15), 13: (3, 18)}


class Unsupported(ValueError):
    """The file is sound, but holds what is not read."""


@dataclass(frozen=True)
class Entity:
    """A point, a curve or a surface of the geometry, or one partition's share of it."""

    groups: Sequence[int] = ()
    partitions: Sequence[int] = ()
    ghost: bool = False  # its elements are copies of another partition's


Entities = dict[tuple[int, int], Entity]  # by dimension and tag
Nodes = Iterator[tuple[int, list[float]]]
Elements = Iterator[tuple[int, Entity, list[list[int]]]]  # in blocks: the dimension, the entity, each element's nodes


def _type(number: int) -> tuple[int, int]:
    if number not in TYPES:
        raise Unsupported(
            f"elements of Gmsh's type {number} are not read. Allowed: triangles, quadrilaterals, tetrahedra, "
            "bricks and wedges, of order 1 or 2"
        )
    return TYPES[number]


def _counted(numbers: Numbers) -> list[int]:
    return numbers.wholes(numbers.wholes(1, "size")[0])


def read_entities(numbers: Numbers, version: float, known: Entities, partitioned: bool) -> int:
    """Add to `known`, and return the number of partitions."""
    total = 1
    if partitioned:
        total, ghosts = numbers.wholes(2, "size")
        known |= {
            (dimension, tag): Entity(ghost=True) for tag in numbers.wholes(2 * ghosts)[::2] for dimension in (2, 3)
        }
    for dimension, count in enumerate(numbers.wholes(4, "size")):
        for _ in range(count):
            tag, *parent = numbers.wholes(3 if partitioned else 1)
            partitions = _counted(numbers) if partitioned else []
            numbers.rows(1, 0, "int", 3 if dimension == 0 and version > 4 else 6)
            groups: Sequence[int] = [abs(group) for group in _counted(numbers)]  # a sign only gives a direction
            if dimension:
                _counted(numbers)
            if partitioned and parent[0] != dimension:
                groups = []  # a seam between partitions: its numbers are those of the groups of another dimension
            elif partitioned and (dimension, parent[1]) in known:
                groups = known[dimension, parent[1]].groups
            known[dimension, tag] = Entity(groups, partitions)
    return total


def _blocks(numbers: Numbers, version: float) -> Iterator[tuple[int, int, int, int]]:
    """The heading of each block of format 4: its entity's dimension and tag, its own kind, and its count."""
    blocks = numbers.wholes(4 if version > 4 else 2, "size")[0]
    for _ in range(blocks):
        first, second, kind = numbers.wholes(3)
        (count,) = numbers.wholes(1, "size")
        dimension, tag = (first, second) if version > 4 else (second, first)
        if not 0 <= dimension <= 3:
            raise ValueError(f"a block has the dimension {dimension}")
        yield dimension, tag, kind, count


def read_nodes(numbers: Numbers, version: float) -> Nodes:
    if version < 4:
        tags, points = numbers.rows(numbers.count_line(), 1, "int", 3)
        yield from zip(tags.ravel().tolist(), points.tolist(), strict=True)
        return
    for dimension, _, parametric, count in _blocks(numbers, version):
        reals = 3 + dimension if parametric else 3
        if version > 4:
            tags, points = numbers.rows(count, 1, "size", 0)[0], numbers.rows(count, 0, "size", reals)[1]
        else:
            tags, points = numbers.rows(count, 1, "int", reals)
        yield from zip(tags.ravel().tolist(), points[:, :3].tolist(), strict=True)


def read_parametric_nodes(numbers: Numbers) -> Nodes:
    """Format 2 gives them a section of their own."""
    for _ in range(numbers.count_line()):
        tag, point = numbers.rows(1, 1, "int", 3)
        dimension, _ = numbers.wholes(2)
        if dimension in (1, 2):
            numbers.rows(1, 0, "int", dimension)
        yield int(tag[0, 0]), point[0].tolist()


def read_elements(numbers: Numbers, version: float, entities: Entities) -> Elements:
    if version < 4:
        yield from _elements_of_format_2(numbers)
        return
    width: Whole = "size" if version > 4 else "int"
    for dimension, tag, kind, count in _blocks(numbers, version):
        own_dimension, nodes = _type(kind)
        if entities and (dimension, tag) not in entities:
            raise ValueError(f"a block belongs to entity {tag} of dimension {dimension}, which is not defined")
        table = numbers.rows(count, 1 + nodes, width, 0)[0]
        yield own_dimension, entities.get((dimension, tag), Entity()), table[:, 1:].tolist()


def _elements_of_format_2(numbers: Numbers) -> Elements:
    left = numbers.count_line()
    while left > 0:
        if isinstance(numbers, TextNumbers):
            (_, kind, tags), count = numbers.wholes(3), 1
            table = np.array([numbers.wholes(max(tags, 0) + _type(kind)[1])])
        else:
            kind, count, tags = numbers.wholes(3)
            table = numbers.rows(count, 1 + max(tags, 0) + _type(kind)[1], "int", 0)[0][:, 1:]
        if tags < 0:
            raise ValueError("an element has a negative number of tags")
        left -= count
        for row in table.tolist():
            # The tags are its group or 0, its entity, a count of partitions, and those partitions.
            groups = [abs(row[0])] if tags and row[0] else []
            yield _type(kind)[0], Entity(groups, row[3:tags]), [row[tags:]]
