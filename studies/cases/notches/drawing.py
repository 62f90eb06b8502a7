"""The drawings of a notched body, and of a notch that is known only by its field."""

from geometries.sketch import Sketch
from geometries.specimens.notched_views import field_view
from studies.cases.common.drawing import Sheet, load_note, sign_of, specimen_sheet
from studies.cases.notches.case import BodyCase, FieldCase


def body_sheet(case: BodyCase) -> Sheet:
    body = case.geometry()
    text = "force" if case.load.force else "stress"
    notes = [load_note(case.load)]
    if body.lever and not case.load.force:
        text = "punch"
        notes.append("The stress is the nominal bending stress at the toes.")
    return specimen_sheet(body, {"stress": (text, sign_of(case.levels))}, notes)


def field_sheet(case: FieldCase) -> Sheet:
    radii = {"control_radius": case.control_radius, "critical_radius": case.assessment.critical_radius}
    circles = {key: radius for key, radius in radii.items() if radius}
    notes = [
        f"Lengths are in mm. Also: state = {case.state}.",
        load_note(case.load),
        "The body is known only by this field. θ runs anticlockwise.",
    ]
    return Sheet(case.title, Sketch([field_view(case.specimen.opening_angle, circles)]), notes)
