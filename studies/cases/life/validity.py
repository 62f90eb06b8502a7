"""Where a life rests on a formula outside its range, or on a criterion that was never checked."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from assessments.life import Grown
from caveats import Caveat, Kind
from driving import SMALL_LIGAMENT, Driver, Floats, least_ligament
from predictors.fatigue import Crack, Life, Spectrum
from predictors.fatigue.cracks import COLLAPSE, END_OF_RANGE
from predictors.fatigue.growth import MAX_EVALUATED
from predictors.fatigue.life import ARREST, CYCLE_LIMIT, END_OF_TABLE
from predictors.fatigue.rates import HIGHEST_RATIO, LOWEST_NEWMAN_RATIO, LOWEST_RATIO
from studies.cases.common.cracked import CrackedCase
from studies.sections.fatigue.law_section import LawSection

Flags = NDArray[np.bool_]
PLAUSIBLE_RATES = 1e-12, 1.0  # mm/cycle


def predominantly_elastic(driver: Driver, size: Floats, K_max: Floats, load: Floats | float, yields: float) -> Flags:
    """ASTM E647's size requirement at each size of a through crack. A centre crack has one of its own."""
    edge = driver.edges[0]
    least = 1.25 * load * edge / yields if driver.tips == 2 else least_ligament(K_max, yields)
    return np.asarray(edge - size >= least)


def is_lower_bound(case: CrackedCase, life: Life) -> bool:
    at_yield = any(metal.tensile_strength is None for metal in case.criteria.metals.values())
    return life.stop in (END_OF_RANGE, END_OF_TABLE, CYCLE_LIMIT) or (life.stop == COLLAPSE and at_yield)


def of_closure(keys: LawSection, spectrum: Spectrum, offset: float = 0.0) -> list[Caveat]:
    opening = spectrum.high + offset > 0
    ratios = (spectrum.low[opening] + offset) / (spectrum.high[opening] + offset)
    closure, compressed = "newman" if keys.law == "nasgro" else keys.closure, spectrum.minimum + offset < 0
    if keys.law == "walker":
        text = "loads below zero are left out of ΔK; walker_negative_exponent takes them in"
        return [Caveat("assumed", text)] if compressed and keys.walker_negative_exponent is None else []
    if closure == "none":
        tabulated = any(len(row) == 3 and row[2] < 0 for row in keys.table or ())
        text = 'loads below zero are left out of ΔK; compression = "counted" takes them in, as for welds'
        return [Caveat("assumed", text)] if compressed and keys.compression == "ignored" and not tabulated else []
    low, high = (LOWEST_NEWMAN_RATIO, 1.0) if closure == "newman" else (LOWEST_RATIO, HIGHEST_RATIO)
    share = spectrum.counts[opening][(ratios < low - 1e-9) | (ratios > high + 1e-9)].sum() / spectrum.cycles
    text = f"{100 * share:.3g}% of the cycles have R outside {low:g} to {high:g}, where {closure} closure is stated"
    return (
        [Caveat("extrapolated", f"{text}; they take U from its lower end, or the opening K from its upper one")]
        if share
        else []
    )


def _from(life: Life, bad: Flags, kind: Kind, what: str) -> list[Caveat]:
    if not np.any(bad):
        return []
    cycle, end = life.curve_cycles[max(int(np.argmax(bad)) - 1, 0)], life.curve_cycles[-1]
    share = f" (the last {100 - 100 * cycle / max(end, 1):.2g}% of life)" if cycle else ""
    return [Caveat(kind, f"from cycle {cycle:,.0f} on{share}, {what}")]


def _unchecked(case: CrackedCase) -> str | None:
    if case.specimen.kind == "k-table" and case.J_c:
        return "net-section collapse was not checked: a K table has no limit load"
    if case.J_c is None and (case.specimen.kind == "k-table" or not case.criteria.metals):
        return "fracture and collapse were not checked: give fatigue.K_c, assessment.J_c or a yield_stress"
    if case.J_c is None:
        return "fracture was not checked: give fatigue.K_c or assessment.J_c"
    if not case.criteria.metals:
        return "net-section collapse was not checked: give a yield_stress or fatigue.flow_stress"
    return None


def of_life(case: CrackedCase, driver: Driver, crack: Crack, grown: Grown) -> list[Caveat]:
    life, spectrum, sizes = grown.life, case.spectrum[0], grown.life.curve_sizes
    residual = vars(case.cycles).get("residual_stress")
    found = of_closure(case.fatigue, spectrum, residual if isinstance(residual, float) else 0.0)
    if len(driver.size) == 1 and case.yield_stress and math.isfinite(driver.edges[0]):
        K_max = crack.unit_K(sizes)[0] * spectrum.maximum
        elastic = predominantly_elastic(driver, sizes[0], K_max, spectrum.maximum, case.yield_stress)
        found += _from(life, ~elastic, "wide-yielding", f"the ligament {SMALL_LIGAMENT}")
    if vars(driver).get("extrapolate"):
        strict = replace(driver, extrapolate=False)  # type: ignore[type-var]
        faults = [strict.sized(tuple(size)).outside() for size in sizes.T.tolist()]
        first = next((problems[0] for problems in faults if problems), "")
        found += _from(life, np.array(list(map(bool, faults))), "extrapolated", f"K is extrapolated: {first}")
    if life.stop != ARREST and (unchecked := _unchecked(case)):
        found.append(Caveat("method", unchecked))
    if reason := grown.end_of_range:
        text = "the crack reached the end of the range, so its life is longer than this, if it holds"
        found.append(Caveat("method", f"{text}: {reason}"))
    if life.stop == COLLAPSE and is_lower_bound(case, life):
        text = f"collapse is taken at the yield stress, so the life is a lower bound: give {case.strength_key}"
        found.append(Caveat("assumed", text))
    if life.stop == CYCLE_LIMIT and (life.evaluated >= MAX_EVALUATED or life.cycles != case.fatigue.max_cycles):
        found.append(Caveat("method", "the run ended at its limit on cycles, so the life is longer than this"))
    if life.stop == ARREST and case.fatigue.model == "effective-range" and len(spectrum.high) > 1:
        text = "only the block's effective range is below the threshold, and its largest cycles may grow the crack"
        found.append(Caveat("method", f'{text}; try model = "cycle-by-cycle"'))
    if life.cycles == 0:
        found.append(Caveat("implausible", "the part fails on the first cycle"))
    if missed := len(vars(case.cycles)["events"] or ()) - life.events_applied:
        found.append(Caveat("skipped", f"{missed} of load.events never came: the crack stopped first"))
    growth = float(np.max(sizes[:, -1] - sizes[:, 0]))
    if 0 < life.cycles < np.inf and growth and not PLAUSIBLE_RATES[0] < growth / life.cycles < PLAUSIBLE_RATES[1]:
        text = f"the mean rate is {growth / life.cycles:.2g} mm/cycle; check C, its units and the load"
        found.append(Caveat("implausible", text))
    return found
