"""A built-in joint with a crack at a toe or a root, which is solved as a part: the family's entry points."""

from dataclasses import replace
from typing import TYPE_CHECKING, NoReturn

from caveats import Caveat, once_each
from studies.cases.common.family import Loading, Options
from studies.cases.common.running import Commands
from studies.cases.parts.joints.case import CrackedJointCase
from studies.cases.parts.joints.drawing import sheet as sheet
from studies.cases.tips.solving import tip_steps
from studies.output.result import Result
from studies.schema.section import CaseSection

if TYPE_CHECKING:
    from fem.plane_driver import PlaneDriver


def case_type(kind: str) -> type[CaseSection]:
    return CrackedJointCase


def loading(case: CrackedJointCase) -> Loading:
    return replace(case.exported(case.specimen.sizes["width"] if case.load.force else None), warnings=case.caveats)


def _steps(case: CrackedJointCase, driver: "PlaneDriver") -> tuple[Result, list[float]]:
    title = f"{case.title} with a crack of {case.depth:.3g} mm at {case.notch.name}"
    return tip_steps(title, case, driver)


def solve(case: CrackedJointCase, options: Options) -> Result:
    result = Commands(_steps, _steps).solve(case, options)
    warnings = [*result.warnings, *case.caveats]
    if case.load.cycles:
        warnings.append(Caveat("skipped", "the cracked joint is solved at the maximum load; `life` follows the cycles"))
    if keys := case.assessment.given("notch", "critical_radius", "W_mean_c", "test_mode"):
        warnings.append(Caveat("skipped", f"assessment.{keys[0]} is for the notches of a joint with no [crack]"))
    result = replace(result, warnings=once_each(warnings))
    if case.growth and not result.failure:
        from studies.cases.parts.growth import with_paths

        result = with_paths(result, case, options)
    return result


def life(case: CrackedJointCase, options: Options) -> Result:
    from studies.cases.parts.joints.whole_life import joint_life

    return joint_life(case, options)


def predict(case: CrackedJointCase, options: Options) -> NoReturn:
    raise ValueError("there is no closed form for a joint with a [crack]: use solve or life")


check = predict
