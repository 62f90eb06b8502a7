"""The case of a part or a solid, as far as a table of it is concerned."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometries.parts.part import Part
from geometries.parts.sides import Side, crossings
from predictors.own.body import Tip
from studies.bodies.part import PartSection
from studies.bodies.solid import SolidSection
from studies.json_types import JsonView
from studies.schema.dotted_keys import MISSING, with_key
from studies.sections.cyclic_load import CyclicKeys
from studies.sections.material import MaterialSection

# What is asked of a part, as opposed to what it is. Any key that is not listed here ties a table to its value.
ASKED: tuple[str, ...] = "specimen.table", "assessment", "output", "growth", "fatigue", "job", "scatter", "each"
ASKED += tuple(map("load.{}".format, CyclicKeys.model_fields))


def bare(data: JsonView) -> JsonView:
    """A case, checked or not, less what is only asked of it."""
    for key in ASKED:
        data = with_key(data, key, MISSING)
    return data


@dataclass(frozen=True, eq=False)
class Described:
    data: JsonView  # the checked case
    of_data: Callable[[JsonView], "Described"]  # checks another
    section: PartSection | SolidSection


@dataclass(frozen=True, eq=False)
class DescribedPart(Described):
    of_data: Callable[[JsonView], "DescribedPart"]
    section: PartSection
    part: Part
    materials: Mapping[str, MaterialSection]  # by region
    first: bool  # whether any load is applied before the others

    @property
    def yield_stresses(self) -> dict[str, float]:
        return {name: each.reference_stress for name, each in self.materials.items() if each.reference_stress}

    @cached_property
    def tips(self) -> list[Tip]:
        part, figure, tips = self.part, self.part.figure, []
        for tip, clearance in zip(part.places.tips.values(), part.tip_clearances, strict=True):
            z = complex(*tip.position)
            material = self.materials[figure.region_of(np.array([z]))[0]].build()
            ends = {name: min(abs(chain[0].start - z), abs(chain[-1].end - z)) for name, chain in figure.cracks.items()}
            crack = min(ends, key=ends.__getitem__)
            ray = Side(z, z + 2 * figure.size * complex(*tip.direction))
            ahead = [abs(at - z) for side in figure.rim for at in crossings(ray, side, figure.near)]
            length = sum(side.length for side in figure.cracks[crack])
            metal = material.plane_modulus(part.state == "plane-stress"), material.flow_stress
            room = clearance, tip.size_factor, min(ahead, default=math.inf)
            tips.append(Tip(tip.name, z, crack, length, *metal, *room))
        return tips
