"""Whether a body that holds a pressure leaks or breaks, once its crack has gone through the wall."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from assessments.failure import Criteria
from assessments.standard import option_1
from assessments.verdict import COLLAPSE, FRACTURE, at_flow_stress
from driving import MAIN, Driver, Flow


@dataclass(frozen=True)
class Leak:
    verdict: str  # "leak", "break" or "unknown"
    shares: dict[str, float]  # of each criterion that is used, by the way of failing. At 1 the crack runs.
    worst: Driver
    critical_size: float | None  # of the shortest through crack that would run


def _shares(through: Driver, criteria: Criteria) -> dict[str, float]:
    """No driver has the plastic J of a through crack yet, so that is from BS 7910's Option 1."""
    shares, metal, allowed = {}, criteria.metals.get(MAIN), 1.0
    if metal:
        shares[COLLAPSE] = 1 / through.limit_load(at_flow_stress(criteria.metals)).load
        allowed = float(option_1(metal, 1 / through.limit_load(Flow({MAIN: metal.yield_stress})).load))
    if criteria.J_c:
        shares[FRACTURE] = min(math.sqrt(through.elastic_J(1.0) / criteria.J_c) / max(allowed, 1e-30), 1e30)
    return shares


def leak_or_break(cracks: Sequence[Driver], criteria: Criteria, collapsed: bool = False) -> Leak:
    """`cracks` are the through crack at each end of the load's range. A body that has `collapsed` whole has broken."""
    from scipy.optimize import brentq

    def used(through: Driver) -> float:
        return max(_shares(through, criteria).values(), default=0.0)

    def excess(size: float) -> float:
        return min(max(used(through.sized((size,))) for through in cracks), 10) - 1

    worst = max(cracks, key=used)
    shares, longest, critical = _shares(worst, criteria), worst.largest[0], None
    if shares and excess(longest) >= 0:
        critical = 0.0 if excess(1e-6 * longest) >= 0 else float(brentq(excess, 1e-6 * longest, longest))
    verdict = "break" if collapsed or used(worst) >= 1 else "leak" if len(shares) == 2 else "unknown"
    return Leak(verdict, shares, worst, critical)
