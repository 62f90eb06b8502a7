"""V-notches and welded joints: the family's entry points. Each imports what it needs only when it is called."""

from dataclasses import replace

from caveats import Caveat
from geometries.specimens import declared
from geometries.specimens.joint import Joint
from studies.cases.common.crosscheck import cross_check
from studies.cases.common.drawing import Sheet
from studies.cases.common.family import Loading, Options
from studies.cases.notches.case import BodyCase, FieldCase, JointCase
from studies.output.result import Result
from studies.schema.document import as_data
from studies.schema.section import CaseSection


def case_type(kind: str) -> type[CaseSection]:
    if kind == "notch-field":
        return FieldCase
    return JointCase if issubclass(declared()[kind], Joint) else BodyCase


def _with_body(case: FieldCase | BodyCase) -> BodyCase:
    if isinstance(case, FieldCase):
        raise ValueError('a notch-field has no body to mesh: use `cracktip predict`, or kind = "v-notch"')
    return case


def loading(case: FieldCase | BodyCase) -> Loading:
    case = _with_body(case)
    cyclic = bool(case.load.cycles)
    laws = {name: material.build_elastic() if cyclic else material.build() for name, material in case.metals.items()}
    text = "the deck is elastic, at each block's maximum: cycles and residual stress are not exported"
    warnings = [Caveat("skipped", text)] if cyclic else []
    levels = [{"stress": stress} for stress in case.levels]
    width = case.specimen.sizes["width"] if case.load.force else 1.0
    return Loading(case.geometry().model(case.solver.refinement), laws.pop("plate"), levels, width, laws, warnings)


def sheet(case: FieldCase | BodyCase) -> Sheet:
    from studies.cases.notches.drawing import body_sheet, field_sheet

    return field_sheet(case) if isinstance(case, FieldCase) else body_sheet(case)


def solve(case: FieldCase | BodyCase, options: Options) -> Result:
    from studies.cases.notches.solving import solve_case

    return solve_case(_with_body(case), options)


def predict(case: FieldCase | BodyCase, options: Options) -> Result:
    from studies.cases.notches.predicting import predict_body, predict_field

    return predict_field(case) if isinstance(case, FieldCase) else predict_body(case, options)


def check(case: FieldCase | BodyCase, options: Options) -> Result:
    from studies.cases.notches.steps import ENERGIES, INTENSITIES

    predicted = predict(case, options)  # first, since it may refuse
    # A table knows one notch, so that is the one to compare.
    assessment = case.assessment.model_copy(update={"notch": predicted.data["notch"]})
    solved = solve(case.model_copy(update={"assessment": assessment}), options)
    keys = [*INTENSITIES, *ENERGIES]
    summary = ["fracture_stress", "fracture_stress_averaged", "collapse_stress", "failure_stress"]
    result = cross_check(solved, predicted, ["stress", "force"], keys, options.limit, summary)
    return replace(result, inputs=as_data(case))
