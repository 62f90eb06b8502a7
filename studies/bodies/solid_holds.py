"""The supports and loads that a case gives a solid or a 3-D mesh."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator

from geometries.mesh import Floats
from geometries.solids.holding import Acting, Fixed
from geometries.solids.shapes import place
from spelling.formulas import Formula, parse_formula
from studies.bodies.solid_shapes import Place, vector
from studies.schema.parameters import Forcewise, Momentwise, Numbers, Stresswise
from studies.schema.section import Section

AXES = "xyz"
SetName = Annotated[str, BeforeValidator(lambda name: str(name) if type(name) is int else name)]  # or Gmsh's number


def _joined(value: object) -> object:
    return "".join(sorted(map(str, value))).lower() if isinstance(value, list | tuple) else value


class SolidSupport(Section):
    #: The name of the faces on which it acts. A pressure may also name a crack.
    set: SetName
    #: The directions that are held. `normal` is for a flat face along x, y or z.
    fix: Annotated[Literal["x", "y", "z", "xy", "xz", "yz", "xyz", "all", "normal"], BeforeValidator(_joined)]
    #: They are moved by this `[x, y, z]`.
    displacement: Place = (0.0, 0.0, 0.0)

    def fixed(self, faces: str, numbers: Numbers) -> Fixed:
        moved = vector(numbers, self.displacement)
        if self.fix == "normal":
            return Fixed(faces, "normal", moved)
        return Fixed(faces, tuple(map(AXES.index, AXES if self.fix == "all" else self.fix)), moved)


class SolidLoad(Section):
    set: SetName
    #: A traction `[x, y, z]`, or a pressure that acts inwards. They may be formulas of `x`, `y` and `z`. A pressure
    #: also enters any crack that opens onto its faces.
    traction: tuple[Stresswise, Stresswise, Stresswise] | None = None
    pressure: Stresswise | None = None
    #: A force is spread evenly, and a moment as in a beam. A pin presses on half of a round hole as a cosine.
    force: tuple[Forcewise, Forcewise, Forcewise] | None = None
    moment: tuple[Momentwise, Momentwise, Momentwise] | None = None
    pin: tuple[Forcewise, Forcewise, Forcewise] | None = None

    def acting(self, faces: str, numbers: Numbers) -> Acting:
        kind = self.one_of("traction", "pressure", "force", "moment", "pin")
        given = dict(self)[kind] if self.pressure is None else (self.pressure, 0.0, 0.0)
        formulas = [parse_formula(str(value)) for value in given]
        if kind not in ("traction", "pressure") or not any(each.names.intersection(AXES) for each in formulas):
            return Acting(faces, kind, vector(numbers, given))  # type: ignore[arg-type]
        for formula in formulas:
            formula.require([*numbers.values, *AXES])
            numbers.used |= formula.names
        return Acting(faces, kind, partial(_at_points, formulas, numbers.values))  # type: ignore[arg-type]


def _at_points(formulas: Sequence[Formula], parameters: Mapping[str, float], points: Floats) -> Floats:
    values: dict[str, float | Floats] = {**parameters, **dict(zip(AXES, points.T, strict=True))}
    return np.column_stack([np.broadcast_to(formula(values), len(points)) for formula in formulas])


def in_words(item: Fixed | Acting) -> str:
    if isinstance(item, Fixed):
        ways = "along its normal" if item.axes == "normal" else f"in {', '.join(AXES[axis] for axis in item.axes)}"
        return f"'{item.faces}' is held {ways}" + f", and moved by {place(item.displacement)} mm" * any(
            item.displacement
        )
    if callable(item.value):
        return f"'{item.faces}': a {item.kind} that varies over it"
    size = f"{item.value[0]:g}" if item.kind == "pressure" else place(item.value)
    unit = {"pressure": "MPa", "traction": "MPa", "moment": "N·mm"}.get(item.kind, "N")
    return f"'{item.faces}': {item.kind} of {size} {unit}"
