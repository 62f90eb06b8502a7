"""What [assessment] asks, answered by any driver, and a solve or a prediction with those answers."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from assessments.critical_size import CriticalSize, critical_size
from assessments.failure import failure_of
from assessments.standard import allowed_loads, cut_off
from assessments.strengths import Strengths
from assessments.tearing import Tearing
from assessments.verdict import COLLAPSE, NOTCH, TEARING, Verdict
from caveats import Caveat
from driving import MAIN, NEVER, Critical, Driver, Flow
from studies.cases.common.cracked import CrackedCase
from studies.cases.common.verdicts import assessment_listing, critical_report, verdict_report
from studies.json_types import JsonObject
from studies.output.result import Result
from studies.output.units import listing


@dataclass(frozen=True, eq=False)
class Assessed:
    """One driver's answers. `loads` are those of the steps in `stepped`."""

    case: CrackedCase
    driver: Driver
    solved: bool
    stepped: Result
    loads: Sequence[float]
    notch: Critical = NEVER  # where a notch of the same body breaks

    @cached_property
    def _failure(self) -> tuple[Verdict, Tearing | None]:
        """A limit analysis takes seconds, so a solve makes one only if it has a toughness to hold it against."""
        criteria = self.case.criteria
        if not self.case.has_one_load or (self.solved and criteria.J_c is None and criteria.resistance is None):
            return Verdict({}), None
        # The standard's curves need the limit load itself, as does a case that asks for it.
        whole = self.case.assessment.limit_load or self._standard_metal is not None
        return failure_of(self.driver, criteria, highest=None if whole else math.inf)

    @property
    def verdict(self) -> Verdict:
        verdict = self._failure[0]
        if self.notch.found is None or not verdict.loads.keys() - {COLLAPSE}:
            return verdict
        return replace(verdict, loads={**verdict.loads, NOTCH: self.notch})

    @property
    def tearing(self) -> Tearing | None:
        return self._failure[1]

    @cached_property
    def critical(self) -> CriticalSize | None:
        keeps = self.case.assessment.critical_size
        if keeps is None or not self.loads:
            return None
        return critical_size(self.driver, self.case.criteria, max(self.loads), keeps == "same-shape")

    @property
    def yield_stresses(self) -> Mapping[str, float]:
        return {name: metal.yield_stress for name, metal in self.case.criteria.metals.items()}

    @cached_property
    def report(self) -> Result:
        case, report = self.case, verdict_report(self.verdict, self.case.names, self.case.strength_key)
        if self.solved and self.verdict.loads and self.verdict.failure is None and self.verdict.lowest.beyond:
            report = replace(report, failure=f"the assessment did not converge: {self.verdict.lowest.beyond}")
        if self.tearing is not None and self.tearing.extension is not None:
            at_instability = {"instability_extension": self.tearing.extension, "instability_J": self.tearing.J}
            report = report.joined(Result("", at_instability))
        if self.critical is not None:
            report = report.joined(self._critical_report(self.critical))
        if case.assessment.limit_load:
            stresses = {
                name: each.reference_stress for name, each in case.materials_by_region.items() if each.reference_stress
            }
            report = report.joined(critical_report("limit", self.driver.limit_load(Flow(stresses)), case.names))
        if share := vars(case.assessment).get("linear_limit"):
            report = report.joined(critical_report("linear_limit", self.driver.linear_limit(share), case.names))
        if report.data:
            report = replace(report, listings=[assessment_listing(report.data)])
        return report.joined(self._standard_report())

    def _critical_report(self, critical: CriticalSize) -> Result:
        dimensions = self.driver.dimensions(np.array(critical.size or self.driver.size))
        keys = [f"critical_{name}" for name in dimensions]
        if len(keys) > 1:
            keys = [key.replace("_crack", "") for key in keys]
        sizes = [None if critical.size is None else float(size) for size in dimensions.values()]
        data: JsonObject = {**dict(zip(keys, sizes, strict=True)), f"{keys[0]}_error": critical.error}
        data["critical_limited_by"] = critical.way and critical.way[0]
        if critical.way is None:
            return Result("", data, [Caveat("not-found", f"no {keys[0]}: {critical.missing}")])
        warnings = [caveat.reworded(f"at the critical size, {caveat}") for caveat in critical.way[1].caveats]
        note = f"Under the highest load, a crack fails by {critical.way[0]} at {keys[0]} = {sizes[0]:.4g} mm."
        return Result("", data, warnings, notes=[note])

    @property
    def _has_standard(self) -> bool:
        """Whether the body is one that BS 7910's margins are given for: a plane one, of one metal that yields."""
        case = self.case
        return bool(
            case.J_c and len(self.driver.size) < 2 and case.criteria.metals and len(case.materials_by_region) == 1
        )

    @property
    def _standard_metal(self) -> Strengths | None:
        metal = self.case.criteria.metals[MAIN] if self._has_standard and not self.case.is_preloaded else None
        return metal if metal and metal.tensile_strength and self.case.has_one_load else None

    def _standard_report(self) -> Result:
        """BS 7910's Options 1 and 2. A margin is our load of fracture or collapse over a curve's, less 1."""
        case, metal, name = self.case, self._standard_metal, self.case.names.name
        if metal is None or case.J_c is None:
            lacking = "its correction for residual stress" if case.is_preloaded else case.strength_key
            notes = [f"BS 7910's margins are not given, since they need {lacking}."]
            return Result("", {}, notes=notes if self._has_standard and self.verdict.loads else [])
        limit = self.driver.limit_load(Flow(self.yield_stresses)).found
        if limit is None:
            return Result("", {})
        options: dict[str, JsonObject] = {}
        ours = Verdict({way: load for way, load in self.verdict.loads.items() if way not in (TEARING, NOTCH)})
        warnings, failure = [], ours.failure
        for key, allowed in allowed_loads(self.driver, metal, case.J_c, limit).items():
            margin = failure / allowed.load - 1 if failure and allowed.load else None
            options[key] = {name: allowed.load, "L_r": allowed.L_r, "K_r": allowed.K_r, "margin": margin}
            options[key]["limited_by"] = "cut-off" if allowed.cut_off else "curve"
            if margin is not None and margin < -(ours.lowest.error or 0) - 1e-6:
                text = f"BS 7910's {key.replace('_', ' ').title()} allows {1 / (1 + margin) - 1:.1%} more load than"
                warnings.append(Caveat("method", f"{text} the body carries here"))
        taken = {"yield_stress": metal.yield_stress, "tensile_strength": metal.tensile_strength}
        taken |= {"plateau_strain": metal.plateau_strain, "L_r_max": cut_off(metal), f"limit_{name}": limit}
        plateau = f"a plateau of {metal.plateau_strain:.2%}" if metal.plateau_strain else "no plateau"
        note = (
            f"BS 7910's curves take a yield stress of {metal.yield_stress:.4g} MPa, a tensile strength of "
            f"{metal.tensile_strength:.4g} MPa and {plateau}. They are cut off at L_r = {cut_off(metal):.3f}."
        )
        rows = [{"curve": key.replace("_", " "), **row} for key, row in options.items()]
        allowed_rows = listing("bs7910", rows, "What BS 7910 allows")
        return Result("", {"bs7910": taken | options}, warnings, notes=[note], listings=[allowed_rows])


# From a case and its driver: the result with a step for each load that was reached, and those loads.
Steps = Callable[[Any, Any], tuple[Result, Sequence[float]]]
