"""The drawing of a body whose shape is not known."""

import numpy as np

from geometries.sketch import DOWN, Dimension, Name, Shape, Sketch, View, path
from geometries.sketch_parts import arc
from studies.cases.common.drawing import Sheet, listed
from studies.sections.k_table import KTableSection


def table_sheet(specimen: KTableSection) -> Sheet:
    """A piece broken out of a body whose shape is not known."""
    length, (shortest, longest) = specimen.crack_length, specimen.curve.lengths[[0, -1]]
    two = specimen.tips == 2
    rim = arc(0, 1.3 * length, -180, 180) if two else arc(0, 2 * length, -90, 90)
    rim *= 1 + 0.015 * np.sin(14 * np.angle(rim))
    ends = path(-length / 2, length / 2) if two else path(0, length)
    shapes = [Shape("metal", [rim]), Shape("thin", [rim]), Shape("crack", [ends])]
    if not two:
        shapes.append(Shape("outline", [rim[[0, -1]]]))
    marks = Dimension("crack_length", ends[0], ends[1], DOWN, inside=True), Name("tip", ends[1], "place")
    keys = specimen.model_dump(include={"tips", "width", "state", "reference_load"}, exclude_none=True)
    notes = [
        f"Lengths are in mm. Also: {listed(keys)}.",
        f"Its shape is not known. The table gives K for cracks of {shortest:.5g} to {longest:.5g} mm.",
    ]
    return Sheet("Body known by a table of K", Sketch([View("", shapes, marks)]), notes)
