"""Plates, pipes and cruciform specimens with a semi-elliptical surface crack."""

from dataclasses import replace

import numpy as np

from geometries import Cruciform, Pipe
from studies.cases.common.crosscheck import cross_check
from studies.cases.common.drawing import Sheet, biaxial_loads, listed, sign_of, specimen_sheet
from studies.cases.common.family import Loading, Options
from studies.cases.surface.case import Case, PipeCase, PlateCase
from studies.cases.surface.listings import LOADS, UNITS
from studies.cases.surface.predicting import predict_case
from studies.json_types import JsonObject
from studies.output.result import Result
from studies.schema.section import CaseSection


def case_type(kind: str) -> type[CaseSection]:
    return PipeCase if kind == Pipe.kind else PlateCase


def loading(case: Case) -> Loading:
    from fem.surface_cracks import elastic_collar, load_levels
    from studies.cases.surface.modelling import build_specimen, loading_of, needs_collar

    if len(case.biaxialities) > 1:
        raise ValueError("load.biaxiality: export takes one value, since each is loaded from zero")
    if case.displacements:
        raise ValueError("load.displacement cannot be exported: give the stresses that `solve` finds")
    model, material = build_specimen(case).model(case.solver.refinement), case.material.build()
    levels = load_levels(model, material, loading_of(case, case.biaxialities[0]))
    return Loading(model, material, levels, regions=elastic_collar(material) if needs_collar(case) else {})


def sheet(case: Case) -> Sheet:
    given = case.load.model_dump(mode="json", exclude_defaults=True, exclude={"face_stress"})
    words = [listed(given, UNITS), f"face_stress = {case.face_stress.words}" if case.face_stress else ""]
    notes, last = [f"Load: {'; '.join(filter(None, words))}."], case.ramp.at(max(case.ramp.levels))
    signs = {key: sign_of([size]) for key, size in last.items() if size}
    loads = {key.replace("bending_stress", "bending"): (key, sign) for key, sign in signs.items()}
    if isinstance(case, PlateCase) and not case.load.bending_stress and signs:
        loads = dict(biaxial_loads(1.0, max(case.biaxialities, key=abs), case.load.bending_ratio))
    if isinstance(case.shape, Cruciform):
        notes.append("The stresses are those at the centre of the uncracked body; the arms' loads follow from them.")
    return specimen_sheet(case.shape, loads, notes)


def predict(case: Case, options: Options) -> Result:
    return predict_case(case, options)[0]


def solve(case: Case, options: Options) -> Result:
    from studies.cases.surface.solving import solve_case

    return solve_case(case, options)


def path(case: Case) -> JsonObject:
    """J along the front and CMOD, up to J_c, as all of the last step's loads rise together by a `factor`.

    The first of each is that of the elastic body at a factor of 1.
    """
    from fem.j_paths import front_path
    from fem.surface_cracks import elastic_collar
    from studies.cases.surface.modelling import build_specimen, loading_of, needs_collar

    if (end := case.assessment.J_c) is None:
        raise ValueError("a path ends at assessment.J_c, which is missing")
    refinement, material = case.solver.refinement, case.material.build()
    model, regions = build_specimen(case).model(refinement), elastic_collar(material) if needs_collar(case) else {}
    loads = loading_of(case, case.biaxialities[0]).loads(model, case.ramp.levels[-1])
    found = front_path(model, material, regions, loads, np.array(case.angles), end, refinement)
    return {"factor": found.loads, "J": found.J, "CMOD": found.openings}


def check(case: Case, options: Options) -> Result:
    """The deepest point's values side by side. The rate factor needs a solve at λ = 0 as well."""
    from studies.cases.surface.solving import solve_case

    predicted, beside = predict_case(case, options)  # first, so that a case outside the tables is refused at once
    first = predicted.data["steps"][0]
    solved = solve_case(case, options, with_uniaxial="beta" in first, beside_prediction=True)
    keys = ["K_I", "beta", "gamma", "plastic_zone_height", "peak_mises", "beta_ratio", "gamma_ratio", "rate_factor"]
    keys += ["J", "CMOD"] if "CMOD" in first else []
    result = cross_check(solved, predicted, LOADS, keys, options.limit, UNITS, ["fracture_stress"])
    steps = [
        step | {key: predict[key] for key in predict.keys() & {"rate_factor"}}
        for step, predict in zip(result.data["steps"], predicted.data["steps"], strict=False)
    ]
    figures = {**result.figures, **beside(solved)} if solved.data["steps"] else result.figures
    return replace(result, data={**result.data, "steps": steps}, figures=figures)
