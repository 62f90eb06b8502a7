"""A welded joint with a half-elliptical crack at a toe. The joint's section is extruded along z."""

import cmath
import math
from functools import partial

import numpy as np

from geometries.mesh import Floats
from geometries.model import Traction
from geometries.parts.joints import ROOT, uncracked
from geometries.parts.sides import Side
from geometries.places import Notch
from geometries.solids.cad import Design
from geometries.solids.cracks import PlaneCrack
from geometries.solids.faces import Level, Selection
from geometries.solids.holding import Acting
from geometries.solids.shapes import Piece, Swept
from geometries.solids.solid import Solid
from geometries.solids.specimens.base import Z
from geometries.specimens.notched_body import NotchedBody


def _in_space(traction: Traction, side: Side, points: Floats) -> Floats:
    outwards = -1j * side.chord / abs(side.chord)
    normals = np.tile((outwards.real, outwards.imag), (len(points), 1))
    value = traction.value(points[:, :2], normals) if callable(traction.value) else traction.value + 0 * normals
    return np.pad(value, ((0, 0), (0, 1)))


def _across_plate(joint: NotchedBody, notch: Notch) -> complex:
    """Straight into the plate whose face the toe lies on."""
    for member in joint.drawing().members:
        axis = (member.end - member.start) / abs(member.end - member.start)
        height = ((notch.apex - member.start) / axis).imag
        if math.isclose(abs(height), member.thickness / 2, rel_tol=1e-6):
            return -1j * axis * math.copysign(1, height)
    return notch.axis


def toe_cracked(
    joint: NotchedBody, notch: Notch, semi_axes: tuple[float, float], width: float, angle: float | None
) -> Solid:
    """Its load is the joint's nominal `stress`. The crack leaves at `angle` degrees from the bisector, if one is "
    "given."""
    figure, (start,) = uncracked(joint), notch.surface(1)
    down = _across_plate(joint, notch) if angle is None else notch.axis * cmath.rect(1, math.radians(angle))
    cracks = [PlaneCrack(notch.name, (start.real, start.imag, 0), (down.imag, -down.real, 0), Z, semi_axes)]
    for slit in figure.cracks.get(ROOT, ()):
        corners = (slit.start, -width), (slit.end, -width), (slit.end, width), (slit.start, width)
        cracks.append(PlaneCrack.polygon(ROOT, [(at.real, at.imag, z) for at, z in corners]))
    body, faces, loads = Swept(figure.loops, (-width / 2, width / 2)), {}, []
    for traction in joint.drawing().tractions:
        name = traction.boundary
        faces[name] = Selection([point for own, point in body.named_points() if own == name])
        side = next(side for side in figure.rim if side.name == name)
        loads.append(Acting(name, "traction", partial(_in_space, traction, side)))
    return Solid(Design([Piece(body)], cracks, faces, symmetry=[Level(2, 0)]), {"stress": loads})
