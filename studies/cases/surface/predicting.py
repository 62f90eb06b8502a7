"""A surface-crack case by closed forms."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

from caveats import Caveat, once_each
from geometries import Cruciform, Pipe, SurfaceCrackPlate
from predictors.surface.influence import Estimate
from regressions import OutOfRangeError
from studies.cases.common.family import Options
from studies.cases.surface import assessment_plots, biaxial_tables, plots
from studies.cases.surface.any_curve import AnyCurve
from studies.cases.surface.case import Case
from studies.cases.surface.critical_depth import CriticalDepth
from studies.cases.surface.elastic_forms import Elastic, Form, elastic_form
from studies.cases.surface.listings import (
    BROKEN_AT_ONCE,
    UNITS,
    Step,
    critical_loads,
    critical_note,
    listings_of,
    of_face_stress,
)
from studies.cases.surface.routes import Driving, ElasticOnly, GammaFactor, Route
from studies.json_types import finite_or_none
from studies.output.result import Draw, Listing, Result
from studies.schema.document import as_data

if TYPE_CHECKING:
    from matplotlib.figure import Figure

OVERLAP = Caveat(
    "faces-overlap", "K_I is negative on part of the front: the faces overlap there, as there is no contact"
)
Beside = Callable[[Result], dict[str, Draw]]  # the figures that show a solve beside the prediction


def _route(case: Case, options: Options, form: Form) -> Route:
    if case.yield_stress is None:
        return Route(case, options, form)
    tabulated = biaxial_tables.is_tabulated(case)
    if form.name != "table":
        reason = "K is Newman and Raju's"
    elif isinstance(case.shape, Cruciform):
        reason = "a cruciform's arms hold back its yielding"
    else:
        route = AnyCurve(case, options, form)
        if not (reason := "; ".join(route.outside())) or (options.extrapolate and not tabulated):
            return route
    return (GammaFactor if tabulated else ElasticOnly)(case, options, form, reason)


def _keys(name: str, estimate: Estimate | None, place: int) -> Step:
    if estimate is None:
        return {}
    value, error = finite_or_none(estimate.values[place]), finite_or_none(estimate.errors[place])
    return {name: value, f"{name}_error": None if value is None else error}


def _row(route: Route, elastic: Elastic, driving: Driving) -> Step:
    case, J = route.case, driving.J
    points = [_keys("K_I", elastic.K, i) | _keys("J", J, i) | _keys("T", elastic.T, i) for i in range(len(J.values))]
    row = points[-1] | _keys("J_elastic", route.unyielded(elastic), -1) | _keys("CMOD", driving.opening, 0)
    if case.yield_stress is not None:
        row |= _keys("CMOD_elastic", elastic.opening, 0)
    return row | {"front": [{"angle": angle} | point for angle, point in zip(case.angles, points, strict=True)]}


@dataclass
class Steps:
    rows: list[Step] = field(default_factory=list)
    levels: list[tuple[float, float]] = field(default_factory=list)  # of each row, with its biaxiality
    warnings: list[Caveat] = field(default_factory=list)
    failure: str | None = None


def _steps(route: Route) -> Steps:
    """As far as the route goes."""
    case, found = route.case, Steps()
    for ratio in case.biaxialities:
        for level in case.ramp.levels:
            if problem := route.beyond(level, ratio):
                if not found.rows:
                    raise OutOfRangeError(problem)
                count = len(case.biaxialities) * len(case.ramp.levels)
                found.failure = f"{problem}; {len(found.rows)} of {count} loads are kept"
                return found
            elastic = route.form.at(case.loads_at(level, ratio))
            found.warnings += [OVERLAP] if elastic.K.values.min() < 0 else []
            row = case.step_loads(level, ratio) | _row(route, elastic, route.at(level, ratio, elastic))
            if isinstance(route, AnyCurve) and (J_c := case.assessment.J_c):
                row["L_r"] = assessment_plots.load_ratio(case, level, ratio)
                row["K_r"] = assessment_plots.largest(row, "K_I") / math.sqrt(J_c * case.plane_modulus)
            found.rows.append(row)
            found.levels.append((level, ratio))
    return found


def _yielding_figures(route: AnyCurve, steps: Steps, fracture: float | None, solved: Result | None) -> dict[str, Draw]:
    case, top = route.case, max(*route.case.ramp.levels, fracture or 0)
    increments = [dict(row) for x in (solved.listings if solved else ()) if x.name == "path" for row in x.rows]

    def path(figure: "Figure") -> None:
        predicted = assessment_plots.predicted_path(route, top)
        plots.draw_path(figure, increments, case.ramp.leader, case.assessment.J_c, predicted)

    if not top:  # face_stress alone
        return {}
    if case.assessment.J_c is None:
        return {"path": path}
    rows = solved.data["steps"] if solved else []
    diagram = partial(assessment_plots.draw_diagram, route=route, fracture=fracture, steps=steps.rows, solved=rows)
    return {"path": path, "failure-assessment": diagram}


def predict_case(case: Case, options: Options) -> tuple[Result, Beside]:
    if type(case.shape) not in (SurfaceCrackPlate, Cruciform, Pipe):
        raise ValueError(f"there is no closed form for this {case.shape.kind}: use solve")
    if case.displacements:
        raise ValueError("load.displacement: a closed form takes stress; use solve")
    form, notes = elastic_form(case, options)
    route = _route(case, options, form)
    steps = _steps(route)
    warnings = [*form.warnings, *steps.warnings]
    warnings += [
        Caveat("skipped", f"assessment.{key} is for solve") for key in case.assessment.given("limit_load", "influence")
    ]
    of_face, face_notes, figures = of_face_stress(case)
    data: Step = {"steps": steps.rows, "method": form.name, "J_method": route.name} | of_face
    notes += [*route.notes, *(f"{note} The errors include that." for note in face_notes)]

    curves: list[Step] = []
    if biaxial_tables.is_tabulated(case):
        tips = biaxial_tables.Tips(case, options, steps.levels, required=isinstance(route, GammaFactor))
        steps.rows[:] = [row | values for row, values in zip(steps.rows, tips.values, strict=True)]
        warnings, curves = warnings + tips.warnings, tips.curves
    fracture = None
    if (J_c := case.assessment.J_c) is not None:
        found = route.fracture(J_c)
        data |= critical_loads(case, "fracture", fracture := found.level, found.error)
        if fracture is None:
            warnings.append(Caveat("not-found", f"{found.missing}, so there is no fracture_stress"))
        elif fracture == 0:
            warnings.append(BROKEN_AT_ONCE)
        else:
            notes.append(critical_note(case, "Fracture", fracture, found.error, route.meaning))
        if case.assessment.critical_depth:
            depth = CriticalDepth(route, J_c)
            data, notes, warnings = data | depth.data, notes + depth.notes, warnings + depth.warnings
            if depth.bounds:
                figures["critical-depth"] = partial(assessment_plots.draw_critical_depth, found=depth)

    def beside(solved: Result | None) -> dict[str, Draw]:
        drawn: dict[str, Draw] = {}
        drawn["front"] = partial(plots.draw_front, solved=solved.data["steps"] if solved else (), predicted=steps.rows)
        return drawn | (_yielding_figures(route, steps, fracture, solved) if isinstance(route, AnyCurve) else {})

    figures, listings = figures | beside(None), listings_of(steps.rows)
    if curves:
        distance = [row["beta_distance"] for row in steps.rows if row["beta_distance"]][-1]
        figures["beta"] = partial(plots.draw_beta, rows=curves, distance=distance)
        listings.append(Listing("beta", curves, shown=(), units=UNITS))
    title, warned = f"{case.shape.title} by closed forms", once_each([*warnings, *route.warnings])
    return Result(title, data, warned, steps.failure, notes, listings, figures, inputs=as_data(case)), beside
