"""A welded joint with a half-elliptical crack at a toe. The joint's section is extruded along z."""

import cmath
import math
from functools import partial

import numpy as np

from geometries.mesh import Floats
from geometries.model import COLLAR, Traction
from geometries.parts.joints import ROOT, uncracked
from geometries.parts.sides import Side
from geometries.places import Notch
from geometries.solids.cad import Design
from geometries.solids.cracks import PlaneCrack
from geometries.solids.faces import Level, Selection
from geometries.solids.holding import Acting
from geometries.solids.shapes import Box, Piece, Swept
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


def _collar(end: Side, width: float) -> Piece:
    """Round the end of a plate, whose outer fibres the stress of bending would crush."""
    reach = abs(end.chord) * 0.75
    low, high = ((end.start + end.end) / 2 + side * reach * (1 + 1j) for side in (-1, 1))
    return Piece(Box((low.real, low.imag, -width), (high.real, high.imag, width)))


def toe_cracked(
    joint: NotchedBody, notch: Notch, semi_axes: tuple[float, float], width: float, angle: float | None
) -> Solid:
    """Its first load is the joint's nominal `stress`. The crack may leave at `angle` degrees from the bisector."""
    figure, (start,) = uncracked(joint), notch.surface(1)
    down = _across_plate(joint, notch) if angle is None else notch.axis * cmath.rect(1, math.radians(angle))
    cracks = [PlaneCrack(notch.name, (start.real, start.imag, 0), (down.imag, -down.real, 0), Z, semi_axes)]
    for slit in figure.cracks.get(ROOT, ()):
        corners = (slit.start, -width), (slit.end, -width), (slit.end, width), (slit.start, width)
        cracks.append(PlaneCrack.polygon(ROOT, [(at.real, at.imag, z) for at, z in corners]))
    body, drawing = Swept(figure.loops, (-width / 2, width / 2)), joint.drawing()
    sides = {
        each.boundary: next(side for side in figure.rim if side.name == each.boundary) for each in drawing.tractions
    }
    faces = {name: Selection([point for own, point in body.named_points() if own == name]) for name in sides}
    patterns = {
        name: [Acting(each.boundary, "traction", partial(_in_space, each, sides[each.boundary])) for each in tractions]
        for name, tractions in {"stress": drawing.tractions, **drawing.parts}.items()
    }
    ends = [_collar(side, width) for name, side in sides.items() if joint.bending and name != "pad"]
    return Solid(Design([Piece(body)], cracks, faces, [(COLLAR, ends)] if ends else [], [Level(2, 0)]), patterns)
