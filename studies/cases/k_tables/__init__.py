"""A body that is known only by its K against the length of its crack."""

import math
from dataclasses import replace
from typing import Any, NoReturn

import numpy as np
from pydantic import Field, ValidationInfo, field_validator

from driving import Driver
from predictors.own.k_curve import KCurve
from regressions import OutOfRangeError
from studies.cases.common.cracked import CrackedCase
from studies.cases.common.drawing import Sheet, load_note
from studies.cases.common.family import Options
from studies.cases.common.running import Commands
from studies.cases.common.verdicts import LoadNames
from studies.cases.k_tables.drawing import table_sheet
from studies.json_types import finite_or_none
from studies.output.result import Result
from studies.output.units import listing
from studies.schema.quantities import Force, Stress
from studies.schema.section import CaseSection
from studies.sections.assessment import CLOSED_FORM, PlainAssessment
from studies.sections.cyclic_load import CYCLIC, CyclicKeys
from studies.sections.k_table import KTableSection

NO_BODY = "a k-table has no body to solve: use predict or life"


class KTableCase(CrackedCase):
    specimen: KTableSection  # type: ignore[assignment]
    load: Any
    assessment: PlainAssessment = Field(default_factory=PlainAssessment)

    @field_validator("load", mode="before")
    @classmethod
    def _in_the_tables_unit(cls, value: object, info: ValidationInfo) -> object:
        forced = "specimen" in info.data and info.data["specimen"].loaded_by == "force"
        load = (CyclicKeys[Force] if forced else CyclicKeys[Stress]).model_validate(value, context=info.context)
        load.one_of(*CYCLIC)
        return load

    @property
    def names(self) -> LoadNames:
        return LoadNames(self.specimen.loaded_by or "stress")

    @property
    def plane_state(self) -> str | None:
        return self.specimen.state

    def finite_elements(self, options: Options) -> NoReturn:
        raise ValueError(NO_BODY)

    def grows_by(self, options: Options) -> tuple[str, ...]:
        return (CLOSED_FORM,)

    def closed_form(self, options: Options) -> KCurve:
        curve, tips = self.specimen.curve, self.specimen.tips or 1
        yields = bool(self.yield_stress) and self.assessment.method != "elastic"
        size, error = (self.specimen.crack_length / tips,), math.nan if curve.error is None else curve.error
        return KCurve(size, curve.lengths / tips, curve.K, self.plane_modulus, tips, error, yields)


def case_type(kind: str) -> type[CaseSection]:
    return KTableCase


def loading(case: KTableCase) -> NoReturn:
    raise ValueError(NO_BODY)


def sheet(case: KTableCase) -> Sheet:
    drawn = table_sheet(case.specimen)
    return replace(drawn, notes=[*drawn.notes, load_note(case.load, case.load_unit)])


def _steps(case: KTableCase, driver: Driver) -> tuple[Result, list[float]]:
    if reason := driver.load_at_J(1.0).beyond:
        raise OutOfRangeError(reason)
    if problems := driver.outside():
        raise OutOfRangeError(f"{'; '.join(problems)}: widen the table")
    load, error = case.cyclic_peak, finite_or_none(driver.K_errors()[0, 0])
    step = {case.names.name: load, "K_I": load * float(driver.intensities(np.array(driver.size))[0][0])}
    step |= dict.fromkeys(("J_elastic", "J"), driver.elastic_J(load))
    errors = {"K_I_error": error} | dict.fromkeys(("J_elastic_error", "J_error"), error and 2 * error)
    steps, shown = [step | errors], [case.names.name, "J", "J_error", "J_elastic", "K_I"]
    data = {"steps": steps, "method": "table"}
    return Result("A body known by its K", data, listings=[listing("steps", steps, shown=shown)]), [load]


COMMANDS = Commands(_steps, _steps)
solve, predict, check = COMMANDS.solve, COMMANDS.predict, COMMANDS.check
