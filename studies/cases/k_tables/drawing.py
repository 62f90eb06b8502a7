"""The drawing of a fatigue case, with its crack at the size that it starts from."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from geometries.declaration import keys_of
from geometries.sketch import DOWN, Dimension, Name, Shape, Sketch, View, path
from geometries.sketch_parts import arc
from studies.cases.common.drawing import ON_FACES, UNITS, Sheet, biaxial_loads, listed, specimen_sheet
from studies.cases.fatigue.case import Case, SurfaceCase
from studies.cases.fatigue.k_table import KTableSection


def _load_note(case: Case) -> str:
    keys = case.load.model_dump(mode="json", exclude_defaults=True)
    if isinstance(history := case.load.history, str):
        keys["history"] = Path(history).name
    if isinstance(case, SurfaceCase):
        cyclic, steady = case.face_stresses
        if case.load.cycled:
            parts = [f"{size:g} × {key}" for key, size in case.unit_loads.items()]
            keys["cycled"] = " + ".join([*parts, *([f"face_stress of {cyclic.words}"] if cyclic else [])])
        keys |= {"face_stress": steady.words} if steady else {}
    return f"Cyclic load: {listed(keys, UNITS | dict.fromkeys(('maximum', 'minimum'), case.load_unit))}."


def life_sheet(case: Case) -> Sheet:
    if isinstance(case.specimen, KTableSection):
        sheet = table_sheet(case.specimen)
        return replace(sheet, notes=[*sheet.notes, _load_note(case)])
    shape, (tension, bending) = case.specimen.shape, case.load.mix
    loads = dict(biaxial_loads(tension, case.load.biaxiality, bending))
    loads |= {
        "force": ("force", 1.0),
        "residual_stress": ("residual_stress", ON_FACES * np.sign(case.load.residual_stress)),
    }
    if isinstance(case, SurfaceCase) and case.wall.orientation:
        acting = case.load.remote | case.unit_loads
        loads = {key.replace("bending_stress", "bending"): (key, np.sign(size)) for key, size in acting.items()}
    unknown = [key for key in case.specimen.optional_keys() if key not in case.specimen.sizes]
    notes = [_load_note(case), "The crack is drawn at its first size."]
    if "height" in unknown and "height" in keys_of(type(shape)):
        notes.append("No height is given: the plate is taken as long, and a part of it is drawn.")
    return specimen_sheet(shape, loads, notes, unknown)


def table_sheet(specimen: KTableSection) -> Sheet:
    """A piece broken out of a body whose shape is not known."""
    length, (shortest, longest) = specimen.first_length, specimen.curve.lengths[[0, -1]]
    two = specimen.tips == 2
    rim = arc(0, 1.3 * length, -180, 180) if two else arc(0, 2 * length, -90, 90)
    rim *= 1 + 0.015 * np.sin(14 * np.angle(rim))
    ends = path(-length / 2, length / 2) if two else path(0, length)
    shapes = [Shape("metal", [rim]), Shape("thin", [rim]), Shape("crack", [ends])]
    if not two:
        shapes.append(Shape("outline", [rim[[0, -1]]]))
    marks = Dimension("crack_length", ends[0], ends[1], DOWN, inside=True), Name("tip", ends[1], "place")
    keys = specimen.model_dump(include={"tips", "width", "state"}, exclude_none=True)
    notes = [
        f"Lengths are in mm. Also: {listed(keys)}.",
        f"Its shape is not known. The table gives K for cracks of {shortest:.5g} to {longest:.5g} mm.",
    ]
    return Sheet("Body known by a table of K", Sketch([View("", shapes, marks)]), notes)
