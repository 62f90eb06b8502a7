"""`cracktip show` for a DXF or STEP file, before there are supports and loads: what its sides are called."""

from collections.abc import Mapping
from pathlib import Path

from studies.output.result import Listing, Result
from studies.schema.document import read_toml
from studies.schema.readings import with_readings
from studies.schema.section import any_case

SUFFIXES = ".dxf", ".dwg", ".step", ".stp"


def sides_to_name(path: Path) -> Result | None:
    """For a drawing, or a case that has one and neither supports nor loads. None for any other file."""
    if path.suffix.lower() in SUFFIXES:
        specimen, folder = {"drawing": path}, Path()
    else:
        specimen, folder = any_case(read_toml(path), "specimen"), path.parent
    if not isinstance(specimen, Mapping) or any_case(specimen, "drawing") is None:
        return None
    if any_case(specimen, "supports") or any_case(specimen, "loads"):
        return None
    from studies.readers.drawings.in_case import drawing_of

    drawing = drawing_of(specimen, folder)
    assert drawing.reading.draw
    rows, figures = drawing.sides(), {"drawing": drawing.reading.draw}
    data = {"sides": rows, "specimen": drawing.keys}
    result = Result(f"The sides of {drawing.reading.file}", data, listings=[Listing("sides", rows)], figures=figures)
    return with_readings(result, [drawing.reading])
