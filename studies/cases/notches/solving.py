"""`solve`: the elastic body always, then the elastoplastic one or the cycles if the case calls for them."""

import math
from collections.abc import Callable, Iterator
from functools import partial

from caveats import Caveat
from fem.analysis.analysis import Analysis
from fem.notched_bodies import ElasticNotches, NotchedLimitLoads, analysis_of
from geometries.places import Notch
from predictors.notches.criteria import Assessed, Peaks, Site, williams_peaks
from predictors.notches.energy import peaks_of
from predictors.notches.williams import NotchField
from studies.cases.common.family import Options
from studies.cases.notches.case import BodyCase, MeshedCase
from studies.cases.notches.cyclic import cycled
from studies.cases.notches.elastic import elastic_result, step_of
from studies.cases.notches.failure import failure_result
from studies.cases.notches.plastic import yielded
from studies.cases.notches.steps import describe, elastic_steps
from studies.json_types import JsonObject
from studies.output.notches import maps
from studies.output.result import Result

FIELD_MISMATCH = 0.1
PEAKS = "W_sigma", "W_tau"
WITHOUT_K = {
    "materials": "the metals at {} differ in stiffness, so Williams' field does not hold: there are no C or K, and the "
    "energies come from the solved field, with critical values from the constants of [material]",
    "cramped": "the rounding leaves no room for a contour at {}, so there are no C or K",
    "held": "a flank is held at {}, so Williams' field does not hold: there are no C or K",
    "loaded": "the flanks at {} carry a load other than one even pressure, so there are no C or K",
}


def _site(case: MeshedCase, solved: ElasticNotches, index: int) -> Site:
    def from_the_field(radius: float) -> Peaks:
        circle, measured, place = solved.on_circle(index, radius)
        errors = {key: error for key in PEAKS if (error := measured.error(key, place)) is not None}
        return peaks_of(circle.theta, circle.stress, circle.W_sigma, circle.W_tau), errors

    notch, found = solved.notches[index], solved.found
    keys = "K_1", "K_2", "W_mean", "surface_stress", *(["K_t"] if case.load_name == "stress" else [])
    numbers = {key: value for key, value in found.record(keys, index).items() if value is not None}
    williams = NotchField(notch.opening_angle, numbers["K_1"], numbers["K_2"]) if "K_1" in numbers else None
    on_circle: Callable[[float], Peaks] = from_the_field
    if williams is not None and not notch.radius:
        margins = [found.margin(key, index) for key in ("K_1", "K_2") if f"{key}_error" in numbers]
        on_circle = partial(williams_peaks, case.energy_in(solved.surroundings[index].material), williams, margins)
    known = numbers["W_mean"] and "W_mean_error" in numbers
    error = found.margin("W_mean", index) / numbers["W_mean"] if known else None
    return Site(notch.name, williams, numbers, on_circle, error, bool(notch.radius))


def _field_caveats(case: MeshedCase, solved: ElasticNotches, assessed: Assessed, step: JsonObject) -> Iterator[Caveat]:
    pairs = list(zip(solved.notches, solved.surroundings, strict=True))
    for obstacle, text in WITHOUT_K.items():
        if names := [notch.name for notch, around in pairs if around.obstacle == obstacle]:
            yield Caveat("method", text.format(", ".join(names)))
    around = solved.surroundings[assessed.governing]
    if assessed.critical and around.obstacle != "materials" and case.energy_in(around.material) != case.energy:
        text = "is in a region of another stiffness, but critical values come from the constants of [material]"
        yield Caveat("material", f"{assessed.site.name} {text}")
    for key in PEAKS:
        if step.get(f"{key}_field") and abs(gap := step[key] / step[f"{key}_field"] - 1) > FIELD_MISMATCH:
            text = f"{key} from Williams' two terms is {gap:+.0%} off that of the solved field at {assessed.site.name}"
            yield Caveat("closed-form", f"{text}: the terms left out matter at this critical_radius")


def elastic_analysis(case: MeshedCase, options: Options) -> Analysis:
    metals = {name: metal.build_elastic() for name, metal in case.metals.items()}
    return analysis_of(case.geometry(), metals, case.solver.settings(options.progress))


def solve_elastic(case: MeshedCase, analysis: Analysis) -> tuple[Result, Notch, Assessed]:
    """The body of `analysis` is taken as elastic, whatever its materials. The notch is the one that governs."""

    def solve(level: float) -> tuple[ElasticNotches, Assessed]:
        solved = ElasticNotches(analysis, {case.load_name: level, **case.first}, case.control_radius)
        return solved, case.assess([_site(case, solved, index) for index in range(len(solved.notches))])

    def step(solved: ElasticNotches, here: Assessed) -> JsonObject:
        """Every step repeats the notch that governs under the largest load."""
        row = step_of(solved.notches, here.sites, assessed.governing)
        if assessed.radius:
            _, found, place = solved.on_circle(assessed.governing, assessed.radius)
            for key in PEAKS:
                row |= {f"{key}_field": found.value(key, place), f"{key}_field_error": found.error(key, place)}
        return row

    solved, assessed = solve(case.largest)
    largest, fields, notch = step(solved, assessed), solved.fields, solved.notches[assessed.governing]
    steps = elastic_steps(case, largest, lambda level: step(*solve(level)))
    data: JsonObject = {"unknowns": fields.model.mesh.unknowns, "refinement": analysis.refinement}
    if isinstance(case, BodyCase) and assessed.sites[0].williams and not case.contact:
        data |= solved.shape_factors(case.shape, assessed.sites[0].williams.eigenvalues)
    title = f"Elastic energy density, MPa, at {describe(case, case.largest)}"
    of_the_mesh = Result(
        "",
        data,
        list(_field_caveats(case, solved, assessed, largest)),
        solved.failure,
        figures={
            "mesh": partial(maps.draw_notches, fields.model, solved.notches),
            "isolines": partial(maps.draw_isolines, fields, notch, case.control_radius, title),
        },
        files={"fields.vtu": fields.write_vtu},
    )
    result = elastic_result(case, solved.notches, assessed, steps, f"finite elements, {data['unknowns']:,} unknowns")
    return result.joined(of_the_mesh), notch, assessed


def with_failure(case: MeshedCase, options: Options, result: Result, assessed: Assessed | None) -> Result:
    metals = {name: metal.build_elastic() for name, metal in case.metals.items()}
    load, settings = {case.load_name: math.copysign(1, case.largest)}, case.solver.settings(options.progress)
    return result.joined(failure_result(case, assessed, NotchedLimitLoads(case.geometry(), metals, load, settings)))


def with_yielding(case: MeshedCase, options: Options, result: Result, notch: Notch, assessed: Assessed) -> Result:
    """The cycles, or else a rising load on a metal that yields."""
    settings = case.solver.settings(options.progress, case.solver.refinement)
    if case.blocks:
        return result.joined(cycled(case, result.data.get(f"collapse_{case.load_name}"), settings))
    if any(material.strain_life for material in case.metals.values()):
        unused = Caveat("skipped", "strain_life was not used, since the load is not cyclic")
        result = result.joined(Result("", {}, [unused]))
    return result.joined(yielded(case, result.data, notch, assessed, settings)) if case.strengths else result


def solve_case(case: MeshedCase, options: Options) -> Result:
    result, notch, assessed = solve_elastic(case, elastic_analysis(case, options))
    return with_yielding(case, options, with_failure(case, options, result, assessed), notch, assessed)
