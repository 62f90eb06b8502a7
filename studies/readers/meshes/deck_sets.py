"""A deck's instances as one numbered mesh, with the node and element sets of each scope."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from studies.readers.meshes.contents import MAX_MEMBERS
from studies.readers.meshes.deck_parts import Scope
from studies.readers.meshes.deck_syntax import Block, Line, is_whole, label, unquoted

Kind = Literal["nset", "elset"]
Side = tuple[int, ...]  # its two ends, and its middle if it has one. A surface of nodes has them one by one.
FACES = {f"{letter}{place + 1}": place for letter in "se" for place in range(6)}  # a solid's S1, a shell's E1


@dataclass
class Names:
    """One scope's own numbers and labels."""

    instance: str
    numbers: dict[Kind, dict[int, int]]  # the deck's number -> the place in the whole mesh
    sets: dict[tuple[Kind, str], set[int]] = field(default_factory=dict)
    surfaces: dict[str, set[Side]] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)  # of surfaces
    spelling: dict[str, str] = field(default_factory=dict)
    hidden: set[str] = field(default_factory=set)  # the element sets that CAE makes for itself, as for a surface

    def key(self, name: str) -> str:
        self.spelling.setdefault(label(name), unquoted(name))
        return label(name)


class Numbered:
    def __init__(self, instances: Sequence[Scope], assembly: Scope) -> None:
        self.points: list[list[float]] = []
        self.elements: list[tuple[str, list[int]]] = []
        self.owners: list[str] = []  # the instance of each element
        self._members = 0
        self.placed = placed = [self._place(scope) for scope in (*instances, assembly)]
        self.instances = {scope.label: names for scope, names in zip(instances, placed[:-1], strict=True)}
        self.assembly = placed[-1]
        for scope, names in zip((*instances, assembly), placed, strict=True):
            for block, numbers in scope.later:
                self._define(names, block, numbers)

    def _place(self, scope: Scope) -> Names:
        nodes = {number: place for place, number in enumerate(scope.nodes, start=len(self.points))}
        elements = {number: place for place, number in enumerate(scope.elements, start=len(self.elements))}
        self.owners += [scope.name] * len(elements)
        self.points += scope.position(list(scope.nodes.values()))
        try:
            self.elements += [(kind, [nodes[node] for node in own]) for kind, own in scope.elements.values()]
        except KeyError as missing:
            where = f" of '{scope.name}'" if scope.name else ""
            raise ValueError(f"node {missing}{where} is used by an element but never defined") from None
        return Names(scope.name, {"nset": nodes, "elset": elements})

    def owner(self, names: Names, item: str) -> tuple[Names, str]:
        """Where `Instance.name` or `Assembly.Instance.name` is defined, and its label there."""
        *path, last = label(item).split(".")
        if path and path[-1] in self.instances and label(item) not in names.spelling:
            return self.instances[path[-1]], last
        return names, label(item)

    def _numbered(self, names: Names, kind: Kind) -> dict[int, int]:
        if not names.numbers[kind] and len(self.instances) == 1:  # a set added by hand, without its instance=
            (names,) = self.instances.values()
        return names.numbers[kind]

    def find(self, names: Names, kind: Kind, item: str, line: Line) -> set[int]:
        owner, key = (names, item) if is_whole(item) else self.owner(names, item)
        if is_whole(key) and int(key) in (numbers := self._numbered(owner, kind)):
            return {numbers[int(key)]}
        if (kind, key) in owner.sets:
            return owner.sets[kind, key]
        what = {"nset": "node", "elset": "element"}[kind] + ("" if is_whole(key) else " set")
        where = f" in '{owner.instance}'" if owner.instance else ""
        raise line.error(f"{what} {unquoted(item)[:80]} is used but never defined{where}")

    def count(self, members: int) -> None:
        self._members += members
        if self._members > MAX_MEMBERS:
            raise ValueError(f"its sets are over the limit of {MAX_MEMBERS:,} members in all")

    def _define(self, names: Names, block: Block, numbers: list[int]) -> None:
        kind: Kind = "nset" if block.keyword in ("Node", "Nset") else "elset"
        if block.keyword in ("Nset", "Elset"):
            name, members = block.need(kind.upper()), self._listed(names, kind, block)
        elif block.keyword in ("Node", "Element") and block.get(kind.upper()):
            name, members = block.need(kind.upper()), {names.numbers[kind][number] for number in numbers}
        else:
            return
        names.sets.setdefault((kind, names.key(name)), set()).update(members)
        if kind == "elset" and "INTERNAL" in block.parameters and label(name).rpartition("_")[2] in FACES:
            names.hidden.add(label(name))

    def _listed(self, names: Names, kind: Kind, block: Block) -> set[int]:
        if instance := block.get("INSTANCE"):
            if label(instance) not in self.instances:
                raise block.line.error(f"the instance '{unquoted(instance)}' is not defined")
            names = self.instances[label(instance)]
        members: set[int] = set()
        if kind == "nset" and (elset := block.get("ELSET")):
            members = self.nodes_of(self.find(names, "elset", elset, block.line))
            self.count(len(members))
        for row in block.rows:
            if "GENERATE" in block.parameters and row.items:
                parts = [self._generated(self._numbered(names, kind), row)]
            else:
                parts = [self.find(names, kind, item, row) for item in row.items if item]
            for part in parts:
                self.count(len(part))
                members |= part
        return members

    def _generated(self, numbers: dict[int, int], row: Line) -> set[int]:
        first, last, step, *more = [*(row.whole(item or "0") for item in row.items), 0, 0]
        if last < first or any(more):
            raise row.error("with `generate`, a line is a first number, a last one that is no smaller, and a step")
        wanted = range(first, last + 1, step or 1)
        self.count(min(len(wanted), len(numbers)))
        if len(wanted) < len(numbers):
            return {numbers[number] for number in wanted if number in numbers}
        return {place for number, place in numbers.items() if number in wanted}

    def nodes_of(self, elements: set[int]) -> set[int]:
        return {node for element in elements for node in self.elements[element][1]}
