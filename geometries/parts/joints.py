"""A welded joint as a part, with a crack started at one of its notches."""

import cmath
import math
from dataclasses import dataclass, replace

from geometries.first_loads import REACH
from geometries.holding import Loaded
from geometries.meshing.corners import free_edges
from geometries.model import Load, Model
from geometries.parts.corners import Corner, sides_of
from geometries.parts.figure import Figure
from geometries.parts.part import Part
from geometries.parts.sides import Side
from geometries.places import Notch
from geometries.specimens.notched_body import NotchedBody, residual_stress

ROOT = "root"  # the name of the crack that an unfused root is
TIP_RATIO = 0.03  # the other toes are not measured, and need rings only so as not to stiffen the joint


@dataclass(frozen=True, eq=False, kw_only=True)
class JointPart(Part):
    """A unit factor is a unit nominal stress. With `residual`, its model has the joint's load of that name too."""

    joint: NotchedBody
    residual: bool = False

    def model(self, refinement: float = 1.0) -> Model:
        model = super().model(refinement)
        if not self.residual:
            return model
        joint = self.joint
        stress = residual_stress(model.mesh.points, joint.drawing().members, joint.notches(), joint.state)
        tips = tuple(replace(tip, reach=min(tip.reach, REACH)) for tip in model.tips)
        return replace(model, loads={**model.loads, "residual": Load(initial_stress=stress)}, tips=tips)


def uncracked(joint: NotchedBody) -> Figure:
    """A slit's two faces become one crack, which starts at its mouth or else at the notch that is listed first."""
    edges = {(start.z, end.z): start.edge for start, end in free_edges(joint.drawing().regions)}
    notches = {notch.apex: notch for notch in joint.notches()}
    onward = {start: end for start, end in edges if (end, start) not in edges}
    corners, at = [], next(iter(onward))
    for _ in onward:
        corners.append(Corner(at, edges[at, onward[at]], notches[at].radius if at in notches else 0.0))
        at = onward[at]
    order = {apex: i for i, apex in enumerate(notches)}
    slit = sorted({start for start, end in edges if (end, start) in edges}, key=lambda z: order.get(z, -1))
    return Figure(sides_of(corners, True), cracks={ROOT: [Side(slit[0], slit[1])]} if slit else {})


def cracked_joint(joint: NotchedBody, notch: Notch, depth: float, angle: float, residual: bool = False) -> JointPart:
    """The crack leaves `notch` at `angle` degrees from its bisector. At a root it lengthens the slit."""
    figure, drawing, (start,) = uncracked(joint), joint.drawing(), notch.surface(1)
    new = Side(complex(start), complex(start) + depth * notch.axis * cmath.rect(1, math.radians(angle)))
    if notch.opening_angle:
        cracks = {notch.name: [new], **figure.cracks}
    else:
        (slit,) = figure.cracks[ROOT]
        ahead = [slit, new] if slit.end == start else [new.reversed(), slit]
        cracks = {ROOT: ahead if angle else [Side(ahead[0].start, ahead[1].end)]}
    even = [
        Loaded(each.boundary, "traction", (each.value[0], each.value[1]))
        for each in drawing.tractions
        if not callable(each.value)
    ]
    return JointPart(
        replace(figure, cracks=cracks).checked(),
        joint.state,
        loads=even,
        varying=[each for each in drawing.tractions if callable(each.value)],
        corner_names={each.apex: each.name for each in joint.notches()},
        control_radius=joint.control_radius,
        tip_ratio=TIP_RATIO,
        joint=joint,
        residual=residual,
    )
