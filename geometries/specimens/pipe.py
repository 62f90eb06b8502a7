"""A straight pipe with a semi-elliptical surface crack: the cracked block, wrapped round the pipe's axis."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np

from geometries.checks import require_between
from geometries.declaration import BY_DIAMETER, BY_LENGTH, Declared, Key, Limit
from geometries.mesh import Floats, Mesh
from geometries.meshing.cracked_block import cracked_block
from geometries.meshing.density import Density
from geometries.model import Load, Model, Support, Traction
from geometries.places import Ellipse, Front, Level, on_cylinder
from geometries.sketch import DOWN, LEFT, RIGHT, UP, Arrows, Dimension, Mark, Name, Radius, Shape, Sketch, View, path
from geometries.sketch_parts import arc, pulled, rectangle, solid
from geometries.specimens.surface_crack import (
    ASPECT_RATIOS,
    CRACK_LIMITS,
    WELD_LIMIT,
    CrackDepth,
    CrackHalfLength,
    WeldWidth,
    quarter_supports,
    require_part_through,
)

LONGEST = 0.9  # of the circumference, or of a given length, for a semi-ellipse
THINNEST = 2000  # Ri/t. At twice that, rounding hides the stiffness of the wall in bending.
WIDEST_TURN = math.radians(24)  # of an element in a thick wall. In a thin one, its chord must keep close to the circle.
UNWARPED = 24.0  # the half length of a pipe with an endless crack along it, over √(R·t)
SHOWN = 3  # outer radii of pipe on each side of the crack, where the case gives no length


def long_length(inner_radius: float, thickness: float, c: float, axial: bool) -> float:
    """Of a pipe whose ends do not matter. A crack makes the section oval, which dies away over about R·√(R/t)."""
    radius = inner_radius + thickness / 2
    beyond = radius * min(2 * math.sqrt(radius / thickness), 8) + 4 * c
    return 2 * (beyond + c if axial else beyond)


@dataclass(frozen=True)
class Pipe(Declared):
    """A straight, capped pipe with a semi-elliptical surface crack halfway along it, in mm.

    It takes a pressure inside, an axial stress, and bending that is most tensile at the crack. Round the pipe, the
    crack's length is the arc on the cracked surface, and its front is an ellipse in that arc and the depth.

    An axial crack with a/c under 0.0015 is taken as endless, and so is one that goes over 0.9 of the way round: it then
    has its full depth all along the pipe, or right round it.
    """

    inner_radius: Annotated[float, Key("Ri, the radius of the bore", 100)]
    thickness: Annotated[float, Key("t, the wall's thickness", 10)]
    orientation: Annotated[Literal["axial", "circumferential"], Key("the way that the crack runs", "axial", "")]
    side: Annotated[Literal["inside", "outside"], Key("the surface that is cracked", "inside", "")]
    crack_depth: CrackDepth
    crack_half_length: CrackHalfLength
    length: Annotated[float | None, Key("the whole pipe's", default="long enough that its ends do not matter")] = None
    density: Density = Density()  # noqa: RUF009 (frozen)
    collar: bool = False  # whether the mesh has that region at its end, which can be kept from yielding
    weld_width: WeldWidth = None
    kind, title, load = "pipe", "Pipe with a surface crack", "pressure"
    other_sizes = BY_DIAMETER, BY_LENGTH
    limits = (
        CRACK_LIMITS[0],
        replace(CRACK_LIMITS[1], low=0),
        Limit("inner_radius", "thickness", 1, THINNEST, "radius_ratio", in_place_of="inner_radius"),
        Limit("length", "thickness", 2, 1e6),
        WELD_LIMIT,
    )

    @property
    def axial(self) -> bool:
        return self.orientation == "axial"

    @property
    def outer_radius(self) -> float:
        return self.inner_radius + self.thickness

    @property
    def cracked_radius(self) -> float:
        return self.inner_radius if self.side == "inside" else self.outer_radius

    @property
    def section_width(self) -> float:
        """The width for the finite-width factor of a flat plate's K: there is none."""
        return math.inf

    @property
    def cap_stress(self) -> float:
        """The axial stress that a unit pressure on the caps gives."""
        return self.inner_radius**2 / (self.outer_radius**2 - self.inner_radius**2)

    @property
    def is_endless(self) -> bool:
        most = self.crack_depth / ASPECT_RATIOS[0] if self.axial else LONGEST * math.pi * self.cracked_radius
        return self.crack_half_length > most * (1 + 1e-5)

    @property
    def whole_length(self) -> float:
        c = 0.0 if self.is_endless else self.crack_half_length
        return self.length or long_length(self.inner_radius, self.thickness, c, self.axial)

    def values(self) -> Mapping[str, float | None]:
        return vars(self) | {"length": self.whole_length}

    def check(self) -> None:
        require_part_through(self.crack_depth, self.thickness)
        if self.meshed and not self.is_endless:
            aspect = self.crack_depth / self.crack_half_length
            require_between("crack_depth/crack_half_length", aspect * (1 + 1e-5), ASPECT_RATIOS[0], math.inf)
        most = (LONGEST if self.meshed else 1) * self.whole_length / 2
        if self.axial and self.length and self.crack_half_length >= most * (1 + 1e-9):
            raise ValueError(
                f"the crack is too long for the pipe: crack_half_length ({self.crack_half_length:g}) must be under "
                f"{most:.5g}, which is {most / self.length:g} of the pipe's length"
            )

    def model(self, refinement: float = 1.0) -> Model:
        """Its loads are `stress` (axial), `pressure` and `bending` (the stress that it gives at the outer radius)."""
        curvature = (1 if self.side == "inside" else -1) / self.cracked_radius
        mesh, front = self._wall(curvature, refinement)
        end, far_side, axis, round_it = ("side", "end", 0, 1) if self.axial else ("end", "side", 1, 0)
        along = np.eye(3)[axis]

        def bending(points: Floats, normals: Floats) -> Floats:
            return (1 + curvature * points[:, 2:]) * self.cracked_radius / self.outer_radius * along

        bore = Traction("face" if self.side == "inside" else "back", lambda points, normals: -normals)
        caps = Traction(end, tuple(self.cap_stress * along))
        loads = {
            "stress": Load((Traction(end, tuple(along)),)),
            "pressure": Load((bore, caps), face_pressure=1.0 if self.side == "inside" else 0.0),
            "bending": Load((Traction(end, bending),)),
        }
        supports = *quarter_supports(mesh), Support(mesh.boundaries[far_side], round_it)
        section = math.pi / 2 * (self.outer_radius**2 - self.inner_radius**2)
        front = replace(front, opened_by="pressure")
        return Model(mesh, "solid", supports, loads, front=front, displacement_scale=2 / section)

    def _wall(self, curvature: float, refinement: float) -> tuple[Mesh, Front]:
        """Half of the circumference, and half of the length."""
        a, c, t, radius = self.crack_depth, self.crack_half_length, self.thickness, self.cracked_radius
        density, half = self.density.refined(refinement, a), self.whole_length / 2
        arc = radius * WIDEST_TURN * min(1, (10 * t / radius) ** 0.25) / max(refinement, 0.5)
        collar = min(radius / 2, (half - c if self.axial else half) / 5) if self.collar else 0
        if not self.axial:
            ellipse = Level(a, math.pi * radius, curvature) if self.is_endless else Ellipse(a, c, curvature)
            flat, front = cracked_block(
                ellipse, (math.pi * radius, half, t), density, (arc, math.inf), (), (0, collar), self.weld_width
            )
            return replace(flat, points=ellipse.wrapped(flat.points)), front
        ellipse = Ellipse(a, c)
        if self.is_endless:  # Cells so long cannot warp, so each section stays plane, and no end is crushed.
            half, collar = UNWARPED * math.sqrt(self.outer_radius * t), 0
            ellipse = Level(a, half)
        size = half, math.pi * radius, t
        flat, front = cracked_block(ellipse, size, density, (math.inf, arc), (), (collar, 0), self.weld_width)
        x, y, z = flat.points.T
        # Near the crack's plane y is the arc at each node's own radius, so that the rings stay round.
        near = np.maximum(1 - (y / (2 * t)) ** 2, 0) ** 2
        turn = curvature * y * (1 - near + near / (1 + curvature * z))
        return replace(flat, points=np.column_stack([x, *on_cylinder(turn, z, curvature)])), front

    def sketch(self) -> Sketch:
        """A section across the pipe and one along it, both through the crack."""
        notes = [] if self.length else [f"The pipe is {self.whole_length:.5g} long, and only its middle is drawn."]
        if self.is_endless:
            notes.append(f"With crack_half_length = {self.crack_half_length:g}, the crack is taken as endless.")
        elif not self.axial:
            notes.append(f"crack_half_length = {self.crack_half_length:g} is the arc on the cracked surface.")
        if self.weld_width:
            notes.append(f"The crack lies along the middle of a weld, with weld_width = {self.weld_width:g}.")
        return Sketch([_across(self), _along(self)], notes)


