"""The peak stress on the surface of a part that has neither a crack nor a sharp notch."""

from collections.abc import Iterator
from functools import partial

from caveats import Caveat
from fem.analysis.analysis import Analysis
from fem.notched_bodies import Peak, peak_stress
from geometries.parts.sides import place
from studies.cases.notches.steps import elastic_steps
from studies.cases.parts.case import PartCase
from studies.json_types import JsonObject
from studies.output.notches import maps
from studies.output.result import Result
from studies.output.units import listing

SHOWN = ["factor", "peak_stress", "peak_stress_error", "peak_x", "peak_y"]


def with_peak_stress(case: PartCase, analysis: Analysis, result: Result) -> Result:
    peaks: list[Peak] = []

    def at(factor: float) -> JsonObject:
        peak = peak_stress(analysis, {"factor": factor, **case.first}, case.geometry().singular_discs)
        peaks.append(peak)
        where = {f"peak_{axis}": value for axis, value in case.users_place(peak.place).items()}
        return {"peak_stress": peak.stress, "peak_stress_error": peak.error, **where}

    rows, top = elastic_steps(case, at(case.largest), at), peaks[0]
    mesh, title = top.fields.model.mesh, f"Elastic principal stress, MPa, at factor {case.largest:.6g}"
    return result.joined(
        Result(
            "",
            {"steps": [step | row for step, row in zip(result.data["steps"], rows, strict=True)]}
            | {"unknowns": mesh.unknowns, "refinement": analysis.refinement},
            [caveat for peak in peaks for caveat in _caveats(case, peak, result)],
            top.failure,
            listings=[listing("peak-stress", rows, "The elastic peak on the surface", SHOWN)],
            figures={"stress": partial(maps.draw_stress, mesh, top.at_nodes, top.stress, top.place, title)},
            files={"fields.vtu": top.fields.write_vtu},
        )
    )


def _caveats(case: PartCase, peak: Peak, result: Result) -> Iterator[Caveat]:
    def named(z: complex) -> str:
        return place(complex(*case.users_place(z).values()))

    if peak.beside is not None:
        text = (
            f"the stress has no limit at {named(peak.beside)}, where a support, a point force or a material ends: "
            "peak_stress is only the value a little way off. Draw what holds or loads the part there"
        )
        yield Caveat("method", text)
    limits = [metal.reference_stress for metal in case.metals.values() if metal.reference_stress]
    if limits and abs(peak.stress) > min(limits) and not case.blocks:
        yield Caveat("material", "peak_stress is that of an elastic body, and exceeds the yield stress")
    if case.geometry().notches and (case.blocks or any(key.endswith("_c") for key in result.data)):
        rows = max(result.data["steps"], key=lambda step: abs(step["factor"]))["notches"]
        if abs(peak.stress) > 1.02 * max(abs(row["surface_stress"]) for row in rows):
            text = f"the stress is highest at {named(peak.place)}, on no notch, but only notches are assessed"
            yield Caveat("method", text, "peak off the notches")
