"""From a case's tables to the specimen that is meshed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from driving import Size
from geometries.face_stress import OfDepth, WithFaceStresses
from geometries.mesh import Floats
from geometries.model import Specimen
from studies.sections.solver import SolverSection
from studies.sections.specimen import SpecimenSection

POWERS = "x^0", "x^1", "x^2", "x^3"  # the names of the face stresses (x/a)^i


def _power(depth: Floats, exponent: int, crack_depth: float) -> Floats:
    return np.power(depth / crack_depth, exponent)


@dataclass(frozen=True, eq=False)
class Modelling:
    section: SpecimenSection
    solver: SolverSection
    face_stresses: Mapping[str, OfDepth]
    tip_size: float
    collar: bool  # whether the loaded end is kept from yielding
    influence: bool  # whether it takes the loads `POWERS` too

    def specimen_at(self, size: Size, fine_tip: bool = True) -> Specimen:
        """With a crack of this depth and half length. A limit analysis needs neither a fine tip nor face stresses."""
        shape = vars(self.section.shape)
        given = self.solver.model_dump(
            include={"front_elements", "sectors", "ring_growth", "outer_growth"}, exclude_none=True
        )
        tip = self.tip_size * size[0] / shape["crack_depth"] if fine_tip else size[0]
        settings = {"density": replace(shape["density"], tip_size=tip, **given)} | (
            {"collar": True} if self.collar else {}
        )
        specimen = self.section.build(crack_depth=size[0], crack_half_length=size[1], **settings)
        stresses = dict(self.face_stresses)
        for exponent, name in enumerate(POWERS if self.influence else ()):
            stresses[name] = partial(_power, exponent=exponent, crack_depth=size[0])
        return WithFaceStresses(specimen, stresses) if stresses and fine_tip else specimen
