"""A built-in joint with a crack at a toe or a root, which is solved as a part: the family's entry points."""

from dataclasses import dataclass, replace
from typing import NoReturn

from caveats import Caveat, once_each
from geometries.model import Model
from geometries.parts.part import Part
from studies.cases.common.family import Loading, Options
from studies.cases.parts.joints.case import CrackedJointCase
from studies.cases.parts.joints.drawing import sheet as sheet
from studies.output.result import Result
from studies.schema.document import as_data
from studies.schema.section import CaseSection


@dataclass(frozen=True)
class _ByStress:
    """The part, with its load under the name that a joint's has."""

    part: Part

    def model(self, refinement: float = 1.0) -> Model:
        model = self.part.model(refinement)
        loads = {"stress" if name == "factor" else name: load for name, load in model.loads.items()}
        return replace(model, loads=loads)


def case_type(kind: str) -> type[CaseSection]:
    return CrackedJointCase


def loading(case: CrackedJointCase) -> Loading:
    levels = [{"stress": stress, **case.held} for stress in ([0.0, *case.levels] if case.held else case.levels)]
    width = case.specimen.sizes["width"] if case.load.force else 1.0
    model = _ByStress(case.loaded_part).model(case.solver.refinement)
    return Loading(model, case.metal.build(), levels, width, warnings=case.caveats)


def solve(case: CrackedJointCase, options: Options) -> Result:
    from fem.plane_cracks import PlaneCrack
    from studies.cases.tips.solving import solve_tips

    crack = PlaneCrack(_ByStress(case.loaded_part), case.metal.build(), case.solver.settings(options.progress))
    solution = crack.solve({"stress": case.levels, **case.held})
    title = f"{case.title} with a crack of {case.depth:.3g} mm at {case.notch.name}"
    result = solve_tips(title, crack, solution, case.held, case.J_c, case.output)
    warnings = [*result.warnings, *case.caveats]
    if case.load.cycles:
        warnings.append(Caveat("skipped", "the cracked joint is solved at the maximum load; `life` follows the cycles"))
    if keys := case.assessment.given("notch", "critical_radius", "W_mean_c", "test_mode"):
        warnings.append(Caveat("skipped", f"assessment.{keys[0]} is for the notches of a joint with no [crack]"))
    result = replace(result, warnings=once_each(warnings))
    if case.growth and not result.failure:
        from studies.cases.parts.growth import with_paths
        from studies.cases.parts.joints.life import growing

        n = case.fatigue.n if case.fatigue else None
        result = with_paths(result, growing(case), max(case.levels, key=abs), options, n)
    return replace(result, inputs=as_data(case))


def predict(case: CrackedJointCase, options: Options) -> NoReturn:
    raise ValueError("there is no closed form for a joint with a [crack]: use solve or life")


check = predict