def _depths(pipe: Pipe) -> tuple[float, float]:
    """The radii of the crack's mouth and of its deepest point."""
    mouth = pipe.cracked_radius
    return mouth, mouth + pipe.crack_depth if pipe.side == "inside" else mouth - pipe.crack_depth


def _across(pipe: Pipe) -> View:
    """The crack is uppermost."""
    inner, outer, (mouth, deepest) = pipe.inner_radius, pipe.outer_radius, _depths(pipe)
    shapes = [*solid(arc(0, outer), arc(0, inner, 360, 0)), Shape("centre", [path(outer * DOWN, outer * UP)])]
    bore = arc(0, inner, 200, 340)
    marks: list[Mark] = [
        Radius("inner_radius", 0, inner * np.exp(0.9j * np.pi)),
        Dimension("thickness", inner * DOWN, outer * DOWN, RIGHT, inside=True),
        Arrows("pressure", bore, bore / inner, -bore / inner, "pressure"),
    ]
    crack = path(mouth * UP, deepest * UP)
    if pipe.axial:
        shapes.append(Shape("crack", [crack]))
        marks.append(Name("crack", crack.mean()))
        return View("Section across the pipe", shapes, marks)
    if pipe.is_endless:
        rims = arc(0, max(mouth, deepest)), arc(0, min(mouth, deepest), 360, 0)
        shapes += [Shape("crack-face", list(rims)), Shape("crack", [arc(0, deepest)])]
        marks.append(Dimension("crack_depth", crack[0], crack[1], LEFT, inside=True))
        return View("Section in the plane of the crack", shapes, marks)
    half, turn = arc(0, 1, 0, 180), pipe.crack_half_length / mouth
    front = (mouth + (deepest - mouth) * half.imag) * UP * np.exp(-1j * turn * half.real)
    face = np.append(front, mouth * UP * np.exp(1j * turn * np.linspace(1, -1, len(front))))
    shapes += [Shape("crack-face", [face if pipe.side == "inside" else face[::-1]]), Shape("crack", [front])]
    marks.append(Dimension("crack_depth", crack[0], crack[1], LEFT, inside=True))
    wall = path(inner * UP, outer * UP)
    return View("Section in the plane of the crack", shapes, marks).enlarged(np.append(front, wall), front, below=0.35)


