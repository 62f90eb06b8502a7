"""Loading a cracked plane body until J reaches a given value, or leaves its elastic value by a given share."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from approximating.roots import root_between
from fem.analysis.analysis import Outcome
from fem.analysis.loading import Loading, Reached, Report, Run
from fem.measures.base import Quantity
from fem.measures.tips.measure import Tips
from fem.solver.body import Body, Equilibrium
from fem.solver.load_path import STEP_TOLERANCE, Leg, NotConverged, follow

CLOSE = 5e-5  # to the target, as a share of it or of the displacement


class StaysShut(Exception):
    """The load that is raised opens no tip."""


def state_between(
    body: Body,
    leg: Leg,
    ends: tuple[Equilibrium, Equilibrium],
    share: Callable[[Equilibrium], float],
    close: float = CLOSE,
) -> Equilibrium:
    """The state at which `share`, a J over its target, is 1. It lies between `ends`, on a displaced `leg`."""
    below, above = ends
    low, high = (body.load_point_displacement(state.displacement, body.lead(leg.lead)) for state in ends)
    states = {low: below, high: above}

    def excess(displacement: float) -> float:
        """Zero once it is close enough."""
        if displacement not in states:
            move = (displacement - low) / (high - low) * (above.displacement - below.displacement)
            path = [replace(leg, displacement=displacement)]
            *_, states[displacement] = follow(body, path, below, math.inf, moves={(0, 1): move})
        miss = math.sqrt(max(share(states[displacement]), 0)) - 1
        return miss if abs(miss) > close else 0.0

    return states[root_between(excess, low, high, 0, close)]


@dataclass(frozen=True)
class UntilJ(Loading):
    """Raise the first load until the largest J of any tip is `target`, with the `first` loads applied beforehand."""

    target: float
    first: Mapping[str, float] = field(default_factory=dict)
    tolerance: float | None = None  # of the load steps; by default it follows the refinement
    # Known states on the way, from `_on_the_way`: on the first mesh, on the second, and with halved load steps.
    known: Sequence[Sequence[Equilibrium]] = ()
    retraces = True

    def level(self, tips: Tips, state: Equilibrium) -> float:
        """What is to reach the target."""
        return float(tips.J_by_band(state)[:, -1].max())

    def typical_J(self, tips: Tips) -> float:
        return self.target

    def continuing(self, solved: Outcome[Tips]) -> "UntilJ":
        """The same search, from the increments of `solved` that lie on its way."""
        runs = solved.run, solved.second, solved.halved
        return replace(self, known=[self._on_the_way(run) if run else () for run in runs])

    def _on_the_way(self, run: Run) -> list[Equilibrium]:
        """The last state short of the target and any first one past it, while nothing but the first load has risen."""
        others = run.body.amplitudes(self.first)[1:]
        states: list[Equilibrium] = []
        for station, state in run.states.items():
            load, *rest = state.amplitudes
            if not states and load == 0:  # the `first` loads are being applied
                if np.max(run.increments[station]["J"].value) >= self.target:
                    return []
                continue
            if not (load > (states[-1].amplitudes[0] if states else 0) and np.array_equal(rest, others)):
                break
            if np.max(run.increments[station]["J"].value) >= self.target:
                return states and [states[-1], state]
            states.append(state)
        return states[-1:]

    def follow(self, body: Body, refinement: float, report: Report) -> Iterator[Reached]:
        """Displacement is the unknown, because J keeps rising with it after the load has levelled off."""
        tips, tolerance, first = Tips(body), self.tolerance or STEP_TOLERANCE / refinement, self.first
        known = self.known[0] if self.known else ()
        *_, below = known[:1] or follow(body, [Leg(first)], tolerance=tolerance)
        if (lower := self.level(tips, below)) >= self.target:
            yield Reached(replace(below, station=1.0))
            return
        unit = body.elastic(np.eye(len(body.loads))[0])
        if tips.shut_by(unit.amplitudes):
            raise StaysShut("the load presses every tip shut, so J does not rise with it")
        scale = math.sqrt(self.typical_J(tips) / tips.J_by_band(unit)[:, -1].max())
        origin, reach = (body.load_point_displacement(u) for u in (below.displacement, scale * unit.displacement))
        if known and lower > 0:  # J rises at least in proportion to displacement
            reach = min(reach, 4 * abs(origin) * max(self.target / lower - 1, 0.01))
        legs = [Leg(first, origin + reach * 2.0**k) for k in range(-2, 40)]
        for above in known[1:] or follow(body, legs, below, tolerance):
            if (upper := self.level(tips, above)) >= self.target:
                break
            report(upper / self.target)
            below, lower = above, upper
        else:
            raise NotConverged(below)

        found = state_between(body, Leg(first), (below, above), lambda state: self.level(tips, state) / self.target)
        # What a second mesh does not show of J's error moves the load too, by the slope of the one against the other.
        J = tips.track(found)["J"]
        unseen = self.target * (np.max(J.spread) / np.max(J.value) + J.floor)
        slope = (above.amplitudes[0] - below.amplitudes[0]) / (upper - lower)
        load = Quantity(float(found.amplitudes[0]), chance=1e-3, spread=abs(slope * unseen))
        yield Reached(replace(found, station=1.0), quantities={"load": load})

    def retraced(self, run: Run) -> Loading:
        return replace(self, tolerance=STEP_TOLERANCE / run.refinement, known=self.known[1:])

    def halved(self, run: Run) -> Loading:
        tolerance = STEP_TOLERANCE / run.refinement / 4  # a step goes as its root
        return replace(self, tolerance=tolerance, known=self.known[2:])


@dataclass(frozen=True)
class UntilJRatio(UntilJ):
    """Until J is `target` times its elastic value."""

    def level(self, tips: Tips, state: Equilibrium) -> float:
        elastic = float(tips.J_elastic(state).max())
        return super().level(tips, state) / elastic if elastic else 1.0

    def typical_J(self, tips: Tips) -> float:
        weakest = min(tips.body.materials.values(), key=lambda material: material.flow_stress)
        return weakest.flow_stress**2 * tips.frames[0].clearance / weakest.youngs_modulus
