"""A notched body, a welded joint or a part: elastic, yielding under a rising load, and cycled until a crack starts."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from caveats import Caveat, once_each
from driving import MAIN, NEVER, Critical, Flow
from fem.analysis.analysis import Analysis, MeasureOf
from fem.analysis.cycle_jumping import MOST_COMPUTED
from fem.analysis.cycles import CrackStart, Cycled, Cycles
from fem.analysis.errors import Found
from fem.analysis.loading import Loading, Path, Reached, Report, Run
from fem.analysis.proportional import Proportional
from fem.analysis.settings import Settings
from fem.fields import Fields
from fem.limit_loads import LimitLoads
from fem.materials.base import Material
from fem.measures.base import Measure
from fem.measures.notches.measure import EnergyOnCircle, Intensities, MeanEnergy, PlasticZone
from fem.measures.notches.near_notch import Circle, OnCircle, away_from
from fem.measures.notches.surface import Disc, PeakStress, Roundings, RoundingStress, principal_at_nodes
from fem.solver.body import LARGE_GRADIENT, Body
from fem.solver.load_path import Leg
from fem.solver.touching import ElasticTwin
from geometries.mesh import Floats
from geometries.model import COLLAR
from geometries.parts.part import Part
from geometries.places import Notch
from geometries.specimens.notched_body import NotchedBody

# A plastic field is nearly bounded, so its rings may start further out.
PLASTIC_TIP_RATIO = 0.02
CYCLIC_TIP_RATIO = 0.03
LIMIT_TIP_RATIO = 0.3
LARGE_STRAIN = f"strains or rotations exceed {LARGE_GRADIENT:.0%}: small-strain theory no longer holds"
Metals = Mapping[str, Material]  # the first fills the body, and any other a region of its name
Notched = NotchedBody | Part


def analysis_of(specimen: Notched, metals: Metals, settings: Settings) -> Analysis:
    (_, main), *others = metals.items()
    return Analysis(specimen, main, settings, dict(others))


@dataclass(frozen=True)
class Elastically(Loading):
    """Some loads at once, as if nothing yielded."""

    loads: Mapping[str, float] = field(default_factory=dict)
    retraces = True

    def follow(self, body: Body, refinement: float, report: Report) -> Iterator[Reached]:
        amplitudes = body.amplitudes(self.loads)
        yield Reached(
            replace(ElasticTwin(body).state(amplitudes) if body.contact else body.elastic(amplitudes), station=1.0)
        )

    def retraced(self, run: Run) -> Loading:
        return self


class ElasticNotches:
    """Every notch of a body under one set of loads, as if nothing yielded.

    `found` has K_1, K_2, W_mean, surface_stress and K_t of each.
    """

    def __init__(self, analysis: Analysis, loads: Mapping[str, float], control_radius: float) -> None:
        self.analysis, self._loading = analysis, Elastically(loads)
        energy = partial(MeanEnergy, radius=control_radius)
        (outcome,), self.failure = analysis.to_tolerance([self._loading], Intensities, energy, RoundingStress)
        (self.found,), self.surroundings = outcome.steps, outcome.measure.surroundings
        self.fields = Fields(analysis.body, self.found.state)
        self.notches = Roundings(analysis.body).aimed(self.found.state)
        self._circles: dict[tuple[int, float], tuple[OnCircle, Found, int]] = {}

    def on_circle(self, notch: int, radius: float) -> tuple[OnCircle, Found, int]:
        """The solved field on a circle, with no asymptotic form; its W_sigma and W_tau; and their place in those."""
        if (notch, radius) not in self._circles:
            # Every notch that has no Williams' field will be asked for, so they share one pass over the body.
            wanted = [i for i, around in enumerate(self.surroundings) if around.obstacle or self.notches[i].radius]
            wanted = wanted if notch in wanted else [notch]
            measure = partial(EnergyOnCircle, notches=[self.notches[i] for i in wanted], radius=radius)
            outcome = self.analysis.follow(self._loading, measure)
            at_nodes = Circle.at_nodes(outcome.run.body, outcome.steps[0].state)
            for place, (i, circle) in enumerate(zip(wanted, outcome.measure.circles, strict=True)):
                self._circles[i, radius] = circle.read(at_nodes), outcome.steps[0], place
        return self._circles[notch, radius]

    def shape_factors(self, specimen: NotchedBody, eigenvalues: Sequence[float]) -> dict[str, float | None]:
        """k_i = K_i/(σ·h^(1−λi)) at the first notch for each simple load of the specimen: a table's responses."""
        scale, modes = specimen.depth ** (np.array(eigenvalues) - 1), ("K_1", "K_2")

        def factors(load: str) -> tuple[Floats, Floats]:
            """Of each mode, and their absolute errors."""
            (found,) = self.analysis.follow(Elastically({load: 1.0}), Intensities).steps
            return scale * [found.value(key) for key in modes], scale * [found.margin(key) for key in modes]

        by_load = {load: factors(load) for load in ("tension", "bending") if load in self.fields.model.loads}
        if specimen.lever:  # three-point bending is pure bending plus shear × h/arm
            (whole, first), (bending, second) = factors("stress"), by_load["bending"]
            lever = specimen.lever / specimen.depth
            by_load["shear"] = (whole - bending) * lever, (first + second) * lever
        record: dict[str, float | None] = {}
        for load, (values, margins) in by_load.items():
            for i in (0,) if self.notches[0].symmetric else (0, 1):
                error = float(margins[i] / abs(values[i])) if values[i] and np.isfinite(margins[i]) else None
                record |= {f"k_{i + 1}_{load}": float(values[i]), f"k_{i + 1}_{load}_error": error}
        return record


