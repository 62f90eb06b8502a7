"""The pieces, faces and cracks of a solid, as a case gives them."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import Field, ValidationInfo, field_validator

from geometries.parts.figure import Figure
from geometries.solids.cracks import PlaneCrack
from geometries.solids.faces import Level, Selection
from geometries.solids.shapes import ORIGIN, Box, Cone, Fillet, Imported, Piece, Shape, Sphere, Swept, Vector
from studies.bodies.shapes import Corners, HoleSection, Name, chain
from studies.schema.parameters import Anglewise, Lengthwise, Numbers, Parameter
from studies.schema.section import Section, naming, note_reading, path_in_case

Place = tuple[Lengthwise, Lengthwise, Lengthwise]
Direction = tuple[Parameter, Parameter, Parameter]
Places = Annotated[list[Place], Field(min_length=1, max_length=200)]
SHAPES = "box", "cylinder", "cone", "sphere", "outline", "file", "fillet"
# The keys that go with each shape, of which it needs the first.
COMPANIONS = {"cylinder": ("radius",), "cone": ("radii",), "sphere": ("radius",), "fillet": ("edges",)}
COMPANIONS |= {"outline": ("holes", "extrude", "revolve")}  # type: ignore[dict-item]


def vector(numbers: Numbers, given: Sequence[float | str]) -> Vector:
    x, y, z = map(numbers, given)
    return x, y, z


def _as_list(value: object) -> object:
    """One point stands for a list of it."""
    return [value] if isinstance(value, list | tuple) and value and not isinstance(value[0], list | tuple) else value


class StepFile(Section):
    """A checked case holds the text, and no longer the file's name."""

    text: str


class PieceSection(Section):
    #: Two opposite corners.
    box: tuple[Place, Place] | None = None
    #: The two ends of its axis, with a `radius`; or with the `radii` at those ends.
    cylinder: tuple[Place, Place] | None = None
    cone: tuple[Place, Place] | None = None
    #: Its centre, with a `radius`.
    sphere: Place | None = None
    radius: Lengthwise | None = None
    radii: tuple[Lengthwise, Lengthwise] | None = None
    #: A part's corners and holes, in the plane of x and y. A side's `edge` names the face that it sweeps.
    outline: Corners | None = None
    holes: Annotated[list[HoleSection], Field(max_length=200)] | None = None
    #: The outline is extruded from z = 0 to this, or between two z; or revolved by this angle about y, towards z.
    extrude: Lengthwise | tuple[Lengthwise, Lengthwise] | None = None
    revolve: Anglewise | None = None
    #: A STEP file of up to 20 MB.
    file: StepFile | None = None
    #: The radius that rounds the `edges` of the body so far. Each is named by a point on it.
    fillet: Lengthwise | None = None
    edges: Places | None = None
    #: The piece is cut out of the body so far, or only what lies in it is kept. By default it is joined on.
    cut: bool = False
    keep: bool = False
    #: It is first turned by these angles about x, y and z, in that order, and then moved.
    turn: tuple[Anglewise, Anglewise, Anglewise] | None = None
    move: Place | None = None
    _one_edge = field_validator("edges", mode="before")(_as_list)

    @field_validator("file", mode="before")
    @classmethod
    def _read(cls, value: Any, info: ValidationInfo) -> Any:
        from studies.readers.drawings.drawing import read_solid
        from studies.readers.drawings.step_text import checked_step

        if isinstance(value, Mapping):
            checked_step(str(value.get("text")))
        if not isinstance(value, str):
            return value
        text, reading = read_solid(path_in_case(value, info), value)
        note_reading(info, reading)
        return {"text": text}

    def _swept(self, numbers: Numbers) -> Swept:
        holes = [hole.loop(f"holes[{i}]", numbers, hole.edge or "") for i, hole in enumerate(self.holes or (), start=1)]
        loops = Figure(chain("outline", self.outline or (), numbers, True), holes).checked().loops
        if self.one_of("extrude", "revolve") == "revolve":
            return Swept(loops, degrees=numbers(self.revolve or 0))
        return Swept(loops, numbers.pair(self.extrude if isinstance(self.extrude, tuple) else (0.0, self.extrude or 0)))

    def _shape(self, numbers: Numbers) -> Shape | Fillet:
        kind = self.one_of(*SHAPES)
        own = COMPANIONS.get(kind, ())
        for key in self.given(*sorted({key for keys in COMPANIONS.values() for key in keys} - set(own))):
            raise ValueError(f"a {kind} takes no {key}")
        if len(own) == 1 and not self.given(*own):
            raise ValueError(f"a {kind} needs its {own[0]}")
        radius = numbers(self.radius or 0)
        if self.box:
            return Box(*(vector(numbers, corner) for corner in self.box))
        if ends := self.cylinder or self.cone:
            start, end = (vector(numbers, each) for each in ends)
            return Cone(start, end, numbers.pair(self.radii) if self.radii else (radius, radius))
        if self.sphere:
            return Sphere(vector(numbers, self.sphere), radius)
        if self.edges:
            return Fillet(numbers(self.fillet or 0), [vector(numbers, point) for point in self.edges])
        return Imported(self.file.text) if self.file else self._swept(numbers)

    def piece(self, numbers: Numbers, is_first: bool) -> Piece:
        shape = self._shape(numbers)
        if (self.cut and self.keep) or (self.edges and (self.cut or self.keep or self.turn or self.move)):
            raise ValueError("a fillet takes only its edges" if self.edges else "give cut or keep, not both")
        if is_first and (self.cut or self.keep or self.edges):
            raise ValueError("the first piece has no body to work on, so it must be a shape that is joined")
        turn, move = (vector(numbers, each or ORIGIN) for each in (self.turn, self.move))
        return Piece(shape, "cut" if self.cut else "keep" if self.keep else "join", turn, move)


