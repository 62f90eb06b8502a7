"""`solve` at a part's notches: alone, or beside its crack tips."""

from collections.abc import Iterator
from dataclasses import replace

from assessments.verdict import FRACTURE
from caveats import Caveat
from driving import NEVER, Critical
from fem.analysis.analysis import Analysis
from studies.cases.common.family import Options
from studies.cases.common.verdicts import LOWER_BOUND, LoadNames, assessment_listing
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


def with_notches(case: PartCase, options: Options, analysis: Analysis, tips: Result) -> Result:
    """One result. Where the tips have the same key, as `fracture_factor`, that of the notches starts with `notch_`."""
    if not case.geometry().notches:
        return tips
    notches, notch, assessed = solve_elastic(case, analysis)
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
    fracture = first_fracture(case, assessed).get(FRACTURE, NEVER) if case.largest > 0 else NEVER
    return _broken_first(tips, fracture).joined(notches)


def _broken_first(tips: Result, notch: Critical) -> Result:
    """The tips' result, whose verdict is a notch's if that breaks before they do and before the body collapses."""
    failure = tips.data.get("failure_factor", tips.data.get("fracture_factor"))
    if not (failure and notch.found and notch.found < failure):
        return tips
    data = LoadNames("factor").keys("failure", notch.found, notch.error)
    shown = {row["quantity"] for each in tips.listings if each.name == "assessment" for row in each.rows}
    listing = assessment_listing(
        {key: x for key, x in {**tips.data, **data}.items() if key.removesuffix("_error") in shown}
    )
    tips = replace(
        tips,
        notes=[note for note in tips.notes if not note.startswith(("It fails by", LOWER_BOUND))],
        listings=[listing if each.name == "assessment" else each for each in tips.listings],
    )
    text = f"a notch breaks at a factor of {notch.found:.5g}, before J reaches J_c at any tip: see failure_factor"
    data |= {"limited_by": FRACTURE, "failure_is_lower_bound": False}
    return tips.joined(Result("", data, [Caveat("method", text)]))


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
