"""`life` of a part or a joint, whose cracks grow along the paths that they find."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from assessments.failure import failure_of
from assessments.life import crack_of
from caveats import Caveat
from driving import SMALL_LIGAMENT, least_ligament
from fem.paths import tracing
from fem.paths.driver import PathDriver
from geometries.mesh import Floats
from predictors.fatigue import Crack, Life
from predictors.fatigue.cracks import END_OF_RANGE
from predictors.fatigue.life import ARREST, TOUGHNESS
from studies.cases.common.family import Options
from studies.cases.common.verdicts import verdict_report
from studies.cases.life.bodies import body_life, cycling_for
from studies.cases.life.running import Run, life_result, refuse_early
from studies.cases.parts.growth_case import PathCase
from studies.cases.parts.growth_report import Paths
from studies.output.result import Result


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
    reason = (broken or TOUGHNESS) if stop.reason == tracing.FRACTURE else stop.reason
    if stop.failure or (stop.reason == tracing.ARREST and not closed):
        reason = END_OF_RANGE
    return replace(crack_of(driver), reasons=(reason,), rate_factor=driver.gains)


def path_life(case: PathCase, options: Options) -> Result:
    refuse_a_life(case, options)
    cycling = cycling_for(case, options)[1]
    driver, fatigue = cycling.driver, case.fatigue
    if not isinstance(driver, PathDriver):
        return body_life(case, cycling, options)
    trace, speeds, coarser = driver.trace, driver.speeds, [driver.coarser] if driver.coarser else []
    if fatigue.scatter and fatigue.scatter.initial_size and trace.stop.reason == ARREST:
        raise ValueError("fatigue.scatter.initial_size: this crack arrests, so it gives no path for a larger one")
    # Asked first, so that the search along the path finds these solves made.
    first = (
        failure_of(driver, replace(case.criteria, resistance=None), highest=math.inf)[0]
        if case.J_c and case.has_one_load
        else None
    )
    run = Run.of(case, cycling, _crack(driver, speeds.broken), options)
    result, grown = life_result(run, [(other, _crack(other, speeds.broken)) for other in coarser])
    life = grown.life
    paths = Paths(
        trace,
        coarser[0].trace if coarser else None,
        life.size[0] - driver.size[0],
        partial(_cycles_at, life, driver.size[0]),
    )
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
