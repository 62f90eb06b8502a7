"""A plate with a semi-elliptical surface crack, and a block with an elliptical crack inside it."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np

from geometries.checks import require_between, require_positive
from geometries.declaration import BY_LENGTH, Declared, Key, Limit
from geometries.mesh import Floats, Mesh
from geometries.meshing.cracked_block import cracked_block
from geometries.meshing.density import Density
from geometries.meshing.ends import gripped_solid
from geometries.model import Load, Model, Support, Traction
from geometries.places import Ellipse
from geometries.sketch import DOWN, LEFT, RIGHT, UP, Dimension, Name, Shape, Sketch, View, path
from geometries.sketch_parts import pulled, rectangle, solid
from geometries.specimens.surface_views import face_view, section_view

ASPECT_RATIOS = 0.0015, 2.5
CRACK_LIMITS = (
    Limit("crack_depth", "thickness", 0.01, 0.9, "depth_ratio", in_place_of="crack_depth"),
    Limit("crack_depth", "crack_half_length", *ASPECT_RATIOS, "aspect_ratio", in_place_of="crack_half_length"),
)
CrackDepth = Annotated[float, Key("a, from the cracked face to the deepest point", 4)]
CrackHalfLength = Annotated[float, Key("c, half of the crack's length on the cracked face", 6)]
WeldWidth = Annotated[
    float | None,
    Key("that of a weld along the crack, whose metal is `[weld]`; the crack is in its middle", default="none"),
]
WELD_LIMIT = Limit("weld_width", "thickness", 0.05, 20)


def require_part_through(crack_depth: float, thickness: float) -> None:
    if crack_depth >= thickness:
        raise ValueError(
            f"the crack goes through the wall: crack_depth ({crack_depth:g}) must be less than thickness "
            f"({thickness:g}). A through crack is kind = 'center-crack'"
        )


def quarter_supports(mesh: Mesh, held_in_depth: str | None = None) -> tuple[Support, ...]:
    """The two planes of symmetry, and a third or else one node of the ligament against sliding in z."""
    ligament = mesh.boundaries["ligament"]
    held = mesh.boundaries[held_in_depth] if held_in_depth else ligament[[np.argmax(mesh.points[ligament, 2])]]
    return Support(mesh.boundaries["middle"], 0), Support(ligament, 1), Support(held, 2)


def biaxial_loads() -> dict[str, Load]:
    """Unit tractions: `stress` opens the crack and `transverse` runs along it."""
    return {"stress": Load((Traction("end", (0, 1, 0)),)), "transverse": Load((Traction("side", (1, 0, 0)),))}


@dataclass(frozen=True)
class SurfaceCrackPlate(Declared):
    """A plate with a semi-elliptical surface crack, in mm.

    It takes tension across the crack, a second stress along the crack, and bending through the wall. Clamped ends are
    in rigid grips that cannot turn, and take only the tension.
    """

    width: Annotated[float, Key("the whole plate's size along the crack", 60)]
    height: Annotated[float, Key("the whole plate's size along the load", 80)]
    thickness: Annotated[float, Key("t, the wall's thickness", 10)]
    crack_depth: CrackDepth
    crack_half_length: CrackHalfLength
    density: Density = Density()  # noqa: RUF009 (frozen)
    ends: Annotated[Literal["free", "clamped"] | None, Key("whether the ends may rotate", None, "", default="free")] = (
        None
    )
    collar: bool = False  # whether the mesh has that region at its end, which can be kept from yielding
    weld_width: WeldWidth = None
    kind, title = "surface-crack", "Plate with a surface crack"
    other_sizes = (BY_LENGTH,)
    limits = (
        *CRACK_LIMITS,
        Limit("crack_half_length", "width", 5e-5, 0.45),
        Limit("crack_half_length", "thickness", 0, 150),  # in a wider plate, rounding hides its stiffness in bending
        Limit("height", "crack_depth", 1, 1e5),
        WELD_LIMIT,
    )

    @property
    def section_width(self) -> float:
        """The width for the finite-width factor of K."""
        return self.width

    def check(self) -> None:
        require_part_through(self.crack_depth, self.thickness)
        if 2 * self.crack_half_length >= self.width:
            raise ValueError(
                f"the crack is longer than the plate is wide: crack_half_length ({self.crack_half_length:g}) must be "
                f"less than half the width ({self.width:g})"
            )

    def model(self, refinement: float = 1.0) -> Model:
        """Its loads are `stress`, `transverse` and `bending` (the outer-fibre stress, tensile on the cracked face)."""
        mesh, front = cracked_block(
            Ellipse(self.crack_depth, self.crack_half_length),
            (self.width / 2, self.height / 2, self.thickness),
            self.density.refined(refinement, self.crack_depth),
            collar=(0, min(self.thickness, self.height / 10) if self.collar else 0),
            weld_width=self.weld_width,
        )

        def bending(points: Floats, normals: Floats) -> Floats:
            return (1 - 2 * points[:, 2:] / self.thickness) * [0, 1, 0]

        loads = biaxial_loads() | {"bending": Load((Traction("end", bending),))}
        section = self.width / 2 * self.thickness
        model = Model(mesh, "solid", quarter_supports(mesh), loads, front=front, displacement_scale=2 / section)
        return gripped_solid(model, section) if self.ends == "clamped" else model

    def sketch(self) -> Sketch:
        x, y, t = self.width / 2, self.height / 2 * UP, self.thickness
        a, c = self.crack_depth, self.crack_half_length
        sizes = [Dimension("width", y - x, y + x, UP), Dimension("height", -x - y, -x + y, LEFT)]
        toe = (self.weld_width or 0) / 2 * UP
        toes = [path(side - x, side + x) for side in (toe, -toe) if toe]
        sizes += [Dimension("weld_width", x - toe, x + toe, RIGHT)] if toe else []
        face = face_view(rectangle(-x - y, x + y), c, x + y, x + y, sizes, toes)
        sizes, wall = [Dimension("thickness", x, x + t * DOWN, RIGHT)], [t * DOWN] if t < 3 * c else []
        section = section_view(rectangle(-x + t * DOWN, x), a, c, t, sizes, wall)
        # Bending varies through the wall, which only this view shows.
        ends = 1.5 * t * UP, 1.5 * t * DOWN
        cut = View(
            "Section through the deepest point",
            [*solid(rectangle(-y, t + y)), Shape("crack", [path(0, a)])],
            [
                *(pulled("stress", end, end + t, end / abs(end)) for end in ends),
                *(pulled("bending", end, end + t, end / abs(end), bending=True) for end in ends),
                Name("face", 0.4 * min(abs(y), t) * UP),
            ],
            (ends[1] - t / 2, ends[0] + 1.5 * t),
            only_under="bending",
        )
        return Sketch([face, section, cut])


@dataclass(frozen=True)
class EmbeddedCrack:
    """An elliptical crack of semi-axes a and c in a cube so large that the exact solution of an infinite body holds."""

    a: float
    c: float
    density: Density = Density()  # noqa: RUF009 (frozen)

    def __post_init__(self) -> None:
        require_positive(a=self.a, c=self.c)
        require_between("a/c", self.a / self.c, *ASPECT_RATIOS)

    def model(self, refinement: float = 1.0) -> Model:
        side = 12 * max(self.a, self.c)
        mesh, front = cracked_block(
            Ellipse(self.a, self.c), (side, side, side), self.density.refined(refinement, self.a)
        )
        return Model(
            mesh, "solid", quarter_supports(mesh, "face"), biaxial_loads(), front=replace(front, embedded=True)
        )
