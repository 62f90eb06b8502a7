"""Where a life rests on a formula outside its range, or on a criterion that was never checked."""

import numpy as np
from numpy.typing import NDArray

from caveats import Caveat, Kind
from predictors.arrays import Floats
from predictors.fatigue import Crack, Life, Spectrum
from predictors.fatigue.cracks import END_OF_RANGE
from predictors.fatigue.growth import MAX_EVALUATED
from predictors.fatigue.life import ARREST, CYCLE_LIMIT
from predictors.fatigue.rates import HIGHEST_RATIO, LOWEST_NEWMAN_RATIO, LOWEST_RATIO
from predictors.surface.newman_raju import newman_raju_violations
from studies.cases.fatigue.case import Case, SurfaceCase
from studies.cases.fatigue.law_section import LawSection

Flags = NDArray[np.bool_]
SHORTEST_COMPACT = 0.2  # a/W
LONG_PLATE = 1.5  # height/width, from which the handbook K is within 2%
PLAUSIBLE_RATES = 1e-12, 1.0  # mm/cycle


def _violations(case: SurfaceCase, a: float, c: float) -> dict[str, str]:
    if case.choice[0] == "table":
        return case.wall.violations(a, c)
    return newman_raju_violations(a, c, case.thickness, case.width)


def outside_formula(case: Case, sizes: Floats) -> list[str]:
    """Why the formula for K does not hold at these sizes, if it does not."""
    if isinstance(case, SurfaceCase):
        return list(_violations(case, sizes[0], sizes[1]).values())
    if case.kind == "compact-tension" and (ratio := np.min(sizes) / case.width) < SHORTEST_COMPACT * (1 - 1e-9):
        return [f"crack_length/width = {ratio:.3g} is below {SHORTEST_COMPACT}, the limit of the formula for K"]
    if np.min(sizes) < case.shortest * (1 - 1e-9):
        return [f"a crack of {np.min(sizes) * case.tips:.3g} mm is shorter than any in the K table"]
    return []


def predominantly_elastic(case: Case, size: Floats, K_max: Floats, load: Floats | float, yield_stress: float) -> Flags:
    """ASTM E647's size requirement at each size of a through crack."""
    ligament = case.width - size * case.tips
    if case.kind == "center-crack":
        return np.asarray(ligament >= 1.25 * load * case.width / yield_stress)
    return np.asarray(ligament >= 4 / np.pi * (K_max / yield_stress) ** 2)


def of_specimen(case: Case) -> list[Caveat]:
    height = case.specimen.sizes.get("height") if case.kind in ("center-crack", "edge-crack") else None
    if height and height < LONG_PLATE * case.width:
        text = f"K is that of a long plate, too low for a height under {LONG_PLATE} widths; use a k-table from a study"
        return [Caveat("closed-form", text)]
    return []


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


def _unchecked(case: Case, crack: Crack) -> str | None:
    if case.kind == "part" and not (case.assessment.J_c and case.yield_stress):
        what = "collapse was" if case.fatigue.K_c or case.assessment.J_c else "fracture and collapse were"
        return f"{what} not checked: for a part, give assessment.J_c and a material that yields"
    if not case.fatigue.K_c and not crack.limits:
        return "fracture and collapse were not checked: give fatigue.K_c, assessment.J_c or a yield_stress"
    if not case.fatigue.K_c and not case.assessment.J_c:
        return "fracture was not checked: give fatigue.K_c or assessment.J_c"
    if case.kind == "k-table":
        return "net-section collapse was not checked: a K table has no limit load"
    if not (case.fatigue.flow_stress or case.yield_stress):
        return "net-section collapse was not checked: give a yield_stress or fatigue.flow_stress"
    return None


def of_life(case: Case, crack: Crack, spectrum: Spectrum, life: Life) -> list[Caveat]:
    sizes, found = life.curve_sizes, []
    if isinstance(case, SurfaceCase):
        faults = [_violations(case, a, c) for a, c in sizes.T]
        names = " and ".join(dict.fromkeys(name for point in faults for name in point))
        outside = np.array(list(map(bool, faults)))
        limit = "the table's range" if case.choice[0] == "table" else "Newman–Raju's limit"
        found += _from(life, outside, "extrapolated", f"K is extrapolated: {names} past {limit}")
    elif case.yield_stress and case.kind not in ("k-table", "part"):
        K_max = crack.unit_K(sizes)[0] * spectrum.maximum
        elastic = predominantly_elastic(case, sizes[0], K_max, spectrum.maximum, case.yield_stress)
        text = "the ligament is too small for ΔK to describe growth (ASTM E647)"
        found += _from(life, ~elastic, "wide-yielding", text)
    if life.stop != ARREST and (unchecked := _unchecked(case, crack)):
        found.append(Caveat("method", unchecked))
    if life.stop == END_OF_RANGE:
        text = "the crack reached the end of the range of its K, so its life is longer than this, if it holds"
        found.append(Caveat("method", text))
    if life.stop == CYCLE_LIMIT and (life.evaluated >= MAX_EVALUATED or life.cycles != case.fatigue.max_cycles):
        found.append(Caveat("method", "the run ended at its limit on cycles, so the life is longer than this"))
    if life.stop == ARREST and case.fatigue.model == "effective-range" and len(spectrum.high) > 1:
        text = "only the block's effective range is below the threshold, and its largest cycles may grow the crack"
        found.append(Caveat("method", f'{text}; try model = "cycle-by-cycle"'))
    if life.cycles == 0:
        found.append(Caveat("implausible", "the part fails on the first cycle"))
    if missed := len(case.load.events) - life.events_applied:
        found.append(Caveat("skipped", f"{missed} of load.events never came: the crack stopped first"))
    grown = float(np.max(sizes[:, -1] - sizes[:, 0]))
    if 0 < life.cycles < np.inf and grown and not PLAUSIBLE_RATES[0] < grown / life.cycles < PLAUSIBLE_RATES[1]:
        text = f"the mean rate is {grown / life.cycles:.2g} mm/cycle; check C, its units and the load"
        found.append(Caveat("implausible", text))
    return found