Pieces = Annotated[list[PieceSection], Field(min_length=1, max_length=300)]


def pieces_of(sections: Sequence[PieceSection], numbers: Numbers, key: str) -> list[Piece]:
    pieces = []
    for i, section in enumerate(sections, start=1):
        with naming(f"{key}[{i}]"):
            pieces.append(section.piece(numbers, i == 1))
    return pieces


class Planes(Section):
    x: Lengthwise | None = None
    y: Lengthwise | None = None
    z: Lengthwise | None = None

    def levels(self, numbers: Numbers) -> list[Level]:
        return [Level(axis, numbers(at)) for axis, at in enumerate((self.x, self.y, self.z)) if at is not None]


class FaceSection(Planes):
    #: A name is for all flat faces on one plane, given as `x`, `y` or `z`; or for the face through a point, or several.
    through: Places | None = None
    #: Two opposite corners of a box, outside which the faces are left out.
    within: tuple[Place, Place] | None = None
    _one_point = field_validator("through", mode="before")(_as_list)

    def selection(self, numbers: Numbers) -> Selection:
        self.one_of("x", "y", "z", "through")
        within = self.within and Box(*(vector(numbers, corner) for corner in self.within))
        return Selection(
            [vector(numbers, at) for at in self.through] if self.through else self.levels(numbers)[0], within
        )


class SolidRegion(Section):
    #: A region has the material `[materials.NAME]`, and pieces as the body does.
    name: Name
    body: Pieces


class SolidCrack(Section):
    name: Name | None = None
    #: An ellipse's centre, the normal of its plane, the direction of its first axis, and its two semi-axes. Its second
    #: axis is `axis` × `normal`. A circle needs no `axis`.
    centre: Place | None = None
    normal: Direction | None = None
    axis: Direction | None = None
    semi_axes: tuple[Lengthwise, Lengthwise] | None = None
    #: How far the ellipse goes back along its axis, lest it come out on the far side of a hole.
    behind: Lengthwise | None = None
    #: In its place, the corners of a plane polygon.
    points: Annotated[list[Place], Field(min_length=3, max_length=200)] | None = None
    #: Or two points of a straight front, with a `centre` anywhere on the crack. It runs from surface to surface.
    front: tuple[Place, Place] | None = None

    def crack(self, name: str, numbers: Numbers) -> PlaneCrack:
        kind, normal = self.one_of("semi_axes", "points", "front"), self.normal and vector(numbers, self.normal)
        needed = {"semi_axes": ("centre", "normal"), "front": ("centre",)}.get(kind, ())
        for key in (key for key in needed if not self.given(key)):
            raise ValueError(f"{key} is missing")
        for key in self.given(*{"points": ("centre", "axis", "behind"), "front": ("axis", "behind")}.get(kind, ())):
            raise ValueError(f"{key} does not go with {kind}")
        if self.points:
            return PlaneCrack.polygon(name, [vector(numbers, point) for point in self.points], normal)
        centre = vector(numbers, self.centre or ORIGIN)
        if self.front:
            one, other = (vector(numbers, point) for point in self.front)
            return PlaneCrack.half_plane(name, one, other, centre, normal)
        assert self.semi_axes and normal
        first, second = numbers.pair(self.semi_axes)
        if self.axis is None and first != second:
            raise ValueError("an ellipse needs the direction of its first semi-axis, as axis")
        axis = vector(numbers, self.axis) if self.axis else PlaneCrack.across(normal)
        behind = {} if self.behind is None else {"behind": numbers(self.behind)}
        return PlaneCrack(name, centre, normal, axis, (first, second), **behind)  # type: ignore[arg-type]
