"""The result of an elastic assessment, which solve and predict share."""

from collections.abc import Iterator, Sequence
from functools import partial

from caveats import Caveat
from geometries.places import Notch
from geometries.specimens.fillet_joints import FilletWeld
from predictors.notches.criteria import Assessed, Site
from studies.cases.notches.case import BodyCase, NotchCase
from studies.cases.notches.steps import INTENSITIES, describe
from studies.json_types import JsonObject
from studies.output.labels import literal
from studies.output.notches import polar
from studies.output.result import Result
from studies.output.units import listing
from studies.schema.document import as_data

SHOWN = ["stress", "force", "factor", *INTENSITIES, "surface_stress", "W_mean"]
SHOWN += ["W_sigma", "theta_sigma", "W_tau", "theta_tau"]
SHOWN_BY_NOTCH = ["notch", "opening_angle", "lambda_1", "lambda_2", "K_1", "K_2", "K_1_error", "K_2_error", "W_mean"]
SHOWN_BY_NOTCH += ["surface_stress", "surface_stress_error", "K_t"]


def step_of(notches: Sequence[Notch], sites: Sequence[Site], governing: int) -> JsonObject:
    rows = [
        {"notch": notch.name, "opening_angle": notch.opening_angle} | site.record()
        for notch, site in zip(notches, sites, strict=True)
    ]
    return rows[governing] | {"notches": rows}


def elastic_result(
    case: NotchCase, notches: Sequence[Notch], assessed: Assessed, steps: Sequence[JsonObject], title: str
) -> Result:
    site, level = assessed.site, max(case.levels, key=abs)
    places = [
        {"notch": notch.name, **case.users_place(notch.apex), "bisector": case.users_heading(notch.bisector)}
        | {"opening_angle": notch.opening_angle}
        for notch in notches
    ]
    by_notch = [place | row for place, row in zip(places, steps[case.levels.index(level)]["notches"], strict=True)]
    data = {"steps": steps, "notch": site.name, "notches": places, "control_radius": case.control_radius}
    data |= assessed.critical
    notes = [f"W_mean is the mean energy density within {case.control_radius:.3g} mm."]
    if site.peaks:
        data["critical_radius"] = assessed.radius
        data |= {"tension_direction": site.peaks.tension_direction, "shear_direction": site.peaks.theta_tau}
    if case.assessment.test_mode:
        notes.append(f"The test gives a critical radius of {assessed.radius:.4g} mm.")
    load = f", at {describe(case, case.largest)}" if case.loads_at(level) else ""
    figures = {}
    if site.williams is not None and not site.rounded:
        radius = assessed.radius or case.control_radius
        label = f"{literal(site.name)}, r = {radius:.3g} mm{load}"
        figures["energy-polar"] = partial(polar.draw, case.energy, site.williams, radius, label)
    return Result(
        title=f"{case.title}, {case.state.replace('-', ' ')}: {title}",
        data=data | _coefficients(case, assessed.sites[0]),
        warnings=list(_caveats(case, notches, assessed)),
        notes=notes,
        listings=[
            listing("steps", steps, f"At {site.name}", SHOWN),
            listing("notches", by_notch, f"Each notch{load if level else ''}", SHOWN_BY_NOTCH),
        ],
        figures=figures,
        inputs=as_data(case),
    )


def _coefficients(case: NotchCase, toe: Site) -> JsonObject:
    """At the first toe of a fillet weld in bending."""
    if not (isinstance(case, BodyCase) and isinstance(case.shape, FilletWeld)) or toe.williams is None:
        return {}
    if not case.shape.arm and case.load.bending != 1:
        return {}
    first, second = toe.williams.bending_coefficients(case.shape.depth, case.largest)
    errors = {f"coefficient_{i}_error": toe.numbers.get(f"K_{i}_error") for i in (1, 2)}
    return {"coefficient_1": first, "coefficient_2": second, **errors}


def _caveats(case: NotchCase, notches: Sequence[Notch], assessed: Assessed) -> Iterator[Caveat]:
    reverses, worst = min(case.extremes) < 0 < max(case.extremes), max(other.W_mean for other in assessed.sites)
    site, notch = assessed.site, notches[assessed.governing]
    closed = [
        other.name
        for other in assessed.sites
        if other.williams
        and (other.compressed or reverses)
        and other.williams.opening_angle == 0
        and other.W_mean > 0.01 * worst
    ]
    if closed and not case.contact:
        yield Caveat("faces-overlap", f"the faces overlap at {' and '.join(closed)} (K_1 < 0): contact is not modelled")
    if site.compressed and site.name not in closed:
        yield Caveat("method", f"{site.name} is in compression, where the energy criteria overstate the danger")
    if site.williams and abs(site.williams.eigenvalues[1] - 1) < 0.01 and not notch.symmetric:
        text = "near an opening of 102.55° the field of a unit C_2 vanishes, so C_2 says little: use K_2"
        yield Caveat("method", text)
    if assessed.radius and assessed.radius > 0.1 * notch.clearance and not site.rounded:
        yield Caveat(
            "closed-form",
            f"critical_radius is over a tenth of the {notch.clearance:.3g} mm from {site.name} to the next "
            "surface or corner: two terms of Williams' series may not describe the stress there",
        )
