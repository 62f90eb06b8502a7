"""A part at one stage of its growth, and what drives each of its tips there."""

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from caveats import Caveat
from fem.analysis.settings import Settings
from fem.materials.base import Elastic, Material
from fem.measures.tips.validity import AWAY_FROM_TIP, clear_of_notches
from fem.paths.criterion import hoop_weights, is_closed, kink_angle
from fem.plane_cracks import PlaneCrack, Solution, SolveError, Step
from fem.solver.body import LARGE_GRADIENT
from geometries.parts.growing import Obstacle, Track, obstacles
from geometries.parts.part import Part

MEASURED = "K_I", "K_II", "T", "K_eq"
INSIDE = 0.1  # of a cycle's range: the slope of K at each end is taken over this much
SECOND_PEAK = 0.3  # of the strongest tip's K: a higher one would add over 3% to a rate that goes as K³


@dataclass(frozen=True, eq=False)
class Loaded:
    """A part before it grows. `loads` are one factor, or the two ends of a cycle; the `first` loads stay on."""

    part: Part
    material: Material
    loads: Sequence[float]
    first: Mapping[str, float] = field(default_factory=dict)
    regions: Mapping[str, Material] = field(default_factory=dict)

    def elastic(self, part: Part, settings: Settings) -> PlaneCrack:
        regions = {name: Elastic.like(material) for name, material in self.regions.items()}
        return PlaneCrack(replace(part, yields=False), Elastic.like(self.material), settings, regions)


@dataclass(frozen=True)
class Drive:
    """One tip of the elastic body, at the end of the cycle that gives it the larger hoop stress."""

    values: Mapping[str, float]  # of MEASURED. K_eq is the hoop stress intensity in the direction of growth
    margins: Mapping[str, float]  # their errors, in their own units; NaN if not known
    closed: bool
    angle: float  # of growth, in radians from straight ahead
    heading: complex  # that direction, in the part's axes
    unit_K: float  # over the cycle, K_eq = unit_K·factor + residual_K
    residual_K: float
    second_peak: float  # of K_eq, if contact opens the tip at the other end of the cycle too
    modulus: float  # E′
    nearest: Obstacle
    ahead: Obstacle

    @property
    def K(self) -> float:
        return self.values["K_eq"]


@dataclass(frozen=True, eq=False)
class Station:
    progress: float  # the sum of each step's largest advance, in mm
    part: Part
    tracks: Sequence[Track]
    drives: Sequence[Drive]
    caveats: Sequence[Caveat]

    def crack_length(self, name: str) -> float:
        return sum(side.length for side in self.part.figure.cracks[name])

    @property
    def tips(self) -> list[tuple[Track, Drive]]:
        return list(zip(self.tracks, self.drives, strict=True))


def station(loaded: Loaded, part: Part, tracks: Sequence[Track], progress: float, settings: Settings) -> Station:
    """Solve the grown `part`. Raises `SolveError` if a load or the tolerance is not reached."""
    crack = loaded.elastic(part, settings)
    solution = crack.solve({"factor": loaded.loads, **loaded.first})
    if solution.failure:
        raise SolveError(solution.failure, solution)
    inside = _inside_the_cycle(loaded, crack)
    drives = [_drive(part, track, _of(track, solution), _of(track, inside)) for track in tracks]
    _refuse_second_peaks(tracks, drives)
    # A tip may close over a part of the cycle, and one that never opens is known by its drive.
    left_out = "contact", "faces-overlap", "large-strain"
    caveats = [caveat for caveat in solution.warnings if caveat.kind not in left_out]
    if _strains_largely(solution, part, tracks):
        text = f"strains or rotations away from the tips exceed {LARGE_GRADIENT:.0%}: small-strain theory no longer "
        caveats.append(Caveat("large-strain", text + "describes the real part", ""))
    return Station(progress, part, tracks, drives, caveats)


def _of(track: Track, steps: Sequence[Step]) -> list[Step]:
    return [step for step in steps if step.tip == track.name]


def _inside_the_cycle(loaded: Loaded, crack: PlaneCrack) -> Sequence[Step]:
    """The tips at a load beside each end of a cycle, if contact and the loads that stay on bend K against the load."""
    low, high = loaded.loads[0], loaded.loads[-1]
    if not (crack.analysis.body.contact and loaded.first and low != high):
        return ()
    loads = low + INSIDE * (high - low), high - INSIDE * (high - low)
    solution = crack.solve_again({"factor": loads, **loaded.first}, estimate_error=False)
    if len(solution) < len(loads) * len(crack.model.tips):
        raise SolveError("the contact of the faces was not found at a load within the cycle", solution)
    return solution


