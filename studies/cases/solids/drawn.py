"""The case file of a user's own solid."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Annotated, Self

from pydantic import Field, ValidationInfo, model_validator

from caveats import Caveat
from driving import Driver
from geometries.solids.holding import Acting, Fixed
from geometries.solids.solid import Fields, Solid
from predictors.own.body import Body, Tip
from studies.bodies.solid import SolidSection
from studies.bodies.solid_holds import in_words
from studies.cases.common.drawing import listed, load_note
from studies.cases.common.family import Options
from studies.cases.common.verdicts import LoadNames
from studies.cases.parts.case import PartLoad
from studies.cases.solids.case import SolidCase
from studies.cases.surface.loads import Ramp
from studies.cases.tips.predicting import table_driver
from studies.own_tables.described import Described
from studies.own_tables.of_solids import find_table
from studies.schema.document import as_data
from studies.schema.readings import Reading
from studies.schema.section import note_reading, validate
from studies.sections.first_loads import field_values
from studies.sections.material import MaterialSection

MOST_NOTES = 8


class FactorCase(SolidCase):
    """Of a body whose loads all rise by one factor."""

    materials: Annotated[dict[str, MaterialSection], Field(max_length=20)] | None = None
    load: PartLoad = Field(default_factory=PartLoad)

    @property
    def holds(self) -> tuple[Sequence[Fixed], Sequence[Acting]]:
        raise NotImplementedError

    @property
    def parameters(self) -> Mapping[str, float]:
        return {}

    @property
    def names(self) -> LoadNames:
        return LoadNames("factor")

    @property
    def ramp(self) -> Ramp:
        at_its_peak = self.load.history is not None and "factor" not in self.load.model_fields_set
        return Ramp([self.cyclic_peak] if at_its_peak else self.load.factor, {"factor": 1.0}, self.load.first)

    @property
    def has_one_load(self) -> bool:
        return bool(self.holds[1]) and not any(any(support.displacement) for support in self.holds[0])

    @property
    def fields(self) -> Fields:
        given = {key: partial(field_values, key, each, self.parameters) for key, each in self.load.fields.items()}
        on_faces = (
            {"residual_stress": given.get("residual_stress", 1.0)} if "residual_stress" in self.load.first else {}
        )
        return Fields(on_faces, given.get("temperature"))

    def check_loads(self) -> None:
        supports, loads = self.holds
        if self.load.initial_stress:
            raise ValueError("load.initial_stress is for a plane body: give residual_stress, which acts on the faces")
        if not (loads or self.load.first or any(any(support.displacement) for support in supports)):
            raise ValueError("nothing loads the solid: add [[specimen.loads]], or a displacement to a support")
        materials = {f"materials.{name}": material for name, material in (self.materials or {}).items()}
        self.load.check_fields("solid", {"material": self.material, **materials}, self.parameters)

    @property
    def drawing_notes(self) -> list[str]:
        holds = [f"{in_words(item)}." for items in self.holds for item in items]
        if len(holds) > MOST_NOTES:
            holds[MOST_NOTES - 1 :] = [f"There are {len(holds) - MOST_NOTES + 1} more supports and loads."]
        loads = [load_note(self.load, "")] if self.load.model_dump(exclude_defaults=True) else []
        return [*[f"Parameters: {listed(self.parameters)}."] * bool(self.parameters), *holds, *loads]


class DrawnCase(FactorCase):
    specimen: SolidSection

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        regions, numbers = {region.name for region in self.specimen.regions}, self.specimen.numbers
        for name in sorted(regions.difference(self.materials or ())):
            raise ValueError(f"region '{name}' needs its material, as the table [materials.{name}]")
        for name in sorted(set(self.materials or ()) - regions):
            raise ValueError(f"materials.{name}: no region has this name")
        self.check_loads()
        numbers.used |= self.load.parameters_used
        if idle := numbers.idle:
            text = f"no formula uses these parameters, so they change nothing: {', '.join(idle)}"
            note_reading(info, Reading("", warnings=[Caveat("skipped", text)]))
        return self

    @property
    def title(self) -> str:
        return "Your solid"

    @property
    def holds(self) -> tuple[Sequence[Fixed], Sequence[Acting]]:
        return self.specimen.solid.supports, self.specimen.solid.patterns["factor"]

    @property
    def parameters(self) -> Mapping[str, float]:
        return self.specimen.numbers.values

    @property
    def described(self) -> Described:
        return Described(as_data(self), lambda data: validate(DrawnCase, data).described, self.specimen)

    def closed_form(self, options: Options) -> Driver:
        """Its study's table. That knows no other crack than the case's own, and only loads in the study's sense."""
        if self.asks_of_other_cracks or min(self.ramp.levels) <= 0:
            raise ValueError("a solid's table has no critical size, no tearing and no reversed load: use solve")
        yields = {
            name: each.reference_stress for name, each in self.materials_by_region.items() if each.reference_stress
        }
        smallest = min(
            (min(crack.semi_axes) for crack in self.body.design.cracks if not crack.corners), default=math.inf
        )
        tip = Tip(
            "the worst point",
            0j,
            "",
            smallest,
            self.plane_modulus,
            min(yields.values(), default=math.inf),
            smallest,
            25,
            smallest,
        )
        body = Body([tip], "factor", {}, yield_stresses=yields, may_touch=False, can_collapse=self.has_one_load)
        return table_driver(
            find_table(self.described, body, self.ramp.levels, options.tables), self.ramp.levels, options
        )

    @cached_property
    def body(self) -> Solid:
        return replace(self.specimen.solid, fields=self.fields)
