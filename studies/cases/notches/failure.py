"""The loads at which a notched body fails: fracture by the energy criteria, and the verdict that adds collapse."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from assessments.verdict import COLLAPSE, FRACTURE, LimitLoad, Verdict, verdict_of
from caveats import Caveat
from driving import MAIN, NEVER, Critical
from predictors.notches.criteria import Assessed, Fracture
from studies.cases.common.verdicts import LoadNames, assessment_listing, verdict_report
from studies.cases.notches.case import MeshedCase, NotchCase
from studies.cases.notches.steps import describe
from studies.json_types import JsonObject
from studies.output.result import Result
from studies.sections.notches import STRENGTH_KEY

NOT_SCALED = "with a load that is applied first the energies do not scale: hold each step's against the critical ones"


def _keys(pattern: str, loads: Mapping[str, float], error: float | None, reached: bool) -> JsonObject:
    keys = {pattern.format(name): load for name, load in loads.items()}
    errors = {f"{key}_error": error for key in keys}
    return keys | errors if reached else dict.fromkeys(keys | errors)


@dataclass(frozen=True)
class _Names(LoadNames):
    """A verdict's loads are sizes. The case's have the sign of its largest, and may have a second name."""

    case: NotchCase

    def keys(self, start: str, load: float | None, error: float | None) -> JsonObject:
        return _keys(
            f"{start}_{{}}", self.case.loads_at(math.copysign(load or 0, self.case.largest)), error, load is not None
        )

    def words(self, load: float) -> str:
        return describe(self.case, math.copysign(load, self.case.largest))


def fracture_result(case: NotchCase, assessed: Assessed, highest: float = math.inf) -> Result:
    """Of the notch that is reported. Above the `highest` load the section has broken, so no notch breaks there."""

    def loads(fracture: Fracture, name: str) -> JsonObject:
        found = {"load_factor": fracture.factor} | case.loads_at(fracture.factor * case.largest)
        return _keys(name, found, fracture.error, reached(fracture))

    def reached(fracture: Fracture) -> bool:
        return fracture.factor * abs(case.largest) <= highest

    data: JsonObject = {}
    notes, critical = [], assessed.critical
    worst = assessed.site if case.assessment.notch else max(assessed.sites, key=lambda site: site.W_mean)
    if critical and (case.first or not (assessed.fracture(assessed.site) or assessed.by_mean(worst))):
        why = NOT_SCALED if case.first else "no critical value is reached under a load of this sign"
        return Result("", {}, [Caveat("not-found", why, f"fracture_{case.load_name}")])
    fracture = assessed.by_peaks(assessed.site)
    if fracture and fracture.onset:
        mode, direction = fracture.onset.mode, fracture.onset.direction
        data |= {"fracture_mode": mode, "fracture_direction": direction} | loads(fracture, "fracture_{}")
        key = "W_sigma" if mode == "tension" else "W_tau"
        if reached(fracture):
            notes.append(
                f"Fracture starts at {assessed.site.name} in {mode} ({key} = {critical[f'{key}_c']:.4g} MPa) "
                f"at {describe(case, fracture.factor * case.largest)}, heading {direction:.1f}° from the bisector."
            )
    if averaged := assessed.by_mean(worst):
        data |= loads(averaged, "fracture_{}_averaged")
        if assessed.fracture(worst) == averaged:  # the only criterion that was given
            data |= loads(averaged, "fracture_{}")
        if reached(averaged):
            at = describe(case, averaged.factor * case.largest)
            notes.append(f"W_mean reaches its critical {critical['W_mean_c']:.4g} MPa at {at}.")
    return Result("", data, notes=notes)


def first_fracture(case: NotchCase, assessed: Assessed | None) -> dict[str, Critical]:
    """Of any notch, whichever is reported. It is empty without a criterion."""
    if assessed is None or not assessed.critical:
        return {}
    if case.first:
        return {FRACTURE: Critical(0.0, beyond=NOT_SCALED)}
    found = min(filter(None, map(assessed.fracture, assessed.sites)), key=lambda each: each.factor, default=None)
    return {FRACTURE: Critical(found.factor * abs(case.largest), found.error) if found else NEVER}


def failure_result(case: MeshedCase, assessed: Assessed | None, limit_load: LimitLoad) -> Result:
    """`assessed` is None for a part that has no notch."""
    main = next(iter(case.metals))
    metals = {MAIN if name == main else name: metal for name, metal in case.strengths.items()}
    verdict = verdict_of(first_fracture(case, assessed), limit_load, metals)
    result = report = (
        verdict_report(verdict, _Names(case.load_name, case), STRENGTH_KEY) if verdict.loads else Result("", {})
    )
    if assessed is not None:
        # The criteria and the notches differ in their loads, and the section may break between two of them.
        found = [by(site) for site in assessed.sites for by in (assessed.by_peaks, assessed.by_mean)]
        last = Critical(max((each.factor for each in found if each), default=0.0) * abs(case.largest))
        highest = verdict_of({FRACTURE: last}, limit_load, metals).breaking
        kept = verdict.fracture.load if verdict.fracture else 0.0
        result = result.joined(fracture_result(case, assessed, max(highest or math.inf, kept)))
    listings = [assessment_listing({key: result.data[key] for key in report.data})] if report.data else []
    return replace(result, warnings=[*result.warnings, *_overloaded(case, verdict)], listings=listings)


def _overloaded(case: MeshedCase, verdict: Verdict) -> list[Caveat]:
    collapse = verdict.loads[COLLAPSE].found if COLLAPSE in verdict.loads else None
    if collapse is None or max(map(abs, case.extremes)) < collapse:
        return []
    return [Caveat("collapse", f"the load is past collapse, which is at {describe(case, collapse)}")]
