"""What the V-notch and the welded joints share: from a drawing to a model.

Every load is a set of tractions in balance, so the three supports only stop rigid motion and carry nothing.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from geometries.checks import require_between
from geometries.declaration import Declared, StateKey
from geometries.mesh import Floats
from geometries.meshing.corners import add_fan, find_notches, round_off
from geometries.meshing.loops import Fan, Point, Region, Vertex
from geometries.meshing.outline import mesh_outline
from geometries.model import COLLAR, Load, Model, PlaneState, Support, Traction
from geometries.places import Notch
from geometries.sketch import Mark, Sketch, View
from geometries.specimens.notched_views import notched_view


@dataclass(frozen=True)
class Member:
    """A plate, by the ends of its mid-line."""

    start: complex
    end: complex
    thickness: float

    def traction(self, boundary: str, tension: float = 0.0, bending: float = 0.0, shear: float = 0.0) -> Traction:
        """Beam stresses on a cut across the member, with x from start to end and y to the left of it.

        `bending` is σxx on the left face and `shear` the mean σxy, which is parabolic.
        """
        axis = (self.end - self.start) / abs(self.end - self.start)

        def value(points: Floats, normals: Floats) -> Floats:
            across = 2 * ((points @ [1, 1j] - self.start) / axis).imag / self.thickness
            facing = (normals @ [1, 1j] / axis).real
            vector = facing * axis * (tension + bending * across + 1.5j * shear * (1 - across**2))
            return np.column_stack([vector.real, vector.imag])

        return Traction(boundary, value)


@dataclass(frozen=True)
class Drawing:
    """A body with sharp corners, whose first named notch is at the origin."""

    regions: Sequence[Region]
    names: Mapping[Point, str]  # of the notches
    members: Sequence[Member]
    tractions: tuple[Traction, ...]  # at a unit nominal stress
    parts: Mapping[str, tuple[Traction, ...]] = field(default_factory=dict)  # more loads, whose results are tabulated


def region(name: str, *corners: Point | tuple[Point, str] | Vertex) -> Region:
    """From corners, each with the name of the edge that leaves it if it has one. Repeats are dropped."""
    vertices: list[Vertex] = []
    for corner in corners:
        if not isinstance(corner, Vertex):
            corner = Vertex(*corner[0], corner[1]) if isinstance(corner[0], tuple) else Vertex(*corner)
        vertices.append(corner)
    return Region([v for i, v in enumerate(vertices) if v.z != vertices[(i + 1) % len(vertices)].z], name=name)


@dataclass(frozen=True, kw_only=True)
class NotchedBody(Declared):
    state: StateKey = "plane-strain"
    bending: float = 0.0  # the share of the nominal surface stress that is bending: 0 is tension, 1 pure bending
    control_radius: float = 0.28  # the mesh resolves a disc of this radius at each notch
    toe_radius: float = 0.0
    # An elastic field is singular and needs rings far inside the control radius; a plastic one is nearly bounded.
    tip_ratio: float = field(default=1e-3, repr=False)
    collars: bool = field(default=False, repr=False)  # whether the cells at its loaded ends are a region of their own

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.meshed:
            return
        require_between("the degree of bending", self.bending, 0, 1)
        self.check_drawing()
        notches, thinnest = self.notches(), self.thinnest
        require_between("control_radius", self.control_radius, 1e-5 * thinnest, thinnest / 2)
        for notch in notches:
            if notch.clearance < 1e-3 * thinnest:
                raise ValueError(f"{notch.name} is only {notch.clearance:.2g} mm from the next corner or surface")
        if self.toe_radius:
            largest = min(0.45 * n.clearance * n.radius / n.rounded_length for n in notches if n.radius)
            if not 1e-3 * thinnest <= self.toe_radius <= largest:
                raise ValueError(
                    f"toe_radius must be 0 (sharp) or from {1e-3 * thinnest:.3g} to {largest:.3g}, the largest that "
                    f"fits on this weld, not {self.toe_radius:g}"
                )

    def check_drawing(self) -> None:
        """Raise a ValueError if dimensions that are within their limits cannot be drawn together."""

    @property
    def depth(self) -> float:
        """Of the section that the nominal stress acts on, which makes notch intensities dimensionless."""
        raise NotImplementedError

    @property
    def thinnest(self) -> float:
        return self.depth

    @property
    def lever(self) -> float | None:
        """In three-point bending, from a support to the first notch."""
        return None

    @property
    def stress_per_force(self) -> float | None:
        """The nominal stress under 1 N, for a specimen that may be loaded by a force."""
        return None

    def drawing(self) -> Drawing:
        raise NotImplementedError

    def notches(self) -> list[Notch]:
        drawing = self.drawing()
        found = find_notches(drawing.regions, drawing.names)
        return [replace(notch, radius=self.toe_radius) if "toe" in notch.name else notch for notch in found]

    def with_collars(self) -> "NotchedBody":
        """For a limit analysis, in which the linear traction of bending would crush the outer fibres of an end."""
        return replace(self, collars=True)

    def marks(self) -> list[Mark]:
        """Its dimensions, and any supports that its tractions stand for."""
        return []

    def sketch(self) -> Sketch:
        drawing = self.drawing()
        return Sketch(
            [self.with_details(notched_view(drawing.regions, self.notches(), drawing.tractions, self.marks()))]
        )

    def with_details(self, view: View) -> View:
        return view.enlarged([notch.apex for notch in self.notches()])

    def model(self, refinement: float = 1.0) -> Model:
        """Its loads are a unit nominal "stress", a unit "residual" stress, then any `Drawing.parts`."""
        drawing, notches, radius = self.drawing(), self.notches(), self.control_radius
        regions = drawing.regions
        for notch in notches:
            if notch.radius:
                size = max(min(radius / 3, notch.radius / 8), notch.radius / 60)
                regions = round_off(regions, notch, size)
        for notch in notches:
            if not notch.radius:
                reach = 0.42 * notch.clearance
                fan = Fan(reach, self.tip_ratio * min(radius, reach), growth=1.5, step=math.radians(20), ring=radius)
                regions = add_fan(regions, notch, fan)
        thicknesses = [member.thickness for member in drawing.members]
        mesh = mesh_outline(regions, max(min(thicknesses), max(thicknesses) / 4) / 2.5, refinement, grading=0.4)
        if self.collars:
            ends = [mesh.boundaries[each.boundary] for each in drawing.tractions if callable(each.value)]
            cells = np.flatnonzero(np.isin(mesh.cells, np.concatenate(ends)).any(axis=1))
            mesh = replace(mesh, regions={**mesh.regions, COLLAR: cells})

        first = drawing.members[0]
        pin, roller = (mesh.nearest_node((end.real, end.imag)) for end in (first.start, first.end))
        across = int(abs((first.end - first.start).real) > abs((first.end - first.start).imag))
        supports = Support(np.array([pin]), 0), Support(np.array([pin]), 1), Support(np.array([roller]), across)
        residual = residual_stress(mesh.points, drawing.members, notches, self.state)
        loads = {"stress": Load(drawing.tractions), "residual": Load(initial_stress=residual)}
        loads |= {name: Load(tractions) for name, tractions in drawing.parts.items()}
        return Model(mesh, self.state, supports, loads, notches=tuple(notches))


def residual_stress(points: Floats, members: Sequence[Member], notches: Sequence[Notch], state: PlaneState) -> Floats:
    """A weld's residual stress, whose von Mises value is at most 1. The solver's first step balances what is left over.

    Across the weld it is cos(2π·depth/thickness) along each plate: tension on both faces, and no force or moment. Along
    the weld, in plane strain, it is the mean of that and 1. It fades beyond one thickness from the notches.
    """
    z = points @ [1, 1j]
    stress, total = np.zeros((len(z), 4)), np.zeros(len(z))
    for member in members:
        length = abs(member.end - member.start)
        axis = (member.end - member.start) / length
        local = (z - member.start) / axis / member.thickness
        nearest = np.clip(local.real, 0, length / member.thickness) + 1j * np.clip(local.imag, -0.5, 0.5)
        weight = np.exp(-((abs(local - nearest) / 0.15) ** 2))
        shape = [axis.real**2, axis.imag**2, 0.5, axis.real * axis.imag]
        stress -= np.outer(weight * np.cos(math.tau * nearest.imag), shape)
        total += weight
    stress = stress / np.maximum(total, 1)[:, None] + [0, 0, 0.5, 0]
    stress[:, 2] *= state == "plane-strain"
    distance = np.min([abs(z - notch.apex) for notch in notches], axis=0) / max(m.thickness for m in members)
    return stress * np.exp(-(np.maximum(distance - 1, 0) ** 2))[:, None]