def _refuse_second_peaks(tracks: Sequence[Track], drives: Sequence[Drive]) -> None:
    strongest = max(drive.K for drive in drives)
    for track, drive in zip(tracks, drives, strict=True):
        if drive.second_peak > SECOND_PEAK * strongest:
            raise ValueError(
                f"tip '{track.name}' opens at both ends of the cycle, to K = {drive.K:.4g} and "
                f"{drive.second_peak:.4g} MPa·√mm, as the faces bear on each other behind it. Growth takes one peak "
                "of K in a cycle: give each direction of the load a life of its own, and add up their damage"
            )


def _strains_largely(solution: Solution, part: Part, tracks: Sequence[Track]) -> bool:
    """Away from the tips by the cracks' own lengths, where a solve would go by their short last sides."""
    body = solution[0].fields.body
    away = clear_of_notches(body)
    for tip, track in zip(body.model.tips, tracks, strict=True):
        length = sum(side.length for side in part.figure.cracks[track.crack])
        away &= np.linalg.norm(body.space.points - tip.position, axis=1) > AWAY_FROM_TIP * length
    return any(body.strains_largely(step.fields.state, away) for step in solution[:: len(tracks)])


def _hoop(step: Step, angle: float) -> float:
    return float(np.dot(hoop_weights(angle), (step.K_I, step.K_II)))


def _strength(step: Step) -> float:
    return 0.0 if step.shut else _hoop(step, kink_angle(step.K_I, step.K_II))


def _slope(one: Step, other: Step, angle: float) -> float:
    """Of the hoop stress intensity against the load."""
    span = one.loads["factor"] - other.loads["factor"]
    return (_hoop(one, angle) - _hoop(other, angle)) / span if span else 0.0


def _with_contact(ends: Sequence[Step], inside: Sequence[Step], top: int, angle: float) -> tuple[float, float, float]:
    """The slope of K_eq against the load, what that leaves in doubt of K_eq, and any second peak of it.

    A law of growth takes the K of a closed crack as negative, so K goes on down its tangent at the peak, unless the
    chord to the other end is steeper. With no loads that stay on, that tangent passes through zero.
    """
    peak, other = ends[top], ends[-1 - top]
    K, far_K, span = _hoop(peak, angle), _hoop(other, angle), other.loads["factor"] - peak.loads["factor"]
    if inside:
        tangent, rises_again = _slope(peak, inside[top], angle), far_K > _hoop(inside[-1 - top], angle)
    else:
        tangent, rises_again = K / peak.loads["factor"], peak.loads["factor"] * other.loads["factor"] < 0
    trough = min(K + tangent * span, far_K)
    excess = max(far_K, 0) - max(trough, 0)
    if rises_again:  # a second cycle, which counts for the most where the rate goes as K²
        return (trough - K) / span, math.hypot(K, excess) - K, excess
    return (trough - K) / span, excess, 0.0


def _drive(part: Part, track: Track, ends: Sequence[Step], inside: Sequence[Step]) -> Drive:
    top = max(range(len(ends)), key=lambda end: _strength(ends[end]))
    peak = ends[top]
    closed = peak.shut or is_closed(peak.K_I, peak.K_II)
    angle, minor = 0.0 if closed else kink_angle(peak.K_I, peak.K_II), peak.minor_K
    values = {"K_I": peak.K_I, "K_II": peak.K_II, "T": peak.T, "K_eq": _hoop(peak, angle)}
    least = {"K_I": minor, "K_II": minor, "T": minor / math.sqrt(math.pi * peak.frame.clearance)}
    margins = {name: (peak.errors[name] or math.nan) * max(abs(values[name]), least[name]) for name in least}
    margins["K_eq"] = float(np.abs(hoop_weights(angle)) @ (margins["K_I"], margins["K_II"]))

    body, unit, second_peak = peak.fields.body, _slope(ends[0], ends[-1], angle), 0.0
    at_peak = values["K_eq"]
    if body.contact and closed:  # free faces show how far it is from opening
        unit = peak.free_K_I["factor"]
        at_peak = min(sum(size * peak.free_K_I[name] for name, size in peak.loads.items()), 0.0)
    elif body.contact and ends[0].loads != ends[-1].loads:
        unit, doubt, second_peak = _with_contact(ends, inside, top, angle)
        margins["K_eq"] += doubt
    chain = part.figure.cracks[track.crack]
    heading = (-chain[0].tangent(0) if track.at_start else chain[-1].tangent(1)) * cmath.exp(1j * angle)
    around = sorted(obstacles(part, track, heading), key=lambda obstacle: obstacle.distance)
    return Drive(
        values,
        margins,
        closed,
        angle,
        heading,
        unit,
        at_peak - unit * peak.loads["factor"],
        second_peak,
        peak.frame.material.plane_modulus(body.plane_stress),
        around[0],
        next(obstacle for obstacle in around if obstacle.ahead),
    )
