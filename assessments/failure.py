"""The load at which a body fails, in whichever way comes first."""

from dataclasses import dataclass, field
from functools import partial

from assessments.tearing import Resistance, Tearing, tearing_of
from assessments.verdict import FRACTURE, TEARING, Metals, Verdict, verdict_of
from driving import Critical, Driver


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


def failure_of(driver: Driver, criteria: Criteria, with_error: bool = True) -> tuple[Verdict, Tearing | None]:
    """With a J–R curve, collapse is that of the crack as it has torn by then."""
    loads, tearing = {}, None
    if criteria.J_c is not None:
        loads[FRACTURE] = criteria.load_at_J(driver, criteria.J_c, with_error)
    if criteria.resistance is not None:
        tearing = tearing_of(driver, criteria.resistance, criteria.load_at_J, with_error)
        loads[TEARING] = tearing.instability
    verdict = verdict_of(loads, partial(driver.limit_load, with_error=with_error), criteria.metals)
    if tearing is None or not criteria.metals or not (extension := tearing.extension_at(verdict.lowest.load)):
        return verdict, tearing
    torn = driver.sized(tuple(size + extension for size in driver.size))
    return verdict_of(loads, partial(torn.limit_load, with_error=with_error), criteria.metals), tearing