@dataclass(frozen=True, eq=False)
class Peak:
    """The principal stress of greatest size on an elastic body's surface."""

    stress: float
    error: float | None
    place: complex
    beside: complex | None  # the singular point that the stress is rising towards there, if any
    at_nodes: Floats  # the same stress all over the body
    fields: Fields
    failure: str | None  # why a tolerance was missed


def peak_stress(analysis: Analysis, loads: Mapping[str, float], singular: Sequence[Disc]) -> Peak:
    """Outside the `singular` discs."""
    (outcome,), failure = analysis.to_tolerance([Elastically(loads)], partial(PeakStress, singular=singular))
    (found,), body = outcome.steps, analysis.body
    stress, place, disc = outcome.measure.peak(found.state)
    beside, at_nodes = None if disc is None else singular[disc][0], principal_at_nodes(body, found.state)
    return Peak(stress, found.error("peak_stress"), place, beside, at_nodes, Fields(body, found.state), failure)


@dataclass(frozen=True, eq=False)
class Yielded:
    steps: Sequence[Found]  # the plastic zone at one notch, W_mean of each, and W_sigma and W_tau if there is a circle
    fields: Fields  # at the last state that converged
    failure: str | None
    warnings: Sequence[Caveat]


class YieldingNotch:
    """One notch of a body that yields. `least_energy`, its smallest elastic W_mean, sets how fine the tip must be."""

    def __init__(
        self,
        specimen: Notched,
        metals: Metals,
        settings: Settings,
        notch: Notch,
        radius: float | None,
        least_energy: float,
    ) -> None:
        # Energy density falls no faster than 1/r, which gives the size of the smallest plastic zone to be resolved.
        strength = max(metal.flow_stress for metal in metals.values() if metal.flow_stress < math.inf)
        zone = least_energy * next(iter(metals.values())).youngs_modulus / strength**2
        smallest = max(0.02, min(1, zone, (radius or math.inf) / specimen.control_radius))
        if isinstance(specimen, Part):
            specimen = replace(specimen, yields=True)
        self.analysis = analysis_of(replace(specimen, tip_ratio=PLASTIC_TIP_RATIO * smallest), metals, settings)
        self._zone = partial(PlasticZone, notch=notch)
        self._others: list[MeasureOf] = [partial(MeanEnergy, radius=specimen.control_radius)]
        if radius:
            self._others.append(partial(EnergyOnCircle, notches=[notch], radius=radius))

    def follow(self, levels: Sequence[float], stage: str, first: Mapping[str, float] | None = None) -> Yielded:
        """Through these levels of the model's first load. The `first` loads are applied beforehand."""
        name, before = next(iter(self.analysis.body.model.loads)), [Leg(first)] if first else []
        legs = [*before, *(Leg({name: level, **(first or {})}) for level in levels)]
        path = Path(legs, range(len(before) + 1, len(legs) + 1))
        outcome = self.analysis.follow(path, self._zone, *self._others, stage=stage)
        body, warnings = self.analysis.body, []
        away, last = away_from(body, body.model.notches), outcome.run.stopped or outcome.steps[-1].state
        for found in sorted(outcome.steps, key=lambda found: abs(found.state.amplitudes[0])):
            start = f"from {name} {found.state.amplitudes[0]:.6g}{' MPa' if name == 'stress' else ''}"
            if (found.value("plastic_zone_radius") or 0) > 0.5 * outcome.measure.notch.clearance:
                text = "yielding is no longer confined to the notch: the elastic criteria do not apply"
                warnings.append(Caveat("wide-yielding", f"{start}, {text}", ""))
            if body.strains_largely(found.state, away):
                warnings.append(Caveat("large-strain", f"{start}, {LARGE_STRAIN}", ""))
        warnings += [*body.material_caveats(last, away), *outcome.caveats]
        return Yielded(outcome.steps, Fields(body, last), outcome.failure, once_each(warnings))


