"""The case file of a cracked plane specimen that has no closed form."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Self

from pydantic import model_validator

from driving import MAIN, Driver
from geometries.model import Model, Specimen
from geometries.specimens import declared
from predictors.own.body import Body, Tip
from predictors.own.values import TipTable
from studies.cases.common.family import Options
from studies.cases.common.verdicts import LoadNames
from studies.cases.tips.plane import PlaneCase
from studies.cases.tips.predicting import table_driver
from studies.schema.document import as_data
from studies.schema.quantities import NOT_NEGATIVE, ONE_OR_MORE, Displacement, Force, Stress
from studies.schema.section import validate
from studies.sections.cyclic_load import CyclicKeys, refuse_held_load
from studies.sections.specimen import AnySpecimen

if TYPE_CHECKING:
    from fem.plane_driver import Sizing


class LoadSection(CyclicKeys[Stress]):
    stress: Annotated[list[Stress], *ONE_OR_MORE] | None = None
    force: Annotated[list[Force], *ONE_OR_MORE] | None = None
    displacement: Annotated[list[Displacement], *ONE_OR_MORE] | None = None
    residual_stress: Annotated[Stress, NOT_NEGATIVE] | None = None
    _no_held_load = model_validator(mode="before")(refuse_held_load)


class TipsCase(PlaneCase):
    specimen: AnySpecimen
    load: LoadSection

    @property
    def load_name(self) -> str:
        return "force" if self.load.force else "stress" if self.load.stress else self.specimen.shape.load

    @property
    def levels(self) -> list[float]:
        given = self.load.stress or self.load.force or []
        return [self.cyclic_peak] if self.cycles and not (given or self.load.displacement) else given

    @property
    def names(self) -> LoadNames:
        return LoadNames(self.load_name)

    @property
    def plane_state(self) -> str | None:
        return self.specimen.sizes.get("state")

    @property
    def held_loads(self) -> dict[str, float]:
        return {"residual_stress": self.load.residual_stress} if self.load.residual_stress else {}

    @property
    def solved_body(self) -> Specimen:
        return self.specimen.build()

    def sizing(self) -> "Sizing | None":
        from fem.plane_driver import Sizing

        return Sizing.of(self.specimen.build())

    def _table(self, loads: Sequence[float], options: Options) -> TipTable:
        from studies.own_tables.of_specimens import find_table  # which loads all about parts and solids

        shape, tips = self.specimen.shape, self.specimen.specimen.tip_count
        length, flow_stress = vars(shape).get("crack_length", 0.0), self.material.build().flow_stress
        tip = Tip("tip", 0j, "crack", length, self.plane_modulus, flow_stress, 0.0, 25, 0.0, tips)
        edge = shape.crack_limit[0].high * shape.crack_limit[1] if shape.crack_limit else math.inf
        yields = {MAIN: self.yield_stress} if self.yield_stress else {}
        body = Body([tip], self.load_name, {}, 1.0, 1.0, yields, self.assessment.method == "elastic", edge=edge)
        return find_table(as_data(self), lambda data: as_data(validate(TipsCase, data)), body, loads, options.tables)

    def closed_form(self, options: Options) -> Driver:
        from studies.own_tables.of_specimens import swept

        found = self._table(self.levels, options)
        if not self.levels or min(self.levels) < 0:
            raise ValueError(f"load: a table needs a {self.load_name} that opens the crack; use solve")
        driver = table_driver(found, self.levels, options)
        return swept(found, max(self.levels), options.extrapolate) if self.asks_of_other_cracks else driver

    def growing_form(self, options: Options) -> Driver:
        from studies.own_tables.of_specimens import swept

        found = self._table([], options)
        return swept(table_driver(found, [], options).part, self.spectrum[0].maximum, options.extrapolate)

    @model_validator(mode="after")
    def _check(self) -> Self:
        try:
            self.load.steps_by("stress", "force", "displacement")
        except ValueError as error:
            raise ValueError(f"load: {error}") from None
        own = self.specimen.shape.load
        given = next(iter(self.load.given("stress", "force", "displacement")), own)
        if self.specimen.kind in declared() and given not in (own, "displacement"):  # others' loads are their models'
            raise ValueError(f"load: this {self.specimen.kind} takes {own} or displacement, not {given}")
        return self

    def require_loads(self, model: Model) -> None:
        """Refuse a model that lacks a load of the case, which would otherwise be left out in silence."""
        if missing := [name for name in (self.load_name, *self.held_loads) if name not in model.loads]:
            raise ValueError(f"load: this {self.specimen.kind} takes {', '.join(model.loads)}, not {missing[0]}")
