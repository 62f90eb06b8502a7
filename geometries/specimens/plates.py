"""Rectangular plates with a through crack, as structured half models with the tip at the origin."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, ClassVar, Literal

import numpy as np

from geometries import checks
from geometries.declaration import Declared, Key, Limit, StateKey
from geometries.mesh import Floats
from geometries.meshing.ends import band_forces, gripped
from geometries.meshing.half_plate import half_plate
from geometries.model import Load, Model, Support, Tip, Traction
from geometries.sketch import DOWN, LEFT, RIGHT, UP, Dimension, Ground, Mark, Name, Shape, Sketch, View, path
from geometries.sketch_parts import face_pressure, pulled, rectangle, solid

UNKNOWNS = 5_000  # about, at refinement 1


@dataclass(frozen=True)
class Plate(Declared):
    """Unless a subclass says otherwise, its ends are under uniform tension and free to rotate."""

    width: Annotated[float, Key("the whole plate's size along the crack", 100)]
    height: Annotated[float, Key("the whole plate's size along the load", 200)]
    crack_length: Annotated[float, Key("from the cracked edge to the tip", 30)]
    state: StateKey
    weld_width: float | None = None  # of the tensile band of a self-balanced residual stress, if there is one
    limits = (
        Limit("crack_length", "width", 0.005, 0.98, "crack_ratio", in_place_of="crack_length"),
        Limit("height", "width", 0.1, 50),
        Limit("weld_width", "width", 0.05, 0.5),
    )

    def check(self) -> None:
        checks.require_ligament(self.crack_length, self.width)

    def model(self, refinement: float = 1.0) -> Model:
        checks.require_refinement(refinement)
        checks.require_memory(UNKNOWNS * refinement**2, "plane")
        behind, ahead = self.crack_length / self.tip_count, (self.width - self.crack_length) / self.tip_count
        # A weld's stress dies away at the ends, which the outer domains cross.
        mesh = half_plate(behind, ahead, self.height / 2, refinement, (self.weld_width or math.inf) / 4)
        supports = [Support(mesh.boundaries["ligament"], 1)]
        loads = {
            "stress": Load(tractions=(Traction("top", (0.0, 1.0)),)),
            "residual_stress": Load(face_pressure=1.0),
        }
        if self.tip_count == 2:
            supports.append(Support(mesh.boundaries["left"], 0))
            if self.weld_width is not None:
                loads["weld_stress"] = Load(
                    initial_stress=self._weld_stress(mesh.points[:, 0] + behind, self.weld_width)
                )
        else:
            supports.append(Support(np.array([mesh.nearest_node((ahead, 0.0))]), 0))
        return Model(
            mesh,
            self.state,
            tuple(supports),
            loads,
            tips=(
                Tip(
                    (0.0, 0.0),
                    (1.0, 0.0),
                    faces="faces",
                    ligament="ligament",
                    size_factor=200 if self.tip_count == 2 else 25,
                ),
            ),
            displacement_scale=2 / (behind + ahead),
            gauges={"CMOD": (mesh.nearest_node((-behind, 0.0)), 1, 2.0)},
        )

    def sketch(self) -> Sketch:
        left = -self.crack_length - (self.width - self.crack_length) / 2 * (self.tip_count - 1)
        right, middle, top, other_end = (
            left + self.width,
            left + self.width / 2,
            self.height / 2 * UP,
            -self.crack_length,
        )
        shapes = [*solid(rectangle(left - top, right + top)), Shape("crack", [path(other_end, 0)])]
        marks: list[Mark] = [
            *self._end_marks(left + top, right + top, UP),
            *self._end_marks(left - top, right - top, DOWN),
            *face_pressure([(other_end, 0)]),
            Dimension("width", left - top, right - top, DOWN),
            Dimension("height", right - top, right + top, RIGHT),
            Dimension("crack_length", other_end, 0, DOWN, inside=True),
            Name("tip", 0, "place", RIGHT + UP),
            Name("faces", 0.4 * other_end),
            Name("ligament", 0.6 * right),
            Name("top", right - 0.03 * self.width + top),
            Name("left", (middle if self.tip_count == 2 else left) + 0.6 * top),
        ]
        axes = [path(left, right), path(middle - top, middle + top)]
        shapes.append(Shape("centre", axes[: self.tip_count]))
        if self.weld_width is not None:
            start, end = middle - self.weld_width / 2, middle + self.weld_width / 2
            shapes.append(Shape("weld", [rectangle(start - top, end + top)]))
            marks += [
                Dimension("weld_width", start - top, end - top, DOWN),
                Name("weld", (middle + end) / 2 - top / 2, "part"),
            ]
        return Sketch([View("", shapes, marks).enlarged([other_end, 0])])

    def _end_marks(self, start: complex, end: complex, outwards: complex) -> list[Mark]:
        return [pulled("stress", start, end, outwards)]

    def _weld_stress(self, x: Floats, weld_width: float) -> Floats:
        """σy = (1 − ξ²)·exp(−ξ²/2), ξ = 2x/weld_width (Terada), shifted to balance over the width; 1 on the weld."""
        half = weld_width / 2
        mean = math.exp(-((self.width / 2 / half) ** 2) / 2)
        stress = np.zeros((len(x), 4))
        stress[:, 1] = ((1 - (x / half) ** 2) * np.exp(-((x / half) ** 2) / 2) - mean) / (1 - mean)
        return stress


@dataclass(frozen=True)
class CenterCrackPlate(Plate):
    """A plate in tension with a through crack at its centre. Lengths are in mm; `crack_length` is from tip to tip."""

    crack_length: Annotated[float, Key("from tip to tip", 30)]
    kind, title = "center-crack", "Centre-cracked plate"
    tip_count: ClassVar[int] = 2


@dataclass(frozen=True)
class EdgeCrackPlate(Plate):
    """A plate with a through crack at one edge. Lengths are in mm; `crack_length` is from mouth to tip.

    Clamped ends are in rigid grips that cannot turn. With `bending`, the stress is 6·moment/(thickness·width²).
    """

    ends: Annotated[Literal["free", "clamped"] | None, Key("whether the ends may rotate", None, "", default="free")] = (
        None
    )
    bending: bool = False
    kind, title = "edge-crack", "Edge-cracked plate"

    def check(self) -> None:
        super().check()
        if self.bending and self.ends == "clamped":
            raise ValueError('clamped ends cannot rotate, so they take no bending: leave out ends or mode = "bending"')

    def model(self, refinement: float = 1.0) -> Model:
        model = super().model(refinement)
        left, middle, right = np.array([0, 0.5, 1]) * self.width - self.crack_length
        if self.bending:
            # A stress that varied linearly would crush the corners before a shallow crack's ligament collapsed.
            forces = 2 / 3 * (band_forces(model, left, middle) - band_forces(model, middle, right))
            loads = {**model.loads, "stress": Load(forces=forces)}
            return replace(model, loads=loads, displacement_scale=6 / self.width)
        if self.ends == "clamped":
            supports = (Support(model.mesh.boundaries["ligament"], 1),)
            loads = {**model.loads, "stress": Load(forces=band_forces(model, left, right))}
            return gripped(replace(model, supports=supports, loads=loads))
        return model

    def _end_marks(self, start: complex, end: complex, outwards: complex) -> list[Mark]:
        marks: list[Mark] = [pulled("stress", start, end, outwards, self.bending)]
        if self.ends == "clamped":
            marks += [Ground(path(start), LEFT), Ground(path(end), RIGHT)]
        return marks
