"""Loading a body with a crack front until J reaches a given value, or until it collapses.

Displacement is the unknown in both, because it keeps rising after the load has levelled off.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fem.analysis.analysis import Outcome
from fem.analysis.loading import Loading, Reached, Report, Run
from fem.analysis.proportional import FIRST_INCREMENT, LOAD_GROWTH, Proportional
from fem.analysis.search import state_between
from fem.materials.base import mises
from fem.measures.base import Quantity
from fem.measures.fronts.measure import FLOOR, ORDER, AlongFront
from fem.solver.body import Body, Equilibrium
from fem.solver.load_path import STEP_TOLERANCE, Leg, NotConverged, follow

FARTHEST = 100  # a search ends where the displacement is this many times the elastic one
CLOSE = 2e-3  # of √J; the rest of the way is along the tangent
LEVEL_OFF = 2e-3  # a body has collapsed when twice the displacement adds under this share to the load
COLLAPSE_GROWTH = 2**0.5
LEVEL_CHANCE = 2e-3


def _onwards(
    body: Body, loading: Proportional, start: Equilibrium, least: float, growth: float, tolerance: float
) -> Iterator[Equilibrium]:
    """From `start`, in legs that each go `growth` times as far, and at least to the elastic level `least`."""
    named = loading.lead(body.model)
    lead, first = body.amplitudes(named), body.amplitudes(loading.first)
    unit, held = (body.load_point_displacement(body.elastic(loads).displacement, lead) for loads in (lead, first))
    span = max((body.load_point_displacement(start.displacement, lead) - held) * growth, unit * least)
    legs = (Leg(loading.first, held + span * growth**k, named) for k in range(1000))
    farthest = FARTHEST / (body.material.false_compliance or 1)
    for state in follow(body, legs, start, tolerance):
        yield state
        if body.load_point_displacement(state.displacement, lead) - held > farthest * unit * loading.level(body, state):
            raise NotConverged(state)


@dataclass(frozen=True, eq=False)
class UntilFrontJ(Loading):
    """Until the largest J on the front is `target`."""

    target: float
    loading: Proportional
    measure: Callable[[Body], AlongFront]
    known: Mapping[Body, Sequence[Equilibrium]] = field(default_factory=dict)  # states on the way

    def continuing(self, solved: Outcome[AlongFront]) -> "UntilFrontJ":
        return replace(self, known={run.body: self._on_the_way(run) for run in (solved.run, solved.second) if run})

    def _on_the_way(self, run: Run) -> list[Equilibrium]:
        """The last state short of the target and any first one past it, while the load has only risen."""
        states: list[Equilibrium] = []
        for state in run.states.values():
            if states and self.loading.level(run.body, state) < self.loading.level(run.body, states[-1]):
                break
            states = [*states[-1:], state]
            if self._share(run.body, state) >= 1:
                return states
        return states[-1:]

    def _share(self, body: Body, state: Equilibrium) -> float:
        """J over its target. A part of the front that is pressed shut has a J too, which drives nothing."""
        along = self.measure(body)
        opened = along.elastic(state.amplitudes)[0] > 0
        return float(along.J_by_domain(state)[opened, -1].max(initial=0)) / self.target

    def elastic_level(self, body: Body) -> float:
        along, loading = self.measure(body), self.loading
        rising, held = (along.elastic(body.amplitudes(x))[0] for x in (loading.lead(body.model), loading.first))
        room = math.sqrt(self.target * body.material.elasticity.plane_modulus(False)) - held
        opens = rising > 1e-3 * along.elastic(body.amplitudes({along.front.opened_by: 1.0}))[0].min()
        return 0.0 if room.min() <= 0 else float(np.min(room[opens] / rising[opens], initial=np.inf))

    def follow(self, body: Body, refinement: float, report: Report) -> Iterator[Reached]:
        loading, elastic = self.loading, self.elastic_level(body)
        known = self.known.get(body) or [loading.start(body, refinement)]
        if elastic == np.inf:
            raise NotConverged(known[0])
        if not body.yields:
            yield self._reached(body.elastic(body.amplitudes(loading.loads(body.model, elastic))), body, elastic, 0.5)
            return
        below, lower = known[0], self._share(body, known[0])
        if lower >= 1:
            yield self._reached(below, body, 0.0, 0.0)
            return
        least = FIRST_INCREMENT * min(elastic, _first_yield(body, loading))
        growth, tolerance = LOAD_GROWTH ** (1 / refinement), STEP_TOLERANCE / refinement
        for above in known[1:] or _onwards(body, loading, below, least, growth, tolerance):
            if (upper := self._share(body, above)) >= 1:
                break
            report(upper)
            below, lower = above, upper
        leg = Leg(loading.first, lead=loading.lead(body.model))
        found = state_between(body, leg, (below, above), lambda state: self._share(body, state), CLOSE)
        slope = (loading.level(body, above) - loading.level(body, below)) / (upper - lower)
        level = loading.level(body, found) + slope * (1 - self._share(body, found))
        yield self._reached(found, body, level, abs(slope) / level)

    def _reached(self, state: Equilibrium, body: Body, level: float, slope: float) -> Reached:
        """What a second mesh does not show of J's error moves the level too, by `slope`, which is d ln level/d ln J."""
        if level:
            self.loading.require_open(body, state)
        along = self.measure(body)
        J = along.track(state)["J"]
        worst = J.at(int(np.argmax(np.where(along.elastic(state.amplitudes)[0] > 0, J.value, 0))))
        unseen = level * slope * float(worst.spread / worst.size + worst.floor + worst.coarse)
        quantity = Quantity(level, worst.order, FLOOR, slope * worst.chance + LEVEL_CHANCE, unseen)
        return Reached(replace(state, station=1.0), quantities={"stress": quantity})

    def describe(self, body: Body, state: Equilibrium) -> str:
        return self.loading.describe(body, state)


