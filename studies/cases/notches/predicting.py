"""`predict`: a bare Williams field, or a specimen's notch intensities from a shipped table."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from caveats import Caveat
from driving import MAIN, Critical, Flow
from geometries.places import Notch
from geometries.specimens.fillet_joints import FilletWeld, TJoint
from geometries.specimens.v_notch import VNotchPlate
from predictors.notches import collapse
from predictors.notches.criteria import Assessed, Site, williams_peaks
from predictors.notches.tables import Tabulated, fillet_weld_toe, v_notch_tip
from predictors.notches.williams import NotchField
from studies.cases.common.family import Options
from studies.cases.notches.case import BodyCase, FieldCase, NotchCase
from studies.cases.notches.elastic import elastic_result, step_of
from studies.cases.notches.failure import failure_result, fracture_result
from studies.cases.notches.steps import scaled
from studies.output.result import Result

NO_LIMIT_LOAD = "no closed form gives the collapse of this body: use `cracktip solve`"


def predict_field(case: FieldCase) -> Result:
    load, angle = case.load, case.specimen.opening_angle
    field = NotchField(angle, load.K_1 or 0.0, load.K_2 or 0.0)
    if load.C_1 or load.C_2:
        field = NotchField.from_coefficients(angle, load.C_1 or 0.0, load.C_2 or 0.0)
    result, assessed = _predicted(case, Notch("notch", (0.0, 0.0), 0.0, angle, math.inf), field, {})
    return result.joined(fracture_result(case, assessed))


def predict_body(case: BodyCase, options: Options) -> Result:
    notch, found = case.geometry().notches()[0], _look_up(case, options)
    errors = {"K_1_error": found.K_1_error, "K_2_error": found.K_2_error}
    result, assessed = _predicted(case, notch, found.field.scaled(case.largest), errors)
    if case.shape.lever and case.strengths and assessed.critical:
        raise ValueError(f"there is no failure load, as {NO_LIMIT_LOAD}")
    result = replace(result, warnings=[*_caveats(case, notch, found), *result.warnings])
    return result.joined(failure_result(case, assessed, partial(_limit_load, case, bool(found.warnings))))


def _limit_load(case: BodyCase, extrapolated: bool, flow: Flow) -> Critical:
    """A joint's welds and its unloaded attachment only add to its plate, which collapses beside them."""
    body, bending = case.shape, case.load.bending
    if body.lever or (extrapolated and isinstance(body, VNotchPlate)):
        return Critical(0.0, beyond=NO_LIMIT_LOAD)
    strength = flow.stresses.get(MAIN, math.inf)
    if isinstance(body, VNotchPlate):
        ratio = collapse.v_notch(body.state, bending, body.notch_depth / body.width, body.opening_angle)
        return Critical(strength * ratio, collapse.V_NOTCH_ERROR)
    return Critical(strength * collapse.plain_section(body.state, bending), collapse.PLAIN_ERROR)


def _predicted(
    case: NotchCase, notch: Notch, field: NotchField, errors: Mapping[str, float]
) -> tuple[Result, Assessed]:
    if case.assessment.notch not in (None, notch.name):
        raise ValueError(f"assessment.notch: only {notch.name} can be predicted; use `cracktip solve`")
    margins = [errors["K_1_error"] * abs(field.K_1), errors["K_2_error"] * abs(field.K_2)] if errors else []
    numbers = {"W_mean": case.energy.averaged(field, case.control_radius), **errors}
    assessed = case.assess([Site(notch.name, field, numbers, partial(williams_peaks, case.energy, field, margins))])
    largest = step_of([notch], assessed.sites, 0)
    steps = [case.loads_at(level) | scaled(largest, level / case.largest) for level in case.levels]
    result = elastic_result(case, [notch], assessed, steps, "closed forms")
    if case.material.law_name != "elastic" or case.blocks:
        text = "the closed forms are elastic, at the largest load; yielding and cycles to crack start need `solve`"
        result = result.joined(Result("", {}, [Caveat("closed-form", text, about="elastic")]))
    return result, assessed


def _caveats(case: BodyCase, notch: Notch, found: Tabulated) -> Iterator[Caveat]:
    yield from (Caveat("extrapolated", problem) for problem in found.warnings)
    if case.control_radius > 0.1 * notch.clearance:
        yield Caveat("closed-form", "control_radius is not small beside the notch, so the asymptotic W_mean may be off")
    if case.specimen.kind != "v-notch":
        text = f"the table covers {notch.name} and its mirror image; `solve` gives every toe and root"
        yield Caveat("closed-form", text)


def _look_up(case: BodyCase, options: Options) -> Tabulated:
    specimen = case.shape
    if type(specimen) is VNotchPlate:
        size = specimen.width, specimen.height, specimen.notch_depth, specimen.opening_angle
        return v_notch_tip(*size, case.load.bending, tables=options.tables, extrapolate=options.extrapolate)
    if type(specimen) is not TJoint and type(specimen) is not FilletWeld:
        raise ValueError(
            f"no table covers a {specimen.kind}: use `cracktip solve`. Tables cover v-notch, fillet-weld and t-joint"
        )
    stiffnesses = {(metal.youngs_modulus, metal.poisson_ratio) for metal in case.metals.values()}
    other = specimen.other
    unlike = {
        "a rounded toe": specimen.toe_radius > 0,
        "a root that is partly fused": specimen.unfused_root is not None and specimen.unfused_root < other * (1 - 1e-9),
        "a load on the attachment": specimen.loaded != "plate",
        "a root whose faces touch (specimen.contact)": case.contact,
        "weld metal with other elastic constants": len(stiffnesses) > 1,
    }
    for what, found in unlike.items():
        if found:
            raise ValueError(f"the fillet table does not cover {what}: use `cracktip solve`")
    size = specimen.thickness, specimen.weld_size, specimen.toe_angle, other
    return fillet_weld_toe(
        *size, case.load.bending, specimen.lever, tables=options.tables, extrapolate=options.extrapolate
    )
