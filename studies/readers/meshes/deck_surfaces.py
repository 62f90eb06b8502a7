"""The surfaces of a deck, and with its sets the groups that a case can name."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from geometries.mesh import SIDES, TETRAHEDRON_SIDES
from studies.readers.meshes.contents import Group, as_solved
from studies.readers.meshes.deck_keywords import spelt_out, squeezed
from studies.readers.meshes.deck_parts import PLANE, SOLID, Scope
from studies.readers.meshes.deck_sets import FACES, Names, Numbered, Side
from studies.readers.meshes.deck_syntax import Block, Line


@dataclass(frozen=True)
class Tie:
    block: Block
    names: Names


class Assembled(Numbered):
    def __init__(self, instances: Sequence[Scope], assembly: Scope) -> None:
        super().__init__(instances, assembly)  # first, as a surface may come before the sets that it names
        self.ties: list[Tie] = []
        for scope, names in zip((*instances, assembly), self.placed, strict=True):
            for block, _ in scope.later:
                if block.keyword == "Surface":
                    self._surface(names, block)
                elif block.keyword == "Tie":
                    self.ties.append(Tie(block, names))

    def _sides(self, element: int) -> list[Side]:
        kind, nodes = self.elements[element]
        if SOLID.fullmatch(kind):
            own, count = as_solved(nodes), 5 if len(nodes) in (6, 15) else 6
            sides = TETRAHEDRON_SIDES if len(own) in (4, 10) else SIDES[3][:count]
            return [tuple(own[i] for i in side if i < len(own)) for side in sides.tolist()]
        if not PLANE.fullmatch(kind):
            return [(nodes[0], nodes[-1], *nodes[1:-1])] if nodes else []
        corners = 3 if len(nodes) in (3, 6) else 4
        return [(nodes[i], nodes[(i + 1) % corners], *nodes[corners + i : corners + i + 1]) for i in range(corners)]

    @cached_property
    def is_solid(self) -> bool:
        return any(map(SOLID.fullmatch, {kind for kind, _ in self.elements}))

    @cached_property
    def _every_side(self) -> list[Side]:
        meshed = SOLID if self.is_solid else PLANE
        return [
            side
            for place, (kind, _) in enumerate(self.elements)
            if meshed.fullmatch(kind)
            for side in self._sides(place)
        ]

    @cached_property
    def _sharing(self) -> Counter[frozenset[int]]:
        return Counter(map(frozenset, self._every_side))

    def _surface(self, names: Names, block: Block) -> None:
        """One that cannot be read is refused only when a case asks for it."""
        key = names.key(block.need("NAME"))
        sides = names.surfaces.setdefault(key, set())
        kind = squeezed(block.get("TYPE") or "ELEMENT")
        try:
            if block.get("CROP") is not None:
                raise block.line.error("*Surface, crop is not read")
            if (how := block.get("COMBINE")) is not None:
                sides |= self._combined(names, block, squeezed(how) or "UNION")
            elif "NODE".startswith(kind):
                rows = [row for row in block.rows if row.items]
                sides |= {(node,) for row in rows for node in self.find(names, "nset", row.items[0], row)}
            elif "ELEMENT".startswith(kind):
                sides |= {side for row in block.rows if row.items for side in self._faces(names, row)}
            else:
                raise block.line.error(f"*Surface, type={kind[:20]} is not made of the mesh's sides or nodes")
        except ValueError as error:
            names.faults[key] = str(error)
        self.count(len(sides))

    def _faces(self, names: Names, row: Line) -> Iterator[Side]:
        item, face = [*row.items, ""][:2]
        face = squeezed(face)
        for element in self.find(names, "elset", item, row):
            kind, sides = self.elements[element][0], self._sides(element)
            letter = "S" if kind.startswith("C") else "E"  # on a shell, programs differ on what S3 means
            if not face or len(sides) < 2:  # all that are free
                yield from (side for side in sides if self._sharing[frozenset(side)] < 2)
            elif face.startswith(letter) and FACES.get(face.lower(), 6) < len(sides):
                yield sides[FACES[face.lower()]]
            else:
                raise row.error(f"{face[:20]} is not a side of a {kind} in its plane")

    def _surface_named(self, names: Names, item: str, row: Line) -> set[Side]:
        owner, key = self.owner(names, item)
        if key not in owner.surfaces or key in owner.faults:
            raise row.error(f"the surface '{key}' is not defined, or cannot be read")
        return owner.surfaces[key]

    @cached_property
    def _free(self) -> list[Side]:
        return [side for side in self._every_side if self._sharing[frozenset(side)] < 2]

    def tied_surfaces(self, tie: Tie) -> Iterator[tuple[list[Side], list[Side]]]:
        """The sides of each secondary surface and of its main one. A surface of nodes has those that it spans."""

        def sides(surface: set[Side], only: set[int] | None = None) -> list[Side]:
            nodes = {side[0] for side in surface if len(side) == 1}
            found = [side for side in surface if len(side) > 1]
            found += [side for side in self._free if nodes.issuperset(side)] if nodes else []
            return [side for side in found if side[0] != side[1] and (only is None or only.issuperset(side))]

        nset = tie.block.get("TIEDNSET")
        only = self.find(tie.names, "nset", nset, tie.block.line) if nset else None
        for row in (row for row in tie.block.rows if row.items):
            secondary, main = (self._surface_named(tie.names, item, row) for item in [*row.items, ""][:2])
            yield sides(secondary, only), sides(main)

    def _combined(self, names: Names, block: Block, how: str) -> set[Side]:
        parts = [self._surface_named(names, item, row) for row in block.rows for item in row.items if item]
        meant = spelt_out(how, ("UNION", "INTERSECTION", "DIFFERENCE"))
        if not (meant and parts):
            raise block.line.error(f"*Surface, combine={how[:20]} is not read")
        if meant[0] == "UNION":
            return parts[0].union(*parts)
        return parts[0].intersection(*parts) if meant[0] == "INTERSECTION" else parts[0].difference(*parts[1:])

    def groups(self, kept: Sequence[int]) -> Iterator[Group]:
        """`kept` are the elements that become cells."""
        places = {element: place for place, element in enumerate(kept)}
        for names in (*self.instances.values(), self.assembly):
            for (kind, key), members in names.sets.items():
                lines = [self._sides(element) for element in names.sets.get(("elset", key), ())]
                ends = [(sides[0][0], sides[0][1]) for sides in lines if len(sides) == 1]
                name = names.spelling[key]
                cells = sorted(places[own] for own in names.sets.get(("elset", key), ()) if own in places)
                if kind == "nset":
                    same = ends and members == self.nodes_of(names.sets["elset", key])
                    yield Group(name, kind, sorted(members), ends if same else [], names.instance, cells=cells)
                elif ("nset", key) not in names.sets and key not in names.hidden:  # CAE writes both for one set
                    ends = ends if len(ends) == len(members) else []
                    yield Group(name, kind, sorted(self.nodes_of(members)), ends, names.instance, cells=cells)
            for key, sides in names.surfaces.items():
                nodes, ends = sorted({n for side in sides for n in side}), [(s[0], s[1]) for s in sides if len(s) > 1]
                faces, fault = [side for side in sides if len(side) > 2 and self.is_solid], names.faults.get(key, "")
                yield Group(names.spelling[key], "surface", nodes, ends, names.instance, fault=fault, faces=faces)
