"""The drawing of a joint with a crack."""

from studies.cases.common.drawing import Sheet, listed, load_note, sign_of
from studies.cases.parts.joints.case import CrackedJointCase


def sheet(case: CrackedJointCase) -> Sheet:
    sketch = case.part.sketch().under({"factor": ("stress", sign_of(case.levels)), "residual_stress": ("", 0.0)})
    notes = [f"Lengths are in mm. {listed(case.specimen.sizes)}.", load_note(case.load)]
    return Sheet(f"{case.title} with a crack at {case.notch.name}", sketch, notes)
