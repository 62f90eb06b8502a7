"""One run of a solid's tables, on one mesh: K under each load, the limit load, or the load against J."""

from dataclasses import replace
from functools import partial

import numpy as np

from driving import MAIN, Flow
from fem.j_paths import solid_path, unit_intensities
from geometries.mesh import Floats
from geometries.solids.solid import Fields, Solid
from predictors.solids.flaws import folded
from predictors.solids.profile import TERMS, term
from studies.cases.common.family import Options
from studies.cases.solids.case import SolidCase
from studies.json_types import JsonObject


def _intensities(case: SolidCase) -> JsonObject:
    """At the flaw's places: under each load of the model, and under each term of a stress on the faces."""
    flaw, solid = case.flaw, case.body
    assert isinstance(solid, Solid)

    def pressure(number: int, points: Floats) -> Floats:
        return term(number, flaw.span, case.depths(points))

    fields = Fields({f"face_{number}": partial(pressure, number) for number in range(TERMS)})
    points, angles, found = unit_intensities(
        replace(solid, fields=fields).model(case.solver.refinement), case.material.build()
    )
    places = folded(angles) if flaw.place == "angle" else case.depths(points) / flaw.wall.thickness
    order = np.argsort(places)
    return {name: np.interp(flaw.places, places[order], K[order]).tolist() for name, K in found.items()}


def table_run(case: SolidCase) -> JsonObject:
    """Its loads all rise together, from those of its last step. A path ends at its toughness."""
    if not case.yields:
        return _intensities(case)
    if case.assessment.limit_load:
        limit = case.finite_elements(Options()).limit_load(Flow({MAIN: case.yield_stress or 0.0}), with_error=False)
        return {"limit": limit.found}
    if case.J_c is None:
        raise ValueError("a path ends at assessment.J_c, which is missing")
    refinement, loads = case.solver.refinement, case.ramp.at(case.ramp.levels[-1])
    factors, J = solid_path(case.body.model(refinement), case.laws, loads, case.J_c, refinement)
    return {"factor": factors, "J": J}
