"""Loading a body with a crack front until J reaches a given value, or until it collapses.

Displacement is the unknown in both, because it keeps rising after the load has levelled off.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from caveats import Caveat
from driving import NEVER, Critical
from fem.analysis.analysis import Analysis, Outcome
from fem.analysis.loading import Loading, Reached, Report, Run
from fem.analysis.proportional import FIRST_INCREMENT, LOAD_GROWTH, Proportional
from fem.analysis.search import state_between
from fem.materials.base import mises
from fem.measures.base import FrontMeasure, Quantity
from fem.measures.fronts.measure import FLOOR, ORDER
from fem.solver.body import Body, Equilibrium
from fem.solver.load_path import STEP_TOLERANCE, Leg, NotConverged, follow

FARTHEST = 100  # a search ends where the displacement is this many times the elastic one
CLOSE = 2e-3  # of √J; the rest of the way is along the tangent
LEVEL_OFF = 2e-3  # a body has collapsed when twice the displacement adds under this share to the load
# A limit analysis goes at once to so many times the displacement at which the body yields on average, and doubles it.
FAR_FLOW, DOUBLINGS = 8.0, 6
PAST_ENOUGH = 1.5  # but it first tries this many times the elastic displacement at a load that would be enough
LEVEL_CHANCE = 2e-3


def _elastic_displacements(body: Body, loading: Proportional) -> tuple[float, float]:
    """At the load point of the loads that rise: under them at a level of 1, and under those that are held."""
    lead, first = body.amplitudes(loading.lead(body.model)), body.amplitudes(loading.first)
    unit, held = (
        body.load_point_displacement(np.tensordot(x, body.unit_displacements, 1), lead) for x in (lead, first)
    )
    return unit, held


def _onwards(
    body: Body, loading: Proportional, start: Equilibrium, least: float, growth: float, tolerance: float
) -> Iterator[Equilibrium]:
    """From `start`, in legs that each go `growth` times as far, and at least to the elastic level `least`."""
    named, (unit, held) = loading.lead(body.model), _elastic_displacements(body, loading)
    lead = body.amplitudes(named)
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
    measure: Callable[[Body], FrontMeasure]
    known: Mapping[Body, Sequence[Equilibrium]] = field(default_factory=dict)  # states on the way

    def continuing(self, solved: Outcome[Any]) -> "UntilFrontJ":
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
        return float(self.measure(body).driving_J(state).max(initial=0)) / self.target

    def elastic_level(self, body: Body) -> float:
        rising, held = map(body.amplitudes, (self.loading.lead(body.model), self.loading.first))
        return self.measure(body).elastic_level(rising, held, self.target)

    def follow(self, body: Body, refinement: float, report: Report) -> Iterator[Reached]:
        loading, elastic = self.loading, self.elastic_level(body)
        known = self.known.get(body) or [loading.start(body, refinement)]
        if elastic == np.inf:
            raise NotConverged(known[0])
        if not (body.yields or body.contact):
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
        worst = along.track(state)["J"].at(int(along.driving_J(state).argmax()))
        unseen = level * slope * float(worst.spread / worst.size + worst.floor + worst.coarse)
        unseen += level * max(1 - 2 * slope, 0) * body.load_error(state.amplitudes)
        quantity = Quantity(level, worst.order, FLOOR, slope * worst.chance + LEVEL_CHANCE, unseen)
        return Reached(replace(state, station=1.0), quantities={"stress": quantity})

    def describe(self, body: Body, state: Equilibrium) -> str:
        return self.loading.describe(body, state)


def level_at_J(
    analysis: Analysis, search: UntilFrontJ, estimate_error: bool, caveats: Callable[[Outcome[Any]], Iterable[Caveat]]
) -> Critical:
    """Where the largest J on any front reaches the search's target."""
    outcome = analysis.follow(search, search.measure, stage="assessing", estimate_error=estimate_error)
    if outcome.run.stopped is not None:
        if search.elastic_level(outcome.run.body) == math.inf:
            return NEVER
        reached = search.loading.level(outcome.run.body, outcome.run.stopped)
        return Critical(reached, beyond=f"J does not reach it: {outcome.failure}")
    (found,) = outcome.steps
    said = [Caveat(caveat.kind, caveat.about) for caveat in caveats(outcome)]
    return Critical(found.value("stress") or 0.0, found.error("stress"), said)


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
        loading, named = self.loading, self.loading.lead(body.model)
        state = start = loading.start(body, refinement)
        lead, unit = body.amplitudes(named), _elastic_displacements(body, loading)[0]
        origin, moved, levels = body.load_point_displacement(start.displacement, lead), [0.0], [0.0]
        average = _first_yield(body, loading)
        spans = [PAST_ENOUGH * self.enough] if self.enough < 2 * average else []
        spans += [FAR_FLOW * average * 2**doubling for doubling in range(DOUBLINGS + 1)]
        legs = [Leg(loading.first, origin + unit * span, named) for span in spans]
        for state in follow(body, legs, start, math.inf, for_limit=True):
            moved.append(body.load_point_displacement(state.displacement, lead) - origin)
            levels.append(loading.level(body, state))
            if levels[-1] > self.enough:
                raise NotConverged(state)
            gain = levels[-1] - np.interp(moved[-1] / 2, moved, levels)
            report(min(1.0, math.log(max(gain / levels[-1], 1e-9)) / math.log(LEVEL_OFF)))
            if gain < LEVEL_OFF * levels[-1]:
                unseen = abs(gain) + levels[-1] * body.load_error(state.amplitudes)
                quantity = Quantity(levels[-1], ORDER, FLOOR, LEVEL_CHANCE, unseen)
                yield Reached(replace(state, station=1.0), quantities={"stress": quantity})
                return
        raise NotConverged(state)

    def describe(self, body: Body, state: Equilibrium) -> str:
        return self.loading.describe(body, state)
