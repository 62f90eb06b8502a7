"""Loads that rise in one proportion on a specimen with a crack front, after any that are applied first and held."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from fem.analysis.calibration import ArmLoads, Calibration
from fem.analysis.loading import Loading, Reached, Report
from fem.measures.base import Quantities, Quantity
from fem.measures.fronts.measure import FLOOR, ORDER
from fem.solver.body import Body, Equilibrium
from fem.solver.load_path import STEP_TOLERANCE, Leg, follow
from geometries.mesh import Floats
from geometries.model import Model

# The plastic zone grows in proportion to the load squared, so increments are a fixed fraction of the load.
LOAD_GROWTH, FIRST_INCREMENT = 1.2, 0.4
SIDE_MEAN = np.repeat([-1 / 12, 1 / 3], 4)  # over an 8-node side; single nodes ripple next to very thin tip elements


def increments(levels: Sequence[float], refinement: float = 1.0) -> list[float]:
    """The stations at which a path through these levels stops."""
    stations: list[float] = []
    for number, (start, end) in enumerate(pairwise([0.0, *levels])):
        if end > start >= 0:
            low = start or FIRST_INCREMENT * end
            count = math.ceil(refinement * math.log(end / low) / math.log(LOAD_GROWTH) - 0.2)
            stations += list(number + (np.geomspace(low, end, max(count, 1) + 1)[:-1] - start) / (end - start))
    return stations


def closes(body: Body, amplitudes: Floats) -> bool:
    """Whether the faces of the elastic body overlap anywhere, in a built-in surface crack, which has no contact."""
    if body.model.front is None:
        return False
    opening = body.elastic(amplitudes).displacement[body.model.mesh.facets("crack"), 1] @ SIDE_MEAN
    return bool(opening.min() < -1e-2 * np.abs(opening).max())


@dataclass(frozen=True)
class Proportional(Loading):
    """The loads of `pattern` rise through each of `levels` times their size. Station k ends the kth of them.

    A cruciform's `stress` and `transverse` are those at its crack, and `calibration` finds its arms' loads.
    """

    levels: Sequence[float]
    pattern: Mapping[str, float]
    first: Mapping[str, float] = field(default_factory=dict)  # none of which is in the pattern
    by_displacement: bool = False  # whether the levels are instead the displacements that do work with the pattern
    label: Callable[[float], str] = "stress = {:.5g}".format  # a level in the user's terms
    calibration: Callable[[Model], Calibration] | None = None
    keeps_states = True

    @property
    def count(self) -> int:
        return len(self.levels)

    @property
    def biaxiality(self) -> float:
        return self.pattern.get("transverse", 0.0)

    def arms(self, model: Model) -> ArmLoads | None:
        return self.calibration(model).arm_loads(self.biaxiality) if model.working_radius and self.calibration else None

    def lead(self, model: Model) -> Mapping[str, float]:
        """The model's loads at a level of 1."""
        arms = self.arms(model)
        return {**self.pattern, "stress": arms.stress, "transverse": arms.transverse} if arms else self.pattern

    def level(self, body: Body, state: Equilibrium) -> float:
        """How many times the `lead` the rising loads are."""
        lead = body.amplitudes(self.lead(body.model))
        return float(state.amplitudes @ lead / (lead @ lead))

    def loads(self, model: Model, level: float) -> dict[str, float]:
        return {**self.first, **{name: level * size for name, size in self.lead(model).items()}}

    def start(self, body: Body, refinement: float) -> Equilibrium:
        """The state under the `first` loads."""
        stations = increments([1.0], refinement) if body.yields and self.first else []
        *_, state = follow(body, [Leg(self.first)], tolerance=STEP_TOLERANCE / refinement, stations=stations)
        return state

    def require_open(self, body: Body, state: Equilibrium) -> None:
        """Contact would raise K on the part of the front that stays open, so K without it is too low."""
        if self.first and closes(body, state.amplitudes):
            raise ValueError(
                f"at {self.describe(body, state)}, the loads that are held press part of the crack shut. A front has "
                "no contact, without which K and J are too low: raise the load, or leave out the held compression"
            )

    def follow(self, body: Body, refinement: float, report: Report) -> Iterator[Reached]:
        model, lead = body.model, self.lead(body.model)
        if not self.first and closes(body, body.amplitudes(lead)):
            raise ValueError("these loads press the crack's faces together, and contact is not modelled")
        if self.by_displacement:
            legs = [Leg(self.first, level, lead) for level in self.levels]
        else:
            legs = [Leg(self.loads(model, level)) for level in self.levels]
        start, stations = self.start(body, refinement), increments(self.levels, refinement) if body.yields else []
        yield Reached(replace(start, station=0.0), False, {"stress": Quantity(0.0)})
        for state in follow(body, legs, start, STEP_TOLERANCE / refinement, stations):
            report(state.station / len(legs))
            if state.ends_leg:
                self.require_open(body, state)
            level, arms = self.level(body, state), self.arms(model)
            quantities = {"stress": Quantity(level, ORDER, FLOOR)}
            if arms and state.ends_leg:
                quantities |= _of_arms(arms, level)
            yield Reached(state, state.ends_leg, quantities)

    def describe(self, body: Body, state: Equilibrium) -> str:
        level = self.level(body, state)
        if level == 0 and self.first:
            name, size = next(iter(self.first.items()))
            return f"{state.amplitudes @ body.amplitudes({name: 1 / size}):.0%} of the loads that are applied first"
        return self.label(level)


def _of_arms(arms: ArmLoads, stress: float) -> Quantities:
    return {
        "arm_stress_y": Quantity(arms.stress * stress, ORDER, FLOOR, least=0.1 * stress),
        "arm_stress_x": Quantity(arms.transverse * stress, ORDER, FLOOR, least=0.1 * stress),
        "nonuniformity": Quantity(arms.nonuniformity, chance=0.1),
        "far_mises": Quantity(arms.peak_mises * stress),
    }
