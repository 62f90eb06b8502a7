"""The built-in solids as their tables know them."""

import math

from geometries.solids.specimens.base import SolidSpecimen
from geometries.solids.specimens.pipes import PipeEmbeddedCrack, SolidPipe
from geometries.solids.specimens.plates import CornerCrack, EmbeddedCrack
from geometries.specimens.fillet_joints import TJoint
from geometries.specimens.joint import ARM, Joint
from predictors.solids.flaws import BuriedFlaw, BuriedPipeFlaw, CornerFlaw, Flaw, ThroughFlaw, ToeFlaw
from predictors.surface.wall import Wall


def flaw_of(shape: SolidSpecimen) -> Flaw | None:
    if isinstance(shape, CornerCrack):
        wall, radius = Wall(shape.thickness, shape.width), shape.hole_radius or 0.0
        return CornerFlaw(wall=wall, length=shape.height, a=shape.crack_depth, c=shape.crack_length, radius=radius)
    if isinstance(shape, EmbeddedCrack):
        a, c = shape.crack_half_depth, shape.crack_half_length
        return BuriedFlaw(wall=Wall(shape.thickness, shape.width), length=shape.height, a=a, c=c, cover=shape.ligament)
    if not isinstance(shape, SolidPipe):
        return None
    wall, c = Wall(shape.thickness, math.inf, shape.inner_radius, shape.orientation), shape.crack_half_length
    length, long = shape.length or math.inf, shape.at(length=None).whole_length
    if isinstance(shape, PipeEmbeddedCrack):
        return BuriedPipeFlaw(wall=wall, length=length, long=long, a=shape.crack_half_depth, c=c, cover=shape.ligament)
    return ThroughFlaw(wall=wall, length=length, long=long, a=shape.thickness, c=c)


def toe_flaw(joint: Joint, notch: str, a: float, c: float, width: float) -> ToeFlaw:
    needs = {
        'kind = "t-joint"': isinstance(joint, TJoint) and joint.lever is None,
        'loaded = "plate"': vars(joint).get("loaded") == "plate",
        "unfused_root = 0": joint.unfused_root == 0,
        "toe_radius = 0": joint.toe_radius == 0,
        'notch = "toe-left" or "toe-right"': notch in ("toe-left", "toe-right"),
    }
    if lacking := [words for words, has in needs.items() if not has]:
        raise ValueError(f"table toe is for {' and '.join(lacking)}: use solve for this joint")
    footprint = 2 * joint.weld_size + joint.other
    return ToeFlaw(
        wall=Wall(joint.thickness, width),
        length=footprint + 2 * ARM * joint.thickness,
        a=a,
        c=c,
        footprint=footprint,
        weld_size=joint.weld_size,
        toe_angle=joint.toe_angle,
    )
