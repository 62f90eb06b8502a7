"""The nodes and elements of a deck's parts and instances, and where each instance is put."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from geometries.mesh import Floats
from studies.readers.meshes.deck_keywords import REFUSED, SECTIONS, squeezed
from studies.readers.meshes.deck_syntax import Block, Line, label, unquoted

PLANE = re.compile(r"(?:CPS|CPE|CPEG|CAX|S|M3D|STRI)(3|4|6|8|9)[A-Z]*\d?")
SOLID = re.compile(r"C3D(4|6|8|10|15|20)[A-Z]*")
LINES = re.compile(r"(?:T[23]D|B[23]|R2D|RB2D)\w+")
POINTS_AND_LINKS = re.compile(r"(?:MASS|ROTARYI|SPRING|DASHPOT|CONN[23]D|DCOUP[23]D|GAP|JOINT|HEATCAP)\w*")
OTHER_TYPES = {"CGAX": "axisymmetric with twist", "COH": "cohesive", "CIN": "infinite"}


@dataclass(frozen=True, eq=False)
class Placement:
    """From local to global coordinates."""

    axes: Floats = field(default_factory=lambda: np.eye(3))  # one in each row
    origin: Floats = field(default_factory=lambda: np.zeros(3))

    def __call__(self, points: Sequence[Sequence[float]]) -> list[list[float]]:
        return (np.reshape(points, (-1, 3)) @ self.axes + self.origin).tolist()


def _unit(vector: Floats, line: Line) -> Floats:
    length = math.hypot(*vector)
    if not 0 < length < math.inf:
        raise line.error("these points define no axis")
    return vector / length


def _system(block: Block) -> Placement:
    """An origin; then perhaps a point on the local x axis; then perhaps one in the local x-y plane."""
    rows = [row for row in block.rows if row.items]
    if len(rows) > 2:
        raise rows[2].error("*System takes at most two lines")
    if not rows:
        return Placement()
    origin, on_x = np.reshape(rows[0].reals(rows[0].items, 6), (2, 3))
    if len(rows) == 1 and len(rows[0].items) <= 3:
        return Placement(origin=origin)
    if len(rows) == 1:
        x, z = _unit((on_x - origin) * (1, 1, 0), rows[0]), np.array([0.0, 0.0, 1.0])
    else:
        x = _unit(on_x - origin, rows[0])
        z = _unit(np.cross(x, rows[1].reals(rows[1].items, 3) - origin), rows[1])
    return Placement(np.array([x, np.cross(z, x), z]), origin)


def _position(block: Block) -> Placement:
    """A translation, and after it a turn about the axis through two points."""
    rows, shift = list(block.rows), np.zeros(3)
    if rows and len(rows[0].items) <= 3:
        first = rows.pop(0)
        shift = np.array(first.reals(first.items, 3))
    if not rows:
        return Placement(origin=shift)
    if len(rows) > 1 or len(rows[0].items) > 7:
        raise rows[-1].error("*Instance takes a line of 3 numbers to move it, and a line of 7 to turn it")
    *ends, degrees = rows[0].reals(rows[0].items, 7)
    if not degrees:
        return Placement(origin=shift)
    start, end = np.reshape(ends, (2, 3))
    axis, cosine, sine = _unit(end - start, rows[0]), math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    axes = cosine * np.eye(3) + sine * np.cross(axis, np.eye(3)) + (1 - cosine) * np.outer(axis, axis)
    return Placement(axes, (shift - start) @ axes + start)


@dataclass(eq=False)
class Scope:
    """A part, an instance or the assembly. Each has numbers and names of its own."""

    name: str = ""
    label: str = ""
    nodes: dict[int, list[float]] = field(default_factory=dict)
    elements: dict[int, tuple[str, list[int]]] = field(default_factory=dict)  # its type and its nodes
    # What defines its sets and sections, in order. *Node and *Element come with the numbers that they define.
    later: list[tuple[Block, list[int]]] = field(default_factory=list)
    system: Placement = field(default_factory=Placement)
    position: Placement = field(default_factory=Placement)

    def add_nodes(self, block: Block) -> None:
        system = squeezed(block.get("SYSTEM") or "R")
        if not ("RECTANGULAR".startswith(system) or "CYLINDRICAL".startswith(system)):
            raise block.line.error(f"*Node, system={system[:20]} is not read. Allowed: R, C")
        rows = [(row, items) for row in block.rows if (items := row.items)]
        points = [row.reals(items[1:], 3) for row, items in rows]
        if system.startswith("C"):
            points = [
                [r * math.cos(math.radians(angle)), r * math.sin(math.radians(angle)), z] for r, angle, z in points
            ]
        numbers = [row.whole(items[0]) for row, items in rows]
        for number, point, (row, _) in zip(numbers, self.system(points), rows, strict=True):
            if self.nodes.setdefault(number, point) != point:
                raise row.error(f"node {number} is defined twice, at different places")
        self.later.append((block, numbers))

    def add_elements(self, block: Block) -> None:
        kind = squeezed(block.need("TYPE"))
        meshed = PLANE.fullmatch(kind) or SOLID.fullmatch(kind)
        if not (meshed or LINES.fullmatch(kind) or POINTS_AND_LINKS.fullmatch(kind)):
            family = next((f", which is {word}," for start, word in OTHER_TYPES.items() if kind.startswith(start)), "")
            raise block.line.error(
                f"elements of type {kind[:20]}{family} are not read. Allowed: plane and solid ones, such as CPE8R or "
                "C3D10"
            )
        numbers, items = [], []
        for row in block.rows:
            items += row.items
            if not items or (meshed and len(items) <= int(meshed[1]) and row.text.endswith(",")):
                continue
            number = row.whole(items[0])
            if number in self.elements or (meshed and len(items) != 1 + int(meshed[1])):
                raise row.error(f"an element needs a number of its own and the nodes of a {kind}")
            # A link may end at the ground, or at a node of any instance. It is not solved, so its nodes are not needed.
            nodes = [] if POINTS_AND_LINKS.fullmatch(kind) else [row.whole(item) for item in items[1:]]
            self.elements[number], items = (kind, nodes), []
            numbers.append(number)
        if items:
            raise block.rows[-1].error(f"the last element lacks some nodes of a {kind}")
        self.later.append((block, numbers))


def read_scopes(blocks: Sequence[Block]) -> tuple[list[Scope], Scope]:
    """The instances, and the assembly, which is all there is in a deck without parts."""
    parts: dict[str, Scope] = {}
    instances: dict[str, Scope] = {}
    scope = assembly = Scope()
    for block in blocks:
        keyword = block.keyword
        if reason := next((reason for reason, names in REFUSED.items() if keyword in names), None):
            raise block.line.error(f"*{keyword} is not read. It {reason}")
        if keyword in ("Part", "Instance"):
            name, known = block.need("NAME"), parts if keyword == "Part" else instances
            if scope is not assembly:
                raise block.line.error(f"'{scope.name}' lacks its *End Part or *End Instance")
            if label(name) in known:
                raise block.line.error(f"there are two of *{keyword} named '{unquoted(name)}'")
            scope = known[label(name)] = (
                Scope(unquoted(name), label(name)) if keyword == "Part" else _instance(block, parts)
            )
            if sum(len(instance.nodes) for instance in instances.values()) > 5_000_000:
                raise block.line.error("the instances are over the limit of 5 million nodes")
        elif keyword in ("End Part", "End Instance"):
            scope = assembly
        elif keyword == "System":
            scope.system = _system(block)
        elif keyword == "Node":
            scope.add_nodes(block)
        elif keyword == "Element":
            scope.add_elements(block)
        elif keyword in ("Nset", "Elset", "Surface", "Tie", *SECTIONS):
            scope.later.append((block, []))
    if scope is not assembly:
        raise ValueError(f"the deck is cut short: '{scope.name}' lacks its *End Part or *End Instance")
    return list((instances or parts).values()), assembly


def _instance(block: Block, parts: dict[str, Scope]) -> Scope:
    part = parts.get(label(block.need("PART")))
    if part is None:
        raise block.line.error(f"the part '{unquoted(block.need('PART'))}' is not defined")
    name = block.need("NAME")
    return Scope(
        unquoted(name), label(name), dict(part.nodes), dict(part.elements), list(part.later), position=_position(block)
    )
