"""A verdict as keys, rows and sentences, which are the same for every body."""

import math
from dataclasses import dataclass

from assessments.verdict import COLLAPSE, FRACTURE, NOTCH, TEARING, Verdict
from caveats import Caveat
from driving import FAR, Critical
from studies.json_types import JsonObject, JsonView
from studies.output.result import Listing, Result
from studies.output.units import listing, unit_of

KEYS = {FRACTURE: "fracture", TEARING: "instability", COLLAPSE: "collapse"}  # how the keys of each way of failing start
LOWER_BOUND = "With no tensile strength, collapse is taken at the yield stress, and this load is a lower bound."


@dataclass(frozen=True)
class LoadNames:
    """How a case speaks of a load: as a `stress`, a `force` or a `factor`."""

    name: str

    def keys(self, start: str, load: float | None, error: float | None) -> JsonObject:
        key = f"{start}_{self.name}"
        return {key: load, f"{key}_error": error if load else None}

    def words(self, load: float) -> str:
        return f"{self.name} = {load:.5g} {unit_of(self.name)}".rstrip()

    @property
    def axis(self) -> str:
        return f"{self.name}, {unit_of(self.name)}" if unit_of(self.name) else f"load {self.name}"


def assessment_listing(data: JsonView) -> Listing:
    """Every number of an assessment, with its unit and its error."""
    numbers = {key: value for key, value in data.items() if not isinstance(value, str | bool | dict)}
    rows = [
        {"quantity": key, "value": value, "unit": unit_of(key), "error": data.get(f"{key}_error")}
        for key, value in numbers.items()
        if not key.endswith("_error") and not key.endswith("limited_by")
    ]
    return listing("assessment", rows, "Assessment")


def critical_report(start: str, critical: Critical, names: LoadNames) -> Result:
    """The keys of one load, with its caveats, and the reason if there is none."""
    warnings = [caveat.reworded(f"in the assessment, {caveat}") for caveat in critical.caveats]
    if critical.found is None:
        reason = critical.beyond or "the rising loads do not bring it about"
        warnings.append(Caveat("not-found", f"no {start}_{names.name}: {reason}", f"{start}_{names.name}"))
    return Result("", names.keys(start, critical.found, critical.error), warnings)


def _sentences(verdict: Verdict, names: LoadNames, strength_key: str) -> list[str]:
    if verdict.failure is None:
        return []
    if verdict.failure == 0:
        return [f"It fails by {verdict.way} under the loads that are held, before any other rises."]
    within = f" ± {verdict.lowest.error:.1%}" if verdict.lowest.error else ""
    above = ", or above that" if verdict.is_lower_bound else ""
    sentences = [f"It fails by {verdict.limited_by} at {names.words(verdict.failure)}{within}{above}."]
    at_yield = verdict.is_lower_bound and verdict.way == COLLAPSE
    return [*sentences, f"{LOWER_BOUND} Give {strength_key}."] if at_yield else sentences


def verdict_report(verdict: Verdict, names: LoadNames, strength_key: str) -> Result:
    """With no toughness there is no failure load, as the body may break long before it collapses."""
    report = Result("", {})
    if verdict.loads.keys() - {COLLAPSE}:
        data = names.keys("failure", verdict.failure, verdict.lowest.error)
        data |= {"limited_by": verdict.limited_by, "failure_is_lower_bound": verdict.is_lower_bound}
        report = Result("", data, notes=_sentences(verdict, names, strength_key))
    for way, critical in verdict.loads.items():
        if way == NOTCH:
            text = f"a notch breaks at {names.words(critical.load)}, before any crack does: see failure_{names.name}"
            report = report.joined(Result("", {}, [Caveat("method", text)] if verdict.way == NOTCH else []))
            continue
        if way == COLLAPSE and critical.load == math.inf:
            report = report.joined(Result("", names.keys(KEYS[way], None, None)))
            continue
        if critical.beyond == FAR:
            note = f"It does not collapse below {names.words(critical.load)}; limit_load = true finds where it does."
            report = report.joined(Result("", names.keys(KEYS[way], None, None), notes=[note]))
            continue
        if way == FRACTURE and verdict.breaking is not None:
            reason = f"the section breaks at its tensile strength first, at {names.words(verdict.breaking)}"
            critical = Critical(verdict.breaking, beyond=reason)
        elif way == TEARING and critical.beyond and critical.load:
            text = f"{critical.beyond}: instability_{names.name} is a lower bound"
            critical = Critical(critical.load, critical.error, [*critical.caveats, Caveat("not-found", text, way)])
        report = report.joined(critical_report(KEYS[way], critical, names))
    return report
