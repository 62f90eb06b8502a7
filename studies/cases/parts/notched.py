"""`solve` at a part's notches: alone, or beside its crack tips."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from assessments.verdict import FRACTURE
from caveats import Caveat
from driving import NEVER
from studies.cases.common.assessing import Assessed
from studies.cases.common.family import Options
from studies.cases.notches.failure import first_fracture, fracture_result
from studies.cases.notches.solving import elastic_analysis, solve_elastic, with_failure, with_yielding
from studies.cases.parts.case import PartCase
from studies.cases.parts.peak import with_peak_stress
from studies.output.result import Result

OF_THE_TIPS = "unknowns", "refinement"


def solve_uncracked(case: PartCase, options: Options) -> Result:
    analysis, part = elastic_analysis(case, options), case.geometry()
    if not part.notches:
        steps = [{"factor": factor} for factor in case.levels]
        title = f"{case.title}, {case.state.replace('-', ' ')}: finite elements"
        return with_failure(case, options, with_peak_stress(case, analysis, Result(title, {"steps": steps})), None)
    result, notch, assessed = solve_elastic(case, analysis)
    if not part.places.notches:  # at a sharp one the stress has no peak
        result = with_peak_stress(case, analysis, result)
    result = with_yielding(case, options, with_failure(case, options, result, assessed), notch, assessed)
    return replace(result, warnings=[*result.warnings, *_caveats(case, result)])


def with_notches(case: PartCase, options: Options, answer: Assessed, result_of: Callable[[Assessed], Result]) -> Result:
    """One result. Where the tips have the same key, as `fracture_factor`, that of the notches starts with `notch_`."""
    if not case.geometry().notches:
        return result_of(answer)
    notches, notch, assessed = solve_elastic(case, vars(answer.driver)["crack"].analysis)
    fracture = first_fracture(case, assessed).get(FRACTURE, NEVER) if case.largest > 0 else NEVER
    tips = result_of(replace(answer, notch=fracture))
    if not tips.failure:  # or the body would only collapse again
        collapse = Result("", {key: value for key, value in tips.data.items() if key == "collapse_factor"})
        notches = with_yielding(case, options, notches.joined(collapse), notch, assessed)
    notches = notches.joined(fracture_result(case, assessed))
    data = {f"notch_{key}" if key.startswith("fracture_") else key: value for key, value in notches.data.items()}
    more = dict(enumerate(notches.data["steps"]))  # either may have stopped short
    data["steps"] = [step | more.get(i, {}) for i, step in enumerate(tips.data["steps"])]
    notches = replace(
        notches,
        data={key: value for key, value in data.items() if key not in OF_THE_TIPS},
        warnings=[*notches.warnings, *_caveats(case, notches)],
        listings=[replace(each, name="notch-steps") if each.name == "steps" else each for each in notches.listings],
        figures={"notches" if name == "mesh" else name: draw for name, draw in notches.figures.items()},
    )
    return tips.joined(notches)


def _caveats(case: PartCase, result: Result) -> Iterator[Caveat]:
    given, radius = case.assessment, case.control_radius
    chosen = given.control_radius or (case.toughness and given.tensile_strength)
    if not chosen and (case.blocks or "W_mean_c" in result.data):
        text = f"W is averaged within {radius:.3g} mm, as for welded steel; give control_radius for another metal"
        yield Caveat("assumed", text)
    if close := [notch.name for notch in case.geometry().notches if notch.clearance < radius]:
        text = f"the control radius of {radius:.3g} mm reaches another surface or corner from {', '.join(close)}"
        yield Caveat("method", f"{text}, so W_mean is not that of one notch")
    if why := case.why_no_cycles:
        yield Caveat("skipped", f"the notches have no cycles to crack start ({why})")
    if case.blocks and case.specimen.figure.cracks:
        yield Caveat("method", "the cracks do not grow during the cycles to crack start: `life` grows them")
