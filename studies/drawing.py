"""`show`: the drawing of a case, of a study, or of a DXF or STEP file."""

from collections.abc import Iterable
from pathlib import Path

from studies.cases import kinds
from studies.cases.common.drawing import Sheet
from studies.output.result import Listing, Result
from studies.readers.drawings.sides_to_name import sides_to_name
from studies.schema.document import read_toml
from studies.schema.readings import Reading, with_readings
from studies.schema.section import any_case


def shown_sheet(sheet: Sheet, readings: Iterable[Reading] = ()) -> Result:
    sizes = {key: float(f"{value:.10g}") for key, value in sheet.sketch.sizes().items()}
    result = Result(
        sheet.title,
        {"title": sheet.title, "dimensions": sizes, "notes": list(sheet.notes)},
        notes=sheet.notes,
        listings=[Listing("dimensions", [{"key": key, "value": value} for key, value in sizes.items()])],
        figures={"drawing": sheet.draw},
    )
    return with_readings(result, readings)


def shown_file(path: Path) -> Result:
    """Its figure is named `drawing`."""
    if (sides := sides_to_name(path)) is not None:
        return sides
    data = read_toml(path)
    if any_case(data, "specimen") is None and (any_case(data, "case") or any_case(data, "factors")):
        from studies.doe.parsing import read_study
        from studies.doe.reports.drawing import base_case, study_sheet

        case = base_case(study := read_study(path))
        return shown_sheet(study_sheet(study, case), case.readings)
    case = kinds.parse_case(data, path.parent)
    return shown_sheet(kinds.sheet_of(case), case.readings)
