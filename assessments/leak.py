"""Whether a body that holds a pressure leaks or breaks, once its crack has gone through the wall."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from assessments.critical_size import CriticalSize, critical_size
from assessments.failure import Criteria, failure_of
from assessments.verdict import COLLAPSE, FRACTURE, Verdict
from driving import Driver

LACKING = "give both a toughness (fatigue.K_c or assessment.J_c) and a yield_stress"


@dataclass(frozen=True)
class Leak:
    verdict: str  # "leak", "break" or "unknown"
    loads: Verdict  # over the load that the crack meets
    worst: Driver
    critical: CriticalSize  # of the shortest through crack that would run
    doubt: str | None = None  # why the verdict is unknown


def _doubt(loads: Verdict) -> str | None:
    lowest = loads.lowest
    if loads.loads.keys() != {COLLAPSE, FRACTURE}:
        return LACKING
    if lowest.beyond and lowest.load <= 1:
        return lowest.beyond
    is_close = lowest.load < 1 + (lowest.error or 0)
    return "the load lies within the error of the through crack's strength" if is_close else None


def leak_or_break(cracks: Sequence[Driver], criteria: Criteria, collapsed: bool = False) -> Leak:
    """`cracks` are the through crack at each end of the load's range, with that load as its 1.

    A body that has `collapsed` whole has broken. So has one in which even a shorter crack, in its range, would run.
    """
    criteria = replace(criteria, resistance=None)

    @cache
    def in_range(through: Driver) -> Driver:
        return (
            through.sized(min(through.size, through.sized((1e-3 * through.size[0],)).largest))
            if through.outside()
            else through
        )

    def lowest(through: Driver) -> float:
        verdict = failure_of(in_range(through), criteria, with_error=False)[0]
        return verdict.lowest.load if verdict.loads else math.inf

    worst = min(cracks, key=lowest)
    loads = failure_of(in_range(worst), criteria)[0]
    if not loads.loads or in_range(worst).outside():
        doubt: str | None = next(iter(worst.outside()), LACKING)
        return Leak(
            "break" if collapsed else "unknown", Verdict({}), worst, CriticalSize(None), None if collapsed else doubt
        )
    critical = critical_size(in_range(worst), criteria, 1.0)
    if collapsed or any(each.found is not None and each.found <= 1 for each in loads.loads.values()):
        return Leak("break", loads, worst, critical)
    doubt = next(iter(worst.outside()), None) or _doubt(loads)
    return Leak("unknown" if doubt else "leak", loads, worst, critical, doubt)
