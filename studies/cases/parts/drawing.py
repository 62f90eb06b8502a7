"""The drawing of a part, with its supports and loads."""

from studies.bodies.hold_words import held_words, loaded_words
from studies.cases.common.drawing import ON_FACES, Sheet, listed, sign_of
from studies.cases.parts.case import PartCase
from studies.sections.first_loads import FirstLoadsSection

MOST_NOTES = 8


def part_sheet(case: PartCase) -> Sheet:
    part, section = case.geometry(), case.specimen
    pressure = ON_FACES if "residual_stress" in case.first else 0.0
    sketch = part.sketch().under(
        {"factor": ("", sign_of(case.load.factor)), "residual_stress": ("residual_stress", pressure)}
    )
    keys = {"state": section.state} | ({"thickness": section.depth} if section.depth else {})
    holds = [*map(held_words, part.supports), *(loaded_words(load, part.state) for load in part.loads)]
    holds += [f"'{traction.boundary}': a stress that varies along it" for traction in part.varying]
    if part.state == "axisymmetric":
        holds.insert(0, "The body is this section, turned about the line x = 0")
    if len(holds) > MOST_NOTES:
        holds[MOST_NOTES - 1 :] = [f"and {len(holds) - MOST_NOTES + 1} more supports and loads"]
    notes = [f"Lengths are in mm. Also: {listed(keys)}.", *(f"{note}." for note in holds)]
    if section.parameters:
        notes.insert(1, f"Parameters: {listed(section.numbers.values)}.")
    loads = case.load.model_dump(mode="json", exclude_defaults=True, exclude=set(FirstLoadsSection.model_fields))
    if loads := loads | case.load.first_words:
        notes.append(f"Load: {listed(loads)}.")
    return Sheet("Your part", sketch, notes)
