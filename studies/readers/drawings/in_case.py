"""A part whose shape comes from a DXF or STEP file."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from pydantic import BeforeValidator, ValidationInfo

from caveats import Caveat
from spelling.numbers import to_number
from studies.json_types import JsonObject, JsonView
from studies.readers.drawings.choices import Choices
from studies.readers.drawings.drawing import Drawing, read_drawing
from studies.schema.readings import Reading
from studies.schema.section import Section, any_case, note_reading, path_in_case, validate


class DrawingSection(Choices):
    #: A DXF or STEP file. Only DXF has layers and takes a `length_unit`.
    file: str


def _as_table(value: object) -> object:
    return {"file": str(value)} if isinstance(value, str | Path) else value


class _Drawn(Section):
    """So that a fault is named by its whole key."""

    drawing: Annotated[DrawingSection, BeforeValidator(_as_table)]


def drawing_of(specimen: JsonView, folder: Path) -> Drawing:
    """That of a [specimen] table which is yet to be checked."""
    choices = validate(_Drawn, {"drawing": any_case(specimen, "drawing")}).drawing
    lists = (any_case(specimen, key) for key in ("supports", "loads"))
    items = [item for each in lists if isinstance(each, list | tuple) for item in each if isinstance(item, Mapping)]
    wanted = [name for item in items if isinstance(name := any_case(item, "set"), str)]
    return read_drawing(folder / choices.file, choices, wanted=wanted, name=choices.file)


def with_drawn_shape(specimen: JsonView, info: ValidationInfo) -> JsonObject:
    """The table with the file's shape in place of `drawing`, so that a stored case needs no file.

    The case's own holes, regions and cracks come first, and so keep their places for a study.
    """
    if any_case(specimen, "outline") is not None:
        raise ValueError("give outline or drawing, not both")
    drawing = drawing_of(specimen, path_in_case("", info))
    note_reading(info, drawing.reading)
    spelt = {key.lower(): key for key in specimen}
    table = {key: value for key, value in specimen.items() if key != spelt["drawing"]}
    for key in ("outline", "holes", "regions", "cracks"):
        own = table.get(spelt.get(key, key), [])
        if isinstance(own, list | tuple):  # if not, the table's own check says so
            table[spelt.get(key, key)] = [*own, *drawing.keys[key]]
    thickness = drawing.keys.get("thickness")
    if thickness is None or str(any_case(specimen, "state")).strip().lower() == "axisymmetric":
        return table
    if table.get(key := spelt.get("thickness", "thickness")) is None:
        table[key] = thickness
    with suppress(ValueError):  # a formula is meant to vary
        given = to_number(table[key], "mm")
        if abs(given - thickness) > 1e-4 * thickness:
            text = f"{drawing.reading.file} is {thickness:g} mm thick, and the case's thickness of {given:g} mm is used"
            note_reading(info, Reading("", warnings=[Caveat("contradiction", text)]))
    return table
