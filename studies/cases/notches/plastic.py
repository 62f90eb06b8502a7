"""The result of a rising load on a metal that yields: the plastic zone, and how far the elastic energies are off."""

from functools import partial

from fem.analysis.errors import Found
from fem.analysis.settings import Settings
from fem.notched_bodies import YieldingNotch
from geometries.places import Notch
from predictors.notches.criteria import Assessed
from studies.cases.notches.case import MeshedCase
from studies.cases.notches.steps import describe, scaled
from studies.json_types import JsonObject, JsonView
from studies.output.notches import maps
from studies.output.result import Result
from studies.output.units import listing

SHOWN = ["load", "stress", "force", "factor", "plastic_zone_radius", "plastic_zone_radius_error", "plastic_zone_area"]
SHOWN += ["W", "W_error", "W_sigma_plastic", "W_sigma_offset", "W_tau_plastic", "W_tau_offset"]


def _row(found: Found, notch: int, elastic: JsonView) -> JsonObject:
    row = found.record(["plastic_zone_radius", "plastic_zone_area"])
    row |= {"W": found.value("W_mean", notch), "W_error": found.error("W_mean", notch)}
    for key in ("W_sigma", "W_tau") if "W_sigma" in found.quantities else ():
        top = found.value(key)
        row |= {f"{key}_plastic": top, f"{key}_plastic_error": found.error(key)}
        offset, errors = elastic[key] / top - 1 if top else None, (found.error(key), elastic.get(f"{key}_error"))
        error = (1 + offset) * (errors[0] + errors[1]) / abs(offset) if offset and errors[0] and errors[1] else None
        row |= {f"{key}_offset": offset, f"{key}_offset_error": error}
    return row


def yielded(case: MeshedCase, elastic: JsonView, notch: Notch, assessed: Assessed, settings: Settings) -> Result:
    """At each of the `elastic` result's steps, and at its fracture load if the body has not collapsed by then."""
    metals, steps = {name: material.build() for name, material in case.metals.items()}, elastic["steps"]
    least = min(filter(None, (step["W_mean"] for step in steps)), default=assessed.site.W_mean)
    body = YieldingNotch(case.geometry(), metals, settings, notch, assessed.radius, least)
    last = asked = body.follow(case.levels, "elastoplastic solve", case.first)
    rows = [_row(found, assessed.governing, step) for found, step in zip(asked.steps, steps, strict=False)]
    shown = [{"load": "requested"} | case.loads_at(level) | row for level, row in zip(case.levels, rows, strict=False)]
    data: JsonObject = {"steps": [step | row for step, row in zip(steps, rows, strict=False)]}
    warnings, key = list(asked.warnings), f"fracture_{case.load_name}"
    if key in elastic:
        data["at_fracture"] = None
    if (load := elastic.get(key)) and (broken := body.follow([load], "to the fracture load")).steps:
        last, at_fracture = broken, scaled(assessed.site.record(), load / case.largest)
        data["at_fracture"] = _row(broken.steps[0], assessed.governing, at_fracture)
        shown.append({"load": "fracture"} | case.loads_at(load) | data["at_fracture"])
        # Of two warnings of one kind, the first is kept, and that should be the one from the lower load.
        earlier = abs(load) < min(map(abs, case.levels))
        warnings = [*broken.warnings, *warnings] if earlier else [*warnings, *broken.warnings]
    title = f"Work density W, MPa, and the plastic zone at {describe(case, last.fields.state.amplitudes[0])}"
    return Result(
        "",
        data,
        warnings,
        asked.failure and f"the body collapses: {asked.failure}",
        listings=[listing("plastic", shown, "Elastoplastic; an offset is elastic/elastoplastic − 1", SHOWN)],
        figures={"isolines": partial(maps.draw_isolines, last.fields, notch, case.control_radius, title, zone=True)},
        files={"fields.vtu": last.fields.write_vtu},
    )