def _first_yield(body: Body, loading: Proportional) -> float:
    """The level at which the rising loads alone would bring the body, on average, to its flow stress."""
    stress, volumes = body.elastic(body.amplitudes(loading.lead(body.model))).stress, body.space.weights
    own = len(body.model.part.cells)
    squares = mises(stress).reshape(volumes.shape)[:own] ** 2
    weakest = min(material.flow_stress for material in body.materials.values())
    return weakest / math.sqrt(np.average(squares, weights=volumes[:own]))


@dataclass(frozen=True, eq=False)
class UntilCollapse(Loading):
    """Until the load stops rising. It reaches no state if the load first passes `enough`."""

    loading: Proportional
    enough: float = math.inf

    def follow(self, body: Body, refinement: float, report: Report) -> Iterator[Reached]:
        loading, lead = self.loading, body.amplitudes(self.loading.lead(body.model))
        start, least = loading.start(body, refinement), FIRST_INCREMENT * _first_yield(body, loading)
        origin, moved, levels = body.load_point_displacement(start.displacement, lead), [0.0], [0.0]
        for state in _onwards(body, loading, start, least, COLLAPSE_GROWTH, 10 * STEP_TOLERANCE):
            moved.append(body.load_point_displacement(state.displacement, lead) - origin)
            levels.append(loading.level(body, state))
            if levels[-1] > self.enough:
                raise NotConverged(state)
            gain = levels[-1] - np.interp(moved[-1] / 2, moved, levels)
            report(min(1.0, math.log(max(gain / levels[-1], 1e-9)) / math.log(LEVEL_OFF)))
            if gain < LEVEL_OFF * levels[-1]:
                quantity = Quantity(levels[-1], ORDER, FLOOR, LEVEL_CHANCE, abs(gain))
                yield Reached(replace(state, station=1.0), quantities={"stress": quantity})
                return

    def describe(self, body: Body, state: Equilibrium) -> str:
        return self.loading.describe(body, state)
