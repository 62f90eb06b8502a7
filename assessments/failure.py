"""The load at which a body fails, in whichever way comes first."""

import math
from dataclasses import dataclass, field
from functools import partial

from assessments.tearing import Resistance, Tearing, tearing_of
from assessments.verdict import FRACTURE, TEARING, Metals, Verdict, verdict_of
from driving import Critical, Driver

WELL_ABOVE = 1.05


@dataclass(frozen=True)
class Criteria:
    """What the material can bear."""

    J_c: float | None = None
    metals: Metals = field(default_factory=dict)
    resistance: Resistance | None = None

    def load_at_J(self, driver: Driver, J: float, with_error: bool = True) -> Critical:
        """Yielding may relax a residual stress that presses the crack shut, so that gets no credit."""
        relaxed = driver.relaxed() if self.metals else None
        loads = [each.load_at_J(J, with_error) for each in (driver, relaxed) if each is not None]
        return min(loads, key=lambda critical: critical.load)


def failure_of(
    driver: Driver, criteria: Criteria, with_error: bool = True, highest: float | None = None
) -> tuple[Verdict, Tearing | None]:
    """With a J–R curve, collapse is that of the crack as it has torn by then.

    A limit analysis may stop short once it is well above the lowest other way of failing, or with none of those,
    above the `highest` load that the body meets. If that is None, it goes on to the end.
    """
    loads, tearing = {}, None
    if criteria.J_c is not None:
        loads[FRACTURE] = criteria.load_at_J(driver, criteria.J_c, with_error)
    if criteria.resistance is not None:
        tearing = tearing_of(driver, criteria.resistance, criteria.load_at_J, with_error)
        loads[TEARING] = tearing.instability
    known = [each.load for each in loads.values() if each.found is not None]
    enough = math.inf if highest is None else WELL_ABOVE * (min(known) if known else highest)

    def verdict_with(body: Driver) -> Verdict:
        return verdict_of(loads, partial(body.limit_load, with_error=with_error), criteria.metals, enough)

    verdict = verdict_with(driver)
    extension = tearing.extension_at(verdict.lowest.load) if tearing and criteria.metals else 0.0
    return verdict_with(
        driver.sized(tuple(size + extension for size in driver.size))
    ) if extension else verdict, tearing
