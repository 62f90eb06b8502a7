"""`cracktip show`."""

from pathlib import Path
from typing import Annotated

import typer

from cracktip.commands.common import JsonOption, run_command
from cracktip.commands.show_sides import sides_to_name
from studies.cases import kinds
from studies.cases.common.drawing import Sheet
from studies.output.guard import write_all
from studies.output.result import Listing, Result
from studies.schema.document import read_toml
from studies.schema.readings import Reading, with_readings
from studies.schema.section import any_case


def read_sheet(path: Path) -> tuple[Sheet, list[Reading]]:
    """Of a study or a case, with what was taken from its files."""
    data = read_toml(path)
    if any_case(data, "specimen") is None and (any_case(data, "case") or any_case(data, "factors")):
        from studies.doe.reports.drawing import base_case, study_sheet
        from studies.doe.study import read_study

        case = base_case(study := read_study(path))
        return study_sheet(study, case), case.readings
    case = kinds.parse_case(data, path.parent)
    return kinds.sheet_of(case), case.readings


def command(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="A TOML case file, a study, or a DXF or STEP drawing.")],
    as_json: JsonOption = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write DIR/drawing.png, not CASE-drawing.png in this folder.")
    ] = None,
) -> None:
    """Draw a case without solving it: its outline, cracks, supports, loads and dimensions."""

    def compute() -> Result:
        from studies.output.figures import render_png

        file = out / "drawing.png" if out else Path(f"{case.stem}-drawing.png")
        if (sides := sides_to_name(case, file)) is not None:
            return sides
        sheet, readings = read_sheet(case)
        write_all({file: render_png(sheet.draw)})
        sizes = {key: float(f"{value:.10g}") for key, value in sheet.sketch.sizes().items()}
        result = Result(
            f"{sheet.title}: wrote {file}",
            {"files": [str(file)], "title": sheet.title, "dimensions": sizes, "notes": list(sheet.notes)},
            notes=sheet.notes,
            listings=[Listing("dimensions", [{"key": key, "value": value} for key, value in sizes.items()])],
        )
        return with_readings(result, readings)

    run_command(compute, case, as_json, None)
