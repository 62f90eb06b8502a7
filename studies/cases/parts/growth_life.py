"""`life` of a part or a joint, whose cracks grow along the paths that they find."""

import math
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from assessments.failure import failure_of
from assessments.life import crack_of
from assessments.ligament import SMALL_LIGAMENT, least_ligament
from caveats import Caveat
from fem.paths import tracing
from fem.paths.driver import PathDriver
from fem.paths.stations import Station
from fem.paths.stepping import size_of
from geometries.mesh import Floats
from predictors.fatigue import Crack, Life
from predictors.fatigue.cracks import END_OF_RANGE
from predictors.fatigue.life import ARREST, END_OF_TABLE, TOUGHNESS
from studies.cases.common.family import Options
from studies.cases.common.verdicts import verdict_report
from studies.cases.life.running import Run, cycling_of, grower, life_result, refuse_early
from studies.cases.parts.growth import traces
from studies.cases.parts.growth_case import PathCase
from studies.cases.parts.growth_report import Paths
from studies.output.result import Result

TRIAL_BLOCKS, TRIAL_CYCLES = 3, 1000  # a tip's speed is its mean over whole blocks, at least this many of each


@dataclass
class Speeds:
    """Each tip's growth per cycle under the case's law, model and loads, less its events, if its K stayed as it is."""

    case: PathCase
    extrapolate: bool
    broken: str = TOUGHNESS  # what last made a speed infinite
    warnings: list[Caveat] = field(default_factory=list)

    def __call__(self, station: Station) -> Floats:
        return np.array([self._of(station, i) for i in range(len(station.tracks))])

    def _of(self, station: Station, tip: int) -> float:
        case, size, drive = self.case, size_of(station, station.tracks[tip]), station.drives[tip]
        if drive.closed:
            return 0.0
        for name, J in case.toughnesses.items():
            if J * drive.modulus <= drive.K**2:
                self.broken = name
                return math.inf
        unit, residual = (partial(np.full_like, fill_value=K) for K in (drive.unit_K, drive.residual_K))
        block, options = case.spectrum[0].cycles, Options(extrapolate=self.extrapolate)
        trial = grower(case, options, case.fatigue.model, "", block * max(TRIAL_BLOCKS, TRIAL_CYCLES // block))
        life = trial(Crack((size,), (2 * size,), ("",), (math.inf,), unit, residual))
        if life.stop in (TOUGHNESS, END_OF_TABLE):
            self.broken = life.stop
            return math.inf
        if life.extrapolated and len(station.tracks) > 1:
            text = f"the rate of tip '{station.tracks[tip].name}' rests on cycles outside the table of rates"
            self.warnings.append(Caveat("extrapolated", text))
        return 0.0 if life.stop == ARREST else (life.size[0] - size) / life.cycles


def refuse_a_life(case: PathCase, options: Options) -> None:
    if not case.part.figure.cracks:
        raise ValueError("the part has no crack to grow: add one, or `cracktip solve` it for cycles to crack start")
    refuse_early(case, options)
    case.fatigue.require_an_end(case.J_c, case.growth and case.growth.extension)
    final = case.fatigue.final_crack_length
    longest = max(sum(side.length for side in chain) for chain in case.part.figure.cracks.values())
    if final and final <= longest:
        raise ValueError(f"fatigue.final_crack_length ({final:g}) must be above the longest crack ({longest:g})")


def _crack(driver: PathDriver, broken: str) -> Crack:
    """Under another model or an overload, an open tip may not arrest where its trace did."""
    stop, closed = driver.trace.stop, all(drive.closed for drive in driver.trace.stations[-1].drives)
    reason = broken if stop.reason == tracing.FRACTURE else stop.reason
    if stop.failure or (stop.reason == tracing.ARREST and not closed):
        reason = END_OF_RANGE
    return replace(crack_of(driver), reasons=(reason,), rate_factor=driver.gains)


def grown_life(case: PathCase, options: Options) -> Result:
    """The paths are traced with the case's own model, and serve the others and the scatter too."""
    refuse_a_life(case, options)
    spectrum, fatigue, speeds = case.spectrum[0], case.fatigue, Speeds(case, options.extrapolate)
    trace, second = traces(case, [spectrum.minimum, spectrum.maximum], speeds, options, fatigue.final_crack_length)
    if fatigue.scatter and fatigue.scatter.initial_size and trace.stop.reason == ARREST:
        raise ValueError("fatigue.scatter.initial_size: this crack arrests, so it gives no path for a larger one")
    driver = case.along(trace, options)
    coarser = [case.along(second, options, driver.size[0])] if second else []
    # Asked first, so that the search along the path finds these solves made.
    first = (
        failure_of(driver, replace(case.criteria, resistance=None), highest=math.inf)[0]
        if case.J_c and case.has_one_load
        else None
    )
    run = Run.of(case, cycling_of(case, driver), _crack(driver, speeds.broken), options)
    result, grown = life_result(run, [(other, _crack(other, speeds.broken)) for other in coarser])
    life = grown.life
    paths = Paths(trace, second, life.size[0] - driver.size[0], partial(_cycles_at, life, driver.size[0]))
    warnings = [*speeds.warnings, *_wide_yielding(case, driver, life)]
    result = result.joined(Result("", {"crack": driver.crack_name}, warnings))
    if life.stop == trace.stop.reason and life.stop != ARREST:
        result = result.joined(Result("", paths.ending(), notes=[paths.why()]))
    if first is not None and first.lowest.load < math.inf:
        report = verdict_report(first, case.names, case.strength_key)
        result = result.joined(replace(report, notes=[f"At its first size: {note}" for note in report.notes[:1]]))
    return paths.added_to(result)


def _cycles_at(life: Life, start: float, progress: Floats) -> Floats:
    return np.interp(start + progress, life.curve_sizes[0], life.curve_cycles)


def _wide_yielding(case: PathCase, driver: PathDriver, life: Life) -> list[Caveat]:
    for size, station in zip(driver.stations, driver.trace.stations, strict=True):
        regions = case.part.figure.region_of(np.array([track.tip for track in station.tracks]))
        for region, (track, drive) in zip(regions, station.tips, strict=True):
            strength = case.materials_by_region[region].reference_stress
            needed = least_ligament(drive.K, strength or math.inf)
            if size <= life.size[0] and drive.ahead.kind != "region" and drive.ahead.distance < needed:
                cycle = float(np.interp(size, life.curve_sizes[0], life.curve_cycles))
                text = f"the ligament of tip '{track.name}' {SMALL_LIGAMENT}"
                return [Caveat("wide-yielding", f"from about cycle {cycle:,.0f} on, {text}")]
    return []
