"""The case file of a user's own part."""

from dataclasses import replace
from functools import cached_property
from typing import Annotated, Self

from pydantic import Field, ValidationInfo, model_validator

from caveats import Caveat
from driving import Driver
from geometries.parts.part import Part
from predictors.own.values import TipTable
from regressions.table import refuse_outside
from studies.bodies.holds import has_one_load, require_loading
from studies.cases.common.family import Options
from studies.cases.common.verdicts import LoadNames
from studies.cases.parts.growth_case import PartAssessment, PathCase
from studies.cases.parts.notch_case import NotchedPart
from studies.cases.tips.predicting import table_driver
from studies.json_types import JsonView
from studies.own_tables.described import DescribedPart
from studies.own_tables.of_parts import find_table
from studies.own_tables.sweep import swept
from studies.schema.document import as_data
from studies.schema.quantities import ONE_OR_MORE, Number
from studies.schema.readings import Reading
from studies.schema.section import note_reading, validate
from studies.sections.assessment import CLOSED_FORM, FINITE_ELEMENTS
from studies.sections.cyclic_load import CyclicKeys
from studies.sections.first_loads import FirstLoadsSection
from studies.sections.notch_material import NotchMaterial
from studies.sections.notches import NotchSolver


class PartLoad(CyclicKeys[Number], FirstLoadsSection):
    factor: Annotated[list[Number], *ONE_OR_MORE] = Field(default=[1.0])  # of all loads and displacements

    @model_validator(mode="after")
    def _at_the_maxima(self) -> Self:
        if "factor" in self.model_fields_set or not self.amplitudes:
            return self
        return self.model_copy(update={"factor": [maximum for maximum, _, _ in self.amplitudes]})


class PartCase(NotchedPart, PathCase):
    material: NotchMaterial
    assessment: PartAssessment = Field(default_factory=PartAssessment)
    solver: NotchSolver = Field(default_factory=NotchSolver)
    load: PartLoad = Field(default_factory=PartLoad)

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        specimen, regions = self.specimen, {region.name for region in self.specimen.regions}
        for name in sorted(regions - self.materials.keys()):
            raise ValueError(f"region '{name}' needs its material, as the table [materials.{name}]")
        for name in sorted(self.materials.keys() - regions):
            raise ValueError(f"materials.{name}: no region has this name")
        require_loading("part", specimen.part.supports, bool(specimen.loads), bool(self.first))
        materials = {f"materials.{name}": material for name, material in self.materials.items()}
        self.load.check_fields(specimen.state, {"material": self.material, **materials}, specimen.numbers.values)
        specimen.numbers.used |= self.load.parameters_used
        if self.growth and not specimen.figure.cracks:
            raise ValueError("growth: the part has no crack to grow; add one to specimen.cracks")
        self.check_notches()
        if idle := specimen.numbers.idle:
            text = f"no formula uses these parameters, so they change nothing: {', '.join(idle)}"
            note_reading(info, Reading("", warnings=[Caveat("skipped", text)]))
        return self

    @cached_property
    def part(self) -> Part:
        """With the fields that are applied first."""
        return replace(self.specimen.part, first_loads=self.load.first_loads(self.specimen.numbers.values))

    @property
    def contact(self) -> bool:
        """Whether faces may press on each other, as those of a crack do once they overlap."""
        rule = self.specimen.contact
        return rule is True or (rule != "never" and bool(self.specimen.figure.cracks))

    @property
    def levels(self) -> list[float]:
        at_its_peak = self.load.history is not None and "factor" not in self.load.model_fields_set
        return [self.cyclic_peak] if at_its_peak else self.load.factor

    @property
    def cyclic_keys(self) -> CyclicKeys[float]:
        return self.load

    @cached_property
    def solved_body(self) -> Part:
        """Meshed for its materials, which may yield."""
        return replace(
            self.geometry(),
            yields=any(each.law_name != "elastic" for each in (self.material, *self.materials.values())),
        )

    @property
    def first(self) -> dict[str, float]:
        """The amplitudes of the loads that are applied before the others."""
        return self.load.first

    @property
    def held_loads(self) -> dict[str, float]:
        return self.first

    @property
    def names(self) -> LoadNames:
        return LoadNames("factor")

    @property
    def has_one_load(self) -> bool:
        return has_one_load(self.specimen.part.supports, bool(self.specimen.loads))

    def _check_strengths(self, keys: list[str]) -> None:
        """A notch takes a tensile strength even where its metal does not yield."""
        if keys != ["tensile_strength"] or self.yield_stress:
            super()._check_strengths(keys)

    @cached_property
    def described(self) -> DescribedPart:
        def of_data(data: JsonView) -> DescribedPart:
            return validate(PartCase, data).described

        return DescribedPart(
            as_data(self), of_data, self.specimen, self.part, self.materials_by_region, bool(self.first)
        )

    def _table(self, options: Options) -> TipTable:
        return find_table(self.described, self.assessment.method == "elastic", self.levels, options.tables)

    def closed_form(self, options: Options) -> Driver:
        """A question about other cracks is answered along the parameter that is the crack's length."""
        driver, peak = table_driver(self._table(options), self.levels, options), max(self.levels, key=abs)
        if not self.asks_of_other_cracks:
            return driver
        return swept(self.described, driver.part, peak, [peak], options.extrapolate)

    def grows_by(self, options: Options) -> tuple[str, ...]:
        named = self.specimen.table or options.tables
        return (CLOSED_FORM,) if named and self.growth is None else (FINITE_ELEMENTS,)

    def compares_lives(self, options: Options) -> bool:
        return CLOSED_FORM in self.grows_by(options)

    def growing_form(self, options: Options) -> Driver:
        found, spectrum = self._table(options), self.spectrum[0]
        opening = {load: found.elastic([load])["K_I"].value.max() for load in (spectrum.maximum, spectrum.minimum)}
        peak, highest = max(opening, key=opening.__getitem__), max(spectrum.maximum, *self.load.overloads, 0)
        loads = [highest] if self.J_c and self.yields else []  # K holds at any load, but J only in the table's range
        problems = found.outside(loads)
        if found.touched or opening[peak] <= 0:  # contact may open a tip that seems closed
            problems = problems or found.needs_contact([spectrum.minimum, spectrum.maximum])
        refuse_outside(problems, options.extrapolate)
        warned = [Caveat("extrapolated", f"extrapolated, with an unknown error: {text}", text) for text in problems]
        found = replace(found, caveats=[*warned, *found.caveats])
        return swept(self.described, found, peak, loads, options.extrapolate)
