"""The specimen of a growth test, from its case."""

import math
from dataclasses import dataclass
from functools import cached_property

from driving import Driver
from predictors.arrays import Floats
from predictors.own.k_curve import KCurve
from predictors.plates.plate import CRACK_RATIOS
from regressions.table import refuse_outside
from studies.cases.common.cracked import CrackedCase
from studies.cases.common.family import Options
from studies.cases.k_tables import KTableCase
from studies.cases.plates.case import ThroughCrackCase
from studies.schema.section import CaseSection
from studies.sections.fatigue.fatigue_section import FatigueSection


@dataclass(frozen=True, eq=False)
class Tested:
    case: CrackedCase
    driver: Driver

    @classmethod
    def of(cls, case: CaseSection) -> "Tested":
        if not isinstance(case, ThroughCrackCase | KTableCase):
            raise ValueError(f"reduce takes through cracks and K tables, not {case.specimen.kind}")
        driver = case.closed_form(Options())
        if isinstance(case, ThroughCrackCase):  # whether K holds for the body; each point has its own check
            refuse_outside(driver.sized((driver.edges[0] / 2,)).outside(), extrapolate=False)
        return cls(case, driver)

    @cached_property
    def fatigue(self) -> FatigueSection:
        return self.case.fatigue or FatigueSection()

    @property
    def tips(self) -> int:
        return self.driver.tips

    @property
    def is_table(self) -> bool:
        return isinstance(self.driver, KCurve)

    @property
    def residual_stress(self) -> float:
        return self.case.residual if isinstance(self.case, ThroughCrackCase) else 0.0

    @property
    def shortest(self) -> float:
        """The least size at which its K holds."""
        if isinstance(self.driver, KCurve):
            return float(self.driver.sizes[0])
        return CRACK_RATIOS.get(self.case.specimen.kind, (0.0, 1.0))[0] * self.driver.edges[0]

    @property
    def width(self) -> float | None:
        return self.tips * self.driver.edges[0] if math.isfinite(self.driver.edges[0]) else None

    def unit_K(self, sizes: Floats) -> Floats:
        return self.driver.intensities(sizes[None])[0][0]