def _along(pipe: Pipe) -> View:
    inner, outer, c, (mouth, deepest) = pipe.inner_radius, pipe.outer_radius, pipe.crack_half_length, _depths(pipe)
    x = pipe.whole_length / 2 if pipe.length else SHOWN * outer + (c if pipe.axial and not pipe.is_endless else 0)
    walls = rectangle(complex(-x, inner), complex(x, outer)), rectangle(complex(-x, -outer), complex(x, -inner))
    shapes = [*solid(*walls), Shape("centre", [path(-x, x)])]
    marks: list[Mark] = [Dimension("length", complex(-x, -outer), complex(x, -outer), DOWN)] if pipe.length else []
    for way in LEFT, RIGHT:
        ends = x * way + outer * UP, x * way + outer * DOWN
        arrows = pulled("stress", *ends, way), pulled("bending", *ends, way, bending=True)
        marks += arrows if way == RIGHT else (replace(mark, text="") for mark in arrows)
    crack = path(mouth * UP, deepest * UP)
    if not pipe.axial:
        shapes.append(Shape("crack", [crack]))
        return View("Section along the pipe", shapes, [*marks, Name("crack", crack.mean())])
    if pipe.is_endless:
        face = rectangle(complex(-x, min(mouth, deepest)), complex(x, max(mouth, deepest)))
        shapes += [Shape("crack-face", [face]), Shape("crack", [path(crack[1] - x, crack[1] + x)])]
        marks.append(Dimension("crack_depth", crack[0], crack[1], LEFT, inside=True))
        return View("Section in the plane of the crack", shapes, marks)
    half = arc(0, 1, 0, 180) if pipe.side == "inside" else arc(0, 1, 180, 360)
    front = c * half.real + (mouth + pipe.crack_depth * half.imag) * UP
    shapes += [Shape("crack-face", [front]), Shape("crack", [front])]
    marks += [
        Dimension("crack_half_length", crack[0], crack[0] + c, DOWN if pipe.side == "inside" else UP, inside=True),
        Dimension("crack_depth", crack[0] - c, crack[1], LEFT, inside=True),
    ]
    wall = path(inner * UP, outer * UP)
    return View("Section in the plane of the crack", shapes, marks).enlarged(np.append(front, wall), front, below=0.35)
