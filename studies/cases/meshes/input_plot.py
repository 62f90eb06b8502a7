"""A user's mesh as a whole body and as it was read, with the tips, faces, supports and loads that were used."""

from dataclasses import replace
from typing import TYPE_CHECKING

from geometries.specimens.imported import ImportedMesh
from studies.bodies.hold_words import held_words, loaded_words
from studies.cases.common.drawing import ON_FACES, Sheet

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def mesh_sheet(specimen: ImportedMesh, sign: float = 1.0, pressure: float = 0.0, as_read: bool = False) -> Sheet:
    """`sign` is that of the load factor, and `pressure` the residual stress on the faces."""
    loads = {"factor": ("", sign), "residual_stress": ("residual_stress", ON_FACES if pressure else 0.0)}
    use = "held along its normal" if as_read else "in which the mesh is mirrored here to show the whole body"
    notes = [f"'{tip.ligament}' is the ligament, {use}" for tip in specimen.tips if tip.ligament]
    notes += [*map(held_words, specimen.supports), *(loaded_words(load, specimen.state) for load in specimen.loads)]
    if specimen.state == "axisymmetric":
        notes.append("The body is this section, turned about the line x = 0")
    return Sheet("Your mesh", specimen.sketch(as_read).under(loads), [f"{note}." for note in dict.fromkeys(notes)])


def draw_input(specimen: ImportedMesh, figure: "Figure") -> None:
    replace(mesh_sheet(specimen, as_read=True), title="The mesh as read, in mm").draw(figure)