class NotchedLimitLoads(LimitLoads):
    """As multiples of `load`. A `Flow` knows the first metal as `MAIN`."""

    def __init__(self, specimen: Notched, metals: Metals, load: Mapping[str, float], settings: Settings) -> None:
        (_, main), *others = metals.items()
        materials, specimen = {MAIN: main, **dict(others)}, replace(specimen, tip_ratio=LIMIT_TIP_RATIO)
        if isinstance(specimen, Part):
            specimen = replace(specimen, yields=True)
        else:
            specimen, settings = specimen.with_collars(), replace(settings, refinement=2 * settings.refinement)
            materials |= {COLLAR: main} if specimen.collars else {}
        super().__init__(specimen, materials, Proportional([], load), settings)

    def __call__(self, flow: Flow, with_error: bool = True) -> Critical:
        if isinstance(self.specimen, Part) and not self.specimen.is_loaded:
            return NEVER
        if isinstance(self.specimen, Part) and self.specimen.is_moved:
            return Critical(0.0, beyond="a support's displacement rises with the loads, so they have no one limit")
        return super().__call__(flow, with_error)


@dataclass(frozen=True, eq=False)
class CyclicLife:
    found: Found  # cycles and first_step; of each notch, damage, W and its parts, and what one cycle adds
    end: Cycled
    stop: str  # as the accumulation's, or "high-cycle" if that went beyond the criterion's range
    fields: Fields
    failure: str | None
    warnings: Sequence[Caveat]

    @property
    def start(self) -> CrackStart | None:
        return self.end.start if self.stop == "crack" else None

    @property
    def energy_balance(self) -> float | None:
        """External less internal work, over the work put in. None if supports move, whose work is not summed."""
        run = self.end.accumulation
        known = run.work_put_in and not self.fields.body.prescribed.any()
        return (run.external_work - run.internal_work) / run.work_put_in if known else None


def cycle_to_crack(specimen: Notched, metals: Metals, cycles: Cycles, settings: Settings) -> CyclicLife:
    """Accumulate strain energy density cycle by cycle, until its mean at a notch reaches the critical work."""
    analysis = analysis_of(replace(specimen, tip_ratio=CYCLIC_TIP_RATIO), metals, settings)
    outcome = analysis.follow(cycles, Measure, stage="cycles")
    (found,), body = outcome.steps, analysis.body
    end = found.reached
    assert isinstance(end, Cycled)
    run, load = end.accumulation, next(iter(body.model.loads))
    stop = "high-cycle" if run.cycles > cycles.longest_life and run.stop != "collapse" else run.stop
    failure = {
        "collapse": f"the body collapses in cycle {run.cycles + 1:,.0f}, at a {load} of {run.last.amplitudes[0]:.5g}",
        "computing-limit": f"the run ended at the limit of {MOST_COMPUTED:,} computed cycles; W has reached "
        f"{run.damage.max():.1%} of W_c",
    }.get(stop)
    warnings = list(outcome.caveats)
    if body.strains_largely(run.last, away_from(body, body.model.notches)):
        warnings.append(Caveat("large-strain", LARGE_STRAIN, ""))
    return CyclicLife(found, end, stop, Fields(body, run.last), failure, warnings)
